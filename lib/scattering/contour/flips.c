/* Which solitons a block sees, and from which side.
 *
 * A soliton to the right of the block has a huge weight. Moving its pole from zeta to 1 / zeta
 * inverts the weight, and multiplies all others by a squared Blaschke factor. The flips that make
 * the largest term of the tau function its first leave every weight at most about 1, and the
 * linear system well conditioned however many solitons overlap. */
#include "scattering/contour/contour.h"

/* A pole between the contour and the circle is cancelled by the pole of R, and drops out. */
static bool is_enclosed(const contour *c, int j)
{
    return c->orientation->data->solitons[j].kappa.hi >
           c->depth[oriented_zeta(c->orientation, j) < 0];
}

void todai_solitons_prepare(contour *c)
{
    for (int j = 0; j < c->orientation->data->count; j++) {
        const soliton *s = &c->orientation->data->solitons[j];
        c->log_passed[j] = 0;
        if (c->shape == SHAPE_CROSS)
            c->log_passed[j] = 2 * (creal(todai_outer_log(&c->outer, soliton_offset(c, j))) +
                                    (oriented_zeta(c->orientation, j) < 0 ? s->log_outer : 0));
    }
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

void todai_solitons_flip(contour *c)
{
    const int count = c->orientation->data->count;
    for (int j = 0; j < count; j++) {
        c->flipped[j] = false;
        c->gain[j] = todai_log_weight(c->orientation, j, c->first + 1).hi - c->log_passed[j];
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

void todai_solitons_limit_span(contour *c)
{
    for (int j = 0; j < c->orientation->data->count; j++) {
        if (!matters(c, j))
            continue;
        /* Flipped weights grow along the block, and the others must not underflow. */
        const double room = c->flipped[j] ? fmin(200, 2 - log_weight_now(c, j)) : 200;
        c->span =
            (int)fmax(1, fmin(c->span, room / (2 * c->orientation->data->solitons[j].kappa.hi)));
    }
}

void todai_solitons_collect(contour *c)
{
    c->real_count = 0;
    for (int j = 0; j < c->orientation->data->count; j++) {
        if (!matters(c, j))
            continue;
        const dd alone = todai_log_weight(c->orientation, j, c->first + c->span + 1);
        const dd among =
            dd_add_double(dd_add(alone, todai_log_interaction(c->orientation->data, j, c->flipped)),
                          -c->log_passed[j]);
        c->reals[c->real_count++] =
            (real_pole){j, c->flipped[j], c->flipped[j] ? dd_negate(among) : among};
    }
}
