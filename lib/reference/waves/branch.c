/* Keller's pseudo-arclength continuation. A step is taken again at half the length if the corrector
 * moves far, the tangent turns much, or the determinant changes its sign: each is a sign of a jump
 * to another branch (Allgower and Georg, Numerical Continuation Methods, 1990). */
#include <string.h>
#include <toda/orbits.h>

#include "core/memory.h"
#include "core/sized.h"
#include "reference/waves/orbit.h"
#include "reference/waves/vectors.h"
#include "state/lattice/state.h"

/* Shares of the caller's step. Branches that are nearer than the first count as meeting. */
static const double FINEST = 1e-4, SHORTEST = 1e-7;

typedef struct station {
    double *point, *tangent; /* the tangent has the length 1 */
    double doubt;
    int orientation;
} station;

struct toda_branch {
    toda_branch_options options;
    todai_newton newton;
    todai_shooting first; /* whose lattice is `start` */
    toda_lattice *start, *retuned;
    station here, next;
    double *normal, *numbers;
    double scale, largest_scale; /* of the state */
    double most_motion, stride;
    size_t unstable;
    bool has_begun, has_ended;
    bool is_at_fold;
    double heading; /* the sign of the parameter's change */
};

/* Makes the first chain again, with its harmonic drives at another frequency. */
static toda_status retune(toda_branch *branch, double frequency, toda_error *error)
{
    toda_chain chain = branch->start->model->chain;
    toda_drive *drives = todai_allocate(chain.drive_count, sizeof *drives);
    if (!drives)
        return TODAI_OUT_OF_MEMORY(error, "the drives");
    for (size_t i = 0; i < chain.drive_count; i++) {
        drives[i] = chain.drives[i];
        drives[i].frequency = drives[i].frequency / branch->first.frequency * frequency;
    }
    chain.drives = drives;
    toda_lattice_free(branch->retuned);
    branch->retuned = NULL;
    const toda_status status = toda_lattice_new(&branch->retuned, &chain, error);
    todai_free(drives);
    TODAI_TRY(status);
    int64_t first;
    size_t bonds;
    double *room = branch->newton.spare;
    toda_lattice *made = branch->retuned;
    toda_lattice_bonds(made, &first, &bonds);
    TODAI_TRY(toda_lattice_set_clock(made, branch->start->time, 0, error));
    TODAI_TRY(toda_lattice_get(branch->start, TODA_VIEW_STRAIN, first, bonds, room, NULL, error));
    return toda_lattice_set(made, TODA_VIEW_STRAIN, first, bonds, room, NULL, error);
}

static toda_status aim(toda_branch *branch, double value, toda_error *error)
{
    const toda_branch_options *options = &branch->options;
    const todai_shooting *first = &branch->first;
    const toda_lattice *lattice = branch->start;
    double frequency = options->family ? first->frequency : value;
    if (options->family && options->family(value, &lattice, &frequency, options->context))
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the family has no chain for %.15g", value);
    TODAI_REQUIRE(lattice, error);
    if (!options->family && lattice->model->chain.drive_count) {
        TODAI_TRY(retune(branch, frequency, error));
        lattice = branch->retuned;
    }
    todai_shooting shot = branch->newton.shot;
    TODAI_TRY(todai_shooting_aim(&shot, lattice, frequency, error));
    if (shot.particles != first->particles || shot.is_driven != first->is_driven ||
        shot.floats != first->floats)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "at %.15g the chain gains or loses particles, a drive or an on-site "
                          "potential; keep the parameter to where it has the same",
                          value);
    branch->newton.shot = shot;
    return TODA_OK;
}

static double span(const toda_branch *branch)
{
    return fabs(branch->options.to - branch->options.start);
}

static double product(const toda_branch *branch, const double *one, const double *other)
{
    const size_t rows = branch->newton.rows;
    return todai_inner(rows, one, other) / branch->scale / branch->scale +
           one[rows] / span(branch) * other[rows] / span(branch);
}

static double length(const toda_branch *branch, const double *vector)
{
    return sqrt(product(branch, vector, vector));
}

/* The slope is a difference towards the middle of the range, outside which there may be no chain.
 */
static toda_status linearise(toda_branch *branch, const double *point, const double *normal,
                             toda_error *error)
{
    todai_newton *newton = &branch->newton;
    const double value = point[newton->rows];
    const double beside =
        value + copysign(fmax(1e-7 * span(branch), 1e-9 * fabs(value)),
                         (branch->options.start + branch->options.to) / 2 - value);
    TODAI_TRY(aim(branch, beside, error));
    TODAI_TRY(todai_newton_defect(newton, point, newton->slope, error));
    TODAI_TRY(aim(branch, value, error));
    TODAI_TRY(todai_newton_defect(newton, point, newton->defect, error));
    todai_combine(newton->unknowns, newton->slope, newton->slope, -1, newton->defect);
    todai_stretch(newton->unknowns, newton->slope, 1 / (beside - value));
    return todai_newton_linearise(newton, point, normal, error);
}

static void take_tangent(const toda_branch *branch, station *at, double sign)
{
    const todai_newton *newton = &branch->newton;
    memcpy(at->tangent, newton->tangent, (newton->rows + 1) * sizeof(double));
    todai_stretch(newton->rows + 1, at->tangent, sign / length(branch, at->tangent));
    at->orientation = newton->orientation * (sign > 0 ? 1 : -1);
}

/* Fills `next` with the orbit at this distance from `here`, or with the last one. */
static toda_status correct(toda_branch *branch, double distance, bool is_last, toda_error *error)
{
    const todai_newton *newton = &branch->newton;
    const size_t rows = newton->rows;
    const station *here = &branch->here;
    station *next = &branch->next;
    todai_combine(rows + 1, next->point, here->point, distance, here->tangent);
    if (is_last)
        next->point[rows] = branch->options.to;
    for (size_t i = 0; i <= rows; i++)
        branch->normal[i] = here->tangent[i] / pow(i < rows ? branch->scale : span(branch), 2);
    double allowed = 0.1 * distance + 1e-9;
    for (int iteration = 0; iteration < 10; iteration++) {
        TODAI_TRY(linearise(branch, next->point, is_last ? NULL : branch->normal, error));
        const double step = length(branch, newton->change);
        /* Near a meeting of branches, steps magnify the rounding of the defect. */
        const bool is_rounding =
            todai_length(newton->unknowns, newton->defect) < 1e-14 * branch->scale;
        if (!(step <= allowed) && !is_rounding)
            break;
        if (!is_rounding)
            todai_combine(rows + 1, next->point, next->point, 1, newton->change);
        if (is_rounding || step < 1e-10) {
            take_tangent(branch, next, is_last ? branch->heading : 1);
            next->doubt = todai_largest_gap(rows, newton->change, NULL) * (is_rounding ? 1 : 1e-3);
            return TODA_OK;
        }
        allowed = step / 2;
    }
    return TODAI_FAIL(error, TODA_ERROR_ACCURACY, "Newton's method does not converge");
}

/* Moves `next` back to where the parameter turns, by false position. */
static toda_status find_fold(toda_branch *branch, double distance, toda_error *error)
{
    const size_t rows = branch->newton.rows;
    double ends[] = {0, distance};
    double rates[] = {branch->here.tangent[rows], branch->next.tangent[rows]};
    for (int iteration = 0; iteration < 30; iteration++) {
        const double middle = (ends[0] * rates[1] - ends[1] * rates[0]) / (rates[1] - rates[0]);
        TODAI_TRY(correct(branch, middle, false, error));
        const double rate = branch->next.tangent[rows];
        if (fabs(rate) < 1e-7 * span(branch))
            break;
        const int side = rate * rates[1] > 0;
        ends[side] = middle;
        rates[side] = rate;
    }
    return TODA_OK;
}

/* Tries one step, which fails with TODA_ERROR_ACCURACY if it may have left the branch. */
static toda_status try_step(toda_branch *branch, double *distance, uint64_t *marks,
                            toda_error *error)
{
    const size_t rows = branch->newton.rows;
    const station *here = &branch->here, *next = &branch->next;
    const double left = branch->options.to - here->point[rows], to_end = left / here->tangent[rows];
    const bool is_last = !branch->is_at_fold && to_end > 0 && to_end <= 1.2 * *distance;
    if (is_last)
        *distance = to_end;
    TODAI_TRY(correct(branch, *distance, is_last, error));
    const bool meets = next->orientation != here->orientation;
    if (product(branch, here->tangent, next->tangent) < 0.98 ||
        (meets && *distance > FINEST * branch->options.step))
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY, "it has a corner, or meets another");
    const bool folds = next->tangent[rows] * branch->heading < 0 &&
                       fabs(next->tangent[rows]) > 1e-6 * span(branch);
    if (folds && !branch->is_at_fold && !meets)
        TODAI_TRY(find_fold(branch, *distance, error));
    if (!is_last && (branch->options.to - next->point[rows]) * left <= 0)
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY, "it turns at the end of the range");
    *marks |= (meets ? TODA_MARK_BRANCHING : 0U) | (folds ? TODA_MARK_FOLD : 0U);
    branch->heading *= folds ? -1 : 1;
    branch->is_at_fold = folds;
    branch->has_ended = is_last;
    return TODA_OK;
}

/* Takes the measures of `here`, and refuses to pass through the state of rest. */
static toda_status settle(toda_branch *branch, toda_error *error)
{
    const todai_newton *newton = &branch->newton;
    const size_t rows = newton->rows;
    const station *here = &branch->here;
    double motion;
    TODAI_TRY(aim(branch, here->point[rows], error));
    TODAI_TRY(todai_newton_motion(newton, here->point, &motion, error));
    branch->most_motion = fmax(branch->most_motion, motion);
    if (motion < (newton->shot.is_driven ? 1e-6 : 1e-4) * branch->most_motion)
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                          "the branch ends in the state of rest, near %.8g", here->point[rows]);
    const double size = todai_length(rows, here->point);
    branch->largest_scale = fmax(branch->largest_scale, size);
    branch->scale = fmax(size, 0.1 * branch->largest_scale);
    if (branch->has_begun)
        todai_stretch(rows + 1, here->tangent, 1 / length(branch, here->tangent));
    return TODA_OK;
}

/* Goes on for the caller's step, or to something that deserves a mark. */
static toda_status travel(toda_branch *branch, uint64_t *marks, toda_error *error)
{
    const double step = branch->options.step;
    for (double covered = 0; covered < 0.99 * step && !*marks && !branch->has_ended;) {
        double distance = fmin(branch->stride, fmax(step - covered, step / 4));
        toda_error why;
        const toda_status status = try_step(branch, &distance, marks, &why);
        if (status == TODA_OK) {
            const station passed = branch->here;
            branch->here = branch->next;
            branch->next = passed;
            covered += distance;
            branch->stride = fmin(step, (*marks & TODA_MARK_BRANCHING ? 64 : 1.5) * branch->stride);
            TODAI_TRY(settle(branch, error));
        } else if (!todai_is_bad_trial(status)) {
            return toda_error_set(error, status, why.message);
        } else if ((branch->stride = distance / 2) < SHORTEST * step) {
            return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                              "the branch cannot be followed past %.15g: %s",
                              branch->here.point[branch->newton.rows], why.message);
        }
    }
    return TODA_OK;
}

static toda_status next_orbit(toda_branch *branch, toda_wave **orbit, toda_error *error)
{
    uint64_t marks = 0;
    if (branch->has_begun)
        TODAI_TRY(travel(branch, &marks, error));
    else
        TODAI_TRY(settle(branch, error));
    const station *here = &branch->here;
    TODAI_TRY(todai_orbit_new(orbit, &branch->newton, here->point, here->doubt, error));
    toda_wave_summary *summary = &(*orbit)->summary;
    /* At a fold or a meeting, a multiplier is 1 and may be counted either way. */
    if (!(marks & TODA_MARK_FOLD)) {
        if (branch->has_begun && summary->unstable != branch->unstable)
            marks |= TODA_MARK_STABILITY;
        branch->unstable = summary->unstable;
    }
    summary->parameter = here->point[branch->newton.rows];
    summary->marks = marks;
    branch->has_begun = true;
    return TODA_OK;
}

toda_status toda_branch_next(toda_branch *branch, toda_wave **orbit, toda_error *error)
{
    TODAI_REQUIRE(orbit, error);
    *orbit = NULL;
    TODAI_REQUIRE(branch, error);
    if (branch->has_ended)
        return TODA_OK;
    const toda_status status = next_orbit(branch, orbit, error);
    branch->has_ended |= status != TODA_OK;
    return status;
}

static toda_status read_options(toda_branch_options *ours, const toda_branch_options *theirs,
                                const toda_wave *orbit, toda_error *error)
{
    TODAI_TRY(todai_sized_read(ours, sizeof *ours, theirs, "toda_branch_options", error));
    if (!ours->family)
        ours->start = orbit->summary.frequency;
    if (ours->step == 0)
        ours->step = 0.05;
    if (!(ours->step >= 1e-4 && ours->step <= 0.5))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a branch's step must be from 1e-4 to 0.5, not %g", ours->step);
    const double way = fabs(ours->to - ours->start);
    if (!(way > 1e-8 * fabs(ours->start) && way > 1e-100 && way < 1e100) ||
        (!ours->family && ours->to <= 0))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "a branch cannot go from %.15g to %.15g",
                          ours->start, ours->to);
    return TODA_OK;
}

static toda_status begin(toda_branch *branch, const todai_orbit *orbit, toda_error *error)
{
    todai_newton *newton = &branch->newton;
    station *here = &branch->here;
    TODAI_TRY(toda_lattice_clone(&branch->start, orbit->wave.start, error));
    branch->first = orbit->shot;
    branch->first.lattice = branch->start;
    *newton = (todai_newton){.shot = branch->first, .from_rest = orbit->from_rest};
    TODAI_TRY(todai_newton_allocate(newton, error));
    const size_t rows = newton->rows;
    double **const vectors[] = {&here->point, &here->tangent, &branch->next.point,
                                &branch->next.tangent, &branch->normal};
    const size_t count = sizeof vectors / sizeof *vectors;
    branch->numbers = todai_allocate(rows + 1, count * sizeof(double));
    if (!branch->numbers)
        return TODAI_OUT_OF_MEMORY(error, "the branch");
    for (size_t i = 0; i < count; i++)
        *vectors[i] = branch->numbers + i * (rows + 1);
    TODAI_TRY(todai_shooting_read(&newton->shot, branch->start, here->point, error));
    here->point[rows] = branch->options.start;
    TODAI_TRY(settle(branch, error));
    TODAI_TRY(linearise(branch, here->point, NULL, error));
    if (!(todai_length(newton->unknowns, newton->defect) < 1e-8 * branch->scale))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the orbit is not one of the family's at the value %.15g",
                          branch->options.start);
    branch->heading = branch->options.to > branch->options.start ? 1 : -1;
    branch->stride = branch->options.step;
    take_tangent(branch, here, branch->heading);
    return TODA_OK;
}

toda_status toda_branch_new(toda_branch **branch, const toda_wave *orbit,
                            const toda_branch_options *options, toda_error *error)
{
    TODAI_REQUIRE(branch, error);
    *branch = NULL;
    TODAI_REQUIRE(orbit, error);
    TODAI_REQUIRE(options, error);
    TODAI_TRY(todai_orbit_check(orbit, error));
    toda_branch *made = todai_allocate(1, sizeof *made);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "the branch");
    toda_status status = read_options(&made->options, options, orbit, error);
    if (status == TODA_OK)
        status = begin(made, (const todai_orbit *)orbit, error);
    if (status == TODA_OK)
        *branch = made;
    else
        toda_branch_free(made);
    return status;
}

void toda_branch_free(toda_branch *branch)
{
    if (!branch)
        return;
    toda_lattice_free(branch->start);
    toda_lattice_free(branch->retuned);
    todai_free(branch->newton.defect);
    todai_free(branch->numbers);
    todai_free(branch);
}
