/* The spectrum of the Lax matrix. */
#include <float.h>
#include <math.h>
#include <string.h>
#include <toda/observables.h>

#include "algebra/jacobi.h"
#include "core/memory.h"
#include "core/status.h"
#include "state/lattice/state.h"
#include "state/modes/linear.h"

typedef struct jacobi {
    size_t count;
    double *a, *b;
    todai_listener listener;
} jacobi;

/* How many eigenvalues of the infinite matrix, with `sign` times b, lie above lambda > 1. By Sturm,
 * it is how often the solution that decays to the left changes sign. */
static size_t count_above(const jacobi *lax, double sign, double lambda)
{
    const double z = 1 / (lambda + sqrt(lambda - 1) * sqrt(lambda + 1));
    double pull = z / 2; /* a[n-1]^2 over the last pivot of lambda - L */
    size_t changes = 0;
    for (size_t i = 0; i < lax->count; i++) {
        const double pivot = lambda - sign * lax->b[i] - pull;
        changes += pivot < 0;
        pull = lax->a[i] * (lax->a[i] / (pivot == 0 ? DBL_MIN : pivot));
    }
    /* The background to the right adds one change if the solution falls faster than z^n. */
    return changes + (pull > 1 / (2 * z));
}

/* Closer to the band than this, an eigenvalue cannot be told from rounding. */
static const double EDGE = 1 + 4 * DBL_EPSILON;

/* The eigenvalue with `rank` others above it. */
static double bisect(const jacobi *lax, double sign, size_t rank, double bound)
{
    double low = EDGE, high = bound;
    for (;;) {
        const double middle = low + (high - low) / 2;
        if (middle <= low || middle >= high)
            return middle;
        *(count_above(lax, sign, middle) > rank ? &low : &high) = middle;
    }
}

static toda_status bound_states(const jacobi *lax, size_t capacity, double *eigenvalues,
                                size_t *count, toda_error *error)
{
    double bound = 2;
    for (size_t i = 0; i < lax->count; i++)
        bound = fmax(bound, 4 * fmax(lax->a[i], fabs(lax->b[i])));
    if (!(bound < 1e150))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "an entry of the Lax matrix is past 1e149");
    const size_t below = count_above(lax, -1, EDGE);
    *count = below + count_above(lax, 1, EDGE);
    for (size_t i = 0; i < *count && i < capacity; i++) {
        TODAI_TRY(
            todai_report(lax->listener, (double)i / fmin((double)*count, (double)capacity), error));
        eigenvalues[i] =
            i < below ? -bisect(lax, -1, i, bound) : bisect(lax, 1, *count - 1 - i, bound);
    }
    return TODA_OK;
}

static toda_status ring_states(const jacobi *lax, size_t capacity, double *eigenvalues,
                               size_t *count, toda_error *error)
{
    if (capacity) {
        TODAI_TRY(todai_jacobi_values(&(todai_jacobi){lax->count, true, lax->b, lax->a}, lax->b,
                                      lax->listener, error));
        memcpy(eigenvalues, lax->b,
               (capacity < lax->count ? capacity : lax->count) * sizeof *eigenvalues);
    }
    *count = lax->count;
    return TODA_OK;
}

toda_status toda_lattice_lax_spectrum(const toda_lattice *lattice, size_t capacity,
                                      double *eigenvalues, size_t *count, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(count, error);
    if (capacity)
        TODAI_REQUIRE(eigenvalues, error);
    todai_nearest_toda toda;
    TODAI_TRY(todai_nearest_toda_of(lattice, "Lax matrix", &toda, error));
    if (toda.decay == 0)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "this chain has no Lax matrix: V'''(0) is 0, so the nearest Toda chain "
                          "is harmonic; use the mode energies");
    const toda_chain *chain = toda_lattice_chain(lattice);
    const bool ring = todai_chain_keeps_length(chain);
    if (ring && chain->particles > TODA_MAX_LAX_PARTICLES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%zu particles are past the Lax spectrum's limit of %d", chain->particles,
                          TODA_MAX_LAX_PARTICLES);
    int64_t first;
    jacobi lax = {.listener = lattice->listener};
    toda_lattice_bonds(lattice, &first, &lax.count);
    lax.count *= chain->ends == TODA_ENDS_FIXED ? 2 : 1;
    lax.a = todai_allocate(2 * lax.count, sizeof *lax.a);
    if (!lax.a)
        return TODAI_OUT_OF_MEMORY(error, "the Lax matrix");
    lax.b = lax.a + lax.count;
    todai_read_unfolded(lattice, first, lax.count, lax.a, lax.b);
    const double scale = -toda.decay / (2 * sqrt(toda.stiffness * toda.mass));
    for (size_t i = 0; i < lax.count; i++) {
        lax.a[i] = exp(-toda.decay * lax.a[i] / 2) / 2;
        lax.b[i] *= scale;
    }
    const toda_status status =
        (ring ? ring_states : bound_states)(&lax, capacity, eigenvalues, count, error);
    todai_free(lax.a);
    return status;
}
