#include "state/lattice/anchor.h"

#include <string.h>

#include "model/model.h"
#include "state/lattice/variables.h"

static double strain_at(const toda_lattice *lattice, ptrdiff_t entry)
{
    const double x = lattice->x[todai_lattice_offset(lattice) + entry];
    return lattice->form == TODA_VIEW_STRAIN
               ? x
               : todai_convert_bond(x, lattice->form, TODA_VIEW_STRAIN);
}

static double total_strain(const toda_lattice *lattice)
{
    double sum = 0;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)lattice->count; i++)
        sum += strain_at(lattice, i);
    return sum;
}

bool todai_anchor_floats(const toda_lattice *lattice)
{
    return lattice->model->chain.ends == TODA_ENDS_PERIODIC ||
           lattice->model->chain.ends == TODA_ENDS_FREE;
}

double todai_lattice_total_mass(const toda_lattice *lattice)
{
    return lattice->model->total_mass;
}

/* How far a floating chain's centre of mass is from its first particle. */
static double centre_offset(const toda_lattice *lattice)
{
    const double *masses = lattice->model->chain.masses;
    double q = 0, moment = 0;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)lattice->count; i++) {
        moment += masses ? masses[i] * q : q;
        q += strain_at(lattice, i);
    }
    return moment / todai_lattice_total_mass(lattice);
}

double todai_anchor_origin(const toda_lattice *lattice)
{
    const todai_anchor *anchor = &lattice->anchor;
    if (lattice->q_cached && lattice->count)
        return lattice->next_x[todai_lattice_offset(lattice)];
    if (anchor->pinned)
        return anchor->left;
    if (todai_anchor_floats(lattice))
        return anchor->centre + anchor->velocity * (lattice->time - anchor->since) -
               centre_offset(lattice);
    return lattice->model->chain.ends == TODA_ENDS_WINDOW ? anchor->beyond - total_strain(lattice)
                                                          : anchor->left;
}

void todai_anchor_displacements(const toda_lattice *lattice, todai_span span, double *q)
{
    if (lattice->q_cached) {
        memcpy(q, lattice->next_x + todai_lattice_offset(lattice) + span.from,
               (size_t)(span.to - span.from) * sizeof *q);
        return;
    }
    double here = todai_anchor_origin(lattice);
    for (ptrdiff_t i = 0; i < span.from; i++)
        here += strain_at(lattice, i);
    for (ptrdiff_t i = span.from; i < span.to; i++) {
        q[i - span.from] = here;
        here += strain_at(lattice, i);
    }
}

double todai_anchor_beyond(const toda_lattice *lattice)
{
    const toda_ends ends = lattice->model->chain.ends;
    const bool has_none = ends == TODA_ENDS_INFINITE || ends == TODA_ENDS_FREE;
    if (!has_none && !lattice->anchor.beyond_stale)
        return lattice->anchor.beyond;
    if (ends == TODA_ENDS_PERIODIC)
        return total_strain(lattice);
    const ptrdiff_t count = (ptrdiff_t)lattice->count;
    if (count == 0)
        return lattice->anchor.left;
    double last = 0;
    todai_anchor_displacements(lattice, (todai_span){count - 1, count}, &last);
    return last + strain_at(lattice, count - 1);
}

void todai_anchor_cache(toda_lattice *lattice)
{
    if (!lattice->q_cached)
        todai_anchor_displacements(lattice, (todai_span){0, (ptrdiff_t)lattice->count},
                                   lattice->next_x + todai_lattice_offset(lattice));
    lattice->q_cached = true;
}

void todai_anchor_pin(toda_lattice *lattice)
{
    lattice->anchor.left = todai_anchor_origin(lattice);
    lattice->anchor.pinned = true;
}

void todai_anchor_settle(toda_lattice *lattice)
{
    todai_anchor *anchor = &lattice->anchor;
    if (anchor->beyond_stale)
        anchor->beyond = todai_anchor_beyond(lattice);
    /* Under added forces nothing moves uniformly, and `left` goes on ruling. */
    const bool stays_pinned = lattice->model->terms & TODAI_TERMS_ADDED;
    if (anchor->pinned && !stays_pinned && todai_anchor_floats(lattice)) {
        double sum = 0;
        for (size_t i = 0; i < lattice->count; i++)
            sum += lattice->y[i];
        anchor->centre = anchor->left + centre_offset(lattice);
        anchor->velocity =
            (todai_view_has_b(lattice->form) ? -2 * sum : sum) / todai_lattice_total_mass(lattice);
        anchor->since = lattice->time;
    }
    anchor->pinned &= stays_pinned;
    anchor->beyond_stale = false;
}

void todai_anchor_push(todai_anchor *anchor, double time, double velocity_change)
{
    anchor->centre += anchor->velocity * (time - anchor->since);
    anchor->since = time;
    anchor->velocity += velocity_change;
}
