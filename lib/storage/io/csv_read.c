/* Opens a table, and hands it to the reader of its kind. */
#include <string.h>

#include "core/memory.h"
#include "core/sized.h"
#include "storage/io/files.h"
#include "storage/io/npy_header.h"
#include "storage/io/readers.h"

static toda_status parse_columns(const toda_csv *csv, const char *list, todai_header *given,
                                 toda_error *error)
{
    const bool stateless = csv->options.coefficients;
    if (!todai_header_from_list(list, stateless, given))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the list of columns '%.100s' names no %s",
                          list,
                          stateless ? "coefficient, such as mass or spring"
                                    : "pair of variables; it needs " TODAI_HEADER_CHOICES);
    if (given->ambiguity)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the list of columns '%.100s' %s; _ skips a column", list,
                          given->ambiguity);
    return TODA_OK;
}

static toda_status fill(toda_csv *csv, todai_source *source, const char *columns, toda_error *error)
{
    todai_header given;
    if (columns) {
        TODAI_TRY(parse_columns(csv, columns, &given, error));
        todai_table_note_names(csv, (todai_slice){columns, columns + strlen(columns)});
    }
    source->progress = csv->options.progress;
    source->context = csv->options.context;
    TODAI_TRY(todai_source_start(source, error));
    csv->is_array = todai_npy_has_magic(source->head, source->head_size);
    TODAI_TRY((csv->is_array ? todai_read_array : todai_read_text)(csv, source,
                                                                   columns ? &given : NULL, error));
    return todai_table_finish(csv, error);
}

static toda_csv *new_table(const toda_csv_options *options, const char *name)
{
    toda_csv *csv = todai_allocate(1, sizeof *csv);
    if (!csv)
        return NULL;
    csv->options = *options;
    csv->options.columns = csv->options.name = NULL;
    if (!name)
        return csv;
    const size_t size = strlen(name) + 1;
    csv->name = todai_allocate(size, 1);
    if (!csv->name) {
        toda_csv_free(csv);
        return NULL;
    }
    memcpy(csv->name, name, size);
    return csv;
}

static toda_status read_table(toda_csv **made, todai_source source, const char *path,
                              const toda_csv_options *theirs, toda_error *error)
{
    toda_csv_options options;
    TODAI_TRY(todai_sized_read(&options, sizeof options, theirs, "toda_csv_options", error));
    if (options.reserved)
        return TODAI_FAIL(error, TODA_ERROR_VERSION, "toda_csv_options: reserved must be 0");
    toda_csv *csv = new_table(&options, options.name ? options.name : path);
    if (!csv)
        return TODAI_OUT_OF_MEMORY(error, "a table");
    const toda_status status =
        todai_table_blame(csv, fill(csv, &source, options.columns, error), error);
    if (status == TODA_OK)
        *made = csv;
    else
        toda_csv_free(csv);
    return status;
}

toda_status toda_csv_parse_with(toda_csv **csv, const void *bytes, size_t size,
                                const toda_csv_options *options, toda_error *error)
{
    TODAI_REQUIRE(csv, error);
    *csv = NULL;
    if (size)
        TODAI_REQUIRE(bytes, error);
    return read_table(csv, (todai_source){.memory = bytes, .size = size}, NULL, options, error);
}

toda_status toda_csv_read(toda_csv **csv, FILE *file, const toda_csv_options *options,
                          toda_error *error)
{
    TODAI_REQUIRE(csv, error);
    *csv = NULL;
    TODAI_REQUIRE(file, error);
    return read_table(csv, (todai_source){.file = file}, NULL, options, error);
}

toda_status toda_csv_open_with(toda_csv **csv, const char *path, const toda_csv_options *options,
                               toda_error *error)
{
    TODAI_REQUIRE(csv, error);
    *csv = NULL;
    TODAI_REQUIRE(path, error);
    FILE *file = fopen(path, "rbe");
    if (!file)
        return todai_blame_file(path, TODAI_FAIL_IO(error, "open"), error);
    const toda_status status = read_table(csv, (todai_source){.file = file}, path, options, error);
    fclose(file);
    return status;
}

toda_status toda_csv_parse(toda_csv **csv, const void *bytes, size_t size, toda_error *error)
{
    return toda_csv_parse_with(csv, bytes, size, NULL, error);
}

toda_status toda_csv_open(toda_csv **csv, const char *path, toda_error *error)
{
    return toda_csv_open_with(csv, path, NULL, error);
}
