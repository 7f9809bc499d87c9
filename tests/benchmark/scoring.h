/* What the benchmark's tests share. */
#ifndef TESTS_BENCHMARK_SCORING_H
#define TESTS_BENCHMARK_SCORING_H

#include "support/testing.h"

static inline toda_lattice *named(const char *name)
{
    toda_lattice *lattice;
    assert_ok(toda_lattice_new_named(&lattice, name, &error));
    return lattice;
}

static inline const toda_method *method_named(const char *name)
{
    const toda_method *method;
    assert_ok(toda_method_find(&method, name, &error));
    return method;
}

static inline toda_reference *reference_of(const toda_lattice *data, double time,
                                           toda_convention convention, toda_solver solver)
{
    const toda_reference_options options = {
        .size = sizeof options, .convention = convention, .solver = solver, .threads = 1};
    toda_reference *reference;
    assert_ok(toda_reference_new(&reference, data, time, &options, &error));
    return reference;
}

static inline toda_score score_of_run(const toda_reference *reference, const char *method,
                                      double dt)
{
    toda_score score = {.size = sizeof score};
    assert_ok(toda_reference_run(reference, method_named(method), dt, NULL, NULL, &score, &error));
    return score;
}

#endif
