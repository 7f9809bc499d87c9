/* The names that some options know, for listings. */
#include <string.h>

#include "study/chain.h"
#include "study/data.h"

static const todai_quantity *listed_quantity(size_t index, bool must_average)
{
    const todai_quantity *quantity;
    for (size_t i = 0; (quantity = todai_quantity_at(i)); i++)
        if (quantity->summary &&
            (!must_average ||
             (todai_quantity_has_average(quantity) && strcmp(quantity->name, "state") != 0)) &&
            index-- == 0)
            break;
    return quantity;
}

static const char *choice(const char *name, size_t index, const char **summary)
{
    *summary = "";
    if (!name || index > INT16_MAX)
        return NULL;
    if (strcmp(name, "potential") == 0)
        return todai_potential_choice(index);
    if (strcmp(name, "ends") == 0)
        return todai_ends_choice(index);
    if (strcmp(name, "data") == 0) {
        *summary = todai_data_summary(index);
        return todai_data_choice(index);
    }
    const bool is_average = strcmp(name, "average") == 0;
    const todai_quantity *quantity =
        is_average || strcmp(name, "observe") == 0 ? listed_quantity(index, is_average) : NULL;
    if (quantity)
        *summary = quantity->summary;
    return quantity ? quantity->name : NULL;
}

const char *toda_option_choice(const char *name, size_t index)
{
    const char *summary;
    return choice(name, index, &summary);
}

const char *toda_option_choice_summary(const char *name, size_t index)
{
    const char *summary;
    return choice(name, index, &summary) ? summary : NULL;
}
