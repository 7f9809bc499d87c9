/* toda score */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "bench/truth.h"
#include "common/progress.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/subcommands.h"
#include "results/hdf5_files.h"
#include "solve/buffer.h"

/* A sweep of one run, whose method is only a name. */
static void read_flags(sweep *grid, toda_method *method)
{
    static const char *const needed[] = {"data", "time", "state"};
    for (size_t i = 0; i < COUNT_OF(needed); i++)
        flag_require(needed[i], "toda score");
    const char **data = flags_allocate(1, sizeof *data);
    double *numbers = flags_allocate(2, sizeof *numbers);
    *data = flag_text("data", NULL);
    if (strcmp(*data, "-") == 0 && strcmp(flag_peek("state"), "-") == 0)
        fail_usage("--data and --state cannot both be standard input");
    numbers[0] = flag_number("time", NOT_ZERO, 0);
    numbers[1] = flag_number("dt", POSITIVE, 0);
    method->name = flag_text("method", flag_peek("state"));
    grid->data = (word_list){1, data};
    grid->methods = (method_list){1, flags_allocate(1, sizeof(toda_method *))};
    grid->methods.items[0] = method;
    grid->times = (number_list){1, numbers};
    grid->dts = (number_list){1, numbers + 1};
}

/* --columns is for the state, and must not overrule the header of the data's file. Only a regular
 * file can be read twice. */
static void keep_columns_from(const char *data)
{
    struct stat file;
    toda_csv *table = NULL;
    toda_error error;
    if (!flag_text("columns", NULL) || stat(data, &file) != 0 || !S_ISREG(file.st_mode))
        return;
    if (toda_csv_open(&table, data, NULL) == TODA_OK)
        require(toda_study_set(flags_study(), "columns", NULL, &error), &error);
    toda_csv_free(table);
}

/* The library reads no HDF5, so it gets the columns as text. */
static toda_status read_hdf5(toda_csv **table, const char *path, toda_csv_options options,
                             toda_error *error)
{
    hdf5_columns found = hdf5_read_columns(path, true, options.columns);
    buffer text = {0};
    buffer_put(&text, found.names);
    for (size_t i = 0; i < found.rows * found.width; i++) {
        char cell[1 + TODA_CSV_NUMBER_SIZE] = {i % found.width ? ',' : '\n'};
        toda_csv_number(cell + 1, found.values[i % found.width * found.rows + i / found.width]);
        buffer_put(&text, cell);
    }
    buffer_put(&text, "\n");
    options.columns = NULL;
    toda_status status = toda_csv_parse_with(table, text.bytes, text.size, &options, error);
    buffer_free(&text);
    free(found.names);
    free(found.values);
    return status;
}

static toda_csv *read_state(void)
{
    const char *path = flag_text("state", NULL);
    bool is_piped = strcmp(path, "-") == 0;
    toda_csv_options options = {.size = sizeof options,
                                .columns = flag_peek("columns"),
                                .name = is_piped ? "standard input" : path,
                                .from_zero = flag_switch("from-zero"),
                                .name_flags = 1};
    /* A launcher gives standard input to rank 0 alone, and only that rank scores. */
    if (rank_index() > 0)
        return NULL;
    toda_csv *table = NULL;
    toda_error error;
    require(is_piped             ? toda_csv_read(&table, stdin, &options, &error)
            : hdf5_is_file(path) ? read_hdf5(&table, path, options, &error)
                                 : toda_csv_open_with(&table, path, &options, &error),
            &error);
    return table;
}

static void score_table(const sweep *grid, initial_data data, const toda_csv *table)
{
    toda_error error;
    for (size_t i = 0; toda_csv_warning(table, toda_lattice_chain(data.lattice), i, error.message);
         i++)
        note("warning: %s", error.message);
    toda_reference *reference = NULL;
    make_truth(grid, (run_key){0}, 1, data, 0, "reference", &reference);
    progress_erase();
    *grid->results = (run_result){.state = RUN_SCORED, .score.size = sizeof(toda_score)};
    toda_status status =
        toda_reference_score_table(reference, table, &grid->results->score, &error);
    toda_reference_free(reference);
    require(status, &error);
}

static int run(void)
{
    toda_method method = {.size = sizeof method};
    sweep grid = {0};
    read_flags(&grid, &method);
    keep_columns_from(grid.data.items[0]);
    initial_data data = initial_data_from_flags(grid.data.items[0]);
    grid.is_finite = toda_lattice_chain(data.lattice)->ends != TODA_ENDS_INFINITE;
    sweep_read_flags(&grid);
    sweep_read_truth(&grid);
    grid.format = FORMAT_CSV;
    sweep_prepare(&grid);
    toda_csv *table = read_state();
    flags_finish();
    if (table) {
        score_table(&grid, data, table);
        sweep_print(&grid);
    }
    toda_csv_free(table);
    initial_data_free(data);
    return EXIT_SUCCESS;
}

static const flag_group score_flags = {
    "The state and its score",
    (const flag[]){
        {"data", "NAME|FILE", "the initial data, as for toda solve", NULL},
        {"time", "T", "the time of the state", NULL},
        {"state", "FILE", "the state, in any form that --data reads; - is standard input", NULL},
        {"method", "TEXT", "what to print as the method (default: the file's name)", NULL},
        {"dt", "DT", "what to print as the step (default 0)", NULL},
        REGIONS_FLAG,
        CONVENTION_FLAG,
        REFERENCE_FLAG,
        FREQUENCY_FLAG,
        {"threads", "N|all", "threads for the reference (default all)", NULL},
        {0}}};

const subcommand score_command = {
    .name = "score",
    .summary = "score a final state from any program",
    .usage = "toda score --data NAME|FILE --time T --state FILE [--regions LIST]",
    .description = "Prints the errors of a and b in a state against the true solution, in the\n"
                   "columns of toda bench --format csv.",
    .groups = {&score_flags, &chain_flags, &data_flags},
    .run = run};
