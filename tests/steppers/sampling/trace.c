#include "steppers/sampling/trace.h"

int trace_sample(const toda_lattice *lattice, void *context)
{
    trace *seen = context;
    const size_t at = seen->count++;
    assert_true(at < MOST_TRACED);
    seen->time[at] = toda_lattice_time(lattice);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, 1, &seen->q[at], &seen->p[at], &error));
    return 0;
}

int first_displacement(const toda_lattice *lattice, double *value, void *context)
{
    (void)context;
    return toda_lattice_get(lattice, TODA_VIEW_QP, 1, 1, value, NULL, NULL) != TODA_OK;
}

void assert_same_trace(const trace *one, const trace *other)
{
    assert_int_equal(one->count, other->count);
    for (size_t i = 0; i < one->count; i++) {
        assert_near(one->time[i], other->time[i], 0);
        assert_near(one->q[i], other->q[i], 0);
        assert_near(one->p[i], other->p[i], 0);
    }
}
