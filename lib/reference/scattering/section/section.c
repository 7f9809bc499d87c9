#include "reference/scattering/section/section.h"

#include "core/memory.h"
#include "core/status.h"
#include "reference/scattering/forward/bounds.h"
#include "reference/scattering/section/rebuild.h"

/* The sites of a section, counted outwards from the data's centre on each side. */
typedef struct extent {
    double ends[2];
    int held[2];       /* As `ends`, for the part that is data. */
    int free_sites[2]; /* Of background, beyond that. */
} extent;

/* How far out one end must lie for sites up to `outermost`. A cut sends a wave inwards. */
static double end_for(const toda_scattering *data, double time, int side, double outermost,
                      int attempt)
{
    const profile *sides = data->initial.sides;
    /* No two ends get the same tail, so that they have no eigenvalue in common. */
    const double longer = 1 + attempt / 4.0, uneven = side * 3;
    /* From a cut anywhere, it is no faster than half the spread of the spectrum. */
    const double distance = data->half_spread * time;
    const double anywhere = outermost + distance + longer * front_tail(distance);
    /* From a cut well clear of the data, it has speed 1. Whatever it meets moves it on by at most
     * the data's width, and two sites for each soliton. */
    const double tail = longer * (front_tail(time) + 2 * data->count);
    const double clear =
        fmax(outermost + time + fmin(sides[0].width, 8 * time), sides[side].reach) + tail;
    /* Two sites of the data always take part. */
    return ceil(fmax(fmin(anywhere, clear), 1 - sides[!side].reach) + uneven);
}

static extent extent_of(const toda_scattering *data, double time, double first, double last,
                        int attempt)
{
    extent e;
    for (int side = 0; side < 2; side++) {
        e.ends[side] = end_for(data, fabs(time), side, side ? last + 1 : -first, attempt);
        e.held[side] = (int)fmin(e.ends[side], data->initial.sides[side].reach);
        e.free_sites[side] = (int)fmin(MAX_SECTION, e.ends[side] - e.held[side]);
    }
    return e;
}

/* Fitted on one core of a Zen 3: each eigenvalue's search, and its rotations. */
double todai_section_seconds(const toda_scattering *data, double time, int64_t first, int64_t last)
{
    const extent e = extent_of(data, time, (double)first, (double)last, 1);
    const double size = e.ends[0] + e.ends[1] + 1, rows = e.ends[0] + (double)last + 2;
    if (size > MAX_SECTION)
        return INFINITY;
    return 2 * (size * (20e-6 + 50e-9 * (e.held[0] + e.held[1])) + 4e-9 * rows * (size - rows / 2));
}

typedef struct section {
    extent extent;
    spectrum spectrum;
    jacobi matrix; /* From the left end to the site after the last one wanted. */
    toda_status status;
    toda_error error;
} section;

/* On the background the solution is Chebyshev's U_k(lambda), which is found by doubling k. Returns
 * its sign changes. */
static int cross_background(dd twice_lambda, int sites, bool whole, sturm_end *end, scaled *at_data)
{
    scaled outer = scaled_of_double(0), inner = scaled_of_double(1);
    for (int bit = sites ? ilogb(sites) : -1; bit >= 0; bit--) {
        const scaled twice =
            scaled_subtract(scaled_add(inner, inner), scaled_times(outer, twice_lambda));
        const scaled odd = scaled_multiply(outer, twice);
        const scaled even =
            scaled_multiply(scaled_subtract(inner, outer), scaled_add(inner, outer));
        const bool step = (sites >> bit) & 1;
        outer = step ? even : odd;
        inner = step ? scaled_subtract(scaled_times(even, twice_lambda), odd) : even;
    }
    if (scaled_is_zero(inner)) /* A node, which any number below rounding stands for. */
        inner = scaled_times(outer, dd_of(1e-40));
    const scaled inverse = scaled_invert(inner);
    *at_data = inner;
    *end = (sturm_end){.ratio = triple_of_dd(scaled_at(scaled_multiply(outer, inverse), 0))};
    if (whole && sites) {
        const scaled doubled = scaled_subtract(scaled_square(inner), scaled_square(outer));
        const dd gap = dd_multiply(dd_add_double(twice_lambda, 2), dd_add_double(twice_lambda, -2));
        const scaled squares = scaled_divide(
            scaled_subtract(doubled, scaled_of_double(2 * sites + 1)), scaled_of(gap));
        end->squares = triple_of_dd(scaled_at(scaled_multiply(squares, scaled_square(inverse)), 0));
    }
    /* The angle gives the count to within one, and the sign gives its parity. */
    const double turns = (sites + 1) * acos(fmax(-1, fmin(1, twice_lambda.hi / 2))) / PI;
    const int parity = scaled_is_negative(inner);
    return 2 * (int)nearbyint((fmin(sites + 0.5, fmax(0.5, turns)) - 0.5 - parity) / 2) + parity;
}

/* x is -2 lambda. */
static surroundings surround_finite(const void *context, triple x, bool whole)
{
    const extent *e = context;
    const dd twice_lambda = dd_negate(dd_of_triple(x));
    surroundings around = {.point.twice_lambda = triple_of_dd(twice_lambda)};
    for (int side = 0; side < 2; side++)
        around.sign_changes += cross_background(twice_lambda, e->free_sites[side], whole,
                                                &around.point.ends[side], &around.inner[side]);
    return around;
}

/* Two sections of different lengths share no eigenvalue of the band, and no rounding. */
typedef struct section_pair {
    const query *query;
    int64_t first;
    int count;
    double share;
    section sections[2];
    site_state *states[2];
} section_pair;

static int first_held(const toda_scattering *data, const section *s)
{
    return data->initial.sides[0].reach - s->extent.held[0];
}

static toda_status find_poles(const section_pair *pair, section *s, int attempt)
{
    const toda_scattering *data = pair->query->data;
    /* The spectrum holds 0 and is at most two half spreads wide. Uneven bounds keep the bisection
     * off rational points, where pivots vanish. */
    const double bound = 4 * data->half_spread;
    const spectrum_problem problem = {.data = data->initial.sides,
                                      .first = first_held(data, s),
                                      .count = s->extent.held[0] + s->extent.held[1] + 1,
                                      .sign = 1,
                                      .low = xp_of(-bound),
                                      .high = xp_of(bound * sqrt(2)),
                                      .surround = surround_finite,
                                      .context = &s->extent,
                                      .seed = (unsigned)attempt,
                                      .progress = pair->query->progress,
                                      .share = pair->share / 4};
    TODAI_TRY(todai_spectrum_find(&problem, SIZE_MAX, &s->spectrum, &s->error));
    for (eigenpair *pole = s->spectrum.pairs; pole < s->spectrum.pairs + s->spectrum.count;
         pole++) {
        const dd x = dd_of_triple(pole->x);
        pole->x = triple_of_dd(x);
        pole->norming[0] = scaled_multiply(
            pole->norming[0], todai_scaled_exp(dd_multiply_double(x, -pair->query->time)));
    }
    return TODA_OK;
}

/* What the rotations leave of an exact zero is far below this. */
static dd without_dust(dd x)
{
    return fabs(x.hi) < 1e-4 * NEGLIGIBLE ? dd_of(0) : x;
}

/* q is the left end's at t = 0, less log of the total weight times the 4a^2 up to the site. */
static void read_states(const section_pair *pair, const section *s, site_state *states)
{
    const initial_data *initial = &pair->query->data->initial;
    const triple log_bonds =
        todai_profile_log_bonds(initial->sides, first_held(pair->query->data, s));
    const dd start = dd_add_double(dd_scale(dd_of_triple(log_bonds), -2), initial->level);
    const int first_row = s->matrix.rows - 1 - pair->count;
    scaled product = scaled_of_double(1);
    for (int row = 0; row <= first_row; row++)
        product = scaled_multiply(product, s->matrix.squares[row]);
    dd q = dd_subtract(start, todai_scaled_log(product));
    for (int i = 0; i < pair->count; i++) {
        const dd strain = dd_negate(todai_scaled_log(s->matrix.squares[first_row + i + 1]));
        states[i] = (site_state){without_dust(strain),
                                 without_dust(dd_scale(s->matrix.diagonal[first_row + i], 0.5)),
                                 without_dust(q)};
        q = dd_add(q, strain);
    }
}

static toda_status solve_one(const section_pair *pair, section *s, int attempt)
{
    const double first = (double)pair->first, last = first + pair->count - 1;
    s->extent = extent_of(pair->query->data, pair->query->time, first, last, attempt);
    s->matrix.rows = (int)(s->extent.ends[0] + last) + 2;
    s->matrix.diagonal = todai_allocate((size_t)s->matrix.rows, sizeof *s->matrix.diagonal);
    s->matrix.squares = todai_allocate((size_t)s->matrix.rows, sizeof *s->matrix.squares);
    if (!s->matrix.diagonal || !s->matrix.squares)
        return TODAI_OUT_OF_MEMORY(&s->error, "a section of the lattice");
    TODAI_TRY(find_poles(pair, s, attempt));
    TODAI_TRY(todai_rebuild(&s->matrix, s->spectrum.pairs, (int)s->spectrum.count,
                            pair->query->progress, pair->share / 4, &s->error));
    read_states(pair, s, pair->states[attempt]);
    return TODA_OK;
}

static void solve_and_free(void *context, size_t attempt, int thread)
{
    (void)thread;
    section_pair *pair = context;
    section *s = &pair->sections[attempt];
    s->status = solve_one(pair, s, (int)attempt);
    todai_free(s->spectrum.pairs);
    todai_free(s->matrix.diagonal);
    todai_free(s->matrix.squares);
}

/* The longer section gives the values, and four times the largest difference their error. */
static void compare(const section_pair *pair, site_value *values)
{
    double difference = 0;
    for (int i = 0; i < pair->count; i++)
        difference = fmax(difference, todai_site_distance(pair->query->view, &pair->states[0][i],
                                                          &pair->states[1][i]));
    const spectrum *used = &pair->sections[1].spectrum;
    const spectral_error spectral = {used->dither, used->norming_error};
    for (int i = 0; i < pair->count; i++)
        values[i] = todai_site_estimate(pair->query, pair->states[1], pair->count, i, spectral,
                                        4 * difference);
}

toda_status todai_section_solve(const query *q, int64_t first, int count, site_value *values,
                                int threads, double share, toda_error *error)
{
    site_state *states = todai_allocate(2 * (size_t)count, sizeof *states);
    if (!states)
        return TODAI_OUT_OF_MEMORY(error, "a section of the lattice");
    section_pair pair = {q, first, count, share, .states = {states, states + count}};
    todai_monitor_share(q->progress, threads, 2, solve_and_free, &pair);
    const section *worse = &pair.sections[pair.sections[0].status == TODA_OK];
    if (worse->status == TODA_OK)
        compare(&pair, values);
    todai_free(states);
    if (worse->status != TODA_ERROR_ACCURACY)
        return worse->status == TODA_ERROR_MEMORY
                   ? toda_error_set(error, worse->status, worse->error.message)
                   : worse->status;
    for (int i = 0; i < count; i++)
        values[i] = site_unsolved(LIMIT_EIGENVALUES);
    return TODA_OK;
}
