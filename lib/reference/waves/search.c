/* From a rough guess to a periodic orbit. */
#include <string.h>

#include "reference/waves/newton.h"
#include "reference/waves/vectors.h"
#include "state/lattice/state.h"

/* Without a drive, rest solves the equations too. Dividing them by the state's length takes that
 * solution away (Farrell, Birkisson and Funke, SIAM J. Sci. Comput. 37, 2015). */
static toda_status measure(const todai_newton *newton, const double *point, double *miss,
                           toda_error *error)
{
    *miss = INFINITY;
    TODAI_TRY(todai_newton_defect(newton, point, newton->defect, error));
    *miss = todai_length(newton->unknowns, newton->defect) /
            (newton->shot.is_driven ? 1 : todai_length(newton->rows, point));
    return TODA_OK;
}

/* Moves along Newton's step as far as helps. `miss` stays if nothing does. */
static toda_status backtrack(const todai_newton *newton, double *point, int tries, double *miss,
                             toda_error *error)
{
    const size_t rows = newton->rows;
    double share = 1;
    if (!newton->shot.is_driven) {
        const double size = todai_length(rows, point);
        share = 1 / (1 + todai_inner(rows, point, newton->change) / size / size);
        share = copysign(fmin(fabs(share), 0.3 * size / todai_length(rows, newton->change)), share);
    }
    for (; tries > 0; tries--) {
        double next;
        todai_combine(rows, newton->trial, point, share, newton->change);
        const toda_status status = measure(newton, newton->trial, &next, error);
        if (!todai_is_bad_trial(status))
            TODAI_TRY(status);
        if (next < *miss) {
            *miss = next;
            memcpy(point, newton->trial, rows * sizeof *point);
            break;
        }
        share /= 2;
    }
    return TODA_OK;
}

static double correlation(size_t count, const double *one, const double *other)
{
    return todai_inner(count, one, other) / todai_length(count, one) / todai_length(count, other);
}

/* A breather may stand on a step of q, which its guess lacks; then the forces are still alike. */
toda_status todai_newton_likeness(const todai_newton *newton, const double *guess,
                                  const double *point, double *likeness, toda_error *error)
{
    TODAI_TRY(todai_shooting_velocity(&newton->shot, guess, newton->trial, error));
    TODAI_TRY(todai_shooting_velocity(&newton->shot, point, newton->spare, error));
    *likeness = fmax(correlation(newton->rows, guess, point),
                     correlation(newton->rows, newton->trial, newton->spare));
    return TODA_OK;
}

/* It gives up once the point is unlike the `shape`, unless that is NULL. */
static toda_status iterate(todai_newton *newton, const double *shape, double *point, double *doubt,
                           toda_error *error)
{
    const size_t rows = newton->rows;
    double miss, relative = INFINITY;
    TODAI_TRY(measure(newton, point, &miss, error));
    *doubt = 0;
    for (int iteration = 0; iteration < (shape ? 25 : 60); iteration++) {
        double likeness = 1;
        if (shape)
            TODAI_TRY(todai_newton_likeness(newton, shape, point, &likeness, error));
        if (likeness < 0.7)
            return TODAI_FAIL(error, TODA_ERROR_ACCURACY, "the search has left the guess");
        const double size = todai_length(rows, point), before = miss;
        relative = newton->shot.is_driven && miss > 0 ? miss / size : miss;
        /* A linear mode must stop here, as its equations are singular. */
        if (relative < (iteration ? 1e-15 : 2e-14))
            break;
        if (iteration % 4 == 0)
            TODAI_TRY(todai_shooting_calibrate(&newton->shot, point, error));
        const toda_status status = todai_newton_linearise(newton, point, NULL, error);
        if (status == TODA_ERROR_ACCURACY)
            break;
        TODAI_TRY(status);
        TODAI_TRY(backtrack(newton, point, relative < 1e-12 ? 1 : 10, &miss, error));
        *doubt = todai_largest_gap(rows, newton->change, NULL) * fmin(1, miss / before);
        if (miss == before || (relative < 1e-12 && miss > before / 2))
            break;
    }
    if (!(relative < 1e-10))
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                          "Newton's method found no orbit of frequency %.15g near the guess, and "
                          "stalled at a relative residual of %.1e; try another guess, or follow an "
                          "orbit from where one is known",
                          newton->shot.frequency, relative);
    return TODA_OK;
}

/* By how much the force outweighs the inertia, on average, in the harmonic motion through a
 * multiple of the point. */
static toda_status imbalance(const todai_newton *newton, const double *point, double factor,
                             double *excess, toda_error *error)
{
    enum { PHASES = 16 };
    const todai_shooting *shot = &newton->shot;
    const size_t count = shot->particles;
    const double *masses = shot->lattice->model->chain.masses, unit = shot->unit / shot->frequency;
    double *q = newton->trial;
    *excess = 0;
    memset(q, 0, newton->rows * sizeof *q);
    for (int phase = 0; phase < PHASES; phase++) {
        const double angle = TODAI_TWO_PI * (phase + 0.5) / PHASES;
        for (size_t i = 0; i < count; i++)
            q[i] = factor * (cos(angle) * point[i] +
                             sin(angle) * point[count + i] * unit / (masses ? masses[i] : 1));
        TODAI_TRY(todai_shooting_velocity(shot, q, newton->spare, error));
        for (size_t i = 0; i < count; i++)
            *excess -= q[i] * (newton->spare[count + i] * unit + (masses ? masses[i] : 1) * q[i]);
    }
    return TODA_OK;
}

/* Scales a guess to the nearest amplitude at which its shape has the right frequency. */
static toda_status balance(const todai_newton *newton, double *point, toda_error *error)
{
    const double ratio = 1.2;
    double start, excess;
    TODAI_TRY(imbalance(newton, point, 1, &start, error));
    for (int tries = 2; tries < 80; tries++) {
        const int power = tries / 2;
        const double step = tries % 2 ? ratio : 1 / ratio;
        double far = pow(step, power), near = far / step;
        const toda_status status = imbalance(newton, point, far, &excess, error);
        if (status == TODA_ERROR_MEMORY)
            return status;
        if (status != TODA_OK || !(excess * start < 0))
            continue;
        for (int halving = 0; halving < 12; halving++) {
            const double middle = (near + far) / 2;
            TODAI_TRY(imbalance(newton, point, middle, &excess, error));
            *(excess * start < 0 ? &far : &near) = middle;
        }
        todai_stretch(newton->rows, point, near);
        break;
    }
    return TODA_OK;
}

/* A damped chain that defeats Newton's method is left to settle first. */
static toda_status search_driven(todai_newton *newton, const double *guess, double *point,
                                 double *doubt, toda_error *error)
{
    enum { SETTLING_PERIODS = 40 };
    const toda_status status = iterate(newton, NULL, point, doubt, error);
    if (!todai_is_bad_trial(status) || !newton->shot.dissipates)
        return status;
    TODAI_TRY(todai_shooting_flow(&newton->shot, guess, SETTLING_PERIODS, point, error));
    return iterate(newton, NULL, point, doubt, error);
}

/* The factor that balances the guess, and whether that brings it nearer to closing. */
static toda_status weigh(const todai_newton *newton, const double *guess, double *point,
                         double *factor, bool *helps, toda_error *error)
{
    double before, after;
    toda_status status = measure(newton, guess, &before, error);
    if (!todai_is_bad_trial(status))
        TODAI_TRY(status);
    status = balance(newton, point, error);
    *factor = todai_length(newton->rows, point) / todai_length(newton->rows, guess);
    if (status == TODA_OK)
        status = measure(newton, point, &after, error);
    *helps = status == TODA_OK && before > 1e-2 && after < before;
    return todai_is_bad_trial(status) ? TODA_OK : status;
}

/* Several amplitudes are tried for an orbit of the guess's shape, and then the first for any. */
toda_status todai_newton_search(todai_newton *newton, const double *guess, double *point,
                                double *doubt, toda_error *error)
{
    const size_t bytes = newton->rows * sizeof *point;
    memcpy(point, guess, bytes);
    if (newton->shot.is_driven)
        return search_driven(newton, guess, point, doubt, error);
    double balanced;
    bool helps;
    TODAI_TRY(weigh(newton, guess, point, &balanced, &helps, error));
    const double first = helps ? balanced : 1;
    const double factors[] = {first, helps ? 1 : balanced, first / 3, 3 * first, first / 10, first};
    const size_t last = sizeof factors / sizeof *factors - 1;
    toda_status status = TODA_ERROR_ACCURACY;
    for (size_t i = 0; i <= last && todai_is_bad_trial(status); i++) {
        if (i == 1 && balanced == 1)
            continue;
        memcpy(point, guess, bytes);
        todai_stretch(newton->rows, point, factors[i]);
        status = iterate(newton, i < last ? guess : NULL, point, doubt, error);
    }
    return status;
}
