/* Times that no integration reaches: against the precise solver, asymptotics and closed forms. */
#include "reference.h"

#include "core/exponential.h"

static const double times[] = {1e6, 1e9};

/* The two solvers share neither their nodes nor their linear algebra. */
static void the_precise_solver_agrees(void **state)
{
    (void)state;
    toda_scattering *data = scattering_from(named_lattice("double"));
    for (size_t k = 0; k < COUNT_OF(times); k++) {
        const double t = times[k], sites[] = {5, t / 2, 0.99 * t, t - 9 * cbrt(t), t - cbrt(t), t};
        for (size_t j = 0; j < COUNT_OF(sites); j++) {
            solution two = solve_precisely(data, t, (int64_t)sites[j], 10);
            solution one = solve_by_contours(data, t, two.first, two.count);
            assert_true(two.count >= 2 && largest_estimate(&two) < 1e-11);
            assert_near(covered_error(&one, &two), 0, 1e-13);
            assert_true(fabs(one.y[0]) + fabs(one.y[1]) > 1e-8);
            solution_free(&one);
            solution_free(&two);
        }
    }
    toda_scattering_free(data);
}

/* `dirac` has T = (1 - z^2) / (1 - z^2 - 8z), R = 8z / (1 - z^2 - 8z), and one soliton, which
 * goes left. */
static double log_transmission(double theta)
{
    return -log1p(16 / pow(sin(theta), 2)) / 2;
}

/* The phase that the waves which have passed, those from theta to 2 pi - theta, leave behind. */
static double passing_phase(double theta)
{
    const double step = 1.0 / 32;
    double sum = 0;
    for (int k = -90; k <= 90; k++) {
        const double u = PI / 2 * sinh(k * step), phi = theta + (PI - theta) / (1 + exp(-2 * u));
        const double weight = step * (PI - theta) * PI / 4 * cosh(k * step) / pow(cosh(u), 2);
        sum += weight * (log_transmission(phi) - log_transmission(theta)) *
               (1 / tan((theta - phi) / 2) + 1 / tan((theta + phi) / 2));
    }
    return sum / (2 * PI);
}

/* arg Gamma(1 + i nu), from Weierstrass's product. */
static double gamma_phase(double nu)
{
    double sum = -0.5772156649015329 * nu;
    for (int k = 1; k < 20000; k++)
        sum += nu / k - atan(nu / k);
    return sum;
}

/* The leading term of Deift and Zhou's steepest descent, in which 4a^2 - 1 = 2 Re(w (1 - z^2)) and
 * b = Re(w (1/z - z)) at the stationary point z. */
static cplx asymptotic_wave(double site, double time)
{
    const double theta = acos(-site / time), nu = -log_transmission(theta) / PI;
    const cplx z = cexp(cplx_of(0, theta));
    const double phase = 2 * (time * sin(theta) + site * theta) - PI / 4 +
                         carg(z / (1 - z * z - 8 * z)) - nu * log(8 * time * pow(sin(theta), 3)) -
                         2 * passing_phase(theta) + gamma_phase(nu);
    return sqrt(nu / (2 * time * sin(theta))) * cexp(cplx_of(0, phase));
}

/* The next term is of order 1 / t. The wave itself is 1e-3 or 3e-5. */
static void the_radiation_meets_its_asymptotics(void **state)
{
    (void)state;
    toda_scattering *data = scattering_from(named_lattice("dirac"));
    for (size_t k = 0; k < 3 * COUNT_OF(times); k++) {
        const double time = times[k % 2], ray = -0.5 + 0.55 * floor((double)k / 2);
        solution s = solve_sites(data, time, (int64_t)(ray * time), 4);
        for (size_t i = 0; i < s.count; i++) {
            const double site = (double)s.first + (double)i;
            const cplx z = cexp(cplx_of(0, acos(-site / time))), wave = asymptotic_wave(site, time);
            assert_near(s.x[i], creal(wave * (1 - z * z)) / 2, 4 / time);
            assert_near(s.y[i], creal(wave * (1 / z - z)), 4 / time);
        }
        solution_free(&s);
    }
    toda_scattering_free(data);
}

/* The soliton of `dirac` has sinh kappa = 4 and the left norming constant tanh kappa. With nothing
 * to its left, that alone places it: 4a^2 = 1 + 16 sech^2 x. */
static void a_soliton_keeps_its_place_to_1e12(void **state)
{
    (void)state;
    toda_scattering *data = scattering_from(named_lattice("dirac"));
    const dd kappa = todai_dd_log(dd_add_double(dd_sqrt(dd_of(17)), 4));
    for (int power = 6; power <= 12; power += 3) {
        const double time = pow(10, power);
        solution s = solve_sites(data, time, (int64_t)(-4 * time / kappa.hi) - 6, 12);
        double tallest = 0;
        for (size_t i = 0; i < s.count; i++) {
            const dd travel = dd_multiply_double(kappa, (double)s.first + (double)i + 0.5);
            const double x = dd_add_double(travel, 4 * time).hi + log(tanh(kappa.hi) / 8) / 2;
            const double expected = expm1(log1p(pow(4 / cosh(x), 2)) / 2) / 2;
            assert_near(s.x[i], expected, s.estimate[i] + 5e-15 * expected);
            assert_near(s.x[i] / expected, 1, 1e-13);
            tallest = fmax(tallest, expected);
        }
        assert_true(tallest > 0.5);
        solution_free(&s);
    }
    toda_scattering_free(data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_precise_solver_agrees),
        cmocka_unit_test(the_radiation_meets_its_asymptotics),
        cmocka_unit_test(a_soliton_keeps_its_place_to_1e12),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
