/* Sums of a series of vectors over equal blocks of time, and the error of its mean. */
#ifndef TODAI_MEASURE_BLOCKS_H
#define TODAI_MEASURE_BLOCKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <toda/status.h>

enum { TODAI_MOST_BLOCKS = 256 };

typedef struct todai_time_block {
    double weight; /* samples, or time */
    double sums[];
} todai_time_block;

typedef struct todai_blocks {
    size_t width;
    uint64_t length; /* samples in a block; UINT64_MAX if there is to be only one */
    uint64_t filled; /* samples in the open block */
    todai_time_block *open;
    size_t count;    /* of closed blocks */
    size_t capacity; /* at this count, neighbours are joined in pairs */
    todai_time_block **closed;
} todai_blocks;

typedef struct todai_estimate {
    double mean, variance; /* the variance is that of the mean */
    double shortness;      /* of the run: 0, TODAI_SEEMS_SHORT, or 1 beyond doubt */
} todai_estimate;

/* It holds few independent values, or else chance makes it look so. */
#define TODAI_SEEMS_SHORT 0.5

/* Zeroed; NULL on failure. */
todai_time_block *todai_time_block_new(size_t width);

/* `most` is TODAI_MOST_BLOCKS or a quarter of it. Returns false if memory runs out. The caller
 * frees them either way. */
bool todai_blocks_init(todai_blocks *blocks, size_t width, size_t most, bool only_one);
void todai_blocks_free(todai_blocks *blocks);

/* Starts a new block. If memory runs out, the open one goes on. */
toda_status todai_blocks_close(todai_blocks *blocks, toda_error *error);

/* From one value's sums and weights in the first `count` of the blocks. It overwrites `sums`. */
todai_estimate todai_estimate_series(const todai_blocks *blocks, double *sums,
                                     const double *weights, size_t count);

#endif
