/* The paper's cells of 1e-6 or more at T = 1000 and dt = 0.01. */
#include <stdio.h>
#include <stdlib.h>

#include "benchmark/scoring.h"

static double published(const char *data, const toda_cell *cell, const char *method)
{
    char key[100], line[200];
    const int length = snprintf(key, sizeof key, "%s,%s,%c,%s,1000,0.01,", data,
                                toda_region_name(cell->region), "ab"[cell->variable], method);
    FILE *file = fopen(PUBLISHED_ERRORS, "r");
    assert_non_null(file);
    double value = NAN;
    while (isnan(value) && fgets(line, sizeof line, file))
        if (strncmp(line, key, (size_t)length) == 0)
            value = strtod(line + length, NULL);
    fclose(file);
    assert_true(value > 0);
    return value;
}

/* Returns how many cells it compared. */
static int compare(const toda_reference *reference, const char *data, const char *method,
                   double *worst)
{
    const toda_score score = score_of_run(reference, method, 0.01);
    int compared = 0;
    for (size_t i = 0; i < score.cell_count; i++) {
        const toda_cell *cell = &score.cells[i];
        const double theirs = published(data, cell, method);
        /* There the paper's cells do not depend on the method, so they are no method's error. */
        const bool is_background = !strcmp(data, "PureS") && cell->region == TODA_REGION_DISPERSIVE;
        assert_int_equal(cell->absolute, is_background);
        if (is_background || theirs < 1e-6)
            continue;
        const double miss = fabs(cell->error / theirs - 1);
        if (!(miss <= 0.01))
            fail_msg("%s, %s, %s, variable %d: %.4g, and published %.4g", data, method,
                     toda_region_name(cell->region), cell->variable, cell->error, theirs);
        assert_false(cell->unresolved);
        *worst = fmax(*worst, miss);
        compared++;
    }
    return compared;
}

static void the_tables_convention_matches_within_one_percent(void **unused)
{
    (void)unused;
    const toda_solver solver = TODA_SOLVER_IST;
    int compared = 0;
    double worst = 0;
    for (size_t d = 0; toda_data_name(d); d++) {
        toda_lattice *data = named(toda_data_name(d));
        toda_reference *reference = reference_of(data, 1000, TODA_CONVENTION_TABLES, solver);
        for (size_t m = 0; m < TODA_PAPER_METHODS; m++)
            compared += compare(reference, toda_data_name(d), toda_method_at(m)->name, &worst);
        toda_reference_free(reference);
        toda_lattice_free(data);
    }
    print_message("%d cells against %s; the worst is off by %.2f%%\n", compared,
                  toda_solver_name(solver), 100 * worst);
    assert_int_equal(compared, 96);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tables_convention_matches_within_one_percent)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
