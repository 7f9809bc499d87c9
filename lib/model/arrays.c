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

/* By Horner's rule, one coefficient at a time. */
static void of_unequal_polynomials(const todai_model *model, todai_span bonds, int order,
                                   const double *restrict strain, double *restrict out)
{
    static const double factors[3][3] = {{1.0 / 2, 1.0 / 3, 1.0 / 4}, {1, 1, 1}, {1, 2, 3}};
    static const toda_parameter by_degree[] = {TODA_PARAMETER_STIFFNESS, TODA_PARAMETER_ALPHA,
                                               TODA_PARAMETER_BETA};
    const ptrdiff_t count = bonds.to - bonds.from;
    for (ptrdiff_t i = 0; i < count; i++)
        out[i] = 0;
    for (int degree = 2; degree >= 0; degree--) {
        const todai_coefficient coefficient = model->of[by_degree[degree]];
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = out[i] * strain[i] +
                     factors[order][degree] * todai_coefficient_at(coefficient, bonds.from + i);
    }
    for (int power = order; power < 2; power++)
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] *= strain[i];
}

int todai_bond_derivatives(const todai_model *model, const todai_kernels *kernels, int64_t first,
                           todai_span bonds, int order, const double *strain, double *out)
{
    const ptrdiff_t count = bonds.to - bonds.from;
    const unsigned varying = varying_parameters(model);
    if (count == 0)
        return 0;
    if (varying && model->potential->family == TODAI_FAMILY_POLYNOMIAL) {
        of_unequal_polynomials(model, bonds, order, strain, out);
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
