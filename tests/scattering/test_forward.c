/* The scattering data. */
#include "reference.h"

static toda_bound_state bound_state(const toda_scattering *data, size_t index)
{
    toda_bound_state state = {.size = sizeof state};
    assert_ok(toda_scattering_bound_state(data, index, &state, &error));
    return state;
}

static cplx coefficient(const toda_scattering *data, toda_coefficient which, cplx z)
{
    double pair[2] = {creal(z), cimag(z)};
    assert_ok(toda_scattering_evaluate(data, which, 1, pair, pair, &error));
    return cplx_of(pair[0], pair[1]);
}

static void the_five_data_have_their_eigenvalues(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        size_t count;
        double eigenvalues[4], speed;
    } known[] = {{"NoS", 0, {0}, 1},
                 {"PureS", 1, {1.08107237}, 1.02688081},
                 {"double", 2, {-1.06179124, 1.13679727}, 1.04519624},
                 {"quad", 4, {-1.40322474, -1.02093069, 1.01061442, 1.26782939}, 1.13110433},
                 {"dirac", 1, {4.12310563}, 1.90956989}};
    for (size_t k = 0; k < COUNT_OF(known); k++) {
        toda_scattering *data = scattering_from(named_lattice(known[k].name));
        assert_int_equal(toda_scattering_count(data), known[k].count);
        for (size_t j = 0; j < known[k].count; j++)
            assert_near(bound_state(data, j).eigenvalue, known[k].eigenvalues[j], 6e-9);
        assert_near(toda_scattering_speed(data), known[k].speed, 6e-9);
        toda_scattering_free(data);
    }
}

static void one_site_matches_its_closed_form(void **state)
{
    (void)state;
    const double heights[] = {4, -0.3, 100, 1e-3, -1e-9};
    for (size_t k = 0; k < COUNT_OF(heights); k++) {
        const double b = heights[k], kappa = asinh(fabs(b));
        const int site = 7 * (int)k - 9;
        toda_lattice *lattice = empty_lattice();
        put_site(lattice, site, 0, b);
        toda_scattering *data = scattering_from(lattice);
        assert_int_equal(toda_scattering_count(data), 1);
        const toda_bound_state found = bound_state(data, 0);
        assert_near(found.kappa / kappa, 1, 1e-15);
        assert_near(found.zeta, copysign(exp(-kappa), b), 3e-16);
        assert_near(found.velocity * kappa / b, -1, 1e-15);
        assert_near(found.log_norming, log(tanh(kappa)) + 2 * kappa * site, 2e-14);
        assert_near(log(found.norming), found.log_norming, 2e-14);
        const cplx points[] = {1, -1, cexp(cplx_of(0, 2)), cplx_of(0.3, -0.7), -0.05};
        for (size_t j = 0; j < COUNT_OF(points); j++) {
            const cplx z = points[j], below = 1 - z * z - 2 * b * z, turn = cpow(z * z, site);
            const cplx plain = 2 * b * z / below;
            assert_near(cabs(coefficient(data, TODA_TRANSMISSION, z) - (1 - z * z) / below), 0,
                        1e-14);
            assert_near(cabs(coefficient(data, TODA_REFLECTION_RIGHT, z) * turn / plain - 1), 0,
                        1e-13);
            assert_near(cabs(coefficient(data, TODA_REFLECTION_LEFT, z) / turn / plain - 1), 0,
                        1e-13);
        }
        toda_scattering_free(data);
    }
}

static void solitons_give_back_their_parameters(void **state)
{
    (void)state;
    const toda_soliton solitons[] = {{-1.5, 4}, {-0.4, -3}, {0.7, 300}, {0.9, 0}, {2, 290}};
    toda_lattice *lattice = empty_lattice();
    assert_ok(toda_lattice_set_solitons(lattice, solitons, COUNT_OF(solitons), 0, &error));
    toda_scattering *data = scattering_from(lattice);
    assert_int_equal(toda_scattering_count(data), COUNT_OF(solitons));
    for (size_t j = 0; j < COUNT_OF(solitons); j++) {
        const double kappa = fabs(solitons[j].kappa);
        const toda_bound_state found = bound_state(data, j);
        assert_near(found.eigenvalue, copysign(cosh(kappa), solitons[j].kappa), 1e-14);
        assert_near(found.log_norming,
                    log(2 * sinh(kappa)) + kappa * (2 * solitons[j].position + 1), 1e-11);
    }
    assert_true(isinf(bound_state(data, 4).norming));
    assert_near(cabs(coefficient(data, TODA_REFLECTION_RIGHT, cexp(cplx_of(0, 1)))), 0, 1e-13);
    toda_scattering_free(data);
}

static void reflection_and_transmission_are_unitary(void **state)
{
    (void)state;
    for (uint64_t k = 1, seed = 1; k <= 40; k++) {
        toda_scattering *data = scattering_from(random_lattice(-5, (int)k, 0.4, &seed));
        const cplx z = cexp(cplx_of(0, random_between(&seed, -PI, PI)));
        const cplx t = coefficient(data, TODA_TRANSMISSION, z);
        const cplx right = coefficient(data, TODA_REFLECTION_RIGHT, z);
        const cplx left = coefficient(data, TODA_REFLECTION_LEFT, z);
        assert_near(cplx_norm(t) + cplx_norm(right), 1, 1e-12);
        assert_near(cabs(t / conj(t) * conj(right) + left), 0, 1e-12);
        toda_scattering_free(data);
    }
}

/* The integrals of log|T| cos(m theta) / pi over (0, pi), for m = 0, 1, 2. The substitution
 * flattens the logarithms at the ends. */
static void log_moments(const toda_scattering *data, double moments[3])
{
    const double step = 1.0 / 512;
    moments[0] = moments[1] = moments[2] = 0;
    for (int k = -1560; k <= 1560; k++) {
        const double u = PI / 2 * sinh(k * step), theta = PI / (1 + exp(2 * fabs(u)));
        const double weight = step * PI / 4 * cosh(k * step) / pow(cosh(u), 2);
        const cplx z = cplx_of(copysign(cos(theta), -k), sin(theta));
        const double value = weight * log(cabs(coefficient(data, TODA_TRANSMISSION, z)));
        for (int m = 0; m < 3; m++)
            moments[m] += value * creal(cpow(z, m));
    }
}

/* log T = log prod 2a + 2z sum b + z^2 (sum 2b^2 + 4a^2 - 1) + ..., and by Poisson and Jensen the
 * same coefficients follow from the eigenvalues and |T| on the circle. */
static void the_trace_formulas_hold(void **state)
{
    (void)state;
    for (uint64_t width = 1, seed = 2; width <= 8; width++) {
        toda_lattice *lattice = random_lattice(0, (int)width, 0.4, &seed);
        double deviation[8], b[8], traces[3] = {0}, moments[3];
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_DEVIATION, 0, width, deviation, b, &error));
        for (size_t n = 0; n < width; n++) {
            traces[0] += log1p(2 * deviation[n]);
            traces[1] += 2 * b[n];
            traces[2] += 2 * b[n] * b[n] + 4 * deviation[n] * (1 + deviation[n]);
        }
        toda_scattering *data = scattering_from(lattice);
        log_moments(data, moments);
        double spectral[3] = {moments[0], 2 * moments[1], 2 * moments[2]};
        for (size_t j = 0; j < toda_scattering_count(data); j++) {
            const toda_bound_state s = bound_state(data, j);
            spectral[0] += s.kappa;
            spectral[1] += 1 / s.zeta - s.zeta;
            spectral[2] += sinh(2 * s.kappa);
        }
        for (int m = 0; m < 3; m++)
            assert_near(spectral[m], traces[m], 1e-11);
        toda_scattering_free(data);
    }
}

/* 2a = 1/2 and 2b = 1/2 on both its sites: a constant solves L f = f. */
static void the_threshold_is_no_eigenvalue_and_transmits(void **state)
{
    (void)state;
    toda_lattice *lattice = empty_lattice();
    toda_scattering *nothing = scattering_of(lattice);
    put_site(lattice, 0, -0.25, 0.25);
    put_site(lattice, 1, 0, 0.25);
    toda_scattering *data = scattering_from(lattice);
    assert_int_equal(toda_scattering_count(data), 0);
    assert_int_equal(toda_scattering_count(nothing), 0);
    assert_near(cabs(coefficient(data, TODA_TRANSMISSION, 1) - 1), 0, 1e-15);
    assert_near(cabs(coefficient(data, TODA_REFLECTION_RIGHT, 1)), 0, 1e-15);
    assert_near(cabs(coefficient(data, TODA_REFLECTION_RIGHT, -1) + 1), 0, 1e-15);
    assert_near(cabs(coefficient(nothing, TODA_TRANSMISSION, -1) - 1), 0, 1e-15);
    assert_near(cabs(coefficient(nothing, TODA_REFLECTION_LEFT, -1)), 0, 0);
    toda_scattering_free(data);
    toda_scattering_free(nothing);
}

/* Their true distance is 1e-180. */
static void equal_wells_keep_both_eigenvalues(void **state)
{
    (void)state;
    toda_lattice *lattice = empty_lattice();
    put_site(lattice, -100, 0, 4);
    put_site(lattice, 100, 0, 4);
    toda_scattering *data = scattering_from(lattice);
    assert_int_equal(toda_scattering_count(data), 2);
    for (size_t j = 0; j < 2; j++)
        assert_near(bound_state(data, j).eigenvalue, sqrt(17), 1e-15);
    toda_scattering_free(data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_five_data_have_their_eigenvalues),
        cmocka_unit_test(one_site_matches_its_closed_form),
        cmocka_unit_test(solitons_give_back_their_parameters),
        cmocka_unit_test(reflection_and_transmission_are_unitary),
        cmocka_unit_test(the_trace_formulas_hold),
        cmocka_unit_test(the_threshold_is_no_eigenvalue_and_transmits),
        cmocka_unit_test(equal_wells_keep_both_eigenvalues),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
