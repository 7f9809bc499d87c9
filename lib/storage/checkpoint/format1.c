#include "storage/checkpoint/format1.h"

/* The note's size comes after the name, and its text after all the words of fixed place. */
enum { NAME_WORDS = TODAI_NAME_BYTES / TODAI_WORD, WORDS_BEFORE_NOTE = 45 };

const char *todai_format1_note(todai_reader words, size_t *size)
{
    todai_take_part(&words, NAME_WORDS);
    const uint64_t length = todai_take_integer(&words);
    todai_take_part(&words, WORDS_BEFORE_NOTE);
    const todai_reader note = todai_take_part(&words, length / TODAI_WORD + 1);
    *size = (size_t)length;
    return words.is_short || note.bytes[length] ? NULL : (const char *)note.bytes;
}

/* Also copies the part into `fields`. */
static todai_reader take_fields(todai_reader *words, void *fields, size_t size)
{
    todai_reader copy = *words;
    todai_take_words(&copy, fields, size / TODAI_WORD);
    return todai_take_part(words, size / TODAI_WORD);
}

static todai_reader take_arrays(todai_reader *words, uint64_t arrays, uint64_t length)
{
    return todai_take_part(words,
                           length && arrays > UINT64_MAX / length ? UINT64_MAX : arrays * length);
}

bool todai_format1_find_sections(todai_saved_run *run, todai_reader words)
{
    todai_reader *section = run->section;
    section[TODAI_SECTION_NAME] = todai_take_part(&words, NAME_WORDS);
    const uint64_t note_size = todai_take_integer(&words);
    section[TODAI_SECTION_METHOD] = take_fields(&words, &run->method, sizeof run->method);
    section[TODAI_SECTION_CHAIN] = take_fields(&words, &run->chain, sizeof run->chain);
    section[TODAI_SECTION_OPTIONS] = take_fields(&words, &run->options, sizeof run->options);
    section[TODAI_SECTION_STATE] = take_fields(&words, &run->state, sizeof run->state);
    const uint64_t has_begun = todai_take_integer(&words), entries = run->state.entries;
    const todai_reader progress = todai_take_part(&words, TODAI_WORDS_OF(run->progress));
    todai_take_part(&words, note_size / TODAI_WORD + 1);

    section[TODAI_SECTION_MASSES] = todai_take_part(&words, run->chain.masses);
    section[TODAI_SECTION_SPRINGS] = todai_take_part(&words, run->chain.springs);
    section[TODAI_SECTION_BATHS] =
        take_arrays(&words, run->options.baths, TODAI_WORDS_OF(toda_bath));
    section[TODAI_SECTION_X] = todai_take_part(&words, entries);
    section[TODAI_SECTION_Y] = todai_take_part(&words, entries);
    section[TODAI_SECTION_Q] = take_arrays(&words, run->state.has_q, entries);
    if (has_begun) {
        section[TODAI_SECTION_PROGRESS] = progress;
        section[TODAI_SECTION_HISTORY] = take_arrays(&words, run->method.history_arrays, entries);
        section[TODAI_SECTION_VALUES] = todai_take_part(&words, run->method.history_values);
    }
    return has_begun <= 1 && todai_reader_is_spent(&words);
}

/* The note starts with strings that each end in a zero byte: a title, settings, and an empty one.
 * Each member follows as its size in one word and its own checkpoint. */
toda_status todai_format1_other_members(const char *note, size_t size, todai_reader *others,
                                        size_t *count, toda_error *error)
{
    *count = 0;
    if (strcmp(note, "toda solve 1") != 0)
        return TODA_OK;
    size_t at = 0;
    while (at < size && note[at])
        at += strlen(note + at) + 1;
    for (at++; at < size; ++*count) {
        const unsigned char *bytes = (const unsigned char *)note + at;
        if (size - at < TODAI_WORD || todai_word_load(bytes) > size - at - TODAI_WORD)
            return TODAI_FAIL_IMPOSSIBLE(error, "list of members");
        const size_t length = (size_t)todai_word_load(bytes);
        if (others)
            TODAI_TRY(todai_record_open(&todai_checkpoint_record, bytes + TODAI_WORD, length,
                                        &others[*count], error));
        at += TODAI_WORD + length;
    }
    return TODA_OK;
}
