#ifndef TOOLS_SUBCOMMANDS_H
#define TOOLS_SUBCOMMANDS_H

#include "common/flags.h"

extern const subcommand solve_command;
extern const subcommand bench_command;
extern const subcommand score_command;
extern const subcommand spectrum_command;
extern const subcommand orbit_command;
extern const subcommand check_command;
extern const subcommand reproduce_command;
extern const subcommand list_command;
extern const subcommand info_command;
extern const subcommand render_command;

#endif
