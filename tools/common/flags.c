#include "common/flags.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/ranks.h"
#include "common/report.h"

typedef struct given_flag {
    const flag *definition;
    const char *value;
    bool used;
} given_flag;

enum { MOST_FLAGS = 128 }; /* More than any subcommand has. */

static const subcommand *running;
static given_flag given[MOST_FLAGS];
static size_t given_count;
static void **owned;
static size_t owned_count;

void *flags_allocate(size_t count, size_t size)
{
    owned = reallocate(owned, owned_count + 1, sizeof *owned);
    return owned[owned_count++] = allocate(count, size);
}

void flags_free(void)
{
    while (owned_count > 0)
        free(owned[--owned_count]);
    free(owned);
}

static void print_help(const subcommand *command)
{
    printf("Usage: %s\n\n%s\n", command->usage, command->description);
    for (const flag_group *const *group = command->groups; *group; group++) {
        printf("\n%s:\n", (*group)->title);
        for (const flag *f = (*group)->flags; f->name; f++) {
            int width = printf("  --%s %s", f->name, f->value ? f->value : "");
            printf("%*s%s\n", width < 26 ? 26 - width : 1, "", f->help);
        }
    }
}

static const flag *find_definition(const subcommand *command, const char *name, size_t length)
{
    for (const flag_group *const *group = command->groups; *group; group++)
        for (const flag *f = (*group)->flags; f->name; f++)
            if (strlen(f->name) == length && strncmp(f->name, name, length) == 0)
                return f;
    fail_usage("%s has no flag --%.*s; see toda %s --help", command->name, (int)length, name,
               command->name);
}

static given_flag *find_given(const char *name)
{
    for (size_t i = 0; i < given_count; i++)
        if (strcmp(given[i].definition->name, name) == 0)
            return &given[i];
    return NULL;
}

static bool is_flag(const char *word)
{
    return word && strncmp(word, "--", 2) == 0;
}

/* Returns how many words it took. */
static int parse_flag(const subcommand *command, const char *word, const char *next)
{
    if (!is_flag(word))
        fail_usage("unexpected argument '%s'; see toda %s --help", word, command->name);
    const char *equals = strchr(word, '=');
    const flag *definition = find_definition(command, word + 2, strcspn(word + 2, "="));
    if (find_given(definition->name))
        fail_usage("--%s is given twice", definition->name);
    if (!definition->value && equals)
        fail_usage("--%s takes no value", definition->name);
    const char *value = "";
    if (definition->value) {
        value = equals ? equals + 1 : is_flag(next) ? NULL : next;
        if (!value || !*value)
            fail_usage("--%s needs a value: %s", definition->name, definition->value);
    }
    given[given_count++] = (given_flag){definition, value, false};
    return definition->value && !equals ? 2 : 1;
}

bool flags_parse(const subcommand *command, int argc, char **argv)
{
    for (int i = 0; i < argc; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            if (rank_index() == 0)
                print_help(command);
            return false;
        }
    }
    running = command;
    for (int i = 0; i < argc;)
        i += parse_flag(command, argv[i], argv[i + 1]);
    return true;
}

void flags_finish(void)
{
    for (size_t i = 0; i < given_count; i++) {
        const flag *f = given[i].definition;
        if (given[i].used)
            continue;
        fail_usage("--%s would have no effect%s%s%s", f->name, f->needs ? ": it needs " : " here",
                   f->needs ? f->needs : "",
                   flag_given("resume") ? " (--resume brings its own chain, state and method)"
                                        : "");
    }
}

void flag_default(const char *name, const char *value)
{
    if (!find_given(name))
        given[given_count++] =
            (given_flag){find_definition(running, name, strlen(name)), value, true};
}

bool flag_given(const char *name)
{
    return find_given(name) != NULL;
}

const char *flag_peek(const char *name)
{
    return flag_given(name) ? find_given(name)->value : NULL;
}

void flag_require(const char *name, const char *by)
{
    if (!flag_given(name))
        fail_usage("%s needs --%s", by, name);
}

const char *flag_text(const char *name, const char *fallback)
{
    given_flag *found = find_given(name);
    if (!found)
        return fallback;
    found->used = true;
    return found->value;
}

bool flag_switch(const char *name)
{
    return flag_text(name, NULL) != NULL;
}
