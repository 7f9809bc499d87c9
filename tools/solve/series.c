#include "solve/series.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/report.h"
#include "common/sites.h"
#include "common/warnings.h"
#include "solve/profile.h"

enum { DEFAULT_INTEGRALS = 4 };

static const char *kind_name(int index)
{
    return observable_kind_at(index) ? observable_kind_at(index)->name : NULL;
}

static const observable_kind *kind_named(const char *flag_name, const char *text)
{
    return observable_kind_at(parse_choice(flag_name, text, kind_name));
}

static site_range all_sites(const observable_kind *kind, const toda_lattice *lattice)
{
    return kind->index == BY_SITE ? particles_of(lattice) : bonds_of(lattice);
}

static size_t default_count(const observable_kind *kind, const toda_lattice *lattice)
{
    size_t count = particles_of(lattice).count;
    toda_error error;
    if (kind->index == BY_EIGENVALUE)
        require(toda_lattice_lax_spectrum(lattice, 0, NULL, &count, &error), &error);
    if (kind->index == BY_ACTION && toda_lattice_chain(lattice)->ends == TODA_ENDS_PERIODIC)
        count--;
    return kind->index == BY_INTEGRAL   ? DEFAULT_INTEGRALS
           : kind->index == BY_EXPONENT ? 2 * count
                                        : count;
}

static observable with_all_indices(const char *flag_name, const observable_kind *kind, probe at)
{
    observable what = {.kind = kind, .indices = {1, 1}};
    if (kind->index >= BY_MODE) {
        what.indices.count = default_count(kind, at.lattice);
    } else if (kind->index == BY_BATH) {
        const toda_stepper_options *options = toda_stepper_get_options(at.stepper);
        if (!options || options->bath_count == 0)
            fail_usage("--%s %s needs --baths", flag_name, kind->name);
        what.baths = options->baths;
        what.indices.count = options->bath_count;
    } else if (kind->index != ONE_VALUE) {
        if (!flag_given("sites") && is_infinite(at.lattice))
            fail_usage("on the infinite lattice, --%s %s needs --sites", flag_name, kind->name);
        what.indices = flag_given("sites") ? flag_range("sites") : all_sites(kind, at.lattice);
    }
    return what;
}

static void add(series *table, const char *flag_name, observable what)
{
    for (size_t i = 0; i < table->count; i++)
        if (table->items[i].kind == what.kind)
            fail_usage("--%s lists %s twice", flag_name, what.kind->name);
    table->items[table->count++] = what;
    table->width += what.indices.count;
}

static void add_item(series *table, const char *flag_name, const char *text, probe at)
{
    word_list parts = split_words(flag_name, text, ':');
    const observable_kind *kind = kind_named(flag_name, parts.items[0]);
    if (parts.count > (kind->index >= BY_MODE ? 2 : 1))
        fail_usage("--%s: '%s' has a count too many", flag_name, text);
    if (parts.count == 2) {
        size_t count = (size_t)parse_integer(flag_name, parts.items[1], 1, TODA_MAX_MODES);
        add(table, flag_name, (observable){.kind = kind, .indices = {1, count}});
    } else if (kind->measure) {
        add(table, flag_name, with_all_indices(flag_name, kind, at));
    } else {
        toda_view view = view_from_flags();
        add_item(table, flag_name, view_variable(view, 0), at);
        table->state = table->items[table->count - 1].indices;
        table->view = view;
        add_item(table, flag_name, view_variable(view, 1), at);
    }
}

series series_from_flag(const char *name, probe at)
{
    word_list words = flag_words(name, NULL);
    /* `state` stands for two. */
    series table = {.items = flags_allocate(2 * words.count, sizeof(observable)), .width = 1};
    for (size_t i = 0; i < words.count; i++)
        add_item(&table, name, words.items[i], at);
    return table;
}

static observable one_column(const char *flag_name, const observable_kind *kind, const char *index,
                             const toda_lattice *lattice)
{
    if (kind->index >= BY_MODE)
        return (observable){
            .kind = kind,
            .indices = {1, (size_t)parse_integer(flag_name, index, 1, TODA_MAX_MODES)}};
    site_range sites = all_sites(kind, lattice);
    int64_t low = is_infinite(lattice) ? -TODA_MAX_SITE_NUMBER : sites.first;
    int64_t high = is_infinite(lattice) ? TODA_MAX_SITE_NUMBER : low + (int64_t)sites.count - 1;
    return (observable){.kind = kind, .indices = {parse_integer(flag_name, index, low, high), 1}};
}

/* Whether `text` is the kind's one column, or starts as its indexed ones do. */
static bool has_column(const observable_kind *kind, const char *text)
{
    if (kind->index == ONE_VALUE)
        return strcmp(kind->column, text) == 0;
    size_t stem = strlen(kind->column);
    return stem > 0 && strncmp(kind->column, text, stem) == 0 && !strchr(text + stem, '_');
}

observable observable_of_column(const char *flag_name, const char *text, probe at)
{
    const observable_kind *kind = NULL;
    for (int i = 0; (kind = observable_kind_at(i)); i++)
        if (has_column(kind, text))
            break;
    if (!kind || kind->needs_stepper)
        fail_usage("--%s: '%s' is not a function of the state; name a column of --observe, such as "
                   "q_5, mode_1 or entropy",
                   flag_name, text);
    return kind->index == ONE_VALUE
               ? (observable){.kind = kind, .indices = {1, 1}}
               : one_column(flag_name, kind, text + strlen(kind->column), at.lattice);
}

static int stop_at_once(double fraction, void *context)
{
    (void)fraction, (void)context;
    return 1;
}

/* A long measurement that has got as far as reporting its progress has been accepted. */
void series_check(const series *table, toda_lattice *lattice, const toda_stepper *stepper)
{
    toda_lattice_set_progress(lattice, stop_at_once, NULL, NULL);
    for (size_t i = 0; i < table->count; i++) {
        const observable *what = &table->items[i];
        toda_error error;
        /* The ends of a range of sites tell as much as all of it, which may be far too long. */
        bool is_range = what->kind->index == BY_SITE || what->kind->index == BY_BOND;
        site_range first = {what->indices.first, is_range ? 1 : what->indices.count};
        site_range last = {what->indices.first + (int64_t)what->indices.count - 1, 1};
        double *values = allocate(first.count, sizeof *values);
        toda_status status = what->kind->measure((probe){lattice, stepper}, first, values, &error);
        if (status == TODA_OK && is_range)
            status = what->kind->measure((probe){lattice, stepper}, last, values, &error);
        free(values);
        if (status != TODA_STOPPED)
            require(status, &error);
    }
    toda_lattice_set_progress(lattice, NULL, NULL, NULL);
}

toda_status series_measure(const series *table, probe at, double *row, toda_error *error)
{
    *row++ = toda_lattice_time(at.lattice);
    if (table->state.count > 0 &&
        !toda_csv_check_view(at.lattice, table->view, table->state.first, table->state.count))
        warnings_of(at.lattice);
    toda_status status = TODA_OK;
    for (size_t i = 0; i < table->count && status == TODA_OK; i++) {
        status = table->items[i].kind->measure(at, table->items[i].indices, row, error);
        row += table->items[i].indices.count;
    }
    return status;
}

column_name observable_column(const observable *what, size_t column)
{
    column_name name;
    int64_t index = what->baths ? what->baths[column].site : what->indices.first + (int64_t)column;
    if (what->kind->index == ONE_VALUE)
        snprintf(name.text, sizeof name.text, "%s", what->kind->column);
    else
        snprintf(name.text, sizeof name.text, "%s%" PRId64, what->kind->column, index);
    return name;
}

bool is_observed(const char *name, size_t *count)
{
    word_list items = flag_words("observe", NULL);
    for (size_t i = 0; i < items.count; i++) {
        word_list parts = split_words("observe", items.items[i], ':');
        if (strcmp(parts.items[0], name) != 0)
            continue;
        *count = parts.count > 1
                     ? (size_t)parse_integer("observe", parts.items[1], 1, TODA_MAX_MODES)
                     : 0;
        return true;
    }
    return false;
}
