/* What the tests of a method share. */
#ifndef TODAI_CHECK_EXAM_H
#define TODAI_CHECK_EXAM_H

#include <math.h>
#include <stdbool.h>
#include <toda/check.h>
#include <toda/stepper.h>

#include "core/status.h"

enum { TODAI_EXAM_PARTICLES = 11, TODAI_EXAM_SITES = 96, TODAI_TEXT_SIZE = 640 };

/* A way to run the method. */
typedef struct todai_setting {
    const char *name;
    toda_chain chain;
    toda_stepper_options options;
    int halvings;     /* of the standard data's size */
    bool unprocessed; /* leaves out a processed method's processors */
} todai_setting;

/* The run in hand. Whoever made the exam frees it, so a test may return at any point. */
typedef struct todai_exam {
    const toda_method *method;
    todai_setting setting;
    toda_lattice *lattice;
    toda_stepper *stepper;
    toda_error *error;
} todai_exam;

typedef struct todai_result {
    toda_verdict verdict;
    double figure;
    char text[TODAI_TEXT_SIZE];
} todai_result;

/* A test either concludes, or returns an error, which is then the method's failure. */
typedef toda_status todai_test_fn(todai_exam *exam, todai_result *result);

todai_test_fn todai_test_order, todai_test_uneven_steps, todai_test_tolerance;
todai_test_fn todai_test_symplectic, todai_test_reversible, todai_test_energy,
    todai_test_conservation;
todai_test_fn todai_test_step_count, todai_test_large_count, todai_test_backwards,
    todai_test_short_runs;
todai_test_fn todai_test_calls, todai_test_observing, todai_test_editing, todai_test_checkpoint;
todai_test_fn todai_test_non_finite, todai_test_force_count;
todai_test_fn todai_test_chains, todai_test_collision;

/* The order from below only, with a few runs unless those raise a doubt. */
todai_test_fn todai_test_order_quickly;

enum { TODAI_EXAM_POTENTIALS = 5 };

/* One of the potentials that the tests try, in the order of preference, with these ends. */
toda_chain todai_exam_chain(int potential, toda_ends ends);

/* Makes the result say on which chain it was found. */
void todai_result_name_chain(todai_result *result, const toda_chain *chain);

#define TODAI_EXPECT(exam, condition, ...)                                                         \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return TODAI_FAIL((exam)->error, TODA_ERROR_ACCURACY, __VA_ARGS__);                    \
    } while (0)

/* Returns TODA_OK. */
toda_status todai_conclude(todai_result *result, toda_verdict verdict, double figure,
                           const char *format, ...) __attribute__((format(printf, 4, 5)));

static inline toda_verdict todai_pass_if(bool good)
{
    return good ? TODA_VERDICT_PASS : TODA_VERDICT_FAIL;
}

static inline bool todai_exam_adapts(const todai_exam *exam)
{
    return (exam->method->flags & TODA_METHOD_ADAPTIVE) && !exam->setting.options.fixed_step;
}

/* A new lattice with the standard data at time 0, and a new stepper on it. */
toda_status todai_exam_start(todai_exam *exam);

/* A new stepper on `lattice`, which the exam takes over. */
toda_status todai_exam_adopt(todai_exam *exam, toda_lattice *lattice);

void todai_exam_clear(todai_exam *exam);

static inline toda_status todai_exam_run(todai_exam *exam, double dt, uint64_t count)
{
    return toda_stepper_run(exam->stepper, dt, count, NULL, exam->error);
}

/* The lattice in the method's own variables, so that equal snapshots mean equal bits. */
typedef struct todai_snapshot {
    double x[TODAI_EXAM_SITES], y[TODAI_EXAM_SITES];
    double time;
    uint64_t steps;
} todai_snapshot;

/* The site of a snapshot's entry 0. */
#define TODAI_EXAM_FIRST ((TODAI_EXAM_PARTICLES - TODAI_EXAM_SITES) / 2)

toda_view todai_exam_view(const todai_exam *exam);
toda_status todai_exam_read(const todai_exam *exam, todai_snapshot *snapshot);

/* The largest difference; infinite if an entry is not finite. */
double todai_snapshot_distance(const todai_snapshot *a, const todai_snapshot *b);

/* Fails, saying "`what` ...", unless the lattice has exactly this state and clock. */
toda_status todai_exam_expect(const todai_exam *exam, const todai_snapshot *expected,
                              const char *what);

/* Fails unless a run to T in steps of T / `steps` takes that many and ends on T. */
toda_status todai_exam_divide(todai_exam *exam, int steps);

/* Counts observations, and stops a run that has stalled. */
typedef struct todai_tally {
    uint64_t count;
    double last_time;
} todai_tally;

toda_observer todai_tally_observer(todai_tally *tally);

#endif
