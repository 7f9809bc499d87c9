#include "storage/io/coefficients.h"

#include "storage/io/fields.h"

const char *todai_coefficient_name(int coefficient)
{
    return coefficient == TODAI_MASS     ? "mass"
           : coefficient == TODAI_SPRING ? "spring"
                                         : toda_parameter_name((toda_parameter)coefficient);
}

int todai_coefficient_rank(int coefficient, todai_slice name)
{
    static const char *const spellings[TODAI_COEFFICIENTS] = {
        [TODA_PARAMETER_ONSITE_K2] = "onsite_k2 onsite-k2 k2",
        [TODA_PARAMETER_ONSITE_K4] = "onsite_k4 onsite-k4 k4",
        [TODA_PARAMETER_ONSITE_COSINE] = "onsite_cosine onsite-cosine cosine",
        [TODAI_MASS] = "mass masses m",
        [TODAI_SPRING] = "spring springs",
    };
    return todai_text_among(name, spellings[coefficient] ? spellings[coefficient]
                                                         : todai_coefficient_name(coefficient));
}

bool todai_coefficient_is_of_bonds(int coefficient)
{
    return coefficient < TODAI_PARAMETERS ? todai_parameter_is_of_bonds((toda_parameter)coefficient)
                                          : coefficient == TODAI_SPRING;
}

int64_t todai_coefficient_first(const toda_chain *chain, int coefficient)
{
    return todai_chain_first_particle(chain) -
           (chain->ends == TODA_ENDS_FIXED && todai_coefficient_is_of_bonds(coefficient));
}

size_t todai_coefficient_count(const toda_chain *chain, int coefficient)
{
    return todai_coefficient_is_of_bonds(coefficient) ? todai_chain_bond_count(chain)
                                                      : chain->particles;
}

double todai_coefficient_of_chain(const toda_chain *chain, int coefficient, size_t index)
{
    if (coefficient >= TODAI_PARAMETERS) {
        const double *values = coefficient == TODAI_MASS ? chain->masses : chain->springs;
        return values ? values[index] : 1;
    }
    for (size_t i = 0; i < chain->coefficient_count; i++)
        if ((int)chain->coefficients[i].parameter == coefficient)
            return chain->coefficients[i].values[index];
    return *todai_chain_parameter((toda_chain *)chain, (toda_parameter)coefficient);
}
