#include "study/host.h"

#include <math.h>
#include <time.h>

#include "core/status.h"

/* Often enough for a stop to feel instant, and rarely enough for an interpreter not to matter. */
#define SECONDS_BETWEEN_POLLS 0.02

double todai_study_clock(void)
{
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool todai_host_is_caller(const todai_host *host)
{
    return pthread_equal(pthread_self(), host->caller);
}

bool todai_host_announce(todai_host *host, toda_stage stage, double fraction)
{
    const bool stops =
        host->calls.progress && host->calls.progress(stage, fraction, host->calls.context);
    if (stops)
        host->wants_stop = true;
    host->last_poll = todai_study_clock();
    return stops;
}

bool todai_host_poll(todai_host *host, toda_stage stage, double fraction)
{
    if (host->calls.progress && todai_host_is_caller(host) &&
        todai_study_clock() - host->last_poll >= SECONDS_BETWEEN_POLLS) {
        const bool is_scan = !isnan(host->overall);
        todai_host_announce(host, is_scan ? TODA_STAGE_SOLVING : stage,
                            is_scan ? host->overall : fraction);
    }
    return host->wants_stop;
}

int todai_host_poll_call(double fraction, void *host)
{
    return todai_host_poll(host, TODA_STAGE_WORKING, fraction);
}

void todai_host_report(todai_host *host, const toda_error *remark)
{
    if (host->calls.report)
        host->calls.report(remark, host->calls.context);
    else if (remark->status != TODA_OK)
        toda_warnings_add(&host->warnings, TODA_WARNING_OTHER, remark->message);
}

const toda_method *todai_host_method(const todai_host *host, size_t index)
{
    const toda_method *const *methods = (const void *)host->methods.data;
    return index < host->methods.size / sizeof(void *) ? methods[index] : NULL;
}

const todai_user_quantity *todai_host_quantity(const todai_host *host, size_t index)
{
    const todai_user_quantity *all = (const void *)host->quantities.data;
    return index < host->quantities.size / sizeof *all ? &all[index] : NULL;
}

todai_ranks todai_host_ranks(const todai_host *host)
{
    return (todai_ranks){&host->calls, host->calls.rank, host->calls.ranks ? host->calls.ranks : 1};
}

static toda_status heed(int answer, toda_error *error)
{
    return answer ? TODAI_FAIL(error, TODA_ERROR_CALLBACK,
                               "an exchange between the processes returned %d", answer)
                  : TODA_OK;
}

toda_status todai_ranks_merge(todai_ranks ranks, void *bytes, size_t size, toda_error *error)
{
    if (ranks.count == 1 || size == 0)
        return TODA_OK;
    return heed(ranks.calls->merge(bytes, size, ranks.calls->context), error);
}

toda_status todai_ranks_any(todai_ranks ranks, bool *condition, toda_error *error)
{
    unsigned char byte = *condition;
    TODAI_TRY(todai_ranks_merge(ranks, &byte, 1, error));
    *condition = byte;
    return TODA_OK;
}

static toda_status pass(todai_ranks ranks, int from, void *bytes, size_t size, toda_error *error)
{
    return size ? heed(ranks.calls->pass(from, bytes, size, ranks.calls->context), error) : TODA_OK;
}

toda_status todai_ranks_gather(todai_ranks ranks, todai_bytes *own, toda_error *error)
{
    TODAI_TRY(todai_bytes_status(own, error));
    if (ranks.own > 0) {
        TODAI_TRY(pass(ranks, ranks.own, &own->size, sizeof own->size, error));
        TODAI_TRY(pass(ranks, ranks.own, own->data, own->size, error));
        own->size = 0;
        return TODA_OK;
    }
    for (int rank = 1; rank < ranks.count; rank++) {
        size_t size = 0;
        TODAI_TRY(pass(ranks, rank, &size, sizeof size, error));
        void *place = todai_bytes_extend(own, size);
        TODAI_TRY(todai_bytes_status(own, error));
        TODAI_TRY(pass(ranks, rank, place, size, error));
    }
    return TODA_OK;
}
