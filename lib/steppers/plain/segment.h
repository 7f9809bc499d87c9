/* The equations of motion on a stretch of chain: a whole one, or a tile whose halo may be wrong. */
#ifndef TODAI_STEPPERS_SEGMENT_H
#define TODAI_STEPPERS_SEGMENT_H

#include <toda/method.h>

#include "kernels/kernels.h"
#include "model/model.h"

/* Strains do not give q or the time. Where a force needs those, x has two more entries after the
 * sites, so that any method integrates them along with the rest. y is 0 there. */
enum { TODAI_ORIGIN_ENTRY, TODAI_CLOCK_ENTRY, TODAI_EXTRA_ENTRIES };

/* The clock entry is the time multiplied by this, so that it counts in no norm of the state. */
#define TODAI_CLOCK_SCALE 0x1p-500

/* The arrays of todai_segment::work. */
typedef enum todai_work {
    TODAI_WORK_Q,
    TODAI_WORK_STRAINS,
    TODAI_WORK_HOOK,
    TODAI_WORK_FORCE,
    TODAI_WORK_STAGE,
    TODAI_WORK_RATE,
    TODAI_WORK_IMPULSE,
    TODAI_WORK_KINDS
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
    int64_t first;
    ptrdiff_t extra; /* 0, or TODAI_EXTRA_ENTRIES */
    double *work;    /* for added forces */
    todai_fault fault;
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

/* For a segment with the extra entries. */
static inline double todai_segment_time(const todai_segment *segment, const double *x)
{
    return x[todai_segment_sites(segment) + TODAI_CLOCK_ENTRY] / TODAI_CLOCK_SCALE;
}

static inline void todai_segment_fail(todai_segment *segment, todai_fault fault)
{
    if (segment->fault.status == TODA_OK)
        segment->fault = fault;
}

/* Meaningless if todai_model_needs_whole_chain() for a reason other than an added force. */
todai_law todai_law_of(const toda_chain *chain, toda_variables variables);

/* Whether the kernels' law alone cannot give the force, so that the chain cannot be cut in tiles.
 */
bool todai_model_needs_whole_chain(const todai_model *model);

/* Whether the fused Runge-Kutta and Adams kernels take this lattice. */
bool todai_law_is_fusable(const toda_lattice *lattice);

/* out[i] = base[i] + h (w[i+1] v[i+1] - w[i] v[i]) for each bond. base and w may be NULL. */
void todai_segment_differences(const todai_segment *segment, double h, const double *v,
                               const double *w, const double *base, double *out);

/* out[i] = base[i] + h (slopes[i] - slopes[i-1]) for each particle. base may be NULL. */
void todai_segment_pull(const todai_segment *segment, double h, const double *base, double *out);

/* out = base + h dy/dt, without damping; base may be NULL. It fails if the hook reads momenta. */
void todai_segment_kick(todai_segment *segment, double h, const double *x, const double *base,
                        double *out);

/* What y gains in time h while x stands still, with or without the damping. Only for a model whose
 * forces depend on the momenta. */
void todai_segment_impulse(todai_segment *segment, double h, const double *x, const double *y,
                           bool damps, double *out);

/* out = base + h dx/dt for strains; base may be NULL. */
void todai_segment_stretch(const todai_segment *segment, double h, const double *y,
                           const double *base, double *out);

void todai_segment_drift(const todai_segment *segment, double h, double *x, const double *y);

void todai_segment_rhs(todai_segment *segment, const double *x, const double *y, double *dx,
                       double *dy);

/* s V'' of each bond, and U'' of each particle if the model has an on-site potential. */
void todai_segment_curvatures(todai_segment *segment, const double *x, double *of_bonds,
                              double *of_particles);

/* out = F'(q) v, for displacements v. It fails on a hook. */
void todai_segment_jacobian(todai_segment *segment, const double *x, const double *v, double *out);

/* out = F'(q) M^-1 force, the force of a splitting's corrector. It fails on a hook. */
void todai_segment_corrector(todai_segment *segment, const double *x, const double *force,
                             double *out);

/* sum += the weighted arrays. With a `carry` the sum is compensated, by way of `spare`. */
void todai_segment_accumulate(const todai_segment *segment, double *sum, double *carry,
                              double *spare, size_t terms, const double *weights,
                              const double *const *arrays);

#endif
