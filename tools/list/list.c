/* toda list */
#include <stdio.h>
#include <stdlib.h>

#include "common/chain_flags.h"
#include "common/data.h"
#include "common/methods.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/subcommands.h"
#include "solve/observables.h"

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

static void print_names(const char *title, const char *(*name_at)(int))
{
    printf("\n%s:\n ", title);
    for (int i = 0; name_at(i); i++)
        printf(" %s", name_at(i));
    putchar('\n');
}

static void print_observables(void)
{
    puts("\nObservables (a: --average takes it too):");
    const observable_kind *kind = NULL;
    for (int i = 0; (kind = observable_kind_at(i)); i++)
        if (kind->summary)
            printf("  %-14s %c  %s\n", kind->name, kind->quantity == TODA_QUANTITY_NONE ? '-' : 'a',
                   kind->summary);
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
    for (size_t i = 0; toda_data_name(i); i++)
        print_entry(toda_data_name(i), toda_data_summary(i));
    for (size_t i = 0; data_family_at(i); i++)
        print_entry(data_family_at(i)->name, data_family_at(i)->summary);
    print_observables();
    print_names("Potentials", potential_name);
    print_names("Ends", ends_name);
    print_kernels();
    return EXIT_SUCCESS;
}

static const flag_group list_flags = {"Flags", (const flag[]){PLUGIN_FLAG, {0}}};

const subcommand list_command = {
    .name = "list",
    .summary = "name the methods, data, observables, chains and kernels",
    .usage = "toda list [--plugin FILE.so]",
    .description =
        "Names the methods, references, data, observables, potentials, ends and kernels.",
    .groups = {&list_flags},
    .run = run};
