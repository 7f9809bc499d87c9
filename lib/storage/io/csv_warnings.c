/* The ways in which a table that is read without a fault may not mean what its author thinks. */
#include <math.h>
#include <string.h>

#include "state/lattice/variables.h"
#include "storage/io/numbering.h"

/* Each returns whether it applies, and if so describes itself in `warning`. */
typedef bool (*warning_fn)(const toda_csv *csv, const toda_chain *chain, toda_error *warning);

#define WARN(warning, ...) (todai_describe(warning, TODA_OK, __VA_ARGS__), true)

static bool counts_from_zero(const toda_csv *csv, const toda_chain *chain, toda_error *warning)
{
    /* A table of bonds has a good reason for a row 0 between fixed ends. */
    bool needs_row_0 = toda_csv_has_state(csv) && csv->header.view != TODA_VIEW_QP;
    for (int i = 0; i < TODAI_COEFFICIENTS; i++)
        needs_row_0 |= todai_table_has(csv, i) && todai_coefficient_first(chain, i) == 0;
    const bool fixed = chain->ends == TODA_ENDS_FIXED;
    if (!todai_may_count_from_zero(csv, chain) ||
        (needs_row_0 && fixed && csv->count != chain->particles))
        return false;
    if (chain->ends == TODA_ENDS_PERIODIC)
        return WARN(warning,
                    "the rows are numbered 0 to %" PRId64 ", but the particles 1 to %zu, so row 0 "
                    "is the ring's last particle; if the file counts from 0, use %s",
                    csv->highest, chain->particles, todai_from_zero_option(csv));
    return WARN(warning,
                "the rows are numbered 0 to %" PRId64 ", but the particles 1 to %zu, so row 0 is "
                "%s and particle %zu has no row; if the file counts from 0, use %s",
                csv->highest, chain->particles, fixed ? "the wall" : "left out", chain->particles,
                todai_from_zero_option(csv));
}

static bool overrules_header(const toda_csv *csv, const toda_chain *chain, toda_error *warning)
{
    (void)chain;
    return csv->overruled &&
           WARN(warning, "the list of columns overrules the header, which says '%s'", csv->names);
}

static bool ignores_labels(const toda_csv *csv, const toda_chain *chain, toda_error *warning)
{
    (void)chain;
    return csv->labels_skip &&
           WARN(warning,
                "the first column of '%s' is ignored, and the rows are taken in their order; if it "
                "numbers the sites, say so with %s n,q,p",
                csv->names, todai_columns_option(csv));
}

static bool chain_differs(const toda_csv *csv, const toda_chain *chain, todai_numbering numbering,
                          int coefficient)
{
    const bool infinite = chain->ends == TODA_ENDS_INFINITE;
    const int64_t first = todai_coefficient_first(chain, coefficient);
    const size_t count = todai_coefficient_count(chain, coefficient);
    for (const todai_table_row *row = csv->rows; row < csv->rows + csv->count; row++) {
        const size_t index = infinite ? 0 : (size_t)(todai_numbering_site(numbering, row) - first);
        const double value = todai_table_coefficient(csv, row, coefficient);
        if ((infinite || index < count) && !isnan(value) &&
            value != todai_coefficient_of_chain(chain, coefficient, index))
            return true;
    }
    return false;
}

static bool ignores_coefficients(const toda_csv *csv, const toda_chain *chain, toda_error *warning)
{
    todai_numbering numbering;
    if (todai_numbering_find(csv, chain, &numbering, NULL) != TODA_OK)
        return false;
    char names[TODA_MESSAGE_SIZE] = "";
    int count = 0;
    for (int i = 0; i < TODAI_COEFFICIENTS; i++)
        if (todai_table_has(csv, i) && chain_differs(csv, chain, numbering, i))
            snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s",
                     count++ ? ", " : "", todai_coefficient_name(i));
    return count &&
           WARN(warning, "the column%s %s %s ignored, and the chain has other values; %s",
                count > 1 ? "s" : "", names, count > 1 ? "are" : "is",
                chain->ends == TODA_ENDS_INFINITE ? "only a finite chain can take them"
                : csv->options.name_flags ? "to use them, give the file to --coefficients too"
                                          : "to use them, make the chain from the table");
}

static bool drops_columns(const toda_csv *csv, const toda_chain *chain, toda_error *warning)
{
    bool has_lent = csv->loan.named_count;
    for (int i = 0; i < TODAI_COEFFICIENTS; i++)
        has_lent |= csv->loan.values[i] != NULL;
    char list[TODA_MESSAGE_SIZE] = "";
    for (const char *next = csv->header.unused; *next; next += strspn(next, ", ")) {
        char name[TODAI_UNUSED_SIZE] = "";
        const size_t length = strcspn(next, ",");
        memcpy(name, next, length);
        next += length;
        const size_t used = strlen(list), bare = strcspn(name, " [(");
        const char after = name[bare];
        name[bare] = '\0';
        bool is_used = false;
        for (size_t k = 0; k < csv->loan.named_count; k++)
            is_used |=
                strcmp(name, csv->loan.named[k].name) == 0 && todai_chain_mentions(chain, name);
        name[bare] = after;
        if (!is_used)
            snprintf(list + used, sizeof list - used, "%s%s", used ? ", " : "", name);
    }
    return has_lent && *list &&
           WARN(warning,
                "these columns are not used: %s; a coefficient needs its own name, such as mass, "
                "spring or onsite_k2, or a formula of the chain that names it",
                list);
}

/* How far a row's bond and particle are from the background. `next` is a neighbouring row. */
typedef struct offset {
    double x, y;
} offset;

static offset offset_of(const toda_csv *csv, const todai_table_row *row,
                        const todai_table_row *next)
{
    const toda_view view = csv->header.view;
    return (offset){row->x - (view == TODA_VIEW_QP ? next->x : todai_background(view)), row->y};
}

/* A plateau has this many rows, which agree to a hundredth, and are that share of the largest. */
enum { PLATEAU_ROWS = 4 };
#define PLATEAU_SHARE 0.01

static bool starts_plateau(const toda_csv *csv, const todai_table_row *edge, int inward,
                           double least)
{
    const offset level = offset_of(csv, edge, edge + inward);
    const double height = fabs(level.x) + fabs(level.y);
    const todai_table_row *row = edge;
    for (int i = 0; i < PLATEAU_ROWS; i++, row += inward) {
        const offset here = offset_of(csv, row, row + inward);
        if (row->site != edge->site + (int64_t)i * inward ||
            fabs(here.x - level.x) + fabs(here.y - level.y) > PLATEAU_SHARE * height)
            return false;
    }
    return height > least;
}

static bool ends_on_plateau(const toda_csv *csv, const toda_chain *chain, toda_error *warning)
{
    if (chain->ends != TODA_ENDS_INFINITE || !toda_csv_has_state(csv) || csv->count <= PLATEAU_ROWS)
        return false;
    const todai_table_row *first = csv->rows, *last = csv->rows + csv->count - 1;
    double largest = 0;
    for (const todai_table_row *row = first; row < last; row++) {
        const offset here = offset_of(csv, row, row + 1);
        largest = fmax(largest, fabs(here.x) + fabs(here.y));
    }
    const bool at_right = starts_plateau(csv, last, -1, PLATEAU_SHARE * largest);
    return (at_right || starts_plateau(csv, first, 1, PLATEAU_SHARE * largest)) &&
           WARN(warning,
                "the rows end on a plateau at site %" PRId64 ", but the infinite lattice is at "
                "rest beyond them, so a step is read as a box; pose a step on a finite chain%s "
                "whose ends no wave reaches in time",
                (at_right ? last : first)->site,
                csv->options.name_flags ? " (--ends fixed --particles N)" : "");
}

static bool lacks_bond_0(const toda_csv *csv, const toda_chain *chain, toda_error *warning)
{
    if (!csv->loan.count && !csv->loan.values[TODAI_SPRING])
        return false;
    if (chain->ends != TODA_ENDS_FIXED || csv->count != chain->particles || csv->lowest != 1)
        return false;
    for (int i = 0; i < TODAI_COEFFICIENTS; i++)
        if (todai_table_has(csv, i) && todai_coefficient_is_of_bonds(i))
            return WARN(warning,
                        "fixed ends have the bonds 0 to %zu, but there is no row 0, so the bond at "
                        "the left wall has the %s %g",
                        chain->particles, todai_coefficient_name(i),
                        todai_coefficient_of_chain(chain, i, 0));
    return false;
}

int toda_csv_warning(const toda_csv *csv, const toda_chain *chain, size_t index,
                     char text[TODA_MESSAGE_SIZE])
{
    static const warning_fn warnings[] = {overrules_header,     ignores_labels, counts_from_zero,
                                          ignores_coefficients, drops_columns,  lacks_bond_0,
                                          ends_on_plateau};
    toda_chain ours;
    if (!csv || !text || todai_chain_read(&ours, chain, NULL) != TODA_OK)
        return 0;
    toda_error warning;
    for (size_t i = 0; i < sizeof warnings / sizeof *warnings; i++)
        if (warnings[i](csv, &ours, &warning) && index-- == 0) {
            todai_table_blame(csv, TODA_ERROR_FORMAT, &warning);
            memcpy(text, warning.message, TODA_MESSAGE_SIZE);
            return 1;
        }
    return 0;
}
