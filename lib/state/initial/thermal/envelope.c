#include "state/initial/thermal/envelope.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Across a cell the cost changes by about a rise, plus a share of the cost. The rise is
 * about the share of the tries that need V to be evaluated. */
typedef struct fineness {
    double rise, share;
} fineness;

static const fineness COARSE = {0.25, 0.3}, FINE = {0.04, 0.12};

typedef struct node {
    double r, energy, slope, curvature;
} node;

static node node_at(const todai_envelope *envelope, double r)
{
    const todai_derivatives at = todai_gibbs_at(envelope->gibbs, TODAI_BONDS, envelope->bond, r);
    return (node){r, at.energy + envelope->load * r, at.slope + envelope->load, at.curvature};
}

static todai_bounds drawn_strains(const todai_envelope *envelope)
{
    const double half = envelope->period / 2;
    return half > 0 ? (todai_bounds){-half, half} : envelope->whole;
}

double todai_envelope_cost(const todai_envelope *envelope, double r)
{
    if (!todai_bounds_hold(envelope->whole, r))
        return INFINITY;
    const double energy = todai_gibbs_energy(envelope->gibbs, TODAI_BONDS, envelope->bond, r);
    return (energy + envelope->load * r - envelope->lowest) / envelope->temperature;
}

/* How far the energy's parabola goes before it has changed by about `change`. */
static double reach(node at, double change)
{
    return change / (fabs(at.slope) + sqrt(change * fabs(at.curvature) / 2));
}

/* Newton's method, with steps that are halved until they go down. It stops within a fraction of the
 * temperature of the bottom. */
static node find_well(const todai_envelope *envelope, double start)
{
    enum { MOST_TRIES = 200 };
    const double temperature = envelope->temperature;
    node at = node_at(envelope, start);
    double longest = 1;
    for (int i = 0;
         i < MOST_TRIES && at.slope * at.slope > temperature * fmax(at.curvature, 0) / 16; i++) {
        const double step =
            fmin(longest, at.curvature > 0 ? fabs(at.slope) / at.curvature : INFINITY);
        const double r = at.r - copysign(step, at.slope);
        const node next = todai_bounds_hold(drawn_strains(envelope), r) ? node_at(envelope, r) : at;
        longest = next.energy < at.energy ? 2 * step : step / 2;
        at = next.energy < at.energy ? next : at;
    }
    return at;
}

/* Until the lowest energy is known, `height` and `sure` hold the cell's least and greatest energy.
 */
static void add_cell(todai_envelope *envelope, node left, node right)
{
    const double width = right.r - left.r;
    double least = fmin(left.energy, right.energy), greatest = fmax(left.energy, right.energy);
    /* Around a minimum the energy lies above both tangents. A maximum has no such bound. */
    if (left.slope < 0 && right.slope > 0)
        least =
            fmin(least, fmax(left.energy + left.slope * width, right.energy - right.slope * width));
    if (left.slope > 0 && right.slope < 0)
        greatest = INFINITY;
    if (least - envelope->lowest > TODAI_LAST_COST * envelope->temperature)
        return;
    envelope->cells[envelope->count++] = (todai_cell){left.r, width, least, greatest, 0};
    envelope->lowest = fmin(envelope->lowest, least);
}

/* Adds cells in one direction, until the bond breaks, or the weight is negligible past the last
 * well. */
static bool march(todai_envelope *envelope, node at, double direction, double last_well)
{
    enum { MOST_TRIES = 4 * TODAI_ENVELOPE_CELLS };
    const double temperature = envelope->temperature;
    const fineness cells = envelope->is_fine ? FINE : COARSE;
    const todai_bounds drawn = drawn_strains(envelope);
    double longest = fmax(fabs(at.r), fmax(sqrt(temperature), 1));
    for (int i = 0; i < MOST_TRIES && envelope->count < TODAI_ENVELOPE_CELLS; i++) {
        const double excess = at.energy - envelope->lowest;
        if (excess > TODAI_LAST_COST * temperature && direction * (last_well - at.r) <= 0)
            return true;
        const double change = cells.rise * temperature + cells.share * excess;
        const double step = fmin(longest, reach(at, change)), r = at.r + direction * step;
        const bool is_last = !todai_bounds_hold(drawn, r);
        const node next = node_at(envelope, fmax(drawn.low, fmin(r, drawn.high)));
        if (!(fabs(next.energy - at.energy) <= 3 * change)) {
            longest = step / 2;
            continue;
        }
        add_cell(envelope, direction > 0 ? at : next, direction > 0 ? next : at);
        if (is_last)
            return true;
        at = next;
        longest = 2 * step;
    }
    return false;
}

/* Turns the cells' energies into weights. */
static bool weigh(todai_envelope *envelope, double centre)
{
    const double temperature = envelope->temperature;
    double area = 0, moments[3] = {0, 0, 0};
    for (todai_cell *cell = envelope->cells; cell < envelope->cells + envelope->count; cell++) {
        const double drop = (cell->sure - cell->height) / temperature;
        cell->height = exp((envelope->lowest - cell->height) / temperature);
        cell->sure = exp(-drop);
        cell->area = area += cell->height * cell->width;
        const double mass = cell->height * cell->width * (isfinite(drop) ? sqrt(cell->sure) : 1);
        const double middle = cell->from + cell->width / 2 - centre;
        moments[0] += mass;
        moments[1] += mass * middle;
        moments[2] += mass * middle * middle;
    }
    envelope->mean = centre + moments[1] / moments[0];
    envelope->variance = (moments[2] - moments[1] * moments[1] / moments[0]) / moments[0];
    envelope->compliance = envelope->variance / temperature;
    if (!(area > 0 && isfinite(envelope->variance)))
        return false;
    for (int k = 0, cell = 0; k < TODAI_ENVELOPE_GUIDES; k++) {
        while (envelope->cells[cell].area < area * (1.0 / TODAI_ENVELOPE_GUIDES) * k)
            cell++;
        envelope->guides[k] = (short)cell;
    }
    return true;
}

/* At temperature 0 the bond lies at the bottom of its well. */
static bool freeze(todai_envelope *envelope, node well)
{
    envelope->cells[0] = (todai_cell){well.r, 0, 1, 1, 0};
    envelope->count = 1;
    envelope->mean = well.r;
    envelope->variance = 0;
    envelope->compliance = well.curvature > 0 ? 1 / well.curvature : 0;
    memset(envelope->guides, 0, sizeof envelope->guides);
    return well.slope * well.slope <= 1e-6 * envelope->gibbs->coldest * fabs(well.curvature);
}

static bool cover(todai_envelope *envelope, node well, todai_bounds wells)
{
    envelope->count = 0;
    envelope->lowest = well.energy;
    return march(envelope, well, 1, wells.high) && march(envelope, well, -1, wells.low) &&
           !envelope->gibbs->failure && weigh(envelope, well.r);
}

bool todai_envelope_build(todai_envelope *envelope, size_t bond, double load, bool is_fine)
{
    /* Differences of the energy must resolve the temperature to a few digits. */
    const double coldest = 1e4 * DBL_EPSILON;
    /* The way down to a lower well takes many cells for each T. */
    const double longest_descent = 8;
    todai_gibbs *gibbs = envelope->gibbs;
    const todai_bond_shape *shape = todai_gibbs_shape(gibbs, bond);
    envelope->bond = bond;
    envelope->load = load;
    envelope->temperature = todai_gibbs_temperature(gibbs, TODAI_BONDS, bond);
    envelope->whole = todai_gibbs_whole(gibbs, bond, load, gibbs->keeps_length);
    envelope->period = shape->period;
    envelope->is_fine = is_fine;
    envelope->has_traps = false;
    if (shape->period > 0 && load != 0)
        return false;
    node well = find_well(envelope, 0);
    todai_wells wells = {.span = {INFINITY, -INFINITY}};
    if (!shape->is_convex) {
        const todai_terrain terrain = todai_survey_terrain(gibbs->survey, bond);
        wells = todai_terrain_wells(&terrain, load, drawn_strains(envelope));
        envelope->has_traps = wells.traps;
        if (wells.lowest < well.energy - longest_descent * envelope->temperature)
            well = find_well(envelope, wells.deepest);
    }
    if (envelope->temperature == 0)
        return freeze(envelope, well);
    if (!(envelope->temperature > coldest * fabs(well.energy)))
        return false;
    if (cover(envelope, well, wells.span))
        return true;
    envelope->is_fine = false;
    return is_fine && cover(envelope, well, wells.span);
}

double todai_envelope_draw(const todai_envelope *envelope, todai_dice *dice)
{
    for (;;) {
        const double share = todai_roll(dice),
                     area = share * envelope->cells[envelope->count - 1].area;
        const todai_cell *cell =
            &envelope->cells[envelope->guides[(int)(share * TODAI_ENVELOPE_GUIDES)]];
        while (cell->area < area)
            cell++;
        /* Below `sure` the level is accepted at once, and is itself uniform. */
        const double level = todai_roll(dice);
        if (level < cell->sure)
            return cell->from + cell->width * (level / cell->sure);
        const double r = cell->from + cell->width * todai_roll(dice);
        if (level * cell->height < exp(-todai_envelope_cost(envelope, r)) ||
            envelope->gibbs->failure)
            return r;
    }
}
