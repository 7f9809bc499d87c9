#include "reference/scattering/forward/solitons.h"

#include "core/memory.h"
#include "core/status.h"
#include "reference/scattering/forward/spectrum.h"

/* |lambda| is at most 3 amplitudes, and zeta is above 1 / 2|lambda|. */
#define LEAST_ZETA (1 / (7 * TODA_SCATTERING_MAX_AMPLITUDE))

/* A weaker soliton is below 1e-18 everywhere, and wider than any site or time allowed. */
#define LEAST_KAPPA 1e-18

static triple one_less_product(triple x, triple y)
{
    return xp_add_product(xp_of(1), xp_negate(x), y);
}

/* x is zeta, and the solution falls by that factor at each site. */
static surroundings surround_infinite(const void *context, triple x, bool whole)
{
    (void)context;
    sturm_end end = {.ratio = x};
    if (whole)
        end.squares = xp_divide(xp_multiply(x, x), one_less_product(x, x));
    const scaled one = scaled_of_double(1);
    return (surroundings){{xp_add(x, xp_invert(x)), {end, end}}, {one, one}, 0};
}

static dd log_of(triple x)
{
    return dd_of_triple(todai_triple_log(xc_of(x)).re);
}

static soliton soliton_of(const toda_scattering *data, const eigenpair *pair, double sign)
{
    soliton made = {.zeta = xp_scale(pair->x, sign),
                    .kappa = dd_negate(log_of(pair->x)),
                    .log_gap = log_of(one_less_product(pair->x, pair->x))};
    made.rate = dd_of_triple(xp_subtract(made.zeta, xp_invert(made.zeta)));
    for (int side = 0; side < 2; side++)
        made.log_norming[side] =
            dd_add(todai_scaled_log(pair->norming[side]),
                   dd_multiply_double(made.kappa, 2.0 * data->initial.sides[side].reach));
    return made;
}

/* Appends the solitons on one side of the band. */
static void add_solitons(toda_scattering *data, const spectrum *found, double sign)
{
    const double tails = data->initial.tails.sum;
    double shift = 0;
    /* To first order a change of b moves lambda by psi^2, which is largest at the data's ends. */
    for (size_t j = 0; j < found->count; j++)
        for (int side = 0; side < 2; side++)
            shift = fmax(shift, 2 * tails * scaled_at(found->pairs[j].norming[side], 0).hi);
    for (size_t j = 0; j < found->count; j++) {
        const eigenpair *pair = &found->pairs[sign < 0 ? j : found->count - 1 - j];
        soliton *s = &data->solitons[data->count++];
        *s = soliton_of(data, pair, sign);
        /* A change of b moves zeta by at most 1 / sinh kappa times as much. The weight at the far
         * end of the data feels that over the gap, and over the decay on the way. */
        const double moved = (found->dither + shift) / sinh(s->kappa.hi);
        s->norming_error = found->norming_error + 8 * moved * (1 / pair->gap + data_width(data)) +
                           8 * tails / sinh(s->kappa.hi);
    }
    data->tails_shift = fmax(data->tails_shift, shift);
    data->error.dither = fmax(data->error.dither, found->dither);
    data->error.norming = fmax(data->error.norming, found->norming_error);
}

static scaled blaschke_between(const soliton *one, const soliton *other)
{
    return scaled_divide(scaled_of(dd_of_triple(xp_subtract(one->zeta, other->zeta))),
                         scaled_of(dd_of_triple(one_less_product(one->zeta, other->zeta))));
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
        s->log_outer = dd_subtract(dd_scale(squared, 0.5), dd_add(s->kappa, s->log_gap));
    }
}

/* `found` is for the eigenvalues below the band, and those above. */
static toda_status find_both_sides(toda_scattering *data, spectrum found[2], monitor *progress,
                                   toda_error *error)
{
    spectrum_problem problem = {.data = data->initial.sides,
                                .count = data_width(data),
                                .low = xp_of(LEAST_ZETA),
                                .high = xp_add_limb(xp_of(1), -LEAST_KAPPA),
                                .surround = surround_infinite,
                                .precise = true,
                                .progress = progress,
                                .share = 0.5};
    /* The first round only counts, so that too many are refused at once. */
    for (size_t most = 0; most <= TODA_SCATTERING_MAX_SOLITONS;
         most += TODA_SCATTERING_MAX_SOLITONS) {
        for (int side = 0; side < 2; side++) {
            problem.sign = side ? 1 : -1;
            TODAI_TRY(todai_spectrum_find(&problem, most, &found[side], error));
        }
        if (found[0].count + found[1].count > TODA_SCATTERING_MAX_SOLITONS)
            return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                              "the data has %zu eigenvalues, past the limit of %d",
                              found[0].count + found[1].count, TODA_SCATTERING_MAX_SOLITONS);
    }
    const size_t count = found[0].count + found[1].count;
    data->solitons = todai_allocate(count, sizeof *data->solitons);
    data->interaction = todai_allocate(count * count, sizeof *data->interaction);
    if (!data->solitons || !data->interaction)
        return TODAI_OUT_OF_MEMORY(error, "the solitons");
    add_solitons(data, &found[0], -1);
    add_solitons(data, &found[1], 1);
    relate_solitons(data);
    return TODA_OK;
}

toda_status todai_solitons_find(toda_scattering *data, monitor *progress, toda_error *error)
{
    spectrum found[2] = {{0}, {0}};
    const toda_status status = find_both_sides(data, found, progress, error);
    todai_free(found[0].pairs);
    todai_free(found[1].pairs);
    return status;
}
