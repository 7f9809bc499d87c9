#include "kernels/vector.h"

#define TABLE_ENTRY(type, name, parameters) .name = KERNEL(name),

const todai_kernels KERNEL(table) = {
    .lanes = LANES, .has_few_registers = FEW_REGISTERS, TODAI_KERNELS(TABLE_ENTRY)};
