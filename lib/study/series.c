#include "study/series.h"

#include <string.h>
#include <toda/csv.h>

#include "core/memory.h"
#include "core/status.h"

/* In the order of toda_view. */
static const struct {
    const char *name, *variables[2];
} views[] = {{"ab", {"a", "b"}},
             {"deviation", {"a_minus_half", "b"}},
             {"qp", {"q", "p"}},
             {"strain", {"r", "p"}},
             {NULL, {NULL, NULL}}};

static const char *view_name(size_t index)
{
    return views[index].name;
}

toda_view todai_read_view(todai_settings *settings)
{
    return (toda_view)todai_setting_choice(settings, "view", view_name);
}

const char *todai_view_variable(toda_view view, int which)
{
    return views[view].variables[which];
}

const char *todai_observable_name(todai_observable what)
{
    return what.user ? what.user->name : what.gauge->quantity->name;
}

size_t todai_observable_count(todai_observable what)
{
    return what.user ? what.user->count : what.gauge->indices.count;
}

todai_need todai_observable_need(todai_observable what)
{
    return what.user ? TODAI_NEEDS_NOTHING : what.gauge->quantity->needs;
}

const char *todai_observable_axis(todai_observable what)
{
    if (what.user)
        return what.user->count > 1 ? "k" : "";
    const todai_indexing indexing = what.gauge->quantity->indexing;
    return indexing == TODAI_TOTAL || todai_observable_need(what) == TODAI_NEEDS_MEMBERS ? ""
           : indexing == TODAI_BY_BATH                                                   ? "bath"
           : indexing == TODAI_BY_NUMBER                                                 ? "k"
                                                                                         : "n";
}

toda_column todai_observable_column(todai_settings *settings, todai_observable what, size_t value)
{
    toda_column column = {.name = todai_observable_name(what),
                          .quantity = todai_observable_name(what),
                          .axis = todai_observable_axis(what)};
    if (todai_observable_need(what) == TODAI_NEEDS_MEMBERS) {
        column.name = what.gauge->quantity->column;
    } else if (what.gauge) {
        column.name =
            todai_settings_print(settings, "%s", todai_gauge_column(what.gauge, value).text);
        column.index = todai_gauge_index(what.gauge, value);
    } else if (*column.axis) {
        column.name = todai_settings_print(settings, "%s_%zu", column.name, value + 1);
        column.index = (int64_t)value + 1;
    }
    return column;
}

static void release_gauges(void *memory)
{
    todai_gauge **gauges = memory;
    for (size_t i = 0; i < TODAI_MOST_GAUGES; i++)
        todai_gauge_release(gauges[i]);
}

/* Room for the gauges of one name, which go when the settings do. */
static todai_gauge **room_for_gauges(todai_settings *settings)
{
    return todai_settings_own(settings, TODAI_MOST_GAUGES, sizeof(todai_gauge *), release_gauges);
}

/* Leaves the room empty after a failure. */
static toda_status make_gauges(todai_gauge **room, size_t *count, const char *name,
                               const todai_naming *naming, todai_probe at, toda_error *error)
{
    todai_gauge *made[TODAI_MOST_GAUGES] = {NULL};
    TODAI_TRY(todai_gauges_new(made, count, name, naming, at, error));
    for (size_t i = 0; i < *count; i++)
        room[i] = made[i];
    return TODA_OK;
}

/* A name that cannot be made sense of is a fault of the option, unlike a chain that lacks it. */
static void blame(todai_settings *settings, const char *option, toda_status status,
                  const toda_error *error)
{
    if (status == TODA_ERROR_ARGUMENT || status == TODA_ERROR_UNKNOWN_NAME ||
        status == TODA_ERROR_LIMIT || status == TODA_ERROR_FORMAT)
        todai_refuse(settings, "--%s: %s", option, error->message);
    else if (status != TODA_OK)
        todai_refuse_as(settings, status, "%s", error->message);
}

static const todai_user_quantity *user_quantity(const todai_host *host, const char *name,
                                                size_t length)
{
    const todai_user_quantity *user;
    for (size_t i = 0; (user = todai_host_quantity(host, i)); i++)
        if (strncmp(user->name, name, length) == 0 && !user->name[length])
            break;
    return user;
}

static void add(todai_settings *settings, const char *option, todai_observables *list,
                todai_observable what)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(todai_observable_name(list->items[i]), todai_observable_name(what)) == 0)
            todai_refuse(settings, "--%s lists %s twice", option, todai_observable_name(what));
    list->items[list->count++] = what;
    list->values += todai_observable_count(what);
}

static bool is_by_site(const todai_quantity *quantity)
{
    return quantity->indexing == TODAI_BY_PARTICLE || quantity->indexing == TODAI_BY_BOND;
}

/* Reads only the options that the name has a use for. A name of the user's may be by site. */
static todai_naming read_naming(todai_settings *settings, const char *option, const char *name,
                                todai_probe at)
{
    const todai_quantity *known = todai_quantity_named(name);
    todai_naming naming = {.definitions = known ? todai_setting_peek(settings, "let")
                                                : todai_setting_text(settings, "let", NULL)};
    if (!known || is_by_site(known))
        naming.sites = todai_setting_range(settings, "sites");
    if (!known)
        return naming;
    if (is_by_site(known) && naming.sites.count == 0 && todai_is_infinite(at.lattice))
        todai_refuse(settings, "on the infinite lattice, --%s %s needs --sites", option, name);
    if (known->indexing == TODAI_BY_BATH && !toda_stepper_get_options(at.stepper)->bath_count)
        todai_refuse(settings, "--%s %s needs --baths", option, name);
    if (strcmp(known->name, "state") == 0)
        naming.view = todai_read_view(settings);
    return naming;
}

static void add_name(todai_settings *settings, const char *option, const char *name, todai_probe at,
                     todai_observables *list)
{
    const todai_user_quantity *user = user_quantity(settings->host, name, strlen(name));
    if (user) {
        add(settings, option, list, (todai_observable){.user = user});
        return;
    }
    bool *sites_are_used = &settings->is_used[todai_option_index("sites")];
    const bool were_used = *sites_are_used;
    const todai_naming naming = read_naming(settings, option, name, at);
    todai_gauge **gauges = room_for_gauges(settings);
    if (!gauges)
        return;
    size_t count = 0;
    toda_error error;
    blame(settings, option, make_gauges(gauges, &count, name, &naming, at, &error), &error);
    if (!gauges[0])
        return;
    for (size_t i = 0; i < TODAI_MOST_GAUGES && gauges[i]; i++)
        add(settings, option, list, (todai_observable){.gauge = gauges[i]});
    *sites_are_used = were_used || is_by_site(gauges[0]->quantity);
    if (strcmp(name, "state") == 0) {
        list->state = gauges[0]->indices;
        list->view = naming.view;
    }
}

todai_observables todai_read_observables(todai_settings *settings, const char *option,
                                         todai_words names, todai_probe at)
{
    todai_observables list = {.items = todai_settings_allocate(
                                  settings, TODAI_MOST_GAUGES * names.count, sizeof *list.items)};
    for (size_t i = 0; list.items && i < names.count; i++)
        add_name(settings, option, names.items[i], at, &list);
    return todai_is_sound(settings) ? list : (todai_observables){0};
}

todai_observables todai_read_column(todai_settings *settings, const char *option,
                                    const char *column, const toda_lattice *lattice)
{
    todai_observables list = {.items = todai_settings_allocate(settings, 1, sizeof *list.items)};
    todai_gauge **gauge = room_for_gauges(settings);
    if (!list.items || !gauge)
        return list;
    const todai_user_quantity *user = user_quantity(settings->host, column, strlen(column));
    if (user && user->count > 1)
        todai_refuse(settings, "--%s takes a quantity with one value, but %s has %zu", option,
                     column, user->count);
    const todai_naming naming = {.definitions = todai_setting_peek(settings, "let")};
    toda_error error;
    if (!user)
        blame(settings, option, todai_gauge_of_column(gauge, column, &naming, lattice, &error),
              &error);
    if (user || *gauge)
        add(settings, option, &list, (todai_observable){*gauge, user});
    if (*gauge && !todai_quantity_named((*gauge)->quantity->name))
        todai_setting_text(settings, "let", NULL);
    return list;
}

static toda_status read_one(todai_observable what, todai_probe at, double *values,
                            toda_error *error)
{
    if (!what.user)
        return todai_gauge_read(what.gauge, at, values, error);
    const int answer =
        what.user->measure(at.lattice, 1, what.user->count, values, what.user->context);
    return answer ? TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the function of %s returned %d",
                               what.user->name, answer)
                  : TODA_OK;
}

toda_status todai_observables_read(const todai_observables *list, todai_gauge *const *own,
                                   todai_probe at, double *values, toda_error *error)
{
    if (list->state.count > 0)
        toda_csv_check_view(at.lattice, list->view, list->state.first, list->state.count);
    for (size_t i = 0; i < list->count; i++) {
        const todai_observable what = {own ? own[i] : list->items[i].gauge, list->items[i].user};
        TODAI_TRY(read_one(what, at, values, error));
        values += todai_observable_count(what);
    }
    return TODA_OK;
}

static int stop_at_once(double fraction, void *context)
{
    (void)fraction, (void)context;
    return 1;
}

/* A long measurement that has got as far as reporting its progress has been accepted. */
static toda_status try_reading(todai_observable what, todai_probe at, toda_error *error)
{
    double *values = todai_allocate(todai_observable_count(what), sizeof *values);
    const toda_status status =
        values ? read_one(what, at, values, error) : TODAI_OUT_OF_MEMORY(error, "a row");
    todai_free(values);
    return status == TODA_STOPPED ? TODA_OK : status;
}

/* The last of a range of sites tells whether all of it is there, which may be far too long. */
static toda_status try_last_site(todai_settings *settings, todai_observable what, todai_probe at)
{
    const todai_range sites = what.gauge->indices;
    const todai_naming naming = {.definitions = todai_setting_peek(settings, "let"),
                                 .sites = {sites.first + (int64_t)sites.count - 1, 1}};
    todai_gauge **last = room_for_gauges(settings);
    size_t count;
    if (!last)
        return settings->failure.status;
    TODAI_TRY(
        make_gauges(last, &count, todai_observable_name(what), &naming, at, &settings->failure));
    return try_reading((todai_observable){.gauge = *last}, at, &settings->failure);
}

void todai_observables_check(todai_settings *settings, const todai_observables *list,
                             toda_lattice *lattice, const toda_stepper *stepper)
{
    const todai_probe at = {lattice, stepper};
    toda_lattice_set_progress(lattice, stop_at_once, NULL, NULL);
    for (size_t i = 0; i < list->count; i++) {
        const todai_observable what = list->items[i];
        if (!what.user && is_by_site(what.gauge->quantity) &&
            what.gauge->indices.count > todai_particles_of(lattice).count + 2)
            TODAI_IF_SOUND(settings, try_last_site(settings, what, at));
        TODAI_IF_SOUND(settings, try_reading(what, at, &settings->failure));
    }
    toda_lattice_set_progress(lattice, NULL, NULL, NULL);
}
