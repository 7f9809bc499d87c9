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
    toda_status (*make)(toda_lattice *lattice, toda_error *error); /* NULL if it starts at rest. */
} data_family;

/* NULL past the last. */
const data_family *data_family_at(size_t index);

bool is_paper_data(const char *name);

/* Whether it names built-in data, and so no file. */
bool is_data_name(const char *name);

/* The paper's five names, as a LIST. */
const char *paper_data_list(void);

/* A new lattice that holds `data`, apart from what draw_data() adds. */
toda_lattice *lattice_before_draws(const toda_chain *chain, const char *data);

/* A new lattice that holds all of `data`, as an ensemble's `member` has it. */
toda_lattice *lattice_with_data(const toda_chain *chain, const char *data, uint64_t member);

#endif
