/* Chooses the precision, and takes two runs side by side to each time.
 *
 * The second run has fewer bits, a shorter first step and another origin, so the two share no
 * rounding error. Their distance is the second's error, and bounds the first's. */
#include <stdatomic.h>
#include <time.h>

#include "core/status.h"
#include "core/threads.h"
#include "reference/ring/run.h"

enum { ANSWER, CHECK, RUNS };

enum {
    CHECK_SHORTFALL = 8, /* bits */
    WORD = 64,
    /* A composition takes about two microseconds for each pair of sites. */
    PAIRS_BETWEEN_REPORTS = 10000,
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
    bool is_at_start; /* the runs have yet to load the data */

    atomic_size_t gaps; /* that the runs have visited on the present way */
    atomic_int helpers; /* threads at work, besides the calling one */
    atomic_bool is_stopped, has_failed;

    /* Only the calling thread touches these. */
    double done, total; /* compositions: before the present way, and in all */
    double fraction;
    size_t unreported; /* pairs of sites */
    todai_mpfr_state callers_state;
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

/* A composition visits each gap twice: to find a divisor, and to translate by one. */
static double compositions_on(const course *way)
{
    return (double)way->doublings + way->is_new + 0.5;
}

static double compositions_from(const solver *work, const todai_ring_request *request, size_t row)
{
    course way = {0};
    double count = 0;
    for (; row < request->time_count; row++) {
        plan(work, &way, request->times[row]);
        count += compositions_on(&way);
    }
    return count;
}

static void report(solver *work)
{
    const toda_ring_options *options = &work->ring->options;
    work->unreported = 0;
    if (!options->progress || atomic_load(&work->is_stopped))
        return;
    const double lately =
        (double)atomic_load(&work->gaps) / (2.0 * RUNS * (double)work->ring->sites);
    work->fraction = fmax(work->fraction, fmin((work->done + lately) / work->total, 1));
    todai_mpfr_leave(work->callers_state);
    if (options->progress(work->fraction, options->context))
        atomic_store(&work->is_stopped, true);
    work->callers_state = todai_mpfr_enter();
}

static bool poll_quietly(void *context)
{
    solver *work = context;
    atomic_fetch_add(&work->gaps, 1);
    return !atomic_load(&work->is_stopped) && !atomic_load(&work->has_failed);
}

static bool poll_and_report(void *context)
{
    solver *work = context;
    work->unreported += work->ring->sites;
    if (work->unreported >= PAIRS_BETWEEN_REPORTS)
        report(work);
    return poll_quietly(work);
}

/* The calling thread goes on reporting after its own run. The pauses start short, since the other
 * run is usually close behind. */
static void report_while_helped(solver *work)
{
    enum { FIRST_PAUSE = 50000, LONGEST_PAUSE = 10000000 }; /* nanoseconds */
    for (long pause = FIRST_PAUSE;
         work->ring->options.progress && atomic_load(&work->helpers) > 0;) {
        nanosleep(&(struct timespec){.tv_nsec = pause}, NULL);
        if (pause < LONGEST_PAUSE)
            pause += pause / 2;
        else
            report(work);
    }
}

static void follow_way(const solver *work, todai_ring_run *run, bool is_check)
{
    const course *way = &work->way;
    if (work->is_at_start) {
        todai_ring_run_load(run, work->is_nudged ? run->room.bits / 3 : 0);
        todai_ring_run_begin(run);
    }
    const long doublings = way->doublings + (way->is_new && is_check);
    if (way->is_new)
        todai_ring_run_seed(run, way->span, doublings);
    for (long i = 0; i < doublings && !run->has_failed; i++)
        todai_ring_run_double(run);
    todai_ring_run_advance(run, way->leaps, way->step);
}

static void take_run(void *context, size_t index, int thread)
{
    solver *work = context;
    todai_ring_run *run = &work->runs[index];
    atomic_fetch_add(&work->helpers, thread != 0);
    const todai_mpfr_state state = todai_mpfr_enter();
    run->poll = thread == 0 ? poll_and_report : poll_quietly;
    run->context = work;
    follow_way(work, run, index == CHECK);
    if (run->has_failed)
        atomic_store(&work->has_failed, true);
    if (thread == 0)
        report_while_helped(work);
    todai_mpfr_leave(state);
    atomic_fetch_sub(&work->helpers, thread != 0);
}

static void go_to(solver *work, double time)
{
    plan(work, &work->way, time);
    const double sites = (double)work->ring->sites, compositions = compositions_on(&work->way);
    const bool shares = compositions * sites * sites >= PAIRS_WORTH_A_THREAD &&
                        work->ring->options.threads > 1 && mpfr_buildopt_tls_p();
    todai_parallel_for(shares ? RUNS : 1, RUNS, take_run, work);
    work->is_at_start = false;
    work->done += compositions;
    atomic_store(&work->gaps, 0);
    report(work);
}

/* MPFR is fastest just below a whole number of words. */
static long whole_words(double bits)
{
    return lround(fmin(ceil((bits + 1) / WORD) * WORD - 1, TODAI_MOST_BITS));
}

/* Each doubling doubles the error so far. The allowance for a single composition was fitted to
 * thermal rings of 2 to 512 sites; where it falls short, the runs disagree and the bits rise. */
static double bits_needed(const toda_ring *ring, const todai_ring_request *request)
{
    double path = 0;
    for (size_t i = 0; i < request->time_count; i++)
        path += fabs(request->times[i] - (i ? request->times[i - 1] : 0));
    const double doublings = ring->is_uniform ? 0 : fmax(0, log2(path) + ring->log2_rate);
    const double digits = log2(ring->magnitude / ring->options.tolerance) -
                          (ring->is_uniform ? 0 : log2(ring->amplitude));
    const double allowance = 3 * log2((double)ring->sites) + log2((double)request->time_count) / 2;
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

/* Makes new runs, for the times from `row` on. They get the share of the meter that is left. */
static toda_status start_afresh(solver *work, const todai_ring_request *request, size_t row,
                                toda_error *error)
{
    const size_t other_origin = (work->ring->sites + 2) / 3 % work->ring->sites;
    for (int i = 0; i < RUNS; i++) {
        todai_ring_run_release(&work->runs[i]);
        if (!todai_ring_run_init(&work->runs[i], work->ring, work->bits - i * CHECK_SHORTFALL,
                                 i == CHECK ? other_origin : 0))
            return TODAI_OUT_OF_MEMORY(error, "the ring's numbers");
    }
    work->way = (course){0};
    work->is_at_start = true;
    atomic_store(&work->has_failed, false);
    const double left = compositions_from(work, request, row);
    work->total = left / fmax(1 - work->fraction, 1e-3);
    work->done = work->total - left;
    return TODA_OK;
}

static toda_status solve_row(solver *work, const todai_ring_request *request, size_t row,
                             toda_error *error)
{
    const toda_ring *ring = work->ring;
    for (;;) {
        go_to(work, request->times[row]);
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
        TODAI_TRY(start_afresh(work, request, row, error));
    }
}

toda_status todai_ring_solve(const toda_ring *ring, const todai_ring_request *request,
                             toda_error *error)
{
    solver work = {.ring = ring, .bits = whole_words(bits_needed(ring, request))};
    work.callers_state = todai_mpfr_enter();
    toda_status status = start_afresh(&work, request, 0, error);
    for (size_t row = 0; row < request->time_count && status == TODA_OK; row++)
        status = solve_row(&work, request, row, error);
    todai_mpfr_leave(work.callers_state);
    for (int i = 0; i < RUNS; i++)
        todai_ring_run_release(&work.runs[i]);
    if (status == TODA_OK && ring->options.progress)
        ring->options.progress(1, ring->options.context);
    return status;
}
