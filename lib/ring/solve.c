/* Chooses the precision, and takes two runs side by side to each time.
 *
 * The second run has fewer bits, a shorter first step and another origin, so the two share no
 * rounding error. Their distance is the second's error, and bounds the first's. */
#include <stdatomic.h>

#include "core/status.h"
#include "core/threads.h"
#include "ring/run.h"

enum { ANSWER, CHECK, RUNS };

enum {
    CHECK_SHORTFALL = 12, /* bits */
    WORD = 64,
    /* A composition takes about a microsecond for each pair of sites. */
    PAIRS_BETWEEN_REPORTS = 20000,
    PAIRS_IN_A_BATCH = 100000,
    PAIRS_WORTH_A_THREAD = 1000
};

/* Where the runs are in time, and how they get to the next time. */
typedef struct course {
    double time;
    dd span;        /* of the leap that the runs hold, or 0 */
    bool is_new;    /* the leap has yet to be made */
    bool leaps;     /* it is part of the way */
    long doublings; /* that make it */
    dd step;        /* the rest of the way */
} course;

typedef struct solver {
    const toda_ring *ring;
    long bits;
    bool is_nudged;
    todai_ring_run runs[RUNS];
    course way;
    long from, to; /* the stages of the present batch; see run_stage() */

    /* In compositions, of both runs. Only the calling thread touches these. */
    double done, total, unreported, fraction;
    todai_mpfr_state callers_state;
    atomic_bool is_stopped;
} solver;

toda_status todai_ring_check_build(toda_error *error)
{
    (void)error;
    return TODA_OK;
}

/* The halvings that bring a span down to one Taylor step, if positive. */
static long halvings_of(const solver *work, dd span)
{
    if (span.hi == 0 || work->ring->is_uniform)
        return 0;
    return lround(ceil(log2(fabs(span.hi)) + work->ring->log2_rate)) -
           todai_ring_step_size(work->bits);
}

static bool is_within_a_step(const solver *work, dd span, dd other)
{
    return halvings_of(work, dd_subtract(span, other)) <= 0;
}

/* The last leap serves again where times are evenly spaced, or where they double. */
static void plan(const solver *work, course *way, double time)
{
    const dd span = dd_two_sum(time, -way->time), twice = dd_scale(way->span, 2);
    *way = (course){.time = time, .span = way->span, .step = span};
    way->leaps = halvings_of(work, span) > 0;
    if (!way->leaps)
        return;
    if (is_within_a_step(work, span, twice)) {
        way->doublings = 1;
        way->span = twice;
    } else if (!is_within_a_step(work, span, way->span)) {
        way->is_new = true;
        way->doublings = halvings_of(work, span);
        way->span = span;
    }
    way->step = dd_subtract(span, way->span);
}

static double compositions_from(const solver *work, const todai_ring_request *request, size_t row)
{
    course way = {0};
    double count = 0.5;
    for (; row < request->time_count; row++) {
        plan(work, &way, request->times[row]);
        count += (double)way.doublings + way.is_new + 0.5;
    }
    return count;
}

static void report(solver *work)
{
    const toda_ring_options *options = &work->ring->options;
    work->unreported = 0;
    work->fraction = fmax(work->fraction, fmin(work->done / work->total, 1));
    if (!options->progress)
        return;
    todai_mpfr_leave(work->callers_state);
    if (options->progress(work->fraction, options->context))
        atomic_store(&work->is_stopped, true);
    work->callers_state = todai_mpfr_enter();
}

static double pairs_of(const solver *work)
{
    return (double)work->ring->sites * (double)work->ring->sites;
}

static bool poll_quietly(void *context, double share)
{
    (void)share;
    return !atomic_load(&((solver *)context)->is_stopped);
}

static bool poll_and_report(void *context, double share)
{
    solver *work = context;
    work->done += share / RUNS;
    work->unreported += share * pairs_of(work);
    if (work->unreported >= PAIRS_BETWEEN_REPORTS)
        report(work);
    return poll_quietly(work, share);
}

/* The way to a time is the stages from LOAD, SEED or `doublings`, up to `doublings`. */
enum { LOAD = -2, SEED = -1 };

static void run_stage(const solver *work, todai_ring_run *run, long stage, bool is_check)
{
    const course *way = &work->way;
    if (stage == LOAD) {
        todai_ring_run_load(run, work->is_nudged ? run->room.bits / 3 : 0);
        todai_ring_run_begin(run);
    } else if (stage == SEED && way->is_new) {
        todai_ring_run_seed(run, way->span, way->doublings + is_check);
        if (is_check)
            todai_ring_run_double(run);
    } else if (stage == way->doublings) {
        todai_ring_run_advance(run, way->leaps, way->step);
    } else if (stage != SEED) {
        todai_ring_run_double(run);
    }
}

static void run_batch(void *context, size_t index, int thread)
{
    solver *work = context;
    todai_ring_run *run = &work->runs[index];
    const todai_mpfr_state state = todai_mpfr_enter();
    run->poll = thread == 0 ? poll_and_report : poll_quietly;
    run->context = work;
    for (long stage = work->from; stage < work->to; stage++)
        run_stage(work, run, stage, index == CHECK);
    todai_mpfr_leave(state);
}

/* The threads meet after each batch, so that the calling one is never long without reporting. */
static void go_to(solver *work, double time, bool from_start)
{
    if (from_start)
        work->way = (course){0};
    plan(work, &work->way, time);
    const long batch = 1 + lround(PAIRS_IN_A_BATCH / pairs_of(work)), end = work->way.doublings + 1;
    for (work->from = from_start ? LOAD : SEED; work->from < end; work->from = work->to) {
        work->to = work->from + batch < end ? work->from + batch : end;
        const double stages = (double)(work->to - work->from), before = work->done;
        const bool shares = stages * pairs_of(work) >= PAIRS_WORTH_A_THREAD &&
                            work->ring->options.threads > 1 && mpfr_buildopt_tls_p();
        todai_parallel_for(shares ? RUNS : 1, RUNS, run_batch, work);
        work->done = before + (work->to == end ? stages - 1.5 : stages);
        if (work->runs[ANSWER].has_failed || work->runs[CHECK].has_failed)
            return;
    }
}

/* MPFR is fastest just below a whole number of words. */
static long whole_words(double bits)
{
    return lround(fmin(ceil((bits + 1) / WORD) * WORD - 1, TODAI_MOST_BITS));
}

/* Each doubling doubles the error so far. The allowance for a single composition was fitted to
 * thermal rings of 8 to 512 sites; where it falls short, the runs disagree and the bits rise. */
static double bits_needed(const toda_ring *ring, const todai_ring_request *request)
{
    double path = 0;
    for (size_t i = 0; i < request->time_count; i++)
        path += fabs(request->times[i] - (i ? request->times[i - 1] : 0));
    const double doublings = ring->is_uniform ? 0 : fmax(0, log2(path) + ring->log2_rate);
    const double digits = log2(ring->magnitude / ring->options.tolerance) -
                          (ring->is_uniform ? 0 : log2(ring->amplitude));
    const double allowance =
        4 + 2 * log2((double)ring->sites) + log2((double)request->time_count) / 2;
    return digits + doublings + allowance + CHECK_SHORTFALL;
}

/* A near miss needs a few more bits. A wide one comes from eigenvalues that are too close to tell
 * apart, as those of two equal solitons are. A nudge at a third of the precision parts them, and
 * grows only in proportion to the time. */
static void raise_precision(solver *work, double distance)
{
    const toda_ring *ring = work->ring;
    const double miss = distance / ring->amplitude;
    const double lacking = log2(miss / ring->options.tolerance) + CHECK_SHORTFALL;
    const bool is_near = miss < 1e-6;
    work->bits = whole_words((double)work->bits +
                             (is_near ? lacking * (work->is_nudged ? 3 : 1) : (double)work->bits));
    work->is_nudged |= !is_near;
}

static toda_status renew_runs(solver *work, toda_error *error)
{
    const size_t other_origin = (work->ring->sites + 2) / 3 % work->ring->sites;
    for (int i = 0; i < RUNS; i++) {
        todai_ring_run_release(&work->runs[i]);
        if (!todai_ring_run_init(&work->runs[i], work->ring, work->bits - i * CHECK_SHORTFALL,
                                 i == CHECK ? other_origin : 0))
            return TODAI_OUT_OF_MEMORY(error, "the ring's numbers");
    }
    return TODA_OK;
}

static toda_status solve_row(solver *work, const todai_ring_request *request, size_t row,
                             toda_error *error)
{
    const toda_ring *ring = work->ring;
    for (bool from_start = row == 0;; from_start = true) {
        if (from_start) {
            TODAI_TRY(renew_runs(work, error));
            /* A new start gets the share of the meter that is left. */
            const double left = compositions_from(work, request, row);
            work->total = left / fmax(1 - work->fraction, 1e-3);
            work->done = work->total - left;
        }
        go_to(work, request->times[row], from_start);
        if (!atomic_load(&work->is_stopped))
            report(work);
        if (atomic_load(&work->is_stopped))
            return TODAI_FAIL(error, TODA_STOPPED, "the progress callback stopped the solve");
        const double distance = todai_ring_run_distance(&work->runs[ANSWER], &work->runs[CHECK]);
        const bool is_met = distance / ring->amplitude <= ring->options.tolerance;
        const bool is_last = is_met || work->bits == TODAI_MOST_BITS;
        /* The runs may agree by chance, but not to less than their own rounding. */
        if (is_last && distance < ring->amplitude)
            todai_ring_run_read(&work->runs[ANSWER], request, row,
                                distance +
                                    ldexp(ring->magnitude, CHECK_SHORTFALL - (int)work->bits));
        if (is_met)
            return TODA_OK;
        if (is_last)
            return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                              "at t = %g the error is %.2g of the amplitude even with %d bits; "
                              "try the extended reference",
                              request->times[row], distance / ring->amplitude, TODAI_MOST_BITS);
        raise_precision(work, distance);
    }
}

toda_status todai_ring_solve(const toda_ring *ring, const todai_ring_request *request,
                             toda_error *error)
{
    solver work = {.ring = ring, .bits = whole_words(bits_needed(ring, request))};
    atomic_init(&work.is_stopped, false);
    work.callers_state = todai_mpfr_enter();
    toda_status status = TODA_OK;
    for (size_t row = 0; row < request->time_count && status == TODA_OK; row++)
        status = solve_row(&work, request, row, error);
    todai_mpfr_leave(work.callers_state);
    for (int i = 0; i < RUNS; i++)
        todai_ring_run_release(&work.runs[i]);
    if (status == TODA_OK && ring->options.progress)
        ring->options.progress(1, ring->options.context);
    return status;
}
