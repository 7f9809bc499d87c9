/* The check must catch each kind of broken stepper, and pass the sound one that it was made from.
 */
#include <stdlib.h>

#include "support/testing.h"

typedef enum fault {
    SOUND,
    WRONG_WEIGHT,
    FORCE_IN_SELF,      /* survives an edit, and is missing from a checkpoint */
    FORCE_TWICE,        /* at the end of a step and at the start of the next */
    FORCE_BEFORE_DRIFT, /* stale within the step */
    IGNORES_SIGN,
    ONE_STEP_A_CALL,
    NARROW_COUNT,
    RUBS,
    HIDES_OVERFLOW,
    ALWAYS_FAILS
} fault;

typedef struct verlet {
    fault fault;
    bool has_force;
    double force[4096];
} verlet;

static toda_status create_verlet(toda_setup *setup, toda_error *error)
{
    /* A force in `self` would not move with a growing window. */
    if (toda_lattice_chain(setup->lattice)->ends == TODA_ENDS_INFINITE)
        return toda_error_set(error, TODA_ERROR_UNSUPPORTED, "finite chains only");
    verlet *self = calloc(1, sizeof *self);
    assert_non_null(self);
    self->fault = *(const fault *)setup->self;
    setup->self = self;
    return TODA_OK;
}

static void verlet_step(const verlet *self, toda_frame *frame, double *force, double dt)
{
    const double *const forces[] = {force};
    const double half = dt / 2, second_half = self->fault == WRONG_WEIGHT ? 0.5001 * dt : half;
    if (self->fault == FORCE_TWICE)
        toda_frame_force(frame, frame->x, force);
    toda_frame_combine(frame, frame->y, frame->y, 1, &half, forces);
    if (self->fault == FORCE_BEFORE_DRIFT)
        toda_frame_force(frame, frame->x, force);
    toda_frame_drift(frame, dt, frame->x, frame->y);
    if (self->fault != FORCE_BEFORE_DRIFT)
        toda_frame_force(frame, frame->x, force);
    toda_frame_combine(frame, frame->y, frame->y, 1, &second_half, forces);
    for (size_t i = 0; self->fault == RUBS && i < frame->count; i++)
        frame->y[i] *= 1 - 0.1 * fabs(dt) * dt * dt;
}

static toda_status advance_verlet(void *context, toda_frame *frame, double dt, uint64_t steps,
                                  toda_error *error)
{
    verlet *self = context;
    if (self->fault == ALWAYS_FAILS)
        return toda_error_set(error, TODA_ERROR_CALLBACK, "out of order");
    const size_t bytes = frame->count * sizeof(double);
    if (self->fault == HIDES_OVERFLOW) {
        memcpy(frame->x, frame->start_x, bytes);
        memcpy(frame->y, frame->start_y, bytes);
        memcpy(frame->history[0], frame->start_history[0], bytes);
    }
    double *force = self->fault == FORCE_IN_SELF ? self->force : frame->history[0];
    if (self->fault == FORCE_IN_SELF ? !self->has_force : frame->age == 0)
        toda_frame_force(frame, frame->x, force);
    self->has_force = true;
    if (self->fault == NARROW_COUNT && frame->step > INT32_MAX)
        return TODA_OK;
    for (uint64_t i = 0; i < (self->fault == ONE_STEP_A_CALL ? 1 : steps); i++)
        verlet_step(self, frame, force, self->fault == IGNORES_SIGN ? fabs(dt) : dt);
    return TODA_OK;
}

static toda_method verlet_with(fault *which)
{
    return (toda_method){.size = sizeof(toda_method),
                         .name = "verlet",
                         .order = 2,
                         .flags = TODA_METHOD_SYMPLECTIC | TODA_METHOD_REVERSIBLE |
                                  (*which == HIDES_OVERFLOW ? TODA_METHOD_OUT_OF_PLACE : 0),
                         .storage = {.history_arrays = 1},
                         .context = which,
                         .advance = advance_verlet,
                         .create = create_verlet,
                         .destroy = free};
}

static toda_method built_in(const char *name)
{
    const toda_method *method;
    assert_ok(toda_method_find(&method, name, &error));
    return *method;
}

/* Each test named in `names` must fail; if `only`, no other may. */
static void expect_failures(const toda_method *method, const char *names, bool only)
{
    toda_check *check;
    assert_ok(toda_check_new(&check, method, NULL, &error));
    size_t named = 0, words = *names != 0;
    for (const char *c = names; *c; c++)
        words += *c == ' ';
    for (size_t i = 0; i < toda_check_count(check); i++) {
        const toda_finding *finding = toda_check_at(check, i);
        const bool fails = finding->verdict == TODA_VERDICT_FAIL;
        const bool should = strstr(names, finding->name) != NULL;
        named += should;
        assert_true(finding->text[0] && !strchr(finding->text, '\n'));
        if (should ? !fails : fails && only)
            fail_msg("expected \"%s\", but %s: %s: %s", names, finding->name,
                     toda_verdict_name(finding->verdict), finding->text);
    }
    assert_int_equal(named, words);
    assert_true(toda_check_failures(check) >= named);
    toda_check_free(check);
}

static void each_fault_of_a_users_stepper_is_caught(void **unused)
{
    (void)unused;
    struct {
        const char *failures;
        fault fault;
        bool only;
    } cases[] = {{"", SOUND, true},
                 {"order uneven-steps reversible chains", WRONG_WEIGHT, true},
                 {"editing", FORCE_IN_SELF, false},
                 {"force-count", FORCE_TWICE, true},
                 {"order symplectic reversible", FORCE_BEFORE_DRIFT, false},
                 {"backwards reversible chains", IGNORES_SIGN, true},
                 {"calls observing order", ONE_STEP_A_CALL, false},
                 {"large-count", NARROW_COUNT, true},
                 {"symplectic reversible energy chains", RUBS, true},
                 {"non-finite", HIDES_OVERFLOW, true},
                 {"order step-count short-runs checkpoint", ALWAYS_FAILS, false}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const toda_method method = verlet_with(&cases[i].fault);
        expect_failures(&method, cases[i].failures, cases[i].only);
    }
}

/* It starts with a fault, so that create_verlet can read it as one. */
typedef struct preference {
    fault fault;
    toda_potential potential;
    toda_ends ends;
} preference;

static toda_status create_choosy(toda_setup *setup, toda_error *error)
{
    const preference *only = setup->self;
    const toda_chain *chain = toda_lattice_chain(setup->lattice);
    if (chain->potential != only->potential || chain->ends != only->ends)
        return toda_error_set(error, TODA_ERROR_UNSUPPORTED, "not my chain");
    return create_verlet(setup, error);
}

static void a_method_for_one_chain_is_checked_on_it(void **unused)
{
    (void)unused;
    for (int potential = TODA_POTENTIAL_TODA; potential <= TODA_POTENTIAL_ALPHA_BETA; potential++)
        for (int ends = TODA_ENDS_FIXED; ends <= TODA_ENDS_FREE; ends++) {
            preference only = {SOUND, (toda_potential)potential, (toda_ends)ends};
            toda_method method = verlet_with(&only.fault);
            method.create = create_choosy;
            expect_failures(&method, "", true);
        }
}

/* Two-step Adams-Bashforth, with Euler to start. */
static toda_status advance_ab2(void *context, toda_frame *frame, double dt, uint64_t steps,
                               toda_error *error)
{
    (void)error;
    const bool saves_history = *(const bool *)context;
    double *const *now = frame->scratch, *const *old = saves_history ? frame->history : now + 2;
    for (uint64_t i = 0; i < steps; i++) {
        const bool is_first = frame->age + i == 0;
        const double weights[] = {is_first ? dt : 1.5 * dt, is_first ? 0 : -0.5 * dt};
        toda_frame_rhs(frame, frame->x, frame->y, now[0], now[1]);
        for (int v = 0; v < 2; v++) {
            double *state = v ? frame->y : frame->x;
            toda_frame_combine(frame, state, state, 2, weights, (const double *[]){now[v], old[v]});
            memcpy(old[v], now[v], frame->count * sizeof(double));
        }
    }
    return TODA_OK;
}

static void history_outside_the_frames_is_caught(void **unused)
{
    (void)unused;
    bool saves_history = true;
    const toda_method method = {.size = sizeof method,
                                .name = "ab2",
                                .order = 2,
                                .storage = {.history_arrays = 2, .scratch_arrays = 4},
                                .context = &saves_history,
                                .advance = advance_ab2};
    expect_failures(&method, "", true);
    saves_history = false;
    expect_failures(&method, "checkpoint", false);
}

/* Three-step Adams-Bashforth that starts well, but never notices a change of dt. */
static toda_status advance_ab3(void *context, toda_frame *frame, double dt, uint64_t steps,
                               toda_error *error)
{
    (void)context, (void)error;
    double *const *rates = frame->history, *const *middle = frame->scratch;
    const double weights[] = {dt * 23 / 12, dt * -16 / 12, dt * 5 / 12}, half = dt / 2;
    double *const state[] = {frame->x, frame->y};
    for (uint64_t i = 0; i < steps; i++) {
        for (int k = 5; k >= 2; k--)
            memcpy(rates[k], rates[k - 2], frame->count * sizeof(double));
        toda_frame_rhs(frame, frame->x, frame->y, rates[0], rates[1]);
        const bool is_start = frame->age + i < 2;
        for (int v = 0; is_start && v < 2; v++)
            toda_frame_combine(frame, middle[v], state[v], 1, &half, (const double *[]){rates[v]});
        if (is_start)
            toda_frame_rhs(frame, middle[0], middle[1], middle[2], middle[3]);
        for (int v = 0; v < 2; v++)
            toda_frame_combine(frame, state[v], state[v], is_start ? 1 : 3,
                               is_start ? &dt : weights,
                               (const double *[]){is_start ? middle[2 + v] : rates[v], rates[2 + v],
                                                  rates[4 + v]});
    }
    return TODA_OK;
}

static void a_multistep_method_that_ignores_a_change_of_dt_is_caught(void **unused)
{
    (void)unused;
    const toda_method method = {.size = sizeof method,
                                .name = "ab3",
                                .order = 3,
                                .storage = {.history_arrays = 6, .scratch_arrays = 4},
                                .advance = advance_ab3};
    expect_failures(&method, "uneven-steps", true);
}

static void a_slip_in_a_tableau_is_caught(void **unused)
{
    (void)unused;
    const double a[] = {0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1, 0};
    const double rounded[] = {0.166667, 0.333333, 0.333333, 0.166667};
    const double exact[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    toda_tableau tableau = {
        .size = sizeof tableau, .name = "mine", .order = 4, .stages = 4, .a = a};
    const struct {
        const double *b, *embedded;
        const char *failures;
    } cases[] = {
        {exact, NULL, ""},
        {rounded, NULL, "order"},
        /* Its estimate of the error is far too small. */
        {exact, (const double[]){1.0 / 6, 1.0 / 3 + 1e-9, 1.0 / 3 - 1e-9, 1.0 / 6}, "tolerance"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_method *method;
        tableau.b = cases[i].b;
        tableau.embedded = cases[i].embedded;
        assert_ok(toda_method_from_tableau(&method, &tableau, &error));
        expect_failures(method, cases[i].failures, i == 0);
        toda_method_free(method);
    }
}

typedef enum oversight { NOTHING, MASSES, CLOSURE, SPRINGS, POTENTIAL, WINDOW } oversight;

typedef struct own_forces {
    oversight oversight;
    toda_chain chain;
} own_forces;

/* It keeps the chain in its context, which the check's one stepper at a time allows. */
static toda_status create_own(toda_setup *setup, toda_error *error)
{
    (void)error;
    ((own_forces *)setup->self)->chain = *toda_lattice_chain(setup->lattice);
    return TODA_OK;
}

static void own_drift(const own_forces *self, toda_frame *frame, double h)
{
    const toda_chain *chain = &self->chain;
    const bool closes = chain->ends == TODA_ENDS_PERIODIC && self->oversight != CLOSURE;
    const size_t walls = chain->ends == TODA_ENDS_FIXED, last = frame->count - 1;
    for (size_t i = walls; i <= last; i++) {
        const double mass =
            chain->masses && self->oversight != MASSES ? chain->masses[i - walls] : 1;
        const double move = h * frame->y[i] / mass;
        if (i < last || (chain->ends != TODA_ENDS_FREE &&
                         !(chain->ends == TODA_ENDS_WINDOW && self->oversight == WINDOW)))
            frame->x[i] -= move;
        if (i > 0 || closes)
            frame->x[i ? i - 1 : last] += move;
    }
}

static toda_status advance_own(void *context, toda_frame *frame, double dt, uint64_t steps,
                               toda_error *error)
{
    (void)error;
    const own_forces *self = context;
    const bool slips =
        (self->oversight == SPRINGS && self->chain.springs) ||
        (self->oversight == POTENTIAL && self->chain.potential != TODA_POTENTIAL_TODA);
    for (uint64_t i = 0; i < steps; i++) {
        own_drift(self, frame, dt / 2);
        toda_frame_kick(frame, slips ? 1.01 * dt : dt, frame->x, frame->y);
        own_drift(self, frame, dt / 2);
    }
    return TODA_OK;
}

static void a_fault_on_one_kind_of_chain_is_caught_and_named(void **unused)
{
    (void)unused;
    const char *const words[] = {
        [NOTHING] = "26 chains",       [MASSES] = "unequal masses", [CLOSURE] = "periodic ends",
        [SPRINGS] = "unequal springs", [POTENTIAL] = "beta chain",  [WINDOW] = "window ends"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        own_forces self = {.oversight = (oversight)i};
        const toda_method method = {.size = sizeof method,
                                    .name = "own",
                                    .order = 2,
                                    .context = &self,
                                    .advance = advance_own,
                                    .create = create_own};
        toda_check *check;
        assert_ok(toda_check_new(&check, &method, NULL, &error));
        const toda_finding *finding = toda_check_find(check, "chains");
        assert_int_equal(finding->verdict, i == NOTHING ? TODA_VERDICT_PASS : TODA_VERDICT_FAIL);
        assert_int_equal(toda_check_failures(check), i != NOTHING);
        if (!strstr(finding->text, words[i]))
            fail_msg("\"%s\" lacks \"%s\"", finding->text, words[i]);
        toda_check_free(check);
    }
}

/* Fehlberg's 7(8) pair as published, without the null rules. */
static void an_estimate_that_is_blind_after_free_flight_is_caught(void **unused)
{
    (void)unused;
    toda_tableau tableau = *(const toda_tableau *)built_in("fehlberg78").context;
    tableau.size = sizeof tableau;
    tableau.name = "blind";
    for (int blind = 0; blind < 2; blind++) {
        toda_method *method;
        tableau.null_rule_count = !blind;
        assert_ok(toda_method_from_tableau(&method, &tableau, &error));
        expect_failures(method, blind ? "collision" : "", true);
        toda_method_free(method);
    }
}

static void false_claims_are_caught(void **unused)
{
    (void)unused;
    const char *const names[] = {"midpoint", "rk4", "yoshida6", "a19", "sofroniou10"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        toda_method method = built_in(names[i]);
        method.order += 1;
        expect_failures(&method, "order", false);
        method.order -= 2;
        expect_failures(&method, "order", true);
    }
    toda_method method = built_in("fehlberg78");
    method.flags |= TODA_METHOD_SYMPLECTIC | TODA_METHOD_REVERSIBLE;
    expect_failures(&method, "symplectic reversible", false);
    method = built_in("rk4");
    method.flags |= TODA_METHOD_SYMPLECTIC;
    expect_failures(&method, "symplectic energy chains", true);
    /* The midpoint rule keeps only a quadratic energy, and the other comes very close. */
    for (int i = 0; i < 2; i++) {
        method = built_in(i ? "gauss8" : "gauss2");
        method.flags |= TODA_METHOD_CONSERVES_ENERGY;
        expect_failures(&method, "conservation chains", true);
    }
}

static void bad_input_is_refused(void **unused)
{
    (void)unused;
    toda_check *check;
    toda_method method = built_in("baoab");
    const toda_stepper_options options = {
        .size = sizeof options, .baths = &(toda_bath){1, 1, 1}, .bath_count = 1};
    assert_refused(toda_check_new(&check, &method, &options, &error), TODA_ERROR_ARGUMENT, "baths");
    assert_refused(toda_check_new(&check, NULL, NULL, &error), TODA_ERROR_ARGUMENT, "NULL");
    method.advance = NULL;
    assert_refused(toda_check_new(&check, &method, NULL, &error), TODA_ERROR_ARGUMENT, "advance");
    assert_null(check);
    assert_null(toda_check_at(NULL, 0));
    assert_null(toda_check_find(NULL, "order"));
}

static void a_failed_allocation_is_no_verdict(void **unused)
{
    (void)unused;
    const toda_method method = built_in("midpointqp");
    toda_check *check;
    const long before = allocations_so_far();
    assert_ok(toda_check_new(&check, &method, NULL, &error));
    const long needed = allocations_so_far() - before;
    toda_check_free(check);
    for (long allowed = 0; allowed < needed; allowed += 1 + needed / 60) {
        fail_allocation_after(allowed);
        /* The warning of a step that is meant to blow up does without its words. */
        const toda_status status = toda_check_new(&check, &method, NULL, NULL);
        assert_true(status == TODA_ERROR_MEMORY ||
                    (status == TODA_OK && !toda_check_failures(check)));
        toda_check_free(check);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_fault_of_a_users_stepper_is_caught),
        cmocka_unit_test(a_method_for_one_chain_is_checked_on_it),
        cmocka_unit_test(history_outside_the_frames_is_caught),
        cmocka_unit_test(a_multistep_method_that_ignores_a_change_of_dt_is_caught),
        cmocka_unit_test(a_slip_in_a_tableau_is_caught),
        cmocka_unit_test(a_fault_on_one_kind_of_chain_is_caught_and_named),
        cmocka_unit_test(an_estimate_that_is_blind_after_free_flight_is_caught),
        cmocka_unit_test(false_claims_are_caught),
        cmocka_unit_test(bad_input_is_refused),
        cmocka_unit_test(a_failed_allocation_is_no_verdict),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
