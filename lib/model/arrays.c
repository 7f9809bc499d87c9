#include "model/arrays.h"

/* Bit n says that toda_parameter n of V differs by bond. */
static unsigned varying_parameters(const todai_model *model)
{
    unsigned varying = 0;
    for (toda_parameter i = 0; todai_parameter_is_of_bonds(i); i++)
        varying |= model->of[i].values ? 1U << i : 0;
    return varying;
}

static void of_equal_bonds(const todai_potential *potential, const todai_bond *bond,
                           const todai_kernels *kernels, int order, const double *strain,
                           double *out, ptrdiff_t count)
{
    const todai_law law = potential->law(bond);
    if (order == 0)
        potential->energies(bond, kernels, strain, out, count);
    else
        (order == 1 ? kernels->slopes : kernels->curvatures)(&law, NULL, strain, out, count);
}

/* Given a constant order, the compiler makes a loop for each mix of arrays and single numbers. */
static inline void of_unequal_polynomials(const todai_model *model, todai_span bonds, int order,
                                          const double *restrict strain, double *restrict out)
{
    static const double factors[3][3] = {{1.0 / 2, 1.0 / 3, 1.0 / 4}, {1, 1, 1}, {1, 2, 3}};
    const todai_coefficient k = model->of[TODA_PARAMETER_STIFFNESS];
    const todai_coefficient alpha = model->of[TODA_PARAMETER_ALPHA];
    const todai_coefficient beta = model->of[TODA_PARAMETER_BETA];
    const double *factor = factors[order];
    for (ptrdiff_t i = 0, at = bonds.from; at < bonds.to; i++, at++) {
        const double r = strain[i], power = order == 0 ? r * r : order == 1 ? r : 1;
        out[i] = power * (factor[0] * todai_coefficient_at(k, at) +
                          r * (factor[1] * todai_coefficient_at(alpha, at) +
                               r * (factor[2] * todai_coefficient_at(beta, at))));
    }
}

int todai_bond_derivatives(const todai_model *model, const todai_kernels *kernels, int64_t first,
                           todai_span bonds, int order, const double *strain, double *out)
{
    const ptrdiff_t count = bonds.to - bonds.from;
    const unsigned varying = varying_parameters(model);
    if (count == 0)
        return 0;
    if (varying && model->potential->family == TODAI_FAMILY_POLYNOMIAL) {
        if (order == 0)
            of_unequal_polynomials(model, bonds, 0, strain, out);
        else if (order == 1)
            of_unequal_polynomials(model, bonds, 1, strain, out);
        else
            of_unequal_polynomials(model, bonds, 2, strain, out);
    } else if (model->potential->law && !(varying & ~(1U << TODA_PARAMETER_STIFFNESS))) {
        /* Every potential but a polynomial is proportional to its stiffness. */
        todai_bond bond = todai_model_bond(model, bonds.from);
        bond.stiffness = varying ? 1 : bond.stiffness;
        of_equal_bonds(model->potential, &bond, kernels, order, strain, out, count);
        if (varying)
            kernels->multiply(out, model->of[TODA_PARAMETER_STIFFNESS].values + bonds.from, count);
    } else {
        return todai_model_bonds(model, first, bonds.from, (size_t)count, strain,
                                 order == 0 ? out : NULL, order == 1 ? out : NULL,
                                 order == 2 ? out : NULL);
    }
    if (model->terms & TODAI_TERM_SPRINGS)
        kernels->multiply(out, model->chain.springs + bonds.from, count);
    return 0;
}
