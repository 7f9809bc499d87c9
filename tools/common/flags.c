#include "common/flags.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/progress.h"
#include "common/ranks.h"
#include "common/report.h"

typedef struct given_flag {
    flag definition;
    const toda_option *option; /* NULL unless it is the study's. */
    const char *value;
    bool used;
} given_flag;

enum { MOST_FLAGS = 128 }; /* More than any subcommand has. */

const flag_group study_flags = {"", NULL}, stepping_flags = {"Stepping", NULL},
                 chain_flags = {"Chain", NULL}, data_flags = {"Parameters of the data", NULL};

static given_flag given[MOST_FLAGS];
static size_t given_count;
static void **owned;
static size_t owned_count;
static toda_study *study;
static const char *operand;

static int show_progress(toda_stage stage, double fraction, void *context)
{
    (void)stage;
    return progress_of_call(fraction, context);
}

static int merge(void *bytes, size_t size, void *context)
{
    (void)context;
    ranks_merge(bytes, size);
    return 0;
}

static int pass(int rank, void *bytes, size_t size, void *context)
{
    (void)context;
    if (rank_index() > 0)
        ranks_send(bytes, size);
    else
        ranks_receive(rank, bytes, size);
    return 0;
}

toda_study_host study_host(void)
{
    return (toda_study_host){.size = sizeof(toda_study_host),
                             .progress = show_progress,
                             .merge = merge,
                             .pass = pass,
                             .rank = rank_index(),
                             .ranks = rank_count(),
                             .handles_files = 1};
}

toda_study *flags_study(void)
{
    if (study)
        return study;
    toda_error error;
    toda_study_host host = study_host();
    require(toda_study_new(&study, &error), &error);
    require(toda_study_set_host(study, &host, &error), &error);
    return study;
}

void *flags_allocate(size_t count, size_t size)
{
    owned = reallocate(owned, owned_count + 1, sizeof *owned);
    return owned[owned_count++] = allocate(count, size);
}

void flags_free(void)
{
    toda_study_free(study);
    while (owned_count > 0)
        free(owned[--owned_count]);
    free(owned);
}

/* Flag `index` of a group, without a value. It has no name past the last. */
static given_flag flag_at(const flag_group *group, size_t index)
{
    if (group->flags)
        return (given_flag){.definition = group->flags[index]};
    const toda_option *o;
    for (size_t i = 0; (o = toda_option_at(i)); i++)
        if (strncmp(o->group, group->title, strlen(group->title)) == 0 && index-- == 0)
            return (given_flag){
                {o->name, *o->value ? o->value : NULL, o->help, NULL}, o, NULL, true};
    return (given_flag){.option = NULL};
}

static void print_help(const subcommand *command)
{
    printf("Usage: %s\n\n%s\n", command->usage, command->description);
    const char *heading = "";
    for (const flag_group *const *group = command->groups; *group; group++) {
        given_flag each;
        for (size_t i = 0; (each = flag_at(*group, i)).definition.name; i++) {
            const flag *f = &each.definition;
            const char *title = each.option ? each.option->group : (*group)->title;
            if (strcmp(title, heading) != 0)
                printf("\n%s:\n", heading = title);
            int width = printf("  --%s %s", f->name, f->value ? f->value : "");
            printf("%*s%s\n", width < 26 ? 26 - width : 1, "", f->help);
        }
    }
}

static given_flag find_definition(const subcommand *command, const char *name, size_t length)
{
    given_flag each;
    for (const flag_group *const *group = command->groups; *group; group++)
        for (size_t i = 0; (each = flag_at(*group, i)).definition.name; i++)
            if (strncmp(each.definition.name, name, length) == 0 && !each.definition.name[length])
                return each;
    fail_usage("%s has no flag --%.*s; see toda %s --help", command->name, (int)length, name,
               command->name);
}

static given_flag *find_given(const char *name)
{
    for (size_t i = 0; i < given_count; i++)
        if (strcmp(given[i].definition.name, name) == 0)
            return &given[i];
    return NULL;
}

static bool is_flag(const char *word)
{
    return word && strncmp(word, "--", 2) == 0;
}

static const char *joined(const char *list, const char *item)
{
    size_t size = strlen(list) + strlen(item) + 2;
    char *text = flags_allocate(size, 1);
    snprintf(text, size, "%s,%s", list, item);
    return text;
}

/* Returns how many words it took. */
static int parse_flag(const subcommand *command, const char *word, const char *next)
{
    if (!is_flag(word) && command->operand && !operand) {
        operand = word;
        return 1;
    }
    if (!is_flag(word))
        fail_usage("unexpected argument '%s'; see toda %s --help", word, command->name);
    const char *equals = strchr(word, '=');
    given_flag found = find_definition(command, word + 2, strcspn(word + 2, "="));
    const flag *definition = &found.definition;
    given_flag *earlier = find_given(definition->name);
    bool gathers = strcmp(definition->name, "plugin") == 0;
    if (earlier && !gathers && !(found.option && found.option->kind == TODA_OPTION_ITEMS))
        fail_usage("--%s is given twice", definition->name);
    if (!definition->value && equals)
        fail_usage("--%s takes no value", definition->name);
    const char *value = "";
    if (definition->value) {
        value = equals ? equals + 1 : is_flag(next) ? NULL : next;
        if (!value || !*value)
            fail_usage("--%s needs a value: %s", definition->name, definition->value);
    }
    found.value = value;
    if (earlier && gathers)
        value = earlier->value = joined(earlier->value, value);
    if (!earlier)
        given[given_count++] = found;
    toda_error error;
    if (found.option)
        require(toda_study_set(flags_study(), definition->name, value, &error), &error);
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

    for (int i = 0; i < argc;)
        i += parse_flag(command, argv[i], argv[i + 1]);
    if (command->operand && !operand)
        fail_usage("%s needs a %s", command->name, command->operand);
    return true;
}

const char *flags_operand(void)
{
    return operand;
}

void flags_finish(void)
{
    for (size_t i = 0; i < given_count; i++) {
        const flag *f = &given[i].definition;
        if (!given[i].used)
            fail_usage("--%s would have no effect%s%s", f->name, f->needs ? ": it needs " : " here",
                       f->needs ? f->needs : "");
    }
    toda_error error;
    require(toda_study_check(flags_study(), &error), &error);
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
    return found->option ? toda_study_get(study, name) : found->value;
}

bool flag_switch(const char *name)
{
    return flag_text(name, NULL) != NULL;
}
