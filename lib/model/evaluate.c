/* A model's energies and forces, in scalar code. */
#include <string.h>

#include "model/model.h"

void todai_energy_evaluate(const todai_energy *energy, const todai_arguments *at, size_t count,
                           double *const outputs[TODAI_ORDERS])
{
    for (int order = 0; order < TODAI_ORDERS; order++) {
        const todai_formula *formula =
            energy->careful[order] ? energy->careful[order] : energy->of[order];
        if (outputs[order] && formula)
            todai_formula_evaluate(formula, at, &outputs[order], (ptrdiff_t)count);
        else if (outputs[order])
            memset(outputs[order], 0, count * sizeof(double));
    }
}

int todai_model_bonds_at(const todai_model *model, double time, int64_t first, ptrdiff_t from,
                         size_t count, const double *strain, double *const outputs[TODAI_ORDERS])
{
    const toda_chain *chain = &model->chain;
    if (!chain->callback) {
        todai_energy_evaluate(&model->bond, &(todai_arguments){{strain}, from, .time = dd_of(time)},
                              count, outputs);
    } else if (count) {
        const int code =
            chain->callback(first, count, strain, outputs[TODAI_ENERGY], outputs[TODAI_SLOPE],
                            outputs[TODAI_CURVATURE], chain->context);
        if (code)
            return code;
    }
    for (int order = 0; chain->springs && order < TODAI_ORDERS; order++)
        for (size_t i = 0; outputs[order] && i < count; i++)
            outputs[order][i] *= chain->springs[from + (ptrdiff_t)i];
    return 0;
}

todai_derivatives todai_model_onsite(const todai_model *model, ptrdiff_t index, double q)
{
    todai_derivatives found;
    todai_energy_evaluate(&model->onsite, &(todai_arguments){{[TODAI_Q] = &q}, .from = index}, 1,
                          (double *const[]){&found.energy, &found.slope, &found.curvature});
    return found;
}

double todai_driver_at(const todai_driver *driver, dd time, bool of_rate)
{
    return todai_formula_value(of_rate ? driver->rate : driver->value,
                               &(todai_arguments){.time = time, .spare_numbers = driver->numbers});
}

static double sum_of_drives(const todai_model *model, int64_t site, double time, bool of_rate)
{
    double sum = 0;
    for (size_t i = 0; i < model->driver_count; i++)
        if (model->drivers[i].site == site)
            sum += todai_driver_at(&model->drivers[i], dd_of(time), of_rate);
    return sum;
}

double todai_model_drive(const todai_model *model, int64_t site, double time)
{
    return sum_of_drives(model, site, time, false);
}

double todai_model_drive_rate(const todai_model *model, int64_t site, double time)
{
    return sum_of_drives(model, site, time, true);
}
