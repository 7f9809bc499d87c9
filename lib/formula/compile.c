/* From a formula's nodes to instructions. A node that is used twice waits in a temporary. */
#include "formula/compile.h"

enum { NOWHERE = INT16_MAX };

typedef struct compiler {
    todai_formula *formula;
    int16_t *uses;   /* that are still to come */
    int16_t *places; /* each node's rows, as an operand; or NOWHERE */
    int held;        /* the node in the accumulator, or -1 */
    bool is_taken[TODAI_MOST_TEMPORARIES], is_full;
} compiler;

static void put(compiler *c, todai_code code, int a, int b)
{
    todai_program *program = &c->formula->program;
    c->is_full |= program->length == INT16_MAX;
    if (program->instructions)
        program->instructions[program->length] =
            (todai_instruction){(int16_t)code, (int16_t)a, (int16_t)b};
    program->length = (int16_t)(program->length + !c->is_full);
}

static const todai_node *node_at(const compiler *c, int index)
{
    return &c->formula->nodes[index];
}

static bool is_number(const compiler *c, int index)
{
    return index < c->formula->numbers_end;
}

static bool is_ready(const compiler *c, int index)
{
    return index < c->formula->columns_end || c->places[index] != NOWHERE ||
           !todai_operand_count(node_at(c, index));
}

/* A ready node as an operand. Its temporary is free again after its last use. */
static int use(compiler *c, int index)
{
    todai_program *program = &c->formula->program;
    if (is_number(c, index))
        return index;
    if (c->places[index] == NOWHERE) {
        c->is_full |= program->arrays == TODAI_MOST_ARRAYS;
        if (program->instructions)
            c->formula->array_nodes[program->arrays - program->outputs] = (int16_t)index;
        c->places[index] = program->arrays;
        program->arrays = (int16_t)(program->arrays + !c->is_full);
    }
    if (--c->uses[index] == 0 && c->places[index] < 0)
        c->is_taken[~c->places[index]] = false;
    return c->places[index];
}

static void keep(compiler *c, int index)
{
    todai_program *program = &c->formula->program;
    int16_t slot = 0;
    while (slot < TODAI_MOST_TEMPORARIES - 1 && c->is_taken[slot])
        slot++;
    c->is_full |= c->is_taken[slot];
    c->is_taken[slot] = true;
    program->temporaries = slot < program->temporaries ? program->temporaries : (int16_t)(slot + 1);
    c->places[index] = (int16_t)~slot;
    put(c, TODAI_CODE_STORE_R, ~slot, 0);
}

static void compute(compiler *c, int index);

static void make_ready(compiler *c, int index)
{
    if (is_ready(c, index))
        return;
    compute(c, index);
    keep(c, index);
}

/* Each code that takes rows is followed by the one that takes a number. */
static void put_with(compiler *c, todai_code code_for_rows, int operand)
{
    put(c, code_for_rows + is_number(c, operand), use(c, operand), 0);
}

static void bring(compiler *c, int index)
{
    if (!is_ready(c, index)) {
        compute(c, index);
        if (c->uses[index] == 1)
            return;
        keep(c, index);
    }
    if (c->held == index)
        use(c, index);
    else
        put_with(c, TODAI_CODE_LOAD_R, index);
    c->held = index;
}

/* Of two operands that commute, the one to have in the accumulator. If both are yet to be worked
 * out, the deeper goes first and waits, which needs the fewest temporaries. */
static int leader_of(const compiler *c, int a, int b)
{
    if (is_ready(c, a) != is_ready(c, b))
        return is_ready(c, a) ? b : a;
    if (is_ready(c, a))
        return c->held == b || is_number(c, a) ? b : a;
    return node_at(c, a)->depth > node_at(c, b)->depth ? b : a;
}

static void operate(compiler *c, todai_code code, int leader, int operand)
{
    make_ready(c, operand);
    bring(c, leader);
    put_with(c, code, operand);
}

static void commute(compiler *c, todai_code code, int a, int b)
{
    const int leader = leader_of(c, a, b), other = a + b - leader;
    if (!is_ready(c, other)) {
        compute(c, other);
        /* As in x sqrt(x), the leader may have been worked out on the way. */
        if (is_ready(c, leader) && c->uses[other] == 1) {
            put_with(c, code, leader);
            return;
        }
        keep(c, other);
    }
    operate(c, code, leader, other);
}

/* Whether a node is 1 / x, and serves only one product. */
static bool is_lone_inverse(const compiler *c, int index)
{
    const todai_node *node = node_at(c, index);
    if (node->op != TODAI_OP_DIVIDE || is_ready(c, index) || c->uses[index] != 1)
        return false;
    const todai_node *above = node_at(c, node->a);
    return above->op == TODAI_OP_NUMBER && above->number.hi == 1;
}

static bool can_be_fused(const compiler *c, int index)
{
    const todai_node *node = node_at(c, index);
    return node->op == TODAI_OP_MULTIPLY && !is_ready(c, index) && c->uses[index] == 1 &&
           (node->a != node->b || is_ready(c, node->a));
}

static void multiply_and_add(compiler *c, const todai_node *product, int addend)
{
    if (is_ready(c, product->a) && is_ready(c, product->b) && !is_ready(c, addend)) {
        const int rows = is_number(c, product->a) ? product->b : product->a;
        const int other = product->a + product->b - rows;
        bring(c, addend);
        const int a = use(c, rows);
        put(c, TODAI_CODE_ADD_PRODUCT_RR + is_number(c, other), a, use(c, other));
        return;
    }
    make_ready(c, addend);
    const int leader = leader_of(c, product->a, product->b);
    const int factor = product->a + product->b - leader;
    make_ready(c, factor);
    bring(c, leader);
    const int a = use(c, factor);
    put(c, TODAI_CODE_HORNER_RR + 2 * is_number(c, factor) + is_number(c, addend), a,
        use(c, addend));
}

static void transform(compiler *c, todai_code code, const todai_node *node)
{
    bring(c, node->a);
    put(c, code, node->index, 0);
}

static void compute(compiler *c, int index)
{
    const todai_node *node = node_at(c, index);
    const int a = node->a, b = node->b;
    switch ((todai_op)node->op) {
    case TODAI_OP_NUMBER:
    case TODAI_OP_VARIABLE:
    case TODAI_OP_COLUMN:
    case TODAI_OP_UNIFORM:
    case TODAI_OP_NORMAL:
        break;
    case TODAI_OP_ROOT:
        transform(c, TODAI_CODE_ROOT, node);
        break;
    case TODAI_OP_ABS:
        transform(c, TODAI_CODE_ABS, node);
        break;
    case TODAI_OP_CALL:
        transform(c, TODAI_CODE_CALL, node);
        break;
    case TODAI_OP_ADD:
        if (can_be_fused(c, a) || can_be_fused(c, b))
            multiply_and_add(c, node_at(c, can_be_fused(c, b) ? b : a), can_be_fused(c, b) ? a : b);
        else
            commute(c, TODAI_CODE_ADD_R, a, b);
        break;
    case TODAI_OP_MULTIPLY:
        if (a == b) {
            c->uses[a]--;
            transform(c, TODAI_CODE_SQUARE, node);
        } else if (is_ready(c, a) && is_lone_inverse(c, b)) {
            operate(c, TODAI_CODE_OVER_R, node_at(c, b)->b, a);
        } else if (is_ready(c, b) && is_lone_inverse(c, a)) {
            operate(c, TODAI_CODE_OVER_R, node_at(c, a)->b, b);
        } else {
            commute(c, TODAI_CODE_TIMES_R, a, b);
        }
        break;
    case TODAI_OP_DIVIDE:
        operate(c, TODAI_CODE_OVER_R, b, a);
        break;
    case TODAI_OP_POWER:
        operate(c, TODAI_CODE_POWER_R, a, b);
        break;
    case TODAI_OP_MAX:
        operate(c, TODAI_CODE_MAX_R, a, b);
        break;
    case TODAI_OP_WHEN:
        operate(c, TODAI_CODE_WHEN_R, a, b);
        break;
    case TODAI_OP_UNLESS:
        operate(c, TODAI_CODE_UNLESS_R, a, b);
        break;
    }
    c->held = index;
}

bool todai_compile(todai_formula *formula, int16_t *scratch)
{
    compiler c = {.formula = formula, .held = -1};
    c.uses = scratch;
    c.places = scratch + formula->count;
    todai_program *program = &formula->program;
    program->length = program->temporaries = 0;
    program->arrays = program->outputs;
    for (int i = 0; i < formula->count; i++) {
        c.uses[i] = 0;
        c.places[i] = NOWHERE;
    }
    for (int i = formula->columns_end; i < formula->count; i++)
        for (int k = 0; k < todai_operand_count(&formula->nodes[i]); k++)
            c.uses[k ? formula->nodes[i].b : formula->nodes[i].a]++;
    for (int k = 0; k < program->outputs; k++)
        c.uses[formula->outputs[k]]++;
    for (int k = 0; k < program->outputs; k++) {
        bring(&c, formula->outputs[k]);
        put(&c, TODAI_CODE_STORE_R, k, 0);
    }
    put(&c, TODAI_CODE_END, 0, 0);
    return !c.is_full;
}
