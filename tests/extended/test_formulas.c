/* `taylor` and the double-double reference on formulas: against closed forms, each other and a
 * Runge-Kutta pair. */
#include "formula/operations.h"
#include "reference/extended/state.h"
#include "support/chains.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST = 640, TEXT = 1024 };

typedef struct state {
    size_t count;
    double q[LONGEST], p[LONGEST];
} state;

static toda_lattice *chain_of(toda_chain chain, toda_ends ends, size_t particles)
{
    chain.potential = chain.potential_formula ? TODA_POTENTIAL_FORMULA : chain.potential;
    chain.ends = ends;
    chain.particles = particles;
    return chain_new(chain);
}

/* One particle, which feels no bond. */
static toda_lattice *particle_of(toda_chain chain, double q, double p)
{
    toda_lattice *lattice = chain_of(chain, TODA_ENDS_FREE, 1);
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, 1, &q, &p, &error));
    return lattice;
}

/* Sites 1 to N, or the first 40 of the infinite lattice. The method may be "extended". */
static toda_status solve(const toda_lattice *start, const char *method,
                         toda_stepper_options options, double time, state *end, toda_error *failure)
{
    const size_t particles = toda_lattice_chain(start)->particles;
    *end = (state){.count = particles ? particles : 40};
    toda_status status;
    if (strcmp(method, "extended") == 0) {
        toda_extended *extended;
        const toda_extended_options own = {.size = sizeof own, .kernel = options.kernel};
        status = toda_extended_new(&extended, start, &own, failure);
        status = status ? status : toda_extended_advance(extended, time, failure);
        if (status == TODA_OK)
            assert_ok(toda_extended_get(extended, TODA_VIEW_QP, 1, end->count, end->q, end->p, NULL,
                                        &error));
        toda_extended_free(extended);
        return status;
    }
    toda_lattice *lattice;
    toda_stepper *stepper;
    options.size = sizeof options;
    assert_ok(toda_lattice_clone(&lattice, start, &error));
    status = toda_stepper_new_named(&stepper, lattice, method, &options, failure);
    status = status ? status : toda_stepper_advance(stepper, time, 0, NULL, failure);
    if (status == TODA_OK)
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, end->count, end->q, end->p, &error));
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return status;
}

static const char *const both[] = {"taylor", "extended"};
static const toda_stepper_options defaults;

static double distance(const state *one, const state *other)
{
    double largest = 0;
    for (size_t i = 0; i < one->count; i++)
        largest = fmax(largest, fmax(fabs(one->q[i] - other->q[i]), fabs(one->p[i] - other->p[i])));
    return largest;
}

/* Takes over the lattice. */
static void expect(toda_lattice *start, double time, const state *truth, double tolerance)
{
    for (size_t m = 0; m < COUNT_OF(both); m++) {
        state end;
        assert_ok(solve(start, both[m], defaults, time, &end, &error));
        assert_near(distance(truth, &end), 0, tolerance);
    }
    toda_lattice_free(start);
}

static void expect_at(toda_lattice *start, double time, double q, double p, double tolerance)
{
    expect(start, time, &(state){1, {q}, {p}}, tolerance);
}

/* K(m), by the arithmetic-geometric mean. */
static double elliptic_k(double m)
{
    double a = 1, b = sqrt(1 - m);
    for (int i = 0; i < 8; i++) {
        const double mean = (a + b) / 2;
        b = sqrt(a * b);
        a = mean;
    }
    return PI / (2 * a);
}

static void oscillators_have_their_periods(void **unused)
{
    (void)unused;
    expect_at(particle_of((toda_chain){.onsite_formula = "q^2/2 + q^4/4"}, 1, 0),
              4 * elliptic_k(0.25) / sqrt(2), 1, 0, 5e-15);
    const double quarter = elliptic_k(sin(1) * sin(1));
    expect_at(particle_of((toda_chain){.onsite_formula = "1 - cos(q)"}, 2, 0), 5 * quarter, 0,
              -2 * sin(1), 1e-14);
    expect_at(particle_of((toda_chain){.onsite_cosine = 1}, 2, 0), -2 * quarter, -2, 0, 1e-14);
}

static void a_driven_damped_oscillator_keeps_its_steady_state(void **unused)
{
    (void)unused;
    /* q = sin(2 t) solves q'' + q' / 2 + q = cos(2 t) - 3 sin(2 t). */
    const toda_chain chains[] = {
        {.onsite_k2 = 1, .damping = 0.5, .drive_formula = "1:cos(2*t); 1:-3*n*sin(2*t)"},
        {.force_formula = "cos(2*t) - 3*sin(2*t) - q - p/2"},
        {.onsite_formula = "q^2/2 + 3*q*sin(2*t)",
         .force_formula = "-p/2",
         .drive_formula = "1:cos(2*t)"}};
    const double starts[] = {0, 1e9};
    for (size_t i = 0; i < COUNT_OF(chains) * 2; i++) {
        const double from = starts[i % 2], to = from + 20;
        toda_lattice *start = particle_of(chains[i / 2], sin(2 * from), 2 * cos(2 * from));
        assert_ok(toda_lattice_set_clock(start, from, 0, &error));
        expect_at(start, to, sin(2 * to), 2 * cos(2 * to), 5e-15);
    }
}

/* Once nothing moves, only stability limits the steps. */
static void a_damped_pendulum_comes_to_rest(void **unused)
{
    (void)unused;
    expect_at(particle_of((toda_chain){.onsite_cosine = 1, .force = 0.5, .damping = 1}, 0, 0.1),
              2000, PI / 6, 0, 1e-15);
    expect_at(particle_of((toda_chain){.onsite_cosine = 1, .damping = 1}, 0, 0.1), 2000, 0, 0,
              1e-17);
}

static void harmonic_couplings_have_their_dispersion(void **unused)
{
    (void)unused;
    const size_t lengths[] = {7, 12, LONGEST};
    for (size_t l = 0; l < COUNT_OF(lengths); l++) {
        const size_t count = lengths[l];
        const bool has_all = count < LONGEST;
        const size_t mode = count / 3;
        const double k = 2 * PI * (double)mode / (double)count;
        toda_lattice *ring = chain_of(
            (toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                         .coupling_formula = has_all ? "all:r^2/(2*d^2)" : "1-2:r^2/(2*d^2)"},
            TODA_ENDS_PERIODIC, count);
        double squared = 4 * pow(sin(k / 2), 2);
        for (size_t d = 1; d <= (has_all ? count / 2 : 2); d++)
            squared += (2 * d == count ? 2 : 4) * pow(sin(k * (double)d / 2) / (double)d, 2);
        state wave = {.count = count};
        for (size_t i = 0; i < count; i++)
            wave.p[i] = cos(2 * PI * (double)(mode * i % count) / (double)count);
        assert_ok(toda_lattice_set(ring, TODA_VIEW_QP, 1, count, wave.q, wave.p, &error));
        for (size_t i = 0; i < count; i++) {
            wave.q[i] = wave.p[i] * sin(3 * sqrt(squared)) / sqrt(squared);
            wave.p[i] *= cos(3 * sqrt(squared));
        }
        expect(ring, 3, &wave, 5e-14);
    }
}

/* In each, the last terms of the first steps vanish or are far below the tolerance. */
static void nothing_hides_beyond_the_last_terms(void **unused)
{
    (void)unused;
    for (int power = 17; power <= 33; power++) {
        char text[TEXT];
        snprintf(text, sizeof text, "t^%d", power);
        for (int p = 0; p < 2; p++)
            expect_at(particle_of((toda_chain){.force_formula = text}, 0, p), 1,
                      p + 1.0 / (power + 1) / (power + 2), p + 1.0 / (power + 1), 2e-15);
    }
    /* Half a period in q^k / k at energy 1/2 is a beta function. */
    const double powers[] = {8, 24, 40, 100};
    for (size_t i = 0; i < COUNT_OF(powers); i++) {
        const double k = powers[i];
        char text[TEXT];
        snprintf(text, sizeof text, "q^%g/%g", k, k);
        expect_at(particle_of((toda_chain){.onsite_formula = text}, 0, 1),
                  2 * pow(k / 2, 1 / k) * sqrt(PI) * tgamma(1 + 1 / k) / tgamma(0.5 + 1 / k), 0, -1,
                  1e-14);
    }
    const struct {
        const char *force;
        double impulse;
    } pulses[] = {{"exp(-(t - 1000)^2)", sqrt(PI)},
                  {"sech(t - 1000)", PI},
                  {"1 - tanh(t - 1000)^2", 2},
                  {"(1 + (t - 1000)^2)^-8", PI * 429 / 2048}};
    for (size_t i = 0; i < COUNT_OF(pulses); i++)
        expect_at(particle_of((toda_chain){.force_formula = pulses[i].force}, 0, 1), 2000,
                  2000 + 1000 * pulses[i].impulse, 1 + pulses[i].impulse, 1e-10);
    /* It bounces off a barrier that is far away. */
    toda_lattice *start = particle_of((toda_chain){.onsite_formula = "2*exp(-(q - 300)^2)"}, 0, 1);
    for (size_t m = 0; m < COUNT_OF(both); m++) {
        state end;
        assert_ok(solve(start, both[m], defaults, 500, &end, &error));
        assert_near(end.p[0], -1, 1e-11);
    }
    toda_lattice_free(start);
}

static void kinks_are_refused(void **unused)
{
    (void)unused;
    const struct {
        toda_chain chain;
        const char *message;
    } cases[] = {{{.potential = TODA_POTENTIAL_HERTZ}, "hertz"},
                 {{.potential_formula = "abs(r)^3"}, "kink"},
                 {{.onsite_formula = "max(q, 0)^2"}, "on-site"},
                 {{.force_formula = "step(t - 1)"}, "the force, which has a step"},
                 {{.friction_formula = "v*abs(v)"}, "the friction, which has abs"},
                 {{.drive_formula = "0:min(t, 1)"}, "a drive, which has max or min"},
                 {{.coupling_formula = "2:abs(r)^3"}, "a coupling"},
                 {{.onsite_formula = "sqrt(q^2 + q^4)"}, "not smooth"},
                 {{.force_formula = "-q + 1e-20*(q^2 + q^4)^1.3"}, "not smooth"},
                 {{.force_formula = "sqrt(t)"}, "t = 0, where"},
                 {{.force_formula = "sqrt(1 - sin(t)^2)"}, "t = 1.57079"}};
    for (size_t i = 0; i < COUNT_OF(cases) * 2; i++) {
        toda_lattice *start = chain_of(cases[i / 2].chain, TODA_ENDS_FIXED, 2);
        assert_ok(toda_lattice_set(start, TODA_VIEW_QP, 1, 2, (double[]){0.3, 0.2},
                                   (double[]){0, 0}, &error));
        state end;
        assert_refused(solve(start, both[i % 2], defaults, 5, &end, &error), TODA_ERROR_UNSUPPORTED,
                       cases[i / 2].message);
        toda_lattice_free(start);
    }
}

static size_t pick(uint64_t *seed, size_t count)
{
    return (size_t)random_between(seed, 0, (double)count);
}

static void append_letter(char *text, char letter)
{
    snprintf(text + strlen(text), 2, "%c", letter);
}

/* Appends a smooth formula of the letters in `variables`. Each % stands for a smaller one. */
static void append_formula(char *text, const char *variables, int depth, uint64_t *seed)
{
    static const char *const forms[] = {"sin(%)",
                                        "cos(%)",
                                        "versin(%)",
                                        "atan(%)",
                                        "sinh(%)",
                                        "cosh(%)",
                                        "tanh(%)",
                                        "asinh(%)",
                                        "exp(%/2)",
                                        "expm1(%/2)",
                                        "exprem(%/2)",
                                        "erf(%)",
                                        "log(2 + sin(%))",
                                        "log1p(%^2)",
                                        "sqrt(1 + %^2)",
                                        "(2 + cos(%))^0.7",
                                        "(2 + sin(%))^(%/4)",
                                        "%/(2 + %^2)",
                                        "%*%",
                                        "(% + %)/2",
                                        "%^3/2",
                                        "inverse_gap(3 + sin(%))",
                                        "sin(n)*%",
                                        "ifelse(mod(n, 3) - 1, %, %)",
                                        "(2 + sin(%))^cos(n)",
                                        "uniform(0, 1)*%"};
    if (depth == 0) {
        sprintf(text + strlen(text), "(%.2f*%c)", random_between(seed, 0.3, 0.9),
                variables[pick(seed, strlen(variables))]);
        return;
    }
    append_letter(text, '(');
    for (const char *c = forms[pick(seed, COUNT_OF(forms))]; *c; c++)
        if (*c == '%')
            append_formula(text, variables, depth - 1, seed);
        else
            append_letter(text, *c);
    append_letter(text, ')');
}

static const char *formula_after(char *text, const char *start, const char *variables,
                                 uint64_t *seed)
{
    snprintf(text, TEXT, "%s0.2*", start);
    append_formula(text, variables, 2, seed);
    return text;
}

static void compare_all(toda_lattice *start, double time, uint64_t round)
{
    state truth, precise, other;
    assert_ok(
        solve(start, "dopri87", (toda_stepper_options){.tolerance = 1e-14}, time, &truth, &error));
    assert_ok(solve(start, "extended", defaults, time, &precise, &error));
    assert_near(distance(&precise, &truth), 0, 2e-13);
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++) {
        if (!toda_kernel_available(kernel))
            continue;
        assert_ok(solve(start, "taylor",
                        (toda_stepper_options){.kernel = kernel, .compensated = round % 3 == 0},
                        time, &other, &error));
        assert_near(distance(&precise, &other), 0, 3e-14);
        if (precise.count > 5)
            continue;
        assert_ok(solve(start, "extended", (toda_stepper_options){.kernel = kernel}, time, &other,
                        &error));
        assert_near(distance(&precise, &other), 0, 0);
    }
    assert_ok(
        solve(start, "taylor", (toda_stepper_options){.tolerance = 1e-6}, time, &other, &error));
    assert_near(distance(&precise, &other), 0, 1e-5);
    toda_lattice_free(start);
}

static void random_formulas_agree_with_a_runge_kutta_pair(void **unused)
{
    (void)unused;
    /* The longest has several tiles. */
    const size_t lengths[] = {3, 4, 5, 31, 32, 33, 16, 9, 3, 4, 530};
    for (uint64_t round = 0; round < 48; round++) {
        uint64_t seed = round;
        char texts[6][TEXT], wall[32];
        const toda_ends ends = (toda_ends)(TODA_ENDS_WINDOW + round % 4);
        const size_t count = lengths[round % COUNT_OF(lengths)];
        snprintf(wall, sizeof wall, ends == TODA_ENDS_FIXED ? "0:sin(t)/5; %zu:" : "1:t/5; %zu:",
                 count + (ends == TODA_ENDS_FIXED));
        toda_chain chain = {.potential = TODA_POTENTIAL_FORMULA,
                            .ends = ends,
                            .particles = count,
                            .first = ends == TODA_ENDS_WINDOW,
                            .seed = round};
        chain.potential_formula =
            formula_after(texts[0], "r^2/2 + ", round % 5 ? "r" : "rrt", &seed);
        chain.onsite_formula = pick(&seed, 2) ? formula_after(texts[1], "", "qqt", &seed) : NULL;
        chain.coupling_formula =
            pick(&seed, 2) && round % 4
                ? formula_after(texts[2], count < 10 ? "all:1/d*" : "2:", "r", &seed)
                : NULL;
        chain.force_formula = pick(&seed, 2) ? formula_after(texts[3], "", "qpt", &seed) : NULL;
        chain.friction_formula = pick(&seed, 2) ? formula_after(texts[4], "", "rvv", &seed) : NULL;
        chain.drive_formula = pick(&seed, 2) ? formula_after(texts[5], wall, "t", &seed) : NULL;
        toda_lattice *start = round % 7 < 3 ? disordered_chain_new(chain, seed) : chain_new(chain);
        shake(start, 0.3, seed);
        compare_all(start, round % 6 == 5 ? -1 : 1, round);
    }
}

static void the_infinite_lattice_takes_any_smooth_bond(void **unused)
{
    (void)unused;
    const toda_chain chains[] = {{.potential = TODA_POTENTIAL_ROTOR},
                                 {.potential = TODA_POTENTIAL_MORSE, .decay = 0.7},
                                 {.potential = TODA_POTENTIAL_LENNARD_JONES, .spacing = 3},
                                 {.potential_formula = "exp(0.3 - r) + r^6/6"}};
    for (size_t i = 0; i < COUNT_OF(chains); i++) {
        toda_lattice *start = chain_of(chains[i], TODA_ENDS_INFINITE, 0);
        assert_ok(toda_lattice_set(start, TODA_VIEW_STRAIN, 20, 2, (double[]){0.2, -0.2},
                                   (double[]){0.3, -0.1}, &error));
        compare_all(start, 12, i);
    }
}

static dd called(const char *name, dd x)
{
    uint8_t index = 0;
    while (strcmp(todai_function_at(index)->name, name) != 0)
        index++;
    return todai_operate_precisely(&(todai_node){.op = TODAI_OP_CALL, .index = index}, x, dd_of(0));
}

static void functions_have_thirty_digits(void **unused)
{
    (void)unused;
    /* From mpmath. */
    static const struct {
        const char *name;
        double x;
        dd value;
    } known[] = {
        {"sin", 0.7, {0.644217687237691, 2.8740567927338755e-18}},
        {"sin", -1000000000.0, {-0.5458434494486996, -6.1757333566640775e-18}},
        {"cos", 2.3, {-0.6662760212798241, 4.355007402796815e-17}},
        {"cos", 11, {0.004425697988050785, 3.2449142686784373e-19}},
        {"versin", 1e-05, {4.999999999958334e-11, -3.861388424472991e-28}},
        {"atan", -0.3, {-0.2914567944778671, 1.6448555435075034e-17}},
        {"atan", 100000.0, {1.570786326794897, 1.5988503657719612e-17}},
        {"sinh", -0.001, {-0.001000000166666675, 3.571742859983052e-20}},
        {"cosh", 3, {10.067661995777765, 5.150335194797485e-16}},
        {"tanh", -0.4, {-0.3799489622552249, -6.3008573143723185e-18}},
        {"asinh", -0.0001, {-9.999999983333334e-05, 4.433476213739752e-21}},
        {"asinh", 50, {4.605270170991424, 1.6498845942706117e-16}},
        {"exp", -2.5, {0.0820849986238988, -4.8047346661059284e-18}},
        {"expm1", 1e-09, {1.0000000005000001e-09, -7.443897403844588e-26}},
        {"exprem", -0.25, {0.028800783071404868, 1.7647132132934516e-19}},
        {"exprem", 0.3, {0.0498588075760031, 2.6713679203773192e-18}},
        {"log", 1.0001, {9.999500033329732e-05, 1.739121921953736e-21}},
        {"log", 1e+20, {46.051701859880914, -7.88798767963998e-16}},
        {"log1p", 1e-09, {9.999999995e-10, 7.493897403823754e-26}},
        {"log1p", -0.9, {-2.302585092994046, -4.968982586806388e-18}},
        {"erf", -1.99, {-0.995111413199617, 4.827472751376034e-17}},
        {"erf", 2, {0.9953222650189527, 2.20719858329765e-17}},
        {"erf", 7, {1.0, -4.183825607779414e-23}},
        {"inverse_gap", 3, {0.3333333333333333, 1.850371707708594e-17}},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        const dd miss = dd_subtract(called(known[i].name, dd_of(known[i].x)), known[i].value);
        assert_near(miss.hi / known[i].value.hi, 0, 1e-30);
    }
    for (size_t i = 0; todai_function_at(i); i++)
        assert_true(!todai_function_at(i)->precise == !todai_function_at(i)->derivative);
}

/* Of the chain in the next test. */
static dd precise_energy(const toda_extended *extended)
{
    const todai_extended_site *sites = extended->now.sites;
    dd sum = dd_of(0);
    for (int i = 0; i < 6; i++) {
        const dd r = sites[i].r[TODAI_ANSWER], p = sites[i].p[TODAI_ANSWER];
        const dd pair = dd_add(r, sites[(i + 1) % 6].r[TODAI_ANSWER]);
        sum = dd_add(sum, dd_scale(dd_multiply(p, p), 0.5));
        sum = dd_add(sum, dd_multiply(dd_sqrt(dd_of(i + 3)), called("cosh", r)));
        sum = dd_add(
            sum, dd_multiply(called("sin", dd_of(1)), called("versin", sites[i].q[TODAI_ANSWER])));
        sum = dd_add(sum, dd_divide_double(dd_sqrt(dd_add_double(dd_multiply(pair, pair), 1)), 3));
    }
    return sum;
}

static void the_reference_keeps_the_energy_to_28_digits(void **unused)
{
    (void)unused;
    toda_lattice *ring = chain_of((toda_chain){.potential_formula = "sqrt(n + 2)*cosh(r)",
                                               .onsite_formula = "sin(1)*(1 - cos(q))",
                                               .coupling_formula = "2:sqrt(1 + r^2)/3"},
                                  TODA_ENDS_PERIODIC, 6);
    shake(ring, 0.7, 1);
    toda_extended *extended;
    assert_ok(toda_extended_new(&extended, ring, NULL, &error));
    const dd before = precise_energy(extended);
    assert_ok(toda_extended_advance(extended, 10, &error));
    assert_near(dd_subtract(precise_energy(extended), before).hi, 0, 1e-28);
    toda_extended_free(extended);
    toda_lattice_free(ring);
}

/* The hand-written Toda checks the recurrences, and tiles, to the last bit of a double. */
static void toda_as_a_formula_is_toda(void **unused)
{
    (void)unused;
    state ends[2];
    for (int i = 0; i < 2; i++) {
        toda_lattice *ring = chain_of((toda_chain){.potential_formula = i ? "exp(-r) + r" : NULL},
                                      TODA_ENDS_PERIODIC, 400);
        shake(ring, 0.7, 1);
        assert_ok(solve(ring, "extended", defaults, 3, &ends[i], &error));
        toda_lattice_free(ring);
    }
    assert_near(distance(&ends[0], &ends[1]), 0, 0);
}

/* Cancellation leaves this force with the digits of 1, and not of the amplitude. */
static void rounding_does_not_shorten_the_steps(void **unused)
{
    (void)unused;
    toda_lattice *ring = chain_of(
        (toda_chain){.potential_formula = "(1 + r)^-12/72 - (1 + r)^-6/36"}, TODA_ENDS_PERIODIC, 8);
    shake(ring, 1e-8, 1);
    toda_stepper *stepper = stepper_new(ring, "taylor", (toda_stepper_options){.compensated = 1});
    assert_ok(toda_stepper_advance(stepper, 50, 0, NULL, &error));
    assert_in_range(toda_lattice_steps(ring), 50, 200);
    toda_stepper_free(stepper);
    toda_lattice_free(ring);
}

static void any_allocation_may_fail(void **unused)
{
    (void)unused;
    toda_lattice *ring = chain_of((toda_chain){.potential_formula = "n*cosh(r)",
                                               .coupling_formula = "all:atan(r)",
                                               .drive_formula = "1:n*sin(t)"},
                                  TODA_ENDS_PERIODIC, 5);
    for (int m = 0; m < 2; m++) {
        toda_status status = TODA_ERROR_MEMORY;
        for (long allowed = 0; status == TODA_ERROR_MEMORY; allowed++) {
            toda_extended *extended = NULL;
            toda_stepper *stepper = NULL;
            fail_allocation_after(allowed);
            status = m ? toda_extended_new(&extended, ring, NULL, NULL)
                       : toda_stepper_new_named(&stepper, ring, "taylor", NULL, NULL);
            fail_allocation_after(-1);
            toda_extended_free(extended);
            toda_stepper_free(stepper);
        }
        assert_int_equal(status, TODA_OK);
    }
    toda_lattice_free(ring);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(oscillators_have_their_periods),
        cmocka_unit_test(a_driven_damped_oscillator_keeps_its_steady_state),
        cmocka_unit_test(a_damped_pendulum_comes_to_rest),
        cmocka_unit_test(harmonic_couplings_have_their_dispersion),
        cmocka_unit_test(nothing_hides_beyond_the_last_terms),
        cmocka_unit_test(kinks_are_refused),
        cmocka_unit_test(random_formulas_agree_with_a_runge_kutta_pair),
        cmocka_unit_test(the_infinite_lattice_takes_any_smooth_bond),
        cmocka_unit_test(functions_have_thirty_digits),
        cmocka_unit_test(the_reference_keeps_the_energy_to_28_digits),
        cmocka_unit_test(toda_as_a_formula_is_toda),
        cmocka_unit_test(rounding_does_not_shorten_the_steps),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
