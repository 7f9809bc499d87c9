/* Energy, momentum, and how the energy is spread and flows. */
#include <math.h>
#include <toda/observables.h>

#include "core/double_double.h"
#include "core/memory.h"
#include "core/status.h"
#include "kernels/float_mode.h"
#include "kernels/model/energy.h"
#include "model/arrays.h"
#include "model/couplings.h"
#include "state/lattice/state.h"
#include "state/modes/linear.h"

enum { BLOCK = 512 };

/* A stretch of sites. Each has its particle and its bond, with zeros for what the chain lacks. */
typedef struct stretch {
    const double *r, *p, *velocity;
    double bond[BLOCK + 1];
    double room_for_r[BLOCK + 1], room_for_p[BLOCK + 1], room_for_velocities[BLOCK + 1];
} stretch;

static ptrdiff_t block_length(size_t done, size_t count)
{
    return count - done < BLOCK ? (ptrdiff_t)(count - done) : BLOCK;
}

static const todai_kernels *best_kernels(void)
{
    return todai_kernels_for(toda_kernel_best());
}

/* Which of `count` sites from `first` on are among a lattice's `live` entries. */
static todai_span within(const toda_lattice *lattice, todai_span live, int64_t first,
                         ptrdiff_t count)
{
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE)
        return (todai_span){0, count};
    return todai_span_within(todai_span_from(live, first - lattice->first), (todai_span){0, count});
}

/* Which of `count` bonds from `first` on join two particles. */
static todai_span inner_bonds(const toda_lattice *lattice, int64_t first, ptrdiff_t count)
{
    const todai_span particles = todai_lattice_live_particles(lattice);
    return lattice->model->chain.ends == TODA_ENDS_PERIODIC
               ? (todai_span){0, count}
               : within(lattice, (todai_span){particles.from, particles.to - 1}, first, count);
}

static void clear_outside(double *values, todai_span kept, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < kept.from; i++)
        values[i] = 0;
    for (ptrdiff_t i = kept.to; i < count; i++)
        values[i] = 0;
}

/* s V or s V' at sites that do not pass a ring's seam. A user's potential keeps the caller's
 * floating-point mode. */
static toda_status find_bonds(const toda_lattice *lattice, int64_t first, ptrdiff_t count,
                              todai_order order, const double *r, double *out, toda_error *error)
{
    const todai_span live = within(lattice, todai_lattice_live_bonds(lattice), first, count);
    const bool is_formula = !lattice->model->chain.callback;
    clear_outside(out, live, count);
    const todai_float_mode mode = is_formula ? todai_float_mode_enter() : 0;
    const int code = todai_bond_derivatives(
        lattice->model, best_kernels(), dd_of(lattice->time), first + live.from,
        todai_span_from(live, lattice->first - first), order, r + live.from, out + live.from);
    if (is_formula)
        todai_float_mode_restore(mode);
    if (code)
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the potential's callback returned %d", code);
    return TODA_OK;
}

static void find_velocities(const toda_lattice *lattice, int64_t first, ptrdiff_t count,
                            const double *restrict p, double *restrict out)
{
    const todai_span live = within(lattice, todai_lattice_live_particles(lattice), first, count);
    const ptrdiff_t index = first - todai_chain_first_particle(&lattice->model->chain);
    clear_outside(out, live, count);
    for (ptrdiff_t i = live.from; i < live.to; i++)
        out[i] = p[i] / lattice->model->chain.masses[index + i];
}

/* Sites that the lattice holds as they are wanted need no copy. */
static toda_status find_state(const toda_lattice *lattice, int64_t first, ptrdiff_t count,
                              stretch *sites, toda_error *error)
{
    const int64_t entry = first - lattice->first;
    if (lattice->form == TODA_VIEW_STRAIN && entry >= 0 &&
        entry + count <= (int64_t)lattice->count) {
        todai_lattice_refresh(lattice);
        sites->r = lattice->x + todai_lattice_offset(lattice) + entry;
        sites->p = lattice->y + todai_lattice_offset(lattice) + entry;
        return TODA_OK;
    }
    sites->r = sites->room_for_r;
    sites->p = sites->room_for_p;
    return toda_lattice_get(lattice, TODA_VIEW_STRAIN, first, (size_t)count, sites->room_for_r,
                            sites->room_for_p, error);
}

/* Reads up to BLOCK + 1 sites, with the energy or the slope of their bonds. */
static toda_status read_stretch(const toda_lattice *lattice, int64_t first, ptrdiff_t count,
                                todai_order order, stretch *sites, toda_error *error)
{
    const bool has_masses = lattice->model->terms & TODAI_TERM_MASSES;
    const int64_t ring =
        lattice->model->chain.ends == TODA_ENDS_PERIODIC ? (int64_t)lattice->count : 0;
    TODAI_TRY(find_state(lattice, first, count, sites, error));
    sites->velocity = has_masses ? sites->room_for_velocities : sites->p;
    for (ptrdiff_t done = 0, length; done < count; done += length) {
        const int64_t site = ring ? ((first + done - 1) % ring + ring) % ring + 1 : first + done;
        length = ring ? todai_clamp(ring + 1 - site, 0, count - done) : count;
        TODAI_TRY(
            find_bonds(lattice, site, length, order, sites->r + done, sites->bond + done, error));
        if (has_masses)
            find_velocities(lattice, site, length, sites->p + done,
                            sites->room_for_velocities + done);
    }
    return TODA_OK;
}

static bool has_onsite_energy(const toda_lattice *lattice)
{
    return lattice->model->onsite.of[TODAI_ENERGY];
}

/* q of a site, where the energy needs it. */
static double start_of_walk(const toda_lattice *lattice, int64_t site)
{
    double q = 0;
    if (has_onsite_energy(lattice))
        toda_lattice_get(lattice, TODA_VIEW_QP, site, 1, &q, NULL, NULL);
    return q;
}

/* Adds U to the energies of up to BLOCK sites, and walks `here` on from the first one's q. */
static void add_onsite(const toda_lattice *lattice, int64_t first, ptrdiff_t count, const double *r,
                       double *here, double *energies)
{
    if (!has_onsite_energy(lattice))
        return;
    const todai_span live = within(lattice, todai_lattice_live_particles(lattice), first, count);
    double walked[BLOCK], values[BLOCK];
    const double *q = lattice->q_cached ? lattice->next_x + (first - lattice->origin) : walked;
    if (!lattice->q_cached)
        *here = todai_energy_kernels_best()->displacements(*here, r, walked, count);
    const todai_arguments at = {{[TODAI_Q] = q + live.from},
                                first + live.from -
                                    todai_chain_first_particle(&lattice->model->chain),
                                .time = dd_of(lattice->time)};
    const todai_float_mode mode = todai_float_mode_enter();
    todai_formula_run(lattice->model->onsite.of[TODAI_ENERGY], best_kernels(), &at,
                      &(double *){values + live.from}, live.to - live.from);
    todai_float_mode_restore(mode);
    for (ptrdiff_t i = live.from; i < live.to; i++)
        energies[i] += values[i];
}

/* A finite chain by entry, with one more after the last, for the terms that need all of it at once.
 */
typedef struct whole_chain {
    double *sums; /* starts the allocation */
    double *q, *p, *work;
    todai_pairs pairs;
} whole_chain;

static toda_status read_whole(const toda_lattice *lattice, whole_chain *whole, toda_error *error)
{
    const size_t count = lattice->count + 1;
    double *sums = todai_allocate((3 + TODAI_PAIR_WORK_ARRAYS) * count, sizeof *sums);
    if (!sums)
        return TODAI_OUT_OF_MEMORY(error, "the energy of a hook or a coupling");
    *whole = (whole_chain){
        sums,
        sums + count,
        sums + 2 * count,
        sums + 3 * count,
        {lattice->model, best_kernels(), dd_of(lattice->time), sums + count, sums + 3 * count}};
    toda_lattice_get(lattice, TODA_VIEW_QP, lattice->first, count, whole->q, whole->p, NULL);
    return TODA_OK;
}

/* The energy of the hook and the couplings by entry, for the caller to free; NULL if there is none.
 */
static toda_status find_far_energies(const toda_lattice *lattice, double **energies,
                                     toda_error *error)
{
    const toda_chain *chain = &lattice->model->chain;
    const bool asks_hook = chain->hook_flags & TODA_HOOK_HAS_ENERGY;
    const ptrdiff_t walls = chain->ends == TODA_ENDS_FIXED;
    whole_chain whole;
    *energies = NULL;
    if (!asks_hook && !lattice->model->coupling_count)
        return TODA_OK;
    TODAI_TRY(read_whole(lattice, &whole, error));
    const int code =
        !asks_hook ? 0
                   : chain->hook(lattice->time, chain->particles, whole.q + walls, whole.p + walls,
                                 whole.work, whole.sums + walls, chain->hook_context);
    if (code) {
        todai_free(whole.sums);
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the force hook returned %d", code);
    }
    if (lattice->model->coupling_count)
        todai_pairs_add_energies(&whole.pairs, whole.sums);
    *energies = whole.sums;
    return TODA_OK;
}

static void add_friction_currents(const toda_lattice *lattice, const whole_chain *whole)
{
    const ptrdiff_t count = todai_lattice_live_bonds(lattice).to,
                    walls = lattice->model->chain.ends == TODA_ENDS_FIXED;
    double *r = whole->work, *rates = r + count, *tensions = rates + count;
    const double *velocities = whole->p;
    toda_lattice_get(lattice, TODA_VIEW_STRAIN, lattice->first, (size_t)count, r, NULL, NULL);
    for (ptrdiff_t i = 0; i < count; i++)
        rates[i] = velocities[i + 1] - velocities[i];
    todai_formula_run(
        lattice->model->friction.value, best_kernels(),
        &(todai_arguments){{[TODAI_R] = r, [TODAI_V] = rates}, .time = dd_of(lattice->time)},
        &tensions, count);
    for (ptrdiff_t i = walls; i < count - walls; i++)
        whole->sums[i] -= tensions[i] * (velocities[i] + velocities[i + 1]) / 2;
}

/* Adds the currents through the couplings and the friction. */
static toda_status add_far_currents(const toda_lattice *lattice, int64_t first, size_t count,
                                    double *currents, toda_error *error)
{
    const todai_model *model = lattice->model;
    const bool is_ring = model->chain.ends == TODA_ENDS_PERIODIC;
    const int64_t entries = (int64_t)lattice->count;
    whole_chain whole;
    if (!(model->terms & (TODAI_TERM_COUPLING | TODAI_TERM_FRICTION)))
        return TODA_OK;
    TODAI_TRY(read_whole(lattice, &whole, error));
    for (int64_t i = 0; lattice->inverse_masses && i < entries; i++)
        whole.p[i] *= lattice->inverse_masses[i];
    whole.p[entries] = is_ring ? whole.p[0] : 0;
    if (model->terms & TODAI_TERM_COUPLING)
        todai_pairs_add_currents(&whole.pairs, whole.p, whole.sums);
    if (model->terms & TODAI_TERM_FRICTION)
        add_friction_currents(lattice, &whole);
    const todai_span inner = inner_bonds(lattice, first, (ptrdiff_t)count);
    for (ptrdiff_t i = inner.from; i < inner.to; i++)
        currents[i] += whole.sums[((first + i - lattice->first) % entries + entries) % entries];
    todai_free(whole.sums);
    return TODA_OK;
}

/* Totals are compensated, so that a long chain's shows the integrator's drift and not its own. */
static double rounded(const todai_total *total)
{
    dd sum = dd_of(0);
    for (int i = 0; i < TODAI_TOTAL_PARTS; i++) {
        const dd next = dd_two_sum(sum.hi, total->high[i]);
        sum = (dd){next.hi, sum.lo + (next.lo + total->low[i])};
    }
    return isfinite(sum.hi) ? sum.hi + sum.lo : sum.hi;
}

toda_status toda_lattice_energy(const toda_lattice *lattice, double *energy, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(energy, error);
    int64_t first;
    size_t count;
    toda_lattice_bonds(lattice, &first, &count);
    count += lattice->model->chain.ends == TODA_ENDS_FREE;
    todai_total sum = {{0}, {0}};
    double q = start_of_walk(lattice, first);
    for (size_t done = 0; done < count; done += BLOCK) {
        const ptrdiff_t length = block_length(done, count);
        stretch sites;
        TODAI_TRY(
            read_stretch(lattice, first + (int64_t)done, length, TODAI_ENERGY, &sites, error));
        add_onsite(lattice, first + (int64_t)done, length, sites.r, &q, sites.bond);
        todai_energy_kernels_best()->add_up(&sum, sites.bond, sites.p, sites.velocity, length);
    }
    double *far;
    TODAI_TRY(find_far_energies(lattice, &far, error));
    if (far)
        todai_energy_kernels_best()->add_up(&sum, far + todai_lattice_live_particles(lattice).from,
                                            NULL, NULL, (ptrdiff_t)lattice->model->chain.particles);
    todai_free(far);
    *energy = rounded(&sum);
    return TODA_OK;
}

toda_status toda_lattice_momentum(const toda_lattice *lattice, double *momentum, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(momentum, error);
    int64_t first;
    size_t count;
    toda_lattice_range(lattice, &first, &count);
    todai_total sum = {{0}, {0}};
    for (size_t done = 0; done < count; done += BLOCK) {
        const ptrdiff_t length = block_length(done, count);
        double p[BLOCK];
        TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_STRAIN, first + (int64_t)done, (size_t)length,
                                   NULL, p, error));
        todai_energy_kernels_best()->add_up(&sum, p, NULL, NULL, length);
    }
    *momentum = rounded(&sum);
    return TODA_OK;
}

toda_status toda_lattice_site_energies(const toda_lattice *lattice, int64_t first, size_t count,
                                       double *energies, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    if (count)
        TODAI_REQUIRE(energies, error);
    TODAI_TRY(todai_check_particles(lattice, first, count, error));
    double q = start_of_walk(lattice, first);
    for (size_t done = 0; done < count; done += BLOCK) {
        const ptrdiff_t length = block_length(done, count);
        const int64_t before = first + (int64_t)done - 1;
        stretch sites;
        TODAI_TRY(read_stretch(lattice, before, length + 1, TODAI_ENERGY, &sites, error));
        /* A particle gets half of each bond, so a bond to a wall is counted twice. */
        const todai_span inner = inner_bonds(lattice, before, length + 1);
        sites.bond[0] *= inner.from > 0 || inner.to == 0 ? 2 : 1;
        sites.bond[length] *= inner.to <= length ? 2 : 1;
        double *out = energies + done;
        todai_energy_kernels_best()->site_energies(sites.p + 1, sites.velocity + 1, sites.bond + 1,
                                                   out, length);
        add_onsite(lattice, before + 1, length, sites.r + 1, &q, out);
    }
    double *far;
    TODAI_TRY(find_far_energies(lattice, &far, error));
    for (size_t i = 0; far && i < count; i++)
        energies[i] += far[first - lattice->first + (int64_t)i];
    todai_free(far);
    return TODA_OK;
}

toda_status toda_lattice_heat_currents(const toda_lattice *lattice, int64_t first, size_t count,
                                       double *currents, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    if (count)
        TODAI_REQUIRE(currents, error);
    TODAI_TRY(todai_check_sites(first, count, error));
    TODAI_TRY(todai_model_require(
        lattice->model,
        TODAI_TERMS_WITH_JACOBIAN | TODAI_TERM_DAMPING | TODAI_TERM_DRAG | TODAI_TERM_FRICTION,
        "the heat current", "a hook may carry energy past the bonds", error));
    for (size_t done = 0; done < count; done += BLOCK) {
        const ptrdiff_t length = block_length(done, count);
        const int64_t start = first + (int64_t)done;
        stretch sites;
        TODAI_TRY(read_stretch(lattice, start, length + 1, TODAI_SLOPE, &sites, error));
        const todai_span inner = inner_bonds(lattice, start, length);
        double *out = currents + done;
        clear_outside(out, inner, length);
        todai_energy_kernels_best()->currents(sites.bond + inner.from, sites.velocity + inner.from,
                                              out + inner.from, inner.to - inner.from);
    }
    return add_far_currents(lattice, first, count, currents, error);
}
