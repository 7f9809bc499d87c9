/* A seeded survey of toda_choose(): how often a run keeps its tolerance, and how its time, trials
 * included, compares with the best method and step that a search finds.
 *
 *   choice [FIRST_SEED [CASES [WORK [SEARCH]]]]
 *
 * WORK is about the forces on one site that a run takes; 2e9 is a second or so. SEARCH = 0 leaves
 * the search out. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <toda/toda.h>

enum { SAMPLES = 400 };

typedef struct problem {
    toda_lattice *lattice;
    double time, tolerance;
    char name[96];
} problem;

static toda_error error;

static void need(toda_status status)
{
    if (status != TODA_OK) {
        fprintf(stderr, "choice: %s\n", error.message);
        exit(1);
    }
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double uniform(uint64_t seed, uint64_t draw)
{
    return (double)(toda_member_seed(16 * seed + draw, 0) >> 11) * 0x1p-53;
}

static problem draw_problem(uint64_t seed, double work)
{
    static const struct {
        const char *name;
        toda_chain chain;
        double hottest, cost;
    } kinds[] = {
        {"beta", {.potential = TODA_POTENTIAL_BETA, .beta = 1}, 10, 1},
        {"alpha-beta", {.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = 1, .beta = 1}, 10, 1},
        {"alpha", {.potential = TODA_POTENTIAL_ALPHA, .alpha = 0.25}, 0.05, 1},
        {"toda", {.potential = TODA_POTENTIAL_TODA}, 3, 4},
        {"phi4", {.potential = TODA_POTENTIAL_HARMONIC, .onsite_k4 = 1}, 10, 1.5},
        {"quartic", {.potential = TODA_POTENTIAL_QUARTIC, .beta = 1}, 10, 1},
        {"lennard-jones", {.potential = TODA_POTENTIAL_LENNARD_JONES}, 0.005, 6},
        {"rotor", {.potential = TODA_POTENTIAL_ROTOR}, 1, 6}};
    static const char *const data[] = {"thermal", "thermal", "mode", "kick"};
    const int kind = (int)(8 * uniform(seed, 0)), datum = (int)(4 * uniform(seed, 1));
    toda_chain chain = kinds[kind].chain;
    chain.size = sizeof chain;
    chain.ends = uniform(seed, 2) < 0.5 ? TODA_ENDS_FIXED : TODA_ENDS_PERIODIC;
    chain.particles = (size_t)(16 * pow(20, uniform(seed, 3)));
    const double sites = (double)chain.particles,
                 each = kinds[kind].hottest * pow(1e-3, uniform(seed, 4));
    problem made = {.tolerance = pow(10, -3 - floor(10 * uniform(seed, 5)))};
    made.time = ceil(work / kinds[kind].cost / (sites + 16) / 3 * pow(made.tolerance, 0.125));
    need(toda_lattice_new(&made.lattice, &chain, &error));
    if (datum < 2) {
        need(toda_lattice_set_thermal(made.lattice, each, seed, &error));
    } else if (datum == 2) {
        char formula[64];
        snprintf(formula, sizeof formula, "q = 0; p = %.6f * sin(%.9f * n)", 2 * sqrt(each),
                 2 * acos(-1) / (sites + (chain.ends == TODA_ENDS_FIXED)));
        need(toda_lattice_set_formula(made.lattice, formula, 0, &error));
    } else {
        need(toda_lattice_add_kick(made.lattice, 5, sqrt(8 * each), &error));
    }
    snprintf(made.name, sizeof made.name, "%-13s %-7s %3zu %7.1e %8.0f %5.0e", kinds[kind].name,
             data[datum], chain.particles, each, made.time, made.tolerance);
    return made;
}

typedef struct watch {
    double start, worst, limit;
} watch;

static int observe(const toda_lattice *lattice, void *context)
{
    watch *seen = context;
    double energy;
    need(toda_lattice_energy(lattice, &energy, &error));
    seen->worst = fmax(seen->worst, fabs(energy / seen->start - 1));
    return seen->worst > seen->limit;
}

/* Runs a part of the problem's time, or until the error passes `limit`. Returns the error. */
static double run(const problem *task, const toda_choice *way, double part, double limit,
                  double *spent)
{
    const toda_stepper_options options = {
        .size = sizeof options, .tolerance = way->tolerance, .compensated = way->compensated};
    watch seen = {.limit = limit};
    const toda_observer observer = {.size = sizeof observer,
                                    .observe = observe,
                                    .context = &seen,
                                    .interval = task->time / SAMPLES};
    toda_lattice *lattice;
    toda_stepper *stepper;
    need(toda_lattice_clone(&lattice, task->lattice, &error));
    need(toda_lattice_energy(lattice, &seen.start, &error));
    need(toda_stepper_new(&stepper, lattice, way->method, &options, &error));
    const double before = seconds();
    const toda_status status =
        toda_stepper_advance(stepper, part * task->time, way->dt, &observer, NULL);
    *spent = seconds() - before;
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return status > TODA_STOPPED ? INFINITY : seen.worst;
}

/* Goes down a ladder of steps, or of tolerances, until a whole run keeps the goal or would take
 * longer than the best so far. Runs that miss end early. */
static void search_method(const problem *task, toda_choice way, double *best, toda_choice *winner)
{
    const int is_adaptive = (way.method->flags & TODA_METHOD_ADAPTIVE) != 0;
    for (int rung = 0; rung < (is_adaptive ? 8 : 80); rung++) {
        double spent;
        way.dt = is_adaptive ? 0 : 8 * pow(1.12, -rung);
        way.tolerance = is_adaptive ? fmax(task->tolerance * pow(10, -rung), 1e-18) : 0;
        const double part = 0.005, early = run(task, &way, part, task->tolerance, &spent);
        if (early > task->tolerance) {
            /* No method's error falls faster than the twelfth power of the step. */
            rung += !is_adaptive && early < 1 ? (int)(log(early / task->tolerance) / 1.4) : 0;
            continue;
        }
        if (spent / part > 1.1 * *best)
            return;
        if (run(task, &way, 1, task->tolerance, &spent) > task->tolerance)
            continue;
        if (spent < *best) {
            *best = spent;
            *winner = way;
        }
        return;
    }
}

/* Every explicit method in (q, p) that has no baths, with compensation too if the choice has it. */
static void search(const problem *task, double *best, toda_choice *winner)
{
    const int tries_compensation = winner->compensated;
    const toda_method *method;
    for (size_t i = toda_method_count(); i-- > 0 && (method = toda_method_at(i));) {
        if (method->variables != TODA_VARIABLES_QP ||
            method->flags & (TODA_METHOD_BATHS | TODA_METHOD_IMPLICIT))
            continue;
        toda_stepper *stepper = NULL;
        const int serves = toda_stepper_new(&stepper, task->lattice, method, NULL, NULL) == TODA_OK;
        toda_stepper_free(stepper);
        const int most = tries_compensation && method->flags & TODA_METHOD_COMPENSATES;
        for (int compensated = 0; serves && compensated <= most; compensated++)
            search_method(task, (toda_choice){.method = method, .compensated = compensated}, best,
                          winner);
    }
}

int main(int count, char **words)
{
    const uint64_t first = count > 1 ? strtoull(words[1], NULL, 10) : 1;
    const long cases = count > 2 ? strtol(words[2], NULL, 10) : 40;
    const double work = count > 3 ? strtod(words[3], NULL) : 2e9;
    const int searches = count <= 4 || *words[4] != '0';
    long kept = 0, quick = 0;
    puts("chain         data      N  energy     time   tol  choice            error/tol  trials, s"
         "  run, s  best");
    for (long i = 0; i < cases; i++) {
        const problem task = draw_problem(first + (uint64_t)i, work);
        const toda_goal goal = {
            .size = sizeof goal, .time = task.time, .tolerance = task.tolerance};
        toda_choice choice = {.size = sizeof choice};
        const double before = seconds();
        need(toda_choose(&choice, &task.lattice, 1, &goal, NULL, &error));
        const double trials = seconds() - before;
        double spent;
        const double share = run(&task, &choice, 1, INFINITY, &spent) / task.tolerance;
        kept += share <= 1;
        printf("%s  %-8s %-8g%s %8.3f %9.3f %8.3f", task.name, choice.method->name, choice.dt,
               choice.compensated ? "c" : " ", share, trials, spent);
        if (searches) {
            double best = share <= 1 ? spent : 4 * spent;
            search(&task, &best, &choice);
            quick += trials + spent <= 2 * best;
            printf("  %s at %.3g, %.2f times as fast", choice.method->name,
                   choice.dt + choice.tolerance, (trials + spent) / best);
        }
        putchar('\n');
        fflush(stdout);
        toda_lattice_free(task.lattice);
    }
    printf("%ld of %ld kept the tolerance\n", kept, cases);
    if (searches)
        printf("%ld of %ld took at most twice the best time\n", quick, cases);
    return 0;
}
