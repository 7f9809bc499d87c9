/* The modes of a chain with unequal masses or springs: the eigenvectors of its dynamical matrix. */
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "algebra/jacobi.h"
#include "core/memory.h"
#include "core/status.h"
#include "state/modes/linear.h"
#include "state/modes/modes.h"

/* The stiffness of the bond whose strain is r[i], for i from 0 to N. */
static double stiffness_at(const toda_modes *modes, size_t i)
{
    if (modes->ends == TODA_ENDS_FIXED)
        return modes->stiffnesses[i];
    if (i == 0)
        return modes->ends == TODA_ENDS_PERIODIC ? modes->stiffnesses[modes->bonds - 1] : 0;
    return i <= modes->bonds ? modes->stiffnesses[i - 1] : 0;
}

static double pinning_at(const toda_modes *modes, size_t i)
{
    return modes->pinning ? modes->pinning[i] : 0;
}

/* Rayleigh's quotient, as a sum of squares, keeps the digits of low frequencies. */
static double frequency_of(const toda_modes *modes, const double *shape)
{
    const size_t count = modes->particles;
    const bool ring = modes->ends == TODA_ENDS_PERIODIC;
    double sum = ring ? 0 : stiffness_at(modes, 0) * shape[0] * shape[0];
    for (size_t i = 1; i <= count; i++) {
        const double strain = (i < count ? shape[i] : ring ? shape[0] : 0) - shape[i - 1];
        sum += stiffness_at(modes, i) * strain * strain +
               pinning_at(modes, i - 1) * shape[i - 1] * shape[i - 1];
    }
    if (modes->links.range)
        sum += todai_links_quadratic(&modes->links, shape);
    return sqrt(fmax(sum, 0));
}

/* Makes the first eigenvector exactly the drift of the whole. Where a bond has no stiffness, or
 * next to none, the solver mixes the drift with the motion of each part. So the others are
 * reflected with it, which keeps them orthonormal. */
static void isolate_drift(const toda_modes *modes)
{
    const size_t count = modes->particles;
    double *drift = modes->p, *first = modes->shapes, total_mass = 0, overlap = 0;
    for (size_t i = 0; i < count; i++)
        total_mass += modes->masses[i];
    for (size_t i = 0; i < count; i++) {
        drift[i] = sqrt(modes->masses[i] / total_mass);
        overlap += drift[i] * first[i];
    }
    for (double *vector = first + count; vector < first + count * count; vector += count) {
        double share = 0;
        for (size_t i = 0; i < count; i++)
            share += drift[i] * vector[i];
        share /= 1 + fabs(overlap);
        for (size_t i = 0; i < count; i++)
            vector[i] -= share * (drift[i] + copysign(1, overlap) * first[i]);
    }
    memcpy(first, drift, count * sizeof *first);
}

/* Turns the eigenvectors into shapes, and finds their frequencies. */
static toda_status finish(const toda_modes *modes, todai_listener listener, toda_error *error)
{
    const size_t count = modes->particles;
    /* The rounding of a shape gives a free motion about this share of the highest frequency. */
    const double rounding = 100 * DBL_EPSILON * (double)count;
    /* The mode in which all move together has the lowest eigenvalue, but comes last. */
    if (modes->ends == TODA_ENDS_PERIODIC || modes->ends == TODA_ENDS_FREE) {

        if (pinning_at(modes, 0) == 0 && todai_all_equal(modes->pinning, count))
            isolate_drift(modes);
        memcpy(modes->p, modes->shapes, count * sizeof(double));
        memmove(modes->shapes, modes->shapes + count, (count - 1) * count * sizeof(double));
        memcpy(modes->shapes + (count - 1) * count, modes->p, count * sizeof(double));
    }
    double highest = 0;
    for (size_t k = 0; k < count; k++) {
        double *shape = modes->shapes + k * count;
        for (size_t i = 0; i < count; i++)
            shape[i] /= sqrt(modes->masses[i]);
        modes->frequencies[k] = frequency_of(modes, shape);
        if (modes->links.range)
            TODAI_TRY(todai_report(listener, (double)k / (double)count, error));
        highest = fmax(highest, modes->frequencies[k]);
    }

    for (size_t k = 0; k < count; k++)
        if (modes->frequencies[k] < rounding * highest)
            modes->frequencies[k] = 0;
    return TODA_OK;
}

/* Couplings fill the matrix, so it goes to LAPACK whole. */
static toda_status solve_dense(const toda_modes *modes, const todai_jacobi *of_bonds,
                               toda_error *error)
{
    const size_t count = modes->particles;
    double *matrix = modes->shapes;
    todai_links_add_matrix(&modes->links, matrix);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            matrix[i * count + j] /= sqrt(modes->masses[i]) * sqrt(modes->masses[j]);
    for (size_t i = 0; i < count; i++) {
        const size_t j = (i + 1) % count;
        const double beside = j || of_bonds->ring ? of_bonds->beside[i] : 0;
        matrix[i * count + i] += of_bonds->diagonal[i];
        matrix[i * count + j] += beside;
        matrix[j * count + i] += beside;
    }
    double *values = modes->frequencies;
    TODAI_TRY(todai_symmetric_vectors(count, matrix, values, error));
    return values[0] < -1e-13 * fabs(values[count - 1]) ? todai_refuse_unstable(error) : TODA_OK;
}

toda_status todai_unequal_prepare(toda_modes *modes, todai_listener listener, toda_error *error)
{
    const size_t count = modes->particles;
    if (count > TODA_MAX_UNEQUAL_MODES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%zu modes with unequal masses or springs, or with couplings and ends, "
                          "are past the limit of %d",
                          count, TODA_MAX_UNEQUAL_MODES);
    modes->shapes = todai_allocate(count * count, sizeof *modes->shapes);
    if (!modes->shapes)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    const bool ring = modes->ends == TODA_ENDS_PERIODIC;
    double *diagonal = modes->p, *beside = modes->r;
    for (size_t i = 0; i < count; i++) {
        const double right = stiffness_at(modes, i + 1), mass = modes->masses[i];
        diagonal[i] = (stiffness_at(modes, i) + right + pinning_at(modes, i)) / mass;
        beside[i] = -right / (sqrt(mass) * sqrt(modes->masses[(i + 1) % count]));
    }
    const todai_jacobi matrix = {count, ring, diagonal, beside};
    TODAI_TRY(modes->links.range ? solve_dense(modes, &matrix, error)
                                 : todai_jacobi_vectors(&matrix, modes->shapes, listener, error));
    return finish(modes, listener, error);
}

/* Puts the forces in place of r. Unlike q, they are blind to a drift and to a stretch at rest. */
static void find_forces(const toda_modes *modes)
{
    const size_t particles = modes->particles;
    const double *coupled =
        modes->links.range
            ? todai_links_forces(&modes->links, modes->r + (modes->ends != TODA_ENDS_FIXED))
            : NULL;
    double *force = modes->r;
    for (size_t i = 0; i < particles; i++)
        force[i] =
            stiffness_at(modes, i + 1) * modes->r[i + 1] - stiffness_at(modes, i) * modes->r[i] -
            (modes->pinning ? modes->pinning[i] * modes->q[i] : 0) + (coupled ? coupled[i] : 0);
}

/* omega Q + i P of the mode at index k, for its shape as stored. */
static todai_phasor project(const toda_modes *modes, size_t k)
{
    const double *shape = modes->shapes + k * modes->particles, *force = modes->r;
    double momentum = 0, pull = 0;
    for (size_t i = 0; i < modes->particles; i++) {
        momentum += shape[i] * modes->p[i];
        pull += shape[i] * force[i];
    }
    return (todai_phasor){modes->frequencies[k] > 0 ? -pull / modes->frequencies[k] : 0, momentum};
}

void todai_unequal_energies(toda_modes *modes, size_t count, double *energies)
{
    find_forces(modes);
    for (size_t k = 0; k < count; k++) {
        const todai_phasor z = project(modes, k);
        energies[k] = (z.im * z.im + z.re * z.re) / 2;
    }
}

/* The entry of largest size; of those that only rounding tells apart, the first. */
static double peak_of(const toda_modes *modes, size_t mode)
{
    const double *shape = modes->shapes + (mode - 1) * modes->particles;
    double peak = 0;
    for (size_t i = 0; i < modes->particles; i++)
        if (fabs(shape[i]) > fabs(peak) * (1 + 1e-12))
            peak = shape[i];
    return peak;
}

void todai_unequal_amplitudes(toda_modes *modes, size_t count, double *re, double *im)
{
    find_forces(modes);
    for (size_t k = 0; k < count; k++) {
        const todai_phasor z = project(modes, k);
        const double scale = copysign(sqrt(0.5), peak_of(modes, k + 1));
        re[k] = scale * z.re;
        im[k] = scale * z.im;
    }
}

double todai_unequal_unit_energy(const toda_modes *modes, size_t mode)
{
    return pow(modes->frequencies[mode - 1] / peak_of(modes, mode), 2) / 2;
}

void todai_unequal_add(const toda_modes *modes, size_t mode, todai_excitation excitation, double *q,
                       double *p)
{
    const double *shape = modes->shapes + (mode - 1) * modes->particles;
    const double amplitude = excitation.amplitude / peak_of(modes, mode);
    const double displacement = amplitude * cos(excitation.phase);
    const double velocity = -amplitude * modes->frequencies[mode - 1] * sin(excitation.phase);
    for (size_t i = 0; i < modes->particles; i++) {
        q[i] += displacement * shape[i];
        p[i] += velocity * modes->masses[i] * shape[i];
    }
}
