#include "steppers/adaptive/hazards.h"

#include "core/memory.h"
#include "core/status.h"
#include "state/lattice/anchor.h"

typedef enum place { ON_BONDS, ON_PARTICLES, ON_PAIRS, OF_TIME } place;

/* A formula whose value is a force, or the position of a wall. */
typedef struct todai_hazardous_term {
    const todai_formula *formula;
    place place;
    size_t index; /* of its coupling or driver */
    uint8_t *hazards;
    int end; /* past the last node with a hazard */
    /* If it has one variable and is the same at all sites, this is that; otherwise -1. */
    int variable;
    /* Two ranges of that variable within which no step can meet a hazard. They only save time. */
    todai_reach calm[2];
} term;

/* Its formula is NULL if the model lacks it. */
static term term_at(const todai_model *model, size_t i)
{
    const term local[] = {{.formula = model->bond.of[TODAI_SLOPE], .place = ON_BONDS},
                          {.formula = model->friction.value, .place = ON_BONDS},
                          {.formula = model->onsite.of[TODAI_SLOPE], .place = ON_PARTICLES},
                          {.formula = model->force.value, .place = ON_PARTICLES}};
    if (i < sizeof local / sizeof *local)
        return local[i];
    i -= sizeof local / sizeof *local;
    if (i < model->coupling_count)
        return (term){
            .formula = model->couplings[i].energy.of[TODAI_SLOPE], .place = ON_PAIRS, .index = i};
    i -= model->coupling_count;
    return (term){.formula = model->drivers[i].value, .place = OF_TIME, .index = i};
}

static size_t count_terms(const todai_model *model)
{
    return 4 + model->coupling_count + model->driver_count;
}

void todai_warn_of_kinks(const toda_lattice *lattice, const toda_method *method)
{
    const todai_model *model = lattice->model;
    const uint32_t changing = TODAI_ON_STATE | TODAI_ON(TODAI_T);
    bool has_kink = false, has_jump = false;
    for (size_t i = !model->chain.potential_formula; i < count_terms(model); i++) {
        const todai_formula *formula = term_at(model, i).formula;
        for (int k = 0; formula && k < formula->count; k++) {
            const todai_node *node = &formula->nodes[k];
            has_kink |= (node->op == TODAI_OP_ABS || node->op == TODAI_OP_MAX) &&
                        (node->depends & changing);
            has_jump |= (node->op == TODAI_OP_WHEN || node->op == TODAI_OP_UNLESS) &&
                        (formula->nodes[node->a].depends & changing);
        }
    }
    if (has_jump || (has_kink && method->order > 2))
        todai_warn(lattice->warnings, TODA_WARNING_ACCURACY,
                   "a formula has a %s, across which the fixed steps of %s may lose their order; "
                   "dopri87 would locate it",
                   has_jump ? "step" : "kink", method->name);
}

/* Whether no exponent is beyond TODAI_MOST_GROWTH for strains up to this size. */
static bool is_safe(const todai_hazards *hazards, double amplitude)
{
    const term *bond = hazards->terms;
    const todai_formula *formula = bond->formula;
    todai_enclosure work = {.formula = formula, .hazards = bond->hazards, .nodes = hazards->nodes};
    work.variables[TODAI_R] = (todai_reach){-amplitude, amplitude, 0};
    const size_t sites = formula->columns_end > formula->numbers_end ? formula->sites.count : 1;
    for (size_t k = 0; k < sites; k++) {
        work.site = formula->sites.first + (int64_t)k;
        todai_enclose(&work, 0, bond->end - 1);
        for (int i = 0; i < bond->end; i++) {
            const todai_node *node = &formula->nodes[i];
            const todai_reach *x = &work.nodes[node->a];
            if (bond->hazards[i] &&
                !(node->op == TODAI_OP_CALL && fmax(-x->low, x->high) <= TODAI_MOST_GROWTH))
                return false;
        }
    }
    return true;
}

/* An exponential of the strain cannot hide unless some bond starts well beyond its range. The
 * answer only saves time, so a power of two will do. */
static double find_safe_amplitude(const todai_hazards *hazards)
{
    const todai_formula *formula = hazards->terms->formula;
    const uint32_t known = TODAI_ON(TODAI_R) | (formula->sites.count ? TODAI_ON(TODAI_N) : 0);
    if (hazards->term_count > 1 || hazards->of_bonds != TODAI_HAZARD_EXPONENTIAL ||
        (formula->depends & ~known))
        return -1;
    int safe = -64, unsafe = 64;
    while (unsafe - safe > 1) {
        const int middle = (safe + unsafe) / 2;
        *(is_safe(hazards, ldexp(1, middle)) ? &safe : &unsafe) = middle;
    }
    return safe > -64 ? ldexp(1, safe) : -1;
}

static void add_term(todai_hazards *hazards, term added, bool is_bond)
{
    const unsigned own = todai_find_hazards(added.formula, added.hazards);
    for (int i = 0; i < added.formula->count; i++)
        added.end = added.hazards[i] ? i + 1 : added.end;
    added.variable = -1;
    for (int k = 0; k < TODAI_N; k++)
        added.variable = added.formula->depends == TODAI_ON(k) ? k : added.variable;
    added.calm[0] = added.calm[1] = (todai_reach){INFINITY, -INFINITY, 0};
    if (own)
        hazards->terms[hazards->term_count++] = added;
    hazards->of_bonds |= is_bond ? own : 0;
    hazards->of_all |= own;
    /* As v / abs(v) does. */
    const unsigned quotient = TODAI_HAZARD_KINK | TODAI_HAZARD_POLE;
    hazards->may_jump |= (own & TODAI_HAZARD_JUMP) || (own & quotient) == quotient;
}

toda_status todai_hazards_new(todai_hazards **hazards, const toda_lattice *lattice,
                              toda_error *error)
{
    const todai_model *model = lattice->model;
    const size_t count = count_terms(model);
    size_t nodes = 0, longest = 0;
    for (size_t i = 0; i < count; i++) {
        const todai_formula *formula = term_at(model, i).formula;
        const size_t length = formula ? (size_t)formula->count : 0;
        nodes += length;
        longest = length > longest ? length : longest;
    }
    todai_hazards *made = *hazards = todai_allocate(1, sizeof *made + count * sizeof(term) +
                                                           longest * sizeof(todai_reach) + nodes);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    made->terms = (term *)(made + 1);
    made->nodes = (todai_reach *)(made->terms + count);
    uint8_t *room = (uint8_t *)(made->nodes + longest);
    for (size_t i = 0; i < count; i++) {
        term each = term_at(model, i);
        each.hazards = room;
        room += each.formula ? each.formula->count : 0;
        if (each.formula)
            add_term(made, each, i == 0);
    }
    if (made->term_count) {
        made->safe_amplitude = find_safe_amplitude(made);
    } else {
        todai_free(made);
        *hazards = NULL;
    }
    return TODA_OK;
}

/* The search of one term. */
typedef struct search {
    const todai_trial *step;
    term *term;
    todai_enclosure work;
    todai_path paths[TODAI_N]; /* of the present site's variables */
    double weight;             /* of its force; 0 for a wall */
    double clear;              /* the part of the step that all sites so far allow */
    bool is_time_hazardous;    /* in the part that was last opened */
} search;

/* Encloses what is the same at all sites. */
static void open_part(search *it, double part)
{
    const int numbers = it->term->formula->numbers_end;
    const double start = it->step->lattice->time, end = start + part * it->step->dt;
    /* The steps see the time with more digits, so a switch may lie a tick to either side. */
    const double tick = todai_shortest_step(start);
    it->work.variables[TODAI_T] =
        (todai_reach){todai_smaller(start, end) - tick, todai_larger(start, end) + tick, start};
    it->is_time_hazardous = todai_meets_hazard(&it->work, 0, numbers);
    todai_enclose(&it->work, 0, numbers);
}

/* No formula has its order at a kink. So a step may pass one only if all that the force changes by
 * would give an impulse within the tolerance. */
static bool may_pass(search *it, double part)
{
    const todai_formula *formula = it->term->formula;
    for (int k = 0; k < TODAI_N; k++)
        if (formula->depends & TODAI_ON(k))
            it->work.variables[k] = todai_path_reach(&it->paths[k], part);
    if (!it->is_time_hazardous &&
        !todai_meets_hazard(&it->work, formula->numbers_end, it->term->end))
        return true;
    todai_enclose(&it->work, formula->numbers_end, formula->count);
    const todai_reach value = it->work.nodes[formula->outputs[0]];
    const double effect = it->weight == 0 ? 1 : it->weight * part * fabs(it->step->dt);
    return effect * (value.high - value.low) <= it->step->allowed;
}

static bool may_pass_anew(search *it, double part)
{
    open_part(it, part);
    return may_pass(it, part);
}

static bool becomes_calm(search *it, todai_reach *calm, todai_reach old, todai_reach added)
{
    const todai_reach both = {todai_smaller(old.low, added.low), todai_larger(old.high, added.high),
                              added.start};
    it->work.variables[it->term->variable] = both;
    it->work.from_anywhere = true;
    const bool is_calm =
        !todai_meets_hazard(&it->work, it->term->formula->numbers_end, it->term->end);
    it->work.from_anywhere = false;
    *calm = is_calm ? both : *calm;
    return is_calm;
}

static void search_closely(search *it, int64_t site)
{
    enum { MOST_HALVINGS = 40, REFINEMENTS = 7 };
    it->work.site = site;
    it->work.variables[TODAI_N] = todai_reach_of((double)site);
    if (may_pass(it, it->clear))
        return;
    int halvings = 0;
    do
        it->clear /= 2;
    while (++halvings < MOST_HALVINGS && !may_pass_anew(it, it->clear));
    double increment = it->clear;
    for (int i = 0; i < REFINEMENTS; i++) {
        increment /= 2;
        it->clear += may_pass_anew(it, it->clear + increment) ? increment : 0;
    }
    open_part(it, it->clear);
}

static inline void search_site(search *it, int64_t site)
{
    if (it->term->variable >= 0) {
        const todai_reach x = todai_path_reach(&it->paths[it->term->variable], 1);
        todai_reach *calm = it->term->calm;
        /* Which of the two holds a site is as good as random, so this avoids a branch. */
        if (((x.low >= calm[0].low) & (x.high <= calm[0].high)) |
            ((x.low >= calm[1].low) & (x.high <= calm[1].high)))
            return;
        if (x.low < x.high &&
            (becomes_calm(it, calm, calm[0], x) || becomes_calm(it, calm + 1, calm[1], x)))
            return;
    }
    search_closely(it, site);
}

static double rounding_of(const todai_path *path)
{
    return 8 * DBL_EPSILON * (fabs(path->start) + fabs(path->end));
}

static void search_bonds(search *it)
{
    const toda_lattice *lattice = it->step->lattice;
    const bool is_friction = it->term->formula == lattice->model->friction.value;
    const todai_trial step = *it->step;
    double before = todai_trial_travel(&step, 0, false), after = todai_trial_travel(&step, 0, true);
    for (ptrdiff_t i = 0, bonds = todai_lattice_live_bonds(lattice).to; i < bonds; i++) {
        todai_path r = {step.frame->shown.start_x[i], step.frame->shown.x[i], -before, -after};
        r.start_rate += before = todai_trial_travel(&step, i + 1, false);
        r.end_rate += after = todai_trial_travel(&step, i + 1, true);
        it->paths[TODAI_R] = r;
        if (is_friction)
            it->paths[TODAI_V] = todai_path_rate(&r, rounding_of(&r), 1 / it->step->dt);
        it->weight = lattice->springs && !is_friction ? lattice->springs[i] : 1;
        if (it->weight > 0)
            search_site(it, lattice->first + i);
    }
}

static void search_particles(search *it)
{
    const todai_trial *step = it->step;
    const toda_lattice *lattice = step->lattice;
    const todai_span particles = todai_lattice_live_particles(lattice);
    todai_path q = {todai_anchor_origin(lattice), step->frame->anchor.left, 0, 0};
    double rounding = 0;
    for (ptrdiff_t i = 0; i < particles.to; i++) {
        q.start_rate = todai_trial_travel(step, i, false);
        q.end_rate = todai_trial_travel(step, i, true);
        rounding += rounding_of(&q);
        it->paths[TODAI_Q] = q;
        if (i >= particles.from) {
            const double mass = lattice->inverse_masses ? 1 / lattice->inverse_masses[i] : 1;
            it->paths[TODAI_V] = todai_path_rate(&q, rounding, 1 / step->dt);
            it->paths[TODAI_P] = todai_path_rate(&q, rounding, mass / step->dt);
            search_site(it, lattice->first + i);
        }
        q.start += step->frame->shown.start_x[i];
        q.end += step->frame->shown.x[i];
    }
}

static void search_pairs(search *it, const todai_coupling *coupling)
{
    const toda_lattice *lattice = it->step->lattice;
    const size_t bonds = (size_t)todai_lattice_live_bonds(lattice).to;
    const bool is_ring = lattice->model->chain.ends == TODA_ENDS_PERIODIC;
    for (size_t i = 0; i < bonds; i++) {
        todai_path r = {0, 0, 0, 0};
        for (size_t d = 1; d <= coupling->farthest && (is_ring || i + d <= bonds); d++) {
            r = todai_path_sum(r, todai_trial_bond(it->step, (ptrdiff_t)((i + d - 1) % bonds)));
            if (d < coupling->nearest)
                continue;
            it->paths[TODAI_R] = r;
            if (it->work.variables[TODAI_D].start != (double)d) {
                it->work.variables[TODAI_D] = todai_reach_of((double)d);
                open_part(it, it->clear);
            }
            search_site(it, lattice->first + (int64_t)i);
        }
    }
}

static void search_term(search *it)
{
    const toda_lattice *lattice = it->step->lattice;
    const todai_driver *driver =
        it->term->place == OF_TIME ? &lattice->model->drivers[it->term->index] : NULL;
    for (size_t k = 0; driver && k < sizeof driver->numbers / sizeof *driver->numbers; k++)
        it->work.variables[TODAI_SPARE_NUMBER + k] = todai_reach_of(driver->numbers[k]);
    it->work.variables[TODAI_D] = todai_reach_of(0);
    it->weight = driver && todai_chain_is_wall(&lattice->model->chain, driver->site) ? 0 : 1;
    open_part(it, it->clear);
    if (driver)
        search_site(it, driver->site);
    else if (it->term->place == ON_PAIRS)
        search_pairs(it, &lattice->model->couplings[it->term->index]);
    else
        (it->term->place == ON_BONDS ? search_bonds : search_particles)(it);
}

double todai_hazards_clear_part(const todai_hazards *hazards, const todai_trial *step)
{
    search it;
    it.step = step;
    it.clear = 1;
    it.work.from_anywhere = false;
    it.work.nodes = hazards->nodes;
    for (it.term = hazards->terms; it.term < hazards->terms + hazards->term_count; it.term++) {
        it.work.formula = it.term->formula;
        it.work.hazards = it.term->hazards;
        search_term(&it);
    }
    return it.clear;
}
