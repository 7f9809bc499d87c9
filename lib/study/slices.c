#include "study/slices.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "core/threads.h"
#include "study/course.h"
#include "study/plan.h"
#include "study/save.h"

/* A thread may wait for the others at the end of a slice, for as long as an ensemble takes between
 * two polls. A stop does not wait for the end. Only rank 0 knows when a save is due, and another
 * rank may be the one to be stopped, so ranks meet more often. */
#define SLICE_SECONDS 1.0
#define SLICE_SECONDS_OF_RANKS 0.25

static void close_case(todai_slot *slot)
{
    todai_case_free(slot->run);
    slot->run = NULL;
    toda_warnings_clear(&slot->warnings);
}

/* A case that has failed keeps the rows that it had given. */
static toda_status finish_case(todai_scan *scan, todai_slot *slot, toda_status status,
                               const toda_error *why, toda_error *error)
{
    todai_case *run = slot->run;
    todai_entry *entry = &scan->entries[slot->index];
    if (status != TODA_OK)
        todai_case_remark(run, status, "%s", why->message);
    todai_bytes_free(&entry->bytes);
    todai_put_warnings(&entry->bytes, &slot->warnings);
    todai_bytes_put_count(&entry->bytes,
                          status == TODA_OK ? run->answer.sheet.summary.failures : 1);
    todai_bytes_put_numbers(&entry->bytes, &run->answer.sheet.rows);
    entry->state = TODAI_DONE;
    close_case(slot);
    slot->index = SIZE_MAX;
    return todai_bytes_status(&entry->bytes, error);
}

static toda_status open_case(todai_scan *scan, todai_slot *slot, toda_error *error)
{
    TODAI_TRY(todai_scan_open(scan, slot, true, error));
    if (scan->entries[slot->index].state == TODAI_BEGUN)
        return TODA_OK;
    return todai_case_start(slot->run, error);
}

/* TODA_STOPPED if the slot's case is not done. */
static toda_status work_on_case(todai_scan *scan, todai_slot *slot, toda_error *error)
{
    toda_error why = {TODA_OK, ""};
    toda_status status = slot->run ? TODA_OK : open_case(scan, slot, &why);
    if (status == TODA_STOPPED)
        close_case(slot);
    if (status == TODA_OK)
        status = todai_case_advance(slot->run, scan->pause_at, &why);
    if (status == TODA_OK)
        status = todai_case_publish(slot->run, &why);
    if (status == TODA_STOPPED || status == TODA_ERROR_MEMORY ||
        (status == TODA_ERROR_CALLBACK && todai_host_has_functions(scan->settings.host)))
        return toda_error_set(error, status, why.message);
    return finish_case(scan, slot, status, &why, error);
}

static void work(void *context, size_t index, int thread)
{
    (void)thread;
    todai_scan *scan = context;
    todai_slot *slot = &scan->slots[index];
    do {
        if (slot->index == SIZE_MAX) {
            const size_t turn = atomic_fetch_add(&scan->taken, 1);
            if (turn >= scan->queued)
                return;
            slot->index = scan->queue[turn];
        }
        slot->failure.status = work_on_case(scan, slot, &slot->failure);
    } while (slot->failure.status == TODA_OK &&
             !todai_host_poll(scan->settings.host, TODA_STAGE_SOLVING, 0) &&
             todai_study_clock() < scan->pause_at);
}

/* Passes on what the threads have to say, and counts what they have done. */
static toda_status review(todai_scan *scan, bool *has_work, toda_error *error)
{
    todai_host *host = scan->settings.host;
    double done = 0;
    *has_work = false;
    for (size_t i = 0; i < scan->queued; i++) {
        const todai_entry *entry = &scan->entries[scan->queue[i]];
        done += entry->state == TODAI_DONE ? entry->cost : 0;
        *has_work |= entry->state != TODAI_DONE;
    }
    for (size_t i = 0; i < scan->slot_count; i++) {
        todai_slot *slot = &scan->slots[i];
        const toda_error *remarks = (const void *)slot->remarks.data;
        for (size_t j = 0; j < slot->remarks.size / sizeof *remarks; j++)
            todai_host_report(host, &remarks[j]);
        slot->remarks.size = 0;
        TODAI_TRY(todai_bytes_status(&slot->remarks, error));
        if (slot->failure.status > TODA_STOPPED)
            return toda_error_set(error, slot->failure.status, slot->failure.message);
        done += slot->run ? slot->run->fraction * scan->entries[slot->index].cost : 0;
    }
    host->overall = scan->cost > 0 ? done / scan->cost : 1;
    return TODA_OK;
}

toda_status todai_scan_advance(todai_scan *scan, double pause_at, toda_error *error)
{
    enum { HAS_WORK = 1, WANTS_PAUSE = 2 };
    todai_host *host = scan->settings.host;
    bool has_work;
    TODAI_TRY(review(scan, &has_work, error));
    for (;;) {

        scan->pause_at =
            fmin(pause_at, todai_study_clock() +
                               (scan->ranks.count > 1 ? SLICE_SECONDS_OF_RANKS : SLICE_SECONDS));
        todai_parallel_for((int)scan->slot_count, scan->slot_count, work, scan);
        TODAI_TRY(review(scan, &has_work, error));
        const bool pauses = todai_host_poll(host, TODA_STAGE_SOLVING, 0) || host->wants_save ||
                            todai_study_clock() >= pause_at;
        unsigned char all = (has_work ? HAS_WORK : 0) | (pauses ? WANTS_PAUSE : 0);
        TODAI_TRY(todai_ranks_merge(scan->ranks, &all, 1, error));
        if (all != HAS_WORK)
            return all & HAS_WORK ? TODA_STOPPED : TODA_OK;
    }
}

static void put_entry(todai_bytes *out, size_t index, todai_entry_state state)
{
    todai_bytes_put_count(out, index);
    todai_bytes_put_count(out, state);
}

toda_status todai_scan_gather(const todai_scan *scan, todai_bytes *entries, toda_error *error)
{
    for (size_t i = 0; i < scan->grid.cases; i++) {
        const todai_entry *entry = &scan->entries[i];
        bool is_open = false;
        for (size_t j = 0; entry->state == TODAI_BEGUN && j < scan->slot_count; j++)
            is_open |= scan->slots[j].run && scan->slots[j].index == i;
        if (entry->state == TODAI_WAITING || is_open)
            continue;
        put_entry(entries, i, entry->state);
        todai_bytes_put_block(entries, entry->bytes.data, entry->bytes.size);
    }
    for (size_t i = 0; i < scan->slot_count; i++) {
        const todai_slot *slot = &scan->slots[i];
        if (!slot->run || slot->run->solver)
            continue;
        todai_bytes content = {0};
        todai_put_warnings(&content, &slot->warnings);
        const toda_status status = todai_case_encode(slot->run, &content, error);
        put_entry(entries, slot->index, TODAI_BEGUN);
        todai_bytes_put_block(entries, content.data, content.size);
        todai_bytes_free(&content);
        TODAI_TRY(status);
    }
    return todai_ranks_gather(scan->ranks, entries, error);
}

/* A checkpoint needs a lattice, so a scan's has one at rest. */
toda_status todai_scan_save(const todai_scan *scan, const todai_bytes *entries, const char *path,
                            toda_error *error)
{
    todai_bytes note = {0};
    todai_note_begin(&note, &scan->settings, scan->kernel, scan->history, scan->settings.host);
    todai_bytes_append(&note, entries->data, entries->size);
    toda_lattice *rest = NULL;
    toda_status status = todai_bytes_status(&note, error);
    if (status == TODA_OK)
        status = toda_lattice_new(&rest, NULL, error);
    if (status == TODA_OK)
        status = toda_checkpoint_save_lattice(rest, path, note.data, note.size, error);
    toda_lattice_free(rest);
    todai_bytes_free(&note);
    return status;
}

static bool has_known_words(const todai_sheet *sheet, const double *row)
{
    const toda_column *column;
    for (size_t i = 0; sheet->words.size && (column = todai_sheet_entry(&sheet->columns, i)); i++)
        if (column->kind == TODA_COLUMN_WORD)
            return row[i] >= 0 && row[i] < INT32_MAX &&
                   todai_sheet_entry(&sheet->words, (size_t)row[i]);
    return true;
}

static toda_status publish_case(todai_scan *scan, size_t index, double *cells, todai_bytes *rows,
                                toda_error *error)
{
    const size_t keys = scan->grid.count, width = scan->sheet.summary.columns - keys;
    const todai_bytes *bytes = &scan->entries[index].bytes;
    todai_cursor in = {bytes->data, bytes->size, false};
    todai_take_warnings(&in, todai_grid_label(&scan->grid, index).text,
                        &scan->settings.host->warnings);
    scan->sheet.summary.failures += todai_cursor_count(&in);
    rows->size = 0;
    todai_cursor_numbers(&in, width, rows);
    TODAI_TRY(todai_bytes_status(rows, error));
    if (in.is_malformed)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "the cases in the checkpoint are malformed");
    for (size_t i = 0; i < keys; i++)
        cells[i] = todai_grid_value(&scan->grid, i, index);
    for (size_t at = 0; at < rows->size; at += width * sizeof *cells) {
        memcpy(cells + keys, rows->data + at, width * sizeof *cells);
        if (!has_known_words(&scan->sheet, cells))
            return TODAI_FAIL(error, TODA_ERROR_FORMAT, "the rows in the checkpoint are malformed");
        TODAI_TRY(todai_sheet_add_row(&scan->sheet, cells, error));
    }
    return TODA_OK;
}

/* Rank 0 takes over the finished cases of the others. */
static toda_status collect(todai_scan *scan, toda_error *error)
{
    todai_bytes entries = {0};
    toda_status status = scan->ranks.count > 1 ? todai_scan_gather(scan, &entries, error) : TODA_OK;
    if (status == TODA_OK)
        status =
            todai_scan_take_entries(scan, (todai_cursor){entries.data, entries.size, false}, error);
    todai_bytes_free(&entries);
    return status;
}

toda_status todai_scan_publish(todai_scan *scan, toda_error *error)
{
    TODAI_TRY(collect(scan, error));
    toda_summary *summary = &scan->sheet.summary;
    todai_bytes rows = {0};
    double *cells = todai_allocate(summary->columns, sizeof *cells);
    toda_status status = cells ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "a study's table");
    for (size_t i = 0; scan->ranks.own == 0 && status == TODA_OK && i < scan->grid.cases; i++)
        status = publish_case(scan, i, cells, &rows, error);
    todai_bytes_free(&rows);
    todai_free(cells);
    TODAI_TRY(status);
    return todai_ranks_merge(scan->ranks, &summary->failures, sizeof summary->failures, error);
}
