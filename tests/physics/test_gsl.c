/* Alpha and beta chains against GSL's Prince-Dormand method, on equations written out in q and p.
 */
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include "support/chains.h"

enum { MOST = 37 };

/* The tension of the bond between sites n and n + 1, for n from 0 to N. */
static double tension(const toda_chain *chain, const double *q, size_t n)
{
    const size_t count = chain->particles;
    if (n == 0 && chain->ends == TODA_ENDS_PERIODIC)
        n = count;
    if ((n == 0 && chain->ends != TODA_ENDS_FIXED) || (n == count && chain->ends == TODA_ENDS_FREE))
        return 0;
    const double right = n < count ? q[n] : chain->ends == TODA_ENDS_PERIODIC ? q[0] : 0;
    const double r = right - (n ? q[n - 1] : 0);
    const double spring = chain->springs ? chain->springs[n - (chain->ends != TODA_ENDS_FIXED)] : 1;
    return spring * (chain->stiffness * r + chain->alpha * r * r + chain->beta * r * r * r);
}

static int newton(double time, const double *state, double *rate, void *context)
{
    (void)time;
    const toda_chain *chain = context;
    const size_t count = chain->particles;
    for (size_t i = 0; i < count; i++) {
        rate[i] = state[count + i] / (chain->masses ? chain->masses[i] : 1);
        rate[count + i] = tension(chain, state, i + 1) - tension(chain, state, i);
    }
    return GSL_SUCCESS;
}

static void compare(toda_lattice *lattice)
{
    static const char *const methods[] = {"srkn14a", "fehlberg78", "taylor"};
    const double end = 20;
    toda_chain chain = *toda_lattice_chain(lattice);
    const size_t count = chain.particles;
    double theirs[2 * MOST], ours[2 * MOST], time = 0;
    shake(lattice, 0.6, count);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, theirs, theirs + count, &error));
    const gsl_odeiv2_system system = {newton, NULL, 2 * count, &chain};
    gsl_odeiv2_driver *driver =
        gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 0.01, 1e-14, 0);
    assert_int_equal(gsl_odeiv2_driver_apply(driver, &time, end, theirs), GSL_SUCCESS);
    gsl_odeiv2_driver_free(driver);

    for (size_t run = 0; run < COUNT_OF(methods); run++) {
        toda_lattice *copy;
        assert_ok(toda_lattice_clone(&copy, lattice, &error));
        advance(copy, methods[run], end, 0.02);
        assert_ok(toda_lattice_get(copy, TODA_VIEW_QP, 1, count, ours, ours + count, &error));
        for (size_t i = 0; i < 2 * count; i++)
            assert_near(ours[i], theirs[i], 1e-10);
        toda_lattice_free(copy);
    }
    toda_lattice_free(lattice);
}

static void trajectories_agree(void **state)
{
    (void)state;
    static const size_t counts[] = {1, 2, 3, MOST};
    for (toda_potential kind = TODA_POTENTIAL_ALPHA; kind <= TODA_POTENTIAL_ALPHA_BETA; kind++) {
        for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
            for (size_t i = 0; i < COUNT_OF(counts); i++) {
                compare(chain_new(example_chain(kind, ends, counts[i])));
                compare(disordered_chain_new(example_chain(kind, ends, counts[i]), 6));
            }
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(trajectories_agree)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
