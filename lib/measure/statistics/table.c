/* Adds members to a table's running sums. */
#include "measure/statistics/table.h"

#include <string.h>

#include "core/memory.h"
#include "core/status.h"

static const struct {
    const char *content;
    size_t column_length;
} kinds[TODAI_TABLE_KINDS] = {
    [TODAI_TABLE_EMPTY] = {"nothing", 0},
    [TODAI_TABLE_VALUES] = {"plain values", TODAI_SUM_VARIANCE},
    [TODAI_TABLE_AVERAGES] = {"time averages", TODAI_SUM_XA},
    [TODAI_TABLE_CORRELATIONS] = {"correlations", TODAI_COLUMN_MEANS},
    [TODAI_TABLE_PAIRS] = {"correlations by index", TODAI_COLUMN_MEANS + TODAI_MEAN_SUMS},
    [TODAI_TABLE_ENTROPIES] = {"spectra", TODAI_GROUPS}};

size_t todai_table_column_length(todai_table_kind kind)
{
    return kinds[kind].column_length;
}

toda_status toda_statistics_new(toda_statistics **statistics, toda_error *error)
{
    TODAI_REQUIRE(statistics, error);
    *statistics = todai_allocate(1, sizeof **statistics);
    return *statistics ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "statistics");
}

void toda_statistics_free(toda_statistics *statistics)
{
    if (!statistics)
        return;
    todai_free(statistics->indices);
    todai_free(statistics->sums);
    todai_free(statistics->negatives);
    toda_warnings_clear(&statistics->warnings);
    todai_free(statistics);
}

static toda_status check_fit(const toda_statistics *table, todai_table_kind kind, size_t columns,
                             const int64_t *indices, toda_error *error)
{
    if (kind != table->kind)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the table holds %s, and cannot take %s",
                          kinds[table->kind].content, kinds[kind].content);
    if (columns != table->columns)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the table has %zu columns, not %zu",
                          table->columns, columns);
    if (indices && memcmp(indices, table->indices, columns * sizeof *indices) != 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the table's columns belong to other sites");
    return TODA_OK;
}

static toda_status reserve_rows(toda_statistics *table, todai_table_kind kind, size_t rows,
                                size_t columns, toda_error *error)
{
    if (rows <= table->capacity)
        return TODA_OK;
    const size_t grown = table->capacity + table->capacity / 2;
    const size_t capacity = rows > grown ? rows : grown;
    const size_t length = todai_table_row_length(kind, columns);
    todai_long_sum *sums = todai_allocate(capacity, length * sizeof *sums);
    uint64_t *negatives =
        sums ? todai_allocate(todai_table_sign_words(capacity * columns), sizeof *negatives) : NULL;
    if (!negatives) {
        todai_free(sums);
        return TODAI_OUT_OF_MEMORY(error, "statistics");
    }
    if (table->rows) {
        memcpy(sums, table->sums, table->rows * length * sizeof *sums);
        memcpy(negatives, table->negatives,
               todai_table_sign_words(table->rows * columns) * sizeof *negatives);
    }
    todai_free(table->sums);
    todai_free(table->negatives);
    table->sums = sums;
    table->negatives = negatives;
    table->capacity = capacity;
    return TODA_OK;
}

toda_status todai_table_admit(toda_statistics *table, todai_table_kind kind, size_t rows,
                              size_t columns, const int64_t *indices, toda_error *error)
{
    if (columns > TODA_MAX_MEASURED)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu columns is past the limit of %d", columns,
                          TODA_MAX_MEASURED);
    const bool is_first = table->kind == TODAI_TABLE_EMPTY;
    if (is_first) {
        todai_free(table->indices);
        if (!(table->indices = todai_allocate(columns, sizeof *table->indices)))
            return TODAI_OUT_OF_MEMORY(error, "statistics");
        for (size_t i = 0; i < columns; i++)
            table->indices[i] = indices ? indices[i] : (int64_t)i;
    } else {
        TODAI_TRY(check_fit(table, kind, columns, indices, error));
    }
    TODAI_TRY(reserve_rows(table, kind, rows, columns, error));
    table->doubts = 0;
    toda_warnings_clear(&table->warnings);
    table->kind = kind;
    table->columns = columns;
    table->rows = rows > table->rows ? rows : table->rows;
    return TODA_OK;
}

static void note_sign(toda_statistics *table, size_t row, size_t column, double value)
{
    const size_t place = row * table->columns + column;
    table->negatives[place / 64] |= (uint64_t)(value < 0) << place % 64;
}

static void add_value(todai_long_sum *sums, double value)
{
    todai_long_sum_add(&sums[TODAI_SUM_X], value);
    todai_long_sum_add_product(&sums[TODAI_SUM_XX], value, value);
}

static void add_means(todai_long_sum *sums, double a, double b)
{
    todai_long_sum_add(&sums[TODAI_SUM_A], a);
    todai_long_sum_add(&sums[TODAI_SUM_B], b);
    todai_long_sum_add_product(&sums[TODAI_SUM_AA], a, a);
    todai_long_sum_add_product(&sums[TODAI_SUM_BB], b, b);
    todai_long_sum_add_product(&sums[TODAI_SUM_AB], a, b);
}

/* The member's mean product is the covariance plus a b, which is kept as three exact parts. */
static void add_product(todai_long_sum *sums, double covariance, double a, double b)
{
    const dd ab = dd_two_product(a, b);
    const double x[] = {ab.hi, ab.lo, covariance};
    for (size_t i = 0; i < sizeof x / sizeof *x; i++) {
        add_value(sums, x[i]);
        for (size_t j = 0; j < i; j++)
            todai_long_sum_add_product(&sums[TODAI_SUM_XX], 2 * x[i], x[j]);
        todai_long_sum_add_product(&sums[TODAI_SUM_XA], x[i], a);
        todai_long_sum_add_product(&sums[TODAI_SUM_XB], x[i], b);
    }
}

void todai_table_add(toda_statistics *table, size_t row, todai_row_entry entry)
{
    todai_long_sum *head = todai_table_row(table, row);
    todai_long_sum_add(&head[TODAI_ROW_MEMBERS], 1);
    if (table->kind == TODAI_TABLE_CORRELATIONS)
        add_means(head + TODAI_ROW_MEANS, *entry.a, *entry.b);
    for (size_t i = 0; i < table->columns; i++) {
        todai_long_sum *sums = todai_table_cell(table, row, i);
        const todai_estimate *own = &entry.estimates[i];
        const size_t mean = table->kind == TODAI_TABLE_PAIRS ? i : 0;
        if (table->kind == TODAI_TABLE_AVERAGES)
            add_value(sums, own->mean);
        else
            add_product(sums, own->mean, entry.a[mean], entry.b[mean]);
        if (table->kind == TODAI_TABLE_PAIRS)
            add_means(sums + TODAI_COLUMN_MEANS, entry.a[i], entry.b[i]);
        todai_long_sum_add(&sums[TODAI_SUM_VARIANCE], own->variance);
        todai_long_sum_add(&sums[TODAI_SUM_SHORTNESS], own->shortness);
        note_sign(table, row, i, own->mean);
    }
}

void todai_table_add_verdict(toda_statistics *table, todai_mixing_verdict verdict)
{
    todai_long_sum *sums = table->verdicts;
    todai_long_sum_add(&sums[TODAI_SUM_SLOW], verdict.is_slow);
    todai_long_sum_add(&sums[TODAI_SUM_INTEGRABLE], verdict.is_integrable);
    todai_long_sum_add(&sums[TODAI_SUM_KEEPING], verdict.keeps_energy);
    todai_long_sum_add(&sums[TODAI_SUM_ENERGY], verdict.energy);
    todai_long_sum_add_product(&sums[TODAI_SUM_ENERGY_SQUARED], verdict.energy, verdict.energy);
}

/* Counts one more member in a row of a caller's values. */
static toda_status admit_row(toda_statistics *statistics, todai_table_kind kind, size_t row,
                             size_t count, toda_error *error)
{
    TODAI_REQUIRE(statistics, error);
    if (row > statistics->rows || count == 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "cannot add %zu values to row %zu of a table with %zu rows", count, row,
                          statistics->rows);
    TODAI_TRY(todai_table_admit(statistics, kind, row + 1, count, NULL, error));
    todai_long_sum_add(&todai_table_row(statistics, row)[TODAI_ROW_MEMBERS], 1);
    return TODA_OK;
}

toda_status toda_statistics_add(toda_statistics *statistics, size_t row, size_t count,
                                const double *values, toda_error *error)
{
    TODAI_REQUIRE(values, error);
    TODAI_TRY(admit_row(statistics, TODAI_TABLE_VALUES, row, count, error));
    todai_long_sum *sums = todai_table_cell(statistics, row, 0);
    for (size_t i = 0; i < count; i++, sums += kinds[TODAI_TABLE_VALUES].column_length) {
        add_value(sums, values[i]);
        note_sign(statistics, row, i, values[i]);
    }
    return TODA_OK;
}

toda_status toda_statistics_add_spectrum(toda_statistics *statistics, size_t row, uint64_t member,
                                         size_t count, const double *energies, toda_error *error)
{
    TODAI_REQUIRE(energies, error);
    TODAI_TRY(admit_row(statistics, TODAI_TABLE_ENTROPIES, row, count, error));
    for (size_t i = 0; i < count; i++)
        todai_long_sum_add(todai_table_cell(statistics, row, i) + member % TODAI_GROUPS,
                           energies[i]);
    return TODA_OK;
}

toda_status toda_statistics_merge(toda_statistics *statistics, const toda_statistics *other,
                                  toda_error *error)
{
    TODAI_REQUIRE(statistics, error);
    TODAI_REQUIRE(other, error);
    if (statistics == other)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "a table cannot be merged with itself");
    if (other->kind == TODAI_TABLE_EMPTY)
        return TODA_OK;
    TODAI_TRY(todai_table_admit(statistics, other->kind, other->rows, other->columns,
                                other->indices, error));
    for (size_t i = 0; i < other->rows * todai_table_row_length(other->kind, other->columns); i++)
        todai_long_sum_merge(&statistics->sums[i], &other->sums[i]);
    for (size_t i = 0; i < todai_table_sign_words(other->rows * other->columns); i++)
        statistics->negatives[i] |= other->negatives[i];
    for (size_t i = 0; i < TODAI_VERDICT_SUMS; i++)
        todai_long_sum_merge(&statistics->verdicts[i], &other->verdicts[i]);
    return TODA_OK;
}

void toda_statistics_shape(const toda_statistics *statistics, size_t *rows, size_t *columns)
{
    if (rows)
        *rows = statistics ? statistics->rows : 0;
    if (columns)
        *columns = !statistics                                 ? 0
                   : statistics->kind == TODAI_TABLE_ENTROPIES ? 1
                                                               : statistics->columns;
}

int64_t toda_statistics_index(const toda_statistics *statistics, size_t column)
{
    return statistics && column < statistics->columns ? statistics->indices[column] : 0;
}

uint64_t toda_statistics_members(const toda_statistics *statistics, size_t row)
{
    return statistics && row < statistics->rows
               ? (uint64_t)todai_table_row(statistics, row)[TODAI_ROW_MEMBERS].part[0]
               : 0;
}
