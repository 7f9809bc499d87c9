/* The note that toda solve keeps in the library's checkpoint. docs/checkpoints.md has its layout.
 */
#ifndef TOOLS_NOTE_H
#define TOOLS_NOTE_H

#define NOTE_STEM "toda solve "
#define NOTE_TITLE NOTE_STEM "2"
#define NOTE_TITLE_OF_1_0 NOTE_STEM "1"

/* Settings among the flags that hold the rest of an output_mark, in hexadecimal. */
#define NOTE_CHECKSUM "output-checksum"
#define NOTE_REPLACES "output-replaces"
#define NOTE_ARRAY "output-is-array"

/* What a resumed run makes of a flag that was saved. */
typedef enum flag_role {
    SPAN,     /* The user may give another value. */
    QUESTION, /* What is printed. A new one replaces the old, and all of DETAIL with it. */
    DETAIL,   /* It belongs to the question. */
    SAMPLES,  /* When rows are taken. A new rule replaces the old. */
    SHAPE,    /* It shapes the answer to whichever question has a use for it. */
    ORIGIN    /* It made the members, and cannot be given again. */
} flag_role;

static const struct saved_flag {
    const char *name;
    flag_role role;
} saved_flags[] = {{"time", SPAN},           {"dt", SPAN},
                   {"observe", QUESTION},    {"average", QUESTION},
                   {"correlate", QUESTION},  {"tangent-matrix", QUESTION},
                   {"mean", DETAIL},         {"from", DETAIL},
                   {"max-lag", DETAIL},      {"every", SAMPLES},
                   {"times", SAMPLES},       {"event", SAMPLES},
                   {"per-decade", SHAPE},    {"until", SHAPE},
                   {"crossing", SHAPE},      {"sites", SHAPE},
                   {"view", SHAPE},          {"members", ORIGIN},
                   {"first-member", ORIGIN}, {"data", ORIGIN},
                   {"seed", ORIGIN},         {"streams", ORIGIN},
                   {"generator", ORIGIN},    {"temperature", ORIGIN},
                   {"pressure", ORIGIN},     {"modes", ORIGIN},
                   {"energy", ORIGIN},       {"spread", ORIGIN}};

/* The numbers that follow the flags, each as a string. */
typedef enum note_count {
    BATCH_FIRST,
    BATCH_SAMPLES,
    EARLIER_FAILURES,
    START_IS_DUE,
    OUTPUT_WRITTEN,
    NOTE_COUNTS
} note_count;

#endif
