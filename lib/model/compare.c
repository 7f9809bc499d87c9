/* Whether two models are the same physics. */
#include "model/model.h"

static bool same_coefficient(todai_coefficient one, size_t count, todai_coefficient other,
                             size_t other_count)
{
    if (!one.values && !other.values)
        return one.value == other.value;
    if (one.values && other.values && count != other_count)
        return false;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)(one.values ? count : other_count); i++)
        if (todai_coefficient_at(one, i) != todai_coefficient_at(other, i))
            return false;
    return true;
}

static bool same_weights(const toda_chain *one, const toda_chain *other)
{
    return same_coefficient((todai_coefficient){1, one->masses}, one->particles,
                            (todai_coefficient){1, other->masses}, other->particles) &&
           same_coefficient((todai_coefficient){1, one->springs}, todai_chain_bond_count(one),
                            (todai_coefficient){1, other->springs}, todai_chain_bond_count(other));
}

static bool same_drivers(const todai_model *one, const todai_model *other)
{
    bool same = one->driver_count == other->driver_count;
    for (size_t i = 0; same && i < one->driver_count; i++) {
        const todai_driver *a = &one->drivers[i], *b = &other->drivers[i];
        same = a->site == b->site && todai_formula_same(a->value, b->value);
        for (size_t k = 0; k < sizeof a->numbers / sizeof *a->numbers; k++)
            same = same && a->numbers[k] == b->numbers[k];
    }
    return same;
}

static bool same_energy(const todai_energy *one, const todai_energy *other)
{
    return todai_formula_same(one->of[TODAI_ENERGY], other->of[TODAI_ENERGY]);
}

static bool same_couplings(const todai_model *one, const todai_model *other)
{
    bool same = one->coupling_count == other->coupling_count;
    for (size_t i = 0; same && i < one->coupling_count; i++) {
        const todai_coupling *a = &one->couplings[i], *b = &other->couplings[i];
        same = a->nearest == b->nearest && a->farthest == b->farthest &&
               a->halves_farthest == b->halves_farthest && same_energy(&a->energy, &b->energy);
    }
    return same;
}

bool todai_model_same(const todai_model *one, const todai_model *other)
{
    const toda_chain *a = &one->chain, *b = &other->chain;
    const bool same_functions = a->callback == b->callback &&
                                (!a->callback || a->context == b->context) && a->hook == b->hook &&
                                (!a->hook || a->hook_context == b->hook_context) &&
                                a->hook_flags == b->hook_flags;
    return one == other ||
           (same_functions && same_weights(a, b) && same_energy(&one->bond, &other->bond) &&
            same_energy(&one->onsite, &other->onsite) && same_couplings(one, other) &&
            todai_formula_same(one->force.value, other->force.value) &&
            todai_formula_same(one->friction.value, other->friction.value) &&
            same_drivers(one, other) &&
            same_coefficient(one->of[TODA_PARAMETER_DAMPING], a->particles,
                             other->of[TODA_PARAMETER_DAMPING], b->particles));
}
