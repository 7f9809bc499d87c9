#include "initial/thermal/envelope.h"

#include <float.h>
#include <math.h>

/* The staircase ends where the weight is exp(-42) = 6e-19 of its peak, which no draw can resolve.
 */
#define LAST_COST 42

/* Across a cell the cost changes by about a rise, plus a share of the cost. The rise is
 * about the share of the tries that need V to be evaluated. */
typedef struct fineness {
    double rise, share;
} fineness;

static const fineness COARSE = {0.25, 0.3}, FINE = {0.04, 0.12};

typedef struct node {
    double r, energy, slope, curvature;
} node;

static todai_derivatives evaluate(todai_envelope *envelope, double r)
{
    const todai_model *model = envelope->gibbs->model;
    if (!(model->terms & (TODAI_TERM_CALLBACK | TODAI_TERM_SPRINGS)))
        return model->potential->evaluate(&envelope->parameters, r);
    todai_derivatives at = {INFINITY, 0, 0};
    if (!envelope->failure)
        envelope->failure = todai_model_bonds(
            model, envelope->gibbs->first_bond + (int64_t)envelope->bond, (ptrdiff_t)envelope->bond,
            1, &r, &at.energy, &at.slope, &at.curvature);
    return at;
}

static inline node node_at(todai_envelope *envelope, double r)
{
    const todai_derivatives at = evaluate(envelope, r);
    return (node){r, isnan(at.energy) ? INFINITY : at.energy + envelope->load * r,
                  at.slope + envelope->load, at.curvature};
}

static bool is_whole(const todai_envelope *envelope, double r)
{
    const todai_gibbs *gibbs = envelope->gibbs;
    /* A Morse bond with a negative decay opens by shrinking. */
    const double opening = envelope->parameters.decay < 0 ? -1 : 1;
    return todai_bond_is_whole(gibbs->model->potential->family, &envelope->parameters, r,
                               gibbs->keeps_length || opening * envelope->load > 0);
}

/* A periodic potential is drawn within half a period of 0. */
static bool is_drawn(const todai_envelope *envelope, double r)
{
    const double period = envelope->gibbs->model->potential->period;
    return period ? fabs(r) <= period / 2 : is_whole(envelope, r);
}

double todai_envelope_cost(todai_envelope *envelope, double r)
{
    if (!is_whole(envelope, r))
        return INFINITY;
    return (node_at(envelope, r).energy - envelope->lowest) / envelope->gibbs->temperature;
}

/* How far the energy's parabola goes before it has changed by about `change`. */
static double reach(node at, double change)
{
    return change / (fabs(at.slope) + sqrt(change * fabs(at.curvature) / 2));
}

/* Newton's method, with steps that are halved until they go down. It need only come near. */
static node find_well(todai_envelope *envelope)
{
    enum { MOST_TRIES = 200 };
    const double temperature = envelope->gibbs->temperature;
    node at = node_at(envelope, 0);
    double longest = 1;
    for (int i = 0;
         i < MOST_TRIES && at.slope * at.slope > temperature * fmax(at.curvature, 0) / 16; i++) {
        const double step =
            fmin(longest, at.curvature > 0 ? fabs(at.slope) / at.curvature : INFINITY);
        const double r = at.r - copysign(step, at.slope);
        const node next = is_drawn(envelope, r) ? node_at(envelope, r) : at;
        longest = next.energy < at.energy ? 2 * step : step / 2;
        at = next.energy < at.energy ? next : at;
    }
    return at;
}

/* The last strain that is drawn, on the way from `inside` to `outside`. */
static double find_edge(const todai_envelope *envelope, double inside, double outside)
{
    for (int i = 0; i < DBL_MANT_DIG; i++) {
        const double middle = inside + (outside - inside) / 2;
        *(is_drawn(envelope, middle) ? &inside : &outside) = middle;
    }
    return inside;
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
    envelope->cells[envelope->count++] = (todai_cell){left.r, width, least, greatest, 0};
    envelope->lowest = fmin(envelope->lowest, least);
}

/* Adds cells in one direction, until the weight is negligible or the bond breaks. */
static bool march(todai_envelope *envelope, node at, double direction)
{
    enum { MOST_TRIES = 4 * TODAI_ENVELOPE_CELLS };
    const double temperature = envelope->gibbs->temperature;
    const fineness cells = envelope->is_reused ? FINE : COARSE;
    double longest = fmax(fabs(at.r), fmax(sqrt(temperature), 1));
    for (int i = 0; i < MOST_TRIES && envelope->count < TODAI_ENVELOPE_CELLS; i++) {
        const double excess = at.energy - envelope->lowest;
        if (excess > LAST_COST * temperature)
            return true;
        const double change = cells.rise * temperature + cells.share * excess;
        const double step = fmin(longest, reach(at, change)), r = at.r + direction * step;
        const bool is_last = !is_drawn(envelope, r);
        const node next = node_at(envelope, is_last ? find_edge(envelope, at.r, r) : r);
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
    const double temperature = envelope->gibbs->temperature;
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
    for (int k = 0, cell = 0; k < TODAI_ENVELOPE_GUIDES; k++) {
        while (envelope->cells[cell].area < area * (1.0 / TODAI_ENVELOPE_GUIDES) * k)
            cell++;
        envelope->guides[k] = (short)cell;
    }
    return area > 0 && isfinite(envelope->variance);
}

bool todai_envelope_build(todai_envelope *envelope, size_t bond, double load)
{
    /* Differences of the energy must resolve the temperature to a few digits. */
    const double coldest = 1e4 * DBL_EPSILON;
    envelope->bond = bond;
    envelope->parameters = todai_model_bond(envelope->gibbs->model, (ptrdiff_t)bond);
    envelope->load = load;
    envelope->count = 0;
    if (envelope->gibbs->model->potential->period && load != 0)
        return false;
    const node well = find_well(envelope);
    envelope->lowest = well.energy;
    return envelope->gibbs->temperature > coldest * fabs(well.energy) && march(envelope, well, 1) &&
           march(envelope, well, -1) && !envelope->failure && weigh(envelope, well.r);
}

double todai_envelope_draw(todai_envelope *envelope, todai_dice *dice)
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
        if (level * cell->height < exp(-todai_envelope_cost(envelope, r)) || envelope->failure)
            return r;
    }
}
