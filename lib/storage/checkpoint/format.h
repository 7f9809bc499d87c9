/* The sections of a checkpoint, as in docs/appendix/checkpoint-layout.md. None may ever change: new
 * state gets a new section. Format 1 has the first of them, without tags. */
#ifndef TODAI_CHECKPOINT_FORMAT_H
#define TODAI_CHECKPOINT_FORMAT_H

#include <toda/checkpoint.h>

#include "core/status.h"
#include "storage/record/reader.h"

enum { TODAI_CHECKPOINT_FORMAT = 2, TODAI_NAME_BYTES = 64 };

extern const todai_record_kind todai_checkpoint_record;

/* Those of the chain come first, then the state's, the stepper's and the member's. */
typedef enum todai_section {
    TODAI_SECTION_CHAIN,
    TODAI_SECTION_MASSES,
    TODAI_SECTION_SPRINGS,
    TODAI_SECTION_TERMS,
    TODAI_SECTION_VARYING,
    TODAI_SECTION_DRIVES,
    TODAI_SECTION_FORMULAS,
    TODAI_SECTION_STATE,
    TODAI_SECTION_X,
    TODAI_SECTION_Y,
    TODAI_SECTION_Q,
    TODAI_SECTION_NAME,
    TODAI_SECTION_METHOD,
    TODAI_SECTION_OPTIONS,
    TODAI_SECTION_BATHS,
    TODAI_SECTION_NOISE,
    TODAI_SECTION_NUMBERS,
    TODAI_SECTION_TANGENT,
    TODAI_SECTION_PROGRESS,
    TODAI_SECTION_HISTORY,
    TODAI_SECTION_VALUES,
    TODAI_SECTION_LASTING,
    TODAI_SECTION_ENGINE,
    TODAI_SECTION_WATCHED,
    TODAI_SECTION_MEASURES,
    TODAI_SECTION_MEMBER_STATUS,
    TODAI_SECTION_SAMPLE,
    TODAI_SECTIONS
} todai_section;

extern const char *const todai_section_tags[TODAI_SECTIONS];

/* The sections of fixed size, with one word for each field. */

#define TODAI_WORDS_OF(fields) (sizeof(fields) / TODAI_WORD)

typedef struct todai_saved_chain {
    uint64_t potential, ends, particles, masses, springs;
    double stiffness, alpha, beta, decay, spacing, exponent, overlap;
} todai_saved_chain;

typedef struct todai_saved_terms {
    double onsite_k2, onsite_k4, onsite_cosine, onsite_period, onsite_spacing;
    double force, tension, damping;
    uint64_t has_hook, hook_flags;
} todai_saved_terms;

typedef struct todai_saved_state {
    double time;
    uint64_t steps, view;
    int64_t first;
    uint64_t entries, has_q, pinned, beyond_stale;
    double left, beyond, centre, velocity, since;
} todai_saved_state;

typedef struct todai_saved_method {
    uint64_t built_in, order, variables, history_arrays, history_values;
} todai_saved_method;

typedef struct todai_saved_options {
    uint64_t kernel, compensated, fixed_step, baths, seed;
    double tolerance;
} todai_saved_options;

typedef struct todai_saved_noise {
    uint64_t generator;
    double exchange_rate;
} todai_saved_noise;

typedef struct todai_saved_progress {
    uint64_t age, run_steps;
    double run_origin, run_dt, proposal;
    uint64_t window_steps;
    double window_time, amplitude;
} todai_saved_progress;

typedef struct todai_saved_watched {
    double tolerance, energy, time; /* the energy is NaN before the first step */
} todai_saved_watched;

/* A message follows it. */
typedef struct todai_saved_status {
    uint64_t status, is_under_way, has_sample;
    double shown;
} todai_saved_status;

/* A lattice, and its stepper if it has one. What is absent reads as zeros. */
typedef struct todai_saved_run {
    int format;
    todai_reader section[TODAI_SECTIONS];
    const char *name;
    todai_saved_chain chain;
    todai_saved_terms terms;
    todai_saved_state state;
    todai_saved_method method;
    todai_saved_options options;
    todai_saved_noise noise;
    todai_saved_progress progress;
    todai_saved_watched watched;
} todai_saved_run;

/* Each of its runs has been read once. */
struct toda_checkpoint {
    int format;
    const char *note, *name;
    size_t note_size;
    size_t members;     /* 0 for a lattice alone */
    todai_reader *runs; /* one for each member, or one for the lattice */
    unsigned char bytes[];
};

/* A checksum shows that the bytes are as written, not that libtoda wrote them. */
#define TODAI_FAIL_IMPOSSIBLE(error, what)                                                         \
    TODAI_FAIL(error, TODA_ERROR_FORMAT, "the checkpoint's %s is impossible", what)
#define TODAI_FAIL_PARTS(error)                                                                    \
    TODAI_FAIL(error, TODA_ERROR_FORMAT, "the checkpoint's parts do not add up")

#endif
