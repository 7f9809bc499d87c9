#ifndef TESTS_FUZZ_TABLES_H
#define TESTS_FUZZ_TABLES_H

#include <stdbool.h>

#include "fuzz/target.h"

/* Demands that the bytes are refused with a message, or give a state that reads back as it is
 * written. Returns whether they were accepted. */
bool try_table(const uint8_t *data, size_t size, const char *columns, bool coefficients);

#endif
