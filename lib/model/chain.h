#ifndef TODAI_MODEL_CHAIN_H
#define TODAI_MODEL_CHAIN_H

#include <toda/chain.h>

/* Checks a caller's chain and fills in its defaults. The arrays stay the caller's. */
toda_status todai_chain_read(toda_chain *chain, const toda_chain *given, toda_error *error);

size_t todai_chain_bond_count(const toda_chain *chain);

/* Refuses sites past TODA_MAX_SITE_NUMBER. */
toda_status todai_check_sites(int64_t first, size_t count, toda_error *error);

#endif
