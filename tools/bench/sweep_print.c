#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bench/growth.h"
#include "bench/sweep.h"
#include "common/cells.h"
#include "common/report.h"

static void write_cost(const run_result *result, FILE *file)
{
    if (result->state != RUN_SCORED) {
        fputs(",nan,nan,nan,nan", file);
        return;
    }
    fprintf(file, ",%.4g,%" PRIu64 ",%" PRIu64, result->seconds, result->score.steps,
            result->score.forces);
    put_next_number(file, result->score.energy_error);
}

static void write_row(const sweep *grid, run_key key, size_t cell, FILE *file)
{
    const run_result *result = sweep_result(grid, key);
    if (result->state == RUN_PENDING)
        return;
    put_text_cell(file, grid->data.items[key.data]);
    fprintf(file, ",%s,%c,", toda_region_name(grid->regions.items[cell / 2]), "ab"[cell % 2]);
    put_text_cell(file, grid->methods.items[key.method]->name);
    fprintf(file, ",%s,%s", plain_number(grid->times.items[key.time]).text,
            plain_number(sweep_dt(grid, key)).text);
    put_next_number(file,
                    result->state == RUN_SCORED ? sweep_cell(grid, result, cell)->error : NAN);
    if (grid->shows_cost)
        write_cost(result, file);
    if (grid->tolerances.count)
        put_next_number(file, sweep_tolerance(grid, key));
    fputc('\n', file);
}

void sweep_write_csv(const sweep *grid, FILE *file)
{
    fprintf(file, "data,region,variable,method,T,dt,error%s%s\n",
            grid->shows_cost ? ",seconds,steps,forces,energy_error" : "",
            grid->tolerances.count ? ",tol" : "");
    run_key key;
    for (key.data = 0; key.data < grid->data.count; key.data++)
        for (size_t cell = 0; cell < 2 * grid->regions.count; cell++)
            for (key.method = 0; key.method < grid->methods.count; key.method++)
                for (key.time = 0; key.time < grid->times.count; key.time++)
                    for (key.dt = 0; key.dt < sweep_settings(grid); key.dt++)
                        write_row(grid, key, cell, file);
}

/* A bit for each solver that has scored a run. */
static unsigned solvers_used(const sweep *grid)
{
    unsigned used = 0;
    for (size_t run = 0; run < grid->count; run++)
        if (grid->results[run].state == RUN_SCORED)
            used |= 1U << grid->results[run].score.solver;
    return used;
}

static bool has_several_solvers(const sweep *grid)
{
    return (solvers_used(grid) & (solvers_used(grid) - 1)) != 0;
}

static char *reference_title(const sweep *grid)
{
    char *title = text_of("%s", "");
    for (toda_solver solver = TODA_SOLVER_AUTO; toda_solver_name(solver); solver++) {
        if (!(solvers_used(grid) >> solver & 1))
            continue;
        char *longer = text_of("%s%s%s", title, *title ? " or " : "", solver_title(solver));
        free(title);
        title = longer;
    }
    return title;
}

/* The CSV has no column for these remarks. */
static void note_reference(const sweep *grid)
{
    char *title = reference_title(grid);
    if (solvers_used(grid))
        note("reference: %s; convention: %s", title, toda_convention_name(grid->convention));
    free(title);
    for (size_t run = 0; run < grid->count; run++) {
        for (size_t i = 0; i < 2 * grid->regions.count; i++) {
            const toda_cell *cell = sweep_cell(grid, &grid->results[run], i);
            if (!cell->unresolved)
                continue;
            char *name = sweep_run_name(grid, sweep_key(grid, run));
            note("%s: %s %c is within the reference's own error of %.1e", name,
                 toda_region_name(cell->region), "ab"[cell->variable], cell -> uncertainty);
            free(name);
        }
    }
}

typedef struct table {
    const sweep *grid;
    int name_width;
    bool names_solvers;                /* for each block */
    bool has_absolute, has_unresolved; /* so far */
    const run_result *sample;          /* a scored run of the present block, or NULL */
} table;

/* A default region may be left out at some times. */
static bool shows_region(const table *page, size_t region)
{
    return !page->sample || sweep_has_region(page->grid, page->sample, region);
}

static int column_width(const sweep *grid, size_t region)
{
    int length = (int)strlen(toda_region_name(grid->regions.items[region]));
    return length > 10 ? length : 10;
}

static void print_region(table *page, run_key key, size_t region)
{
    const sweep *grid = page->grid;
    for (size_t i = 2 * region; i < 2 * region + 2; i++) {
        const toda_cell *cell = sweep_cell(grid, sweep_result(grid, key), i);
        printf("%*c%.3e%c", column_width(grid, region) - 6, cell->unresolved ? '~' : ' ',
               cell->error, cell->absolute ? '*' : ' ');
        page->has_absolute |= cell->absolute != 0;
        page->has_unresolved |= cell->unresolved != 0;
    }
    if (grid->figure != FIGURE_GROWTH)
        return;
    double power = growth_power(grid, key, region);
    if (isnan(power))
        printf(" %6s", "-");
    else
        printf(" %6.2f", power);
}

static void print_table_row(table *page, run_key key)
{
    const sweep *grid = page->grid;
    const run_result *result = sweep_result(grid, key);
    if (result->state == RUN_PENDING)
        return;
    char *name = escaped(grid->methods.items[key.method]->name);
    printf("%-*s %8s", page->name_width, name,
           sweep_dt(grid, key) == 0 ? "auto" : plain_number(sweep_dt(grid, key)).text);
    free(name);
    if (sweep_tolerance(grid, key) > 0)
        printf(" %8g", sweep_tolerance(grid, key));
    else if (grid->tolerances.count)
        printf(" %8s", "-");
    if (result->state == RUN_FAILED) {
        printf(" %12s\n", "failed");
        return;
    }
    for (size_t region = 0; region < grid->regions.count; region++)
        if (shows_region(page, region))
            print_region(page, key, region);
    if (result->seconds < 0.1)
        printf(" %9.2e", result->seconds);
    else
        printf(" %9.3f", result->seconds);
    if (grid->shows_cost)
        printf(" %10" PRIu64 " %11" PRIu64 " %12.3e", result->score.steps, result->score.forces,
               result->score.energy_error);
    putchar('\n');
}

static void print_block_heading(const table *page, run_key key)
{
    const sweep *grid = page->grid;
    char *data = escaped(grid->data.items[key.data]);
    printf("\n%s, T = %s", data, plain_number(grid->times.items[key.time]).text);
    free(data);
    if (page->names_solvers && page->sample)
        printf(", against %s", toda_solver_name(page->sample->score.solver));
    printf("\n%-*s %8s", page->name_width, "method", "dt");
    if (grid->tolerances.count)
        printf(" %8s", "tol");
    for (size_t region = 0; region < grid->regions.count; region++) {
        if (!shows_region(page, region))
            continue;
        const char *name = toda_region_name(grid->regions.items[region]);
        int width = column_width(grid, region);
        printf(" %*s a  %*s b %s", width, name, width, name,
               grid->figure == FIGURE_GROWTH ? "  power" : "");
    }
    printf(" %9s", "seconds");
    if (grid->shows_cost)
        printf(" %10s %11s %12s", "steps", "forces", "energy_error");
    putchar('\n');
}

static void print_table_block(table *page, run_key key)
{
    const sweep *grid = page->grid;
    page->sample = NULL;
    for (key.dt = 0; key.dt < sweep_settings(grid); key.dt++)
        for (key.method = 0; key.method < grid->methods.count; key.method++)
            if (sweep_result(grid, key)->state == RUN_SCORED)
                page->sample = sweep_result(grid, key);
    print_block_heading(page, key);
    for (key.dt = 0; key.dt < sweep_settings(grid); key.dt++)
        for (key.method = 0; key.method < grid->methods.count; key.method++)
            print_table_row(page, key);
}

static void print_footnotes(const table *page)
{
    bool has_powers = page->grid->figure == FIGURE_GROWTH;
    if (page->has_absolute || page->has_unresolved || has_powers)
        putchar('\n');
    if (page->has_absolute)
        puts("* An absolute error, since the true solution is background there.");
    if (page->has_unresolved)
        puts("~ Within the reference's own error, so no digit is to be trusted.");
    if (has_powers)
        puts("The error of a grows as t to the given power, fitted before it saturates.");
}

static const char *norm_title(const sweep *grid)
{
    for (size_t i = 0; i < grid->regions.count; i++)
        if (grid->regions.items[i] == TODA_REGION_WHOLE)
            return grid->regions.count == 1 ? "2-norm" : "sorted norm (whole: the 2-norm)";
    return "sorted norm";
}

static void print_table(const sweep *grid)
{
    table page = {grid, (int)strlen("method"), has_several_solvers(grid), false, false, NULL};
    for (size_t i = 0; i < grid->methods.count; i++)
        if (strlen(grid->methods.items[i]->name) > (size_t)page.name_width)
            page.name_width = (int)strlen(grid->methods.items[i]->name);
    printf("Relative errors in the %s, and run time in processor seconds.\n", norm_title(grid));
    char *title = reference_title(grid);
    if (solvers_used(grid))
        printf("Reference: %s. Convention: %s.\n", title, toda_convention_name(grid->convention));
    free(title);
    size_t first_time = grid->figure == FIGURE_GROWTH ? grid->times.count - 1 : 0;
    run_key key = {0};
    for (key.data = 0; key.data < grid->data.count; key.data++)
        for (key.time = first_time; key.time < grid->times.count; key.time++)
            print_table_block(&page, key);
    print_footnotes(&page);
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
