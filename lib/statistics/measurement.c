/* A measurement's life cycle, and what it does during a run. */
#include "statistics/measurement.h"

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "statistics/flows.h"
#include "steppers/driver/stepper.h"
#include "steppers/sampling/watch.h"

static toda_status check_run(const todai_meter *meter, double end, double dt, toda_error *error)
{
    const todai_measurement *self = (const todai_measurement *)meter;
    const double time = self->stepper->lattice->time, interval = self->plan.interval;
    if (end < time)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "a stepper that measures cannot go backwards; clear its measurements");
    if (self->step != 0 && end != time && fabs(fabs(dt) - self->step) > 1e-9 * self->step)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "an average over every step of dt = %g would give steps of %g the wrong "
                          "weight; keep dt, or average at an interval",
                          self->step, fabs(dt));
    const double steps = dt == 0 ? 0 : round(interval / fabs(dt));
    /* Half of the slack within which a step reaches a sample. */
    if (self->plan.lags && dt != 0 &&
        fabs(interval - steps * fabs(dt)) > todai_time_slack(0, steps ? dt : 0) / 2)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a correlation's interval of %.15g must be a multiple of dt = %.15g",
                          interval, fabs(dt));
    return todai_check_resolved(interval, time, end, error);
}

static void wait_for_start(todai_measurement *self)
{
    self->source = TODAI_WAITING;
    self->meter.due_time = self->plan.start;
    self->meter.due_steps = UINT64_MAX;
    self->window.held = 0;
}

/* An edit of the state counts as part of the motion. A new time on the clock begins a new run,
 * whose samples join those of the last. */
static void enter(todai_meter *meter)
{
    todai_measurement *self = (todai_measurement *)meter;
    if (self->clock != self->stepper->lattice->time) {
        todai_flow_stop(self);
        wait_for_start(self);
    } else if (self->source == TODAI_TALLIED && !todai_stepper_is_current(self->stepper)) {
        todai_flow_settle(self);
    }
}

static void leave(todai_meter *meter)
{
    todai_measurement *self = (todai_measurement *)meter;
    self->clock = self->stepper->lattice->time;
    todai_flow_note(self);
}

static toda_status count_samples(todai_measurement *self, uint64_t count, toda_error *error)
{
    todai_blocks *blocks = &self->blocks;
    blocks->filled += count;
    if (self->source != TODAI_TALLIED)
        blocks->open->weight += (double)count;
    if (blocks->filled < blocks->length)
        return TODA_OK;
    todai_flow_settle(self);
    return todai_blocks_close(blocks, error);
}

static toda_status read_gauges(todai_measurement *self, const toda_lattice *state,
                               toda_error *error)
{
    TODAI_TRY(todai_gauge_read(&self->gauges[0], state, self->values, error));
    return self->window.fields == 2
               ? todai_gauge_read(&self->gauges[1], state, self->values + self->plan.count, error)
               : TODA_OK;
}

static toda_status take_sample(todai_measurement *self, const toda_lattice *state,
                               toda_error *error)
{
    const toda_status status = read_gauges(self, state, error);
    if (status != TODA_OK) {
        self->window.held = 0;
        return status;
    }
    double *sums = self->blocks.open->sums;
    if (self->plan.lags) {
        todai_window_push(&self->window, self->values);
        if (self->window.held < self->window.lags)
            return TODA_OK;
        todai_window_add_products(&self->window, sums);
    } else {
        for (size_t i = 0; i < self->plan.count; i++)
            sums[i] += self->values[i];
    }
    return count_samples(self, 1, error);
}

static toda_status sample_on_grid(todai_measurement *self, const toda_lattice *state, double dt,
                                  toda_error *error)
{
    const double slack = todai_time_slack(state->time, dt), interval = self->plan.interval;
    /* A short step has put the run off the grid, so the samples before it have other lags. */
    if (state->time - slack > self->meter.due_time)
        self->window.held = 0;
    /* Fixed steps may miss the interval by a little, which must not add up in a correlation. */
    if (self->plan.lags && dt != 0)
        self->grid_origin = state->time;
    const double passed = floor((state->time + slack - self->grid_origin) / interval);
    self->meter.due_time = self->grid_origin + (passed + 1) * interval;
    if (!(self->meter.due_time > state->time + slack))
        self->meter.due_time = state->time + slack + interval;
    return take_sample(self, state, error);
}

static toda_status see(todai_meter *meter, const toda_lattice *state, uint64_t steps, double dt,
                       toda_error *error)
{
    todai_measurement *self = (todai_measurement *)meter;
    self->clock = self->stepper->lattice->time;
    const bool is_due = state->time + todai_time_slack(state->time, dt) >= meter->due_time;
    if (self->source == TODAI_WAITING) {
        if (!is_due)
            return TODA_OK;
        self->source = todai_flow_start(self);
        if (self->source != TODAI_SAMPLED && self->blocks.length == 1 && self->blocks.count == 0)
            self->blocks.length = todai_flow_first_length(self);
        self->grid_origin = state->time;
        meter->due_time = INFINITY;
        steps = 0;
    }
    if (self->source == TODAI_SAMPLED && self->plan.interval != 0)
        return is_due ? sample_on_grid(self, state, dt, error) : TODA_OK;
    if (steps && self->source != TODAI_TALLIED)
        self->step = fabs(dt);
    if (self->source == TODAI_SAMPLED) {
        meter->due_steps = 1;
        return steps ? take_sample(self, state, error) : TODA_OK;
    }
    const toda_status status = count_samples(self, steps, error);
    meter->due_steps = self->blocks.length - self->blocks.filled;
    return status;
}

static void free_measurement(todai_meter *meter)
{
    todai_measurement *self = (todai_measurement *)meter;
    todai_gauge_free(&self->gauges[0]);
    todai_gauge_free(&self->gauges[1]);
    todai_window_free(&self->window);
    todai_blocks_free(&self->blocks);
    todai_free(self->values);
    todai_free(self->tallies);
    todai_free(self->engine_sums);
    todai_free(self);
}

static const todai_meter_calls calls = {check_run, enter, leave, see, free_measurement};

static bool is_by_site(toda_quantity quantity)
{
    const todai_indexing indexing = todai_quantity_indexing(quantity);
    return (indexing == TODAI_BY_PARTICLE || indexing == TODAI_BY_BOND) &&
           !todai_quantity_is_tallied(quantity);
}

static toda_status check_correlation(const toda_measurement *plan, const toda_lattice *lattice,
                                     toda_error *error)
{
    const bool is_on_ring =
        lattice->chain.ends == TODA_ENDS_PERIODIC && plan->count == lattice->chain.particles;
    const toda_quantity both[] = {plan->quantity, plan->origin};
    for (int i = 0; i < 2; i++) {
        const todai_indexing indexing = todai_quantity_indexing(both[i]);
        const bool is_custom = indexing == TODAI_BY_USER && plan->measure;
        if (is_by_site(both[i]) && !is_on_ring)
            return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                              "correlations of %s need all the sites of a ring",
                              toda_quantity_name(both[i]));
        if (!is_by_site(both[i]) && !(plan->count == 1 && indexing == TODAI_TOTAL) &&
            !(is_custom && (plan->count == 1 || is_on_ring)))
            return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                              "%s cannot be correlated with %s: take two totals, or two quantities "
                              "of each site of a ring",
                              toda_quantity_name(both[0]), toda_quantity_name(both[1]));
    }
    return plan->interval != 0 ? TODA_OK
                               : TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                                            "a correlation needs an interval between its lags");
}

static toda_status check_times(const toda_measurement *plan, const toda_stepper *stepper,
                               toda_error *error)
{
    if (!isfinite(plan->start) || !(plan->interval >= 0 && isfinite(plan->interval)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a measurement's start is %g and its interval %g; both must be finite, "
                          "and the interval not negative",
                          plan->start, plan->interval);
    if (plan->interval == 0 && todai_watch_is_adaptive(stepper))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "%s takes unequal steps, so a measurement needs an interval",
                          stepper->method.name);
    return TODA_OK;
}

static toda_status read_plan(toda_measurement *plan, const toda_measurement *given,
                             const toda_stepper *stepper, toda_error *error)
{
    TODAI_TRY(todai_sized_read(plan, sizeof *plan, given, "toda_measurement", error));
    if (!toda_quantity_name(plan->quantity) || !toda_quantity_name(plan->origin))
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "the measurement has a quantity that this release of libtoda lacks");
    if (plan->quantity == TODA_QUANTITY_NONE || (plan->origin && !plan->lags))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a measurement needs a quantity, and one with an origin needs lags");
    TODAI_TRY(check_times(plan, stepper, error));
    TODAI_TRY(todai_quantity_choose_indices(plan, stepper, stepper->lattice, error));
    if (plan->lags > TODA_MAX_MEASURED / plan->count || plan->count > TODA_MAX_MEASURED)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%zu indices at %zu lags is past the limit of %d values", plan->count,
                          plan->lags, TODA_MAX_MEASURED);
    if (plan->lags == 0)
        return TODA_OK;
    plan->origin = plan->origin ? plan->origin : plan->quantity;
    return check_correlation(plan, stepper->lattice, error);
}

static bool allocate_parts(todai_measurement *self)
{
    const toda_measurement *plan = &self->plan;
    const toda_lattice *lattice = self->stepper->lattice;
    const size_t fields = plan->lags && plan->origin != plan->quantity ? 2 : 1;
    const size_t width =
        plan->lags ? plan->lags * todai_window_row_length(plan->count) : plan->count;
    if (plan->lags && !todai_window_init(&self->window, plan->count, plan->lags, fields))
        return false;
    if (plan->quantity == TODA_QUANTITY_HEAT)
        self->tally_count = plan->count;
    else if (plan->quantity == TODA_QUANTITY_EXCHANGED)
        toda_lattice_bonds(lattice, NULL, &self->tally_count);
    if (self->tally_count &&
        !(self->tallies = todai_allocate(2 * self->tally_count, sizeof(double))))
        return false;
    if (todai_flow_suits_engine(plan, lattice) &&
        !(self->engine_sums = todai_allocate(2 * lattice->count, sizeof(double))))
        return false;
    self->values = todai_allocate(fields * plan->count, sizeof(double));
    return self->values && todai_blocks_init(&self->blocks, width, plan->spread_only);
}

static todai_meter **end_of_list(toda_stepper *stepper)
{
    todai_meter **link = &stepper->meters;
    while (*link)
        link = &(*link)->next;
    return link;
}

toda_status todai_measurement_add(todai_measurement **added, toda_stepper *stepper,
                                  const toda_measurement *plan, toda_error *error)
{
    toda_measurement read;
    TODAI_TRY(read_plan(&read, plan, stepper, error));
    todai_measurement *self = todai_allocate(1, sizeof *self);
    if (!self)
        return TODAI_OUT_OF_MEMORY(error, "a measurement");
    *self = (todai_measurement){
        .meter.calls = &calls,
        .plan = read,
        .stepper = stepper,
        .gauges = {{read.quantity, .plan = &self->plan}, {read.origin, .plan = &self->plan}},
        .clock = stepper->lattice->time};
    if (!allocate_parts(self)) {
        free_measurement(&self->meter);
        return TODAI_OUT_OF_MEMORY(error, "a measurement");
    }
    wait_for_start(self);
    *end_of_list(stepper) = &self->meter;
    *added = self;
    return TODA_OK;
}

void todai_measurement_drop_last(toda_stepper *stepper)
{
    todai_meter **link = &stepper->meters;
    while ((*link)->next)
        link = &(*link)->next;
    free_measurement(*link);
    *link = NULL;
}

toda_status toda_stepper_measure(toda_stepper *stepper, const toda_measurement *measurement,
                                 toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(measurement, error);
    TODAI_TRY(todai_lattice_check_idle(stepper->lattice, error));
    todai_measurement *added;
    TODAI_TRY(todai_measurement_add(&added, stepper, measurement, error));
    /* A quantity that this chain lacks is refused now, and not after a long transient. */
    const toda_status status =
        added->tallies ? TODA_OK : read_gauges(added, stepper->lattice, error);
    if (status != TODA_OK)
        todai_measurement_drop_last(stepper);
    return status;
}

todai_measurement *todai_measurement_at(const toda_stepper *stepper, size_t index)
{
    todai_meter *meter = stepper ? stepper->meters : NULL;
    for (; meter && index; index--)
        meter = meter->next;
    return (todai_measurement *)meter;
}

const toda_measurement *toda_stepper_measurement(const toda_stepper *stepper, size_t index)
{
    const todai_measurement *found = todai_measurement_at(stepper, index);
    return found ? &found->plan : NULL;
}

toda_status toda_stepper_clear_measurements(toda_stepper *stepper, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_TRY(todai_lattice_check_idle(stepper->lattice, error));
    while (stepper->meters) {
        todai_meter *first = stepper->meters;
        todai_flow_stop((todai_measurement *)first);
        stepper->meters = first->next;
        free_measurement(first);
    }
    return TODA_OK;
}
