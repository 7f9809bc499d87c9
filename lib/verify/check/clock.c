/* Tests that runs end at the right time, after the right number of steps. */
#include "verify/check/exam.h"

static toda_status expect_clock(const todai_exam *exam, double time, uint64_t steps)
{
    const double now = toda_lattice_time(exam->lattice);
    const uint64_t taken = toda_lattice_steps(exam->lattice);
    TODAI_EXPECT(exam,
                 now == time && (taken == steps || (todai_exam_adapts(exam) && taken > steps)),
                 "the clock reads t = %.17g and %llu steps, and not %.17g and %llu", now,
                 (unsigned long long)taken, time, (unsigned long long)steps);
    return TODA_OK;
}

toda_status todai_exam_divide(todai_exam *exam, int steps)
{
    const double span = 0.05;
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(toda_stepper_advance(exam->stepper, span, span / steps, NULL, exam->error));
    return expect_clock(exam, span, (uint64_t)steps);
}

toda_status todai_test_step_count(todai_exam *exam, todai_result *result)
{
    /* All k up to 1000 would be half a million steps. */
    int values = 0;
    for (int k = 1000; k > 0; k = k > 64 ? k * 4 / 5 : k - 1, values++)
        TODAI_TRY(todai_exam_divide(exam, k));
    return todai_conclude(result, TODA_VERDICT_PASS, values,
                          "dt = T/k takes k steps and ends on T, for %d values of k up to 1000",
                          values);
}

toda_status todai_test_large_count(todai_exam *exam, todai_result *result)
{
    enum { STEPS = 6 };
    const double dt = 0.0625;
    todai_snapshot usual, late;
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(todai_exam_run(exam, dt, STEPS));
    TODAI_TRY(todai_exam_read(exam, &usual));
    for (int bits = 31; bits <= 32; bits++) {
        const uint64_t start = (UINT64_C(1) << bits) - 2;
        TODAI_TRY(todai_exam_start(exam));
        TODAI_TRY(toda_lattice_set_clock(exam->lattice, (double)start * dt, start, exam->error));
        for (uint64_t count = start + 1; count <= start + STEPS; count++) {
            TODAI_TRY(toda_stepper_step(exam->stepper, dt, exam->error));
            TODAI_TRY(expect_clock(exam, (double)count * dt, count));
        }
        TODAI_TRY(todai_exam_read(exam, &late));
        /* Noise goes by the count, and adaptive steps round to the clock. */
        const double distance = todai_snapshot_distance(&usual, &late);
        TODAI_EXPECT(
            exam, distance <= 1e-12 || exam->setting.options.bath_count || todai_exam_adapts(exam),
            "starting from a count of 2^%d - 2 changes the state by %.2g", bits, distance);
    }
    return todai_conclude(result, TODA_VERDICT_PASS, NAN,
                          "the count and the time keep rising past 2^31 and 2^32 steps");
}

/* Advances, and expects every step to be observed, with the start. */
static toda_status watch(todai_exam *exam, double time, double dt, uint64_t steps)
{
    todai_tally tally;
    const toda_observer observer = todai_tally_observer(&tally);
    TODAI_TRY(toda_stepper_advance(exam->stepper, time, dt, &observer, exam->error));
    TODAI_TRY(expect_clock(exam, time, steps));
    const uint64_t expected = toda_lattice_steps(exam->lattice) + 1;
    TODAI_EXPECT(exam, tally.count == expected && tally.last_time == time,
                 "a run to t = %g makes %llu observations of %llu, the last at %.17g", time,
                 (unsigned long long)tally.count, (unsigned long long)expected, tally.last_time);
    return TODA_OK;
}

static toda_status reverse_momenta(todai_exam *exam)
{
    const toda_view view = todai_exam_view(exam);
    for (int64_t n = TODAI_EXAM_FIRST; n < TODAI_EXAM_FIRST + TODAI_EXAM_SITES; n++) {
        double y;
        if (exam->setting.chain.particles && (n < 1 || n > TODAI_EXAM_PARTICLES))
            continue;
        TODAI_TRY(toda_lattice_get(exam->lattice, view, n, 1, NULL, &y, exam->error));
        y = -y;
        TODAI_TRY(toda_lattice_set(exam->lattice, view, n, 1, NULL, &y, exam->error));
    }
    return TODA_OK;
}

toda_status todai_test_backwards(todai_exam *exam, todai_result *result)
{
    /* A bath has no past. */
    exam->setting.options.baths = NULL;
    exam->setting.options.bath_count = 0;

    todai_snapshot back, mirrored;
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(toda_lattice_set_clock(exam->lattice, 1, 0, exam->error));
    TODAI_TRY(watch(exam, 0, 0.3, 4));
    TODAI_TRY(todai_exam_read(exam, &back));

    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(reverse_momenta(exam));
    TODAI_TRY(watch(exam, 1, 0.3, 4));
    TODAI_TRY(reverse_momenta(exam));
    TODAI_TRY(todai_exam_read(exam, &mirrored));
    const double distance = todai_snapshot_distance(&back, &mirrored);
    return todai_conclude(result, todai_pass_if(distance <= 1e-9), distance,
                          "from t = 1 to 0 in steps of 0.3 is %.1e from the mirrored forward run",
                          distance);
}

toda_status todai_test_short_runs(todai_exam *exam, todai_result *result)
{
    todai_snapshot start;
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(todai_exam_read(exam, &start));
    TODAI_TRY(watch(exam, 0, 0.1, 0));
    TODAI_TRY(todai_exam_expect(exam, &start, "a run of no length"));
    TODAI_TRY(watch(exam, 0.1, 0.1, 1));
    return todai_conclude(result, TODA_VERDICT_PASS, NAN,
                          "T = dt takes one step and T = 0 none; both ends are observed");
}
