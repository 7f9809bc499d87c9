#include "model/chain.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "core/sized.h"
#include "core/status.h"
#include "formula/parse.h"
#include "model/potential.h"

typedef enum domain { ANY, NOT_NEGATIVE, POSITIVE, NOT_ZERO, AT_LEAST_TWO } domain;

#define FIELD(name) #name, offsetof(toda_chain, name)

static const struct {
    const char *name;
    size_t offset;
    double by_default;
    domain allowed;
} parameters[TODAI_PARAMETERS] = {
    [TODA_PARAMETER_STIFFNESS] = {FIELD(stiffness), 1, NOT_NEGATIVE},
    [TODA_PARAMETER_ALPHA] = {FIELD(alpha), 0, ANY},
    [TODA_PARAMETER_BETA] = {FIELD(beta), 0, ANY},
    [TODA_PARAMETER_DECAY] = {FIELD(decay), 1, NOT_ZERO},
    [TODA_PARAMETER_SPACING] = {FIELD(spacing), 1, POSITIVE},
    [TODA_PARAMETER_EXPONENT] = {FIELD(exponent), 2.5, AT_LEAST_TWO},
    [TODA_PARAMETER_OVERLAP] = {FIELD(overlap), 0, NOT_NEGATIVE},
    [TODA_PARAMETER_ONSITE_K2] = {FIELD(onsite_k2), 0, ANY},
    [TODA_PARAMETER_ONSITE_K4] = {FIELD(onsite_k4), 0, ANY},
    [TODA_PARAMETER_ONSITE_COSINE] = {FIELD(onsite_cosine), 0, ANY},
    [TODA_PARAMETER_FORCE] = {FIELD(force), 0, ANY},
    [TODA_PARAMETER_DAMPING] = {FIELD(damping), 0, NOT_NEGATIVE},
};

const char *toda_parameter_name(toda_parameter parameter)
{
    return (size_t)parameter < TODAI_PARAMETERS ? parameters[parameter].name : NULL;
}

size_t toda_parameter_count(toda_parameter parameter, toda_ends ends, size_t particles)
{
    if (!toda_parameter_name(parameter) || ends == TODA_ENDS_INFINITE || particles == 0)
        return 0;
    return todai_parameter_is_of_bonds(parameter)
               ? todai_chain_bond_count(&(toda_chain){.ends = ends, .particles = particles})
               : particles;
}

double *todai_chain_parameter(toda_chain *chain, toda_parameter parameter)
{
    return (double *)((char *)chain + parameters[parameter].offset);
}

const char **todai_chain_text(toda_chain *chain, int index)
{
    const char **const texts[] = {&chain->potential_formula,
                                  &chain->onsite_formula,
                                  &chain->coupling_formula,
                                  &chain->force_formula,
                                  &chain->friction_formula,
                                  &chain->drive_formula,
                                  &chain->let};
    _Static_assert(sizeof texts / sizeof *texts == TODAI_CHAIN_TEXTS, "one for each field");
    return texts[index];
}

bool todai_chain_has_text(const toda_chain *chain)
{
    bool has_any = false;
    for (int i = 0; i < TODAI_CHAIN_TEXTS; i++)
        has_any |= *todai_chain_text((toda_chain *)chain, i) != NULL;
    return has_any;
}

static bool is_in_name(char c)
{
    return c == '_' || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static bool mentions(const char *text, const char *name)
{
    for (const char *at = text; text && (at = strstr(at, name)); at++)
        if ((at == text || !is_in_name(at[-1])) && !is_in_name(at[strlen(name)]))
            return true;
    return false;
}

bool todai_chain_mentions(const toda_chain *chain, const char *name)
{
    bool is_there = false;
    for (int i = 0; i < TODAI_CHAIN_TEXTS; i++)
        is_there |= mentions(*todai_chain_text((toda_chain *)chain, i), name);
    return is_there;
}

const char *toda_ends_name(toda_ends ends)
{
    static const char *const names[] = {"infinite", "window", "fixed", "periodic", "free"};
    return (size_t)ends < sizeof names / sizeof *names ? names[ends] : NULL;
}

size_t todai_chain_bond_count(const toda_chain *chain)
{
    return chain->particles + (chain->ends == TODA_ENDS_FIXED) - (chain->ends == TODA_ENDS_FREE);
}

toda_status todai_check_sites(int64_t first, size_t count, toda_error *error)
{
    if (first < -TODA_MAX_SITE_NUMBER || first > TODA_MAX_SITE_NUMBER ||
        count > (uint64_t)(TODA_MAX_SITE_NUMBER - first) + 1)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%zu sites from %" PRId64 " on pass the limit of 2^52 on site numbers",
                          count, first);
    return TODA_OK;
}

/* What is wrong with a value; NULL if nothing is. */
static const char *objection_to(double value, domain allowed)
{
    if (!isfinite(value))
        return "it must be finite";
    if (allowed == AT_LEAST_TWO && value < 2)
        return "it cannot be below 2";
    if ((allowed == NOT_NEGATIVE || allowed == POSITIVE) && value < 0)
        return "it cannot be below 0";
    if ((allowed == NOT_ZERO || allowed == POSITIVE) && value == 0)
        return "it cannot be 0";
    return NULL;
}

static toda_status check_value(const char *name, double value, domain allowed, toda_error *error)
{
    const char *objection = objection_to(value, allowed);
    return objection
               ? TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s is %g; %s", name, value, objection)
               : TODA_OK;
}

/* Which parameters a user's formula takes is known only once it has been read. */
static bool takes(const toda_chain *chain, toda_parameter parameter)
{
    return !todai_parameter_is_of_bonds(parameter) || chain->potential_formula ||
           mentions(todai_potential_of(chain->potential)->energy, parameters[parameter].name);
}

/* With a beta, a negative stiffness makes a double well. */
static domain domain_of(const toda_chain *chain, toda_parameter parameter)
{
    const bool is_free = chain->potential_formula ? todai_parameter_is_of_bonds(parameter)
                                                  : parameter == TODA_PARAMETER_STIFFNESS &&
                                                        takes(chain, TODA_PARAMETER_BETA);
    return is_free ? ANY : parameters[parameter].allowed;
}

static toda_status refuse_parameter(const toda_chain *chain, toda_parameter parameter,
                                    toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the %s potential has no %s",
                      toda_potential_name(chain->potential), parameters[parameter].name);
}

static toda_status read_parameters(toda_chain *chain, toda_error *error)
{
    for (toda_parameter i = 0; toda_parameter_name(i); i++) {
        double *value = todai_chain_parameter(chain, i);
        if (!takes(chain, i)) {
            if (*value != 0)
                return refuse_parameter(chain, i, error);
            continue;
        }
        if (*value == 0 && !chain->potential_formula)
            *value = parameters[i].by_default;
        TODAI_TRY(check_value(parameters[i].name, *value, domain_of(chain, i), error));
    }
    if ((chain->potential == TODA_POTENTIAL_CALLBACK) != (chain->callback != NULL))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a callback and TODA_POTENTIAL_CALLBACK must come together");
    return TODA_OK;
}

static toda_status check_extent(const toda_chain *chain, toda_error *error)
{
    if (chain->first && chain->ends != TODA_ENDS_WINDOW)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "only a window takes a first site");
    if (chain->ends == TODA_ENDS_INFINITE) {
        if (chain->particles || chain->masses || chain->springs)
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "the infinite lattice takes no count of particles, masses or "
                              "springs; choose other ends");
        return TODA_OK;
    }
    if (chain->particles == 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "a finite chain needs at least 1 particle");
    if (chain->particles > TODA_MAX_SITES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu particles is past the limit of %d sites",
                          chain->particles, TODA_MAX_SITES);
    return todai_check_sites(chain->first, chain->particles, error);
}

static toda_status check_weights(const toda_chain *chain, toda_error *error)
{
    for (size_t i = 0; chain->masses && i < chain->particles; i++) {
        const double mass = chain->masses[i];
        if (!(mass > 0 && isfinite(mass) && isfinite(1 / mass)))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "masses[%zu] is %g; a mass must be positive and finite", i, mass);
    }
    for (size_t i = 0; chain->springs && i < todai_chain_bond_count(chain); i++)
        if (!(chain->springs[i] >= 0 && isfinite(chain->springs[i])))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "springs[%zu] is %g; a spring must be finite and not negative", i,
                              chain->springs[i]);
    return TODA_OK;
}

static toda_status check_coefficients(const toda_chain *chain, const toda_coefficients *given,
                                      unsigned *seen, toda_error *error)
{
    const toda_parameter parameter = given->parameter;
    const char *name = toda_parameter_name(parameter);
    if (!name)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no parameter number %d",
                          (int)parameter);
    if (!takes(chain, parameter))
        return refuse_parameter(chain, parameter, error);
    if (*seen >> parameter & 1)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the coefficients give %s twice", name);
    *seen |= 1U << parameter;
    if (!given->values)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the values of %s are NULL", name);
    const size_t count = toda_parameter_count(parameter, chain->ends, chain->particles);
    for (size_t i = 0; i < count; i++) {
        const char *objection = objection_to(given->values[i], domain_of(chain, parameter));
        if (objection)
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s[%zu] is %g; %s", name, i,
                              given->values[i], objection);
    }
    return TODA_OK;
}

toda_status todai_check_driven_site(const toda_chain *chain, int64_t site, toda_error *error)
{
    const int walls = chain->ends == TODA_ENDS_FIXED;
    const int64_t low = todai_chain_first_particle(chain) - walls;
    const int64_t high = todai_chain_first_particle(chain) + (int64_t)chain->particles - 1 + walls;
    if (site < low || site > high)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a drive is at site %" PRId64 ", but the particles%s are %" PRId64
                          " to %" PRId64,
                          site, walls ? " and walls" : "", low, high);
    return TODA_OK;
}

static toda_status check_drive(const toda_chain *chain, const toda_drive *drive, toda_error *error)
{
    TODAI_TRY(todai_check_driven_site(chain, drive->site, error));
    TODAI_TRY(check_value("a drive's amplitude", drive->amplitude, ANY, error));
    TODAI_TRY(check_value("a drive's frequency", drive->frequency, ANY, error));
    return check_value("a drive's phase", drive->phase, ANY, error);
}

static toda_status check_lists(const toda_chain *chain, toda_error *error)
{
    if ((chain->coefficient_count && !chain->coefficients) ||
        (chain->drive_count && !chain->drives))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the chain's coefficients or drives are NULL, but their count is not 0");
    if (chain->drive_count > TODA_MAX_SITES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu drives is past the limit of %d",
                          chain->drive_count, TODA_MAX_SITES);
    unsigned seen = 0;
    for (size_t i = 0; i < chain->coefficient_count; i++)
        TODAI_TRY(check_coefficients(chain, &chain->coefficients[i], &seen, error));
    for (size_t i = 0; i < chain->drive_count; i++)
        TODAI_TRY(check_drive(chain, &chain->drives[i], error));
    return TODA_OK;
}

static toda_status check_hook(const toda_chain *chain, toda_error *error)
{
    if (chain->hook_flags & ~(uint64_t)(TODA_HOOK_HAS_ENERGY | TODA_HOOK_IGNORES_MOMENTA))
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "hook_flags has a flag that this release of libtoda lacks");
    if (chain->hook_flags && !chain->hook)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the chain has hook_flags, but no hook");
    return TODA_OK;
}

static toda_status check_added_forces(const toda_chain *chain, toda_error *error)
{
    TODAI_TRY(check_value("onsite_period", chain->onsite_period, NOT_NEGATIVE, error));
    TODAI_TRY(check_value("onsite_spacing", chain->onsite_spacing, ANY, error));
    TODAI_TRY(check_value("tension", chain->tension, ANY, error));
    if (chain->onsite_period != 0 && !isfinite(TODAI_TWO_PI / chain->onsite_period))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "onsite_period is %g, which is too short",
                          chain->onsite_period);
    if (chain->tension != 0 && chain->ends != TODA_ENDS_FREE)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a tension needs free ends; stretch another chain by its strains");
    const bool has_any = chain->onsite_k2 != 0 || chain->onsite_k4 != 0 ||
                         chain->onsite_cosine != 0 || chain->force != 0 || chain->damping != 0 ||
                         chain->coefficient_count || chain->drive_count || chain->hook ||
                         chain->onsite_formula || chain->coupling_formula || chain->force_formula ||
                         chain->friction_formula || chain->drive_formula;
    if (has_any && chain->ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the infinite lattice takes no on-site potential, added force, damping "
                          "or coefficients by site; choose other ends");
    TODAI_TRY(check_lists(chain, error));
    return check_hook(chain, error);
}

static toda_status check_columns(const toda_chain *chain, toda_error *error)
{
    if (chain->column_count > TODA_MAX_NAMES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu columns is past the limit of %d",
                          chain->column_count, TODA_MAX_NAMES);
    if (chain->column_count)
        TODAI_REQUIRE(chain->columns, error);
    for (size_t i = 0; i < chain->column_count; i++) {
        const toda_site_values *column = &chain->columns[i];
        TODAI_REQUIRE(column->name, error);
        TODAI_REQUIRE(column->values, error);
        if (column->count > TODA_MAX_SITES + 2)
            return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                              "the column %.40s is past the limit of %d sites", column->name,
                              TODA_MAX_SITES);
        TODAI_TRY(todai_check_sites(column->first, column->count, error));
        for (size_t before = 0; before < i; before++)
            if (strcmp(chain->columns[before].name, column->name) == 0)
                return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "two columns are named %.40s",
                                  column->name);
    }
    return TODA_OK;
}

/* A blank text counts as none. */
static toda_status read_texts(toda_chain *chain, toda_error *error)
{
    enum { LONGEST_LIST = TODA_MAX_NAMES * TODA_MAX_FORMULA };
    for (int i = 0; i < TODAI_CHAIN_TEXTS; i++) {
        const char **text = todai_chain_text(chain, i);
        if (*text && strnlen(*text, LONGEST_LIST + 1) > LONGEST_LIST)
            return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                              "a list of formulas is past the limit of %d characters",
                              LONGEST_LIST);
        todai_text list = todai_text_of(*text), item;
        *text = todai_text_next(&list, &item) ? *text : NULL;
    }
    if (chain->potential_formula && chain->potential == TODA_POTENTIAL_TODA)
        chain->potential = TODA_POTENTIAL_FORMULA;
    if ((chain->potential == TODA_POTENTIAL_FORMULA) != (chain->potential_formula != NULL))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a potential's formula and TODA_POTENTIAL_FORMULA must come together");
    if (chain->coupling_formula &&
        (chain->ends == TODA_ENDS_INFINITE || chain->ends == TODA_ENDS_WINDOW))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a coupling needs fixed, periodic or free ends");
    if (chain->let)
        TODAI_TRY(todai_check_let(chain->let, error));
    return check_columns(chain, error);
}

toda_status todai_chain_read(toda_chain *chain, const toda_chain *given, toda_error *error)
{
    TODAI_TRY(todai_sized_read(chain, sizeof *chain, given, "toda_chain", error));
    if (!toda_potential_name(chain->potential))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no potential number %d",
                          (int)chain->potential);
    if (!toda_ends_name(chain->ends))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no kind of end number %d",
                          (int)chain->ends);
    TODAI_TRY(read_texts(chain, error));
    TODAI_TRY(read_parameters(chain, error));
    TODAI_TRY(check_extent(chain, error));
    TODAI_TRY(check_weights(chain, error));
    return check_added_forces(chain, error);
}
