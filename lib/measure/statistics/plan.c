#include "measure/statistics/plan.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "core/sized.h"
#include "measure/names.h"
#include "measure/quantities/custom.h"
#include "measure/reading.h"
#include "steppers/driver/stepper.h"
#include "steppers/sampling/watch.h"

/* In fewer samples, the two side lobes of the window would fall on each other. */
enum { SHORTEST_SEGMENT = 4 };

static bool is_by_site(const todai_quantity *quantity)
{
    return quantity->indexing == TODAI_BY_PARTICLE || quantity->indexing == TODAI_BY_BOND;
}

bool todai_plan_is_spatial(const toda_measurement *plan, todai_gauge *const gauges[2],
                           const toda_lattice *lattice)
{
    const bool is_ring = lattice->model->chain.ends == TODA_ENDS_PERIODIC &&
                         plan->count == lattice->model->chain.particles;
    const todai_quantity *quantity = gauges[0]->quantity;
    if (quantity->number == TODA_QUANTITY_CUSTOM)
        return is_ring || plan->count == 1;
    return quantity->indexing == TODAI_TOTAL ||
           (is_by_site(quantity) && (is_ring || plan->segment));
}

static toda_status check_indices(const todai_quantity *quantity, const toda_measurement *plan,
                                 todai_range chosen, const toda_stepper *stepper, toda_error *error)
{
    const toda_lattice *lattice = stepper->lattice;
    if (quantity->number == TODA_QUANTITY_EXCHANGED &&
        toda_stepper_get_options(stepper)->exchange_rate == 0)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "this stepper has no momentum exchange");
    const todai_range all = todai_all_sites(lattice, quantity->indexing);
    if (is_by_site(quantity) && lattice->model->chain.ends != TODA_ENDS_INFINITE &&
        (chosen.count == 0 || !todai_range_holds(all, chosen)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "%s exists at %zu sites from %" PRId64 " on, not at %zu from %" PRId64,
                          quantity->name, all.count, all.first, chosen.count, chosen.first);
    if (chosen.count == 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s has no value on this chain",
                          quantity->name);
    if (!is_by_site(quantity) && ((plan->first && plan->first != chosen.first) ||
                                  (plan->count && plan->count != chosen.count)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s cannot be measured on a range of sites",
                          quantity->name);
    return TODA_OK;
}

static toda_status find_quantity(const todai_quantity **quantity, todai_range *indices,
                                 toda_quantity number, const char *name,
                                 const toda_measurement *plan, const toda_lattice *lattice,
                                 toda_error *error)
{
    *indices = (todai_range){plan->first, plan->count};
    if (number == TODA_QUANTITY_CUSTOM) {
        if (!plan->measure || plan->count == 0 || plan->first > INT64_MAX - TODA_MAX_MEASURED)
            return TODAI_FAIL(
                error, TODA_ERROR_ARGUMENT,
                "a custom quantity needs a measuring function and a range of indices");
        return todai_custom_new(quantity, plan->measure, plan->context, error);
    }
    size_t count = 0;
    *quantity = todai_quantity_numbered(number);
    if (!*quantity)
        TODAI_TRY(todai_quantity_find(quantity, &count, name, plan->definitions, lattice, error));
    if ((*quantity)->indexing == TODAI_BY_NUMBER)
        *indices = (todai_range){1, count ? count : plan->count};
    if ((*quantity)->part)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "%s stands for two quantities; measure each, such as %s", name,
                          (*quantity)->part(TODA_VIEW_QP, 0));
    const bool is_average = !plan->lags && !plan->segment;
    if (is_average ? todai_quantity_has_average(*quantity)
                   : (*quantity)->needs == TODAI_NEEDS_NOTHING)
        return TODA_OK;
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                      "%s is no function of one state, so it has no %s", (*quantity)->name,
                      is_average   ? "time average"
                      : plan->lags ? "correlation"
                                   : "power spectrum");
}

static toda_status make_gauge(todai_gauge **gauge, toda_quantity number, const char *name,
                              const toda_measurement *plan, const toda_stepper *stepper,
                              toda_error *error)
{
    const todai_quantity *quantity;
    todai_range indices;
    TODAI_TRY(find_quantity(&quantity, &indices, number, name, plan, stepper->lattice, error));
    return todai_gauge_new(gauge, quantity, indices, (todai_probe){stepper->lattice, stepper},
                           error);
}

static toda_status check_pair(const toda_measurement *plan, todai_gauge *const gauges[2],
                              const toda_lattice *lattice, toda_error *error)
{
    const todai_gauge *later = gauges[0], *earlier = gauges[gauges[1] != NULL];
    const todai_quantity *one = later->quantity, *other = earlier->quantity;
    const bool has_custom =
        one->number == TODA_QUANTITY_CUSTOM || other->number == TODA_QUANTITY_CUSTOM;
    if (later->indices.count != earlier->indices.count ||
        (is_by_site(one) != is_by_site(other) && !has_custom))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "%s cannot be correlated with %s: take two totals, or two quantities "
                          "with the same indices",
                          one->name, other->name);
    /* Its columns would be taken for distances. */
    if (is_by_site(one) && lattice->model->chain.ends != TODA_ENDS_PERIODIC && plan->count > 1 &&
        plan->count == todai_all_sites(lattice, one->indexing).count)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "correlations of %s by distance need all the sites of a ring; choose "
                          "fewer sites to correlate each with itself",
                          one->name);
    return !gauges[1] || !is_by_site(other) || lattice->model->chain.ends == TODA_ENDS_INFINITE ||
                   todai_range_holds(todai_all_sites(lattice, other->indexing), earlier->indices)
               ? TODA_OK
               : TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s does not exist at all of those sites",
                            other->name);
}

static toda_status check_request(const toda_measurement *plan, const toda_stepper *stepper,
                                 toda_error *error)
{
    if (!toda_quantity_name(plan->quantity) || !toda_quantity_name(plan->origin))
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "the measurement has a quantity that this release of libtoda lacks");
    if (!plan->quantity == !plan->name || (plan->origin && plan->origin_name))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a measurement needs a quantity, by its number or else by its name");
    if ((plan->origin || plan->origin_name) && !plan->lags)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "a measurement with an origin needs lags");
    if (plan->segment && (plan->lags || plan->segment < SHORTEST_SEGMENT))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a power spectrum takes no lags, and needs a segment of at least %d "
                          "samples",
                          SHORTEST_SEGMENT);
    if (!isfinite(plan->start) || !(plan->interval >= 0 && isfinite(plan->interval)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a measurement's start is %g and its interval %g; both must be finite, "
                          "and the interval not negative",
                          plan->start, plan->interval);
    if (plan->interval == 0 && todai_watch_is_adaptive(stepper))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "%s takes unequal steps, so a measurement needs an interval",
                          stepper->method.name);
    return TODA_OK;
}

void todai_plan_name(toda_measurement *plan, todai_gauge *const gauges[2])
{
    const todai_quantity *later = gauges[0]->quantity;
    const todai_quantity *earlier = gauges[gauges[1] != NULL]->quantity;
    plan->first = gauges[0]->indices.first;
    plan->count = gauges[0]->indices.count;
    plan->quantity = later->number;
    plan->name = later->number ? NULL : later->name;
    plan->origin = plan->lags ? earlier->number : TODA_QUANTITY_NONE;
    plan->origin_name = plan->lags && !earlier->number ? earlier->name : NULL;
    plan->definitions = later->definitions ? later->definitions : earlier->definitions;
}

static bool has_other_origin(const toda_measurement *plan)
{
    return plan->origin
               ? plan->origin != plan->quantity
               : plan->origin_name && (!plan->name || strcmp(plan->name, plan->origin_name) != 0);
}

toda_status todai_plan_read(toda_measurement *plan, todai_gauge *gauges[2],
                            const toda_measurement *given, const toda_stepper *stepper,
                            toda_error *error)
{
    TODAI_TRY(todai_sized_read(plan, sizeof *plan, given, "toda_measurement", error));
    /* An older program may copy the plan into its own, shorter struct, and pass that back. */
    plan->size = given->size < plan->size ? given->size : plan->size;
    TODAI_TRY(check_request(plan, stepper, error));
    TODAI_TRY(make_gauge(&gauges[0], plan->quantity, plan->name, plan, stepper, error));
    TODAI_TRY(check_indices(gauges[0]->quantity, plan, gauges[0]->indices, stepper, error));
    plan->first = gauges[0]->indices.first;
    plan->count = gauges[0]->indices.count;
    const size_t samples = plan->lags + plan->segment;
    if (samples > TODA_MAX_MEASURED / plan->count || plan->count > TODA_MAX_MEASURED)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%zu indices at %zu %s is past the limit of %d values", plan->count,
                          samples, plan->segment ? "samples" : "lags", TODA_MAX_MEASURED);
    if (has_other_origin(plan))
        TODAI_TRY(make_gauge(&gauges[1], plan->origin, plan->origin_name, plan, stepper, error));
    if (plan->lags)
        TODAI_TRY(check_pair(plan, gauges, stepper->lattice, error));
    todai_plan_name(plan, gauges);
    if (samples && plan->interval == 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "a %s needs an interval between its samples",
                          plan->lags ? "correlation" : "power spectrum");
    return TODA_OK;
}
