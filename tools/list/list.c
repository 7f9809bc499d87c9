/* toda list */
#include <stdio.h>
#include <stdlib.h>

#include "common/data.h"
#include "common/methods.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/subcommands.h"

static void print_method(const toda_method *method)
{
    static const struct {
        uint64_t flag;
        char letter;
    } traits[] = {{TODA_METHOD_SYMPLECTIC, 's'},
                  {TODA_METHOD_REVERSIBLE, 'r'},
                  {TODA_METHOD_ADAPTIVE, 'a'},
                  {TODA_METHOD_BATHS, 'b'},
                  {TODA_METHOD_COMPENSATES, 'c'}};
    char *name = escaped(method->name), *summary = escaped(method->summary ? method->summary : "");
    printf("  %-14s %2d  %s  ", name, method->order,
           method->variables == TODA_VARIABLES_AB ? "(a,b)" : "(q,p)");
    for (size_t i = 0; i < COUNT_OF(traits); i++)
        putchar(method->flags & traits[i].flag ? traits[i].letter : '-');
    printf("  %s\n", summary);
    free(name);
    free(summary);
}

static void print_entry(const char *name, const char *summary)
{
    printf("  %-14s %s\n", name, summary);
}

static void print_names(const char *title, const char *option)
{
    printf("\n%s:\n ", title);
    for (size_t i = 0; toda_option_choice(option, i); i++)
        printf(" %s", toda_option_choice(option, i));
    putchar('\n');
}

static void print_observables(void)
{
    puts("\nObservables (a: --average takes it too):");
    const char *name = NULL;
    for (size_t i = 0; (name = toda_option_choice("observe", i)); i++)
        printf("  %-14s %c  %s\n", name, is_choice("average", name) ? 'a' : '-',
               toda_option_choice_summary("observe", i));
}

static void print_kernels(void)
{
    printf("\nKernels that run here (auto is %s):\n ", toda_kernel_name(toda_kernel_best()));
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++)
        if (toda_kernel_available(kernel))
            printf(" %s", toda_kernel_name(kernel));
    putchar('\n');
}

static int run(void)
{
    method_list plugin = plugin_methods();
    flags_finish();
    if (rank_index() > 0)
        return EXIT_SUCCESS;
    puts("Methods, with their order and variables\n"
         "(s: symplectic, r: reversible, a: adaptive, b: takes --baths, c: takes --compensated):");
    for (size_t i = 0; i < toda_method_count(); i++)
        print_method(toda_method_at(i));
    for (size_t i = 0; i < plugin.count; i++)
        print_method(plugin.items[i]);
    puts("\nReferences:");
    print_entry("ist",
                "inverse scattering, for the infinite Toda lattice, its rings and fixed chains");
    print_entry("extended", "Taylor series in double-double, for other chains too");
    puts("\nData, besides files:");
    for (size_t i = 0; toda_option_choice("data", i); i++)
        print_entry(toda_option_choice("data", i), toda_option_choice_summary("data", i));
    print_observables();
    print_names("Potentials", "potential");
    print_names("Ends", "ends");
    print_kernels();
    return EXIT_SUCCESS;
}

static const flag_group list_flags = {
    "Flags", (const flag[]){{"plugin", "FILE.so", "load a user's methods", NULL}, {0}}};

const subcommand list_command = {
    .name = "list",
    .summary = "name the methods, data, observables, chains and kernels",
    .usage = "toda list [--plugin FILE.so]",
    .description =
        "Names the methods, references, data, observables, potentials, ends and kernels.",
    .groups = {&list_flags},
    .run = run};
