#include "ensemble/group.h"

#include <time.h>

#include "core/sized.h"
#include "core/status.h"
#include "steppers/driver/attempt.h"
#include "steppers/engine/lanes.h"

/* The longest that a member's batch should keep a poll waiting. */
#define BATCH_SECONDS 0.2

/* A member's part of a call, from one pause to the next. */
typedef struct run_slice {
    const todai_call *call;
    todai_member *member;
    todai_watch watch;
    todai_plan plan;
    double batch_began; /* in seconds */
    uint64_t batch_first_step;
    uint64_t rejoin_step; /* at which it pauses to try shared lanes again */
    bool lost_sample;
    toda_status status;
    toda_error error;
} run_slice;

double todai_wall_seconds(void)
{
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool todai_call_is_late(const todai_call *call)
{
    return isfinite(call->deadline) && todai_wall_seconds() >= call->deadline;
}

/* A member's own observer pauses it at each sample, and at the deadline. */

static int keep_sample(const toda_lattice *state, void *context)
{
    run_slice *own = context;
    todai_member_status *status = &own->member->status;
    if (state != own->member->stepper->lattice)
        own->lost_sample = toda_lattice_clone(&status->aside, state, NULL) != TODA_OK;
    status->has_sample = !own->lost_sample;
    return 1;
}

/* A user's method or potential may be far slower than the driver reckons, so time the batches. */
static void time_batch(run_slice *own, double now)
{
    const uint64_t steps = own->member->stepper->lattice->steps;
    const double pace = (double)(steps - own->batch_first_step) / (now - own->batch_began + 1e-9);
    own->member->most_steps = own->watch.most_steps = (uint64_t)(BATCH_SECONDS * pace) + 1;
    own->batch_began = now;
    own->batch_first_step = steps;
}

static int check_clock(const toda_lattice *state, void *context)
{
    run_slice *own = context;
    if (state->steps >= own->rejoin_step)
        return 1;
    if (!isfinite(own->call->deadline))
        return 0;
    const double now = todai_wall_seconds();
    if (own->watch.most_steps)
        time_batch(own, now);
    return now >= own->call->deadline;
}

static int ask_event(const toda_lattice *state, double *value, void *context)
{
    const toda_ensemble_observer *observer = &((const run_slice *)context)->call->observer;
    return observer->event(state, value, observer->context);
}

toda_status todai_call_read_observer(todai_call *call, const toda_ensemble_observer *observer,
                                     toda_error *error)
{
    const toda_ensemble_observer *read = &call->observer;
    TODAI_TRY(todai_sized_read(&call->observer, sizeof call->observer, observer,
                               "toda_ensemble_observer", error));
    const toda_observer each = {.size = sizeof each,
                                .observe = read->observe ? keep_sample : NULL,
                                .poll = check_clock,
                                .every = read->every,
                                .interval = read->interval,
                                .per_decade = read->per_decade,
                                .times = read->times,
                                .time_count = read->time_count,
                                .event = read->event ? ask_event : NULL,
                                .flags = read->flags};
    TODAI_TRY(todai_watch_read_observer(&call->watch, &each, error));
    call->watch.pauses = true;
    return TODA_OK;
}

static toda_status plan_rest(run_slice *own, todai_request *rest)
{
    *rest = own->call->request;
    rest->count = own->member->remaining.steps;
    return todai_driver_plan(own->member->stepper, rest, &own->plan, &own->error);
}

static void begin_slice(run_slice *own, const todai_call *call, todai_member *member)
{
    own->call = call;
    own->member = member;
    own->lost_sample = false;
    own->rejoin_step = UINT64_MAX;
    own->watch = call->watch;
    own->watch.observer.context = own;
    own->watch.shown = member->status.shown;
    todai_request rest;
    own->status = plan_rest(own, &rest);
    if (own->status == TODA_OK)
        own->status = todai_watch_enter(&own->watch, member->stepper, member->remaining.end,
                                        own->plan.dt, &own->error);
}

static void count_steps(run_slice *own, uint64_t steps)
{
    if (!own->call->request.to_time)
        own->member->remaining.steps -= steps;
}

/* Tells the watch of `taken` steps from time `before`, as the driver would. Returns whether the
 * member has whole steps left, and may take them now. */
static bool follow_lane(run_slice *own, uint64_t taken, double before)
{
    toda_lattice *lattice = own->member->stepper->lattice;
    count_steps(own, taken);
    own->plan.steps -= taken;
    if (own->plan.steps == 0 && own->plan.rest == 0)
        lattice->time = own->plan.end;
    const bool is_due = todai_watch_is_due(&own->watch, lattice, before, own->plan.dt);
    own->status = todai_watch_after_steps(&own->watch, lattice, is_due, true, &own->error);
    return own->status == TODA_OK && own->plan.steps;
}

/* Takes one batch in shared lanes, and keeps in `lanes` the members that can take another. */
static uint64_t run_lanes(run_slice **lanes, size_t *count, double *work)
{
    toda_stepper *steppers[TODAI_MAX_LANES];
    double before[TODAI_MAX_LANES];
    uint64_t taken[TODAI_MAX_LANES], total = 0;
    const double dt = lanes[0]->plan.dt;
    const uint64_t longest = todai_lanes_batch(lanes[0]->member->stepper);
    uint64_t steps = longest;
    for (size_t i = 0; i < *count; i++) {
        const run_slice *own = lanes[i];
        steppers[i] = own->member->stepper;
        before[i] = steppers[i]->lattice->time;
        steps = todai_watch_steps_left(&own->watch, steppers[i]->lattice, dt,
                                       own->plan.steps < steps ? own->plan.steps : steps);
    }
    todai_lanes_run(steppers, *count, dt, steps, work, taken);
    size_t kept = 0;
    for (size_t i = 0; i < *count; i++) {
        total += taken[i];
        /* Lanes decline a meter's first batches, which are short. */
        if (!taken[i] && steppers[i]->meters)
            lanes[i]->rejoin_step = steppers[i]->lattice->steps + longest;
        /* One that fell short may have blown up, and the driver will find out. */
        if (taken[i] && follow_lane(lanes[i], taken[i], before[i]) && taken[i] == steps)
            lanes[kept++] = lanes[i];
    }
    *count = kept;
    return total;
}

static bool can_share(const run_slice *own, const run_slice *leader)
{
    const toda_stepper *stepper = own->member->stepper;
    return own->status == TODA_OK && own->plan.steps && todai_lanes_work(stepper) &&
           own->plan.dt == leader->plan.dt && todai_lanes_match(leader->member->stepper, stepper);
}

static uint64_t share_lanes(run_slice *slices, size_t count, double *work)
{
    run_slice *lanes[TODAI_MAX_LANES];
    size_t used = 0;
    for (size_t i = 0; count > 1 && i < count; i++)
        if (can_share(&slices[i], used ? lanes[0] : &slices[i]) &&
            todai_stepper_prepare(slices[i].member->stepper, NULL) == TODA_OK)
            lanes[used++] = &slices[i];
    uint64_t steps = 0;
    while (used > 1 && !(steps && todai_call_is_late(slices->call)))
        steps += run_lanes(lanes, &used, work);
    return steps;
}

/* An adaptive method covers each step of dt in steps of its own. The driver would start that anew
 * after a pause, so the end of the present step is kept here. */
static toda_status cover_steps(run_slice *own)
{
    toda_stepper *stepper = own->member->stepper;
    todai_remaining_work *remaining = &own->member->remaining;
    const double dt = own->call->request.dt;
    while (remaining->steps) {
        if (isnan(remaining->step_end)) {
            TODAI_TRY(todai_stepper_prepare(stepper, &own->error));
            remaining->step_end = todai_driver_count(stepper, dt, 1);
        }
        const todai_request request = {.to_time = true, .time = remaining->step_end};
        const todai_plan plan = {.end = remaining->step_end};
        const toda_status status =
            todai_driver_move(stepper, &request, &plan, &own->watch, &own->error);
        if (stepper->lattice->time == remaining->step_end) {
            stepper->progress.run_dt = dt;
            remaining->step_end = NAN;
            remaining->steps--;
        }
        if (status != TODA_OK || (remaining->steps && todai_call_is_late(own->call)))
            return status != TODA_OK ? status : TODA_STOPPED;
    }
    return TODA_OK;
}

static toda_status move_alone(run_slice *own)
{
    toda_stepper *stepper = own->member->stepper;
    const uint64_t before = stepper->lattice->steps;
    if (own->call->observer.poll) {
        own->watch.most_steps = own->member->most_steps ? own->member->most_steps : 1;
        own->batch_began = todai_wall_seconds();
        own->batch_first_step = before;
    }
    if (!own->call->request.to_time && todai_watch_is_adaptive(stepper))
        return cover_steps(own);
    todai_request rest;
    TODAI_TRY(plan_rest(own, &rest));
    const toda_status status =
        todai_driver_move(stepper, &rest, &own->plan, &own->watch, &own->error);
    count_steps(own, stepper->lattice->steps - before);
    return status;
}

static void end_slice(run_slice *own)
{
    todai_member *member = own->member;
    todai_remaining_work *remaining = &member->remaining;
    const toda_lattice *lattice = member->stepper->lattice;
    const bool has_arrived = own->status == TODA_OK;
    toda_status status = own->status;
    if (own->watch.stepper)
        status = todai_watch_end(&own->watch, status, &own->error);
    if (own->lost_sample)
        status = TODAI_OUT_OF_MEMORY(&own->error, "a sample");
    const bool has_failed = status > TODA_STOPPED || !isnan(own->watch.event_time);
    if (has_failed)
        todai_member_set_status(member, status, own->error.message);
    remaining->is_done = has_arrived || has_failed;
    remaining->fraction =
        remaining->is_done || remaining->end == remaining->start
            ? 1
            : (lattice->time - remaining->start) / (remaining->end - remaining->start);
    const double shown = own->watch.shown;
    member->status.shown = own->watch.direction * (shown - lattice->time) >= 0 ? shown : NAN;
    member->revision = lattice->revision;
}

uint64_t todai_group_advance(const todai_call *call, todai_member *members, size_t count,
                             double *work)
{
    run_slice slices[TODAI_MAX_LANES];
    size_t used = 0;
    for (size_t i = 0; i < count; i++)
        if (todai_member_has_work(&members[i]))
            begin_slice(&slices[used++], call, &members[i]);
    const uint64_t lane_steps = share_lanes(slices, used, work);
    for (size_t i = 0; i < used; i++) {
        run_slice *own = &slices[i];
        if (own->status == TODA_OK)
            own->status =
                (i || lane_steps) && todai_call_is_late(call) ? TODA_STOPPED : move_alone(own);
        end_slice(own);
    }
    return lane_steps;
}
