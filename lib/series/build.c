/* From a model's formulas to recurrences. After a failure every new series is the zero one, and the
 * builder keeps the status. */
#include <stdio.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "formula/function.h"
#include "series/columns.h"
#include "series/system.h"

#define VARYING (TODAI_ON_STATE | TODAI_ON(TODAI_T))

enum {
    ZERO = TODAI_SERIES_ZERO,
    MOST_NUMBERS = 1 << 27, /* in a tile: 1 GiB */
    /* Wider tiles recompute fewer halo sites, and narrower ones stay in the cache. */
    LEAST_WIDTH = 128,
    HALOS_IN_A_TILE = 10,
    SERVED_TERMS = TODAI_TERMS_WEIGHTS | TODAI_TERM_BOND_COEFFICIENTS | TODAI_TERMS_ONSITE |
                   TODAI_TERM_FORCE | TODAI_TERM_COUPLING | TODAI_TERM_TIMED_POTENTIAL |
                   TODAI_TERM_DAMPING | TODAI_TERM_OUTSIDE_FORCE | TODAI_TERM_DRAG |
                   TODAI_TERM_FRICTION | TODAI_TERMS_DRIVES | TODAI_TERM_FORMULA
};

static const todai_span everywhere = {PTRDIFF_MIN / 2, PTRDIFF_MAX / 2};

typedef struct builder {
    todai_system *system;
    const todai_model *model;
    toda_status status;
    toda_error *error;
    int capacity, one, time;
    int64_t first; /* the site of entry 0 */
    ptrdiff_t entries;
    todai_span bonds, particles;

    /* The expression at hand: where it counts, its first series, and its variables. */
    todai_tape tape;
    todai_span live;
    int from;
    int inputs[TODAI_N];
    const todai_driver *driver; /* if it is a drive, which has one site */
} builder;

#define FAIL(b, ...)                                                                               \
    ((b)->status = (b)->status != TODA_OK ? (b)->status : TODAI_FAIL((b)->error, __VA_ARGS__))

static int out_of_memory(builder *b)
{
    FAIL(b, TODA_ERROR_MEMORY, "out of memory for the Taylor series");
    return ZERO;
}

static void grow(builder *b)
{
    todai_system *system = b->system;
    todai_recurrence *list = todai_allocate(2 * (size_t)b->capacity, sizeof *list);
    if (!list) {
        out_of_memory(b);
        return;
    }
    memcpy(list, system->list, (size_t)system->count * sizeof *list);
    todai_free(system->list);
    system->list = list;
    b->capacity *= 2;
}

static int append(builder *b, todai_recurrence it)
{
    todai_system *system = b->system;
    if (system->rows_size > MOST_NUMBERS)
        FAIL(b, TODA_ERROR_LIMIT, "%s cannot serve a chain whose series take over 1 GiB; %s",
             system->options.who, system->options.advice);
    if (b->status == TODA_OK && system->count == b->capacity)
        grow(b);
    if (b->status != TODA_OK) {
        todai_free(it.column);
        return ZERO;
    }
    const todai_recurrence *list = system->list;
    const int rows = it.rule == TODAI_RULE_POINT    ? 0
                     : it.rule <= TODAI_RULE_COLUMN ? 1
                     : it.rule == TODAI_RULE_STATE  ? system->options.order + TODAI_END_RATE_ROW + 1
                                                    : system->options.order;
    it.is_wide |= list[it.a].is_wide || list[it.b].is_wide || list[it.c].is_wide;
    it.live = b->live;
    it.start = rows ? (ptrdiff_t)system->rows_size : list[it.a].start;
    system->rows_size += (size_t)(rows * system->pitch);
    system->list[system->count] = it;
    return system->count++;
}

static int product(builder *b, int first, int second, int added)
{
    const bool swaps = b->system->list[first].rule <= TODAI_RULE_COLUMN;
    return append(b, (todai_recurrence){.rule = TODAI_RULE_PRODUCT,
                                        .a = swaps ? second : first,
                                        .b = swaps ? first : second,
                                        .c = added});
}

static int sum(builder *b, int first, int second)
{
    return first == ZERO ? second : second == ZERO ? first : product(b, first, b->one, second);
}

/* The same with rows of its own, and 0 where it does not count. */
static int confined(builder *b, int series)
{
    const todai_recurrence *it = &b->system->list[series];
    const bool is_new = it->rule > TODAI_RULE_STATE && series >= b->from && it->is_wide;
    if (!is_new)
        series =
            append(b, (todai_recurrence){
                          .rule = TODAI_RULE_PRODUCT, .a = series, .b = b->one, .is_wide = true});
    b->system->list[series].live = b->live;
    b->system->list[series].is_confined =
        b->live.from > everywhere.from || b->live.to < everywhere.to;
    return series;
}

static int shifted(builder *b, double sign, int series, int offset, double other_sign, int other)
{
    return append(b, (todai_recurrence){.rule = TODAI_RULE_SHIFT,
                                        .a = series,
                                        .c = other,
                                        .offset = offset,
                                        .signs = {sign, other_sign}});
}

static int series_of(builder *b, todai_ref ref);

/* y' = slope x', where the slope is a formula of x and y. Equal nodes are one, so the slopes of
 * slopes soon bring nothing new. */
static int of_function(builder *b, todai_ref ref, todai_ref slope)
{
    const todai_node node = todai_tape_node(&b->tape, ref);
    const int x = series_of(b, node.a), exponent = series_of(b, node.b);
    int rate = ZERO;
    for (int i = b->from; i < b->system->count; i++)
        rate = b->system->list[i].rule == TODAI_RULE_RATE && b->system->list[i].a == x ? i : rate;
    rate = rate ? rate : append(b, (todai_recurrence){.rule = TODAI_RULE_RATE, .a = x});
    const int y =
        append(b, (todai_recurrence){
                      .rule = TODAI_RULE_FUNCTION, .a = x, .b = exponent, .c = rate, .node = node});
    todai_walk_set(&b->tape, ref, y);
    const int found = series_of(b, slope);
    todai_recurrence *list = b->system->list;
    list[y].slope = found;
    for (int i = b->from; y != ZERO && i < b->system->count; i++)
        if (i != y && list[i].c == rate && list[i].slope == found)
            list[i > y ? i : y].twin = i > y ? y : i;
    return y;
}

/* A whole power is made of products, so that its base may pass through zero. */
static int of_power(builder *b, todai_ref ref)
{
    todai_tape *tape = &b->tape;
    const todai_node node = todai_tape_node(tape, ref);
    const double exponent = todai_tape_value(tape, node.b);
    if (todai_depends(tape, node.b, VARYING))
        return series_of(b, todai_spelled(tape, "exp(y*log(x))", node.a, node.b));
    if (!(exponent == rint(exponent) && exponent > 0 && exponent < 0x1p20))
        return of_function(b, ref,
                           todai_times(tape, todai_spelled(tape, "y/x", node.a, ref), node.b));
    todai_ref result = TODAI_ONE, square = node.a;
    for (int left = (int)exponent; left; left /= 2, square = todai_times(tape, square, square))
        result = left % 2 ? todai_times(tape, result, square) : result;
    return series_of(b, result);
}

/* A product that nothing else needs joins the sum. */
static int of_sum(builder *b, todai_ref ref)
{
    const todai_tape *tape = &b->tape;
    const todai_node node = todai_tape_node(tape, ref);
    for (int side = 0; side < 2; side++) {
        const todai_ref part = side ? node.b : node.a;
        const todai_node term = todai_tape_node(tape, part);
        int users = term.op == TODAI_OP_MULTIPLY && (term.depends & VARYING) ? 0 : 2;
        for (todai_ref user = part + 1; users < 2 && user < tape->count; user++)
            users += (tape->entries[user].node.a == part) + (tape->entries[user].node.b == part);
        if (users == 1) {
            const int first = series_of(b, term.a), second = series_of(b, term.b);
            return product(b, first, second, series_of(b, side ? node.a : node.b));
        }
    }
    const int first = series_of(b, node.a);
    return sum(b, first, series_of(b, node.b));
}

static int of_steady(builder *b, todai_ref ref)
{
    const bool is_precise = b->system->options.is_precise;
    todai_node node = todai_tape_node(&b->tape, ref);
    if (node.depends) {
        double *column =
            b->driver ? todai_column_new(&b->tape, ref, b->driver->site, 1, everywhere, is_precise)
                      : todai_column_new(&b->tape, ref, b->first, b->entries, b->live, is_precise);
        if (!column)
            return out_of_memory(b);
        if (!b->driver)
            return append(b, (todai_recurrence){
                                 .rule = TODAI_RULE_COLUMN, .is_wide = true, .column = column});
        node.number = (dd){column[0], is_precise ? column[1] : 0};
        todai_free(column);
    }
    return ref == TODAI_ZERO
               ? ZERO
               : append(b, (todai_recurrence){.rule = TODAI_RULE_NUMBER, .node = node});
}

static int of_pair(builder *b, todai_rule rule, todai_ref left, todai_ref right)
{
    const int first = series_of(b, left), second = series_of(b, right);
    return rule == TODAI_RULE_PRODUCT
               ? product(b, first, second, ZERO)
               : append(b, (todai_recurrence){.rule = rule, .a = first, .b = second});
}

static int of_varying(builder *b, todai_ref ref)
{
    todai_tape *tape = &b->tape;
    const todai_node node = todai_tape_node(tape, ref);
    switch ((todai_op)node.op) {
    case TODAI_OP_VARIABLE:
        if (node.index == TODAI_T && !b->time)
            b->time = append(b, (todai_recurrence){.rule = TODAI_RULE_TIME});
        return node.index == TODAI_T ? b->time : b->inputs[node.index];
    case TODAI_OP_ROOT:
        return of_function(b, ref, todai_spelled(tape, "0.5/y", node.a, ref));
    case TODAI_OP_CALL:
        return of_function(
            b, ref, todai_spelled(tape, todai_function_at(node.index)->derivative, node.a, ref));
    case TODAI_OP_ADD:
        return of_sum(b, ref);
    case TODAI_OP_MULTIPLY:
        return of_pair(b, TODAI_RULE_PRODUCT, node.a, node.b);
    case TODAI_OP_DIVIDE:
        return todai_depends(tape, node.b, VARYING)
                   ? of_pair(b, TODAI_RULE_QUOTIENT, node.a, node.b)
                   : of_pair(b, TODAI_RULE_PRODUCT, node.a,
                             todai_apply(tape, node.op, TODAI_ONE, node.b));
    case TODAI_OP_POWER:
        return of_power(b, ref);
    case TODAI_OP_WHEN:
    case TODAI_OP_UNLESS:
        return of_pair(b, TODAI_RULE_GATE,
                       todai_spelled(tape,
                                     node.op == TODAI_OP_WHEN ? "step(x) - 0.5" : "0.5 - step(x)",
                                     node.a, 0),
                       node.b);
    case TODAI_OP_NUMBER: /* these do not vary */
    case TODAI_OP_COLUMN:
    case TODAI_OP_UNIFORM:
    case TODAI_OP_NORMAL:
    case TODAI_OP_ABS: /* and check_smooth() has refused these */
    case TODAI_OP_MAX:
        break;
    }
    FAIL(b, TODA_ERROR_UNSUPPORTED, "%s cannot serve a kink", b->system->options.who);
    return ZERO;
}

static int series_of(builder *b, todai_ref ref)
{
    const int known = b->status == TODA_OK ? todai_walk_image(&b->tape, ref) : ZERO;
    if (known >= 0)
        return known;
    const int found =
        todai_depends(&b->tape, ref, VARYING) ? of_varying(b, ref) : of_steady(b, ref);
    return todai_walk_set(&b->tape, ref, found);
}

/* The series of an expression on the builder's tape, which is then emptied. */
static int finish(builder *b, todai_ref root, todai_span live)
{
    b->live = live;
    b->from = b->system->count;
    todai_walk_start(&b->tape);
    const int series = series_of(b, root);
    if (b->status == TODA_OK)
        b->status = todai_tape_check(&b->tape, "a Taylor series", b->error);
    todai_tape_free(&b->tape);
    return series;
}

static void check_smooth(builder *b, const todai_formula *formula, const char *what)
{
    for (int i = 0; formula && i < formula->count; i++) {
        const todai_node *node = &formula->nodes[i];
        const bool is_gate = node->op == TODAI_OP_WHEN || node->op == TODAI_OP_UNLESS;
        const bool is_call = node->op == TODAI_OP_CALL;
        const char *name = is_gate                    ? "a step"
                           : node->op == TODAI_OP_ABS ? "abs"
                           : node->op == TODAI_OP_MAX ? "max or min"
                           : is_call && !todai_function_at(node->index)->derivative
                               ? todai_function_at(node->index)->name
                               : NULL;
        if (name && ((is_gate ? &formula->nodes[node->a] : node)->depends & VARYING))
            FAIL(b, TODA_ERROR_UNSUPPORTED,
                 "%s cannot serve %s, which has %s and so a kink or a jump; %s",
                 b->system->options.who, what, name, b->system->options.advice);
    }
}

static todai_ref imported(builder *b, const todai_formula *formula, const char *what)
{
    todai_ref outputs[TODAI_MOST_OUTPUTS] = {TODAI_ZERO};
    check_smooth(b, formula, what);
    if (formula)
        todai_formula_import(formula, &b->tape, outputs);
    return outputs[0];
}

static todai_ref slope_of(builder *b, const todai_energy *energy, const char *what)
{
    const todai_formula *careful = energy->careful[TODAI_SLOPE];
    check_smooth(b, energy->of[TODAI_SLOPE], what);
    check_smooth(b, energy->of[TODAI_ENERGY], what);
    return imported(b, careful ? careful : energy->of[TODAI_SLOPE], what);
}

static todai_ref coefficient(builder *b, todai_coefficient it, todai_site_range sites)
{
    return it.values ? todai_by_site(&b->tape, (todai_column){it.values, sites.first, sites.count})
                     : todai_number(&b->tape, it.value);
}

/* Adds the forces on particles, or the velocities of walls, at the sites from `from` to `to`. */
static int with_drives(builder *b, int series, int64_t from, int64_t to, bool of_walls)
{
    const todai_span live = b->live;
    for (size_t i = 0; i < b->model->driver_count; i++) {
        const todai_driver *driver = &b->model->drivers[i];
        if (driver->site < from || driver->site > to)
            continue;
        check_smooth(b, driver->value, "a drive");
        todai_ref drive = imported(b, of_walls ? driver->rate : driver->value, "a drive");
        for (size_t k = 0; k < sizeof driver->numbers / sizeof(double); k++)
            drive = todai_at(&b->tape, drive, (todai_variable)(TODAI_SPARE_NUMBER + k),
                             driver->numbers[k]);
        b->driver = driver;
        const int added = finish(b, drive, live);
        b->driver = NULL;
        series = append(b, (todai_recurrence){
                               .rule = TODAI_RULE_POINT,
                               .a = series,
                               .b = added,
                               .offset = todai_clamp(driver->site - b->first, 0, b->entries - 1)});
    }
    return series;
}

/* Returns the velocities, and sets the strains' rates. */
static int find_motion(builder *b)
{
    todai_tape *tape = &b->tape;
    const todai_model *model = b->model;
    const bool moves_walls = model->terms & TODAI_TERM_DRIVEN_WALL;
    const todai_ref mass = coefficient(b, (todai_coefficient){1, model->chain.masses},
                                       todai_model_particle_sites(model));
    int velocity = finish(b, todai_apply(tape, TODAI_OP_DIVIDE, todai_input(tape, TODAI_P), mass),
                          b->particles);
    if (moves_walls)
        velocity = with_drives(b, confined(b, velocity), 0, 0, true);
    b->live = b->bonds;
    const int rate = confined(b, shifted(b, 1, velocity, 1, -1, velocity));
    b->inputs[TODAI_V] = moves_walls ? with_drives(b, rate, b->entries, b->entries, true) : rate;
    return velocity;
}

/* The tension between each entry and the one `distance` further, whose strain is the input r. */
static int find_tension(builder *b, ptrdiff_t distance, todai_span pairs)
{
    todai_tape *tape = &b->tape;
    const todai_model *model = b->model;
    todai_ref total = TODAI_ZERO;
    if (distance == 1) {
        char what[64];
        snprintf(what, sizeof what, "the %s potential", model->potential->name);
        const todai_ref spring = coefficient(b, (todai_coefficient){1, model->chain.springs},
                                             todai_model_bond_sites(model));
        total = todai_times(tape, slope_of(b, &model->bond, what), spring);
        total = todai_sum(tape, total, imported(b, model->friction.value, "the friction"));
    }
    for (size_t i = 0; i < model->coupling_count; i++) {
        const todai_coupling *it = &model->couplings[i];
        if ((size_t)distance < it->nearest || (size_t)distance > it->farthest)
            continue;
        const todai_ref slope =
            todai_at(tape, slope_of(b, &it->energy, "a coupling"), TODAI_D, (double)distance);
        const bool is_halved = it->halves_farthest && (size_t)distance == it->farthest;
        total = todai_sum(tape, total, todai_scaled_by(tape, is_halved ? 0.5 : 1, slope));
    }
    const int tension = finish(b, total, pairs);
    return tension == ZERO && distance > 1 ? ZERO : confined(b, tension);
}

/* The pull of all pairs on each particle. Longer distances are reached one entry at a time. */
static int find_pull(builder *b)
{
    const ptrdiff_t reach = b->system->reach;
    int *tensions = todai_allocate((size_t)reach + 1, sizeof *tensions);
    if (!tensions)
        return out_of_memory(b);
    const ptrdiff_t bonds = b->entries - (b->system->ends == TODA_ENDS_FREE);
    for (ptrdiff_t d = 1; d <= reach && b->status == TODA_OK; d++) {
        b->live = b->bonds;
        if (d > 1 && b->system->ends != TODA_ENDS_PERIODIC)
            b->live.to = bonds - d + 1;
        if (d > 1)
            b->inputs[TODAI_R] = shifted(b, 1, b->inputs[TODAI_R], 1, 1, TODAI_SERIES_R);
        tensions[d] = find_tension(b, d, b->live);
    }
    int ahead = ZERO, behind = ZERO;
    b->live = everywhere;
    for (ptrdiff_t d = reach; d > 0; d--) {
        ahead = sum(b, tensions[d], ahead);
        behind = behind ? shifted(b, 1, behind, -1, 1, tensions[d]) : tensions[d];
    }
    todai_free(tensions);
    return shifted(b, -1, behind, -1, 1, ahead);
}

static int find_force(builder *b)
{
    todai_tape *tape = &b->tape;
    const todai_model *model = b->model;
    const todai_site_range sites = todai_model_particle_sites(model);
    b->inputs[TODAI_R] = find_pull(b); /* no particle's formula has an r, so it stands for this */
    todai_ref total = todai_input(tape, TODAI_R);
    total = todai_sum(tape, total, imported(b, model->force.value, "the force"));
    total = todai_difference(tape, total, slope_of(b, &model->onsite, "the on-site potential"));
    const todai_ref damping =
        todai_scaled_by(tape, -1, coefficient(b, model->of[TODA_PARAMETER_DAMPING], sites));
    total = todai_sum(tape, total, todai_times(tape, damping, todai_input(tape, TODAI_P)));
    const int force = finish(b, total, b->particles);
    b->from = b->inputs[TODAI_R];
    return with_drives(b, confined(b, force), sites.first, sites.first + (int64_t)sites.count - 1,
                       false);
}

#define DECLARE_EXPANDERS(set)                                                                     \
    extern const todai_expander todai_in_doubles_##set, todai_in_double_doubles_##set
#define EXPANDER(set)                                                                              \
    (options.is_precise ? &todai_in_double_doubles_##set : &todai_in_doubles_##set)
DECLARE_EXPANDERS(portable);
DECLARE_EXPANDERS(avx2);
DECLARE_EXPANDERS(avx512);
DECLARE_EXPANDERS(neon);

static const todai_expander *expander_for(todai_system_options options)
{
#if defined(__x86_64__)
    if (options.kernel == TODA_KERNEL_AVX2 || options.kernel == TODA_KERNEL_AVX512)
        return options.kernel == TODA_KERNEL_AVX2 ? EXPANDER(avx2) : EXPANDER(avx512);
#elif defined(__aarch64__)
    if (options.kernel == TODA_KERNEL_NEON)
        return EXPANDER(neon);
#endif
    return EXPANDER(portable);
}

/* Two orders reach as far as the forces, but with friction one order reaches a neighbour. Judging a
 * step takes the forces once more. */
static void lay_out(todai_system *system, const todai_model *model, ptrdiff_t entries)
{
    system->reach = 1;
    for (size_t i = 0; i < model->coupling_count; i++) {
        const todai_coupling *it = &model->couplings[i];
        if (it->nearest <= it->farthest && (ptrdiff_t)it->farthest > system->reach)
            system->reach = (ptrdiff_t)it->farthest;
    }
    const ptrdiff_t pace = system->reach == 1 && model->friction.value ? 2 : system->reach;
    system->halo = (system->options.order / 2 + 1) * pace + 1;
    ptrdiff_t width = todai_clamp(HALOS_IN_A_TILE * system->halo, LEAST_WIDTH, PTRDIFF_MAX);
    width = system->ends != TODA_ENDS_INFINITE && entries < 2 * width ? entries : width;
    system->width = width + (-width & (TODAI_COLUMN_GROUP - 1));
    system->stride = system->width + 8;
    system->pitch = system->stride << system->options.is_precise;
}

toda_status todai_system_build(todai_system *system, const todai_model *model,
                               todai_system_options options, toda_error *error)
{
    enum { FIRST_CAPACITY = 16 };
    const toda_ends ends = model->chain.ends;
    *system = (todai_system){.options = options, .expander = expander_for(options), .ends = ends};
    TODAI_TRY(todai_model_require(model, SERVED_TERMS, options.who, options.advice, error));
    const bool has_walls = ends == TODA_ENDS_FIXED;
    builder b = {
        .system = system,
        .model = model,
        .error = error,
        .capacity = FIRST_CAPACITY,
        .first = todai_model_particle_sites(model).first - has_walls,
        .entries = (ptrdiff_t)model->chain.particles + has_walls,
        .bonds = everywhere,
        .particles = everywhere,
        .live = everywhere,
        .inputs = {
            [TODAI_R] = TODAI_SERIES_R, [TODAI_P] = TODAI_SERIES_P, [TODAI_Q] = TODAI_SERIES_Q}};
    b.bonds.to = ends == TODA_ENDS_FREE ? b.entries - 1 : b.bonds.to;
    b.particles.from = has_walls ? 1 : b.particles.from;
    lay_out(system, model, b.entries);
    system->list = todai_allocate(FIRST_CAPACITY, sizeof *system->list);
    if (!system->list)
        return TODAI_OUT_OF_MEMORY(error, "the Taylor series");

    system->states_end = TODAI_SERIES_Q + (options.follows_q || (model->terms & TODAI_TERMS_ADDED));
    append(&b, (todai_recurrence){.rule = TODAI_RULE_NUMBER});
    for (int i = TODAI_SERIES_R; i < system->states_end; i++)
        append(&b, (todai_recurrence){.rule = TODAI_RULE_STATE, .is_wide = true});
    system->states_size = system->rows_size;
    b.one = finish(&b, TODAI_ONE, everywhere);
    const int velocity = find_motion(&b), force = find_force(&b);
    const int rates[] = {[TODAI_SERIES_R] = b.inputs[TODAI_V],
                         [TODAI_SERIES_P] = force,
                         [TODAI_SERIES_Q] = velocity};
    for (int i = TODAI_SERIES_R; i < system->states_end; i++)
        system->list[i].a = rates[i];
    system->size = system->rows_size + ((size_t)system->count + 3) / 4 * 8;
    return b.status;
}

void todai_system_free(todai_system *system)
{
    for (int i = 0; i < system->count; i++)
        todai_free(system->list[i].column);
    todai_free(system->list);
    *system = (todai_system){0};
}
