/* Compiled once for each instruction set and number of limbs. */
#include "reference/scattering/forward/sturm.h"

#include "reference/scattering/common/lanes.h"

/* Added to each pivot, it changes only an exact zero. */
#define NUDGE 1e-70

/* One vector of a sweep, as it arrives at a site. */
typedef struct front {
    xp twice_lambda;
    xp coupling; /* 4a^2 / D of the site before. */
} front;

static inline front front_at(const sturm_point *points, int count, int side)
{
    front f = {xp_all(points->twice_lambda), xp_all(points->ends[side].ratio)};
    for (int lane = 1; lane < LANES && lane < count; lane++) {
        xp_put(&f.twice_lambda, lane, points[lane].twice_lambda);
        xp_put(&f.coupling, lane, points[lane].ends[side].ratio);
    }
    return f;
}

/* Near an eigenvalue it cancels to the last limb, and its sign must still be right. */
static inline xp pivot_at(const front *f, xp diagonal)
{
    xp pivot = xp_subtract(xp_subtract(f->twice_lambda, diagonal), f->coupling);
    for (int pass = 2; pass < LIMBS; pass++)
        pivot = xp_normalise(pivot);
    pivot.limb[0] += NUDGE;
    return pivot;
}

typedef struct tally {
    integers negatives, exponent;
    limb determinant;
} tally;

static inline void record_pivot(tally *t, xp pivot)
{
    t->negatives -= (integers)(pivot.limb[0] < 0); /* A true comparison is -1. */
    t->determinant *= pivot.limb[0];
    t->determinant *= limb_take_exponent(t->determinant, &t->exponent);
}

/* Several vectors advance together, since each waits on its own division. */
KERNEL static void count_all(const tridiagonal *matrix, int count, const sturm_point *points,
                             sturm_count *counts)
{
    const int vectors = (count + LANES - 1) / LANES, last = matrix->order - 1;
    front fronts[STURM_BATCH / LANES];
    tally tallies[STURM_BATCH / LANES];
    for (int v = 0; v < vectors; v++) {
        fronts[v] = front_at(points + v * LANES, count - v * LANES, 0);
        tallies[v] = (tally){.determinant = limb_all(1)};
    }
    for (int k = 0; k < last; k++) {
        xp pivots[STURM_BATCH / LANES];
        for (int v = 0; v < vectors; v++) {
            const xp pivot = pivot_at(&fronts[v], xp_all(matrix->diagonal[k]));
            record_pivot(&tallies[v], pivot);
            pivots[v] = pivot;
        }
        for (int v = 0; v < vectors; v++)
            pivots[v] = xp_invert(pivots[v]);
        for (int v = 0; v < vectors; v++)
            fronts[v].coupling = xp_raw_product(xp_all(matrix->squares[k]), pivots[v]);
    }
    for (int v = 0; v < vectors; v++) {
        const xp beyond = front_at(points + v * LANES, count - v * LANES, 1).coupling;
        tally t = tallies[v];
        record_pivot(&t, pivot_at(&fronts[v], xp_add(xp_all(matrix->diagonal[last]), beyond)));
        for (int lane = 0; lane < LANES && v * LANES + lane < count; lane++)
            counts[v * LANES + lane] =
                (sturm_count){t.determinant[lane], (int)t.exponent[lane], (int)t.negatives[lane]};
    }
}

/* A solution from one end, over its own psi^2 at a site. */
typedef struct arrival {
    xp behind; /* The sum of psi^2 over the sites that it has passed. */
    xp end;    /* psi^2 at the end, as digits times 2^exponent. */
    integers exponent;
} arrival;

typedef struct site_record {
    arrival from[2];
} site_record;

KERNEL static void sweep_both_ways(const tridiagonal *matrix, int count, const sturm_point *points,
                                   site_record *records)
{
    const int last = matrix->order - 1;
    front fronts[2];
    for (int side = 0; side < 2; side++) {
        fronts[side] = front_at(points, count, side);
        arrival start = {xp_all(points->ends[side].squares), xp_of(limb_all(1)), {0}};
        for (int lane = 1; lane < LANES && lane < count; lane++)
            xp_put(&start.behind, lane, points[lane].ends[side].squares);
        records[side ? last : 0].from[side] = start;
    }
    for (int k = 0; k < last; k++)
        for (int side = 0; side < 2; side++) {
            const int site = side ? last - k : k;
            const xp inverse = xp_invert(pivot_at(&fronts[side], xp_all(matrix->diagonal[site])));
            fronts[side].coupling = xp_multiply(xp_all(matrix->squares[site - side]), inverse);
            const xp decay = xp_multiply(fronts[side].coupling, inverse);
            arrival next = records[site].from[side];
            next.behind = xp_add_product(decay, next.behind, decay);
            next.end = xp_multiply(next.end, decay);
            next.end = xp_scale(next.end, limb_take_exponent(next.end.limb[0], &next.exponent));
            records[side ? site - 1 : site + 1].from[side] = next;
        }
}

/* Each solution is good until it decays, so the two are joined where their product peaks. */
static sturm_weights join(const site_record *records, int order, int lane)
{
    const site_record *joint = records;
    for (const site_record *r = records; r < records + order; r++)
        if (r->from[0].exponent[lane] + r->from[1].exponent[lane] <
            joint->from[0].exponent[lane] + joint->from[1].exponent[lane])
            joint = r;
    const xp total = xp_add_limb(xp_add(joint->from[0].behind, joint->from[1].behind), limb_all(1));
    sturm_weights weights;
    for (int side = 0; side < 2; side++) {
        const xp digits = xp_divide(joint->from[side].end, total);
        weights.digits[side] = xp_get(&digits, lane);
        weights.exponent[side] = (int)joint->from[side].exponent[lane];
    }
    return weights;
}

static void weigh_all(const tridiagonal *matrix, int count, const sturm_point *points,
                      sturm_weights *weights, void *scratch)
{
    for (int j = 0; j < count; j++) {
        if (j % LANES == 0)
            sweep_both_ways(matrix, count - j, points + j, scratch);
        weights[j] = join(scratch, matrix->order, j % LANES);
    }
}

const sturm_kernels OF_VARIANT(todai_sturm) = {count_all, weigh_all, sizeof(site_record)};
