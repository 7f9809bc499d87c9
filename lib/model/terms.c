#include "model/terms.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "formula/derivative.h"
#include "formula/simplify.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

typedef struct builder {
    todai_model *model;
    todai_tape *tape;
    todai_scope scope; /* of users' formulas */
    toda_error *error;
    todai_ref bond, onsite; /* what other terms add to these */
} builder;

static const char *const letters[] = {
    [TODAI_R] = "r", [TODAI_Q] = "q", [TODAI_P] = "p", [TODAI_V] = "v", [TODAI_D] = "d"};

/* Adds a list of a user's formulas of these variables to `sum`. */
static toda_status add_texts(builder *b, const char *what, todai_text list, uint32_t variables,
                             todai_ref *sum)
{
    todai_name names[COUNT_OF(letters)];
    todai_scope scope = b->scope;
    scope.what = what;
    scope.variables = names;
    for (size_t i = 0; i < COUNT_OF(letters); i++)
        if (variables & TODAI_ON(i))
            names[scope.variable_count++] =
                (todai_name){letters[i], todai_input(b->tape, (todai_variable)i), false};
    for (todai_text item; todai_text_next(&list, &item);) {
        todai_ref ref;
        TODAI_TRY(todai_parse(b->tape, &scope, item, &ref, b->error));
        *sum = todai_sum(b->tape, *sum, ref);
    }
    return TODA_OK;
}

/* One of the library's own formulas, in which every parameter is a name. */
static toda_status read_built_in(builder *b, const char *text, const char *let, todai_ref *result)
{
    const todai_model *model = b->model;
    const todai_site_range sites = todai_model_particle_sites(model);
    const todai_column phases = {model->phases, sites.first, sites.count};
    todai_name names[TODAI_PARAMETERS + 4] = {
        [TODAI_PARAMETERS] = {"r", todai_input(b->tape, TODAI_R), false},
        {"q", todai_input(b->tape, TODAI_Q), false},
        {"wavenumber", todai_number(b->tape, model->wavenumber), false},
        {"phase", model->phases ? todai_by_site(b->tape, phases) : TODAI_ZERO, false}};
    for (toda_parameter i = 0; toda_parameter_name(i); i++)
        names[i] =
            (todai_name){toda_parameter_name(i), todai_model_parameter(model, b->tape, i), false};
    const todai_scope scope = {
        .what = "the potential", .names = names, .name_count = COUNT_OF(names), .let = let};
    return todai_parse(b->tape, &scope, todai_text_of(text), result, b->error);
}

static toda_status compile(builder *b, todai_formula **formula, todai_ref ref,
                           todai_site_range sites, const char *what)
{
    return todai_formula_new(formula, b->tape, &ref, 1, sites, what, b->error);
}

/* Compiles `ref` as the derivative of order `from`, and then the higher ones. */
static toda_status compile_orders(builder *b, todai_formula **formulas, todai_order from,
                                  todai_ref ref, todai_variable variable, todai_site_range sites,
                                  const char *what)
{
    for (int order = from; order < TODAI_ORDERS; order++) {
        TODAI_TRY(compile(b, &formulas[order], ref, sites, what));
        ref = order + 1 < TODAI_ORDERS ? todai_derivative(b->tape, ref, variable) : ref;
    }
    return TODA_OK;
}

static toda_status make_energy(builder *b, todai_energy *energy, todai_ref ref, todai_ref slope,
                               todai_variable variable, todai_site_range sites, const char *what)
{
    TODAI_TRY(compile(b, &energy->of[TODAI_ENERGY], ref, sites, what));
    energy->degree = todai_formula_degree(energy->of[TODAI_ENERGY], variable);
    b->model->terms |=
        todai_depends(b->tape, ref, TODAI_ON(TODAI_T)) ? TODAI_TERM_TIMED_POTENTIAL : 0;
    slope = slope < 0 ? todai_derivative(b->tape, ref, variable) : slope;
    return compile_orders(b, energy->of, TODAI_SLOPE, slope, variable, sites, what);
}

static toda_status make_force(builder *b, todai_force *force, todai_ref ref,
                              todai_variable position, todai_variable motion,
                              todai_site_range sites, const char *what)
{
    TODAI_TRY(compile(b, &force->value, ref, sites, what));
    TODAI_TRY(
        compile(b, &force->by_position, todai_derivative(b->tape, ref, position), sites, what));
    return compile(b, &force->by_motion, todai_derivative(b->tape, ref, motion), sites, what);
}

/* A force that never changes is part of the energy, and -g p is damping, which splittings take
 * exactly. */
static toda_status make_outside_force(builder *b)
{
    todai_model *model = b->model;
    todai_tape *tape = b->tape;
    todai_ref force = TODAI_ZERO;
    TODAI_TRY(add_texts(b, "the force", todai_text_of(model->chain.force_formula),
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

static toda_status make_friction(builder *b)
{
    todai_ref friction = TODAI_ZERO;
    TODAI_TRY(add_texts(b, "the friction", todai_text_of(b->model->chain.friction_formula),
                        TODAI_ON(TODAI_R) | TODAI_ON(TODAI_V), &friction));
    if (friction == TODAI_ZERO)
        return TODA_OK;
    b->model->terms |= TODAI_TERM_FRICTION;
    return make_force(b, &b->model->friction, friction, TODAI_R, TODAI_V,
                      todai_model_bond_sites(b->model), "the friction");
}

static toda_status make_onsite(builder *b)
{
    static const char what[] = "the on-site potential";
    todai_model *model = b->model;
    bool has_parameter = false;
    for (toda_parameter i = TODA_PARAMETER_ONSITE_K2; i <= TODA_PARAMETER_FORCE; i++)
        has_parameter |= model->of[i].values || model->of[i].value != 0;
    todai_ref energy = TODAI_ZERO;
    if (has_parameter)
        TODAI_TRY(read_built_in(b,
                                "onsite_k2*q^2/2 + onsite_k4*q^4/4 + "
                                "onsite_cosine*versin(wavenumber*q + phase) - force*q",
                                NULL, &energy));
    TODAI_TRY(
        add_texts(b, what, todai_text_of(model->chain.onsite_formula), TODAI_ON(TODAI_Q), &energy));
    energy = todai_sum(b->tape, energy, b->onsite);
    if (energy == TODAI_ZERO)
        return TODA_OK;
    TODAI_TRY(make_energy(b, &model->onsite, energy, -1, TODAI_Q, todai_model_particle_sites(model),
                          what));
    if (!(model->onsite.of[TODAI_SLOPE]->depends & TODAI_ON(TODAI_Q)))
        model->terms |= TODAI_TERM_FORCE;
    else if (model->chain.onsite_formula)
        model->terms |= TODAI_TERM_ONSITE;
    return model->chain.onsite_formula
               ? todai_refuse_jumps(model->onsite.of[TODAI_ENERGY], TODAI_Q, 0, what, b->error)
               : TODA_OK;
}

/* Whether all of `text` is a whole number. */
static bool read_integer(todai_text text, int64_t *number)
{
    char *end;
    *number = strtoll(text.start, &end, 10);
    return text.start < text.end && end == text.end;
}

static toda_status refuse_item(builder *b, const char *what, todai_text item, const char *form)
{
    const int length = item.end - item.start < 80 ? (int)(item.end - item.start) : 80;
    return TODAI_FAIL(b->error, TODA_ERROR_ARGUMENT, "the %s '%.*s' is not of the form %s", what,
                      length, item.start, form);
}

static toda_status read_distances(builder *b, todai_text item, todai_coupling *coupling,
                                  todai_text *formula)
{
    const toda_chain *chain = &b->model->chain;
    const bool is_ring = chain->ends == TODA_ENDS_PERIODIC;
    const int64_t most = (int64_t)todai_chain_bond_count(chain) - is_ring;
    todai_text range, from, to;
    int64_t nearest = 1, farthest = is_ring ? (int64_t)chain->particles / 2 : most;
    bool is_sound = todai_text_split(item, ':', &range, formula) && formula->start < formula->end;
    if (todai_text_is(range, "all")) {
        coupling->halves_farthest = is_ring && chain->particles % 2 == 0;
    } else {
        const bool has_end = todai_text_split(range, '-', &from, &to);
        is_sound &= read_integer(from, &nearest) && read_integer(has_end ? to : from, &farthest) &&
                    nearest >= 1 && nearest <= farthest;
    }
    if (!is_sound)
        return refuse_item(b, "coupling", item,
                           "DISTANCE:FORMULA, with a distance such as 2, 2-5 or all");
    if (is_ring && farthest > most)
        return TODAI_FAIL(b->error, TODA_ERROR_ARGUMENT,
                          "a coupling's distance must be less than the ring's %zu particles",
                          chain->particles);
    coupling->nearest = (size_t)nearest;
    coupling->farthest = (size_t)(farthest < most ? farthest : most);
    return TODA_OK;
}

static toda_status count_items(builder *b, const char *text, const char *what, size_t *count)
{
    *count = 0;
    for (todai_text list = todai_text_of(text), item; todai_text_next(&list, &item);)
        if (++*count > TODA_MAX_NAMES)
            return TODAI_FAIL(b->error, TODA_ERROR_LIMIT, "a chain has at most %d %s",
                              TODA_MAX_NAMES, what);
    return TODA_OK;
}

static toda_status make_coupling(builder *b, todai_text item)
{
    static const char what[] = "the coupling";
    todai_model *model = b->model;
    todai_coupling found = {0};
    todai_text text;
    todai_ref energy = TODAI_ZERO;
    TODAI_TRY(read_distances(b, item, &found, &text));
    TODAI_TRY(add_texts(b, what, text, TODAI_ON(TODAI_R) | TODAI_ON(TODAI_D), &energy));
    if (found.nearest == found.farthest)
        energy = todai_at(b->tape, energy, TODAI_D, (double)found.nearest);
    if (energy == TODAI_ZERO || found.nearest > found.farthest)
        return TODA_OK;
    /* Springs do not multiply a coupling, so only without them can it join the bonds. */
    if (found.farthest == 1 && !found.halves_farthest && model->chain.potential_formula &&
        !model->chain.springs) {
        b->bond = todai_sum(b->tape, b->bond, energy);
        return TODA_OK;
    }
    todai_coupling *coupling = &model->couplings[model->coupling_count++];
    *coupling = found;
    model->terms |= TODAI_TERM_COUPLING;
    todai_site_range sites = todai_model_bond_sites(model);
    sites.count -= model->chain.ends == TODA_ENDS_PERIODIC ? 0 : found.nearest - 1;
    TODAI_TRY(make_energy(b, &coupling->energy, energy, -1, TODAI_R, sites, what));
    return todai_refuse_jumps(coupling->energy.of[TODAI_ENERGY], TODAI_R, (double)found.nearest,
                              what, b->error);
}

static toda_status make_couplings(builder *b)
{
    todai_model *model = b->model;
    size_t count;
    TODAI_TRY(count_items(b, model->chain.coupling_formula, "couplings", &count));
    if (count && !(model->couplings = todai_allocate(count, sizeof *model->couplings)))
        return TODAI_OUT_OF_MEMORY(b->error, "a chain's couplings");
    for (todai_text list = todai_text_of(model->chain.coupling_formula), item;
         todai_text_next(&list, &item);)
        TODAI_TRY(make_coupling(b, item));
    return TODA_OK;
}

/* All harmonic drives share the formulas of the first. */
static toda_status add_driver(builder *b, todai_driver driver, todai_ref value)
{
    todai_model *model = b->model;
    const size_t index = model->driver_count++;
    todai_driver *added = &model->drivers[index];
    *added = driver;
    model->terms |= todai_chain_is_wall(&model->chain, driver.site) ? TODAI_TERM_DRIVEN_WALL
                                                                    : TODAI_TERM_DRIVEN_PARTICLE;
    if (index > 0 && index < model->chain.drive_count) {
        added->value = model->drivers->value;
        added->rate = model->drivers->rate;
        return TODA_OK;
    }
    const todai_site_range site = {driver.site, 1};
    TODAI_TRY(compile(b, &added->value, value, site, "the drive"));
    return compile(b, &added->rate, todai_derivative(b->tape, value, TODAI_T), site, "the drive");
}

static toda_status make_drivers(builder *b)
{
    todai_model *model = b->model;
    const toda_chain *chain = &model->chain;
    todai_tape *tape = b->tape;
    size_t count;
    TODAI_TRY(count_items(b, chain->drive_formula, "drives by formula", &count));
    count += chain->drive_count;
    if (count && !(model->drivers = todai_allocate(count, sizeof *model->drivers)))
        return TODAI_OUT_OF_MEMORY(b->error, "a chain's drives");
    for (size_t i = 0; i < chain->drive_count; i++) {
        const toda_drive *drive = &chain->drives[i];
        const todai_ref turned = todai_times(tape, todai_input(tape, TODAI_SPARE_NUMBER + 1),
                                             todai_input(tape, TODAI_T));
        const todai_ref angle = todai_sum(tape, turned, todai_input(tape, TODAI_SPARE_NUMBER + 2));
        const todai_ref value =
            i ? TODAI_ZERO
              : todai_spelled(tape, "x*sin(y)", todai_input(tape, TODAI_SPARE_NUMBER), angle);
        TODAI_TRY(
            add_driver(b,
                       (todai_driver){drive->site, .numbers = {drive->amplitude, drive->frequency,
                                                               drive->phase}},
                       value));
    }
    for (todai_text list = todai_text_of(chain->drive_formula), item, site, text;
         todai_text_next(&list, &item);) {
        todai_driver driver = {0};
        todai_ref value = TODAI_ZERO;
        if (!todai_text_split(item, ':', &site, &text) || !read_integer(site, &driver.site) ||
            text.start == text.end)
            return refuse_item(b, "drive", item, "SITE:FORMULA");
        TODAI_TRY(todai_check_driven_site(chain, driver.site, b->error));
        TODAI_TRY(add_texts(b, "the drive", text, 0, &value));
        TODAI_TRY(add_driver(b, driver, value));
    }
    return TODA_OK;
}

/* The infinite lattice is at rest outside its window, so it counts V and V' from their values
 * there. That changes no force. */
static toda_status count_from_rest(builder *b, todai_ref *energy)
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

static void recognise_law(builder *b, todai_ref slope)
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

static toda_status make_bonds(builder *b)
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
        TODAI_TRY(read_built_in(b, built_in->energy, built_in->let, &energy));
    if (built_in->slope)
        TODAI_TRY(read_built_in(b, built_in->slope, built_in->let, &slope));
    TODAI_TRY(
        add_texts(b, what, todai_text_of(chain->potential_formula), TODAI_ON(TODAI_R), &energy));
    if (chain->potential_formula &&
        (chain->ends == TODA_ENDS_INFINITE || chain->ends == TODA_ENDS_WINDOW))
        TODAI_TRY(count_from_rest(b, &energy));
    const todai_ref derived =
        slope < 0 || built_in->slope_is_rough ? todai_derivative(b->tape, energy, TODAI_R) : slope;
    TODAI_TRY(
        make_energy(b, &model->bond, energy, slope < 0 ? derived : slope, TODAI_R, sites, what));
    if (built_in->slope_is_rough)
        TODAI_TRY(
            compile_orders(b, model->bond.careful, TODAI_SLOPE, derived, TODAI_R, sites, what));
    model->terms |=
        todai_depends(b->tape, energy, TODAI_ON(TODAI_N)) ? TODAI_TERM_BOND_COEFFICIENTS : 0;
    recognise_law(b, derived);
    level_bonds(model);
    return chain->potential_formula
               ? todai_refuse_jumps(model->bond.of[TODAI_ENERGY], TODAI_R, 0, what, b->error)
               : TODA_OK;
}

static toda_status refuse_unused_parameters(const builder *b)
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
    static toda_status (*const parts[])(builder *) = {
        make_outside_force, make_onsite, make_couplings, make_bonds, make_friction, make_drivers};
    todai_tape tape = {0};
    todai_name names[TODAI_MOST_CHAIN_NAMES];
    builder b = {.model = model,
                 .tape = &tape,
                 .scope = todai_model_scope(model, &tape, "", names),
                 .error = error};
    toda_status status = TODA_OK;
    for (size_t i = 0; status == TODA_OK && i < COUNT_OF(parts); i++)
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
