#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bench/sweep.h"
#include "common/cells.h"
#include "common/report.h"

static void write_row(const sweep *grid, run_key key, size_t cell, FILE *file)
{
    const run_result *result = sweep_result(grid, key);
    if (result->state == RUN_PENDING)
        return;
    put_text_cell(file, grid->data.items[key.data]);
    fprintf(file, ",%s,%c,", toda_region_name(sweep_region(grid, cell / 2)), "ab"[cell % 2]);
    put_text_cell(file, grid->methods.items[key.method]->name);
    fprintf(file, ",%s,%s", plain_number(grid->times.items[key.time]).text,
            plain_number(sweep_dt(grid, key)).text);
    put_next_number(file, result->state == RUN_SCORED ? result->score.cells[cell].error : NAN);
    fputc('\n', file);
}

void sweep_write_csv(const sweep *grid, FILE *file)
{
    fputs("data,region,variable,method,T,dt,error\n", file);
    run_key key;
    for (key.data = 0; key.data < grid->data.count; key.data++)
        for (size_t cell = 0; cell < 2 * sweep_regions(grid); cell++)
            for (key.method = 0; key.method < grid->methods.count; key.method++)
                for (key.time = 0; key.time < grid->times.count; key.time++)
                    for (key.dt = 0; key.dt < grid->dts.count; key.dt++)
                        write_row(grid, key, cell, file);
}

/* NULL if no run has a score. */
static const toda_score *any_score(const sweep *grid)
{
    for (size_t run = 0; run < grid->count; run++)
        if (grid->results[run].state == RUN_SCORED)
            return &grid->results[run].score;
    return NULL;
}

/* The CSV has no column for these remarks. */
static void note_reference(const sweep *grid)
{
    if (any_score(grid))
        note("reference: %s; convention: %s", solver_title(any_score(grid)->solver),
             toda_convention_name(grid->convention));
    for (size_t run = 0; run < grid->count; run++) {
        const toda_score *score = &grid->results[run].score;
        for (size_t i = 0; i < score->cell_count; i++) {
            const toda_cell *cell = &score->cells[i];
            if (!cell->unresolved)
                continue;
            char *name = sweep_run_name(grid, sweep_key(grid, run));
            note("%s: %s %c is within the reference's own error of %.1e", name,
                 toda_region_name(cell->region), "ab"[cell->variable], cell -> uncertainty);
            free(name);
        }
    }
}

typedef struct marks {
    bool absolute, unresolved;
} marks;

static void print_table_row(const sweep *grid, run_key key, int name_width, marks *seen)
{
    const run_result *result = sweep_result(grid, key);
    if (result->state == RUN_PENDING)
        return;
    printf("%-*s %8s", name_width, grid->methods.items[key.method]->name,
           sweep_dt(grid, key) == 0 ? "auto" : plain_number(sweep_dt(grid, key)).text);
    if (result->state == RUN_FAILED) {
        printf(" %12s\n", "failed");
        return;
    }
    for (size_t i = 0; i < result->score.cell_count; i++) {
        const toda_cell *cell = &result->score.cells[i];
        printf("   %c%.3e%c", cell->unresolved ? '~' : ' ', cell->error,
               cell->absolute ? '*' : ' ');
        seen->absolute |= cell->absolute != 0;
        seen->unresolved |= cell->unresolved != 0;
    }
    printf(" %9.3f\n", result->seconds);
}

static void print_table_block(const sweep *grid, run_key key, int name_width, marks *seen)
{
    printf("\n%s, T = %s\n%-*s %8s", grid->data.items[key.data],
           plain_number(grid->times.items[key.time]).text, name_width, "method", "dt");
    for (size_t cell = 0; cell < 2 * sweep_regions(grid); cell++)
        printf(" %10s %c ", toda_region_name(sweep_region(grid, cell / 2)), "ab"[cell % 2]);
    printf(" %9s\n", "seconds");
    for (key.dt = 0; key.dt < grid->dts.count; key.dt++)
        for (key.method = 0; key.method < grid->methods.count; key.method++)
            print_table_row(grid, key, name_width, seen);
}

static void print_table(const sweep *grid)
{
    size_t name_width = strlen("method");
    for (size_t i = 0; i < grid->methods.count; i++)
        if (strlen(grid->methods.items[i]->name) > name_width)
            name_width = strlen(grid->methods.items[i]->name);
    puts("Relative errors in the sorted norm, and run time in processor seconds.");
    if (any_score(grid))
        printf("Reference: %s. Convention: %s.\n", solver_title(any_score(grid)->solver),
               toda_convention_name(grid->convention));
    marks seen = {false, false};
    run_key key = {0};
    for (key.data = 0; key.data < grid->data.count; key.data++)
        for (key.time = 0; key.time < grid->times.count; key.time++)
            print_table_block(grid, key, (int)name_width, &seen);
    if (seen.absolute || seen.unresolved)
        putchar('\n');
    if (seen.absolute)
        puts("* An absolute error, since the true solution is background there.");
    if (seen.unresolved)
        puts("~ Within the reference's own error, so no digit is to be trusted.");
}

void sweep_print(const sweep *grid)
{
    if (grid->format == FORMAT_TABLE) {
        print_table(grid);
        return;
    }
    sweep_write_csv(grid, stdout);
    flush_output();
    note_reference(grid);
}
