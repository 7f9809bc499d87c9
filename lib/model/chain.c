#include "model/chain.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>

#include "core/sized.h"
#include "core/status.h"

enum { STIFFNESS = 1, ALPHA = 2, BETA = 4, DECAY = 8, SPACING = 16, EXPONENT = 32, OVERLAP = 64 };

static const struct {
    const char *name;
    unsigned parameters;
} potentials[] = {
    [TODA_POTENTIAL_TODA] = {"toda", STIFFNESS | DECAY},
    [TODA_POTENTIAL_HARMONIC] = {"harmonic", STIFFNESS},
    [TODA_POTENTIAL_ALPHA] = {"alpha", STIFFNESS | ALPHA},
    [TODA_POTENTIAL_BETA] = {"beta", STIFFNESS | BETA},
    [TODA_POTENTIAL_ALPHA_BETA] = {"alpha-beta", STIFFNESS | ALPHA | BETA},
    [TODA_POTENTIAL_QUARTIC] = {"quartic", BETA},
    [TODA_POTENTIAL_MORSE] = {"morse", STIFFNESS | DECAY},
    [TODA_POTENTIAL_LENNARD_JONES] = {"lennard-jones", STIFFNESS | SPACING},
    [TODA_POTENTIAL_HERTZ] = {"hertz", STIFFNESS | EXPONENT | OVERLAP},
    [TODA_POTENTIAL_CALLBACK] = {"callback", 0},
};

const char *toda_potential_name(toda_potential potential)
{
    return (size_t)potential < sizeof potentials / sizeof *potentials ? potentials[potential].name
                                                                      : NULL;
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

static toda_status read_parameters(toda_chain *chain, toda_error *error)
{
    const struct {
        const char *name;
        double *value;
        unsigned bit;
        double by_default, least;
    } parameters[] = {
        {"stiffness", &chain->stiffness, STIFFNESS, 1, 0},
        {"alpha", &chain->alpha, ALPHA, 0, -INFINITY},
        {"beta", &chain->beta, BETA, 0, -INFINITY},
        {"decay", &chain->decay, DECAY, 1, -INFINITY},
        {"spacing", &chain->spacing, SPACING, 1, 0},
        {"exponent", &chain->exponent, EXPONENT, 2.5, 2},
        {"overlap", &chain->overlap, OVERLAP, 0, 0},
    };
    for (size_t i = 0; i < sizeof parameters / sizeof *parameters; i++) {
        double *value = parameters[i].value;
        if (!(potentials[chain->potential].parameters & parameters[i].bit)) {
            if (*value != 0)
                return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the %s potential has no %s",
                                  potentials[chain->potential].name, parameters[i].name);
            continue;
        }
        if (*value == 0)
            *value = parameters[i].by_default;
        if (!isfinite(*value))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s is %g; it must be finite",
                              parameters[i].name, *value);
        if (*value < parameters[i].least)
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s is %g; it cannot be below %g",
                              parameters[i].name, *value, parameters[i].least);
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

toda_status todai_chain_read(toda_chain *chain, const toda_chain *given, toda_error *error)
{
    TODAI_TRY(todai_sized_read(chain, sizeof *chain, given, "toda_chain", error));
    if (!toda_potential_name(chain->potential))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no potential number %d",
                          (int)chain->potential);
    if (!toda_ends_name(chain->ends))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no kind of end number %d",
                          (int)chain->ends);
    TODAI_TRY(read_parameters(chain, error));
    TODAI_TRY(check_extent(chain, error));
    return check_weights(chain, error);
}
