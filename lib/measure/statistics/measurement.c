/* A measurement's life cycle, and what it does during a run. */
#include "measure/statistics/measurement.h"

#include "core/memory.h"
#include "core/status.h"
#include "measure/statistics/flows.h"
#include "measure/statistics/plan.h"
#include "measure/statistics/spectrum.h"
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
    if (self->window.lags && dt != 0 &&
        fabs(interval - steps * fabs(dt)) > todai_time_slack(0, steps ? dt : 0) / 2)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a %s's interval of %.15g must be a multiple of dt = %.15g",
                          self->plan.lags ? "correlation" : "power spectrum", interval, fabs(dt));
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

static toda_status count_samples(todai_measurement *self, const toda_lattice *state, uint64_t count,
                                 toda_error *error)
{
    todai_blocks *blocks = &self->blocks;
    blocks->filled += count;
    if (self->source != TODAI_TALLIED)
        blocks->open->weight += (double)count;
    if (blocks->filled < blocks->length)
        return TODA_OK;
    todai_flow_settle(self);
    TODAI_TRY(todai_blocks_close(blocks, error));
    return todai_mixing_look(&self->mixing, self->stepper, state, error);
}

static toda_status read_gauges(todai_measurement *self, const toda_lattice *state,
                               toda_error *error)
{
    for (size_t i = 0; i < 2 && self->gauges[i]; i++)
        TODAI_TRY(todai_gauge_read(self->gauges[i], (todai_probe){state, NULL},
                                   self->values + i * self->plan.count, error));
    return TODA_OK;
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
    if (self->window.lags) {
        todai_window_push(&self->window, self->values);
        if (self->window.held < self->window.lags)
            return TODA_OK;
        if (self->in_time)
            todai_spectrum_add(&self->window, self->in_time, sums);
        else
            todai_window_add_products(&self->window, sums);
    } else {
        for (size_t i = 0; i < self->plan.count; i++)
            sums[i] += self->values[i];
    }
    return count_samples(self, state, 1, error);
}

static toda_status sample_on_grid(todai_measurement *self, const toda_lattice *state, double dt,
                                  toda_error *error)
{
    const double slack = todai_time_slack(state->time, dt), interval = self->plan.interval;
    /* A short step has put the run off the grid, so the samples before it have other lags. */
    if (state->time - slack > self->meter.due_time)
        self->window.held = 0;
    /* Fixed steps may miss the interval by a little, which must not add up in a correlation. */
    if (self->window.lags && dt != 0)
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
    const toda_status status = count_samples(self, state, steps, error);
    meter->due_steps = self->blocks.length - self->blocks.filled;
    return status;
}

static void free_measurement(todai_meter *meter)
{
    todai_measurement *self = (todai_measurement *)meter;
    todai_gauge_release(self->gauges[0]);
    todai_gauge_release(self->gauges[1]);
    todai_fourier_free(self->in_time);
    todai_free(self->mixing.snapshots);
    todai_window_free(&self->window);
    todai_blocks_free(&self->blocks);
    todai_free(self->values);
    todai_free(self->tallies);
    todai_free(self->engine_sums);
    todai_free(self);
}

static const todai_meter_calls calls = {check_run, enter, leave, see, free_measurement};

/* Returns how many sums a block has, or 0 if memory runs out. */
static size_t allocate_window(todai_measurement *self)
{
    const toda_measurement *plan = &self->plan;
    if (!plan->lags && !plan->segment)
        return plan->count;
    self->window = (todai_window){
        .sites = plan->count,
        .lags = plan->lags + plan->segment,
        .fields = self->gauges[1] ? 2 : 1,
        .is_spatial = todai_plan_is_spatial(plan, self->gauges, self->stepper->lattice)};
    if (!todai_window_allocate(&self->window))
        return 0;
    if (plan->lags)
        return plan->lags * todai_window_row_length(&self->window);
    self->in_time = todai_fourier_new(plan->segment);
    return self->in_time ? todai_spectrum_width(&self->window) : 0;
}

static bool allocate_parts(todai_measurement *self)
{
    const toda_measurement *plan = &self->plan;
    const toda_lattice *lattice = self->stepper->lattice;
    const size_t width = allocate_window(self);
    if (width == 0)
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
    self->values = todai_allocate((self->gauges[1] ? 2 : 1) * plan->count, sizeof(double));
    /* A spectrum is large, and its segments are already nearly independent. */
    const size_t most = plan->segment ? TODAI_MOST_BLOCKS / 4 : TODAI_MOST_BLOCKS;
    return self->values && todai_blocks_init(&self->blocks, width, most, plan->spread_only);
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
    todai_measurement *self = todai_allocate(1, sizeof *self);
    if (!self)
        return TODAI_OUT_OF_MEMORY(error, "a measurement");
    *self = (todai_measurement){
        .meter.calls = &calls, .stepper = stepper, .clock = stepper->lattice->time};
    toda_status status = todai_plan_read(&self->plan, self->gauges, plan, stepper, error);
    if (status == TODA_OK && !allocate_parts(self))
        status = TODAI_OUT_OF_MEMORY(error, "a measurement");
    if (status != TODA_OK) {
        free_measurement(&self->meter);
        return status;
    }
    wait_for_start(self);
    *end_of_list(stepper) = &self->meter;
    *added = self;
    return TODA_OK;
}

void todai_measurement_drop_last(toda_stepper *stepper)
{
    todai_meter **link = &stepper->meters;
    while (*link && (*link)->next)
        link = &(*link)->next;
    if (*link)
        free_measurement(*link);
    *link = NULL;
}

void todai_measurements_adopt(toda_stepper *stepper, todai_gauge *gauge)
{
    for (todai_meter *meter = stepper->meters; meter; meter = meter->next) {
        todai_measurement *self = (todai_measurement *)meter;
        todai_gauge_adopt(&self->gauges[0], gauge);
        todai_gauge_adopt(&self->gauges[1], gauge);
        todai_plan_name(&self->plan, self->gauges);
    }
}

void todai_measurements_share(toda_stepper *stepper, const toda_stepper *other)
{
    for (const todai_meter *meter = other->meters; meter; meter = meter->next)
        for (int i = 0; i < 2; i++)
            todai_measurements_adopt(stepper, ((const todai_measurement *)meter)->gauges[i]);
}

toda_status todai_measure_gauges(toda_stepper *stepper, const toda_measurement *plan,
                                 todai_gauge *later, todai_gauge *earlier, toda_error *error)
{
    toda_measurement named = *plan;
    named.size = sizeof named;
    todai_plan_name(&named, (todai_gauge *const[]){later, earlier});
    todai_measurement *added;
    TODAI_TRY(todai_measurement_add(&added, stepper, &named, error));
    todai_measurements_adopt(stepper, later);
    todai_measurements_adopt(stepper, earlier);
    return TODA_OK;
}

toda_status todai_measure_like(toda_stepper *stepper, const toda_measurement *measurement,
                               const toda_stepper *other, toda_error *error)
{
    TODAI_REQUIRE(measurement, error);
    TODAI_TRY(todai_lattice_check_idle(stepper->lattice, error));
    todai_measurement *added;
    TODAI_TRY(todai_measurement_add(&added, stepper, measurement, error));
    todai_measurements_share(stepper, other);
    /* A quantity that this chain lacks is refused now, and not after a long transient. */
    const toda_status status =
        added->tallies ? TODA_OK : read_gauges(added, stepper->lattice, error);
    if (status != TODA_OK)
        todai_measurement_drop_last(stepper);
    return status;
}

toda_status toda_stepper_measure(toda_stepper *stepper, const toda_measurement *measurement,
                                 toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    return todai_measure_like(stepper, measurement, stepper, error);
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
