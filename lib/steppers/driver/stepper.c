/* A stepper's life cycle and storage. */
#include "steppers/driver/stepper.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "state/lattice/anchor.h"
#include "steppers/adaptive/hazards.h"
#include "steppers/baths/baths.h"
#include "steppers/driver/options.h"
#include "steppers/engine/engine.h"
#include "steppers/methods/processing.h"
#include "steppers/methods/taylor/taylor.h"
#include "steppers/plain/call.h"
#include "steppers/sampling/meter.h"

static size_t plane_count(const toda_storage *storage)
{
    return 2 * storage->history_arrays + storage->scratch_arrays + 1;
}

static toda_view form_for(const toda_stepper *stepper)
{
    return stepper->method.variables == TODA_VARIABLES_AB ? TODA_VIEW_DEVIATION : TODA_VIEW_STRAIN;
}

/* An engine only publishes its history, and a tile has its own room for slopes. */
static bool needs_plane(const toda_stepper *stepper, size_t index)
{
    if (stepper->engine)
        return index < stepper->storage.history_arrays;
    return index + 1 < plane_count(&stepper->storage) || (stepper->pad && !stepper->tiling.reach);
}

static void free_planes(const toda_stepper *stepper, double **planes)
{
    for (size_t i = 0; planes && i < plane_count(&stepper->storage); i++)
        todai_padded_plane_free(planes[i], stepper->pad);
    todai_free((void *)planes);
}

toda_status todai_stepper_match_layout(toda_stepper *stepper, toda_error *error)
{
    const toda_lattice *lattice = stepper->lattice;
    if (stepper->planes && stepper->origin == lattice->origin &&
        stepper->capacity == lattice->capacity)
        return TODA_OK;
    const size_t count = plane_count(&stepper->storage), kept = stepper->storage.history_arrays;
    const size_t length = lattice->capacity + (size_t)stepper->plain.extra;
    double **planes = todai_allocate_small(count, sizeof *planes);
    bool complete = planes != NULL;
    for (size_t i = 0; complete && i < count; i++)
        complete =
            !needs_plane(stepper, i) || (planes[i] = todai_padded_plane_new(length, stepper->pad));
    if (!complete) {
        free_planes(stepper, planes);
        return TODAI_FAIL(error, TODA_ERROR_MEMORY, "out of memory for a stepper on %zu sites",
                          lattice->count);
    }
    const ptrdiff_t shift = stepper->origin - lattice->origin;
    const todai_span both =
        todai_span_within((todai_span){shift, shift + (ptrdiff_t)stepper->capacity},
                          (todai_span){0, (ptrdiff_t)lattice->capacity});
    for (size_t i = 0; stepper->planes && both.from < both.to && i < kept; i++)
        memcpy(planes[i] + both.from, stepper->history[i] + (both.from - shift),
               (size_t)(both.to - both.from) * sizeof(double));
    free_planes(stepper, stepper->planes);
    stepper->planes = stepper->history = planes;
    stepper->next_history = planes + kept;
    stepper->scratch = planes + 2 * kept;
    stepper->slopes = planes[count - 1];
    stepper->origin = lattice->origin;
    stepper->capacity = lattice->capacity;
    return TODA_OK;
}

double *todai_stepper_lasting_history(const toda_stepper *stepper)
{
    const bool lasts = todai_bath_scheme_of(&stepper->method) == TODAI_BATHS_NOSE_HOOVER &&
                       stepper->started && stepper->revision >= stepper->lattice->clock_revision;
    return lasts ? stepper->history[TODAI_HISTORY_THERMOSTAT] : NULL;
}

double *todai_stepper_adopt_history(toda_stepper *stepper)
{
    stepper->started = true;
    stepper->revision = stepper->lattice->revision++;
    return todai_stepper_lasting_history(stepper);
}

static toda_status restart(toda_stepper *stepper, const todai_progress *progress, toda_error *error)
{
    const double *lasting = todai_stepper_lasting_history(stepper);
    stepper->started = false;
    todai_engine_unload(stepper);
    TODAI_TRY(todai_stepper_match_layout(stepper, error));
    /* Reading a file may have given the lattice new planes. */
    if (!stepper->engine)
        TODAI_TRY(todai_lattice_make_room(stepper->lattice, stepper->pad, error));
    for (size_t i = 0; i < 2 * stepper->storage.history_arrays && stepper->planes[i]; i++)
        if (stepper->planes[i] != lasting)
            memset(stepper->planes[i], 0, stepper->capacity * sizeof(double));
    memset(stepper->values, 0, stepper->storage.history_values * sizeof(double));
    stepper->health.life_before += stepper->progress.age - progress->age;
    stepper->progress = *progress;
    stepper->revision = ++stepper->lattice->revision;
    stepper->started = true;
    return TODA_OK;
}

toda_status todai_stepper_start_afresh(toda_stepper *stepper, toda_error *error)
{
    toda_lattice *lattice = stepper->lattice;
    todai_lattice_refresh(lattice);
    TODAI_TRY(todai_stepper_match_layout(stepper, error));
    TODAI_TRY(todai_lattice_convert(lattice, form_for(stepper), error));
    todai_anchor_settle(lattice);
    return restart(stepper, &(todai_progress){.window_steps = UINT64_MAX}, error);
}

toda_status todai_stepper_resume(toda_stepper *stepper, const todai_progress *progress,
                                 toda_error *error)
{
    const toda_lattice *lattice = stepper->lattice;
    const bool is_aligned = lattice->model->chain.ends != TODA_ENDS_INFINITE ||
                            (lattice->first % TODAI_WINDOW_ALIGNMENT == 0 &&
                             lattice->count % TODAI_WINDOW_ALIGNMENT == 0 &&
                             (lattice->count || progress->window_steps == UINT64_MAX));
    const bool sound = isfinite(progress->run_origin + progress->run_dt) &&
                       progress->proposal >= 0 && progress->window_time >= 0 &&
                       progress->amplitude >= 0 &&
                       isfinite(progress->proposal + progress->window_time + progress->amplitude);
    if (lattice->form != form_for(stepper) || !is_aligned || !sound)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "%s cannot have left this state",
                          stepper->method.name);
    return restart(stepper, progress, error);
}

double todai_stepper_amplitude(const toda_stepper *stepper)
{
    const toda_lattice *lattice = stepper->lattice;
    const ptrdiff_t offset = todai_lattice_offset(lattice), count = (ptrdiff_t)lattice->count;
    todai_lattice_refresh(lattice);
    return fmax(stepper->kernels->magnitude(lattice->x + offset, count),
                stepper->kernels->magnitude(lattice->y + offset, count));
}

static toda_status create_method(toda_stepper *stepper, toda_error *error)
{
    const toda_method *method = &stepper->method;
    todai_setup setup = {.shown = {sizeof setup.shown, method, stepper->lattice, &stepper->options,
                                   method->storage, method->context}};
    if (method->create) {
        toda_error cause = {TODA_OK, ""};
        const toda_status status = method->create(&setup.shown, &cause);
        if (status != TODA_OK)
            return todai_method_failure(method, status, &cause, error);
    }
    stepper->created = true;
    stepper->self = setup.shown.self;
    stepper->tiling = setup.tiling;
    todai_plain_init(&stepper->plain, &setup);
    if (setup.order)
        stepper->method.order = setup.order;
    stepper->error_power = setup.error_power ? setup.error_power : method->order + 1;
    const toda_storage *storage = &setup.shown.storage;
    if ((storage->history_arrays > TODAI_MAX_HISTORY && !setup.is_tangent) ||
        storage->history_values > TODAI_MAX_VALUES || storage->scratch_arrays > TODAI_MAX_SCRATCH)
        return TODAI_FAIL(
            error, TODA_ERROR_LIMIT,
            "%s is past the limit of %d history arrays, %d history values and %d scratch arrays",
            method->name, TODAI_MAX_HISTORY, TODAI_MAX_VALUES, TODAI_MAX_SCRATCH);
    stepper->storage = *storage;
    todai_processing_reserve(method, &stepper->storage);
    return TODA_OK;
}

static toda_status set_up_frames(toda_stepper *stepper, toda_error *error)
{
    /* taylor has tiles of its own, and uses none of the frame's pieces. */
    const bool keeps_to_sites =
        stepper->method.advance == todai_taylor_method.advance && !stepper->plain.extra;
    stepper->pad = keeps_to_sites ? 0 : TODAI_PAD;
    stepper->frame_arrays = todai_allocate_small(plane_count(&stepper->storage), sizeof(double *));
    if (!stepper->frame_arrays)
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    TODAI_TRY(todai_lattice_make_room(stepper->lattice, stepper->pad, error));
    TODAI_TRY(
        todai_plain_allocate(&stepper->plain, stepper->lattice, stepper->options.kernel, error));
    return todai_stepper_match_layout(stepper, error);
}

static toda_status set_up(toda_stepper *stepper, const toda_method *method,
                          const toda_stepper_options *options, toda_error *error)
{
    const toda_lattice *lattice = stepper->lattice;
    TODAI_TRY(
        todai_sized_read(&stepper->method, sizeof stepper->method, method, "toda_method", error));
    TODAI_TRY(todai_method_check(&stepper->method, error));
    if (stepper->method.variables == TODA_VARIABLES_AB && !todai_lattice_is_standard_toda(lattice))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "%s integrates (a, b), which needs the standard Toda potential with unit "
                          "masses and springs; use a (q, p) method, such as rk4qp or sv2symp",
                          stepper->method.name);
    TODAI_TRY(todai_options_read(&stepper->options, options, &stepper->method, lattice, error));
    stepper->kernels = todai_kernels_for(stepper->options.kernel);
    double stiffness = 1;
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE && !lattice->model->chain.callback)
        toda_lattice_potential(lattice, 0, 1, &(double){0}, NULL, NULL, &stiffness, NULL);
    /* On a hilltop, a disturbance spreads about as fast. At a kink, only the edges can tell. */
    stepper->sound_speed = isfinite(stiffness) ? sqrt(fabs(stiffness)) : 0;
    TODAI_TRY(create_method(stepper, error));

    const size_t values = stepper->storage.history_values;
    /* An empty list needs an address, but no memory. */
    stepper->values =
        values ? todai_allocate_small(2 * values, sizeof(double)) : (double *)(stepper + 1);
    if (!stepper->values)
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    stepper->next_values = stepper->values + values;
    /* A method in (a, b) cannot hold a bond so long that its force is out of sight. */
    if ((stepper->method.flags & TODA_METHOD_ADAPTIVE) && !stepper->options.fixed_step &&
        stepper->method.variables == TODA_VARIABLES_QP)
        TODAI_TRY(todai_hazards_new(&stepper->hazards, lattice, error));
    else
        todai_warn_of_kinks(lattice, &stepper->method);
    TODAI_TRY(todai_engine_choose(stepper, error));
    return stepper->engine ? todai_stepper_match_layout(stepper, error)
                           : set_up_frames(stepper, error);
}

toda_status todai_stepper_force_plain(toda_stepper *stepper, toda_error *error)
{
    if (!stepper->engine)
        return TODA_OK;
    todai_lattice_refresh(stepper->lattice);
    todai_engine_release(stepper);
    free_planes(stepper, stepper->planes);
    stepper->planes = NULL;
    stepper->started = false;
    return set_up_frames(stepper, error);
}

toda_status toda_stepper_new(toda_stepper **stepper, toda_lattice *lattice,
                             const toda_method *method, const toda_stepper_options *options,
                             toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    *stepper = NULL;
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(method, error);
    toda_stepper *made = todai_allocate_small(1, sizeof *made);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    made->lattice = lattice;
    const toda_status status = set_up(made, method, options, error);
    if (status == TODA_OK)
        *stepper = made;
    else
        toda_stepper_free(made);
    return status;
}

toda_status toda_stepper_new_named(toda_stepper **stepper, toda_lattice *lattice, const char *name,
                                   const toda_stepper_options *options, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    *stepper = NULL;
    const toda_method *method;
    TODAI_TRY(toda_method_find(&method, name, error));
    return toda_stepper_new(stepper, lattice, method, options, error);
}

void toda_stepper_free(toda_stepper *stepper)
{
    if (!stepper)
        return;
    todai_meters_free(stepper->meters);
    if (stepper->created && stepper->method.destroy)
        stepper->method.destroy(stepper->self);
    todai_engine_release(stepper);
    free_planes(stepper, stepper->planes);
    todai_options_free(&stepper->options);
    todai_plain_free(&stepper->plain);
    todai_free(stepper->hazards);
    todai_free(stepper->trail);
    /* The two lists of values are one block, and trade places with each step. */
    if (stepper->storage.history_values)
        todai_free(stepper->values < stepper->next_values ? stepper->values : stepper->next_values);
    todai_free((void *)stepper->frame_arrays);
    todai_free(stepper);
}

const toda_method *toda_stepper_method(const toda_stepper *stepper)
{
    return stepper ? &stepper->method : NULL;
}

const toda_stepper_options *toda_stepper_get_options(const toda_stepper *stepper)
{
    return stepper ? &stepper->options : NULL;
}

const double *toda_stepper_values(const toda_stepper *stepper, size_t *count)
{
    if (stepper)
        todai_lattice_refresh(stepper->lattice);
    if (count)
        *count = stepper
                     ? stepper->storage.history_values - todai_processing_values(&stepper->method)
                     : 0;
    return stepper ? stepper->values : NULL;
}
