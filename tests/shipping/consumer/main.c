/* A user's program, which reaches every dependency of the library. It steps a soliton, makes a
 * reference, and asks for the modes of an unequal chain: that must work if the argument is
 * "lapack", and else be refused. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <toda/toda.h>

static toda_status measure(toda_lattice *lattice, double *miss, toda_error *error)
{
    const toda_soliton pure = {.kappa = 0.4};
    const toda_stepper_options options = {.size = sizeof options, .threads = 2};
    toda_stepper *stepper = NULL;
    double exact = 0, stepped = 1;
    const int failed = toda_stepper_new_named(&stepper, lattice, "rk4", &options, error) ||
                       toda_stepper_advance(stepper, 5, 0.01, NULL, error) ||
                       toda_lattice_get(lattice, TODA_VIEW_AB, -5, 1, NULL, &stepped, error) ||
                       toda_solitons_evaluate(&pure, 1, 5, -5, 1, NULL, &exact, error);
    toda_stepper_free(stepper);
    *miss = fabs(stepped - exact);
    return failed ? error->status : TODA_OK;
}

int main(int argc, char **argv)
{
    const toda_status expected =
        argc > 1 && strcmp(argv[1], "lapack") == 0 ? TODA_OK : TODA_ERROR_UNSUPPORTED;
    toda_lattice *soliton = NULL, *rough = NULL, *pair = NULL;
    const toda_chain unequal = {.size = sizeof unequal,
                                .ends = TODA_ENDS_FIXED,
                                .particles = 2,
                                .masses = (double[]){1, 2}};
    toda_modes *modes = NULL;
    toda_reference *reference = NULL;
    toda_error error = {0};
    double miss = 1;
    const int passed = !toda_lattice_new_named(&soliton, "PureS", &error) &&
                       !measure(soliton, &miss, &error) && miss < 1e-9 &&
                       !toda_lattice_new_named(&rough, "dirac", &error) &&
                       !toda_reference_new(&reference, rough, 5, NULL, &error) &&
                       !toda_lattice_new(&pair, &unequal, &error) &&
                       toda_modes_new(&modes, pair, &error) == expected;
    if (!passed)
        fprintf(stderr, "missed the soliton by %g; last error: %s\n", miss, error.message);
    toda_modes_free(modes);
    toda_lattice_free(pair);
    toda_reference_free(reference);
    toda_lattice_free(rough);
    toda_lattice_free(soliton);
    return !passed;
}
