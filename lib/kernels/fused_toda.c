/* Toda's fused runs. They are apart from the others because they are compiled with other flags. */
#include "kernels/fused_pass.h"

TODA_RUNS(DEFINE_RUN)
