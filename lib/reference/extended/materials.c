/* A Toda chain as the properties of each site, and any other model as a system of recurrences. */
#include "core/memory.h"
#include "core/status.h"
#include "reference/extended/state.h"

static void read_bond(dd *property, const todai_model *model, ptrdiff_t index)
{
    const double spring = model->chain.springs ? model->chain.springs[index] : 1;
    const double stiffness = todai_coefficient_at(model->of[TODA_PARAMETER_STIFFNESS], index);
    const double decay = todai_coefficient_at(model->of[TODA_PARAMETER_DECAY], index);
    property[TODAI_DECAY] = dd_of(decay);
    property[TODAI_SCALE] = dd_divide_double(dd_two_product(spring, -stiffness), decay);
}

static void read_sites(toda_extended *extended, const todai_model *model)
{
    const todai_sites particles = extended->particles, bonds = extended->bonds;
    const int64_t first = extended->now.used.first;
    const double *masses = model->chain.masses;
    for (int64_t n = particles.first; n < particles.end; n++)
        extended->materials[n - first].property[TODAI_INVERSE_MASS] =
            dd_divide_double(dd_of(1), masses ? masses[n - particles.first] : 1);
    for (int64_t n = bonds.first; n < bonds.end; n++)
        read_bond(extended->materials[n - first].property, model, n - bonds.first);
}

toda_status todai_extended_read_model(toda_extended *extended, const todai_model *model,
                                      toda_error *error)
{
    const bool infinite = extended->ends == TODA_ENDS_INFINITE;
    if (model->chain.potential != TODA_POTENTIAL_TODA ||
        (model->terms & ~(unsigned)(TODAI_TERMS_WEIGHTS | TODAI_TERM_BOND_COEFFICIENTS)))
        return todai_system_build(
            &extended->system, model,
            (todai_system_options){"the double-double reference",
                                   "an adaptive method at a small tolerance can",
                                   extended->options.kernel, TODAI_TILE_ORDER, .is_precise = true,
                                   .follows_q = !infinite},
            error);
    const size_t count = infinite ? 1 : (size_t)(extended->now.used.end - extended->now.used.first);
    extended->materials = todai_allocate(count, sizeof *extended->materials);
    if (!extended->materials)
        return TODAI_OUT_OF_MEMORY(error, "the masses and springs");
    if (infinite)
        read_bond(extended->materials->property, model, 0);
    else
        read_sites(extended, model);
    return TODA_OK;
}
