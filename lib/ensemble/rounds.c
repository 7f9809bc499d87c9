/* A call on an ensemble goes in rounds, each of which takes every member to its next sample. A
 * round is cut into slices of wall time, between which all members rest and the caller is polled.
 */
#include <stdatomic.h>
#include <time.h>

#include "core/status.h"
#include "core/threads.h"
#include "ensemble/group.h"

/* Shorter rounds stay on the caller's thread. On busy cores, a second thread can wait about this
 * long for its turn, and would make frequent sampling slower than on one. */
#define WORTH_THREADS_SECONDS 0.004

typedef struct slice {
    const todai_call *call;
    bool is_threaded;
    size_t groups;
    size_t first_group; /* groups take turns, so that members stay near each other in time */
    atomic_size_t visited;
    atomic_bool is_over;
    atomic_uint_fast64_t lane_steps, nanoseconds;
} slice;

/* Time on a core. Were waiting for one counted as work, busy cores would call for more threads. */
static uint64_t thread_nanoseconds(void)
{
    struct timespec used = {0, 0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (uint64_t)used.tv_sec * 1000000000 + (uint64_t)used.tv_nsec;
}

static bool has_work(const todai_member *members, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (todai_member_has_work(&members[i]))
            return true;
    return false;
}

static void advance_group(void *context, size_t turn, int thread)
{
    slice *part = context;
    toda_ensemble *ensemble = part->call->ensemble;
    if (part->is_over)
        return;
    part->visited++;
    const size_t first = (part->first_group + turn) % part->groups * ensemble->group_size;
    const size_t left = ensemble->count - first;
    const size_t count = left < ensemble->group_size ? left : ensemble->group_size;
    if (!has_work(ensemble->members + first, count))
        return;
    const uint64_t began = part->is_threaded ? thread_nanoseconds() : 0;
    part->lane_steps +=
        todai_group_advance(part->call, ensemble->members + first, count,
                            ensemble->work + (size_t)thread * ensemble->work_length);
    if (part->is_threaded)
        part->nanoseconds += thread_nanoseconds() - began;
    if (todai_call_is_late(part->call))
        part->is_over = true;
}

/* Moves `first_group` on for the next slice, and returns the seconds of work on all threads. */
static double run_slice(const todai_call *call, int threads, size_t *first_group)
{
    toda_ensemble *ensemble = call->ensemble;
    const size_t groups = (ensemble->count + ensemble->group_size - 1) / ensemble->group_size;
    slice part = {
        .call = call, .is_threaded = threads > 1, .groups = groups, .first_group = *first_group};
    /* That clock is a system call, so one thread reads it for the whole slice, if at all. */
    const bool times_slice = threads < ensemble->threads;
    const uint64_t began = times_slice ? thread_nanoseconds() : 0;
    todai_parallel_for(threads, groups, advance_group, &part);
    if (times_slice)
        part.nanoseconds = thread_nanoseconds() - began;
    ensemble->lane_steps += part.lane_steps;
    *first_group = (*first_group + part.visited) % groups;
    return 1e-9 * (double)part.nanoseconds;
}

static void guard_lattices(const toda_ensemble *ensemble, bool busy)
{
    for (size_t i = 0; i < ensemble->count; i++) {
        const todai_member *member = &ensemble->members[i];
        member->stepper->lattice->busy = busy;
        /* A long call on a sample reports to whoever listens to its member. */
        if (member->status.aside)
            member->status.aside->listener = member->stepper->lattice->listener;
    }
}

/* `due` is the time of the next poll. */
static toda_status poll_if_due(const todai_call *call, double *due, toda_error *error)
{
    const toda_ensemble *ensemble = call->ensemble;
    if (!call->observer.poll || todai_wall_seconds() < *due)
        return TODA_OK;
    double done = 0;
    for (size_t i = 0; i < ensemble->count; i++)
        done += ensemble->members[i].remaining.fraction;
    guard_lattices(ensemble, true);
    const int stops = call->observer.poll(done / (double)ensemble->count, call->observer.context);
    guard_lattices(ensemble, false);
    *due = todai_wall_seconds() + ensemble->poll_seconds;
    return stops ? TODAI_FAIL(error, TODA_STOPPED, "the observer stopped the ensemble") : TODA_OK;
}

static toda_status run_round(todai_call *call, double *poll_due, toda_error *error)
{
    toda_ensemble *ensemble = call->ensemble;
    double work = 0; /* in seconds */
    for (size_t group = 0; has_work(ensemble->members, ensemble->count);) {
        TODAI_TRY(poll_if_due(call, poll_due, error));
        const bool is_short = fmax(work, ensemble->round_seconds) < WORTH_THREADS_SECONDS;
        const int threads = is_short ? 1 : ensemble->threads;
        call->deadline = threads < ensemble->threads
                             ? fmin(*poll_due, todai_wall_seconds() + WORTH_THREADS_SECONDS)
                             : *poll_due;
        work += run_slice(call, threads, &group);
    }
    ensemble->round_seconds = work;
    return TODA_OK;
}

static toda_status show_samples(const todai_call *call, toda_error *error)
{
    toda_ensemble *ensemble = call->ensemble;
    size_t first = 0;
    while (first < ensemble->count && !ensemble->members[first].status.has_sample)
        first++;
    int stops = 0;
    if (first < ensemble->count && call->observer.observe) {
        guard_lattices(ensemble, true);
        ensemble->is_showing = true;
        ensemble->keeps_samples = false;
        stops = call->observer.observe(ensemble, call->observer.context);
        ensemble->is_showing = false;
        guard_lattices(ensemble, false);
    }
    for (size_t i = first; i < ensemble->count && !(stops && ensemble->keeps_samples); i++)
        todai_member_drop_sample(&ensemble->members[i]);
    return stops ? TODAI_FAIL(error, TODA_STOPPED, "the observer stopped the ensemble") : TODA_OK;
}

static toda_status run_rounds(todai_call *call, toda_error *error)
{
    toda_ensemble *ensemble = call->ensemble;
    double poll_due =
        call->observer.poll ? todai_wall_seconds() + ensemble->poll_seconds : INFINITY;
    do {
        TODAI_TRY(run_round(call, &poll_due, error));
        TODAI_TRY(show_samples(call, error));
    } while (has_work(ensemble->members, ensemble->count));
    for (size_t i = 0; i < ensemble->count; i++)
        ensemble->members[i].status.is_under_way = false;
    return TODA_OK;
}

static toda_status plan_work(const todai_call *call, todai_member *member, toda_error *error)
{
    todai_plan plan;
    TODAI_TRY(todai_driver_plan(member->stepper, &call->request, &plan, error));
    member->remaining = (todai_remaining_work){.steps = call->request.count,
                                               .step_end = NAN,
                                               .start = member->stepper->lattice->time,
                                               .end = plan.end};
    return todai_watch_check(&call->watch, member->stepper, plan.end, plan.dt, error);
}

static void set_out(const todai_call *call, todai_member *member)
{
    const toda_lattice *lattice = member->stepper->lattice;
    todai_member_status *status = &member->status;
    todai_member_catch_up(member);
    const toda_ensemble_observer *observer = &call->observer;
    if (status->code == TODA_OK && !status->is_under_way) {
        status->has_sample = observer->observe && !(observer->flags & TODA_OBSERVER_SKIP_START);
        status->shown = lattice->time;
        status->is_under_way = true;
    }
    const bool has_arrived = call->request.to_time && lattice->time == call->request.time;
    const bool owes_end = observer->observe && !(observer->flags & TODA_OBSERVER_SKIP_END) &&
                          status->shown != lattice->time;
    member->remaining.is_done = status->code != TODA_OK || (has_arrived && !owes_end);
    member->remaining.fraction = member->remaining.is_done;
}

static toda_status serve(toda_ensemble *ensemble, todai_request request,
                         const toda_ensemble_observer *observer, toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    if (ensemble->is_running)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the ensemble is running, so its callbacks must not step it");
    todai_call call = {.ensemble = ensemble, .request = request};
    TODAI_TRY(todai_call_read_observer(&call, observer, error));
    for (size_t i = 0; i < ensemble->count; i++)
        TODAI_TRY(plan_work(&call, &ensemble->members[i], error));
    for (size_t i = 0; i < ensemble->count; i++)
        set_out(&call, &ensemble->members[i]);
    ensemble->is_running = true;
    const toda_status status = run_rounds(&call, error);
    ensemble->is_running = false;
    return status;
}

toda_status toda_ensemble_run_observed(toda_ensemble *ensemble, double dt, uint64_t count,
                                       const toda_ensemble_observer *observer, toda_error *error)
{
    return serve(ensemble, (todai_request){.dt = dt, .count = count}, observer, error);
}

toda_status toda_ensemble_advance_observed(toda_ensemble *ensemble, double time, double dt,
                                           const toda_ensemble_observer *observer,
                                           toda_error *error)
{
    return serve(ensemble, (todai_request){.to_time = true, .time = time, .dt = dt}, observer,
                 error);
}

toda_status toda_ensemble_run(toda_ensemble *ensemble, double dt, uint64_t count, toda_error *error)
{
    return toda_ensemble_run_observed(ensemble, dt, count, NULL, error);
}

toda_status toda_ensemble_advance(toda_ensemble *ensemble, double time, double dt,
                                  toda_error *error)
{
    return toda_ensemble_advance_observed(ensemble, time, dt, NULL, error);
}
