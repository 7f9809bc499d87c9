#include "measure/statistics/blocks.h"

#include <float.h>
#include <math.h>

#include "core/memory.h"
#include "core/status.h"

/* So many batches give an error to a fifth. Blocks may be as skewed as periodograms, and then need
 * twice that. */
enum { BATCHES = 16, FEWEST_BLOCKS = 32 };

/* Independent blocks do not seem to hang together in such numbers, even once in a large table. */
enum { BEYOND_CHANCE = 16 };

todai_time_block *todai_time_block_new(size_t width)
{
    return todai_allocate(width + 1, sizeof(double));
}

/* More blocks tell a short run more surely, but beyond 128 MiB memory counts for more. */
static size_t capacity_for(size_t width, size_t capacity)
{
    while (capacity > TODAI_MOST_BLOCKS / 4 && width > ((size_t)1 << 24) / capacity)
        capacity /= 2;
    return capacity;
}

bool todai_blocks_init(todai_blocks *blocks, size_t width, size_t most, bool only_one)
{
    *blocks = (todai_blocks){
        .width = width,
        .capacity = capacity_for(width, most),
        .length = only_one ? UINT64_MAX : 1,
        .open = todai_time_block_new(width),
        .closed = todai_allocate(only_one ? 0 : TODAI_MOST_BLOCKS, sizeof(todai_time_block *))};
    return blocks->open && blocks->closed;
}

void todai_blocks_free(todai_blocks *blocks)
{
    for (size_t i = 0; i < blocks->count; i++)
        todai_free(blocks->closed[i]);
    todai_free((void *)blocks->closed);
    todai_free(blocks->open);
}

static void join_pairs(todai_blocks *blocks)
{
    blocks->count /= 2;
    blocks->length *= 2;
    for (size_t i = 0; i < blocks->count; i++) {
        todai_time_block *first = blocks->closed[2 * i], *second = blocks->closed[2 * i + 1];
        first->weight += second->weight;
        for (size_t j = 0; j < blocks->width; j++)
            first->sums[j] += second->sums[j];
        todai_free(second);
        blocks->closed[i] = first;
    }
}

toda_status todai_blocks_close(todai_blocks *blocks, toda_error *error)
{
    blocks->filled = 0;
    todai_time_block *next = todai_time_block_new(blocks->width);
    if (!next)
        return TODAI_OUT_OF_MEMORY(error, "a measurement");
    blocks->closed[blocks->count++] = blocks->open;
    blocks->open = next;
    if (blocks->count == blocks->capacity)
        join_pairs(blocks);
    return TODA_OK;
}

static double lagged_products(const double *residuals, size_t count, size_t lag)
{
    double sum = 0;
    for (size_t i = lag; i < count; i++)
        sum += residuals[i] * residuals[i - lag];
    return sum;
}

/* The variance of the sum of correlated residuals, by Geyer's initial monotone sequence: add their
 * covariances in pairs of lags, while those are positive and falling. See
 * docs/appendix/error-bars.md. */
static double variance_of_sum(const double *residuals, size_t count, double squares)
{
    double variance = -squares, last = INFINITY;
    size_t lag = 0;
    for (; 2 * lag < count; lag += 2) {
        const double pair =
            lagged_products(residuals, count, lag) + lagged_products(residuals, count, lag + 1);
        if (!(pair > 0))
            break;
        last = fmin(last, pair);
        variance += 2 * last;
    }
    /* Taking off the mean lowers each of the 2 lag - 1 covariances by 1/count of the variance. */
    variance /= fmax(1 - (2 * (double)lag - 1) / (double)count, 0.5);
    /* Where neighbours cancel, as for a derivative, the sum is mostly noise. Err on the high side.
     */
    return fmax(variance, squares / 4);
}

/* The same from a few long batches. It is noisier, but sees a faint, long tail of covariances. */
static double variance_by_batches(const double *residuals, size_t count)
{
    double squares = 0;
    for (size_t batch = 0, i = 0; batch < BATCHES; batch++) {
        double sum = 0;
        for (; i < (batch + 1) * count / BATCHES; i++)
            sum += residuals[i];
        squares += sum * sum;
    }
    return squares * BATCHES / (BATCHES - 1);
}

todai_estimate todai_estimate_series(const todai_blocks *blocks, double *sums,
                                     const double *weights, size_t count)
{
    double sum = 0, weight = 0;
    for (size_t i = 0; i < count; i++) {
        sum += sums[i];
        weight += weights[i];
    }
    const double mean = sum / weight;
    if (count < 2 || !isfinite(mean))
        return (todai_estimate){mean, NAN, 1};
    for (size_t i = 0; i < count; i++)
        sums[i] -= mean * weights[i];
    const double squares = lagged_products(sums, count, 0);
    const double variance = variance_of_sum(sums, count, squares);
    /* A conserved quantity wanders by rounding, which no length of run averages out. */
    const bool is_constant = sqrt(variance) <= 1e4 * DBL_EPSILON * fabs(sum);
    /* A long run has at least 4 times this many blocks, so chance seldom makes it look short. */
    const size_t enough = blocks->capacity / 8;
    const double blocks_per_value = is_constant ? 0 : variance / squares;
    const double shortness = count < FEWEST_BLOCKS || blocks_per_value > BEYOND_CHANCE ? 1
                             : (double)count < (double)enough * blocks_per_value ? TODAI_SEEMS_SHORT
                                                                                 : 0;
    const double batched = count < FEWEST_BLOCKS ? 0 : variance_by_batches(sums, count);
    return (todai_estimate){mean, fmax(variance, batched) / weight / weight, shortness};
}
