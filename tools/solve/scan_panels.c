#include "solve/scan_panels.h"

#include "common/cells.h"
#include "solve/panels.h"

enum { ANY_WORD = -1, LAST_ROW = -1, EVERY_ROW = -2 };

/* `start`, which may be empty, and the row's scanned values from column `first` on. */
static char *label_of(const picture *drawing, const char *start, const double *row, size_t first)
{
    char *label = text_of("%s", start);
    for (size_t i = first; i < drawing->scanned; i++) {
        char *longer = text_of("%s%s%s = %s", label, *label ? ", " : "", drawing->columns[i].name,
                               plain_number(row[i]).text);
        free(label);
        label = longer;
    }
    return label;
}

/* The next case's rows; of averages, only those of one word. */
static row_span take_case(const picture *drawing, row_span *rest, int word)
{
    row_span all = take_alike(rest, 0, drawing->scanned), rows = all;
    while (word != ANY_WORD && (rows = take_alike(&all, drawing->scanned, 1)).count > 0)
        if (rows.first[drawing->scanned] == word)
            break;
    return rows;
}

static void draw_each_case(figure *page, const picture *drawing, int word, size_t x, size_t y)
{
    row_span rest = all_rows(drawing);
    for (size_t i = 0; rest.count > 0 && i < MOST_CURVES; i++) {
        char *label = label_of(drawing, "", rest.first, 0);
        draw_curve(page, drawing, take_case(drawing, &rest, word), x, y, label,
                   drawing->draws_marks     ? CURVE_MARKS
                   : has_errors(drawing, y) ? CURVE_ERROR_BAND
                                            : CURVE_LINE);
        free(label);
    }
}

static void start_scan_panel(figure *page, const picture *drawing, const char *y_label)
{
    figure_panel(page,
                 (panel){NULL, drawing->columns[0].name, y_label, drawing->log_x, drawing->log_y});
}

/* The chosen rows of the cases whose further scanned values are those of `model`. */
static buffer pick(const picture *drawing, const double *model, int word, int place)
{
    buffer picked = {0};
    for (row_span rest = all_rows(drawing); rest.count > 0;) {
        bool is_alike = true;
        for (size_t i = 1; i < drawing->scanned; i++)
            is_alike &= rest.first[i] == model[i];
        row_span rows = take_case(drawing, &rest, word);
        size_t from = place == LAST_ROW ? rows.count - 1 : place == EVERY_ROW ? 0 : (size_t)place;
        if (is_alike && from < rows.count)
            buffer_append(&picked, row_at(rows, from),
                          (place == EVERY_ROW ? rows.count : 1) * rows.width * sizeof(double));
    }
    return picked;
}

/* Column `y` against the first scanned value, with a curve for each choice of the others. */
static void draw_against_scan(figure *page, const picture *drawing, int word, int place, size_t y,
                              const char *name)
{
    row_span all = all_rows(drawing), models = take_alike(&all, 0, 1);
    for (size_t i = 0; models.count > 0 && i < MOST_CURVES; i++) {
        const double *model = take_alike(&models, 0, drawing->scanned).first;
        buffer picked = pick(drawing, model, word, place);
        row_span rows = {(double *)(void *)picked.bytes,
                         picked.size / sizeof(double) / drawing->width, drawing->width};
        char *label = label_of(drawing, name, model, 1);
        bool is_uncertain = has_errors(drawing, y);
        draw_curve(page, drawing, rows, 0, y, *label ? label : NULL,
                   place == EVERY_ROW ? CURVE_MARKS
                   : is_uncertain     ? CURVE_LINE
                                      : CURVE_MARKED_LINE);
        if (is_uncertain)
            draw_curve(page, drawing, rows, 0, y, *label ? label : NULL, CURVE_ERROR_BARS);
        free(label);
        buffer_free(&picked);
    }
}

/* Each case's last row of a quantity with many columns, against their index. */
static void draw_last_profiles(figure *page, const picture *drawing, size_t first, size_t count,
                               size_t stride)
{
    row_span rest = all_rows(drawing);
    for (size_t i = 0; rest.count > 0 && i < MOST_CURVES; i++) {
        row_span rows = take_case(drawing, &rest, ANY_WORD);
        const double *row = row_at(rows, rows.count - 1);
        char *label = label_of(drawing, "", row, 0);
        figure_curve(page, label, stride > 1 ? CURVE_ERROR_BAND : CURVE_LINE);
        free(label);
        for (size_t y = first; y < first + count * stride; y += stride)
            figure_uncertain_point(page, (double)drawing->columns[y].index, row[y],
                                   stride > 1 ? row[y + 1] : 0);
    }
}

static void draw_observable(figure *page, const picture *drawing, size_t first, size_t count,
                            size_t stride)
{
    const toda_column *what = &drawing->columns[first];
    if (count == 1) {
        start_time_panel(page, drawing, NULL, what->name);
        draw_each_case(page, drawing, ANY_WORD, drawing->scanned, first);
    }
    char *label = text_of("%s at the end", count == 1 ? what->name : what->quantity);
    if (count > MOST_CURVES) {
        figure_panel(page, (panel){NULL, axis_label(what), label, drawing->log_x, drawing->log_y});
        draw_last_profiles(page, drawing, first, count, stride);
    } else {
        start_scan_panel(page, drawing, label);
        for (size_t y = first; y < first + count * stride; y += stride)
            draw_against_scan(page, drawing, ANY_WORD, LAST_ROW, y,
                              count > 1 ? drawing->columns[y].name : "");
    }
    free(label);
}

static figure *draw_series(const picture *drawing, const char *title)
{
    size_t first = drawing->scanned + 1, panels = 0, stride = 1, count = 0;
    first += drawing->columns[first].kind == TODA_COLUMN_INTEGER;
    for (size_t column = first; column < drawing->width; column += count * stride)
        panels += (count = count_parts(drawing, column, &stride)) == 1 ? 2 : 1;
    figure *page = figure_new(title, panels, 1);
    for (size_t column = first; column < drawing->width; column += count * stride) {
        count = count_parts(drawing, column, &stride);
        draw_observable(page, drawing, column, count, stride);
    }
    return page;
}

static figure *draw_averages(const picture *drawing, const char *title)
{
    figure *page = figure_new(title, drawing->word_count, 1);
    size_t mean = column_named(drawing, "mean");
    for (int word = 0; (size_t)word < drawing->word_count; word++) {
        const toda_column *what = &drawing->words[word];
        size_t most = 0;
        for (row_span rest = all_rows(drawing); rest.count > 0;) {
            size_t count = take_case(drawing, &rest, word).count;
            most = count > most ? count : most;
        }
        if (most > 1 && (strcmp(what->axis, "bath") != 0 || most > MOST_CURVES)) {
            figure_panel(
                page, (panel){NULL, axis_label(what), what->name, drawing->log_x, drawing->log_y});
            draw_each_case(page, drawing, word, mean - 1, mean);
            continue;
        }
        start_scan_panel(page, drawing, what->name);
        for (int place = 0; (size_t)place < most; place++) {
            char *name = most > 1 ? text_of("bath %d", place + 1) : text_of("%s", "");
            draw_against_scan(page, drawing, word, place, mean, name);
            free(name);
        }
    }
    return page;
}

static figure *draw_panels_by_case(const picture *drawing, const char *title)
{
    size_t panels = 0;
    for (row_span rest = all_rows(drawing); rest.count > 0 && panels < MOST_PANELS;)
        panels += take_case(drawing, &rest, ANY_WORD).count > 0 ? drawing->word_count : 0;
    panels = panels < MOST_PANELS ? panels : MOST_PANELS;
    figure *page = figure_for(title, panels);
    for (row_span rest = all_rows(drawing); rest.count > 0;) {
        char *label = label_of(drawing, "", rest.first, 0);
        for (row_span rows = take_case(drawing, &rest, ANY_WORD); rows.count > 0 && panels;
             panels--)
            draw_word(page, drawing, take_alike(&rows, drawing->scanned + 2, 1), label);
        free(label);
    }
    return page;
}

figure *draw_scan(const picture *drawing, const char *title)
{
    if (drawing->table == TODA_TABLE_SERIES)
        return draw_series(drawing, title);
    if (drawing->table == TODA_TABLE_AVERAGES)
        return draw_averages(drawing, title);
    if (drawing->word_count > 0)
        return draw_panels_by_case(drawing, title);
    bool has_state = drawing->table == TODA_TABLE_STATE;
    size_t site = drawing->scanned, time = column_named(drawing, "t");
    figure *page = figure_new(title, (has_state ? 2 : 0) + (time < drawing->width), 1);
    for (size_t i = 0, y = site + 1; has_state && i < 2; i++, y += has_errors(drawing, y) ? 2 : 1) {
        figure_panel(page,
                     (panel){NULL, "n", drawing->columns[y].name, drawing->log_x, drawing->log_y});
        draw_each_case(page, drawing, ANY_WORD, site, y);
    }
    if (time < drawing->width) {
        bool has_members = column_named(drawing, "member") < drawing->width;
        start_scan_panel(page, drawing, "the time of the event");
        draw_against_scan(page, drawing, ANY_WORD, has_members ? EVERY_ROW : LAST_ROW, time, "");
    }
    return page;
}
