/* Seeded chains, and ways to compare them. */
#ifndef TESTS_SAMPLES_H
#define TESTS_SAMPLES_H

#include "support/testing.h"

typedef struct sample_chain {
    toda_potential potential;
    toda_ends ends;
    size_t particles; /* on the infinite lattice, how many sites start excited */
    bool weighted;
    uint64_t seed;
} sample_chain;

/* Excited everywhere, with strains and momenta of up to 0.3. Its callback is Toda's potential. */
toda_lattice *sample_lattice(sample_chain sample);

/* NULL if the method cannot serve the lattice with these options. */
toda_stepper *stepper_if_supported(toda_lattice *lattice, const toda_method *method,
                                   toda_stepper_options options);

const toda_method *method_named(const char *name);

/* The largest difference in one view, over the sites of `one`. */
double distance_over(const toda_lattice *one, const toda_lattice *other, toda_view view);

/* The largest difference in q, strain or p over both lattices' sites. */
double lattice_distance(const toda_lattice *one, const toda_lattice *other);

#endif
