/* Writes an engine's programs: their instructions, and the tables that those refer to. */
#ifndef TODAI_STEPPERS_ENGINE_LINKER_H
#define TODAI_STEPPERS_ENGINE_LINKER_H

#include "steppers/engine/program.h"

/* The caller's temporaries are the operands from -1 down to minus this. */
enum { TODAI_CALLERS_TEMPORARIES = 5 };

typedef struct todai_linker {
    todai_programs made; /* points to the arrays here */
    const todai_dynamics *dynamics;
    int first_column; /* among the coefficients */
    int opening;      /* the instruction that opened the present pass, or -1 */
    int held;         /* the operand that the accumulator equals, or TODAI_NO_OPERAND */
    bool has_failed;  /* something was past a limit, or a formula read what it was not given */
    todai_instruction instructions[TODAI_MOST_LINKED_INSTRUCTIONS];
    todai_operand operands[TODAI_MOST_ARRAYS];
    double numbers[TODAI_MOST_LINKED_NUMBERS];
    todai_multiple multiples[TODAI_MOST_MULTIPLES];
    todai_linked_formula formulas[TODAI_MOST_LINKED_FORMULAS];
    todai_column_source columns[TODAI_MOST_ARRAYS];
} todai_linker;

/* `link` must be zeroed. */
void todai_link_start(todai_linker *link, const todai_dynamics *dynamics, int first_column);

/* A copy in one allocation, or NULL. */
todai_programs *todai_link_finish(const todai_linker *link);

/* These give operands. */
int todai_link_operand(todai_linker *link, todai_group group, int place);
int todai_link_array(todai_linker *link, todai_array kind); /* TODAI_NO_OPERAND if there is none */
int todai_link_column(todai_linker *link, todai_column_source source);

/* These give numbers. */
int todai_link_constant(todai_linker *link, double value);
int todai_link_multiple(todai_linker *link, todai_move_number of, double constant);

/* An instruction of a pass, which it opens if none is open. */
void todai_link_put(todai_linker *link, int code, int a, int b);
void todai_link_end_pass(todai_linker *link);

/* An instruction between the passes. */
void todai_link_put_between(todai_linker *link, int code, int a, int b);

/* Where a formula's variables are. */
typedef struct todai_binding {
    bool is_of_bonds;     /* its variables are r and v, and otherwise q and p */
    int position, motion; /* operands */
    int distance;
} todai_binding;

/* Leaves the formula's value in the accumulator. */
void todai_link_formula(todai_linker *link, const todai_formula *formula, todai_binding binding,
                        int lanes);

#endif
