/* A soliton to the right of the block has a huge weight. Moving its pole from zeta to 1 / zeta
 * inverts the weight, and multiplies all others by a squared Blaschke factor. The flips that make
 * the largest term of the tau function its first leave every weight at most about 1, and the
 * linear system well conditioned however many solitons overlap. */
#include "reference/scattering/contour/flips.h"

#include "reference/scattering/forward/solitons.h"

/* A pole between the contour and the circle is cancelled by the pole of R, and drops out. */
static bool is_enclosed(const contour *c, int j)
{
    return c->orientation->data->solitons[j].kappa.hi >
           c->depth[oriented_zeta(c->orientation, j) < 0];
}

void todai_flips_set_passed(contour *c, int j, dd outer_log)
{
    if (c->shape == SHAPE_CROSS && oriented_zeta(c->orientation, j) < 0)
        outer_log = dd_add(outer_log, c->orientation->data->solitons[j].log_outer);
    c->log_passed[j] = dd_scale(outer_log, 2);
}

static void toggle(contour *c, int j)
{
    const toda_scattering *data = c->orientation->data;
    c->flipped[j] = !c->flipped[j];
    for (int k = 0; k < data->count; k++)
        c->gain[k] += (c->flipped[j] ? 1 : -1) * data->interaction[j * data->count + k];
}

static double log_weight_now(const contour *c, int j)
{
    return c->flipped[j] ? -c->gain[j] : c->gain[j];
}

/* Smaller gains are not worth a move, and could be rounding. */
#define WORTHWHILE 0.05

static bool toggle_heaviest(contour *c)
{
    int best = -1;
    double most = WORTHWHILE;
    for (int j = 0; j < c->orientation->data->count; j++)
        if (is_enclosed(c, j) && log_weight_now(c, j) > most) {
            most = log_weight_now(c, j);
            best = j;
        }
    if (best >= 0)
        toggle(c, best);
    return best >= 0;
}

static bool exchange_pair(contour *c)
{
    const toda_scattering *data = c->orientation->data;
    for (int j = 0; j < data->count; j++) {
        if (!c->flipped[j] || !is_enclosed(c, j) || -c->gain[j] < data->closest)
            continue;
        for (int k = 0; k < data->count; k++)
            if (c->gain[k] - c->gain[j] - data->interaction[j * data->count + k] > WORTHWHILE &&
                !c->flipped[k] && is_enclosed(c, k)) {
                toggle(c, j);
                toggle(c, k);
                return true;
            }
    }
    return false;
}

static void flip(contour *c)
{
    const int count = c->orientation->data->count;
    for (int j = 0; j < count; j++) {
        c->flipped[j] = false;
        c->gain[j] = todai_log_weight(c->orientation, j, c->first + 1).hi - c->log_passed[j].hi;
    }
    for (int j = 0; j < count; j++)
        if (c->shape == SHAPE_CROSS && oriented_zeta(c->orientation, j) < 0 && !is_enclosed(c, j))
            toggle(c, j);
    while (toggle_heaviest(c) || exchange_pair(c))
        ;
}

/* Whether soliton j shows anywhere in the block, by itself or with a close neighbour. */
static bool matters(const contour *c, int j)
{
    const toda_scattering *data = c->orientation->data;
    const double growth = 2 * data->solitons[j].kappa.hi * (c->flipped[j] ? c->span + 2 : 2);
    return is_enclosed(c, j) && log_weight_now(c, j) + growth > 2 * log(NEGLIGIBLE) + data->closest;
}

/* How far the log of a weight may change across the block. */
static double weight_range(const contour *c, int j)
{
    const double underflow = 200; /* The weight's square must still be a normal number. */
    if (!c->flipped[j])
        return underflow;
    /* A flipped weight grows along the block, and must stay near 1. The precise solver also runs a
     * recurrence against that growth, which may cost it 9 of its digits. */
    const double now = log_weight_now(c, j), range = fmin(underflow, 2 - now);
    return c->style.precise ? fmin(range, (40 - now) / 2) : range;
}

void todai_flips_choose(contour *c)
{
    flip(c);
    for (int j = 0; j < c->orientation->data->count; j++)
        if (matters(c, j)) {
            const double sites =
                weight_range(c, j) / (2 * c->orientation->data->solitons[j].kappa.hi);
            c->span = (int)fmax(1, fmin(c->span, sites));
        }
}

void todai_flips_collect(contour *c)
{
    c->real_count = 0;
    for (int j = 0; j < c->orientation->data->count; j++) {
        if (!matters(c, j))
            continue;
        const dd alone = todai_log_weight(c->orientation, j, c->first + c->span + 1);
        const dd among =
            dd_subtract(dd_add(alone, todai_log_interaction(c->orientation->data, j, c->flipped)),
                        c->log_passed[j]);
        c->reals[c->real_count++] =
            (real_pole){j, c->flipped[j], c->flipped[j] ? dd_negate(among) : among};
    }
}

dd todai_flips_compression(const contour *c)
{
    dd sum = dd_of(0);
    for (int j = 0; j < c->orientation->data->count; j++)
        if (c->flipped[j])
            sum = dd_add(sum, c->orientation->data->solitons[j].kappa);
    return dd_scale(sum, 2);
}
