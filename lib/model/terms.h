/* Makes a model's formulas from its chain. */
#ifndef TODAI_MODEL_TERMS_H
#define TODAI_MODEL_TERMS_H

#include "model/model.h"

/* Sets the formulas and their terms. What it has made must be freed after a failure too. */
toda_status todai_terms_make(todai_model *model, toda_error *error);
void todai_terms_free(const todai_model *model);

/* names.c: a parameter as a number or a column. One of the particles is 0 if all its values are. */
todai_ref todai_model_parameter(const todai_model *model, todai_tape *tape,
                                toda_parameter parameter);

/* jumps.c: refuses a potential that a step makes discontinuous, where its force would be infinite.
 */
toda_status todai_refuse_jumps(const todai_formula *energy, todai_variable variable,
                               double distance, const char *what, toda_error *error);

#endif
