/* In the schemes' names, B is a kick, A a drift and O the baths' turn. BAOAB is from Leimkuhler and
 * Matthews (2013). The others put the baths around a whole Verlet step. */
#include "steppers/baths/baths.h"

#include <inttypes.h>

#include "core/status.h"
#include "state/lattice/anchor.h"
#include "steppers/baths/exchange.h"
#include "steppers/baths/thermostats.h"
#include "steppers/driver/state.h"
#include "steppers/plain/frame.h"
#include "steppers/plain/moves.h"

enum { SCRATCH_FORCE, SCRATCH_NOISE, SCRATCH_ARRAYS = SCRATCH_NOISE + TODAI_NOISE_ROWS };

typedef struct run {
    todai_frame *frame;
    todai_moves moves;
    todai_thermostats baths;
    double dt;
    uint64_t done; /* steps of this call */
} run;

/* The baths gave this impulse when `share` of the step had passed. The extra entries of a frame,
 * where it has them, follow q by themselves. */
static void push_centre(const run *it, double share, double impulse)
{
    const toda_stepper *stepper = it->frame->stepper;
    const todai_progress *progress = &stepper->progress;
    if (impulse != 0 && !it->frame->segment.extra)
        todai_anchor_push(&it->frame->anchor,
                          progress->run_origin +
                              ((double)(progress->run_steps + it->done) + share) * it->dt,
                          impulse / stepper->lattice->model->total_mass);
}

static void verlet(run *it)
{
    todai_moves_kick(&it->moves, it->dt / 2);
    todai_moves_drift(&it->moves, it->dt);
    todai_moves_kick(&it->moves, it->dt / 2);
}

static void baoab(run *it, uint64_t step)
{
    todai_moves_kick(&it->moves, it->dt / 2);
    todai_moves_drift(&it->moves, it->dt / 2);
    push_centre(it, 0.5, todai_langevin_act(&it->baths, it->dt, step));
    todai_moves_drift(&it->moves, it->dt / 2);
    todai_moves_kick(&it->moves, it->dt / 2);
}

static void obabo(run *it, uint64_t step)
{
    push_centre(it, 0, todai_langevin_act(&it->baths, it->dt / 2, 2 * step));
    verlet(it);
    push_centre(it, 1, todai_langevin_act(&it->baths, it->dt / 2, 2 * step + 1));
}

static void nose_hoover(run *it, uint64_t step)
{
    (void)step;
    push_centre(it, 0, todai_nose_hoover_act(&it->baths, it->dt / 2));
    verlet(it);
    push_centre(it, 1, todai_nose_hoover_act(&it->baths, it->dt / 2));
}

static void andersen(run *it, uint64_t step)
{
    verlet(it);
    push_centre(it, 1, todai_andersen_act(&it->baths, it->dt, step));
}

/* A method's context. */
typedef struct scheme {
    todai_bath_scheme kind;
    void (*step)(run *it, uint64_t step);
} scheme;

static toda_status advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                           toda_error *error)
{
    (void)error;
    const scheme *method = self;
    todai_frame *own = (todai_frame *)frame;
    const toda_stepper_options *options = &own->stepper->options;
    const bool has_z = method->kind == TODAI_BATHS_NOSE_HOOVER;
    run it = {own,
              {.segment = &own->segment,
               .x = frame->x,
               .y = frame->y,
               .force = frame->scratch[SCRATCH_FORCE]},
              {options, &own->segment, frame->y, frame->history[TODAI_HISTORY_HEAT],
               has_z ? frame->history[TODAI_HISTORY_THERMOSTAT] : NULL,
               frame->scratch + SCRATCH_NOISE, UINT64_MAX},
              dt,
              0};
    for (; it.done < steps; it.done++) {
        method->step(&it, frame->step + it.done);
        if (options->exchange_rate > 0)
            todai_exchange_momenta(&own->segment, options, dt, frame->step + it.done, frame->y,
                                   frame->history[own->stepper->storage.history_arrays - 1]);
    }
    return TODA_OK;
}

static toda_status create(toda_setup *setup, toda_error *error)
{
    const toda_stepper_options *options = setup->options;
    const bool has_z = ((const scheme *)setup->self)->kind == TODAI_BATHS_NOSE_HOOVER;
    for (size_t i = 0; has_z && i < options->bath_count; i++)
        if (options->baths[i].temperature == 0)
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "the bath at site %" PRId64
                              " has temperature 0, which nose-hoover cannot reach; use obabo",
                              options->baths[i].site);
    setup->storage.history_arrays += options->exchange_rate > 0;
    return TODA_OK;
}

#define BATH_METHOD(method_name, text, kind, step, kept)                                           \
    {                                                                                              \
        .size = sizeof(toda_method), .name = (method_name), .summary = (text), .order = 2,         \
        .flags = TODA_METHOD_BATHS, .storage = {kept, 0, SCRATCH_ARRAYS},                          \
        .context = (void *)&(const scheme){kind, step}, .advance = advance, .create = create       \
    }

const toda_method todai_baoab =
    BATH_METHOD("baoab", "Verlet with Langevin baths", TODAI_BATHS_BAOAB, baoab, 1);
const toda_method todai_obabo =
    BATH_METHOD("obabo", "Verlet with Langevin baths, for temperatures and fluxes",
                TODAI_BATHS_OBABO, obabo, 1);
const toda_method todai_nose_hoover = BATH_METHOD("nose-hoover", "Verlet with Nose-Hoover baths",
                                                  TODAI_BATHS_NOSE_HOOVER, nose_hoover, 2);
const toda_method todai_andersen =
    BATH_METHOD("andersen", "Verlet with Andersen baths", TODAI_BATHS_ANDERSEN, andersen, 1);

todai_bath_scheme todai_bath_scheme_of(const toda_method *method)
{
    return method->advance == advance ? ((const scheme *)method->context)->kind : TODAI_BATHS_NONE;
}
