/* The machine of program.h, compiled once for each instruction set. */
#include "formula/machine.h"

enum { WIDE = 8, NARROW = 4 };

void KERNEL(machine)(const todai_program *program, double *const *arrays, const double *numbers,
                     ptrdiff_t count);

typedef struct run {
    const todai_program *program;
    double *const *arrays;
    const double *numbers;
    double *temporaries;
} run;

#define ON(name) case TODAI_CODE_##name
#define GO_ON break
#define ROWS(operand)                                                                              \
    ((operand) >= 0 ? r->arrays[operand] + at : r->temporaries + ~(operand)*width * LANES)

INLINE void run_rows(int width, const run *r, ptrdiff_t at)
{
    const todai_program *program = r->program;
    const double *numbers = r->numbers;
    vec x[WIDE];
    FOR_GROUP (u, width)
        x[u] = splat(0);
    for (const todai_instruction *next = program->instructions;; next++)
        switch ((todai_code)next->code) {
            ARITHMETIC_CASES
        case TODAI_CODE_LEVEL:
            FOR_GROUP (u, width)
                x[u] -= splat(program->levels[__builtin_ctz(LANES)]);
            break;
        case TODAI_CODE_END:
            return;
        }
}

/* The last group overlaps the one before it, and gives those entries the same values again. */
INLINE void run_groups(int width, const run *r, ptrdiff_t from, ptrdiff_t count)
{
    const ptrdiff_t last = count - width * LANES;
    for (ptrdiff_t at = from; at < count; at += width * LANES)
        run_rows(width, r, at < last ? at : last);
}

static __attribute__((noinline)) void run_singly(const run *r, ptrdiff_t from, ptrdiff_t count)
{
    run_groups(1, r, from, count);
}

/* Fewer entries than lanes are copied into whole vectors. */
static __attribute__((noinline)) void run_padded(run r, ptrdiff_t count)
{
    double *const *const given = r.arrays;
    double padded[TODAI_MOST_ARRAYS][LANES], *arrays[TODAI_MOST_ARRAYS];
    for (int k = 0; k < r.program->arrays; k++) {
        arrays[k] = padded[k];
        store(padded[k], k < r.program->outputs ? splat(0) : load_some(given[k], (int)count));
    }
    r.arrays = arrays;
    run_singly(&r, 0, LANES);
    for (int k = 0; k < r.program->outputs && k < r.program->arrays; k++)
        store_some(given[k], load(padded[k]), (int)count);
}

void KERNEL(machine)(const todai_program *program, double *const *arrays, const double *numbers,
                     ptrdiff_t count)
{
    _Alignas(64) double temporaries[TODAI_MOST_TEMPORARIES * LANES];
    const run r = {program, arrays, numbers, temporaries};
    const int widest = TODAI_MOST_TEMPORARIES / (program->temporaries | 1);
    const ptrdiff_t wide = widest >= WIDE ? count / (WIDE * LANES) * (WIDE * LANES) : 0;
    run_groups(WIDE, &r, 0, wide);
    if (count - wide > LANES && count >= NARROW * LANES && widest >= NARROW)
        run_groups(NARROW, &r, wide, count);
    else if (count >= LANES)
        run_singly(&r, wide, count);
    else if (count > 0)
        run_padded(r, count);
}
