#include "state/initial/thermal/gibbs.h"

#include <string.h>

#include "core/memory.h"
#include "model/arrays.h"
#include "state/modes/linear.h"

static void read_facts(todai_gibbs *gibbs)
{
    const todai_model *model = gibbs->model;
    const todai_formula *onsite = model->onsite.of[TODAI_ENERGY];
    gibbs->is_quadratic =
        !model->chain.callback && model->bond.degree <= 2 && (!onsite || model->onsite.degree <= 2);
    for (size_t i = 0; i < model->coupling_count; i++)
        gibbs->is_quadratic &= model->couplings[i].energy.degree <= 2;
    gibbs->is_pinned = model->terms & TODAI_TERM_ONSITE;
    gibbs->is_forced = model->terms & TODAI_TERM_FORCE;
    gibbs->is_coupled = model->terms & TODAI_TERM_COUPLING;
    gibbs->bonds_are_alike = !(model->terms & (TODAI_TERM_BOND_COEFFICIENTS | TODAI_TERM_CALLBACK));
    gibbs->bonds_are_equal = todai_bonds_are_equal(model);
    gibbs->sites_are_equal = !onsite || !(onsite->depends & TODAI_ON(TODAI_N));
}

void todai_gibbs_describe(todai_gibbs *gibbs, const toda_lattice *lattice)
{
    const toda_chain *chain = &lattice->model->chain;
    gibbs->model = lattice->model;
    gibbs->kernels = todai_kernels_for(toda_kernel_best());
    gibbs->listener = lattice->listener;
    toda_lattice_bonds(lattice, &gibbs->first_bond, &gibbs->bonds);
    gibbs->particles = chain->particles;
    gibbs->nodes = gibbs->bonds + (chain->ends != TODA_ENDS_PERIODIC);
    gibbs->first_particle = chain->ends == TODA_ENDS_FIXED;
    read_facts(gibbs);
}

toda_status todai_gibbs_list_shells(todai_gibbs *gibbs, toda_error *error)
{
    /* Both samplers visit every pair many times. */
    enum { SHORT_RANGE = 64, MOST_PAIRS = 1 << 24 };
    size_t count = 0;
    double pairs = 0;
    for (todai_shell shell = {0}; todai_next_shell(gibbs->model, &shell); count++)
        pairs += (double)shell.count;
    if (todai_coupling_range(gibbs->model) > SHORT_RANGE &&
        fmax(pairs, (double)gibbs->particles * (double)todai_coupling_range(gibbs->model)) >
            MOST_PAIRS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "a thermal state with couplings past the distance %d is limited to 2^24 "
                          "pairs, or particles times distance",
                          SHORT_RANGE);
    if (count && !(gibbs->shells = todai_allocate(count, sizeof *gibbs->shells)))
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    for (todai_shell shell = {0}; count && todai_next_shell(gibbs->model, &shell);)
        gibbs->shells[gibbs->shell_count++] = shell;
    return TODA_OK;
}

todai_derivatives todai_gibbs_at(todai_gibbs *gibbs, todai_part part, size_t index, double x)
{
    todai_derivatives at = {INFINITY, 0, 0};
    if (part == TODAI_SITES)
        at = todai_model_onsite(gibbs->model, (ptrdiff_t)index, x);
    else if (part == TODAI_SHELLS)
        at = todai_shell_at(&gibbs->shells[index], 0, x);
    else if (!gibbs->failure)
        gibbs->failure =
            todai_model_bonds(gibbs->model, gibbs->first_bond + (int64_t)index, (ptrdiff_t)index, 1,
                              &x, &at.energy, &at.slope, &at.curvature);
    if (isnan(at.energy))
        at.energy = INFINITY;
    return at;
}

double todai_gibbs_energy(todai_gibbs *gibbs, todai_part part, size_t index, double x)
{
    double energy = INFINITY;
    if (part == TODAI_SITES)
        todai_energy_evaluate(&gibbs->model->onsite,
                              &(todai_arguments){{[TODAI_Q] = &x}, .from = (ptrdiff_t)index}, 1,
                              (double *const[]){&energy, NULL, NULL});
    else if (part == TODAI_SHELLS)
        energy = todai_shell_at(&gibbs->shells[index], 0, x).energy;
    else if (!gibbs->failure)
        gibbs->failure = todai_model_bonds(gibbs->model, gibbs->first_bond + (int64_t)index,
                                           (ptrdiff_t)index, 1, &x, &energy, NULL, NULL);
    return isnan(energy) ? INFINITY : energy;
}

void todai_gibbs_site_energies(const todai_gibbs *gibbs, const double *q, double *energy)
{
    const todai_formula *formula = gibbs->model->onsite.of[TODAI_ENERGY];
    if (formula)
        todai_formula_run(formula, gibbs->kernels, &(todai_arguments){.arrays[TODAI_Q] = q},
                          &energy, (ptrdiff_t)gibbs->particles);
    else
        memset(energy, 0, gibbs->particles * sizeof *energy);
}

toda_status todai_gibbs_check(const todai_gibbs *gibbs, toda_error *error)
{
    if (gibbs->failure)
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the potential's callback returned %d",
                          gibbs->failure);
    return TODA_OK;
}

toda_status todai_gibbs_energies(todai_gibbs *gibbs, const double *strain, double *energy,
                                 toda_error *error)
{
    if (!gibbs->failure)
        gibbs->failure = todai_bond_derivatives(
            gibbs->model, gibbs->kernels, dd_of(0), gibbs->first_bond,
            (todai_span){0, (ptrdiff_t)gibbs->bonds}, TODAI_ENERGY, strain, energy);
    return todai_gibbs_check(gibbs, error);
}

/* A wall counts as the particle beside it. */
static double temperature_of_node(const todai_gibbs *gibbs, size_t node)
{
    const size_t particle = node < gibbs->first_particle ? 0 : node - gibbs->first_particle;
    return gibbs->temperatures[particle < gibbs->particles ? particle : gibbs->particles - 1];
}

double todai_gibbs_pair_temperature(const todai_gibbs *gibbs, size_t node, size_t other)
{
    return gibbs->temperatures
               ? (temperature_of_node(gibbs, node) + temperature_of_node(gibbs, other)) / 2
               : gibbs->hottest;
}

double todai_gibbs_temperature(const todai_gibbs *gibbs, todai_part part, size_t index)
{
    if (!gibbs->temperatures || part == TODAI_SHELLS)
        return gibbs->hottest;
    if (part == TODAI_SITES)
        return gibbs->temperatures[index];
    return todai_gibbs_pair_temperature(gibbs, index, todai_gibbs_next(gibbs, index));
}

/* It looks for a width over which the second difference of the energy is about T. */
double todai_gibbs_stiffness(todai_gibbs *gibbs, todai_part part, size_t index, double x)
{
    enum { MOST_HALVINGS = 400, MOST_DOUBLINGS = 200 };
    const double temperature = fmax(todai_gibbs_temperature(gibbs, part, index), gibbs->coldest);
    const todai_derivatives at = todai_gibbs_at(gibbs, part, index, x);
    double width = sqrt(temperature / fabs(at.curvature));
    if (!(width > 0 && isfinite(width)))
        width = 1;
    double shorter_bend = -1;
    for (int halvings = 0, doublings = 0; halvings < MOST_HALVINGS && doublings < MOST_DOUBLINGS;) {
        const double above = todai_gibbs_energy(gibbs, part, index, x + width) - at.energy;
        const double below = todai_gibbs_energy(gibbs, part, index, x - width) - at.energy;
        const double bend = fabs(above + below);
        if (!(bend <= 2 * temperature) && !doublings) {
            width /= 2;
            halvings++;
        } else if (!(bend < temperature / 2) || halvings) {
            break;
        } else if (bend <= 1.5 * shorter_bend || bend < 1e-12 * fabs(above)) {
            return 0; /* the energy is bounded, or linear */
        } else {
            shorter_bend = bend;
            width *= 2;
            doublings++;
        }
    }
    return temperature / (width * width);
}

todai_bounds todai_gibbs_whole(const todai_gibbs *gibbs, size_t bond, double load, bool is_held)
{
    const todai_bond_shape *shape = todai_gibbs_shape(gibbs, bond);
    todai_bounds whole = shape->barriers;
    if (!is_held && load >= 0)
        whole.low = fmax(whole.low, shape->open.low);
    if (!is_held && load <= 0)
        whole.high = fmin(whole.high, shape->open.high);
    return whole;
}

void todai_gibbs_doubt_breaks(todai_gibbs *gibbs, todai_part part, size_t index, todai_bounds whole,
                              double load, double lowest)
{
    /* At this cost the weight is a thousandth of its peak, and equipartition starts to fail. */
    const double least_cost = 7;
    const double ends[] = {whole.low, whole.high};
    for (int i = 0; i < 2; i++)
        if (isfinite(ends[i]) &&
            todai_gibbs_energy(gibbs, part, index, ends[i]) + load * ends[i] - lowest <
                least_cost * todai_gibbs_temperature(gibbs, part, index))
            gibbs->doubt = "its bonds were kept whole, but at this temperature and load they "
                           "break; a colder or more tightly held chain would last";
}
