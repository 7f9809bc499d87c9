#include "fuzz/tables.h"

#include <string.h>
#include <toda/toda.h>

enum { WIDEST = 200, PARTICLES = 4, LONGEST_TABLE = 128 * WIDEST };

size_t inputs_accepted;

static void write_text(const toda_lattice *lattice, toda_view view, int64_t first, size_t count,
                       char *text)
{
    FILE *file = fmemopen(text, LONGEST_TABLE, "w");
    DEMAND(toda_csv_write(lattice, view, first, count, file, NULL) == TODA_OK);
    fclose(file);
}

static void check_round_trip(toda_lattice *lattice, const toda_csv *csv)
{
    static char written[LONGEST_TABLE], again[LONGEST_TABLE];
    int64_t first;
    size_t count;
    toda_csv_range(csv, &first, &count);
    if (toda_lattice_chain(lattice)->ends != TODA_ENDS_INFINITE)
        count = 0;
    write_text(lattice, toda_csv_view(csv), first, count, written);
    toda_csv *copy;
    DEMAND(toda_csv_parse(&copy, written, strlen(written), NULL) == TODA_OK);
    DEMAND(toda_csv_apply(copy, lattice, NULL) == TODA_OK);
    write_text(lattice, toda_csv_view(copy), first, count, again);
    DEMAND(strcmp(written, again) == 0);
    toda_csv_free(copy);
}

static void check_message(const char *message)
{
    DEMAND(message[0]);
    for (const char *c = message; *c; c++)
        DEMAND(*c >= ' ' && *c <= '~');
}

static void apply_to(toda_ends ends, toda_csv *csv, bool coefficients)
{
    toda_chain chain = {.size = sizeof chain,
                        .ends = ends,
                        .particles = ends == TODA_ENDS_INFINITE ? 0 : PARTICLES};
    toda_error error;
    if (coefficients && toda_csv_chain(csv, &chain, &error) != TODA_OK)
        check_message(error.message);
    toda_lattice *lattice;
    if (toda_lattice_new(&lattice, &chain, &error) != TODA_OK) {
        check_message(error.message);
        return;
    }
    for (size_t i = 0; toda_csv_warning(csv, &chain, i, error.message); i++)
        check_message(error.message);
    if (toda_csv_apply(csv, lattice, &error) == TODA_OK)
        check_round_trip(lattice, csv);
    else
        check_message(error.message);
    toda_lattice_free(lattice);
}

bool try_table(const uint8_t *data, size_t size, const char *columns, bool coefficients)
{
    const toda_csv_options options = {.size = sizeof options,
                                      .columns = columns,
                                      .coefficients = coefficients,
                                      .from_zero = coefficients && columns};
    toda_csv *csv;
    toda_error error = {TODA_OK, ""};
    const toda_status status = toda_csv_parse_with(&csv, data, size, &options, &error);
    if (status != TODA_OK) {
        DEMAND(!csv && error.status == status);
        check_message(error.message);
        return false;
    }
    int64_t first;
    size_t count;
    toda_csv_range(csv, &first, &count);
    /* Wider tables, and finite chains far from their table, only cost memory. */
    for (toda_ends ends = 0; count <= WIDEST && toda_ends_name(ends); ends++)
        if (ends != TODA_ENDS_WINDOW || llabs(first) <= WIDEST)
            apply_to(ends, csv, coefficients);
    toda_csv_free(csv);
    return true;
}
