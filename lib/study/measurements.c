#include "study/measurements.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <toda/observables.h>
#include <toda/ring.h>

#include "core/memory.h"
#include "core/status.h"
#include "measure/statistics/measurement.h"
#include "study/stepping.h"

/* From this many members on, their spread alone gives errors that are good to a fifth. */
enum { MEMBERS_FOR_SPREAD = 16 };

/* By default a run holds this many segments end to end, which overlap to give sound errors; and a
 * segment has a power of two of samples, within these bounds. */
enum { USUAL_SEGMENTS = 17, FEWEST_USUAL_SAMPLES = 16, MOST_USUAL_SAMPLES = 512 };

/* What a TODA_QUANTITY_CUSTOM's `first` stands for. Release 1.1 stored the first two. */
enum { CUSTOM_ACTIONS = 19, CUSTOM_LAX = 20, FIRST_USER_QUANTITY = 1000 };

/* Room for the rounding of times that were meant to divide each other. */
#define SLACK (1 + 1e-12)

#define TWO_PI 6.28318530717958647692

int todai_measure_for_study(const toda_lattice *lattice, int64_t first, size_t count,
                            double *values, void *host)
{
    if (first == CUSTOM_ACTIONS)
        return toda_lattice_actions(lattice, count, values, NULL) != TODA_OK;
    if (first == CUSTOM_LAX) {
        for (size_t i = 0; i < count; i++)
            values[i] = NAN;
        return toda_lattice_lax_spectrum(lattice, count, values, &count, NULL) != TODA_OK;
    }
    const todai_user_quantity *user =
        todai_host_quantity(host, (size_t)first - FIRST_USER_QUANTITY);
    return !user || user->count != count || user->measure(lattice, 1, count, values, user->context);
}

typedef struct reading {
    todai_settings *settings;
    const char *option;
    toda_lattice *lattice;
    const toda_stepper *stepper;
    todai_asked_list list;
} reading;

static todai_observables read_quantities(const reading *in, todai_words names)
{
    const todai_observables wanted = todai_read_observables(
        in->settings, in->option, names, (todai_probe){in->lattice, in->stepper});
    const bool is_average = strcmp(in->option, "average") == 0;
    for (size_t i = 0; i < wanted.count; i++) {
        const todai_observable what = wanted.items[i];
        if (is_average ? what.gauge && !todai_quantity_has_average(what.gauge->quantity)
                       : what.user || todai_observable_need(what) != TODAI_NEEDS_NOTHING)
            todai_refuse(in->settings, "--%s cannot take %s%s", in->option,
                         todai_observable_name(what),
                         is_average ? "; 'toda list' marks the quantities that it takes" : "");
    }
    /* The stepper will refuse sites that a finite chain lacks, before they take any memory. */
    if (todai_is_infinite(in->lattice) || !todai_setting_peek(in->settings, "sites") ||
        wanted.values <= wanted.count * (todai_particles_of(in->lattice).count + 2))
        todai_observables_check(in->settings, &wanted, in->lattice, in->stepper);
    return todai_is_sound(in->settings) ? wanted : (todai_observables){0};
}

/* `rows` is how many numbers each value leads to. */
static void read_each_alone(reading *in, size_t rows)
{
    const todai_observables wanted =
        read_quantities(in, todai_setting_words(in->settings, in->option));
    todai_asked *items = todai_settings_allocate(in->settings, wanted.count, sizeof *items);
    if (!items)
        return;
    for (size_t i = 0; i < wanted.count; i++) {
        const todai_user_quantity *user = wanted.items[i].user;
        items[i] = (todai_asked){
            todai_observable_name(wanted.items[i]), wanted.items[i], NULL,
            user ? FIRST_USER_QUANTITY + (user - todai_host_quantity(in->settings->host, 0)) : 0};
    }
    in->list.items = items;
    in->list.count = wanted.count;
    in->list.values = rows * wanted.values;
}

static void read_averages(reading *in)
{
    if (todai_chooses_its_steps(toda_stepper_method(in->stepper),
                                toda_stepper_get_options(in->stepper)))
        todai_setting_require(in->settings, "every", "with an adaptive method, --average");
    in->list.plan.interval = todai_setting_number(in->settings, "every", TODAI_POSITIVE, 0);
    read_each_alone(in, 1);
}

static void read_spectra(reading *in, double span)
{
    todai_settings *settings = in->settings;
    todai_setting_require(settings, "every", "--power-spectrum");
    const double interval = todai_setting_number(settings, "every", TODAI_POSITIVE, 1);
    double usual = MOST_USUAL_SAMPLES;
    while (usual > FEWEST_USUAL_SAMPLES && USUAL_SEGMENTS * usual * interval > span * SLACK)
        usual /= 2;
    const double length =
        todai_setting_number(settings, "segment", TODAI_POSITIVE, fmin(span, usual * interval));
    const double samples = floor(length / interval * SLACK);
    if (length > span * SLACK || samples < 4)
        todai_refuse(
            settings,
            "--power-spectrum needs four times --every <= --segment <= --time less --from");
    if (samples > TODA_MAX_MEASURED)
        todai_refuse(settings, "--segment holds more than the limit of %d samples",
                     TODA_MAX_MEASURED);
    if (!todai_is_sound(settings))
        return;
    in->list.plan.interval = interval;
    in->list.plan.segment = (size_t)samples;
    read_each_alone(in, (size_t)samples);
}

/* One side of a pair: the gauges of a name. */
typedef struct side {
    const char *label; /* in place of the gauge's name, or NULL */
    todai_observables parts;
    bool is_alone; /* whether it was an item by itself */
} side;

/* Takes NAME or NAME:COUNT off the front of `parts`. Among correlations, "energy" is by site. */
static side take_side(const reading *in, todai_words *parts)
{
    const bool is_counted = parts->count > 1 && isdigit((unsigned char)*parts->items[1]);
    const bool is_energy = !is_counted && strcmp(parts->items[0], "energy") == 0;
    const char *name =
        is_counted  ? todai_settings_print(in->settings, "%s:%s", parts->items[0], parts->items[1])
        : is_energy ? "site-energies"
                    : parts->items[0];
    parts->items += 1 + is_counted;
    parts->count -= 1 + (size_t)is_counted;
    return (side){is_energy ? "energy" : NULL, read_quantities(in, (todai_words){1, &name}), false};
}

static bool are_alike(const side *one, const side *other)
{
    const todai_observable a = one->parts.items[0], b = other->parts.items[0];
    const char *axis = todai_observable_axis(a);
    return strcmp(axis, todai_observable_axis(b)) == 0 &&
           (*axis == 'n' || todai_observable_count(a) == todai_observable_count(b));
}

static void add_pairs(reading *in, const side *later, const side *earlier)
{
    todai_asked_list *list = &in->list;
    for (size_t i = 0; i < later->parts.count * earlier->parts.count; i++) {
        const todai_observable a = later->parts.items[i / earlier->parts.count],
                               b = earlier->parts.items[i % earlier->parts.count];
        const char *name = todai_settings_print(
            in->settings, "%s:%s", later->label ? later->label : todai_observable_name(a),
            earlier->label ? earlier->label : todai_observable_name(b));
        for (size_t j = 0; j < list->count; j++)
            if (strcmp(list->items[j].name, name) == 0)
                todai_refuse(in->settings, "--correlate has the pair %s twice", name);
        list->items[list->count++] = (todai_asked){name, a, b.gauge, 0};
        list->values += list->plan.lags * todai_observable_count(a);
    }
}

static void read_lags(todai_settings *settings, toda_measurement *plan, double span)
{
    const double longest = todai_setting_number(settings, "max-lag", TODAI_POSITIVE, span);
    plan->interval = todai_setting_number(settings, "every", TODAI_POSITIVE, longest);
    if (longest > span * SLACK || plan->interval > longest * SLACK)
        todai_refuse(settings, "--correlate needs --every <= --max-lag <= --time less --from");
    const double lags = floor(longest / plan->interval * SLACK) + 1;
    if (!(lags <= TODA_MAX_MEASURED))
        todai_refuse(settings, "--every gives more than the limit of %d lags", TODA_MAX_MEASURED);
    plan->lags = todai_is_sound(settings) ? (size_t)lags : 0;
}

static void read_pair(const reading *in, const char *text, side pair[2])
{
    todai_words parts = todai_text_words(in->settings, "correlate", text, ':');
    if (parts.count > 0)
        pair[0] = take_side(in, &parts);
    pair[0].is_alone = parts.count == 0;
    if (parts.count > 0)
        pair[1] = take_side(in, &parts);
    if (parts.count > 0)
        todai_refuse(in->settings, "--correlate: '%s' is not of the form NAME or NAME:NAME", text);
    if (pair[0].parts.count && pair[1].parts.count && !are_alike(&pair[0], &pair[1]))
        todai_refuse(in->settings,
                     "--correlate: in %s, each side can be paired only with itself, or with a "
                     "quantity that has the same indices",
                     text);
}

/* Each name is paired with each that has its indices. A:B is that pair alone. */
static void read_correlations(reading *in, double span)
{
    enum { MOST_ITEMS = 64 };
    todai_settings *settings = in->settings;
    read_lags(settings, &in->list.plan, span);
    const todai_words words = todai_setting_words(settings, "correlate");
    if (words.count > MOST_ITEMS)
        todai_refuse(settings, "--correlate has more than the limit of %d items", MOST_ITEMS);
    side(*pairs)[2] = todai_settings_allocate(settings, words.count, sizeof *pairs);
    const size_t most = words.count * TODAI_MOST_GAUGES;
    in->list.items = todai_settings_allocate(settings, most * most, sizeof(todai_asked));
    if (!pairs || !in->list.items)
        return;
    for (size_t i = 0; i < words.count; i++)
        read_pair(in, words.items[i], pairs[i]);
    for (size_t i = 0; i < words.count && todai_is_sound(settings); i++) {
        add_pairs(in, &pairs[i][0], &pairs[i][1]);
        for (size_t j = 0; pairs[i][0].is_alone && j < words.count; j++)
            if (pairs[j][0].is_alone && are_alike(&pairs[i][0], &pairs[j][0]))
                add_pairs(in, &pairs[i][0], &pairs[j][0]);
    }
}

static void add_columns(todai_sheet *sheet, const todai_asked_list *list)
{
    const toda_table table = sheet->summary.table;
    if (table == TODA_TABLE_CORRELATIONS) {
        todai_sheet_add_key(sheet, "t", TODA_COLUMN_TIME);
        todai_sheet_add_key(sheet, "n", TODA_COLUMN_INTEGER);
    } else if (table == TODA_TABLE_POWER_SPECTRUM) {
        todai_sheet_add_key(sheet, "k", TODA_COLUMN_VALUE);
        todai_sheet_add_key(sheet, "omega", TODA_COLUMN_VALUE);
    }
    todai_sheet_add_key(sheet, table == TODA_TABLE_CORRELATIONS ? "pair" : "quantity",
                        TODA_COLUMN_WORD);
    if (table == TODA_TABLE_AVERAGES)
        todai_sheet_add_key(sheet, "index", TODA_COLUMN_INTEGER);
    todai_sheet_add_key(sheet, "mean", TODA_COLUMN_VALUE);
    todai_sheet_add_key(sheet, "error", TODA_COLUMN_ERROR);
    for (size_t i = 0; i < list->count; i++)
        todai_sheet_add_word(sheet, list->items[i].name,
                             todai_observable_axis(list->items[i].later));
}

todai_asked_list todai_read_measurements(todai_settings *settings, todai_sheet *sheet,
                                         toda_lattice *lattice, const toda_stepper *stepper,
                                         double start, double end)
{
    const toda_table table = sheet->summary.table;
    reading in = {settings,
                  table == TODA_TABLE_AVERAGES       ? "average"
                  : table == TODA_TABLE_CORRELATIONS ? "correlate"
                                                     : "power-spectrum",
                  lattice,
                  stepper,
                  {.plan.size = sizeof(toda_measurement)}};
    toda_measurement *plan = &in.list.plan;
    plan->start = todai_setting_number(settings, "from", TODAI_ANY_NUMBER, start);
    plan->spread_only = sheet->summary.members >= MEMBERS_FOR_SPREAD;
    if (plan->start >= end)
        todai_refuse(settings, "nothing is measured: --time must lie after --from, which is %g",
                     plan->start);
    if (table == TODA_TABLE_AVERAGES)
        read_averages(&in);
    else if (table == TODA_TABLE_CORRELATIONS)
        read_correlations(&in, end - plan->start);
    else
        read_spectra(&in, end - plan->start);
    add_columns(sheet, &in.list);
    return in.list;
}

toda_status todai_asked_begin(const todai_asked_list *list, todai_host *host, toda_stepper *stepper,
                              toda_error *error)
{
    TODAI_TRY(toda_stepper_clear_measurements(stepper, error));
    for (size_t i = 0; i < list->count; i++) {
        const todai_asked *item = &list->items[i];
        toda_measurement plan = list->plan;
        if (!item->custom) {
            TODAI_TRY(
                todai_measure_gauges(stepper, &plan, item->later.gauge, item->earlier, error));
            continue;
        }
        plan.quantity = TODA_QUANTITY_CUSTOM;
        plan.first = item->custom;
        plan.count = todai_observable_count(item->later);
        plan.measure = todai_measure_for_study;
        plan.context = host;
        TODAI_TRY(toda_stepper_measure(stepper, &plan, error));
    }
    return TODA_OK;
}

bool todai_asked_continue(todai_asked_list *list, const toda_stepper *stepper)
{
    for (size_t i = 0; i < list->count; i++) {
        const toda_measurement *saved = toda_stepper_measurement(stepper, i);
        if (!saved)
            return false;
        list->plan.start = saved->start;
        list->plan.interval = saved->interval;
        list->plan.lags = saved->lags;
        list->plan.segment = saved->segment;
        if (saved->quantity == TODA_QUANTITY_CUSTOM &&
            (saved->first == CUSTOM_ACTIONS || saved->first == CUSTOM_LAX))
            list->items[i].custom = saved->first;
    }
    return true;
}

void todai_asked_adopt(const todai_asked_list *list, toda_stepper *stepper)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].later.gauge)
            todai_measurements_adopt(stepper, list->items[i].later.gauge);
        if (list->items[i].earlier)
            todai_measurements_adopt(stepper, list->items[i].earlier);
    }
}

/* 3 times 0.1 is given as 0.3. */
static double lag_time(const toda_measurement *plan, size_t lag)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", (double)lag * plan->interval);
    return strtod(digits, NULL);
}

/* A custom quantity's table counts from its `first`, which here names the quantity. */
static double index_of(const todai_asked *item, const toda_statistics *table, size_t column)
{
    const char *axis = todai_observable_axis(item->later);
    return *axis == 'k' ? (double)column + 1
           : *axis      ? (double)toda_statistics_index(table, column)
                        : 0;
}

static toda_status publish(const todai_asked_list *list, size_t word, const toda_statistics *table,
                           double *means, todai_sheet *sheet, toda_error *error)
{
    const toda_measurement *plan = &list->plan;
    size_t rows, columns;
    toda_statistics_shape(table, &rows, &columns);
    for (size_t row = 0; row < rows; row++) {
        TODAI_TRY(toda_statistics_get(table, row, means, means + columns, NULL, error));
        const double time = plan->segment
                                ? TWO_PI * (double)row / ((double)plan->segment * plan->interval)
                                : lag_time(plan, row);
        for (size_t i = 0; i < columns; i++) {
            const double index = index_of(&list->items[word], table, i);
            double cells[] = {time, index, (double)word, means[i], means[columns + i]};
            if (plan->segment) {
                const bool is_by_site = *todai_observable_axis(list->items[word].later) == 'n';
                cells[0] = is_by_site ? TWO_PI * index / (double)columns : index;
                cells[1] = time;
            } else if (!plan->lags) {
                cells[1] = (double)word;
                cells[2] = index;
            }

            TODAI_TRY(todai_sheet_add_row(sheet, cells + !(plan->segment || plan->lags), error));
        }
    }
    return TODA_OK;
}

toda_status todai_asked_publish(const todai_asked_list *list, toda_statistics *const *tables,
                                todai_sheet *sheet, toda_warnings *warnings, toda_error *error)
{
    for (size_t i = 0; i < list->count; i++) {
        size_t columns;
        toda_statistics_shape(tables[i], NULL, &columns);
        double *means = todai_allocate(columns, 2 * sizeof *means);
        const toda_status status = means ? publish(list, i, tables[i], means, sheet, error)
                                         : TODAI_OUT_OF_MEMORY(error, "a study's table");
        todai_free(means);
        TODAI_TRY(status);
        const toda_warnings *doubts = toda_statistics_warnings(tables[i]);
        const char *message;
        for (size_t j = 0; (message = toda_warnings_message(doubts, j)); j++)
            todai_warn(warnings, toda_warnings_kind(doubts, j), "%s: %s", list->items[i].name,
                       message);
    }
    return TODA_OK;
}
