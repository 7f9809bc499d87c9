/* Tests against the double-double reference: order and error control. */
#include <toda/extended.h>

#include "verify/check/exam.h"

/* Below this times the root of the number of steps, round-off spoils the slope. */
#define FLOOR 1e-14

/* Above this it is too large to follow a power law. */
#define CEILING 0.1

enum { MOST_STEPS = 4096, MOST_POINTS = 48, GENTLE = 12 };

/* Gentle data needs longer steps to show an error, and so a longer run. */
static double span_of(const todai_exam *exam)
{
    return exam->setting.halvings ? 12 : 3;
}

static toda_status find_truth(todai_exam *exam, todai_snapshot *truth)
{
    toda_extended *extended;
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(toda_extended_new(&extended, exam->lattice, NULL, exam->error));
    toda_status status = toda_extended_advance(extended, span_of(exam), exam->error);
    if (status == TODA_OK)
        status = toda_extended_get(extended, todai_exam_view(exam), TODAI_EXAM_FIRST,
                                   TODAI_EXAM_SITES, truth->x, truth->y, NULL, exam->error);
    toda_extended_free(extended);
    return status;
}

/* The 2-norm, which unlike the largest entry varies smoothly with the step. */
static toda_status error_at_end(todai_exam *exam, const todai_snapshot *truth, double *miss)
{
    todai_snapshot end;
    TODAI_TRY(todai_exam_read(exam, &end));
    TODAI_EXPECT(exam, end.time == span_of(exam), "a run to t = %g ends at %.17g", span_of(exam),
                 end.time);
    *miss = 0;
    for (int i = -TODAI_EXAM_FIRST; i <= TODAI_EXAM_PARTICLES - TODAI_EXAM_FIRST; i++)
        *miss = hypot(*miss, hypot(end.x[i] - truth->x[i], end.y[i] - truth->y[i]));
    *miss = ldexp(*miss, exam->setting.halvings);
    return TODA_OK;
}

/* Covers the span in about `steps` steps, of a length in proportion to `*dt`. */
typedef toda_status schedule_fn(todai_exam *exam, int steps, double *dt);

static toda_status run_evenly(todai_exam *exam, int steps, double *dt)
{
    *dt = span_of(exam) / steps;
    return toda_stepper_advance(exam->stepper, span_of(exam), *dt, NULL, exam->error);
}

/* Half the steps are 0.8 times as long, and a piece of one is left over. */
static toda_status run_unevenly(todai_exam *exam, int steps, double *dt)
{
    const int half = steps / 2;
    *dt = span_of(exam) / (half + 0.8 * (steps - half + 0.37));
    TODAI_TRY(todai_exam_run(exam, *dt, (uint64_t)half));
    return toda_stepper_advance(exam->stepper, span_of(exam), 0.8 * *dt, NULL, exam->error);
}

typedef struct curve {
    int count;
    double dt[MOST_POINTS], miss[MOST_POINTS];
    double last_miss; /* also if it is not among the points */
    bool reaches_floor;
} curve;

/* The errors of ever shorter steps, from the last that is too long down to round-off. */
static toda_status trace(todai_exam *exam, schedule_fn *schedule, curve *errors)
{
    todai_snapshot truth;
    TODAI_TRY(find_truth(exam, &truth));
    *errors = (curve){0};
    for (int steps = 3; steps <= MOST_STEPS; steps += steps < 64 ? (steps + 7) / 8 : steps) {
        double dt, miss = INFINITY;
        TODAI_TRY(todai_exam_start(exam));
        const toda_status status = schedule(exam, steps, &dt);
        /* Long steps may well fail. */
        if (status == TODA_ERROR_MEMORY || (status != TODA_OK && 2 * steps > MOST_STEPS))
            return status;
        if (status == TODA_OK)
            TODAI_TRY(error_at_end(exam, &truth, &miss));
        errors->last_miss = miss;
        errors->reaches_floor = miss < FLOOR * sqrt(steps);
        if (errors->reaches_floor)
            break;
        errors->dt[errors->count] = dt;
        errors->miss[errors->count] = miss;
        errors->count = miss <= CEILING ? errors->count + 1 : 0;
    }
    return TODA_OK;
}

/* A high order reaches round-off at long steps, where the next terms still count. */
static double margin_of(const todai_exam *exam)
{
    return fmax(0.3, 0.05 * exam->method->order);
}

/* Judges from below only. */
static toda_status measure_order(todai_exam *exam, schedule_fn *schedule, todai_result *result)
{
    curve errors;
    TODAI_TRY(trace(exam, schedule, &errors));
    TODAI_EXPECT(exam, errors.count >= 2 || errors.reaches_floor,
                 "it does not converge: the error is still %.2g at the shortest step",
                 errors.last_miss);
    if (errors.count < 2)
        return todai_conclude(result, TODA_VERDICT_NOT_APPLICABLE, NAN,
                              "the error is at round-off for every stable step");

    /* The slope at the shortest steps, over a factor of 1.5 or more. */
    const int fine = errors.count - 1;
    int coarse = fine - 1;
    while (coarse > 0 && errors.dt[coarse] < 1.5 * errors.dt[fine])
        coarse--;
    const double order =
        log(errors.miss[coarse] / errors.miss[fine]) / log(errors.dt[coarse] / errors.dt[fine]);

    const int claimed = exam->method->order;
    return todai_conclude(result, todai_pass_if(order >= claimed - margin_of(exam)), order,
                          "order %.2f, claimed %d: the error is %.1e at dt = %.3g, %.1e at %.3g%s",
                          order, claimed, errors.miss[coarse], errors.dt[coarse], errors.miss[fine],
                          errors.dt[fine], exam->setting.halvings ? ", on gentle data" : "");
}

toda_status todai_test_order(todai_exam *exam, todai_result *result)
{
    const double highest = exam->method->order + margin_of(exam);
    TODAI_TRY(measure_order(exam, run_evenly, result));
    if (!(result->figure > highest))
        return TODA_OK;

    /* Until the steps resolve each collision, the error falls faster than any power, and at a very
     * high order that lasts down to round-off. Gentle data has no collisions, and a method's order
     * is the lowest that any data shows. */
    todai_result gentle;
    exam->setting.halvings = GENTLE;
    TODAI_TRY(measure_order(exam, run_evenly, &gentle));
    if (gentle.figure < result->figure)
        *result = gentle;
    if (result->figure > highest)
        result->verdict = TODA_VERDICT_FAIL;
    return TODA_OK;
}

toda_status todai_test_order_quickly(todai_exam *exam, todai_result *result)
{
    enum { MOST_QUICK_STEPS = 256 };
    todai_snapshot truth;
    TODAI_TRY(find_truth(exam, &truth));
    double order = NAN, coarse = INFINITY;
    for (int steps = 4; steps <= MOST_QUICK_STEPS; steps *= 2) {
        double dt, miss = INFINITY;
        TODAI_TRY(todai_exam_start(exam));
        const toda_status status = run_evenly(exam, steps, &dt);
        if (status == TODA_ERROR_MEMORY)
            return status;
        if (status == TODA_OK)
            TODAI_TRY(error_at_end(exam, &truth, &miss));
        if (miss < FLOOR * sqrt(steps))
            break;
        order = coarse <= CEILING ? log2(coarse / miss) : NAN;
        coarse = miss;
    }
    /* On one of so many chains, the slope of a high order strays further by chance. */
    const double lowest = exam->method->order - fmax(margin_of(exam), 0.12 * exam->method->order);
    if (order >= lowest)
        return todai_conclude(result, TODA_VERDICT_PASS, order, "order %.2f", order);
    TODAI_TRY(measure_order(exam, run_evenly, result));
    if (result->figure >= lowest)
        result->verdict = TODA_VERDICT_PASS;
    return TODA_OK;
}

toda_status todai_test_uneven_steps(todai_exam *exam, todai_result *result)
{
    return measure_order(exam, run_unevenly, result);
}

toda_status todai_test_tolerance(todai_exam *exam, todai_result *result)
{
    if (!(exam->method->flags & TODA_METHOD_ADAPTIVE))
        return todai_conclude(result, TODA_VERDICT_NOT_APPLICABLE, NAN, "the step is fixed");
    static const double tolerances[] = {1e-5, 1e-8, 1e-11};
    todai_snapshot truth;
    TODAI_TRY(find_truth(exam, &truth));
    exam->setting.options.fixed_step = 0;
    double worst = 0;
    for (size_t i = 0; i < sizeof tolerances / sizeof *tolerances; i++) {
        double miss;
        exam->setting.options.tolerance = tolerances[i];
        TODAI_TRY(todai_exam_start(exam));
        TODAI_TRY(toda_stepper_advance(exam->stepper, span_of(exam), 0, NULL, exam->error));
        TODAI_TRY(error_at_end(exam, &truth, &miss));
        worst = fmax(worst, miss / (tolerances[i] * (double)toda_lattice_steps(exam->lattice)));
    }
    /* The dynamics amplifies each local error a little. */
    return todai_conclude(result, todai_pass_if(worst <= 30), worst,
                          "the error is at most %.2g tolerances a step, from 1e-5 to 1e-11", worst);
}
