#include "checkpoint/runs.h"

#include <stdlib.h>

#include "storage/checkpoint/format.h"
#include "storage/record/crc.h"

static toda_status advance_adams2(void *self, toda_frame *frame, double dt, uint64_t steps,
                                  toda_error *error)
{
    (void)self, (void)error;
    double *const state[] = {frame->x, frame->y};
    for (uint64_t step = 0; step < steps; step++) {
        const double last_dt = frame->values[0], lag = last_dt != 0 ? dt / (2 * last_dt) : 0;
        const double weights[] = {dt * (1 + lag), -dt * lag};
        toda_frame_rhs(frame, frame->x, frame->y, frame->scratch[0], frame->scratch[1]);
        for (int k = 0; k < 2; k++) {
            const double *const rates[] = {frame->scratch[k], frame->history[k]};
            toda_frame_combine(frame, state[k], state[k], 2, weights, rates);
            memcpy(frame->history[k], frame->scratch[k], frame->count * sizeof(double));
        }
        frame->values[0] = dt;
    }
    return TODA_OK;
}

const toda_method adams2 = {
    .size = sizeof adams2,
    .name = "adams2",
    .order = 2,
    .storage = {.history_arrays = 2, .history_values = 1, .scratch_arrays = 2},
    .advance = advance_adams2,
};

int quartic_spring(int64_t first, size_t count, const double *strain, double *energy, double *slope,
                   double *curvature, void *context)
{
    (void)first, (void)context;
    for (size_t i = 0; i < count; i++) {
        const double square = strain[i] * strain[i];
        if (energy)
            energy[i] = square / 2 + square * square / 4;
        if (slope)
            slope[i] = strain[i] * (1 + square);
        if (curvature)
            curvature[i] = 1 + 3 * square;
    }
    return 0;
}

image image_of(const toda_stepper *stepper, const char *note)
{
    image saved = {NULL, 0};
    const size_t length = note ? strlen(note) : 0;
    if (toda_checkpoint_encode(stepper, NULL, &saved.size, note, length, NULL) != TODA_OK ||
        !(saved.bytes = malloc(saved.size)) ||
        toda_checkpoint_encode(stepper, saved.bytes, &saved.size, note, length, NULL) != TODA_OK)
        abort();
    return saved;
}

toda_status restore_image(run *result, image saved, const toda_restore_options *options,
                          toda_error *error)
{
    *result = (run){NULL, NULL};
    toda_checkpoint *checkpoint;
    toda_status status = toda_checkpoint_parse(&checkpoint, saved.bytes, saved.size, error);
    if (status == TODA_OK)
        status =
            toda_checkpoint_restore(&result->lattice, &result->stepper, checkpoint, options, error);
    toda_checkpoint_free(checkpoint);
    return status;
}

void reseal(image saved)
{
    todai_crc_tables tables;
    todai_crc_prepare(&tables);
    todai_word_store(saved.bytes + TODAI_AT_SIZE, saved.size);
    const size_t places[] = {TODAI_AT_PRELUDE_CRC, saved.size - TODAI_WORD};
    for (int i = 0; i < 2; i++)
        todai_word_store(saved.bytes + places[i],
                         todai_crc_extend(&tables, 0, saved.bytes, places[i]));
}

void free_run(run *finished)
{
    toda_stepper_free(finished->stepper);
    toda_lattice_free(finished->lattice);
    *finished = (run){NULL, NULL};
}
