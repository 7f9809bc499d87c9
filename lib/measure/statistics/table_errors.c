/* A table's means and standard errors, and when to doubt them. See docs/appendix/error-bars.md. */
#include <toda/observables.h>

#include "core/memory.h"
#include "core/status.h"
#include "measure/statistics/table.h"

/* A standard error from this many members is itself good to 18%, and twice it covers the truth 94
 * times in 100. Values as skewed as the square of a normal one need twice as many. */
enum { ENOUGH_MEMBERS = 16, ENOUGH_IF_SKEWED = 32 };

/* What is wrong with a table as a whole. Chance marks a few values of any large table, so single
 * values are not believed unless their case is plain. */
enum {
    IS_JUDGED = 1 << 0,
    IDENTICAL = 1 << 1,
    INTEGRABLE = 1 << 2,
    SLOW = 1 << 3,
    OWN_ENERGIES = 1 << 4,
    DISAGREE = 1 << 5,
    SHORT = 1 << 6,
    SKEWED = 1 << 7,
    FEW_MEMBERS = 1 << 8 /* never of a table, only of a value */
};

typedef struct cell {
    double members, mean;
    double between;   /* the variance of the mean, by the members' spread; NaN for one member */
    double within;    /* the same by their own errors */
    double shortness; /* the mean of the members' */
} cell;

/* total += one * other * sums */
static void add_multiple(todai_long_sum *total, double one, double other,
                         const todai_long_sum *sums)
{
    const dd factor = dd_two_product(one, other);
    for (int i = 0; i < TODAI_LONG_SUM_PARTS; i++) {
        todai_long_sum_add_product(total, factor.hi, sums->part[i]);
        todai_long_sum_add_product(total, factor.lo, sums->part[i]);
    }
}

/* To first order, a member changes x - a b by as much as it changes y = x - <b> a - <a> b. The
 * terms cancel where the means are large, so they are added with all their digits. */
static void take_off_means(const todai_long_sum *sums, const todai_long_sum *means, cell *out)
{
    const double count = out->members;
    const todai_long_sum *sum_a = &means[TODAI_SUM_A], *sum_b = &means[TODAI_SUM_B];
    const double a = todai_long_sum_mean(sum_a, count), b = todai_long_sum_mean(sum_b, count);
    todai_long_sum y = sums[TODAI_SUM_X], yy = sums[TODAI_SUM_XX];
    add_multiple(&y, -1, b, sum_a);
    add_multiple(&y, -1, a, sum_b);
    add_multiple(&yy, b, b, &means[TODAI_SUM_AA]);
    add_multiple(&yy, a, a, &means[TODAI_SUM_BB]);
    add_multiple(&yy, 2 * a, b, &means[TODAI_SUM_AB]);
    add_multiple(&yy, -2, b, &sums[TODAI_SUM_XA]);
    add_multiple(&yy, -2, a, &sums[TODAI_SUM_XB]);
    out->between = todai_long_sum_covariance(&yy, &y, &y, count) / count;
    /* Less is the rounding of the sums. */
    out->between = out->between < 0x1p-148 * a * b * a * b ? 0 : out->between;
    add_multiple(&y, a, b, &(todai_long_sum){{count}});
    out->mean = todai_long_sum_mean(&y, count);
    /* The product of two means over the same members is biased by their covariance. */
    if (count > 1)
        out->mean += todai_long_sum_covariance(&means[TODAI_SUM_AB], sum_a, sum_b, count) / count;
}

static cell read_cell(const toda_statistics *table, size_t row, size_t column)
{
    const todai_long_sum *head = todai_table_row(table, row);
    const todai_long_sum *sums = todai_table_cell(table, row, column), *x = &sums[TODAI_SUM_X];
    const double count = head[TODAI_ROW_MEMBERS].part[0];
    cell out = {.members = count, .within = NAN};
    if (table->kind == TODAI_TABLE_CORRELATIONS) {
        take_off_means(sums, head + TODAI_ROW_MEANS, &out);
    } else if (table->kind == TODAI_TABLE_PAIRS) {
        take_off_means(sums, sums + TODAI_COLUMN_MEANS, &out);
    } else {
        out.mean = todai_long_sum_mean(x, count);
        out.between = todai_long_sum_covariance(&sums[TODAI_SUM_XX], x, x, count) / count;
    }
    out.between = count == 1 ? NAN : out.between < 0 ? 0 : out.between;
    if (table->kind != TODAI_TABLE_VALUES) {
        out.within = todai_long_sum_mean(&sums[TODAI_SUM_VARIANCE], count * count);
        out.shortness = sums[TODAI_SUM_SHORTNESS].part[0] / count;
    }
    return out;
}

/* The variance of the members over the square of their mean, where that bounds their skew. */
static double lopsidedness(const toda_statistics *table, size_t row, size_t column, cell value)
{
    return value.members >= ENOUGH_MEMBERS && value.members < ENOUGH_IF_SKEWED &&
                   !todai_table_has_negative(table, row, column)
               ? value.between * value.members / (value.mean * value.mean)
               : 0;
}

/* For gamma distributions, about where twice the error misses one time in ten. */
static bool is_skewed(double lopsided, cell value)
{
    return 12 * lopsided > value.members;
}

typedef struct survey {
    double finite, shorts;
    double shared, spread; /* values with several members, and those that differ among them */
    double compared, ratios;
    double broad, skewed;
} survey;

static survey survey_values(const toda_statistics *table)
{
    survey all = {0};
    for (size_t row = 0; row < table->rows; row++)
        for (size_t column = 0; column < table->columns; column++) {
            const cell value = read_cell(table, row, column);
            if (!isfinite(value.mean))
                continue;
            all.finite++;
            all.shorts += value.shortness >= TODAI_SEEMS_SHORT;
            all.shared += value.members > 1;
            all.spread += sqrt(value.between) > 1e-15 * fabs(value.mean);
            if (value.within > 0 && value.members > 1) {
                all.compared++;
                all.ratios += value.between / value.within;
            }
            const double lopsided = lopsidedness(table, row, column, value);
            all.broad += lopsided > 0.5;
            all.skewed += is_skewed(lopsided, value);
        }
    return all;
}

static unsigned doubts_of_verdicts(const todai_long_sum *sums, double members)
{
    if (2 * sums[TODAI_SUM_INTEGRABLE].part[0] >= members)
        return INTEGRABLE;
    if (2 * sums[TODAI_SUM_SLOW].part[0] >= members)
        return SLOW;
    const todai_long_sum *energy = &sums[TODAI_SUM_ENERGY];
    const double variance =
        todai_long_sum_covariance(&sums[TODAI_SUM_ENERGY_SQUARED], energy, energy, members);
    /* Above what a method's error makes of equal energies, and below the thermal spread. */
    const double least = 1e-3 * todai_long_sum_mean(energy, members);
    return sums[TODAI_SUM_KEEPING].part[0] == members && variance > least * least ? OWN_ENERGIES
                                                                                  : 0;
}

static unsigned judge(const toda_statistics *table)
{
    if (table->rows == 0 || table->kind == TODAI_TABLE_ENTROPIES)
        return IS_JUDGED;
    const double members = (double)toda_statistics_members(table, 0);
    const survey all = survey_values(table);
    unsigned doubts = IS_JUDGED;
    if (all.shared > 0 && all.spread == 0)
        doubts |= IDENTICAL;
    if (all.skewed > 0 && 4 * all.skewed >= all.broad)
        doubts |= SKEWED;
    if (table->kind == TODAI_TABLE_VALUES || members >= ENOUGH_MEMBERS)
        return doubts;
    if (8 * all.shorts >= all.finite)
        doubts |= SHORT;
    /* Members that sample one distribution pass this bound on chi-square 99 times in 100, even if
     * all their values move together. */
    if (all.compared > 0 && all.ratios > all.compared * (1 + 4 * sqrt(2 / (members - 1))))
        doubts |= DISAGREE;
    return doubts | doubts_of_verdicts(table->verdicts, members);
}

static unsigned doubts_of_table(const toda_statistics *table)
{
    unsigned doubts = table->doubts;
    if (!doubts)
        ((toda_statistics *)table)->doubts = doubts = judge(table);
    return doubts & ~(unsigned)IS_JUDGED;
}

/* Returns the doubts about one value. */
static unsigned estimate(const toda_statistics *table, size_t row, size_t column, double *mean,
                         double *variance)
{
    const cell value = read_cell(table, row, column);
    unsigned doubts = doubts_of_table(table);
    if (!is_skewed(lopsidedness(table, row, column, value), value))
        doubts &= ~(unsigned)SKEWED;
    *mean = value.mean;
    *variance = value.between;
    if (value.members >= ENOUGH_MEMBERS)
        return doubts;
    /* A few members say little by their spread, so their own errors count too. */
    *variance = fmax(value.between, value.within);
    if (table->kind == TODAI_TABLE_VALUES)
        return doubts | FEW_MEMBERS;
    return value.shortness > TODAI_SEEMS_SHORT ? doubts | SHORT : doubts;
}

/* Without the group `left_out`, unless that is past the last. NaN for what is no spectrum. */
static double entropy_of_groups(const toda_statistics *table, size_t row, size_t left_out,
                                double *spectrum)
{
    for (size_t column = 0; column < table->columns; column++) {
        spectrum[column] = 0;
        for (size_t group = 0; group < TODAI_GROUPS; group++)
            if (group != left_out)
                spectrum[column] +=
                    todai_long_sum_mean(todai_table_cell(table, row, column) + group, 1);
    }
    double entropy = NAN;
    toda_spectral_entropy(table->columns, spectrum, &entropy, NULL);
    return entropy;
}

/* The jackknife over the groups. Near equipartition the bias, which it also finds, is most of the
 * error. */
static toda_status estimate_entropy(const toda_statistics *table, size_t row, double *mean,
                                    double *variance, unsigned *doubts, toda_error *error)
{
    double *spectrum = todai_allocate(table->columns, sizeof *spectrum);
    if (!spectrum)
        return TODAI_OUT_OF_MEMORY(error, "statistics");
    *mean = entropy_of_groups(table, row, TODAI_GROUPS, spectrum);
    double groups = 0, sum = 0, squares = 0;
    for (size_t group = 0; group < TODAI_GROUPS; group++) {
        bool is_empty = true;
        for (size_t column = 0; is_empty && column < table->columns; column++)
            is_empty = todai_table_cell(table, row, column)[group].part[0] == 0;
        const double change = is_empty ? 0 : entropy_of_groups(table, row, group, spectrum) - *mean;
        groups += !is_empty;
        sum += change;
        squares += change * change;
    }
    todai_free(spectrum);
    const double shift = groups > 1 ? sum / groups : NAN, bias = (groups - 1) * shift;
    *variance = (groups - 1) / groups * (squares - groups * shift * shift) + bias * bias;
    *doubts = groups < TODAI_GROUPS || toda_statistics_members(table, row) < ENOUGH_MEMBERS
                  ? FEW_MEMBERS
                  : 0;
    /* Members may well start alike, but not end so. Less than this is rounding. */
    if (row + 1 == table->rows && *variance < 1e-26)
        *doubts |= IDENTICAL;
    return TODA_OK;
}

/* Adds the row's doubts to `all`, and the count of its doubtful values to `doubtful`. */
static toda_status read_row(const toda_statistics *table, size_t row, double *means, double *errors,
                            int *too_short, unsigned *all, size_t *doubtful, toda_error *error)
{
    size_t columns;
    toda_statistics_shape(table, NULL, &columns);
    for (size_t i = 0; i < columns; i++) {
        double mean, variance;
        unsigned doubts;
        if (table->kind == TODAI_TABLE_ENTROPIES)
            TODAI_TRY(estimate_entropy(table, row, &mean, &variance, &doubts, error));
        else
            doubts = estimate(table, row, i, &mean, &variance);
        if (means)
            means[i] = isnan(mean) ? NAN : mean;
        if (errors)
            errors[i] = isnan(variance) ? NAN : sqrt(variance);
        if (too_short)
            too_short[i] = doubts != 0;
        *all |= doubts;
        *doubtful += doubts != 0;
    }
    return TODA_OK;
}

toda_status toda_statistics_get(const toda_statistics *statistics, size_t row, double *means,
                                double *errors, int *too_short, toda_error *error)
{
    TODAI_REQUIRE(statistics, error);
    if (row >= statistics->rows)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no row %zu among %zu", row,
                          statistics->rows);
    return read_row(statistics, row, means, errors, too_short, &(unsigned){0}, &(size_t){0}, error);
}

/* The first that applies, which is the most telling. */
static const char *reason_of(unsigned doubts)
{
    if (doubts & INTEGRABLE)
        return "the chain is integrable, so a run keeps to what it started with however long it "
               "is; use 16 members or more";
    if (doubts & IDENTICAL)
        return "the members do not differ, so their spread says nothing; start them from random "
               "data, or use a random bath";
    if (doubts & SLOW)
        return "the run is too short for the chain to forget its state; run much longer, or use 16 "
               "members or more";
    if (doubts & OWN_ENERGIES)
        return "each member keeps an energy of its own, and the members are too few to average "
               "over that; use 16 or more";
    if (doubts & SHORT)
        return "the run is too short to hold enough independent values; run longer, or use 16 "
               "members or more";
    if (doubts & DISAGREE)
        return "the members differ by much more than their own errors allow; run longer, or use 16 "
               "members or more";
    return doubts & FEW_MEMBERS ? "the members are too few; use 16 or more"
                                : "the members are too few for values so skewed; use 32 or more";
}

const char *todai_table_doubt(const toda_statistics *table, size_t *doubtful)
{
    unsigned doubts = 0;
    size_t rows;
    *doubtful = 0;
    toda_statistics_shape(table, &rows, NULL);
    for (size_t row = 0; row < rows; row++)
        read_row(table, row, NULL, NULL, NULL, &doubts, doubtful, NULL);
    return *doubtful ? reason_of(doubts) : NULL;
}

toda_warnings *toda_statistics_warnings(const toda_statistics *statistics)
{
    if (!statistics)
        return NULL;
    toda_warnings *warnings = (toda_warnings *)&statistics->warnings;
    size_t doubtful, rows, columns;
    toda_statistics_shape(statistics, &rows, &columns);
    const char *reason = todai_table_doubt(statistics, &doubtful);
    if (reason)
        todai_warn(warnings, TODA_WARNING_ERROR_BAR, "%zu of the %zu errors may be too small: %s",
                   doubtful, rows * columns, reason);
    return warnings;
}
