/* The hot loops, as one table for each instruction set.
 *
 * Within a table, what happens to a site never depends on its lane, on the unrolling or on where a
 * loop starts. That is why tiles, threads, batches and ensembles all give the same bits. */
#ifndef TODAI_KERNELS_KERNELS_H
#define TODAI_KERNELS_KERNELS_H

#include <stdbool.h>
#include <stdint.h>
#include <toda/kernel.h>

#include "core/span.h"

/* The slopes V'(r) that have kernels of their own, with the meaning of c[]. */
typedef enum todai_law_kind {
    TODAI_LAW_FLASCHKA,   /* a^2 - 1/4, from x = a - 1/2 */
    TODAI_LAW_TODA,       /* 1 - exp(-r) */
    TODAI_LAW_POLYNOMIAL, /* r (c0 + r (c1 + r c2)) */
} todai_law_kind;

typedef struct todai_law {
    todai_law_kind kind;
    double c[3];
} todai_law;

/* A stretch of chain. Entries outside `bonds` and `particles` are zero and stay so. */
typedef struct todai_medium {
    todai_law law;
    todai_span bonds, particles;
    const double *springs, *inverse_masses; /* both NULL if all are 1 */
} todai_medium;

/* One pass of a fused kernel. The ends of `range` are multiples of 8. The inputs are read up to 120
 * entries outside it, and the outputs may be the inputs unless a kernel says otherwise. */
typedef struct todai_sweep {
    const todai_medium *medium;
    todai_span range;
    const double *x, *y;
    double *out_x, *out_y;
} todai_sweep;

enum { TODAI_FUSED_STAGES = 5 };

/* Row t builds the input of stage t + 1, and the last row the result: the state plus lead[t] times
 * the sum of ratio[t][j] times rate j, where the row's first ratio in use is 1. */
typedef struct todai_fused_tableau {
    int shape; /* an index into todai_fused_shapes */
    double lead[TODAI_FUSED_STAGES];
    double ratio[TODAI_FUSED_STAGES][TODAI_FUSED_STAGES];
} todai_fused_tableau;

/* Bit j of rows[t] says that row t uses rate j. */
typedef struct todai_fused_shape {
    int stages;
    unsigned rows[TODAI_FUSED_STAGES];
} todai_fused_shape;

static const todai_fused_shape todai_fused_shapes[] = {
    {2, {1, 2}},            /* midpoint */
    {4, {1, 2, 4, 15}},     /* classical */
    {5, {1, 3, 7, 15, 29}}, /* Fehlberg */
    {2, {1, 3}},
    {3, {1, 3, 7}},
    {4, {1, 3, 7, 15}},
};

/* The rates of the last three steps, newest first. This step's replace the oldest; or, if the
 * `next` arrays are set, the past is only read and the new one goes there. */
typedef struct todai_adams {
    double weights[4];
    double *past_x[3], *past_y[3], *next_x[3], *next_y[3];
} todai_adams;

/* A chain cut into one stretch for each lane: entry j * rows + i is at [i * lanes + j]. `rows` is a
 * multiple of 4 and at least TODAI_FEWEST_ROWS, and each array has TODAI_SPARE_ROWS at both ends.
 * The chain starts no later than entry 1, and ends no earlier than 8 rows into the last lane. */
typedef struct todai_folded {
    todai_medium medium;
    ptrdiff_t rows;
    double *x, *y;
} todai_folded;

enum { TODAI_FEWEST_ROWS = 48, TODAI_SPARE_ROWS = 8 };

/* 1.0's todai_random_normal(); or Philox4x32-10, with the method of Box and Muller. */
typedef enum todai_generator { TODAI_NOISE_POLAR, TODAI_NOISE_PHILOX } todai_generator;

/* A whole chain in plain arrays of at least one entry. */
typedef struct todai_strand {
    const todai_medium *medium;
    ptrdiff_t count;
    bool ring;
} todai_strand;

/* A pull is a kick for which x holds the bonds' tensions. Only a drift writes x. */
typedef enum todai_strand_move {
    TODAI_STRAND_DRIFT,
    TODAI_STRAND_PULL,
    TODAI_STRAND_KICK,
    TODAI_STRAND_DRIFT_KICK,
    TODAI_STRAND_MOVES
} todai_strand_move;
typedef void (*todai_mover)(const todai_strand *strand, double drift, double kick, double *x,
                            double *y);

struct todai_block;
struct todai_dynamics;
struct todai_run;

/* Return type, name and parameters. Plain arrays have any length and alignment. */
#define TODAI_KERNELS(ENTRY)                                                                       \
    /* out = V'(x), times the springs unless they are NULL */                                      \
    ENTRY(void, slopes,                                                                            \
          (const todai_law *law, const double *springs, const double *x, double *out,              \
           ptrdiff_t count))                                                                       \
    /* out[k stride + i] = draw 4 blocks[i] + k of streams[i], for k from 0 to 3 */                \
    ENTRY(void, normals,                                                                           \
          (todai_generator generator, uint64_t seed, const uint64_t *streams,                      \
           const uint64_t *blocks, double *out, ptrdiff_t stride, ptrdiff_t count))                \
    /* The engine's, on the structs of block.h. A run returns false if the block may have blown    \
     * up. */                                                                                      \
    ENTRY(bool, run_block, (const struct todai_block *block, const struct todai_run *run))         \
    ENTRY(int, fused_number, (const struct todai_dynamics *dynamics, bool is_bare))                \
    /* Between a folded block's array and a plain one: of all its entries, or of those `wanted`.   \
     */                                                                                            \
    ENTRY(void, fold_block,                                                                        \
          (const struct todai_block *block, double *folded, const double *plain))                  \
    ENTRY(void, unfold_block,                                                                      \
          (const struct todai_block *block, const double *folded, todai_span wanted,               \
           double factor, double *plain))                                                          \
    /* out[i] = base[i] + scale (w[i+1] v[i+1] - w[i] v[i]); base and w may be NULL */             \
    ENTRY(void, add_differences,                                                                   \
          (double *out, const double *base, double scale, const double *v, const double *w,        \
           ptrdiff_t count))                                                                       \
    /* The pass that makes a move on this medium, or NULL. */                                      \
    ENTRY(todai_mover, mover, (const todai_medium *medium, todai_strand_move move))                \
    /* With d = y[i+1] - y[i]: out = (x + 1/2) d, or x + (x + 1/2) expm1(h d) if h is not 0 */     \
    ENTRY(void, flaschka_flow,                                                                     \
          (double *out, const double *x, double h, const double *y, ptrdiff_t count))              \
    /* out = base + the sum of weights[j] arrays[j]; base may be NULL */                           \
    ENTRY(void, combine,                                                                           \
          (double *out, const double *base, size_t terms, const double *weights,                   \
           const double *const *arrays, ptrdiff_t count))                                          \
    ENTRY(void, multiply, (double *out, const double *factors, ptrdiff_t count))                   \
    ENTRY(void, add_compensated,                                                                   \
          (double *sum, double *carry, const double *terms, ptrdiff_t count))                      \
    /* The largest size, which is not finite if any entry is not. */                               \
    ENTRY(double, magnitude, (const double *x, ptrdiff_t count))                                   \
    /* Whether all are finite, and x is above `floor` */                                           \
    ENTRY(bool, is_sound, (const double *x, const double *y, double floor, ptrdiff_t count))       \
    /* These two take unit weights and the Flaschka, Toda or polynomial law. */                    \
    ENTRY(void, runge_kutta_sweep, (const todai_sweep *sweep, const todai_fused_tableau *tableau)) \
    ENTRY(void, adams_sweep, (const todai_sweep *sweep, const todai_adams *adams))                 \
    ENTRY(void, fold, (double *folded, ptrdiff_t rows, const double *plain))                       \
    ENTRY(void, unfold, (double *plain, todai_span wanted, const double *folded, ptrdiff_t rows))  \
    /* For unit weights: a Flaschka or polynomial law, in a set with few registers. */             \
    ENTRY(void, folded_runge_kutta, (const todai_folded *chain, const todai_fused_tableau *tableau))

typedef struct todai_kernels {
    int lanes;
    bool has_few_registers; /* see vector.h */
#define TODAI_KERNEL_FIELD(type, name, parameters)                                                 \
    type(*name) parameters; // NOLINT(bugprone-macro-parentheses)
    TODAI_KERNELS(TODAI_KERNEL_FIELD)
} todai_kernels;

/* NULL if this build or processor cannot run them. */
const todai_kernels *todai_kernels_for(toda_kernel kernel);

#endif
