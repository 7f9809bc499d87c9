/* An ensemble's life cycle, and what can be asked of its members. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "core/random.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/threads.h"
#include "ensemble/members.h"
#include "measure/statistics/measurement.h"
#include "steppers/engine/lanes.h"

/* A caller that stops and saves at a poll then has most of a second left for the save. */
#define POLL_SECONDS 0.1

uint64_t toda_member_seed(uint64_t seed, uint64_t member)
{
    return todai_random_mix(seed) + member;
}

static void clear_status(todai_member *member)
{
    todai_member_drop_sample(member);
    todai_free(member->status.message);
    member->status = (todai_member_status){.shown = NAN};
}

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

toda_status todai_ensemble_begin(toda_ensemble **made, size_t count, int threads, toda_error *error)
{
    if (count == 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "an ensemble needs at least 1 member");
    if (count > TODA_MAX_MEMBERS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu members is past the limit of %d", count,
                          TODA_MAX_MEMBERS);
    TODAI_TRY(todai_thread_count(threads, 1, &threads, error));
    *made = todai_allocate(1, sizeof **made);
    todai_member *members = todai_allocate(count, sizeof *members);
    if (!*made || !members) {
        todai_free(*made);
        todai_free(members);
        return TODAI_OUT_OF_MEMORY(error, "an ensemble");
    }
    **made = (toda_ensemble){.count = count,
                             .members = members,
                             .threads = threads,
                             .group_size = 1,
                             .poll_seconds = POLL_SECONDS};
    for (size_t i = 0; i < count; i++)
        clear_status(&members[i]);
    return TODA_OK;
}

static toda_status prepare_lanes(toda_ensemble *ensemble, toda_error *error)
{
    for (size_t i = 0; i < ensemble->count; i++) {
        const toda_stepper *stepper = ensemble->members[i].stepper;
        const size_t length = todai_lanes_work(stepper);
        const size_t lanes = length ? todai_lanes_width(stepper) : 1;
        if (length && (!ensemble->work_length || lanes < ensemble->group_size))
            ensemble->group_size = lanes;
        if (length > ensemble->work_length)
            ensemble->work_length = length;
    }
    ensemble->work =
        todai_allocate((size_t)ensemble->threads * ensemble->work_length, sizeof(double));
    return ensemble->work ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "an ensemble");
}

toda_status todai_ensemble_finish(toda_ensemble **ensemble, toda_ensemble *made, toda_status status,
                                  toda_error *error)
{
    if (status == TODA_OK)
        status = check_distinct(made, error);
    if (status == TODA_OK)
        status = prepare_lanes(made, error);
    for (size_t i = 1; status == TODA_OK && i < made->count; i++)
        todai_measurements_share(made->members[i].stepper, made->members[0].stepper);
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
    TODAI_TRY(todai_ensemble_begin(&made, count, each.threads, error));
    made->owns_steppers = true;
    each.threads = 1;
    toda_status status = TODA_OK;
    for (size_t i = 0; status == TODA_OK && i < count; i++, each.seed++)
        status = toda_stepper_new(&made->members[i].stepper, lattices[i], method, &each, error);
    return todai_ensemble_finish(ensemble, made, status, error);
}

toda_status toda_ensemble_from_steppers(toda_ensemble **ensemble, toda_stepper *const *steppers,
                                        size_t count, int threads, toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    *ensemble = NULL;
    TODAI_REQUIRE(steppers, error);
    toda_ensemble *made;
    TODAI_TRY(todai_ensemble_begin(&made, count, threads, error));
    toda_status status = TODA_OK;
    for (size_t i = 0; i < count; i++) {
        made->members[i].stepper = steppers[i];
        if (!steppers[i])
            status =
                TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "stepper %zu of the ensemble is NULL", i);
    }
    return todai_ensemble_finish(ensemble, made, status, error);
}

void toda_ensemble_free(toda_ensemble *ensemble)
{
    if (!ensemble)
        return;
    for (size_t i = 0; i < ensemble->count; i++) {
        todai_member *member = &ensemble->members[i];
        toda_lattice *lattice =
            ensemble->owns_lattices && member->stepper ? member->stepper->lattice : NULL;
        clear_status(member);
        if (ensemble->owns_steppers)
            toda_stepper_free(member->stepper);
        toda_lattice_free(lattice);
    }
    todai_free(ensemble->members);
    todai_free(ensemble->work);
    todai_free(ensemble);
}

todai_member_status todai_member_status_of(const todai_member *member)
{
    return member->revision == member->stepper->lattice->revision
               ? member->status
               : (todai_member_status){.shown = NAN};
}

void todai_member_drop_sample(todai_member *member)
{
    toda_lattice_free(member->status.aside);
    member->status.aside = NULL;
    member->status.has_sample = false;
}

void todai_member_catch_up(todai_member *member)
{
    if (member->revision != member->stepper->lattice->revision)
        clear_status(member);
    member->revision = member->stepper->lattice->revision;
}

void todai_member_set_status(todai_member *member, toda_status status, const char *message)
{
    const size_t length = strnlen(message, TODA_MESSAGE_SIZE - 1);
    todai_free(member->status.message);
    member->status.code = status;
    member->status.message = status == TODA_OK ? NULL : todai_allocate(length + 1, 1);
    if (member->status.message)
        memcpy(member->status.message, message, length);
}

static toda_status check_index(const toda_ensemble *ensemble, size_t index, toda_error *error)
{
    return index < ensemble->count
               ? TODA_OK
               : TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no member %zu among %zu", index,
                            ensemble->count);
}

toda_status toda_ensemble_set_status(toda_ensemble *ensemble, size_t index, const toda_error *why,
                                     toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    TODAI_TRY(check_index(ensemble, index, error));
    todai_member *member = &ensemble->members[index];
    TODAI_TRY(todai_lattice_check_idle(member->stepper->lattice, error));
    if (why && (unsigned)why->status > TODA_ERROR_CALLBACK)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no status %d", (int)why->status);
    todai_member_catch_up(member);
    todai_member_set_status(member, why ? why->status : TODA_OK, why ? why->message : "");
    return TODA_OK;
}

toda_status toda_ensemble_status(const toda_ensemble *ensemble, size_t index, toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    TODAI_TRY(check_index(ensemble, index, error));
    const todai_member_status status = todai_member_status_of(&ensemble->members[index]);
    if (status.code == TODA_OK)
        return TODA_OK;
    return toda_error_set(error, status.code,
                          status.message ? status.message : toda_status_string(status.code));
}

size_t toda_ensemble_count(const toda_ensemble *ensemble)
{
    return ensemble ? ensemble->count : 0;
}

toda_stepper *toda_ensemble_stepper(toda_ensemble *ensemble, size_t index)
{
    return index < toda_ensemble_count(ensemble) ? ensemble->members[index].stepper : NULL;
}

toda_lattice *toda_ensemble_lattice(toda_ensemble *ensemble, size_t index)
{
    const toda_stepper *stepper = toda_ensemble_stepper(ensemble, index);
    return stepper ? stepper->lattice : NULL;
}

const toda_lattice *toda_ensemble_sample(const toda_ensemble *ensemble, size_t index)
{
    if (index >= toda_ensemble_count(ensemble) || !ensemble->is_showing)
        return NULL;
    const todai_member *member = &ensemble->members[index];
    if (!member->status.has_sample)
        return NULL;
    return member->status.aside ? member->status.aside : member->stepper->lattice;
}

toda_status toda_ensemble_measure(toda_ensemble *ensemble, const toda_measurement *measurement,
                                  toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    for (size_t i = 0; i < ensemble->count; i++) {
        const toda_status status = todai_measure_like(ensemble->members[i].stepper, measurement,
                                                      ensemble->members[0].stepper, error);
        if (status == TODA_OK)
            continue;
        while (i--)
            todai_measurement_drop_last(ensemble->members[i].stepper);
        return status;
    }
    return TODA_OK;
}

toda_status toda_ensemble_collect(const toda_ensemble *ensemble, size_t index,
                                  toda_statistics *statistics, toda_error *error)
{
    TODAI_REQUIRE(ensemble, error);
    TODAI_REQUIRE(statistics, error);
    /* Gathered apart, so that a refusal changes nothing. */
    toda_statistics *own;
    TODAI_TRY(toda_statistics_new(&own, error));
    toda_status status = TODA_OK;
    const toda_stepper *empty = NULL;
    for (size_t i = 0; status == TODA_OK && i < ensemble->count; i++) {
        const toda_stepper *stepper = ensemble->members[i].stepper;
        const todai_measurement *measurement = todai_measurement_at(stepper, index);
        if (toda_ensemble_status(ensemble, i, NULL) > TODA_STOPPED)
            continue;
        if (measurement && todai_measurement_is_empty(measurement))
            empty = stepper;
        else
            status = toda_stepper_collect(stepper, index, own, error);
    }
    if (status == TODA_OK)
        status = empty && !toda_statistics_members(own, 0)
                     ? toda_stepper_collect(empty, index, own, error)
                     : toda_statistics_merge(statistics, own, error);
    toda_statistics_free(own);
    return status;
}
