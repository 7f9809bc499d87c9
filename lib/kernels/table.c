#include "kernels/vector.h"

#define TABLE_ENTRY(type, name, parameters) .name = KERNEL(name),

const todai_kernels KERNEL(table) = {
    .lanes = LANES, .is_cramped = CRAMPED, TODAI_KERNELS(TABLE_ENTRY)};
