/* What the tests of thermal states share. */
#ifndef TESTS_INITIAL_DRAWS_H
#define TESTS_INITIAL_DRAWS_H

#include "support/chains.h"

typedef struct tally {
    double count, sum, squares;
} tally;

static inline void add(tally *to, double value)
{
    *to = (tally){to->count + 1, to->sum + value, to->squares + value * value};
}

static inline double error_of(tally of)
{
    const double mean = of.sum / of.count;
    return sqrt(fmax(of.squares / of.count - mean * mean, 0) / (of.count - 1));
}

/* Four and a half standard errors, which must themselves be within 3% of the scale. */
#define check_mean(of, expected, scale)                                                            \
    do {                                                                                           \
        assert_near(error_of(of), 0, 0.03 * (scale));                                              \
        assert_near((of).sum / (of).count, expected, 4.5 * error_of(of));                          \
    } while (0)

static inline toda_status try_draw(toda_lattice *lattice, toda_thermal thermal, toda_error *error)
{
    thermal.size = sizeof thermal;
    return toda_lattice_draw_thermal(lattice, &thermal, error);
}

static inline bool is_doubted(const toda_lattice *lattice)
{
    return toda_warnings_has(toda_lattice_warnings(lattice), TODA_WARNING_THERMAL);
}

/* A draw that gives no warning. Either array may be NULL. */
static inline void draw_soundly(toda_lattice *lattice, toda_thermal thermal, double *q, double *p)
{
    assert_ok(try_draw(lattice, thermal, &error));
    if (is_doubted(lattice))
        fail_msg("%s", toda_warnings_message(toda_lattice_warnings(lattice), 0));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, toda_lattice_chain(lattice)->particles, q,
                               p, &error));
}

/* Fills `r` with the strains, and `slope` with s V'. Returns the count of bonds. */
static inline size_t read_bonds(const toda_lattice *lattice, double *r, double *slope)
{
    int64_t first;
    size_t count;
    toda_lattice_bonds(lattice, &first, &count);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, first, count, r, NULL, &error));
    assert_ok(toda_lattice_potential(lattice, first, count, r, NULL, slope, NULL, &error));
    return count;
}

#endif
