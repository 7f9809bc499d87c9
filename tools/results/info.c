/* toda info: prints a file's record as a shell command, below comments with the rest of it. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/cells.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/subcommands.h"
#include "common/text.h"
#include "results/hdf5_files.h"
#include "results/metadata.h"
#include "results/sidecar.h"

static void comment(const char *before, const char *text, const char *after)
{
    if (!text)
        return;
    printf("# %s", before);
    put_escaped(stdout, text);
    printf("%s\n", after);
}

static void print_record(const result_record *made)
{
    comment("Made by toda ", made->version, ".");
    comment("The command may give another result, since the run was ", made->history, ".");
    comment("The file lacks ", made->omits, ".");
    static const char *const inputs[] = {"data", "coefficients"};
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        const char *value = record_get(made, inputs[i]);
        if (value && strcmp(value, "-") == 0)
            comment("It needs the same --", inputs[i], " on standard input.");
        if (value && strncmp(value, "(an array", strlen("(an array")) == 0)
            comment("Its --", inputs[i],
                    " came from a program, and must be saved as a file first.");
    }
    char *command = record_command(made);
    puts(command);
    free(command);
}

/* Reads the note of toda solve, as docs/appendix/checkpoint-layout.md has it.
 * Returns its format, or 0. */
static long read_note(const toda_checkpoint *checkpoint, result_record *made)
{
    static const char stem[] = "toda solve ";
    size_t size = 0;
    const char *line = toda_checkpoint_note(checkpoint, &size), *end = line + size;
    long format =
        strncmp(line, stem, strlen(stem)) == 0 ? strtol(line + strlen(stem), NULL, 10) : 0;
    while (format > 0 && (line += strlen(line) + 1) < end && *line)
        if (strchr(line, '=') && strncmp(line, "output-", strlen("output-")) != 0)
            record_add_line(made, line);
    return format;
}

/* Without a record, only going on from the checkpoint gives its result. */
static void print_checkpoint(const toda_checkpoint *checkpoint, const char *path)
{
    result_record made = {.subcommand = "solve"};
    long format = read_note(checkpoint, &made);
    toda_lattice *lattice = NULL;
    if (toda_checkpoint_restore(&lattice, NULL, checkpoint, NULL, NULL) == TODA_OK)
        comment("A checkpoint at t = ", plain_number(toda_lattice_time(lattice)).text, ".");
    toda_lattice_free(lattice);
    if (made.version) {
        print_record(&made);
        return;
    }
    if (!*toda_checkpoint_method(checkpoint))
        fail("%s holds a lattice alone, and does not say how that was made", path);
    size_t members = toda_checkpoint_members(checkpoint);
    record_set(&made, "method", toda_checkpoint_method(checkpoint));
    if (members > 1 && !record_get(&made, "members"))
        record_set(&made, "members", plain_number((double)members).text);
    char *known = record_command(&made);
    comment("Saved by ",
            format == 1   ? "toda 1.0"
            : format == 2 ? "toda 1.1"
                          : "another program",
            ", which kept only these options:");
    comment("  ", known, "");
    free(known);
    result_record resumed = {.subcommand = "solve"};
    record_set(&resumed, "resume", path);
    print_record(&resumed);
}

static result_record record_beside(const char *path, const struct stat *facts)
{
    result_record made;
    char *beside = sidecar_path(path);
    if (has_suffix(path, ".json") && access(beside, F_OK) != 0)
        fail("%s cannot be read as a record, which is a JSON object of strings with "
             "\"program\": \"toda\"",
             path);
    if (!sidecar_read(beside, &made))
        fail("%s does not say how it was made, and %s %s", path, beside,
             access(beside, F_OK) == 0 ? "cannot be read as a record" : "is not there");
    if (made.size && strtoll(made.size, NULL, 10) != facts->st_size)
        note("warning: %s has changed since %s was written", path, beside);
    free(beside);
    return made;
}

static result_record record_of_file(const char *path, const struct stat *facts)
{
    result_record made;
    bool is_hdf5 = hdf5_is_file(path);
    if (!is_hdf5 && !metadata_is_picture(path))
        return sidecar_read(path, &made) ? made : record_beside(path, facts);
    if (!(is_hdf5 ? hdf5_read_record : metadata_read)(path, &made))
        fail("%s does not say how it was made", path);
    return made;
}

static int info(void)
{
    const char *path = flags_operand();
    struct stat facts;
    if (rank_index() > 0)
        return EXIT_SUCCESS;
    if (stat(path, &facts) != 0 || access(path, R_OK) != 0)
        fail("cannot read %s: %s", path, strerror(errno));
    if (!S_ISREG(facts.st_mode))
        fail("cannot read %s: it is not a regular file", path);
    if (facts.st_size == 0)
        fail("%s is empty", path);
    toda_error error;
    toda_checkpoint *checkpoint = NULL;
    toda_status status = toda_checkpoint_open(&checkpoint, path, &error);
    if (status == TODA_OK) {
        print_checkpoint(checkpoint, path);
        toda_checkpoint_free(checkpoint);
        return EXIT_SUCCESS;
    }
    if (status != TODA_ERROR_FORMAT)
        require(status, &error);
    result_record made = record_of_file(path, &facts);
    print_record(&made);
    return EXIT_SUCCESS;
}

const subcommand info_command = {
    .name = "info",
    .summary = "print the command that makes a result again",
    .usage = "toda info FILE",
    .description = "Prints how a table, a picture or a checkpoint was made, as a shell command.",
    .operand = "FILE",
    .run = info};
