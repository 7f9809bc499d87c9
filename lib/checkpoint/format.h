/* Format 1, as docs/formats.md lays it out. Nothing here may ever change. */
#ifndef TODAI_CHECKPOINT_FORMAT_H
#define TODAI_CHECKPOINT_FORMAT_H

#include <toda/checkpoint.h>

#include "checkpoint/words.h"

#define TODAI_CHECKPOINT_MAGIC "\x89TODA\r\n\x1a"

enum { TODAI_CHECKPOINT_FORMAT = 1, TODAI_NAME_BYTES = 64, TODAI_RELEASE_BYTES = 32 };

/* Byte offsets. Every format starts with the same prelude, and ends with a checksum. */
enum {
    TODAI_AT_FORMAT = 8,
    TODAI_AT_SIZE = 16,
    TODAI_AT_PRELUDE_CRC = 24,
    TODAI_AT_RELEASE = 32,
    TODAI_AT_NAME = TODAI_AT_RELEASE + TODAI_RELEASE_BYTES,
    TODAI_AT_SUMMARY = TODAI_AT_NAME + TODAI_NAME_BYTES,
    TODAI_SUMMARY_WORDS = 46,
    TODAI_AT_NOTE = TODAI_AT_SUMMARY + 8 * TODAI_SUMMARY_WORDS
};

/* The words of fixed place, in the file's order. */
typedef struct todai_summary {
    uint64_t note_size;

    uint64_t built_in, order, variables, history_arrays, history_values;

    uint64_t potential, ends, particles, masses, springs;
    double stiffness, alpha, beta, decay, spacing, exponent, overlap;

    uint64_t kernel, compensated, fixed_step, baths, seed;
    double tolerance;

    double time;
    uint64_t steps, view;
    int64_t first;
    uint64_t entries, has_q;

    uint64_t pinned, beyond_stale;
    double left, beyond, centre, velocity, since;

    uint64_t running, age, run_steps;
    double run_origin, run_dt, proposal;
    uint64_t window_steps;
    double window_time, amplitude;
} todai_summary;

_Static_assert(sizeof(todai_summary) == TODAI_SUMMARY_WORDS * TODAI_WORD, "one word a field");

/* Where the parts of varying size start, in bytes. */
typedef struct todai_layout {
    uint64_t masses, springs, baths, x, y, q, history, values, crc, size;
} todai_layout;

/* The counts must be within their limits. */
todai_layout todai_checkpoint_layout(const todai_summary *summary);

/* Its size and counts have been checked, and its texts are terminated. */
struct toda_checkpoint {
    todai_summary summary;
    unsigned char bytes[];
};

#endif
