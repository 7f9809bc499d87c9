/* toda render: writes or draws a table that a binding has made, as toda solve would have.
 *
 * Only the bindings of the same release call it, so help does not list it. Standard input holds
 * fields of text, each ended by a zero byte:
 *
 *     title, kind of table, members, failures, start, time, event time, estimate;
 *     the count of columns, and each one's name, quantity, axis, index and kind;
 *     the same for the words;
 *     the count of the record's lines, and the lines.
 *
 * The rows follow as this machine's doubles. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/report.h"
#include "common/subcommands.h"
#include "solve/picture.h"
#include "solve/table.h"

static const char *read_text(void)
{
    char *line = NULL;
    size_t room = 0;
    const ssize_t size = getdelim(&line, &room, '\0', stdin);
    if (size < 1 || line[size - 1] != '\0')
        fail("the description of the table ends too early");
    char *text = memcpy(flags_allocate((size_t)size, 1), line, (size_t)size);
    free(line);
    return text;
}

static double read_number(void)
{
    const char *text = read_text();
    char *end;
    const double value = strtod(text, &end);
    if (end == text || *end)
        fail("the description of the table has '%s' in place of a number", text);
    return value;
}

static int64_t read_integer(int64_t least, int64_t most)
{
    const double value = read_number();
    if (!(value >= (double)least && value <= (double)most))
        fail("the description of the table has %g, which is out of range", value);
    return (int64_t)value;
}

static const toda_column *read_columns(size_t least, size_t *count)
{
    *count = (size_t)read_integer((int64_t)least, TODA_MAX_MEASURED);
    toda_column *list = flags_allocate(*count, sizeof *list);
    for (toda_column *each = list; each < list + *count; each++) {
        each->size = sizeof *each;
        each->name = read_text();
        each->quantity = read_text();
        each->axis = read_text();
        each->index = read_integer(-TODA_MAX_SITE_NUMBER, TODA_MAX_SITE_NUMBER);
        each->kind = (toda_column_kind)read_integer(0, TODA_COLUMN_SCANNED);
    }
    return list;
}

static description read_description(void)
{
    description table = {.summary.size = sizeof table.summary};
    toda_summary *summary = &table.summary;
    summary->title = read_text();
    summary->table = (toda_table)read_integer(0, TODA_TABLE_EVENT_TIMES);
    summary->members = (size_t)read_integer(0, TODA_MAX_SITE_NUMBER);
    summary->failures = (size_t)read_integer(0, TODA_MAX_SITE_NUMBER);
    summary->start = read_number();
    summary->time = read_number();
    summary->event_time = read_number();
    summary->estimate = read_number();
    table.columns = read_columns(1, &summary->columns);
    table.words = read_columns(0, &table.word_count);
    const size_t lines = (size_t)read_integer(0, TODA_MAX_NAMES);
    const char **record = flags_allocate(lines + 1, sizeof *record);
    for (size_t i = 0; i < lines; i++)
        record[i] = read_text();
    table.record = record;
    return table;
}

/* A study refuses these before it runs, but here the picture may be an afterthought. */
static void check_picture(const description *table)
{
    bool has_members = false;
    for (size_t i = 0; i < table->summary.columns; i++)
        has_members |= strcmp(table->columns[i].name, "member") == 0;
    if (table->summary.table == TODA_TABLE_TANGENT_MATRIX ||
        (table->summary.table == TODA_TABLE_STATE && has_members))
        fail_usage("there is no picture of a tangent matrix, or of each member's state");
}

static const char *form_name(int index)
{
    return (const char *[]){"curves", "map", NULL}[index];
}

static const char *axes_name(int index)
{
    return (const char *[]){"none", "x", "y", "xy", NULL}[index];
}

static int render(void)
{
    const description table = read_description();
    const bool writes = flag_given("output");
    if (figure_path_from_flags())
        check_picture(&table);
    flag_choice("figure", form_name, 0);
    flag_choice("log", axes_name, 0);
    output out = writes ? table_begin(&table) : (output){0};
    picture drawing = picture_begin(&table);
    const size_t width = table.summary.columns;
    double *row = flags_allocate(width, sizeof *row);
    size_t bytes;
    while ((bytes = fread(row, 1, width * sizeof *row, stdin)) == width * sizeof *row) {
        if (writes)
            table_write_row(&out, &table, row);
        picture_add_row(&drawing, row);
    }
    if (bytes > 0 || ferror(stdin))
        fail("the table ends within a row");
    if (writes) {
        output_finish(&out);
        output_free(&out);
    }
    picture_draw(&drawing, table.summary.time);
    picture_free(&drawing);
    return EXIT_SUCCESS;
}

static const flag_group render_flags = {
    "Files", (const flag[]){{"output", "FILE", "write the table here", NULL},
                            {"plot", "FILE", "draw FILE.png or FILE.svg", NULL},
                            {"figure", "NAME", "curves or map", NULL},
                            {"log", "AXES", "logarithmic axes: x, y, xy or none", NULL},
                            {0}}};

const subcommand render_command = {
    .name = "render",
    .usage = "toda render [--output FILE] [--plot FILE] <TABLE",
    .description =
        "Writes or draws a result of Python's toda.solve. Its input is no stable format.",
    .groups = {&render_flags},
    .run = render};
