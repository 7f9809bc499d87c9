/* Making a model from a chain, and saying what it has. */
#include "model/model.h"

#include <math.h>
#include <stdatomic.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "model/terms/terms.h"

/* A model and all its arrays are one allocation. */
typedef struct block {
    todai_model model;
    atomic_size_t owners;
    double arrays[];
} block;

/* Hands out the arrays of a block. With no block yet, it only counts their bytes. */
typedef struct arena {
    unsigned char *start;
    size_t used;
} arena;

/* A copy of `values`, or zeros if that is NULL. */
static void *take(arena *room, const void *values, size_t count, size_t size)
{
    void *place = room->start ? room->start + room->used : NULL;
    room->used += (count * size + sizeof(double) - 1) / sizeof(double) * sizeof(double);
    return place && values ? memcpy(place, values, count * size) : place;
}

static const double *copy_of(arena *room, const double *values, size_t count)
{
    return values ? take(room, values, count, sizeof *values) : NULL;
}

static const char *copy_of_text(arena *room, const char *text)
{
    return text ? take(room, text, strlen(text) + 1, 1) : NULL;
}

static bool is_all(double value, const double *values, size_t count)
{
    for (size_t i = 0; values && i < count; i++)
        if (values[i] != value)
            return false;
    return true;
}

static bool is_present(const todai_model *model, toda_parameter parameter)
{
    const todai_coefficient it = model->of[parameter];
    return it.values ? !is_all(0, it.values, model->chain.particles) : it.value != 0;
}

static void copy_coefficients(todai_model *model, const toda_chain *given, arena *room)
{
    for (toda_parameter i = 0; toda_parameter_name(i); i++)
        model->of[i] = (todai_coefficient){*todai_chain_parameter(&model->chain, i), NULL};
    toda_coefficients *list = take(room, NULL, given->coefficient_count, sizeof *list);
    for (size_t i = 0; i < given->coefficient_count; i++) {
        const toda_parameter parameter = given->coefficients[i].parameter;
        model->of[parameter].values =
            copy_of(room, given->coefficients[i].values,
                    toda_parameter_count(parameter, given->ends, given->particles));
        if (list)
            list[i] = (toda_coefficients){parameter, model->of[parameter].values};
    }
    model->chain.coefficients = given->coefficient_count ? list : NULL;
}

static void copy_texts(toda_chain *chain, arena *room)
{
    for (int i = 0; i < TODAI_CHAIN_TEXTS; i++)
        *todai_chain_text(chain, i) = copy_of_text(room, *todai_chain_text(chain, i));
    toda_site_values *list = take(room, NULL, chain->column_count, sizeof *list);
    for (size_t i = 0; i < chain->column_count; i++) {
        toda_site_values column = chain->columns[i];
        column.name = copy_of_text(room, column.name);
        column.values = copy_of(room, column.values, column.count);
        if (list)
            list[i] = column;
    }
    chain->columns = chain->column_count ? list : NULL;
}

static void add_tension(todai_model *model, arena *room)
{
    const size_t count = model->chain.particles;
    double *forces = model->chain.tension != 0 ? take(room, NULL, count, sizeof *forces) : NULL;
    if (!forces)
        return;
    for (size_t i = 0; i < count; i++)
        forces[i] = todai_coefficient_at(model->of[TODA_PARAMETER_FORCE], (ptrdiff_t)i) +
                    model->chain.tension * ((i + 1 == count) - (i == 0));
    model->of[TODA_PARAMETER_FORCE].values = forces;
}

static void lay_out_cosine(todai_model *model, arena *room)
{
    const toda_chain *chain = &model->chain;
    const double period = chain->onsite_period != 0 ? chain->onsite_period : TODAI_TWO_PI;
    const double misfit = remainder(chain->onsite_spacing, period);
    model->wavenumber = TODAI_TWO_PI / period;
    double *phases = misfit != 0 ? take(room, NULL, chain->particles, sizeof *phases) : NULL;
    for (size_t i = 0; phases && i < chain->particles; i++) {
        /* The product's rounding error is added back, so that far sites keep their digits. */
        const double place = (double)i * misfit;
        phases[i] = model->wavenumber * (remainder(place, period) + fma((double)i, misfit, -place));
    }
    model->phases = phases;
}

static void lay_out(todai_model *model, const toda_chain *given, arena *room)
{
    *model = (todai_model){.chain = *given, .potential = todai_potential_of(given->potential)};
    model->chain.masses = copy_of(room, given->masses, given->particles);
    model->chain.springs = copy_of(room, given->springs, todai_chain_bond_count(given));
    model->chain.drives = given->drive_count
                              ? take(room, given->drives, given->drive_count, sizeof(toda_drive))
                              : NULL;
    copy_coefficients(model, given, room);
    copy_texts(&model->chain, room);
    add_tension(model, room);
    lay_out_cosine(model, room);
}

static unsigned terms_of_fields(const todai_model *model)
{
    const toda_chain *chain = &model->chain;
    return (is_all(1, chain->masses, chain->particles) ? 0 : TODAI_TERM_MASSES) |
           (is_all(1, chain->springs, todai_chain_bond_count(chain)) ? 0 : TODAI_TERM_SPRINGS) |
           (chain->callback ? TODAI_TERM_CALLBACK : 0) | (chain->hook ? TODAI_TERM_HOOK : 0) |
           (is_present(model, TODA_PARAMETER_DAMPING) ? TODAI_TERM_DAMPING : 0) |
           (is_present(model, TODA_PARAMETER_FORCE) ? TODAI_TERM_FORCE : 0);
}

static double total_mass(const toda_chain *chain)
{
    double sum = chain->masses ? 0 : (double)chain->particles;
    for (size_t i = 0; chain->masses && i < chain->particles; i++)
        sum += chain->masses[i];
    return sum;
}

toda_status todai_model_new(const todai_model **model, const toda_chain *chain, toda_error *error)
{
    *model = NULL;
    toda_chain checked;
    TODAI_TRY(todai_chain_read(&checked, chain, error));
    arena needed = {0};
    lay_out(&(todai_model){0}, &checked, &needed);
    block *made = todai_allocate(1, sizeof *made + needed.used);
    if (!made)
        return TODAI_FAIL(error, TODA_ERROR_MEMORY, "out of memory for a chain of %zu particles",
                          checked.particles);
    lay_out(&made->model, &checked, &(arena){(unsigned char *)made->arrays, 0});
    made->model.total_mass = total_mass(&checked);
    atomic_init(&made->owners, 1);
    const toda_status status = todai_terms_make(&made->model, error);
    made->model.terms |= terms_of_fields(&made->model);
    if (status == TODA_OK)
        *model = &made->model;
    else
        todai_model_release(&made->model);
    return status;
}

const todai_model *todai_model_share(const todai_model *model)
{
    atomic_fetch_add(&((block *)model)->owners, 1);
    return model;
}

void todai_model_release(const todai_model *model)
{
    if (!model || atomic_fetch_sub(&((block *)model)->owners, 1) > 1)
        return;
    todai_terms_free(model);
    todai_free((void *)model);
}

toda_status todai_model_require(const todai_model *model, unsigned served, const char *who,
                                const char *advice, toda_error *error)
{
    static const char *const names[] = {"masses other than 1",
                                        "springs other than 1",
                                        "a user's potential",
                                        "coefficients that differ by bond",
                                        "an on-site potential",
                                        "a constant force or a tension",
                                        "a coupling",
                                        "a potential that depends on the time",
                                        "damping",
                                        "a force from outside",
                                        "a force that depends on the momenta",
                                        "friction on its bonds",
                                        "a driven particle",
                                        "a driven wall",
                                        "a force hook"};
    _Static_assert(1 << (sizeof names / sizeof *names - 1) == TODAI_TERM_HOOK, "one for each term");
    const unsigned others = model->terms & ~served;
    if (!others)
        return TODA_OK;
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "%s cannot serve a chain with %s%s%s", who,
                      names[__builtin_ctz(others)], advice ? "; " : "", advice ? advice : "");
}

bool todai_model_is_standard_toda(const todai_model *model)
{
    const toda_chain *chain = &model->chain;
    return chain->potential == TODA_POTENTIAL_TODA && chain->stiffness == 1 && chain->decay == 1 &&
           !model->terms;
}
