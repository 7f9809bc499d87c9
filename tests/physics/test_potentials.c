/* Forces against energies, for every potential, and what the motion conserves. */
#include "support/chains.h"

/* V as chain.h states it. */
static double stated_energy(const toda_chain *chain, double r)
{
    const double k = chain->stiffness, decay = chain->decay, d = chain->spacing;
    const double n = chain->exponent, c = chain->overlap;
    switch (chain->potential) {
    case TODA_POTENTIAL_TODA:
        return k / (decay * decay) * (exp(-decay * r) + decay * r - 1);
    case TODA_POTENTIAL_MORSE:
        return k / (2 * decay * decay) * pow(1 - exp(-decay * r), 2);
    case TODA_POTENTIAL_LENNARD_JONES:
        return k * d * d / 72 * pow(pow(d / (d + r), 6) - 1, 2);
    case TODA_POTENTIAL_HERTZ:
        return k / n * (pow(fmax(c - r, 0), n) - pow(c, n)) + k * pow(c, n - 1) * r;
    case TODA_POTENTIAL_ROTOR:
        return k * (1 - cos(r));
    default:
        return k * r * r / 2 + chain->alpha * pow(r, 3) / 3 + chain->beta * pow(r, 4) / 4;
    }
}

static void slopes_and_curvatures_are_derivatives(void **state)
{
    (void)state;
    const double h = 1e-5;
    uint64_t seed = 1;
    for (toda_potential potential = 0; toda_potential_name(potential);
         potential = next_built_in(potential)) {
        const toda_chain chain = example_chain(potential, TODA_ENDS_INFINITE, 0);
        toda_lattice *lattice = chain_new(chain);
        for (int trial = 0; trial < 200; trial++) {
            const double r = random_between(&seed, -2, 2), strains[] = {r - h, r, r + h};
            double energy[3], slope[3], curvature[3];
            assert_ok(
                toda_lattice_potential(lattice, 0, 3, strains, energy, slope, curvature, &error));
            assert_near(energy[1], stated_energy(&chain, r), 1e-14 * (1 + energy[1]));
            assert_near(slope[1], (energy[2] - energy[0]) / (2 * h), 1e-8);
            assert_near(curvature[1], (slope[2] - slope[0]) / (2 * h), 1e-7);
        }
        toda_lattice_free(lattice);
    }
}

/* From rest, a very short step gives p = F dt, with F from the kernels. */
static void check_force(toda_lattice *lattice, toda_kernel kernel)
{
    const size_t count = toda_lattice_chain(lattice)->particles;
    const double dt = 0x1p-40, h = 1e-5;
    double q[MOST_PARTICLES], p[MOST_PARTICLES] = {0};
    shake(lattice, 0.9, count);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, q, NULL, &error));
    toda_stepper *stepper =
        stepper_new(lattice, "sv2symp", (toda_stepper_options){.kernel = kernel});
    assert_ok(toda_stepper_run_arrays(stepper, q, p, dt, 1, &error));
    for (size_t i = 0; i < count; i++) {
        double energies[2];
        for (int side = 0; side < 2; side++) {
            const double moved = q[i] + (side ? h : -h);
            assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, count, q, NULL, &error));
            assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, i + 1, 1, &moved, NULL, &error));
            energies[side] = energy_of(lattice);
        }
        assert_near(p[i] / dt, (energies[0] - energies[1]) / (2 * h), 1e-8);
    }
    toda_stepper_free(stepper);
}

static void forces_are_the_energys_gradient(void **state)
{
    (void)state;
    static const size_t counts[] = {1, 2, 3, 19};
    for (toda_potential potential = 0; toda_potential_name(potential);
         potential = next_built_in(potential)) {
        for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
            for (size_t run = 0; run < 2 * COUNT_OF(counts); run++) {
                const toda_chain chain = example_chain(potential, ends, counts[run / 2]);
                toda_lattice *lattice = run % 2 ? disordered_chain_new(chain, 1) : chain_new(chain);
                for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++)
                    if (toda_kernel_available(kernel))
                        check_force(lattice, kernel);
                toda_lattice_free(lattice);
            }
        }
    }
}

static void every_chain_keeps_its_energy(void **state)
{
    (void)state;
    for (toda_potential potential = 0; toda_potential_name(potential);
         potential = next_built_in(potential)) {
        for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
            toda_lattice *lattice = disordered_chain_new(example_chain(potential, ends, 21), 2);
            shake(lattice, 0.25, 3);
            const double energy = energy_of(lattice);
            advance(lattice, "kahanli8", 10, 0.025);
            assert_near(energy_of(lattice) / energy, 1, 1e-12);
            toda_lattice_free(lattice);
        }
    }
}

static void toda_chains_keep_their_integrals_and_spectrum(void **state)
{
    (void)state;
    enum { INTEGRALS = 8, PARTICLES = 11 };
    for (toda_ends ends = TODA_ENDS_FIXED; ends <= TODA_ENDS_PERIODIC; ends++) {
        toda_lattice *lattice = chain_new(example_chain(TODA_POTENTIAL_TODA, ends, PARTICLES));
        double values[2][INTEGRALS + 2 * PARTICLES + 2] = {{0}};
        size_t count;
        shake(lattice, 1, 4);
        for (int late = 0; late < 2; late++) {
            advance(lattice, "kahanli8", 20 * late, 0.02);
            assert_ok(toda_lattice_integrals(lattice, INTEGRALS, values[late], &error));
            if (has_lapack())
                assert_ok(toda_lattice_lax_spectrum(lattice, 2 * PARTICLES + 2,
                                                    values[late] + INTEGRALS, &count, &error));
        }
        for (size_t i = 0; i < COUNT_OF(values[0]); i++)
            assert_near(values[1][i], values[0][i], 1e-12 * (1 + fabs(values[0][i])));
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slopes_and_curvatures_are_derivatives),
        cmocka_unit_test(forces_are_the_energys_gradient),
        cmocka_unit_test(every_chain_keeps_its_energy),
        cmocka_unit_test(toda_chains_keep_their_integrals_and_spectrum),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
