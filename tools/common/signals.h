/* SIGINT, SIGTERM and SIGUSR1 as a request to save and stop. A second signal ends the command. */
#ifndef TOOLS_SIGNALS_H
#define TOOLS_SIGNALS_H

#include <toda/toda.h>

/* From here on, the first signal is only recorded, and stops the study unless that is NULL. It also
 * interrupts a write that is blocked. */
void signals_catch(toda_study *study);

/* Lets a signal end the command, while there is nothing to save. It leaves no lock or draft. */
void signals_release(void);

/* Gives all ranks the same signal, and so the same exit code. All ranks must call it. */
void signals_share(void);

/* The signal that has come, or 0. */
int signal_caught(void);

/* The exit code of a command that stopped for a signal, to this rank or another. */
int signal_exit_code(void);

#endif
