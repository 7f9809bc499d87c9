#include "choice/scout.h"

#include <math.h>
#include <toda/observables.h>

#include "core/memory.h"
#include "core/status.h"
#include "steppers/driver/frequencies.h"
#include "steppers/driver/health.h"

enum { MOST_LEGS = 16, MOST_SETBACKS = 48 };

/* The step times the highest frequency. Verlet is stable up to 2, but heats a chain well before. */
#define SCOUT_ANGLE 0.7

/* A leg that changes a conserved energy by more than this part is taken again, in shorter steps. */
#define SPOILT 0.1

/* A probe is a trial that takes this share of the work, but so many radians of the fastest mode at
 * least and at most. */
#define PROBE_SHARE 1e-3
#define SHORTEST_PROBE 8.0
#define LONGEST_PROBE 400.0

static const toda_method *built_in(const char *name)
{
    const toda_method *method = NULL;
    toda_method_find(&method, name, NULL);
    return method;
}

/* Moving neighbours against each other gives Gershgorin's bound from the forces alone. */
static toda_status shake(toda_lattice *lattice, double *room, double *frequency, toda_error *error)
{
    const double shift = 1e-6, *masses = toda_lattice_chain(lattice)->masses;
    int64_t first;
    size_t count;
    toda_lattice_range(lattice, &first, &count);
    double *q = room, *before = room + count, *after = q;
    TODAI_TRY(toda_lattice_forces(lattice, first, count, before, error));
    TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_QP, first, count, q, NULL, error));
    for (size_t i = 0; i < count; i++)
        q[i] += i % 2 ? shift : -shift;
    TODAI_TRY(toda_lattice_set(lattice, TODA_VIEW_QP, first, count, q, NULL, error));
    TODAI_TRY(toda_lattice_forces(lattice, first, count, after, error));
    *frequency = 0;
    for (size_t i = 0; i < count; i++)
        *frequency =
            fmax(*frequency, sqrt(fabs(after[i] - before[i]) / shift / (masses ? masses[i] : 1)));
    return TODA_OK;
}

static todai_pace verlet(const todai_job *job, double dt)
{
    return (todai_pace){.method = built_in(job->has_baths ? "obabo" : "sv2symp"), .dt = dt};
}

/* A bound, for the chain linearised about its state; 0 if nothing touches. */
static toda_status highest_frequency(const todai_job *job, const toda_lattice *lattice,
                                     double *frequency, toda_error *error)
{
    todai_runner copy;
    toda_status status = todai_runner_open(&copy, job, lattice, verlet(job, 1), error);
    *frequency = status == TODA_OK ? todai_frequency_bound(copy.stepper) : 0;
    if (isnan(*frequency) || (status == TODA_OK && lattice->model->chain.hook)) {
        double *room = todai_allocate(copy.lattice->count, 2 * sizeof *room);
        status = room ? shake(copy.lattice, room, frequency, error)
                      : TODAI_OUT_OF_MEMORY(error, "a trial");
        todai_free(room);
    }
    if (!isfinite(*frequency))
        *frequency = 0;
    todai_runner_close(&copy);
    return status;
}

typedef struct scout {
    todai_job *job;
    toda_lattice *here;
    double left;    /* the time to the run's end */
    double caution; /* the part of the usual step that it takes */
    int setbacks;
} scout;

static toda_status heed_frequency(todai_job *job, const toda_lattice *lattice, toda_error *error)
{
    double frequency;
    TODAI_TRY(highest_frequency(job, lattice, &frequency, error));
    job->frequency = fmax(job->frequency, frequency);
    return TODA_OK;
}

/* Falling down an unbounded potential, a chain turns ever faster and stiffer. No step suits that.
 */
static bool is_breaking(const todai_job *job, const toda_lattice *lattice, double energy,
                        double frequency)
{
    const double gain = 30;
    return frequency > job->frequency && (job->first_energy > 0 || !job->conserves) &&
           todai_half_sum_of_squares(lattice, false) > gain * fmax(job->first_energy, fabs(energy));
}

/* A chain that no steps can follow, as one that breaks, stays where it is, with no time left. */
static toda_status take_leg(scout *walker, double length, double steps, toda_error *error)
{
    todai_job *job = walker->job;
    double before, after = NAN, frequency = 0;
    TODAI_TRY(toda_lattice_energy(walker->here, &before, error));
    for (; walker->setbacks < MOST_SETBACKS; walker->setbacks++) {
        const double dt = fmin(walker->caution * SCOUT_ANGLE / job->frequency, length);
        const double covered = fmin(length, steps * dt);
        todai_runner runner;
        toda_status status = todai_runner_open(&runner, job, walker->here, verlet(job, dt), error);
        if (status == TODA_OK)
            status = todai_runner_go(&runner, job, covered, &after, error);
        if (status == TODA_OK && isfinite(after))
            status = highest_frequency(job, runner.lattice, &frequency, error);
        if (status == TODA_OK && isfinite(after) &&
            is_breaking(job, runner.lattice, after, frequency)) {
            todai_runner_close(&runner);
            if (walker->caution < 0.1)
                break;
            walker->caution /= 2; /* the step itself may be to blame */
            continue;
        }
        const bool is_sound =
            status == TODA_OK && isfinite(after) && frequency * dt < 2 * SCOUT_ANGLE &&
            (!job->conserves ||
             fabs(after - before) <= SPOILT * fmax(todai_energy_scale(walker->here, before),
                                                   todai_energy_scale(runner.lattice, 0)));
        if (is_sound) {
            toda_lattice *old = walker->here;
            walker->here = runner.lattice;
            runner.lattice = old;
            walker->left -= covered;
            job->frequency = fmax(job->frequency, frequency);
            job->energy = fmax(job->energy, fabs(after));
        }
        todai_runner_close(&runner);
        if (is_sound || status != TODA_OK)
            return status;
        walker->caution /= 2;
    }
    job->energy = job->first_energy; /* the last legs may have been far off */
    walker->setbacks = MOST_SETBACKS;
    walker->left = 0;
    return TODA_OK;
}

toda_status todai_scout_frequency(todai_job *job, const toda_lattice *lattice, toda_error *error)
{
    enum { STEPS = 6 };
    TODAI_TRY(heed_frequency(job, lattice, error));
    scout walker = {.job = job, .left = job->span};
    toda_status status = toda_lattice_clone(&walker.here, lattice, error);
    for (double before = 0;
         status == TODA_OK && walker.left > 0 && job->frequency > 1.2 * before;) {
        before = job->frequency;
        walker.caution = 1;
        status = take_leg(&walker, walker.left, STEPS, error);
    }
    toda_lattice_free(walker.here);
    return status;
}

/* Keeps a copy of the lattice if a short trial errs more on it than on any before. */
static toda_status probe(const todai_job *job, const toda_lattice *lattice, double *record,
                         double *record_dt, toda_lattice **hardest, toda_error *error)
{
    const todai_pace pace = {.method = built_in("srkn11b"), .dt = 1.5 / job->frequency};
    const double angle =
        fmin(fmax(PROBE_SHARE * job->allowance * job->frequency, SHORTEST_PROBE), LONGEST_PROBE);
    todai_outcome seen;
    TODAI_TRY(todai_try(job, lattice, pace, fmin(angle / job->frequency, job->span), &seen, error));
    const double size = job->conserves && seen.scale > 0 ? seen.peak / seen.scale : seen.peak;
    if (*hardest && !(size > *record * pow(pace.dt / *record_dt, pace.method->order)))
        return TODA_OK;
    *record = size;
    *record_dt = pace.dt;
    toda_lattice_free(*hardest);
    *hardest = NULL;
    return toda_lattice_clone(hardest, lattice, error);
}

toda_status todai_scout_hardest(todai_job *job, toda_lattice *const *lattices, size_t count,
                                double steps, toda_lattice **hardest, toda_error *error)
{
    /* A leg is not worth its probe and its copies unless it has this many steps. */
    const double fewest_steps = 512;
    const int legs = (int)fmin(steps / fewest_steps, MOST_LEGS);
    double record = 0, record_dt = 1;
    if (legs == 0 && count == 1)
        return toda_lattice_clone(hardest, lattices[0], error);
    for (size_t i = 0; i < count; i++) {
        TODAI_TRY(heed_frequency(job, lattices[i], error));
        TODAI_TRY(probe(job, lattices[i], &record, &record_dt, hardest, error));
    }
    scout walker = {.job = job, .left = job->span, .caution = 1};
    toda_status status = toda_lattice_clone(&walker.here, *hardest, error);
    for (int leg = 0; status == TODA_OK && leg < legs && walker.left > 0; leg++) {
        job->fraction = 0.5 * leg / legs;
        status = take_leg(&walker, walker.left / (legs - leg), steps / legs, error);
        if (status == TODA_OK && walker.setbacks < MOST_SETBACKS)
            status = probe(job, walker.here, &record, &record_dt, hardest, error);
    }
    toda_lattice_free(walker.here);
    return status;
}

toda_status todai_scout_baths(todai_job *job, const toda_lattice *lattice, double steps,
                              double *mean_square, toda_error *error)
{
    enum { LEGS = 4 * MOST_LEGS };
    double forces = 0, momenta = 0;
    scout walker = {.job = job, .left = job->span, .caution = 0.5};
    toda_status status = toda_lattice_clone(&walker.here, lattice, error);
    for (int leg = 0; status == TODA_OK && leg < LEGS && walker.left > 0; leg++) {
        job->fraction = (double)leg / LEGS;
        status = take_leg(&walker, walker.left / (LEGS - leg), ceil(steps / LEGS), error);
        forces += todai_half_sum_of_squares(walker.here, true);
        momenta += todai_half_sum_of_squares(walker.here, false);
    }
    toda_lattice_free(walker.here);
    *mean_square = momenta > 0 ? forces / momenta : 0;
    return status;
}
