#include "common/signals.h"

#include <signal.h>
#include <stdatomic.h>

#include "common/report.h"

static atomic_int caught;

static void remember(int number)
{
    caught = number;
}

void signals_catch(void)
{
    struct sigaction action = {.sa_handler = remember, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

int signal_caught(void)
{
    return caught;
}

int signal_exit_code(void)
{
    return EXIT_SIGNAL_BASE + (caught ? caught : SIGTERM);
}
