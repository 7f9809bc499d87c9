#include "reference/scattering/forward/profile.h"

#include <inttypes.h>

#include "core/memory.h"
#include "core/status.h"
#include "reference/scattering/common/elementary.h"
#include "state/lattice/state.h"

/* The sites kept on each side of the data's core. An exponential tail that takes half of the widest
 * core to fall to 1e-11 needs a third of this to become negligible. */
#define LONGEST_TAIL (3 * TODA_SCATTERING_MAX_WIDTH / 2)

typedef struct site_range {
    int64_t first, last; /* Empty if first > last. */
} site_range;

static void extend(site_range *range, int64_t site)
{
    if (range->first > range->last)
        range->first = site;
    range->last = site;
}

/* What a pass over the lattice has found. */
typedef struct census {
    double tolerance;
    site_range disturbed,
        core;                /* Further from the background than NEGLIGIBLE, and the tolerance. */
    site_range window, kept; /* Where tails are kept, and the disturbed sites there. */
    int64_t peak;
    double height;
    dropped_tails tails;
} census;

typedef toda_status (*site_visitor)(census *c, int64_t site, double a_minus_half, double b,
                                    toda_error *error);

static toda_status check_site(int64_t site, double a_minus_half, double b, toda_error *error)
{
    const double a = 0.5 + a_minus_half, most = TODA_SCATTERING_MAX_AMPLITUDE;
    /* The slack is the rounding of a - 1/2. */
    if (!(a >= TODA_SCATTERING_MIN_A - 1e-15 && a <= most * (1 + 1e-15) && fabs(b) <= most))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "a = %g, b = %g at site %" PRId64 " is past the limits of inverse "
                          "scattering: %g <= a <= %g and |b| <= %g",
                          a, b, site, TODA_SCATTERING_MIN_A, most, most);
    if (site > TODA_SCATTERING_MAX_SITE || site < -TODA_SCATTERING_MAX_SITE)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the data at site %" PRId64 " is past the limit of %g for inverse "
                          "scattering",
                          site, (double)TODA_SCATTERING_MAX_SITE);
    return TODA_OK;
}

static toda_status find_core(census *c, int64_t site, double a_minus_half, double b,
                             toda_error *error)
{
    TODAI_TRY(check_site(site, a_minus_half, b, error));
    const double size = fmax(fabs(a_minus_half), fabs(b));
    extend(&c->disturbed, site);
    if (size > c->height) {
        c->height = size;
        c->peak = site;
    }
    if (size <= c->tolerance)
        return TODA_OK;
    extend(&c->core, site);
    if (site - c->core.first >= TODA_SCATTERING_MAX_WIDTH)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the data is further than the tolerance %g from the background at sites "
                          "%" PRId64 " and %" PRId64 ", past the limit of %d sites for inverse "
                          "scattering",
                          c->tolerance, c->core.first, site, TODA_SCATTERING_MAX_WIDTH);
    return TODA_OK;
}

static toda_status keep_or_drop(census *c, int64_t site, double a_minus_half, double b,
                                toda_error *error)
{
    (void)error;
    const double size = fabs(a_minus_half) + fabs(b);
    if (site >= c->window.first && site <= c->window.last) {
        extend(&c->kept, site);
        if (fabs(a_minus_half) > NEGLIGIBLE)
            extend(&c->kept, site + 1);
    } else {
        c->tails.sum += size;
        c->tails.squares += size * size;
    }
    return TODA_OK;
}

/* Shows `visit` the sites that are not background, in order. */
static toda_status scan(const toda_lattice *lattice, site_visitor visit, census *c,
                        monitor *progress, toda_error *error)
{
    enum { CHUNK = 1024 };
    double a_minus_half[CHUNK], b[CHUNK];
    int64_t site;
    size_t left;
    toda_lattice_range(lattice, &site, &left);
    while (left) {
        const size_t count = left < CHUNK ? left : CHUNK;
        TODAI_TRY(
            toda_lattice_get(lattice, TODA_VIEW_DEVIATION, site, count, a_minus_half, b, error));
        for (size_t k = 0; k < count; k++, site++)
            if (!(fabs(a_minus_half[k]) <= NEGLIGIBLE && fabs(b[k]) <= NEGLIGIBLE))
                TODAI_TRY(visit(c, site, a_minus_half[k], b[k], error));
        left -= count;
        if (!todai_monitor_advance(progress, 0))
            return TODA_STOPPED;
    }
    return TODA_OK;
}

static toda_status take_census(const toda_lattice *lattice, census *c, monitor *progress,
                               toda_error *error)
{
    const site_range none = {0, -1};
    *c = (census){progress->options->tolerance, none, none, .kept = none};
    TODAI_TRY(scan(lattice, find_core, c, progress, error));
    if (c->core.first > c->core.last)
        extend(&c->core, c->peak);
    c->window = (site_range){c->core.first - LONGEST_TAIL, c->core.last + LONGEST_TAIL};
    return scan(lattice, keep_or_drop, c, progress, error);
}

/* 4a^2 - 1 from a bond's entry in `view`, and for q the next particle's too. */
static triple excess_of(toda_view view, const double *x)
{
    if (view == TODA_VIEW_AB || view == TODA_VIEW_DEVIATION) {
        const triple deviation = xp_add_limb(xp_of(x[0]), view == TODA_VIEW_AB ? -0.5 : 0);
        return xp_scale(xp_add_product(deviation, deviation, deviation), 4);
    }
    const triple exponent = view == TODA_VIEW_QP ? xp_add_limb(xp_of(x[0]), -x[1]) : xp_of(-x[0]);
    return todai_triple_expm1(xc_of(exponent)).re;
}

static toda_status read_sites(profile *made, const toda_lattice *lattice, int64_t first,
                              toda_error *error)
{
    /* Only the view in which the state was written reads without rounding. */
    todai_lattice_refresh(lattice);
    const toda_view view = lattice->q_cached ? TODA_VIEW_QP : lattice->form;
    for (int k = 0; k < made->width; k++) {
        double x[2];
        TODAI_TRY(toda_lattice_get(lattice, view, first + k, 2, x, NULL, error));
        TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_AB, first + k, 1, NULL, &made->b[k], error));
        if (k < made->width - 1)
            made->excess[k] = excess_of(view, x);
    }
    return TODA_OK;
}

static int centre_of_mass(const profile *data)
{
    double mass = 0, moment = 0;
    for (int k = 0; k < data->width; k++) {
        const double excess = data->excess[k].limb[0];
        const double bond = fabs(excess) / (1 + sqrt(1 + excess)), site = fabs(data->b[k]);
        mass += bond + site;
        moment += bond * (k + 0.5) + site * k;
    }
    return mass > 0 ? (int)fmin(data->width - 1, nearbyint(moment / mass)) : 0;
}

triple todai_profile_log_bonds(const profile *data, int count)
{
    triple product = xp_of(1);
    int exponent = 0;
    for (int k = 0; k < count; k++) {
        product = xp_multiply(product, xp_normalise(xp_add_limb(data->excess[k], 1)));
        const int bits = ilogb(product.limb[0]);
        product = xp_scale(product, ldexp(1, -bits));
        exponent += bits;
    }
    const triple rest = todai_triple_log(xc_of(product)).re;
    return xp_scale(xp_add_product(rest, TRIPLE_LOG2, xp_of(exponent)), 0.5);
}

static void reflect(const profile *given, profile *image)
{
    const int width = given->width;
    image->reach = width - 1 - given->reach;
    image->log_bonds = given->log_bonds;
    for (int k = 0; k < width; k++) {
        image->b[k] = given->b[width - 1 - k];
        if (k < width - 1)
            image->excess[k] = given->excess[width - 2 - k];
    }
}

toda_status todai_initial_read(initial_data *data, const toda_lattice *lattice, monitor *progress,
                               toda_error *error)
{
    census c;
    TODAI_TRY(take_census(lattice, &c, progress, error));
    const size_t width = c.kept.last > c.kept.first ? (size_t)(c.kept.last - c.kept.first) + 1 : 2;
    for (profile *side = data->sides; side < data->sides + 2; side++) {
        *side = (profile){(int)width, .excess = todai_allocate(width, sizeof *side->excess),
                          .b = todai_allocate(width, sizeof *side->b)};
        if (!side->excess || !side->b)
            return TODAI_OUT_OF_MEMORY(error, "the scattering data");
    }
    profile *given = &data->sides[0];
    TODAI_TRY(read_sites(given, lattice, c.kept.first, error));
    given->reach = centre_of_mass(given);
    given->log_bonds = todai_profile_log_bonds(given, given->width);
    reflect(given, &data->sides[1]);
    data->centre = c.kept.first + given->reach;
    data->tails = c.tails;
    data->tails.first = c.disturbed.first - data->centre;
    data->tails.last = c.disturbed.last + 1 - data->centre;
    int64_t first;
    toda_lattice_range(lattice, &first, NULL);
    return toda_lattice_get(lattice, TODA_VIEW_QP, first, 1, &data->level, NULL, error);
}

void todai_initial_free(initial_data *data)
{
    for (profile *side = data->sides; side < data->sides + 2; side++) {
        todai_free(side->excess);
        todai_free(side->b);
    }
}
