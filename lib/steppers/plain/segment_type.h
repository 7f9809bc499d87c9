/* A stretch of chain that the plain operations work on: a whole one, or a tile with its halo. */
#ifndef TODAI_STEPPERS_SEGMENT_TYPE_H
#define TODAI_STEPPERS_SEGMENT_TYPE_H

#include "kernels/kernels.h"
#include "model/couplings.h"

/* Strains do not give q or the time. Where a force needs those, x has two more entries after the
 * sites, so that any method integrates them along with the rest. y is 0 there. */
enum { TODAI_ORIGIN_ENTRY, TODAI_CLOCK_ENTRY, TODAI_EXTRA_ENTRIES };

/* The clock entry is the time since the epoch multiplied by this, so that it counts in no norm of
 * the state. */
#define TODAI_CLOCK_SCALE 0x1p-500

/* The arrays of todai_segment::work. A model has the groups up to the last that it needs. */
typedef enum todai_work {
    TODAI_WORK_Q,
    TODAI_WORK_STRAINS,
    TODAI_WORK_TERM, /* one term's values */
    TODAI_WORK_FORCE,
    TODAI_WORK_STAGE,
    TODAI_WORK_RATE,
    TODAI_WORK_IMPULSE,
    TODAI_WORK_SPARE, /* for couplings and friction */
    /* For forces that read the momenta; see impulse.c. */
    TODAI_WORK_STAGES = TODAI_WORK_SPARE + TODAI_PAIR_WORK_ARRAYS,
    TODAI_WORK_KINDS = TODAI_WORK_STAGES + 8
} todai_work;

/* Why a segment's results are NaN. The first cause stands. */
typedef struct todai_fault {
    toda_status status;
    int code;         /* of a user's function */
    const char *what; /* that function; or what the method did that cannot be served */
} todai_fault;

typedef struct todai_segment {
    const todai_kernels *kernels;
    todai_medium medium; /* its spans may reach past the segment */
    ptrdiff_t count;     /* with the extra entries */
    bool ring;           /* the last site's neighbour is the first */
    double *slopes;      /* room for entries -1 to count - 1 */

    const todai_model *model; /* NULL unless todai_model_needs_whole_chain() */
    const todai_energy *bond; /* V, for a segment without a model */
    bool has_law;             /* the medium's law is V', and is quicker */
    int order;                /* to which a kick follows forces that read the momenta */
    int64_t first;
    ptrdiff_t extra;                /* 0, or TODAI_EXTRA_ENTRIES */
    double *work;                   /* for added forces */
    todai_convolution *convolution; /* or NULL */
    double epoch;
    todai_fault fault;
    uint64_t forces; /* evaluated so far; see toda_stepper_forces() */
} todai_segment;

static inline ptrdiff_t todai_segment_sites(const todai_segment *segment)
{
    return segment->count - segment->extra;
}

static inline bool todai_segment_has(const todai_segment *segment, unsigned terms)
{
    return segment->model && (segment->model->terms & terms);
}

static inline double *todai_segment_work(const todai_segment *segment, todai_work array)
{
    return segment->work + (ptrdiff_t)array * segment->count;
}

/* These two are for a segment with the extra entries. */
static inline double todai_segment_since_epoch(const todai_segment *segment, const double *x)
{
    return x[todai_segment_sites(segment) + TODAI_CLOCK_ENTRY] / TODAI_CLOCK_SCALE;
}

static inline double todai_segment_time(const todai_segment *segment, const double *x)
{
    return segment->epoch + todai_segment_since_epoch(segment, x);
}

/* The time with all its digits; 0 without the extra entries. */
static inline dd todai_segment_close_time(const todai_segment *segment, const double *x)
{
    return segment->extra ? dd_two_sum(segment->epoch, todai_segment_since_epoch(segment, x))
                          : dd_of(0);
}

static inline ptrdiff_t todai_segment_bonds(const todai_segment *segment)
{
    return todai_clamp(segment->medium.bonds.to, 0, todai_segment_sites(segment));
}

static inline void todai_segment_fail(todai_segment *segment, todai_fault fault)
{
    if (segment->fault.status == TODA_OK)
        segment->fault = fault;
}

#endif
