/* The flow is a straight line on the Jacobian of the spectral curve. So the lattice at s + t is
 * the lattice at s, translated by the divisor at t less the divisor at 0. */
#include "reference/ring/run.h"

#include "core/memory.h"

bool todai_ring_run_init(todai_ring_run *run, const toda_ring *ring, long bits, size_t origin)
{
    *run = (todai_ring_run){
        .ring = ring, .origin = origin, .room = {.sites = ring->sites, .bits = bits}};
    todai_ring_room *room = &run->room;
    todai_ring_units *units = &run->units;
    mpfr_ptr *const arrays[] = {&room->offset,
                                &room->ahead,
                                &room->behind,
                                &room->weight,
                                &run->start.w,
                                &run->start.b,
                                &run->now.w,
                                &run->now.b,
                                &run->leap.w,
                                &run->leap.b,
                                &run->start_divisor.mu,
                                &run->start_divisor.rho,
                                &run->leap_divisor.mu,
                                &run->leap_divisor.rho};
    mpfr_ptr *const singles[] = {&units->mean_strain, &units->mean_momentum, &units->momentum,
                                 &units->rate, &units->centre};
    enum { ARRAYS = sizeof arrays / sizeof *arrays, SINGLES = sizeof singles / sizeof *singles };
    const size_t length = ring->sites + 2;
    room->scratch = todai_numbers_new((TODAI_RING_SCRATCH + ARRAYS) * length + SINGLES, bits);
    room->rough_scratch = todai_allocate((TODAI_RING_ROUGH + 2) * length, sizeof(double));
    if (!room->scratch || !room->rough_scratch)
        return false;
    room->rough_w = todai_ring_rough(room, TODAI_RING_ROUGH);
    room->rough_b = todai_ring_rough(room, TODAI_RING_ROUGH + 1);
    for (size_t i = 0; i < ARRAYS; i++)
        *arrays[i] = todai_ring_scratch(room, TODAI_RING_SCRATCH + i);
    for (size_t i = 0; i < SINGLES; i++)
        *singles[i] = todai_ring_scratch(room, TODAI_RING_SCRATCH + ARRAYS) + i;
    return true;
}

void todai_ring_run_release(todai_ring_run *run)
{
    todai_free(run->room.scratch);
    todai_free(run->room.rough_scratch);
    *run = (todai_ring_run){0};
}

static void finish_gap(todai_ring_run *run, bool is_sound)
{
    run->has_failed = !is_sound || !run->poll(run->context);
}

static void find_divisor(todai_ring_run *run, todai_standard lattice, todai_divisor divisor)
{
    if (run->has_failed)
        return;
    todai_ring_survey(&run->room, lattice);
    for (size_t gap = 0; gap + 1 < run->room.sites && !run->has_failed; gap++)
        finish_gap(run, todai_ring_dirichlet(&run->room, lattice, gap, divisor));
}

static void translate_by_leap(todai_ring_run *run, todai_standard lattice)
{
    if (run->has_failed)
        return;
    todai_ring_survey(&run->room, lattice);
    for (size_t gap = 0; gap + 1 < run->room.sites && !run->has_failed; gap++)
        finish_gap(run, todai_ring_translate(&run->room, lattice, gap, run->start_divisor,
                                             run->leap_divisor));
}

static void copy_start(const todai_ring_run *run, todai_standard lattice)
{
    for (size_t n = 0; n < run->room.sites; n++) {
        big_set(lattice.w + n, run->start.w + n);
        big_set(lattice.b + n, run->start.b + n);
    }
}

static void take_step(const todai_ring_run *run, todai_standard lattice, dd span, long halvings)
{
    mpfr_ptr step = TODAI_LOCAL(run->units.rate);
    big_set_double(step, span.hi);
    big_add_double(step, step, span.lo);
    big_multiply(step, step, run->units.rate);
    big_scale(step, step, -halvings);
    if (!run->has_failed)
        todai_ring_taylor(&run->room, lattice, step);
}

void todai_ring_run_begin(todai_ring_run *run)
{
    copy_start(run, run->now);
    if (!run->ring->is_uniform)
        find_divisor(run, run->start, run->start_divisor);
}

void todai_ring_run_seed(todai_ring_run *run, dd span, long halvings)
{
    copy_start(run, run->leap);
    take_step(run, run->leap, span, halvings);
    find_divisor(run, run->leap, run->leap_divisor);
}

void todai_ring_run_double(todai_ring_run *run)
{
    translate_by_leap(run, run->leap);
    find_divisor(run, run->leap, run->leap_divisor);
}

void todai_ring_run_advance(todai_ring_run *run, bool leaps, dd step)
{
    if (leaps)
        translate_by_leap(run, run->now);
    take_step(run, run->now, step, 0);
}

double todai_ring_run_distance(const todai_ring_run *run, const todai_ring_run *other)
{
    if (run->has_failed || other->has_failed)
        return INFINITY;
    const size_t sites = run->room.sites;
    mpfr_ptr w = TODAI_LOCAL(run->now.w), b = TODAI_LOCAL(run->now.w);
    double distance = 0;
    for (size_t n = 0; n < sites; n++) {
        const size_t twin = (n + run->origin + sites - other->origin) % sites;
        big_subtract(w, run->now.w + n, other->now.w + twin);
        big_divide(w, w, run->now.w + n);
        big_subtract(b, run->now.b + n, other->now.b + twin);
        if (!mpfr_number_p(w) || !mpfr_number_p(b))
            return INFINITY;
        distance = fmax(distance, fmax(fabs(big_double(w)), fabs(big_double(b))));
    }
    return distance;
}
