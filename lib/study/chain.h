/* The chain that the options describe. */
#ifndef TODAI_STUDY_CHAIN_H
#define TODAI_STUDY_CHAIN_H

#include "study/values.h"

/* Its arrays live as long as the settings. `describes_table` says whether "columns" and "from-zero"
 * are about the file of coefficients. */
toda_chain todai_read_chain(todai_settings *settings, bool describes_table);

static inline bool todai_chain_has_formula(const toda_chain *chain)
{
    return chain->potential_formula || chain->onsite_formula || chain->coupling_formula ||
           chain->force_formula || chain->friction_formula || chain->drive_formula;
}

/* Whether the data or their temperature are formulas. */
bool todai_start_has_formula(todai_settings *settings);

/* toda_potential_name(), without those that no name can give. */
const char *todai_potential_choice(size_t index);
const char *todai_ends_choice(size_t index);

#endif
