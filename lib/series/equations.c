/* A chain's equations of motion, as the series of a system. */
#include <stdio.h>

#include "core/memory.h"
#include "formula/function.h"
#include "series/builder.h"

enum {
    ZERO = TODAI_SERIES_ZERO,
    /* Wider tiles recompute fewer halo sites, and narrower ones stay in the cache. */
    LEAST_WIDTH = 128,
    HALOS_IN_A_TILE = 10,
    SERVED_TERMS = TODAI_TERMS_WEIGHTS | TODAI_TERM_BOND_COEFFICIENTS | TODAI_TERM_ONSITE |
                   TODAI_TERM_FORCE | TODAI_TERM_COUPLING | TODAI_TERM_TIMED_POTENTIAL |
                   TODAI_TERM_DAMPING | TODAI_TERM_OUTSIDE_FORCE | TODAI_TERM_DRAG |
                   TODAI_TERM_FRICTION | TODAI_TERMS_DRIVES
};

static void check_smooth(todai_builder *b, const todai_formula *formula, const char *what)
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
        if (name && ((is_gate ? &formula->nodes[node->a] : node)->depends & TODAI_ON_MOTION))
            TODAI_BUILDER_FAIL(b, TODA_ERROR_UNSUPPORTED,
                               "%s cannot serve %s, which has %s and so a kink or a jump; %s",
                               b->system->options.who, what, name, b->system->options.advice);
    }
}

static todai_ref imported(todai_builder *b, const todai_formula *formula, const char *what)
{
    todai_ref outputs[TODAI_MOST_OUTPUTS] = {TODAI_ZERO};
    check_smooth(b, formula, what);
    if (formula)
        todai_formula_import(formula, &b->tape, outputs);
    return outputs[0];
}

static todai_ref slope_of(todai_builder *b, const todai_energy *energy, const char *what)
{
    const todai_formula *careful = energy->careful[TODAI_SLOPE];
    check_smooth(b, energy->of[TODAI_SLOPE], what);
    check_smooth(b, energy->of[TODAI_ENERGY], what);
    return imported(b, careful ? careful : energy->of[TODAI_SLOPE], what);
}

static todai_ref coefficient(todai_builder *b, todai_coefficient it, todai_site_range sites)
{
    return it.values ? todai_by_site(&b->tape, (todai_column){it.values, sites.first, sites.count})
                     : todai_number(&b->tape, it.value);
}

/* Adds the forces on particles, or the velocities of walls, at the sites from `from` to `to`. */
static int with_drives(todai_builder *b, int series, int64_t from, int64_t to, bool of_walls)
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
        const int added = todai_series_of_tape(b, drive, live);
        b->driver = NULL;
        series = todai_series_append(
            b,
            (todai_recurrence){.rule = TODAI_RULE_POINT,
                               .a = series,
                               .b = added,
                               .offset = todai_clamp(driver->site - b->first, 0, b->entries - 1)});
    }
    return series;
}

/* Returns the velocities, and sets the strains' rates. */
static int find_motion(todai_builder *b)
{
    todai_tape *tape = &b->tape;
    const todai_model *model = b->model;
    const bool moves_walls = model->terms & TODAI_TERM_DRIVEN_WALL;
    const todai_ref mass = coefficient(b, (todai_coefficient){1, model->chain.masses},
                                       todai_model_particle_sites(model));
    int velocity = todai_series_of_tape(
        b, todai_apply(tape, TODAI_OP_DIVIDE, todai_input(tape, TODAI_P), mass), b->particles);
    if (moves_walls)
        velocity = with_drives(b, todai_series_confined(b, velocity), 0, 0, true);
    b->live = b->bonds;
    const int rate =
        todai_series_confined(b, todai_series_shifted(b, 1, velocity, 1, -1, velocity));
    b->inputs[TODAI_V] = moves_walls ? with_drives(b, rate, b->entries, b->entries, true) : rate;
    return velocity;
}

/* The tension between each entry and the one `distance` further, whose strain is the input r. */
static int find_tension(todai_builder *b, ptrdiff_t distance, todai_span pairs)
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
    const int tension = todai_series_of_tape(b, total, pairs);
    return tension == ZERO && distance > 1 ? ZERO : todai_series_confined(b, tension);
}

/* The pull of all pairs on each particle. Longer distances are reached one entry at a time. */
static int find_pull(todai_builder *b)
{
    const ptrdiff_t reach = b->system->reach;
    int *tensions = todai_allocate((size_t)reach + 1, sizeof *tensions);
    if (!tensions)
        return todai_builder_lacks_memory(b);
    const ptrdiff_t bonds = b->entries - (b->system->ends == TODA_ENDS_FREE);
    for (ptrdiff_t d = 1; d <= reach && b->status == TODA_OK; d++) {
        b->live = b->bonds;
        if (d > 1 && b->system->ends != TODA_ENDS_PERIODIC)
            b->live.to = bonds - d + 1;
        if (d > 1)
            b->inputs[TODAI_R] =
                todai_series_shifted(b, 1, b->inputs[TODAI_R], 1, 1, TODAI_SERIES_R);
        tensions[d] = find_tension(b, d, b->live);
    }
    int ahead = ZERO, behind = ZERO;
    b->live = todai_everywhere;
    for (ptrdiff_t d = reach; d > 0; d--) {
        ahead = todai_series_sum(b, tensions[d], ahead);
        behind = behind ? todai_series_shifted(b, 1, behind, -1, 1, tensions[d]) : tensions[d];
    }
    todai_free(tensions);
    return todai_series_shifted(b, -1, behind, -1, 1, ahead);
}

static int find_force(todai_builder *b)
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
    const int force = todai_series_of_tape(b, total, b->particles);
    b->from = b->inputs[TODAI_R];
    return with_drives(b, todai_series_confined(b, force), sites.first,
                       sites.first + (int64_t)sites.count - 1, false);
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
    todai_builder b = {
        .system = system,
        .model = model,
        .error = error,
        .capacity = FIRST_CAPACITY,
        .first = todai_model_particle_sites(model).first - has_walls,
        .entries = (ptrdiff_t)model->chain.particles + has_walls,
        .bonds = todai_everywhere,
        .particles = todai_everywhere,
        .live = todai_everywhere,
        .inputs = {
            [TODAI_R] = TODAI_SERIES_R, [TODAI_P] = TODAI_SERIES_P, [TODAI_Q] = TODAI_SERIES_Q}};
    b.bonds.to = ends == TODA_ENDS_FREE ? b.entries - 1 : b.bonds.to;
    b.particles.from = has_walls ? 1 : b.particles.from;
    lay_out(system, model, b.entries);
    system->list = todai_allocate(FIRST_CAPACITY, sizeof *system->list);
    if (!system->list)
        return TODAI_OUT_OF_MEMORY(error, "the Taylor series");

    system->states_end = TODAI_SERIES_Q + (options.follows_q || (model->terms & TODAI_TERMS_ADDED));
    todai_series_append(&b, (todai_recurrence){.rule = TODAI_RULE_NUMBER});
    for (int i = TODAI_SERIES_R; i < system->states_end; i++)
        todai_series_append(&b, (todai_recurrence){.rule = TODAI_RULE_STATE, .is_wide = true});
    system->states_size = system->rows_size;
    b.one = todai_series_of_tape(&b, TODAI_ONE, todai_everywhere);
    const int velocity = find_motion(&b), force = find_force(&b);
    const int rates[] = {[TODAI_SERIES_R] = b.inputs[TODAI_V],
                         [TODAI_SERIES_P] = force,
                         [TODAI_SERIES_Q] = velocity};
    for (int i = TODAI_SERIES_R; i <= TODAI_SERIES_Q && i < system->states_end; i++)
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
