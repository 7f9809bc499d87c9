/* Running the Markov chain until it has forgotten its start. */
#include <string.h>

#include "core/memory.h"
#include "state/initial/thermal/assess.h"

/* In the first sweeps each width tunes its step. The rest obey detailed balance, and come in runs
 * that double in length until one passes the test. */
enum { TUNING_SWEEPS = 48, FIRST_RUN = 80, LONGEST_RUN = 32 * FIRST_RUN };

/* One number through a run, less its first value. */
typedef struct series {
    double first, halves[2], squares;
} series;

static void record(series *to, double value, int sweep, int length)
{
    if (sweep == 0)
        *to = (series){.first = value};
    to->halves[2 * sweep >= length] += (value - to->first) / length;
    to->squares += (value - to->first) * (value - to->first) / length;
}

/* The share of the variance that lies between the two halves of the run. It is about the time of
 * correlation over the length of the run, 1/2 for a random walk, and 3/4 for a steady drift. */
static double drift(const series *of)
{
    const double variance = of->squares - pow(of->halves[0] + of->halves[1], 2);
    return variance > 0 ? pow(of->halves[0] - of->halves[1], 2) / variance : 1;
}

/* The mean of q, or 0 unless the chain can slide. */
static double sliding_centre(const todai_markov *markov)
{
    double mean = 0;
    for (size_t i = 0; markov->symmetry > 0 && i < markov->gibbs->nodes; i++)
        mean += markov->now.q[i] / (double)markov->gibbs->nodes;
    return mean;
}

/* Gives the greatest drift of three: that of the energy, and the means of those of each node's
 * energy and place. */
static toda_status run(todai_markov *markov, bool has_slips, int length, series *log, double *worst,
                       toda_error *error)
{
    const todai_gibbs *gibbs = markov->gibbs;
    series total = {0}, *places = log + gibbs->nodes;
    for (int sweep = 0; sweep < length; sweep++) {
        const double done = TUNING_SWEEPS + length - FIRST_RUN + sweep;
        TODAI_TRY(todai_markov_sweep(markov, 0, fmax(done / (done + FIRST_RUN / 2.0), 0.5), error));
        const double centre = sliding_centre(markov);
        double sum = markov->coupling_cost;
        for (size_t i = 0; i < gibbs->nodes; i++) {
            const double cost = markov->now.bond_cost[i] + markov->now.site_cost[i];
            sum += cost;
            record(&log[i], cost, sweep, length);
            record(&places[i], markov->now.q[i] - centre, sweep, length);
        }
        record(&total, sum, sweep, length);
    }
    double count = 0, of_costs = 0, of_places = 0;
    for (size_t i = 0; i < gibbs->nodes; i++)
        if (todai_gibbs_moves(gibbs, i)) {
            count++;
            of_costs += log[i].squares > 0 || !isinf(markov->symmetry) ? drift(&log[i]) : 0;
            of_places += has_slips || (count == 1 && markov->symmetry > 0) ? 0 : drift(&places[i]);
        }
    *worst = fmax(total.squares > 0 ? drift(&total) : 0, fmax(of_costs, of_places) / count);
    return TODA_OK;
}

static double total_cost(const todai_markov *markov)
{
    double cost = markov->coupling_cost;
    for (size_t i = 0; i < markov->gibbs->nodes; i++)
        cost += markov->now.bond_cost[i] + markov->now.site_cost[i];
    return cost;
}

static toda_status tune(todai_markov *markov, bool is_shaped, toda_error *error)
{
    const todai_gibbs *gibbs = markov->gibbs;
    markov->is_shaped = is_shaped;
    for (int level = 0; level < TODAI_MOST_WIDTHS; level++)
        markov->steps[level] = is_shaped ? 3.5 : sqrt(gibbs->hottest);

    /* It starts boldly, to find a step of any size, and then settles. Shaped tents start near
     * theirs.
     */
    for (int sweep = 0; sweep < TUNING_SWEEPS; sweep++)
        TODAI_TRY(todai_markov_sweep(markov, (is_shaped ? 8.0 : 24.0) / (8 + sweep),
                                     0.5 * sweep / TUNING_SWEEPS, error));
    return TODA_OK;
}

static toda_status sweep_on(todai_markov *markov, int count, toda_error *error)
{
    for (int sweep = 0; sweep < count; sweep++)
        TODAI_TRY(todai_markov_sweep(markov, 0, 1, error));
    return TODA_OK;
}

static toda_status converge(todai_markov *markov, todai_assessment chain, series *log,
                            toda_error *error)
{
    /* By chance, a sound run passes the first about once in a thousand. Below the second, a run is
     * five times as long as the correlations. */
    const double plainly_drifting = 0.6, settled = 0.2;
    todai_gibbs *gibbs = markov->gibbs;
    double worst;
    if (chain.is_easy) {
        TODAI_TRY(todai_markov_evaluate(markov, markov->now, error));
        TODAI_TRY(tune(markov, false, error));
        TODAI_TRY(run(markov, chain.has_slips, FIRST_RUN, log, &worst, error));
        if (worst < plainly_drifting || gibbs->particles < 4)
            return TODA_OK;
    }
    memcpy(markov->now.q, markov->minimum, gibbs->nodes * sizeof(double));
    TODAI_TRY(todai_markov_evaluate(markov, markov->now, error));
    const double at_minimum = total_cost(markov);
    TODAI_TRY(tune(markov, true, error));
    if (chain.has_traps) {
        const toda_status status =
            gibbs->is_coupled ? TODA_ERROR_UNSUPPORTED
                              : todai_markov_choose_wells(markov, chain.gap, chain.reach, error);
        if (status != TODA_ERROR_UNSUPPORTED)
            return status == TODA_OK ? sweep_on(markov, FIRST_RUN / 2, error) : status;
        gibbs->doubt =
            "its wells lie behind barriers that the sampler cannot cross, so they may not "
            "have their true shares; let a bath act at a higher temperature first";
        return sweep_on(markov, FIRST_RUN, error);
    }
    for (int length = FIRST_RUN; length <= LONGEST_RUN; length *= 2) {
        TODAI_TRY(run(markov, chain.has_slips, length, log, &worst, error));
        /* The last state of a run that passed is not quite a typical one. */
        if (worst < settled)
            return sweep_on(markov, length / 2, error);
    }
    /* A state that is still sinking, this far below the minimum, has found a way down without end.
     */
    if (!(total_cost(markov) > at_minimum - 1e3 * (double)gibbs->nodes))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "this chain has no thermal state: its energy has no minimum");
    gibbs->doubt =
        "its Markov chain had not converged after 5,000 sweeps; let a bath act before you "
        "measure";
    return TODA_OK;
}

/* Brings a chain that has slid by more than a period back to the well of 0. */
static void slide_back(const todai_markov *markov)
{
    const double centre = sliding_centre(markov);
    if (!(fabs(centre) > markov->symmetry))
        return;
    for (size_t i = 0; i < markov->gibbs->nodes; i++)
        markov->now.q[i] -= centre - remainder(centre, markov->symmetry);
}

static toda_status draw(todai_markov *markov, bool only_if_easy, series *log, toda_error *error)
{
    todai_assessment chain;
    TODAI_TRY(todai_markov_assess(markov, &chain, error));
    if (only_if_easy && !chain.is_easy) {
        markov->gibbs->doubt = NULL;
        return TODA_ERROR_UNSUPPORTED;
    }
    TODAI_TRY(converge(markov, chain, log, error));
    slide_back(markov);
    return TODA_OK;
}

toda_status todai_draw_by_moves(todai_gibbs *gibbs, bool only_if_easy, double *q, toda_error *error)
{
    const size_t count = gibbs->nodes;
    double *room = todai_allocate(9 * count, sizeof *room);
    todai_summand *summands = todai_allocate(2 * count, sizeof *summands);
    series *log = todai_allocate(2 * count, sizeof *log);
    todai_bounds *pair_bounds = todai_allocate(gibbs->shell_count, sizeof *pair_bounds);
    toda_status status;
    if (room && summands && log && pair_bounds) {
        todai_markov markov = {
            .gibbs = gibbs,
            .bonds = summands,
            .sites = summands + count,
            .pair_bounds = pair_bounds,
            .minimum = room,
            .heights = room + count,
            .now = {NULL, room + 2 * count, room + 3 * count, room + 4 * count},
            .trial = {room + 5 * count, room + 6 * count, room + 7 * count, room + 8 * count}};
        markov.now.q = q;
        status = draw(&markov, only_if_easy, log, error);
    } else {
        status = TODAI_OUT_OF_MEMORY(error, "a thermal state");
    }
    todai_free(room);
    todai_free(summands);
    todai_free(log);
    todai_free(pair_bounds);
    return status;
}
