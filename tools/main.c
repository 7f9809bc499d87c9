#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/file_flags.h"
#include "common/files.h"
#include "common/input.h"
#include "common/progress.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/subcommands.h"
#include "common/warnings.h"

static const subcommand *const subcommands[] = {&solve_command,     &bench_command,
                                                &spectrum_command,  &check_command,
                                                &reproduce_command, &list_command};

static void print_overview(void)
{
    puts("Usage: toda COMMAND [FLAGS]\n"
         "       toda COMMAND --help\n"
         "       toda --version\n\n"
         "The Toda lattice and other FPUT chains: steppers, exact solutions and a benchmark.\n\n"
         "Commands:");
    for (size_t i = 0; i < COUNT_OF(subcommands); i++)
        printf("  %-11s%s\n", subcommands[i]->name, subcommands[i]->summary);
    puts("\nA flag's value follows a space or '='. A LIST is comma-separated.");
}

static int run_subcommand(const subcommand *command, int argc, char **argv)
{
    if (!flags_parse(command, argc, argv))
        return EXIT_SUCCESS;
    signals_release();
    claim_flagged_files();
    return command->run();
}

static int run(int argc, char **argv)
{
    if (argc < 2)
        fail_usage("no command given; see toda --help");
    for (size_t i = 0; i < COUNT_OF(subcommands); i++)
        if (strcmp(argv[1], subcommands[i]->name) == 0)
            return run_subcommand(subcommands[i], argc - 2, argv + 2);
    bool wants_version = strcmp(argv[1], "--version") == 0;
    if (!wants_version && strcmp(argv[1], "--help") != 0 && strcmp(argv[1], "-h") != 0)
        fail_usage("unknown command '%s'; see toda --help", argv[1]);
    if (argc > 2)
        fail_usage("unexpected argument '%s' after %s", argv[2], argv[1]);
    if (rank_index() > 0)
        return EXIT_SUCCESS;
    if (wants_version)
        printf("toda %s%s\n", toda_version(), ranks_supported() ? " (with MPI)" : "");
    else
        print_overview();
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
    input_release();
    warnings_release();
    flags_free();
    ranks_stop();
    return code;
}
