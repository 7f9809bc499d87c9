/* What the frame gives a user's method: q, the time and the Jacobian; and what it refuses. */
#include "model/models.h"

enum { N = MODEL_PARTICLES };

/* A force on every particle: `size` times 1, or times sin(frequency t), from the time `from` on. */
typedef struct push {
    double size, frequency, from;
    int calls;
} push;

static double push_at(const push *it, double time)
{
    return time < it->from ? 0 : it->size * (it->frequency ? sin(it->frequency * time) : 1);
}

static void add_to_all(const toda_frame *frame, double *values, double amount)
{
    for (size_t i = 0; i < frame->count; i++)
        values[i] += amount;
}

static toda_status by_drifts(void *self, toda_frame *frame, double dt, uint64_t steps,
                             toda_error *error)
{
    (void)error;
    ((push *)self)->calls++;
    const double outer = 1 / (2 - cbrt(2)), jumps[] = {outer, 1 - 2 * outer, outer};
    double time = frame->time;
    for (uint64_t i = 0; i < 3 * steps; i++) {
        const double h = jumps[i % 3] * dt;
        toda_frame_drift(frame, h / 2, frame->x, frame->y);
        toda_frame_kick(frame, h, frame->x, frame->y);
        add_to_all(frame, frame->y, h * push_at(self, time + h / 2));
        toda_frame_drift(frame, h / 2, frame->x, frame->y);
        time += h;
    }
    return TODA_OK;
}

static toda_status by_rates(void *self, toda_frame *frame, double dt, uint64_t steps,
                            toda_error *error)
{
    (void)error;
    const double nodes[] = {0, dt / 2, dt / 2, dt}, weights[] = {dt / 6, dt / 3, dt / 3, dt / 6};
    double *const *dx = frame->scratch, *const *dy = dx + 4, *x = dy[4], *y = dy[5];
    for (uint64_t step = 0; step < steps; step++) {
        for (int s = 0; s < 4; s++) {
            const int last = s ? s - 1 : 0;
            toda_frame_combine(frame, x, frame->x, s > 0, nodes + s, (const double **)dx + last);
            toda_frame_combine(frame, y, frame->y, s > 0, nodes + s, (const double **)dy + last);
            toda_frame_rhs(frame, x, y, dx[s], dy[s]);
            add_to_all(frame, dy[s], push_at(self, frame->time + (double)step * dt + nodes[s]));
        }
        toda_frame_combine(frame, frame->x, frame->x, 4, weights, (const double **)dx);
        toda_frame_combine(frame, frame->y, frame->y, 4, weights, (const double **)dy);
    }
    return TODA_OK;
}

/* Verlet on a ring of unit masses, whose drift the library never sees. */
static toda_status by_hand(void *self, toda_frame *frame, double dt, uint64_t steps,
                           toda_error *error)
{
    (void)error;
    for (uint64_t half = 0; half < 2 * steps; half++) {
        for (size_t i = 0; half % 2 && i < frame->count; i++)
            frame->x[i] += dt * (frame->y[(i + 1) % frame->count] - frame->y[i]);
        toda_frame_kick(frame, dt / 2, frame->x, frame->y);
        add_to_all(frame, frame->y,
                   dt / 2 * push_at(self, frame->time + ceil((double)half / 2) * dt));
    }
    return TODA_OK;
}

static toda_method method_of(toda_status (*advance_by)(void *, toda_frame *, double, uint64_t,
                                                       toda_error *),
                             void *context, uint64_t flags)
{
    return (toda_method){.size = sizeof(toda_method),
                         .name = "ours",
                         .order = 2,
                         .flags = flags,
                         .storage.scratch_arrays = 10,
                         .context = context,
                         .advance = advance_by};
}

static toda_status run(toda_lattice *lattice, toda_method method, double dt, uint64_t steps,
                       uint64_t calls, toda_error *error)
{
    toda_stepper *stepper;
    toda_status status = toda_stepper_new(&stepper, lattice, &method, NULL, error);
    for (uint64_t call = 0; status == TODA_OK && call < calls; call++)
        status = toda_stepper_run(stepper, dt, steps / calls, NULL, error);
    toda_stepper_free(stepper);
    return status;
}

/* The sum of m q, and of p. */
static double moment_of(const toda_lattice *lattice, double *momentum)
{
    const phase_point point = point_of(lattice);
    const double *masses = toda_lattice_chain(lattice)->masses;
    double sum = 0;
    for (int i = 0; i < N; i++)
        sum += (masses ? masses[i] : 1) * point.z[i];
    assert_ok(toda_lattice_momentum(lattice, momentum, &error));
    return sum;
}

/* How far the pushes have moved the centre of mass by t = 10, times the mean mass. */
static double shift_by(toda_method method, toda_ends ends, bool disordered, uint64_t calls)
{
    const toda_chain chain = {.ends = ends, .particles = N};
    toda_lattice *lattice = disordered ? disordered_chain_new(chain, 2) : chain_new(chain);
    shake(lattice, 0.3, 1);
    double momentum;
    const double before = moment_of(lattice, &momentum);
    assert_ok(run(lattice, method, 1.0 / 64, 640, calls, &error));
    const double shift = (moment_of(lattice, &(double){0}) - before - 10 * momentum) / N;
    toda_lattice_free(lattice);
    return shift;
}

static void a_push_moves_the_centre_at_the_methods_order(void **state)
{
    (void)state;
    /* The second push leaves no momentum at any whole time, where the calls end. */
    push steady = {.size = 1}, wave = {.size = 3, .frequency = 2 * PI};
    const double wave_shift = 3 * 10 / (2 * PI);
    for (int i = 0; i < 4; i++) {
        const toda_ends ends = i % 2 ? TODA_ENDS_FREE : TODA_ENDS_PERIODIC;
        assert_near(shift_by(method_of(by_drifts, &steady, 0), ends, i / 2, 1), 50, 1e-11);
        assert_near(shift_by(method_of(by_rates, &steady, 0), ends, i / 2, 1), 50, 1e-11);
        assert_near(shift_by(method_of(by_drifts, &wave, 0), ends, i / 2, 10), wave_shift, 3e-5);
        assert_near(shift_by(method_of(by_rates, &wave, 0), ends, i / 2, 10), wave_shift, 1e-6);
    }
    const toda_ends ring = TODA_ENDS_PERIODIC;
    assert_near(shift_by(method_of(by_hand, &steady, 0), ring, false, 1), 50, 1e-11);
    assert_near(shift_by(method_of(by_hand, &wave, 0), ring, false, 10), wave_shift, 5e-3);
}

static void a_late_push_is_noticed_however_the_run_is_cut(void **state)
{
    (void)state;
    push late = {.size = 3, .frequency = 2 * PI, .from = 4}, none = {0};
    const toda_method method = method_of(by_rates, &late, 0);
    const double whole = shift_by(method, TODA_ENDS_PERIODIC, true, 1);
    assert_near(whole, 3 * 6 / (2 * PI), 1e-6);
    assert_near(shift_by(method, TODA_ENDS_PERIODIC, true, 10), whole, 0);
    assert_near(shift_by(method, TODA_ENDS_PERIODIC, true, 640), whole, 0);
    /* A method that keeps the momentum still gets its steps in long calls. */
    assert_near(shift_by(method_of(by_drifts, &none, 0), TODA_ENDS_PERIODIC, true, 1), 0, 1e-14);
    assert_int_equal(none.calls, 2);
}

/* Verlet with an on-site spring and a drive of its own, from the frame's q and time. */
static toda_status with_own_spring(void *self, toda_frame *frame, double dt, uint64_t steps,
                                   toda_error *error)
{
    (void)self, (void)error;
    double *q = frame->scratch[0];
    for (uint64_t half = 0; half < 2 * steps; half++) {
        if (half % 2)
            toda_frame_drift(frame, dt, frame->x, frame->y);
        toda_frame_kick(frame, dt / 2, frame->x, frame->y);
        toda_frame_displacements(frame, frame->x, q);
        for (size_t i = 1 - (size_t)frame->first; i < frame->sites; i++)
            frame->y[i] -= dt / 2 * 0.7 * q[i];
        frame->y[2 - frame->first] += dt / 2 * sin(1.5 * toda_frame_time(frame, frame->x));
    }
    return TODA_OK;
}

static void the_frame_gives_q_and_the_time(void **state)
{
    (void)state;
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        toda_chain chain = {.ends = ends, .particles = N};
        toda_lattice *bare = disordered_chain_new(chain, 4);
        chain.onsite_k2 = 0.7;
        chain.drives = &(toda_drive){2, 1, 1.5, 0};
        chain.drive_count = 1;
        toda_lattice *built_in = disordered_chain_new(chain, 4);
        shake(bare, 0.5, 2);
        shake(built_in, 0.5, 2);
        assert_refused(run(bare, method_of(with_own_spring, NULL, 0), 0.1, 1, 1, &error),
                       TODA_ERROR_UNSUPPORTED, "TODA_METHOD_NEEDS_Q");
        const toda_method method = method_of(with_own_spring, NULL, TODA_METHOD_NEEDS_Q);
        assert_ok(run(bare, method, 0.125, 40, 1, &error));
        advance(built_in, "sv2symp", 5, 0.125);
        const phase_point ours = point_of(bare), theirs = point_of(built_in);
        assert_near(distance(&ours, &theirs), 0, 1e-13);
        toda_lattice_free(bare);
        toda_lattice_free(built_in);
    }
}

/* Moves x both ways along the velocities, with the time held, and compares the forces. */
static toda_status compare_jacobian(void *self, toda_frame *frame, double dt, uint64_t steps,
                                    toda_error *error)
{
    const double h = 1e-6;
    double *const *work = frame->scratch;
    toda_frame_velocities(frame, frame->y, work[0]);
    toda_frame_jacobian(frame, frame->x, work[0], work[1]);
    for (int side = 0; side < 2; side++) {
        memcpy(work[2], frame->x, frame->count * sizeof(double));
        toda_frame_drift(frame, side ? h : -h, work[2], frame->y);
        memset(work[3], 0, frame->count * sizeof(double));
        toda_frame_drift(frame, side ? -h : h, work[2], work[3]);
        toda_frame_rhs(frame, work[2], frame->y, work[3], work[4 + side]);
    }
    for (size_t i = 0; i < frame->count; i++)
        *(double *)self += fabs((work[5][i] - work[4][i]) / (2 * h) - work[1][i]);
    return by_drifts(&(push){0}, frame, dt, steps, error);
}

static void the_jacobian_is_the_derivative_of_the_force(void **state)
{
    (void)state;
    for (model_kind kind = 0; kind < MODEL_KINDS; kind++)
        for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
            toda_lattice *lattice = model_new(kind, ends, (kind + ends) % 2);
            double mismatch = 0;
            const toda_method method = method_of(compare_jacobian, &mismatch, 0);
            if (kind < MODEL_HOOK_OF_TIME) {
                assert_ok(run(lattice, method, 0.1, 3, 3, &error));
                assert_true(mismatch > 0 && mismatch < 2e-8);
            } else {
                assert_refused(run(lattice, method, 0.1, 1, 1, &error), TODA_ERROR_UNSUPPORTED,
                               "Jacobian");
            }
            toda_lattice_free(lattice);
        }
}

static toda_status by_force(void *self, toda_frame *frame, double dt, uint64_t steps,
                            toda_error *error)
{
    (void)error;
    for (uint64_t step = 0; step < steps; step++) {
        toda_frame_drift(frame, dt, frame->x, frame->y);
        if (self)
            toda_frame_force(frame, frame->x, frame->scratch[0]);
    }
    return TODA_OK;
}

static void methods_that_would_miss_a_term_are_refused(void **state)
{
    const struct {
        model_kind kind;
        toda_method method;
        const char *words;
    } cases[] = {{MODEL_KLEIN_GORDON, method_of(by_hand, &(push){0}, 0), "extra entries"},
                 {MODEL_PULLED, method_of(by_force, NULL, 0), "never asked"},
                 {MODEL_DAMPED, method_of(by_force, state, 0), "damping"},
                 {MODEL_HOOK_OF_MOMENTA, method_of(by_force, state, 0), "on q alone"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_lattice *lattice = model_new(cases[i].kind, TODA_ENDS_PERIODIC, false);
        const phase_point before = point_of(lattice);
        assert_refused(run(lattice, cases[i].method, 0.1, 5, 1, &error), TODA_ERROR_UNSUPPORTED,
                       cases[i].words);
        const phase_point after = point_of(lattice);
        assert_near(distance(&before, &after), 0, 1e-15);
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_push_moves_the_centre_at_the_methods_order),
        cmocka_unit_test(a_late_push_is_noticed_however_the_run_is_cut),
        cmocka_unit_test(the_frame_gives_q_and_the_time),
        cmocka_unit_test(the_jacobian_is_the_derivative_of_the_force),
        cmocka_unit_test(methods_that_would_miss_a_term_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
