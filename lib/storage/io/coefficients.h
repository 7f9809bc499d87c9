/* The columns that describe a chain: each toda_parameter, then the masses and the springs. */
#ifndef TODAI_IO_COEFFICIENTS_H
#define TODAI_IO_COEFFICIENTS_H

#include "model/chain.h"
#include "storage/io/lines.h"

enum { TODAI_MASS = TODAI_PARAMETERS, TODAI_SPRING, TODAI_COEFFICIENTS };

const char *todai_coefficient_name(int coefficient);

/* As todai_text_among(), for the names that the coefficient goes by. */
int todai_coefficient_rank(int coefficient, todai_slice name);

bool todai_coefficient_is_of_bonds(int coefficient);

/* The first site at which a finite chain has the coefficient, and the count of such sites. */
int64_t todai_coefficient_first(const toda_chain *chain, int coefficient);
size_t todai_coefficient_count(const toda_chain *chain, int coefficient);

/* What a chain that has been checked has at an index. */
double todai_coefficient_of_chain(const toda_chain *chain, int coefficient, size_t index);

#endif
