/* The built-in coefficients against their order conditions. */
#include "steppers/methods/families.h"
#include "support/testing.h"

/* Ordered trees of up to 8 nodes: the sum of the Catalan numbers. Each rooted tree is among them.
 */
enum { MOST_NODES = 8, TREES = 626, MOST_STAGES = 14 };

typedef struct tree {
    int nodes;
    double density;
    double weights[MOST_STAGES]; /* the elementary weight of each stage */
} tree;

/* Grafts `branch` onto the root of `trunk`. */
static tree graft(const toda_tableau *tableau, const tree *trunk, const tree *branch)
{
    tree made = {.nodes = trunk->nodes + branch->nodes};
    made.density = trunk->density / trunk->nodes * made.nodes * branch->density;
    for (int i = 0; i < tableau->stages; i++)
        for (int j = 0; j < tableau->stages; j++)
            made.weights[i] +=
                trunk->weights[i] * tableau->a[i * tableau->stages + j] * branch->weights[j];
    return made;
}

static void grow_trees(const toda_tableau *tableau, tree *trees)
{
    int count = 1;
    trees[0] = (tree){.nodes = 1, .density = 1};
    for (int i = 0; i < tableau->stages; i++)
        trees[0].weights[i] = 1;
    for (int nodes = 2; nodes <= MOST_NODES; nodes++)
        for (int i = 0, smaller = count; i < smaller; i++)
            for (int j = 0; j < smaller; j++)
                if (trees[i].nodes + trees[j].nodes == nodes)
                    trees[count++] = graft(tableau, &trees[i], &trees[j]);
    assert_int_equal(count, TREES);
}

/* The highest order to which `weights` give `share` of the true solution. */
static int order_of(const toda_tableau *tableau, const double *weights, double share)
{
    static tree trees[TREES];
    grow_trees(tableau, trees);
    for (const tree *t = trees; t < trees + TREES; t++) {
        double sum = 0;
        for (int i = 0; i < tableau->stages; i++)
            sum += weights[i] * t->weights[i];
        if (fabs(sum - share / t->density) > 1e-14)
            return t->nodes - 1;
    }
    return MOST_NODES;
}

static void tableaux_meet_their_order_conditions(void **unused)
{
    (void)unused;
    const char *const names[] = {"midpoint", "rk4",    "rkf45",  "fehlberg45", "fehlberg78",
                                 "dopri87",  "gauss2", "gauss4", "gauss6",     "gauss8"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const toda_method *method;
        assert_ok(toda_method_find(&method, names[i], &error));
        const toda_tableau *tableau = method->context;
        assert_int_equal(order_of(tableau, tableau->b, 1), method->order);
        if (method->flags & TODA_METHOD_ADAPTIVE)
            assert_int_equal(order_of(tableau, tableau->embedded, 1), method->order - 1);
        if (strcmp(names[i], "fehlberg78") == 0)
            assert_int_equal(order_of(tableau, tableau->null_rules, 0), 6);
    }
}

/* The largest defect among the quadrature conditions and the other condition of order 3. */
static double defect_of(const toda_splitting *splitting, int order)
{
    long double moments[10] = {0}, time = 0, impulse = 0, displacement = 0, coupling = 0;
    for (int i = 0; i < splitting->stages; i++) {
        time += splitting->drift[i];
        displacement += splitting->drift[i] * impulse;
        impulse += splitting->kick[i];
        coupling += splitting->kick[i] * displacement;
        for (int k = 0; k < order; k++)
            moments[k] += splitting->kick[i] * powl(time, k);
    }
    long double defect = fabsl(time - 1);
    for (int k = 0; k < order; k++)
        defect = fmaxl(defect, fabsl(moments[k] - 1.0L / (k + 1)));
    return (double)(order > 2 ? fmaxl(defect, fabsl(coupling + 2 * splitting->corrector - 1.0L / 6))
                              : defect);
}

/* Those published with 15 or 16 digits are as good as the rest once they are doubles. */
static void splittings_are_right_to_rounding(void **unused)
{
    (void)unused;
    for (size_t i = 0; i < todai_splitting_method_count; i++) {
        const toda_method *method = &todai_splitting_methods[i];
        const double defect = defect_of(method->context, method->order);
        print_message("%s: %.1e\n", method->name, defect);
        assert_true(defect < 1e-15);
    }
}

static void the_methods_of_release_1_0_keep_their_indices(void **unused)
{
    (void)unused;
    const char *const names[] = {
        "midpoint", "midpointqp", "sv2symp",    "ab4",    "rk4",      "rk4qp",    "rkf45",
        "ab4rk",    "fehlberg45", "fehlberg78", "taylor", "baoab",    "saba2",    "saba2c",
        "yoshida4", "sb3a",       "srkn6b",     "aba864", "yoshida6", "kahanli6", "srkn11b",
        "srkn14a",  "kahanli8",   "b17",        "a18",    "a19",      "b19",      "sofroniou10"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_string_equal(toda_method_at(i)->name, names[i]);
    const toda_method *method;
    assert_refused(toda_method_find(&method, "euler", &error), TODA_ERROR_UNKNOWN_NAME,
                   toda_method_at(toda_method_count() - 1)->name);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tableaux_meet_their_order_conditions),
        cmocka_unit_test(splittings_are_right_to_rounding),
        cmocka_unit_test(the_methods_of_release_1_0_keep_their_indices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
