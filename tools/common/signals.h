/* SIGINT, SIGTERM and SIGUSR1 as a request to save and stop. A second signal ends the command. */
#ifndef TOOLS_SIGNALS_H
#define TOOLS_SIGNALS_H

/* From here on, the first signal is only recorded. It also interrupts a write that is blocked. */
void signals_catch(void);

/* Lets any signal end the command again, once there is nothing left to save. */
void signals_release(void);

/* The signal that has come, or 0. */
int signal_caught(void);

/* The exit code of a command that stopped for a signal, to this rank or another. */
int signal_exit_code(void);

#endif
