#include "steppers/engine/linker.h"

#include <string.h>

#include "core/memory.h"

/* The next place in a table. A full one gives its last place again, and the link fails. */
static int take(todai_linker *link, int *count, int most)
{
    link->has_failed |= *count == most;
    return *count == most ? most - 1 : (*count)++;
}

void todai_link_start(todai_linker *link, const todai_dynamics *dynamics, int first_column)
{
    link->dynamics = dynamics;
    link->first_column = first_column;
    link->opening = -1;
    link->held = TODAI_NO_OPERAND;
    link->made.temporaries = TODAI_CALLERS_TEMPORARIES;
    link->made.number_count = TODAI_MOVE_NUMBERS;
    link->made.operand_count = TODAI_FIXED_OPERANDS;
    for (int i = 0; i < TODAI_FIXED_OPERANDS; i++)
        link->operands[i] =
            (todai_operand){TODAI_IN_STATE, (int16_t)(i <= TODAI_OPERAND_Y ? i : -1)};
    link->operands[TODAI_OPERAND_WEIGHTS] =
        (todai_operand){TODAI_IN_COEFFICIENTS, dynamics->place[TODAI_INVERSE_MASSES]};
}

/* Copies a table to `*room`, unless that is NULL, and moves past it. */
static void *copy_table(char *start, size_t *used, const void *table, int count, size_t size)
{
    void *copy = start ? memcpy(start + *used, table, (size_t)count * size) : NULL;
    *used += (size_t)count * size;
    return copy;
}

/* The tables come in falling order of alignment. Returns the size of the whole. */
static size_t copy_tables(const todai_linker *link, char *start, todai_programs *made)
{
    size_t used = sizeof *made;
#define COPY(table, count)                                                                         \
    made->table = copy_table(start, &used, link->table, made->count, sizeof *link->table)
    COPY(numbers, number_count);
    COPY(multiples, multiple_count);
    COPY(formulas, formula_count);
    COPY(columns, column_count);
    COPY(operands, operand_count);
    COPY(instructions, length);
    return used;
}

todai_programs *todai_link_finish(const todai_linker *link)
{
    todai_programs draft = link->made, *made = todai_allocate(1, copy_tables(link, NULL, &draft));
    if (made) {
        copy_tables(link, (char *)made, &draft);
        *made = draft;
    }
    return made;
}

int todai_link_operand(todai_linker *link, todai_group group, int place)
{
    for (int i = TODAI_FIXED_OPERANDS; i < link->made.operand_count; i++)
        if (link->operands[i].group == (int)group && link->operands[i].place == place)
            return i;
    if (group == TODAI_IN_WORK && place >= link->made.work_arrays)
        link->made.work_arrays = place + 1;
    const int index = take(link, &link->made.operand_count, TODAI_MOST_ARRAYS);
    link->operands[index] = (todai_operand){(int16_t)group, (int16_t)place};
    return index;
}

int todai_link_array(todai_linker *link, todai_array kind)
{
    return todai_has_array(link->dynamics, kind)
               ? todai_link_operand(link,
                                    (int)kind < TODAI_FIRST_COEFFICIENT ? TODAI_IN_STATE
                                                                        : TODAI_IN_COEFFICIENTS,
                                    link->dynamics->place[kind])
               : TODAI_NO_OPERAND;
}

int todai_link_column(todai_linker *link, todai_column_source source)
{
    int index = 0;
    while (index < link->made.column_count &&
           (link->columns[index].values != source.values ||
            link->columns[index].is_by_bond != source.is_by_bond ||
            link->columns[index].distance != source.distance ||
            link->columns[index].count != source.count))
        index++;
    if (index == link->made.column_count)
        link->columns[index = take(link, &link->made.column_count, TODAI_MOST_ARRAYS)] = source;
    return todai_link_operand(link, TODAI_IN_COEFFICIENTS, link->first_column + index);
}

int todai_link_constant(todai_linker *link, double value)
{
    const int index = take(link, &link->made.number_count, TODAI_MOST_LINKED_NUMBERS);
    link->numbers[index] = value;
    return index;
}

int todai_link_multiple(todai_linker *link, todai_move_number of, double constant)
{
    if (constant == 1)
        return (int)of;
    for (int i = 0; i < link->made.multiple_count; i++)
        if (link->multiples[i].of == (int)of && link->multiples[i].constant == constant)
            return link->multiples[i].number;
    const int number = todai_link_constant(link, constant);
    link->multiples[take(link, &link->made.multiple_count, TODAI_MOST_MULTIPLES)] =
        (todai_multiple){constant, (int16_t)number, (int16_t)of};
    return number;
}

static int append(todai_linker *link, int code, int a, int b)
{
    const int index = take(link, &link->made.length, TODAI_MOST_LINKED_INSTRUCTIONS);
    link->instructions[index] = (todai_instruction){(int16_t)code, (int16_t)a, (int16_t)b};
    return index;
}

/* Rewrites the pass's last instruction to do the next one's work too, if there is one for both. */
static bool join(todai_linker *link, int code, int a)
{
    todai_instruction *last = &link->instructions[link->made.length - 1];
    if (code == TODAI_CODE_TIMES_R && last->code == TODAI_CODE_SQUARE && last->a == a)
        last->code = TODAI_CODE_CUBE;
    else if (code == TODAI_CODE_PULL && last->code == TODAI_CODE_LOAD_R && last->a >= 0 &&
             last == &link->instructions[link->opening + 1])
        last->code = TODAI_CODE_PULL_R;
    else
        return false;
    link->held = TODAI_NO_OPERAND;
    return true;
}

void todai_link_put(todai_linker *link, int code, int a, int b)
{
    if ((code == TODAI_CODE_LOAD_R && a == link->held) ||
        (link->opening >= 0 && join(link, code, a)))
        return;
    if (code == TODAI_CODE_HORNER_RN && a == link->held)
        code = TODAI_CODE_SQUARE_PLUS, a = b;
    if (code == TODAI_CODE_SQUARE)
        a = link->held; /* for join() */
    if (link->opening < 0)
        link->opening = append(link, TODAI_CODE_PASS, 0, 0);
    append(link, code, a, b);
    link->held =
        code == TODAI_CODE_LOAD_R || code == TODAI_CODE_STORE_R || code == TODAI_CODE_STRETCH
            ? a
            : TODAI_NO_OPERAND;
}

/* Whether an instruction from `next` on reads a temporary before it is written again. */
static bool is_read(const todai_instruction *next, int temporary)
{
    for (; next->code != TODAI_CODE_END; next++)
        if (next->code != TODAI_CODE_SQUARE && next->code != TODAI_CODE_CUBE &&
            (next->a == temporary || next->b == temporary))
            return next->code != TODAI_CODE_STORE_R;
    return false;
}

/* Drops the stores that nothing reads, and tells the opening instruction where the parts are. */
static void close_pass(todai_linker *link)
{
    todai_instruction *opening = &link->instructions[link->opening], *kept = opening + 1;
    const todai_instruction *end = &link->instructions[append(link, TODAI_CODE_END, 0, 0)];
    for (const todai_instruction *next = opening + 1; next <= end; next++) {
        if (next->code == TODAI_CODE_PULL)
            opening->a = (int16_t)(kept - opening);
        if (next->code != TODAI_CODE_STORE_R || next->a >= 0 || is_read(next + 1, next->a))
            *kept++ = *next;
    }
    opening->b = (int16_t)(kept - opening);
    link->made.length = (int)(kept - link->instructions);
}

void todai_link_end_pass(todai_linker *link)
{
    if (link->opening >= 0)
        close_pass(link);
    link->opening = -1;
    link->held = TODAI_NO_OPERAND;
}

void todai_link_put_between(todai_linker *link, int code, int a, int b)
{
    todai_link_end_pass(link);
    append(link, code, a, b);
}

/* A formula's numbers are linked once for each distance. Returns the first. */
static int link_numbers(todai_linker *link, const todai_formula *formula, int distance)
{
    for (int i = 0; i < link->made.formula_count; i++)
        if (link->formulas[i].formula == formula && link->formulas[i].distance == distance)
            return link->formulas[i].first_number;
    double room[TODAI_MOST_NUMBERS];
    const double *numbers =
        todai_formula_numbers(formula, &(todai_arguments){.distance = distance}, room);
    const int first = link->made.number_count;
    for (int i = 0; i < formula->numbers_end; i++) {
        const bool is_timed = formula->nodes[i].depends & TODAI_ON(TODAI_T);
        todai_link_constant(link, is_timed ? 0 : numbers[i]);
        link->made.timed_numbers += is_timed;
        link->has_failed |= is_timed && formula->numbers_end > TODAI_MOST_TIMED_NODES;
    }
    link->formulas[take(link, &link->made.formula_count, TODAI_MOST_LINKED_FORMULAS)] =
        (todai_linked_formula){formula, distance, first};
    return first;
}

static int link_rows(todai_linker *link, const todai_formula *formula, todai_binding binding,
                     int operand)
{
    if (operand < 0)
        return operand - TODAI_CALLERS_TEMPORARIES;
    const int index = formula->array_nodes[operand - formula->program.outputs];
    if (index < formula->columns_end)
        return todai_link_column(
            link, (todai_column_source){formula->columns[index - formula->numbers_end], 0,
                                        binding.is_of_bonds, formula->sites.count});
    const int variable = formula->nodes[index].index;
    const int rows = variable == (binding.is_of_bonds ? TODAI_R : TODAI_Q)   ? binding.position
                     : variable == (binding.is_of_bonds ? TODAI_V : TODAI_P) ? binding.motion
                                                                             : TODAI_NO_OPERAND;
    link->has_failed |= rows == TODAI_NO_OPERAND;
    return rows;
}

void todai_link_formula(todai_linker *link, const todai_formula *formula, todai_binding binding,
                        int lanes)
{
    const todai_program *program = &formula->program;
    const int first_number = link_numbers(link, formula, binding.distance);
    if (program->temporaries + TODAI_CALLERS_TEMPORARIES > link->made.temporaries)
        link->made.temporaries = program->temporaries + TODAI_CALLERS_TEMPORARIES;
    link->has_failed |= link->made.temporaries > TODAI_MOST_LINKED_TEMPORARIES;
    /* The last two instructions store the value and end. */
    for (const todai_instruction *next = program->instructions;
         next < program->instructions + program->length - 2; next++) {
        if (next->code == TODAI_CODE_LEVEL) {
            todai_link_put(
                link, TODAI_CODE_ADD_N,
                todai_link_constant(link, -program->levels[__builtin_ctz((unsigned)lanes)]), 0);
            continue;
        }
        int operands[] = {next->a, next->b};
        const char *kinds = todai_operand_kinds((todai_code)next->code);
        for (int k = 0; k < 2 && kinds[k]; k++)
            operands[k] = kinds[k] == 'N' ? first_number + operands[k]
                                          : link_rows(link, formula, binding, operands[k]);
        todai_link_put(link, next->code, operands[0], operands[1]);
    }
}
