#include "solve/picture.h"

#include <math.h>

#include "common/cells.h"
#include "common/flags.h"
#include "results/metadata.h"
#include "solve/panels.h"
#include "solve/scan_panels.h"
#include "solve/table.h"

/* A series keeps fewer numbers than this, unless that would leave too few rows for a map. */
enum { MOST_KEPT = 1 << 23, FEWEST_ROWS = 300 };

picture picture_begin(const description *table)
{
    const toda_summary *summary = &table->summary;
    const char *form = flag_text("figure", NULL), *axes = flag_text("log", NULL);
    picture drawing = {.path = figure_path_from_flags(),
                       .form = !form                      ? FORM_BY_SIZE
                               : strcmp(form, "map") == 0 ? FORM_MAP
                                                          : FORM_CURVES,
                       .axes_are_given = axes != NULL,
                       .log_x = axes && strchr(axes, 'x'),
                       .log_y = axes && strchr(axes, 'y'),
                       .log_time = recorded(table, "per-decade") != NULL,
                       .draws_marks = recorded(table, "event") != NULL,
                       .title = summary->title,
                       .table = summary->table,
                       .members = summary->members,
                       .width = summary->columns,
                       .columns = table->columns,
                       .word_count = table->word_count,
                       .words = table->words,
                       .sample = allocate(summary->columns, sizeof(double))};
    while (drawing.columns[drawing.scanned].kind == TODA_COLUMN_SCANNED)
        drawing.scanned++;
    result_record made = table_record(table);
    if (summary->is_streamed && flag_given("resume"))
        made.omits = table_omission(summary->start);
    metadata_set(made);
    return drawing;
}

static void keep(picture *drawing, const double *row)
{
    size_t size = drawing->width * sizeof *row;
    if (drawing->offered++ % ((uint64_t)1 << drawing->halvings) != 0)
        return;
    buffer_append(&drawing->rows, row, size);
    row_span rows = all_rows(drawing);
    if (drawing->table != TODA_TABLE_SERIES || drawing->scanned > 0 || rows.count <= FEWEST_ROWS ||
        rows.count * rows.width <= MOST_KEPT)
        return;
    for (size_t i = 2; i < rows.count; i += 2)
        memcpy(row_at(rows, i / 2), row_at(rows, i), size);
    drawing->rows.size = (rows.count + 1) / 2 * size;
    drawing->halvings++;
}

static void end_sample(picture *drawing)
{
    if (drawing->sample_members > 0)
        keep(drawing, drawing->sample);
    memset(drawing->sample, 0, drawing->width * sizeof *drawing->sample);
    drawing->sample_members = 0;
}

/* The members of a series are averaged. Their numbers rise within a sample. */
void picture_add_row(picture *drawing, const double *row)
{
    if (!drawing->path)
        return;
    size_t member = drawing->scanned + 1;
    if (drawing->table != TODA_TABLE_SERIES || drawing->draws_marks ||
        drawing->columns[member].kind != TODA_COLUMN_INTEGER) {
        keep(drawing, row);
        return;
    }
    bool is_next_case = false;
    for (size_t i = 0; i < drawing->scanned; i++)
        is_next_case |= row[i] != drawing->sample[i];
    if (is_next_case || row[member] <= drawing->last_member)
        end_sample(drawing);
    drawing->last_member = row[member];
    drawing->sample_members++;
    for (size_t i = 0; i < drawing->width; i++)
        drawing->sample[i] += (row[i] - drawing->sample[i]) / (double)drawing->sample_members;
}

static char *title_of(const picture *drawing, double time)
{
    bool has_marks = drawing->draws_marks || (drawing->table == TODA_TABLE_EVENT_TIMES &&
                                              column_named(drawing, "member") < drawing->width);
    bool scans_members = false;
    for (size_t i = 0; i < drawing->scanned; i++)
        scans_members |= strcmp(drawing->columns[i].name, "members") == 0;
    char *title = drawing->members > 0 && !has_marks && !scans_members
                      ? text_of("%s, mean of %zu members", drawing->title, drawing->members)
                      : text_of("%s", drawing->title);
    if (drawing->table != TODA_TABLE_STATE || drawing->scanned > 0)
        return title;
    char *timed = isnan(time) ? text_of("%s, at the event", title)
                              : text_of("%s, t = %s", title, plain_number(time).text);
    free(title);
    return timed;
}

void picture_draw(picture *drawing, double time)
{
    if (!drawing->path)
        return;
    end_sample(drawing);
    char *title = title_of(drawing, time);
    figure_save(drawing->scanned > 0 ? draw_scan(drawing, title) : draw_table(drawing, title),
                drawing->path);
    free(title);
}

void picture_free(picture *drawing)
{
    free(drawing->sample);
    buffer_free(&drawing->rows);
}
