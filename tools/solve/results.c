#include "solve/results.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/ranks.h"
#include "common/report.h"
#include "common/sites.h"
#include "common/warnings.h"

static bool is_asked(const char *name)
{
    return strcmp(flag_text(name, "none"), "none") != 0;
}

static result_kind kind_from_flags(void)
{
    bool series_is_asked = is_asked("observe"), matrix_is_asked = flag_switch("tangent-matrix");
    int measurements = is_asked("average") + is_asked("correlate");
    if (series_is_asked + matrix_is_asked + measurements > 1)
        fail_usage("a run prints one table: give one of --observe, --average, --correlate and "
                   "--tangent-matrix");
    return series_is_asked   ? RESULT_SERIES
           : matrix_is_asked ? RESULT_TANGENT_MATRIX
           : measurements    ? RESULT_MEASUREMENTS
                             : RESULT_STATE;
}

static void add_value_column(results *all, const char *name)
{
    output_column(&all->out, name, "");
    if (all->is_mean)
        output_column(&all->out, name, "_error");
    all->width++;
}

static bool has_member_column(const results *all)
{
    return all->members > 0 && !all->is_mean;
}

static void add_key_columns(results *all, const char *key)
{
    if (has_member_column(all) && all->kind != RESULT_SERIES)
        output_column(&all->out, "member", "");
    output_column(&all->out, key, "");
    if (has_member_column(all) && all->kind == RESULT_SERIES)
        output_column(&all->out, "member", "");
    all->width = 1;
}

static void plan_state(results *all)
{
    all->state = profile_from_flags();
    add_key_columns(all, "n");
    add_value_column(all, view_variable(all->state.view, 0));
    add_value_column(all, view_variable(all->state.view, 1));
    if (!has_member_column(all))
        all->plot = plot_from_flags(false);
}

static void plan_matrix(results *all, const toda_lattice *lattice)
{
    site_range sites = particles_of(lattice);
    add_key_columns(all, "row");
    for (const char *variable = "qp"; *variable; variable++) {
        for (size_t i = 0; i < sites.count; i++) {
            char *name = text_of("%c_%" PRId64, *variable, sites.first + (int64_t)i);
            add_value_column(all, name);
            free(name);
        }
    }
}

static void plan_series(results *all, probe at)
{
    all->observed = series_from_flag("observe", at);
    add_key_columns(all, "t");
    for (size_t i = 0; i < all->observed.count; i++)
        for (size_t j = 0; j < all->observed.items[i].indices.count; j++)
            add_value_column(all, observable_column(&all->observed.items[i], j).text);
    all->plot = plot_from_flags(true);
    all->plot.log_time = flag_given("per-decade");
    all->draws_marks = flag_given("event");
    all->kept.is_thinned = true;
}

static void plan_measurements(results *all, probe at, double start, double end)
{
    static const char *const columns[][6] = {{"quantity", "index", "mean", "error", NULL},
                                             {"t", "n", "pair", "mean", "error", NULL}};
    all->measured = measurements_from_flags(at, all->members, start, end);
    for (const char *const *name = columns[all->measured.are_correlations]; *name; name++)
        output_column(&all->out, *name, "");
    all->plot = plot_from_flags(all->measured.are_correlations);
}

static void make_room(results *all)
{
    all->table_count = all->kind == RESULT_MEASUREMENTS ? all->measured.count : all->is_mean;
    all->tables = flags_allocate(all->table_count, sizeof(toda_statistics *));
    toda_error error;
    for (size_t i = 0; i < all->table_count; i++)
        require(toda_statistics_new(&all->tables[i], &error), &error);
    all->kept.width = all->width;
    all->sample_mean = flags_allocate(all->width, sizeof *all->sample_mean);
}

results results_from_flags(probe at, size_t members, double start, double end)
{
    results all = {.kind = kind_from_flags(), .members = members, .out = output_from_flags()};
    /* Measurements are means over the members anyway, so there the flag is merely allowed. */
    all.is_mean = members > 0 && flag_switch("mean") && all.kind != RESULT_MEASUREMENTS;
    if (all.kind == RESULT_STATE)
        plan_state(&all);
    else if (all.kind == RESULT_TANGENT_MATRIX)
        plan_matrix(&all, at.lattice);
    else if (all.kind == RESULT_SERIES)
        plan_series(&all, at);
    else
        plan_measurements(&all, at, start, end);
    if (all.is_mean && all.kind == RESULT_STATE && is_infinite(at.lattice))
        flag_require("sites", "on the infinite lattice, --mean");
    if (all.is_mean && all.kind == RESULT_SERIES && (flag_given("event") || flag_given("until")))
        fail_usage("--mean needs samples at common times, but each member has its own events");
    if (all.kind == RESULT_SERIES)
        output_starts_at(&all.out, toda_lattice_time(at.lattice), results_are_streamed(&all));
    make_room(&all);
    return all;
}

results results_of_reference(bool with_estimate)
{
    results all = {.kind = RESULT_STATE, .out = output_from_flags()};
    plan_state(&all);
    if (with_estimate)
        add_value_column(&all, "estimate");
    make_room(&all);
    return all;
}

void results_check_files(const results *all, const toda_lattice *lattice)
{
    file_check_writable(all->out.path);
    file_check_writable(all->plot.path);
    if (!all->out.is_array)
        toda_csv_check_name(lattice, all->out.path);
    warnings_of(lattice);
}

bool results_are_streamed(const results *all)
{
    return all->kind == RESULT_SERIES && !all->is_mean;
}

/* `errors` is NULL except in a mean. */
static void print_row(results *all, uint64_t member, const double *row, const double *errors)
{
    output *out = &all->out;
    if (all->kind == RESULT_SERIES)
        output_time(out, row[0]);
    if (has_member_column(all))
        output_integer(out, (int64_t)member);
    if (all->kind != RESULT_SERIES)
        output_integer(out, llround(row[0]));
    for (size_t i = 1; i < all->width; i++) {
        output_number(out, row[i]);
        if (errors)
            output_number(out, errors[i]);
    }
    output_end_row(out);
}

static void keep_for_picture(results *all, const double *row)
{
    if (all->members == 0 || all->draws_marks) {
        trace_add(&all->kept, row, NULL);
        return;
    }
    all->sample_members++;
    for (size_t i = 0; i < all->width; i++)
        all->sample_mean[i] += (row[i] - all->sample_mean[i]) / (double)all->sample_members;
}

void results_put(results *all, uint64_t member, size_t place, const double *row)
{
    if (rank_index() > 0) {
        buffer_append(&all->outbox, (double[]){(double)member, (double)place}, 2 * sizeof *row);
        buffer_append(&all->outbox, row, all->width * sizeof *row);
    } else if (all->is_mean) {
        toda_error error;
        require(toda_statistics_add(all->tables[0], place, all->width, row, &error), &error);
    } else {
        print_row(all, member, row, NULL);
        if (all->plot.path)
            keep_for_picture(all, row);
    }
}

static void put_state(results *all, uint64_t member, const toda_lattice *lattice)
{
    site_range sites = profile_sites(all->state, lattice, particles_of(lattice));
    if (!toda_csv_check_view(lattice, all->state.view, sites.first, sites.count))
        warnings_of(lattice);
    double *x = allocate(sites.count, 2 * sizeof *x), *y = x + sites.count;
    toda_error error;
    require(toda_lattice_get(lattice, all->state.view, sites.first, sites.count, x, y, &error),
            &error);
    for (size_t i = 0; i < sites.count; i++)
        results_put(all, member, i, (double[]){(double)(sites.first + (int64_t)i), x[i], y[i]});
    free(x);
}

static void put_matrix(results *all, uint64_t member, const toda_stepper *stepper)
{
    size_t order = all->width - 1;
    double *matrix = allocate(order * order, sizeof *matrix);
    double *row = allocate(all->width, sizeof *row);
    toda_error error;
    require(toda_tangent_matrix(stepper, matrix, &error), &error);
    for (size_t i = 0; i < order; i++) {
        row[0] = (double)i + 1;
        memcpy(row + 1, matrix + i * order, order * sizeof *row);
        results_put(all, member, i, row);
    }
    free(matrix);
    free(row);
}

void results_put_final(results *all, uint64_t member, probe at)
{
    if (all->kind == RESULT_STATE)
        put_state(all, member, at.lattice);
    else if (all->kind == RESULT_TANGENT_MATRIX)
        put_matrix(all, member, at.stepper);
}

void results_deliver(results *all)
{
    buffer_gather(&all->outbox);
    const double *numbers = (const double *)(void *)all->outbox.bytes;
    for (size_t i = 0; i < all->outbox.size / sizeof *numbers; i += 2 + all->width)
        results_put(all, (uint64_t)numbers[i], (size_t)numbers[i + 1], numbers + i + 2);
    all->outbox.size = 0;
    if (all->sample_members > 0) {
        trace_add(&all->kept, all->sample_mean, NULL);
        memset(all->sample_mean, 0, all->width * sizeof *all->sample_mean);
        all->sample_members = 0;
    }
}

void results_merge_tables(results *all)
{
    toda_error error;
    for (size_t i = 0; i < all->table_count; i++) {
        if (rank_index() > 0) {
            put_statistics(&all->outbox, all->tables[i]);
            toda_statistics_free(all->tables[i]);
            require(toda_statistics_new(&all->tables[i], &error), &error);
        }
        buffer_gather(&all->outbox);
        for (reader parts = {"a rank", all->outbox.bytes, all->outbox.size}; parts.left > 0;) {
            toda_statistics *part = take_statistics(&parts);
            require(toda_statistics_merge(all->tables[i], part, &error), &error);
            toda_statistics_free(part);
        }
        all->outbox.size = 0;
    }
}

static void print_means(results *all)
{
    estimates row = estimates_new(all->tables[0]);
    if (row.rows > 0 && row.columns != all->width)
        fail("the checkpoint's means do not match its flags");
    for (size_t i = 0; i < row.rows; i++) {
        estimates_read(&row, all->tables[0], i);
        print_row(all, 0, row.means, row.errors);
        if (all->plot.path)
            trace_add(&all->kept, row.means, row.errors);
    }
    warnings_print(toda_statistics_warnings(all->tables[0]), NULL);
    estimates_free(&row);
}

void results_publish(results *all, const char *title, double time)
{
    if (all->is_mean)
        print_means(all);
    else if (all->measured.are_correlations)
        correlations_print(&all->measured, all->tables, &all->out);
    else
        averages_print(&all->measured, all->tables, &all->out);
    output_finish(&all->out);
    if (all->plot.path && all->out.is_open)
        results_draw(all, title, time);
}

void results_free(results *all)
{
    for (size_t i = 0; i < all->table_count; i++)
        toda_statistics_free(all->tables[i]);
    output_free(&all->out);
    buffer_free(&all->outbox);
    trace_free(&all->kept);
}
