/* What checkpoints and encoded statistics share. Nothing here may ever change. */
#ifndef TODAI_RECORD_RECORD_H
#define TODAI_RECORD_RECORD_H

#include <toda/status.h>

#include "storage/record/words.h"

typedef struct todai_record_kind {
    const char *magic; /* its first 8 bytes */
    int format;        /* the newest, which is the one that is written */
    const char *noun;  /* for messages */
} todai_record_kind;

/* Byte offsets. The prelude ends where the release begins. */
enum {
    TODAI_AT_FORMAT = 8,
    TODAI_AT_SIZE = 16,
    TODAI_AT_PRELUDE_CRC = 24,
    TODAI_AT_RELEASE = 32,
    TODAI_AT_CONTENT = 64
};

/* A section's tag is up to 8 letters, padded with zeros. */
static inline uint64_t todai_tag(const char *name)
{
    unsigned char padded[TODAI_WORD] = {0};
    for (size_t i = 0; i < sizeof padded && name[i]; i++)
        padded[i] = (unsigned char)name[i];
    return todai_word_load(padded);
}

#endif
