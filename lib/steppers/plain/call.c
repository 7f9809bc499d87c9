#include "steppers/plain/call.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "state/lattice/anchor.h"
#include "steppers/driver/options.h"
#include "steppers/driver/state.h"
#include "steppers/methods/processing.h"
#include "steppers/plain/added.h"
#include "steppers/plain/linear.h"

/* Methods made from tableaux and splittings share their functions with listed ones. */
static bool is_listed(const toda_method *method)
{
    for (size_t i = 0; i < toda_method_count(); i++)
        if (toda_method_at(i)->advance == method->advance)
            return true;
    return false;
}

void todai_plain_init(todai_plain *plain, todai_setup *setup)
{
    const toda_lattice *lattice = setup->shown.lattice;
    const toda_method *method = setup->shown.method;
    const bool extended =
        (lattice->model->terms & TODAI_TERMS_ADDED) ||
        ((method->flags & TODA_METHOD_NEEDS_Q) && lattice->model->chain.ends != TODA_ENDS_INFINITE);
    const bool built_in = setup->is_tangent || is_listed(method);
    *plain =
        (todai_plain){.extra = extended ? TODAI_EXTRA_ENTRIES : 0,
                      .longest_call = setup->longest_call ? setup->longest_call : UINT64_MAX,
                      .is_built_in = built_in,
                      .watches_centre = !built_in && !extended && todai_anchor_floats(lattice)};
    size_t *scratch_arrays = &setup->shown.storage.scratch_arrays;
    if ((method->flags & TODA_METHOD_NEEDS_LINEAR) && *scratch_arrays <= TODAI_MAX_SCRATCH) {
        plain->linear_for = method->name;
        *scratch_arrays += TODAI_LINEAR_ARRAYS;
    }
}

size_t todai_work_arrays(const todai_model *model)
{
    return todai_forces_read_momenta(model)     ? TODAI_WORK_KINDS
           : model->terms & TODAI_TERM_COUPLING ? TODAI_WORK_STAGES
           : model->terms & TODAI_TERMS_ADDED   ? TODAI_WORK_SPARE
                                                : 0;
}

toda_status todai_plain_allocate(todai_plain *plain, const toda_lattice *lattice,
                                 toda_kernel kernel, toda_error *error)
{
    if (plain->linear_for && !plain->linear)
        TODAI_TRY(todai_linear_new(&plain->linear, lattice, kernel, plain->linear_for, error));
    if (plain->work || !(lattice->model->terms & TODAI_TERMS_ADDED))
        return TODA_OK;
    plain->work = todai_allocate(
        todai_work_arrays(lattice->model) * (lattice->count + TODAI_EXTRA_ENTRIES), sizeof(double));
    if (!plain->work)
        return TODAI_OUT_OF_MEMORY(error, "a stepper's added forces");
    return todai_convolution_new(&plain->convolution, lattice->model, kernel, error);
}

void todai_plain_free(todai_plain *plain)
{
    todai_free(plain->work);
    todai_linear_free(plain->linear);
    todai_convolution_free(plain->convolution);
}

todai_segment todai_lattice_segment(const toda_lattice *lattice, const todai_kernels *kernels,
                                    ptrdiff_t extra)
{
    const todai_model *model = lattice->model;
    return (todai_segment){
        .kernels = kernels,
        .medium = {.law = model->has_law ? model->law : (todai_law){TODAI_LAW_POLYNOMIAL, {0}},
                   .bonds = todai_lattice_live_bonds(lattice),
                   .particles = todai_lattice_live_particles(lattice),
                   .springs = lattice->springs,
                   .inverse_masses = lattice->inverse_masses},
        .count = (ptrdiff_t)lattice->count + extra,
        .ring = lattice->model->chain.ends == TODA_ENDS_PERIODIC,
        .model = todai_model_needs_whole_chain(model) ? model : NULL,
        .bond = &model->bond,
        .has_law = model->has_law,
        .first = lattice->first,
        .extra = extra};
}

todai_segment todai_plain_segment(const toda_stepper *stepper)
{
    /* toda_frame_kick() promises order 4 at least. */
    const int order = stepper->method.order, least = stepper->plain.is_built_in ? 0 : 4;
    todai_segment segment =
        todai_lattice_segment(stepper->lattice, stepper->kernels, stepper->plain.extra);
    if (stepper->method.variables == TODA_VARIABLES_AB)
        segment.medium.law = (todai_law){TODAI_LAW_FLASCHKA, {0}};
    segment.order = order > least ? order : least;
    segment.slopes = stepper->slopes;
    segment.convolution = stepper->plain.convolution;
    segment.work = stepper->plain.work;
    return segment;
}

/* Where the time matters, each step gets it afresh: a sum would drift, and depend on the calls. */
uint64_t todai_plain_batch(const toda_stepper *stepper)
{
    const todai_plain *plain = &stepper->plain;
    const bool reads_time = (stepper->lattice->model->terms & TODAI_TERMS_TIMED) ||
                            (plain->extra && (stepper->method.flags & TODA_METHOD_NEEDS_Q));
    const bool may_push = plain->watches_centre &&
                          (plain->was_pushed || !plain->has_stepped || stepper->progress.age == 0);
    return reads_time || may_push ? 1 : plain->longest_call;
}

/* The lattice's own time may have been rounded to the end of a run. */
static double time_after(const toda_stepper *stepper, double dt, uint64_t steps)
{
    const todai_progress *progress = &stepper->progress;
    return progress->run_dt == dt
               ? progress->run_origin + (double)(progress->run_steps + steps) * dt
               : stepper->lattice->time + (double)steps * dt;
}

double todai_plain_move_walls(const todai_segment *segment, double sign, double time, double *x)
{
    if (!todai_segment_has(segment, TODAI_TERM_DRIVEN_WALL))
        return 0;
    const ptrdiff_t sites = todai_segment_sites(segment);
    const double left = sign * todai_model_drive(segment->model, 0, time);
    const double right = sign * todai_model_drive(segment->model, sites, time);
    x[0] -= left;
    x[sites + TODAI_ORIGIN_ENTRY] += left;
    x[sites - 1] += right;
    return right;
}

static void clear_extra_entries(const todai_segment *segment, const double *array)
{
    memset((double *)array + todai_segment_sites(segment), 0,
           (size_t)segment->extra * sizeof *array);
}

static toda_status advance_in_place(const toda_stepper *stepper, todai_frame *frame, double dt,
                                    uint64_t steps, toda_error *cause)
{
    const toda_frame given = frame->shown;
    const todai_segment *segment = &frame->segment;
    const size_t bytes = given.count * sizeof(double);
    memcpy(given.x, given.start_x, bytes);
    memcpy(given.y, given.start_y, bytes);
    for (size_t i = 0; i < stepper->storage.history_arrays; i++)
        memcpy(given.history[i], given.start_history[i], bytes);
    TODAI_TRY(todai_processing_advance(&stepper->method, stepper->self, &stepper->storage,
                                       &frame->shown, dt, steps, cause));
    /* A wall and a missing bond stay at rest, whatever a method adds to every entry. */
    const ptrdiff_t sites = todai_segment_sites(segment);
    if (segment->medium.particles.from)
        given.y[0] = 0;
    if (segment->medium.bonds.to < sites)
        given.x[sites - 1] = 0;
    const double floor = stepper->method.variables == TODA_VARIABLES_AB ? -0.5 : -INFINITY;
    return segment->kernels->is_sound(given.x, given.y, floor, sites) ? TODA_OK : TODA_ERROR_BLOWUP;
}

static toda_status advance(const toda_stepper *stepper, todai_frame *frame, double dt,
                           uint64_t steps, toda_error *cause)
{
    return stepper->method.flags & TODA_METHOD_OUT_OF_PLACE
               ? stepper->method.advance(stepper->self, &frame->shown, dt, steps, cause)
               : advance_in_place(stepper, frame, dt, steps, cause);
}

/* Every consistent method integrates dt/dt = 1 exactly. One that did not has moved x by a formula
 * of its own, which knows nothing of the extra entries. */
static void check_clock(const toda_stepper *stepper, todai_frame *frame, double dt, uint64_t steps)
{
    const double end = time_after(stepper, dt, steps);
    const double allowed = (double)steps * (1e-3 * fabs(dt) + 256 * DBL_EPSILON * fabs(end));
    if (!(fabs(todai_segment_time(&frame->segment, frame->shown.x) - end) <= allowed))
        todai_segment_fail(&frame->segment,
                           (todai_fault){TODA_ERROR_UNSUPPORTED, 0,
                                         "did not advance the frame's two extra entries; move x "
                                         "by toda_frame_drift() or toda_frame_rhs()"});
}

static toda_status advance_extended(const toda_stepper *stepper, todai_frame *frame, double dt,
                                    uint64_t steps, toda_error *cause)
{
    const todai_segment *segment = &frame->segment;
    const ptrdiff_t sites = todai_segment_sites(segment);
    double *start = (double *)frame->shown.start_x, *x = frame->shown.x, *y = frame->shown.y;
    const double first_strain = start[0], last_strain = start[sites - 1];
    for (size_t i = 0; frame->shown.age == 0 && i < stepper->storage.history_arrays; i++)
        clear_extra_entries(segment, frame->shown.start_history[i]);
    clear_extra_entries(segment, frame->shown.start_y);
    start[sites + TODAI_ORIGIN_ENTRY] = todai_anchor_origin(stepper->lattice);
    /* An error estimate would mistake the rounding of a late time for an error. Other methods keep
     * one epoch, since their history may hold an earlier x. */
    if (stepper->plain.is_built_in && (stepper->method.flags & TODA_METHOD_ADAPTIVE))
        frame->segment.epoch = time_after(stepper, dt, 0);
    start[sites + TODAI_CLOCK_ENTRY] =
        TODAI_CLOCK_SCALE * (time_after(stepper, dt, 0) - segment->epoch);
    frame->anchor.beyond += todai_plain_move_walls(segment, -1, time_after(stepper, dt, 0), start);

    toda_status status = advance(stepper, frame, dt, steps, cause);

    if (status == TODA_OK && !isfinite(x[sites + TODAI_ORIGIN_ENTRY]))
        status = TODA_ERROR_BLOWUP;
    if (status == TODA_OK && !stepper->plain.is_built_in)
        check_clock(stepper, frame, dt, steps);
    if (segment->medium.particles.from)
        x[sites + TODAI_ORIGIN_ENTRY] = start[sites + TODAI_ORIGIN_ENTRY];
    frame->anchor.beyond += todai_plain_move_walls(segment, 1, time_after(stepper, dt, steps), x);
    frame->anchor.left = x[sites + TODAI_ORIGIN_ENTRY];
    frame->anchor.pinned = true;
    start[0] = first_strain;
    start[sites - 1] = last_strain;
    clear_extra_entries(segment, start);
    clear_extra_entries(segment, x);
    clear_extra_entries(segment, y);
    return status;
}

static toda_status advance_watched(toda_stepper *stepper, todai_frame *frame, double dt,
                                   uint64_t steps, toda_error *cause)
{
    todai_centre centre;
    todai_centre_start(&centre, stepper->lattice, &frame->segment, &frame->shown, steps);
    frame->centre = &centre;
    const toda_status status = advance(stepper, frame, dt, steps, cause);
    frame->centre = NULL;
    TODAI_TRY(status);
    stepper->plain.has_stepped = true;
    if (!todai_centre_finish(&centre, &frame->shown, dt, &frame->anchor))
        return TODA_OK;
    stepper->plain.was_pushed = true;
    return steps == 1 ? TODA_OK : TODA_ERROR_ACCURACY;
}

/* A method that works out the force by itself would miss every term that it does not know. */
static void check_force_was_asked(const toda_stepper *stepper, todai_frame *frame)
{
    if (!stepper->plain.is_built_in && frame->shown.age == 0 && !frame->gave_force &&
        todai_segment_has(&frame->segment, TODAI_TERMS_ADDED) &&
        !(stepper->method.flags & TODA_METHOD_NEEDS_Q))
        todai_segment_fail(&frame->segment,
                           (todai_fault){TODA_ERROR_UNSUPPORTED, 0,
                                         "never asked the frame for the force, and so would miss "
                                         "the chain's added forces"});
}

static toda_status explain(const toda_stepper *stepper, const todai_fault *fault,
                           toda_status status, double dt, const toda_error *cause,
                           toda_error *error)
{
    const toda_method *method = &stepper->method;
    const toda_lattice *lattice = stepper->lattice;
    if (fault->status == TODA_ERROR_CALLBACK)
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "%s returned %d in the step from t = %.15g",
                          fault->what, fault->code, lattice->time);
    if (fault->status != TODA_OK)
        return TODAI_FAIL(error, fault->status, "%s %s", method->name, fault->what);
    if (status == TODA_ERROR_BLOWUP && !cause->message[0])
        return TODAI_FAIL(
            error, status, "%s blew up in step %" PRIu64 ", from t = %.15g with dt = %g: %s",
            method->name, lattice->steps + 1, lattice->time, dt,
            method->variables == TODA_VARIABLES_AB ? "a is no longer positive and finite"
                                                   : "the state is no longer finite");
    return todai_method_failure(method, status, cause, error);
}

static void choose_movers(const toda_stepper *stepper, todai_frame *frame)
{
    /* A finite chain's subnormal numbers are a passing front of a few sites, and below this length
     * two changes of the floating-point mode cost a good part of a pass. */
    enum { FLUSH_FROM = 2048 };
    const todai_segment *segment = &frame->segment;
    const bool is_bare = stepper->method.variables == TODA_VARIABLES_QP && !segment->extra &&
                         segment->count && !todai_segment_has(segment, TODAI_TERM_CALLBACK);
    const bool has_law = segment->has_law && !segment->model;
    for (todai_strand_move move = 0; move < TODAI_STRAND_MOVES; move++)
        frame->movers[move] = is_bare && (has_law || move <= TODAI_STRAND_PULL)
                                  ? segment->kernels->mover(&segment->medium, move)
                                  : NULL;
    frame->strand = (todai_strand){&segment->medium, segment->count, segment->ring};
    frame->movers_flush =
        segment->count >= FLUSH_FROM || stepper->lattice->model->chain.ends == TODA_ENDS_INFINITE;
}

toda_status todai_plain_call(toda_stepper *stepper, todai_frame *frame, double dt, uint64_t steps,
                             toda_error *error)
{
    frame->segment = todai_plain_segment(stepper);
    frame->stepper = stepper;
    frame->anchor = stepper->lattice->anchor;
    frame->centre = NULL;
    frame->gave_force = false;
    choose_movers(stepper, frame);
    frame->shown.sites = stepper->lattice->count;
    frame->shown.count = (size_t)frame->segment.count;
    toda_error cause;
    cause.message[0] = '\0';
    const toda_status status =
        stepper->plain.extra            ? advance_extended(stepper, frame, dt, steps, &cause)
        : stepper->plain.watches_centre ? advance_watched(stepper, frame, dt, steps, &cause)
                                        : advance(stepper, frame, dt, steps, &cause);
    if (status == TODA_OK)
        check_force_was_asked(stepper, frame);
    if (status == TODA_OK && frame->segment.fault.status == TODA_OK)
        return TODA_OK;
    return explain(stepper, &frame->segment.fault, status, dt, &cause, error);
}
