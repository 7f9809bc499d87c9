/* SIGINT and SIGTERM as a request to save and stop. */
#ifndef TOOLS_SIGNALS_H
#define TOOLS_SIGNALS_H

void signals_catch(void);

/* The signal that has come, or 0. */
int signal_caught(void);

/* The exit code of a command that stopped for a signal, to this rank or another. */
int signal_exit_code(void);

#endif
