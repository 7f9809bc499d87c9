/* Tests of what a method preserves. A processed method's steps are judged without its processors,
 * which need invert each other only to its order. */
#include <toda/observables.h>

#include "verify/check/exam.h"

enum { N = TODAI_EXAM_PARTICLES, DIMENSION = 2 * N };

/* Long, so that even a method of high order shows what it does not preserve. */
#define LONG_STEP 0.4

static toda_verdict verdict_on(const todai_exam *exam, toda_method_flag claim, bool holds)
{
    return exam->method->flags & claim ? todai_pass_if(holds) : TODA_VERDICT_NOT_CLAIMED;
}

/* One step from the standard (q, p) with one coordinate shifted. */
static toda_status step_shifted(todai_exam *exam, int coordinate, double shift, double *state)
{
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(toda_lattice_get(exam->lattice, TODA_VIEW_QP, 1, N, state, state + N, exam->error));
    state[coordinate] += shift;
    return toda_stepper_run_arrays(exam->stepper, state, state + N, LONG_STEP, 1, exam->error);
}

/* Central differences of fourth order, which are good to about 1e-12. */
static toda_status jacobian_column(todai_exam *exam, int coordinate, double *column)
{
    static const double shifts[] = {-2, -1, 1, 2}, weights[] = {1, -8, 8, -1}, delta = 0x1p-10;
    for (int k = 0; k < 4; k++) {
        double state[DIMENSION];
        TODAI_TRY(step_shifted(exam, coordinate, shifts[k] * delta, state));
        for (int i = 0; i < DIMENSION; i++)
            column[i] += weights[k] / (12 * delta) * state[i];
    }
    return TODA_OK;
}

toda_status todai_test_symplectic(todai_exam *exam, todai_result *result)
{
    double columns[DIMENSION][DIMENSION] = {{0}}, defect = 0;
    exam->setting.unprocessed = true;
    for (int j = 0; j < DIMENSION; j++) {
        TODAI_TRY(jacobian_column(exam, j, columns[j]));
        for (int i = 0; i < j; i++) {
            double form = j == i + N ? -1 : 0;
            for (int n = 0; n < N; n++)
                form += columns[i][n] * columns[j][N + n] - columns[i][N + n] * columns[j][n];
            defect = isnan(form) ? INFINITY : fmax(defect, fabs(form));
        }
    }
    return todai_conclude(result, verdict_on(exam, TODA_METHOD_SYMPLECTIC, defect <= 1e-10), defect,
                          "J^T S J - S is %.1e for one step of %g", defect, LONG_STEP);
}

toda_status todai_test_reversible(todai_exam *exam, todai_result *result)
{
    enum { STEPS = 3 };
    todai_snapshot start, end;
    exam->setting.unprocessed = true;
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(todai_exam_read(exam, &start));
    TODAI_TRY(todai_exam_run(exam, LONG_STEP, STEPS));
    TODAI_TRY(todai_exam_run(exam, -LONG_STEP, STEPS));
    TODAI_TRY(todai_exam_read(exam, &end));
    const double miss = todai_snapshot_distance(&start, &end);
    return todai_conclude(result, verdict_on(exam, TODA_METHOD_REVERSIBLE, miss <= 1e-12), miss,
                          "%d steps of %g and back miss the start by %.1e", STEPS, LONG_STEP, miss);
}

toda_status todai_test_energy(todai_exam *exam, todai_result *result)
{
    enum { PARTS = 10, SAMPLES = 50, STRIDE = 7 };
    const double dt = 0.1;
    double start, worst[PARTS] = {0};
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(toda_lattice_energy(exam->lattice, &start, exam->error));
    for (int i = 0; i < PARTS * SAMPLES; i++) {
        double energy;
        TODAI_TRY(todai_exam_run(exam, dt, STRIDE));
        TODAI_TRY(toda_lattice_energy(exam->lattice, &energy, exam->error));
        worst[i / SAMPLES] = fmax(worst[i / SAMPLES], fabs(energy / start - 1));
    }
    /* A steady drift would make the last ten times the first. */
    const double first = worst[0], last = worst[PARTS - 1];
    return todai_conclude(
        result, verdict_on(exam, TODA_METHOD_SYMPLECTIC, last <= 3 * first + 1e-12), last,
        "the relative error is %.1e in the first tenth of %d steps of %g, %.1e in the last", first,
        PARTS * SAMPLES * STRIDE, dt, last);
}

toda_status todai_test_conservation(todai_exam *exam, todai_result *result)
{
    enum { STEPS = 10 };
    double start, worst = 0;
    exam->setting.unprocessed = true;
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(toda_lattice_energy(exam->lattice, &start, exam->error));
    for (int i = 0; i < STEPS; i++) {
        double energy;
        TODAI_TRY(todai_exam_run(exam, LONG_STEP, 1));
        TODAI_TRY(toda_lattice_energy(exam->lattice, &energy, exam->error));
        worst = fmax(worst, fabs(energy / start - 1));
    }
    return todai_conclude(result, verdict_on(exam, TODA_METHOD_CONSERVES_ENERGY, worst <= 1e-13),
                          worst, "%d steps of %g change the energy by up to %.1e of itself", STEPS,
                          LONG_STEP, worst);
}
