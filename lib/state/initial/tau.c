/* tau[n] is the sum, over all sets T of solitons, of the product of their weights w[i] and of
 * A[i][j] = ((z[i] - z[j]) / (1 - z[i] z[j]))^2 over their pairs. Here z = +-exp(-|kappa|), and w
 * goes as z^(2n) exp(t (z - 1/z)). Then 4 a[n]^2 = tau[n+1] tau[n-1] / tau[n]^2 and
 * 2 b[n] = d/dt log(tau[n] / tau[n-1]).
 *
 * The sum is a determinant, but one that overflows and is hopelessly ill-conditioned. So we divide
 * by a locally largest term. That leaves a sum of the same form, in which the solitons of that term
 * are "flipped" to 1/z and 1/w, and it is det(J + M) up to sign, where J = diag(+-1) marks the
 * flips, M[i][j] = u[i] u[j] / (1 - z[i] z[j]) and u^2 = w |1 - z^2|. The entries of M are at most
 * about 1, and J + M is quasi-definite with no singular value below 1, so it needs no pivoting. A
 * step in n or t changes M by rank one or two, which gives a - 1/2 and b from one factorisation
 * without losing the digits of their tails. */
#include "state/initial/tau.h"

#include <stdbool.h>

#include "core/exponential.h"
#include "core/memory.h"

/* The matrix has three more rows: u, u / z and u / z^2. */
enum { BORDER = 3 };

typedef struct wave {
    double kappa, position;
    dd travel;        /* t sinh(kappa), with kappa's sign */
    dd reciprocal[2]; /* 1 / z, as it is and flipped */
    dd root_gap[2];   /* sqrt|1 - z^2|, likewise */
    double slack;     /* the sum of -log A over its pairs: the most that they change log w by */
    bool flipped;
    dd shift;      /* the sum of log A over its pairs with flipped solitons */
    dd log_weight; /* of its term in the divided sum */
} wave;

struct todai_tau {
    size_t count;
    double largest_kappa;
    wave waves[TODA_MAX_SOLITONS];
    size_t active[TODA_MAX_SOLITONS], active_count; /* those that matter at this site */
    dd *log_coupling;                               /* log A, with 0 on the diagonal */
    dd *cauchy; /* 1 / (1 - z z), at rows and columns 2 i + flipped */
    dd *matrix;
};

static dd *cauchy_at(const todai_tau *tau, size_t i, bool flip_i, size_t j, bool flip_j)
{
    return &tau->cauchy[(2 * i + flip_i) * 2 * tau->count + 2 * j + flip_j];
}

/* 1 - z[i] z[j], with all its digits when the product is near 1. */
static dd gap(double kappa_i, bool flip_i, double kappa_j, bool flip_j)
{
    const dd exponent = dd_two_sum(flip_i ? fabs(kappa_i) : -fabs(kappa_i),
                                   flip_j ? fabs(kappa_j) : -fabs(kappa_j));
    if ((kappa_i > 0) == (kappa_j > 0))
        return dd_negate(todai_dd_expm1(exponent));
    return dd_add_double(todai_dd_exp(exponent), 1);
}

static wave wave_of(toda_soliton soliton, double time)
{
    const double kappa = fabs(soliton.kappa), sign = copysign(1, soliton.kappa);
    wave result = {.kappa = kappa, .position = soliton.position};
    const dd twice_sinh = dd_subtract(todai_dd_expm1(dd_of(kappa)), todai_dd_expm1(dd_of(-kappa)));
    result.travel = dd_multiply_double(twice_sinh, sign * time / 2);
    for (int flip = 0; flip < 2; flip++) {
        result.reciprocal[flip] = dd_scale(todai_dd_exp(dd_of(flip ? -kappa : kappa)), sign);
        result.root_gap[flip] = dd_sqrt(dd_abs(gap(kappa, flip, kappa, flip)));
    }
    return result;
}

static void couple(todai_tau *tau, const toda_soliton *solitons, size_t i, size_t j)
{
    for (int flips = 0; flips < 4; flips++) {
        const bool flip_i = flips & 1, flip_j = flips & 2;
        if (i != j || flip_i == flip_j)
            *cauchy_at(tau, i, flip_i, j, flip_j) = *cauchy_at(tau, j, flip_j, i, flip_i) =
                dd_divide(dd_of(1), gap(solitons[i].kappa, flip_i, solitons[j].kappa, flip_j));
    }
    if (i == j)
        return;
    /* (z[i] - z[j]) / (1 - z[i] z[j]) is z[i] times this. */
    const dd ratio =
        dd_divide(*cauchy_at(tau, i, false, j, false), *cauchy_at(tau, i, true, j, false));
    const dd log_a = dd_scale(dd_add_double(todai_dd_log(dd_abs(ratio)), -tau->waves[i].kappa), 2);
    tau->log_coupling[i * tau->count + j] = tau->log_coupling[j * tau->count + i] = log_a;
    tau->waves[i].slack -= log_a.hi;
    tau->waves[j].slack -= log_a.hi;
}

todai_tau *todai_tau_new(const toda_soliton *solitons, size_t count, double time)
{
    todai_tau *tau = todai_allocate(1, sizeof *tau);
    dd *tables =
        todai_allocate(5 * count * count + (count + BORDER) * (count + BORDER), sizeof(dd));
    if (!tau || !tables) {
        todai_free(tau);
        todai_free(tables);
        return NULL;
    }
    tau->count = count;
    tau->log_coupling = tables;
    tau->cauchy = tables + count * count;
    tau->matrix = tables + 5 * count * count;
    for (size_t i = 0; i < count; i++) {
        tau->waves[i] = wave_of(solitons[i], time);
        tau->largest_kappa = fmax(tau->largest_kappa, tau->waves[i].kappa);
        for (size_t j = 0; j <= i; j++)
            couple(tau, solitons, i, j);
    }
    return tau;
}

void todai_tau_free(todai_tau *tau)
{
    if (tau)
        todai_free(tau->log_coupling);
    todai_free(tau);
}

void todai_tau_support(const todai_tau *tau, double *low, double *high)
{
    const double tail = 48; /* 4 exp(-tail) < 1e-20 */
    *low = INFINITY;
    *high = -INFINITY;
    for (size_t i = 0; i < tau->count; i++) {
        const wave *one = &tau->waves[i];
        const double centre = one->position - one->travel.hi / one->kappa;
        *low = fmin(*low, floor(centre - (tail + one->slack) / (2 * one->kappa)) - 1);
        *high = fmax(*high, ceil(centre + tail / (2 * one->kappa)) + 1);
    }
}

static void weigh(todai_tau *tau, int64_t site)
{
    for (size_t i = 0; i < tau->count; i++) {
        wave *one = &tau->waves[i];
        const dd distance = dd_two_sum((double)site, -one->position);
        const dd phase = dd_add(dd_multiply_double(distance, one->kappa), one->travel);
        const dd log_weight = dd_add(dd_scale(phase, -2), one->shift);
        one->log_weight = one->flipped ? dd_negate(log_weight) : log_weight;
    }
}

static void flip(todai_tau *tau, size_t i)
{
    tau->waves[i].flipped = !tau->waves[i].flipped;
    const double sign = tau->waves[i].flipped ? 1 : -1;
    for (size_t j = 0; j < tau->count; j++)
        tau->waves[j].shift =
            dd_add(tau->waves[j].shift, dd_scale(tau->log_coupling[i * tau->count + j], sign));
}

/* Leaves out each soliton whose terms are all far below the heaviest one's, or underflow. */
static void select_active(todai_tau *tau)
{
    double heaviest = -700;
    for (size_t i = 0; i < tau->count; i++)
        heaviest = fmax(heaviest, tau->waves[i].log_weight.hi);
    const double threshold = fmin(heaviest, 0) - 4 * tau->largest_kappa - 100;
    tau->active_count = 0;
    for (size_t i = 0; i < tau->count; i++)
        if (tau->waves[i].log_weight.hi + tau->waves[i].slack > threshold)
            tau->active[tau->active_count++] = i;
}

/* Moves to a larger term, if one flip or an exchange of two leads to one. */
static bool climb(todai_tau *tau)
{
    double best = 0.1; /* a gain that rounding cannot fake, so that the climb ends */
    size_t best_i = tau->count, best_j = tau->count;
    for (size_t row = 0; row < tau->active_count; row++) {
        for (size_t column = 0; column <= row; column++) {
            const size_t i = tau->active[row], j = tau->active[column];
            if (i != j && tau->waves[i].flipped == tau->waves[j].flipped)
                continue;
            double gain = tau->waves[i].log_weight.hi;
            if (i != j)
                gain = dd_add(tau->waves[i].log_weight, tau->waves[j].log_weight).hi -
                       tau->log_coupling[i * tau->count + j].hi;
            if (gain > best) {
                best = gain;
                best_i = i;
                best_j = j;
            }
        }
    }
    if (best_i == tau->count)
        return false;
    flip(tau, best_i);
    if (best_j != best_i)
        flip(tau, best_j);
    return true;
}

/* The lower triangle of J + M with its border, and zeros in the corner. */
static void assemble(todai_tau *tau, size_t size)
{
    const size_t count = size - BORDER;
    dd *u = &tau->matrix[count * size];
    for (size_t row = 0; row < count; row++) {
        const size_t i = tau->active[row];
        const wave *one = &tau->waves[i];
        u[row] =
            dd_multiply(todai_dd_exp(dd_scale(one->log_weight, 0.5)), one->root_gap[one->flipped]);
        for (size_t k = 1; k < BORDER; k++)
            u[k * size + row] = dd_multiply(u[(k - 1) * size + row], one->reciprocal[one->flipped]);
        dd *entries = &tau->matrix[row * size];
        for (size_t column = 0; column <= row; column++) {
            const size_t j = tau->active[column];
            entries[column] =
                dd_multiply(dd_multiply(u[row], u[column]),
                            *cauchy_at(tau, i, one->flipped, j, tau->waves[j].flipped));
        }
        entries[row] = dd_add_double(entries[row], one->flipped ? -1 : 1);
    }
    for (size_t row = count; row < size; row++)
        for (size_t column = count; column <= row; column++)
            tau->matrix[row * size + column] = dd_of(0);
}

/* Leaves -v^T (J + M)^-1 w in the corner, for each two rows v and w of the border. */
static void eliminate(dd *matrix, size_t size)
{
    for (size_t k = 0; k + BORDER < size; k++) {
        dd *pivot_row = &matrix[k * size];
        const dd scale = dd_divide(dd_of(-1), pivot_row[k]);
        for (size_t row = k + 1; row < size; row++) {
            dd *entries = &matrix[row * size];
            const dd entry = entries[k];
            pivot_row[row] = dd_multiply(entry, scale);
            for (size_t column = k + 1; column <= row; column++)
                entries[column] =
                    dd_add_sloppy(entries[column], dd_multiply(entry, pivot_row[column]));
        }
    }
}

void todai_tau_evaluate(todai_tau *tau, int64_t site, double *a_minus_half, double *b)
{
    do {
        weigh(tau, site);
        select_active(tau);
    } while (climb(tau));
    const size_t size = tau->active_count + BORDER;
    assemble(tau, size);
    eliminate(tau->matrix, size);

    const dd *corner = &tau->matrix[tau->active_count * (size + 1)];
    const dd after = corner[0];                    /* tau[n+1] / tau[n] - 1 */
    const dd before = dd_negate(corner[size + 1]); /* tau[n-1] / tau[n] - 1 */
    const dd excess = dd_add(dd_add(after, before), dd_multiply(after, before)); /* 4 a^2 - 1 */
    const dd twice_a = dd_sqrt(dd_add_double(excess, 1));
    *a_minus_half = dd_divide(excess, dd_add_double(twice_a, 1)).hi / 2 + 0.0;

    const dd rate = corner[size]; /* d/dt log tau[n] */
    const dd rate_before = dd_divide(corner[2 * size + 1], dd_add_double(before, 1));
    *b = dd_subtract(rate, rate_before).hi / 2 + 0.0;
}
