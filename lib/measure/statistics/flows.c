#include "measure/statistics/flows.h"

#include <string.h>

#include "core/memory.h"
#include "steppers/driver/stepper.h"
#include "steppers/engine/engine.h"

bool todai_flow_suits_engine(const toda_measurement *plan, const toda_lattice *lattice)
{
    /* The engine sums the current of the bonds' potential alone. */
    const bool is_summed_current =
        (plan->quantity == TODA_QUANTITY_CURRENTS || plan->quantity == TODA_QUANTITY_CURRENT) &&
        !(lattice->model->terms & (TODAI_TERM_COUPLING | TODAI_TERM_FRICTION));
    return (plan->quantity == TODA_QUANTITY_TEMPERATURE || is_summed_current) &&
           plan->interval == 0 && lattice->model->chain.ends != TODA_ENDS_INFINITE;
}

/* `sums` has the temperature of every entry of the lattice, and then the currents. */
static void add_engine_sums(const todai_measurement *self, const double *sums,
                            todai_time_block *block)
{
    const toda_lattice *lattice = self->stepper->lattice;
    if (self->plan.quantity != TODA_QUANTITY_TEMPERATURE)
        sums += lattice->count;
    if (self->plan.quantity == TODA_QUANTITY_CURRENT)
        for (size_t i = 0; i < lattice->count; i++)
            block->sums[0] += sums[i];
    else
        for (size_t i = 0; i < self->plan.count; i++)
            block->sums[i] += sums[self->plan.first - lattice->first + (int64_t)i];
}

/* The engine has one set of sums, so taking them serves every measurement that shares them.
 * Returns how many those are. */
static size_t take_engine_sums(const todai_measurement *taker)
{
    toda_stepper *stepper = taker->stepper;
    const size_t entries = stepper->lattice->count;
    size_t sharers = 0;
    for (todai_meter *meter = stepper->meters; meter; meter = meter->next) {
        const todai_measurement *each = (todai_measurement *)meter;
        if (each->source != TODAI_SUMMED)
            continue;
        if (sharers++ == 0) {
            memset(taker->engine_sums, 0, 2 * entries * sizeof(double));
            todai_engine_take_sums(stepper, taker->engine_sums, taker->engine_sums + entries);
        }
        add_engine_sums(each, taker->engine_sums, each->blocks.open);
    }
    return sharers;
}

static void read_tallies(const todai_measurement *self, double *tallies)
{
    (self->plan.quantity == TODA_QUANTITY_HEAT ? toda_stepper_heat : toda_stepper_exchanged)(
        self->stepper, tallies, NULL);
}

static void add_heat(const todai_measurement *self, const double *latest, double time,
                     todai_time_block *block)
{
    const size_t skipped = self->plan.quantity == TODA_QUANTITY_HEAT
                               ? 0
                               : (size_t)(self->plan.first - self->stepper->lattice->first);
    for (size_t i = 0; i < self->plan.count; i++)
        block->sums[i] += latest[skipped + i] - self->tallies[skipped + i];
    block->weight += time - self->base_time;
}

todai_feed todai_flow_start(todai_measurement *self)
{
    if (self->engine_sums && (take_engine_sums(self) || todai_engine_start_sums(self->stepper)))
        return TODAI_SUMMED;
    if (!self->tallies)
        return TODAI_SAMPLED;
    read_tallies(self, self->tallies);
    memcpy(self->tallies + self->tally_count, self->tallies, self->tally_count * sizeof(double));
    self->base_time = self->latest_time = self->stepper->lattice->time;
    return TODAI_TALLIED;
}

/* Closing a block takes as long as about 40 of the engine's steps, so blocks start long. Little is
 * lost: a chain stays correlated for as long as sound needs to cross it, at several steps a site.
 */
uint64_t todai_flow_first_length(const todai_measurement *self)
{
    enum { STEPS_PER_SITE = 4, LONGEST = 1024 };
    const uint64_t length = STEPS_PER_SITE * self->stepper->lattice->model->chain.particles;
    return length < LONGEST ? length : LONGEST;
}

void todai_flow_note(todai_measurement *self)
{
    if (self->source != TODAI_TALLIED || !todai_stepper_is_current(self->stepper))
        return;
    read_tallies(self, self->tallies + self->tally_count);
    self->latest_time = self->stepper->lattice->time;
}

void todai_flow_settle(todai_measurement *self)
{
    if (self->source == TODAI_SUMMED)
        take_engine_sums(self);
    if (self->source != TODAI_TALLIED)
        return;
    todai_flow_note(self);
    add_heat(self, self->tallies + self->tally_count, self->latest_time, self->blocks.open);
    todai_flow_start(self);
}

void todai_flow_stop(todai_measurement *self)
{
    if (self->source != TODAI_SUMMED)
        todai_flow_settle(self);
    else if (take_engine_sums(self) == 1)
        todai_engine_stop_sums(self->stepper);
}

bool todai_flow_peek(const todai_measurement *self, todai_time_block *copy)
{
    const toda_lattice *lattice = self->stepper->lattice;
    if (self->source != TODAI_SUMMED && self->source != TODAI_TALLIED)
        return true;
    double *read = todai_allocate(2 * lattice->count, sizeof *read);
    if (!read)
        return false;
    if (self->source == TODAI_SUMMED) {
        todai_engine_peek_sums(self->stepper, read, read + lattice->count);
        add_engine_sums(self, read, copy);
    } else if (todai_stepper_is_current(self->stepper)) {
        read_tallies(self, read);
        add_heat(self, read, lattice->time, copy);
    } else {
        add_heat(self, self->tallies + self->tally_count, self->latest_time, copy);
    }
    todai_free(read);
    return true;
}
