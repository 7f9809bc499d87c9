/* Makes a model's formulas from its chain. */
#ifndef TODAI_MODEL_TERMS_H
#define TODAI_MODEL_TERMS_H

#include "model/model.h"

/* Sets the formulas and their terms. What it has made must be freed after a failure too. */
toda_status todai_terms_make(todai_model *model, toda_error *error);
void todai_terms_free(const todai_model *model);

#endif
