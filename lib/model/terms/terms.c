#include "model/terms/terms.h"

#include "core/memory.h"
#include "model/terms/builder.h"

static toda_status refuse_unused_parameters(const todai_term_builder *b)
{
    for (size_t k = 0; b->model->chain.potential_formula && k < b->scope.name_count; k++)
        for (toda_parameter i = 0; todai_parameter_is_of_bonds(i); i++)
            if (b->scope.names[k].name == toda_parameter_name(i) && !b->scope.names[k].is_used)
                return TODAI_FAIL(b->error, TODA_ERROR_ARGUMENT,
                                  "%s is given, but no formula uses that name",
                                  toda_parameter_name(i));
    return TODA_OK;
}

toda_status todai_terms_make(todai_model *model, toda_error *error)
{
    /* The force may add to the on-site potential, and a coupling to the bonds. */
    static toda_status (*const parts[])(todai_term_builder *) = {
        todai_make_outside_force, todai_make_onsite,   todai_make_couplings,
        todai_make_bonds,         todai_make_friction, todai_make_drivers};
    todai_tape tape = {0};
    todai_name names[TODAI_MOST_CHAIN_NAMES];
    todai_term_builder b = {.model = model,
                            .tape = &tape,
                            .scope = todai_model_scope(model, &tape, "", names),
                            .error = error};
    toda_status status = TODA_OK;
    for (size_t i = 0; status == TODA_OK && i < sizeof parts / sizeof *parts; i++)
        status = parts[i](&b);
    if (tape.status != TODA_OK)
        status = todai_tape_check(&tape, "the chain", error);
    todai_tape_free(&tape);
    return status == TODA_OK ? refuse_unused_parameters(&b) : status;
}

static void free_energy(const todai_energy *energy)
{
    for (int order = 0; order < TODAI_ORDERS; order++) {
        todai_formula_free(energy->of[order]);
        todai_formula_free(energy->careful[order]);
    }
}

static void free_force(const todai_force *force)
{
    todai_formula_free(force->value);
    todai_formula_free(force->by_position);
    todai_formula_free(force->by_motion);
}

void todai_terms_free(const todai_model *model)
{
    free_energy(&model->bond);
    free_energy(&model->onsite);
    free_force(&model->force);
    free_force(&model->friction);
    for (size_t i = 0; i < model->coupling_count; i++)
        free_energy(&model->couplings[i].energy);
    for (size_t i = 0; i < model->driver_count; i++)
        if (i == 0 || i >= model->chain.drive_count) {
            todai_formula_free(model->drivers[i].value);
            todai_formula_free(model->drivers[i].rate);
        }
    todai_free(model->couplings);
    todai_free(model->drivers);
}
