#include "measure/names.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "measure/gauge.h"
#include "measure/quantities/defined.h"
#include "measure/reading.h"

/* `digits` is the end of `text`. */
static toda_status read_index(const char *text, const char *digits, int64_t low, int64_t high,
                              int64_t *index, toda_error *error)
{
    char *end;
    errno = 0;
    *index = strtoll(digits, &end, 10);
    if (errno || end == digits || *end || *index < low || *index > high)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "'%.64s' must end in a whole number from %" PRId64 " to %" PRId64, text,
                          low, high);
    return TODA_OK;
}

static toda_status fail_unknown(const char *name, toda_error *error)
{
    char known[TODA_MESSAGE_SIZE] = "";
    const todai_quantity *each;
    for (size_t i = 0, used = 0; (each = todai_quantity_at(i)) && used < sizeof known; i++)
        if (each->summary)
            used += (size_t)snprintf(known + used, sizeof known - used, "%s, ", each->name);
    return TODAI_FAIL(error, TODA_ERROR_UNKNOWN_NAME,
                      "there is no quantity '%.64s'; there are %.380sand those that you define",
                      name, known);
}

toda_status todai_quantity_find(const todai_quantity **quantity, size_t *count, const char *name,
                                const char *definitions, const toda_lattice *lattice,
                                toda_error *error)
{
    const char *colon = strchr(name, ':');
    int64_t given = 0;
    *count = 0;
    *quantity = todai_quantity_named(name);
    if (todai_is_defined(name, strlen(name), definitions, lattice))
        return *quantity
                   ? TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                                "%.64s is a quantity already; give yours another name", name)
                   : todai_defined_new(quantity, name, strlen(name), definitions, lattice, error);
    if (!*quantity)
        return fail_unknown(name, error);
    if (colon && (*quantity)->indexing != TODAI_BY_NUMBER)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "'%.64s' has a count too many", name);
    if (colon)
        TODAI_TRY(read_index(name, colon + 1, 1, TODA_MAX_MODES, &given, error));
    *count = (size_t)given;
    return TODA_OK;
}

static toda_status make_one(todai_gauge **gauge, const todai_quantity *quantity, size_t count,
                            const todai_naming *naming, todai_probe at, toda_error *error)
{
    const todai_range indices =
        quantity->indexing == TODAI_BY_NUMBER ? (todai_range){1, count} : naming->sites;
    return todai_gauge_new(gauge, quantity, indices, at, error);
}

toda_status todai_gauges_new(todai_gauge *gauges[TODAI_MOST_GAUGES], size_t *count,
                             const char *name, const todai_naming *naming, todai_probe at,
                             toda_error *error)
{
    const todai_quantity *quantity;
    size_t given;
    *count = 0;
    TODAI_TRY(todai_quantity_find(&quantity, &given, name, naming->definitions, at.lattice, error));
    const size_t parts = quantity->part ? TODAI_MOST_GAUGES : 1;
    for (size_t i = 0; i < parts; i++) {
        const todai_quantity *part =
            quantity->part ? todai_quantity_named(quantity->part(naming->view, i)) : quantity;
        const toda_status status = make_one(&gauges[i], part, given, naming, at, error);
        if (status != TODA_OK) {
            todai_gauge_release(i ? gauges[0] : NULL);
            return status;
        }
    }
    *count = parts;
    return TODA_OK;
}

/* Whether `text` is the quantity's one column, or starts as its indexed ones do. */
static bool has_column(const todai_quantity *quantity, const char *text)
{
    if (quantity->indexing == TODAI_TOTAL)
        return strcmp(quantity->column, text) == 0;
    const size_t stem = strlen(quantity->column);
    return stem > 0 && strncmp(quantity->column, text, stem) == 0 && !strchr(text + stem, '_');
}

static toda_status indices_of_column(const todai_quantity *quantity, const char *column,
                                     const toda_lattice *lattice, todai_range *indices,
                                     toda_error *error)
{
    const char *digits = column + strlen(quantity->column);
    int64_t index = 0;
    if (quantity->indexing == TODAI_BY_NUMBER) {
        TODAI_TRY(read_index(column, digits, 1, TODA_MAX_MODES, &index, error));
        *indices = (todai_range){1, (size_t)index};
        return TODA_OK;
    }
    const todai_range all = todai_all_sites(lattice, quantity->indexing);
    const bool is_infinite = toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE;
    if (quantity->indexing != TODAI_TOTAL)
        TODAI_TRY(
            read_index(column, digits, is_infinite ? -TODA_MAX_SITE_NUMBER : all.first,
                       is_infinite ? TODA_MAX_SITE_NUMBER : all.first + (int64_t)all.count - 1,
                       &index, error));
    *indices = (todai_range){index, 1};
    return TODA_OK;
}

/* A user's name is a total's column, or comes before the last '_' of a site's. */
static toda_status find_column(const todai_quantity **quantity, const char *column,
                               const char *definitions, const toda_lattice *lattice,
                               toda_error *error)
{
    const char *mark = strrchr(column, '_');
    const size_t lengths[] = {strlen(column), mark ? (size_t)(mark - column) : 0};
    for (size_t i = 0; i < 2; i++) {
        if (!todai_is_defined(column, lengths[i], definitions, lattice))
            continue;
        TODAI_TRY(todai_defined_new(quantity, column, lengths[i], definitions, lattice, error));
        if (((*quantity)->indexing == TODAI_TOTAL) == (i == 0))
            return TODA_OK;
        todai_quantity_drop(*quantity);
    }
    for (size_t i = 0; (*quantity = todai_quantity_at(i)); i++)
        if (has_column(*quantity, column) && (*quantity)->needs == TODAI_NEEDS_NOTHING)
            return TODA_OK;
    return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                      "'%.64s' is not a function of the state; name a column such as q_5, mode_1 "
                      "or entropy",
                      column);
}

toda_status todai_gauge_of_column(todai_gauge **gauge, const char *column,
                                  const todai_naming *naming, const toda_lattice *lattice,
                                  toda_error *error)
{
    const todai_quantity *quantity;
    TODAI_TRY(find_column(&quantity, column, naming->definitions, lattice, error));
    todai_range indices;
    const toda_status status = indices_of_column(quantity, column, lattice, &indices, error);
    if (status != TODA_OK) {
        todai_quantity_drop(quantity);
        return status;
    }
    return todai_gauge_new(gauge, quantity, indices, (todai_probe){lattice, NULL}, error);
}
