/* Compiled once for each instruction set. */
#include "reference/scattering/contour/precise/kernels.h"

#include "reference/scattering/common/lanes.h"

/* So many sites or factors change a number by less than 1e80. */
#define RESCALE_EVERY 8

static inline limb magnitude(xc z)
{
    return limb_abs(z.re.limb[0]) + limb_abs(z.im.limb[0]);
}

static inline xc rescaled(xc z, integers *exponent)
{
    return xc_scale(z, limb_take_exponent(magnitude(z), exponent));
}

KERNEL static void jost(int width, const triple *excess, const double *b, int count,
                        const ctriple *points, jost_end *ends)
{
    for (int j = 0; j < count; j += LANES) {
        const xc z = xc_gather(points + j, count - j);
        xc mu = xc_of(xp_of(limb_all(1))), step = xc_of(xp_of(limb_all(0)));
        integers exponent = {0};
        for (int k = width - 1; k >= 0; k--) {
            if (excess[k].limb[0] != 0)
                step = xc_add_multiple(step, xc_subtract(step, mu), xp_all(excess[k]));
            step = xc_multiply(z, step);
            if (b[k] != 0)
                step = xc_add_multiple(step, mu, xp_of(limb_all(-2 * b[k])));
            step = xc_multiply(z, step);
            mu = xc_add(mu, step);
            if (k % RESCALE_EVERY == 0) {
                const limb factor = limb_take_exponent(magnitude(mu) + magnitude(step), &exponent);
                mu = xc_scale(mu, factor);
                step = xc_scale(step, factor);
            }
        }
        for (int lane = 0; lane < LANES && j + lane < count; lane++)
            ends[j + lane] =
                (jost_end){xc_get(&mu, lane), xc_get(&step, lane), (int)exponent[lane]};
    }
}

KERNEL static void blaschke(int terms, const triple *zetas, int count, const ctriple *points,
                            big_complex *products)
{
    for (int j = 0; j < count; j += LANES) {
        const xc minus_z = xc_negate(xc_gather(points + j, count - j));
        const xc one = xc_of(xp_of(limb_all(1)));
        xc parts[2] = {one, one};
        integers exponents[2] = {{0}, {0}};
        for (int k = 0; k < terms; k++) {
            const xp zeta = xp_all(zetas[k]);
            const xc factors[2] = {{xp_add(zeta, minus_z.re), minus_z.im},
                                   xc_add_multiple(one, minus_z, zeta)};
#pragma GCC unroll 1
            for (int side = 0; side < 2; side++)
                parts[side] = rescaled(xc_multiply(parts[side], factors[side]), &exponents[side]);
        }
        const xc ratio = xc_divide(parts[0], parts[1]);
        for (int lane = 0; lane < LANES && j + lane < count; lane++)
            products[j + lane] =
                (big_complex){xc_get(&ratio, lane), (int)(exponents[0][lane] - exponents[1][lane])};
    }
}

/* The vectors in each pass of a loop that is cut into stages. One alone would wait on its own
 * results, since its work is longer than a processor looks ahead. */
#define GROUP 8

KERNEL static void cauchy(int terms, const triple *r, const ctriple *f, int count,
                          const ctriple *points, ctriple *sums)
{
    for (int j = 0; j < count; j += LANES) {
        const xc x = xc_gather(points + j, count - j);
        const xp height = xp_multiply(x.im, x.im);
        /* The sums of f (r - Re x) and of f, each over |r - x|^2. */
        xc moment = xc_of(xp_of(limb_all(0))), mass = moment;
        for (int k = 0; k < terms; k += GROUP) {
            const int size = terms - k < GROUP ? terms - k : GROUP;
            xp along[GROUP], inverse[GROUP];
            for (int i = 0; i < size; i++) {
                along[i] = xp_subtract(xp_all(r[k + i]), x.re);
                inverse[i] = xp_add_product(height, along[i], along[i]);
            }
            for (int i = 0; i < size; i++)
                inverse[i] = xp_invert(inverse[i]);
            for (int i = 0; i < size; i++)
                along[i] = xp_multiply(along[i], inverse[i]);
            for (int i = 0; i < size; i++) {
                moment = xc_add_multiple(moment, xc_all(f[k + i]), along[i]);
                mass = xc_add_multiple(mass, xc_all(f[k + i]), inverse[i]);
            }
        }
        const xc sum = xc_add_multiple(moment, xc_times_i(mass), x.im);
        for (int lane = 0; lane < LANES && j + lane < count; lane++)
            sums[j + lane] = xc_get(&sum, lane);
    }
}

typedef struct lane_rows {
    xc level, u, v, diagonal;
} lane_rows;

/* Twice the entries of each row in the pivot's two real columns. The entries in the columns of the
 * pole and of its conjugate are Wronskians over differences of levels. */
static inline void pivot_columns(const pole_row *pivot, int size, const lane_rows *rows,
                                 xc entries[][2])
{
    const xc level = xc_all(pivot->level), minus_u = xc_negate(xc_all(pivot->u));
    const xc v = xc_all(pivot->v);
    const xp parts[2][2] = {{v.re, minus_u.re}, {v.im, minus_u.im}};
    xc gaps[2 * GROUP];
    xp norms[2 * GROUP];
    for (int i = 0; i < size; i++) {
        const xp along = xp_subtract(rows[i].level.re, level.re);
        gaps[2 * i] = (xc){along, xp_subtract(level.im, rows[i].level.im)};
        gaps[2 * i + 1] = (xc){along, xp_negate(xp_add(level.im, rows[i].level.im))};
    }
    for (int i = 0; i < 2 * size; i++)
        norms[i] = xc_norm(gaps[i]);
    for (int i = 0; i < 2 * size; i++)
        norms[i] = xp_invert(norms[i]);
    for (int i = 0; i < 2 * size; i++)
        gaps[i] = xc_times(gaps[i], norms[i]);
    for (int i = 0; i < 2 * size; i++)
        entries[i / 2][i % 2] =
            xc_combine(rows[i / 2].u, parts[i % 2][0], rows[i / 2].v, parts[i % 2][1]);
    for (int i = 0; i < size; i++) {
        const xc turned = xc_times_i(entries[i][1]);
        entries[i][1] = xc_subtract(entries[i][0], turned);
        entries[i][0] = xc_add(entries[i][0], turned);
    }
    for (int i = 0; i < 2 * size; i++)
        entries[i / 2][i % 2] = xc_multiply(entries[i / 2][i % 2], gaps[i]);
    for (int i = 0; i < size; i++) {
        const xc difference = xc_subtract(entries[i][1], entries[i][0]);
        entries[i][0] = xc_add(entries[i][0], entries[i][1]);
        entries[i][1] = xc_times_i(difference);
    }
}

KERNEL static void eliminate(const pole_row *pivot, const triple inverse[3], int count,
                             double *storage)
{
    /* Factors of 2 and the sign of the update are taken into the pivot's own numbers. */
    const xc twice_u = xc_scale(xc_all(pivot->u), limb_all(2));
    const xc twice_v = xc_scale(xc_all(pivot->v), limb_all(2));
    xp factors[3];
    for (int k = 0; k < 3; k++)
        factors[k] = xp_scale(xp_all(inverse[k]), limb_all(-0.25));
    const int vectors = (count + LANES - 1) / LANES;
    for (int first = 0; first < vectors; first += GROUP) {
        const int size = vectors - first < GROUP ? vectors - first : GROUP;
        lane_rows *rows = (lane_rows *)(void *)storage + first;
        xc entries[GROUP][2], multipliers[GROUP][2];
        pivot_columns(pivot, size, rows, entries);
        for (int i = 0; i < 2 * size; i++)
            multipliers[i / 2][i % 2] = xc_combine(entries[i / 2][0], factors[i % 2],
                                                   entries[i / 2][1], factors[i % 2 + 1]);
        for (int i = 0; i < size; i++) {
            const xc *m = multipliers[i], *e = entries[i];
            lane_rows *row = &rows[i];
            row->u = xc_add_combination(row->u, m[0], twice_u.re, m[1], twice_u.im);
            row->v = xc_add_combination(row->v, m[0], twice_v.re, m[1], twice_v.im);
            xc *d = &row->diagonal;
            d->re = xp_add_dot(d->re, m[0].re, e[0].re, m[1].re, e[1].re);
            d->re = xp_add_dot(d->re, xp_negate(m[0].im), e[0].im, xp_negate(m[1].im), e[1].im);
            /* The block's inverse is symmetric, so the two mixed sums are equal. */
            d->im = xp_add_dot(d->im, xp_scale(m[0].re, limb_all(2)), e[0].im,
                               xp_scale(m[1].re, limb_all(2)), e[1].im);
        }
    }
}

KERNEL static void add_dots(const ctriple *factor, int count, const ctriple *terms, triple *sums)
{
    const xc f = xc_all(*factor);
    for (int j = 0; j < count; j += LANES) {
        const xc term = xc_gather(terms + j, count - j);
        xp sum = xp_all(sums[j]);
        for (int lane = 1; lane < LANES && j + lane < count; lane++)
            xp_put(&sum, lane, sums[j + lane]);
        sum = xp_add_dot(sum, f.re, term.re, f.im, term.im);
        for (int lane = 0; lane < LANES && j + lane < count; lane++)
            sums[j + lane] = xp_get(&sum, lane);
    }
}

const precise_kernels OF_VARIANT(todai_precise) = {LANES,  jost,      blaschke,
                                                   cauchy, eliminate, add_dots};
