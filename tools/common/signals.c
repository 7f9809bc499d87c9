#include "common/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>

#include "common/report.h"

/* timeout(1) and the like signal a process and then its whole group, so one request can arrive
 * twice. Nobody presses a key twice this fast. */
enum { ECHO_MILLISECONDS = 50 };

static const int stop_signals[] = {SIGINT, SIGTERM, SIGUSR1};
static atomic_int caught;
static atomic_llong caught_at; /* In milliseconds. */

static void on_signal(int number)
{
    struct timespec clock = {0};
    clock_gettime(CLOCK_MONOTONIC, &clock);
    long long now = 1000LL * clock.tv_sec + clock.tv_nsec / 1000000, first = 0;
    if (atomic_compare_exchange_strong(&caught_at, &first, now)) {
        /* The same Ctrl-C may have ended the reader of the output, which must not stop the save. */
        signal(SIGPIPE, SIG_IGN);
        caught = number;
    } else if (now - first > ECHO_MILLISECONDS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

static void handle_with(void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++)
        sigaction(stop_signals[i], &action, NULL);
}

void signals_catch(void)
{
    handle_with(on_signal);
}

void signals_release(void)
{
    handle_with(SIG_DFL);
}

int signal_caught(void)
{
    return caught;
}

int signal_exit_code(void)
{
    return EXIT_SIGNAL_BASE + (caught ? caught : SIGTERM);
}
