/* A chain's model, as the properties of each site. */
#include "core/memory.h"
#include "core/status.h"
#include "extended/state.h"
#include "lattice/state.h"

#define WHO "the double-double reference"

/* False for a potential whose Taylor series has no such form. */
static bool read_bond(dd *property, todai_family family, todai_bond bond, double spring)
{
    switch (family) {
    case TODAI_FAMILY_POLYNOMIAL:
        property[TODAI_LINEAR] = dd_two_product(spring, bond.stiffness);
        property[TODAI_SQUARE] = dd_two_product(spring, bond.alpha);
        property[TODAI_CUBE] = dd_two_product(spring, bond.beta);
        return true;
    case TODAI_FAMILY_TODA:
    case TODAI_FAMILY_MORSE:
        property[TODAI_DECAY] = dd_of(bond.decay);
        property[TODAI_LINEAR] =
            dd_divide_double(dd_two_product(spring, -bond.stiffness), bond.decay);
        if (family == TODAI_FAMILY_MORSE)
            property[TODAI_SQUARE] = property[TODAI_LINEAR];
        return true;
    case TODAI_FAMILY_LENNARD_JONES:
    case TODAI_FAMILY_HERTZ:
    case TODAI_FAMILY_ROTOR:
    case TODAI_FAMILY_CALLBACK:
        break;
    }
    return false;
}

static void read_particle(dd *property, const todai_model *model, ptrdiff_t index)
{
    const double *masses = model->chain.masses;
    property[TODAI_INVERSE_MASS] = dd_divide_double(dd_of(1), masses ? masses[index] : 1);
    property[TODAI_FORCE] = dd_of(todai_coefficient_at(model->of[TODA_PARAMETER_FORCE], index));
    property[TODAI_K2] = dd_of(todai_coefficient_at(model->of[TODA_PARAMETER_ONSITE_K2], index));
    property[TODAI_K4] = dd_of(todai_coefficient_at(model->of[TODA_PARAMETER_ONSITE_K4], index));
    property[TODAI_DAMPING] = dd_of(todai_coefficient_at(model->of[TODA_PARAMETER_DAMPING], index));
}

static void read_sites(toda_extended *extended, const todai_model *model)
{
    const todai_sites particles = extended->particles, bonds = extended->bonds;
    const int64_t first = extended->now.used.first;
    const double *springs = model->chain.springs;
    for (int64_t n = particles.first; n < particles.end; n++)
        read_particle(extended->materials[n - first].property, model, n - particles.first);
    for (int64_t n = bonds.first; n < bonds.end; n++)
        read_bond(extended->materials[n - first].property, model->potential->family,
                  todai_model_bond(model, n - bonds.first), springs ? springs[n - bonds.first] : 1);
}

toda_status todai_extended_read_materials(toda_extended *extended, const toda_lattice *lattice,
                                          toda_error *error)
{
    const todai_model *model = lattice->model;
    todai_material first = {0};
    if (!read_bond(first.property, model->potential->family, todai_model_bond(model, 0), 1))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          WHO " serves Toda, Morse and polynomial potentials, and not the %s one",
                          model->potential->name);
    TODAI_TRY(todai_model_require(model,
                                  TODAI_TERMS_WEIGHTS | TODAI_TERM_BOND_COEFFICIENTS |
                                      TODAI_TERM_ONSITE_POLYNOMIAL | TODAI_TERM_FORCE |
                                      TODAI_TERM_DAMPING,
                                  WHO, "an adaptive method at a small tolerance can", error));
    const bool infinite = extended->ends == TODA_ENDS_INFINITE;
    const size_t count = infinite ? 1 : (size_t)(extended->now.used.end - extended->now.used.first);
    extended->materials = todai_allocate(count, sizeof *extended->materials);
    if (!extended->materials)
        return TODAI_OUT_OF_MEMORY(error, "the masses and springs");
    if (infinite)
        extended->materials[0] = first;
    else
        read_sites(extended, model);
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < TODAI_PROPERTIES; k++)
            extended->law.has[k] |= extended->materials[i].property[k].hi != 0;
    return TODA_OK;
}
