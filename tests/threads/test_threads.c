/* Separate objects work from separate threads, and shared ones may be read by all. */
#include <pthread.h>

#include "io/scratch.h"
#include "support/testing.h"

enum { THREADS = 4, PARTICLES = 24 };

typedef struct job {
    size_t number;
    const toda_csv *data;      /* shared */
    const toda_lattice *model; /* shared */
    double digest;
    toda_status status;
    toda_error error;
} job;

/* CMocka's assertions belong to the main thread, so a job keeps its first failure. */
#define ATTEMPT(work, call) ((work)->status = (work)->status ? (work)->status : (call))

static void add_to_digest(job *work, const toda_lattice *lattice)
{
    double energy = 0, q[PARTICLES] = {0};
    ATTEMPT(work, toda_lattice_energy(lattice, &energy, &work->error));
    ATTEMPT(work, toda_lattice_get(lattice, TODA_VIEW_QP, 1, PARTICLES, q, NULL, &work->error));
    for (size_t i = 0; i < PARTICLES; i++)
        work->digest += q[i] * energy * (double)(i + 1);
}

static void run_through_files(job *work, toda_lattice *lattice, const toda_method *method)
{
    char path[32];
    snprintf(path, sizeof path, "job-%zu", work->number);
    toda_error *error = &work->error;
    toda_lattice *copy = NULL;
    toda_stepper *stepper = NULL, *resumed = NULL;
    ATTEMPT(work, toda_csv_apply(work->data, lattice, error));
    ATTEMPT(work, toda_stepper_new(&stepper, lattice, method, NULL, error));
    ATTEMPT(work, toda_stepper_run(stepper, 0.05, 20 + work->number, NULL, error));
    ATTEMPT(work, toda_checkpoint_save(stepper, path, NULL, 0, error));
    ATTEMPT(work, toda_checkpoint_load(&copy, &resumed, path, NULL, error));
    ATTEMPT(work, toda_stepper_advance(resumed, 4, 0.05, NULL, error));
    ATTEMPT(work, toda_csv_save(copy, TODA_VIEW_AB, 0, 0, path, error));
    ATTEMPT(work, toda_csv_load(lattice, path, error));
    add_to_digest(work, lattice);
    toda_stepper_free(stepper);
    toda_stepper_free(resumed);
    toda_lattice_free(copy);
    toda_lattice_free(lattice);
}

static void *do_job(void *context)
{
    job *work = context;
    for (size_t i = 0; i < toda_method_count(); i++) {
        const toda_method *method = toda_method_at(i);
        toda_lattice *lattice = NULL;
        if (i % 2 || method->flags & TODA_METHOD_BATHS)
            ATTEMPT(work, toda_lattice_clone(&lattice, work->model, &work->error));
        else
            ATTEMPT(work, toda_lattice_new(&lattice, NULL, &work->error));
        run_through_files(work, lattice, method);
        add_to_digest(work, work->model);
    }
    return NULL;
}

static void threads_get_what_one_thread_gets(void **state)
{
    (void)state;
    const char table[] = "n,q,p\n3,0,0.5\n4,0.25,0\n5,0,-0.25\n";
    const toda_chain ring = {
        .size = sizeof ring, .ends = TODA_ENDS_PERIODIC, .particles = PARTICLES};
    toda_csv *data;
    toda_lattice *model;
    assert_ok(toda_csv_parse(&data, table, strlen(table), &error));
    assert_ok(toda_lattice_new(&model, &ring, &error));
    assert_ok(toda_csv_apply(data, model, &error));

    /* The threads go first, so that they race for any one-time set-up. */
    job jobs[THREADS];
    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; i++) {
        jobs[i] = (job){.number = i, .data = data, .model = model};
        assert_int_equal(pthread_create(&threads[i], NULL, do_job, &jobs[i]), 0);
    }
    for (size_t i = 0; i < THREADS; i++)
        assert_int_equal(pthread_join(threads[i], NULL), 0);
    for (size_t i = 0; i < THREADS; i++) {
        job alone = {.number = i, .data = data, .model = model};
        do_job(&alone);
        check_status(jobs[i].status, TODA_OK, &jobs[i].error, "", __FILE__, __LINE__);
        assert_true(alone.digest != 0 && jobs[i].digest == alone.digest);
    }
    toda_csv_free(data);
    toda_lattice_free(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {scratch_test(threads_get_what_one_thread_gets)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
