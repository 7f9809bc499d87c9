#include "scattering/forward/spectrum.h"

#include <float.h>
#include <stdint.h>

#include "core/memory.h"
#include "core/status.h"

/* Norming constants lose the digits that two eigenvalues share, and equal wells far apart give
 * eigenvalues that share hundreds. Moving b at random by less than its rounding parts them. */
#define LEAST_GAP 2e-19
#define DITHER 3e-17
#define DITHER_TRIES 6
#define RESOLUTION 5e-32

typedef struct search {
    const spectrum_problem *problem;
    uint64_t seed;
    double dither;
    scaled *walks; /* The solutions from the left and from the right. */
    eigenpair *next;
    size_t count, found; /* Roots wanted, and found in all passes. */
    bool stopped;
} search;

typedef struct probe {
    dd x;
    scaled wronskian;
    int below; /* Eigenvalues at a smaller x. */
} probe;

static dd twice_b(const search *s, int site)
{
    const double plain = 2 * s->problem->sign * s->problem->data->b[site];
    if (s->dither == 0)
        return dd_of(plain);
    uint64_t bits = (s->seed * 8191 + (uint64_t)site + 1) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 31)) * 0xbf58476d1ce4e5b9U;
    return dd_two_sum(plain, s->dither * ((double)(bits >> 11) * 0x1p-51 - 2));
}

/* Carries a solution across the data from one side, and leaves `end` one site past the other. */
static void walk(const search *s, dd twice_lambda, int side, stretch *end, scaled *values)
{
    const profile *data = s->problem->data;
    dd behind = dd_of(1);
    for (int k = 0; k < data->width; k++) {
        const int site = side ? data->width - 1 - k : k;
        const int bond = side ? (site ? site : data->width) - 1 : site;
        const scaled sum =
            scaled_subtract(scaled_times(end->inner, dd_subtract(twice_lambda, twice_b(s, site))),
                            scaled_times(end->outer, behind));
        if (values)
            values[site] = end->inner;
        if (k > 0)
            end->sign_changes += scaled_is_negative(end->inner) != scaled_is_negative(end->outer);
        end->outer = end->inner;
        end->inner = scaled_times(sum, data->inverse_bond[bond]);
        behind = dd_two_sum(1, 2 * data->a_minus_half[bond]);
    }
}

/* Sturm's count. */
static probe probe_at(const search *s, dd x)
{
    stretch ends[2];
    const dd twice_lambda = s->problem->surround(s->problem->context, x, false, ends);
    walk(s, twice_lambda, 0, &ends[0], NULL);
    const scaled wronskian = scaled_subtract(scaled_multiply(ends[0].inner, ends[1].inner),
                                             scaled_multiply(ends[0].outer, ends[1].outer));
    const int changes = ends[0].sign_changes + ends[1].sign_changes;
    return (probe){x, wronskian, changes + (scaled_is_negative(wronskian) != (changes % 2 == 1))};
}

static double distance(dd from, dd to)
{
    return dd_subtract(to, from).hi;
}

static double resolution(dd x)
{
    return RESOLUTION * fmax(1, fabs(x.hi));
}

static dd midpoint(probe low, probe high)
{
    return dd_scale(dd_add(low.x, high.x), 0.5);
}

/* The one root between two probes, by Dekker's method: secant steps from the better end, and
 * bisection when they leave its half of the bracket or stop shrinking. */
static dd polish(const search *s, probe low, probe high)
{
    probe previous = low;
    double before = INFINITY, last = INFINITY;
    while (distance(low.x, high.x) > 4 * resolution(low.x)) {
        const bool from_low = todai_scaled_size(low.wronskian) < todai_scaled_size(high.wronskian);
        const probe best = from_low ? low : high, far = from_low ? high : low;
        const probe other = distance(best.x, previous.x) != 0 ? previous : far;
        const scaled ratio =
            scaled_divide(best.wronskian, scaled_subtract(best.wronskian, other.wronskian));
        const double secant = distance(best.x, other.x) * scaled_at(ratio, 0).hi;
        const double half = distance(best.x, far.x) / 2, least = resolution(best.x);
        const bool useful = secant / half >= 0 && secant / half < 1 && fabs(secant) < before / 2;
        const double step = useful ? fabs(secant) : fabs(half);
        before = useful ? last : step;
        last = step;
        previous = best;
        const probe next = probe_at(s, dd_add_double(best.x, copysign(fmax(step, least), half)));
        *(next.below > low.below ? &high : &low) = next;
    }
    return midpoint(low, high);
}

static void report_root(search *s)
{
    enum { BATCH = 64 };
    /* Later passes, which are rare, must still hear of a stop. */
    const double share = s->dither == 0 ? s->problem->share * BATCH / (double)s->count : DBL_MIN;
    if (++s->found % BATCH == 0 && !todai_monitor_advance(s->problem->progress, share))
        s->stopped = true;
}

static void isolate(search *s, probe low, probe high)
{
    const int count = high.below - low.below;
    if (s->stopped)
        return;
    if (count == 1) {
        (s->next++)->x = polish(s, low, high);
        report_root(s);
    } else if (distance(low.x, high.x) < LEAST_GAP / 2) {
        for (int k = 0; k < count; k++)
            (s->next++)->x = low.x;
    } else if (count > 1) {
        probe middle = probe_at(s, midpoint(low, high));
        middle.below = middle.below < low.below    ? low.below
                       : middle.below > high.below ? high.below
                                                   : middle.below;
        isolate(s, low, middle);
        isolate(s, middle, high);
    }
}

/* Each solution is good until it decays, so the two are joined where their product peaks. */
static void normalise(const search *s, eigenpair *pair)
{
    const int width = s->problem->data->width;
    scaled *left = s->walks, *right = s->walks + width;
    stretch ends[2];
    const dd twice_lambda = s->problem->surround(s->problem->context, pair->x, true, ends);
    walk(s, twice_lambda, 0, &ends[0], left);
    walk(s, twice_lambda, 1, &ends[1], right);
    int joint = 0;
    double peak = -INFINITY;
    for (int k = 0; k < width; k++) {
        const double size = todai_scaled_size(scaled_multiply(left[k], right[k]));
        if (size > peak) {
            peak = size;
            joint = k;
        }
    }
    for (int k = 0; k < width; k++) {
        scaled *sum = &ends[k > joint].squares;
        *sum = scaled_add(*sum, scaled_square(k > joint ? right[k] : left[k]));
    }
    const scaled ratio = scaled_square(scaled_divide(left[joint], right[joint]));
    pair->norming[0] =
        scaled_invert(scaled_add(ends[0].squares, scaled_multiply(ratio, ends[1].squares)));
    pair->norming[1] = scaled_multiply(pair->norming[0], ratio);
}

/* Finds every x, and returns the least gap in units of their size. */
static double locate(search *s, eigenpair *pairs)
{
    const probe low = probe_at(s, dd_of(s->problem->low));
    probe high = probe_at(s, dd_of(s->problem->high));
    high.below = low.below + (int)s->count;
    s->next = pairs;
    isolate(s, low, high);
    double gap = 1;
    for (size_t j = 1; j < s->count; j++)
        gap = fmin(gap, distance(pairs[j - 1].x, pairs[j].x) / fmax(1, fabs(pairs[j].x.hi)));
    return gap;
}

size_t todai_spectrum_count(const spectrum_problem *problem)
{
    const search s = {.problem = problem};
    return (size_t)(probe_at(&s, dd_of(problem->high)).below -
                    probe_at(&s, dd_of(problem->low)).below);
}

static toda_status part(search *s, spectrum *found, toda_error *error)
{
    double gap = locate(s, found->pairs);
    for (int attempt = 0; gap < LEAST_GAP && !s->stopped; attempt++) {
        if (attempt == DITHER_TRIES)
            return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                              "the data has eigenvalues too close to tell apart");
        s->dither = attempt ? 4 * s->dither : DITHER;
        s->seed = s->problem->seed * DITHER_TRIES + (unsigned)attempt;
        gap = locate(s, found->pairs);
    }
    if (s->stopped)
        return TODA_STOPPED;
    found->dither = s->dither;
    found->norming_error = 8 * RESOLUTION / gap;
    for (size_t j = 0; j < found->count; j++)
        normalise(s, &found->pairs[j]);
    return TODA_OK;
}

toda_status todai_spectrum_find(const spectrum_problem *problem, spectrum *found, toda_error *error)
{
    *found = (spectrum){.count = todai_spectrum_count(problem)};
    found->pairs = todai_allocate(found->count, sizeof *found->pairs);
    search s = {problem, .count = found->count,
                .walks = todai_allocate(2 * (size_t)problem->data->width, sizeof(scaled))};
    const toda_status status = found->pairs && s.walks
                                   ? part(&s, found, error)
                                   : TODAI_OUT_OF_MEMORY(error, "the eigenvalues");
    todai_free(s.walks);
    return status;
}
