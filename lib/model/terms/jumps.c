/* Looks for jumps in a potential: wherever the argument of one of its steps changes sign, at the
 * chain's first site and time 0. The search covers sizes of r or q from 1e-6 to 1e6. */
#include "model/terms/builder.h"

enum { POINTS_PER_DECADE = 16, POINTS = 12 * POINTS_PER_DECADE, MOST_STEPS = 64 };

typedef struct search {
    const todai_formula *energy, *side;
    todai_variable variable;
    double distance;
} search;

static double value_at(const search *s, const todai_formula *formula, double x)
{
    todai_arguments at = {.distance = s->distance};
    at.arrays[s->variable] = &x;
    return todai_formula_value(formula, &at);
}

static double grid_point(int index)
{
    const double size = 1e-6 * pow(10, fabs((double)index) / POINTS_PER_DECADE);
    return index < 0 ? -size : index > 0 ? size : 0;
}

/* Whether the energy changes across the sign change between two points by more than rounding and
 * its slope could explain. */
static bool jumps_between(const search *s, double *low, double high)
{
    const bool is_below = value_at(s, s->side, *low) < 0;
    if (is_below == (value_at(s, s->side, high) < 0))
        return false;
    const double reach = fmax(high - *low, 0.1);
    for (int i = 0; i < 60; i++) {
        const double middle = (*low + high) / 2;
        *(is_below == (value_at(s, s->side, middle) < 0) ? low : &high) = middle;
    }
    const double left = value_at(s, s->energy, *low), right = value_at(s, s->energy, high);
    const double size = fmax(fabs(value_at(s, s->energy, *low - reach)),
                             fabs(value_at(s, s->energy, high + reach)));
    return fabs(right - left) > 1e-7 * fmax(size, fabs(left));
}

static toda_status search_step(search s, todai_tape *tape, todai_ref side, const char *what,
                               toda_error *error)
{
    todai_formula *formula;
    const todai_site_range first = {s.energy->sites.first, s.energy->sites.count > 0};
    TODAI_TRY(todai_formula_new(&formula, tape, &side, 1, first, what, error));
    s.side = formula;
    double place = 0;
    bool jumps = false;
    for (int i = -POINTS; i < POINTS && !jumps; i++) {
        place = grid_point(i);
        jumps = jumps_between(&s, &place, grid_point(i + 1));
    }
    todai_formula_free(formula);
    return !jumps ? TODA_OK
                  : TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                               "%s jumps at %s = %.6g, where its force would be infinite; make it "
                               "continuous there",
                               what, s.variable == TODAI_Q ? "q" : "r",
                               fabs(place) < 1e-20 ? 0 : place);
}

toda_status todai_refuse_jumps(const todai_formula *energy, todai_variable variable,
                               double distance, const char *what, toda_error *error)
{
    todai_tape tape = {0};
    todai_ref root;
    todai_formula_import(energy, &tape, &root);
    toda_status status = todai_tape_check(&tape, what, error);
    for (todai_ref ref = 0, steps = 0; ref <= root && steps < MOST_STEPS && status == TODA_OK;
         ref++) {
        const todai_node node = todai_tape_node(&tape, ref);
        if ((node.op != TODAI_OP_WHEN && node.op != TODAI_OP_UNLESS) ||
            !todai_depends(&tape, node.a, TODAI_ON(variable)))
            continue;
        status =
            search_step((search){energy, NULL, variable, distance}, &tape, node.a, what, error);
        steps++;
    }
    todai_tape_free(&tape);
    return status;
}
