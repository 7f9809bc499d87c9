#include "measure/gauge.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#include "core/memory.h"
#include "measure/quantities/defined.h"
#include "measure/reading.h"
#include "state/lattice/state.h"

typedef struct whole {
    todai_gauge gauge;
    atomic_size_t owners;
    const todai_model *model;
    todai_workspaces *workspaces;
    int64_t bath_sites[];
} whole;

static toda_status make(todai_gauge **gauge, todai_gauge what, const toda_lattice *lattice,
                        toda_error *error)
{
    const size_t baths = what.quantity->indexing == TODAI_BY_BATH ? what.indices.count : 0;
    whole *made = todai_allocate(1, sizeof *made + baths * sizeof(int64_t));
    if (!made || !(made->workspaces = todai_workspaces_new())) {
        todai_free(made);
        return TODAI_OUT_OF_MEMORY(error, "a measurement");
    }
    made->gauge = what;
    atomic_init(&made->owners, 1);
    made->model = todai_model_share(lattice->model);
    *gauge = &made->gauge;
    return TODA_OK;
}

static toda_status choose_indices(const todai_quantity *quantity, todai_probe at,
                                  todai_range *indices, toda_error *error)
{
    const toda_stepper_options *options = toda_stepper_get_options(at.stepper);
    if (indices->count && quantity->indexing != TODAI_TOTAL && quantity->indexing != TODAI_BY_BATH)
        return TODA_OK;
    switch (quantity->indexing) {
    case TODAI_TOTAL:
        *indices = (todai_range){0, 1};
        break;
    case TODAI_BY_BATH:
        if (!options || options->bath_count == 0)
            return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "there is no heat without a bath");
        *indices = (todai_range){0, options->bath_count};
        break;
    case TODAI_BY_PARTICLE:
    case TODAI_BY_BOND:
        if (at.lattice->model->chain.ends == TODA_ENDS_INFINITE)
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "on the infinite lattice, %s needs a range of sites", quantity->name);
        *indices = todai_all_sites(at.lattice, quantity->indexing);
        break;
    case TODAI_BY_NUMBER:
        indices->first = 1;
        toda_lattice_range(at.lattice, NULL, &indices->count);
        if (quantity->usual_count)
            return quantity->usual_count(at.lattice, &indices->count, error);
    }
    return TODA_OK;
}

toda_status todai_gauge_new(todai_gauge **gauge, const todai_quantity *quantity,
                            todai_range indices, todai_probe at, toda_error *error)
{
    toda_status status = choose_indices(quantity, at, &indices, error);
    if (status == TODA_OK)
        status = make(gauge, (todai_gauge){quantity, indices}, at.lattice, error);
    if (status != TODA_OK) {
        todai_quantity_drop(quantity);
        return status;
    }
    for (size_t i = 0; quantity->indexing == TODAI_BY_BATH && i < indices.count; i++)
        ((whole *)*gauge)->bath_sites[i] = toda_stepper_get_options(at.stepper)->baths[i].site;
    return TODA_OK;
}

static todai_gauge *share(todai_gauge *gauge)
{
    atomic_fetch_add(&((whole *)gauge)->owners, 1);
    return gauge;
}

static bool serves(const todai_gauge *gauge, const todai_model *model)
{
    const todai_model *own = ((const whole *)gauge)->model;
    /* A formula may use columns and draws that are no part of the physics. */
    if (gauge->quantity->definitions)
        return own == model;
    /* Neither a caller's function nor heat keeps anything of the chain. */
    return gauge->quantity->number == TODA_QUANTITY_CUSTOM ||
           gauge->quantity->indexing == TODAI_BY_BATH ||
           (own->chain.ends == model->chain.ends &&
            own->chain.particles == model->chain.particles && todai_model_same(own, model));
}

toda_status todai_gauge_for(todai_gauge **own, todai_gauge *gauge, const toda_lattice *lattice,
                            toda_error *error)
{
    if (serves(gauge, lattice->model)) {
        *own = share(gauge);
        return TODA_OK;
    }
    const todai_quantity *quantity = gauge->quantity;
    if (quantity->definitions)
        TODAI_TRY(todai_defined_new(&quantity, quantity->name, strlen(quantity->name),
                                    quantity->definitions, lattice, error));
    return todai_gauge_new(own, quantity, gauge->indices, (todai_probe){lattice, NULL}, error);
}

static bool is_same_quantity(const todai_quantity *one, const todai_quantity *other)
{
    return one == other ||
           (one->definitions && other->definitions && strcmp(one->name, other->name) == 0 &&
            strcmp(one->definitions, other->definitions) == 0);
}

void todai_gauge_adopt(todai_gauge **own, todai_gauge *offered)
{
    todai_gauge *old = *own;
    if (!old || !offered || old == offered || !is_same_quantity(old->quantity, offered->quantity) ||
        old->quantity->indexing == TODAI_BY_BATH || old->indices.first != offered->indices.first ||
        old->indices.count != offered->indices.count || !serves(offered, ((whole *)old)->model))
        return;
    *own = share(offered);
    todai_gauge_release(old);
}

void todai_gauge_release(todai_gauge *gauge)
{
    whole *self = (whole *)gauge;
    if (!self || atomic_fetch_sub(&self->owners, 1) != 1)
        return;
    todai_workspaces_free(self->workspaces);
    todai_model_release(self->model);
    todai_quantity_drop(gauge->quantity);
    todai_free(self);
}

toda_status todai_gauge_read(todai_gauge *gauge, todai_probe at, double *values, toda_error *error)
{
    struct todai_workspace *taken = NULL;
    const todai_reading reading = {at.lattice,      at.stepper, gauge->indices,
                                   gauge->quantity, &taken,     ((whole *)gauge)->workspaces};
    const toda_status status = gauge->quantity->read(&reading, values, error);
    todai_reading_end(&reading);
    return status;
}

int64_t todai_gauge_index(const todai_gauge *gauge, size_t value)
{
    if (gauge->quantity->needs == TODAI_NEEDS_MEMBERS)
        return 0;
    return gauge->quantity->indexing == TODAI_BY_BATH ? ((const whole *)gauge)->bath_sites[value]
                                                      : gauge->indices.first + (int64_t)value;
}

todai_column_name todai_gauge_column(const todai_gauge *gauge, size_t value)
{
    const todai_quantity *quantity = gauge->quantity;
    todai_column_name name;
    if (quantity->indexing == TODAI_TOTAL || quantity->needs == TODAI_NEEDS_MEMBERS)
        snprintf(name.text, sizeof name.text, "%s", quantity->column);
    else
        snprintf(name.text, sizeof name.text, "%s%" PRId64, quantity->column,
                 todai_gauge_index(gauge, value));
    return name;
}
