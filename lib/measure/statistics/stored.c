#include "measure/statistics/stored.h"

#include <math.h>
#include <string.h>

#include "core/status.h"
#include "measure/statistics/flows.h"
#include "measure/statistics/measurement.h"
#include "steppers/driver/stepper.h"
#include "steppers/engine/engine.h"

/* In the file's order, one word each. */
typedef struct stored {
    uint64_t quantity, origin;
    int64_t first;
    uint64_t count;
    double start, interval;
    uint64_t lags, spread_only;

    uint64_t source;
    double clock, grid_origin, due_time, base_time, latest_time, step;
    uint64_t held, oldest, block_length, filled, blocks;
} stored;

enum { SNAPSHOT_WORDS = sizeof(todai_witnesses) / TODAI_WORD };

static void put_measurement(todai_writer *out, const void *context)
{
    const todai_measurement *self = context;
    const toda_measurement *plan = &self->plan;
    const todai_blocks *blocks = &self->blocks;
    const stored head = {
        plan->quantity,      plan->origin,      plan->first,       plan->count,
        plan->start,         plan->interval,    plan->lags,        plan->spread_only != 0,
        self->source,        self->clock,       self->grid_origin, self->meter.due_time,
        self->base_time,     self->latest_time, self->step,        self->window.held,
        self->window.oldest, blocks->length,    blocks->filled,    blocks->count};
    todai_put_words(out, &head, sizeof head / TODAI_WORD);
    todai_put_words(out, self->tallies, 2 * self->tally_count);
    todai_put_words(out, self->window.samples, todai_window_size(&self->window));
    for (size_t i = 0; i <= blocks->count; i++)
        todai_put_words(out, i < blocks->count ? blocks->closed[i] : blocks->open,
                        blocks->width + 1);
}

static void put_name(todai_writer *out, const char *text)
{
    todai_put_text(out, text ? text : "", text ? strlen(text) : 0);
}

/* What release 1.1 did not store. */
static void put_more(todai_writer *out, const void *context)
{
    const todai_measurement *self = context;
    const todai_window *window = &self->window;
    const todai_mixing *mixing = &self->mixing;
    put_name(out, self->plan.name);
    put_name(out, self->plan.origin_name);
    put_name(out, self->plan.definitions);
    todai_put_words(out,
                    (const uint64_t[]){self->plan.segment, window->has_centres, mixing->count,
                                       mixing->spacing, mixing->last_step},
                    5);
    todai_put_words(out, window->centres, window->fields * todai_window_means(window));
    todai_put_words(out, mixing->snapshots, mixing->count * SNAPSHOT_WORDS);
}

void todai_measurements_put(todai_writer *out, const void *stepper)
{
    for (const todai_meter *meter = ((const toda_stepper *)stepper)->meters; meter;
         meter = meter->next) {
        todai_put_section(out, "more", put_more, meter);
        todai_put_section(out, "measure", put_measurement, meter);
    }
}

static bool source_is_possible(const todai_measurement *self, const stored *head)
{
    const bool is_on_grid = head->source == TODAI_SAMPLED && head->interval != 0;
    /* Were a sample long overdue, an adaptive step would be asked for a time before its start. */
    const bool is_timely = is_on_grid ? head->due_time >= head->clock
                                      : head->due_time == (head->source ? INFINITY : head->start);
    return is_timely && isfinite(head->clock + head->grid_origin) &&
           (head->source == TODAI_WAITING || (head->source == TODAI_SAMPLED && !self->tallies) ||
            (head->source == TODAI_SUMMED && self->engine_sums) ||
            (head->source == TODAI_TALLIED && self->tallies));
}

static bool counts_are_possible(const todai_measurement *self, const stored *head, size_t words)
{
    const bool has_blocks = !head->spread_only && head->block_length <= UINT64_MAX / 2;
    const bool is_one_block = head->spread_only && head->block_length == UINT64_MAX &&
                              !head->blocks && head->filled < UINT64_MAX / 2;
    return (has_blocks || is_one_block) && head->filled < head->block_length &&
           head->blocks < self->blocks.capacity && head->held <= self->window.lags &&
           head->oldest < (self->window.lags ? self->window.lags : 1) &&
           words == 2 * self->tally_count + todai_window_size(&self->window) +
                        (head->blocks + 1) * (self->blocks.width + 1);
}

static toda_status take_sums(todai_measurement *self, const stored *head, todai_reader *in,
                             toda_error *error)
{
    todai_blocks *blocks = &self->blocks;
    todai_take_words(in, self->tallies, 2 * self->tally_count);
    todai_take_words(in, self->window.samples, todai_window_size(&self->window));
    for (size_t i = 0; i <= head->blocks; i++) {
        if (i)
            TODAI_TRY(todai_blocks_close(blocks, error));
        todai_take_words(in, blocks->open, blocks->width + 1);
    }
    blocks->length = head->block_length;
    blocks->filled = head->filled;
    self->window.held = head->held;
    self->window.oldest = head->oldest;
    return TODA_OK;
}

static void take_clock(todai_measurement *self, const stored *head)
{
    self->source = (todai_feed)head->source;
    self->clock = head->clock;
    self->grid_origin = head->grid_origin;
    self->meter.due_time = head->due_time;
    self->step = head->step;
    self->base_time = head->base_time;
    self->latest_time = head->latest_time;
    if (self->source == TODAI_SUMMED && !todai_engine_start_sums(self->stepper))
        self->source = TODAI_SAMPLED;
    todai_flow_note(self);
}

static const char *take_name(todai_reader *more)
{
    size_t size;
    const char *text = todai_take_text(more, &size);
    return size ? text : NULL;
}

static toda_status fail_impossible(toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_FORMAT, "the checkpoint's measurement is impossible");
}

static toda_status take_more(todai_measurement *self, todai_reader more, toda_error *error)
{
    todai_window *window = &self->window;
    todai_mixing *mixing = &self->mixing;
    /* Without the section, the sums so far are about 0. */
    window->has_centres = !more.bytes || todai_take_integer(&more);
    if (!more.bytes)
        return TODA_OK;
    const uint64_t count = todai_take_integer(&more);
    mixing->spacing = todai_take_integer(&more);
    mixing->last_step = todai_take_integer(&more);
    todai_take_words(&more, window->centres, window->fields * todai_window_means(window));
    if (more.is_short || count >= TODAI_MOST_SNAPSHOTS || more.words != count * SNAPSHOT_WORDS)
        return fail_impossible(error);
    if (count && !todai_mixing_reserve(mixing))
        return TODAI_OUT_OF_MEMORY(error, "a measurement");
    mixing->count = count;
    todai_take_words(&more, mixing->snapshots, more.words);
    return TODA_OK;
}

static toda_status take_measurement(toda_stepper *stepper, todai_reader in, todai_reader more,
                                    toda_measurement plan, toda_error *error)
{
    stored head;
    todai_take_words(&in, &head, sizeof head / TODAI_WORD);
    if (more.bytes) {
        plan.name = take_name(&more);
        plan.origin_name = take_name(&more);
        plan.definitions = take_name(&more);
        plan.segment = todai_take_integer(&more);
    }
    /* So that a program of release 1.1 can copy the plan, and pass its copy back. */
    if (!plan.name && !plan.origin_name && !plan.segment)
        plan.size = offsetof(toda_measurement, name);
    /* Checked first, so that a small file cannot ask for much memory. */
    const bool fits = head.count && head.count <= in.words && head.lags <= in.words / head.count &&
                      plan.segment <= in.words / head.count && head.quantity <= INT32_MAX &&
                      head.origin <= INT32_MAX;
    todai_measurement *self = NULL;
    if (fits) {
        plan.quantity = (toda_quantity)head.quantity;
        plan.origin = (toda_quantity)head.origin;
        plan.first = head.first;
        plan.count = head.count;
        plan.start = head.start;
        plan.interval = head.interval;
        plan.lags = head.lags;
        plan.spread_only = head.spread_only;
        if (!plan.measure &&
            (plan.quantity == TODA_QUANTITY_CUSTOM || plan.origin == TODA_QUANTITY_CUSTOM))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "the checkpoint measures a custom quantity, whose function must be "
                              "supplied");
        TODAI_TRY(todai_measurement_add(&self, stepper, &plan, error));
    }
    if (!fits || !source_is_possible(self, &head) || !counts_are_possible(self, &head, in.words))
        return fail_impossible(error);
    TODAI_TRY(take_more(self, more, error));
    TODAI_TRY(take_sums(self, &head, &in, error));
    take_clock(self, &head);
    return TODA_OK;
}

toda_status todai_measurements_take(toda_stepper *stepper, todai_reader in, toda_measure_fn measure,
                                    void *context, toda_error *error)
{
    const toda_measurement plan = {.size = sizeof plan, .measure = measure, .context = context};
    while (in.words) {
        uint64_t tag;
        todai_reader section = todai_take_section(&in, &tag), more = {0};
        if (tag == todai_tag("more")) {
            more = section;
            section = todai_take_section(&in, &tag);
        }
        if (!in.is_short && tag != todai_tag("measure"))
            return TODAI_FAIL(error, TODA_ERROR_VERSION,
                              "the checkpoint has a measurement that this release lacks");
        TODAI_TRY(take_measurement(stepper, section, more, plan, error));
    }
    return TODA_OK;
}
