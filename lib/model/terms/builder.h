/* What the files that make a model's formulas share. */
#ifndef TODAI_MODEL_TERMS_BUILDER_H
#define TODAI_MODEL_TERMS_BUILDER_H

#include "core/status.h"
#include "model/model.h"

typedef struct todai_term_builder {
    todai_model *model;
    todai_tape *tape;
    todai_scope scope; /* of users' formulas */
    toda_error *error;
    todai_ref bond, onsite; /* what other terms add to these */
} todai_term_builder;

/* Adds a list of a user's formulas of these variables to `sum`. */
toda_status todai_add_texts(todai_term_builder *b, const char *what, todai_text list,
                            uint32_t variables, todai_ref *sum);

/* One of the library's own formulas, in which every parameter is a name. */
toda_status todai_read_built_in(todai_term_builder *b, const char *text, const char *let,
                                todai_ref *result);

toda_status todai_compile_term(todai_term_builder *b, todai_formula **formula, todai_ref ref,
                               todai_site_range sites, const char *what);

/* Compiles `ref` as the derivative of order `from`, and then the higher ones. */
toda_status todai_compile_orders(todai_term_builder *b, todai_formula **formulas, todai_order from,
                                 todai_ref ref, todai_variable variable, todai_site_range sites,
                                 const char *what);

/* `slope` is -1 for the derivative of `ref`. */
toda_status todai_make_energy(todai_term_builder *b, todai_energy *energy, todai_ref ref,
                              todai_ref slope, todai_variable variable, todai_site_range sites,
                              const char *what);

/* Whether all of `text` is a whole number. */
bool todai_read_integer(todai_text text, int64_t *number);

toda_status todai_refuse_item(todai_term_builder *b, const char *what, todai_text item,
                              const char *form);

toda_status todai_count_items(todai_term_builder *b, const char *text, const char *what,
                              size_t *count);

/* names.c: a parameter as a number or a column. One of the particles is 0 if all its values are. */
todai_ref todai_model_parameter(const todai_model *model, todai_tape *tape,
                                toda_parameter parameter);

/* jumps.c: refuses a potential that a step makes discontinuous, where its force would be infinite.
 */
toda_status todai_refuse_jumps(const todai_formula *energy, todai_variable variable,
                               double distance, const char *what, toda_error *error);

/* Each sets its formulas and their terms. */
toda_status todai_make_outside_force(todai_term_builder *b);
toda_status todai_make_onsite(todai_term_builder *b);
toda_status todai_make_couplings(todai_term_builder *b);
toda_status todai_make_bonds(todai_term_builder *b);
toda_status todai_make_friction(todai_term_builder *b);
toda_status todai_make_drivers(todai_term_builder *b);

#endif
