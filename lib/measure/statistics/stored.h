/* A stepper's measurements as words of a checkpoint. See docs/appendix/checkpoint-layout.md. */
#ifndef TODAI_MEASURE_STORED_H
#define TODAI_MEASURE_STORED_H

#include <toda/statistics.h>

#include "storage/record/reader.h"
#include "storage/record/writer.h"

/* A todai_write_fn. */
void todai_measurements_put(todai_writer *out, const void *stepper);

/* Gives them to a stepper whose own state has been restored. */
toda_status todai_measurements_take(toda_stepper *stepper, todai_reader in, toda_measure_fn measure,
                                    void *context, toda_error *error);

#endif
