/* A piece of a step is judged by the function's Chebyshev series on it, whose last two terms stand
 * for all that were left out. */
#include "steppers/sampling/crossings.h"

#include <float.h>
#include <math.h>

#include "core/status.h"

enum {
    DEGREE = 8,
    /* Between two crossings. A tangency needs about 50, so only a wild function comes near it. */
    MOST_FRUITLESS = 1 << 14,
    /* A smooth function needs about 8 trials. After those every fourth one bisects, so the last has
     * narrowed any bracket by 2^-53, which is past rounding. */
    USUAL_TRIALS = 8,
    MOST_TRIALS = USUAL_TRIALS + 4 * 53
};

/* The terms that were left out are taken to be at most this many times the last two. */
#define TAIL_MARGIN 16.0

toda_status todai_event_value(const toda_observer *observer, const toda_lattice *state,
                              double *value, toda_error *error)
{
    *value = NAN;
    const int result = observer->event(state, value, observer->context);
    if (result)
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the event function returned %d at t = %.15g",
                          result, toda_lattice_time(state));
    if (!isfinite(*value))
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the event function gave %g at t = %.15g",
                          *value, toda_lattice_time(state));
    return TODA_OK;
}

static toda_status value_at(const todai_search *search, double time, double *value,
                            toda_error *error)
{
    const toda_lattice *state;
    TODAI_TRY(search->states.at(search->states.context, time, &state, error));
    return todai_event_value(search->observer, state, value, error);
}

double todai_bracket_resolution(const todai_bracket *bracket)
{
    return 2 * DBL_EPSILON * fmax(fabs(bracket->start), fabs(bracket->end));
}

/* cos(pi j / DEGREE) */
static double cosine(int j)
{
    static const double half_turn[DEGREE + 1] = {
        1, 0.92387953251128674,  0.70710678118654752,  0.38268343236508977,
        0, -0.38268343236508977, -0.70710678118654752, -0.92387953251128674,
        -1};
    j %= 2 * DEGREE;
    return half_turn[j <= DEGREE ? j : 2 * DEGREE - j];
}

/* Sizes in a Chebyshev series. */
typedef struct series {
    double mean, slope;
    double variation; /* of all terms but the first */
    double bending;   /* the most that the terms after the second add to the slope */
    double tail;      /* the last two terms */
} series;

/* Through every `stride`th value. */
static series fit(const double values[DEGREE + 1], int stride)
{
    const int degree = DEGREE / stride;
    series sizes = {0};
    for (int k = 0; k <= degree; k++) {
        double sum = 0;
        for (int j = stride; j <= DEGREE; j += stride)
            sum += (values[j] - values[0]) * cosine(j * k) * (j == DEGREE ? 1 : 2);
        const double term = sum / (k == 0 || k == degree ? 2 * degree : degree);
        sizes.mean = k == 0 ? fabs(values[0] + term) : sizes.mean;
        sizes.slope = k == 1 ? fabs(term) : sizes.slope;
        sizes.variation += k > 0 ? fabs(term) : 0;
        sizes.bending += k > 1 ? k * k * fabs(term) : 0;
        sizes.tail += k >= degree - 1 ? fabs(term) : 0;
    }
    return sizes;
}

static bool avoids_zero(series sizes)
{
    return sizes.mean > sizes.variation + TAIL_MARGIN * sizes.tail;
}

static bool is_monotonic(series sizes)
{
    return sizes.slope > sizes.bending + DEGREE * TAIL_MARGIN * sizes.tail;
}

static toda_status sample(const todai_search *search, todai_point end, int first,
                          double values[DEGREE + 1], toda_error *error)
{
    const double start = search->reached.time, half = (end.time - start) / 2;
    values[0] = search->reached.value;
    values[DEGREE] = end.value;
    for (int j = first; j < DEGREE; j += 2)
        TODAI_TRY(value_at(search, start + half * (1 - cosine(j)), &values[j], error));
    return TODA_OK;
}

/* A second difference over so short a time holds nothing but rounding. */
static toda_status measure_rounding(todai_search *search, todai_point middle, double length,
                                    toda_error *error)
{
    const double wanted = fmax(0x1p-30 * length, todai_bracket_resolution(&search->step));
    const double gap = (middle.time + wanted) - middle.time;
    double earlier, later;
    TODAI_TRY(value_at(search, middle.time - gap, &earlier, error));
    TODAI_TRY(value_at(search, middle.time + gap, &later, error));
    search->noise = fmax(search->noise, 4 * fabs(earlier - 2 * middle.value + later));
    return TODA_OK;
}

/* A dip that is shallower than the interpolant's own error says nothing of the true path. */
static toda_status measure_error(todai_search *search, toda_error *error)
{
    const todai_interpolant *states = &search->states;
    const toda_lattice *state;
    double value;
    TODAI_TRY(states->otherwise_at(states->context, search->step.start, &state, error));
    TODAI_TRY(todai_event_value(search->observer, state, &value, error));
    search->noise = fmax(search->noise, 2 * fabs(value - search->step.before));
    return TODA_OK;
}

/* Halves the next piece, unless it holds at most one crossing. */
static toda_status halve_if_unsure(todai_search *search, toda_error *error)
{
    const todai_bracket *step = &search->step;
    const todai_point end = search->ends[search->left - 1];
    const double start = search->reached.time, length = fabs(end.time - start);
    const bool is_whole = start == step->start && end.time == step->end;
    if (length <= fmax(ldexp(fabs(step->end - step->start), 1 - TODAI_MOST_HALVINGS),
                       32 * todai_bracket_resolution(step)))
        return TODA_OK;
    double values[DEGREE + 1];
    TODAI_TRY(sample(search, end, 2, values, error));
    series sizes = fit(values, 2);
    if (is_whole) {
        search->bulge = 2 * (sizes.variation - sizes.slope + sizes.tail);
        if (avoids_zero(sizes))
            return TODA_OK;
    }
    TODAI_TRY(sample(search, end, 1, values, error));
    sizes = fit(values, 1);
    if (avoids_zero(sizes) || is_monotonic(sizes) || sizes.variation <= search->noise)
        return TODA_OK;

    const todai_point middle = {start + (end.time - start) / 2, values[DEGREE / 2]};
    TODAI_TRY(measure_rounding(search, middle, length, error));
    if (is_whole)
        search->noise = fmax(search->noise, 4 * DBL_EPSILON * sizes.variation);
    if (is_whole && search->states.otherwise_at)
        TODAI_TRY(measure_error(search, error));
    search->ends[search->left++] = middle;
    search->gave_up = ++search->halvings == MOST_FRUITLESS;
    search->may_halve = !search->gave_up;
    return TODA_OK;
}

void todai_search_begin(todai_search *search, const toda_observer *observer,
                        todai_interpolant states, todai_bracket step, bool starts_at_zero,
                        bool may_halve)
{
    search->observer = observer;
    search->states = states;
    search->step = step;
    search->reached = (todai_point){step.start, step.before};
    search->last_signed = (todai_point){step.start, starts_at_zero ? 0 : step.before};
    search->ends[0] = (todai_point){step.end, step.after};
    search->left = 1;
    search->noise = starts_at_zero ? 2 * fabs(step.before) : 0;
    search->halvings = 0;
    search->may_halve = may_halve;
    search->bulge = INFINITY;
    search->gave_up = false;
}

static bool is_wanted(const toda_observer *observer, const todai_bracket *crossing)
{
    const uint64_t wanted = observer->flags & (TODA_OBSERVER_RISING | TODA_OBSERVER_FALLING);
    const bool rises = (crossing->before < 0) == (crossing->start < crossing->end);
    return !wanted || wanted & (rises ? TODA_OBSERVER_RISING : TODA_OBSERVER_FALLING);
}

/* Leaves a next piece that needs no more halving. */
static toda_status settle_piece(todai_search *search, toda_error *error)
{
    for (int left = 0; search->may_halve && left != search->left;) {
        left = search->left;
        toda_error failure;
        const toda_status status = halve_if_unsure(search, &failure);
        /* A step may stand although a part of it cannot be taken alone. */
        if (status == TODA_ERROR_BLOWUP || status == TODA_ERROR_ACCURACY)
            search->may_halve = false;
        else if (status != TODA_OK)
            return toda_error_set(error, status, failure.message);
    }
    return TODA_OK;
}

toda_status todai_search_next(todai_search *search, todai_bracket *crossing, bool *is_found,
                              toda_error *error)
{
    for (*is_found = false; search->left && !*is_found;) {
        TODAI_TRY(settle_piece(search, error));
        const todai_point from = search->last_signed, to = search->ends[--search->left];
        search->reached = to;
        if (search->left && fabs(to.value) <= search->noise)
            continue;
        search->last_signed = to;
        if (from.value == 0 || !todai_has_arrived(from.value, to.value))
            continue;
        search->halvings = 0;
        *crossing = (todai_bracket){from.time, to.time, from.value, to.value};
        *is_found = is_wanted(search->observer, crossing);
    }
    return TODA_OK;
}

/* False position. A trial keeps `least` away from the ends, so that one which lands just beyond the
 * zero closes the bracket. */
static double next_trial(const todai_bracket *step, double least, bool bisects)
{
    const double length = step->end - step->start, margin = fabs(least / length);
    const double share = bisects ? 0.5 : step->before / (step->before - step->after);
    return step->start + fmin(fmax(share, margin), 1 - margin) * length;
}

toda_status todai_search_locate(const todai_search *search, todai_bracket crossing, double *time,
                                toda_error *error)
{
    const double least = todai_bracket_resolution(&crossing), first = crossing.before;
    const double *last_moved = NULL;
    for (int trial = 1; trial <= MOST_TRIALS; trial++) {
        if (crossing.after == 0 || fabs(crossing.end - crossing.start) <= 2 * least)
            break;
        const double guess = next_trial(&crossing, least, trial % 4 == 0 && trial > USUAL_TRIALS);
        double value;
        TODAI_TRY(value_at(search, guess, &value, error));
        const bool is_past = todai_has_arrived(first, value);
        double *moved = is_past ? &crossing.after : &crossing.before;
        *(is_past ? &crossing.end : &crossing.start) = guess;
        *moved = value;
        /* The Illinois rule: halve the value at an end that has stood still twice. */
        if (moved == last_moved)
            *(is_past ? &crossing.before : &crossing.after) /= 2;
        last_moved = moved;
    }
    *time = crossing.end;
    return TODA_OK;
}
