#include "model/terms/builder.h"

#include <stdlib.h>

#include "formula/derivative.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

static const char *const letters[] = {
    [TODAI_R] = "r", [TODAI_Q] = "q", [TODAI_P] = "p", [TODAI_V] = "v", [TODAI_D] = "d"};

toda_status todai_add_texts(todai_term_builder *b, const char *what, todai_text list,
                            uint32_t variables, todai_ref *sum)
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

toda_status todai_read_built_in(todai_term_builder *b, const char *text, const char *let,
                                todai_ref *result)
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

toda_status todai_compile_term(todai_term_builder *b, todai_formula **formula, todai_ref ref,
                               todai_site_range sites, const char *what)
{
    return todai_formula_new(formula, b->tape, &ref, 1, sites, what, b->error);
}

toda_status todai_compile_orders(todai_term_builder *b, todai_formula **formulas, todai_order from,
                                 todai_ref ref, todai_variable variable, todai_site_range sites,
                                 const char *what)
{
    for (int order = from; order < TODAI_ORDERS; order++) {
        TODAI_TRY(todai_compile_term(b, &formulas[order], ref, sites, what));
        ref = order + 1 < TODAI_ORDERS ? todai_derivative(b->tape, ref, variable) : ref;
    }
    return TODA_OK;
}

toda_status todai_make_energy(todai_term_builder *b, todai_energy *energy, todai_ref ref,
                              todai_ref slope, todai_variable variable, todai_site_range sites,
                              const char *what)
{
    TODAI_TRY(todai_compile_term(b, &energy->of[TODAI_ENERGY], ref, sites, what));
    energy->degree = todai_formula_degree(energy->of[TODAI_ENERGY], variable);
    b->model->terms |=
        todai_depends(b->tape, ref, TODAI_ON(TODAI_T)) ? TODAI_TERM_TIMED_POTENTIAL : 0;
    slope = slope < 0 ? todai_derivative(b->tape, ref, variable) : slope;
    return todai_compile_orders(b, energy->of, TODAI_SLOPE, slope, variable, sites, what);
}

bool todai_read_integer(todai_text text, int64_t *number)
{
    char *end;
    *number = strtoll(text.start, &end, 10);
    return text.start < text.end && end == text.end;
}

toda_status todai_refuse_item(todai_term_builder *b, const char *what, todai_text item,
                              const char *form)
{
    const int length = item.end - item.start < 80 ? (int)(item.end - item.start) : 80;
    return TODAI_FAIL(b->error, TODA_ERROR_ARGUMENT, "the %s '%.*s' is not of the form %s", what,
                      length, item.start, form);
}

toda_status todai_count_items(todai_term_builder *b, const char *text, const char *what,
                              size_t *count)
{
    *count = 0;
    for (todai_text list = todai_text_of(text), item; todai_text_next(&list, &item);)
        if (++*count > TODA_MAX_NAMES)
            return TODAI_FAIL(b->error, TODA_ERROR_LIMIT, "a chain has at most %d %s",
                              TODA_MAX_NAMES, what);
    return TODA_OK;
}
