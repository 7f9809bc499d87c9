#include "study/scan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "study/plan.h"
#include "study/resume.h"
#include "study/stepping.h"

/* An ensemble can keep a thread busy with each of this many members, which share vector lanes. */
enum { MEMBERS_PER_THREAD = 8 };

static void resume_case(todai_case *run, const todai_bytes *saved)
{
    todai_settings *settings = &run->settings;
    todai_cursor in = {saved->data, saved->size, false};
    todai_take_warnings(&in, "", run->warnings);
    const todai_cursor bytes = todai_cursor_block(&in);
    toda_checkpoint *checkpoint = NULL;
    TODAI_IF_SOUND(settings,
                   toda_checkpoint_parse(&checkpoint, bytes.next, bytes.left, &settings->failure));
    if (!checkpoint)
        return;
    todai_note note;
    todai_note_read(&note, checkpoint, "a case of the scan", settings);
    todai_case_resume(run, checkpoint, &note, "a case of the scan");
    toda_checkpoint_free(checkpoint);
}

toda_status todai_scan_open(todai_scan *scan, todai_slot *slot, bool may_resume, toda_error *error)
{
    const todai_entry *entry = &scan->entries[slot->index];
    const bool resumes = may_resume && entry->state == TODAI_BEGUN;
    TODAI_TRY(todai_case_new(&slot->run, &scan->settings, error));
    todai_case *run = slot->run;
    todai_settings *settings = &run->settings;
    slot->label = todai_grid_label(&scan->grid, slot->index);
    run->label = slot->label.text;
    run->warnings = &slot->warnings;
    run->remarks = &slot->remarks;
    const toda_option *option;
    for (size_t i = 0; (option = toda_option_at(i)); i++)
        if (option->role >= TODA_ROLE_SITTING ? strcmp(option->name, "kernel") != 0
                                              : resumes || strcmp(option->name, "scan") == 0)
            todai_settings_put(settings, i, NULL);
    if (scan->case_threads)
        todai_settings_put(settings, todai_option_index("threads"),
                           todai_spelling(scan->case_threads).text);
    if (resumes) {
        resume_case(run, &entry->bytes);
    } else {
        todai_grid_apply(&scan->grid, slot->index, settings);
        todai_case_plan(run);
        TODAI_IF_SOUND(settings, todai_settings_check(settings, &settings->failure));
    }
    return todai_settings_outcome(settings, error);
}

static const char *keep(todai_scan *scan, const char *text)
{
    return todai_settings_print(&scan->settings, "%s", text);
}

static void copy_columns(todai_scan *scan, const todai_case *run)
{
    const todai_sheet *model = &run->answer.sheet;
    todai_sheet *sheet = &scan->sheet;
    sheet->summary = model->summary;
    sheet->summary.title = keep(scan, model->summary.title);
    sheet->summary.is_streamed = 0;
    for (size_t i = 0; i < scan->grid.count; i++) {
        const char *name = scan->grid.axes[i].name;
        if (todai_sheet_find(model, name) < model->summary.columns)
            name = todai_settings_print(&scan->settings, "scan_%s", name);
        todai_sheet_add_key(sheet, name, TODA_COLUMN_SCANNED);
    }
    const toda_column *each;
    for (size_t i = 0; (each = todai_sheet_entry(&model->columns, i)); i++) {
        toda_column column = *each;
        column.name = keep(scan, each->name);
        column.quantity = keep(scan, each->quantity);
        todai_sheet_add_column(sheet, column);
    }
    for (size_t i = 0; (each = todai_sheet_entry(&model->words, i)); i++)
        todai_sheet_add_word(sheet, keep(scan, each->name), each->axis);
    scan->kernel = run->kernel;
    memcpy(scan->settings.is_used, run->settings.is_used, sizeof run->settings.is_used);
    for (size_t i = 0; i < scan->grid.count; i++)
        scan->settings.is_used[scan->grid.axes[i].option] = false;
}

static bool have_same_names(const todai_bytes *list, const todai_bytes *longer, size_t offset)
{
    for (size_t i = 0;; i++) {
        const toda_column *one = todai_sheet_entry(list, i),
                          *other = todai_sheet_entry(longer, offset + i);
        if (!one || !other || strcmp(one->name, other->name) != 0)
            return one == other;
    }
}

/* `most_threads` gets how many threads each case so far can use. */
static void try_case(todai_scan *scan, size_t index, size_t *most_threads)
{
    todai_settings *settings = &scan->settings;
    todai_slot slot = {.index = index};
    toda_error error;
    const toda_status status = todai_scan_open(scan, &slot, false, &error);
    const todai_case *run = slot.run;
    if (status != TODA_OK) {
        todai_refuse_as(settings, status, "%s%s", index ? slot.label.text : "", error.message);
    } else {
        if (index == 0)
            copy_columns(scan, run);
        TODAI_IF_SOUND(settings, todai_sheet_status(&scan->sheet, &settings->failure));
        const todai_sheet *own = &run->answer.sheet;
        if (!have_same_names(&own->columns, &scan->sheet.columns, scan->grid.count) ||
            !have_same_names(&own->words, &scan->sheet.words, 0))
            todai_refuse(settings,
                         "%sthe cases of a scan need the same columns; choose them with --sites "
                         "or NAME:K",
                         slot.label.text);
        const size_t usable = run->solver ? TODA_MAX_THREADS : run->members / MEMBERS_PER_THREAD;
        *most_threads = usable < *most_threads ? usable : *most_threads;
        scan->entries[index].cost = (double)(todai_particles_of(run->lattice).count + 16) *
                                    fmax((double)run->members, 1) *
                                    (1 + fabs(run->time - run->start) / (run->dt ? run->dt : 1));
    }
    todai_case_free(slot.run);
    toda_warnings_clear(&slot.warnings);
    if (todai_host_poll(settings->host, TODA_STAGE_WORKING,
                        (double)index / (double)scan->grid.cases))
        todai_refuse_as(settings, TODA_STOPPED, "stopped on request");
}

toda_status todai_scan_take_entries(todai_scan *scan, todai_cursor entries, toda_error *error)
{
    while (entries.left > 0) {
        const size_t index = todai_cursor_count(&entries), state = todai_cursor_count(&entries);
        const todai_cursor content = todai_cursor_block(&entries);
        if (entries.is_malformed || index >= scan->grid.cases || state > TODAI_DONE)
            return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                              "the cases in the checkpoint are malformed");
        todai_entry *entry = &scan->entries[index];
        entry->state = (todai_entry_state)state;
        todai_bytes_free(&entry->bytes);
        todai_bytes_append(&entry->bytes, content.next, content.left);
        TODAI_TRY(todai_bytes_status(&entry->bytes, error));
    }
    return TODA_OK;
}

static int costliest_first(const void *left, const void *right)
{
    const todai_entry *one = *(const todai_entry *const *)left,
                      *other = *(const todai_entry *const *)right;
    if (one->cost != other->cost)
        return one->cost < other->cost ? 1 : -1;
    return one < other ? -1 : 1;
}

/* A rank keeps only its own cases, and rank 0 also the finished ones. */
static void deal(todai_scan *scan)
{
    const size_t cases = scan->grid.cases;
    todai_entry **order = todai_settings_allocate(&scan->settings, cases, sizeof(todai_entry *));
    scan->queue = todai_settings_allocate(&scan->settings, cases, sizeof *scan->queue);
    if (!order || !scan->queue)
        return;
    for (size_t i = 0; i < cases; i++)
        order[i] = &scan->entries[i];
    qsort((void *)order, cases, sizeof(todai_entry *), costliest_first);
    for (size_t i = 0, turn = 0; i < cases; i++) {
        const bool is_done = order[i]->state == TODAI_DONE;
        const size_t owner = is_done ? 0 : turn++ % (size_t)scan->ranks.count;
        if (owner != (size_t)scan->ranks.own) {
            todai_bytes_free(&order[i]->bytes);
            order[i]->state = TODAI_WAITING;
        } else if (!is_done) {
            scan->queue[scan->queued++] = (size_t)(order[i] - scan->entries);
            scan->cost += order[i]->cost;
        }
    }
}

/* A case gets as many threads as it can use, so that a long one does not end up running alone. */
static void make_slots(todai_scan *scan, size_t usable)
{
    todai_settings *settings = &scan->settings;
    const size_t threads = (size_t)todai_read_threads(settings, TODA_ALL_THREADS);
    size_t each = usable < 1 ? 1 : usable < threads ? usable : threads;
    scan->slot_count = threads / each < scan->queued ? threads / each : scan->queued;
    /* One chain takes several threads only if they are asked for. */
    if (scan->slot_count > 0 &&
        (scan->sheet.summary.members || todai_setting_peek(settings, "threads")))
        each = threads / scan->slot_count;
    scan->case_threads = (int)each;
    scan->slots = todai_settings_allocate(settings, scan->slot_count, sizeof *scan->slots);
    for (size_t i = 0; scan->slots && i < scan->slot_count; i++)
        scan->slots[i].index = SIZE_MAX;
}

static void inherit(todai_scan *scan, const todai_note *note)
{
    todai_settings *settings = &scan->settings;
    for (int role = 0; role < TODA_ROLE_SITTING; role++) {
        const char *name = todai_note_changed(note, settings, (toda_option_role)role);
        if (name)
            todai_refuse(settings, "--%s cannot change: a scan goes on as it began", name);
    }
    for (size_t i = 0; toda_option_at(i); i++)
        if (note->values[i] && toda_option_at(i)->role < TODA_ROLE_SITTING)
            todai_settings_inherit(settings, i, note->values[i]);
    /* Cases that have not begun are to get the kernel of those that have, if it runs here. */
    const char *saved = note->values[todai_option_index("kernel")];
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; saved && toda_kernel_name(kernel); kernel++)
        if (strcmp(toda_kernel_name(kernel), saved) == 0 && toda_kernel_available(kernel))
            todai_settings_inherit(settings, todai_option_index("kernel"), saved);
    const char *kernel = todai_setting_peek(settings, "kernel");
    if (note->history)
        scan->history = keep(scan, note->history);
    else if (saved && (!kernel || strcmp(kernel, saved) != 0))
        scan->history = todai_settings_print(settings, "begun with --kernel %s", saved);
}

toda_status todai_scan_new(todai_scan **made, const todai_settings *given, const todai_note *note,
                           toda_error *error)
{
    todai_scan *scan = *made = todai_allocate(1, sizeof *scan);
    if (!scan)
        return TODAI_OUT_OF_MEMORY(error, "a scan");
    todai_settings *settings = &scan->settings;
    todai_settings_copy(settings, given);
    settings->holds_files = true;
    scan->ranks = todai_host_ranks(settings->host);
    if (note)
        inherit(scan, note);
    scan->grid = todai_read_grid(settings);
    scan->entries = todai_settings_allocate(settings, scan->grid.cases, sizeof *scan->entries);
    size_t usable = TODA_MAX_THREADS;
    for (size_t i = 0; todai_is_sound(settings) && i < scan->grid.cases; i++)
        try_case(scan, i, &usable);
    todai_setting_text(settings, "scan", NULL);
    if (note)
        TODAI_IF_SOUND(settings, todai_scan_take_entries(scan, note->rest, &settings->failure));
    deal(scan);
    make_slots(scan, usable);
    return todai_settings_outcome(settings, error);
}

void todai_scan_free(todai_scan *scan)
{
    if (!scan)
        return;
    for (size_t i = 0; scan->slots && i < scan->slot_count; i++) {
        todai_case_free(scan->slots[i].run);
        toda_warnings_clear(&scan->slots[i].warnings);
        todai_bytes_free(&scan->slots[i].remarks);
    }
    for (size_t i = 0; scan->entries && i < scan->grid.cases; i++)
        todai_bytes_free(&scan->entries[i].bytes);
    todai_sheet_free(&scan->sheet);
    todai_settings_free(&scan->settings);
    todai_free(scan);
}
