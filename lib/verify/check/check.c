/* Runs the tests, each in the settings that it calls for. */
#include <string.h>

#include "core/memory.h"
#include "core/sized.h"
#include "verify/check/exam.h"

typedef struct test {
    const char *name;
    todai_test_fn *run;
    bool in_every_setting;
    uint64_t claim; /* the flag without which it cannot fail, or 0 */
} test;

static const test tests[] = {
    {"order", todai_test_order, false, 0},
    {"symplectic", todai_test_symplectic, false, TODA_METHOD_SYMPLECTIC},
    {"reversible", todai_test_reversible, false, TODA_METHOD_REVERSIBLE},
    {"energy", todai_test_energy, false, TODA_METHOD_SYMPLECTIC},
    {"tolerance", todai_test_tolerance, false, 0},
    {"uneven-steps", todai_test_uneven_steps, false, 0},
    {"step-count", todai_test_step_count, false, 0},
    {"large-count", todai_test_large_count, true, 0},
    {"backwards", todai_test_backwards, true, 0},
    {"short-runs", todai_test_short_runs, true, 0},
    {"calls", todai_test_calls, true, 0},
    {"observing", todai_test_observing, true, 0},
    {"editing", todai_test_editing, true, 0},
    {"checkpoint", todai_test_checkpoint, true, 0},
    {"non-finite", todai_test_non_finite, true, 0},
    {"force-count", todai_test_force_count, false, 0},
    {"chains", todai_test_chains, false, 0},
    {"collision", todai_test_collision, false, 0},
    {"conservation", todai_test_conservation, false, TODA_METHOD_CONSERVES_ENERGY}};

enum { TESTS = sizeof tests / sizeof *tests, MOST_SETTINGS = 5 };

struct toda_check {
    toda_finding findings[TESTS];
    todai_result results[TESTS];
};

/* The first setting is the plain one: a finite chain and a fixed step. */
typedef struct plan {
    toda_method method;
    todai_setting settings[MOST_SETTINGS];
    int count;
} plan;

/* Takes the first chain that the method serves. The stepper vets the method and the options. */
static toda_status find_chain(todai_exam *exam)
{
    toda_status status = TODA_ERROR_UNSUPPORTED;
    for (int potential = 0; potential < TODAI_EXAM_POTENTIALS; potential++)
        for (int ends = TODA_ENDS_FIXED; ends <= TODA_ENDS_FREE; ends++) {
            exam->setting.chain = todai_exam_chain(potential, (toda_ends)ends);
            status = todai_exam_start(exam);
            if (status != TODA_ERROR_UNSUPPORTED)
                return status;
        }
    return status;
}

static toda_status add_if_served(plan *made, todai_exam *exam, const char *name,
                                 todai_setting setting)
{
    setting.name = name;
    exam->setting = setting;
    const toda_status status = todai_exam_start(exam);
    if (status == TODA_OK)
        made->settings[made->count++] = setting;
    return status == TODA_ERROR_UNSUPPORTED ? TODA_OK : status;
}

static toda_status make_plan(plan *made, todai_exam *exam)
{
    static const toda_bath baths[] = {{1, 0.5, 1}, {TODAI_EXAM_PARTICLES, 0.1, 0.3}};
    TODAI_TRY(find_chain(exam));
    made->method = *toda_stepper_method(exam->stepper);
    const bool adaptive = made->method.flags & TODA_METHOD_ADAPTIVE;
    exam->method = &made->method;

    todai_setting plain = exam->setting, other = plain;
    plain.options.fixed_step = adaptive;
    made->settings[made->count++] = plain;
    if (adaptive) {
        other.options.fixed_step = 0;
        TODAI_TRY(add_if_served(made, exam, "with error control, ", other));
    }
    other.chain.ends = TODA_ENDS_INFINITE;
    other.chain.particles = 0;
    TODAI_TRY(add_if_served(made, exam, "on the infinite lattice, ", other));
    if (made->method.flags & TODA_METHOD_BATHS) {
        other = plain;
        other.options.baths = baths;
        other.options.bath_count = sizeof baths / sizeof *baths;
        TODAI_TRY(add_if_served(made, exam, "with baths, ", other));
    }
    if ((made->method.flags & TODA_METHOD_COMPENSATES) && !plain.options.compensated) {
        other = plain;
        other.options.compensated = 1;
        TODAI_TRY(add_if_served(made, exam, "compensated, ", other));
    }
    return TODA_OK;
}

/* The result is that of the plain setting, unless another fails. A test that fails leaves the chain
 * at fault in the exam. */
static toda_status run_test(const test *which, const plan *made, todai_exam *exam,
                            todai_result *result)
{
    const bool can_fail = !which->claim || (made->method.flags & which->claim);
    for (int i = 0; i < (which->in_every_setting ? made->count : 1); i++) {
        todai_result one;
        exam->setting = made->settings[i];
        const toda_status status = which->run(exam, &one);
        if (status == TODA_ERROR_MEMORY)
            return status;
        if (status != TODA_OK)
            todai_conclude(&one, can_fail ? TODA_VERDICT_FAIL : TODA_VERDICT_NOT_CLAIMED, NAN, "%s",
                           exam->error->message);
        if (i == 0 || one.verdict == TODA_VERDICT_FAIL)
            todai_conclude(result, one.verdict, one.figure, "%s%s", made->settings[i].name,
                           one.text);
        if (one.verdict == TODA_VERDICT_FAIL) {
            todai_result_name_chain(result, &exam->setting.chain);
            break;
        }
    }
    return TODA_OK;
}

static toda_status examine(toda_check *check, plan *made, todai_exam *exam,
                           const toda_stepper_options *options)
{
    toda_stepper_options *ours = &exam->setting.options;
    TODAI_TRY(todai_sized_read(ours, sizeof *ours, options, "toda_stepper_options", exam->error));
    if (ours->bath_count)
        return TODAI_FAIL(exam->error, TODA_ERROR_ARGUMENT,
                          "the check sets its own baths, so its options must have none");
    TODAI_TRY(make_plan(made, exam));
    for (size_t i = 0; i < TESTS; i++) {
        const todai_result *result = &check->results[i];
        TODAI_TRY(run_test(&tests[i], made, exam, &check->results[i]));
        check->findings[i] = (toda_finding){.size = sizeof(toda_finding),
                                            .name = tests[i].name,
                                            .text = result->text,
                                            .figure = result->figure,
                                            .verdict = result->verdict};
    }
    return TODA_OK;
}

toda_status toda_check_new(toda_check **check, const toda_method *method,
                           const toda_stepper_options *options, toda_error *error)
{
    TODAI_REQUIRE(check, error);
    *check = NULL;
    TODAI_REQUIRE(method, error);
    toda_check *made = todai_allocate(1, sizeof *made);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "the findings");

    /* Tests meet errors on purpose, which the caller's struct must not see. */
    toda_error why = {TODA_OK, ""};
    plan schedule = {.count = 0};
    todai_exam exam = {.method = method, .setting.name = "", .error = &why};
    const toda_status status = examine(made, &schedule, &exam, options);
    todai_exam_clear(&exam);
    if (status != TODA_OK) {
        toda_check_free(made);
        return TODAI_FAIL(error, status, "%s", why.message);
    }
    *check = made;
    return TODA_OK;
}

void toda_check_free(toda_check *check)
{
    todai_free(check);
}

size_t toda_check_count(const toda_check *check)
{
    return check ? TESTS : 0;
}

const toda_finding *toda_check_at(const toda_check *check, size_t index)
{
    return index < toda_check_count(check) ? &check->findings[index] : NULL;
}

const toda_finding *toda_check_find(const toda_check *check, const char *name)
{
    for (size_t i = 0; name && i < toda_check_count(check); i++)
        if (strcmp(check->findings[i].name, name) == 0)
            return &check->findings[i];
    return NULL;
}

size_t toda_check_failures(const toda_check *check)
{
    size_t failures = 0;
    for (size_t i = 0; i < toda_check_count(check); i++)
        failures += check->findings[i].verdict == TODA_VERDICT_FAIL;
    return failures;
}

const char *toda_verdict_name(toda_verdict verdict)
{
    static const char *const names[] = {"pass", "fail", "not claimed", "not applicable"};
    return (size_t)verdict < sizeof names / sizeof *names ? names[verdict] : NULL;
}
