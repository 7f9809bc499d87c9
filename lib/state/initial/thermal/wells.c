/* What the samples say of a potential under a load: where its weight lies. */
#include "state/initial/thermal/survey.h"

/* In units of T. A well this far above the lowest has 6e-6 of its weight. */
#define MATTERS 12
/* Random steps cross a barrier many times in a few dozen sweeps if it is lower than this, and a
 * well that is shallower than SHALLOW is only a shoulder. */
#define LOW_BARRIER 3
#define SHALLOW 1

enum { MOST_WELLS = 200, MOST_SPLITS = 4 };

typedef struct well {
    double x, energy;
    double peak; /* the highest sample since the well before */
    bool holds_rest;
} well;

static double energy_of(const todai_terrain *terrain, double load, int j)
{
    return terrain->at[j].energy + load * terrain->x[j];
}

/* The energy plus load x at one place. */
typedef struct point {
    double x;
    todai_derivatives at;
} point;

/* A walk through the samples from the left. */
typedef struct walk {
    const todai_terrain *terrain;
    double load, highest; /* no well above that energy has any weight */
    todai_bounds within;
    double peak;
    int count;
    well *wells;
} walk;

static point loaded(const walk *w, double x, todai_derivatives at)
{
    return (point){x, {at.energy + w->load * x, at.slope + w->load, at.curvature}};
}

static point point_at(const walk *w, double x)
{
    return loaded(w, x, todai_gibbs_at(w->terrain->gibbs, w->terrain->part, w->terrain->index, x));
}

/* Newton's method, kept between two points. */
static point find_bottom(const walk *w, point left, point right)
{
    enum { MOST_STEPS = 60 };
    point best = left.at.energy < right.at.energy ? left : right, now = best;
    for (int i = 0; i < MOST_STEPS; i++) {
        if (now.at.slope * now.at.slope <= 1e-3 * w->terrain->gibbs->coldest * now.at.curvature)
            break;
        const double x = now.x - now.at.slope / now.at.curvature;
        now = point_at(w, x > left.x && x < right.x ? x : left.x + (right.x - left.x) / 2);
        *(now.at.slope < 0 ? &left : &right) = now;
        best = now.at.energy < best.at.energy ? now : best;
    }
    return best;
}

/* Whether the energy bends both ways between two points, and may reach a well that has weight. */
static bool may_hide_a_well(const walk *w, point left, point right)
{
    const double width = right.x - left.x, secant = (right.at.energy - left.at.energy) / width;
    const double steepest = fmax(fabs(left.at.slope), fabs(right.at.slope));
    const double bend = right.at.slope - left.at.slope;
    return fmin(left.at.energy, right.at.energy) - steepest * width < w->highest &&
           steepest * width > 1e-3 * w->terrain->gibbs->coldest &&
           ((secant - left.at.slope) * (right.at.slope - secant) < 0 ||
            left.at.curvature * bend < 0 || right.at.curvature * bend < 0);
}

static void cross(walk *w, point left, point right, int splits)
{
    if (splits < MOST_SPLITS && may_hide_a_well(w, left, right)) {
        const point middle = point_at(w, left.x + (right.x - left.x) / 2);
        cross(w, left, middle, splits + 1);
        cross(w, middle, right, splits + 1);
        return;
    }
    w->peak = fmax(w->peak, left.at.energy);
    if (!(left.at.slope < 0 && right.at.slope >= 0) || w->count == MOST_WELLS)
        return;
    const point bottom = find_bottom(w, left, right);
    if (!todai_bounds_hold(w->within, bottom.x))
        return;
    w->wells[w->count++] = (well){bottom.x, bottom.at.energy, w->peak, false};
    w->peak = -INFINITY;
}

static int list_wells(const todai_terrain *terrain, double load, todai_bounds within, well *wells)
{
    walk w = {terrain, load, INFINITY, within, -INFINITY, 0, wells};
    for (int j = terrain->low; j <= terrain->high; j++)
        if (todai_bounds_hold(within, terrain->x[j]))
            w.highest = fmin(w.highest, energy_of(terrain, load, j));
    w.highest += TODAI_LAST_COST * terrain->gibbs->hottest;
    for (int j = terrain->low; j < terrain->high; j++)
        if (terrain->x[j + 1] >= within.low && terrain->x[j] <= within.high)
            cross(&w, loaded(&w, terrain->x[j], terrain->at[j]),
                  loaded(&w, terrain->x[j + 1], terrain->at[j + 1]), 0);
    const int count = w.count;
    /* Steps from 0 fall into the first well downhill. */
    const bool falls_right = terrain->at[0].slope + load < 0;
    int home = 0;
    while (home + 1 < count && (falls_right ? wells[home].x < 0 : wells[home + 1].x <= 0))
        home++;
    if (count)
        wells[home].holds_rest = true;
    return count;
}

static void find_traps(const well *wells, int count, double temperature, todai_wells *found)
{
    const well *before = NULL;
    double peak = -INFINITY;
    for (const well *it = wells; it < wells + count; it++) {
        peak = fmax(peak, it->peak);
        if (!it->holds_rest && it->energy > found->lowest + MATTERS * temperature)
            continue;
        if (before && peak - fmin(it->energy, before->energy) > LOW_BARRIER * temperature &&
            peak - fmax(it->energy, before->energy) > SHALLOW * temperature) {
            found->traps = true;
            found->barrier = fmin(found->barrier, peak - fmax(it->energy, before->energy));
            found->gap = fmin(found->gap, it->x - before->x);
        }
        before = it;
        peak = -INFINITY;
    }
}

todai_wells todai_terrain_wells(const todai_terrain *terrain, double load, todai_bounds within)
{
    const double temperature =
        fmax(todai_gibbs_temperature(terrain->gibbs, terrain->part, terrain->index),
             terrain->gibbs->coldest);
    well wells[MOST_WELLS];
    const int count = list_wells(terrain, load, within, wells);
    todai_wells found = {0, INFINITY, {INFINITY, -INFINITY}, false, INFINITY, INFINITY};
    for (int i = 0; i < count; i++)
        if (wells[i].energy < found.lowest) {
            found.deepest = wells[i].x;
            found.lowest = wells[i].energy;
        }
    int weighty = 0;
    for (int i = 0; i < count; i++)
        if (wells[i].energy < found.lowest + TODAI_LAST_COST * temperature) {
            found.span = (todai_bounds){fmin(found.span.low, wells[i].x), wells[i].x};
            weighty++;
        }
    /* Where wells are many, the samples step over some. */
    const double more = weighty > 3 ? (found.span.high - found.span.low) / 2 : 0;
    found.span = (todai_bounds){found.span.low - more, found.span.high + more};
    find_traps(wells, count, temperature, &found);
    return found;
}

todai_bounds todai_terrain_basin(const todai_terrain *terrain, double load, double rise)
{
    double lowest = INFINITY;
    for (int j = terrain->low; j <= terrain->high; j++)
        lowest = fmin(lowest, energy_of(terrain, load, j));
    int low = terrain->low, high = terrain->high;
    while (low < high && energy_of(terrain, load, low) > lowest + rise)
        low++;
    while (high > low && energy_of(terrain, load, high) > lowest + rise)
        high--;
    return (todai_bounds){low > terrain->low ? terrain->x[low - 1] : -INFINITY,
                          high < terrain->high ? terrain->x[high + 1] : INFINITY};
}
