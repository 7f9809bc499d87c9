/* Saving a run of toda solve. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/cells.h"
#include "common/files.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "solve/note.h"
#include "solve/simulation.h"

/* A run whose first save has failed ends after this many seconds, unless it is about to finish. */
#define SECONDS_OF_GRACE 1.0
#define SECONDS_WORTH_WAITING 10.0

/* The least time from a failed save to the next try, which keeps the messages few. */
#define SECONDS_BEFORE_RETRY 5.0

/* The first save comes at once, to show early if it cannot be made. */
checkpoint_plan checkpoint_from_flags(void)
{
    checkpoint_plan plan = {.path = flag_text("checkpoint", NULL), .last_try = -INFINITY};
    if (plan.path)
        plan.interval = flag_number("save-every", NOT_NEGATIVE, 60);
    return plan;
}

void checkpoint_check(const simulation *run)
{
    const char *path = run->checkpoint.path;
    struct stat file;
    if (!path || stat(path, &file) != 0 || is_same_file(path, flag_text("resume", NULL)))
        return;
    /* Starting a long job a second time must not wipe out what the first had done. */
    if (!run->is_resumed)
        fail("%s is already there; go on from it with --resume, or remove it", path);
    toda_error error;
    toda_checkpoint *checkpoint = NULL;
    if (toda_checkpoint_open(&checkpoint, path, &error) != TODA_OK)
        fail("--checkpoint replaces only a checkpoint, but %s", error.message);
    toda_checkpoint_free(checkpoint);
}

bool checkpoint_is_due(const simulation *run)
{
    const checkpoint_plan *plan = &run->checkpoint;
    if (!plan->path)
        return false;
    double now = wall_seconds(), so_far = now - run->meter.start;
    if (plan->has_failed && !plan->has_saved && so_far > SECONDS_OF_GRACE &&
        so_far * (1 - run->fraction) > SECONDS_WORTH_WAITING * run->fraction)
        fail("giving up, since the run is long and %s cannot be saved", plan->path);
    /* Until it has their checksum, a checkpoint cannot tell its rows from another run's. */
    if (plan->lacks_rows && !plan->has_failed && run->results.out.mark.written > 0)
        return true;
    return now - plan->last_try >=
           fmax(plan->interval, plan->has_failed ? SECONDS_BEFORE_RETRY : 0);
}

static void put_setting(buffer *note_bytes, const char *name, uint64_t value)
{
    char text[64];
    snprintf(text, sizeof text, "%s=%" PRIx64, name, value);
    put_string(note_bytes, text);
}

static void put_flags(buffer *note_bytes, const output *table)
{
    if (table->path && table->is_streamed) {
        put_setting(note_bytes, NOTE_CHECKSUM, table->mark.checksum);
        if (table->mark.written == 0)
            put_setting(note_bytes, NOTE_REPLACES, table->mark.replaces);
        put_setting(note_bytes, NOTE_ARRAY, table->is_array);
    }
    for (size_t i = 0; i < COUNT_OF(saved_flags); i++) {
        if (!flag_given(saved_flags[i].name))
            continue;
        char *setting = text_of("%s=%s", saved_flags[i].name, flag_text(saved_flags[i].name, NULL));
        put_string(note_bytes, setting);
        free(setting);
    }
    put_string(note_bytes, "");
}

static void put_counts(buffer *note_bytes, const simulation *run, const output_mark *mark)
{
    int64_t counts[NOTE_COUNTS] = {
        [BATCH_FIRST] = (int64_t)run->current.first,
        [BATCH_SAMPLES] = (int64_t)run->current.samples,
        [EARLIER_FAILURES] = (int64_t)run->failures,
        [START_IS_DUE] = run->start_is_due && run->results.kind == RESULT_SERIES,
        [OUTPUT_WRITTEN] = results_are_streamed(&run->results) ? mark->written : NOT_TO_A_FILE};
    for (int i = 0; i < NOTE_COUNTS; i++) {
        char text[32];
        snprintf(text, sizeof text, "%" PRId64, counts[i]);
        put_string(note_bytes, text);
    }
}

/* It is needed only if there are batches to come. */
static void put_common_state(buffer *note_bytes, const simulation *run)
{
    toda_error error;
    size_t size = 0;
    if (run->current.first + run->current.size >= run->members) {
        put_block(note_bytes, 0);
        return;
    }
    require(toda_checkpoint_encode_lattice(run->common, NULL, &size, NULL, 0, &error), &error);
    require(toda_checkpoint_encode_lattice(run->common, put_block(note_bytes, size), &size, NULL, 0,
                                           &error),
            &error);
}

static buffer make_note(simulation *run)
{
    buffer note_bytes = {0};
    /* Each part of a series has its header, even one that is stopped before its first row. */
    if (run->is_stopping && results_are_streamed(&run->results))
        output_begin(&run->results.out);
    const output_mark *mark = output_sync(&run->results.out);
    put_string(&note_bytes, NOTE_TITLE);
    put_flags(&note_bytes, &run->results.out);
    put_counts(&note_bytes, run, mark);
    void *unsent = put_block(&note_bytes, mark->unsent.size);
    if (mark->unsent.size > 0)
        memcpy(unsent, mark->unsent.bytes, mark->unsent.size);
    put_common_state(&note_bytes, run);
    for (size_t i = 0; i < run->results.table_count; i++)
        put_statistics(&note_bytes, run->results.tables[i]);
    return note_bytes;
}

static buffer gather_members(const toda_ensemble *share)
{
    buffer parts = {0};
    toda_error error;
    size_t size = 0;
    if (share) {
        require(toda_checkpoint_encode_ensemble(share, NULL, &size, NULL, 0, &error), &error);
        require(toda_checkpoint_encode_ensemble(share, buffer_extend(&parts, size), &size, NULL, 0,
                                                &error),
                &error);
    }
    buffer_gather(&parts);
    return parts;
}

static toda_status write_file(simulation *run, buffer parts, toda_error *error)
{
    const char *path = run->checkpoint.path;
    buffer text = make_note(run);
    toda_status status = TODA_OK;
    if (run->members == 0)
        status = toda_checkpoint_save(run->stepper, path, text.bytes, text.size, error);
    else if (rank_count() == 1)
        status = toda_checkpoint_save_ensemble(run->current.ensemble, path, text.bytes, text.size,
                                               error);
    else
        status = toda_checkpoint_save_joined(parts.bytes, parts.size, path, text.bytes, text.size,
                                             error);
    buffer_free(&text);
    return status;
}

void checkpoint_save(simulation *run)
{
    checkpoint_plan *plan = &run->checkpoint;
    if (!plan->path)
        return;
    buffer parts = {0};
    if (run->members > 0 && rank_count() > 1)
        parts = gather_members(run->current.ensemble);
    toda_error error;
    plan->has_failed = rank_index() == 0 && write_file(run, parts, &error) != TODA_OK;
    buffer_free(&parts);
    if (plan->has_failed)
        note("the checkpoint is not saved: %s", error.message);
    if (run->members > 0)
        plan->has_failed = ranks_any(plan->has_failed);
    plan->lacks_rows = run->results.out.is_streamed && run->results.out.mark.written == 0;
    plan->has_saved |= !plan->has_failed;
    plan->last_try = wall_seconds();
}

int checkpoint_report_stop(const simulation *run, double time)
{
    if (run->members > 0)
        signals_share();
    if (run->checkpoint.has_failed)
        return EXIT_FAILURE;
    const batch *members = &run->current;
    if (rank_index() == 0 && members->size < run->members)
        note(
            "stopped at t = %s in the members %zu to %zu of %zu, and saved; go on with --resume %s",
            plain_number(time).text, members->first, members->first + members->size - 1,
            run->members, run->checkpoint.path);
    else if (rank_index() == 0)
        note("stopped at t = %s and saved; go on with --resume %s", plain_number(time).text,
             run->checkpoint.path);
    return signal_exit_code();
}
