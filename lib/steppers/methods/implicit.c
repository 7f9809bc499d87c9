/* Implicit Runge-Kutta methods, by fixed-point iteration on the stages' rates.
 *
 * The iteration runs until rounding stops it, since any fixed tolerance would make the energy
 * drift. It converges while dt times the highest frequency is below about 2. */
#include "steppers/methods/implicit.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "steppers/plain/frame.h"

/* Enough to reach round-off if each iteration gains a factor of 0.85. */
enum { MOST_ITERATIONS = 250 };

/* In steps of one site: about 20 ms. */
enum { LONGEST_CALL = 50000 };

/* Relative to the state: a change that no bit of the result would show, and the largest change that
 * counts as round-off once the changes have stopped falling. */
#define INVISIBLE 0x1p-60
#define ROUND_OFF 0x1p-36

/* The scratch arrays. Each entry starts a pair for x and y, and there are rates for every stage. */
enum { STAGE = 0, NEW_RATE = 2, RATES = 4 };

typedef struct implicit {
    const toda_tableau *tableau;
    const char *name;
    bool compensated;
} implicit;

static const todai_kernels *kernels_of(const toda_frame *frame)
{
    return ((const todai_frame *)frame)->segment.kernels;
}

/* The largest entry; infinite if one is not finite. */
static double size_of(const toda_frame *frame, const double *array)
{
    const double size = kernels_of(frame)->magnitude(array, (ptrdiff_t)frame->count);
    return isnan(size) ? INFINITY : size;
}

/* out = base + dt times the weighted rates of x (variable 0) or y. `base` may be NULL. */
static void sum_rates(const toda_frame *frame, int stages, const double *weights, double dt,
                      int variable, const double *base, double *out)
{
    double scaled[TODA_MAX_STAGES];
    const double *rates[TODA_MAX_STAGES];
    for (int j = 0; j < stages; j++) {
        scaled[j] = dt * weights[j];
        rates[j] = frame->scratch[RATES + 2 * j + variable];
    }
    kernels_of(frame)->combine(out, base, (size_t)stages, scaled, rates, (ptrdiff_t)frame->count);
}

/* Renews one stage's rates, and returns how much they changed. */
static double renew_stage(const toda_tableau *tableau, toda_frame *frame, double dt, int stage)
{
    double *const *work = frame->scratch;
    const double *row = tableau->a + stage * tableau->stages;
    sum_rates(frame, tableau->stages, row, dt, 0, frame->x, work[STAGE]);
    sum_rates(frame, tableau->stages, row, dt, 1, frame->y, work[STAGE + 1]);
    toda_frame_rhs(frame, work[STAGE], work[STAGE + 1], work[NEW_RATE], work[NEW_RATE + 1]);
    double change = 0;
    for (int v = 0; v < 2; v++) {
        double *rate = work[RATES + 2 * stage + v];
        const double *renewed = work[NEW_RATE + v];
        toda_frame_combine(frame, rate, rate, 1, &(double){-1}, &renewed);
        change = fmax(change, size_of(frame, rate));
        memcpy(rate, renewed, frame->count * sizeof *rate);
    }
    return change;
}

static bool solve_stages(const toda_tableau *tableau, toda_frame *frame, double dt)
{
    double *const *rates = frame->scratch + RATES;
    toda_frame_rhs(frame, frame->x, frame->y, rates[0], rates[1]);
    for (int i = 2; i < 2 * tableau->stages; i++)
        memcpy(rates[i], rates[i % 2], frame->count * sizeof(double));
    /* Without an extended frame's q, which can be large and says nothing of the forces. */
    const double strain = kernels_of(frame)->magnitude(frame->x, (ptrdiff_t)frame->sites);
    const double size =
        fmax(fmax(strain, size_of(frame, frame->y)), fabs(dt) * size_of(frame, rates[1]));
    /* An error passes from x to y and back, so only every second change need be smaller. */
    double earlier[2] = {INFINITY, INFINITY};
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        double change = 0;
        for (int stage = 0; stage < tableau->stages; stage++)
            change = fmax(change, fabs(dt) * renew_stage(tableau, frame, dt, stage));
        if (!isfinite(change))
            return false;
        const double recent = fmax(change, earlier[0]);
        if (recent <= INVISIBLE * size || change == 0 ||
            (change >= earlier[1] && recent <= ROUND_OFF * size))
            return true;
        earlier[1] = earlier[0];
        earlier[0] = change;
    }
    return false;
}

static double apply_null_rule(const toda_frame *frame, int stages, const double *rule, double dt)
{
    double largest = 0;
    for (int v = 0; v < 2; v++) {
        sum_rates(frame, stages, rule, dt, v, NULL, frame->scratch[STAGE]);
        largest = fmax(largest, size_of(frame, frame->scratch[STAGE]));
    }
    return largest;
}

static double estimate_error(const toda_tableau *tableau, const toda_frame *frame, double dt)
{
    const int stages = tableau->stages;
    double difference[TODA_MAX_STAGES];
    for (int j = 0; j < stages; j++)
        difference[j] = tableau->b[j] - tableau->embedded[j];
    double largest = apply_null_rule(frame, stages, difference, dt);
    for (int i = 0; i < (int)tableau->null_rule_count; i++)
        largest =
            fmax(largest, apply_null_rule(frame, stages, tableau->null_rules + i * stages, dt));
    return largest;
}

static void add_increments(const implicit *method, toda_frame *frame, double dt)
{
    const toda_tableau *tableau = method->tableau;
    double *const state[] = {frame->x, frame->y}, *increment = frame->scratch[STAGE];
    for (int v = 0; v < 2; v++) {
        sum_rates(frame, tableau->stages, tableau->b, dt, v, NULL, increment);
        if (method->compensated)
            kernels_of(frame)->add_compensated(state[v], frame->history[v], increment,
                                               (ptrdiff_t)frame->count);
        else
            toda_frame_combine(frame, state[v], state[v], 1, &(double){1},
                               &(const double *){increment});
    }
}

toda_status todai_implicit_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                   toda_error *error)
{
    const implicit *method = self;
    for (uint64_t step = 0; step < steps; step++) {
        if (!solve_stages(method->tableau, frame, dt))
            return TODAI_FAIL(error, TODA_ERROR_BLOWUP,
                              "the stages of %s do not converge in the step from t = %.15g with "
                              "dt = %g; use a smaller step",
                              method->name, frame->time + (double)step * dt, dt);
        if (method->tableau->embedded)
            frame->error = estimate_error(method->tableau, frame, dt);
        add_increments(method, frame, dt);
    }
    return TODA_OK;
}

toda_status todai_implicit_create(toda_setup *setup, toda_error *error)
{
    const toda_tableau *tableau = setup->self;
    implicit *method = todai_allocate(1, sizeof *method);
    if (!method)
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    *method = (implicit){tableau, setup->method->name, setup->options->compensated};
    setup->self = method;
    /* Each step takes some tens of forces, and calls must stay short enough to be stopped. */
    ((todai_setup *)setup)->longest_call = 1 + LONGEST_CALL / (setup->lattice->count + 1);
    setup->storage.history_arrays = method->compensated ? 2 : 0;
    setup->storage.scratch_arrays = RATES + 2 * (size_t)tableau->stages;
    if (tableau->embedded && tableau->embedded_order < tableau->order)
        ((todai_setup *)setup)->error_power = tableau->embedded_order + 1;
    return TODA_OK;
}

void todai_implicit_destroy(void *self)
{
    todai_free(self);
}
