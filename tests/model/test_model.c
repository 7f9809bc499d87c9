/* Descriptors, the checks on a chain, and the energies of its terms. */
#include "model/arrays.h"
#include "model/models.h"
#include "state/lattice/state.h"

enum { N = MODEL_PARTICLES };

static void check_arrays(const todai_model *model, const todai_kernels *kernels)
{
    const double r[] = {-0.9, -0.3, -1e-9, 0, 1e-5, 0.4, 2.5};
    for (int order = 0; order < 3; order++) {
        double fast[N], scalar[3][N];
        todai_bond_derivatives(model, kernels, dd_of(0), 1, (todai_span){0, N}, (todai_order)order,
                               r, fast);
        todai_model_bonds(model, 1, 0, N, r, scalar[0], scalar[1], scalar[2]);
        /* Energies keep their digits near rest; Hertz's slope there is a difference of loads. */
        for (int i = 0; i < N; i++)
            assert_near(fast[i], scalar[order][i], 4e-15 * (fabs(scalar[order][i]) + (order > 0)));
    }
}

static void check_descriptor(toda_chain chain)
{
    toda_lattice *lattice = disordered_chain_new(chain, 1);
    const double h = 1e-5;
    double at[3][3];
    for (int k = 0; k < 3; k++)
        todai_model_bonds(lattice->model, 1, 0, 1, &(double){-0.3 + (k - 1) * h}, &at[k][0],
                          &at[k][1], &at[k][2]);
    for (int order = 0; order < 2; order++)
        assert_near((at[2][order] - at[0][order]) / (2 * h), at[1][order + 1], 1e-9);
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++)
        if (toda_kernel_available(kernel))
            check_arrays(lattice->model, todai_kernels_for(kernel));
    toda_lattice_free(lattice);
}

static void every_descriptor_agrees_with_itself(void **state)
{
    (void)state;
    const double values[] = {2.2, 2.9, 2.4, 3.1, 2, 2.6, 2.7};
    for (toda_potential potential = 0; toda_potential_name(potential); potential++) {
        if (potential == TODA_POTENTIAL_CALLBACK)
            continue;
        toda_chain chain = example_chain(potential, TODA_ENDS_PERIODIC, N);
        check_descriptor(chain);
        chain.coefficient_count = 1;
        for (toda_parameter i = 0; i <= TODA_PARAMETER_OVERLAP; i++) {
            chain.coefficients = &(toda_coefficients){i, values};
            if (strstr(todai_potential_of(potential)->energy, toda_parameter_name(i)) &&
                i != TODA_PARAMETER_DECAY && i != TODA_PARAMETER_SPACING)
                check_descriptor(chain);
        }
    }
    toda_chain beads = {
        .potential = TODA_POTENTIAL_HERTZ, .ends = TODA_ENDS_PERIODIC, .particles = N};
    check_descriptor(beads);
    beads.overlap = 0.7;
    check_descriptor(beads);
}

static void bad_terms_are_refused_by_name(void **state)
{
    (void)state;
    const double bad[] = {1, 0, -1, 1};
    const toda_coefficients twice[] = {{TODA_PARAMETER_FORCE, bad}, {TODA_PARAMETER_FORCE, bad}};
#define LIST(...) .coefficients = &(toda_coefficients){__VA_ARGS__}, .coefficient_count = 1
#define DRIVE(...) .drives = &(toda_drive){__VA_ARGS__}, .drive_count = 1
    const struct {
        toda_chain chain;
        const char *words;
    } cases[] = {{{.onsite_k2 = NAN}, "onsite_k2 is nan"},
                 {{.damping = -1}, "damping is -1"},
                 {{.onsite_period = -1}, "onsite_period"},
                 {{.onsite_period = 1e-320}, "too short"},
                 {{.tension = 1}, "free ends"},
                 {{LIST(TODA_PARAMETER_ALPHA, bad)}, "toda potential has no alpha"},
                 {{LIST(TODA_PARAMETER_DECAY, bad)}, "decay[1] is 0"},
                 {{LIST(TODA_PARAMETER_DAMPING, bad)}, "damping[2] is -1"},
                 {{LIST(TODA_PARAMETER_FORCE, NULL)}, "NULL"},
                 {{LIST((toda_parameter)12, bad)}, "no parameter number 12"},
                 {{.coefficients = twice, .coefficient_count = 2}, "force twice"},
                 {{.drive_count = 1}, "NULL"},
                 {{DRIVE(0, 1, 1, 0)}, "particles are 1 to 4"},
                 {{DRIVE(4, 1, INFINITY, 0)}, "frequency"},
                 {{.hook_flags = TODA_HOOK_HAS_ENERGY}, "no hook"}};
    toda_lattice *lattice;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_chain chain = cases[i].chain;
        chain.size = sizeof chain;
        chain.ends = TODA_ENDS_PERIODIC;
        chain.particles = 4;
        assert_refused(toda_lattice_new(&lattice, &chain, &error), TODA_ERROR_ARGUMENT,
                       cases[i].words);
    }
    const toda_chain infinite = {.size = sizeof infinite, .onsite_k4 = 1};
    assert_refused(toda_lattice_new(&lattice, &infinite, &error), TODA_ERROR_ARGUMENT, "infinite");
}

static void a_chain_read_back_makes_the_same_model(void **state)
{
    (void)state;
    for (model_kind kind = 0; kind < MODEL_KINDS; kind++) {
        toda_lattice *lattice = model_new(kind, TODA_ENDS_FREE, kind % 2), *again;
        assert_ok(toda_lattice_new(&again, toda_lattice_chain(lattice), &error));
        toda_lattice_free(lattice);
        for (model_kind other = 0; other < MODEL_KINDS; other++) {
            lattice = model_new(other, TODA_ENDS_FREE, kind % 2);
            assert_int_equal(todai_model_same(lattice->model, again->model), other == kind);
            toda_lattice_free(lattice);
        }
        toda_lattice_free(again);
    }
}

/* Each site gains what flows in across its two bonds, and the total stays. */
static void check_energy_balance(toda_lattice *lattice)
{
    const double h = 1e-4, energy = energy_of(lattice);
    double before[N], after[N], currents[N + 1], sum = 0;
    assert_ok(toda_lattice_heat_currents(lattice, 0, N + 1, currents, &error));
    advance(lattice, "rk4qp", 0.5 - h, h);
    assert_ok(toda_lattice_site_energies(lattice, 1, N, before, &error));
    advance(lattice, "rk4qp", 0.5 + h, h);
    assert_ok(toda_lattice_site_energies(lattice, 1, 3, after, &error));
    assert_ok(toda_lattice_site_energies(lattice, 4, N - 3, after + 3, &error));
    for (int i = 0; i < N; i++) {
        assert_near((after[i] - before[i]) / (2 * h), currents[i] - currents[i + 1], 1e-7);
        sum += after[i];
    }
    assert_near(sum, energy, 1e-14);
    advance(lattice, "kahanli8", 20, 0.02);
    assert_near(energy_of(lattice), energy, 2e-12);
}

static void every_conservative_model_keeps_its_energy(void **state)
{
    (void)state;
    for (model_kind kind = 0; kind < MODEL_DAMPED; kind++)
        for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
            toda_lattice *lattice = model_new(kind, ends, (kind + ends) % 2);
            check_energy_balance(lattice);
            toda_lattice_free(lattice);
        }
}

/* Longer than the blocks in which energies are worked out. */
static void a_long_chain_has_the_energy_of_its_formula(void **state)
{
    (void)state;
    enum { COUNT = 601 };
    double q[COUNT], p[COUNT], energies[COUNT], k2[COUNT], expected = 0;
    for (int i = 0; i < COUNT; i++)
        k2[i] = 1 + i % 7;
    toda_lattice *lattice =
        chain_new((toda_chain){.potential = TODA_POTENTIAL_QUARTIC,
                               .ends = TODA_ENDS_FIXED,
                               .particles = COUNT,
                               .onsite_k4 = 0.5,
                               .onsite_cosine = 0.3,
                               .onsite_period = 2,
                               .onsite_spacing = 0.625,
                               .force = 0.2,
                               .coefficients = &(toda_coefficients){TODA_PARAMETER_ONSITE_K2, k2},
                               .coefficient_count = 1});
    shake(lattice, 1, 1);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, COUNT, q, p, &error));
    assert_ok(toda_lattice_site_energies(lattice, 1, COUNT, energies, &error));
    for (int i = 0; i < COUNT; i++) {
        const double own = p[i] * p[i] / 2 + k2[i] * q[i] * q[i] / 2 + pow(q[i], 4) / 8 +
                           0.3 * (1 - cos(PI * (q[i] + fmod(0.625 * i, 2)))) - 0.2 * q[i];
        assert_near(energies[i], own, 2e-14);
        expected += own;
    }
    assert_near(energy_of(lattice) / expected, 1, 3e-15);
    toda_lattice_free(lattice);
}

/* An on-site spring, which fails once the time is past `*context`. */
static int spring(double time, size_t count, const double *q, const double *p, double *force,
                  double *energies, void *context)
{
    (void)p;
    for (size_t i = 0; i < count; i++) {
        force[i] -= 0.7 * q[i];
        if (energies)
            energies[i] += 0.35 * q[i] * q[i];
    }
    return time > *(double *)context ? 5 : 0;
}

static void a_hook_has_an_energy_and_can_fail(void **state)
{
    (void)state;
    double last_time = 3.01, ours[N], theirs[N];
    toda_chain chain = {.ends = TODA_ENDS_FIXED, .particles = N, .onsite_k2 = 0.7};
    toda_lattice *built_in = chain_new(chain);
    chain.onsite_k2 = 0;
    chain.hook = spring;
    chain.hook_context = &last_time;
    chain.hook_flags = TODA_HOOK_HAS_ENERGY | TODA_HOOK_IGNORES_MOMENTA;
    toda_lattice *hooked = chain_new(chain);
    shake(built_in, 0.5, 1);
    shake(hooked, 0.5, 1);
    toda_stepper *stepper = stepper_new(hooked, "sb3a", (toda_stepper_options){0});
    assert_refused(toda_stepper_advance(stepper, 9, 0.125, NULL, &error), TODA_ERROR_CALLBACK,
                   "hook returned 5");
    assert_true(toda_lattice_time(hooked) == 3);
    advance(built_in, "sb3a", 3, 0.125);
    assert_near(energy_of(hooked), energy_of(built_in), 1e-14);
    assert_ok(toda_lattice_site_energies(hooked, 3, 4, ours, &error));
    assert_ok(toda_lattice_site_energies(built_in, 3, 4, theirs, &error));
    for (int i = 0; i < 4; i++)
        assert_near(ours[i], theirs[i], 1e-14);
    assert_refused(toda_lattice_heat_currents(hooked, 1, 2, ours, &error), TODA_ERROR_UNSUPPORTED,
                   "hook");
    last_time = 0;
    assert_refused(toda_lattice_energy(hooked, ours, &error), TODA_ERROR_CALLBACK, "hook");
    toda_stepper_free(stepper);
    toda_lattice_free(hooked);
    toda_lattice_free(built_in);
}

static toda_status make_and_measure(toda_lattice *lattice, toda_error *error)
{
    toda_lattice *copy = NULL;
    toda_stepper *stepper = NULL;
    toda_status status = toda_lattice_new(&copy, toda_lattice_chain(lattice), error);
    if (status == TODA_OK)
        status = toda_stepper_new_named(&stepper, copy, "rk4qp", NULL, error);
    toda_stepper_free(stepper);
    toda_lattice_free(copy);
    return status;
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    toda_lattice *lattice = model_new(MODEL_DAMPED, TODA_ENDS_FREE, true);
    check_all_or_nothing(lattice, make_and_measure);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_descriptor_agrees_with_itself),
        cmocka_unit_test(bad_terms_are_refused_by_name),
        cmocka_unit_test(a_chain_read_back_makes_the_same_model),
        cmocka_unit_test(every_conservative_model_keeps_its_energy),
        cmocka_unit_test(a_long_chain_has_the_energy_of_its_formula),
        cmocka_unit_test(a_hook_has_an_energy_and_can_fail),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
