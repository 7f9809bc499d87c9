#include "study/note.h"

#include <string.h>
#include <toda/version.h>

#define STEM "toda solve "

enum { FORMAT = 3 };

static void put_line(todai_bytes *out, const char *name, const char *value)
{
    todai_bytes_append(out, name, strlen(name));
    todai_bytes_append(out, "=", 1);
    todai_bytes_put_string(out, value);
}

/* A resumed run remembers such an option for a later question, but has no use for it now. */
static bool is_idle(const todai_settings *settings, size_t index)
{
    const toda_option_role role = toda_option_at(index)->role;
    return settings->is_inherited[index] && !settings->is_used[index] && role != TODA_ROLE_ORIGIN &&
           role != TODA_ROLE_NAMES;
}

void todai_put_record(todai_bytes *out, const todai_settings *settings, toda_kernel kernel,
                      const char *history)
{
    put_line(out, "version", TODA_VERSION_TEXT);
    const toda_option *option;
    for (size_t i = 0; (option = toda_option_at(i)); i++) {
        const char *value = settings->values[i];
        if (strcmp(option->name, "kernel") == 0)
            value = kernel ? toda_kernel_name(kernel) : NULL;
        else if (strcmp(option->name, "seed") == 0 && !value && settings->is_used[i])
            value = "0";
        else if (option->role == TODA_ROLE_SITTING && strcmp(option->name, "threads") != 0)
            value = NULL;
        if (value && !is_idle(settings, i))
            put_line(out, option->name, value);
    }
    if (history)
        put_line(out, "history", history);
    todai_bytes_put_string(out, "");
}

void todai_note_begin(todai_bytes *out, const todai_settings *settings, toda_kernel kernel,
                      const char *history, const todai_host *host)
{
    todai_bytes_append(out, STEM, strlen(STEM));
    todai_bytes_put_count(out, FORMAT);
    todai_put_record(out, settings, kernel, history);
    for (size_t i = 0; toda_option_at(i); i++)
        if (settings->values[i] && is_idle(settings, i))
            put_line(out, toda_option_at(i)->name, settings->values[i]);
    todai_bytes_put_string(out, "");
    const todai_bytes none = {0}, *program = host ? &host->note : &none,
                      *files = host && settings->holds_files ? &host->files : &none;
    todai_bytes_put_block(out, program->data, program->size);
    todai_bytes_put_block(out, files->data, files->size);
}

static void take_lines(todai_cursor *in, todai_note *note)
{
    for (const char *line; *(line = todai_cursor_string(in));) {
        const size_t length = strcspn(line, "=");
        if (strncmp(line, "history=", length + 1) == 0)
            note->history = line + length + 1;
        else if (line[length])
            note->values[todai_option_find(line, length)] = line + length + 1;
    }
}

static void take_counts(todai_cursor *in, todai_note *note)
{
    note->cohort_first = todai_cursor_count(in);
    note->cohort_samples = todai_cursor_count(in);
    note->earlier_failures = todai_cursor_count(in);
    note->start_is_due = todai_cursor_count(in);
}

/* The library itself finds the members that release 1.0 kept in its note. */
static void take_parts(todai_cursor *in, todai_note *note)
{
    if (note->format == 1)
        todai_cursor_string(in); /* the time reached */
    take_lines(in, note);
    if (note->format == 1)
        return;
    if (note->format == 2) {
        take_counts(in, note);
        note->written = todai_cursor_string(in);
        note->program = todai_cursor_block(in);
        note->common = todai_cursor_block(in);
    } else {
        take_lines(in, note);
        note->program = todai_cursor_block(in);
        note->files = todai_cursor_block(in);
    }
    if (note->format > 2 && !note->values[todai_option_index("scan")]) {
        take_counts(in, note);
        note->rows = *in;
        todai_cursor_block(in);
        note->common = todai_cursor_block(in);
    }
    note->rest = *in;
}

void todai_note_read(todai_note *note, const toda_checkpoint *checkpoint, const char *name,
                     todai_settings *settings)
{
    *note = (todai_note){0};
    todai_cursor in = {0};
    in.next = toda_checkpoint_note(checkpoint, &in.left);
    if (strncmp(in.next, STEM, strlen(STEM)) != 0)
        return;
    in.next += strlen(STEM);
    in.left -= strlen(STEM);
    const size_t format = todai_cursor_count(&in);
    if (format < 1 || format > FORMAT) {
        todai_refuse_as(settings, TODA_ERROR_VERSION, "%s comes from a newer release of toda solve",
                        name);
        return;
    }
    note->format = (int)format;
    take_parts(&in, note);
    if (in.is_malformed)
        todai_refuse_as(settings, TODA_ERROR_FORMAT, "%s: the note of toda solve is malformed",
                        name);
}

void todai_note_hand_over(const todai_note *note, todai_settings *settings)
{
    todai_host *host = settings->host;
    todai_bytes_free(&host->note);
    todai_bytes_free(&host->files);
    todai_bytes_append(&host->note, note->program.next, note->program.left);
    todai_bytes_append(&host->files, note->files.next, note->files.left);
    settings->holds_files |= note->files.left > 0;
    TODAI_IF_SOUND(settings, todai_bytes_settle(&host->note, 0, &settings->failure));
    TODAI_IF_SOUND(settings, todai_bytes_settle(&host->files, 0, &settings->failure));
}

const char *todai_note_changed(const todai_note *note, const todai_settings *settings,
                               toda_option_role role)
{
    const toda_option *option;
    for (size_t i = 0; (option = toda_option_at(i)); i++)
        if (option->role == role && settings->values[i] && !settings->is_inherited[i] &&
            (role == TODA_ROLE_ORIGIN || !note->values[i] ||
             strcmp(note->values[i], settings->values[i]) != 0))
            return option->name;
    return NULL;
}

const char *todai_note_other_origin(const todai_note *one, const todai_note *other)
{
    if (one->format != FORMAT || other->format != FORMAT)
        return NULL;
    const toda_option *option;
    for (size_t i = 0; (option = toda_option_at(i)); i++) {
        const char *a = one->values[i], *b = other->values[i];
        if (option->role == TODA_ROLE_ORIGIN && (a && b ? strcmp(a, b) != 0 : a != b))
            return option->name;
    }
    return NULL;
}
