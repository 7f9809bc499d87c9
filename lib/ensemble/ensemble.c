#include <stdlib.h>
#include <toda/ensemble.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/threads.h"
#include "steppers/driver/attempt.h"
#include "steppers/engine/lanes.h"

typedef struct member {
    toda_stepper *stepper;
    toda_error failure;
    uint64_t failed_revision;
} member;

struct toda_ensemble {
    size_t count, group_size, work_length;
    int threads;
    bool owns_steppers;
    member *members;
    double *work; /* work_length numbers for each thread */
};

static int by_address(const void *one, const void *other)
{
    const uintptr_t a = *(const uintptr_t *)one, b = *(const uintptr_t *)other;
    return (a > b) - (a < b);
}

static toda_status check_distinct(const toda_ensemble *ensemble, toda_error *error)
{
    uintptr_t *sorted = todai_allocate(ensemble->count, sizeof *sorted);
    if (!sorted)
        return TODAI_OUT_OF_MEMORY(error, "an ensemble");
    for (size_t i = 0; i < ensemble->count; i++)
        sorted[i] = (uintptr_t)ensemble->members[i].stepper->lattice;
    qsort(sorted, ensemble->count, sizeof *sorted, by_address);
    bool distinct = true;
    for (size_t i = 1; i < ensemble->count; i++)
        distinct = distinct && sorted[i] != sorted[i - 1];
    todai_free(sorted);
    return distinct
               ? TODA_OK
               : TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "an ensemble's lattices must be distinct");
}

static toda_status begin(toda_ensemble **made, size_t count, int threads, toda_error *error)
{
    if (count == 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "an ensemble needs at least 1 member");
    if (count > TODA_MAX_MEMBERS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu members is past the limit of %d", count,
                          TODA_MAX_MEMBERS);
    TODAI_TRY(todai_thread_count(threads, 1, &threads, error));
    *made = todai_allocate(1, sizeof **made);
    member *members = todai_allocate(count, sizeof *members);
    if (!*made || !members) {
        todai_free(*made);
        todai_free(members);
        return TODAI_OUT_OF_MEMORY(error, "an ensemble");
    }
    **made =
        (toda_ensemble){.count = count, .group_size = 1, .threads = threads, .members = members};
    return TODA_OK;
}

static toda_status prepare_lanes(toda_ensemble *ensemble, toda_error *error)
{
    for (size_t i = 0; i < ensemble->count; i++) {
        const toda_stepper *stepper = ensemble->members[i].stepper;
        const size_t length = todai_lanes_work(stepper), lanes = (size_t)stepper->kernels->lanes;
        if (length && (!ensemble->work_length || lanes < ensemble->group_size))
            ensemble->group_size = lanes;
        if (length > ensemble->work_length)
            ensemble->work_length = length;
    }
    ensemble->work =
        todai_allocate((size_t)ensemble->threads * ensemble->work_length, sizeof(double));
    return ensemble->work ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "an ensemble");
}

/* Hands `made` over, or frees it if `status` or a last check says so. */
static toda_status finish(toda_ensemble **ensemble, toda_ensemble *made, toda_status status,
                          toda_error *error)
{
    if (status == TODA_OK)
        status = check_distinct(made, error);
    if (status == TODA_OK)
        status = prepare_lanes(made, error);
    if (status == TODA_OK)
        *ensemble = made;
    else
        toda_ensemble_free(made);
    return status;
}

toda_status toda_ensemble_new(toda_ensemble **ensemble, toda_lattice *const *lattices, size_t count,
                              const toda_method *method, const toda_stepper_options *options,
                              toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    *ensemble = NULL;
    TODAI_REQUIRE(lattices, error);
    toda_stepper_options each;
    TODAI_TRY(todai_sized_read(&each, sizeof each, options, "toda_stepper_options", error));
    toda_ensemble *made;
    TODAI_TRY(begin(&made, count, each.threads, error));
    made->owns_steppers = true;
    each.threads = 1;
    toda_status status = TODA_OK;
    for (size_t i = 0; status == TODA_OK && i < count; i++, each.seed++)
        status = toda_stepper_new(&made->members[i].stepper, lattices[i], method, &each, error);
    return finish(ensemble, made, status, error);
}

toda_status toda_ensemble_from_steppers(toda_ensemble **ensemble, toda_stepper *const *steppers,
                                        size_t count, int threads, toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    *ensemble = NULL;
    TODAI_REQUIRE(steppers, error);
    toda_ensemble *made;
    TODAI_TRY(begin(&made, count, threads, error));
    toda_status status = TODA_OK;
    for (size_t i = 0; i < count; i++) {
        made->members[i].stepper = steppers[i];
        if (!steppers[i])
            status =
                TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "stepper %zu of the ensemble is NULL", i);
    }
    return finish(ensemble, made, status, error);
}

void toda_ensemble_free(toda_ensemble *ensemble)
{
    if (!ensemble)
        return;
    for (size_t i = 0; ensemble->owns_steppers && i < ensemble->count; i++)
        toda_stepper_free(ensemble->members[i].stepper);
    todai_free(ensemble->members);
    todai_free(ensemble->work);
    todai_free(ensemble);
}

static bool is_running(const member *one)
{
    return one->failure.status == TODA_OK ||
           one->failed_revision != one->stepper->lattice->revision;
}

/* Runs in lanes the members whose plan is the first one's. Returns how many those were. */
static size_t share_lanes(member *members, size_t count, const todai_request *request, double *work,
                          todai_plan *shared, size_t *indices, uint64_t *taken)
{
    toda_stepper *steppers[TODAI_MAX_LANES];
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        toda_stepper *stepper = members[i].stepper;
        todai_plan plan;
        if (!is_running(&members[i]) || !todai_lanes_work(stepper) ||
            todai_driver_plan(stepper, request, &plan, NULL) != TODA_OK || plan.steps == 0)
            continue;
        if (used && !(plan.dt == shared->dt && plan.steps == shared->steps &&
                      todai_lanes_match(steppers[0], stepper)))
            continue;
        if (todai_stepper_prepare(stepper, NULL) != TODA_OK)
            continue;
        *shared = plan;
        members[i].failure.status = TODA_OK;
        indices[used] = i;
        steppers[used++] = stepper;
    }
    if (used)
        todai_lanes_run(steppers, used, shared->dt, shared->steps, work, taken);
    return used;
}

static void serve_group(toda_ensemble *ensemble, size_t group, const todai_request *request,
                        int thread)
{
    const size_t start = group * ensemble->group_size, left = ensemble->count - start;
    const size_t count = left < ensemble->group_size ? left : ensemble->group_size;
    member *members = ensemble->members + start;
    size_t indices[TODAI_MAX_LANES];
    uint64_t taken[TODAI_MAX_LANES];
    todai_plan shared = {0};
    const size_t used = share_lanes(members, count, request,
                                    ensemble->work + (size_t)thread * ensemble->work_length,
                                    &shared, indices, taken);
    /* Each member does alone whatever the lanes left undone. */
    for (size_t i = 0, lane = 0; i < count; i++) {
        todai_request rest = *request;
        if (lane < used && indices[lane] == i)
            rest.count -= request->to_time ? 0 : taken[lane], lane++;
        if (!is_running(&members[i]))
            continue;
        members[i].failure.status =
            todai_driver_serve(members[i].stepper, &rest, NULL, &members[i].failure);
        members[i].failed_revision = members[i].stepper->lattice->revision;
    }
}

static toda_status serve(toda_ensemble *ensemble, const todai_request *request, toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    todai_plan plan;
    for (size_t i = 0; i < ensemble->count; i++)
        TODAI_TRY(todai_driver_plan(ensemble->members[i].stepper, request, &plan, error));
    const size_t groups = (ensemble->count + ensemble->group_size - 1) / ensemble->group_size;
    if (ensemble->threads == 1) {
        for (size_t group = 0; group < groups; group++)
            serve_group(ensemble, group, request, 0);
        return TODA_OK;
    }
#pragma omp parallel for num_threads(ensemble->threads) schedule(dynamic)
    for (size_t group = 0; group < groups; group++)
        serve_group(ensemble, group, request, todai_thread_index());
    return TODA_OK;
}

toda_status toda_ensemble_run(toda_ensemble *ensemble, double dt, uint64_t count, toda_error *error)
{
    return serve(ensemble, &(todai_request){.dt = dt, .count = count}, error);
}

toda_status toda_ensemble_advance(toda_ensemble *ensemble, double time, double dt,
                                  toda_error *error)
{
    return serve(ensemble, &(todai_request){.to_time = true, .time = time, .dt = dt}, error);
}

toda_status toda_ensemble_status(const toda_ensemble *ensemble, size_t index, toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    if (index >= ensemble->count)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no member %zu among %zu", index,
                          ensemble->count);
    const member *one = &ensemble->members[index];
    return is_running(one) ? TODA_OK
                           : toda_error_set(error, one->failure.status, one->failure.message);
}

toda_stepper *toda_ensemble_stepper(toda_ensemble *ensemble, size_t index)
{
    return ensemble && index < ensemble->count ? ensemble->members[index].stepper : NULL;
}
