#include "common/data.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/flags.h"
#include "common/progress.h"
#include "common/report.h"
#include "common/warnings.h"
#include "results/hdf5_files.h"

bool is_paper_data(const char *name)
{
    for (size_t i = 0; toda_data_name(i); i++)
        if (strcmp(toda_data_name(i), name) == 0)
            return true;
    return false;
}

bool is_choice(const char *option, const char *name)
{
    for (size_t i = 0; toda_option_choice(option, i); i++)
        if (strcmp(toda_option_choice(option, i), name) == 0)
            return true;
    return false;
}

/* The study keeps each table under its file's name. */
static void give_once(const char *option, const char *path, const char *columns)
{
    static struct given {
        const struct given *earlier;
        char path[];
    } * last;
    for (const struct given *each = last; path && each; each = each->earlier)
        if (strcmp(each->path, path) == 0)
            return;
    if (!path || strcmp(path, "-") == 0 || !hdf5_is_file(path))
        return;
    hdf5_columns table = hdf5_read_columns(path, strcmp(option, "data") == 0, columns);
    toda_error error;
    require(
        toda_study_set_table(flags_study(), option, table.names, table.rows, table.values, &error),
        &error);
    free(table.names);
    free(table.values);
    struct given *added = flags_allocate(1, sizeof *added + strlen(path) + 1);
    added->earlier = last;
    memcpy(added->path, path, strlen(path) + 1);
    last = added;
}

void give_hdf5_tables(const char *data)
{
    bool is_table =
        data && !is_choice("data", data) && (strcmp(data, "-") == 0 || access(data, F_OK) == 0);
    if (is_table)
        give_once("data", data, flag_peek("columns"));
    give_once("coefficients", flag_peek("coefficients"), is_table ? NULL : flag_peek("columns"));
}

toda_lattice *lattice_with_data(const char *data)
{
    toda_error error;
    toda_lattice *lattice = NULL;
    require(toda_study_set(flags_study(), "data", data, &error), &error);
    give_hdf5_tables(data);
    require(toda_study_lattice(flags_study(), 0, &lattice, &error), &error);
    require(toda_lattice_set_progress(lattice, progress_of_call, NULL, &error), &error);
    warnings_of(lattice);
    return lattice;
}
