#include "steppers/engine/lanes.h"

#include <string.h>

#include "kernels/float_mode.h"
#include "steppers/driver/attempt.h"
#include "steppers/engine/families.h"

/* A member that blows up repeats at most BATCH steps alone. */
enum { LONGEST_CHAIN = 1024, BATCH = 4096, ARRAYS = 4 };

static const toda_splitting *splitting_of(const toda_stepper *stepper)
{
    return todai_method_splitting(&stepper->method);
}

/* With one entry more at each end, and whole cache lines. */
static size_t array_length(const toda_stepper *stepper)
{
    return (size_t)todai_grain_ceil(((int64_t)stepper->lattice->count + 2) *
                                    stepper->kernels->lanes);
}

size_t todai_lanes_work(const toda_stepper *stepper)
{
    const toda_chain *chain = &stepper->lattice->chain;
    const bool fits = splitting_of(stepper) && splitting_of(stepper)->corrector == 0 &&
                      !stepper->options.compensated &&
                      !todai_model_needs_whole_chain(stepper->lattice->model) &&
                      chain->ends != TODA_ENDS_INFINITE && chain->particles <= LONGEST_CHAIN;
    return fits ? ARRAYS * array_length(stepper) : 0;
}

size_t todai_lanes_width(const toda_stepper *stepper)
{
    return (size_t)stepper->kernels->lanes;
}

uint64_t todai_lanes_batch(const toda_stepper *stepper)
{
    return 1 + (1 << 21) / (stepper->lattice->count * (size_t)splitting_of(stepper)->stages);
}

bool todai_lanes_match(const toda_stepper *leader, const toda_stepper *other)
{
    const toda_chain *one = &leader->lattice->chain, *two = &other->lattice->chain;
    const double *c = leader->law.c, *d = other->law.c;
    return splitting_of(leader) == splitting_of(other) && leader->kernels == other->kernels &&
           one->ends == two->ends && one->particles == two->particles &&
           leader->law.kind == other->law.kind && c[0] == d[0] && c[1] == d[1] && c[2] == d[2];
}

/* A NULL plane stands for ones. The entry after the last is a wall, or a ring's first. */
static void pack(const todai_lanes *chains, ptrdiff_t lanes, const double *plane, double *lane)
{
    for (ptrdiff_t i = 0; i < chains->count; i++)
        lane[i * lanes] = plane ? plane[i] : 1;
    if (chains->ring) {
        lane[-lanes] = lane[(chains->count - 1) * lanes];
        lane[chains->count * lanes] = lane[0];
    }
}

static todai_lanes pack_all(toda_stepper *const *steppers, size_t count, double *work)
{
    const todai_segment segment = todai_stepper_segment(steppers[0]);
    const ptrdiff_t lanes = segment.kernels->lanes;
    const size_t length = array_length(steppers[0]);
    memset(work, 0, ARRAYS * length * sizeof *work);
    double *x = work + lanes, *y = x + length, *springs = y + length,
           *inverse_masses = springs + length;
    bool weighted = false;
    for (size_t j = 0; j < count; j++)
        weighted |= steppers[j]->lattice->springs != NULL;
    todai_lanes chains = {segment.medium, segment.count, segment.ring, x, y};
    chains.medium.springs = weighted ? springs : NULL;
    chains.medium.inverse_masses = weighted ? inverse_masses : NULL;
    for (size_t j = 0; j < count; j++) {
        const toda_lattice *lattice = steppers[j]->lattice;
        pack(&chains, lanes, lattice->x, x + j);
        pack(&chains, lanes, lattice->y, y + j);
        if (weighted) {
            pack(&chains, lanes, lattice->springs, springs + j);
            pack(&chains, lanes, lattice->inverse_masses, inverse_masses + j);
        }
    }
    return chains;
}

/* Commits a lane's steps if its state is finite. */
static bool unpack(const todai_lanes *chains, size_t lane, toda_stepper *stepper, double dt,
                   uint64_t steps)
{
    toda_lattice *lattice = stepper->lattice;
    const todai_segment segment = todai_stepper_segment(stepper);
    const ptrdiff_t lanes = segment.kernels->lanes;
    for (ptrdiff_t i = 0; i < chains->count; i++) {
        lattice->next_x[i] = chains->x[i * lanes + (ptrdiff_t)lane];
        lattice->next_y[i] = chains->y[i * lanes + (ptrdiff_t)lane];
    }
    if (!todai_state_is_sound(&segment, lattice->next_x, lattice->next_y, chains->count))
        return false;
    if (stepper->storage.history_values) {
        stepper->next_values[TODAI_FORCE_IS_KEPT] = 0;
        memset(stepper->next_history[0], 0, (size_t)chains->count * sizeof(double));
    }
    todai_stepper_commit(stepper, &lattice->anchor, dt, steps,
                         todai_driver_count(stepper, dt, steps));
    return true;
}

void todai_lanes_run(toda_stepper *const *steppers, size_t count, double dt, uint64_t steps,
                     double *work, uint64_t *taken)
{
    const todai_lanes chains = pack_all(steppers, count, work);
    const todai_kernels *kernels = steppers[0]->kernels;
    memset(taken, 0, count * sizeof *taken);
    bool any_left = true;
    for (uint64_t done = 0; any_left && done < steps; done += BATCH) {
        const uint64_t batch = steps - done < BATCH ? steps - done : BATCH;
        todai_splitting_cursor cursor = {splitting_of(steppers[0]), dt, (int64_t)batch, 0};
        const todai_float_mode mode = todai_float_mode_enter();
        while (cursor.steps_left) {
            todai_stage stages[TODAI_STAGES_AT_ONCE];
            kernels->lanes_sweeps(&chains, stages,
                                  todai_splitting_take(&cursor, stages, TODAI_STAGES_AT_ONCE));
        }
        todai_float_mode_restore(mode);
        any_left = false;
        for (size_t j = 0; j < count; j++)
            if (taken[j] == done && unpack(&chains, j, steppers[j], dt, batch)) {
                taken[j] += batch;
                any_left = true;
            }
    }
}
