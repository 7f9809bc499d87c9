/* Tries error control on two particles that collide after free flight. */
#include <toda/observables.h>

#include "verify/check/exam.h"

/* Far more than a collision needs; a method of first order is stopped here. */
enum { MOST_STEPS = 200000 };

typedef struct collision {
    double gap, speed, exponent, tolerance;
} collision;

static int has_stalled(const toda_lattice *lattice, void *context)
{
    (void)context;
    return toda_lattice_steps(lattice) >= MOST_STEPS;
}

static toda_status start_pair(todai_exam *exam, toda_potential potential, const collision *which)
{
    exam->setting.chain =
        (toda_chain){.size = sizeof(toda_chain),
                     .potential = potential,
                     .ends = TODA_ENDS_FREE,
                     .particles = 2,
                     .exponent = potential == TODA_POTENTIAL_HERTZ ? which->exponent : 0};
    exam->setting.options.tolerance = which->tolerance;
    toda_lattice *lattice;
    TODAI_TRY(toda_lattice_new(&lattice, &exam->setting.chain, exam->error));
    const double q[] = {0, which->gap}, p[] = {which->speed, 0};
    const toda_status status = toda_lattice_set(lattice, TODA_VIEW_QP, 1, 2, q, p, exam->error);
    if (status == TODA_OK)
        return todai_exam_adopt(exam, lattice);
    toda_lattice_free(lattice);
    return status;
}

static toda_status run_to(todai_exam *exam, double time)
{
    const toda_observer observer = {.size = sizeof observer, .poll = has_stalled};
    const toda_status status = toda_stepper_advance(exam->stepper, time, 0, &observer, exam->error);
    TODAI_EXPECT(exam, status != TODA_STOPPED, "a collision takes over %d steps", MOST_STEPS);
    return status;
}

/* Equal beads swap their momenta. `miss` is relative to what the tolerance is. */
static toda_status collide_beads(todai_exam *exam, const collision *which, double *miss)
{
    double p[2];
    TODAI_TRY(start_pair(exam, TODA_POTENTIAL_HERTZ, which));
    TODAI_TRY(run_to(exam, which->gap / which->speed + 15));
    TODAI_TRY(toda_lattice_get(exam->lattice, TODA_VIEW_QP, 1, 2, NULL, p, exam->error));
    *miss = fmax(fabs(p[0]), fabs(p[1] - which->speed)) / which->speed;
    return TODA_OK;
}

/* A long Toda bond pulls with a constant force until its particles bounce, after a time of about
 * the root of its length. The energy tells whether they did so rightly. */
static toda_status collide_toda(todai_exam *exam, collision which, double *miss)
{
    double before, after;
    which.gap = 60 + 20 * which.gap;
    TODAI_TRY(start_pair(exam, TODA_POTENTIAL_TODA, &which));
    TODAI_TRY(toda_lattice_energy(exam->lattice, &before, exam->error));
    TODAI_TRY(run_to(exam, 1.5 * sqrt(which.gap)));
    TODAI_TRY(toda_lattice_energy(exam->lattice, &after, exam->error));
    *miss = fabs(after / before - 1);
    return TODA_OK;
}

toda_status todai_test_collision(todai_exam *exam, todai_result *result)
{
    static const collision collisions[] = {{2.1, 0.6, 2.5, 1e-6},  {0.37, 1.7, 2, 1e-6},
                                           {5.3, 0.25, 3.5, 1e-6}, {2.1, 0.6, 2.5, 1e-9},
                                           {0.83, 3.1, 2.2, 1e-9}, {9.4, 1.1, 3, 1e-9}};
    if (!(exam->method->flags & TODA_METHOD_ADAPTIVE))
        return todai_conclude(result, TODA_VERDICT_NOT_APPLICABLE, NAN, "the step is fixed");
    exam->setting.options.fixed_step = 0;
    double worst = 0;
    for (size_t i = 0; i < sizeof collisions / sizeof *collisions; i++) {
        const collision *which = &collisions[i];
        double miss = NAN;
        toda_status status = collide_beads(exam, which, &miss);
        /* (a, b) cannot hold so long a bond. */
        if (status == TODA_ERROR_UNSUPPORTED && exam->method->variables == TODA_VARIABLES_QP)
            status = collide_toda(exam, *which, &miss);
        if (status == TODA_ERROR_UNSUPPORTED)
            return todai_conclude(result, TODA_VERDICT_NOT_APPLICABLE, NAN,
                                  "it takes no chain whose particles fly freely");
        TODAI_TRY(status);
        miss /= which->tolerance;
        /* A method of low order takes so many steps that their errors add up to more. */
        if (!(miss <= fmax(1000, (double)toda_lattice_steps(exam->lattice))))
            return todai_conclude(result, TODA_VERDICT_FAIL, miss,
                                  "after a collision the error is %.2g tolerances of %g", miss,
                                  which->tolerance);
        worst = fmax(worst, miss);
    }
    return todai_conclude(result, TODA_VERDICT_PASS, worst,
                          "after a collision the error is at most %.2g tolerances", worst);
}
