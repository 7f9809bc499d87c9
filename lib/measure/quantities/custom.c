#include "measure/quantities/custom.h"

#include "core/memory.h"
#include "measure/reading.h"

typedef struct custom {
    todai_quantity quantity;
    toda_measure_fn measure;
    void *context;
} custom;

static toda_status call(const todai_reading *at, double *values, toda_error *error)
{
    const custom *self = (const custom *)at->quantity;
    const int result =
        self->measure(at->lattice, at->indices.first, at->indices.count, values, self->context);
    return result == 0 ? TODA_OK
                       : TODAI_FAIL(error, TODA_ERROR_CALLBACK,
                                    "the measuring function returned %d at t = %.15g", result,
                                    toda_lattice_time(at->lattice));
}

static void destroy(const todai_quantity *quantity)
{
    todai_free((void *)quantity);
}

toda_status todai_custom_new(const todai_quantity **made, toda_measure_fn measure, void *context,
                             toda_error *error)
{
    custom *self = todai_allocate(1, sizeof *self);
    if (!self)
        return TODAI_OUT_OF_MEMORY(error, "a measurement");
    *self = (custom){{.name = "custom",
                      .column = "custom_",
                      .indexing = TODAI_BY_NUMBER,
                      .number = TODA_QUANTITY_CUSTOM,
                      .read = call,
                      .destroy = destroy},
                     measure,
                     context};
    *made = &self->quantity;
    return TODA_OK;
}
