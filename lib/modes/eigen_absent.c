/* For builds without LAPACK. */
#include "core/status.h"
#include "modes/eigen.h"

// NOLINTBEGIN(readability-non-const-parameter)
toda_status todai_jacobi_vectors(size_t count, bool ring, double *diagonal, double *beside,
                                 double *vectors, toda_error *error)
{
    (void)count, (void)ring, (void)diagonal, (void)beside, (void)vectors;
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                      "modes with unequal masses or springs need a build with LAPACK");
}

toda_status todai_jacobi_ring_values(size_t count, double *diagonal, const double *beside,
                                     toda_error *error)
{
    (void)count, (void)diagonal, (void)beside;
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                      "the Lax spectrum of a ring or a fixed chain needs a build with LAPACK");
}
// NOLINTEND(readability-non-const-parameter)
