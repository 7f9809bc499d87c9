#include "common/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#include "common/files.h"
#include "common/ranks.h"
#include "common/report.h"

/* timeout(1) and the like signal a process and then its whole group, so one request can arrive
 * twice. Nobody presses a key twice this fast. */
enum { ECHO_MILLISECONDS = 50 };

static const int stop_signals[] = {SIGINT, SIGTERM, SIGUSR1};
static _Atomic(toda_study *) listener;
static atomic_int caught;
static atomic_llong caught_at; /* In milliseconds. */

static void end_by(int number)
{
    files_release();
    signal(number, SIG_DFL);
    raise(number);
}

static void on_signal(int number)
{
    struct timespec clock = {0};
    clock_gettime(CLOCK_MONOTONIC, &clock);
    long long now = 1000LL * clock.tv_sec + clock.tv_nsec / 1000000, first = 0;
    if (atomic_compare_exchange_strong(&caught_at, &first, now)) {
        /* The same Ctrl-C may have ended the reader of the output, which must not stop the save. */
        signal(SIGPIPE, SIG_IGN);
        caught = number;
        toda_study_stop(listener); // NOLINT(bugprone-signal-handler): it only sets a flag.
    } else if (now - first > ECHO_MILLISECONDS) {
        end_by(number);
    }
}

static void handle(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void signals_catch(toda_study *study)
{
    listener = study;
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++)
        handle(stop_signals[i], on_signal);
}

/* A signal that is ignored, as under nohup, or that MPI handles, is left so. */
void signals_release(void)
{
    static const int fatal[] = {SIGINT, SIGTERM, SIGUSR1, SIGHUP, SIGPIPE};
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        struct sigaction old;
        if (sigaction(fatal[i], NULL, &old) == 0 &&
            (old.sa_handler == SIG_DFL || old.sa_handler == on_signal))
            handle(fatal[i], end_by);
    }
}

void signals_share(void)
{
    int *numbers = allocate((size_t)rank_count(), sizeof *numbers);
    numbers[rank_index()] = caught;
    ranks_merge(numbers, (size_t)rank_count() * sizeof *numbers);
    for (int rank = 0; rank < rank_count(); rank++)
        if (numbers[rank] != 0)
            caught = numbers[rank];
    free(numbers);
}

int signal_caught(void)
{
    return caught;
}

int signal_exit_code(void)
{
    return EXIT_SIGNAL_BASE + (caught ? caught : SIGTERM);
}
