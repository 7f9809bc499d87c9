#include "model/arrays.h"

int todai_bond_derivatives(const todai_model *model, const todai_kernels *kernels, dd time,
                           int64_t first, todai_span bonds, todai_order order, const double *strain,
                           double *out)
{
    const ptrdiff_t count = bonds.to - bonds.from;
    if (model->chain.callback) {
        double *outputs[TODAI_ORDERS] = {NULL};
        outputs[order] = out;
        return todai_model_bonds_at(model, time.hi, first, bonds.from, (size_t)count, strain,
                                    outputs);
    }
    todai_formula_run(model->bond.of[order], kernels,
                      &(todai_arguments){{strain}, bonds.from, .time = time}, &out, count);
    if (model->terms & TODAI_TERM_SPRINGS)
        kernels->multiply(out, model->chain.springs + bonds.from, count);
    return 0;
}
