/* With poles q_k and weights w_k q_k^(2n), site n needs the symmetric matrix
 *
 *     A(n) = diag(1 / w) + (q_j q_k)^(n+1) / (1 - q_j q_k)
 *
 * and A(n-1) is A(n) plus the square of the vector p(n) = q^n. So one factorisation, at the site
 * after the block, serves the whole block: in the LDL^T factors of I + P^T A^-1 P, the diagonal
 * holds the products of 4a^2 from n on, and the subdiagonal twice the sums of b.
 *
 * Rows and columns are scaled by sqrt|w|. Conjugate poles are folded into real and imaginary
 * parts, which keeps the matrix real and symmetric. The solitons come first. */
#include "reference/scattering/contour/poles.h"

#include <float.h>
#include <string.h>

#include "algebra/dense.h"
#include "core/memory.h"

typedef struct linear_system {
    const contour *contour;
    const node_list *list;
    int order, sides;
    double *matrix, *solutions, *powers, *gram;
    double *roots;   /* sqrt|w| q of each pole, in as many entries as it has rows. */
    double *noise;   /* The rounding error of each row. */
    double rounding; /* Of the largest entry. */
    cplx junction;
} linear_system;

static double *column(const linear_system *s, double *of, int index)
{
    return of + (size_t)index * (size_t)s->order;
}

void todai_arena_free(arena *memory)
{
    todai_free(memory->entries);
}

static bool carve(linear_system *s, arena *memory)
{
    const size_t order = (size_t)s->order, sides = (size_t)s->sides;
    const size_t needed = order * (order + 2 * sides + 2) + sides * sides;
    if (needed > memory->capacity) {
        todai_arena_free(memory);
        memory->entries = todai_allocate(needed + needed / 4, sizeof(double));
        memory->capacity = memory->entries ? needed + needed / 4 : 0;
    }
    if (!memory->entries)
        return false;
    s->matrix = memory->entries;
    s->solutions = s->matrix + order * order;
    s->powers = s->solutions + order * sides;
    s->roots = s->powers + order * sides;
    s->noise = s->roots + order;
    s->gram = s->noise + order;
    memset(s->gram, 0, sides * sides * sizeof *s->gram);
    return true;
}

static double pole_zeta(const contour *c, const real_pole *pole)
{
    return oriented_zeta(c->orientation, pole->soliton);
}

/* 1 - q_j q_k. It cancels for weak solitons, and for twins of which one is flipped. */
static double real_gap(const contour *c, const real_pole *one, const real_pole *other)
{
    if (other->flipped && !one->flipped)
        return real_gap(c, other, one);
    const soliton *all = c->orientation->data->solitons;
    const triple x = all[one->soliton].zeta, y = all[other->soliton].zeta;
    if (one->flipped && !other->flipped)
        return triple_round(xp_subtract(x, y)) / x.limb[0];
    const double gap = triple_round(xp_add_product(xp_of(1), xp_negate(x), y));
    return one->flipped ? -gap / (x.limb[0] * y.limb[0]) : gap;
}

/* Column i of P is for the site i before the one after the block. */
static void fill_real_powers(const linear_system *s, int row)
{
    const contour *c = s->contour;
    const real_pole *pole = &c->reals[row];
    const soliton *own = &c->orientation->data->solitons[pole->soliton];
    const dd step = pole->flipped ? dd_negate(own->kappa) : own->kappa;
    dd exponent = dd_scale(dd_add(pole->log_weight, own->log_gap), 0.5);
    exponent = pole->flipped ? dd_add(exponent, own->kappa) : exponent;
    double sign = copysign(1, pole_zeta(c, pole));
    for (int i = -1; i < s->sides; i++) {
        *(i < 0 ? &s->roots[row] : &column(s, s->powers, i)[row]) =
            sign * exp(exponent.hi) * (1 + exponent.lo);
        exponent = dd_add(exponent, step);
        sign *= copysign(1, pole_zeta(c, pole));
    }
}

static void fill_node_powers(const linear_system *s, int index)
{
    const node *pole = &s->list->nodes[index];
    const int row = s->contour->real_count + 2 * index;
    const cplx q = s->junction + s->junction * pole->excess, inverse = cplx_invert(q);
    cplx power = sqrt(2 * cabs(pole->weight));
    s->roots[row] = creal(power * q);
    s->roots[row + 1] = cimag(power * q);
    for (int i = 0; i < s->sides; i++) {
        column(s, s->powers, i)[row] = creal(power);
        column(s, s->powers, i)[row + 1] = -cimag(power);
        power *= inverse;
    }
}

static void set_pair(const linear_system *s, int i, int j, double value)
{
    column(s, s->matrix, i)[j] = column(s, s->matrix, j)[i] = value;
}

static void fill_real_column(const linear_system *s, int j)
{
    const contour *c = s->contour;
    const double zeta = pole_zeta(c, &c->reals[j]), q = c->reals[j].flipped ? 1 / zeta : zeta;
    for (int k = 0; k <= j; k++)
        set_pair(s, j, k, s->roots[j] * s->roots[k] / real_gap(c, &c->reals[j], &c->reals[k]));
    column(s, s->matrix, j)[j] += c->reals[j].flipped ? -1 : 1;
    for (int k = 0, row = c->real_count; k < s->list->count; k++, row += 2) {
        const cplx gap = 1 - q * s->junction * (1 + s->list->nodes[k].excess);
        const cplx entry =
            s->roots[j] * cplx_of(s->roots[row], s->roots[row + 1]) * cplx_invert(gap);
        set_pair(s, j, row, creal(entry));
        set_pair(s, j, row + 1, -cimag(entry));
    }
}

static void fill_node_columns(const linear_system *s, int j)
{
    const contour *c = s->contour;
    const int own = c->real_count + 2 * j;
    const cplx half = cplx_of(s->roots[own], s->roots[own + 1]) / 2;
    const cplx excess = s->list->nodes[j].excess, turned = s->junction * s->junction * (1 + excess);
    double *re = column(s, s->matrix, own), *im = column(s, s->matrix, own + 1);
    for (int k = 0, row = c->real_count; k < s->list->count; k++, row += 2) {
        const cplx root = cplx_of(s->roots[row], s->roots[row + 1]),
                   other = s->list->nodes[k].excess;
        /* Near the junction q_k conj(q_j) is within rounding of 1, so the excesses are used. */
        const cplx direct = half * cplx_invert(1 - turned * (1 + other));
        const cplx mirrored = -conj(half) * cplx_invert(other + conj(excess) * (1 + other));
        const cplx sum = root * (direct + mirrored), difference = root * (direct - mirrored);
        re[row] = creal(sum);
        re[row + 1] = -cimag(sum);
        im[row] = -cimag(difference);
        im[row + 1] = -creal(difference);
    }
    const cplx phase = conj(s->list->nodes[j].weight) / cabs(s->list->nodes[j].weight);
    re[own] += creal(phase);
    re[own + 1] -= cimag(phase);
    im[own] -= cimag(phase);
    im[own + 1] -= creal(phase);
}

static void assemble(linear_system *s)
{
    const contour *c = s->contour;
    for (int j = 0; j < c->real_count; j++)
        fill_real_powers(s, j);
    for (int j = 0; j < s->list->count; j++)
        fill_node_powers(s, j);
    for (int j = 0; j < c->real_count; j++)
        fill_real_column(s, j);
    for (int j = 0; j < s->list->count; j++)
        fill_node_columns(s, j);
    memcpy(s->solutions, s->powers, (size_t)s->order * (size_t)s->sides * sizeof(double));
    double largest = 1;
    for (const double *entry = s->matrix; entry < s->solutions; entry++)
        largest = fabs(*entry) > largest ? fabs(*entry) : largest;
    s->rounding = DBL_EPSILON * largest;
    for (int row = 0; row < s->order; row++) {
        const int index = row - c->real_count;
        s->noise[row] = 4 * s->rounding;
        if (index >= 0)
            s->noise[row] += s->list->nodes[index / 2].noise + DBL_EPSILON * c->span / 2;
        else if (c->shape == SHAPE_CROSS)
            s->noise[row] += 2 * DBL_EPSILON * c->outer.largest;
    }
}

static double length_of(const double *x, int count)
{
    double sum = 0;
    for (int k = 0; k < count; k++)
        sum += x[k] * x[k];
    return sqrt(sum);
}

static void subtract_multiple(double *restrict y, const double *restrict x, double factor,
                              int count)
{
    for (int k = 0; k < count; k++)
        y[k] -= factor * x[k];
}

/* One step of LDL^T. The solutions are eliminated alongside, so that each becomes A(n)^-1 p(n). */
static void eliminate(const linear_system *s, int i, double *bulk)
{
    const int sides = s->sides;
    const double *own = s->gram + i * sides;
    for (int j = i + 1; j < sides; j++) {
        const double factor = own[j] / (1 + own[i]);
        subtract_multiple(s->gram + j * sides + j, own + j, factor, sides - j);
        subtract_multiple(column(s, s->solutions, j), column(s, s->solutions, i), factor, s->order);
        bulk[j] += factor * factor * bulk[i] + fabs(factor * own[j]);
    }
}

/* The length of x y_i + z y_j, with each row weighted by its noise. */
static double spread(const linear_system *s, int i, double x, int j, double z)
{
    const double *one = column(s, s->solutions, i), *other = column(s, s->solutions, j);
    double sum = 0;
    for (int row = 0; row < s->order; row++) {
        const double entry = x * one[row] + z * other[row];
        sum += s->noise[row] * entry * entry;
    }
    return sqrt(sum);
}

/* The site of column i. To first order, a change dA in the matrix moves entry (i, j) of the Gram
 * matrix by y_i^T dA y_j. What all columns share mostly cancels between neighbours. What each
 * suffers alone, whose square root is `alone`, does not. */
static site_state site_at(const linear_system *s, int i, const double *alone, site_error *error)
{
    const double *here = s->gram + i * (s->sides + 1), *after = here - (s->sides + 1);
    const double d = 1 + here[0], d_after = 1 + after[0];
    const double below = here[1] / d, below_after = after[1] / d_after;
    const dd log_square = todai_log1p(dd_of((here[0] - after[0]) / d_after));
    const double x = 1 / sqrt(fabs(d)), z = 1 / sqrt(fabs(d_after));
    const double log_error = spread(s, i, x, i - 1, z) * spread(s, i, x, i - 1, -z) +
                             pow(alone[i] * x, 2) + pow(alone[i - 1] * z, 2);
    const double b_error = spread(s, i, 1, i, 0) * spread(s, i + 1, 1 / d, i - 1, -1 / d_after) +
                           alone[i] * x * x * (alone[i + 1] + fabs(below) * alone[i]) +
                           alone[i - 1] * z * z * (alone[i] + fabs(below_after) * alone[i - 1]);
    const double q_error = pow(spread(s, i, x, i, 0), 2) + pow(alone[i] * x, 2);
    *error = (site_error){log_error, b_error / 2, q_error};
    return (site_state){dd_negate(log_square), dd_of((below - below_after) / 2),
                        dd_of(log1p(here[0]))};
}

static void recover(const linear_system *s, site_state *states, site_error *errors)
{
    double bulk[MAX_SPAN + 2]; /* The size of the terms summed into each diagonal entry. */
    double alone[MAX_SPAN + 2];
    for (int i = 0; i < s->sides; i++)
        bulk[i] = length_of(column(s, s->powers, i), s->order) *
                  length_of(column(s, s->solutions, i), s->order);
    for (int i = 0; i < s->sides; i++) {
        const double length = length_of(column(s, s->solutions, i), s->order);
        alone[i] = sqrt(s->rounding * length * length + 4 * DBL_EPSILON * bulk[i]);
        eliminate(s, i, bulk);
        const int site = s->sides - 1 - i;
        if (i >= 2)
            states[site] = site_at(s, i - 1, alone, &errors[site]);
    }
}

bool todai_poles_solve(const contour *c, const node_list *list, arena *memory, site_state *states,
                       site_error *errors)
{
    linear_system s = {c, list, poles_order(c, list), c->span + 2,
                       .junction = -conj(contour_turn(c))};
    for (int i = 0; i < c->span; i++) {
        states[i] = (site_state){.strain = dd_of(s.order ? NAN : 0)};
        errors[i] = (site_error){0, 0, 0};
    }
    if (!s.order)
        return true;
    if (!carve(&s, memory))
        return false;
    assemble(&s);
    if (!todai_dense_solve(s.order, s.sides, s.matrix))
        return true;
    todai_dense_add_gram(s.order, s.sides, s.powers, s.solutions, s.gram);
    recover(&s, states, errors);
    return true;
}
