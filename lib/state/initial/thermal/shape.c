/* What the samples say of a potential far out: whether it repeats, falls or levels off. */
#include <float.h>

#include "core/memory.h"
#include "state/initial/thermal/survey.h"

static todai_derivatives at_place(const todai_terrain *terrain, double x)
{
    return todai_gibbs_at(terrain->gibbs, terrain->part, terrain->index, x);
}

typedef bool condition(todai_derivatives at, double level);

/* The last place at which `holds`, on the way from `inside` to `outside`. */
static double bisect(const todai_terrain *terrain, condition *holds, double level, double inside,
                     double outside)
{
    for (int i = 0; i < DBL_MANT_DIG; i++) {
        const double middle = inside + (outside - inside) / 2;
        *(holds(at_place(terrain, middle), level) ? &inside : &outside) = middle;
    }
    return inside;
}

static bool is_concave(todai_derivatives at, double unused)
{
    (void)unused;
    return at.curvature < 0;
}

static bool rises(todai_derivatives at, double direction)
{
    return at.slope * direction > 0;
}

static bool is_below(todai_derivatives at, double level)
{
    return at.energy < level;
}

bool todai_terrain_is_convex(const todai_terrain *terrain)
{
    const todai_derivatives *at = terrain->at;
    for (int j = terrain->low; j < terrain->high; j++)
        if (at[j].curvature < 0 || at[j + 1].slope < at[j].slope - 1e-12 * fabs(at[j].slope))
            return false;
    return true;
}

static bool repeats(const todai_terrain *terrain, double period)
{
    /* The places have no simple ratio to the period, or to each other. */
    static const double shares[] = {0.113, 0.379, 0.647, 0.859};
    static const int turns[] = {1, -1, 7, -30};
    double size = 0, difference = 0;
    for (int i = 0; i < 4; i++) {
        const double slope = at_place(terrain, shares[i] * period).slope;
        size += fabs(slope);
        difference += fabs(at_place(terrain, (shares[i] + turns[i]) * period).slope - slope);
    }
    return difference <= 1e-10 * size;
}

/* The distance from 0 of the first change in the sign of the curvature, roughly; or infinity. */
static double first_inflection(const todai_terrain *terrain, int direction)
{
    double x = 0x1p-30 * terrain->x[direction];
    const bool starts_concave = at_place(terrain, x).curvature < 0;
    for (int i = 0; i < 200; i++) {
        x *= 1.5;
        if ((at_place(terrain, x).curvature < 0) != starts_concave)
            return fabs(x);
    }
    return INFINITY;
}

double todai_terrain_period(const todai_terrain *terrain, double guess)
{
    enum { LEAST_TURNS = 6, STEPS_PER_BEND = 8, MOST_STEPS = 400 };
    int turns = 0;
    bool is_linear = true;
    for (int j = terrain->low; j < terrain->high; j++) {
        turns += (terrain->at[j].curvature < 0) != (terrain->at[j + 1].curvature < 0);
        is_linear &= terrain->at[j].curvature == 0;
    }
    if (guess > 0 && (is_linear || (turns >= LEAST_TURNS && repeats(terrain, guess))))
        return guess;
    if (turns < LEAST_TURNS || terrain->low == 0 || terrain->high == 0)
        return 0;
    /* A period is the distance between two places at which the curvature turns positive. */
    const double step =
        fmax(first_inflection(terrain, -1), first_inflection(terrain, 1)) / STEPS_PER_BEND;
    double first = NAN;
    bool was_concave = false;
    for (int i = 0; i < MOST_STEPS && isfinite(step); i++) {
        const bool is_now = at_place(terrain, i * step).curvature < 0;
        if (was_concave && !is_now) {
            const double turn = bisect(terrain, is_concave, 0, (i - 1) * step, i * step);
            if (isnan(first))
                first = turn;
            else if (repeats(terrain, turn - first))
                return turn - first;
        }
        was_concave = is_now;
    }
    return 0;
}

static int last_sample(const todai_terrain *terrain, int direction)
{
    return direction > 0 ? terrain->high : terrain->low;
}

/* Whether the energy has fallen far below that at 0, and still falls. */
static bool falls(const todai_terrain *terrain, int direction)
{
    const int last = last_sample(terrain, direction);
    const double depth = TODAI_LAST_COST * terrain->gibbs->hottest;
    return terrain->at[last].energy < terrain->at[0].energy - depth &&
           terrain->at[last].slope * terrain->x[last] < -depth;
}

bool todai_terrain_plunges(const todai_terrain *terrain)
{
    for (int direction = -1; direction <= 1; direction += 2) {
        const int last = last_sample(terrain, direction);
        const todai_derivatives at = terrain->at[last];
        /* x U' / U is the power of x. */
        if (falls(terrain, direction) &&
            at.slope * terrain->x[last] < 2.1 * (at.energy - terrain->at[0].energy))
            return true;
    }
    return false;
}

/* The top of the last barrier before a fall without bound. */
static double find_barrier(const todai_terrain *terrain, int direction)
{
    if (!falls(terrain, direction))
        return direction * INFINITY;
    int j = last_sample(terrain, direction);
    while (j != 0 && !rises(terrain->at[j], direction))
        j -= direction;
    const double top = bisect(terrain, rises, direction, terrain->x[j], terrain->x[j + direction]);
    return top != 0 ? top : direction * INFINITY;
}

/* Where an energy that levels off has 1% of its well's depth left. */
static double find_opening(const todai_terrain *terrain, int direction)
{
    int j = last_sample(terrain, direction);
    const double plateau = terrain->at[j].energy;
    if (j == 0 || fabs(terrain->at[j].slope * terrain->x[j]) > 1e-3 * terrain->gibbs->coldest)
        return direction * INFINITY;
    double lowest = plateau;
    for (int k = terrain->low; k <= terrain->high; k++)
        lowest = fmin(lowest, terrain->at[k].energy);
    if (lowest == plateau)
        return terrain->at[0].energy == plateau ? 0 : direction * INFINITY;
    const double level = plateau - (plateau - lowest) / 100;
    while (!(terrain->at[j].energy < level))
        j -= direction;
    return bisect(terrain, is_below, level, terrain->x[j], terrain->x[j + direction]);
}

/* Release 1.0 put these openings at round numbers, on which its draws depend. */
static void round_opening(const todai_gibbs *gibbs, size_t bond, todai_bounds *open)
{
    const toda_chain *chain = &gibbs->model->chain;
    if (chain->potential == TODA_POTENTIAL_MORSE) {
        const double end = 5 / todai_bond_parameter(chain, TODA_PARAMETER_DECAY, bond);
        *open = end > 0 ? (todai_bounds){-INFINITY, end} : (todai_bounds){end, INFINITY};
    } else if (chain->potential == TODA_POTENTIAL_LENNARD_JONES) {
        open->high = 1.5 * todai_bond_parameter(chain, TODA_PARAMETER_SPACING, bond);
    }
}

todai_bond_shape todai_terrain_shape(const todai_terrain *terrain, double likely_period)
{
    todai_bond_shape shape = {{-INFINITY, INFINITY},
                              {-INFINITY, INFINITY},
                              todai_terrain_period(terrain, likely_period),
                              todai_terrain_is_convex(terrain)};
    if (shape.period > 0) {
        /* A periodic V on a slope falls without bound, by a step in each period. */
        const double step = at_place(terrain, shape.period).energy - terrain->at[0].energy;
        if (fabs(step) < 1e-9 * terrain->gibbs->coldest + 1e-12 * fabs(terrain->at[0].energy) +
                             1e-12 * shape.period * fabs(terrain->at[terrain->high].slope))
            return shape;
        shape.period = 0;
    }
    shape.barriers = (todai_bounds){find_barrier(terrain, -1), find_barrier(terrain, 1)};
    shape.open = (todai_bounds){find_opening(terrain, -1), find_opening(terrain, 1)};
    if (shape.open.low == shape.open.high) /* V is constant */
        shape.open = shape.barriers;
    else if (terrain->part == TODAI_BONDS)
        round_opening(terrain->gibbs, terrain->index, &shape.open);
    return shape;
}

/* Of bonds that are alike, the one with the weakest spring goes furthest. */
static size_t weakest_bond(const todai_gibbs *gibbs)
{
    const double *springs = gibbs->model->chain.springs;
    size_t weakest = 0;
    for (size_t i = 0; springs && i < gibbs->bonds; i++)
        if (springs[i] > 0 && (springs[i] < springs[weakest] || springs[weakest] == 0))
            weakest = i;
    return weakest;
}

static toda_status find_shapes(todai_gibbs *gibbs, size_t count, toda_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (i % 1024 == 1023)
            TODAI_TRY(todai_report(gibbs->listener, 0, error));
        const todai_terrain terrain =
            todai_survey_terrain(gibbs->survey, gibbs->bonds_are_alike ? weakest_bond(gibbs) : i);
        TODAI_TRY(todai_gibbs_check(gibbs, error));
        if (!isfinite(terrain.at[0].energy))
            return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                              "a thermal state needs a finite V(0), which bond %lld lacks",
                              (long long)gibbs->first_bond + (long long)terrain.index);
        gibbs->shapes[i] = todai_terrain_shape(&terrain, i ? gibbs->shapes[i - 1].period : 0);
    }
    return todai_gibbs_check(gibbs, error);
}

toda_status todai_survey_bonds(todai_gibbs *gibbs, toda_error *error)
{
    const size_t count = gibbs->bonds_are_alike ? gibbs->bonds > 0 : gibbs->bonds;
    gibbs->shapes = todai_allocate(count, sizeof *gibbs->shapes);
    gibbs->survey = todai_survey_new(gibbs, TODAI_BONDS);
    if (!gibbs->shapes || !gibbs->survey)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    return find_shapes(gibbs, count, error);
}
