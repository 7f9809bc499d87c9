#include "algebra/dense.h"

static inline bool todai_dense_available(void)
{
    return true;
}
