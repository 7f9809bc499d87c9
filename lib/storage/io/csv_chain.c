/* Gives a chain the masses, springs and other coefficients of a table. */
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/sized.h"
#include "storage/io/numbering.h"

static toda_status check_table(const toda_csv *csv, const toda_chain *chain, toda_error *error)
{
    const bool has_formulas = todai_chain_has_text(chain);
    bool any = todai_table_has(csv, TODAI_COEFFICIENTS) && has_formulas;
    for (int i = 0; i < TODAI_COEFFICIENTS; i++)
        any |= todai_table_has(csv, i);
    if (!any)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "no column of '%s' is a coefficient, such as mass, spring, stiffness or "
                          "onsite_k2, or has a formula to use it; name them with %s n,mass",
                          csv->names, todai_columns_option(csv));
    if (csv->header.repeats_coefficients)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "'%s' names a coefficient twice", csv->names);
    if (csv->coefficient_fault.status != TODA_OK)
        return toda_error_set(error, csv->coefficient_fault.status, csv->coefficient_fault.message);
    if (chain->ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the infinite lattice takes no coefficients by site; choose other ends");
    return TODA_OK;
}

/* A wall's row may be there for bond 0, or for the state. */
static toda_status check_site(const toda_csv *csv, const toda_chain *chain,
                              const todai_table_row *row, int64_t site, toda_error *error)
{
    const int64_t first = todai_chain_first_particle(chain);
    const int64_t last = first + (int64_t)chain->particles - 1;
    const bool beyond_window = chain->ends == TODA_ENDS_WINDOW && toda_csv_has_state(csv);
    if ((site >= first && site <= last) || todai_chain_is_wall(chain, site) || beyond_window)
        return TODA_OK;
    return TODAI_FAIL_IN(csv, error, TODA_ERROR_FORMAT, row->line,
                         "site %" PRId64 " is outside the particles %" PRId64 " to %" PRId64, site,
                         first, last);
}

static toda_status fill(const toda_csv *csv, const toda_chain *chain, todai_numbering numbering,
                        int coefficient, double *values, toda_error *error)
{
    const int64_t first = todai_coefficient_first(chain, coefficient);
    const size_t count = todai_coefficient_count(chain, coefficient);
    const char *name = todai_coefficient_name(coefficient);
    for (size_t i = 0; i < count; i++)
        values[i] = todai_coefficient_of_chain(chain, coefficient, i);
    for (const todai_table_row *row = csv->rows; row < csv->rows + csv->count; row++) {
        const int64_t site = todai_numbering_site(numbering, row);
        TODAI_TRY(check_site(csv, chain, row, site, error));
        if (site < first || site >= first + (int64_t)count)
            continue;
        const double value = todai_table_coefficient(csv, row, coefficient);
        if (!isfinite(value))
            return TODAI_FAIL_IN(csv, error, TODA_ERROR_FORMAT, row->line,
                                 "%s is empty, or not a finite number", name);
        const todai_table_row *same =
            numbering.period ? todai_numbering_row(csv, numbering, site) : row;
        if (same != row && todai_table_coefficient(csv, same, coefficient) != value)
            return TODAI_FAIL_IN(csv, error, TODA_ERROR_FORMAT, row->line,
                                 "site %" PRId64 " of this ring is site %" PRId64
                                 ", which has another %s",
                                 row->site, site, name);
        values[site - first] = value;
    }
    return TODA_OK;
}

/* The other columns become names, with NaN where a site has no number. */
static toda_status lend_names(const toda_csv *csv, const toda_chain *chain,
                              todai_numbering numbering, todai_loan *loan, toda_error *error)
{
    const int64_t first = todai_coefficient_first(chain, TODAI_SPRING);
    const size_t count = chain->particles + (chain->ends == TODA_ENDS_FIXED ? 2 : 0);
    while (loan->named_count < TODAI_MOST_NAMED &&
           todai_table_has(csv, TODAI_COEFFICIENTS + (int)loan->named_count))
        loan->named_count++;
    if (loan->named_count &&
        !(loan->named_values = todai_allocate(loan->named_count * count, sizeof(double))))
        return TODAI_OUT_OF_MEMORY(error, "the table's coefficients");
    for (size_t k = 0; k < loan->named_count; k++) {
        double *values = loan->named_values + k * count;
        loan->named[k] = (toda_site_values){csv->header.named[k], values, first, count};
        for (size_t i = 0; i < count; i++)
            values[i] = NAN;
        for (const todai_table_row *row = csv->rows; row < csv->rows + csv->count; row++) {
            const int64_t site = todai_numbering_site(numbering, row);
            TODAI_TRY(check_site(csv, chain, row, site, error));
            if (site >= first && site < first + (int64_t)count)
                values[site - first] =
                    todai_table_coefficient(csv, row, TODAI_COEFFICIENTS + (int)k);
        }
    }
    return TODA_OK;
}

static toda_status make_loan(const toda_csv *csv, const toda_chain *chain, todai_loan *loan,
                             toda_error *error)
{
    todai_numbering numbering;
    TODAI_TRY(todai_numbering_find(csv, chain, &numbering, error));
    for (int i = 0; i < TODAI_COEFFICIENTS; i++) {
        if (!todai_table_has(csv, i))
            continue;
        loan->values[i] = todai_allocate(todai_coefficient_count(chain, i), sizeof(double));
        if (!loan->values[i])
            return TODAI_OUT_OF_MEMORY(error, "the table's coefficients");
        TODAI_TRY(fill(csv, chain, numbering, i, loan->values[i], error));
        if (i < TODAI_PARAMETERS)
            loan->list[loan->count++] = (toda_coefficients){(toda_parameter)i, loan->values[i]};
    }
    for (size_t i = 0; i < chain->coefficient_count; i++)
        if (!todai_table_has(csv, (int)chain->coefficients[i].parameter))
            loan->list[loan->count++] = chain->coefficients[i];
    return todai_chain_has_text(chain) ? lend_names(csv, chain, numbering, loan, error) : TODA_OK;
}

static void point_to(const todai_loan *loan, toda_chain *chain)
{
    if (loan->values[TODAI_MASS])
        chain->masses = loan->values[TODAI_MASS];
    if (loan->values[TODAI_SPRING])
        chain->springs = loan->values[TODAI_SPRING];
    chain->coefficients = loan->count ? loan->list : NULL;
    chain->coefficient_count = loan->count;
    if (loan->named_count) {
        chain->columns = loan->named;
        chain->column_count = loan->named_count;
    }
}

static toda_status lend(const toda_csv *csv, toda_chain *chain, todai_loan *loan, toda_error *error)
{
    TODAI_TRY(check_table(csv, chain, error));
    TODAI_TRY(todai_suggest_from_zero(csv, chain, make_loan(csv, chain, loan, error), error));
    point_to(loan, chain);
    toda_chain checked;
    return todai_chain_read(&checked, chain, error);
}

toda_status toda_csv_chain(toda_csv *csv, toda_chain *chain, toda_error *error)
{
    TODAI_REQUIRE(csv, error);
    TODAI_REQUIRE(chain, error);
    toda_chain ours;
    TODAI_TRY(todai_chain_read(&ours, chain, error));
    ours.size = sizeof ours;
    todai_loan loan = {.count = 0};
    toda_status status = todai_table_blame(csv, lend(csv, &ours, &loan, error), error);
    if (status == TODA_OK && loan.count && chain->size < offsetof(toda_chain, drives))
        status = TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                            "the chain's size leaves no room for coefficients");
    if (status != TODA_OK) {
        todai_loan_free(&loan);
        return status;
    }
    todai_loan_free(&csv->loan);
    csv->loan = loan;
    /* The caller's chain keeps the zeros that stand for defaults. */
    TODAI_TRY(todai_sized_read(&ours, sizeof ours, chain, "toda_chain", error));
    point_to(&csv->loan, &ours);
    return todai_sized_write(chain, &ours, sizeof ours, "toda_chain", error);
}
