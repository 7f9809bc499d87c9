/* The checkpoint of toda solve is the library's, for the first member. Its note holds strings that
 * each end in a zero byte: NOTE_TITLE, the clock, NAME=VALUE for some flags, and an empty one. Then
 * come the other members, each as its size in eight bytes, the lowest first, and its checkpoint. */
#include <stdlib.h>
#include <string.h>

#include "common/cells.h"
#include "common/methods.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "solve/solve.h"

#define NOTE_TITLE "toda solve 1"
#define TANGENT_PREFIX "tangent-"

enum { SIZE_BYTES = 8 };

static const char *const saved_flags[] = {"time",  "dt",    "members", "observe",
                                          "every", "sites", "view"};

typedef struct buffer {
    char *bytes;
    size_t size, capacity;
} buffer;

static char *extend(buffer *note_bytes, size_t size)
{
    note_bytes->size += size;
    if (note_bytes->size > note_bytes->capacity) {
        note_bytes->capacity = 2 * note_bytes->size;
        note_bytes->bytes = reallocate(note_bytes->bytes, note_bytes->capacity, 1);
    }
    return note_bytes->bytes + note_bytes->size - size;
}

static void put_string(buffer *note_bytes, const char *text)
{
    memcpy(extend(note_bytes, strlen(text) + 1), text, strlen(text) + 1);
}

static void put_settings(buffer *note_bytes, const simulation *run)
{
    put_string(note_bytes, NOTE_TITLE);
    put_string(note_bytes, plain_number(run->clock).text);
    for (size_t i = 0; i < COUNT_OF(saved_flags); i++) {
        if (!flag_given(saved_flags[i]))
            continue;
        char *setting = text_of("%s=%s", saved_flags[i], flag_text(saved_flags[i], NULL));
        put_string(note_bytes, setting);
        free(setting);
    }
    put_string(note_bytes, "");
}

static void put_member(buffer *note_bytes, const toda_stepper *stepper)
{
    toda_error error;
    size_t size = 0;
    require(toda_checkpoint_encode(stepper, NULL, &size, NULL, 0, &error), &error);
    char *place = extend(note_bytes, SIZE_BYTES + size);
    for (int i = 0; i < SIZE_BYTES; i++)
        place[i] = (char)((uint64_t)size >> 8 * i);
    require(toda_checkpoint_encode(stepper, place + SIZE_BYTES, &size, NULL, 0, &error), &error);
}

void simulation_save(simulation *run)
{
    if (!run->checkpoint)
        return;
    /* A resumed run does not repeat the rows before its checkpoint. */
    flush_output();
    buffer note_bytes = {0};
    if (rank_index() == 0)
        put_settings(&note_bytes, run);
    for (size_t i = rank_index() == 0; i < run->count; i++)
        put_member(&note_bytes, run->steppers[i]);
    if (run->members > 0)
        ranks_join(&note_bytes.bytes, &note_bytes.size);
    toda_error error;
    if (rank_index() == 0)
        require(toda_checkpoint_save(run->steppers[0], run->checkpoint, note_bytes.bytes,
                                     note_bytes.size, &error),
                &error);
    free(note_bytes.bytes);
    run->last_saved = wall_seconds();
}

bool simulation_poll(simulation *run)
{
    progress_show(&run->meter, (run->clock - run->start) / (run->time - run->start));
    flush_output();
    if (!run->checkpoint)
        return false;
    unsigned char stop_and_save[2] = {signal_caught() != 0,
                                      wall_seconds() - run->last_saved >= run->save_interval};
    if (run->members > 0)
        ranks_merge(stop_and_save, sizeof stop_and_save);
    if (stop_and_save[0] || stop_and_save[1])
        simulation_save(run);
    if (stop_and_save[0] && rank_index() == 0)
        note("stopped at t = %s and saved; go on with --resume %s", plain_number(run->clock).text,
             run->checkpoint);
    return stop_and_save[0];
}

typedef struct reader {
    const char *path;
    const char *next;
    size_t left;
} reader;

static const char *take(reader *source, uint64_t size)
{
    if (size > source->left)
        fail("%s: the note of toda solve is malformed", source->path);
    source->next += size;
    source->left -= (size_t)size;
    return source->next - size;
}

/* The library puts a zero byte after the note. */
static const char *take_string(reader *source)
{
    return take(source, strlen(source->next) + 1);
}

static void inherit_flag(const char *setting)
{
    for (size_t i = 0; i < COUNT_OF(saved_flags); i++) {
        size_t length = strlen(saved_flags[i]), size = strlen(setting) + 1;
        if (strncmp(setting, saved_flags[i], length) == 0 && setting[length] == '=')
            flag_default(saved_flags[i],
                         (char *)memcpy(flags_allocate(size, 1), setting, size) + length + 1);
    }
}

/* Returns false for a checkpoint that another program wrote. */
static bool take_settings(reader *source, simulation *run)
{
    if (strcmp(source->next, NOTE_TITLE) != 0) {
        if (strncmp(source->next, NOTE_TITLE, strlen(NOTE_TITLE) - 1) == 0)
            fail("%s comes from a newer release of toda solve", source->path);
        return false;
    }
    take_string(source);
    run->clock = parse_number("resume", take_string(source), ANY_NUMBER);
    for (const char *setting; *(setting = take_string(source));)
        inherit_flag(setting);
    return true;
}

static const toda_method *saved_method(simulation *run, const char *name)
{
    size_t prefix = strlen(TANGENT_PREFIX);
    if (strncmp(name, TANGENT_PREFIX, prefix) == 0 && method_if_known(name + prefix) &&
        !method_if_known(name))
        return simulation_tangent(run, method_named(name + prefix));
    if (!method_if_known(name))
        fail("the checkpoint's method '%s' is not built in; load it with --plugin", name);
    return method_named(name);
}

static void restore(simulation *run, size_t index, const toda_checkpoint *checkpoint,
                    const toda_restore_options *options)
{
    toda_error error;
    require(toda_checkpoint_restore(&run->lattices[index], &run->steppers[index], checkpoint,
                                    options, &error),
            &error);
}

static void restore_others(reader *source, simulation *run, const toda_restore_options *options)
{
    for (size_t member = 1; member < run->first_member + run->count; member++) {
        const unsigned char *digits = (const unsigned char *)take(source, SIZE_BYTES);
        uint64_t size = 0;
        for (int i = 0; i < SIZE_BYTES; i++)
            size |= (uint64_t)digits[i] << 8 * i;
        const char *bytes = take(source, size);
        if (member < run->first_member)
            continue;
        toda_error error;
        toda_checkpoint *checkpoint = NULL;
        require(toda_checkpoint_parse(&checkpoint, bytes, (size_t)size, &error), &error);
        restore(run, member - run->first_member, checkpoint, options);
        toda_checkpoint_free(checkpoint);
    }
}

void simulation_resume(simulation *run, const char *path)
{
    if (flag_given("members"))
        fail_usage("--members would have no effect: --resume brings its own");
    toda_error error;
    toda_checkpoint *checkpoint = NULL;
    require(toda_checkpoint_open(&checkpoint, path, &error), &error);
    reader source = {.path = path};
    source.next = toda_checkpoint_note(checkpoint, &source.left);
    bool is_ours = take_settings(&source, run);
    simulation_share(run);
    toda_restore_options options = {.size = sizeof options,
                                    .method = saved_method(run, toda_checkpoint_method(checkpoint)),
                                    .kernel = kernel_from_flags(),
                                    .threads = run->members > 0 ? 1 : run->threads};
    if (run->first_member == 0)
        restore(run, 0, checkpoint, &options);
    restore_others(&source, run, &options);
    if (run->members > 0)
        require(toda_ensemble_from_steppers(&run->ensemble, run->steppers, run->count, run->threads,
                                            &error),
                &error);
    if (!is_ours)
        run->clock = toda_lattice_time(run->lattices[0]);
    run->title = text_of("%s, %s", path, options.method->name);
    run->is_resumed = true;
    toda_checkpoint_free(checkpoint);
}
