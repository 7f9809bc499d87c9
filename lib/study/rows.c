#include "study/rows.h"

#include <math.h>
#include <string.h>
#include <toda/csv.h>
#include <toda/tangent.h>

#include "core/memory.h"
#include "core/status.h"
#include "measure/statistics/table.h"

/* A row of event times has 1 for a key if its event did not come, and then the time of its end. A
 * mean of such keys is above 0 if any member's did not come, and then the mean time is unknown. */
static toda_status add_to_sheet(todai_answer *answer, uint64_t member, const double *row,
                                const double *errors, size_t width, toda_error *error)
{
    const toda_summary *summary = &answer->sheet.summary;
    const bool is_event = summary->table == TODA_TABLE_EVENT_TIMES;
    const bool is_missing = is_event && row[0] > 0;
    double *cell = answer->cells;
    if (summary->table == TODA_TABLE_SERIES)
        *cell++ = row[0];
    if (summary->members > 0 && !answer->is_mean)
        *cell++ = (double)member;
    if (summary->table != TODA_TABLE_SERIES && !is_event)
        *cell++ = round(row[0]);
    for (size_t i = 1; i < width; i++) {
        *cell++ = is_missing ? NAN : row[i];
        if (errors)
            *cell++ = is_missing ? NAN : errors[i];
    }
    return todai_sheet_add_row(&answer->sheet, answer->cells, error);
}

static toda_status add_to_means(todai_answer *answer, uint64_t member, size_t place,
                                const double *row, toda_error *error)
{
    TODAI_TRY(toda_statistics_add(answer->tables[0], place, answer->width, row, error));
    toda_statistics **pooled = answer->tables + 1;
    const double *values = row + 1;
    for (size_t i = 0; i < answer->observed.count; i++) {
        const todai_observable what = answer->observed.items[i];
        if (todai_observable_need(what) == TODAI_NEEDS_MEMBERS)
            TODAI_TRY(toda_statistics_add_spectrum(*pooled++, place, member,
                                                   todai_observable_count(what), values, error));
        values += todai_observable_count(what);
    }
    return TODA_OK;
}

toda_status todai_rows_put(todai_answer *answer, uint64_t member, size_t place, const double *row,
                           toda_error *error)
{
    if (answer->ranks.own == 0)
        return answer->is_mean ? add_to_means(answer, member, place, row, error)
                               : add_to_sheet(answer, member, row, NULL, answer->width, error);
    todai_bytes_append(&answer->outbox, (double[]){(double)member, (double)place}, 2 * sizeof *row);
    todai_bytes_append(&answer->outbox, row, answer->width * sizeof *row);
    return todai_bytes_status(&answer->outbox, error);
}

static toda_status put_state(todai_answer *answer, uint64_t member, const toda_lattice *lattice,
                             double event_time, toda_error *error)
{
    const todai_range sites = todai_answer_sites(answer, lattice, todai_particles_of(lattice));
    toda_csv_check_view(lattice, answer->view, sites.first, sites.count);
    double *x = todai_allocate(sites.count, 2 * sizeof *x);
    if (!x)
        return TODAI_OUT_OF_MEMORY(error, "a state");
    double *y = x + sites.count;
    toda_status status =
        toda_lattice_get(lattice, answer->view, sites.first, sites.count, x, y, error);
    for (size_t i = 0; status == TODA_OK && i < sites.count; i++)
        status = todai_rows_put(
            answer, member, i,
            (double[]){(double)(sites.first + (int64_t)i), x[i], y[i], event_time}, error);
    todai_free(x);
    return status;
}

static toda_status put_matrix(todai_answer *answer, uint64_t member, const toda_stepper *stepper,
                              toda_error *error)
{
    const size_t order = answer->width - 1;
    double *matrix = todai_allocate(order * order, sizeof *matrix);
    toda_status status = matrix ? toda_tangent_matrix(stepper, matrix, error)
                                : TODAI_OUT_OF_MEMORY(error, "the tangent matrix");
    for (size_t i = 0; status == TODA_OK && i < order; i++) {
        answer->row[0] = (double)i + 1;
        memcpy(answer->row + 1, matrix + i * order, order * sizeof *matrix);
        status = todai_rows_put(answer, member, i, answer->row, error);
    }
    todai_free(matrix);
    return status;
}

toda_status todai_rows_put_final(todai_answer *answer, uint64_t member, todai_probe at,
                                 bool had_event, toda_error *error)
{
    const toda_table kind = answer->sheet.summary.table;
    const double time = toda_lattice_time(at.lattice);
    return kind == TODA_TABLE_STATE
               ? put_state(answer, member, at.lattice, had_event ? time : NAN, error)
           : kind == TODA_TABLE_TANGENT_MATRIX ? put_matrix(answer, member, at.stepper, error)
           : kind == TODA_TABLE_EVENT_TIMES
               ? todai_rows_put(answer, member, 0, (double[]){!had_event, time}, error)
               : TODA_OK;
}

toda_status todai_rows_deliver(todai_answer *answer, toda_error *error)
{
    TODAI_TRY(todai_ranks_gather(answer->ranks, &answer->outbox, error));
    const double *numbers = (const void *)answer->outbox.data;
    for (size_t i = 0; i < answer->outbox.size / sizeof *numbers; i += 2 + answer->width)
        TODAI_TRY(todai_rows_put(answer, (uint64_t)numbers[i], (size_t)numbers[i + 1],
                                 numbers + i + 2, error));
    answer->outbox.size = 0;
    return TODA_OK;
}

toda_status todai_rows_merge_tables(todai_answer *answer, toda_error *error)
{
    todai_bytes *outbox = &answer->outbox;
    for (size_t i = 0; i < answer->measured.count; i++) {
        if (answer->ranks.own > 0) {
            todai_bytes_put_statistics(outbox, answer->tables[i]);
            toda_statistics_free(answer->tables[i]);
            answer->tables[i] = NULL;
            TODAI_TRY(toda_statistics_new(&answer->tables[i], error));
        }
        TODAI_TRY(todai_ranks_gather(answer->ranks, outbox, error));
        for (todai_cursor parts = {outbox->data, outbox->size, false}; parts.left > 0;)
            TODAI_TRY(todai_cursor_statistics(&parts, answer->tables[i], error));
        outbox->size = 0;
    }
    return TODA_OK;
}

/* Puts the one value of each pooled spectrum in the place of its many. `width` gets what is left.
 */
static toda_status pool_spectra(const todai_answer *answer, size_t place, double *means,
                                double *errors, size_t *width, toda_error *error)
{
    toda_statistics *const *pooled = answer->tables + 1;
    size_t from = 1, to = 1;
    for (size_t i = 0; i < answer->observed.count; i++) {
        const todai_observable what = answer->observed.items[i];
        const size_t count = todai_observable_count(what);
        if (todai_observable_need(what) == TODAI_NEEDS_MEMBERS) {
            TODAI_TRY(toda_statistics_get(*pooled++, place, means + to, errors + to, NULL, error));
            to++;
        } else {
            memmove(means + to, means + from, count * sizeof *means);
            memmove(errors + to, errors + from, count * sizeof *errors);
            to += count;
        }
        from += count;
    }
    *width = answer->width - (from - to);
    return TODA_OK;
}

static toda_status publish_mean(todai_answer *answer, size_t place, double *errors,
                                toda_error *error)
{
    size_t width;
    TODAI_TRY(toda_statistics_get(answer->tables[0], place, answer->row, errors, NULL, error));
    TODAI_TRY(pool_spectra(answer, place, answer->row, errors, &width, error));
    return add_to_sheet(answer, 0, answer->row, errors, width, error);
}

toda_status todai_rows_publish(todai_answer *answer, toda_warnings *warnings, toda_error *error)
{
    if (!answer->is_mean)
        return todai_asked_publish(&answer->measured, answer->tables, &answer->sheet, warnings,
                                   error);
    size_t rows, columns;
    toda_statistics_shape(answer->tables[0], &rows, &columns);
    if (rows > 0 && columns != answer->width)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "the checkpoint's means do not match its options");
    double *errors = todai_allocate(columns, sizeof *errors);
    toda_status status = errors ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "a study's table");
    for (size_t i = 0; status == TODA_OK && i < rows; i++)
        status = publish_mean(answer, i, errors, error);
    todai_free(errors);
    /* If every observable is pooled, nothing of the first table is shown. */
    const bool is_hidden = answer->table_count > 1 && answer->table_count > answer->observed.count;
    for (size_t i = is_hidden; i < answer->table_count; i++) {
        size_t doubtful; /* includes the time and other columns that get no error */
        const char *reason = todai_table_doubt(answer->tables[i], &doubtful);
        if (reason)
            todai_warn(warnings, TODA_WARNING_ERROR_BAR, "some errors may be too small: %s",
                       reason);
    }
    return status;
}
