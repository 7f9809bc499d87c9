/* Any bytes are refused with a message, or give a state that reads back as it is written. */
#include <string.h>
#include <toda/toda.h>

#include "fuzz/target.h"

enum { WIDEST = 200, PARTICLES = 6, LONGEST_TABLE = 128 * WIDEST };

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

static void apply_to(toda_ends ends, const toda_csv *csv)
{
    const toda_chain chain = {.size = sizeof chain,
                              .ends = ends,
                              .particles = ends == TODA_ENDS_INFINITE ? 0 : PARTICLES};
    toda_lattice *lattice;
    DEMAND(toda_lattice_new(&lattice, &chain, NULL) == TODA_OK);
    if (toda_csv_apply(csv, lattice, NULL) == TODA_OK)
        check_round_trip(lattice, csv);
    toda_lattice_free(lattice);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    toda_csv *csv;
    toda_error error = {TODA_OK, ""};
    const toda_status status = toda_csv_parse(&csv, data, size, &error);
    if (status != TODA_OK) {
        DEMAND(!csv && error.status == status && error.message[0]);
        for (const char *c = error.message; *c; c++)
            DEMAND(*c >= ' ' && *c <= '~');
        return 0;
    }
    inputs_accepted++;
    int64_t first;
    size_t count;
    toda_csv_range(csv, &first, &count);
    /* Wider tables, and finite chains far from their table, only cost memory. */
    for (toda_ends ends = 0; count <= WIDEST && toda_ends_name(ends); ends++)
        if (ends != TODA_ENDS_WINDOW || llabs(first) <= WIDEST)
            apply_to(ends, csv);
    toda_csv_free(csv);
    return 0;
}
