/* Seeded runs that mix everything that the engine serves. */
#ifndef TESTS_ENGINE_CASES_H
#define TESTS_ENGINE_CASES_H

#include "support/samples.h"

#define FOR_EACH_KERNEL(kernel)                                                                    \
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); (kernel)++)          \
        if (toda_kernel_available(kernel))

enum {
    MASSES = 1 << 0,
    SPRINGS = 1 << 1,
    BY_BOND = 1 << 2,
    ONSITE = 1 << 3,
    BY_SITE = 1 << 4,
    COSINE = 1 << 5,
    FORCE = 1 << 6,
    DAMPING = 1 << 7,
    DRIVES = 1 << 8,
    STRETCHED = 1 << 9,
    COMPENSATED = 1 << 10,
    TANGENT = 1 << 11,
    MATRIX = 1 << 12,
    SPECTRUM = 1 << 13,
    FEW_BATHS = 1 << 14,
    MANY_BATHS = 1 << 15,
    PHILOX = 1 << 16,
    FORMULA = 1 << 17, /* in place of the potential */
    ONSITE_FORMULA = 1 << 18,
    SECOND_NEIGHBOURS = 1 << 19,
    FAR_NEIGHBOURS = 1 << 20,
    OUTSIDE_FORCE = 1 << 21,
    UNIFORM_DAMPING = 1 << 22,
    DRAG = 1 << 23,
    FRICTION = 1 << 24,
    CALLBACK = 1 << 25,
    HOOK = 1 << 26,
    DRAGGING_HOOK = 1 << 27,
    READS_MOMENTA = DRAG | FRICTION | DRAGGING_HOOK,
    USER_FUNCTIONS = CALLBACK | HOOK | DRAGGING_HOOK,
    ANY_DAMPING = DAMPING | UNIFORM_DAMPING,
    ANY_TANGENTS = TANGENT | MATRIX | SPECTRUM
};

typedef struct engine_case {
    const char *method;
    toda_potential potential;
    toda_ends ends;
    size_t particles;
    unsigned traits;
    double dt;
    uint64_t seed; /* of the data and the noise */
} engine_case;

typedef struct engine_run {
    engine_case of;
    toda_lattice *lattice;
    toda_stepper *stepper;
    toda_method *tangent_method;
} engine_run;

/* A case on a finite chain. Most have few traits, as the fused kernels want. */
engine_case random_case(uint64_t *seed, size_t particles);

/* It asserts that the engine has the stepper. */
engine_run start_case(engine_case of, toda_kernel kernel, int threads);
/* Replaces the lattice and the stepper by those of their checkpoint. */
void resume_case(engine_run *run);

void run_case(const engine_run *run, uint64_t steps);
void end_case(engine_run *run);

/* Fails, naming the case, if the states, heat or tangent vectors differ by more than this. */
void assert_runs_agree(const engine_run *one, const engine_run *other, double tolerance);

#endif
