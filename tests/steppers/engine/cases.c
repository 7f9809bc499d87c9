#include "steppers/engine/cases.h"

#include <stdlib.h>

#include "steppers/driver/stepper.h"

enum { VECTORS = 3 };

static size_t pick(uint64_t *seed, size_t count)
{
    return (size_t)random_between(seed, 0, (double)count);
}

static unsigned random_traits(uint64_t *seed)
{
    static const unsigned common[] = {0, 0, MASSES, SPRINGS, MASSES | SPRINGS, ONSITE, BY_BOND};
    unsigned traits = common[pick(seed, COUNT_OF(common))] | (pick(seed, 2) ? STRETCHED : 0);
    const bool is_rare = pick(seed, 3) == 0;
    for (unsigned trait = MASSES; is_rare && trait <= COMPENSATED; trait <<= 1)
        traits |= pick(seed, 4) ? 0 : trait;
    const bool has_formulas = pick(seed, 2) == 0;
    for (unsigned trait = FORMULA; has_formulas && trait <= DRAGGING_HOOK; trait <<= 1)
        traits |= pick(seed, trait < DRAG ? 4 : 7) ? 0 : trait;
    return traits;
}

engine_case random_case(uint64_t *seed, size_t particles)
{
    static const char *const methods[] = {"sv2symp", "sv2symp", "baoab",  "obabo", "nose-hoover",
                                          "saba2",   "saba2c",  "srkn6b", "sb3a"};
    static const toda_potential potentials[] = {
        TODA_POTENTIAL_HARMONIC,   TODA_POTENTIAL_ALPHA,         TODA_POTENTIAL_BETA,
        TODA_POTENTIAL_ALPHA_BETA, TODA_POTENTIAL_TODA,          TODA_POTENTIAL_QUARTIC,
        TODA_POTENTIAL_MORSE,      TODA_POTENTIAL_LENNARD_JONES, TODA_POTENTIAL_HERTZ,
        TODA_POTENTIAL_ROTOR};
    engine_case of = {.particles = particles, .seed = *seed};
    of.method = methods[pick(seed, COUNT_OF(methods))];
    of.potential = potentials[pick(seed, pick(seed, 3) ? 5 : COUNT_OF(potentials))];
    of.ends = (toda_ends)(TODA_ENDS_WINDOW + pick(seed, 4));
    of.traits = random_traits(seed);
    of.dt = pick(seed, 4) || (of.traits & READS_MOMENTA) ? 0.05 : -0.03;
    if (of.traits & (FORMULA | CALLBACK))
        of.traits &= ~(unsigned)BY_BOND;
    if (of.ends == TODA_ENDS_WINDOW)
        of.traits &= ~(unsigned)(SECOND_NEIGHBOURS | FAR_NEIGHBOURS);
    const bool corrects = strcmp(of.method, "saba2c") == 0;
    if (corrects)
        of.traits &= ~(unsigned)(READS_MOMENTA | HOOK);
    if (method_named(of.method)->flags & TODA_METHOD_BATHS) {
        of.traits &= ~(unsigned)(ANY_DAMPING | COMPENSATED);
        of.traits |= (pick(seed, 2) ? FEW_BATHS : MANY_BATHS) | (pick(seed, 2) ? PHILOX : 0);
    } else if (!corrects && pick(seed, 3) == 0) {
        of.traits &= ~(unsigned)(COMPENSATED | READS_MOMENTA | HOOK);
        of.traits |= pick(seed, 2) ? TANGENT : pick(seed, 2) ? MATRIX : SPECTRUM;
    }
    return of;
}

static void set_potential(toda_chain *chain, toda_potential potential)
{
    chain->potential = potential;
    chain->stiffness = potential == TODA_POTENTIAL_TODA || potential == TODA_POTENTIAL_QUARTIC ||
                               potential == TODA_POTENTIAL_CALLBACK
                           ? 0
                           : 1.3;
    chain->alpha =
        potential == TODA_POTENTIAL_ALPHA || potential == TODA_POTENTIAL_ALPHA_BETA ? -0.2 : 0;
    chain->beta = potential >= TODA_POTENTIAL_BETA && potential <= TODA_POTENTIAL_QUARTIC ? 0.7 : 0;
    chain->decay = potential == TODA_POTENTIAL_MORSE ? 0.3 : 0;
    chain->spacing = potential == TODA_POTENTIAL_LENNARD_JONES ? 20 : 0;
    chain->overlap = potential == TODA_POTENTIAL_HERTZ ? 4 : 0;
}

static int quintic_bonds(int64_t first, size_t count, const double *r, double *energy,
                         double *slope, double *curvature, void *context)
{
    (void)context;
    for (size_t i = 0; i < count; i++) {
        const double k = 1 + 0.1 * (double)((first + (int64_t)i) % 3), square = r[i] * r[i];
        if (energy)
            energy[i] = square * (k / 2 + square * square / 6) + 0.1 * r[i];
        if (slope)
            slope[i] = r[i] * (k + square * square) + 0.1;
        if (curvature)
            curvature[i] = k + 5 * square * square;
    }
    return 0;
}

// NOLINTBEGIN(readability-non-const-parameter)
/* It reads the site after the last, and the momenta if it has a context. */
static int hook(double time, size_t count, const double *q, const double *p, double *force,
                double *energies, void *context)
{
    (void)energies;
    for (size_t i = 0; i < count; i++)
        force[i] += 0.1 * cos(time) * q[i + 1] - 0.3 * q[i] -
                    (context ? 0.2 * p[i] * p[i] * p[i] + 0.05 * p[count - 1 - i] : 0);
    return 0;
}
// NOLINTEND(readability-non-const-parameter)

static void set_formulas(toda_chain *chain, engine_case of)
{
    static const char *const potentials[] = {
        "r^2/2 + r^6/6", "r^2/2 + r^3/12 + r^4/4 + r^5/50 + r^7/70 + r^8/16",
        "sqrt(1 + r^2) + 0.2*r", "(1 + 0.1*cos(n))*(1 + 0.2*sin(t))*log(cosh(r))"};
    static const char *const onsites[] = {"q^2/2 + q^6/6", "log(1 + q^2)/2 + 0.1*q",
                                          "(1 - cos(q))*(2 + sin(n - t))",
                                          "q^2/2 + q^3/9 + q^4/4 + q^8/8"};
    const unsigned traits = of.traits;
    if (traits & (FORMULA | CALLBACK))
        set_potential(chain, traits & CALLBACK ? TODA_POTENTIAL_CALLBACK : TODA_POTENTIAL_TODA);
    chain->callback = traits & CALLBACK ? quintic_bonds : NULL;
    chain->potential_formula =
        (traits & (FORMULA | CALLBACK)) == FORMULA ? potentials[of.particles % 4] : NULL;
    chain->onsite_formula = traits & ONSITE_FORMULA ? onsites[of.particles / 2 % 4] : NULL;
    chain->coupling_formula =
        (traits & FAR_NEIGHBOURS) && of.particles > 5
            ? "1-4: (1 + 0.1*sin(n))*r^4/(4*d^2); 4: 0.1*cosh(r) + 0.1*r*cos(t)"
        : traits & SECOND_NEIGHBOURS ? "2: 0.15*r^2 + 0.1*r"
                                     : NULL;
    chain->force_formula = traits & DRAG            ? "0.1*sin(1.5*t) - 0.2*p^3*(1 + q^2)"
                           : traits & OUTSIDE_FORCE ? "0.1*sin(1.5*t + n) - 0.2*q*cos(t)"
                                                    : NULL;
    chain->friction_formula = traits & FRICTION ? "0.1*v*(1 + r^2)" : NULL;
    chain->drive_formula =
        (traits & DRIVES) && of.particles % 2 ? "2: 0.1*n*tanh(t); 2: 0.05" : NULL;
    chain->damping = traits & UNIFORM_DAMPING ? 0.3 : 0;
    chain->hook = traits & (HOOK | DRAGGING_HOOK) ? hook : NULL;
    chain->hook_context = traits & DRAGGING_HOOK ? (void *)potentials : NULL;
    chain->hook_flags = chain->hook && !chain->hook_context ? TODA_HOOK_IGNORES_MOMENTA : 0;
}

/* `random` has numbers near 1, a few more than there are particles. */
static toda_lattice *lattice_of(engine_case of, const double *random)
{
    const unsigned traits = of.traits;
    const int64_t n = (int64_t)of.particles;
    const toda_drive drives[] = {
        {1, 0.5, 1.7, 0.3}, {n, -0.3, 0.9, 0}, {0, 0.2, 2.1, 0.7}, {n + 1, 0.1, 1.2, -1}};
    const bool drives_walls = of.ends == TODA_ENDS_FIXED && !(traits & FRICTION);
    toda_coefficients coefficients[4];
    toda_chain chain = {.size = sizeof chain,
                        .ends = of.ends,
                        .particles = of.particles,
                        .first = of.ends == TODA_ENDS_WINDOW,
                        .masses = traits & MASSES ? random : NULL,
                        .springs = traits & SPRINGS ? random + 1 : NULL,
                        .onsite_k2 = traits & ONSITE ? 0.8 : 0,
                        .onsite_k4 = traits & ONSITE ? 1.1 : 0,
                        .onsite_cosine = traits & COSINE ? 0.3 : 0,
                        .onsite_period = traits & COSINE ? 2.5 : 0,
                        .onsite_spacing = traits & COSINE ? 3.1 : 0,
                        .force = traits & FORCE ? 0.1 : 0,
                        .coefficients = coefficients,
                        .drives = traits & DRIVES ? drives : NULL,
                        .drive_count = !(traits & DRIVES) ? 0
                                       : drives_walls     ? 4
                                                          : 2};
    set_potential(&chain, of.potential);
    set_formulas(&chain, of);
    if (traits & BY_BOND)
        coefficients[chain.coefficient_count++] = (toda_coefficients){
            chain.beta != 0 ? TODA_PARAMETER_BETA : TODA_PARAMETER_STIFFNESS, random + 2};
    if (traits & BY_SITE)
        coefficients[chain.coefficient_count++] =
            (toda_coefficients){TODA_PARAMETER_ONSITE_K4, random + 3};
    if (traits & DAMPING)
        coefficients[chain.coefficient_count++] =
            (toda_coefficients){TODA_PARAMETER_DAMPING, random + 4};
    toda_lattice *lattice;
    assert_ok(toda_lattice_new(&lattice, &chain, &error));
    return lattice;
}

static void shake_lattice(toda_lattice *lattice, engine_case of, double *room)
{
    if ((of.traits & STRETCHED) && of.particles > 1)
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, 1, 1, &(double){0.2}, NULL, &error));
    for (size_t i = 0; i < 2 * of.particles; i++)
        room[i] = random_between(&of.seed, -0.3, 0.3);
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, of.particles, room, room + of.particles,
                               &error));
}

/* Few baths are at the ends and beside the middle, where lanes and strips meet. */
static size_t list_baths(engine_case of, toda_bath *baths)
{
    const int64_t n = (int64_t)of.particles;
    size_t count = 0;
    for (int64_t site = 1; site <= n; site++)
        if (of.traits & MANY_BATHS
                ? site % 13 != 5
                : (of.traits & FEW_BATHS) && (site == 1 || site == n || llabs(site - n / 2) <= 1))
            baths[count++] =
                (toda_bath){site, 0.05 + 0.01 * (double)(site % 3), 0.5 + (double)(site % 2)};
    return count;
}

static const toda_method *method_of(engine_run *run)
{
    const toda_method *method = method_named(run->of.method);
    const unsigned traits = run->of.traits;
    if (traits & TANGENT)
        assert_ok(toda_method_tangent(&run->tangent_method, method, &error));
    else if (traits & ANY_TANGENTS)
        assert_ok(toda_method_tangents(
            &run->tangent_method, method, VECTORS,
            traits & MATRIX ? TODA_TANGENTS_FREE : TODA_TANGENTS_ORTHONORMAL, &error));
    return run->tangent_method ? run->tangent_method : method;
}

engine_run start_case(engine_case of, toda_kernel kernel, int threads)
{
    engine_run run = {.of = of};
    double *room = malloc((2 * of.particles + 8) * sizeof *room);
    toda_bath *baths = malloc(of.particles * sizeof *baths);
    for (size_t i = 0; i < of.particles + 8; i++)
        room[i] = random_between(&of.seed, 0.7, 1.4);
    run.lattice = lattice_of(of, room);
    shake_lattice(run.lattice, of, room);
    const toda_stepper_options options = {
        .size = sizeof options,
        .kernel = kernel,
        .threads = threads,
        .compensated = (of.traits & COMPENSATED) != 0,
        .baths = baths,
        .bath_count = list_baths(of, baths),
        .seed = of.seed,
        .generator = of.traits & PHILOX ? TODA_GENERATOR_PHILOX : TODA_GENERATOR_SPLITMIX};
    assert_ok(toda_stepper_new(&run.stepper, run.lattice, method_of(&run), &options, &error));
    assert_non_null(run.stepper->engine);
    free(baths);
    free(room);
    return run;
}

void resume_case(engine_run *run)
{
    size_t size = 0;
    assert_ok(toda_checkpoint_encode(run->stepper, NULL, &size, NULL, 0, &error));
    void *bytes = malloc(size);
    assert_ok(toda_checkpoint_encode(run->stepper, bytes, &size, NULL, 0, &error));
    const toda_chain chain = *toda_lattice_chain(run->lattice);
    toda_stepper_free(run->stepper);
    toda_lattice_free(run->lattice);
    toda_checkpoint *checkpoint;
    assert_ok(toda_checkpoint_parse(&checkpoint, bytes, size, &error));
    const toda_restore_options options = {.size = sizeof options,
                                          .method = run->tangent_method,
                                          .threads = 3,
                                          .callback = chain.callback,
                                          .hook = chain.hook,
                                          .hook_context = chain.hook_context};
    assert_ok(toda_checkpoint_restore(&run->lattice, &run->stepper, checkpoint, &options, &error));
    toda_checkpoint_free(checkpoint);
    free(bytes);
}

void run_case(const engine_run *run, uint64_t steps)
{
    assert_ok(toda_stepper_run(run->stepper, run->of.dt, steps, NULL, &error));
}

void end_case(engine_run *run)
{
    toda_stepper_free(run->stepper);
    toda_lattice_free(run->lattice);
    toda_method_free(run->tangent_method);
}

/* The heat of the baths, or the tangent vectors and their growth. Returns how many numbers. */
static size_t read_riders(const engine_run *run, double *values)
{
    const size_t n = run->of.particles;
    if (run->of.traits & (FEW_BATHS | MANY_BATHS)) {
        assert_ok(toda_stepper_heat(run->stepper, values, &error));
        return toda_stepper_get_options(run->stepper)->bath_count;
    }
    if (run->of.traits & TANGENT) {
        assert_ok(toda_tangent_get(run->stepper, values + 1, values + n + 2, values, &error));
        return 2 * n + 2;
    }
    if (run->of.traits & SPECTRUM)
        assert_ok(toda_tangent_spectrum(run->stepper, values + VECTORS * 2 * n, &error));
    if (run->of.traits & ANY_TANGENTS)
        assert_ok(toda_tangent_get_vectors(run->stepper, values, &error));
    return run->of.traits & ANY_TANGENTS ? VECTORS * (2 * n + 1) : 0;
}

void assert_runs_agree(const engine_run *one, const engine_run *other, double tolerance)
{
    const engine_case *of = &one->of;
    const size_t room = VECTORS * (2 * of->particles + 1);
    double *values = calloc(2 * room, sizeof *values), riders = 0;
    const size_t count = read_riders(one, values);
    read_riders(other, values + room);
    for (size_t i = 0; i < count; i++)
        riders = isnan(values[i] - values[room + i])
                     ? INFINITY
                     : fmax(riders, fabs(values[i] - values[room + i]));
    free(values);
    const double states = lattice_distance(one->lattice, other->lattice);
    if (!(states <= tolerance && riders <= tolerance))
        fail_msg("%s, %s kernel, %zu %s particles, %s ends, traits %#x, dt %g: states differ by %g "
                 "and riders by %g",
                 of->method, toda_kernel_name(toda_stepper_get_options(one->stepper)->kernel),
                 of->particles, toda_potential_name(of->potential), toda_ends_name(of->ends),
                 of->traits, of->dt, states, riders);
}
