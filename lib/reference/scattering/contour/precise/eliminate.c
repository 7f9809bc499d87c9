/* With u = q^n, v = q^(n+1) and the level m = q + 1/q, the matrix is, off its diagonal,
 *
 *     A[j][k] = (u[j] v[k] - v[j] u[k]) / (m[j] - m[k])
 *
 * A Schur complement has the same form, with u and v eliminated as right-hand sides are. So only
 * u, v and the diagonal are stored. The pivot's other powers of q follow from its u and v by the
 * three-term recurrence, and go straight into the Gram matrix G = P^T A^-1 P. Column c of P is
 * q^(n+1-c). docs/appendix/scattering-method.md has the derivation. */
#include "reference/scattering/contour/precise/eliminate.h"

#include <stddef.h>
#include <string.h>

/* A pivot is at most this many times as far from the junction as the nearest row. */
#define PIVOT_WINDOW 2

/* The first double of a row; the others follow at steps of `lanes`. */
static double *row_at(const precise_state *s, int index)
{
    const int lanes = s->kernels->lanes;
    return s->rows + (size_t)(index - index % lanes) * ROW_DOUBLES + index % lanes;
}

static void put_row(const precise_state *s, int index, const pole_row *row)
{
    double values[ROW_DOUBLES], *stored = row_at(s, index);
    memcpy(values, row, sizeof values);
    for (size_t k = 0; k < ROW_DOUBLES; k++)
        stored[k * (size_t)s->kernels->lanes] = values[k];
}

static pole_row get_row(const precise_state *s, int index)
{
    double values[ROW_DOUBLES];
    const double *stored = row_at(s, index);
    for (size_t k = 0; k < ROW_DOUBLES; k++)
        values[k] = stored[k * (size_t)s->kernels->lanes];
    pole_row row;
    memcpy(&row, values, sizeof row);
    return row;
}

/* Rows are scaled by a power of two near sqrt|weight|, so that their pivots can be compared. */
static double row_scale(double weight)
{
    return ldexp(1, ilogb(weight) / 2);
}

void todai_precise_add_node(precise_state *s, ctriple excess, ctriple weight)
{
    const ctriple turn = s->contour->turn, ratio = xc_add_limb(excess, 1);
    const ctriple q = xc_multiply(xc_negate(xc_conjugate(turn)), ratio);
    const double scale = row_scale(cabs(ctriple_round(weight)));
    const ctriple v = xc_scale(q, scale);
    /* It vanishes at the junction, so it is formed from the excess. */
    const ctriple level =
        xc_multiply(excess, xc_subtract(xc_divide(turn, ratio), xc_conjugate(turn)));
    const ctriple diagonal =
        xc_add(xc_invert(xc_scale(weight, 1 / (scale * scale))),
               xc_divide(xc_multiply(v, v), xc_add_limb(xc_negate(xc_multiply(q, q)), 1)));
    const pole_row row = {level, ctriple_of(scale), v, diagonal};
    put_row(s, s->row_count++, &row);
}

void todai_precise_add_soliton(precise_state *s, const real_pole *pole)
{
    const orientation *o = s->contour->orientation;
    const triple zeta = xp_scale(o->data->solitons[pole->soliton].zeta, o->sign);
    const triple inverse = xp_invert(zeta), q = pole->flipped ? inverse : zeta;
    /* The scale is sqrt|weight|, so that the diagonal is 1 or -1, plus v^2 / (1 - q^2). */
    const dd log_gap = o->data->solitons[pole->soliton].log_gap;
    const triple exponent = xp_scale(triple_of_dd(dd_add(pole->log_weight, log_gap)), 0.5);
    const triple size = todai_triple_exp(xc_of(exponent)).re;
    const triple u = pole->flipped ? size : xp_multiply(size, inverse), v = xp_multiply(u, q);
    const triple own = xp_divide(xp_multiply(v, v), xp_add_product(xp_of(1), xp_negate(q), q));
    const triple level = xp_add(xp_add(zeta, inverse), xp_scale(s->contour->turn.re, 2));
    const pole_row row = {xc_of(level), xc_of(u), xc_of(v),
                          xc_of(xp_add_limb(own, pole->flipped ? -1 : 1))};
    put_row(s, s->row_count++, &row);
}

/* The leading limb of the triple at `offset` bytes into a row, or `later` triples on. */
static double leading(const precise_state *s, int index, size_t offset, int later)
{
    return row_at(s,
                  index)[(offset / sizeof(double) + 3 * (size_t)later) * (size_t)s->kernels->lanes];
}

static double junction_distance(const precise_state *s, int index)
{
    const size_t level = offsetof(pole_row, level);
    return fabs(leading(s, index, level, 0)) + fabs(leading(s, index, level, 1));
}

/* The block of a pole's two real rows: its first, mixed and last entry. A soliton's imaginary row
 * is a dummy. The entry between a pole and its conjugate must come from u and v, like all others
 * off the diagonal: a stored one would drift away from them exponentially. */
static void real_block(const pole_row *row, triple block[3])
{
    const ctriple d = row->diagonal;
    block[0] = d.re;
    block[1] = xp_scale(d.im, 0.5);
    block[2] = xp_of(1);
    if (row->level.im.limb[0] == 0)
        return;
    const triple c =
        xp_divide(xp_dot(row->u.im, row->v.re, xp_negate(row->u.re), row->v.im), row->level.im);
    block[0] = xp_scale(xp_add(c, d.re), 0.5);
    block[2] = xp_scale(xp_subtract(c, d.re), 0.5);
}

static cplx leading_pair(const precise_state *s, int index, size_t offset)
{
    return cplx_of(leading(s, index, offset, 0), leading(s, index, offset, 1));
}

/* Four times that block's determinant, roughly. */
static double pivot_size(const precise_state *s, int index)
{
    const double height = leading(s, index, offsetof(pole_row, level), 1);
    const cplx u = leading_pair(s, index, offsetof(pole_row, u));
    const cplx v = leading_pair(s, index, offsetof(pole_row, v));
    const double c = height != 0 ? (cimag(u) * creal(v) - creal(u) * cimag(v)) / height : 0;
    return fabs(c * c - cplx_norm(leading_pair(s, index, offsetof(pole_row, diagonal))));
}

/* Removes, of the rows nearest the junction, the one whose block has the largest determinant. Going
 * outwards keeps the search short, and u and v of the size of their rows. */
static pole_row take_pivot(precise_state *s)
{
    double nearest = INFINITY, largest = -1;
    for (int j = 0; j < s->row_count; j++) {
        const double distance = junction_distance(s, j);
        nearest = distance < nearest ? distance : nearest;
    }
    int best = 0;
    for (int j = 0; j < s->row_count; j++) {
        if (junction_distance(s, j) > PIVOT_WINDOW * nearest)
            continue;
        const double size = pivot_size(s, j);
        if (size > largest) {
            largest = size;
            best = j;
        }
    }
    const pole_row pivot = get_row(s, best), last = get_row(s, --s->row_count);
    put_row(s, best, &last);
    return pivot;
}

/* Only the upper triangle of G is kept. */
static void add_to_gram(precise_state *s, const pole_row *pivot, const triple inverse[3], int order)
{
    const ctriple level = {xp_subtract(pivot->level.re, xp_scale(s->contour->turn.re, 2)),
                           pivot->level.im};
    ctriple powers[GRAM_ORDER] = {pivot->v, pivot->u};
    for (int c = 1; c + 1 < order; c++)
        powers[c + 1] =
            xc_add_combination(xc_subtract(xc_multiply(level, powers[c]), powers[c - 1]), pivot->u,
                               s->gram[0][c], xc_negate(pivot->v), s->gram[1][c]);
    for (int c = 0; c < order; c++) {
        const ctriple factor = {xp_dot(powers[c].re, inverse[0], powers[c].im, inverse[1]),
                                xp_dot(powers[c].re, inverse[1], powers[c].im, inverse[2])};
        s->kernels->add_dots(&factor, order - c, powers + c, s->gram[c] + c);
    }
}

/* The LDL^T factors of I + G without column 0, read as in contour/poles.c. */
static void recover(precise_state *s, int order, site_state *states)
{
    triple after = xp_of(0), below_after = after;
    for (int c = 1; c + 1 < order; c++) {
        const triple here = s->gram[c][c], inverse = xp_invert(xp_add_limb(here, 1));
        ctriple row[GRAM_ORDER];
        for (int k = c + 1; k < order; k++)
            row[k] = xc_of(s->gram[c][k]);
        for (int k = c + 1; k < order; k++) {
            const ctriple factor = xc_of(xp_multiply(xp_negate(row[k].re), inverse));
            s->kernels->add_dots(&factor, order - k, row + k, s->gram[k] + k);
        }
        const triple below = xp_multiply(s->gram[c][c + 1], inverse);
        const triple whole = xp_add_limb(here, 1);
        const triple log_product =
            triple_round(whole) > 0 ? todai_triple_log(xc_of(whole)).re : xp_of(NAN);
        if (c > 1)
            states[order - 2 - c] =
                (site_state){dd_of_triple(xp_subtract(after, log_product)),
                             dd_of_triple(xp_scale(xp_subtract(below, below_after), 0.5)),
                             dd_of_triple(log_product)};
        after = log_product;
        below_after = below;
    }
}

bool todai_precise_eliminate(precise_state *s, site_state *states)
{
    const int order = s->contour->span + 3;
    const double count = s->row_count;
    if (!precise_spend(s, count * (ROW_SECONDS * count + GRAM_SECONDS * order * order) / 2))
        return false;
    for (int c = 0; c < order; c++)
        memset(s->gram[c], 0, (size_t)order * sizeof s->gram[c][0]);
    while (s->row_count) {
        const pole_row pivot = take_pivot(s);
        triple b[3];
        real_block(&pivot, b);
        const triple scale = xp_invert(xp_dot(b[0], b[2], xp_negate(b[1]), b[1]));
        const triple inverse[3] = {xp_multiply(b[2], scale), xp_negate(xp_multiply(b[1], scale)),
                                   xp_multiply(b[0], scale)};
        add_to_gram(s, &pivot, inverse, order);
        s->kernels->eliminate(&pivot, inverse, s->row_count, s->rows);
        if (!todai_monitor_advance(s->progress, 0))
            return false;
    }
    recover(s, order, states);
    return true;
}
