#include "solve/profile.h"

#include "common/sites.h"

/* In the order of toda_view. */
static const struct {
    const char *name, *variables[2];
} views[] = {{"ab", {"a", "b"}},
             {"deviation", {"a_minus_half", "b"}},
             {"qp", {"q", "p"}},
             {"strain", {"r", "p"}},
             {NULL, {NULL, NULL}}};

static const char *view_name(int index)
{
    return views[index].name;
}

toda_view view_from_flags(void)
{
    return (toda_view)flag_choice("view", view_name, TODA_VIEW_AB);
}

const char *view_variable(toda_view view, int which)
{
    return views[view].variables[which];
}

profile profile_from_flags(void)
{
    return (profile){.view = view_from_flags(), .sites = flag_range("sites")};
}

site_range profile_sites(profile request, const toda_lattice *lattice, site_range occupied)
{
    if (request.sites.count > 0)
        return request.sites;
    /* The bond to the left wall is part of the state. */
    if (toda_lattice_chain(lattice)->ends == TODA_ENDS_FIXED && request.view != TODA_VIEW_QP)
        return bonds_of(lattice);
    return occupied.count > 0 ? occupied : (site_range){0, 1};
}
