/* Tests that nothing but the data and the steps decides a trajectory's bits. */
#include <toda/checkpoint.h>

#include "core/memory.h"
#include "steppers/driver/stepper.h"
#include "verify/check/exam.h"

#define DT 0.1

static toda_status run_unbroken(todai_exam *exam, uint64_t steps, todai_snapshot *end)
{
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(todai_exam_run(exam, DT, steps));
    return todai_exam_read(exam, end);
}

toda_status todai_test_calls(todai_exam *exam, todai_result *result)
{
    enum { STEPS = 105 };
    static const uint64_t batches[] = {1, 3, 35};
    todai_snapshot unbroken;
    TODAI_TRY(run_unbroken(exam, STEPS, &unbroken));
    for (size_t i = 0; i < sizeof batches / sizeof *batches; i++) {
        TODAI_TRY(todai_exam_start(exam));
        for (uint64_t done = 0; done < STEPS; done += batches[i])
            TODAI_TRY(todai_exam_run(exam, DT, batches[i]));
        TODAI_TRY(todai_exam_expect(exam, &unbroken, "splitting a run among calls"));
    }
    return todai_conclude(result, TODA_VERDICT_PASS, 0,
                          "%d steps have the same bits in one call and in many", STEPS);
}

toda_status todai_test_observing(todai_exam *exam, todai_result *result)
{
    enum { STEPS = 40 };
    const double span = STEPS * DT, dt = todai_exam_adapts(exam) ? 0 : DT;
    todai_snapshot unobserved;
    TODAI_TRY(todai_exam_start(exam));
    TODAI_TRY(toda_stepper_advance(exam->stepper, span, dt, NULL, exam->error));
    TODAI_TRY(todai_exam_read(exam, &unobserved));
    for (int side = -1; side <= 1; side++) {
        todai_tally tally;
        toda_observer observer = todai_tally_observer(&tally);
        observer.interval = DT * (1 + side * 1e-12);
        TODAI_TRY(todai_exam_start(exam));
        TODAI_TRY(toda_stepper_advance(exam->stepper, span, dt, &observer, exam->error));
        TODAI_TRY(todai_exam_expect(exam, &unobserved, "observing"));
        /* A sample just before or after an end may or may not count as that end. */
        TODAI_EXPECT(exam,
                     tally.count >= STEPS && tally.count <= STEPS + 2 && tally.last_time == span,
                     "%d intervals give %llu observations, the last at t = %.17g", STEPS,
                     (unsigned long long)tally.count, tally.last_time);
    }
    return todai_conclude(result, TODA_VERDICT_PASS, 0,
                          "observing every dt (1 +- 1e-12) neither stalls nor changes a bit");
}

static toda_status edit_and_compare(todai_exam *exam, const double *x, const double *y)
{
    todai_snapshot end;
    toda_lattice *copy;
    TODAI_TRY(run_unbroken(exam, 6, &end));
    TODAI_TRY(toda_lattice_set(exam->lattice, TODA_VIEW_QP, 4, 1, x, y, exam->error));
    /* Thermostats outlive an edit on purpose, but not a seed. */
    if (todai_stepper_lasting_history(exam->stepper))
        TODAI_TRY(toda_stepper_reseed(exam->stepper, exam->stepper->options.seed, exam->error));
    TODAI_TRY(toda_lattice_clone(&copy, exam->lattice, exam->error));
    toda_status status = todai_exam_run(exam, DT, 6);
    if (status == TODA_OK)
        status = todai_exam_read(exam, &end);
    if (status != TODA_OK) {
        toda_lattice_free(copy);
        return status;
    }
    TODAI_TRY(todai_exam_adopt(exam, copy));
    TODAI_TRY(todai_exam_run(exam, DT, 6));
    return todai_exam_expect(exam, &end, "a stale force or history: after an edit, a new stepper");
}

toda_status todai_test_editing(todai_exam *exam, todai_result *result)
{
    const double value = 0.125;
    TODAI_TRY(edit_and_compare(exam, &value, NULL));
    TODAI_TRY(edit_and_compare(exam, NULL, &value));
    return todai_conclude(result, TODA_VERDICT_PASS, 0,
                          "after an edit of q or p, it has the bits of a new stepper");
}

static toda_status save(const todai_exam *exam, toda_checkpoint **checkpoint)
{
    size_t size = 0;
    TODAI_TRY(toda_checkpoint_encode(exam->stepper, NULL, &size, NULL, 0, exam->error));
    void *bytes = todai_allocate(size, 1);
    if (!bytes)
        return TODAI_OUT_OF_MEMORY(exam->error, "a checkpoint");
    toda_status status = toda_checkpoint_encode(exam->stepper, bytes, &size, NULL, 0, exam->error);
    if (status == TODA_OK)
        status = toda_checkpoint_parse(checkpoint, bytes, size, exam->error);
    todai_free(bytes);
    return status;
}

static toda_status save_and_load(todai_exam *exam)
{
    toda_checkpoint *checkpoint;
    TODAI_TRY(save(exam, &checkpoint));
    todai_exam_clear(exam);
    const toda_restore_options options = {.size = sizeof options, .method = exam->method};
    const toda_status status =
        toda_checkpoint_restore(&exam->lattice, &exam->stepper, checkpoint, &options, exam->error);
    toda_checkpoint_free(checkpoint);
    return status;
}

toda_status todai_test_checkpoint(todai_exam *exam, todai_result *result)
{
    enum { SAVES = 8, STEPS = 24 };
    todai_snapshot unbroken;
    TODAI_TRY(run_unbroken(exam, STEPS, &unbroken));
    for (uint64_t before = 0; before <= SAVES; before++) {
        TODAI_TRY(todai_exam_start(exam));
        TODAI_TRY(todai_exam_run(exam, DT, before));
        TODAI_TRY(save_and_load(exam));
        TODAI_TRY(todai_exam_run(exam, DT, STEPS - before));
        TODAI_TRY(todai_exam_expect(exam, &unbroken, "resuming from a checkpoint"));
    }
    return todai_conclude(result, TODA_VERDICT_PASS, 0,
                          "saved after each of the first %d steps, it resumes with the same bits",
                          SAVES);
}
