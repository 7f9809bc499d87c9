#include "reference/scattering/forward/spectrum.h"

#include <stdint.h>
#include <toda/kernel.h>

#include "core/memory.h"
#include "core/status.h"
#include "reference/scattering/common/elementary.h"

/* Norming constants lose the digits that two eigenvalues share, and equal wells far apart give
 * eigenvalues that share hundreds. Moving b at random by a tiny `dither` parts them. */
typedef struct precision {
    double resolution; /* Of a root, over max(1, |x|): a few units of the last limb. */
    double least_gap;  /* Closer roots are parted. */
    double dither;     /* About 100 gaps, so that one try nearly always does. */
} precision;

/* The dither's error grows with t, and that of the norming constants is resolution / gap. They
 * balance at 1e-12 for t = 1e4 in a section, and below 1e-13 for t = 1e12 in the solitons. */
static const precision in_two_limbs = {5e-32, 2e-19, 3e-17}, in_three_limbs = {1e-45, 1e-28, 1e-26};

/* Each further try moves b four times as far. */
#define DITHER_TRIES 6

typedef struct probe {
    triple x;
    double wronskian; /* Times 2^exponent. */
    int exponent;
    int below; /* Eigenvalues at a smaller x. */
} probe;

/* An interval with at least one root, and the history that Dekker's method needs. */
typedef struct bracket {
    probe low, high, previous;
    double before, last; /* The last two steps. */
} bracket;

typedef struct search {
    const spectrum_problem *problem;
    const precision *precision;
    const sturm_kernels *kernels;
    tridiagonal matrix;
    spectrum *found;
    int first_root; /* The eigenvalues below the range. */
    bracket *open;  /* A stack, which cannot hold more than there are roots. */
    size_t open_count;
    void *scratch;
    double share; /* Of the progress, for each root. */
    double unreported;
} search;

static const sturm_kernels *fastest_kernels(bool precise)
{
#ifdef __x86_64__
    if (toda_kernel_available(TODA_KERNEL_AVX2))
        return precise ? &todai_sturm_avx2 : &todai_sturm_dd_avx2;
#endif
    return precise ? &todai_sturm_portable : &todai_sturm_dd_portable;
}

/* From -1 to 1, by two rounds of multiplying and folding the bits. */
static double noise_at(uint64_t seed, int site)
{
    uint64_t bits = (seed * 65537 + (uint64_t)site + 1) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 31)) * 0xbf58476d1ce4e5b9U;
    return (double)(bits >> 11) * 0x1p-52 - 1;
}

static void fill_matrix(const search *s, uint64_t seed)
{
    const spectrum_problem *p = s->problem;
    for (int k = 0; k < p->count; k++) {
        const double b = p->sign * p->data->b[p->first + k];
        s->matrix.diagonal[k] =
            xp_add_limb(xp_of(2 * b), 2 * s->found->dither * noise_at(seed, p->first + k));
        s->matrix.squares[k] = xp_normalise(xp_add_limb(p->data->excess[p->first + k], 1));
    }
}

/* Completes probes whose x is set. */
static void measure(const search *s, int count, probe *probes)
{
    surroundings around[STURM_BATCH];
    sturm_point points[STURM_BATCH] = {0};
    sturm_count counts[STURM_BATCH];
    for (int j = 0; j < count; j++) {
        around[j] = s->problem->surround(s->problem->context, probes[j].x, false);
        points[j] = around[j].point;
    }
    s->kernels->count(&s->matrix, count, points, counts);
    for (int j = 0; j < count; j++) {
        const scaled *inner = around[j].inner;
        int bits;
        probes[j].wronskian =
            frexp(counts[j].determinant * inner[0].digits.hi * inner[1].digits.hi, &bits);
        probes[j].exponent =
            counts[j].exponent + bits + SCALED_BITS * (inner[0].scale + inner[1].scale);
        probes[j].below = counts[j].negatives + around[j].sign_changes;
    }
}

static double distance(triple from, triple to)
{
    return triple_round(xp_subtract(to, from));
}

static double resolution(const search *s, triple x)
{
    return s->precision->resolution * fmax(1, fabs(x.limb[0]));
}

static triple midpoint(const bracket *b)
{
    return xp_scale(xp_add(b->low.x, b->high.x), 0.5);
}

static double wronskian_ratio(const probe *over, const probe *under)
{
    return ldexp(over->wronskian / under->wronskian, over->exponent - under->exponent);
}

/* Dekker's method for one root: secant steps from the better end, and bisection when they leave its
 * half of the bracket or stop shrinking. */
static triple secant_point(const search *s, bracket *b)
{
    const bool from_low = fabs(wronskian_ratio(&b->low, &b->high)) < 1;
    const probe best = from_low ? b->low : b->high, far = from_low ? b->high : b->low;
    const probe other = distance(best.x, b->previous.x) != 0 ? b->previous : far;
    const double secant = distance(best.x, other.x) / (1 - wronskian_ratio(&other, &best));
    const double half = distance(best.x, far.x) / 2;
    const bool useful = secant / half >= 0 && secant / half < 1 && fabs(secant) < b->before / 2;
    const double step = useful ? fabs(secant) : fabs(half);
    b->before = useful ? b->last : step;
    b->last = step;
    b->previous = best;
    return xp_add_limb(best.x, copysign(fmax(step, resolution(s, best.x)), half));
}

static int roots_in(const bracket *b)
{
    return b->high.below - b->low.below;
}

/* Records the roots of a bracket that is narrow enough, and keeps any other open. */
static void settle(search *s, const bracket *b)
{
    const int count = roots_in(b);
    const double narrow = count == 1 ? 4 * resolution(s, b->low.x) : s->precision->least_gap / 2;
    if (count > 0 && distance(b->low.x, b->high.x) > narrow) {
        s->open[s->open_count++] = *b;
        return;
    }
    for (int k = b->low.below; k < b->high.below; k++) {
        s->found->pairs[k - s->first_root].x = midpoint(b);
        s->unreported += s->share;
    }
}

static void settle_anew(search *s, probe low, probe high)
{
    settle(s, &(bracket){low, high, low, INFINITY, INFINITY});
}

static void narrow(search *s, bracket *b, probe inside)
{
    /* Rounding can put a count out of order. */
    inside.below = (int)fmax(b->low.below, fmin(b->high.below, inside.below));
    if (roots_in(b) == 1) {
        *(inside.below > b->low.below ? &b->high : &b->low) = inside;
        settle(s, b);
    } else {
        settle_anew(s, b->low, inside);
        settle_anew(s, inside, b->high);
    }
}

/* Reports a sixteenth of the roots at a time, and otherwise only polls. */
static bool report(search *s)
{
    const double share = s->unreported > s->problem->share / 16 ? s->unreported : 0;
    s->unreported -= share;
    return todai_monitor_advance(s->problem->progress, share);
}

/* One probe in each of the brackets on top of the stack. */
static void narrow_batch(search *s)
{
    bracket taken[STURM_BATCH];
    probe probes[STURM_BATCH];
    int count = 0;
    for (; count < STURM_BATCH && s->open_count; count++) {
        bracket *b = &taken[count];
        *b = s->open[--s->open_count];
        probes[count].x = roots_in(b) == 1 ? secant_point(s, b) : midpoint(b);
    }
    measure(s, count, probes);
    for (int j = 0; j < count; j++)
        narrow(s, &taken[j], probes[j]);
}

static size_t count_roots(search *s, probe ends[2])
{
    ends[0].x = s->problem->low;
    ends[1].x = s->problem->high;
    measure(s, 2, ends);
    s->first_root = ends[0].below;
    return (size_t)(ends[1].below - ends[0].below);
}

static toda_status locate(search *s)
{
    probe ends[2];
    (void)count_roots(s, ends);
    ends[1].below = ends[0].below + (int)s->found->count;
    settle_anew(s, ends[0], ends[1]);
    while (s->open_count) {
        narrow_batch(s);
        if (!report(s))
            return TODA_STOPPED;
    }
    return TODA_OK;
}

/* Returns the least. */
static double measure_gaps(const spectrum *found)
{
    double least = 1;
    for (eigenpair *pair = found->pairs; pair < found->pairs + found->count; pair++) {
        pair->gap = 1;
        if (pair == found->pairs)
            continue;
        pair->gap = fmin(1, distance(pair[-1].x, pair->x) / fmax(1, fabs(pair->x.limb[0])));
        pair[-1].gap = fmin(pair[-1].gap, pair->gap);
        least = fmin(least, pair->gap);
    }
    return least;
}

static void weigh_batch(const search *s, int count, eigenpair *pairs)
{
    surroundings around[STURM_BATCH];
    sturm_point points[STURM_BATCH] = {0};
    sturm_weights weights[STURM_BATCH];
    for (int j = 0; j < count; j++) {
        around[j] = s->problem->surround(s->problem->context, pairs[j].x, true);
        points[j] = around[j].point;
    }
    s->kernels->weigh(&s->matrix, count, points, weights, s->scratch);
    for (int j = 0; j < count; j++)
        for (int side = 0; side < 2; side++)
            pairs[j].norming[side] = scaled_divide(
                scaled_ldexp(dd_of_triple(weights[j].digits[side]), weights[j].exponent[side]),
                scaled_square(around[j].inner[side]));
}

static toda_status part_and_weigh(search *s, toda_error *error)
{
    spectrum *found = s->found;
    TODAI_TRY(locate(s));
    s->share = 0;
    for (int attempt = 0; measure_gaps(found) < s->precision->least_gap; attempt++) {
        if (attempt == DITHER_TRIES)
            return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                              "the data has eigenvalues too close to tell apart");
        found->dither = attempt ? 4 * found->dither : s->precision->dither;
        fill_matrix(s, s->problem->seed * DITHER_TRIES + (unsigned)attempt);
        TODAI_TRY(locate(s));
    }
    /* A root is within two resolutions, and enters a norming constant twice for each neighbour. */
    found->norming_error = 8 * s->precision->resolution / measure_gaps(found);
    for (size_t j = 0; j < found->count; j += STURM_BATCH) {
        weigh_batch(s, (int)fmin(STURM_BATCH, (double)(found->count - j)), found->pairs + j);
        if (!report(s))
            return TODA_STOPPED;
    }
    return TODA_OK;
}

static toda_status find(search *s, size_t most, toda_error *error)
{
    probe ends[2];
    fill_matrix(s, 0);
    const size_t count = s->found->count = count_roots(s, ends);
    if (count == 0 || count > most)
        return TODA_OK;
    s->share = s->problem->share / (double)count;
    s->found->pairs = todai_allocate(count, sizeof *s->found->pairs);
    s->open = todai_allocate(count, sizeof *s->open);
    s->scratch = todai_allocate((size_t)s->matrix.order, s->kernels->scratch_size);
    if (!s->found->pairs || !s->open || !s->scratch)
        return TODAI_OUT_OF_MEMORY(error, "the eigenvalues");
    return part_and_weigh(s, error);
}

toda_status todai_spectrum_find(const spectrum_problem *problem, size_t most, spectrum *found,
                                toda_error *error)
{
    *found = (spectrum){0};
    triple *entries = todai_allocate(2 * (size_t)problem->count, sizeof *entries);
    if (!entries)
        return TODAI_OUT_OF_MEMORY(error, "the eigenvalues");
    search s = {problem, problem->precise ? &in_three_limbs : &in_two_limbs,
                fastest_kernels(problem->precise),
                (tridiagonal){problem->count, entries, entries + problem->count}, .found = found};
    const toda_status status = find(&s, most, error);
    todai_free(entries);
    todai_free(s.open);
    todai_free(s.scratch);
    return status;
}
