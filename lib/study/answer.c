#include "study/answer.h"

#include <inttypes.h>
#include <string.h>

static bool is_asked(todai_settings *settings, const char *option)
{
    return strcmp(todai_setting_text(settings, option, "none"), "none") != 0;
}

static toda_table read_kind(todai_settings *settings)
{
    static const char *const questions[] = {[TODA_TABLE_TANGENT_MATRIX] = "tangent-matrix",
                                            [TODA_TABLE_SERIES] = "observe",
                                            [TODA_TABLE_AVERAGES] = "average",
                                            [TODA_TABLE_CORRELATIONS] = "correlate",
                                            [TODA_TABLE_POWER_SPECTRUM] = "power-spectrum"};
    toda_table kind = TODA_TABLE_STATE;
    for (size_t i = 1; i < sizeof questions / sizeof *questions; i++) {
        if (!is_asked(settings, questions[i]))
            continue;
        if (kind != TODA_TABLE_STATE)
            todai_refuse(settings, "a run prints one table: give one of --%s and --%s",
                         questions[kind], questions[i]);
        kind = (toda_table)i;
    }
    return kind;
}

/* `values` is how many numbers of a member's row the column stands for. */
static void add_values(todai_answer *answer, todai_settings *settings, toda_column column,
                       size_t values)
{
    todai_sheet_add_column(&answer->sheet, column);
    answer->width += values;
    if (!answer->is_mean)
        return;
    column.quantity = column.quantity ? column.quantity : column.name;
    column.name = todai_settings_print(settings, "%s_error", column.name);
    column.kind = TODA_COLUMN_ERROR;
    todai_sheet_add_column(&answer->sheet, column);
}

/* A series has its time before the member, and the times of events have no key of their own. */
static void add_keys(todai_answer *answer, const char *key)
{
    todai_sheet *sheet = &answer->sheet;
    const bool is_series = sheet->summary.table == TODA_TABLE_SERIES;
    if (is_series)
        todai_sheet_add_key(sheet, key, TODA_COLUMN_TIME);
    if (sheet->summary.members > 0 && !answer->is_mean)
        todai_sheet_add_key(sheet, "member", TODA_COLUMN_INTEGER);
    if (key && !is_series)
        todai_sheet_add_key(sheet, key, TODA_COLUMN_INTEGER);
    answer->width = 1;
}

static void plan_state(todai_answer *answer, todai_settings *settings)
{
    answer->view = todai_read_view(settings);
    answer->sites = todai_setting_range(settings, "sites");
    add_keys(answer, "n");
    for (int i = 0; i < 2; i++)
        add_values(answer, settings, (toda_column){.name = todai_view_variable(answer->view, i)},
                   1);
}

static void plan_matrix(todai_answer *answer, todai_settings *settings, const toda_lattice *lattice)
{
    const todai_range sites = todai_particles_of(lattice);
    add_keys(answer, "row");
    for (size_t i = 0; i < 2 * sites.count; i++) {
        toda_column column = {.quantity = i < sites.count ? "q" : "p",
                              .axis = "n",
                              .index =
                                  sites.first + (int64_t)(i < sites.count ? i : i - sites.count)};
        column.name = todai_settings_print(settings, "%s_%" PRId64, column.quantity, column.index);
        add_values(answer, settings, column, 1);
    }
}

static void plan_series(todai_answer *answer, todai_settings *settings, toda_lattice *lattice,
                        const toda_stepper *stepper)
{
    answer->observed =
        todai_read_observables(settings, "observe", todai_setting_words(settings, "observe"),
                               (todai_probe){lattice, stepper});
    todai_observables_check(settings, &answer->observed, lattice, stepper);
    add_keys(answer, "t");
    for (size_t i = 0; i < answer->observed.count; i++) {
        const todai_observable what = answer->observed.items[i];
        const size_t count = todai_observable_count(what);
        const bool is_pooled = todai_observable_need(what) == TODAI_NEEDS_MEMBERS;
        if (is_pooled && !answer->is_mean)
            todai_refuse(settings, "--observe %s needs --members and --mean",
                         todai_observable_name(what));
        answer->table_count += is_pooled;
        for (size_t j = 0; j < (is_pooled ? 1 : count) && todai_is_sound(settings); j++)
            add_values(answer, settings, todai_observable_column(settings, what, j),
                       is_pooled ? count : 1);
    }
    if (answer->is_mean &&
        (todai_setting_peek(settings, "event") || todai_setting_peek(settings, "until")))
        todai_refuse(settings,
                     "--mean needs samples at common times, but each member has its own events");
    answer->sheet.summary.is_streamed = !answer->is_mean;
}

/* A scan with an event asks when it came. The state comes with that only if it is asked for. */
static void plan_final(todai_answer *answer, todai_settings *settings, const toda_lattice *lattice,
                       bool is_scanned)
{
    const bool has_event = is_scanned && todai_setting_peek(settings, "until");
    const bool has_state =
        !has_event || todai_setting_peek(settings, "view") || todai_setting_peek(settings, "sites");
    if (has_state) {
        plan_state(answer, settings);
    } else {
        answer->sheet.summary.table = TODA_TABLE_EVENT_TIMES;
        add_keys(answer, NULL);
    }
    answer->has_event_time = has_event && !(has_state && answer->is_mean);
    if (answer->has_event_time)
        add_values(answer, settings, (toda_column){.name = "t"}, 1);
    if (has_state && answer->is_mean && todai_is_infinite(lattice))
        todai_setting_require(settings, "sites", "on the infinite lattice, --mean");
}

static void make_room(todai_answer *answer, todai_settings *settings)
{
    TODAI_IF_SOUND(settings, todai_sheet_status(&answer->sheet, &settings->failure));
    answer->row = todai_settings_allocate(settings, answer->width, sizeof(double));
    answer->cells =
        todai_settings_allocate(settings, answer->sheet.summary.columns, sizeof(double));
    answer->tables = todai_settings_allocate(settings, answer->table_count, sizeof(void *));
    for (size_t i = 0; answer->tables && i < answer->table_count; i++)
        TODAI_IF_SOUND(settings, toda_statistics_new(&answer->tables[i], &settings->failure));
}

void todai_answer_plan(todai_answer *answer, todai_settings *settings, toda_lattice *lattice,
                       const toda_stepper *stepper, double start, double end, bool is_scanned)
{
    const toda_table kind = answer->sheet.summary.table = read_kind(settings);
    /* Measurements are means over the members anyway, so there the option is merely allowed. */
    answer->is_mean = answer->sheet.summary.members > 0 && todai_setting_switch(settings, "mean") &&
                      kind <= TODA_TABLE_SERIES;
    answer->table_count = answer->is_mean;
    if (kind == TODA_TABLE_STATE) {
        plan_final(answer, settings, lattice, is_scanned);
    } else if (kind == TODA_TABLE_TANGENT_MATRIX) {
        plan_matrix(answer, settings, lattice);
    } else if (kind == TODA_TABLE_SERIES) {
        plan_series(answer, settings, lattice, stepper);
    } else {
        answer->measured =
            todai_read_measurements(settings, &answer->sheet, lattice, stepper, start, end);
        answer->table_count = answer->measured.count;
    }
    make_room(answer, settings);
}

void todai_answer_plan_reference(todai_answer *answer, todai_settings *settings)
{
    plan_state(answer, settings);
    if (todai_setting_switch(settings, "estimate"))
        add_values(answer, settings, (toda_column){.name = "estimate"}, 1);
    make_room(answer, settings);
}

todai_range todai_answer_sites(const todai_answer *answer, const toda_lattice *lattice,
                               todai_range occupied)
{
    if (answer->sites.count > 0)
        return answer->sites;
    /* The bond to the left wall is part of the state. */
    if (toda_lattice_chain(lattice)->ends == TODA_ENDS_FIXED && answer->view != TODA_VIEW_QP)
        return todai_bonds_of(lattice);
    return occupied.count > 0 ? occupied : (todai_range){0, 1};
}

void todai_answer_free(todai_answer *answer)
{
    for (size_t i = 0; answer->tables && i < answer->table_count; i++)
        toda_statistics_free(answer->tables[i]);
    todai_bytes_free(&answer->outbox);
    todai_sheet_free(&answer->sheet);
}
