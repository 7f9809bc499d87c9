/* Counts of forces, and the scores of tables. */
#include "benchmark/scoring.h"
#include "support/chains.h"

enum { PARTICLES = 40 };

/* The beta chain's, which counts the bonds whose slope is asked for. */
static int counted_potential(int64_t first, size_t count, const double *strain, double *energy,
                             double *slope, double *curvature, void *context)
{
    (void)first;
    *(size_t *)context += slope ? count : 0;
    for (size_t i = 0; i < count; i++) {
        const double r = strain[i], square = r * r;
        if (energy)
            energy[i] = square / 2 + square * square / 4;
        if (slope)
            slope[i] = r + r * square;
        if (curvature)
            curvature[i] = 1 + 3 * square;
    }
    return 0;
}

static toda_lattice *shaken(toda_chain chain, size_t particles)
{
    chain.ends = TODA_ENDS_PERIODIC;
    chain.particles = particles;
    toda_lattice *lattice = chain_new(chain);
    if (particles <= MOST_PARTICLES)
        shake(lattice, 0.3, 5);
    return lattice;
}

static const toda_chain beta_chain = {.potential = TODA_POTENTIAL_BETA, .beta = 1};

static uint64_t forces_to(toda_lattice *lattice, const char *method, toda_stepper_options options,
                          double time, double dt)
{
    toda_stepper *stepper = stepper_new(lattice, method, options);
    assert_int_equal(toda_stepper_forces(stepper), 0);
    assert_ok(toda_stepper_advance(stepper, time, dt, NULL, &error));
    const uint64_t forces = toda_stepper_forces(stepper);
    toda_stepper_free(stepper);
    return forces;
}

/* The stages are those of the methods' papers. Three particles are too few for the engine, and
 * 20,000 take several tiles and threads. */
static void counts_are_the_stages_on_every_path(void **state)
{
    (void)state;
    static const struct {
        const char *method;
        uint64_t each, start;
    } cases[] = {{"sv2symp", 1, 1}, {"saba2", 2, 0}, {"srkn6b", 6, 1},     {"srkn14a", 14, 0},
                 {"rk4qp", 4, 0},   {"ab4rk", 1, 9}, {"fehlberg45", 6, 0}, {"dopri87", 13, 0},
                 {"saba2c", 4, 2},  {"baoab", 1, 1}, {"midpointqp", 2, 0}, {"taylor", 20, 0}};
    static const size_t sizes[] = {3, PARTICLES, 20000};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        for (size_t k = 0; k < COUNT_OF(sizes); k++) {
            toda_lattice *lattice = shaken(beta_chain, sizes[k]);
            const toda_stepper_options options = {
                .threads = 2,
                .fixed_step = (method_named(cases[i].method)->flags & TODA_METHOD_ADAPTIVE) != 0};
            const uint64_t forces = forces_to(lattice, cases[i].method, options, 0.5, 0.05);
            if (forces != cases[i].start + 10 * cases[i].each)
                fail_msg("%s takes %d forces on %zu", cases[i].method, (int)forces, sizes[k]);
            toda_lattice_free(lattice);
        }
    assert_int_equal(toda_stepper_forces(NULL), 0);
}

/* The looks at a run's health ask the potential a few times more. */
static void counts_are_what_a_potential_sees(void **state)
{
    (void)state;
    static const char *const methods[] = {"gauss4", "dopri87", "fehlberg45", "rk4qp",
                                          "nose-hoover"};
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        size_t bonds = 0;
        toda_lattice *lattice = shaken((toda_chain){.potential = TODA_POTENTIAL_CALLBACK,
                                                    .callback = counted_potential,
                                                    .context = &bonds},
                                       PARTICLES);
        const bool is_adaptive = method_named(methods[i])->flags & TODA_METHOD_ADAPTIVE;
        /* Violent enough for steps to be rejected. */
        if (is_adaptive)
            shake(lattice, 5, 7);
        const toda_stepper_options options = {.tolerance = is_adaptive ? 1e-5 : 0};
        const uint64_t forces = forces_to(lattice, methods[i], options, 100, is_adaptive ? 0 : 0.1);
        assert_near((double)forces, (double)bonds / PARTICLES, 4);
        /* It has 13 stages, and looks for contacts at both ends of a step that stands. */
        if (strcmp(methods[i], "dopri87") == 0)
            assert_true(forces > 15 * toda_lattice_steps(lattice));
        toda_lattice_free(lattice);
    }
}

static int go_on(const toda_lattice *lattice, void *context)
{
    (void)lattice, (void)context;
    return 0;
}

/* Showing each step keeps it from taking them in bursts. */
static void taylor_counts_its_rejected_steps_in_bursts_too(void **state)
{
    (void)state;
    uint64_t forces[2];
    for (int is_watched = 0; is_watched < 2; is_watched++) {
        toda_lattice *lattice = shaken(beta_chain, 8);
        toda_stepper *stepper =
            stepper_new(lattice, "taylor", (toda_stepper_options){.tolerance = 1e-6});
        const toda_observer observer = {.size = sizeof observer, .observe = go_on};
        assert_ok(toda_stepper_advance(stepper, 300, 0, is_watched ? &observer : NULL, &error));
        forces[is_watched] = toda_stepper_forces(stepper);
        assert_true(forces[is_watched] > 12 * toda_lattice_steps(lattice));
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
    assert_int_equal(forces[0], forces[1]);
}

/* Verlet keeps p^2 + (1 - dt^2 / 4) q^2 of an oscillator, which here starts from q = 0. */
static void a_score_has_the_forces_and_the_energy(void **state)
{
    (void)state;
    toda_chain chain = {.potential = TODA_POTENTIAL_HARMONIC,
                        .stiffness = 0.5,
                        .ends = TODA_ENDS_FIXED,
                        .particles = 1};
    for (int is_damped = 0; is_damped < 2; is_damped++) {
        chain.damping = 0.1 * is_damped;
        toda_lattice *data = chain_new(chain);
        assert_ok(toda_lattice_set(data, TODA_VIEW_QP, 1, 1, &(double){0}, &(double){1}, &error));
        toda_reference *reference = reference_of(data, 2, TODA_CONVENTION_STATED, TODA_SOLVER_AUTO);
        const toda_score score = score_of_run(reference, "sv2symp", 0.25);
        const double turned = sin(8 * 2 * asin(0.125)), part = 0.125 * 0.125;
        assert_int_equal(score.forces, 9);
        if (is_damped)
            assert_true(isnan(score.energy_error));
        else
            assert_near(score.energy_error, turned * turned * part / (1 - part), 1e-14);
        toda_reference_free(reference);
        toda_lattice_free(data);
    }
}

static void scoring_a_table_survives_any_failed_allocation(void **state)
{
    (void)state;
    static const char text[] = "q,p\n0.1,0\n0,0.2\n0,0\n";
    toda_lattice *data = shaken(beta_chain, 3);
    toda_reference *reference = reference_of(data, 1, TODA_CONVENTION_STATED, TODA_SOLVER_AUTO);
    toda_csv *table;
    assert_ok(toda_csv_parse(&table, text, sizeof text - 1, &error));
    toda_score score = {.size = sizeof score};
    toda_status status = TODA_ERROR_MEMORY;
    long failures = 0;
    for (; status == TODA_ERROR_MEMORY; failures++) {
        fail_allocation_after(failures);
        status = toda_reference_score_table(reference, table, &score, NULL);
        fail_allocation_after(-1);
    }
    assert_true(status == TODA_OK && failures > 3 && score.cells[0].error > 0);
    assert_refused(toda_reference_score_table(reference, NULL, &score, &error), TODA_ERROR_ARGUMENT,
                   "table");
    toda_csv_free(table);
    toda_reference_free(reference);
    toda_lattice_free(data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_are_the_stages_on_every_path),
        cmocka_unit_test(counts_are_what_a_potential_sees),
        cmocka_unit_test(taylor_counts_its_rejected_steps_in_bursts_too),
        cmocka_unit_test(a_score_has_the_forces_and_the_energy),
        cmocka_unit_test(scoring_a_table_survives_any_failed_allocation)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
