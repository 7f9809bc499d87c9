/* What the program has handed a study, and the study's way back to it. All cases share this. */
#ifndef TODAI_STUDY_HOST_H
#define TODAI_STUDY_HOST_H

#include <pthread.h>
#include <toda/study.h>

#include "core/warnings.h"
#include "study/bytes.h"

typedef struct todai_user_quantity {
    char name[64];
    size_t count;
    toda_measure_fn measure;
    void *context;
} todai_user_quantity;

typedef struct todai_host {
    toda_study_host calls;
    pthread_t caller; /* the only thread that may make the calls */
    atomic_bool wants_stop, wants_save;
    double last_poll;
    double overall; /* the fraction that stands for every stage during a scan; otherwise NaN */
    toda_warnings warnings;

    toda_lattice *lattice;  /* or NULL */
    todai_bytes methods;    /* pointers to the user's */
    todai_bytes quantities; /* of todai_user_quantity */
    todai_bytes files;      /* the name and a block for each table that is held in memory */
    todai_bytes note;
} todai_host;

/* The processes that share some work: all of them, or this one alone. */
typedef struct todai_ranks {
    const toda_study_host *calls;
    int own, count;
} todai_ranks;

double todai_study_clock(void);

bool todai_host_is_caller(const todai_host *host);

/* Tells the program how far the work is, unless it has just heard. Any thread may call it. Returns
 * whether the study is to stop. */
bool todai_host_poll(todai_host *host, toda_stage stage, double fraction);

/* The same without fail, on the caller's thread. Returns the program's own answer. */
bool todai_host_announce(todai_host *host, toda_stage stage, double fraction);

/* A toda_progress_fn for one long call, whose context is the host. */
int todai_host_poll_call(double fraction, void *host);

/* On the caller's thread. */
void todai_host_report(todai_host *host, const toda_error *remark);

/* NULL past the last. */
const toda_method *todai_host_method(const todai_host *host, size_t index);
const todai_user_quantity *todai_host_quantity(const todai_host *host, size_t index);

/* Whether the chains, the method or the quantities may call the program's own code. */
static inline bool todai_host_has_functions(const todai_host *host)
{
    return host->lattice || host->methods.size > 0 || host->quantities.size > 0;
}

todai_ranks todai_host_ranks(const todai_host *host);

/* All ranks must make these calls. The first is a bitwise or, so it also gives each rank what one
 * of them wrote and the others left zero. */
toda_status todai_ranks_merge(todai_ranks ranks, void *bytes, size_t size, toda_error *error);
toda_status todai_ranks_any(todai_ranks ranks, bool *condition, toda_error *error);

/* Leaves rank 0 with the bytes of all ranks, in order, and the others with none. */
toda_status todai_ranks_gather(todai_ranks ranks, todai_bytes *own, toda_error *error);

#endif
