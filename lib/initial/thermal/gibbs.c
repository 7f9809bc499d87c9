#include "initial/thermal/gibbs.h"

static bool is_zero(todai_coefficient coefficient)
{
    return !coefficient.values && coefficient.value == 0;
}

static void read_facts(todai_gibbs *gibbs)
{
    const todai_model *model = gibbs->model;
    gibbs->is_quadratic =
        model->potential->family == TODAI_FAMILY_POLYNOMIAL &&
        is_zero(model->of[TODA_PARAMETER_ALPHA]) && is_zero(model->of[TODA_PARAMETER_BETA]) &&
        is_zero(model->of[TODA_PARAMETER_ONSITE_K4]) && !(model->terms & TODAI_TERM_ONSITE_COSINE);
    gibbs->is_pinned = model->terms & TODAI_TERMS_ONSITE;
    gibbs->is_forced = model->terms & TODAI_TERM_FORCE;
    gibbs->bonds_are_alike = !(model->terms & (TODAI_TERM_BOND_COEFFICIENTS | TODAI_TERM_CALLBACK));
    gibbs->bonds_are_equal = gibbs->bonds_are_alike && !(model->terms & TODAI_TERM_SPRINGS);
    gibbs->sites_are_equal = !model->phases;
    for (int i = TODA_PARAMETER_ONSITE_K2; i <= TODA_PARAMETER_FORCE; i++)
        gibbs->sites_are_equal &= !model->of[i].values;
}

void todai_gibbs_describe(todai_gibbs *gibbs, const toda_lattice *lattice)
{
    const toda_chain *chain = &lattice->model->chain;
    gibbs->model = lattice->model;
    gibbs->listener = lattice->listener;
    toda_lattice_bonds(lattice, &gibbs->first_bond, &gibbs->bonds);
    gibbs->particles = chain->particles;
    gibbs->nodes = gibbs->bonds + (chain->ends != TODA_ENDS_PERIODIC);
    gibbs->first_particle = chain->ends == TODA_ENDS_FIXED;
    read_facts(gibbs);
}

todai_derivatives todai_gibbs_at(todai_gibbs *gibbs, todai_part part, size_t index, double x)
{
    todai_derivatives at = {INFINITY, 0, 0};
    if (part == TODAI_SITES)
        at = todai_model_onsite(gibbs->model, (ptrdiff_t)index, x);
    else if (!gibbs->failure)
        gibbs->failure =
            todai_model_bonds(gibbs->model, gibbs->first_bond + (int64_t)index, (ptrdiff_t)index, 1,
                              &x, &at.energy, &at.slope, &at.curvature);
    if (isnan(at.energy))
        at.energy = INFINITY;
    return at;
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
        gibbs->failure = todai_model_bonds(gibbs->model, gibbs->first_bond, 0, gibbs->bonds, strain,
                                           energy, NULL, NULL);
    return todai_gibbs_check(gibbs, error);
}

/* A wall counts as the particle beside it. */
static double temperature_of_node(const todai_gibbs *gibbs, size_t node)
{
    const size_t particle = node < gibbs->first_particle ? 0 : node - gibbs->first_particle;
    return gibbs->temperatures[particle < gibbs->particles ? particle : gibbs->particles - 1];
}

double todai_gibbs_temperature(const todai_gibbs *gibbs, todai_part part, size_t index)
{
    if (!gibbs->temperatures)
        return gibbs->hottest;
    if (part == TODAI_SITES)
        return gibbs->temperatures[index];
    return (temperature_of_node(gibbs, index) +
            temperature_of_node(gibbs, todai_gibbs_next(gibbs, index))) /
           2;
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
        const double above = todai_gibbs_at(gibbs, part, index, x + width).energy - at.energy;
        const double below = todai_gibbs_at(gibbs, part, index, x - width).energy - at.energy;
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

void todai_gibbs_doubt_breaks(todai_gibbs *gibbs, size_t bond, todai_bounds whole, double load,
                              double lowest)
{
    /* At this cost the weight is a thousandth of its peak, and equipartition starts to fail. */
    const double least_cost = 7;
    const double ends[] = {whole.low, whole.high};
    for (int i = 0; i < 2; i++)
        if (isfinite(ends[i]) &&
            todai_gibbs_at(gibbs, TODAI_BONDS, bond, ends[i]).energy + load * ends[i] - lowest <
                least_cost * todai_gibbs_temperature(gibbs, TODAI_BONDS, bond))
            gibbs->doubt = "its bonds were kept whole, but at this temperature and load they "
                           "break; a colder or more tightly held chain would last";
}
