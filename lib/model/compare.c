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

static bool same_drives(const toda_chain *one, const toda_chain *other)
{
    bool same = one->drive_count == other->drive_count;
    for (size_t i = 0; same && i < one->drive_count; i++) {
        const toda_drive *a = &one->drives[i], *b = &other->drives[i];
        same = a->site == b->site && a->amplitude == b->amplitude && a->frequency == b->frequency &&
               a->phase == b->phase;
    }
    return same;
}

bool todai_model_same(const todai_model *one, const todai_model *other)
{
    const toda_chain *a = &one->chain, *b = &other->chain;
    if (one == other)
        return true;
    bool same = a->potential == b->potential && a->callback == b->callback &&
                (!a->callback || a->context == b->context) && a->hook == b->hook &&
                (!a->hook || a->hook_context == b->hook_context) &&
                a->hook_flags == b->hook_flags && one->wavenumber == other->wavenumber &&
                a->onsite_spacing == b->onsite_spacing && same_weights(a, b) && same_drives(a, b);
    for (toda_parameter i = 0; same && toda_parameter_name(i); i++)
        same = same_coefficient(one->of[i], toda_parameter_count(i, a->ends, a->particles),
                                other->of[i], toda_parameter_count(i, b->ends, b->particles));
    return same;
}
