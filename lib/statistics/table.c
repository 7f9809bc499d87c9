/* Means and standard errors over members, from running sums. docs/statistics.md has the formulas.
 */
#include "statistics/table.h"

#include "core/memory.h"
#include "core/status.h"
#include "record/reader.h"
#include "record/writer.h"
#include "statistics/total.h"

/* A row starts with these sums. Each column then has as many of the next as its kind needs. */
enum { MEMBERS, SUM_A, SUM_B, SUM_AA, SUM_BB, SUM_AB, ROW_SUMS };
enum { SUM_X, SUM_XX, SUM_VARIANCE, SUM_SHORT, SUM_XA, SUM_XB };

/* A standard error from this many members is itself good to 18%, and twice it covers the truth 94
 * times in 100. */
enum { ENOUGH_MEMBERS = 16 };

struct toda_statistics {
    todai_table_kind kind;
    size_t rows, columns, capacity; /* in rows */
    int64_t *indices;
    todai_total *sums;
};

static const todai_record_kind encoded = {"\x89TODS\r\n\x1a", 1, "table of statistics"};

static size_t column_sums(todai_table_kind kind)
{
    return 2 * (size_t)kind;
}

static size_t row_length(todai_table_kind kind, size_t columns)
{
    return ROW_SUMS + columns * column_sums(kind);
}

static todai_total *row_at(const toda_statistics *table, size_t row)
{
    return table->sums + row * row_length(table->kind, table->columns);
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
    todai_free(statistics);
}

static toda_status check_fit(const toda_statistics *table, todai_table_kind kind, size_t columns,
                             const int64_t *indices, toda_error *error)
{
    static const char *const names[] = {"nothing", "plain values", "time averages", "correlations"};
    if (kind != table->kind)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the table holds %s, and cannot take %s",
                          names[table->kind], names[kind]);
    if (columns != table->columns)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the table has %zu columns, not %zu",
                          table->columns, columns);
    if (indices && memcmp(indices, table->indices, columns * sizeof *indices) != 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the table's columns belong to other sites");
    return TODA_OK;
}

static toda_status reserve_rows(toda_statistics *table, size_t rows, size_t length,
                                toda_error *error)
{
    if (rows <= table->capacity)
        return TODA_OK;
    const size_t grown = table->capacity + table->capacity / 2;
    const size_t capacity = rows > grown ? rows : grown;
    todai_total *sums = todai_allocate(capacity, length * sizeof *sums);
    if (!sums)
        return TODAI_OUT_OF_MEMORY(error, "statistics");
    if (table->rows)
        memcpy(sums, table->sums, table->rows * length * sizeof *sums);
    todai_free(table->sums);
    table->sums = sums;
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
    TODAI_TRY(reserve_rows(table, rows, row_length(kind, columns), error));
    table->kind = kind;
    table->columns = columns;
    table->rows = rows > table->rows ? rows : table->rows;
    return TODA_OK;
}

static void add_value(todai_total *sums, double value)
{
    todai_total_add(&sums[SUM_X], value);
    todai_total_add_product(&sums[SUM_XX], value, value);
}

void todai_table_add(toda_statistics *table, size_t row, todai_row_entry entry)
{
    todai_total *head = row_at(table, row), *sums = head + ROW_SUMS;
    todai_total_add(&head[MEMBERS], 1);
    todai_total_add(&head[SUM_A], entry.a);
    todai_total_add(&head[SUM_B], entry.b);
    todai_total_add_product(&head[SUM_AA], entry.a, entry.a);
    todai_total_add_product(&head[SUM_BB], entry.b, entry.b);
    todai_total_add_product(&head[SUM_AB], entry.a, entry.b);
    for (size_t i = 0; i < table->columns; i++, sums += column_sums(table->kind)) {
        const todai_estimate *own = &entry.estimates[i];
        add_value(sums, own->mean);
        todai_total_add(&sums[SUM_VARIANCE], own->variance);
        todai_total_add(&sums[SUM_SHORT], own->is_too_short);
        if (table->kind == TODAI_TABLE_CORRELATIONS) {
            todai_total_add_product(&sums[SUM_XA], own->mean, entry.a);
            todai_total_add_product(&sums[SUM_XB], own->mean, entry.b);
        }
    }
}

toda_status toda_statistics_add(toda_statistics *statistics, size_t row, size_t count,
                                const double *values, toda_error *error)
{
    TODAI_REQUIRE(statistics, error);
    TODAI_REQUIRE(values, error);
    if (row > statistics->rows || count == 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "cannot add %zu values to row %zu of a table with %zu rows", count, row,
                          statistics->rows);
    TODAI_TRY(todai_table_admit(statistics, TODAI_TABLE_VALUES, row + 1, count, NULL, error));
    todai_total *head = row_at(statistics, row);
    todai_total_add(&head[MEMBERS], 1);
    for (size_t i = 0; i < count; i++)
        add_value(head + ROW_SUMS + i * column_sums(TODAI_TABLE_VALUES), values[i]);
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
    for (size_t i = 0; i < other->rows * row_length(other->kind, other->columns); i++)
        todai_total_merge(&statistics->sums[i], &other->sums[i]);
    return TODA_OK;
}

void toda_statistics_shape(const toda_statistics *statistics, size_t *rows, size_t *columns)
{
    if (rows)
        *rows = statistics ? statistics->rows : 0;
    if (columns)
        *columns = statistics ? statistics->columns : 0;
}

int64_t toda_statistics_index(const toda_statistics *statistics, size_t column)
{
    return statistics && column < statistics->columns ? statistics->indices[column] : 0;
}

uint64_t toda_statistics_members(const toda_statistics *statistics, size_t row)
{
    return statistics && row < statistics->rows ? (uint64_t)row_at(statistics, row)[MEMBERS].part[0]
                                                : 0;
}

/* The mean, and the variance that the spread of the members gives it: NaN for one member. */
static todai_estimate over_members(todai_table_kind kind, const todai_total *head,
                                   const todai_total *sums)
{
    const double count = head[MEMBERS].part[0];
    const todai_total *x = &sums[SUM_X], *a = &head[SUM_A], *b = &head[SUM_B];
    double mean = todai_total_mean(x, count);
    double spread = todai_total_covariance(&sums[SUM_XX], x, x, count);
    if (kind == TODAI_TABLE_CORRELATIONS) {
        /* To first order, a member changes x - a b by dx - b da - a db. */
        const double mean_a = todai_total_mean(a, count), mean_b = todai_total_mean(b, count);
        const double ab = todai_total_covariance(&head[SUM_AB], a, b, count);
        spread += mean_b * mean_b * todai_total_covariance(&head[SUM_AA], a, a, count) +
                  mean_a * mean_a * todai_total_covariance(&head[SUM_BB], b, b, count) +
                  2 * mean_a * mean_b * ab -
                  2 * mean_b * todai_total_covariance(&sums[SUM_XA], x, a, count) -
                  2 * mean_a * todai_total_covariance(&sums[SUM_XB], x, b, count);
        mean -= mean_a * mean_b - (count > 1 ? ab / count : 0);
    }
    return (todai_estimate){mean, (spread < 0 ? 0 : spread) / count, count < ENOUGH_MEMBERS};
}

/* A few members say little by their spread, so their own errors count too. */
static todai_estimate estimate(todai_table_kind kind, const todai_total *head,
                               const todai_total *sums)
{
    const todai_estimate between = over_members(kind, head, sums);
    const double count = head[MEMBERS].part[0];
    if (kind == TODAI_TABLE_VALUES || count >= ENOUGH_MEMBERS)
        return between;
    const double within = todai_total_mean(&sums[SUM_VARIANCE], count * count);
    /* Members that sample one distribution pass this bound on chi-square 997 times in 1,000. */
    const bool disagree = between.variance > within * (1 + 6 * sqrt(2 / (count - 1)));
    return (todai_estimate){between.mean, fmax(between.variance, within),
                            disagree || 2 * sums[SUM_SHORT].part[0] >= count};
}

toda_status toda_statistics_get(const toda_statistics *statistics, size_t row, double *means,
                                double *errors, int *too_short, toda_error *error)
{
    TODAI_REQUIRE(statistics, error);
    if (row >= statistics->rows)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no row %zu among %zu", row,
                          statistics->rows);
    const todai_table_kind kind = statistics->kind;
    const todai_total *head = row_at(statistics, row);
    for (size_t i = 0; i < statistics->columns; i++) {
        const todai_estimate cell = estimate(kind, head, head + ROW_SUMS + i * column_sums(kind));
        if (means)
            means[i] = isnan(cell.mean) ? NAN : cell.mean;
        if (errors)
            errors[i] = isnan(cell.variance) ? NAN : sqrt(cell.variance);
        if (too_short)
            too_short[i] = cell.is_too_short;
    }
    return TODA_OK;
}

static void put_table(todai_writer *out, const void *context)
{
    const toda_statistics *table = context;
    todai_put_words(out, (const uint64_t[]){table->kind, table->rows, table->columns}, 3);
    todai_put_words(out, table->indices, table->columns);
    todai_put_words(out, table->sums,
                    table->rows * row_length(table->kind, table->columns) * TODAI_TOTAL_PARTS);
}

toda_status toda_statistics_encode(const toda_statistics *statistics, void *bytes, size_t *size,
                                   toda_error *error)
{
    TODAI_REQUIRE(statistics, error);
    TODAI_REQUIRE(size, error);
    return todai_record_encode(&encoded, put_table, statistics, bytes, size, error);
}

static toda_status take_table(toda_statistics *table, todai_reader in, toda_error *error)
{
    const uint64_t kind = todai_take_integer(&in), rows = todai_take_integer(&in);
    const uint64_t columns = todai_take_integer(&in);
    if (kind == TODAI_TABLE_EMPTY && todai_reader_is_spent(&in))
        return TODA_OK;
    todai_reader indices = todai_take_part(&in, columns);
    const size_t length =
        row_length((todai_table_kind)(kind % 4), indices.words) * TODAI_TOTAL_PARTS;
    if (kind == TODAI_TABLE_EMPTY || kind > TODAI_TABLE_CORRELATIONS || !rows || !indices.words ||
        in.words % length || in.words / length != rows)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "the table's parts do not add up");
    TODAI_TRY(todai_table_admit(table, (todai_table_kind)kind, rows, columns, NULL, error));
    todai_take_words(&indices, table->indices, columns);
    todai_take_words(&in, table->sums, in.words);
    for (size_t row = 0; row < rows; row++) {
        const double members = row_at(table, row)[MEMBERS].part[0];
        if (!(members >= 1 && members <= 0x1p53))
            return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                              "the table's count of members is impossible");
    }
    return TODA_OK;
}

toda_status toda_statistics_parse(toda_statistics **statistics, const void *bytes, size_t size,
                                  toda_error *error)
{
    TODAI_REQUIRE(statistics, error);
    *statistics = NULL;
    if (size)
        TODAI_REQUIRE(bytes, error);
    todai_reader content;
    TODAI_TRY(todai_record_open(&encoded, bytes, size, &content, error));
    TODAI_TRY(toda_statistics_new(statistics, error));
    const toda_status status = take_table(*statistics, content, error);
    if (status != TODA_OK) {
        toda_statistics_free(*statistics);
        *statistics = NULL;
    }
    return status;
}
