/* The forward problem: from the lattice to its solitons. */
#include "core/memory.h"
#include "core/status.h"
#include "scattering/forward/data.h"
#include "scattering/forward/spectrum.h"

/* On the infinite lattice x is ZETA_SHIFT above zeta, so that the search can stop nearer to
 * the band's edge than a double can. */
#define ZETA_SHIFT 1e-18

static dd zeta_at(dd x)
{
    return dd_add_double(x, -ZETA_SHIFT);
}

static dd one_less_product(dd x, dd y)
{
    return dd_add_double(dd_negate(dd_multiply(x, y)), 1);
}

static dd surround_infinite(const void *context, dd x, bool whole, stretch ends[2])
{
    (void)context;
    const dd zeta = zeta_at(x);
    ends[0] = (stretch){.outer = scaled_of(zeta), .inner = scaled_of_double(1)};
    if (whole)
        ends[0].squares =
            scaled_of(dd_divide(dd_multiply(zeta, zeta), one_less_product(zeta, zeta)));
    ends[1] = ends[0];
    return dd_add(zeta, dd_divide(dd_of(1), zeta));
}

static soliton soliton_of(const toda_scattering *data, const eigenpair *pair, double sign)
{
    const dd size = zeta_at(pair->x);
    soliton made = {.zeta = dd_scale(size, sign),
                    .kappa = dd_negate(todai_scaled_log(scaled_of(size))),
                    .log_gap = todai_scaled_log(scaled_of(one_less_product(size, size)))};
    made.rate = dd_subtract(made.zeta, dd_divide(dd_of(1), made.zeta));
    for (int side = 0; side < 2; side++)
        made.log_norming[side] =
            dd_add(todai_scaled_log(pair->norming[side]),
                   dd_multiply_double(made.kappa, 2.0 * data->sides[side].reach));
    return made;
}

/* Appends the solitons on one side of the band. */
static toda_status add_solitons(toda_scattering *data, const spectrum_problem *problem,
                                toda_error *error)
{
    spectrum found;
    const toda_status status = todai_spectrum_find(problem, &found, error);
    for (size_t j = 0; status == TODA_OK && j < found.count; j++) {
        const eigenpair *pair = &found.pairs[problem->sign < 0 ? j : found.count - 1 - j];
        data->solitons[data->count++] = soliton_of(data, pair, problem->sign);
    }
    data->dither = fmax(data->dither, found.dither);
    data->norming_error = fmax(data->norming_error, found.norming_error);
    todai_free(found.pairs);
    return status;
}

static scaled blaschke_between(const soliton *one, const soliton *other)
{
    return scaled_divide(scaled_of(dd_subtract(one->zeta, other->zeta)),
                         scaled_of(one_less_product(one->zeta, other->zeta)));
}

dd todai_log_interaction(const toda_scattering *data, int j, const bool *chosen)
{
    scaled product = scaled_of_double(1);
    for (int k = 0; k < data->count; k++)
        if (k != j && (!chosen || chosen[k]))
            product =
                scaled_multiply(product, blaschke_between(&data->solitons[j], &data->solitons[k]));
    return todai_scaled_log(scaled_square(product));
}

dd todai_log_weight(const orientation *o, int j, double site)
{
    const soliton *s = &o->data->solitons[j];
    const dd travel = dd_subtract(dd_multiply_double(s->rate, o->sign * o->time),
                                  dd_multiply_double(s->kappa, 2 * site));
    return dd_add(travel, dd_subtract(s->log_norming[!o->reflected], s->log_gap));
}

static void relate_solitons(toda_scattering *data)
{
    for (int j = 0; j < data->count; j++) {
        soliton *s = &data->solitons[j];
        for (int k = 0; k < j; k++) {
            const double size = scaled_at(blaschke_between(s, &data->solitons[k]), 0).hi;
            const double value = 2 * log(fabs(size));
            data->interaction[j * data->count + k] = data->interaction[k * data->count + j] = value;
            data->closest = fmin(data->closest, value);
        }
        /* The residue of T at zeta, squared, is zeta^2 times the two norming constants. */
        const dd squared = dd_add(dd_add(s->log_norming[0], s->log_norming[1]),
                                  todai_log_interaction(data, j, NULL));
        s->log_outer = dd_subtract(dd_scale(squared, 0.5), dd_add(s->kappa, s->log_gap)).hi;
    }
}

static toda_status find_solitons(toda_scattering *data, toda_error *error)
{
    const double least_zeta = 1 / (7 * TODA_SCATTERING_MAX_AMPLITUDE);
    const spectrum_problem below = {data->sides, -1, least_zeta, 1, .surround = surround_infinite};
    spectrum_problem above = below;
    above.sign = 1;
    const size_t count = todai_spectrum_count(&below) + todai_spectrum_count(&above);
    if (count > TODA_SCATTERING_MAX_SOLITONS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the data has %zu eigenvalues, past the limit of %d", count,
                          TODA_SCATTERING_MAX_SOLITONS);
    data->solitons = todai_allocate(count, sizeof *data->solitons);
    data->interaction = todai_allocate(count * count, sizeof *data->interaction);
    if (!data->solitons || !data->interaction)
        return TODAI_OUT_OF_MEMORY(error, "the solitons");
    TODAI_TRY(add_solitons(data, &below, error));
    TODAI_TRY(add_solitons(data, &above, error));
    relate_solitons(data);
    return TODA_OK;
}

static int centre_of_mass(int width, const double *a_minus_half, const double *b)
{
    double mass = 0, moment = 0;
    for (int k = 0; k < width; k++) {
        const double bond = 2 * fabs(a_minus_half[k]), site = fabs(b[k]);
        mass += bond + site;
        moment += bond * (k + 0.5) + site * k;
    }
    return mass > 0 ? (int)fmin(width - 1, nearbyint(moment / mass)) : 0;
}

toda_status todai_forward(toda_scattering *data, int64_t first, int width,
                          const double *a_minus_half, const double *b, toda_error *error)
{
    const int reach = centre_of_mass(width, a_minus_half, b);
    data->centre = first + reach;
    for (int side = 0; side < 2; side++)
        TODAI_TRY(
            todai_profile_make(&data->sides[side], width, reach, a_minus_half, b, side, error));
    TODAI_TRY(find_solitons(data, error));
    todai_bounds_fill(data);
    todai_gauss_fill(&data->gauss);
    return TODA_OK;
}
