/* The machine of program.h, compiled once for each instruction set. */
#include "formula/program.h"
#include "formula/vector_function.h"

enum { WIDE = 8, NARROW = 4 };

void KERNEL(machine)(const todai_program *program, double *const *arrays, const double *numbers,
                     ptrdiff_t count);

typedef struct run {
    const todai_program *program;
    double *const *arrays;
    const double *numbers;
    double *temporaries;
} run;

INLINE double *rows_of(int width, const run *r, ptrdiff_t at, int operand)
{
    return operand >= 0 ? r->arrays[operand] + at : r->temporaries + ~operand * width * LANES;
}

/* Each sets x[u] to a formula of x[u] and the operands A and B. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define OPERAND_R(name, operand) const double *name = rows_of(width, r, at, operand)
#define OPERAND_N(name, operand) const vec name = splat(r->numbers[operand])
#define VALUE_R(name) load(name + u * LANES)
#define VALUE_N(name) name
#define WITH_ONE(name, kind, formula)                                                              \
    case TODAI_CODE_##name##_##kind: {                                                             \
        OPERAND_##kind(first, next->a);                                                            \
        FOR_GROUP (u, width) {                                                                     \
            const vec A = VALUE_##kind(first);                                                     \
            x[u] = formula;                                                                        \
        }                                                                                          \
        break;                                                                                     \
    }
#define WITH_EITHER(name, formula) WITH_ONE(name, R, formula) WITH_ONE(name, N, formula)
#define WITH_TWO(name, kind, second_kind, formula)                                                 \
    case TODAI_CODE_##name##_##kind##second_kind: {                                                \
        OPERAND_##kind(first, next->a);                                                            \
        OPERAND_##second_kind(second, next->b);                                                    \
        FOR_GROUP (u, width) {                                                                     \
            const vec A = VALUE_##kind(first), B = VALUE_##second_kind(second);                    \
            x[u] = formula;                                                                        \
        }                                                                                          \
        break;                                                                                     \
    }
// NOLINTEND(bugprone-macro-parentheses)

/* A function needs the registers for itself, so it takes the rows through memory. */
static __attribute__((noinline)) void call(const run *r, const todai_instruction *next, double *x,
                                           int width, ptrdiff_t at)
{
    if (next->code == TODAI_CODE_CALL)
        KERNEL(functions)[next->a]->on_rows(x, width);
    else if (next->code == TODAI_CODE_POWER_N)
        KERNEL(raise)(x, width, r->numbers + next->a, false);
    else
        KERNEL(raise)(x, width, rows_of(width, r, at, next->a), true);
}

INLINE void run_rows(int width, const run *r, ptrdiff_t at)
{
    vec x[WIDE];
    FOR_GROUP (u, width)
        x[u] = splat(0);
    for (const todai_instruction *next = r->program->instructions;; next++)
        switch ((todai_code)next->code) {
            WITH_EITHER(LOAD, A)
            WITH_EITHER(ADD, x[u] + A)
            WITH_EITHER(TIMES, x[u] * A)
            WITH_EITHER(OVER, A / x[u])
            WITH_EITHER(MAX, larger(A, x[u]))
            WITH_EITHER(WHEN, choose(lanes_below(x[u], 0), splat(0), A))
            WITH_EITHER(UNLESS, only(lanes_below(x[u], 0), A))
            WITH_TWO(HORNER, R, R, madd(x[u], A, B))
            WITH_TWO(HORNER, R, N, madd(x[u], A, B))
            WITH_TWO(HORNER, N, R, madd(x[u], A, B))
            WITH_TWO(HORNER, N, N, madd(x[u], A, B))
            WITH_TWO(ADD_PRODUCT, R, R, madd(A, B, x[u]))
            WITH_TWO(ADD_PRODUCT, R, N, madd(A, B, x[u]))
        case TODAI_CODE_STORE_R: {
            double *to = rows_of(width, r, at, next->a);
            FOR_GROUP (u, width)
                store(to + u * LANES, x[u]);
            break;
        }
        case TODAI_CODE_SQUARE:
            FOR_GROUP (u, width)
                x[u] *= x[u];
            break;
        case TODAI_CODE_ROOT:
            FOR_GROUP (u, width)
                x[u] = root(x[u]);
            break;
        case TODAI_CODE_ABS:
            FOR_GROUP (u, width)
                x[u] = magnitude_of(x[u]);
            break;
        case TODAI_CODE_LEVEL:
            FOR_GROUP (u, width)
                x[u] -= splat(r->program->levels[__builtin_ctz(LANES)]);
            break;
        case TODAI_CODE_POWER_R:
        case TODAI_CODE_POWER_N:
        case TODAI_CODE_CALL: {
            _Alignas(64) double rows[WIDE * LANES];
            FOR_GROUP (u, width)
                store(rows + u * LANES, x[u]);
            call(r, next, rows, width, at);
            FOR_GROUP (u, width)
                x[u] = load(rows + u * LANES);
            break;
        }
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
