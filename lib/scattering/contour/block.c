#include "scattering/contour/block.h"

#include <float.h>

/* Tried in turn, until one meets the goal. */
static const contour_style styles[] = {
    {.tolerance = 1e-17, .depth = 1, .tame = 20, .front = 1},
    /* Reflection that grows towards the front draws the best junction that way. */
    {.tolerance = 1e-17, .depth = 1, .tame = 20, .front = 1.6, .shift = -0.9},
    /* Strong reflection amplifies the error of the quadrature. */
    {.tolerance = 1e-20, .depth = 0.8, .tame = 4, .front = 0.6},
    /* Wide data needs too many nodes on a shallow contour. */
    {.tolerance = 1e-17, .depth = 1, .tame = 2000, .front = 1}};
#define LEVELS ((int)(sizeof styles / sizeof *styles))

/* A second style is tried for a larger estimate, whatever the tolerance. */
#define AMBITION 1e-12

typedef struct block {
    int span;
    const char *fault;
    double worst;
    site_value values[MAX_SPAN];
} block;

double todai_forward_error(double dither, double norming_error, double time, double amplitude)
{
    const double drift = 8 * dither * (1 + fabs(time)) * (1 + amplitude);
    return amplitude * (2 * DBL_EPSILON + norming_error + drift) + 2 * dither + 100 * NEGLIGIBLE;
}

static bool solve_once(workspace *w, double first, const contour_style *style, block *result)
{
    contour *c = &w->contour;
    result->fault = todai_contour_build(c, &w->orientation, w->quiet, first, result->span, style);
    result->span = c->span;
    if (result->fault) {
        for (int i = 0; i < result->span; i++)
            result->values[i] = (site_value){NAN, NAN, INFINITY};
        return true;
    }
    const double order = poles_order(c);
    w->work += order * order * (order + 3 * c->span + 500);
    return todai_poles_solve(c, &w->memory, result->values);
}

/* Two errors can agree by chance at one site, so the block's largest difference counts for all. */
static double largest_difference(const block *one, const block *other)
{
    double largest = 0;
    for (int i = 0; i < one->span; i++) {
        const site_value x = one->values[i], y = other->values[i];
        if (isinf(x.estimate) || isinf(y.estimate))
            return INFINITY;
        largest = fmax(largest, fmax(fabs(x.a_minus_half - y.a_minus_half), fabs(x.b - y.b)));
    }
    return largest;
}

static double amplitude_near(const block *b, int site)
{
    double amplitude = 0;
    for (int i = site ? site - 1 : 0; i <= site + 1 && i < b->span; i++)
        amplitude = fmax(amplitude, fabs(b->values[i].a_minus_half) + fabs(b->values[i].b));
    return 2 * amplitude;
}

/* Solves on two contours. The first gives the values. The second is coarser, so the difference is
 * mostly its error, and covers the first's. */
static bool solve_checked(workspace *w, double first, const contour_style *style, block *result)
{
    const toda_scattering *data = w->orientation.data;
    double quadrature = 0;
    if (!solve_once(w, first, style, result))
        return false;
    if (w->contour.shape != SHAPE_NONE && !result->fault) {
        quadrature = 8 * w->contour.neglected + 20 * style->tolerance;
        const contour_style coarser = {100 * style->tolerance, 0.85 * style->depth,
                                       style->shift - 0.15, style->tame, style->front};
        block check = {.span = result->span};
        if (!solve_once(w, first, &coarser, &check))
            return false;
        result->span = check.span;
        result->fault = check.fault;
        quadrature += 4 * largest_difference(result, &check);
    }
    result->worst = 0;
    for (int i = 0; i < result->span; i++) {
        double *estimate = &result->values[i].estimate;
        *estimate +=
            quadrature + todai_forward_error(data->dither, data->norming_error, w->orientation.time,
                                             amplitude_near(result, i));
        result->worst = fmax(result->worst, *estimate);
    }
    return true;
}

/* Each further level has a shorter block, and is kept only if it is better. */
static bool solve_refined(workspace *w, const run *sites, double first, int span, block *best)
{
    best->span = span;
    if (!solve_checked(w, first, &styles[0], best))
        return false;
    const int shorter = (best->span + 3) / 4;
    for (int level = 1; level < LEVELS; level++) {
        block finer = {.span = shorter};
        const double enough = level == 1 ? fmin(sites->goal, AMBITION) : sites->goal;
        if (best->worst <= enough || (sites->budget > 0 && best->worst > 300 * sites->goal))
            break;
        if (!solve_checked(w, first, &styles[level], &finer))
            return false;
        if (finer.worst < best->worst / 2 || finer.worst <= enough)
            *best = finer;
    }
    if (!best->fault && best->worst > sites->goal)
        best->fault = "rounding, which strong reflection or tall solitons amplify, is too large";
    return true;
}

/* Sites `first` to `first + count - 1` of the workspace's view. */
static bool solve_forwards(workspace *w, run *sites, int64_t first, int count, site_value *values)
{
    for (int done = 0; done < count && !(sites->budget > 0 && sites->fault);) {
        const int left = count - done;
        block solved;
        if (!solve_refined(w, sites, (double)(first + done), left < MAX_SPAN ? left : MAX_SPAN,
                           &solved))
            return false;
        for (int i = 0; i < solved.span; i++)
            values[done++] = solved.values[i];
        if (solved.fault)
            sites->fault = solved.fault;
        else if (sites->budget > 0 && w->work > sites->budget && done < count)
            sites->fault = "the contours are too costly";
    }
    return true;
}

static void face(workspace *w, const toda_scattering *data, double time, bool mirrored)
{
    const orientation wanted = orientation_of(data, time, mirrored);
    if (w->orientation.data && wanted.time == w->orientation.time &&
        wanted.sign == w->orientation.sign && wanted.reflected == w->orientation.reflected)
        return;
    w->orientation = wanted;
    w->quiet = todai_quiet_zone(&wanted);
}

bool todai_run_solve(const toda_scattering *data, workspace *w, run *sites)
{
    const int64_t last = sites->first + sites->count - 1;
    const int behind = sites->first >= 0 ? 0 : last < 0 ? sites->count : (int)-sites->first;
    site_value seen[MAX_RUN + 1];
    for (int i = 0; i <= sites->count; i++)
        seen[i] = (site_value){NAN, NAN, INFINITY};
    for (int i = 0; i < sites->count; i++)
        sites->values[i] = seen[i];
    sites->fault = NULL;
    w->work = 0;
    if (behind) {
        /* In the mirror, a[n] is at -n - 1 and b[n] at -n. */
        face(w, data, sites->time, true);
        if (!solve_forwards(w, sites, -sites->first - behind, behind + 1, seen))
            return false;
        for (int i = 0; i < behind; i++) {
            const site_value bond = seen[behind - 1 - i], site = seen[behind - i];
            sites->values[i] = (site_value){bond.a_minus_half, w->orientation.sign * site.b + 0.0,
                                            fmax(bond.estimate, site.estimate)};
        }
    }
    if (behind == sites->count)
        return true;
    face(w, data, sites->time, false);
    if (!solve_forwards(w, sites, sites->first + behind, sites->count - behind,
                        sites->values + behind))
        return false;
    for (int i = behind; i < sites->count; i++)
        sites->values[i].b = w->orientation.sign * sites->values[i].b + 0.0;
    return true;
}
