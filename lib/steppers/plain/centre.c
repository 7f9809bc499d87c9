#include "steppers/plain/centre.h"

#include <math.h>

#include "state/lattice/anchor.h"
#include "state/lattice/variables.h"

/* Of the largest entry of the state. Round-off needs over 1e10 steps to move the mean that far. */
#define ROUNDING 0x1p-36

static double sum_of(const double *values, ptrdiff_t count)
{
    typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));
    pair a = {0}, b = {0}, c = {0}, d = {0};
    ptrdiff_t done = 0;
    for (; done + 8 <= count; done += 8) {
        const pair *next = (const pair *)(values + done);
        a += next[0], b += next[1], c += next[2], d += next[3];
    }
    a = (a + b) + (c + d);
    double total = a[0] + a[1];
    for (; done < count; done++)
        total += values[done];
    return total;
}

static double velocity_change(todai_centre *centre, const double *y)
{
    const double change =
        centre->per_momentum * sum_of(y, centre->segment->count) - centre->velocity;
    if (fabs(change) > centre->largest_change)
        centre->largest_change = fabs(change);
    return change;
}

static bool is_round_off(const todai_centre *centre, const double *state)
{
    const todai_segment *segment = centre->segment;
    return centre->largest_change <= ROUNDING * segment->kernels->magnitude(state, segment->count) *
                                         (double)segment->count * fabs(centre->per_momentum);
}

static todai_shadow shadow_of(const todai_centre *centre, const double *array)
{
    for (int i = 0; i < centre->shadow_count; i++)
        if (centre->shadows[i].array == array)
            return centre->shadows[i];
    return (todai_shadow){array, NAN, NAN};
}

/* A shadow that finds no room stays unknown. */
static void keep(todai_centre *centre, todai_shadow shadow)
{
    int i = 0;
    while (i < centre->shadow_count && centre->shadows[i].array != shadow.array)
        i++;
    if (i == centre->shadow_count && (isnan(shadow.time) || i == TODAI_SHADOWS))
        return;
    centre->shadow_count += i == centre->shadow_count;
    centre->shadows[i] = shadow;
}

void todai_centre_start(todai_centre *centre, const toda_lattice *lattice,
                        const todai_segment *segment, const toda_frame *frame, uint64_t steps)
{
    centre->segment = segment;
    centre->velocity = lattice->anchor.velocity;
    centre->per_momentum = (todai_view_has_b(lattice->form) ? -2 : 1) / lattice->model->total_mass;
    centre->is_one_step = steps == 1;
    centre->largest_change = 0;
    centre->operations = 0;
    centre->shadow_count = 0;
    keep(centre, (todai_shadow){frame->x, 0, 0});
    keep(centre, (todai_shadow){frame->start_x, 0, 0});
}

void todai_centre_rhs(todai_centre *centre, const double *y, const double *dx)
{
    if (centre->is_one_step)
        keep(centre, (todai_shadow){dx, velocity_change(centre, y), 1});
    else
        velocity_change(centre, y);
}

void todai_centre_drift(todai_centre *centre, double h, const double *x, const double *y)
{
    const todai_shadow old = shadow_of(centre, x);
    if (centre->is_one_step)
        keep(centre, (todai_shadow){x, old.shift + h * velocity_change(centre, y), old.time + h});
    else
        velocity_change(centre, y);
}

void todai_centre_combine(todai_centre *centre, const double *sum, const double *base, size_t terms,
                          const double *weights, const double *const *arrays)
{
    if (!centre->is_one_step)
        return;
    todai_shadow total = base ? shadow_of(centre, base) : (todai_shadow){0};
    for (size_t j = 0; j < terms && !isnan(total.time); j++) {
        const todai_shadow term =
            weights[j] != 0 ? shadow_of(centre, arrays[j]) : (todai_shadow){0};
        total.shift += weights[j] * term.shift;
        total.time += weights[j] * term.time;
    }
    total.array = sum;
    keep(centre, total);
}

bool todai_centre_finish(todai_centre *centre, const toda_frame *frame, double dt,
                         todai_anchor *anchor)
{
    const double change = velocity_change(centre, frame->y);
    if (is_round_off(centre, frame->y) || is_round_off(centre, frame->x))
        return false;
    if (centre->is_one_step) {
        /* Coefficients that were typed with ten digits still pass. */
        const todai_shadow moved = shadow_of(centre, frame->x);
        const bool saw_whole_step = fabs(moved.time - dt) <= 1e-9 * fabs(dt);
        todai_anchor_push(anchor, frame->time + dt, change);
        anchor->centre += saw_whole_step ? moved.shift : change * dt / 2;
    }
    return true;
}
