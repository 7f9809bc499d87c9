#include "state/initial/thermal/assess.h"

#include "core/memory.h"
#include "state/initial/thermal/survey.h"

static const todai_bounds EVERYWHERE = {-INFINITY, INFINITY};

/* The on-site potentials, taken together. */
typedef struct substrate {
    double period;      /* that all share; or 0 */
    bool confines;      /* each holds its own particle */
    todai_bounds basin; /* where they do */
    bool traps, rest_is_deepest;
    double lowest_barrier, least_gap, greatest_gap;
} substrate;

static toda_status refuse(const char *reason, toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "a thermal state does not exist for %s",
                      reason);
}

static toda_status survey_sites(todai_gibbs *gibbs, todai_survey *survey, substrate *found,
                                toda_error *error)
{
    bool repeats = true;
    for (size_t i = 0; i < (gibbs->sites_are_equal && !gibbs->temperatures ? 1 : gibbs->particles);
         i++) {
        if (i % 1024 == 1023)
            TODAI_TRY(todai_report(gibbs->listener, 0, error));
        const todai_terrain terrain = todai_survey_terrain(survey, i);
        if (todai_terrain_plunges(&terrain))
            return refuse("an on-site potential that falls without bound, as with K4 below 0",
                          error);
        const todai_bounds basin = todai_terrain_basin(&terrain, 0, 25 * gibbs->hottest);
        const bool is_convex = todai_terrain_is_convex(&terrain);
        const double period = todai_terrain_period(&terrain, found->period);
        const bool is_linear =
            is_convex && terrain.at[terrain.low].slope == terrain.at[terrain.high].slope;
        repeats &= is_linear || (period > 0 && (found->period == 0 || period == found->period));
        found->period = found->period > 0 ? found->period : period;
        found->confines &= period == 0 && isfinite(basin.high - basin.low);
        found->basin.low = fmin(found->basin.low, basin.low);
        found->basin.high = fmax(found->basin.high, basin.high);
        if (is_convex)
            continue;
        const todai_bounds near = {-1.6 * period, 1.6 * period}; /* three wells or four */
        const todai_wells wells = todai_terrain_wells(&terrain, 0, period > 0 ? near : EVERYWHERE);
        if (!wells.traps)
            continue;
        found->traps = true;
        found->rest_is_deepest &= terrain.at[0].energy < wells.lowest + 1e-3 * gibbs->coldest;
        found->lowest_barrier = fmin(found->lowest_barrier, wells.barrier);
        found->least_gap = fmin(found->least_gap, wells.gap);
        found->greatest_gap = fmax(found->greatest_gap, wells.gap);
        if (period == 0) { /* the samples may have missed the bottom of a narrow well */
            found->basin.low = fmin(found->basin.low, wells.span.low - wells.gap / 4);
            found->basin.high = fmax(found->basin.high, wells.span.high + wells.gap / 4);
        }
    }
    found->period = repeats ? found->period : 0;
    return TODA_OK;
}

static toda_status find_substrate(todai_gibbs *gibbs, substrate *found, toda_error *error)
{
    *found = (substrate){.confines = gibbs->is_pinned,
                         .rest_is_deepest = true,
                         .lowest_barrier = INFINITY,
                         .least_gap = INFINITY};
    if (!gibbs->is_pinned)
        return TODA_OK;
    todai_survey *survey = todai_survey_new(gibbs, TODAI_SITES);
    const toda_status status = survey ? survey_sites(gibbs, survey, found, error)
                                      : TODAI_OUT_OF_MEMORY(error, "a thermal state");
    todai_free(survey);
    return status;
}

/* How much the energy rises when all particles move far from rest. It is 0 if that is only
 * rounding.
 */
static double rise_far_away(todai_gibbs *gibbs, double distance)
{
    double sum = 0, size = 0;
    for (size_t i = 0; i < gibbs->particles; i++) {
        const double far = todai_gibbs_at(gibbs, TODAI_SITES, i, distance).energy;
        const double near = todai_gibbs_at(gibbs, TODAI_SITES, i, 0).energy;
        sum += far - near;
        size += fabs(far) + fabs(near);
    }
    if (!todai_gibbs_floats(gibbs) && gibbs->is_coupled)
        return INFINITY; /* the descent to the minimum decides */
    if (!todai_gibbs_floats(gibbs)) {
        const size_t walls[] = {gibbs->bonds - 1, 0};
        for (size_t i = 0; i <= gibbs->first_particle; i++) {
            const double r = i ? distance : -distance;
            if (gibbs->model->chain.callback ||
                !todai_bounds_hold(todai_gibbs_whole(gibbs, walls[i], 0, true), r))
                return INFINITY;
            sum += todai_gibbs_at(gibbs, TODAI_BONDS, walls[i], r).energy;
        }
    }
    return fabs(sum) < 1e-12 * size + 1e-3 * gibbs->coldest ? 0 : sum;
}

static toda_status find_symmetry(todai_markov *markov, const substrate *sites, toda_error *error)
{
    todai_gibbs *gibbs = markov->gibbs;
    const bool floats = todai_gibbs_floats(gibbs);
    if (!gibbs->is_pinned) {
        markov->symmetry = floats ? INFINITY : 0;
        return TODA_OK;
    }
    if (sites->confines || (sites->period > 0 && !floats))
        return TODA_OK;
    const double distance = sites->period > 0 ? 0x1p10 * sites->period : 0x1p60;
    const double rise = fmin(rise_far_away(gibbs, distance), rise_far_away(gibbs, -distance));
    if (rise < 0)
        return refuse("a chain that its forces push along: its energy has no minimum", error);
    markov->symmetry = sites->period;
    if (floats && sites->period == 0 && rise < TODAI_LAST_COST * gibbs->hottest)
        gibbs->doubt = "the on-site potential is too shallow to hold the chain for good";
    return TODA_OK;
}

/* Gives the summands the stiffness of the energy about the minimum as it now stands. */
static void find_stiffnesses(const todai_markov *markov, bool is_at_rest)
{
    todai_gibbs *gibbs = markov->gibbs;
    const double *q = markov->minimum;
    const bool copies = is_at_rest && !gibbs->temperatures;
    double of_pairs = 0;
    for (size_t s = 0; s < gibbs->shell_count; s++)
        of_pairs += todai_gibbs_stiffness(gibbs, TODAI_SHELLS, s, 0);
    for (size_t i = 0; i < gibbs->bonds; i++)
        markov->bonds[i].stiffness =
            i && copies && gibbs->bonds_are_equal
                ? markov->bonds[0].stiffness
                : of_pairs + todai_gibbs_stiffness(gibbs, TODAI_BONDS, i,
                                                   q[todai_gibbs_next(gibbs, i)] - q[i]);
    todai_summand *sites = markov->sites + gibbs->first_particle;
    for (size_t i = 0; gibbs->is_pinned && i < gibbs->particles; i++)
        sites[i].stiffness =
            i && copies && gibbs->sites_are_equal
                ? sites[0].stiffness
                : todai_gibbs_stiffness(gibbs, TODAI_SITES, i, q[gibbs->first_particle + i]);
}

static void allow_strains(todai_markov *markov, const substrate *sites, todai_assessment *found)
{
    const todai_gibbs *gibbs = markov->gibbs;
    for (size_t i = 0; i < gibbs->nodes; i++)
        markov->sites[i].allowed = EVERYWHERE;
    markov->longest_step = markov->symmetry > 0 ? 64 * markov->symmetry : INFINITY;
    for (size_t i = 0; i < gibbs->bonds; i++) {
        const double period = todai_gibbs_shape(gibbs, i)->period;
        markov->bonds[i].allowed =
            todai_gibbs_whole(gibbs, i, 0, gibbs->keeps_length || sites->confines);
        if (period == 0 || sites->confines)
            continue;
        /* Under a force, a periodic bond that slipped once would slip for ever. */
        if (gibbs->is_forced && !gibbs->is_coupled)
            markov->bonds[i].allowed = (todai_bounds){-period / 2, period / 2};
        else
            found->has_slips = true;
        markov->longest_step = fmin(markov->longest_step, period);
    }
}

static void divide_by_temperature(todai_summand *summand, double temperature)
{
    summand->inverse_temperature = temperature > 0 ? 1 / temperature : 0;
    summand->stiffness *= summand->inverse_temperature;
}

static void weigh_summands(const todai_markov *markov)
{
    todai_gibbs *gibbs = markov->gibbs;
    const double *q = markov->minimum;
    for (size_t i = 0; i < gibbs->bonds; i++) {
        const size_t next = todai_gibbs_next(gibbs, i);
        const double r = q[next] - q[i];
        const todai_derivatives at = todai_gibbs_at(gibbs, TODAI_BONDS, i, r);
        markov->bonds[i].tangent = at.slope;
        markov->sites[i].tangent += at.slope;
        markov->sites[next].tangent -= at.slope;
        divide_by_temperature(&markov->bonds[i], todai_gibbs_temperature(gibbs, TODAI_BONDS, i));
        todai_gibbs_doubt_breaks(gibbs, TODAI_BONDS, i, markov->bonds[i].allowed, -at.slope,
                                 at.energy - at.slope * r);
    }
    for (size_t i = 0; i < gibbs->particles; i++)
        divide_by_temperature(&markov->sites[gibbs->first_particle + i],
                              todai_gibbs_temperature(gibbs, TODAI_SITES, i));
}

/* Finds what the shells allow and whether they trap, and whether all have the bonds' period. */
static void survey_shells(const todai_markov *markov, todai_survey *survey, todai_assessment *found)
{
    todai_gibbs *gibbs = markov->gibbs;
    const double period = todai_gibbs_shape(gibbs, 0)->period;
    for (size_t s = 0; s < gibbs->shell_count; s++) {
        const todai_terrain terrain = todai_survey_terrain(survey, s);
        const todai_bond_shape shape = todai_terrain_shape(&terrain, period);
        markov->pair_bounds[s] = shape.barriers;
        todai_gibbs_doubt_breaks(gibbs, TODAI_SHELLS, s, shape.barriers, 0, terrain.at[0].energy);
        found->has_slips &= shape.period == period;
        const double far = (shape.period == period && found->has_slips ? 0.5 : 1.6) * shape.period;
        if (!shape.is_convex)
            found->has_traps |=
                todai_terrain_wells(&terrain, 0,
                                    far > 0 ? (todai_bounds){-far, far} : shape.barriers)
                    .traps;
        if (gibbs->temperatures && terrain.at[0].slope != 0)
            found->strains_couplings = true;
    }
}

static toda_status assess_couplings(const todai_markov *markov, todai_assessment *found,
                                    toda_error *error)
{
    if (!markov->gibbs->is_coupled)
        return TODA_OK;
    todai_survey *survey = todai_survey_new(markov->gibbs, TODAI_SHELLS);
    if (!survey)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    survey_shells(markov, survey, found);
    todai_free(survey);
    return TODA_OK;
}

static void find_bond_traps(const todai_markov *markov, bool is_at_rest, bool turns_freely,
                            todai_assessment *found)
{
    todai_gibbs *gibbs = markov->gibbs;

    double chords = 0, chord_count = 0;
    const bool all_same = is_at_rest && gibbs->bonds_are_equal && !gibbs->temperatures;
    for (size_t i = 0; i < gibbs->bonds && !(i && all_same); i++) {
        const todai_bond_shape *shape = todai_gibbs_shape(gibbs, i);
        if (shape->is_convex)
            continue;

        const double far = (turns_freely ? 0.5 : 1.6) * shape->period;
        const todai_terrain terrain = todai_survey_terrain(gibbs->survey, i);
        const todai_wells wells =
            todai_terrain_wells(&terrain, -markov->bonds[i].tangent,
                                far > 0 ? (todai_bounds){-far, far} : markov->bonds[i].allowed);
        found->has_traps |= wells.traps;
        found->gap = fmax(found->gap, wells.traps ? wells.gap : 0);
        const double r = markov->minimum[todai_gibbs_next(gibbs, i)] - markov->minimum[i];
        if (wells.traps && fabs(wells.deepest - r) > wells.gap / 2) {
            const double here =
                todai_gibbs_energy(gibbs, TODAI_BONDS, i, r) - markov->bonds[i].tangent * r;
            chords += (wells.lowest - here) / (wells.deepest - r);
            chord_count++;
        }
    }
    /* At a fixed length a common tension changes nothing. The one that levels the wells keeps the
     * weights of a transfer matrix from underflow. */
    for (size_t i = 0;
         chord_count && gibbs->keeps_length && !gibbs->temperatures && i < gibbs->bonds; i++)
        markov->bonds[i].tangent += chords / chord_count;
}

/* Whether the chain stays in the well of rest as a whole, because a kink costs too much. A wide
 * kink costs about 0.6 gap sqrt(2 k barrier), and a narrow one the energy of one stretched bond. */
static bool has_no_kinks(const todai_markov *markov, const substrate *sites)
{
    todai_gibbs *gibbs = markov->gibbs;
    const double gap = sites->least_gap, enough = log((double)gibbs->nodes) + 8;
    if (!sites->rest_is_deepest || (todai_gibbs_floats(gibbs) && markov->symmetry == 0))
        return false;
    for (size_t i = 0; i < gibbs->bonds; i++) {
        const double wide =
            0.6 * gap *
            sqrt(2 * markov->bonds[i].stiffness * sites->lowest_barrier / gibbs->hottest);
        const double narrow =
            fmin(todai_markov_bond_cost(markov, i, gap), todai_markov_bond_cost(markov, i, -gap)) -
            todai_markov_bond_cost(markov, i, 0);
        if (!(0.7 * fmin(wide, narrow) > enough))
            return false;
    }
    return true;
}

/* Whether one step for each width suits every place, and lies where the tuning can find it. */
static bool is_even(const todai_markov *markov)
{
    const double most_contrast = 20, widest_tuning = 1e8;
    const todai_gibbs *gibbs = markov->gibbs;
    todai_bounds links = {INFINITY, 0}, pins = {INFINITY, 0};
    for (size_t i = 0; i < gibbs->nodes; i++) {
        const double link = markov->bonds[i].stiffness, pin = markov->sites[i].stiffness;
        if (i < gibbs->bonds)
            links = (todai_bounds){fmin(links.low, link), fmax(links.high, link)};
        if (todai_gibbs_is_particle(gibbs, i))
            pins = (todai_bounds){fmin(pins.low, pin), fmax(pins.high, pin)};
    }
    const double stiffest = (links.high + pins.high) * gibbs->hottest;
    return links.high <= most_contrast * (links.low + pins.low) &&
           pins.high <= most_contrast * (pins.low + links.low / (double)gibbs->nodes) &&
           stiffest < widest_tuning && (stiffest > 1 / widest_tuning || stiffest == 0);
}

/* Whether the sweeps soon fall from rest to the minimum. */
static bool is_near_rest(const todai_markov *markov, double depth)
{
    const todai_gibbs *gibbs = markov->gibbs;
    double furthest = 0; /* in variances of a particle between neighbours that are held */
    for (size_t i = 0; i < gibbs->nodes; i++)
        furthest = fmax(furthest, pow(markov->minimum[i], 2) * (2 * markov->bonds[i].stiffness +
                                                                markov->sites[i].stiffness));
    return depth < 32 * gibbs->hottest || furthest < 64;
}

toda_status todai_markov_assess(todai_markov *markov, todai_assessment *found, toda_error *error)
{
    todai_gibbs *gibbs = markov->gibbs;
    *found = (todai_assessment){.reach = INFINITY};
    substrate sites;
    TODAI_TRY(find_substrate(gibbs, &sites, error));
    TODAI_TRY(find_symmetry(markov, &sites, error));
    allow_strains(markov, &sites, found);
    TODAI_TRY(assess_couplings(markov, found, error));
    find_stiffnesses(markov, true);
    double depth;
    TODAI_TRY(todai_markov_minimise(markov, &depth, error));
    if (gibbs->is_coupled && gibbs->temperatures && (depth > 0 || found->strains_couplings))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "a temperature for each site cannot serve a nonlinear chain whose "
                          "couplings bear a load");
    if (depth > 0)
        find_stiffnesses(markov, false);
    weigh_summands(markov);

    /* Whether moving one particle by a period changes nothing, so that all periods are one well. */
    const double period = gibbs->bonds ? todai_gibbs_shape(gibbs, 0)->period : 0;
    const bool turns_freely = gibbs->is_pinned
                                  ? found->has_slips && fabs(sites.period - period) < 1e-9 * period
                                  : found->has_slips || !gibbs->is_coupled;
    find_bond_traps(markov, depth == 0, turns_freely, found);
    const bool sites_trap = sites.traps && !(turns_freely && sites.least_gap > 0.99 * period);
    if (sites_trap && (found->has_traps || !has_no_kinks(markov, &sites))) {
        found->has_traps = true;
        found->gap = fmax(found->gap, sites.greatest_gap);
    }
    if (sites.confines) {
        found->reach = 0;
        for (size_t i = 0; i < gibbs->nodes; i++)
            found->reach = fmax(found->reach, fmax(markov->minimum[i] - sites.basin.low,
                                                   sites.basin.high - markov->minimum[i]));
    }
    found->is_easy = !found->has_traps && !found->has_slips && !gibbs->temperatures &&
                     !gibbs->is_coupled && is_even(markov) && is_near_rest(markov, depth);
    return todai_gibbs_check(gibbs, error);
}
