#include "support/samples.h"

#include <stdlib.h>

static int toda_by_callback(int64_t first, size_t count, const double *strain, double *energy,
                            double *slope, double *curvature, void *context)
{
    (void)first, (void)context;
    for (size_t i = 0; i < count; i++) {
        if (energy)
            energy[i] = expm1(-strain[i]) + strain[i];
        if (slope)
            slope[i] = -expm1(-strain[i]);
        if (curvature)
            curvature[i] = exp(-strain[i]);
    }
    return 0;
}

toda_lattice *sample_lattice(sample_chain sample)
{
    static const toda_chain parameters[] = {
        [TODA_POTENTIAL_HARMONIC] = {.stiffness = 1.3},
        [TODA_POTENTIAL_ALPHA] = {.alpha = 0.25},
        [TODA_POTENTIAL_BETA] = {.beta = 1},
        [TODA_POTENTIAL_ALPHA_BETA] = {.alpha = -0.5, .beta = 0.7},
        [TODA_POTENTIAL_QUARTIC] = {.beta = 2},
        [TODA_POTENTIAL_MORSE] = {.decay = 0.6},
        [TODA_POTENTIAL_LENNARD_JONES] = {.spacing = 7},
        [TODA_POTENTIAL_HERTZ] = {.overlap = 1.5},
        [TODA_POTENTIAL_ROTOR] = {.stiffness = 1.2},
        [TODA_POTENTIAL_CALLBACK] = {.callback = toda_by_callback},
    };
    const size_t count = sample.particles;
    double *values = malloc(4 * (count + 1) * sizeof *values);
    double *weights = values + 2 * (count + 1);
    for (size_t i = 0; i < 2 * (count + 1); i++) {
        values[i] = random_between(&sample.seed, -0.15, 0.15) * (i < count ? 1 : 2);
        weights[i] = random_between(&sample.seed, 0.7, 1.4);
    }
    toda_chain chain = parameters[sample.potential];
    chain.size = sizeof chain;
    chain.potential = sample.potential;
    chain.ends = sample.ends;
    chain.particles = sample.ends == TODA_ENDS_INFINITE ? 0 : count;
    chain.first = sample.ends == TODA_ENDS_WINDOW;
    if (sample.weighted && chain.particles) {
        chain.masses = weights;
        chain.springs = weights + count;
    }
    toda_lattice *lattice;
    assert_ok(toda_lattice_new(&lattice, &chain, &error));
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, count, values, values + count, &error));
    free(values);
    return lattice;
}

toda_stepper *stepper_if_supported(toda_lattice *lattice, const toda_method *method,
                                   toda_stepper_options options)
{
    options.size = sizeof options;
    toda_stepper *stepper;
    const toda_status status = toda_stepper_new(&stepper, lattice, method, &options, NULL);
    assert_int_equal(status, stepper ? TODA_OK : TODA_ERROR_UNSUPPORTED);
    return stepper;
}

const toda_method *method_named(const char *name)
{
    const toda_method *method;
    assert_ok(toda_method_find(&method, name, &error));
    return method;
}

double distance_over(const toda_lattice *one, const toda_lattice *other, toda_view view)
{
    int64_t first;
    size_t count;
    toda_lattice_range(one, &first, &count);
    count += 2;
    double *values = malloc(4 * count * sizeof *values), largest = 0;
    assert_ok(toda_lattice_get(one, view, first - 1, count, values, values + count, &error));
    assert_ok(toda_lattice_get(other, view, first - 1, count, values + 2 * count,
                               values + 3 * count, &error));
    for (size_t i = 0; i < 2 * count; i++) {
        const double distance = fabs(values[i] - values[2 * count + i]);
        largest = isnan(distance) ? INFINITY : fmax(largest, distance);
    }
    free(values);
    return largest;
}

double lattice_distance(const toda_lattice *one, const toda_lattice *other)
{
    return fmax(distance_over(one, other, TODA_VIEW_STRAIN),
                distance_over(other, one, TODA_VIEW_QP));
}
