/* Every order, claim and pitfall, on every built-in method. */
#include "support/testing.h"
#include "verify/check/exam.h"

static int report_failures(const toda_method *method, toda_kernel kernel, double tolerance)
{
    const toda_stepper_options options = {
        .size = sizeof options, .kernel = kernel, .tolerance = tolerance};
    toda_check *check;
    assert_ok(toda_check_new(&check, method, &options, &error));
    int failures = 0;
    for (size_t i = 0; i < toda_check_count(check); i++) {
        const toda_finding *finding = toda_check_at(check, i);
        const bool may_not_apply =
            !strcmp(finding->name, "force-count") ||
            ((!strcmp(finding->name, "tolerance") || !strcmp(finding->name, "collision")) &&
             !(method->flags & TODA_METHOD_ADAPTIVE));
        if (finding->verdict == TODA_VERDICT_FAIL ||
            (finding->verdict == TODA_VERDICT_NOT_APPLICABLE && !may_not_apply)) {
            print_error("%s (%s), %s: %s\n", method->name, toda_kernel_name(kernel), finding->name,
                        finding->text);
            failures++;
        }
    }
    toda_check_free(check);
    return failures;
}

static void every_method_passes_on_every_kernel(void **unused)
{
    (void)unused;
    int failures = 0;
    for (int kernel = TODA_KERNEL_PORTABLE; toda_kernel_name((toda_kernel)kernel); kernel++)
        for (size_t i = 0; i < toda_method_count(); i++)
            if (toda_kernel_available((toda_kernel)kernel))
                failures += report_failures(toda_method_at(i), (toda_kernel)kernel, 0);
    assert_int_equal(failures, 0);
}

static void taylor_has_the_order_that_each_tolerance_picks(void **unused)
{
    (void)unused;
    const double tolerances[] = {1e-3, 1e-6, 1e-9};
    const toda_method *taylor;
    assert_ok(toda_method_find(&taylor, "taylor", &error));
    for (size_t i = 0; i < COUNT_OF(tolerances); i++)
        assert_int_equal(report_failures(taylor, TODA_KERNEL_AUTO, tolerances[i]), 0);
}

/* The check itself tries a sample of these. */
static void a_span_divides_into_any_number_of_steps(void **unused)
{
    (void)unused;
    const size_t methods = toda_method_count();
    for (int k = 1; k <= 1000; k++) {
        toda_error why = {TODA_OK, ""};
        todai_exam exam = {.method = toda_method_at((size_t)k % methods), .error = &why};
        exam.setting.chain = (toda_chain){
            .size = sizeof(toda_chain), .ends = TODA_ENDS_FIXED, .particles = TODAI_EXAM_PARTICLES};
        exam.setting.options =
            (toda_stepper_options){.size = sizeof(toda_stepper_options),
                                   .fixed_step = (exam.method->flags & TODA_METHOD_ADAPTIVE) != 0};
        if (todai_exam_divide(&exam, k) != TODA_OK)
            fail_msg("%s, k = %d: %s", exam.method->name, k, why.message);
        todai_exam_clear(&exam);
    }
}

static void verlet_takes_101_forces_in_100_steps(void **unused)
{
    (void)unused;
    const toda_method *verlet;
    toda_check *check;
    assert_ok(toda_method_find(&verlet, "sv2symp", &error));
    assert_ok(toda_check_new(&check, verlet, NULL, &error));
    assert_near(toda_check_find(check, "force-count")->figure, 101, 0);
    toda_check_free(check);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_passes_on_every_kernel),
        cmocka_unit_test(taylor_has_the_order_that_each_tolerance_picks),
        cmocka_unit_test(a_span_divides_into_any_number_of_steps),
        cmocka_unit_test(verlet_takes_101_forces_in_100_steps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
