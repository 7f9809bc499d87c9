/* Screens a few methods by short trials, and settles the step of the cheapest by longer ones. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <toda/observables.h>

#include "choice/forecast.h"
#include "choice/scout.h"
#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "steppers/adaptive/hazards.h"
#include "steppers/adaptive/ranges.h"
#include "steppers/driver/health.h"

typedef struct candidate {
    const char *name;
    double cost;   /* of a step, in the forces of a splitting */
    double widest; /* the step times the highest frequency, safely short of instability */
    double guess;  /* that product is about this times the tolerance^(1 / order) */
} candidate;

/* Each is the best of its order, or within a few tenths of it, in bench/methods.cpp. A method that
 * keeps the energy by construction must not be listed: its trials would say nothing. */
static const candidate candidates[] = {
    {"dopri87", 40, 0, 0}, {"srkn11b", 11, 3, 20}, {"srkn6b", 6, 3, 25},  {"srkn14a", 14, 3, 25},
    {"a19", 19, 3, 12},    {"saba2", 2, 2.2, 12},  {"sv2symp", 1, 1.6, 4}};
enum { ADAPTIVE, SIXTH_ORDER, FOURTH_ORDER }; /* the first three */
enum { CANDIDATES = sizeof candidates / sizeof *candidates, MOST_TRIALS = 12 };

/* The shares of the run's work that go to the scout, to a trial that screens and to one that
 * settles. The run's work is taken to lie within two bounds, in forces on one site: less is not
 * felt, and more would keep the user waiting for the first output. */
#define SCOUT_SHARE 0.12
#define SCREEN_SHARE (1.0 / 400)
#define SETTLE_SHARE (1.0 / 20)
#define LEAST_WORK 5e7
#define MOST_WORK 2e11

/* The lengths of the shortest trial, and of one against a finer run, in radians of the fastest
 * mode. */
#define SHORTEST_TRIAL 12.0
#define COMPARED_TRIAL 63.0

/* A trial's step is meant to be this much longer than the run's; forecast.c says why. */
#define LEAD 1.35

typedef struct offer {
    const candidate *from;
    todai_pace pace;
    double free_dt; /* before it was fitted to the samples */
    double estimate;
    double cost; /* for a unit of time; infinite if there is no offer */
} offer;

/* Euclid's algorithm, up to the rounding of times that were meant to be commensurate. */
static double common_measure(double one, double other)
{
    const double slack = 1e-11 * fmax(one, other), whole = one;
    while (other > slack) {
        const double rest = fabs(remainder(one, other));
        one = other;
        other = rest;
    }
    return whole > slack ? whole / round(whole / one) : one;
}

static double dividing(double unit, double dt)
{
    return unit / ceil(unit / dt * (1 - 1e-12));
}

/* Rounds down to two digits, so that the number is easy to type again. */
static double rounded(double value)
{
    char text[32];
    const int power = (int)floor(log10(value)) - 1;
    snprintf(text, sizeof text, "%de%d", (int)(value / pow(10, power) * (1 + 1e-12)), power);
    return strtod(text, NULL);
}

static double fit_step(const todai_job *job, double dt)
{
    const toda_goal *goal = &job->goal;
    if (goal->dt > 0)
        return goal->dt;
    double unit = goal->interval;
    const double shortest = (unit > 0 ? dividing(unit, dt) : dt) / 2;
    for (size_t i = 0; i < goal->time_count; i++) {
        const double offset = (goal->times[i] - job->start) * job->direction;
        const double common = offset > 0 && offset <= job->span ? common_measure(unit, offset) : 0;
        if (common > 0 && dividing(common, dt) > shortest)
            unit = common;
    }
    return unit > 0 ? dividing(unit, dt) : rounded(dt);
}

static double longest_step(const todai_job *job, const candidate *from, int order)
{
    const double resolved = job->goal.flags & TODA_GOAL_TANGENTS
                                ? from->guess / 2 * pow(job->goal.tolerance, 1.0 / order)
                                : INFINITY;
    return fmin(fmin(from->widest, resolved) / job->frequency, job->span);
}

static bool needs_compensation(const todai_job *job, const candidate *from, double dt)
{
    return job->options.compensated ||
           (job->conserves &&
            todai_forecast_rounding(job, from->cost * job->span / dt) > job->goal.tolerance / 2);
}

static void price(const todai_job *job, offer *made, double dt)
{
    /* Compensation slows a step by about this much. */
    const double slowing = 1.7;
    made->pace.compensated = needs_compensation(job, made->from, dt);
    made->cost = made->from->cost / dt * (made->pace.compensated ? slowing : 1);
}

static toda_status try_step(const todai_job *job, const toda_lattice *from, double length,
                            const offer *made, todai_pace *pace, todai_outcome *seen,
                            toda_error *error)
{
    pace->method = made->pace.method;
    pace->compensated = needs_compensation(job, made->from, pace->dt);
    return todai_try(job, from, *pace, length, seen, error);
}

static void take_step(const todai_job *job, todai_pace tried, const todai_outcome *seen, double dt,
                      offer *made)
{
    made->free_dt = dt;
    made->pace.dt = fit_step(job, dt);
    made->estimate = todai_forecast(job, tried, seen, tried.dt / made->pace.dt);
    price(job, made, made->pace.dt);
}

static double lead_of(const todai_job *job)
{
    return job->is_smooth && job->conserves ? LEAD : 1.1;
}

static toda_status judge_given_step(const todai_job *job, const toda_lattice *from, double length,
                                    offer *made, toda_error *error)
{
    const double dt = job->goal.dt;
    for (int round = 0; round < 2 && made->estimate > job->goal.tolerance; round++) {
        todai_pace pace = {.dt = round ? dt : lead_of(job) * dt};
        todai_outcome seen;
        TODAI_TRY(try_step(job, from, length, made, &pace, &seen, error));
        take_step(job, pace, &seen, dt, made);
    }
    /* A smooth state may hide for a while that the step is unstable. */
    if (dt * job->frequency > made->from->widest)
        made->estimate = fmax(made->estimate, 1);
    return TODA_OK;
}

/* Looks for a trial that leads the step which it forecasts by about LEAD. Errors rise too steeply
 * to be extrapolated upwards, so no step is offered that is longer than its trial's. It gives up
 * once the method would cost more than `ceiling`. */
static toda_status settle_step(const todai_job *job, const toda_lattice *from, double length,
                               double ceiling, offer *made, toda_error *error)
{
    const double longest = longest_step(job, made->from, made->pace.method->order);
    const double lead = lead_of(job), slack = 1.17, farthest = 2;
    double too_short = 0, too_long = INFINITY, last_peak = INFINITY;
    bool is_trusted = false;
    todai_pace pace = {.dt = fmin(lead * made->free_dt, longest)};
    for (int round = 0; round < MOST_TRIALS; round++) {
        todai_outcome seen;
        TODAI_TRY(try_step(job, from, length, made, &pace, &seen, error));
        /* Where rounding has taken over, a shorter step gains nothing. */
        if (seen.peak < 1e-12 * seen.scale && seen.peak > last_peak / 1.5 && too_short == 0)
            break;
        /* At so short a step, it is the chain that breaks down. */
        if (seen.peak > fmax(seen.scale, job->energy) && pace.dt * job->frequency < 0.1) {
            made->estimate = is_trusted ? made->estimate : INFINITY;
            break;
        }
        const double ratio = todai_forecast_ratio(job, pace, &seen);
        const double dt = pace.dt / fmax(ratio, 1);
        if (!is_trusted || (ratio <= farthest && dt > made->free_dt))
            take_step(job, pace, &seen, dt, made);
        is_trusted |= ratio <= farthest;
        last_peak = ratio > farthest ? seen.peak : INFINITY;
        if (ratio > lead * slack)
            too_long = pace.dt;
        else if (ratio < lead / slack && pace.dt < longest)
            too_short = pace.dt;
        else
            break;
        if (too_long < slack * slack * too_short ||
            (ratio > 1 && seen.peak < seen.scale && made->cost > ceiling))
            break;
        pace.dt = too_short > 0 && isfinite(too_long) ? sqrt(too_short * too_long)
                                                      : fmin(lead * pace.dt / ratio, longest);
    }
    return TODA_OK;
}

static toda_status settle_tolerance(const todai_job *job, const toda_lattice *from, double length,
                                    offer *made, toda_error *error)
{
    /* The trial is looser than the run, so that its drift stands out from rounding. */
    const double tightest = 1e-16, tightest_trial = 1e-13, loosest = 1e-5;
    for (int round = 0; round < 2; round++) {
        todai_pace pace = made->pace;
        todai_outcome seen;
        pace.tolerance = fmax(pace.tolerance, tightest_trial);
        TODAI_TRY(todai_try(job, from, pace, length, &seen, error));
        if (!isfinite(seen.peak))
            break;
        const double wanted = pace.tolerance / todai_forecast_ratio(job, pace, &seen);
        made->pace.tolerance = rounded(fmin(fmax(wanted, tightest), loosest));
        const double ratio = pace.tolerance / made->pace.tolerance;
        made->estimate = todai_forecast(job, pace, &seen, ratio);
        price(job, made, seen.length / seen.steps / pow(ratio, 1.0 / pace.method->order));
        if (ratio >= 0.5 && ratio < 10)
            break;
    }
    return TODA_OK;
}

static toda_status settle(const todai_job *job, const toda_lattice *from, double share,
                          double ceiling, offer *made, toda_error *error)
{
    const double length =
        fmin(job->conserves ? fmax(share * job->allowance, SHORTEST_TRIAL / job->frequency)
                            : COMPARED_TRIAL / job->frequency,
             job->span);
    if (job->goal.dt > 0)
        return judge_given_step(job, from, length, made, error);
    return made->pace.tolerance > 0 ? settle_tolerance(job, from, length, made, error)
                                    : settle_step(job, from, length, ceiling, made, error);
}

/* One that meets the goal beats one that does not; then the cheaper wins, or the more accurate. */
static bool is_better(const todai_job *job, const offer *one, const offer *other)
{
    const double enough = job->goal.tolerance;
    if (one->estimate <= enough && other->estimate <= enough)
        return one->cost < other->cost;
    return one->estimate < other->estimate;
}

/* The method is NULL if the candidate cannot serve. */
static offer first_offer(const todai_job *job, const candidate *from)
{
    const toda_goal *goal = &job->goal;
    offer made = {.from = from, .estimate = INFINITY, .cost = INFINITY};
    toda_method_find(&made.pace.method, from->name, NULL);
    if (made.pace.method->flags & TODA_METHOD_ADAPTIVE) {
        made.pace.tolerance = rounded(fmin(goal->tolerance / 1e3, 1e-6));
        if (goal->flags || goal->dt > 0 || (job->is_smooth && job->conserves))
            made.pace.method = NULL;
        return made;
    }
    /* A first trial at a long step is cheap, and is enough to rule a method out. */
    const double angle = from->guess * pow(goal->tolerance, 1.0 / made.pace.method->order);
    made.free_dt = fmax(angle, from->cost / 20) / job->frequency;
    return made;
}

static toda_status compare(todai_job *job, const toda_lattice *from, offer *best, toda_error *error)
{
    /* A long chain's short run cannot pay for the shortest trials of every method. */
    const bool screens = job->goal.dt > 0 || !job->is_smooth ||
                         job->allowance * job->frequency > 50 * SHORTEST_TRIAL;
    *best = first_offer(
        job, &candidates[!screens && job->goal.tolerance > 1e-6 ? FOURTH_ORDER : SIXTH_ORDER]);
    for (size_t i = 0; screens && i < CANDIDATES; i++) {
        offer made = first_offer(job, &candidates[i]);
        const double ceiling = best->estimate <= job->goal.tolerance ? best->cost : INFINITY;
        job->fraction = 0.5 + 0.25 * (double)i / CANDIDATES;
        if (!made.pace.method)
            continue;
        /* A splitting's steps across kinks can be too many even to try. */
        const double limit = job->is_smooth ? INFINITY : 1e4 * job->frequency;
        TODAI_TRY(settle(job, from, job->goal.dt > 0 ? SETTLE_SHARE / 4 : SCREEN_SHARE,
                         fmin(1.2 * ceiling, limit), &made, error));
        if (!isfinite(best->cost) || is_better(job, &made, best))
            *best = made;
    }
    job->fraction = 0.75;
    if (job->goal.dt > 0 || (screens && (!job->conserves || !isfinite(best->estimate))))
        return TODA_OK;
    return settle(job, from, SETTLE_SHARE, INFINITY, best, error);
}

/* A chain that blows up may still be followed until then, or until an event. */
static offer last_resort(const todai_job *job)
{
    offer made = first_offer(job, &candidates[job->goal.flags ? SIXTH_ORDER : ADAPTIVE]);
    toda_method_find(&made.pace.method, made.from->name, NULL);
    made.pace.compensated = job->options.compensated;
    if (job->goal.flags)
        made.pace.dt = fit_step(job, fmin(made.free_dt, 1 / job->frequency) / 4);
    return made;
}

/* Verlet biases the temperature of a mode by (frequency dt)^2 / 4. */
static toda_status choose_for_baths(todai_job *job, const toda_lattice *lattice, double steps,
                                    offer *best, toda_error *error)
{
    double mean_square;
    TODAI_TRY(todai_scout_baths(job, lattice, steps, &mean_square, error));
    /* The baths will reach the fast modes, even if the scout has not seen them do so. */
    const double highest = job->frequency * job->frequency;
    mean_square = fmin(fmax(mean_square, highest / 16), highest);
    best->pace.dt =
        fit_step(job, fmin(2 * sqrt(job->goal.tolerance / mean_square), 0.5 / job->frequency));
    best->estimate = mean_square * best->pace.dt * best->pace.dt / 4 * (1 - 1e-9);
    return toda_method_find(&best->pace.method, "obabo", error);
}

static toda_status read_goal(todai_job *job, const toda_goal *given,
                             const toda_stepper_options *options, toda_error *error)
{
    toda_goal *goal = &job->goal;
    TODAI_TRY(todai_sized_read(goal, sizeof *goal, given, "toda_goal", error));
    TODAI_TRY(todai_sized_read(&job->options, sizeof job->options, options, "toda_stepper_options",
                               error));
    job->options.size = sizeof job->options;
    job->options.fixed_step = 0;
    job->has_baths = job->options.bath_count > 0 || job->options.exchange_rate > 0;
    if (goal->tolerance == 0)
        goal->tolerance = job->has_baths ? 1e-3 : 1e-8;
    if (!(goal->tolerance >= 1e-15 && goal->tolerance <= 0.1))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the tolerance is %g; to choose a method it must be from 1e-15 to 0.1",
                          goal->tolerance);
    if (!isfinite(goal->time) || !(goal->dt >= 0 && goal->dt < INFINITY) ||
        !(goal->interval >= 0 && goal->interval < INFINITY))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a goal's time must be finite, and its dt and interval at least 0 too");
    if (goal->flags & ~(uint64_t)(TODA_GOAL_FIXED_STEP | TODA_GOAL_TANGENTS))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the goal has an unknown flag");
    if (goal->time_count > 0)
        TODAI_REQUIRE(goal->times, error);
    if (job->has_baths && job->options.compensated)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "no method with baths is compensated");
    return TODA_OK;
}

/* The forces that a good method takes for a unit of time, roughly. Baths and kinks lower the order.
 */
static double usual_rate(const todai_job *job)
{
    const double power = job->has_baths || !job->is_smooth ? 0.4 : 0.125;
    return job->frequency * pow(job->goal.tolerance, -power);
}

static void allow(todai_job *job)
{
    /* A step has a fixed cost too; and members share lanes and threads, which trials do not. */
    const double work = (job->sites + 16) * usual_rate(job);
    const double whole = job->span * fmax((double)job->goal.members / 8, 1);
    job->allowance = fmin(fmax(whole, LEAST_WORK / work), MOST_WORK / work);
}

static toda_status size_up(todai_job *job, const toda_lattice *lattice, toda_error *error)
{
    const toda_goal *goal = &job->goal;
    job->start = lattice->time;
    job->direction = goal->time < job->start ? -1 : 1;
    job->span = goal->time == job->start ? 1 : fabs(goal->time - job->start);
    job->conserves = !job->has_baths && todai_conserves_energy(lattice);
    const unsigned kinks = TODAI_HAZARD_KINK | TODAI_HAZARD_JUMP;
    todai_hazards *hazards;
    TODAI_TRY(todai_hazards_new(&hazards, lattice, error));
    job->is_smooth = !lattice->model->chain.callback && !(hazards && hazards->of_all & kinks);
    todai_free(hazards);
    TODAI_TRY(toda_lattice_energy(lattice, &job->energy, error));
    job->energy = fabs(job->energy);
    job->first_energy = fmax(job->energy, todai_half_sum_of_squares(lattice, false));
    job->frequency = 1 / job->span;
    TODAI_TRY(todai_scout_frequency(job, lattice, error));
    const double spread =
        lattice->model->chain.ends == TODA_ENDS_INFINITE ? job->span * job->frequency / 2 : 0;
    if (!(job->span * job->frequency < (double)TODA_MAX_STEPS) || spread > TODA_MAX_SITES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "reaching t = %g is past the limit of 2^53 steps or %d sites", goal->time,
                          TODA_MAX_SITES);
    job->sites = (double)lattice->count + spread;
    allow(job);
    return TODA_OK;
}

toda_status toda_choose(toda_choice *choice, toda_lattice *const *lattices, size_t count,
                        const toda_goal *goal, const toda_stepper_options *options,
                        toda_error *error)
{
    TODAI_REQUIRE(choice, error);
    TODAI_REQUIRE(lattices, error);
    TODAI_REQUIRE(goal, error);
    if (count == 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "a choice needs at least one lattice");
    for (size_t i = 0; i < count; i++)
        TODAI_REQUIRE(lattices[i], error);
    todai_job job = {0};
    TODAI_TRY(read_goal(&job, goal, options, error));
    if (job.goal.members < count)
        job.goal.members = count;
    TODAI_TRY(size_up(&job, lattices[0], error));
    const double steps = SCOUT_SHARE * job.allowance * usual_rate(&job);
    offer best = {0};
    toda_lattice *hardest = NULL;
    toda_status status = job.has_baths
                             ? choose_for_baths(&job, lattices[0], steps / 4, &best, error)
                             : todai_scout_hardest(&job, lattices, count, steps, &hardest, error);
    allow(&job);
    if (status == TODA_OK && hardest)
        status = compare(&job, hardest, &best, error);
    toda_lattice_free(hardest);
    TODAI_TRY(status);
    const bool breaks = !(best.estimate < 1) && job.goal.dt == 0 && !job.has_baths;
    if (breaks)
        best = last_resort(&job);
    const toda_choice made = {.size = sizeof made,
                              .method = best.pace.method,
                              .dt = best.pace.dt,
                              .tolerance = best.pace.tolerance,
                              .energy_tolerance = job.conserves ? job.goal.tolerance : 0,
                              .estimate = best.estimate,
                              .compensated = best.pace.compensated};
    TODAI_TRY(todai_sized_write(choice, &made, sizeof made, "toda_choice", error));
    if (breaks)
        todai_warn(lattices[0]->warnings, TODA_WARNING_ACCURACY,
                   "the chain blew up in every trial, so the choice of %s is a guess",
                   made.method->name);
    else if (best.estimate > job.goal.tolerance)
        todai_warn(lattices[0]->warnings, TODA_WARNING_ACCURACY,
                   "no method is likely to keep the tolerance of %g%s; %s may err by %.1e",
                   job.goal.tolerance, job.goal.dt > 0 ? " at this step" : "", made.method->name,
                   best.estimate);
    return TODA_OK;
}
