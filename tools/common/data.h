/* Initial data, by name or from a file. */
#ifndef TOOLS_DATA_H
#define TOOLS_DATA_H

#include <toda/toda.h>

#include "common/flags.h"

extern const flag_group data_flags;

/* Data that is made from flags. */
typedef struct data_family {
    const char *name;
    const char *summary;
    toda_status (*make)(toda_lattice *lattice, uint64_t member, toda_error *error);
} data_family;

/* NULL past the last. */
const data_family *data_family_at(size_t index);

bool is_paper_data(const char *name);
bool is_random_data(const char *data);

/* The paper's five names, as a LIST. */
const char *paper_data_list(void);

/* A new lattice that holds `data`. Random data is drawn with --seed plus `member`. */
toda_lattice *lattice_with_data(const toda_chain *chain, const char *data, uint64_t member);

#endif
