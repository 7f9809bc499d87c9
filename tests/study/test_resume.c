/* Stopping, saving and resuming a study, and running out of memory on the way. */
#include <stdlib.h>
#include <unistd.h>

#include "io/scratch.h"
#include "study/studies.h"

#define BATHS "method=obabo baths=1:2:1 dt=0.125 threads=1 "

static const char *const lines[] = {
    HOT BATHS "time=2 observe=energy,heat,pause every=0.5",
    HOT "method=taylor time=2 observe=modes:2,pause every=0.5 members=3 threads=1",
    HOT BATHS "time=1 observe=pause,mean-entropy every=1 members=66 mean",
    HOT BATHS "time=2 average=pause,p every=0.5 members=2",
    HOT BATHS "time=2 observe=q,pause every=0.5 scan=seed=1,2 scan=exchange=1,2",
    HOT BATHS "time=2 observe=pause every=0.5 scan=members=1,3 mean"};

typedef struct pausing {
    toda_study *study;
    int calls, period; /* a period of 0 never stops */
} pausing;

/* A quantity that stops its study every so often. */
static int measure_and_stop(const toda_lattice *lattice, int64_t first, size_t count,
                            double *values, void *context)
{
    (void)first, (void)count;
    pausing *plan = context;
    if (plan->period && ++plan->calls % plan->period == 0)
        toda_study_stop(plan->study);
    *values = toda_lattice_time(lattice);
    return 0;
}

static toda_study *pausing_study(const char *line, pausing *plan, int period)
{
    *plan = (pausing){study_of(line), 0, 0};
    assert_ok(toda_study_add_quantity(plan->study, "pause", 1, measure_and_stop, plan, &error));
    assert_ok(toda_study_prepare(plan->study, &error));
    plan->period = period;
    return plan->study;
}

static toda_study *unbroken(const char *line, pausing *plan)
{
    toda_study *study = pausing_study(line, plan, 0);
    assert_ok(toda_study_run(study, &error));
    return study;
}

/* A stop within a sample takes that sample again, so the period must be longer than one. */
static int period_for(const char *line)
{
    return strstr(line, "members=66") ? 70 : strstr(line, "members") ? 4 : 2;
}

static void test_a_stopped_study_goes_on(void **state)
{
    (void)state;
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        pausing plan, other;
        toda_study *study = pausing_study(lines[i], &plan, period_for(lines[i]));
        int stops = 0;
        while (toda_study_run(study, NULL) == TODA_STOPPED)
            assert_true(++stops < 100);
        /* A short average has no moment at which to stop. */
        assert_true(stops > 0 || strstr(lines[i], "average"));
        assert_same_table(study, unbroken(lines[i], &other));
    }
}

static void test_a_saved_study_goes_on(void **state)
{
    (void)state;
    const char *path = "saved", *resume = "resume=saved threads=1";
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        pausing plan, other;
        toda_study *study = pausing_study(lines[i], &plan, period_for(lines[i]));
        /* The last turn saves a study that is done. */
        for (bool is_done = false; !is_done;) {
            is_done = toda_study_run(study, NULL) != TODA_STOPPED;
            assert_ok(toda_study_set_note(study, "mine", 4, &error));
            assert_ok(toda_study_save(study, path, &error));
            toda_study_free(study);
            study = pausing_study(resume, &plan, is_done ? 0 : period_for(lines[i]));
            assert_string_equal(toda_study_note(study, NULL), "mine");
        }
        assert_ok(toda_study_run(study, &error));
        assert_null(recorded(study, "history"));
        assert_string_equal(recorded(study, "beta"), "1");
        assert_same_table(study, unbroken(lines[i], &other));
    }
}

static void test_the_record_tells_of_a_change(void **state)
{
    (void)state;
    const char *path = "changed";
    toda_study *study = result_of(HOT "method=sb3a dt=0.125 time=1");
    assert_ok(toda_study_save(study, path, &error));
    toda_study_free(study);
    const char *const changes[] = {"time=2", "time=2 dt=0.25"};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        study = study_of(changes[i]);
        assert_ok(toda_study_set(study, "resume", path, &error));
        assert_ok(toda_study_prepare(study, &error));
        assert_string_equal(recorded(study, "time"), "2");
        assert_int_equal(recorded(study, "history") != NULL, i);
        toda_study_free(study);
    }
}

static void test_a_scan_keeps_its_files(void **state)
{
    (void)state;
    const char *line = BETA "method=sb3a dt=0.1 scan=time=1,2";
    const char *data = "data.csv", text[] = "n,q,p\n2,0,1\n";
    write_whole_file(data, text, strlen(text));
    toda_study *study = study_of(line), *again = study_of("");
    assert_ok(toda_study_set(study, "data", data, &error));
    assert_ok(toda_study_prepare(study, &error));
    assert_ok(toda_study_save(study, "scan", &error));
    assert_int_equal(unlink(data), 0);
    assert_ok(toda_study_set(again, "resume", "scan", &error));
    assert_ok(toda_study_run(study, &error));
    assert_ok(toda_study_run(again, &error));
    assert_same_table(study, again);
}

/* Gives a checkpoint another note, under a sound checksum, and resumes it. */
static toda_status resume_with_note(const toda_checkpoint *saved, const char *note,
                                    size_t note_size)
{
    static char bytes[1 << 16];
    size_t size = sizeof bytes;
    toda_lattice *lattice = NULL;
    toda_stepper *stepper = NULL;
    const bool is_scan = toda_checkpoint_members(saved) == 0;
    assert_ok(toda_checkpoint_restore(&lattice, is_scan ? NULL : &stepper, saved, NULL, &error));
    assert_ok(is_scan
                  ? toda_checkpoint_encode_lattice(lattice, bytes, &size, note, note_size, &error)
                  : toda_checkpoint_encode(stepper, bytes, &size, note, note_size, &error));
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    unlink("bent");
    write_whole_file("bent", bytes, size);
    toda_study *study = study_of("resume=bent threads=1");
    const toda_status status = toda_study_run(study, NULL);
    toda_study_free(study);
    return status;
}

static void test_a_bent_note_does_no_harm(void **state)
{
    (void)state;
    const char *const tried[] = {BETA "data=kick method=sb3a dt=0.5 time=1 observe=energy every=1",
                                 BETA "data=kick method=sb3a dt=0.5 average=energy scan=time=1,2"};
    for (size_t i = 0; i < COUNT_OF(tried); i++) {
        toda_study *study = result_of(tried[i]);
        toda_checkpoint *saved;
        assert_ok(toda_study_save(study, "whole", &error));
        assert_ok(toda_checkpoint_open(&saved, "whole", &error));
        size_t size, refused = 0;
        const char *note = toda_checkpoint_note(saved, &size);
        char *bent = memcpy(malloc(size + 1), note, size);
        for (size_t at = 0; at < size; at++) {
            bent[at] ^= 1;
            refused += resume_with_note(saved, bent, size) != TODA_OK;
            refused += resume_with_note(saved, note, at) != TODA_OK;
            bent[at] ^= 1;
        }
        assert_true(refused > size * 3 / 4);
        assert_int_equal(resume_with_note(saved, bent, size), TODA_OK);
        free(bent);
        toda_checkpoint_free(saved);
        toda_study_free(study);
    }
}

static toda_status run_and_save(const char *line, const char *path, toda_study **study)
{
    toda_status status = toda_study_new(study, NULL);
    if (status == TODA_OK)
        status = set_options(*study, line, NULL);
    if (status == TODA_OK)
        status = toda_study_prepare(*study, NULL);
    if (status == TODA_OK && path)
        status = toda_study_save(*study, path, NULL);
    return status == TODA_OK ? toda_study_run(*study, NULL) : status;
}

/* Each failure is told, or does no harm. */
static void fail_each_allocation(const char *line, const char *path)
{
    toda_study *study = NULL;
    const long before = allocations_so_far();
    assert_int_equal(run_and_save(line, path, &study), TODA_OK);
    const long count = allocations_so_far() - before;
    for (long i = 0; i < count; i++) {
        toda_study *tried = NULL;
        fail_allocation_after(i);
        const toda_status status = run_and_save(line, path, &tried);
        fail_allocation_after(-1);
        if (status != TODA_OK)
            assert_int_equal(status, TODA_ERROR_MEMORY);
        else if (toda_study_summary(tried)->failures == 0)
            assert_memory_equal(toda_study_values(tried), toda_study_values(study),
                                toda_study_rows(study) * toda_study_summary(study)->columns *
                                    sizeof(double));
        toda_study_free(tried);
    }
    toda_study_free(study);
}

static void test_any_allocation_may_fail(void **state)
{
    (void)state;
    /* A device takes a checkpoint without waiting for the disk. */
    const char *const tried[] = {
        BETA "masses=1,2 drive=0:1:1 onsite=1 data=kick spread=1,1 " BATHS
             "time=0.25 observe=state,heat every=1 members=2 mean",
        "ends=free particles=2 potential=w*r^2 let=w=uniform(1,2) data=p=normal(0,1) members=2 "
        "method=sb3a dt=0.5 time=0.5 let=x=sum(p^2) observe=x every=1 threads=1",
        BETA "data=mode method=sb3a dt=0.5 time=1 until=p_1=9 tangent-matrix",
        "ends=periodic particles=3 data=kick method=sb3a dt=0.5 time=1 correlate=p,r every=1",
        BETA "data=kick method=sb3a dt=0.5 time=1 average=p scan=momentum=1,2 threads=1"};
    const char *resume = "resume=memory threads=1";
    for (size_t i = 0; i < COUNT_OF(tried); i++) {
        fail_each_allocation(tried[i], "/dev/null");
        toda_study *study = NULL;
        assert_int_equal(run_and_save(tried[i], "memory", &study), TODA_OK);
        toda_study_free(study);
        fail_each_allocation(resume, NULL);
    }
    fail_each_allocation(BETA "data=kick method=extended time=0.1 threads=1", NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(test_a_stopped_study_goes_on),
                                       scratch_test(test_a_saved_study_goes_on),
                                       scratch_test(test_the_record_tells_of_a_change),
                                       scratch_test(test_a_scan_keeps_its_files),
                                       scratch_test(test_a_bent_note_does_no_harm),
                                       scratch_test(test_any_allocation_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
