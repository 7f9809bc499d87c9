#include "steppers/driver/health.h"

#include <math.h>
#include <string.h>
#include <toda/observables.h>

#include "core/memory.h"
#include "core/status.h"
#include "steppers/adaptive/control.h"
#include "steppers/driver/frequencies.h"
#include "steppers/driver/stability.h"

enum {
    SHORTEST_GAP = 16, /* in steps, between looks */
    LONGEST_GAP = 4096,
    /* With any other term, the energy is free to change. */
    CONSERVING_TERMS = TODAI_TERMS_WEIGHTS | TODAI_TERM_CALLBACK | TODAI_TERM_BOND_COEFFICIENTS |
                       TODAI_TERM_ONSITE | TODAI_TERM_FORCE | TODAI_TERM_COUPLING,
    DISSIPATING_TERMS = TODAI_TERM_DAMPING
};

/* The growth in one step that counts as unstable. Many Runge-Kutta methods grow a little at any
 * step, so less counts only once the energy has shown it. */
#define CLEAR_GROWTH 1.05
#define SLIGHT_GROWTH 1.001

/* The energy has run away when it has changed by this part of its scale. */
#define RUNAWAY 0.5

/* This many times the energy at the start is beyond what any method is likely to add on purpose. */
#define EXPLOSION 100.0

/* How the warning of a missed tolerance begins. A lattice gets it once. */
#define MISSED "the relative error of the energy is"

bool todai_energy_is_conserved(const todai_model *model)
{
    return !(model->terms & ~(unsigned)CONSERVING_TERMS);
}

bool todai_conserves_energy(const toda_lattice *lattice)
{
    return !(lattice->model->terms & ~(unsigned)CONSERVING_TERMS);
}

static bool keeps_energy(const toda_stepper *stepper, double direction)
{
    const unsigned terms = CONSERVING_TERMS | (direction > 0 ? DISSIPATING_TERMS : 0);
    return !(stepper->lattice->model->terms & ~terms) && stepper->options.bath_count == 0;
}

/* A user's method may be a thermostat, or add a force of its own. */
static bool may_add_energy(const toda_stepper *stepper)
{
    const uint64_t claims = stepper->method.flags & (TODA_METHOD_SYMPLECTIC | TODA_METHOD_NEEDS_Q);
    return !stepper->plain.is_built_in && claims != TODA_METHOD_SYMPLECTIC;
}

static double strongest_damping(const toda_chain *chain)
{
    double rate = chain->damping;
    for (size_t k = 0; k < chain->coefficient_count; k++)
        for (size_t i = 0;
             chain->coefficients[k].parameter == TODA_PARAMETER_DAMPING && i < chain->particles;
             i++)
            rate = fmax(rate, chain->coefficients[k].values[i]);
    return rate;
}

/* Only a state that the steps have not spoilt tells which step would do. */
static void check_stability(toda_stepper *stepper, double dt, double growth, bool is_unspoilt)
{
    todai_health *health = &stepper->health;
    if (dt == 0 || health->told_unstable)
        return;
    const double damping = exp(strongest_damping(&stepper->lattice->model->chain) * dt);
    const double stable = todai_stable_step(stepper, dt, growth * damping);
    if (stable == 0)
        return;
    health->told_unstable = true;
    todai_warn(stepper->lattice->warnings, TODA_WARNING_UNSTABLE,
               "a step of %g is unstable: %s multiplies the chain's fastest oscillations in every "
               "step; keep dt well below %.2g",
               dt, stepper->method.name, is_unspoilt ? stable : dt);
}

double todai_half_sum_of_squares(const toda_lattice *lattice, bool of_forces)
{
    int64_t first;
    size_t count;
    toda_lattice_range(lattice, &first, &count);
    double *values = todai_allocate(count, sizeof *values), sum = 0;
    if (values && (of_forces ? toda_lattice_forces(lattice, first, count, values, NULL)
                             : toda_lattice_get(lattice, TODA_VIEW_QP, first, count, NULL, values,
                                                NULL)) == TODA_OK)
        for (size_t i = 0; i < count; i++)
            sum += values[i] * values[i] /
                   (lattice->model->chain.masses ? lattice->model->chain.masses[i] : 1);
    todai_free(values);
    return sum / 2;
}

double todai_energy_scale(const toda_lattice *lattice, double energy)
{
    return fmax(fabs(energy), todai_half_sum_of_squares(lattice, false) / 16);
}

static void check_accuracy(const toda_stepper *stepper, double dt, double change)
{
    const toda_lattice *lattice = stepper->lattice;
    const double tolerance = stepper->options.energy_tolerance, energy = stepper->health.energy;
    if (!(tolerance > 0) || change <= tolerance * fabs(energy) || !todai_conserves_energy(lattice))
        return;
    const char *told;
    for (size_t i = 0; (told = toda_warnings_message(lattice->warnings, i)); i++)
        if (strncmp(told, MISSED, strlen(MISSED)) == 0)
            return;
    const double scale = todai_energy_scale(lattice, energy);
    if (!(change <= tolerance * scale))
        todai_warn(lattice->warnings, TODA_WARNING_ACCURACY,
                   MISSED " %.2e at t = %g, past the tolerance of %g; use a smaller %s",
                   change / scale, lattice->time, tolerance, dt == 0 ? "tolerance" : "dt");
}

toda_status todai_health_expect(toda_stepper *stepper, double tolerance, toda_error *error)
{
    if (tolerance > 0 && (!todai_conserves_energy(stepper->lattice) || stepper->options.bath_count))
        return TODAI_FAIL(
            error, TODA_ERROR_UNSUPPORTED,
            "the energy has no tolerance to keep with baths, damping, drives or a hook");
    stepper->options.energy_tolerance = tolerance;
    return TODA_OK;
}

/* The energy's zero is arbitrary, so its scale is also at least the kinetic energy, and what the
 * forces can turn into that. */
static bool has_run_away(toda_stepper *stepper, double change)
{
    todai_health *health = &stepper->health;
    const toda_lattice *lattice = stepper->lattice;
    /* A user's potential may cancel terms of size 1. */
    const toda_chain *chain = &lattice->model->chain;
    const bool is_users = chain->callback || chain->potential_formula || chain->onsite_formula ||
                          chain->coupling_formula;
    const double rounding = is_users ? 0x1p-44 * (double)lattice->count : 0;
    if (change <= RUNAWAY * health->scale + rounding)
        return false;
    if (!isfinite(change))
        return true;
    if (may_add_energy(stepper))
        return health->energy != 0 && change > EXPLOSION * fabs(health->energy);
    health->scale = fmax(health->scale, todai_half_sum_of_squares(lattice, false));
    if (change <= RUNAWAY * health->scale)
        return false;
    const double frequency = todai_frequency_bound(stepper);
    return !(frequency > 0) || !(change <= RUNAWAY * todai_half_sum_of_squares(lattice, true) /
                                               (frequency * frequency));
}

/* Where the linear test cannot be made, an explosion at a long step has to stand for it. */
static void explain_gain(toda_stepper *stepper, double dt, double energy)
{
    todai_health *health = &stepper->health;
    check_stability(stepper, dt, SLIGHT_GROWTH, false);
    if (dt == 0 || health->told_unstable || fabs(energy) <= EXPLOSION * fabs(health->energy))
        return;
    const double angle = dt * todai_frequency_bound(stepper);
    health->told_unstable = isnan(todai_step_growth(stepper, 0) + angle) && !(angle < 1);
    if (health->told_unstable)
        todai_warn(
            stepper->lattice->warnings, TODA_WARNING_UNSTABLE,
            "a step of %g is unstable for %s on this chain, by the growth of its energy; use "
            "a smaller dt",
            dt, stepper->method.name);
}

static void check_energy(toda_stepper *stepper, double dt)
{
    todai_health *health = &stepper->health;
    const toda_lattice *lattice = stepper->lattice;
    double energy;
    if (toda_lattice_energy(lattice, &energy, NULL) != TODA_OK)
        return;
    const double gain = energy - health->energy;
    check_accuracy(stepper, dt, fabs(gain));
    const bool may_lose = (lattice->model->terms & DISSIPATING_TERMS) || may_add_energy(stepper);
    if ((gain < 0 && may_lose) || !has_run_away(stepper, fabs(gain)))
        return;
    if (!(gain < 0))
        explain_gain(stepper, dt, energy);
    if (!health->told_energy)
        todai_warn(lattice->warnings, TODA_WARNING_ENERGY,
                   "%s has let the energy run away, from %.3g at t = %g to %.3g at t = %g; use a "
                   "smaller %s",
                   stepper->method.name, health->energy, health->time, energy, lattice->time,
                   dt == 0 ? "tolerance" : "dt");
    health->told_energy = true;
}

static void take_baseline(toda_stepper *stepper, double direction)
{
    todai_health *health = &stepper->health;
    health->has_baseline = true;
    health->time = stepper->lattice->time;
    if (!keeps_energy(stepper, direction) ||
        toda_lattice_energy(stepper->lattice, &health->energy, NULL) != TODA_OK ||
        !isfinite(health->energy))
        health->energy = NAN;
    health->scale = fabs(health->energy);
}

static void look(toda_stepper *stepper, double dt)
{
    todai_health *health = &stepper->health;
    const uint64_t life = todai_health_life(stepper);
    const uint64_t gap = life / 4 < LONGEST_GAP ? life / 4 : LONGEST_GAP;
    health->last_look = life;
    if (!health->has_baseline)
        return;
    health->next_look = life + (gap > SHORTEST_GAP ? gap : SHORTEST_GAP);
    if (isnan(health->energy))
        check_stability(stepper, dt, CLEAR_GROWTH, false);
    else
        check_energy(stepper, dt);
}

void todai_health_enter(toda_stepper *stepper, double span, double dt)
{
    todai_health *health = &stepper->health;
    if (health->is_ignored || span == 0)
        return;
    /* A user's potential may have been changed between calls, through its context, unless the
     * user expects the energy to hold. */
    if (!todai_stepper_is_current(stepper) ||
        (stepper->lattice->model->chain.callback && !(stepper->options.energy_tolerance > 0)) ||
        (!isnan(health->energy) && !keeps_energy(stepper, span)))
        health->has_baseline = false;
    const double steps = todai_smaller(fabs(span) / (dt == 0 ? TODAI_FIRST_STEP : dt), LONGEST_GAP);
    const bool begins =
        !health->has_baseline && todai_health_is_due(stepper, (uint64_t)(steps + 1));
    if (begins) {
        take_baseline(stepper, span);
        health->next_look = 0;
    }
    /* A warning is repeated only for new initial data, which sets the count of steps to 0. */
    if (stepper->lattice->steps == 0)
        health->told_unstable = health->told_energy = false;
    /* The margin lets steps differ by rounding. */
    if (begins || dt > (1 + 1e-6) * health->longest_step) {
        health->longest_step = dt;
        check_stability(stepper, dt, CLEAR_GROWTH, true);
    }
}

void todai_health_pass(toda_stepper *stepper, double dt)
{
    if (todai_health_life(stepper) - stepper->health.last_look >= LONGEST_GAP)
        look(stepper, dt);
}

void todai_health_leave(toda_stepper *stepper, double dt, bool blew_up)
{
    if (todai_health_life(stepper) != stepper->health.last_look &&
        (blew_up || todai_health_is_due(stepper, 0)))
        look(stepper, dt);
}
