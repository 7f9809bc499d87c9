/* A new integrator, scored beside rk4 against the true solution. It is Yoshida's triple jump:
 * three Verlet steps, the middle one backwards, which together have order 4. */
#include <math.h>
#include <stdio.h>
#include <toda/toda.h>

static toda_status triple_jump(void *self, toda_frame *frame, double dt, uint64_t steps,
                               toda_error *error)
{
    (void)self;
    (void)error;
    const double outer = dt / (2 - cbrt(2)), jumps[] = {outer, dt - 2 * outer, outer};
    for (uint64_t step = 0; step < steps; step++)
        for (int i = 0; i < 3; i++) {
            toda_frame_drift(frame, jumps[i] / 2, frame->x, frame->y);
            toda_frame_kick(frame, jumps[i], frame->x, frame->y);
            toda_frame_drift(frame, jumps[i] / 2, frame->x, frame->y);
        }
    return TODA_OK;
}

static const toda_method ours = {.size = sizeof ours,
                                 .name = "triple-jump",
                                 .order = 4,
                                 .flags = TODA_METHOD_SYMPLECTIC | TODA_METHOD_REVERSIBLE,
                                 .advance = triple_jump};

static toda_status print_scores(const toda_reference *reference, const toda_method *method,
                                toda_error *error)
{
    for (int halvings = 0; halvings < 2; halvings++) {
        const double dt = ldexp(0.02, -halvings);
        toda_score score = {.size = sizeof score};
        const toda_status status =
            toda_reference_run(reference, method, dt, NULL, NULL, &score, error);
        if (status != TODA_OK)
            return status;
        printf("%-12s dt = %.2f", method->name, dt);
        for (size_t i = 0; i < score.cell_count; i++)
            printf("  %s %c %.2e", toda_region_name(score.cells[i].region),
                   "ab"[score.cells[i].variable], score.cells[i].error);
        printf("\n");
    }
    return TODA_OK;
}

int main(void)
{
    const toda_method *rk4 = NULL;
    toda_lattice *data = NULL;
    toda_reference *reference = NULL;
    toda_error error;
    const int failed =
        toda_method_find(&rk4, "rk4", &error) || toda_lattice_new_named(&data, "double", &error) ||
        toda_reference_new(&reference, data, 200, NULL, &error) ||
        print_scores(reference, &ours, &error) || print_scores(reference, rk4, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    toda_reference_free(reference);
    toda_lattice_free(data);
    return failed;
}
