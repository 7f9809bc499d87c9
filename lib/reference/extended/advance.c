/* Chooses the steps, and decides when to give up. */
#include "core/status.h"
#include "reference/extended/state.h"

/* The largest last terms of a step, relative to the amplitude. */
#define LOCAL_ERROR 1e-30

#define SAFETY 0.95
#define LARGEST_FACTOR 16.0

/* Steps shrink without end only towards a singularity. */
#define SHORTEST_STEP 1e-9

/* In so short a step, only a divisor that is close to zero moves this part of how far it may. */
#define NEAR_A_ZERO 0.01

/* How many times longer the step could have been; below 1 if it was too long. A force can set a
 * chain going from rest, so that the step's own end gives the amplitude. A high power may then
 * put all of the motion into terms that the witness lacks. */
static double slack_of(const toda_extended *extended, todai_step_report report)
{
    if (isinf(report.error))
        return 1 / LARGEST_FACTOR;
    const todai_extended_state *now = &extended->now, *next = &extended->next;
    const double allowed = LOCAL_ERROR * (extended->materials ? now : next)->amplitude;
    const double missed = now->distance < allowed ? next->distance / TODAI_WITNESS_MARGIN : 0;
    const double error = fmax(report.error, missed), reach = fmax(report.argument, report.divisor);
    double slack = LARGEST_FACTOR;
    if (error > 0)
        slack = fmin(slack, pow(allowed / error, 1.0 / (TODAI_TILE_ORDER - 1)));
    if (reach > 0)
        slack = fmin(slack, 1 / sqrt(reach));
    return fmax(slack, 1 / LARGEST_FACTOR);
}

typedef struct trial {
    dd end;        /* the time that `next` is at */
    bool is_tight; /* accuracy set the proposal, which so tells the cost of going on */
} trial;

static toda_status give_up(const toda_extended *extended, toda_error *error)
{
    if (extended->divisor > NEAR_A_ZERO)
        return todai_system_refuse_moment(&extended->system, extended->time.hi, error);
    return TODAI_FAIL(error, TODA_ERROR_BLOWUP,
                      "the solution blows up at t = %.9g, where it has reached %.3g",
                      extended->time.hi, extended->now.amplitude);
}

/* Leaves an accurate step towards `time` in `next`. */
static toda_status find_step(toda_extended *extended, double time, trial *found, toda_error *error)
{
    const dd left = dd_subtract(dd_of(time), extended->time);
    for (;;) {
        if (extended->proposal < fmax(SHORTEST_STEP * extended->longest, 1e-200))
            return give_up(extended, error);
        const bool is_last = fabs(left.hi) <= extended->proposal;
        const dd h = is_last ? left : dd_of(copysign(extended->proposal, left.hi));
        todai_step_report report;
        TODAI_TRY(todai_extended_sweep(extended, h, &report, error));
        extended->divisor = report.divisor;
        const double slack = slack_of(extended, report);
        if (slack < 1 || !is_last)
            extended->proposal = SAFETY * slack * fabs(h.hi);
        if (slack >= 1) {
            found->end = is_last ? dd_of(time) : dd_add(extended->time, h);
            found->is_tight = !is_last && slack < LARGEST_FACTOR;
            if (found->is_tight)
                extended->longest = fmax(extended->longest, fabs(h.hi));
            return TODA_OK;
        }
    }
}

static toda_status check_cost(const toda_extended *extended, double time, toda_error *error)
{
    const double limit = extended->ends == TODA_ENDS_INFINITE ? 1e7 : 1e9;
    const double steps =
        fabs(time - extended->time.hi) / fmax(extended->proposal, extended->longest);
    if (steps > limit)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "t = %g is about %.2g double-double steps away, past the limit of %.0g",
                          time, steps, limit);
    return TODA_OK;
}

static toda_status accept(toda_extended *extended, dd end, toda_error *error)
{
    const todai_extended_state next = extended->next;
    if (next.distance > extended->options.tolerance * next.amplitude)
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                          "chaos or instability has used up the digits of double-double: the "
                          "error passes the tolerance %g after t = %.9g",
                          extended->options.tolerance, extended->time.hi);
    extended->next = extended->now;
    extended->now = next;
    extended->time = end;
    extended->steps++;
    return TODA_OK;
}

static bool is_at(const toda_extended *extended, double time)
{
    return extended->time.hi == time && extended->time.lo == 0;
}

toda_status toda_extended_advance(toda_extended *extended, double time, toda_error *error)
{
    TODAI_REQUIRE(extended, error);
    if (!isfinite(time))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the time %g is not finite", time);
    const double start = extended->time.hi;
    if (fabs(time - start) > 1e200)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "t = %g is past the limit of 1e200 away", time);

    const toda_extended_options *options = &extended->options;
    bool cost_is_known = false;
    extended->done = 0;
    while (!is_at(extended, time)) {
        trial step = {0};
        TODAI_TRY(find_step(extended, time, &step, error));
        /* While a force starts a chain from rest, the steps are shorter than they will be. */
        const bool is_starting =
            !extended->materials && extended->next.amplitude > 1.1 * extended->now.amplitude;
        if (step.is_tight && !is_starting && !cost_is_known) {
            TODAI_TRY(check_cost(extended, time, error));
            cost_is_known = true;
        }
        TODAI_TRY(accept(extended, step.end, error));
        extended->done = is_at(extended, time) ? 1 : (step.end.hi - start) / (time - start);
        if (options->progress && options->progress(extended->done, options->context))
            return TODAI_FAIL(error, TODA_STOPPED, "stopped at t = %.9g", step.end.hi);
    }
    return TODA_OK;
}
