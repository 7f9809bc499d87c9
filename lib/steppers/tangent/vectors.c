#include "steppers/tangent/vectors.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "kernels/analysis/analysis.h"
#include "state/lattice/state.h"

double **todai_vectors_new(size_t count, size_t entries)
{
    _Static_assert(sizeof(double *) <= sizeof(double), "a pointer fits the place of a number");
    double *block = todai_allocate(2 * count, (1 + entries) * sizeof(double));
    double **arrays = (double **)block;
    for (size_t i = 0; block && i < 2 * count; i++)
        arrays[i] = block + 2 * count + i * entries;
    return arrays;
}

void todai_vectors_copy(double *const *to, double *const *from, size_t count, size_t entries)
{
    for (size_t i = 0; i < 2 * count; i++)
        memcpy(to[i], from[i], entries * sizeof(double));
}

double todai_vector_size(double *const *vector, size_t entries)
{
    const todai_kernels *kernels = todai_kernels_for(toda_kernel_best());
    const double one = kernels->magnitude(vector[0], (ptrdiff_t)entries);
    const double other = kernels->magnitude(vector[1], (ptrdiff_t)entries);
    return isnan(one) || one > other ? one : other;
}

void todai_vector_scale(double *const *vector, size_t entries, int power)
{
    for (int part = 0; part < 2; part++)
        for (size_t i = 0; i < entries; i++)
            vector[part][i] = ldexp(vector[part][i], power);
}

static double dot(const todai_analysis *loops, double *const *one, double *const *other,
                  size_t entries)
{
    return loops->dot(one[0], other[0], (ptrdiff_t)entries) +
           loops->dot(one[1], other[1], (ptrdiff_t)entries);
}

bool todai_vectors_orthonormalise(toda_kernel kernel, double *const *vectors, size_t count,
                                  size_t entries, double *growths)
{
    return todai_vectors_factorise(kernel, vectors, count, entries, growths, NULL);
}

bool todai_vectors_factorise(toda_kernel kernel, double *const *vectors, size_t count,
                             size_t entries, double *growths, double *triangle)
{
    const todai_analysis *loops = todai_analysis_for(kernel);
    for (size_t k = 0; k < count; k++) {
        double *const *vector = vectors + 2 * k;
        const double before = sqrt(dot(loops, vector, vector, entries));
        for (size_t j = 0; j < k; j++) {
            const double along = dot(loops, vector, vectors + 2 * j, entries);
            for (size_t part = 0; part < 2; part++)
                loops->add_multiple(vector[part], -along, vectors[2 * j + part],
                                    (ptrdiff_t)entries);
            for (size_t i = k; triangle && i < count; i++)
                triangle[j * count + i] += along * triangle[k * count + i];
        }
        const double length = k ? sqrt(dot(loops, vector, vector, entries)) : before;
        if (!(length > TODAI_LEAST_SHARE * before))
            return false;
        for (int part = 0; part < 2; part++)
            for (size_t i = 0; i < entries; i++)
                vector[part][i] *= 1 / length;
        for (size_t i = k; triangle && i < count; i++)
            triangle[k * count + i] *= length;
        if (growths)
            growths[k] += log(length);
    }
    return true;
}

/* dr of a bond if `part` is 0, and dp of a particle otherwise. */
static double component(const toda_lattice *lattice, bool in_strains, double *const *vector,
                        int part, ptrdiff_t entry)
{
    if (part || in_strains)
        return vector[part][entry];
    const bool is_last = entry + 1 == (ptrdiff_t)lattice->count;
    const double beyond = lattice->model->chain.ends == TODA_ENDS_PERIODIC ? vector[0][0] : 0;
    return (is_last ? beyond : vector[0][entry + 1]) - vector[0][entry];
}

double todai_vector_direction(const toda_lattice *lattice, bool in_strains, double *const *vector,
                              double *const unit[2])
{
    const todai_span live[] = {todai_lattice_live_bonds(lattice),
                               todai_lattice_live_particles(lattice)};
    const double size = todai_vector_size(vector, lattice->count), scale = size > 0 ? size : 1;
    double squares = 0;
    for (int part = 0; part < 2; part++)
        for (ptrdiff_t i = live[part].from; i < live[part].to; i++) {
            const double scaled = component(lattice, in_strains, vector, part, i) / scale;
            squares += scaled * scaled;
        }
    const double root = squares > 0 ? sqrt(squares) : 1;
    for (int part = 0; part < 2; part++)
        for (ptrdiff_t i = live[part].from; unit[part] && i < live[part].to; i++)
            unit[part][i - live[part].from] =
                component(lattice, in_strains, vector, part, i) / scale / root;
    return squares > 0 ? log(scale) + log(root) : -INFINITY;
}
