/* Strains from exact draws of single bonds. Without an on-site potential the bonds are independent
 * but for the chain's length, and a constant force only adds to the load of those to its right. */
#include <string.h>

#include "core/memory.h"
#include "state/initial/thermal/envelope.h"

enum { BONDS_PER_REPORT = 4096, FEW_BONDS = 48 };

typedef struct sampler {
    todai_gibbs *gibbs;
    todai_dice dice;
    bool is_uniform; /* one envelope serves every bond */
    todai_envelope envelope;
    todai_envelope *each; /* otherwise, copies with cells of their own */
    double *energies;     /* of the bonds, before a sweep */
    todai_cell cells[TODAI_ENVELOPE_CELLS];
} sampler;

static toda_status report(const todai_gibbs *gibbs, size_t bond, double fraction, toda_error *error)
{
    return bond % BONDS_PER_REPORT ? TODA_OK : todai_report(gibbs->listener, fraction, error);
}

static toda_status no_distribution(const todai_envelope *envelope, toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                      "bond %lld has no thermal state at the pressure %g: it would stretch without "
                      "end, or the temperature is lost in the rounding of its energy",
                      (long long)envelope->gibbs->first_bond + (long long)envelope->bond,
                      envelope->load);
}

/* The constant force on the node to the left of a bond. */
static double force_before(todai_gibbs *gibbs, size_t bond)
{
    if (!gibbs->is_forced || !todai_gibbs_is_particle(gibbs, bond))
        return 0;
    return -todai_gibbs_at(gibbs, TODAI_SITES, bond - gibbs->first_particle, 0).slope;
}

static void doubt_breaks(const todai_envelope *envelope)
{
    todai_gibbs_doubt_breaks(envelope->gibbs, TODAI_BONDS, envelope->bond, envelope->whole,
                             envelope->load, envelope->lowest);
}

static toda_status draw_independent(sampler *s, double *strain, toda_error *error)
{
    todai_gibbs *gibbs = s->gibbs;
    todai_envelope *envelope = &s->envelope;
    const bool is_fine = gibbs->bonds_are_equal && gibbs->bonds > FEW_BONDS;
    double load = gibbs->pressure;
    for (size_t i = 0; i < gibbs->bonds; i++) {
        TODAI_TRY(report(gibbs, i, (double)i / (double)gibbs->bonds, error));
        load += force_before(gibbs, i);
        if (i == 0 || !gibbs->bonds_are_equal || load != envelope->load ||
            todai_gibbs_temperature(gibbs, TODAI_BONDS, i) != envelope->temperature) {
            if (!todai_envelope_build(envelope, i, load, is_fine))
                return no_distribution(envelope, error);
            doubt_breaks(envelope);
        }
        strain[i] = todai_envelope_draw(envelope, &s->dice);
    }
    return TODA_OK;
}

/* Means over the bonds at one pressure. */
typedef struct length {
    double pressure, mean, variance, compliance;
} length;

static bool keep_envelope(sampler *s, size_t bond)
{
    const size_t count = (size_t)s->envelope.count;
    s->each[bond] = s->envelope;
    s->each[bond].cells = todai_allocate(count, sizeof(todai_cell));
    return s->each[bond].cells && memcpy(s->each[bond].cells, s->cells, count * sizeof(todai_cell));
}

/* Builds every envelope, and keeps them if there is room for that. */
static toda_status build_all(sampler *s, double pressure, length *found, toda_error *error)
{
    todai_gibbs *gibbs = s->gibbs;
    const size_t count = s->is_uniform ? 1 : gibbs->bonds;
    length sum = {.pressure = pressure};
    double load = pressure;
    for (size_t i = 0; i < count; i++) {
        TODAI_TRY(report(gibbs, i, 0, error));
        load += force_before(gibbs, i);
        if (!todai_envelope_build(&s->envelope, i, load, s->is_uniform && gibbs->bonds > FEW_BONDS))
            return TODA_ERROR_UNSUPPORTED;
        if (s->each && !keep_envelope(s, i))
            return TODAI_OUT_OF_MEMORY(error, "a thermal state");
        /* Periodic bonds can close the chain at any mean strain. */
        sum.mean += s->envelope.period > 0 ? 0 : s->envelope.mean / (double)count;
        sum.variance += s->envelope.variance / (double)count;
        sum.compliance += s->envelope.compliance / (double)count;
    }
    *found = sum;
    return TODA_OK;
}

/* A bond that can open needs a load that closes it, and it may open to either side. */
static toda_status find_any_pressure(sampler *s, length *found, toda_error *error)
{
    todai_gibbs *gibbs = s->gibbs;
    double load = 0, sum = 0, least = INFINITY, most = -INFINITY;
    for (size_t i = 0; i < (s->is_uniform ? 1 : gibbs->bonds); i++) {
        sum += load += force_before(gibbs, i);
        least = fmin(least, load);
        most = fmax(most, load);
    }
    const double push = sqrt(gibbs->hottest);
    const double tries[] = {0 - sum / (double)gibbs->bonds, push - least, -push - most};
    toda_status status = TODA_ERROR_UNSUPPORTED;
    for (int i = 0; i < 3 && status == TODA_ERROR_UNSUPPORTED; i++)
        status = build_all(s, tries[i], found, error);
    return status;
}

/* Finds a pressure under which the chain's mean length is about 0, by Newton's method within a
 * bracket. At one temperature, the pressure changes only the cost of a draw of that length. */
static toda_status balance(sampler *s, length *found, toda_error *error)
{
    enum { MOST_TRIES = 100 };
    const todai_gibbs *gibbs = s->gibbs;
    TODAI_TRY(find_any_pressure(s, found, error));
    /* A mean within half the length's spread costs a tenth more draws. */
    const double allowed = (gibbs->temperatures ? 1e-3 : 0.25) / fmin((double)gibbs->bonds, 1e4);
    todai_bounds bracket = {-INFINITY, INFINITY};
    for (int i = 0; found->mean * found->mean > allowed * found->variance;) {
        const double from = found->pressure;
        *(found->mean > 0 ? &bracket.low : &bracket.high) = from;
        /* The mean is only good to a percent of a bond's spread, and may jump over 0. */
        if (pow((bracket.high - bracket.low) * found->compliance, 2) <
            allowed * found->variance / 64)
            break;
        double change = found->mean / found->compliance;
        if (!(from + change > bracket.low && from + change < bracket.high))
            change = (bracket.low + bracket.high) / 2 - from;
        toda_status status = TODA_ERROR_UNSUPPORTED;
        while (status == TODA_ERROR_UNSUPPORTED && i++ < MOST_TRIES) {
            status = build_all(s, from + change, found, error);
            change /= 2;
        }
        TODAI_TRY(status);
    }
    return TODA_OK;
}

static const todai_envelope *envelope_of(const sampler *s, size_t bond)
{
    return s->each ? &s->each[bond] : &s->envelope;
}

static double area_of(const todai_envelope *envelope)
{
    return envelope->cells[envelope->count - 1].area;
}

/* The widest bond takes what the others leave, and its weight decides whether the draw stands. That
 * is exact, and takes about sqrt(N) tries. */
static toda_status close_by_rejection(sampler *s, length chain, double *strain, toda_error *error)
{
    /* These many draws of one bond take seconds, and hundredths of a second. */
    const double most_draws = 2e8, few_draws = 1e6;
    const size_t bonds = s->gibbs->bonds;
    size_t widest = 0;
    for (size_t i = 0; i < bonds; i++)
        widest = area_of(envelope_of(s, i)) >= area_of(envelope_of(s, widest)) ? i : widest;
    const todai_envelope *closing = envelope_of(s, widest);
    const double spread =
        closing->period > 0 ? closing->period : 2.5 * sqrt(chain.variance * (double)bonds);
    const double expected = (double)bonds * (1 + spread / area_of(closing));
    /* Narrow wells may allow no length near 0, so the tries have an end. */
    const double budget = expected < most_draws ? few_draws + 30 * expected : 0;
    for (size_t done = 0; (double)done < budget;) {
        strain[widest] = 0;
        for (size_t i = 0; i < bonds; i++, done++) {
            TODAI_TRY(report(s->gibbs, done, (double)done / ((double)done + expected), error));
            if (i != widest)
                strain[widest] -= strain[i] = todai_envelope_draw(envelope_of(s, i), &s->dice);
        }
        if (bonds == 1 || s->gibbs->failure ||
            todai_envelope_cost(closing, strain[widest]) < -log(todai_roll(&s->dice)))
            return TODA_OK;
    }
    return TODA_ERROR_UNSUPPORTED;
}

/* Bond i gets a fresh draw, and bond j makes up for it if Metropolis's rule allows. `energies` has
 * s V of both. */
static void redraw_pair(const todai_envelope *envelope, todai_dice *dice, const double *energies,
                        double *strain, size_t i, size_t j)
{
    const double fresh = todai_envelope_draw(envelope, dice),
                 rest = strain[j] + (strain[i] - fresh);
    const double before = todai_bounds_hold(envelope->whole, strain[j])
                              ? energies[j] + envelope->load * strain[j] - envelope->lowest
                              : INFINITY;
    const double cost = todai_envelope_cost(envelope, rest) - before / envelope->temperature;
    if (cost <= 0 || cost < -log(todai_roll(dice))) {
        strain[i] = fresh;
        strain[j] = rest;
    }
}

static bool are_all_whole(const todai_envelope *envelope, const double *strain)
{
    for (size_t i = 0; i < envelope->gibbs->bonds; i++)
        if (!todai_bounds_hold(envelope->whole, strain[i]))
            return false;
    return true;
}

/* Sharing out the excess length leaves each bond's distribution wrong by about 1 / N, and each
 * sweep of moves between random pairs then takes off about a third of that. It may also break a few
 * bonds, which more sweeps mend. */
static toda_status close_by_sharing(sampler *s, double *strain, toda_error *error)
{
    enum { SWEEPS = 4, MOST_SWEEPS = 200 };
    const todai_envelope *envelope = &s->envelope;
    const size_t bonds = s->gibbs->bonds;
    s->energies = todai_allocate(bonds, sizeof *s->energies);
    if (!s->energies)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    double sum = 0;
    for (size_t i = 0; i < bonds; i++) {
        TODAI_TRY(report(s->gibbs, i, (double)i / (double)bonds / (SWEEPS + 1), error));
        sum += strain[i] = todai_envelope_draw(envelope, &s->dice);
    }
    const double excess = envelope->period > 0 ? remainder(sum, envelope->period) : sum;
    for (size_t i = 0; i < bonds; i++)
        strain[i] -= excess / (double)bonds;
    for (int sweep = 1; sweep <= MOST_SWEEPS; sweep++) {
        TODAI_TRY(todai_gibbs_energies(s->gibbs, strain, s->energies, error));
        const size_t pivot = (size_t)(todai_roll(&s->dice) * (double)bonds);
        for (size_t i = 0; i < bonds; i++) {
            TODAI_TRY(report(s->gibbs, i,
                             fmin((sweep + (double)i / (double)bonds) / (SWEEPS + 1), 1), error));
            const size_t j = pivot >= i ? pivot - i : pivot + bonds - i;
            if (i < j)
                redraw_pair(envelope, &s->dice, s->energies, strain, sweep % 2 ? i : j,
                            sweep % 2 ? j : i);
        }
        if (sweep >= SWEEPS && are_all_whole(envelope, strain))
            return TODA_OK;
    }
    return TODA_ERROR_UNSUPPORTED;
}

static toda_status draw_at_length(sampler *s, double *strain, toda_error *error)
{
    /* Up to the first, rejection costs no more than twice the sweeps. An envelope that is kept
     * takes 2 kB. */
    enum { FEW_TO_SHARE = 257, MOST_KEPT = 32769 };
    const size_t bonds = s->gibbs->bonds;
    if (!s->is_uniform && bonds > MOST_KEPT)
        return TODA_ERROR_UNSUPPORTED;
    length chain;
    TODAI_TRY(balance(s, &chain, error));
    if (!s->is_uniform) {
        s->each = todai_allocate(bonds, sizeof *s->each);
        if (!s->each)
            return TODAI_OUT_OF_MEMORY(error, "a thermal state");
        TODAI_TRY(build_all(s, chain.pressure, &chain, error));
    }
    TODAI_TRY(s->is_uniform && bonds > FEW_TO_SHARE && !s->envelope.has_traps
                  ? close_by_sharing(s, strain, error)
                  : close_by_rejection(s, chain, strain, error));
    for (size_t i = 0; i < (s->each ? bonds : 1); i++)
        doubt_breaks(envelope_of(s, i));
    return TODA_OK;
}

typedef toda_status drawing(sampler *s, double *strain, toda_error *error);

static toda_status with_sampler(drawing *draw, todai_gibbs *gibbs, double *strain,
                                toda_error *error)
{
    sampler *s = todai_allocate(1, sizeof *s);
    if (!s)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    s->gibbs = s->envelope.gibbs = gibbs;
    s->envelope.cells = s->cells;
    s->dice = todai_dice_of(gibbs->seed);
    s->is_uniform = gibbs->bonds_are_equal && !gibbs->is_forced && !gibbs->temperatures;
    const toda_status status = draw(s, strain, error);
    for (size_t i = 0; s->each && i < gibbs->bonds; i++)
        todai_free(s->each[i].cells);
    todai_free(s->each);
    todai_free(s->energies);
    todai_free(s);
    TODAI_TRY(todai_gibbs_check(gibbs, error));
    return status;
}

toda_status todai_draw_independent(todai_gibbs *gibbs, double *strain, toda_error *error)
{
    return with_sampler(draw_independent, gibbs, strain, error);
}

toda_status todai_draw_at_length(todai_gibbs *gibbs, double *strain, toda_error *error)
{
    return with_sampler(draw_at_length, gibbs, strain, error);
}
