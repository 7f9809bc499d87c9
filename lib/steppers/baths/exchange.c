#include "steppers/baths/exchange.h"

#include <math.h>

#include "core/random.h"
#include "steppers/baths/streams.h"

static void collide(const todai_segment *segment, ptrdiff_t left, double *y, double *carried)
{
    const ptrdiff_t right = (left + 1) % todai_segment_sites(segment);
    const double *inverse_masses = segment->medium.inverse_masses;
    const double w_left = inverse_masses ? inverse_masses[left] : 1;
    const double w_right = inverse_masses ? inverse_masses[right] : 1;
    const double p_left = y[left], p_right = y[right];
    /* With equal masses this is 0, and the swap is exact. */
    const double excess = (w_left - w_right) / (w_left + w_right) * (p_left + p_right);
    y[left] = p_right - excess;
    y[right] = p_left + excess;
    carried[left] += w_right * (y[right] - p_right) * (y[right] + p_right) / 2;
}

/* Pairs are taken in two rounds, every other one first, so that a momentum is no likelier to be
 * passed on to the right than to the left. The rounds swap places from step to step. */
static ptrdiff_t pair_at(ptrdiff_t turn, ptrdiff_t pairs, uint64_t step)
{
    const ptrdiff_t parity = (ptrdiff_t)(step % 2), in_first_round = (pairs + 1 - parity) / 2;
    return turn < in_first_round ? 2 * turn + parity : 2 * (turn - in_first_round) + 1 - parity;
}

void todai_exchange_momenta(const todai_segment *segment, const toda_stepper_options *options,
                            double dt, uint64_t step, double *y, double *carried)
{
    const todai_span particles = segment->medium.particles;
    const ptrdiff_t pairs = particles.to - particles.from - !segment->ring;
    /* Two collisions undo each other, so what counts is the chance of an odd number. The gaps
     * between the pairs that collide are geometric, so the cost is by collision, not by pair. */
    const double chance = -expm1(-2 * options->exchange_rate * fabs(dt)) / 2;
    const double log_miss = log1p(-chance);
    double turn = -1;
    for (uint64_t stream = TODAI_EXCHANGE_STREAMS; chance > 0; stream++) {
        turn += 1 + floor(log(todai_random_uniform(options->seed, stream, step)) / log_miss);
        if (!(turn < (double)pairs))
            return;
        collide(segment, particles.from + pair_at((ptrdiff_t)turn, pairs, step), y, carried);
    }
}
