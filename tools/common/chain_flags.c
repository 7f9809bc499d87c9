#include "common/chain_flags.h"

#include "common/report.h"

#define FINITE_ENDS "--ends fixed, periodic, free or window"

const flag_group chain_flags = {
    "Chain (the infinite Toda lattice by default; 'toda list' has the names)",
    (const flag[]){
        {"potential", "NAME", "toda (default), harmonic, alpha, beta, alpha-beta, ...", NULL},
        {"ends", "NAME", "infinite (default), fixed, periodic, free or window", NULL},
        {"particles", "N", "the moving particles of a finite chain", FINITE_ENDS},
        {"first", "SITE", "the first site of a window (default: centred on 0)", "--ends window"},
        {"stiffness", "K", "k of the potential (default 1)", "a potential other than quartic"},
        {"alpha", "X", "the coefficient of r^3/3", "--potential alpha or alpha-beta"},
        {"beta", "X", "the coefficient of r^4/4", "--potential beta, alpha-beta or quartic"},
        {"decay", "B", "B in exp(-B r) (default 1)", "--potential toda or morse"},
        {"spacing", "D", "the Lennard-Jones spacing (default 1)", "--potential lennard-jones"},
        {"exponent", "N", "the Hertz exponent (default 2.5)", "--potential hertz"},
        {"overlap", "C", "the Hertz compression at rest (default 0)", "--potential hertz"},
        {"masses", "LIST", "masses, repeated along the chain", FINITE_ENDS},
        {"springs", "LIST", "spring constants, repeated along the bonds", FINITE_ENDS},
        {0}}};

const char *potential_name(int index)
{
    return index == TODA_POTENTIAL_CALLBACK ? NULL : toda_potential_name((toda_potential)index);
}

const char *ends_name(int index)
{
    return toda_ends_name((toda_ends)index);
}

static double required_coefficient(const char *name)
{
    flag_require(name, "this potential");
    return flag_number(name, ANY_NUMBER, 0);
}

static void read_parameters(toda_chain *chain)
{
    toda_potential potential = chain->potential;
    if (potential != TODA_POTENTIAL_QUARTIC)
        chain->stiffness = flag_number("stiffness", POSITIVE, 0);
    if (potential == TODA_POTENTIAL_ALPHA || potential == TODA_POTENTIAL_ALPHA_BETA)
        chain->alpha = required_coefficient("alpha");
    if (potential == TODA_POTENTIAL_BETA || potential == TODA_POTENTIAL_ALPHA_BETA ||
        potential == TODA_POTENTIAL_QUARTIC)
        chain->beta = required_coefficient("beta");
    if (potential == TODA_POTENTIAL_TODA || potential == TODA_POTENTIAL_MORSE)
        chain->decay = flag_number("decay", NOT_ZERO, 0);
    if (potential == TODA_POTENTIAL_LENNARD_JONES)
        chain->spacing = flag_number("spacing", POSITIVE, 0);
    if (potential == TODA_POTENTIAL_HERTZ) {
        chain->exponent = flag_number("exponent", POSITIVE, 0);
        chain->overlap = flag_number("overlap", NOT_NEGATIVE, 0);
    }
}

static const double *repeated(const char *name, number_domain domain, size_t count)
{
    number_list pattern = flag_numbers(name, domain, NULL);
    if (pattern.count == 0)
        return NULL;
    if (pattern.count > count)
        fail_usage("--%s has %zu values, but the chain takes %zu", name, pattern.count, count);
    double *values = flags_allocate(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = pattern.items[i % pattern.count];
    return values;
}

toda_chain chain_from_flags(void)
{
    toda_chain chain = {.size = sizeof chain};
    chain.potential = (toda_potential)flag_choice("potential", potential_name, TODA_POTENTIAL_TODA);
    chain.ends = (toda_ends)flag_choice("ends", ends_name, TODA_ENDS_INFINITE);
    read_parameters(&chain);
    if (chain.ends == TODA_ENDS_INFINITE) {
        if (flag_given("particles"))
            fail_usage("--particles needs " FINITE_ENDS);
        return chain;
    }
    flag_require("particles", "a finite chain");
    chain.particles = (size_t)flag_integer("particles", 1, TODA_MAX_SITES, 0);
    if (chain.ends == TODA_ENDS_WINDOW)
        chain.first = flag_integer("first", -TODA_MAX_SITE_NUMBER, TODA_MAX_SITE_NUMBER,
                                   -(int64_t)(chain.particles / 2));
    size_t bonds =
        chain.particles + (chain.ends == TODA_ENDS_FIXED) - (chain.ends == TODA_ENDS_FREE);
    chain.masses = repeated("masses", POSITIVE, chain.particles);
    chain.springs = repeated("springs", NOT_NEGATIVE, bonds);
    return chain;
}
