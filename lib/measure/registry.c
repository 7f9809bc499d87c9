/* The list of quantities, in the order in which users see them. */
#include <string.h>

#include "measure/quantity.h"

// clang-format off
#define QUANTITIES(X) \
    X(energy) X(momentum) X(state) X(q) X(p) X(r) X(a) X(b) X(a_minus_half) X(temperature) \
    X(site_energies) X(current) X(currents) X(heat) X(exchanged) X(modes) X(amplitudes) \
    X(amplitudes_re) X(amplitudes_im) X(entropy) X(mean_entropy) X(participation) \
    X(integrals) X(actions) X(lax) X(lyapunov) X(exponents) X(gali)
// clang-format on

#define DECLARE(name) extern const todai_quantity todai_quantity_##name;
#define ADDRESS(name) &todai_quantity_##name,
QUANTITIES(DECLARE)
static const todai_quantity *const quantities[] = {QUANTITIES(ADDRESS)};
enum { COUNT = sizeof quantities / sizeof(const todai_quantity *) };

const todai_quantity *todai_quantity_at(size_t index)
{
    return index < COUNT ? quantities[index] : NULL;
}

const todai_quantity *todai_quantity_named(const char *text)
{
    const size_t length = strcspn(text, ":");
    for (size_t i = 0; i < COUNT; i++)
        if (strncmp(quantities[i]->name, text, length) == 0 && !quantities[i]->name[length])
            return quantities[i];
    return NULL;
}

const todai_quantity *todai_quantity_numbered(toda_quantity number)
{
    for (size_t i = 0; i < COUNT && number != TODA_QUANTITY_NONE; i++)
        if (quantities[i]->number == number)
            return quantities[i];
    return NULL;
}

const char *toda_quantity_name(toda_quantity quantity)
{
    const todai_quantity *found = todai_quantity_numbered(quantity);
    return found                              ? found->name
           : quantity == TODA_QUANTITY_NONE   ? "none"
           : quantity == TODA_QUANTITY_CUSTOM ? "custom"
                                              : NULL;
}
