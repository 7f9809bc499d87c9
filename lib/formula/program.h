/* A formula as instructions for an accumulator machine, which works on several vectors of sites at
 * once. Those stay in registers from one instruction to the next, so the cost of choosing an
 * instruction is shared among them. What happens to a site never depends on its place. */
#ifndef TODAI_FORMULA_PROGRAM_H
#define TODAI_FORMULA_PROGRAM_H

#include <stddef.h>
#include <stdint.h>

/* x is the accumulator. Each R in a name is an operand of rows, and each N a number. */
typedef enum todai_code {
    TODAI_CODE_END,
    TODAI_CODE_LOAD_R,
    TODAI_CODE_LOAD_N,
    TODAI_CODE_STORE_R,
    TODAI_CODE_ADD_R,
    TODAI_CODE_ADD_N,
    TODAI_CODE_TIMES_R,
    TODAI_CODE_TIMES_N,
    TODAI_CODE_OVER_R, /* a / x */
    TODAI_CODE_OVER_N,
    TODAI_CODE_MAX_R,
    TODAI_CODE_MAX_N,
    TODAI_CODE_WHEN_R, /* a where x >= 0 */
    TODAI_CODE_WHEN_N,
    TODAI_CODE_UNLESS_R,
    TODAI_CODE_UNLESS_N,
    TODAI_CODE_POWER_R,
    TODAI_CODE_POWER_N,
    TODAI_CODE_HORNER_RR, /* x a + b */
    TODAI_CODE_HORNER_RN,
    TODAI_CODE_HORNER_NR,
    TODAI_CODE_HORNER_NN,
    TODAI_CODE_ADD_PRODUCT_RR, /* x + a b */
    TODAI_CODE_ADD_PRODUCT_RN,
    TODAI_CODE_SQUARE,
    TODAI_CODE_ROOT,
    TODAI_CODE_ABS,
    TODAI_CODE_CALL, /* the function number a */
    TODAI_CODE_LEVEL /* takes off the program's level for this instruction set */
} todai_code;

/* The kinds of an instruction's operands, as its name has them. */
static inline const char *todai_operand_kinds(todai_code code)
{
    switch (code) {
    case TODAI_CODE_LOAD_R:
    case TODAI_CODE_STORE_R:
    case TODAI_CODE_ADD_R:
    case TODAI_CODE_TIMES_R:
    case TODAI_CODE_OVER_R:
    case TODAI_CODE_MAX_R:
    case TODAI_CODE_WHEN_R:
    case TODAI_CODE_UNLESS_R:
    case TODAI_CODE_POWER_R:
        return "R";
    case TODAI_CODE_LOAD_N:
    case TODAI_CODE_ADD_N:
    case TODAI_CODE_TIMES_N:
    case TODAI_CODE_OVER_N:
    case TODAI_CODE_MAX_N:
    case TODAI_CODE_WHEN_N:
    case TODAI_CODE_UNLESS_N:
    case TODAI_CODE_POWER_N:
        return "N";
    case TODAI_CODE_HORNER_RR:
    case TODAI_CODE_ADD_PRODUCT_RR:
        return "RR";
    case TODAI_CODE_HORNER_RN:
    case TODAI_CODE_ADD_PRODUCT_RN:
        return "RN";
    case TODAI_CODE_HORNER_NR:
        return "NR";
    case TODAI_CODE_HORNER_NN:
        return "NN";
    case TODAI_CODE_END:
    case TODAI_CODE_SQUARE:
    case TODAI_CODE_ROOT:
    case TODAI_CODE_ABS:
    case TODAI_CODE_CALL:
    case TODAI_CODE_LEVEL:
        break;
    }
    return "";
}

/* Rows are an array's index, or the complement of a temporary's. A number is its index. */
typedef struct todai_instruction {
    int16_t code, a, b;
} todai_instruction;

enum { TODAI_MOST_ARRAYS = 160, TODAI_MOST_TEMPORARIES = 512 };

typedef struct todai_program {
    todai_instruction *instructions;
    int16_t length, temporaries;
    int16_t outputs, arrays; /* the outputs are the first arrays */
    double levels[4];        /* for 1, 2, 4 and 8 lanes */
} todai_program;

/* Runs a program on `count` entries of its arrays, which have any alignment. No output may overlap
 * another array. */
typedef void (*todai_machine)(const todai_program *program, double *const *arrays,
                              const double *numbers, ptrdiff_t count);

#endif
