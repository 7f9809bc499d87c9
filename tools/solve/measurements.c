#include "solve/measurements.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/methods.h"
#include "common/report.h"
#include "common/sites.h"

/* From this many members on, their spread alone gives errors that are good to a fifth. */
enum { MEMBERS_FOR_SPREAD = 16 };

int measure_custom(const toda_lattice *lattice, int64_t first, size_t count, double *values,
                   void *context)
{
    (void)context;
    const observable_kind *kind = observable_kind_at((int)first);
    return !kind || kind->quantity != TODA_QUANTITY_CUSTOM ||
           kind->measure((probe){lattice, NULL}, (site_range){1, count}, values, NULL) != TODA_OK;
}

static measurement average_of(const observable *what, toda_measurement request)
{
    const observable_kind *kind = what->kind;
    if (kind->quantity == TODA_QUANTITY_NONE)
        fail_usage("--average cannot take %s; 'toda list' marks the quantities that it takes",
                   kind->summary ? kind->name : "the state in this view");
    request.quantity = kind->quantity;
    if (kind->index == BY_SITE || kind->index == BY_BOND)
        request.first = what->indices.first;
    if (kind->index != ONE_VALUE && kind->index != BY_BATH)
        request.count = what->indices.count;
    if (kind->quantity == TODA_QUANTITY_CUSTOM) {
        request.first = kind - observable_kind_at(0);
        request.measure = measure_custom;
    }
    measurement item = {.request = request, .index = kind->index, .values = what->indices.count};
    snprintf(item.name, sizeof item.name, "%s", kind->name);
    return item;
}

static measurement_list read_averages(probe at, toda_measurement request)
{
    if (chooses_its_steps(toda_stepper_method(at.stepper), toda_stepper_get_options(at.stepper)))
        flag_require("every", "with an adaptive method, --average");
    request.interval = flag_number("every", POSITIVE, 0);
    series wanted = series_from_flag("average", at);
    measurement_list list = {.count = wanted.count,
                             .items = flags_allocate(wanted.count, sizeof(measurement)),
                             .averaged = wanted};
    for (size_t i = 0; i < wanted.count; i++)
        list.items[i] = average_of(&wanted.items[i], request);
    return list;
}

static const struct {
    const char *name;
    toda_quantity quantity;
} fields[] = {{"p", TODA_QUANTITY_P},
              {"r", TODA_QUANTITY_R},
              {"energy", TODA_QUANTITY_SITE_ENERGIES},
              {"current", TODA_QUANTITY_CURRENT},
              {NULL, TODA_QUANTITY_NONE}};

static const char *field_name(int index)
{
    return fields[index].name;
}

static bool is_total(int field)
{
    return fields[field].quantity == TODA_QUANTITY_CURRENT;
}

static void add_pair(measurement_list *list, toda_measurement request, int later, int earlier,
                     size_t particles)
{
    request.quantity = fields[later].quantity;
    request.origin = fields[earlier].quantity;
    measurement pair = {.request = request, .index = is_total(later) ? ONE_VALUE : BY_SITE};
    pair.values = request.lags * (is_total(later) ? 1 : particles);
    snprintf(pair.name, sizeof pair.name, "%s:%s", fields[later].name, fields[earlier].name);
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i].name, pair.name) == 0)
            fail_usage("--correlate has the pair %s twice", pair.name);
    list->items[list->count++] = pair;
}

static void read_lags(toda_measurement *request, double end)
{
    double span = end - request->start, longest = flag_number("max-lag", POSITIVE, span);
    request->interval = flag_number("every", POSITIVE, longest);
    /* Room for the rounding of times that were meant to divide each other. */
    const double slack = 1 + 1e-12;
    if (longest > span * slack || request->interval > longest * slack)
        fail_usage("--correlate needs --every <= --max-lag <= --time less --from");
    double lags = floor(longest / request->interval * slack) + 1;
    if (lags > TODA_MAX_MEASURED)
        fail_usage("--every gives more than the limit of %d lags", TODA_MAX_MEASURED);
    request->lags = (size_t)lags;
}

/* Each name is paired with each that is of its kind, by site or a total. A:B is that pair alone. */
static measurement_list read_correlations(probe at, toda_measurement request, double end)
{
    read_lags(&request, end);
    word_list words = flag_word_set("correlate", NULL);
    size_t particles = particles_of(at.lattice).count;
    measurement_list list = {
        .items = flags_allocate(COUNT_OF(fields) * COUNT_OF(fields), sizeof(measurement)),
        .are_correlations = true};
    for (size_t i = 0; i < words.count; i++) {
        word_list names = split_words("correlate", words.items[i], ':');
        if (names.count > 2)
            fail_usage("--correlate: '%s' is not of the form NAME or NAME:NAME", words.items[i]);
        int later = parse_choice("correlate", names.items[0], field_name);
        if (names.count == 2) {
            int earlier = parse_choice("correlate", names.items[1], field_name);
            if (is_total(later) != is_total(earlier))
                fail_usage("--correlate: the total current can be paired only with itself");
            add_pair(&list, request, later, earlier, particles);
        }
        for (size_t j = 0; names.count == 1 && j < words.count; j++) {
            if (strchr(words.items[j], ':'))
                continue;
            int earlier = parse_choice("correlate", words.items[j], field_name);
            if (is_total(later) == is_total(earlier))
                add_pair(&list, request, later, earlier, particles);
        }
    }
    return list;
}

measurement_list measurements_from_flags(probe at, size_t members, double start, double end)
{
    toda_measurement request = {.size = sizeof request,
                                .start = flag_number("from", ANY_NUMBER, start),
                                .spread_only = members >= MEMBERS_FOR_SPREAD};
    if (request.start >= end)
        fail_usage("nothing is measured: --time must lie after --from, which is %g", request.start);
    return flag_given("average") ? read_averages(at, request) : read_correlations(at, request, end);
}

estimates estimates_new(const toda_statistics *table)
{
    estimates row = {0};
    toda_statistics_shape(table, &row.rows, &row.columns);
    row.means = allocate(row.columns, sizeof *row.means);
    row.errors = allocate(row.columns, sizeof *row.errors);
    return row;
}

void estimates_read(estimates *row, const toda_statistics *table, size_t index)
{
    toda_error error;
    require(toda_statistics_get(table, index, row->means, row->errors, NULL, &error), &error);
}

void estimates_free(estimates *row)
{
    free(row->means);
    free(row->errors);
}
