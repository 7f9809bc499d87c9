/* Tables of text, under their own header and under lists of columns. */
#include "fuzz/tables.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const bool alone = try_table(data, size, NULL, false);
    inputs_accepted += try_table(data, size, NULL, true) || alone;
    try_table(data, size, "n,q,v", false);
    try_table(data, size, "spring", true);
    return 0;
}
