/* The grammar of formulas, and each way to evaluate one against the others. */
#include "support/testing.h"

#include <stdio.h>

#include "formula/derivative.h"
#include "formula/formula.h"
#include "formula/function.h"
#include "formula/operations.h"
#include "formula/parse.h"

enum { SITES = 93, TEXT_SIZE = 4000 };

static toda_status parse(todai_tape *tape, const char *text, const char *let, todai_ref *ref,
                         toda_error *error)
{
    todai_name variables[] = {{"r", todai_input(tape, TODAI_R), false},
                              {"n", todai_input(tape, TODAI_N), false},
                              {"t", todai_input(tape, TODAI_T), false}};
    const todai_scope scope = {"the test", variables, NULL, COUNT_OF(variables), .let = let};
    const toda_status status = todai_check_let(let, error);
    return status ? status : todai_parse(tape, &scope, todai_text_of(text), ref, error);
}

static todai_formula *compiled(todai_tape *tape, todai_ref ref)
{
    todai_formula *formula;
    assert_ok(
        todai_formula_new(&formula, tape, &ref, 1, (todai_site_range){1, SITES}, "it", &error));
    return formula;
}

static todai_formula *formula_of(const char *text, const char *let, int order)
{
    todai_tape tape = {0};
    todai_ref ref = 0;
    assert_ok(parse(&tape, text, let, &ref, &error));
    while (order--)
        ref = todai_derivative(&tape, ref, TODAI_R);
    todai_formula *formula = compiled(&tape, ref);
    todai_tape_free(&tape);
    return formula;
}

static double value_of(const char *text, const char *let, int order, double r)
{
    todai_formula *formula = formula_of(text, let, order);
    const double value =
        todai_formula_value(formula, &(todai_arguments){{&r}, .from = 4, .time = {0.25, 0}});
    todai_formula_free(formula);
    return value;
}

static void the_grammar_is_the_usual_one(void **unused)
{
    (void)unused;
    const double r = 0.3;
    const struct {
        const char *text;
        double value;
    } cases[] = {{"-r^2", -r * r},
                 {"2**3^2", 512},
                 {"2^-r * 3", 3 / pow(2, r)},
                 {"1 - 2 - 3 + 8/4/2", -3},
                 {"1.5e1 + .5 + 2. + 1d-1", 17.6},
                 {"n + t", 5.25},
                 {"(-1)^n + mod(n, 3) + floor(n/2)", 3},
                 {"step(0) + step(-r) + sign(-r) + sign(0)", 0},
                 {"step(-r) * (-r)^2.5 + ifelse(r, 1, log(-r))", 1},
                 {"min(r, 1) + max(r, 1) + abs(-r)", 1.6},
                 {"sqrt((r - 1)^2)", 0.7},
                 {"asin(r) + 2*acos(r) + tan(r)", asin(r) + 2 * acos(r) + tan(r)},
                 {"acosh(1 + r) + atanh(r) + sech(r)", acosh(1 + r) + atanh(r) + 1 / cosh(r)},
                 {"log2(8) + log10(100) + ln(exp(1)) + pow(r, 2) + cos(pi)", 5.09},
                 {"k*u + twice_k", 0.5 * r * r + 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_near(value_of(cases[i].text, "twice_k=2*k;; k = 0.5; u=r^2", 0, r), cases[i].value,
                    4e-15 * (1 + fabs(cases[i].value)));
}

static void a_mistake_shows_its_place(void **unused)
{
    (void)unused;
    const struct {
        const char *text, *let, *words;
        toda_status status;
    } cases[] = {{"r + x^2", "k=1",
                  "5 of 'r + >>>x^2': the name x is unknown; the known names are r, n, t, pi, k",
                  TODA_ERROR_UNKNOWN_NAME},
                 {"sine(r)", NULL, "known ones are sin, cos", TODA_ERROR_UNKNOWN_NAME},
                 {"2r", NULL, "'2>>>r': expected an operator", TODA_ERROR_ARGUMENT},
                 {"(r", NULL, "closing bracket", TODA_ERROR_ARGUMENT},
                 {"r)", NULL, "never opened", TODA_ERROR_ARGUMENT},
                 {"", NULL, "expected a number", TODA_ERROR_ARGUMENT},
                 {"max(r)", NULL, "takes 2 arguments", TODA_ERROR_ARGUMENT},
                 {"1e999", NULL, "too large", TODA_ERROR_ARGUMENT},
                 {"mod(r, 2)", NULL, "endless jumps", TODA_ERROR_ARGUMENT},
                 {"sum(r)", NULL, "quantity to measure", TODA_ERROR_ARGUMENT},
                 {"a", "a=b; b=a", "a is defined by itself", TODA_ERROR_ARGUMENT},
                 {"r", "r=1", "two meanings", TODA_ERROR_ARGUMENT},
                 {"r", "a=1; a=2", "defined twice", TODA_ERROR_ARGUMENT},
                 {"r", "2a=1", "NAME=FORMULA", TODA_ERROR_ARGUMENT},
                 {"r", "a=1+", "in the name a", TODA_ERROR_ARGUMENT}};
    todai_tape tape = {0};
    todai_ref ref;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(parse(&tape, cases[i].text, cases[i].let, &ref, &error), cases[i].status,
                       cases[i].words);
    static char text[TODA_MAX_FORMULA + 2];
    memset(text, '(', TODA_MAX_NESTING + 1);
    assert_refused(parse(&tape, text, NULL, &ref, &error), TODA_ERROR_LIMIT, "nests");
    memset(text, ' ', TODA_MAX_FORMULA + 1);
    assert_refused(parse(&tape, text, NULL, &ref, &error), TODA_ERROR_LIMIT, "characters");
    todai_tape_free(&tape);
}

/* Returns the largest difference between the kernels and the C library, relative to `floor` plus
 * the value's size. */
static double gap_of_kernels(const todai_formula *formula, const double *r, ptrdiff_t count,
                             double floor)
{
    const todai_arguments at = {{r}, .time = {0.25, 0}};
    double expected[SITES], actual[SITES], part[SITES], gap = 0;
    todai_formula_evaluate(formula, &at, &(double *){expected}, count);
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++) {
        const todai_kernels *kernels = todai_kernels_for(kernel);
        if (!kernels)
            continue;
        todai_formula_run(formula, kernels, &at, &(double *){actual}, count);
        for (ptrdiff_t i = 0; i < count; i++) {
            assert_int_equal(!isnan(actual[i]), !isnan(expected[i]));
            const double off = fabs(actual[i] - expected[i]) / (floor + fabs(expected[i]));
            if (actual[i] != expected[i] && !isnan(actual[i]))
                gap = off <= gap ? gap : isnan(off) ? INFINITY : off;
        }
        /* A site's bits do not depend on its place. */
        for (ptrdiff_t from = 1; from < count; from += 1 + from % 13) {
            todai_formula_run(formula, kernels,
                              &(todai_arguments){{r + from}, from, .time = at.time},
                              &(double *){part}, count - from);
            for (ptrdiff_t i = from; i < count; i++)
                assert_true(part[i - from] == actual[i] || isnan(actual[i]));
        }
    }
    return gap;
}

static void functions_on_vectors_match_the_c_library(void **unused)
{
    (void)unused;
    uint64_t seed = 1;
    for (size_t f = 0; todai_function_at(f); f++) {
        const todai_function *function = todai_function_at(f);
        char text[40];
        snprintf(text, sizeof text, "%s(%s)", function->name, function->derivative ? "r" : "n/3");
        todai_formula *formula = formula_of(text, NULL, 0);
        for (int round = 0; round < 50; round++) {
            double r[SITES] = {0, 1, -1, -40, 40};
            for (int i = 5; i < SITES; i++)
                r[i] = (i % 2 ? 1 : -1) * pow(10, random_between(&seed, round % 2 ? -2 : -20, 1.3));
            assert_near(gap_of_kernels(formula, r, SITES, function->takes_angle), 0, 8e-15);
        }
        todai_formula_free(formula);
    }
    const double edges[] = {0, -2, 1e-300, 1e300, 700, -700, 800, -800, NAN};
    const char *const texts[] = {"exp(r)",   "log(r)", "tanh(r)", "atan(r)",
                                 "asinh(r)", "r^0.3",  "r^n"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        todai_formula *formula = formula_of(texts[i], NULL, 0);
        assert_near(gap_of_kernels(formula, edges, COUNT_OF(edges), 0), 0, i < 5 ? 1e-15 : 1e-13);
        todai_formula_free(formula);
    }
}

/* Each form keeps moderate values moderate, and stays in its domain. */
static void write_random(char *text, uint64_t *seed, int depth)
{
    static const char *const leaves[] = {"r", "r", "r", "0.7", "3", "n/50", "t", "w", "-r"};
    static const char *const forms[] = {
        "(@+@)",       "(@-@)",        "(@*@)",          "(@+@+@)",        "@*@*@",
        "@/(2+(@)^2)", "(@)^2",        "(@)^3/3",        "(1+(@)^2)^-1.5", "sqrt(1+(@)^2)",
        "sin(@)",      "(1-cos(@))",   "exp(-(@)^2)",    "tanh(@)",        "log(cosh(atan(@)))",
        "abs(@)^3",    "max(@,0)^2.5", "(2+sin(@))^1.3", "erf(@)",         "(2+cos(@))^sin(@)",
        "asinh(@)",    "log1p((@)^2)", "min(@,@)",       "step(@)*(@)",    "exprem(tanh(@))"};
    const size_t choices = depth ? COUNT_OF(forms) : COUNT_OF(leaves);
    const char *form = (depth ? forms : leaves)[(int)random_between(seed, 0, (double)choices)];
    for (; *form; form++)
        if (*form == '@')
            write_random(text, seed, (int)random_between(seed, depth > 2, depth));
        else
            strncat(text, form, 1);
}

/* The tape as it was parsed, with no simplification. */
static double walked(const todai_tape *tape, todai_ref ref, double r, double site)
{
    const todai_node node = todai_tape_node(tape, ref);
    if (node.op == TODAI_OP_VARIABLE)
        return node.index == TODAI_R ? r : node.index == TODAI_N ? site : 0.25;
    return todai_operand_count(&node)
               ? todai_operate(&node, walked(tape, node.a, r, site), walked(tape, node.b, r, site))
               : todai_operate(&node, site, 0);
}

/* Counts the points where a derivative matches differences, and those too near a kink to tell. */
static void compare_with_differences(const todai_formula *function, const todai_formula *slope,
                                     const double *r, int counts[2])
{
    for (ptrdiff_t i = 0; i < SITES; i += 9) {
        const double h = 1e-4;
        double f[5];
        for (int k = 0; k < 5; k++)
            f[k] = todai_formula_value(
                function,
                &(todai_arguments){{&(double){r[i] + (k - 2) * h}}, i, .time = {0.25, 0}});
        const double exact =
            todai_formula_value(slope, &(todai_arguments){{r + i}, i, .time = {0.25, 0}});
        const double near = (f[3] - f[1]) / (2 * h), far = (f[4] - f[0]) / (4 * h);
        const double allowed = 1e-6 * (1 + fabs(near) + fabs(f[2]));
        const bool is_smooth = fabs(near - far) < allowed / 4;
        if (is_smooth)
            assert_near(exact, near, allowed);
        counts[!is_smooth]++;
    }
}

static void random_formulas_agree_with_themselves(void **unused)
{
    (void)unused;
    uint64_t seed = 2;
    int counts[2] = {0};
    for (int round = 0; round < 400; round++) {
        char text[TEXT_SIZE] = "";
        write_random(text, &seed, 1 + round % 4);
        todai_tape tape = {0};
        todai_ref ref = 0;
        assert_ok(parse(&tape, text, "w=uniform(0.5,1.5)", &ref, &error));
        double r[SITES];
        for (int i = 0; i < SITES; i++)
            r[i] = random_between(&seed, -1, 1);
        todai_formula *orders[3];
        for (int order = 0; order < 3; order++, ref = todai_derivative(&tape, ref, TODAI_R)) {
            orders[order] = compiled(&tape, ref);
            const double plain = walked(&tape, ref, r[7], 8);
            assert_near(todai_formula_value(orders[order],
                                            &(todai_arguments){{r + 7}, 7, .time = {0.25, 0}}),
                        plain, 1e-11 * (1 + fabs(plain)));
            assert_near(gap_of_kernels(orders[order], r, SITES - round % SITES, 1), 0, 1e-11);
            if (order)
                compare_with_differences(orders[order - 1], orders[order], r, counts);
        }
        for (int order = 0; order < 3; order++)
            todai_formula_free(orders[order]);
        todai_tape_free(&tape);
    }
    assert_true(counts[1] < counts[0] / 50);
}

static int count_of_op(const todai_formula *formula, todai_op op)
{
    int count = 0;
    for (int i = formula->columns_end; i < formula->count; i++)
        count += formula->nodes[i].op == op;
    return count;
}

static void slopes_need_few_slow_operations(void **unused)
{
    (void)unused;
    const struct {
        const char *text;
        int divisions, roots, calls;
    } cases[] = {{"4*((1/(1.1 + r))^12 - 1/(1.1 + r)^6)", 1, 0, 0},
                 {"sqrt(1 + r^2)", 1, 1, 0},
                 {"max(0.1 - r, 0)^2.5/2.5", 0, 1, 0},
                 {"(1 - exp(-r))^2", 0, 0, 1},
                 {"log(cosh(r))", 0, 0, 1},
                 {"r^2 - log(1 + r^2)/2", 1, 0, 0},
                 {"sin(t)*r^2/(1 + n) + exp(n)*r^4/4", 0, 0, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        todai_formula *slope = formula_of(cases[i].text, NULL, 1);
        assert_int_equal(count_of_op(slope, TODAI_OP_DIVIDE), cases[i].divisions);
        assert_int_equal(count_of_op(slope, TODAI_OP_ROOT), cases[i].roots);
        assert_int_equal(count_of_op(slope, TODAI_OP_CALL), cases[i].calls);
        assert_int_equal(count_of_op(slope, TODAI_OP_POWER), 0);
        todai_formula_free(slope);
    }
}

static void small_values_keep_their_digits(void **unused)
{
    (void)unused;
    assert_near(value_of("exp(-r) + r - 1", NULL, 1, 1e-12), 1e-12 - 5e-25, 1e-27);
    assert_near(value_of("1 - cos(r)", NULL, 0, 1e-9), 5e-19, 1e-33);
    assert_true(value_of("0.1*r^3/3", NULL, 1, 1) == 0.1);
    assert_near(value_of("(r - 1000)^4", NULL, 1, 1000.5), 0.5, 0);

    /* 1.5 (2^40 + 0.1) is 1649267441664.15, whose sine was found with 50 digits. */
    todai_formula *drive = formula_of("sin(1.5*t)", NULL, 0);
    assert_near(todai_formula_value(drive, &(todai_arguments){.time = dd_two_sum(0x1p40, 0.1)}),
                0.7132830078176166, 4e-16);
    todai_formula_free(drive);
}

static void polynomials_are_recognised(void **unused)
{
    (void)unused;
    double c[4];
    todai_formula *well = formula_of("(r^2 - 1)^2/4", NULL, 1),
                  *far = formula_of("(r-9)^4", NULL, 1);
    assert_true(todai_formula_is_polynomial(well, TODAI_R, 3, c));
    assert_memory_equal(c, ((const double[]){0, -1, 0, 1}), sizeof c);
    assert_false(todai_formula_is_polynomial(well, TODAI_R, 2, c));
    assert_false(todai_formula_is_polynomial(far, TODAI_R, 3, c));
    todai_formula_free(well);
    todai_formula_free(far);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_grammar_is_the_usual_one),
        cmocka_unit_test(a_mistake_shows_its_place),
        cmocka_unit_test(functions_on_vectors_match_the_c_library),
        cmocka_unit_test(random_formulas_agree_with_themselves),
        cmocka_unit_test(slopes_need_few_slow_operations),
        cmocka_unit_test(small_values_keep_their_digits),
        cmocka_unit_test(polynomials_are_recognised),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
