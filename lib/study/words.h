/* What the words of a formula tell without parsing it. `let` is a list of definitions, or NULL. */
#ifndef TODAI_STUDY_WORDS_H
#define TODAI_STUDY_WORDS_H

#include "study/settings.h"

/* Where an item of `let` gives `name` its value; or NULL. */
const char *todai_find_definition(const char *let, const char *name);

/* Whether a formula, or a definition that it leads to, has this word. The formula may be NULL. */
bool todai_formula_mentions(const char *formula, const char *let, const char *word);
bool todai_formula_draws(const char *formula, const char *let);

/* The same for any of a chain's formulas. */
bool todai_formulas_mention(const toda_chain *chain, const char *word);
bool todai_chain_has_draws(const toda_chain *chain);

/* Whether any option leads to this name, or to a column of it such as name_5. */
bool todai_options_mention(const todai_settings *settings, const char *name);

/* Refuses a definition that no option leads to. */
void todai_check_definitions(todai_settings *settings);

/* Puts the saved definitions, which may be NULL, before those that are given, and refuses to change
 * one. */
void todai_keep_definitions(todai_settings *settings, const char *saved);

#endif
