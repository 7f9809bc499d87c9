/* What the exact ring refuses, in a build with or without MPFR. */
#include "ring/rings.h"

static void check_refused(toda_chain chain, toda_status status, const char *words)
{
    toda_lattice *lattice = chain_new(chain);
    toda_ring *ring = (toda_ring *)lattice;
    assert_refused(toda_ring_new(&ring, lattice, NULL, &error), status, words);
    assert_null(ring);
    toda_lattice_free(lattice);
}

static int no_force(double time, size_t count, const double *q, const double *p, double *force,
                    double *energies, void *context)
{
    (void)time, (void)count, (void)q, (void)p, (void)context;
    *(energies ? energies : force) = 0;
    return 0;
}

static void chains_that_are_not_integrable_are_refused(void **unused)
{
    (void)unused;
    const double unequal[] = {1, 1, 1, 2};
    const toda_coefficients decays = {TODA_PARAMETER_DECAY, unequal};
    const toda_drive drive = {.site = 0, .amplitude = 1, .frequency = 1};
    const struct {
        toda_chain chain;
        const char *words;
    } cases[] = {{{.potential = TODA_POTENTIAL_MORSE}, "another potential"},
                 {{.ends = TODA_ENDS_FREE}, "free ends"},
                 {{.ends = TODA_ENDS_WINDOW}, "window"},
                 {{.masses = unequal + 1}, "unequal masses"},
                 {{.springs = unequal}, "unequal springs"},
                 {{.coefficients = &decays, .coefficient_count = 1}, "differ by bond"},
                 {{.onsite_k2 = 1}, "on-site"},
                 {{.onsite_cosine = 1}, "on-site"},
                 {{.force = 1}, "force"},
                 {{.damping = 1}, "damping"},
                 {{.drives = &drive, .drive_count = 1}, "driven"},
                 {{.hook = no_force}, "hook"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_chain chain = cases[i].chain;
        chain.ends = chain.ends ? chain.ends : TODA_ENDS_FIXED;
        chain.particles = 3;
        check_refused(chain, TODA_ERROR_UNSUPPORTED, cases[i].words);
        check_refused(chain, TODA_ERROR_UNSUPPORTED, "extended");
    }
    check_refused((toda_chain){0}, TODA_ERROR_UNSUPPORTED, "toda_scattering_new");
    check_refused(
        (toda_chain){.ends = TODA_ENDS_PERIODIC, .particles = TODA_RING_MAX_PARTICLES + 1},
        TODA_ERROR_LIMIT, "extended");
#ifndef TODAI_HAVE_MPFR
    check_refused((toda_chain){.ends = TODA_ENDS_PERIODIC, .particles = 3}, TODA_ERROR_UNSUPPORTED,
                  "MPFR");
#endif
}

static void bad_arguments_are_refused(void **unused)
{
    (void)unused;
    toda_lattice *lattice = ring_of(3);
    toda_ring *ring = NULL;
    toda_ring_options options = {.size = sizeof options, .tolerance = -1};
    assert_refused(toda_ring_new(&ring, lattice, &options, &error), TODA_ERROR_ARGUMENT,
                   "tolerance");
    options = (toda_ring_options){.size = sizeof options, .reserved = 1};
    assert_refused(toda_ring_new(&ring, lattice, &options, &error), TODA_ERROR_VERSION, "reserved");
    assert_refused(toda_ring_new(&ring, NULL, NULL, &error), TODA_ERROR_ARGUMENT, "lattice");
    assert_refused(toda_ring_solve(NULL, 1, TODA_VIEW_AB, 1, 1, NULL, NULL, NULL, &error),
                   TODA_ERROR_ARGUMENT, "ring");
    toda_ring_free(NULL);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(chains_that_are_not_integrable_are_refused),
                                       cmocka_unit_test(bad_arguments_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
