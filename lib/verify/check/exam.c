#include "verify/check/exam.h"

#include <stdarg.h>
#include <stdio.h>

/* No test needs nearly as many observations. */
enum { STALLED = 20000 };

toda_status todai_conclude(todai_result *result, toda_verdict verdict, double figure,
                           const char *format, ...)
{
    result->verdict = verdict;
    result->figure = figure;
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): va_start is just above. */
    vsnprintf(result->text, sizeof result->text, format, arguments);
    va_end(arguments);
    return TODA_OK;
}

void todai_exam_clear(todai_exam *exam)
{
    toda_stepper_free(exam->stepper);
    toda_lattice_free(exam->lattice);
    exam->stepper = NULL;
    exam->lattice = NULL;
}

toda_status todai_exam_adopt(todai_exam *exam, toda_lattice *lattice)
{
    todai_exam_clear(exam);
    exam->lattice = lattice;
    toda_method bare;
    const toda_method *method = exam->method;
    if (exam->setting.unprocessed) {
        bare = *method;
        bare.preprocess = bare.postprocess = NULL;
        method = &bare;
    }
    return toda_stepper_new(&exam->stepper, lattice, method, &exam->setting.options, exam->error);
}

toda_chain todai_exam_chain(int potential, toda_ends ends)
{
    static const toda_chain potentials[TODAI_EXAM_POTENTIALS] = {
        {.potential = TODA_POTENTIAL_TODA},
        {.potential = TODA_POTENTIAL_BETA, .beta = 1},
        {.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = 0.5, .beta = 1},
        {.potential = TODA_POTENTIAL_ALPHA, .alpha = 0.1},
        {.potential = TODA_POTENTIAL_HARMONIC}};
    toda_chain chain = potentials[potential];
    chain.size = sizeof chain;
    chain.ends = ends;
    chain.particles = ends == TODA_ENDS_INFINITE ? 0 : TODAI_EXAM_PARTICLES;
    chain.first = ends == TODA_ENDS_WINDOW;
    return chain;
}

void todai_result_name_chain(todai_result *result, const toda_chain *chain)
{
    const todai_result found = *result;
    todai_conclude(result, found.verdict, found.figure, "%s (on the %s chain with %s ends%s%s)",
                   found.text, toda_potential_name(chain->potential), toda_ends_name(chain->ends),
                   chain->masses ? " and unequal masses" : "",
                   chain->springs ? " and unequal springs" : "");
}

toda_status todai_exam_start(todai_exam *exam)
{
    /* Irregular, so that no symmetry hides an error, and large enough to be well nonlinear. */
    static const double q[TODAI_EXAM_PARTICLES] = {0.42, -0.31, 0.08, 0.55, 0.17, -0.46,
                                                   -0.2, 0.37,  -0.5, 0.03, 0.29};
    static const double p[TODAI_EXAM_PARTICLES] = {-0.35, 0.62, 0.48,  -0.71, 0.12, 0.4,
                                                   -0.57, -0.2, -0.09, 0.66,  -0.44};
    double x[TODAI_EXAM_PARTICLES], y[TODAI_EXAM_PARTICLES];
    for (int i = 0; i < TODAI_EXAM_PARTICLES; i++) {
        x[i] = ldexp(q[i], -exam->setting.halvings);
        y[i] = ldexp(p[i], -exam->setting.halvings);
    }
    toda_lattice *lattice;
    TODAI_TRY(toda_lattice_new(&lattice, &exam->setting.chain, exam->error));
    const toda_status status =
        toda_lattice_set(lattice, TODA_VIEW_QP, 1, TODAI_EXAM_PARTICLES, x, y, exam->error);
    if (status == TODA_OK)
        return todai_exam_adopt(exam, lattice);
    toda_lattice_free(lattice);
    return status;
}

toda_view todai_exam_view(const todai_exam *exam)
{
    return exam->method->variables == TODA_VARIABLES_AB ? TODA_VIEW_DEVIATION : TODA_VIEW_STRAIN;
}

toda_status todai_exam_read(const todai_exam *exam, todai_snapshot *snapshot)
{
    snapshot->time = toda_lattice_time(exam->lattice);
    snapshot->steps = toda_lattice_steps(exam->lattice);
    return toda_lattice_get(exam->lattice, todai_exam_view(exam), TODAI_EXAM_FIRST,
                            TODAI_EXAM_SITES, snapshot->x, snapshot->y, exam->error);
}

double todai_snapshot_distance(const todai_snapshot *a, const todai_snapshot *b)
{
    double most = 0;
    for (int i = 0; i < TODAI_EXAM_SITES; i++) {
        const double in_x = fabs(a->x[i] - b->x[i]), in_y = fabs(a->y[i] - b->y[i]);
        if (isnan(in_x) || isnan(in_y))
            return INFINITY;
        most = fmax(most, fmax(in_x, in_y));
    }
    return most;
}

toda_status todai_exam_expect(const todai_exam *exam, const todai_snapshot *expected,
                              const char *what)
{
    todai_snapshot now;
    TODAI_TRY(todai_exam_read(exam, &now));
    const double distance = todai_snapshot_distance(&now, expected);
    TODAI_EXPECT(exam, distance == 0, "%s changes the state by %.2g", what, distance);
    TODAI_EXPECT(exam, now.time == expected->time && now.steps == expected->steps,
                 "%s ends at t = %.17g after %llu steps, and not at %.17g after %llu", what,
                 now.time, (unsigned long long)now.steps, expected->time,
                 (unsigned long long)expected->steps);
    return TODA_OK;
}

static int count_observation(const toda_lattice *lattice, void *context)
{
    todai_tally *tally = context;
    tally->last_time = toda_lattice_time(lattice);
    return ++tally->count >= STALLED;
}

toda_observer todai_tally_observer(todai_tally *tally)
{
    *tally = (todai_tally){0, NAN};
    return (toda_observer){
        .size = sizeof(toda_observer), .observe = count_observation, .context = tally};
}
