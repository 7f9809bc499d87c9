/* toda check */
#include <stdio.h>
#include <stdlib.h>

#include "common/methods.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/subcommands.h"
#include "common/text.h"

/* Returns whether it passed. */
static bool check_method(const toda_method *method, const toda_stepper_options *options)
{
    toda_error error;
    toda_check *check = NULL;
    if (toda_check_new(&check, method, options, &error) != TODA_OK)
        fail("cannot check %s: %s", method->name, error.message);
    char *name = escaped(method->name);
    printf("%s\n", name);
    for (size_t i = 0; i < toda_check_count(check); i++) {
        const toda_finding *finding = toda_check_at(check, i);
        printf("  %-14s  %-16s ", toda_verdict_name(finding->verdict), finding->name);
        put_escaped(stdout, finding->text);
        putchar('\n');
    }
    size_t failures = toda_check_failures(check);
    if (failures > 0)
        printf("%s fails %zu of %zu tests.\n", name, failures, toda_check_count(check));
    else
        printf("%s passes.\n", name);
    free(name);
    toda_check_free(check);
    flush_output();
    return failures == 0;
}

static int run(void)
{
    method_list methods = methods_from_flags(!flag_given("plugin"));
    toda_stepper_options *options = flags_allocate(methods.count, sizeof *options);
    for (size_t i = 0; i < methods.count; i++)
        options[i] = stepping_from_flags(methods.items[i]);
    flags_finish();
    bool all_pass = true;
    for (size_t i = 0; rank_index() == 0 && i < methods.count; i++) {
        if (i > 0)
            putchar('\n');
        all_pass &= check_method(methods.items[i], &options[i]);
    }
    return all_pass ? EXIT_SUCCESS : EXIT_FAILURE;
}

static const flag_group check_flags = {
    "Methods", (const flag[]){{"method", "LIST",
                               "names, or all (default: the plugin's, or the paper's seven)", NULL},
                              {0}}};

const subcommand check_command = {
    .name = "check",
    .summary = "test a method's order, symplecticity and other claims",
    .usage = "toda check [--method LIST] [--plugin FILE.so]",
    .description =
        "Measures each method's order, symplecticity, reversibility and energy drift, and\n"
        "tries it for the faults that integrators commonly have. Exits with 1 if one fails.",
    .groups = {&check_flags, &stepping_flags},
    .run = run};
