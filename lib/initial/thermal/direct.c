/* Strains from exact draws of single bonds. */
#include <math.h>

#include "core/memory.h"
#include "initial/thermal/envelope.h"

enum { BONDS_PER_REPORT = 4096, FEW_BONDS = 48 };

static toda_status report(const todai_gibbs *gibbs, size_t bond, double rounds_done, double rounds,
                          toda_error *error)
{
    if (bond % BONDS_PER_REPORT)
        return TODA_OK;
    return todai_report(gibbs->lattice->listener,
                        (rounds_done + (double)bond / (double)gibbs->bonds) / rounds, error);
}

static toda_status no_distribution(const todai_envelope *envelope, toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                      "bond %lld has no thermal state at the pressure %g: it would stretch without "
                      "end, or the temperature is lost in the rounding of its energy",
                      (long long)envelope->gibbs->first_bond + (long long)envelope->bond,
                      envelope->load);
}

/* With a free left end, a bond bears the constant forces on all the particles to its left. */
static toda_status draw_independent(todai_envelope *envelope, double *strain, toda_error *error)
{
    const todai_gibbs *gibbs = envelope->gibbs;
    const unsigned terms = gibbs->model->terms;
    const bool differ =
        terms & (TODAI_TERM_SPRINGS | TODAI_TERM_BOND_COEFFICIENTS | TODAI_TERM_CALLBACK);
    todai_dice dice = todai_dice_of(gibbs->seed);
    envelope->is_reused = !differ && gibbs->bonds > FEW_BONDS;
    double load = gibbs->pressure;
    for (size_t i = 0; i < gibbs->bonds; i++) {
        TODAI_TRY(report(gibbs, i, 0, 1, error));
        if (terms & TODAI_TERM_FORCE)
            load += todai_coefficient_at(gibbs->model->of[TODA_PARAMETER_FORCE], (ptrdiff_t)i);
        if ((i == 0 || differ || load != envelope->load) &&
            !todai_envelope_build(envelope, i, load))
            return no_distribution(envelope, error);
        strain[i] = todai_envelope_draw(envelope, &dice);
    }
    return TODA_OK;
}

/* Builds the envelope at a pressure under which the chain's mean length is about 0, by Newton's
 * method. Once the length is fixed, the pressure changes only the cost of a draw. */
static bool balance(todai_envelope *envelope)
{
    enum { MOST_TRIES = 60 };
    const todai_gibbs *gibbs = envelope->gibbs;
    /* A bond that can open has no distribution at 0, and opens to one side. */
    const double push = sqrt(gibbs->temperature);
    if (!todai_envelope_build(envelope, 0, 0) && !todai_envelope_build(envelope, 0, push) &&
        !todai_envelope_build(envelope, 0, -push))
        return false;
    /* A mean within half the length's spread costs a tenth more draws. */
    const double allowed = 0.25 / fmin((double)gibbs->bonds, 1e4);
    for (int i = 0; envelope->mean * envelope->mean > allowed * envelope->variance;) {
        const double load = envelope->load;
        double change = gibbs->temperature * envelope->mean / envelope->variance;
        for (; ++i < MOST_TRIES && !todai_envelope_build(envelope, 0, load + change);)
            change /= 2;
        if (i >= MOST_TRIES)
            return false;
    }
    return true;
}

/* The last bond takes what the others leave, and its weight decides whether the draw stands. That
 * is exact, and takes about sqrt(N) tries. */
static void close_by_rejection(todai_envelope *envelope, todai_dice *dice, double *strain)
{
    const size_t last = envelope->gibbs->bonds - 1;
    do {
        strain[last] = 0;
        for (size_t i = 0; i < last; i++)
            strain[last] -= strain[i] = todai_envelope_draw(envelope, dice);
    } while (last && !envelope->failure &&
             !(todai_envelope_cost(envelope, strain[last]) < -log(todai_roll(dice))));
}

/* Bond i gets a fresh draw, and bond j makes up for it if Metropolis's rule allows. */
static void redraw_pair(todai_envelope *envelope, todai_dice *dice, double *strain, size_t i,
                        size_t j)
{
    const double fresh = todai_envelope_draw(envelope, dice),
                 rest = strain[j] + (strain[i] - fresh);
    const double cost =
        todai_envelope_cost(envelope, rest) - todai_envelope_cost(envelope, strain[j]);
    if (cost <= 0 || cost < -log(todai_roll(dice))) {
        strain[i] = fresh;
        strain[j] = rest;
    }
}

/* Sharing out the excess length leaves each bond's distribution wrong by about 1 / N, and each
 * sweep of moves between random pairs then takes off about a third of that. */
static toda_status close_by_sharing(todai_envelope *envelope, todai_dice *dice, double *strain,
                                    toda_error *error)
{
    enum { SWEEPS = 4 };
    const todai_gibbs *gibbs = envelope->gibbs;
    const size_t bonds = gibbs->bonds;
    const double period = gibbs->model->potential->period;
    double length = 0;
    for (size_t i = 0; i < bonds; i++) {
        TODAI_TRY(report(gibbs, i, 0, SWEEPS + 1, error));
        length += strain[i] = todai_envelope_draw(envelope, dice);
    }
    const double excess = period ? remainder(length, period) : length;
    for (size_t i = 0; i < bonds; i++)
        strain[i] -= excess / (double)bonds;
    for (int sweep = 1; sweep <= SWEEPS; sweep++) {
        const size_t pivot = (size_t)(todai_roll(dice) * (double)bonds);
        for (size_t i = 0; i < bonds; i++) {
            TODAI_TRY(report(gibbs, i, sweep, SWEEPS + 1, error));
            const size_t j = pivot >= i ? pivot - i : pivot + bonds - i;
            if (i < j)
                redraw_pair(envelope, dice, strain, sweep % 2 ? i : j, sweep % 2 ? j : i);
        }
    }
    return TODA_OK;
}

static toda_status draw_at_length(todai_envelope *envelope, double *strain, toda_error *error)
{
    /* Up to here, rejection costs no more than twice the sweeps. */
    enum { MOST_EXACT_BONDS = 257 };
    envelope->is_reused = envelope->gibbs->bonds > FEW_BONDS;
    if (!balance(envelope))
        return no_distribution(envelope, error);
    todai_dice dice = todai_dice_of(envelope->gibbs->seed);
    if (envelope->gibbs->bonds > MOST_EXACT_BONDS)
        return close_by_sharing(envelope, &dice, strain, error);
    close_by_rejection(envelope, &dice, strain);
    return TODA_OK;
}

typedef toda_status drawing(todai_envelope *envelope, double *strain, toda_error *error);

static toda_status with_envelope(drawing *draw, const todai_gibbs *gibbs, double *strain,
                                 toda_error *error)
{
    todai_envelope *envelope = todai_allocate(1, sizeof *envelope);
    if (!envelope)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    envelope->gibbs = gibbs;
    toda_status status = draw(envelope, strain, error);
    if (envelope->failure)
        status = TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the potential's callback returned %d",
                            envelope->failure);
    todai_free(envelope);
    return status;
}

toda_status todai_draw_independent(const todai_gibbs *gibbs, double *strain, toda_error *error)
{
    return with_envelope(draw_independent, gibbs, strain, error);
}

toda_status todai_draw_at_length(const todai_gibbs *gibbs, double *strain, toda_error *error)
{
    return with_envelope(draw_at_length, gibbs, strain, error);
}
