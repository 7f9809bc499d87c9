/* The note is a string of the mark's numbers, a string with the numbers of a witness, and the
 * unsent rows. A checkpoint of release 1.1 has only the first number, and only it has a witness. */
#include "solve/table.h"

#include <inttypes.h>
#include <math.h>

#include "common/flags.h"
#include "common/signals.h"
#include "common/warnings.h"
#include "results/sidecar.h"

static const char *after(const char *text, const char *end)
{
    return text < end && text + strlen(text) < end ? text + strlen(text) + 1 : end;
}

const char *table_omission(double start)
{
    enum { ROOM = 96 };
    char *text = flags_allocate(ROOM, 1);
    snprintf(text, ROOM, "the rows from before the run was resumed at t = %s",
             plain_number(start).text);
    return text;
}

/* A file that goes on lacks what it lacked before. */
static const char *earlier_omission(const output *out)
{
    result_record earlier = {0};
    char *beside = sidecar_path(out->path);
    bool is_known =
        out->hdf5 ? hdf5_read_record(out->path, &earlier) : sidecar_read(beside, &earlier);
    free(beside);
    return is_known ? earlier.omits : NULL;
}

void table_resume(output *out, toda_study *study)
{
    size_t size = 0;
    const char *numbers = toda_study_note(study, &size), *end = numbers + size;
    const char *seen = after(numbers, end), *unsent = after(seen, end);
    output_mark mark = {.written = NOT_TO_A_FILE};
    char *rest = NULL;
    if (*numbers) {
        mark.written = strtoll(numbers, &rest, 10);
        mark.has_checksum = *rest != '\0';
        mark.checksum = strtoull(rest, &rest, 16);
        mark.replaces = strtoull(rest, &rest, 16);
        mark.has_array_rows = strtoull(rest, &rest, 16) != 0;
    }
    if (!out->is_streamed) {
        if (mark.written > 0 && output_stamp(out->path))
            fail("%s may hold this run's series, which would be lost; give --output a new name",
                 out->path);
        return;
    }
    const toda_summary *summary = toda_study_summary(study);
    if (!summary->asks_anew)
        buffer_append(&mark.unsent, unsent, (size_t)(end - unsent));
    double *row = *seen ? flags_allocate(out->width, sizeof *row) : NULL;
    for (size_t i = 0; row && i < out->width; i++, seen = rest)
        row[i] = strtod(seen, &rest);
    output_continue(out, mark, (output_witness){row, summary->members > 0 ? 2 : 1});
    if (out->mark.written > 0)
        out->made.omits = earlier_omission(out);
    else if (mark.written != 0)
        out->made.omits = table_omission(summary->start);
}

/* Only a lattice takes the warning about a name that promises another format. */
static void check_name(const char *path)
{
    toda_error error;
    toda_lattice *any = NULL;
    require(toda_lattice_new(&any, NULL, &error), &error);
    toda_csv_check_name(any, path);
    warnings_of(any);
    toda_lattice_free(any);
}

result_record table_record(const description *table)
{
    static const char *const names[] = {"output", "plot", "figure", "log"};
    result_record made = record_of_lines(table->record);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        record_set(&made, names[i], flag_peek(names[i]));
    return made;
}

output table_begin(const description *table)
{
    output out = output_from_flags(table, table_record(table));
    if (table->summary.table == TODA_TABLE_SERIES)
        output_starts_at(&out, table->summary.start, table->summary.is_streamed);
    if (out.path && !out.is_array)
        check_name(out.path);
    return out;
}

void table_write_row(output *out, const description *table, const double *values)
{
    for (size_t i = 0; i < table->summary.columns; i++) {
        toda_column_kind kind = table->columns[i].kind;
        if (kind == TODA_COLUMN_TIME)
            output_time(out, values[i]);
        else if (kind == TODA_COLUMN_INTEGER)
            output_integer(out, llround(values[i]));
        else if (kind == TODA_COLUMN_WORD)
            output_word(out, table->words[(size_t)values[i]].name, (size_t)values[i]);
        else
            output_number(out, values[i]);
    }
    output_end_row(out);
}

void table_mark(output *out, toda_study *study)
{
    /* Each part of a series has its header, even one that is stopped before its first row. */
    if (signal_caught() && out->is_streamed)
        output_begin(out);
    const output_mark *mark = output_sync(out);
    char *numbers = text_of("%" PRId64 " %" PRIx64 " %" PRIx64 " %d",
                            out->is_streamed ? mark->written : NOT_TO_A_FILE, mark->checksum,
                            mark->written == 0 ? mark->replaces : 0, out->is_array);
    buffer bytes = {0};
    buffer_append(&bytes, numbers, strlen(numbers) + 1);
    buffer_append(&bytes, "", 1);
    buffer_append(&bytes, mark->unsent.bytes, mark->unsent.size);
    toda_error error;
    require(toda_study_set_note(study, bytes.bytes, bytes.size, &error), &error);
    buffer_free(&bytes);
    free(numbers);
}
