/* What the files that interpret a move share. Each is compiled once for each instruction set. */
#ifndef TODAI_STEPPERS_ENGINE_PASS_H
#define TODAI_STEPPERS_ENGINE_PASS_H

#include "formula/machine.h"
#include "kernels/passes.h"
#include "steppers/engine/program.h"

struct pass;

/* Runs a pass from an instruction on, for the groups of rows that start in [at, end). */
typedef void (*group_runner)(struct pass *p, const todai_instruction *first, ptrdiff_t at,
                             ptrdiff_t end);

typedef struct pass {
    seam ends;
    vec left;                    /* the row of slopes before the next group */
    vec last_slopes[WIDEST_RUN]; /* of the last group, between its two halves */
    operands given;
    const todai_block *block;
    enum { WHOLE, UP_TO_PULL, FROM_PULL } part;
    /* The rows are cut into wide groups, perhaps a middle one, and the last. */
    ptrdiff_t middle_at, last_at;
    group_runner last;
    const todai_drive *next_drive;
    ptrdiff_t tick; /* among the clock's values */
} pass;

/* Sets all of `p` that follows from the block. */
void KERNEL(prepare_pass)(pass *p, const todai_block *block, double closure);

/* Runs the pass that a TODAI_CODE_PASS opens. */
void KERNEL(run_pass)(pass *p, const todai_instruction *opening);

/* Gives the block's clock the values of the ticks from `first` on. */
void KERNEL(wind_clock)(todai_clock *clock, const todai_programs *programs, const todai_run *run,
                        uint64_t first);

bool KERNEL(orthonormalise)(const todai_block *block, const todai_dynamics *dynamics, int count,
                            double unit, double *lengths);

extern const todai_engine_kernels KERNEL(engine_kernels);

#endif
