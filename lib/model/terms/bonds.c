/* The potential of the bonds. */
#include "formula/derivative.h"
#include "formula/simplify.h"
#include "model/terms/builder.h"

/* The infinite lattice is at rest outside its window, so it counts V and V' from their values
 * there. That changes no force. */
static toda_status count_from_rest(todai_term_builder *b, todai_ref *energy)
{
    todai_tape *tape = b->tape;
    if (todai_depends(tape, *energy, ~TODAI_ON(TODAI_R)))
        return b->model->chain.ends == TODA_ENDS_WINDOW
                   ? TODA_OK
                   : TODAI_FAIL(b->error, TODA_ERROR_ARGUMENT,
                                "the infinite lattice takes no potential that depends on n or t; "
                                "choose other ends");
    const todai_ref slope =
        todai_at(tape, todai_simplify(tape, todai_derivative(tape, *energy, TODAI_R)), TODAI_R, 0);
    const todai_ref level = todai_at(tape, *energy, TODAI_R, 0);
    if (!isfinite(todai_tape_value(tape, level) + todai_tape_value(tape, slope)))
        return TODAI_FAIL(b->error, TODA_ERROR_ARGUMENT,
                          "the potential has no finite value and slope at r = 0, where the "
                          "infinite lattice is at rest");
    *energy = todai_difference(tape, todai_difference(tape, *energy, level),
                               todai_times(tape, slope, todai_input(tape, TODAI_R)));
    return TODA_OK;
}

static void recognise_law(todai_term_builder *b, todai_ref slope)
{
    todai_model *model = b->model;
    const todai_ref r = todai_input(b->tape, TODAI_R);
    double c[4];
    if (todai_formula_is_polynomial(model->bond.of[TODAI_SLOPE], TODAI_R, 3, c) && c[0] == 0) {
        model->law = (todai_law){TODAI_LAW_POLYNOMIAL, {c[1], c[2], c[3]}};
        model->has_law = true;
    } else if (todai_simplify(b->tape, slope) == todai_spelled(b->tape, "-expm1(-x)", r, 0)) {
        model->law = (todai_law){TODAI_LAW_TODA, {1, 1}};
        model->has_law = true;
    }
}

/* A formula too large for this is still a model, so the derivative has a tape of its own. */
static toda_status find_third_derivative(todai_model *model, toda_error *error)
{
    const todai_formula *careful = model->bond.careful[TODAI_CURVATURE];
    todai_tape tape = {0};
    todai_ref ref;
    todai_formula_import(careful ? careful : model->bond.of[TODAI_CURVATURE], &tape, &ref);
    ref = todai_at(&tape, todai_derivative(&tape, ref, TODAI_R), TODAI_R, 0);
    model->third_derivative = tape.status == TODA_OK ? todai_tape_value(&tape, ref) : NAN;
    const bool has_no_memory = tape.status == TODA_ERROR_MEMORY;
    todai_tape_free(&tape);
    return has_no_memory ? TODAI_OUT_OF_MEMORY(error, "the potential") : TODA_OK;
}

/* A chain at rest must stay there, whatever a kernel's rounding makes of V'(0). */
static void level_bonds(const todai_model *model)
{
    const double rest = 0;
    todai_derivatives at;
    if (model->bond.of[TODAI_ENERGY]->depends & ~TODAI_ON(TODAI_R) ||
        model->bond.degree <= TODAI_MOST_DEGREE)
        return;
    todai_energy_evaluate(&model->bond, &(todai_arguments){.arrays = {&rest}}, 1,
                          (double *const[]){&at.energy, &at.slope, &at.curvature});
    const double rounding = isfinite(at.curvature) ? 1e-14 * fabs(at.curvature) : 0;
    const bool is_infinite = model->chain.ends == TODA_ENDS_INFINITE;
    if (is_infinite || fabs(at.energy) <= rounding)
        todai_formula_level(model->bond.of[TODAI_ENERGY]);
    if (is_infinite || fabs(at.slope) <= rounding)
        todai_formula_level(model->bond.of[TODAI_SLOPE]);
}

toda_status todai_make_bonds(todai_term_builder *b)
{
    static const char what[] = "the potential";
    todai_model *model = b->model;
    const toda_chain *chain = &model->chain;
    const todai_potential *built_in = model->potential;
    const todai_site_range sites = todai_model_bond_sites(model);
    todai_ref energy = b->bond, slope = -1;
    if (chain->callback)
        return TODA_OK;
    if (built_in->energy)
        TODAI_TRY(todai_read_built_in(b, built_in->energy, built_in->let, &energy));
    if (built_in->slope)
        TODAI_TRY(todai_read_built_in(b, built_in->slope, built_in->let, &slope));
    TODAI_TRY(todai_add_texts(b, what, todai_text_of(chain->potential_formula), TODAI_ON(TODAI_R),
                              &energy));
    if (chain->potential_formula &&
        (chain->ends == TODA_ENDS_INFINITE || chain->ends == TODA_ENDS_WINDOW))
        TODAI_TRY(count_from_rest(b, &energy));
    const todai_ref derived =
        slope < 0 || built_in->slope_is_rough ? todai_derivative(b->tape, energy, TODAI_R) : slope;
    TODAI_TRY(todai_make_energy(b, &model->bond, energy, slope < 0 ? derived : slope, TODAI_R,
                                sites, what));
    if (built_in->slope_is_rough)
        TODAI_TRY(todai_compile_orders(b, model->bond.careful, TODAI_SLOPE, derived, TODAI_R, sites,
                                       what));
    model->terms |=
        todai_depends(b->tape, energy, TODAI_ON(TODAI_N)) ? TODAI_TERM_BOND_COEFFICIENTS : 0;
    recognise_law(b, derived);
    level_bonds(model);
    TODAI_TRY(find_third_derivative(model, b->error));
    return chain->potential_formula
               ? todai_refuse_jumps(model->bond.of[TODAI_ENERGY], TODAI_R, 0, what, b->error)
               : TODA_OK;
}
