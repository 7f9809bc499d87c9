#include "support/chains.h"

toda_lattice *chain_new(toda_chain chain)
{
    chain.size = sizeof chain;
    chain.first = chain.ends == TODA_ENDS_WINDOW;
    toda_lattice *lattice = NULL;
    assert_ok(toda_lattice_new(&lattice, &chain, &error));
    return lattice;
}

toda_lattice *disordered_chain_new(toda_chain chain, uint64_t seed)
{
    double masses[MOST_PARTICLES + 1], springs[MOST_PARTICLES + 1];
    for (size_t i = 0; i <= chain.particles; i++) {
        masses[i] = random_between(&seed, 0.5, 2);
        springs[i] = random_between(&seed, 0.5, 2);
    }
    chain.masses = masses;
    chain.springs = springs;
    return chain_new(chain);
}

toda_chain example_chain(toda_potential potential, toda_ends ends, size_t particles)
{
    static const toda_chain examples[] = {
        [TODA_POTENTIAL_TODA] = {.stiffness = 1.3, .decay = -0.7},
        [TODA_POTENTIAL_HARMONIC] = {.stiffness = 1.7},
        [TODA_POTENTIAL_ALPHA] = {.stiffness = 1.2, .alpha = 0.25},
        [TODA_POTENTIAL_BETA] = {.stiffness = 0.9, .beta = 0.8},
        [TODA_POTENTIAL_ALPHA_BETA] = {.stiffness = 1.1, .alpha = -0.5, .beta = 0.4},
        [TODA_POTENTIAL_QUARTIC] = {.beta = 1.5},
        [TODA_POTENTIAL_MORSE] = {.stiffness = 1.4, .decay = 0.3},
        [TODA_POTENTIAL_LENNARD_JONES] = {.stiffness = 0.8, .spacing = 9},
        [TODA_POTENTIAL_HERTZ] = {.stiffness = 0.6, .exponent = 2.75, .overlap = 1.25},
        [TODA_POTENTIAL_ROTOR] = {.stiffness = 1.6},
    };
    toda_chain chain = examples[potential];
    chain.potential = potential;
    chain.ends = ends;
    chain.particles = particles;
    return chain;
}

void shake(toda_lattice *lattice, double amplitude, uint64_t seed)
{
    double q[MOST_PARTICLES], p[MOST_PARTICLES];
    const size_t count = toda_lattice_chain(lattice)->particles;
    for (size_t i = 0; i < count; i++) {
        q[i] = random_between(&seed, -amplitude, amplitude);
        p[i] = random_between(&seed, -amplitude, amplitude);
    }
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, count, q, p, &error));
}

double energy_of(const toda_lattice *lattice)
{
    double energy = NAN;
    assert_ok(toda_lattice_energy(lattice, &energy, &error));
    return energy;
}

bool has_lapack(void)
{
#ifdef TODAI_HAVE_LAPACK
    return true;
#else
    return false;
#endif
}

void check_all_or_nothing(toda_lattice *lattice,
                          toda_status (*change)(toda_lattice *, toda_error *))
{
    enum { SITES = 200 };
    double before[2 * SITES], after[2 * SITES];
    assert_ok(toda_lattice_set_clock(lattice, 7, 3, &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, -99, SITES, before, before + SITES, &error));
    for (long allowed = 0;; allowed++) {
        fail_allocation_after(allowed);
        const toda_status status = change(lattice, NULL);
        fail_allocation_after(-1);
        if (status == TODA_OK && allowed > 0)
            return;
        assert_int_equal(status, TODA_ERROR_MEMORY);
        assert_ok(
            toda_lattice_get(lattice, TODA_VIEW_QP, -99, SITES, after, after + SITES, &error));
        assert_memory_equal(before, after, sizeof before);
        assert_true(toda_lattice_time(lattice) == 7);
    }
}

double mode_theta(toda_ends ends, size_t particles, size_t mode)
{
    const double k = (double)mode, n = (double)particles;
    if (ends == TODA_ENDS_FIXED)
        return PI * k / (n + 1);
    if (ends == TODA_ENDS_WINDOW)
        return PI * (2 * k - 1) / (2 * n + 1);
    return mode == particles ? 0 : (ends == TODA_ENDS_FREE ? PI : 2 * PI) * k / n;
}

double mode_wave(toda_ends ends, double theta, size_t site, double phase)
{
    const double j = (double)site;
    if (ends == TODA_ENDS_PERIODIC)
        return cos(theta * j - phase);
    return cos(phase) * (ends == TODA_ENDS_FIXED ? sin(theta * j) : cos(theta * (j - 0.5)));
}

toda_stepper *stepper_new(toda_lattice *lattice, const char *method, toda_stepper_options options)
{
    options.size = sizeof options;
    toda_stepper *stepper = NULL;
    assert_ok(toda_stepper_new_named(&stepper, lattice, method, &options, &error));
    return stepper;
}

void advance(toda_lattice *lattice, const char *method, double time, double dt)
{
    toda_stepper *stepper = stepper_new(lattice, method, (toda_stepper_options){0});
    assert_ok(toda_stepper_advance(stepper, time, dt, NULL, &error));
    toda_stepper_free(stepper);
}

toda_method *tangent_of(const char *splitting)
{
    const toda_method *base = NULL;
    toda_method *method = NULL;
    assert_ok(toda_method_find(&base, splitting, &error));
    assert_ok(toda_method_tangent(&method, base, &error));
    return method;
}
