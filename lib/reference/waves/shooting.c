/* States come from an adaptive method, and derivatives from a tangent splitting. So an error in the
 * second slows Newton's method, but does not move the orbit. */
#include "reference/waves/shooting.h"

#include <string.h>
#include <toda/observables.h>
#include <toda/orbits.h>
#include <toda/tangent.h>

#include "core/memory.h"
#include "reference/waves/vectors.h"
#include "state/lattice/state.h"

/* A run that needs more has met a wild guess, or a period that is too long for shooting. */
enum { MOST_STEPS = 1 << 18 };

static bool depends(const todai_formula *formula, todai_variable variable)
{
    return formula && formula->depends & TODAI_ON(variable);
}

static double mass_of(const todai_shooting *shot, size_t index)
{
    const double *masses = shot->lattice->model->chain.masses;
    return masses ? masses[index] : 1;
}

/* The forces in an uneven state, and the drives, must repeat. `room` holds three arrays. */
static toda_status compare_periods(const todai_shooting *shot, toda_lattice *probe, double *room,
                                   toda_error *error)
{
    const size_t count = shot->particles;
    const todai_model *model = probe->model;
    double largest = 0, gap = 0;
    for (int sample = 0; sample < 8; sample++) {
        const double time = shot->lattice->time + 0.1237 * sample * shot->period;
        for (size_t i = 0; i < count; i++)
            room[i] = 0.01 * cos((double)(i * i));
        for (size_t turn = 0; turn < 2; turn++) {
            TODAI_TRY(toda_lattice_set_clock(probe, time + (double)turn * shot->period, 0, error));
            TODAI_TRY(toda_lattice_set(probe, TODA_VIEW_QP, 1, count, room, room, error));
            TODAI_TRY(toda_lattice_forces(probe, 1, count, room + (1 + turn) * count, error));
        }
        largest = fmax(largest, todai_largest_gap(count, room + count, NULL));
        gap = fmax(gap, todai_largest_gap(count, room + count, room + 2 * count));
        for (size_t i = 0; i < model->driver_count; i++) {
            const int64_t site = model->drivers[i].site;
            const double now = todai_model_drive(model, site, time);
            largest = fmax(largest, fabs(now));
            gap = fmax(gap, fabs(todai_model_drive(model, site, time + shot->period) - now));
        }
    }
    if (gap > 1e-12 * largest * (1 + fabs(shot->lattice->time) / shot->period))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the chain depends on the time, and does not repeat with the frequency "
                          "%.15g; give that of its drive, or a whole fraction of it",
                          shot->frequency);
    return TODA_OK;
}

static toda_status check_period(const todai_shooting *shot, toda_error *error)
{
    toda_lattice *probe;
    TODAI_TRY(toda_lattice_clone(&probe, shot->lattice, error));
    double *room = todai_allocate(shot->particles, 3 * sizeof *room);
    const toda_status status =
        room ? compare_periods(shot, probe, room, error) : TODAI_OUT_OF_MEMORY(error, "the orbit");
    todai_free(room);
    toda_lattice_free(probe);
    return status;
}

toda_status todai_shooting_aim(todai_shooting *shot, const toda_lattice *lattice, double frequency,
                               toda_error *error)
{
    const todai_model *model = lattice->model;
    const toda_chain *chain = &lattice->model->chain;
    if (!(frequency >= 1e-100 && frequency <= 1e100))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "an orbit's frequency must be from 1e-100 to 1e100, not %g", frequency);
    if (chain->ends == TODA_ENDS_INFINITE || chain->ends == TODA_ENDS_WINDOW)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "a periodic orbit needs fixed, periodic or free ends");
    if (chain->particles > TODA_MAX_ORBIT_PARTICLES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%zu particles are past the limit of %d for a periodic orbit",
                          chain->particles, TODA_MAX_ORBIT_PARTICLES);
    TODAI_TRY(todai_model_require(model, ~(unsigned)TODAI_TERM_HOOK, "a periodic orbit",
                                  "a hook gives no derivative", error));
    shot->lattice = lattice;
    shot->frequency = frequency;
    shot->period = TODAI_TWO_PI / frequency;
    shot->particles = chain->particles;
    if (shot->unit == 0)
        shot->unit = frequency * model->total_mass / (double)chain->particles;
    shot->is_driven = model->terms & (TODAI_TERMS_DRIVES | TODAI_TERM_TIMED_POTENTIAL) ||
                      depends(model->force.value, TODAI_T) ||
                      depends(model->friction.value, TODAI_T);
    shot->floats = chain->ends != TODA_ENDS_FIXED && !(model->terms & TODAI_TERM_ONSITE) &&
                   !depends(model->force.value, TODAI_Q);
    shot->dissipates = model->terms & (TODAI_TERM_DAMPING | TODAI_TERM_DRAG | TODAI_TERM_FRICTION);
    if (shot->dissipates && !shot->is_driven)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "a chain with damping or friction needs a drive to have an orbit of a "
                          "given frequency");
    return shot->is_driven ? check_period(shot, error) : TODA_OK;
}

toda_status todai_shooting_read(const todai_shooting *shot, const toda_lattice *lattice,
                                double *state, toda_error *error)
{
    const size_t count = shot->particles;
    TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, state, state + count, error));
    todai_stretch(count, state + count, 1 / shot->unit);
    return TODA_OK;
}

toda_status todai_shooting_place(const todai_shooting *shot, const double *state,
                                 toda_lattice **lattice, toda_error *error)
{
    const size_t count = shot->particles;
    *lattice = NULL;
    if (!(todai_largest_gap(2 * count, state, NULL) < 1e150))
        return TODAI_FAIL(error, TODA_ERROR_BLOWUP, "the search for an orbit has diverged");
    double *momenta = todai_allocate(count, sizeof *momenta);
    if (!momenta)
        return TODAI_OUT_OF_MEMORY(error, "the orbit");
    todai_combine(count, momenta, momenta, shot->unit, state + count);
    toda_status status = toda_lattice_clone(lattice, shot->lattice, error);
    if (status == TODA_OK)
        status = toda_lattice_set(*lattice, TODA_VIEW_QP, 1, count, state, momenta, error);
    todai_free(momenta);
    return status;
}

typedef struct watch {
    todai_listener listener;
    uint64_t last_step;
} watch;

static int poll(const toda_lattice *lattice, void *context)
{
    const watch *limits = context;
    return lattice->steps > limits->last_step || todai_report(limits->listener, 0, NULL);
}

static toda_status run(const todai_shooting *shot, toda_stepper *stepper,
                       const toda_lattice *lattice, double span, double dt, toda_error *error)
{
    watch limits = {shot->listener, lattice->steps + MOST_STEPS};
    const toda_observer observer = {.size = sizeof observer, .poll = poll, .context = &limits};
    TODAI_TRY(todai_report(shot->listener, 0, error));
    const toda_status status =
        toda_stepper_advance(stepper, lattice->time + span, dt, &observer, error);
    if (status == TODA_STOPPED && lattice->steps > limits.last_step)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "a period of the orbit takes more than %d steps",
                          MOST_STEPS);
    return status;
}

toda_status todai_shooting_advance(const todai_shooting *shot, toda_lattice *lattice, double span,
                                   double longest, toda_error *error)
{
    const toda_stepper_options options = {
        .size = sizeof options, .compensated = 1, .tolerance = 1e-16};
    toda_stepper *stepper;
    toda_status status = toda_stepper_new_named(&stepper, lattice, "taylor", &options, error);
    if (status == TODA_ERROR_UNSUPPORTED)
        status = toda_stepper_new_named(&stepper, lattice, "dopri87", &options, error);
    TODAI_TRY(status);
    status = run(shot, stepper, lattice, span, longest, error);
    toda_stepper_free(stepper);
    return status;
}

toda_status todai_shooting_flow(const todai_shooting *shot, const double *state, double periods,
                                double *end, toda_error *error)
{
    toda_lattice *lattice;
    toda_status status = todai_shooting_place(shot, state, &lattice, error);
    if (status == TODA_OK)
        status = todai_shooting_advance(shot, lattice, periods * shot->period, 0, error);
    if (status == TODA_OK)
        status = todai_shooting_read(shot, lattice, end, error);
    toda_lattice_free(lattice);
    return status;
}

toda_status todai_shooting_velocity(const todai_shooting *shot, const double *state,
                                    double *velocity, toda_error *error)
{
    const size_t count = shot->particles;
    toda_lattice *lattice;
    toda_status status = todai_shooting_place(shot, state, &lattice, error);
    if (status == TODA_OK)
        status = toda_lattice_forces(lattice, 1, count, velocity + count, error);
    toda_lattice_free(lattice);
    for (size_t i = 0; status == TODA_OK && i < count; i++) {
        velocity[i] = state[count + i] * shot->unit / (mass_of(shot, i) * shot->frequency);
        velocity[count + i] /= shot->unit * shot->frequency;
    }
    return status;
}

static void scale_momenta(const todai_shooting *shot, size_t count, double *vectors, double factor)
{
    for (size_t i = 0; i < count; i++)
        todai_stretch(shot->particles, vectors + (2 * i + 1) * shot->particles, factor);
}

/* Carries the vectors along, in place. */
static toda_status carry(const todai_shooting *shot, const double *state, double periods,
                         size_t count, double *vectors, toda_error *error)
{
    const toda_method *splitting;
    /* The quicker one has its order only for forces that ignore the momenta. */
    TODAI_TRY(toda_method_find(&splitting, shot->dissipates ? "kahanli8" : "b17", error));
    toda_method *method;
    TODAI_TRY(toda_method_tangents(&method, splitting, count, TODA_TANGENTS_FREE, error));
    toda_lattice *lattice;
    toda_stepper *stepper = NULL;
    scale_momenta(shot, count, vectors, shot->unit);
    toda_status status = todai_shooting_place(shot, state, &lattice, error);
    if (status == TODA_OK)
        status = toda_stepper_new(&stepper, lattice, method, NULL, error);
    if (status == TODA_OK)
        status = toda_tangent_set_vectors(stepper, vectors, error);
    if (status == TODA_OK)
        status =
            run(shot, stepper, lattice, periods * shot->period, shot->period / shot->steps, error);
    if (status == TODA_OK)
        status = toda_tangent_get_vectors(stepper, vectors, error);
    scale_momenta(shot, count, vectors, 1 / shot->unit);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    toda_method_free(method);
    return status;
}

toda_status todai_shooting_derivative(const todai_shooting *shot, const double *state,
                                      double periods, size_t count, double *columns,
                                      toda_error *error)
{
    const size_t rows = 2 * shot->particles;
    memset(columns, 0, count * rows * sizeof *columns);
    for (size_t i = 0; i < count; i++)
        columns[i * (rows + 1)] = 1;
    return carry(shot, state, periods, count, columns, error);
}

/* Doubles the steps until a vector that holds every mode settles. A kink makes that slow, so only
 * a few doublings follow the first rough agreement. */
static toda_status double_steps(todai_shooting *shot, const double *state, double *vector,
                                toda_error *error)
{
    const size_t rows = 2 * shot->particles;
    double *before = vector + rows;
    for (int doublings = 0, rough = 0; 8 << doublings <= MOST_STEPS; doublings++) {
        shot->steps = 8 << doublings;
        memcpy(before, vector, rows * sizeof *vector);
        for (size_t i = 0; i < rows; i++)
            vector[i] = cos((double)(i * i));
        const toda_status status = carry(shot, state, 1, 1, vector, error);
        if (status == TODA_ERROR_BLOWUP) {
            vector[0] = NAN;
            continue;
        }
        TODAI_TRY(status);
        shot->roughness =
            todai_largest_gap(rows, vector, before) / todai_largest_gap(rows, vector, NULL);
        rough += shot->roughness < 1e-2;
        if (shot->roughness < 1e-8 || rough == 7)
            return TODA_OK;
    }
    return shot->roughness < 1e-2
               ? TODA_OK
               : TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                            "the motion is too chaotic, or the period too long, to find an orbit");
}

toda_status todai_shooting_calibrate(todai_shooting *shot, const double *state, toda_error *error)
{
    double *room = todai_allocate(shot->particles, 4 * sizeof *room);
    shot->roughness = INFINITY;
    const toda_status status =
        room ? double_steps(shot, state, room, error) : TODAI_OUT_OF_MEMORY(error, "the orbit");
    todai_free(room);
    return status;
}

toda_status todai_shooting_symmetries(const todai_shooting *shot, const double *state,
                                      bool with_phase, double *pairs, size_t *count,
                                      toda_error *error)
{
    const size_t half = shot->particles, rows = 2 * half;
    *count = 0;
    if (shot->floats) {
        for (size_t i = 0; i < rows; i++)
            pairs[i] = i < half ? 1 : 0;
        ++*count;
    }
    if (with_phase && !shot->is_driven)
        TODAI_TRY(todai_shooting_velocity(shot, state, pairs + 2 * rows * (*count)++, error));
    /* Hamilton's equations turn each direction into its gradient. */
    for (double *direction = pairs; direction < pairs + 2 * rows * *count; direction += 2 * rows) {
        todai_stretch(rows, direction, 1 / todai_length(rows, direction));
        for (size_t i = 0; i < half; i++) {
            direction[rows + i] = -direction[half + i];
            direction[rows + half + i] = direction[i];
        }
    }
    return TODA_OK;
}
