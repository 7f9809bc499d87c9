/* The choice of a method and a step, through a study and through toda_choose(). */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "study/studies.h"

#define WARM                                                                                       \
    "potential=alpha-beta alpha=1 beta=1 ends=fixed particles=24 data=thermal temperature=1 "

static bool has_missed(const toda_study *study)
{
    return toda_warnings_has(toda_study_warnings(study), TODA_WARNING_ACCURACY);
}

static double step_of(const toda_study *study)
{
    return strtod(recorded(study, "dt"), NULL);
}

/* The largest relative change of any member's energy. The rows take the members in turn. */
static double energy_error(const toda_study *study, size_t members)
{
    double worst = 0;
    for (size_t row = members; row < toda_study_rows(study); row++)
        worst = fmax(worst,
                     fabs(cell(study, "energy", row) / cell(study, "energy", row % members) - 1));
    return worst;
}

/* A choice that is far too careful fails too. */
static void a_survey_keeps_its_tolerances(void **state)
{
    (void)state;
    static const char *const chains[] = {
        WARM, "ends=periodic particles=16 data=thermal temperature=2",
        "potential=quartic beta=1 ends=fixed particles=12 data=kick momentum=3 at=4",
        "potential=beta beta=1 ends=fixed particles=20 data=mode mode=1 energy=30",
        "potential=harmonic onsite=0,1 ends=periodic particles=16 data=thermal temperature=3"};
    int kept = 0, close = 0;
    for (int i = 0; i < 20; i++) {
        char line[256];
        const int digits = 3 + 3 * (i % 4);
        snprintf(line, sizeof line, "%s time=2000 observe=energy every=20 tol=1e-%d", chains[i / 4],
                 digits);
        toda_study *study = result_of(line);
        const double share = energy_error(study, 1) * pow(10, digits);
        kept += share <= 1;
        close += share > 0.01;
        assert_true(fabs(remainder(20, step_of(study))) < 1e-12);
        toda_study_free(study);
    }
    assert_in_range(kept, 19, 20);
    assert_in_range(close, 17, 20);
}

static void every_member_keeps_it_on_any_threads(void **state)
{
    (void)state;
    toda_study *one =
        result_of(WARM "members=24 time=500 tol=1e-6 observe=energy every=10 threads=1");
    assert_true(energy_error(one, 24) < 1e-6);
    assert_false(has_missed(one));
    assert_same_table(one, result_of(WARM "members=24 time=500 tol=1e-6 observe=energy every=10 "
                                          "threads=3 method=auto"));
}

static void the_record_makes_the_same_result(void **state)
{
    (void)state;
    toda_study *chosen = result_of(WARM "time=-300");
    assert_null(recorded(chosen, "tol"));
    assert_true(strtod(recorded(chosen, "energy-tol"), NULL) == 1e-8);
    char line[256];
    snprintf(line, sizeof line, WARM "time=-300 method=%s dt=%s", recorded(chosen, "method"),
             recorded(chosen, "dt"));
    assert_same_table(chosen, result_of(line));
}

static void what_is_given_stays(void **state)
{
    (void)state;
    toda_study *study = result_of(WARM "time=10 dt=0.001 tol=1e-4");
    assert_string_equal(recorded(study, "method"), "sv2symp");
    assert_true(step_of(study) == 0.001);
    toda_study_free(study);
    study = result_of(WARM "time=100 dt=0.4 tol=1e-12");
    assert_true(step_of(study) == 0.4 && has_missed(study));
    toda_study_free(study);
    study = result_of(WARM "time=100 observe=lyapunov times=0.7,3.5,70");
    assert_true(fabs(cell(study, "t", 1) - 0.7) < 1e-12 || fabs(cell(study, "t", 0) - 0.7) < 1e-12);
    toda_study_free(study);
}

/* A harmonic chain has <F^2> = 2 T, so Verlet's bias is dt^2 / 2. */
static void baths_bound_the_bias(void **state)
{
    (void)state;
    toda_study *study = result_of("potential=harmonic ends=fixed particles=16 data=rest "
                                  "baths=all:1:1 time=300 tol=0.005");
    assert_string_equal(recorded(study, "method"), "obabo");
    assert_true(step_of(study) > 0.08 && step_of(study) < 0.11);
    toda_study_free(study);
}

static void other_chains_agree_with_a_tight_run(void **state)
{
    (void)state;
    static const char *const chains[] = {
        "potential=harmonic ends=fixed particles=4 data=rest force=sin(9*t) damping=0.1",
        "potential=harmonic ends=fixed particles=4 data=kick momentum=1 at=1 force=-p^3/20",
        "potential=hertz ends=free particles=6 data=kick momentum=1 at=1", "data=double"};
    for (int i = 0; i < 4; i++) {
        char line[256];
        snprintf(line, sizeof line, "%s time=10 observe=energy every=10", chains[i]);
        toda_study *chosen = result_of(line);
        snprintf(line, sizeof line, "%s time=10 observe=energy every=10 method=dopri87 tol=1e-14",
                 chains[i]);
        toda_study *tight = result_of(line);
        assert_true(fabs(cell(chosen, "energy", 1) / cell(tight, "energy", 1) - 1) < 3e-8);
        toda_study_free(chosen);
        toda_study_free(tight);
    }
}

static void restore(toda_lattice **lattice, toda_stepper **stepper)
{
    char bytes[4096];
    size_t size = sizeof bytes;
    toda_checkpoint *checkpoint;
    assert_int_equal(toda_checkpoint_encode(*stepper, bytes, &size, NULL, 0, NULL), TODA_OK);
    toda_stepper_free(*stepper);
    toda_lattice_free(*lattice);
    assert_int_equal(toda_checkpoint_parse(&checkpoint, bytes, size, NULL), TODA_OK);
    assert_int_equal(toda_checkpoint_restore(lattice, stepper, checkpoint, NULL, NULL), TODA_OK);
    toda_checkpoint_free(checkpoint);
}

/* Midpoint steps add dt^4 / 4 of an oscillator's energy each, here 1e-4 for a unit of time. */
static void a_miss_is_told_once_and_no_sooner(void **state)
{
    (void)state;
    const toda_chain chain = {.size = sizeof chain,
                              .potential = TODA_POTENTIAL_HARMONIC,
                              .ends = TODA_ENDS_FIXED,
                              .particles = 1,
                              .stiffness = 0.5};
    const toda_stepper_options options = {.size = sizeof options, .energy_tolerance = 3e-3};
    toda_lattice *lattice;
    toda_stepper *stepper;
    assert_int_equal(toda_lattice_new(&lattice, &chain, NULL), TODA_OK);
    assert_int_equal(toda_lattice_add_kick(lattice, 1, 1, NULL), TODA_OK);
    assert_int_equal(toda_stepper_new_named(&stepper, lattice, "midpointqp", &options, NULL),
                     TODA_OK);
    for (int time = 20; time <= 60; time += 20) {
        assert_int_equal(toda_stepper_advance(stepper, time, cbrt(4e-4), NULL, NULL), TODA_OK);
        assert_int_equal(toda_warnings_count(toda_lattice_warnings(lattice)), time > 30);
        /* A restored run must still count from the first energy. */
        if (time == 20)
            restore(&lattice, &stepper);
    }
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static void a_resumed_run_keeps_its_choice_and_its_tolerance(void **state)
{
    (void)state;
    for (int members = 0; members < 2; members++) {
        char path[] = "/tmp/toda-automatic-XXXXXX", line[256];
        assert_int_equal(close(mkstemp(path)), 0);
        const char *chain = members ? WARM "members=3" : WARM;
        snprintf(line, sizeof line, "%s time=50 tol=1e-7", chain);
        toda_study *study = study_of(line);
        assert_int_equal(toda_study_prepare(study, NULL), TODA_OK);
        assert_int_equal(toda_study_save(study, path, NULL), TODA_OK);
        assert_int_equal(toda_study_run(study, NULL), TODA_OK);
        snprintf(line, sizeof line, "resume=%s", path);
        assert_same_table(study, result_of(line));
        snprintf(line, sizeof line, "resume=%s dt=0.4", path);
        study = result_of(line);
        assert_true(has_missed(study));
        toda_study_free(study);
        remove(path);
    }
}

static void a_member_that_misses_is_told(void **state)
{
    (void)state;
    toda_study *study = result_of(WARM "members=9 time=100 method=sv2symp dt=0.1 energy-tol=1e-6");
    assert_true(has_missed(study));
    toda_study_free(study);
}

/* With V = r^2 / 2 + r^3 / 3 this particle escapes in a finite time. */
static void a_chain_that_breaks_runs_until_its_event(void **state)
{
    (void)state;
#define BREAKING                                                                                   \
    "potential=alpha alpha=1 ends=fixed particles=8 data=kick momentum=3 at=2 time=100 "           \
    "until=q_2=20 "
    toda_study *chosen = result_of(BREAKING), *tight = result_of(BREAKING "method=taylor");
    assert_true(has_missed(chosen));
    assert_true(fabs(toda_study_summary(chosen)->event_time -
                     toda_study_summary(tight)->event_time) < 1e-6);
    toda_study_free(chosen);
    toda_study_free(tight);
}

static int stop(double fraction, void *context)
{
    (void)fraction;
    (void)context;
    return 1;
}

static void bad_goals_are_refused(void **state)
{
    (void)state;
    toda_lattice *lattice;
    toda_choice choice = {.size = sizeof choice};
    assert_int_equal(toda_lattice_new_named(&lattice, "double", NULL), TODA_OK);
    const toda_goal goals[] = {{.size = sizeof *goals, .time = NAN},
                               {.size = sizeof *goals, .time = 1, .tolerance = 1},
                               {.size = sizeof *goals, .time = 1, .dt = -1},
                               {.size = sizeof *goals, .time = 1, .time_count = 1},
                               {.size = sizeof *goals, .time = 1e300},
                               {.size = sizeof *goals, .time = 1, .progress = stop}};
    for (int i = 0; i < 6; i++)
        assert_int_equal(toda_choose(&choice, &lattice, 1, &goals[i], NULL, NULL),
                         i < 4    ? TODA_ERROR_ARGUMENT
                         : i == 4 ? TODA_ERROR_LIMIT
                                  : TODA_STOPPED);
    assert_null(choice.method);
    toda_stepper *stepper;
    const toda_stepper_options options = {.size = sizeof options, .energy_tolerance = NAN};
    assert_int_equal(toda_stepper_new_named(&stepper, lattice, "rk4", &options, NULL),
                     TODA_ERROR_ARGUMENT);
    toda_lattice_free(lattice);
}

static void memory_may_run_out(void **state)
{
    (void)state;
    const toda_chain chain = {.size = sizeof chain,
                              .potential = TODA_POTENTIAL_BETA,
                              .beta = 1,
                              .ends = TODA_ENDS_FIXED,
                              .particles = 4};
    const toda_goal goal = {.size = sizeof goal, .time = 2};
    toda_lattice *lattice;
    toda_choice whole = {.size = sizeof whole}, choice = whole;
    assert_int_equal(toda_lattice_new(&lattice, &chain, NULL), TODA_OK);
    assert_int_equal(toda_lattice_add_kick(lattice, 1, 1, NULL), TODA_OK);
    assert_int_equal(toda_choose(&whole, &lattice, 1, &goal, NULL, NULL), TODA_OK);
    int failures = 0;
    for (long count = 0; count < 400; count++) {
        fail_allocation_after(count);
        const toda_status status = toda_choose(&choice, &lattice, 1, &goal, NULL, NULL);
        fail_allocation_after(-1);
        failures += status == TODA_ERROR_MEMORY;
        assert_true(status == TODA_ERROR_MEMORY || (status == TODA_OK && choice.dt == whole.dt));
    }
    assert_true(failures > 20);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_survey_keeps_its_tolerances),
        cmocka_unit_test(every_member_keeps_it_on_any_threads),
        cmocka_unit_test(the_record_makes_the_same_result),
        cmocka_unit_test(what_is_given_stays),
        cmocka_unit_test(baths_bound_the_bias),
        cmocka_unit_test(other_chains_agree_with_a_tight_run),
        cmocka_unit_test(a_miss_is_told_once_and_no_sooner),
        cmocka_unit_test(a_resumed_run_keeps_its_choice_and_its_tolerance),
        cmocka_unit_test(a_member_that_misses_is_told),
        cmocka_unit_test(a_chain_that_breaks_runs_until_its_event),
        cmocka_unit_test(memory_may_run_out),
        cmocka_unit_test(bad_goals_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
