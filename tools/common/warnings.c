#include "common/warnings.h"

#include <ctype.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "common/ranks.h"
#include "common/report.h"

/* Pairs of strings, each with its zero byte: a cause, and the first line that had it. */
static char *seen;
static size_t seen_size, gathered_size;
static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

static const char *after(const char *text)
{
    return text + strlen(text) + 1;
}

static void remember(const char *text)
{
    size_t size = strlen(text) + 1;
    seen = reallocate(seen, seen_size + size, 1);
    memcpy(seen + seen_size, text, size);
    seen_size += size;
}

static void print_if_new(const char *cause, const char *line)
{
    for (size_t at = 0; at < seen_size; at = (size_t)(after(after(seen + at)) - seen))
        if (strcmp(seen + at, cause) == 0)
            return;
    remember(cause);
    remember(line);
    if (rank_index() == 0)
        note("warning: %s", line);
}

static void drop_numbers(char *text)
{
    char *kept = text;
    while (*text) {
        if (isdigit((unsigned char)text[*text == '-']))
            strtod(text, &text);
        else
            *kept++ = *text++;
    }
    *kept = '\0';
}

void warnings_print(const toda_warnings *list, const char *subject)
{
    const char *message;
    for (size_t i = 0; (message = toda_warnings_message(list, i)); i++) {
        char *line = subject ? text_of("%s: %s", subject, message) : text_of("%s", message);
        char *cause = text_of("%s", line);
        /* The names of two files may differ in a number alone. */
        if (toda_warnings_kind(list, i) != TODA_WARNING_TABLE)
            drop_numbers(cause + strlen(line) - strlen(message));
        pthread_mutex_lock(&turn);
        print_if_new(cause, line);
        pthread_mutex_unlock(&turn);
        free(cause);
        free(line);
    }
}

void warnings_of(const toda_lattice *lattice)
{
    warnings_print(toda_lattice_warnings(lattice), NULL);
}

void warnings_gather(void)
{
    size_t size = rank_index() > 0 ? seen_size - gathered_size : 0;
    char *pairs = allocate(size, 1);
    if (size > 0)
        memcpy(pairs, seen + gathered_size, size);
    gathered_size = seen_size;
    ranks_join(&pairs, &size);
    for (const char *at = pairs; rank_index() == 0 && at < pairs + size; at = after(after(at)))
        print_if_new(at, after(at));
    free(pairs);
}

void warnings_release(void)
{
    free(seen);
    seen = NULL;
    seen_size = gathered_size = 0;
}
