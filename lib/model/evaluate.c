/* A model's energies and forces, in scalar code. */
#include <math.h>

#include "model/model.h"

todai_bond todai_model_bond(const todai_model *model, ptrdiff_t index)
{
    const todai_coefficient *of = model->of;
    return (todai_bond){todai_coefficient_at(of[TODA_PARAMETER_STIFFNESS], index),
                        todai_coefficient_at(of[TODA_PARAMETER_ALPHA], index),
                        todai_coefficient_at(of[TODA_PARAMETER_BETA], index),
                        todai_coefficient_at(of[TODA_PARAMETER_DECAY], index),
                        todai_coefficient_at(of[TODA_PARAMETER_SPACING], index),
                        todai_coefficient_at(of[TODA_PARAMETER_EXPONENT], index),
                        todai_coefficient_at(of[TODA_PARAMETER_OVERLAP], index)};
}

static void evaluate_built_in(const todai_model *model, ptrdiff_t from, size_t count,
                              const double *strain, double *const outputs[3])
{
    const bool varies = model->terms & TODAI_TERM_BOND_COEFFICIENTS;
    todai_bond bond = {0};
    for (size_t i = 0; i < count; i++) {
        if (varies || i == 0)
            bond = todai_model_bond(model, from + (ptrdiff_t)i);
        const todai_derivatives at = model->potential->evaluate(&bond, strain[i]);
        if (outputs[0])
            outputs[0][i] = at.energy;
        if (outputs[1])
            outputs[1][i] = at.slope;
        if (outputs[2])
            outputs[2][i] = at.curvature;
    }
}

int todai_model_bonds(const todai_model *model, int64_t first, ptrdiff_t from, size_t count,
                      const double *strain, double *energy, double *slope, double *curvature)
{
    const toda_chain *chain = &model->chain;
    double *const outputs[] = {energy, slope, curvature};
    if (!chain->callback) {
        evaluate_built_in(model, from, count, strain, outputs);
    } else if (count) {
        const int code =
            chain->callback(first, count, strain, energy, slope, curvature, chain->context);
        if (code)
            return code;
    }
    for (int output = 0; chain->springs && output < 3; output++)
        for (size_t i = 0; outputs[output] && i < count; i++)
            outputs[output][i] *= chain->springs[from + (ptrdiff_t)i];
    return 0;
}

todai_derivatives todai_model_onsite(const todai_model *model, ptrdiff_t index, double q)
{
    const double k2 = todai_coefficient_at(model->of[TODA_PARAMETER_ONSITE_K2], index);
    const double k4 = todai_coefficient_at(model->of[TODA_PARAMETER_ONSITE_K4], index);
    const double force = todai_coefficient_at(model->of[TODA_PARAMETER_FORCE], index);
    todai_derivatives sum = {q * (q * (k2 / 2 + q * q * (k4 / 4)) - force),
                             q * (k2 + q * q * k4) - force, k2 + 3 * k4 * q * q};
    if (model->terms & TODAI_TERM_ONSITE_COSINE) {
        const double size = todai_coefficient_at(model->of[TODA_PARAMETER_ONSITE_COSINE], index);
        const double wavenumber = model->wavenumber;
        const todai_derivatives wave =
            todai_one_minus_cosine(wavenumber * q + (model->phases ? model->phases[index] : 0));
        sum.energy += size * wave.energy;
        sum.slope += size * wavenumber * wave.slope;
        sum.curvature += size * wavenumber * wavenumber * wave.curvature;
    }
    return sum;
}

double todai_drive_at(const toda_drive *drive, double time)
{
    return drive->amplitude * sin(drive->frequency * time + drive->phase);
}

double todai_model_drive(const todai_model *model, int64_t site, double time)
{
    double sum = 0;
    for (size_t i = 0; i < model->chain.drive_count; i++)
        if (model->chain.drives[i].site == site)
            sum += todai_drive_at(&model->chain.drives[i], time);
    return sum;
}
