/* The values of a formula: one by one, or on vectors. */
#include "formula/formula.h"
#include "formula/operations.h"

#define DECLARE_MACHINE(set)                                                                       \
    void todai_machine_##set(const todai_program *program, double *const *arrays,                  \
                             const double *numbers, ptrdiff_t count)
DECLARE_MACHINE(portable);
DECLARE_MACHINE(avx2);
DECLARE_MACHINE(avx512);
DECLARE_MACHINE(neon);

static todai_machine machine_for(const todai_kernels *kernels)
{
#if defined(__x86_64__)
    if (kernels->lanes > 1)
        return kernels->lanes == 8 ? todai_machine_avx512 : todai_machine_avx2;
#elif defined(__aarch64__)
    if (kernels->lanes > 1)
        return todai_machine_neon;
#endif
    (void)kernels;
    return todai_machine_portable;
}

static dd number_given(const todai_arguments *at, int variable)
{
    return variable == TODAI_T   ? at->time
           : variable == TODAI_D ? dd_of(at->distance)
                                 : dd_of(at->spare_numbers[variable - TODAI_SPARE_NUMBER]);
}

static __attribute__((noinline)) void find_numbers(const todai_formula *formula,
                                                   const todai_arguments *at, double *room)
{
    dd values[TODAI_MOST_NUMBERS];
    values[0] = dd_of(0);
    for (int i = 0; i < formula->numbers_end; i++) {
        const todai_node *node = &formula->nodes[i];
        values[i] = node->op == TODAI_OP_NUMBER ? node->number
                    : node->op == TODAI_OP_VARIABLE
                        ? number_given(at, node->index)
                        : todai_operate_closely(node, values[node->a], values[node->b]);
        room[i] = values[i].hi;
    }
}

const double *todai_formula_numbers(const todai_formula *formula, const todai_arguments *at,
                                    double room[TODAI_MOST_NUMBERS])
{
    if (!(formula->depends & ~TODAI_ON_ARRAYS))
        return formula->numbers;
    find_numbers(formula, at, room);
    return room;
}

void todai_formula_evaluate(const todai_formula *formula, const todai_arguments *at,
                            double *const *outputs, ptrdiff_t count)
{
    double values[TODAI_MOST_NODES];
    const double *numbers = todai_formula_numbers(formula, at, values);
    for (int i = 0; i < formula->numbers_end; i++)
        values[i] = numbers[i];
    for (ptrdiff_t entry = 0; entry < count; entry++) {
        for (int i = formula->numbers_end; i < formula->columns_end; i++) {
            const double *column = formula->columns[i - formula->numbers_end];
            values[i] = column ? column[at->from + entry] : 0;
        }
        for (int i = formula->columns_end; i < formula->count; i++) {
            const todai_node *node = &formula->nodes[i];
            /* The commonest operations skip the switch, whose one branch is hard to predict. */
            values[i] = node->op == TODAI_OP_MULTIPLY ? values[node->a] * values[node->b]
                        : node->op == TODAI_OP_ADD    ? values[node->a] + values[node->b]
                        : node->op == TODAI_OP_VARIABLE
                            ? at->arrays[node->index][entry]
                            : todai_operate(node, values[node->a], values[node->b]);
        }
        for (int k = 0; k < formula->program.outputs; k++)
            if (outputs[k])
                outputs[k][entry] = values[formula->outputs[k]];
    }
}

void todai_formula_run(const todai_formula *formula, const todai_kernels *kernels,
                       const todai_arguments *at, double *const *outputs, ptrdiff_t count)
{
    const todai_program *program = &formula->program;
    double *arrays[TODAI_MOST_ARRAYS], room[TODAI_MOST_NUMBERS];
    for (int k = 0; k < program->outputs; k++)
        arrays[k] = outputs[k];
    for (int k = program->outputs; k < program->arrays; k++) {
        const int node = formula->array_nodes[k - program->outputs];
        arrays[k] = (double *)(node < formula->columns_end
                                   ? formula->columns[node - formula->numbers_end] + at->from
                                   : at->arrays[formula->nodes[node].index]);
    }
    machine_for(kernels)(program, arrays, todai_formula_numbers(formula, at, room), count);
}

void todai_formula_level(todai_formula *formula)
{
    todai_program *program = &formula->program;
    const double zero = 0;
    todai_arguments at = {0};
    bool is_needed = false;
    for (int i = 0; i < TODAI_T; i++)
        at.arrays[i] = &zero;
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++) {
        const todai_kernels *kernels = todai_kernels_for(kernel);
        double *level = kernels ? &program->levels[__builtin_ctz((unsigned)kernels->lanes)] : NULL;
        if (level)
            todai_formula_run(formula, kernels, &at, &level, 1);
        is_needed |= level && *level != 0;
    }
    if (!is_needed)
        return;
    todai_instruction *store = program->instructions + program->length++ - 2;
    store[2] = store[1];
    store[1] = store[0];
    store[0] = (todai_instruction){TODAI_CODE_LEVEL, 0, 0};
}
