/* What the files that interpret a move share. Each is compiled once for each instruction set. */
#ifndef TODAI_STEPPERS_ENGINE_PASS_H
#define TODAI_STEPPERS_ENGINE_PASS_H

#include "formula/machine.h"
#include "kernels/passes.h"
#include "steppers/engine/program.h"

enum { WIDEST_LAST = 9 }; /* rows in the last group: 8 and a wall's */

struct pass;

/* Runs a pass from an instruction on, for the groups of rows that start in [at, end). */
typedef void (*group_runner)(struct pass *p, const todai_instruction *first, ptrdiff_t at,
                             ptrdiff_t end);

typedef struct pass {
    seam ends;
    vec left;                     /* the row of slopes before the next group */
    vec last_slopes[WIDEST_LAST]; /* of the last group, between its two halves */
    double *const *arrays;        /* by operand; the temporaries have negative ones */
    const double *numbers;
    const todai_block *block;
    enum { WHOLE, UP_TO_PULL, FROM_PULL } part;
    /* Wide groups come first, then up to two of 8 rows, and then the last. */
    ptrdiff_t inner_at, last_at;
    group_runner wide, inner, last;
    const todai_drive *next_drive;
    ptrdiff_t tick; /* among the clock's values */
} pass;

/* Sets all of `p` that follows from the block. */
void KERNEL(prepare_pass)(pass *p, const todai_block *block, double closure);

/* Runs the pass that a TODAI_CODE_PASS opens. */
INLINE void run_pass(pass *p, const todai_instruction *opening)
{
    const todai_instruction *first = opening + 1;
    p->part = WHOLE;
    if (p->last_at) {
        if (opening->a) {
            p->part = UP_TO_PULL;
            p->last(p, first, p->last_at, 0);
            p->part = FROM_PULL;
        }
        if (p->inner_at)
            p->wide(p, first, 0, p->inner_at);
        if (p->inner_at < p->last_at)
            p->inner(p, first, p->inner_at, p->last_at);
        first = opening->a ? opening + opening->a : first;
    }
    p->last(p, first, p->last_at, 0);
}

/* Gives the block's clock the values of the ticks from `first` on. */
void KERNEL(wind_clock)(todai_clock *clock, const todai_programs *programs, const todai_run *run,
                        uint64_t first);

bool KERNEL(orthonormalise)(const todai_block *block, const todai_dynamics *dynamics, int count,
                            double unit, double *lengths);

extern const todai_engine_kernels KERNEL(engine_kernels);

#endif
