/* A move as a program: passes over a block, and calls to a user's functions between them.
 *
 * A pass runs on a few rows at a time, on the accumulator machine of formula/program.h, which gains
 * instructions that reach the neighbouring entries. Its rows are in no fixed order, so it reads a
 * neighbour only in an array that it does not write, or else before its PULL and writes after it.
 */
#ifndef TODAI_STEPPERS_ENGINE_PROGRAM_H
#define TODAI_STEPPERS_ENGINE_PROGRAM_H

#include "kernels/block.h"
#include "model/model.h"

/* x is the accumulator, and h the move's drift. A velocity is a momentum times its weight. */
typedef enum todai_block_code {
    /* From particles to bonds. */
    TODAI_CODE_DIFFERENCE = TODAI_CODE_LEVEL + 1, /* x = that of a, times the weights b if any */
    TODAI_CODE_STRETCH,         /* the strains a drift by the momenta b, and x = a */
    TODAI_CODE_DRIFTED_STRAINS, /* likewise the displacements a, and x = their strains */
    /* From bonds to particles: x = its own difference. At most one in a pass; no temporary lasts
       through it. */
    TODAI_CODE_PULL,
    TODAI_CODE_PULL_R,   /* LOAD_R and PULL, for an array that the pass does not write */
    TODAI_CODE_SUM_NEXT, /* x = a of the next entry, plus b */
    TODAI_CODE_PREVIOUS,
    TODAI_CODE_ADD_PAIRS, /* x += a of the previous entry, and b */

    /* These leave x alone. A kick ends its pass. */
    TODAI_CODE_ADVANCE,       /* the displacements a drift by the momenta b */
    TODAI_CODE_DAMP,          /* the momenta a decay */
    TODAI_CODE_KICK,          /* a += x times the number b, where particles move */
    TODAI_CODE_DAMP_AND_KICK, /* both, for uniform damping */
    TODAI_CODE_ACCUMULATE,    /* a += x, with the carries b */

    TODAI_CODE_MOVING, /* x = 0 but where particles move */
    TODAI_CODE_KEEP,   /* x = 0 but where a is negative, as it is up to the last b entries */
    TODAI_CODE_DRIVE,  /* x += the drives times the number a */
    TODAI_CODE_BETA,   /* x = (a x) (x^2 + b), for numbers a and b */
    TODAI_CODE_CUBE,
    TODAI_CODE_SQUARE_PLUS, /* x = x^2 + the number a */
    TODAI_CODE_TODA,        /* x = 1 - exp(-x) */

    /* Two or more terms follow, whose numbers a are the coefficients of P, highest first. */
    TODAI_CODE_POLYNOMIAL,     /* x = x P(x), or x P(x^2) if b is not 0 */
    TODAI_CODE_ADD_POLYNOMIAL, /* x += the same of a */
    TODAI_CODE_TERM,

    /* Outside the passes. TODAI_CODE_END ends a pass, and a program. */
    TODAI_CODE_PASS, /* its PULL is a instructions on, unless a is 0; what follows it b on */
    TODAI_CODE_CALL_POTENTIAL, /* at the strains a, with the curvatures if b is not 0 */
    TODAI_CODE_CALL_HOOK,      /* with the momenta a */
    TODAI_CODE_EACH_VECTOR     /* the rest is repeated for each pair of tangent arrays */
} todai_block_code;

/* The operands that every program has. The last four change from vector to vector, or move to move.
 */
enum {
    TODAI_OPERAND_X,
    TODAI_OPERAND_Y,
    TODAI_OPERAND_TANGENT_X,
    TODAI_OPERAND_TANGENT_Y,
    TODAI_OPERAND_WEIGHTS, /* of a drift; NULL if all are 1 */
    TODAI_OPERAND_DECAYS,  /* NULL unless damping differs by site */
    TODAI_FIXED_OPERANDS,
    TODAI_NO_OPERAND = INT16_MAX
};

/* The numbers that every move sets. Where the forces have the kick's factor, the kick's own is 1.
 */
typedef enum todai_move_number {
    TODAI_NUMBER_DRIFT,
    TODAI_NUMBER_DECAY,
    TODAI_NUMBER_FORCE, /* the factor that the forces have */
    TODAI_NUMBER_KICK,
    TODAI_NUMBER_WHOLE_KICK, /* for the linearised forces, which never have a factor */
    TODAI_MOVE_NUMBERS
} todai_move_number;

/* Limits on all of an engine's programs together. A model that needs more takes the plain path. */
enum {
    TODAI_MOST_LINKED_INSTRUCTIONS = 4096,
    TODAI_MOST_LINKED_NUMBERS = 1024,
    TODAI_MOST_LINKED_TEMPORARIES = 32,
    TODAI_MOST_LINKED_FORMULAS = 64,
    TODAI_MOST_MULTIPLES = 256,
    TODAI_MOST_TIMED_NODES = 256 /* in one formula */
};

typedef enum todai_move_kind {
    TODAI_MOVE_DRIFTS,
    TODAI_MOVE_KICKS,
    TODAI_MOVE_DRIFTS_AND_KICKS,
    TODAI_MOVE_SUMS, /* likewise, and adds to the running sums */
    TODAI_MOVE_DRIFTS_AND_CORRECTS,
    TODAI_MOVE_CORRECTS,
    TODAI_MOVE_KINDS
} todai_move_kind;

typedef enum todai_group { TODAI_IN_STATE, TODAI_IN_COEFFICIENTS, TODAI_IN_WORK } todai_group;

typedef struct todai_operand {
    int16_t group, place;
} todai_operand;

/* A number that is a constant times one of the move's. */
typedef struct todai_multiple {
    double constant;
    int16_t number, of;
} todai_multiple;

/* A formula's first group of nodes has the numbers from `first_number` on. */
typedef struct todai_linked_formula {
    const todai_formula *formula;
    double distance;
    int first_number;
} todai_linked_formula;

/* What fills an array of TODAI_COLUMNS: values by bond or by particle; or, if they are NULL, -1
 * where an entry has a partner at this distance and 0 elsewhere; or NaN if that is 0 too. */
typedef struct todai_column_source {
    const double *values;
    int distance;
    bool is_by_bond;
    size_t count; /* of the values */
} todai_column_source;

/* The first failure of a user's function. */
typedef struct todai_user_failure {
    const char *what; /* NULL if there is none */
    int code;
    uint64_t step;
} todai_user_failure;

/* The programs of one engine, in one allocation. */
typedef struct todai_programs {
    const todai_model *model;
    int64_t first_site;
    todai_user_failure failure;
    int starts[TODAI_MOVE_KINDS];
    int length, operand_count, number_count, multiple_count, formula_count, column_count;
    int work_arrays, temporaries;
    int slopes; /* the operand that holds them after TODAI_MOVE_SUMS */
    int timed_numbers;
    todai_instruction *instructions;
    todai_operand *operands;
    double *numbers;
    todai_multiple *multiples;
    todai_linked_formula *formulas;
    todai_column_source *columns;
} todai_programs;

/* What depends on the time alone is worked out for so many moves at once, on vectors. */
enum { TODAI_CLOCK_MOVES = 32 };

typedef enum todai_drive_kind {
    TODAI_DRIVE_FORCE,
    TODAI_DRIVE_X,      /* a wall's motion changes an entry of x */
    TODAI_DRIVE_CLOSURE /* with displacements, the right wall has no entry */
} todai_drive_kind;

typedef struct todai_drive {
    const todai_driver *driver;
    todai_drive_kind kind;
    unsigned lanes;
    ptrdiff_t at; /* where its row starts */
    double sign;
} todai_drive;

/* A block's drives, and the values of those and of the timed numbers. Move m of step s ends at the
 * tick s count + m + 1, with steps counted from the run's origin. */
typedef struct todai_clock {
    const todai_move *moves; /* of a step */
    int move_count;
    uint64_t first_tick; /* UINT64_MAX if there are no values yet */
    ptrdiff_t force_count, drive_count;
    todai_drive *drives;                 /* the forces come first, by rising row */
    double (*values)[TODAI_CLOCK_MOVES]; /* of each drive, and then each timed number */
} todai_clock;

/* Takes any run. Returns false if the block may have blown up, or a user's function has failed. If
 * `calls` is false, the last answers of those functions still hold. */
typedef bool (*todai_interpreter)(const todai_block *block, const todai_run *run,
                                  todai_programs *programs, bool calls);

/* Makes the `count` tangent vectors of a block orthonormal, where y is `unit` times p, and gives
 * their lengths across those before them. Returns false if one has lost too many digits. */
typedef bool (*todai_orthonormaliser)(const todai_block *block, const todai_dynamics *dynamics,
                                      int count, double unit, double *lengths);

/* What is compiled once for each instruction set. */
typedef struct todai_engine_kernels {
    todai_interpreter interpret;
    todai_orthonormaliser orthonormalise;
} todai_engine_kernels;

#endif
