#include "storage/checkpoint/sections.h"

#include "storage/checkpoint/format1.h"

const todai_record_kind todai_checkpoint_record = {"\x89TODA\r\n\x1a", TODAI_CHECKPOINT_FORMAT,
                                                   "checkpoint"};

const char *const todai_section_tags[TODAI_SECTIONS] = {
    "chain",   "masses", "springs", "terms",    "varying",  "drives",  "formulas",
    "state",   "x",      "y",       "q",        "name",     "method",  "options",
    "baths",   "noise",  "numbers", "tangent",  "progress", "history", "values",
    "lasting", "engine", "watched", "measures", "standing", "sample"};

toda_status todai_fail_unknown_section(toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_VERSION,
                      "the checkpoint has a section that this release lacks");
}

static toda_status find_tagged(todai_saved_run *run, todai_reader words, toda_error *error)
{
    while (words.words) {
        uint64_t tag;
        const todai_reader section = todai_take_section(&words, &tag);
        if (words.is_short)
            return TODAI_FAIL_PARTS(error);
        size_t kind = 0;
        while (kind < TODAI_SECTIONS && todai_tag(todai_section_tags[kind]) != tag)
            kind++;
        if (kind == TODAI_SECTIONS)
            return todai_fail_unknown_section(error);
        if (run->section[kind].bytes)
            return TODAI_FAIL_PARTS(error);
        run->section[kind] = section;
    }
    return TODA_OK;
}

static bool read_fields(todai_reader section, void *fields, size_t size, bool is_needed)
{
    if (!section.bytes)
        return !is_needed;
    todai_take_words(&section, fields, size / TODAI_WORD);
    return todai_reader_is_spent(&section);
}

static bool read_fixed_sections(todai_saved_run *run)
{
    const todai_reader *section = run->section, name = section[TODAI_SECTION_NAME];
    const bool has_stepper = name.bytes;
    if (has_stepper &&
        (name.words != TODAI_NAME_BYTES / TODAI_WORD || name.bytes[TODAI_NAME_BYTES - 1]))
        return false;
    run->name = (const char *)name.bytes;
#define READ(KIND, field, is_needed)                                                               \
    read_fields(section[TODAI_SECTION_##KIND], &run->field, sizeof run->field, is_needed)
    return READ(CHAIN, chain, true) && READ(TERMS, terms, false) && READ(STATE, state, true) &&
           READ(METHOD, method, has_stepper) && READ(OPTIONS, options, has_stepper) &&
           READ(NOISE, noise, false) && READ(PROGRESS, progress, false) &&
           READ(WATCHED, watched, false);
#undef READ
}

static bool counts_add_up(const todai_saved_run *run)
{
    const todai_reader *section = run->section;
    const todai_saved_state *state = &run->state;
    const uint64_t flags = run->method.built_in | run->options.compensated |
                           run->options.fixed_step | run->terms.has_hook | state->has_q |
                           state->pinned | state->beyond_stale;
    return flags <= 1 && run->chain.particles <= state->entries &&
           section[TODAI_SECTION_X].words == state->entries &&
           section[TODAI_SECTION_Y].words == state->entries &&
           section[TODAI_SECTION_Q].words == state->has_q * state->entries &&
           section[TODAI_SECTION_MASSES].words == run->chain.masses &&
           section[TODAI_SECTION_SPRINGS].words == run->chain.springs &&
           section[TODAI_SECTION_DRIVES].words % TODAI_WORDS_OF(toda_drive) == 0 &&
           run->options.baths <= run->chain.particles &&
           section[TODAI_SECTION_BATHS].words == run->options.baths * TODAI_WORDS_OF(toda_bath);
}

toda_status todai_run_read(todai_saved_run *run, int format, todai_reader words, toda_error *error)
{
    *run = (todai_saved_run){.format = format};
    if (format != 1)
        TODAI_TRY(find_tagged(run, words, error));
    else if (!todai_format1_find_sections(run, words))
        return TODAI_FAIL_PARTS(error);
    return read_fixed_sections(run) && counts_add_up(run) ? TODA_OK : TODAI_FAIL_PARTS(error);
}
