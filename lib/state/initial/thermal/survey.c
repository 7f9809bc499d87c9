/* Taking the samples. */
#include "state/initial/thermal/survey.h"

#include <stdlib.h>

#include "core/memory.h"

/* Three samples to an octave, over 13 decades. */
enum { SIDE = 128, SAMPLES = 2 * SIDE + 1, MOST_LANES = 32, RUN = 16 };
#define RATIO 1.2599210498948732

/* Behind a barrier of more than this times T, rounding would hide the temperature. */
#define HIGHEST_COST 1e12

typedef struct lane {
    int ends[2];
    todai_derivatives at[SAMPLES];
} lane;

struct todai_survey {
    todai_gibbs *gibbs;
    todai_part part;
    size_t from, count, capacity; /* of the lanes */
    double x[SAMPLES];
    lane lanes[];
};

static bool all_equal(const todai_gibbs *gibbs, todai_part part)
{
    return part == TODAI_BONDS ? gibbs->bonds_are_equal
                               : part == TODAI_SITES && gibbs->sites_are_equal;
}

todai_survey *todai_survey_new(todai_gibbs *gibbs, todai_part part)
{
    /* Only a callback gains from being called for many bonds at once. */
    const size_t capacity = part == TODAI_BONDS && gibbs->model->chain.callback ? MOST_LANES : 1;
    todai_survey *survey = todai_allocate(1, sizeof *survey + capacity * sizeof(lane));
    if (survey) {
        survey->gibbs = gibbs;
        survey->part = part;
        survey->capacity = capacity;
    }
    return survey;
}

/* Sample j of the lanes that have come that far. A user's potential may refuse a strain that no
 * draw needs, so its failure only ends the samples. */
static void take(todai_survey *survey, int j)
{
    double x[MOST_LANES], energy[MOST_LANES], slope[MOST_LANES], curvature[MOST_LANES];
    const todai_gibbs *gibbs = survey->gibbs;
    if (survey->part != TODAI_BONDS) {
        survey->lanes[0].at[SIDE + j] =
            todai_gibbs_at(survey->gibbs, survey->part, survey->from, survey->x[SIDE + j]);
        return;
    }
    for (size_t i = 0; i < survey->count; i++)
        x[i] = survey->lanes[i].ends[j > 0] + 1 >= abs(j) ? survey->x[SIDE + j] : 0;
    const int code =
        todai_model_bonds(gibbs->model, gibbs->first_bond + (int64_t)survey->from,
                          (ptrdiff_t)survey->from, survey->count, x, energy, slope, curvature);
    for (size_t i = 0; i < survey->count; i++)
        survey->lanes[i].at[SIDE + j] =
            code ? (todai_derivatives){NAN, NAN, NAN}
                 : (todai_derivatives){energy[i], slope[i], curvature[i]};
    if (code && j == 0 && !gibbs->failure)
        survey->gibbs->failure = code;
}

static double above_tangent(const todai_survey *survey, const lane *of, int j)
{
    return of->at[SIDE + j].energy - of->at[SIDE].energy - of->at[SIDE].slope * survey->x[SIDE + j];
}

/* How far any lane's energy at x or -x is from its tangent at 0. */
static double departure(todai_survey *survey, double x)
{
    double most = 0;
    for (int j = -1; j <= 1; j += 2) {
        survey->x[SIDE + j] = j * x;
        take(survey, j);
        for (size_t i = 0; i < survey->count; i++) {
            const double size = fabs(above_tangent(survey, &survey->lanes[i], j));
            most = isnan(size) ? INFINITY : fmax(most, size);
        }
    }
    return most;
}

static double first_place(todai_survey *survey)
{
    const double allowed = survey->gibbs->coldest / 8, least = 1e-150, most = 1e150;
    double x = 1, now = departure(survey, x);
    if (now > allowed) {
        do
            x /= 4;
        while (x > least && departure(survey, x) > allowed);
        return x;
    }
    while (x < most) {
        const double next = departure(survey, 4 * x);
        if (!(next <= allowed && next > 3 * now)) /* the energy of a bounded potential stalls */
            break;
        x *= 4;
        now = next;
    }
    return x;
}

/* Takes a run of samples of one bond in one call, which needs a V that does not depend on n. */
static void take_run(todai_survey *survey, int direction, int step)
{
    const todai_model *model = survey->gibbs->model;
    const double spring = model->chain.springs ? model->chain.springs[survey->from] : 1;
    double x[RUN], values[TODAI_ORDERS][RUN];
    for (int i = 0; i < RUN; i++)
        x[i] = survey->x[SIDE + direction * (step + i)];
    for (int order = 0; order < TODAI_ORDERS; order++)
        todai_formula_run(model->bond.careful[order] ? model->bond.careful[order]
                                                     : model->bond.of[order],
                          survey->gibbs->kernels, &(todai_arguments){.arrays[TODAI_R] = x},
                          &(double *){values[order]}, RUN);
    for (int i = 0; i < RUN; i++)
        survey->lanes[0].at[SIDE + direction * (step + i)] = (todai_derivatives){
            spring * values[0][i], spring * values[1][i], spring * values[2][i]};
}

static void walk_out(todai_survey *survey, int direction, double x)
{
    const bool takes_runs = survey->part == TODAI_BONDS && survey->gibbs->bonds_are_alike;
    for (int step = 1; step <= SIDE; step++) {
        survey->x[SIDE + direction * step] = direction * x;
        x *= RATIO;
    }
    bool goes_on = true;
    for (int step = 1; step <= SIDE && goes_on; step++) {
        const int j = direction * step;
        if (!takes_runs)
            take(survey, j);
        else if (step % RUN == 1)
            take_run(survey, direction, step);
        goes_on = false;
        for (lane *it = survey->lanes; it < survey->lanes + survey->count; it++) {
            int *end = &it->ends[direction > 0];
            if (*end + 1 < step || !isfinite(it->at[SIDE + j].energy + it->at[SIDE + j].slope) ||
                above_tangent(survey, it, j - direction) > HIGHEST_COST * survey->gibbs->hottest)
                continue;
            *end = step;
            goes_on = true;
        }
    }
}

static void sample(todai_survey *survey, size_t from)
{
    const size_t left = survey->part == TODAI_BONDS ? survey->gibbs->bonds - from : 1;
    survey->from = from;
    survey->count = left < survey->capacity ? left : survey->capacity;
    for (size_t i = 0; i < survey->count; i++)
        survey->lanes[i].ends[0] = survey->lanes[i].ends[1] = 0;
    take(survey, 0);
    if (survey->gibbs->failure)
        return;
    const double first = first_place(survey);
    walk_out(survey, -1, first);
    walk_out(survey, 1, first);
}

todai_terrain todai_survey_terrain(todai_survey *survey, size_t index)
{
    const size_t sampled = all_equal(survey->gibbs, survey->part) ? 0 : index;
    if (sampled - survey->from >= survey->count)
        sample(survey, sampled);
    const lane *it = &survey->lanes[sampled - survey->from];
    return (todai_terrain){survey->gibbs, survey->part,     index,        -it->ends[0],
                           it->ends[1],   survey->x + SIDE, it->at + SIDE};
}
