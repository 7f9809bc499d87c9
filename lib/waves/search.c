/* From a rough guess to a periodic orbit. */
#include <string.h>

#include "core/memory.h"
#include "lattice/state.h"
#include "waves/newton.h"
#include "waves/vectors.h"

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

static toda_status iterate(todai_newton *newton, double *point, double *doubt, toda_error *error)
{
    const size_t rows = newton->rows;
    double miss, relative = INFINITY;
    TODAI_TRY(measure(newton, point, &miss, error));
    *doubt = 0;
    for (int iteration = 0; iteration < 60; iteration++) {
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
                          "stalled at a relative residual of %.1e; mend the guess, or follow an "
                          "orbit from where one is known",
                          newton->shot.frequency, relative);
    return TODA_OK;
}

/* By how much the force outweighs the inertia in the motion factor q cos(W t), on average. */
static toda_status imbalance(const todai_newton *newton, const double *point, double factor,
                             double *excess, toda_error *error)
{
    enum { PHASES = 8 };
    const todai_shooting *shot = &newton->shot;
    const size_t count = shot->particles;
    const double *masses = shot->lattice->chain.masses;
    *excess = 0;
    for (int phase = 0; phase < PHASES; phase++) {
        const double cosine = cos(TODAI_TWO_PI * (phase + 0.5) / (2 * PHASES));
        memcpy(newton->trial, point, newton->rows * sizeof *point);
        todai_stretch(count, newton->trial, factor * cosine);
        TODAI_TRY(todai_shooting_velocity(shot, newton->trial, newton->spare, error));
        for (size_t i = 0; i < count; i++)
            *excess -= newton->trial[i] * (newton->spare[count + i] * shot->unit / shot->frequency +
                                           (masses ? masses[i] : 1) * newton->trial[i]);
    }
    return TODA_OK;
}

/* Scales a guess at rest to the nearest amplitude at which its shape has the right frequency. */
static toda_status balance(const todai_newton *newton, double *point, toda_error *error)
{
    const double ratio = 1.2;
    double start, excess;
    TODAI_TRY(imbalance(newton, point, 1, &start, error));
    for (int tries = 2; tries < 80; tries++) {
        const int power = tries / 2;
        const double step = tries % 2 ? ratio : 1 / ratio;
        double far = pow(step, power), near = far / step;
        if (imbalance(newton, point, far, &excess, NULL) != TODA_OK || !(excess * start < 0))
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

/* `starts` holds the guess, and room for another. */
static toda_status search(todai_newton *newton, double *starts, double *point, double *doubt,
                          toda_error *error)
{
    enum { SETTLING_PERIODS = 40 };
    const size_t rows = newton->rows, bytes = rows * sizeof *point;
    double *other = starts + rows, miss = INFINITY;
    memcpy(other, starts, bytes);
    if (newton->from_rest) {
        toda_status status = balance(newton, other, error);
        if (status == TODA_OK)
            status = measure(newton, starts, &miss, error);
        if (!todai_is_bad_trial(status))
            TODAI_TRY(status);
    }
    /* A guess that nearly closes is tried as it is, before the scaled one. */
    const bool is_other_first = newton->from_rest && miss > 1e-2;
    memcpy(point, is_other_first ? other : starts, bytes);
    const toda_status status = iterate(newton, point, doubt, error);
    if (!todai_is_bad_trial(status))
        return status;
    if (newton->shot.dissipates)
        TODAI_TRY(todai_shooting_flow(&newton->shot, starts, SETTLING_PERIODS, other, error));
    if (todai_largest_gap(rows, other, starts) == 0)
        return status;
    memcpy(point, is_other_first ? starts : other, bytes);
    return iterate(newton, point, doubt, error);
}

toda_status todai_newton_search(todai_newton *newton, double *point, double *doubt,
                                toda_error *error)
{
    double *starts = todai_allocate(newton->rows, 2 * sizeof *starts);
    if (!starts)
        return TODAI_OUT_OF_MEMORY(error, "the orbit");
    memcpy(starts, point, newton->rows * sizeof *point);
    const toda_status status = search(newton, starts, point, doubt, error);
    todai_free(starts);
    return status;
}
