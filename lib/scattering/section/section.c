#include "scattering/section/section.h"

#include "core/memory.h"
#include "core/status.h"
#include "scattering/contour/block.h"
#include "scattering/section/rebuild.h"

typedef struct section {
    const toda_scattering *data;
    double time;
    int free_sites[2]; /* Of background, to the left and the right of the data. */
    spectrum spectrum;
    jacobi matrix; /* From the left end to the site after the last one wanted. */
} section;

/* A cut end sends in a wave at speed 1, with an Airy tail. Whatever it meets moves it on by at
 * most the data's width, and two sites for each soliton. */
static double margin(const toda_scattering *data, double time, int attempt)
{
    const double tail = 9 * cbrt(fabs(time)) + 24 + 2 * data->count;
    return ceil(fabs(time) + fmin(data->sides[0].width, 8 * fabs(time)) +
                (1 + attempt / 4.0) * tail);
}

double todai_section_size(const toda_scattering *data, double time, double distance)
{
    return fmax(distance, data->sides[0].reach) + fmax(distance, data->sides[1].reach) +
           2 * margin(data, time, 1);
}

/* On the background the solution is Chebyshev's U_k(lambda), which is found by doubling k. */
static stretch free_stretch(dd twice_lambda, int sites, bool whole)
{
    stretch end = {.inner = scaled_of_double(1)};
    for (int bit = ilogb(sites); bit >= 0; bit--) {
        const scaled twice = scaled_subtract(scaled_add(end.inner, end.inner),
                                             scaled_times(end.outer, twice_lambda));
        const scaled odd = scaled_multiply(end.outer, twice);
        const scaled even = scaled_multiply(scaled_subtract(end.inner, end.outer),
                                            scaled_add(end.inner, end.outer));
        const bool step = (sites >> bit) & 1;
        end.outer = step ? even : odd;
        end.inner = step ? scaled_subtract(scaled_times(even, twice_lambda), odd) : even;
    }
    /* The angle gives the count to within one, and the sign gives its parity. */
    const double turns = (sites + 1) * acos(fmax(-1, fmin(1, twice_lambda.hi / 2))) / PI;
    const int parity = scaled_is_negative(end.inner);
    end.sign_changes =
        2 * (int)nearbyint((fmin(sites + 0.5, fmax(0.5, turns)) - 0.5 - parity) / 2) + parity;
    if (whole) {
        const scaled doubled = scaled_subtract(scaled_square(end.inner), scaled_square(end.outer));
        const dd gap = dd_multiply(dd_add_double(twice_lambda, 2), dd_add_double(twice_lambda, -2));
        end.squares = scaled_divide(scaled_subtract(doubled, scaled_of_double(2 * sites + 1)),
                                    scaled_of(gap));
    }
    return end;
}

/* x is -2 lambda. */
static dd surround_finite(const void *context, dd x, bool whole, stretch ends[2])
{
    const section *s = context;
    for (int side = 0; side < 2; side++)
        ends[side] = free_stretch(dd_negate(x), s->free_sites[side], whole);
    return dd_negate(x);
}

static toda_status solve_section(section *s, int first, int count, int attempt, monitor *progress,
                                 double share, toda_error *error)
{
    const profile *sides = s->data->sides;
    const int room = (int)margin(s->data, s->time, attempt);
    s->free_sites[0] = room + (int)fmax(0, -first - sides[0].reach);
    s->free_sites[1] = room + (int)fmax(0, first + count - sides[1].reach);
    /* Equal stretches would have nearly equal eigenvalues. */
    s->free_sites[1] += s->free_sites[1] == s->free_sites[0];
    s->matrix.rows = s->free_sites[0] + sides[0].reach + first + count + 1;
    s->matrix.diagonal = todai_allocate((size_t)s->matrix.rows, sizeof *s->matrix.diagonal);
    s->matrix.squares = todai_allocate((size_t)s->matrix.rows, sizeof *s->matrix.squares);
    if (!s->matrix.diagonal || !s->matrix.squares)
        return TODAI_OUT_OF_MEMORY(error, "a section of the lattice");
    const double bound = 7 * TODA_SCATTERING_MAX_AMPLITUDE;
    const spectrum_problem problem = {.data = sides,
                                      .sign = 1,
                                      .low = -bound,
                                      .high = bound * sqrt(2),
                                      .surround = surround_finite,
                                      .context = s,
                                      .seed = (unsigned)attempt,
                                      .progress = progress,
                                      .share = share / 2};
    TODAI_TRY(todai_spectrum_find(&problem, &s->spectrum, error));
    eigenpair *poles = s->spectrum.pairs;
    for (size_t j = 0; j < s->spectrum.count; j++)
        poles[j].norming[0] = scaled_multiply(
            poles[j].norming[0], todai_scaled_exp(dd_multiply_double(poles[j].x, -s->time)));
    return todai_rebuild(&s->matrix, poles, (int)s->spectrum.count, progress, share / 2, error);
}

/* `back` counts from the site after the last one wanted. */
static site_value value_at(const section *s, int back)
{
    const dd twice_a = dd_sqrt(scaled_at(s->matrix.squares[s->matrix.rows - back], 0));
    return (site_value){dd_add_double(twice_a, -1).hi / 2,
                        s->matrix.diagonal[s->matrix.rows - 1 - back].hi / 2, 0};
}

/* Two sections of different lengths share no eigenvalue of the band, and no rounding. */
static void compare(const section pair[2], int count, site_value *values)
{
    double difference = 0, amplitude = 0;
    for (int i = 0; i < count; i++) {
        const site_value other = value_at(&pair[0], count - i);
        values[i] = value_at(&pair[1], count - i);
        const double gap =
            fabs(values[i].a_minus_half - other.a_minus_half) + fabs(values[i].b - other.b);
        difference = isnan(gap) ? INFINITY : fmax(difference, gap);
        amplitude = fmax(amplitude, fabs(other.a_minus_half) + fabs(other.b));
    }
    const spectrum *used = &pair[1].spectrum;
    const double estimate = 4 * difference + todai_forward_error(used->dither, used->norming_error,
                                                                 pair->time, 2 * amplitude);
    for (int i = 0; i < count; i++)
        values[i].estimate = estimate;
}

toda_status todai_section_solve(const toda_scattering *data, double time, int first, int count,
                                site_value *values, monitor *progress, double share,
                                toda_error *error)
{
    section pair[2] = {{.data = data, .time = time}, {.data = data, .time = time}};
    toda_status status[2];
    toda_error errors[2] = {{TODA_OK, ""}, {TODA_OK, ""}};
#pragma omp parallel for num_threads(data->options.threads > 1 ? 2 : 1)
    for (int k = 0; k < 2; k++)
        status[k] = solve_section(&pair[k], first, count, k, progress, share / 2, &errors[k]);
    const int worse = status[0] == TODA_OK;
    if (status[worse] == TODA_OK)
        compare(pair, count, values);
    for (int k = 0; k < 2; k++) {
        todai_free(pair[k].spectrum.pairs);
        todai_free(pair[k].matrix.diagonal);
        todai_free(pair[k].matrix.squares);
    }
    if (status[worse] != TODA_OK && status[worse] != TODA_STOPPED)
        return toda_error_set(error, status[worse], errors[worse].message);
    return status[worse];
}
