#include "common/input.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/flags.h"
#include "common/progress.h"
#include "common/ranks.h"
#include "common/report.h"

typedef struct input {
    const char *path;
    toda_csv *table;
} input;

static input *inputs;
static size_t input_count;

/* A launcher gives standard input to rank 0 alone. */
static toda_status read_shared_input(toda_csv **table, const toda_csv_options *options,
                                     toda_error *error)
{
    char *bytes = NULL;
    size_t size = 0;
    for (size_t room = 0; rank_index() == 0 && size == room && size <= TODA_CSV_MAX_BYTES;) {
        room = 2 * room + BUFSIZ;
        bytes = reallocate(bytes, room, 1);
        size += fread(bytes + size, 1, room - size, stdin);
    }
    if (ferror(stdin))
        fail("cannot read standard input: %s", strerror(errno));
    ranks_join(&bytes, &size);
    toda_status status = toda_csv_parse_with(table, bytes, size, options, error);
    free(bytes);
    return status;
}

/* --columns and --from-zero describe the file of --data, or without one that of --coefficients. */
static bool is_described(const char *path, bool is_for_chain)
{
    const char *data = flag_peek("data");
    return !is_for_chain || !data || strcmp(data, path) == 0 ||
           (strcmp(data, "-") != 0 && access(data, F_OK) != 0);
}

static toda_csv *read_table(const char *path)
{
    bool is_piped = strcmp(path, "-") == 0;
    bool is_for_chain = flag_given("coefficients") && strcmp(flag_peek("coefficients"), path) == 0;
    toda_csv_options options = {.size = sizeof options,
                                .name = is_piped ? "standard input" : NULL,
                                .progress = progress_of_call,
                                .coefficients = is_for_chain,
                                .name_flags = 1};
    if (is_described(path, is_for_chain)) {
        options.columns = flag_text("columns", NULL);
        options.from_zero = flag_switch("from-zero");
    }
    toda_error error;
    toda_csv *table = NULL;
    toda_status status = !is_piped          ? toda_csv_open_with(&table, path, &options, &error)
                         : rank_count() > 1 ? read_shared_input(&table, &options, &error)
                                            : toda_csv_read(&table, stdin, &options, &error);
    require(status, &error);
    return table;
}

toda_csv *input_table(const char *path)
{
    for (size_t i = 0; i < input_count; i++)
        if (strcmp(inputs[i].path, path) == 0)
            return inputs[i].table;
    inputs = reallocate(inputs, input_count + 1, sizeof *inputs);
    inputs[input_count] = (input){path, read_table(path)};
    return inputs[input_count++].table;
}

void input_add_chain_warnings(const toda_lattice *lattice)
{
    const char *path = flag_given("coefficients") ? flag_peek("coefficients") : NULL;
    char text[TODA_MESSAGE_SIZE];
    for (size_t i = 0;
         path && toda_csv_warning(input_table(path), toda_lattice_chain(lattice), i, text); i++)
        toda_warnings_add(toda_lattice_warnings(lattice), TODA_WARNING_TABLE, text);
}

void input_release(void)
{
    while (input_count > 0)
        toda_csv_free(inputs[--input_count].table);
    free(inputs);
    inputs = NULL;
}
