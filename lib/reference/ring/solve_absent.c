/* Stands in for the solver in a build without MPFR. */
#include "core/status.h"
#include "reference/ring/data.h"

toda_status todai_ring_check_build(toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                      "the exact solution of a ring or fixed chain needs MPFR, and this library "
                      "was built without it; the extended reference serves short times");
}

toda_status todai_ring_solve(const toda_ring *ring, const todai_ring_request *request,
                             toda_error *error)
{
    (void)ring, (void)request;
    return todai_ring_check_build(error);
}
