/* NumPy arrays, under their own names and under lists of columns. */
#include "fuzz/tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const bool alone = try_table(data, size, NULL, false);
    inputs_accepted += try_table(data, size, "n,q,p", false) || alone;
    try_table(data, size, "_,mass,spring", true);
    try_table(data, size, "mass", true);
    return 0;
}
