#include "steppers/driver/stability.h"

#include <complex.h>
#include <math.h>

#include "steppers/baths/baths.h"
#include "steppers/driver/frequencies.h"
#include "steppers/methods/families.h"
#include "steppers/methods/gradient.h"
#include "steppers/methods/taylor/taylor.h"
#include "steppers/tangent/tangent.h"

/* Far past every method's limit, and short of overflow in the longest formula. */
#define WIDEST_ANGLE 100.0

/* The growth in a band of unstable angles is about half its width, so a narrower one is harmless.
 */
#define NARROWEST_BAND 0.05

/* The step is 1, so the frequency is `angle`. Kick i is by F + gradients[i] F' F. */
static double growth_of_splitting(const toda_splitting *table, const double *gradients,
                                  double angle)
{
    const double stiffness = angle * angle, correction = table->corrector * stiffness * stiffness;
    double half_trace = 0;
    for (int column = 0; column < 2; column++) {
        double q = column == 0, p = (column == 1) + correction * q;
        for (int i = 0; i < table->stages; i++) {
            q += table->drift[i] * p;
            p -= table->kick[i] * stiffness * (1 - (gradients ? gradients[i] * stiffness : 0)) * q;
        }
        half_trace += (column == 0 ? q : p + correction * q) / 2;
    }
    return fabs(half_trace) <= 1 ? 1 : fabs(half_trace) + sqrt(half_trace * half_trace - 1);
}

static double growth_of_tableau(const toda_tableau *tableau, double angle)
{
    double complex rates[TODA_MAX_STAGES], result = 1;
    for (int i = 0; i < tableau->stages; i++) {
        double complex stage = 1;
        for (int j = 0; j < i; j++)
            stage += tableau->a[i * tableau->stages + j] * rates[j];
        rates[i] = I * angle * stage;
        result += tableau->b[i] * rates[i];
    }
    return cabs(result);
}

static double growth_of_series(int order, double angle)
{
    double complex sum = 1;
    for (int k = order; k > 0; k--)
        sum = 1 + I * (angle / k) * sum;
    return cabs(sum);
}

/* The largest root of the recurrence, by running it. */
static double growth_of_adams(double angle)
{
    enum { STEPS = 64 };
    double complex y[4] = {1, 0, 0, 0};
    double growth = 1;
    for (int step = 0; step < STEPS; step++) {
        const double complex next =
            y[0] + I * (angle / 24) * (55 * y[0] - 59 * y[1] + 37 * y[2] - 9 * y[3]);
        growth = cabs(next);
        for (int i = 3; i > 0; i--)
            y[i] = y[i - 1] / growth;
        y[0] = next / growth;
    }
    return growth;
}

double todai_step_growth(const toda_stepper *stepper, double angle)
{
    angle = fmin(angle, WIDEST_ANGLE);
    const toda_method *method = &stepper->method;
    const toda_splitting chin = {.stages = 3,
                                 .drift = (const double[]){0, 0.5, 0.5},
                                 .kick = (const double[]){1.0 / 6, 2.0 / 3, 1.0 / 6}};
    const toda_splitting takahashi = {
        .stages = 2, .drift = (const double[]){0.5, 0.5}, .kick = (const double[]){1, 0}};
    const toda_splitting *table =
        todai_tangent_of(stepper)
            ? todai_tangent_of(stepper)->table
            : todai_method_splitting(todai_bath_scheme_of(method) ? &todai_verlet : method);
    if (table)
        return growth_of_splitting(table, NULL, angle);
    if (method->advance == todai_chin4.advance)
        return growth_of_splitting(&chin, (const double[]){0, 1.0 / 24, 0}, angle);
    if (method->advance == todai_takahashi4.advance)
        return growth_of_splitting(&takahashi, (const double[]){1.0 / 12, 0}, angle);
    if (method->create == todai_runge_kutta_create)
        return growth_of_tableau(method->context, angle);
    if (method->advance == todai_taylor_method.advance)
        return growth_of_series(method->order, angle);
    if (method->advance == todai_adams_advance)
        return growth_of_adams(angle);
    return NAN;
}

/* The angle between two others at which the growth passes `allowed`. */
static double find_edge(const toda_stepper *stepper, double stable, double unstable, double allowed)
{
    enum { HALVINGS = 20 };
    for (int i = 0; i < HALVINGS; i++) {
        const double angle = (stable + unstable) / 2;
        *(todai_step_growth(stepper, angle) <= allowed ? &stable : &unstable) = angle;
    }
    return stable;
}

/* A method of many stages has several bands of unstable angles, which may or may not hold a mode.
 */
double todai_stable_step(const toda_stepper *stepper, double dt, double allowed)
{
    if (isnan(todai_step_growth(stepper, 0)))
        return 0;
    const bool is_coupled = stepper->lattice->model->terms & TODAI_TERM_COUPLING;
    double bound = todai_frequency_bound(stepper);
    if (is_coupled && !isnan(bound) && todai_step_growth(stepper, 1.25 * bound * dt) > allowed)
        bound = todai_coupled_frequency(stepper, 128);
    const double widest = fmin(bound * dt, WIDEST_ANGLE);
    if (!(bound < INFINITY))
        return 0;
    const double sound =
        stepper->lattice->model->chain.ends == TODA_ENDS_INFINITE ? stepper->sound_speed : 0;
    const int parts = (int)ceil(widest / NARROWEST_BAND);
    double limit = INFINITY;
    size_t above = 0; /* the start of the present band */
    bool was_stable = true;
    for (int i = 1; i <= parts; i++) {
        const double last = widest * (i - 1) / parts, angle = widest * i / parts;
        const bool is_stable = todai_step_growth(stepper, angle) <= allowed;
        if (is_stable == was_stable)
            continue;
        was_stable = is_stable;
        const double edge = is_stable ? find_edge(stepper, angle, last, allowed)
                                      : find_edge(stepper, last, angle, allowed);
        const size_t count = is_coupled ? 1 : todai_modes_above(stepper, edge / dt);
        limit = fmin(limit, edge);
        /* The infinite lattice has every frequency up to twice the speed of sound. */
        if (edge < 2 * sound * dt || (is_stable && count < above))
            return limit / bound;
        above = count;
    }
    return !was_stable && above ? limit / bound : 0;
}
