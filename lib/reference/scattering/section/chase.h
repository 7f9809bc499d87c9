/* The rotations of rebuild.h for many poles at once, each one row behind the last, so that they
 * fill a vector. Every number must be of ordinary size. */
#ifndef TODAI_SCATTERING_CHASE_H
#define TODAI_SCATTERING_CHASE_H

#define CHASERS 256

/* Added to the shift, it changes only an exact zero, which would lead to 0/0. */
#define CHASE_NUDGE 1e-100

typedef struct dd_lanes {
    double hi[CHASERS], lo[CHASERS];
} dd_lanes;

/* The last pole of the batch is in lane 0. */
typedef struct chasers {
    dd_lanes x, bulge, cosine, shift;
} chasers;

typedef struct dd_rows {
    double *hi, *lo;
} dd_rows;

/* Lane `first` + i works on row `row` + i, for i below `count`. All builds give the same bits. */
typedef void chase_fn(chasers *poles, int first, int count, dd_rows diagonal, dd_rows squares,
                      int row);

chase_fn todai_chase_portable, todai_chase_avx2, todai_chase_avx512;

#endif
