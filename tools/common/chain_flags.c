#include "common/chain_flags.h"

#include <string.h>

#include "common/input.h"
#include "common/report.h"

#define FINITE_ENDS "--ends fixed, periodic, free or window"

const flag_group chain_flags = {
    "Chain (the infinite Toda lattice by default; a LIST repeats along a finite chain)",
    (const flag[]){
        {"potential", "NAME", "toda (default), harmonic, alpha, beta, alpha-beta, rotor, ...",
         NULL},
        {"ends", "NAME", "infinite (default), fixed, periodic, free or window", NULL},
        {"particles", "N", "the moving particles of a finite chain", FINITE_ENDS},
        {"first", "SITE", "the first site of a window (default: centred on 0)", "--ends window"},
        {"stiffness", "LIST", "k of the potential (default 1)", "a potential other than quartic"},
        {"alpha", "LIST", "the coefficient of r^3/3", "--potential alpha or alpha-beta"},
        {"beta", "LIST", "the coefficient of r^4/4", "--potential beta, alpha-beta or quartic"},
        {"decay", "LIST", "B in exp(-B r) (default 1)", "--potential toda or morse"},
        {"spacing", "LIST", "the Lennard-Jones spacing (default 1)", "--potential lennard-jones"},
        {"exponent", "LIST", "the Hertz exponent (default 2.5)", "--potential hertz"},
        {"overlap", "LIST", "the Hertz compression at rest (default 0)", "--potential hertz"},
        {"masses", "LIST", "the particles' masses", FINITE_ENDS},
        {"springs", "LIST", "factors on the bonds' whole potential", FINITE_ENDS},
        {"onsite", "K2,K4", "add K2 q^2/2 + K4 q^4/4 at each particle", FINITE_ENDS},
        {"cosine", "A[,L[,D]]", "add A (1 - cos(2 pi x / L)), where x = q + (n - 1) D",
         FINITE_ENDS},
        {"force", "LIST", "a constant force on each particle", FINITE_ENDS},
        {"tension", "F", "pull the two ends apart", "--ends free"},
        {"damping", "LIST", "add the force -G p", FINITE_ENDS},
        {"drive", "LIST",
         "SITE:A:OMEGA[:PHASE], for A sin(OMEGA t + PHASE): a force, or a wall's q", FINITE_ENDS},
        {"coefficients", "FILE", "take masses, springs and other coefficients from its columns",
         FINITE_ENDS},
        {0}}};

static toda_potential potential_at(int index)
{
    return (toda_potential)(index + (index >= TODA_POTENTIAL_CALLBACK));
}

const char *potential_name(int index)
{
    return toda_potential_name(potential_at(index));
}

const char *ends_name(int index)
{
    return toda_ends_name((toda_ends)index);
}

/* The chain, with room for each parameter's values along it. */
typedef struct chain_draft {
    toda_chain chain;
    toda_coefficients *coefficients;
} chain_draft;

static const double *repeated(const char *name, number_list pattern, size_t count)
{
    if (pattern.count > count)
        fail_usage("--%s has %zu values, but the chain takes %zu", name, pattern.count, count);
    double *values = flags_allocate(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = pattern.items[i % pattern.count];
    return values;
}

static void refuse_second_source(const char *name)
{
    if (flag_given(name))
        fail_usage("--%s and a column of --coefficients give the same numbers; leave one out",
                   name);
}

static bool is_from_file(const toda_chain *chain, toda_parameter parameter)
{
    for (size_t i = 0; i < chain->coefficient_count; i++)
        if (chain->coefficients[i].parameter == parameter)
            return true;
    return false;
}

/* One value is returned, for the chain's field. Several are repeated along the chain. */
static double read_parameter(chain_draft *draft, toda_parameter parameter, number_domain domain)
{
    toda_chain *chain = &draft->chain;
    const char *name = toda_parameter_name(parameter);
    if (is_from_file(chain, parameter))
        refuse_second_source(name);
    number_list pattern = flag_numbers(name, domain, NULL);
    if (pattern.count <= 1)
        return pattern.count ? pattern.items[0] : 0;
    if (chain->ends == TODA_ENDS_INFINITE)
        fail_usage("--%s takes several values only with " FINITE_ENDS, name);
    size_t count = toda_parameter_count(parameter, chain->ends, chain->particles);
    draft->coefficients[chain->coefficient_count++] =
        (toda_coefficients){parameter, repeated(name, pattern, count)};
    return 0;
}

static double required_parameter(chain_draft *draft, toda_parameter parameter)
{
    if (!is_from_file(&draft->chain, parameter))
        flag_require(toda_parameter_name(parameter), "this potential");
    return read_parameter(draft, parameter, ANY_NUMBER);
}

static void read_bond_parameters(chain_draft *draft)
{
    toda_chain *chain = &draft->chain;
    toda_potential potential = chain->potential;
    if (potential != TODA_POTENTIAL_QUARTIC)
        chain->stiffness = read_parameter(draft, TODA_PARAMETER_STIFFNESS, POSITIVE);
    if (potential == TODA_POTENTIAL_ALPHA || potential == TODA_POTENTIAL_ALPHA_BETA)
        chain->alpha = required_parameter(draft, TODA_PARAMETER_ALPHA);
    if (potential == TODA_POTENTIAL_BETA || potential == TODA_POTENTIAL_ALPHA_BETA ||
        potential == TODA_POTENTIAL_QUARTIC)
        chain->beta = required_parameter(draft, TODA_PARAMETER_BETA);
    if (potential == TODA_POTENTIAL_TODA || potential == TODA_POTENTIAL_MORSE)
        chain->decay = read_parameter(draft, TODA_PARAMETER_DECAY, NOT_ZERO);
    if (potential == TODA_POTENTIAL_LENNARD_JONES)
        chain->spacing = read_parameter(draft, TODA_PARAMETER_SPACING, POSITIVE);
    if (potential == TODA_POTENTIAL_HERTZ) {
        chain->exponent = read_parameter(draft, TODA_PARAMETER_EXPONENT, POSITIVE);
        chain->overlap = read_parameter(draft, TODA_PARAMETER_OVERLAP, NOT_NEGATIVE);
    }
}

/* The flag's numbers, of which it may leave out the last, as zeros. */
static const double *up_to(size_t most, const char *name)
{
    number_list given = flag_numbers(name, ANY_NUMBER, NULL);
    if (given.count > most)
        fail_usage("--%s takes at most %zu values", name, most);
    return memcpy(flags_allocate(most, sizeof(double)), given.items, given.count * sizeof(double));
}

static void read_onsite_potential(toda_chain *chain)
{
    const double *polynomial = up_to(2, "onsite"), *cosine = up_to(3, "cosine");
    chain->onsite_k2 = polynomial[0];
    chain->onsite_k4 = polynomial[1];
    chain->onsite_cosine = cosine[0];
    chain->onsite_period = cosine[1];
    chain->onsite_spacing = cosine[2];
    if ((chain->onsite_k2 != 0 && is_from_file(chain, TODA_PARAMETER_ONSITE_K2)) ||
        (chain->onsite_k4 != 0 && is_from_file(chain, TODA_PARAMETER_ONSITE_K4)))
        refuse_second_source("onsite");
    if (chain->onsite_cosine != 0 && is_from_file(chain, TODA_PARAMETER_ONSITE_COSINE))
        refuse_second_source("cosine");
}

static toda_drive parse_drive(const char *text)
{
    word_list parts = split_words("drive", text, ':');
    if (parts.count != 3 && parts.count != 4)
        fail_usage("--drive: '%s' is not of the form SITE:AMPLITUDE:FREQUENCY[:PHASE]", text);
    return (toda_drive){
        parse_integer("drive", parts.items[0], -TODA_MAX_SITE_NUMBER, TODA_MAX_SITE_NUMBER),
        parse_number("drive", parts.items[1], ANY_NUMBER),
        parse_number("drive", parts.items[2], ANY_NUMBER),
        parts.count == 4 ? parse_number("drive", parts.items[3], ANY_NUMBER) : 0};
}

static void read_forces(chain_draft *draft)
{
    toda_chain *chain = &draft->chain;
    chain->force = read_parameter(draft, TODA_PARAMETER_FORCE, ANY_NUMBER);
    chain->damping = read_parameter(draft, TODA_PARAMETER_DAMPING, NOT_NEGATIVE);
    if (chain->ends == TODA_ENDS_FREE)
        chain->tension = flag_number("tension", ANY_NUMBER, 0);
    word_list items = flag_words("drive", NULL);
    toda_drive *drives = flags_allocate(items.count, sizeof *drives);
    for (size_t i = 0; i < items.count; i++)
        drives[i] = parse_drive(items.items[i]);
    chain->drives = items.count > 0 ? drives : NULL;
    chain->drive_count = items.count;
}

static const double *read_factors(const char *name, number_domain domain, size_t count,
                                  const double *from_file)
{
    if (from_file)
        refuse_second_source(name);
    return flag_given(name) ? repeated(name, flag_numbers(name, domain, NULL), count) : from_file;
}

static void read_finite_chain(chain_draft *draft)
{
    toda_chain *chain = &draft->chain;
    flag_require("particles", "a finite chain");
    chain->particles = (size_t)flag_integer("particles", 1, TODA_MAX_SITES, 0);
    if (chain->ends == TODA_ENDS_WINDOW)
        chain->first = flag_integer("first", -TODA_MAX_SITE_NUMBER, TODA_MAX_SITE_NUMBER,
                                    -(int64_t)(chain->particles / 2));
    toda_error error;
    if (flag_given("coefficients"))
        require(toda_csv_chain(input_table(flag_text("coefficients", NULL)), chain, &error),
                &error);
    for (size_t i = 0; i < chain->coefficient_count; i++)
        draft->coefficients[i] = chain->coefficients[i];
    chain->coefficients = draft->coefficients;
    size_t bonds = toda_parameter_count(TODA_PARAMETER_STIFFNESS, chain->ends, chain->particles);
    chain->masses = read_factors("masses", POSITIVE, chain->particles, chain->masses);
    chain->springs = read_factors("springs", NOT_NEGATIVE, bonds, chain->springs);
    read_onsite_potential(chain);
    read_forces(draft);
}

toda_chain chain_from_flags(void)
{
    size_t parameters = 0;
    while (toda_parameter_name((toda_parameter)parameters))
        parameters++;
    chain_draft draft = {.chain.size = sizeof draft.chain,
                         .coefficients = flags_allocate(parameters, sizeof(toda_coefficients))};
    draft.chain.potential = potential_at(flag_choice("potential", potential_name, 0));
    draft.chain.ends = (toda_ends)flag_choice("ends", ends_name, TODA_ENDS_INFINITE);
    if (draft.chain.ends != TODA_ENDS_INFINITE)
        read_finite_chain(&draft);
    else if (flag_given("particles"))
        fail_usage("--particles needs " FINITE_ENDS);
    read_bond_parameters(&draft);
    if (draft.chain.coefficient_count == 0)
        draft.chain.coefficients = NULL;
    return draft.chain;
}
