#include "reference/waves/newton.h"

#include <string.h>

#include "algebra/general.h"
#include "core/memory.h"
#include "reference/waves/vectors.h"

toda_status todai_newton_allocate(todai_newton *newton, toda_error *error)
{
    enum { VECTORS = 6, PAIRED = 4 };
    const size_t rows = newton->rows = 2 * newton->shot.particles, length = rows + 1;
    const size_t order = (newton->unknowns = newton->from_rest ? rows / 2 : rows) + 3;
    newton->defect = todai_allocate((VECTORS + PAIRED) * length + rows * rows + order * (order + 2),
                                    sizeof(double));
    if (!newton->defect)
        return TODAI_OUT_OF_MEMORY(error, "the orbit's matrices");
    double **const vectors[VECTORS] = {&newton->slope, &newton->change, &newton->tangent,
                                       &newton->trial, &newton->spare,  &newton->pairs};
    for (size_t i = 0; i < VECTORS; i++)
        *vectors[i] = newton->defect + (i + 1) * length;
    newton->derivative = newton->pairs + PAIRED * length;
    newton->system = newton->derivative + rows * rows;
    return TODA_OK;
}

static double periods(const todai_newton *newton)
{
    return newton->from_rest ? 0.5 : 1;
}

toda_status todai_newton_defect(const todai_newton *newton, const double *point, double *defect,
                                toda_error *error)
{
    TODAI_TRY(todai_shooting_flow(&newton->shot, point, periods(newton), defect, error));
    todai_combine(newton->rows, defect, defect, -1, point);
    memmove(defect, defect + newton->rows - newton->unknowns, newton->unknowns * sizeof *defect);
    return TODA_OK;
}

/* Each symmetry makes the equations singular. So the step must be orthogonal to its direction, and
 * a multiple of its gradient, which ends as 0, joins the unknowns (Munoz-Almaraz et al., Physica D
 * 181, 2003). The last row and column are the parameter's. */
toda_status todai_newton_linearise(todai_newton *newton, const double *point, const double *normal,
                                   toda_error *error)
{
    const size_t rows = newton->rows, count = newton->unknowns, skipped = rows - count;
    size_t symmetries;
    TODAI_TRY(todai_shooting_symmetries(&newton->shot, point, !newton->from_rest, newton->pairs,
                                        &symmetries, error));
    TODAI_TRY(todai_shooting_derivative(&newton->shot, point, periods(newton), count,
                                        newton->derivative, error));
    const size_t last = count + symmetries, order = last + 1, bytes = count * sizeof(double);
    double *system = newton->system, *sides = system + order * order;
    memset(system, 0, order * (order + 2) * sizeof *system);
    for (size_t j = 0; j < count; j++) {
        double *column = system + j * order;
        newton->derivative[j * (rows + 1)] -= 1;
        memcpy(column, newton->derivative + j * rows + skipped, bytes);
        for (size_t k = 0; k < symmetries; k++)
            column[count + k] = newton->pairs[2 * k * rows + j];
        column[last] = normal ? normal[j] : 0;
    }
    for (size_t k = 0; k < symmetries; k++)
        memcpy(system + (count + k) * order, newton->pairs + (2 * k + 1) * rows + skipped, bytes);
    memcpy(system + last * order, newton->slope, bytes);
    system[last * order + last] = normal ? normal[rows] : 1;
    todai_combine(count, sides, sides, -1, newton->defect);
    sides[order + last] = 1;
    TODAI_TRY(
        todai_general_solve((int)order, 2, system, &newton->orientation, TODAI_ORBITS, error));
    if (newton->orientation == 0 || isinf(todai_largest_gap(2 * order, sides, NULL)))
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY, "the orbit's equations are singular");
    for (size_t side = 0; side < 2; side++) {
        double *solution = side ? newton->tangent : newton->change;
        memset(solution, 0, rows * sizeof *solution);
        memcpy(solution, sides + side * order, bytes);
        solution[rows] = sides[side * order + last];
    }
    return TODA_OK;
}

toda_status todai_newton_motion(const todai_newton *newton, const double *point, double *motion,
                                toda_error *error)
{
    TODAI_TRY(todai_shooting_velocity(&newton->shot, point, newton->spare, error));
    *motion = todai_length(newton->rows, newton->spare);
    return TODA_OK;
}
