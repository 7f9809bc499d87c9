/* Chains that are written as formulas, through the public calls, against closed forms. */
#include "model/models.h"

#define PI 3.14159265358979323846

enum { MOST = 40 };

static const toda_ends finite_ends[] = {TODA_ENDS_FIXED, TODA_ENDS_PERIODIC, TODA_ENDS_FREE};

static toda_lattice *written(toda_chain chain, toda_ends ends, size_t particles)
{
    toda_lattice *lattice;
    chain.size = sizeof chain;
    chain.ends = ends;
    chain.particles = particles;
    assert_ok(toda_lattice_new(&lattice, &chain, &error));
    return lattice;
}

static void run_to(toda_lattice *lattice, const char *method, double time, double dt)
{
    toda_stepper *stepper;
    assert_ok(toda_stepper_new_named(&stepper, lattice, method, NULL, &error));
    assert_ok(toda_stepper_advance(stepper, time, dt, NULL, &error));
    toda_stepper_free(stepper);
}

static double energy_in(const toda_lattice *lattice)
{
    double energy;
    assert_ok(toda_lattice_energy(lattice, &energy, &error));
    return energy;
}

static double q_at(const toda_lattice *lattice, int64_t site)
{
    double q;
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, site, 1, &q, NULL, &error));
    return q;
}

static void set_q(toda_lattice *lattice, int64_t site, double q)
{
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, site, 1, &q, NULL, &error));
}

static double gap_between(const toda_lattice *one, const toda_lattice *other)
{
    const phase_point a = point_of(one), b = point_of(other);
    return distance(&a, &b);
}

static void each_built_in_is_its_formula(void **unused)
{
    (void)unused;
    static const char *const texts[] = {
        [TODA_POTENTIAL_TODA] = "stiffness/decay^2 * (exp(-decay*r) + decay*r - 1)",
        [TODA_POTENTIAL_HARMONIC] = "stiffness*r*r/2",
        [TODA_POTENTIAL_ALPHA] = "r^2*(stiffness/2 + alpha*r/3)",
        [TODA_POTENTIAL_BETA] = "stiffness*r^2/2; beta*r**4/4",
        [TODA_POTENTIAL_ALPHA_BETA] = "beta*r^4/4 + alpha*r^3/3 + stiffness*r^2/2",
        [TODA_POTENTIAL_QUARTIC] = "beta*(r^2)^2/4",
        [TODA_POTENTIAL_MORSE] = "stiffness/(2*decay^2) * (1 - exp(-decay*r))^2",
        [TODA_POTENTIAL_LENNARD_JONES] = "stiffness*spacing^2/72*((spacing/(spacing+r))^6 - 1)^2",
        [TODA_POTENTIAL_HERTZ] = ("stiffness*((max(overlap-r,0)^exponent - "
                                  "overlap^exponent)/exponent + overlap^(exponent-1)*r)"),
        [TODA_POTENTIAL_ROTOR] = "stiffness*(1 - cos(r))"};
    static const char *const methods[] = {"sv2symp", "saba2c", "rk4qp", "dopri87", "chin4"};
    for (toda_potential v = 0; toda_potential_name(v); v++)
        for (size_t m = 0; texts[v] && m < COUNT_OF(methods); m++) {
            toda_chain chain = example_chain(v, 0, 0), twin = chain;
            twin.potential = 0;
            twin.potential_formula = texts[v];
            if (m % 2) {
                chain.onsite_k4 = 0.5, chain.onsite_cosine = 0.3, chain.force = 0.02,
                chain.damping = 0.1;
                chain.drive_count = 1;
                twin.onsite_formula = "q^4/8 + 0.3*(1 - cos(q)) - 0.02*q";
                twin.force_formula = "-0.1*p";
                twin.drive_formula = "2:0.3*sin(1.5*t + 0.2)";
            }
            const toda_drive drive = {2, 0.3, 1.5, 0.2};
            chain.drives = &drive;
            toda_lattice *pair[] = {written(chain, finite_ends[m % 3], MODEL_PARTICLES),
                                    written(twin, finite_ends[m % 3], MODEL_PARTICLES)};
            for (int i = 0; i < 2; i++) {
                shake(pair[i], 0.3, v);
                run_to(pair[i], methods[m], 2, 0.05);
            }
            assert_near(gap_between(pair[0], pair[1]), 0, 1e-12);
            assert_near(energy_in(pair[0]), energy_in(pair[1]), 1e-12);
            toda_lattice_free(pair[0]);
            toda_lattice_free(pair[1]);
        }
}

/* A seeded chain with every term that keeps the energy, on masses and springs half of the time. */
static toda_lattice *random_chain(uint64_t seed, size_t particles)
{
    static const char *const bonds[] = {"r^2/2 + w*r^6/6", "(r^2 - 1)^2/4", "log(cosh(w*r)) + r",
                                        "sqrt(1 + r^2) + r^4", "exp(r)/w"};
    static const char *const sites[] = {NULL, "w*(1 - cos(q + n))", "log(1 + q^2)", "q*n/20"};
    static const char *const pairs[] = {NULL, "2:0.15*r^2", "all:w*r^4/(4*d^2)",
                                        "1:r^2; 2-3:sin(r)^2/d", "3:r^3/30"};
    double weights[MOST + 1];
    for (size_t i = 0; i <= particles; i++)
        weights[i] = random_between(&(uint64_t){seed + i}, 0.5, 2);
    const toda_chain chain = {.potential_formula = bonds[seed % 5],
                              .onsite_formula = sites[seed % 4],
                              .coupling_formula = pairs[seed / 5 % 5],
                              .masses = seed % 2 ? weights : NULL,
                              .springs = seed % 7 < 3 ? weights : NULL,
                              .let = "w = uniform(0.5, 1.5)",
                              .seed = seed};
    toda_lattice *lattice = written(chain, finite_ends[seed % 3], particles);
    shake(lattice, 0.3, seed);
    if (finite_ends[seed % 3] != TODA_ENDS_FREE)
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, (int64_t)particles, 1, &(double){0.4},
                                   NULL, &error));
    return lattice;
}

static void forces_are_the_gradient_of_the_energy(void **unused)
{
    (void)unused;
    for (uint64_t seed = 0; seed < 75; seed++) {
        const size_t count = 4 + seed % 17;
        toda_lattice *lattice = random_chain(seed, count);
        double forces[MOST], energies[MOST], total = 0;
        assert_ok(toda_lattice_forces(lattice, 1, count, forces, &error));
        assert_ok(toda_lattice_site_energies(lattice, 1, count, energies, &error));
        for (int64_t n = 1; n <= (int64_t)count; n++) {
            const double q = q_at(lattice, n), h = 1e-5;
            set_q(lattice, n, q + h);
            const double above = energy_in(lattice);
            set_q(lattice, n, q - h);
            assert_near(forces[n - 1], (energy_in(lattice) - above) / (2 * h), 1e-7);
            set_q(lattice, n, q);
            total += energies[n - 1];
        }
        assert_near(total, energy_in(lattice), 1e-13 * fabs(total));
        toda_lattice_free(lattice);
    }
}

static void every_method_keeps_the_energy(void **unused)
{
    (void)unused;
    uint64_t seed = 0;
    for (size_t m = 0; m < toda_method_count(); m++) {
        const toda_method *method = toda_method_at(m);
        for (int round = 0; method->variables == TODA_VARIABLES_QP && round < 4; round++) {
            toda_lattice *lattice = random_chain(seed += 7, 9);
            const double start = energy_in(lattice), dt = method->order > 2 ? 0.004 : 0.001;
            run_to(lattice, method->name, 0.5, dt);
            assert_near(energy_in(lattice), start, method->order > 2 ? 1e-7 : 2e-5);
            toda_lattice_free(lattice);
        }
    }
}

static void site_energies_change_by_the_currents(void **unused)
{
    (void)unused;
    enum { N = 10 };
    for (uint64_t seed = 0; seed < 75; seed++) {
        toda_lattice *lattice = random_chain(seed, N);
        const double h = 1e-4;
        double before[N], after[N], currents[N + 1];
        assert_ok(toda_lattice_site_energies(lattice, 1, N, before, &error));
        run_to(lattice, "rk4qp", h, h);
        assert_ok(toda_lattice_heat_currents(lattice, 0, N + 1, currents, &error));
        run_to(lattice, "rk4qp", 2 * h, h);
        assert_ok(toda_lattice_site_energies(lattice, 1, N, after, &error));
        for (int i = 0; i < N; i++)
            assert_near((after[i] - before[i]) / (2 * h), currents[i] - currents[i + 1], 1e-6);
        toda_lattice_free(lattice);
    }
}

static void harmonic_couplings_have_their_dispersion(void **unused)
{
    (void)unused;
    for (size_t count = 11; count <= 12; count++) {
        toda_lattice *ring =
            written((toda_chain){.potential_formula = "r^2/2",
                                 .coupling_formula = "2:0.15*r^2; all:r^2/(2*d^2)"},
                    TODA_ENDS_PERIODIC, count);
        const double k = 2 * PI * 3 / (double)count;
        double square = 4 * pow(sin(k / 2), 2) + 4 * 0.3 * pow(sin(k), 2);
        /* Each pair counts once, at its shortest distance. */
        for (size_t d = 1; d < count; d++)
            square += 2 * pow(sin(k * (double)d / 2) / fmin((double)d, (double)(count - d)), 2);
        for (int64_t n = 1; n <= (int64_t)count; n++)
            set_q(ring, n, cos(k * (double)n));
        run_to(ring, "srkn11b", 3, 0.05);
        assert_near(q_at(ring, 2), cos(2 * k) * cos(3 * sqrt(square)), 1e-11);
        toda_lattice_free(ring);
    }
}

/* toda_lattice_forces() sums every pair, and a stepper convolves the far ones. */
static void far_pairs_keep_their_digits(void **unused)
{
    (void)unused;
    enum { N = 301 };
    static const char *const texts[] = {
        "all:r^4/(4*d^2)", "all:r + r^3/d^2.5 + (r/d)^8; 30-140:r^2/d", "all:r^8*exp(-d/2)"};
    uint64_t seed = 1;
    for (int i = 0; i < 18; i++) {
        const size_t count = N - (size_t)i % 2;
        toda_lattice *lattice =
            written((toda_chain){.coupling_formula = texts[i / 6]}, finite_ends[i % 3], count);
        double r[N], forces[N], p[N], largest = 0;
        for (size_t n = 0; n < count; n++)
            r[n] = random_between(&seed, -0.3, 0.3) + (i % 6 < 3 ? 0 : 0.3);
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, 1, count - 1, r, NULL, &error));
        assert_ok(toda_lattice_forces(lattice, 1, count, forces, &error));
        run_to(lattice, "sv2symp", 0x1p-60, 1);
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 1, count, NULL, p, &error));
        for (size_t n = 0; n < count; n++)
            largest = fmax(largest, fabs(forces[n]));
        for (size_t n = 0; n < count; n++)
            assert_near(0x1p60 * p[n], forces[n], 1e-12 * largest);
        toda_lattice_free(lattice);
    }
}

static void a_stretched_ring_stays_at_rest(void **unused)
{
    (void)unused;
    for (size_t count = 7; count <= MOST; count += 11) {
        toda_lattice *ring = written((toda_chain){.potential = TODA_POTENTIAL_BETA,
                                                  .beta = 1,
                                                  .coupling_formula = "2-5:r^4/d; all:r^3/d^3"},
                                     TODA_ENDS_PERIODIC, count);
        double r[MOST], p[MOST];
        for (size_t i = 0; i < count; i++)
            r[i] = 0.1;
        assert_ok(toda_lattice_set(ring, TODA_VIEW_STRAIN, 1, count, r, NULL, &error));
        run_to(ring, "sv2symp", 1, 0.01);
        assert_ok(toda_lattice_get(ring, TODA_VIEW_STRAIN, 1, count, NULL, p, &error));
        for (size_t i = 0; i < count; i++)
            assert_near(p[i], 0, 1e-13);
        toda_lattice_free(ring);
    }
}

/* Each case has one particle with q = p = 1 at t = 0, and a closed form for q at t = 2. */
static double error_of_case(size_t index, const char *method, double dt)
{
    const double t = 2, w = sqrt(2 - 0.09);
    const struct {
        toda_chain chain;
        toda_ends ends;
        double q;
    } cases[] = {{{.force_formula = "-p^3"}, TODA_ENDS_FREE, sqrt(1 + 2 * t)},
                 {{.force_formula = "-q + cos(2*t)"},
                  TODA_ENDS_FREE,
                  (4 * cos(t) - cos(2 * t)) / 3 + sin(t)},
                 /* q = 1 + t + t^2 / 2 solves q'' = -U'(q) for this U. */
                 {{.onsite_formula = "(q - 2 - t - t^2/2)^2/2"}, TODA_ENDS_FREE, 1 + t + t * t / 2},
                 {{.potential_formula = "r^2/2", .friction_formula = "0.3*v"},
                  TODA_ENDS_FIXED,
                  exp(-0.3 * t) * (cos(w * t) + 1.3 / w * sin(w * t))},
                 /* The same, seen from walls that both move at the speed 0.5. */
                 {{.potential_formula = "r^2/2",
                   .friction_formula = "0.3*v",
                   .drive_formula = "0:0.5*t; 2:7 + t/2"},
                  TODA_ENDS_FIXED,
                  t / 2 + exp(-0.3 * t) * (cos(w * t) + 0.8 / w * sin(w * t))},
                 {{.potential_formula = "0",
                   .coupling_formula = "1:r^2/2",
                   .springs = (const double[]){3, 3},
                   .drive_formula = "0:t"},
                  TODA_ENDS_FIXED,
                  t / 2 + cos(sqrt(2) * t) + 0.5 / sqrt(2) * sin(sqrt(2) * t)},
                 {{.potential_formula = "(r - t^2*(1 - 2*n))^2/2"},
                  TODA_ENDS_FIXED,
                  t * t - 1 + 2 * cos(sqrt(2) * t) + sin(sqrt(2) * t) / sqrt(2)}};
    if (index == COUNT_OF(cases))
        return NAN;
    toda_lattice *lattice = written(cases[index].chain, cases[index].ends, 1);
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, 1, &(double){1}, &(double){1}, &error));
    run_to(lattice, method, t, dt);
    const double error = fabs(q_at(lattice, 1) - cases[index].q);
    toda_lattice_free(lattice);
    return error;
}

static void methods_keep_their_order_under_forces_friction_and_drives(void **unused)
{
    (void)unused;
    static const char *const names[] = {"sv2symp", "baoab", "sb3a", "yoshida6", "rk4qp", "gauss4"};
    for (size_t i = 0; !isnan(error_of_case(i, "dopri87", 0)); i++) {
        assert_near(error_of_case(i, "dopri87", 0), 0, 1e-10);
        for (size_t m = 0; m < COUNT_OF(names); m++) {
            const toda_method *method;
            assert_ok(toda_method_find(&method, names[m], &error));
            const double coarse = error_of_case(i, names[m], 0.05),
                         fine = error_of_case(i, names[m], 0.025);
            if (!(fine < 1e-13 + coarse * pow(0.5, method->order - 0.5)))
                fail_msg("case %zu, %s: %g and then %g", i, names[m], coarse, fine);
        }
    }
}

static void the_infinite_lattice_takes_a_formula(void **unused)
{
    (void)unused;
    const char *const texts[] = {"exp(-r) + r - 1", "exp(-r)", "cosh(r) - sinh(r) + 0.3*r"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        toda_lattice *lattice =
            written((toda_chain){.potential_formula = texts[i]}, TODA_ENDS_INFINITE, 0);
        const toda_soliton soliton = {0.4, 0};
        double x[200], y[200], exact[2], force;
        assert_ok(toda_solitons_evaluate(&soliton, 1, 0, -100, 200, x, y, &error));
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_DEVIATION, -100, 200, x, y, &error));
        assert_near(energy_in(lattice), sinh(0.8) - 0.8, 1e-13);
        run_to(lattice, "srkn11b", 30, 0.1);
        assert_ok(toda_solitons_evaluate(&soliton, 1, 30, -32, 2, x, exact, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_DEVIATION, -32, 2, NULL, y, &error));
        assert_near(y[1], exact[1], 1e-10);
        assert_ok(toda_lattice_forces(lattice, -31, 1, &force, &error));
        assert_near(force, 4 * (pow(x[0] + 0.5, 2) - pow(x[1] + 0.5, 2)), 1e-10);
        size_t width;
        toda_lattice_range(lattice, NULL, &width);
        assert_true(width < 500);
        toda_lattice_free(lattice);
    }
}

static void names_take_columns_and_draws(void **unused)
{
    (void)unused;
    const toda_site_values column = {"k", (const double[]){1, 2, NAN}, 1, 3};
    toda_chain chain = {.onsite_formula = "step(2 - n)*k*q",
                        .force_formula = "w + 100*mass",
                        .masses = (const double[]){1, 2, 3},
                        .let = "w = uniform(2, 3); unused = sum(e)",
                        .columns = &column,
                        .column_count = 1};
    double forces[3][3];
    for (int i = 0; i < 3; i++) {
        chain.seed = (uint64_t)i / 2;
        toda_lattice *lattice = written(chain, TODA_ENDS_FREE, 3);
        assert_ok(toda_lattice_forces(lattice, 1, 3, forces[i], &error));
        for (int n = 1; n <= 3; n++)
            assert_near(forces[i][n - 1], 100 * n + 2.5 - n % 3, 0.5);
        toda_lattice_free(lattice);
    }
    assert_memory_equal(forces[0], forces[1], sizeof *forces);
    assert_true(forces[0][0] != forces[2][0] && forces[0][2] - forces[0][1] != 102);
}

static void checkpoints_hold_the_text(void **unused)
{
    (void)unused;
    const toda_site_values column = {"k", (const double[]){1, 2, 3, 4, 5, 6, 7, 8}, 0, 8};
    const toda_chain chain = {.potential_formula = "k*r^2/2 + w*r^6",
                              .onsite_formula = "sin(q)",
                              .coupling_formula = "2-3:r^4/d",
                              .force_formula = "-0.1*p^3",
                              .friction_formula = "0.1*v",
                              .drive_formula = "0:0.1*t",
                              .let = "w=normal(1,0.1)",
                              .seed = 9,
                              .columns = &column,
                              .column_count = 1};
    toda_lattice *pair[2];
    for (int i = 0; i < 2; i++) {
        toda_stepper *stepper;
        pair[i] = written(chain, TODA_ENDS_FIXED, MODEL_PARTICLES);
        shake(pair[i], 0.3, 1);
        assert_ok(toda_stepper_new_named(&stepper, pair[i], "sv2symp", NULL, &error));
        assert_ok(toda_stepper_run(stepper, 0.02, i ? 13 : 50, NULL, &error));
        if (i) {
            reload(&pair[i], &stepper, NULL);
            assert_ok(toda_stepper_run(stepper, 0.02, 37, NULL, &error));
        }
        toda_stepper_free(stepper);
    }
    assert_true(gap_between(pair[0], pair[1]) == 0);
    assert_string_equal(toda_lattice_chain(pair[1])->coupling_formula, chain.coupling_formula);
    toda_lattice_free(pair[0]);
    toda_lattice_free(pair[1]);

    toda_chain whole = chain;
    whole.size = sizeof whole, whole.ends = TODA_ENDS_FIXED, whole.particles = MODEL_PARTICLES;
    toda_status status = TODA_ERROR_MEMORY;
    for (long allowed = 0; status == TODA_ERROR_MEMORY; allowed++) {
        fail_allocation_after(allowed);
        status = toda_lattice_new(pair, &whole, NULL);
    }
    fail_allocation_after(-1);
    assert_int_equal(status, TODA_OK);
    toda_lattice_free(pair[0]);
}

static void what_cannot_apply_is_refused_by_name(void **unused)
{
    (void)unused;
#define RING .ends = TODA_ENDS_PERIODIC, .particles = 4
    const struct {
        toda_chain chain;
        const char *words;
    } cases[] = {{{.potential_formula = "n*r^2"}, "depends on n or t"},
                 {{.potential_formula = "1/r"}, "at r = 0"},
                 {{.onsite_formula = "q^2"}, "infinite lattice"},
                 {{.coupling_formula = "2:r^2"}, "needs fixed, periodic or free"},
                 {{RING, .potential_formula = "r^2 + step(r - 0.25)"}, "jumps at r = 0.25"},
                 {{RING, .onsite_formula = "sign(q)"}, "jumps at q = 0"},
                 {{RING, .potential_formula = "r^2", .beta = 1}, "no formula uses"},
                 {{RING, .potential = TODA_POTENTIAL_BETA, .potential_formula = "r^2"}, "together"},
                 {{RING, .coupling_formula = "4:r^2"}, "less than the ring's 4"},
                 {{RING, .coupling_formula = "r^2"}, "DISTANCE:FORMULA"},
                 {{RING, .coupling_formula = "3-2:r^2"}, "DISTANCE:FORMULA"},
                 {{RING, .drive_formula = "0:t"}, "site 0"},
                 {{RING, .drive_formula = "t"}, "SITE:FORMULA"},
                 {{RING, .onsite_formula = "sqrt(3 - n)*q^2"}, "no value at n = 4"},
                 {{RING, .potential_formula = "r^2*log(0)"}, "constant"},
                 {{RING, .let = "k"}, "NAME=FORMULA"}};
    toda_lattice *lattice;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_chain chain = cases[i].chain;
        chain.size = sizeof chain;
        assert_refused(toda_lattice_new(&lattice, &chain, &error), TODA_ERROR_ARGUMENT,
                       cases[i].words);
    }
    const toda_chain unknown = {sizeof unknown, RING, .potential_formula = "beta*r^4"};
    assert_refused(toda_lattice_new(&lattice, &unknown, &error), TODA_ERROR_UNKNOWN_NAME,
                   "are r, pi, n, t");

    toda_stepper *stepper;
    lattice = written((toda_chain){.potential_formula = "step(r)*r^2", .friction_formula = "v"},
                      TODA_ENDS_FREE, 3);
    assert_refused(toda_stepper_new_named(&stepper, lattice, "chin4", NULL, &error),
                   TODA_ERROR_UNSUPPORTED, "friction");
    assert_refused(toda_stepper_new_named(&stepper, lattice, "saba2c", NULL, &error),
                   TODA_ERROR_UNSUPPORTED, "friction");
    toda_lattice_free(lattice);
}

static void fixed_steps_warn_of_a_kink_that_costs_them_order(void **unused)
{
    (void)unused;
    const struct {
        const char *force, *method;
        bool warns;
    } cases[] = {{"-abs(q)", "sb3a", true},
                 {"-abs(q)", "sv2symp", false},
                 {"-abs(q)", "dopri87", false},
                 {"step(t - 0.5)", "sv2symp", true},
                 {"-step(n - 2)*abs(n - 1)*q", "sb3a", false}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_lattice *lattice =
            written((toda_chain){.force_formula = cases[i].force}, TODA_ENDS_FIXED, 3);
        run_to(lattice, cases[i].method, 1, 0.1);
        assert_int_equal(toda_warnings_has(toda_lattice_warnings(lattice), TODA_WARNING_ACCURACY),
                         cases[i].warns);
        toda_lattice_free(lattice);
    }
}

static void a_table_gives_names(void **unused)
{
    (void)unused;
    static const char text[] = "n,k [N/m],label,other\n1,2,x,0\n2,3,y,0\n";
    toda_chain chain = {sizeof chain, .ends = TODA_ENDS_FREE, .particles = 2, .force_formula = "k"};
    toda_csv *table;
    char warning[TODA_MESSAGE_SIZE];
    assert_ok(toda_csv_parse_with(&table, text, sizeof text - 1,
                                  &(toda_csv_options){sizeof(toda_csv_options), .coefficients = 1},
                                  &error));
    assert_ok(toda_csv_chain(table, &chain, &error));
    assert_true(toda_csv_warning(table, &chain, 0, warning));
    assert_non_null(strstr(warning, "not used: label, other;"));
    toda_lattice *lattice = written(chain, TODA_ENDS_FREE, 2);
    toda_csv_free(table);
    double forces[2];
    assert_ok(toda_lattice_forces(lattice, 1, 2, forces, &error));
    assert_true(forces[0] == 2 && forces[1] == 3);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_built_in_is_its_formula),
        cmocka_unit_test(forces_are_the_gradient_of_the_energy),
        cmocka_unit_test(every_method_keeps_the_energy),
        cmocka_unit_test(site_energies_change_by_the_currents),
        cmocka_unit_test(harmonic_couplings_have_their_dispersion),
        cmocka_unit_test(far_pairs_keep_their_digits),
        cmocka_unit_test(a_stretched_ring_stays_at_rest),
        cmocka_unit_test(methods_keep_their_order_under_forces_friction_and_drives),
        cmocka_unit_test(the_infinite_lattice_takes_a_formula),
        cmocka_unit_test(names_take_columns_and_draws),
        cmocka_unit_test(checkpoints_hold_the_text),
        cmocka_unit_test(what_cannot_apply_is_refused_by_name),
        cmocka_unit_test(fixed_steps_warn_of_a_kink_that_costs_them_order),
        cmocka_unit_test(a_table_gives_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
