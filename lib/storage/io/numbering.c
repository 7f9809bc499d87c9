#include "storage/io/numbering.h"

/* Whether a row can be of a bond alone: the one between the left wall and particle 1. */
static bool has_bonds(const toda_csv *csv)
{
    if (toda_csv_has_state(csv))
        return csv->header.view != TODA_VIEW_QP;
    for (int i = 0; i < TODAI_COEFFICIENTS; i++)
        if (todai_table_has(csv, i) && !todai_coefficient_is_of_bonds(i))
            return false;
    return true;
}

static toda_status number_rows(const toda_csv *csv, const toda_chain *chain, int64_t *shift,
                               toda_error *error)
{
    const size_t rows = csv->count, particles = chain->particles;
    const bool fixed = chain->ends == TODA_ENDS_FIXED;
    if (chain->ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "no column of '%s' numbers the sites, which the infinite lattice needs; "
                          "choose a finite chain, or name that column with %s n,q,p",
                          csv->names, todai_columns_option(csv));
    const bool are_bonds = has_bonds(csv) && rows == todai_chain_bond_count(chain) &&
                           (fixed || !toda_csv_has_state(csv));
    if (rows != particles && !are_bonds && !(fixed && rows == particles + 2))
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "no column of '%s' numbers the sites, so the rows must be the chain's "
                          "%zu particles, but there are %zu",
                          csv->names, particles, rows);
    *shift = todai_chain_first_particle(chain) - 1 - (rows > particles);
    return TODA_OK;
}

toda_status todai_numbering_find(const toda_csv *csv, const toda_chain *chain,
                                 todai_numbering *numbering, toda_error *error)
{
    *numbering = (todai_numbering){0, 0};
    if (!toda_csv_is_numbered(csv))
        return number_rows(csv, chain, &numbering->shift, error);
    /* One turn of the ring, and a ghost at each end. More suggests a wrong count of particles. */
    const int64_t particles = (int64_t)chain->particles;
    if (chain->ends == TODA_ENDS_PERIODIC && csv->lowest > -particles &&
        csv->highest <= particles + 1 && csv->highest - csv->lowest <= particles + 1)
        numbering->period = particles;
    return TODA_OK;
}

int64_t todai_numbering_site(todai_numbering numbering, const todai_table_row *row)
{
    const int64_t site = row->site + numbering.shift, period = numbering.period;
    return site < 1 ? site + period : site > period ? site - period : site;
}

const todai_table_row *todai_numbering_row(const toda_csv *csv, todai_numbering numbering,
                                           int64_t site)
{
    const todai_table_row *row = todai_table_find(csv, site - numbering.shift);
    if (!row && numbering.period)
        row = todai_table_find(csv, site - numbering.period);
    if (!row && numbering.period)
        row = todai_table_find(csv, site + numbering.period);
    return row;
}

bool todai_may_count_from_zero(const toda_csv *csv, const toda_chain *chain)
{
    /* A few rows about site 0 are a fair way to pose a bump on a ring. */
    const bool is_one_turn =
        chain->ends == TODA_ENDS_PERIODIC && csv->highest + 1 == (int64_t)chain->particles;
    return (chain->ends == TODA_ENDS_FIXED || chain->ends == TODA_ENDS_FREE || is_one_turn) &&
           toda_csv_is_numbered(csv) && !csv->options.from_zero && csv->lowest == 0 &&
           csv->highest < (int64_t)chain->particles;
}

toda_status todai_suggest_from_zero(const toda_csv *csv, const toda_chain *chain,
                                    toda_status status, toda_error *error)
{
    if (!error || (status != TODA_ERROR_ARGUMENT && status != TODA_ERROR_FORMAT) ||
        !todai_may_count_from_zero(csv, chain))
        return status;
    return TODAI_FAIL(error, status,
                      "%s; particles are numbered from 1, so if the file counts from 0, use %s",
                      error->message, todai_from_zero_option(csv));
}
