/* The frame's fused move, its tensions and its linear part, and the methods built from them. */
#include "support/chains.h"
#include "support/samples.h"

static const toda_ends finite_ends[] = {TODA_ENDS_FIXED, TODA_ENDS_PERIODIC, TODA_ENDS_FREE,
                                        TODA_ENDS_WINDOW};

typedef enum way { FUSED, SEPARATE, BY_RATES, BY_TENSIONS, BY_PARTS, LINEAR_FLOW } way;

/* Every way but the last is a drift and then a kick. */
static toda_status step_by(void *self, toda_frame *frame, double dt, uint64_t steps,
                           toda_error *error)
{
    (void)error;
    const way how = *(const way *)self;
    double *const *work = frame->scratch;
    const double *const *terms = (const double *const *)work, weights[] = {dt, dt};
    while (steps--) {
        if (how != FUSED && how != LINEAR_FLOW)
            toda_frame_drift(frame, dt, frame->x, frame->y);
        switch (how) {
        case FUSED:
            toda_frame_drift_kick(frame, dt, dt, frame->x, frame->y);
            continue;
        case SEPARATE:
            toda_frame_kick(frame, dt, frame->x, frame->y);
            continue;
        case BY_RATES:
            toda_frame_rhs(frame, frame->x, frame->y, work[1], work[0]);
            break;
        case BY_TENSIONS:
            toda_frame_tensions(frame, frame->x, work[1]);
            toda_frame_force_of_tensions(frame, work[1], work[0]);
            break;
        case BY_PARTS:
            toda_frame_split_force(frame, frame->x, work[0], work[1]);
            break;
        case LINEAR_FLOW:
            toda_frame_split_force(frame, frame->x, NULL, work[0]);
            toda_frame_linear_flow(frame, dt, frame->x, frame->y);
            continue;
        }
        toda_frame_combine(frame, frame->y, frame->y, how == BY_PARTS ? 2 : 1, weights, terms);
    }
    return TODA_OK;
}

static toda_method method_by(way how)
{
    static way ways[] = {FUSED, SEPARATE, BY_RATES, BY_TENSIONS, BY_PARTS, LINEAR_FLOW};
    return (toda_method){.size = sizeof(toda_method),
                         .name = "mine",
                         .order = 1,
                         .flags = how >= BY_PARTS ? TODA_METHOD_NEEDS_LINEAR : 0,
                         .storage.scratch_arrays = 2,
                         .context = &ways[how],
                         .advance = step_by};
}

static toda_status run(toda_lattice *lattice, const toda_method *method, toda_kernel kernel,
                       double dt, uint64_t steps, toda_error *error)
{
    const toda_stepper_options options = {.size = sizeof options, .kernel = kernel};
    toda_stepper *stepper;
    toda_status status = toda_stepper_new(&stepper, lattice, method, &options, error);
    if (status == TODA_OK)
        status = toda_stepper_run(stepper, dt, steps, NULL, error);
    toda_stepper_free(stepper);
    return status;
}

static toda_lattice *after(const toda_lattice *start, toda_method method, toda_kernel kernel,
                           double dt, uint64_t steps)
{
    toda_lattice *lattice;
    assert_ok(toda_lattice_clone(&lattice, start, &error));
    assert_ok(run(lattice, &method, kernel, dt, steps, &error));
    return lattice;
}

/* Frees the first. */
static void expect_near(toda_lattice *lattice, const toda_lattice *expected, double tolerance)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    const double distance = lattice_distance(lattice, expected);
    if (!(distance <= tolerance))
        fail_msg("off by %g at t = %g on %zu %s %s sites", distance, toda_lattice_time(lattice),
                 chain->particles, toda_ends_name(chain->ends),
                 toda_potential_name(chain->potential));
    toda_lattice_free(lattice);
}

static void all_ways_to_drift_and_kick_agree(void **unused)
{
    (void)unused;
    const size_t lengths[] = {1, 2, 3, 7, 8, 9, 15, 16, 17, 40, 47, 131, 2100};
    const double drift[] = {1}, kick[] = {1};
    const toda_splitting euler = {sizeof euler, "euler", 1, 1, drift, kick, 0};
    toda_method *built_in;
    assert_ok(toda_method_from_splitting(&built_in, &euler, &error));
    for (uint64_t round = 0; round < 390; round++) {
        const toda_ends ends = (toda_ends)(round % 5);
        const sample_chain sample = {(toda_potential)(round < 130 ? 0 : round / 5 % 10), ends,
                                     lengths[round % COUNT_OF(lengths)],
                                     ends != TODA_ENDS_INFINITE && round / 65 % 2, round};
        toda_lattice *start = sample_lattice(sample);
        for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++) {
            if (!toda_kernel_available(kernel))
                continue;
            toda_lattice *fused = after(start, method_by(FUSED), kernel, 0.1, 4);
            expect_near(after(start, *built_in, kernel, 0.1, 4), fused, 1e-12);
            for (way how = SEPARATE; how < (kernel == toda_kernel_best() ? LINEAR_FLOW : BY_RATES);
                 how++)
                expect_near(after(start, method_by(how), kernel, 0.1, 4), fused,
                            how == SEPARATE ? 0 : 1e-12);
            toda_lattice_free(fused);
        }
        toda_lattice_free(start);
    }
    toda_method_free(built_in);
}

static void tensions_serve_flaschkas_variables(void **unused)
{
    (void)unused;
    for (toda_ends ends = 0; toda_ends_name(ends); ends++) {
        toda_lattice *start = sample_lattice((sample_chain){.ends = ends, .particles = 9});
        toda_lattice *expected = after(start, method_by(SEPARATE), TODA_KERNEL_AUTO, 0.1, 4);
        toda_method method = method_by(BY_TENSIONS);
        method.variables = TODA_VARIABLES_AB;
        expect_near(after(start, method, TODA_KERNEL_AUTO, 0.1, 4), expected, 1e-13);
        toda_lattice_free(expected);
        toda_lattice_free(start);
    }
}

/* The flow on a nonlinear chain is held against `taylor` on its linear twin. The short times go by
 * the series, and the long ones by the modes if there are any. */
static void compare_flows(toda_chain linear, toda_chain full, bool disordered, double longest)
{
    toda_lattice *lattices[2];
    for (int i = 0; i < 2; i++) {
        const toda_chain chain = i ? full : linear;
        lattices[i] = disordered ? disordered_chain_new(chain, 5) : chain_new(chain);
        shake(lattices[i], 0.3, 7);
    }
    const double times[] = {0.3, -2.5, longest};
    for (size_t k = 0; k < COUNT_OF(times); k++) {
        toda_lattice *expected;
        assert_ok(toda_lattice_clone(&expected, lattices[0], &error));
        toda_stepper *stepper =
            stepper_new(expected, "taylor", (toda_stepper_options){.tolerance = 1e-16});
        assert_ok(toda_stepper_advance(stepper, times[k], copysign(0.1, times[k]), NULL, &error));
        toda_stepper_free(stepper);
        expect_near(after(lattices[1], method_by(LINEAR_FLOW), TODA_KERNEL_AUTO, times[k] / 2, 2),
                    expected, 1e-13 * (1 + fabs(times[k])));
        toda_lattice_free(expected);
    }
    toda_lattice_free(lattices[0]);
    toda_lattice_free(lattices[1]);
}

static void the_linear_flow_is_exact(void **unused)
{
    (void)unused;
    const size_t lengths[] = {1, 2, 7, 12};
    for (size_t round = 0; round < 128; round++) {
        const bool is_pinned = round / 16 % 2;
        const bool is_coupled = round / 32 % 2 && finite_ends[round % 4] != TODA_ENDS_WINDOW;
        toda_chain linear = {.potential = TODA_POTENTIAL_HARMONIC,
                             .ends = finite_ends[round % 4],
                             .particles = lengths[round / 4 % 4] + (is_coupled ? 5 : 0),
                             .stiffness = 1.5,
                             .onsite_k2 = is_pinned ? 0.7 : 0,
                             .coupling_formula = is_coupled ? "2-3:r^2/d^2" : NULL};
        linear.first = linear.ends == TODA_ENDS_WINDOW;
        toda_chain full = linear;
        full.potential = TODA_POTENTIAL_TODA;
        full.onsite_k4 = is_pinned;
        full.coupling_formula = is_coupled ? "2-3:r^2/d^2 + r^4" : NULL;
        compare_flows(linear, full, round / 64, 100);
    }
    /* These have no modes at hand: one is too long, and the other unstable. */
    toda_chain chain = {
        .potential = TODA_POTENTIAL_HARMONIC, .ends = TODA_ENDS_FIXED, .particles = 300};
    compare_flows(chain, chain, true, 40);
    chain.onsite_formula = "-q^2/50";
    compare_flows(chain, chain, false, 8);
}

static void a_mode_swings_for_a_million_radians_in_one_step(void **unused)
{
    (void)unused;
    enum { N = 500, MODE = 77 };
    for (size_t e = 0; e < COUNT_OF(finite_ends); e++) {
        const toda_ends ends = finite_ends[e];
        toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                                       .ends = ends,
                                                       .particles = N,
                                                       .first = ends == TODA_ENDS_WINDOW});
        const double theta = mode_theta(ends, N, MODE), time = 1e6;
        double q[N], p[N] = {0};
        for (size_t i = 0; i < N; i++)
            q[i] = mode_wave(ends, theta, i + 1, 0);
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, N, q, p, &error));
        const toda_method method = method_by(LINEAR_FLOW);
        assert_ok(run(lattice, &method, TODA_KERNEL_PORTABLE, time, 1, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, N, q, p, &error));
        for (size_t i = 0; i < N; i++)
            assert_near(q[i], mode_wave(ends, theta, i + 1, 0) * cos(2 * sin(theta / 2) * time),
                        1e-8);
        toda_lattice_free(lattice);
    }
}

static void trig2_is_exact_on_the_infinite_harmonic_lattice(void **unused)
{
    (void)unused;
    toda_lattice *start =
        sample_lattice((sample_chain){TODA_POTENTIAL_HARMONIC, TODA_ENDS_INFINITE, .particles = 9});
    toda_lattice *expected = after(start, *method_named("sofroniou10"), 0, 0.1, 1200);
    for (uint64_t steps = 8; steps <= 64; steps *= 8)
        expect_near(after(start, *method_named("trig2"), 0, 120.0 / (double)steps, steps), expected,
                    1e-12);
    toda_lattice_free(expected);
    toda_lattice_free(start);
}

static void what_has_no_linear_flow_is_refused(void **unused)
{
    (void)unused;
    const toda_chain chain = {.ends = TODA_ENDS_FIXED, .particles = 300};
    toda_lattice *lattice = disordered_chain_new(chain, 1);
    toda_method method = method_by(LINEAR_FLOW);
    assert_refused(run(lattice, &method, 0, 1e6, 1, &error), TODA_ERROR_UNSUPPORTED, "radians");
    method.flags = 0;
    assert_refused(run(lattice, &method, 0, 1, 1, &error), TODA_ERROR_UNSUPPORTED, "NEEDS_LINEAR");
    method = method_by(LINEAR_FLOW);
    method.variables = TODA_VARIABLES_AB;
    assert_refused(run(lattice, &method, 0, 1, 1, &error), TODA_ERROR_ARGUMENT, "(q, p)");
    assert_near(toda_lattice_time(lattice), 0, 0);
    toda_lattice_free(lattice);
    lattice = chain_new(
        (toda_chain){.ends = TODA_ENDS_FIXED, .particles = 3, .potential_formula = "abs(r)^1.5"});
    assert_refused(run(lattice, method_named("trig2"), 0, 1, 1, &error), TODA_ERROR_UNSUPPORTED,
                   "V''(0)");
    toda_lattice_free(lattice);
}

static toda_status step_by_trig2(toda_lattice *lattice, toda_error *error)
{
    return run(lattice, method_named("trig2"), TODA_KERNEL_PORTABLE, 0.1, 1, error);
}

static void the_linear_part_survives_a_lack_of_memory(void **unused)
{
    (void)unused;
    toda_chain chain = {.ends = TODA_ENDS_PERIODIC, .particles = 6, .onsite_k2 = 1};
    for (int disordered = 0; disordered < 2; disordered++) {
        chain.coupling_formula = disordered ? NULL : "2:r^2";
        toda_lattice *lattice = disordered ? disordered_chain_new(chain, 1) : chain_new(chain);
        shake(lattice, 0.1, 1);
        check_all_or_nothing(lattice, step_by_trig2);
        toda_lattice_free(lattice);
    }
}

static void avf2_keeps_the_energy_to_rounding(void **unused)
{
    (void)unused;
    const struct {
        toda_chain chain;
        double amplitude;
    } cases[] = {{{.potential = TODA_POTENTIAL_TODA}, 1},
                 {{.potential = TODA_POTENTIAL_TODA}, 1e-7},
                 {{.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = 1, .beta = 1}, 0.5},
                 {{.potential = TODA_POTENTIAL_HERTZ}, 0.5},
                 {{.potential = TODA_POTENTIAL_HERTZ, .exponent = 2, .overlap = 0.1}, 0.5},
                 {{.potential = TODA_POTENTIAL_LENNARD_JONES, .spacing = 4}, 0.3},
                 {{.potential = TODA_POTENTIAL_ROTOR}, 3},
                 {{.potential_formula = "sqrt(1 + 4*r^2) - 1 + max(r, 0)^2"}, 0.5},
                 {{.potential_formula = "cosh(r) - 1"}, 1e-4},
                 {{.onsite_cosine = 1, .onsite_period = 2, .force = 0.01}, 1},
                 {{.onsite_k4 = 1, .coupling_formula = "2-3:(1 - cos(2*r))/d"}, 0.7}};
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        toda_chain chain = cases[i / 2].chain;
        chain.ends = finite_ends[i % 3];
        chain.particles = 12;
        toda_lattice *lattice = i % 2 ? disordered_chain_new(chain, i) : chain_new(chain);
        shake(lattice, cases[i / 2].amplitude, i);
        const double start = energy_of(lattice);
        assert_ok(run(lattice, method_named("avf2"), 0, 0.15, 300, &error));
        if (!(fabs(energy_of(lattice) / start - 1) < 1e-13))
            fail_msg("case %zu is off by %g", i, energy_of(lattice) / start - 1);
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_ways_to_drift_and_kick_agree),
        cmocka_unit_test(tensions_serve_flaschkas_variables),
        cmocka_unit_test(the_linear_flow_is_exact),
        cmocka_unit_test(a_mode_swings_for_a_million_radians_in_one_step),
        cmocka_unit_test(trig2_is_exact_on_the_infinite_harmonic_lattice),
        cmocka_unit_test(what_has_no_linear_flow_is_refused),
        cmocka_unit_test(the_linear_part_survives_a_lack_of_memory),
        cmocka_unit_test(avf2_keeps_the_energy_to_rounding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
