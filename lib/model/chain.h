/* Checks on a caller's chain. */
#ifndef TODAI_MODEL_CHAIN_H
#define TODAI_MODEL_CHAIN_H

#include <stdbool.h>
#include <toda/chain.h>

/* Checks a caller's chain and fills in its defaults. The arrays stay the caller's. */
toda_status todai_chain_read(toda_chain *chain, const toda_chain *given, toda_error *error);

enum { TODAI_PARAMETERS = TODA_PARAMETER_DAMPING + 1 };

static inline bool todai_parameter_is_of_bonds(toda_parameter parameter)
{
    return parameter <= TODA_PARAMETER_OVERLAP;
}

/* The chain's field for a parameter. */
double *todai_chain_parameter(toda_chain *chain, toda_parameter parameter);

/* The chain's fields that hold text, in the order in which checkpoints keep them. */
enum { TODAI_CHAIN_TEXTS = 7 };
const char **todai_chain_text(toda_chain *chain, int index);
bool todai_chain_has_text(const toda_chain *chain);

/* Whether one of those texts has this name in it. */
bool todai_chain_mentions(const toda_chain *chain, const char *name);

/* The site of a finite chain's first particle. */
static inline int64_t todai_chain_first_particle(const toda_chain *chain)
{
    return chain->ends == TODA_ENDS_WINDOW ? chain->first : 1;
}

static inline bool todai_chain_is_wall(const toda_chain *chain, int64_t site)
{
    return chain->ends == TODA_ENDS_FIXED && (site == 0 || site == (int64_t)chain->particles + 1);
}

size_t todai_chain_bond_count(const toda_chain *chain);

toda_status todai_check_driven_site(const toda_chain *chain, int64_t site, toda_error *error);

/* Refuses sites past TODA_MAX_SITE_NUMBER. */
toda_status todai_check_sites(int64_t first, size_t count, toda_error *error);

#endif
