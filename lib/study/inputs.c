#include "study/inputs.h"

#include <errno.h>
#include <string.h>
#include <toda/checkpoint.h>
#include <unistd.h>

#include "core/status.h"
#include "storage/io/files.h"

/* Held files go into a checkpoint's note, beside the results. */
#define MOST_HELD (TODA_MAX_NOTE / 4)

typedef struct input {
    const char *path;
    toda_csv *table;
} input;

static void release(void *memory)
{
    toda_csv_free(((input *)memory)->table);
}

static bool has_path(const void *memory, const void *path)
{
    const input *read = memory;
    return read->table && strcmp(read->path, path) == 0;
}

static bool is_read(const void *memory, const void *unused)
{
    (void)unused;
    return ((const input *)memory)->table;
}

void todai_input_forget(todai_settings *settings)
{
    for (input *file; (file = todai_settings_find(settings, release, is_read, NULL));) {
        release(file);
        file->table = NULL;
    }
}

/* The newest of that name counts. `next` is NULL if there is none. */
static todai_cursor find_held(const todai_host *host, const char *path)
{
    todai_cursor found = {0};
    for (todai_cursor all = {host->files.data, host->files.size, false}; all.left;) {
        const char *name = todai_cursor_string(&all);
        const todai_cursor content = todai_cursor_block(&all);
        if (strcmp(name, path) == 0)
            found = content;
    }
    return found;
}

bool todai_input_exists(const todai_host *host, const char *path)
{
    return strcmp(path, "-") == 0 || find_held(host, path).next || access(path, F_OK) == 0 ||
           errno != ENOENT;
}

static toda_status hold(todai_host *host, const char *path, const todai_bytes *content,
                        toda_error *error)
{
    TODAI_TRY(todai_bytes_status(content, error));
    const size_t before = host->files.size;
    todai_bytes_put_string(&host->files, path);
    todai_bytes_put_block(&host->files, content->data, content->size);
    return todai_bytes_settle(&host->files, before, error);
}

toda_status todai_input_hold(todai_host *host, const char *path, const char *columns, size_t rows,
                             const double *values, toda_error *error)
{
    size_t width = 1;
    for (const char *c = columns; *c; c++)
        width += *c == ',';
    if (strpbrk(columns, "\r\n"))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the columns' names must be one line");
    if (rows > TODA_MAX_SITES + 1)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu rows is past the limit of %d sites", rows,
                          TODA_MAX_SITES);
    todai_bytes text = {0};
    todai_bytes_append(&text, columns, strlen(columns));
    for (size_t row = 0; row < rows; row++)
        for (size_t column = 0; column < width; column++) {
            char cell[1 + TODA_CSV_NUMBER_SIZE] = {column ? ',' : '\n'};
            todai_bytes_append(&text, cell,
                               1 + toda_csv_number(cell + 1, values[column * rows + row]));
        }
    todai_bytes_append(&text, "\n", 1);
    const toda_status status = hold(host, path, &text, error);
    todai_bytes_free(&text);
    return status;
}

static toda_status read_bytes(const char *path, uint64_t most, todai_bytes *content,
                              toda_error *error)
{
    const bool is_piped = strcmp(path, "-") == 0;
    FILE *file = is_piped ? stdin : fopen(path, "rb");
    if (!file)
        return todai_blame_file(path, TODAI_FAIL_IO(error, "open"), error);
    char block[BUFSIZ];
    for (size_t size; !content->has_failed && content->size <= most &&
                      (size = fread(block, 1, sizeof block, file)) > 0;)
        todai_bytes_append(content, block, size);
    const toda_status status =
        ferror(file) ? TODAI_FAIL_IO(error, "read")
        : content->size > most
            ? TODAI_FAIL(error, TODA_ERROR_LIMIT, "it is past the limit of %llu bytes in memory",
                         (unsigned long long)most)
            : todai_bytes_status(content, error);
    if (!is_piped)
        fclose(file);
    return todai_blame_file(is_piped ? "standard input" : path, status, error);
}

/* A launcher gives standard input to rank 0 alone. */
static toda_status share(todai_ranks ranks, todai_bytes *content, toda_error *error)
{
    size_t size = content->size;
    TODAI_TRY(todai_ranks_merge(ranks, &size, sizeof size, error));
    todai_bytes_extend(content, size - content->size);
    TODAI_TRY(todai_bytes_status(content, error));
    return todai_ranks_merge(ranks, content->data, size, error);
}

static toda_status read_and_hold(const todai_settings *settings, const char *path,
                                 toda_error *error)
{
    const todai_ranks ranks = todai_host_ranks(settings->host);
    const bool is_piped = strcmp(path, "-") == 0;
    todai_bytes content = {0};
    toda_status status = TODA_OK;
    if (!is_piped || ranks.own == 0)
        status = read_bytes(path, settings->holds_files ? MOST_HELD : TODA_CSV_MAX_BYTES, &content,
                            error);
    if (status == TODA_OK && is_piped)
        status = share(ranks, &content, error);
    if (status == TODA_OK)
        status = hold(settings->host, path, &content, error);
    todai_bytes_free(&content);
    return status;
}

static toda_status read_table(const todai_settings *settings, input *file,
                              const toda_csv_options *options, toda_error *error)
{
    const todai_host *host = settings->host;
    const bool is_piped = strcmp(file->path, "-") == 0;
    if (!find_held(host, file->path).next &&
        (settings->holds_files || (is_piped && host->calls.ranks > 1)))
        TODAI_TRY(read_and_hold(settings, file->path, error));
    const todai_cursor held = find_held(host, file->path);
    return held.next  ? toda_csv_parse_with(&file->table, held.next, held.left, options, error)
           : is_piped ? toda_csv_read(&file->table, stdin, options, error)
                      : toda_csv_open_with(&file->table, file->path, options, error);
}

toda_csv *todai_input_table(todai_settings *settings, const char *option, bool is_described)
{
    const char *path = todai_setting_text(settings, option, "");
    input *file = todai_settings_find(settings, release, has_path, path);
    if (file || !(file = todai_settings_own(settings, 1, sizeof *file, release)))
        return file && todai_is_sound(settings) ? file->table : NULL;
    file->path = todai_settings_print(settings, "%s", path);
    const char *chain_path = todai_setting_peek(settings, "coefficients");
    toda_csv_options options = {.size = sizeof options,
                                .name = strcmp(path, "-") == 0 ? "standard input" : file->path,
                                .progress = todai_host_poll_call,
                                .context = settings->host,
                                .coefficients = chain_path && strcmp(chain_path, path) == 0,
                                .name_flags = 1};
    if (is_described) {
        options.columns = todai_setting_text(settings, "columns", NULL);
        options.from_zero = todai_setting_switch(settings, "from-zero");
    }
    TODAI_IF_SOUND(settings, read_table(settings, file, &options, &settings->failure));
    return file->table;
}
