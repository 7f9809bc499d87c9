/* Tests that a run fails cleanly. */
#include "verify/check/exam.h"

static toda_status refuse_bad_numbers(todai_exam *exam)
{
    static const double bad[] = {NAN, INFINITY, -INFINITY};
    todai_snapshot before;
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(todai_exam_run(exam, 0.1, 1));
    TODAI_TRY(todai_exam_read(exam, &before));
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        const toda_status statuses[] = {
            toda_lattice_set(exam->lattice, TODA_VIEW_QP, 2, 1, &bad[i], NULL, NULL),
            toda_lattice_set(exam->lattice, TODA_VIEW_AB, 2, 1, NULL, &bad[i], NULL),
            toda_stepper_step(exam->stepper, bad[i], NULL),
            toda_stepper_advance(exam->stepper, bad[i], 0.1, NULL, NULL),
            toda_stepper_advance(exam->stepper, 1, bad[i], NULL, NULL)};
        for (size_t k = 0; k < sizeof statuses / sizeof *statuses; k++)
            TODAI_EXPECT(exam, statuses[k] == TODA_ERROR_ARGUMENT,
                         "%g in the state, dt or T gives \"%s\"", bad[i],
                         toda_status_string(statuses[k]));
    }
    return todai_exam_expect(exam, &before, "a refused call");
}

/* Whatever became of a run, the lattice must hold a finite state. */
static toda_status run_recklessly(todai_exam *exam, double dt, uint64_t steps, bool must_fail,
                                  todai_snapshot *end)
{
    todai_tally tally;
    const toda_observer observer = todai_tally_observer(&tally);
    toda_error why = {TODA_OK, ""};
    const toda_status status = toda_stepper_run(exam->stepper, dt, steps, &observer, &why);
    if (status == TODA_ERROR_MEMORY)
        return TODAI_FAIL(exam->error, status, "%s", why.message);
    TODAI_EXPECT(exam, status != TODA_STOPPED, "a run that overflows stalls");
    TODAI_EXPECT(exam, status == TODA_OK ? !must_fail : why.message[0],
                 "an overflow gives no error with a message");
    TODAI_TRY(todai_exam_read(exam, end));
    TODAI_EXPECT(exam, todai_snapshot_distance(end, end) == 0,
                 "an overflow leaves a state that is not finite");
    return TODA_OK;
}

static toda_status overflow_the_force(todai_exam *exam)
{
    const double crushed = -800;
    todai_snapshot end;
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(toda_lattice_set(exam->lattice, TODA_VIEW_STRAIN, 5, 1, &crushed, NULL, exam->error));
    TODAI_TRY(run_recklessly(exam, 0.01, 1, true, &end));
    TODAI_EXPECT(exam, end.time == 0 || todai_exam_adapts(exam),
                 "a failed first step moves the clock to %g", end.time);
    return TODA_OK;
}

/* The clock is true if as many good steps lead to the same state. */
static toda_status step_unstably(todai_exam *exam, double dt)
{
    todai_snapshot end;
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(run_recklessly(exam, dt, 100, false, &end));
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(todai_exam_run(exam, dt, end.steps));
    return todai_exam_expect(exam, &end, "a blow-up");
}

toda_status todai_test_non_finite(todai_exam *exam, todai_result *result)
{
    TODAI_TRY(refuse_bad_numbers(exam));
    if (exam->setting.chain.potential == TODA_POTENTIAL_TODA)
        TODAI_TRY(overflow_the_force(exam));
    for (int dt = 1; dt <= 4 && !todai_exam_adapts(exam); dt *= 2)
        TODAI_TRY(step_unstably(exam, dt));
    return todai_conclude(result, TODA_VERDICT_PASS, NAN,
                          "NaN, infinity and overflow get errors, and leave the last good state");
}
