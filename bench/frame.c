/* Times Verlet's method, written on the frame in three ways, against the built-in one. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <toda/toda.h>

enum { SEPARATE, FUSED, PROCESSED, BUILT_IN, WAYS, ROUNDS = 15 };

static toda_status separate(void *self, toda_frame *frame, double dt, uint64_t steps,
                            toda_error *error)
{
    (void)self, (void)error;
    while (steps--) {
        toda_frame_drift(frame, dt / 2, frame->x, frame->y);
        toda_frame_kick(frame, dt, frame->x, frame->y);
        toda_frame_drift(frame, dt / 2, frame->x, frame->y);
    }
    return TODA_OK;
}

static toda_status fused(void *self, toda_frame *frame, double dt, uint64_t steps,
                         toda_error *error)
{
    (void)self, (void)error;
    while (steps--) {
        toda_frame_drift_kick(frame, dt / 2, dt, frame->x, frame->y);
        toda_frame_drift(frame, dt / 2, frame->x, frame->y);
    }
    return TODA_OK;
}

static toda_status leap(void *self, toda_frame *frame, double dt, uint64_t steps, toda_error *error)
{
    (void)self, (void)error;
    while (steps--)
        toda_frame_drift_kick(frame, dt, dt, frame->x, frame->y);
    return TODA_OK;
}

static toda_status catch_up(void *self, toda_frame *frame, double dt, toda_error *error)
{
    (void)self, (void)error;
    toda_frame_drift(frame, dt / 2, frame->x, frame->y);
    return TODA_OK;
}

static toda_status fall_behind(void *self, toda_frame *frame, double dt, toda_error *error)
{
    return catch_up(self, frame, -dt, error);
}

static double thread_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The least time for a step of one site, in ns, of rounds in which the ways take turns. */
static toda_status time_ways(const toda_chain *chain, toda_kernel kernel, double best[WAYS],
                             toda_error *error)
{
    toda_method methods[WAYS] = {
        [SEPARATE] = {sizeof(toda_method), "separate", .order = 2, .advance = separate},
        [FUSED] = {sizeof(toda_method), "fused", .order = 2, .advance = fused},
        [PROCESSED] = {sizeof(toda_method), "processed", .order = 2, .advance = leap,
                       .preprocess = fall_behind, .postprocess = catch_up}};
    const toda_method *verlet = NULL;
    const toda_stepper_options options = {.size = sizeof options, .kernel = kernel};
    const uint64_t steps = 128 + 2000000 / chain->particles;
    toda_lattice *lattices[WAYS] = {NULL};
    toda_stepper *steppers[WAYS] = {NULL};
    int failed = toda_method_find(&verlet, "sv2symp", error);
    for (int way = 0; !failed && way < WAYS; way++) {
        best[way] = INFINITY;
        failed = (way ? toda_lattice_clone(&lattices[way], lattices[0], error)
                      : toda_lattice_new(&lattices[0], chain, error) ||
                            toda_lattice_set_thermal(lattices[0], 0.1, 1, error)) ||
                 toda_stepper_new(&steppers[way], lattices[way],
                                  way == BUILT_IN ? verlet : &methods[way], &options, error);
    }
    for (int turn = 0; !failed && turn < ROUNDS * WAYS; turn++) {
        const double start = thread_seconds();
        failed = toda_stepper_run(steppers[turn % WAYS], 0.05, steps, NULL, error);
        best[turn % WAYS] = fmin(best[turn % WAYS], 1e9 * (thread_seconds() - start) /
                                                        (double)(steps * chain->particles));
    }
    for (int way = 0; way < WAYS; way++) {
        toda_stepper_free(steppers[way]);
        toda_lattice_free(lattices[way]);
    }
    return failed ? error->status : TODA_OK;
}

int main(int count, char **arguments)
{
    toda_kernel kernel = TODA_KERNEL_AUTO;
    for (toda_kernel k = TODA_KERNEL_AUTO; count > 1 && toda_kernel_name(k); k++)
        kernel = strcmp(toda_kernel_name(k), arguments[1]) == 0 ? k : kernel;
    const struct {
        const char *name;
        toda_chain chain;
    } rows[] = {
        {"beta ring", {.potential = TODA_POTENTIAL_BETA, .beta = 1, .ends = TODA_ENDS_PERIODIC}},
        {"alpha-beta, fixed",
         {.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = 1, .beta = 1, .ends = TODA_ENDS_FIXED}},
        {"Toda ring", {.ends = TODA_ENDS_PERIODIC}},
        {"cosh(r), fixed", {.potential_formula = "cosh(r) - 1", .ends = TODA_ENDS_FIXED}},
        {"phi^4, fixed",
         {.potential = TODA_POTENTIAL_HARMONIC, .onsite_k4 = 1, .ends = TODA_ENDS_FIXED}}};
    puts("Verlet on the frame, as a multiple of the built-in one's time\n\n"
         "| Chain | N | Built in, ns a site | Three calls | Fused call | Fused and processed |\n"
         "|---|---|---|---|---|---|");
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++)
        for (size_t particles = 256; particles <= 65536; particles *= particles < 4096 ? 4 : 16) {
            toda_chain chain = rows[i].chain;
            chain.size = sizeof chain;
            chain.particles = particles;
            double best[WAYS];
            toda_error error;
            if (time_ways(&chain, kernel, best, &error)) {
                fprintf(stderr, "frame: %s\n", error.message);
                return EXIT_FAILURE;
            }
            printf("| %s | %zu | %.3f | %.2f | %.2f | %.2f |\n", rows[i].name, particles,
                   best[BUILT_IN], best[SEPARATE] / best[BUILT_IN], best[FUSED] / best[BUILT_IN],
                   best[PROCESSED] / best[BUILT_IN]);
        }
    return EXIT_SUCCESS;
}
