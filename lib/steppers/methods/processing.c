#include "steppers/methods/processing.h"

#include <stdbool.h>
#include <string.h>

enum { HIDDEN_ARRAYS = 2 };

/* The hidden values: the dt that the hidden state belongs to, or 0 if there is none; and how far
 * the preprocessor moved the time that a frame carries. */
enum { PROCESSED_DT, TIME_SHIFT, HIDDEN_VALUES };

void todai_processing_reserve(const toda_method *method, toda_storage *storage)
{
    storage->history_arrays += method->postprocess ? HIDDEN_ARRAYS : 0;
    storage->history_values += todai_processing_values(method);
}

size_t todai_processing_values(const toda_method *method)
{
    return method->postprocess ? HIDDEN_VALUES : 0;
}

toda_status todai_processing_advance(const toda_method *method, void *self,
                                     const toda_storage *storage, toda_frame *frame, double dt,
                                     uint64_t steps, toda_error *error)
{
    if (!method->postprocess)
        return method->advance(self, frame, dt, steps, error);
    double *const *hidden = frame->history + storage->history_arrays - HIDDEN_ARRAYS;
    double *values = frame->values + storage->history_values - HIDDEN_VALUES;
    const size_t bytes = frame->count * sizeof(double);
    /* An extended frame ends with the time, which must follow the clock and not a sum of steps. */
    const bool is_timed = frame->count > frame->sites;
    const size_t last = frame->count - 1;
    toda_status status = TODA_OK;
    if (values[PROCESSED_DT] == dt) {
        memcpy(frame->x, hidden[0], bytes);
        memcpy(frame->y, hidden[1], bytes);
        if (is_timed)
            frame->x[last] = frame->start_x[last] + values[TIME_SHIFT];
    } else {
        status = method->preprocess(self, frame, dt, error);
        values[PROCESSED_DT] = dt;
        values[TIME_SHIFT] = is_timed ? frame->x[last] - frame->start_x[last] : 0;
    }
    if (status == TODA_OK)
        status = method->advance(self, frame, dt, steps, error);
    if (status != TODA_OK)
        return status;
    memcpy(hidden[0], frame->x, bytes);
    memcpy(hidden[1], frame->y, bytes);
    return method->postprocess(self, frame, dt, error);
}
