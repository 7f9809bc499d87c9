#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "build_flags.h"
#include "common/file_flags.h"
#include "common/files.h"
#include "common/progress.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/subcommands.h"
#include "common/warnings.h"
#include "results/metadata.h"

static const subcommand *const subcommands[] = {
    &solve_command, &bench_command,     &score_command, &orbit_command, &spectrum_command,
    &check_command, &reproduce_command, &list_command,  &info_command,  &render_command};

static void print_overview(void)
{
    puts("Usage: toda COMMAND [FLAGS]\n"
         "       toda COMMAND --help\n"
         "       toda --version | --cflags | --libs\n\n"
         "The Toda lattice and other FPUT chains: steppers, exact solutions and a benchmark.\n\n"
         "Commands:");
    for (size_t i = 0; i < COUNT_OF(subcommands); i++)
        if (subcommands[i]->summary)
            printf("  %-11s%s\n", subcommands[i]->name, subcommands[i]->summary);
    puts("\nA flag's value follows a space or '='. A LIST is comma-separated.\n"
         "--cflags and --libs print what a compiler needs to build a plugin.");
}

static void print_version(void)
{
    printf("toda %s%s\n", toda_version(), ranks_supported() ? " (with MPI)" : "");
}

typedef void printer(void);

static printer *printer_for(const char *word)
{
    static const struct {
        const char *word;
        printer *print;
    } printers[] = {{"--help", print_overview},
                    {"-h", print_overview},
                    {"--version", print_version},
                    {"--cflags", print_cflags},
                    {"--libs", print_libs}};
    for (size_t i = 0; i < COUNT_OF(printers); i++)
        if (strcmp(word, printers[i].word) == 0)
            return printers[i].print;
    return NULL;
}

static int run_subcommand(const subcommand *command, int argc, char **argv)
{
    if (!flags_parse(command, argc, argv))
        return EXIT_SUCCESS;
    signals_release();
    claim_flagged_files();
    metadata_set(record_of_words(command->name, argc, argv));
    return command->run();
}

static int run(int argc, char **argv)
{
    if (argc < 2)
        fail_usage("no command given; see toda --help");
    for (size_t i = 0; i < COUNT_OF(subcommands); i++)
        if (strcmp(argv[1], subcommands[i]->name) == 0)
            return run_subcommand(subcommands[i], argc - 2, argv + 2);
    if (!printer_for(argv[1]))
        fail_usage("unknown command '%s'; see toda --help", argv[1]);
    for (int i = 2; i < argc; i++)
        if (!printer_for(argv[i]))
            fail_usage("unexpected argument '%s' after %s", argv[i], argv[i - 1]);
    for (int i = 1; i < argc && rank_index() == 0; i++)
        printer_for(argv[i])();
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    /* A file-size limit should fail a write, as a full disk does, rather than kill the run. */
    signal(SIGXFSZ, SIG_IGN);
    files_hold_standard_streams();
    report_on_failure(files_release);
    ranks_start();
    int code = run(argc, argv);
    progress_erase();
    flush_output();
    files_release();
    warnings_release();
    flags_free();
    ranks_stop();
    return code;
}
