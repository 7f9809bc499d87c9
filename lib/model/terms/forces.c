/* The on-site potential, the force on each particle, and the friction. */
#include "formula/derivative.h"
#include "formula/simplify.h"
#include "model/terms/builder.h"

static toda_status make_force(todai_term_builder *b, todai_force *force, todai_ref ref,
                              todai_variable position, todai_variable motion,
                              todai_site_range sites, const char *what)
{
    TODAI_TRY(todai_compile_term(b, &force->value, ref, sites, what));
    TODAI_TRY(todai_compile_term(b, &force->by_position, todai_derivative(b->tape, ref, position),
                                 sites, what));
    return todai_compile_term(b, &force->by_motion, todai_derivative(b->tape, ref, motion), sites,
                              what);
}

/* A force that never changes is part of the energy, and -g p is damping, which splittings take
 * exactly. */
toda_status todai_make_outside_force(todai_term_builder *b)
{
    todai_model *model = b->model;
    todai_tape *tape = b->tape;
    todai_ref force = TODAI_ZERO;
    TODAI_TRY(todai_add_texts(b, "the force", todai_text_of(model->chain.force_formula),
                              TODAI_ON(TODAI_Q) | TODAI_ON(TODAI_P), &force));
    const double rate = -todai_tape_value(tape, todai_derivative(tape, force, TODAI_P));
    if (rate > 0 && isfinite(rate) && !model->of[TODA_PARAMETER_DAMPING].values) {
        const todai_ref rest = todai_simplify(
            tape, todai_sum(tape, force, todai_scaled_by(tape, rate, todai_input(tape, TODAI_P))));
        if (!todai_depends(tape, rest, TODAI_ON(TODAI_P))) {
            model->of[TODA_PARAMETER_DAMPING].value += rate;
            force = rest;
        }
    }
    if (!todai_depends(tape, force, ~TODAI_ON(TODAI_N))) {
        b->onsite =
            todai_difference(tape, b->onsite, todai_times(tape, force, todai_input(tape, TODAI_Q)));
        return TODA_OK;
    }
    model->terms |=
        todai_depends(tape, force, TODAI_ON(TODAI_P)) ? TODAI_TERM_DRAG : TODAI_TERM_OUTSIDE_FORCE;
    return make_force(b, &model->force, force, TODAI_Q, TODAI_P, todai_model_particle_sites(model),
                      "the force");
}

toda_status todai_make_friction(todai_term_builder *b)
{
    todai_ref friction = TODAI_ZERO;
    TODAI_TRY(todai_add_texts(b, "the friction", todai_text_of(b->model->chain.friction_formula),
                              TODAI_ON(TODAI_R) | TODAI_ON(TODAI_V), &friction));
    if (friction == TODAI_ZERO)
        return TODA_OK;
    b->model->terms |= TODAI_TERM_FRICTION;
    return make_force(b, &b->model->friction, friction, TODAI_R, TODAI_V,
                      todai_model_bond_sites(b->model), "the friction");
}

toda_status todai_make_onsite(todai_term_builder *b)
{
    static const char what[] = "the on-site potential";
    todai_model *model = b->model;
    bool has_parameter = false;
    for (toda_parameter i = TODA_PARAMETER_ONSITE_K2; i <= TODA_PARAMETER_FORCE; i++)
        has_parameter |= model->of[i].values || model->of[i].value != 0;
    todai_ref energy = TODAI_ZERO;
    if (has_parameter)
        TODAI_TRY(todai_read_built_in(b,
                                      "onsite_k2*q^2/2 + onsite_k4*q^4/4 + "
                                      "onsite_cosine*versin(wavenumber*q + phase) - force*q",
                                      NULL, &energy));
    TODAI_TRY(todai_add_texts(b, what, todai_text_of(model->chain.onsite_formula),
                              TODAI_ON(TODAI_Q), &energy));
    energy = todai_sum(b->tape, energy, b->onsite);
    if (energy == TODAI_ZERO)
        return TODA_OK;
    TODAI_TRY(todai_make_energy(b, &model->onsite, energy, -1, TODAI_Q,
                                todai_model_particle_sites(model), what));
    if (!(model->onsite.of[TODAI_SLOPE]->depends & TODAI_ON(TODAI_Q)))
        model->terms |= TODAI_TERM_FORCE;
    else
        model->terms |= TODAI_TERM_ONSITE;
    return model->chain.onsite_formula
               ? todai_refuse_jumps(model->onsite.of[TODAI_ENERGY], TODAI_Q, 0, what, b->error)
               : TODA_OK;
}
