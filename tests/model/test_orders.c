/* Every method converges to the right solution of every model, at its own order. */
#include "model/models.h"
#include "steppers/driver/stepper.h"

#define END_TIME 2.5

static const toda_ends finite_ends[] = {TODA_ENDS_FIXED, TODA_ENDS_PERIODIC, TODA_ENDS_FREE,
                                        TODA_ENDS_WINDOW};

static double error_of(const toda_lattice *start, const toda_method *method,
                       toda_stepper_options options, bool plain, double dt,
                       const phase_point *exact)
{
    toda_lattice *lattice;
    toda_stepper *stepper;
    options.size = sizeof options;
    assert_ok(toda_lattice_clone(&lattice, start, &error));
    assert_ok(toda_stepper_new(&stepper, lattice, method, &options, &error));
    if (plain)
        assert_ok(todai_stepper_force_plain(stepper, &error));
    assert_ok(toda_stepper_advance(stepper, END_TIME, dt, NULL, &error));
    const phase_point point = point_of(lattice);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return distance(&point, exact);
}

/* A method may do better than its order, and passes once it is down to the reference's error. */
static void check_order(const toda_lattice *start, const toda_method *method, int order,
                        bool compensated, const phase_point *exact)
{
    const toda_stepper_options options = {.fixed_step = 1, .compensated = compensated};
    const double dt = order <= 2 ? 1.0 / 64 : order <= 5 ? 1.0 / 32 : 1.0 / 4;
    for (int plain = 0; plain < 2; plain++) {
        const double coarse = error_of(start, method, options, plain, dt, exact);
        const double fine = error_of(start, method, options, plain, dt / 2, exact);
        if (!(fine < 1e-12 || log2(coarse / fine) > order - (order <= 5 ? 0.3 : 0.9)))
            fail_msg("%s has errors %g and %g, short of order %d, with %s ends", method->name,
                     coarse, fine, order, toda_ends_name(toda_lattice_chain(start)->ends));
    }
}

static bool is_refused(toda_lattice *lattice, const toda_method *method)
{
    toda_stepper *stepper;
    const toda_status status = toda_stepper_new(&stepper, lattice, method, NULL, NULL);
    toda_stepper_free(stepper);
    assert_true(status == TODA_OK || status == TODA_ERROR_UNSUPPORTED);
    return status != TODA_OK;
}

/* The (a, b) methods serve no model. Those that need derivatives of the force may refuse some. */
static bool may_refuse(const toda_method *method, model_kind kind)
{
    const char *name = method->name;
    const bool has_hook = kind >= MODEL_HOOK_OF_TIME;
    if (strcmp(name, "chin4") == 0 || strcmp(name, "takahashi4") == 0)
        return has_hook || kind == MODEL_DAMPED;
    if (strcmp(name, "trig2") == 0)
        return kind == MODEL_HOOK_OF_MOMENTA || kind == MODEL_DAMPED;
    if (strcmp(name, "taylor") == 0)
        return has_hook;
    return strcmp(name, "saba2c") == 0 && has_hook;
}

static int order_on(const toda_method *method, model_kind kind)
{
    const bool splits =
        (method->flags & TODA_METHOD_SYMPLECTIC) && !(method->flags & TODA_METHOD_IMPLICIT);
    return splits && kind == MODEL_HOOK_OF_MOMENTA && method->order > 4 ? 4 : method->order;
}

static void built_in_methods_keep_their_order(void **state)
{
    (void)state;
    for (model_kind kind = 0; kind < MODEL_KINDS; kind++)
        for (size_t e = 0; e < COUNT_OF(finite_ends); e++) {
            toda_lattice *lattice = model_new(kind, finite_ends[e], (kind + e) % 2);
            const phase_point exact = exact_point(lattice, END_TIME);
            for (size_t m = 0; m < toda_method_count(); m++) {
                const toda_method *method = toda_method_at(m);
                if (method->variables == TODA_VARIABLES_AB)
                    assert_true(is_refused(lattice, method));
                else if (is_refused(lattice, method))
                    assert_true(may_refuse(method, kind));
                else
                    check_order(lattice, method, order_on(method, kind),
                                e / 2 && (method->flags & TODA_METHOD_COMPENSATES), &exact);
            }
            toda_lattice_free(lattice);
        }
}

static toda_status triple_jump(void *self, toda_frame *frame, double dt, uint64_t steps,
                               toda_error *error)
{
    (void)self, (void)error;
    const double outer = dt / (2 - cbrt(2)), jumps[] = {outer, dt - 2 * outer, outer};
    for (uint64_t i = 0; i < 3 * steps; i++) {
        toda_frame_drift(frame, jumps[i % 3] / 2, frame->x, frame->y);
        toda_frame_kick(frame, jumps[i % 3], frame->x, frame->y);
        toda_frame_drift(frame, jumps[i % 3] / 2, frame->x, frame->y);
    }
    return TODA_OK;
}

/* Shu and Osher's method of order 3, in loops of its own. */
static toda_status by_loops(void *self, toda_frame *frame, double dt, uint64_t steps,
                            toda_error *error)
{
    (void)self, (void)error;
    static const double shares[] = {1, 0.25, 2.0 / 3};
    double *const *rate = frame->scratch, *const *old = rate + 2, *now[] = {frame->x, frame->y};
    for (uint64_t stage = 0; stage < 3 * steps; stage++) {
        toda_frame_rhs(frame, now[0], now[1], rate[0], rate[1]);
        for (int v = 0; v < 2; v++)
            for (size_t i = 0; i < frame->count; i++) {
                old[v][i] = stage % 3 ? old[v][i] : now[v][i];
                now[v][i] =
                    old[v][i] + shares[stage % 3] * (now[v][i] + dt * rate[v][i] - old[v][i]);
            }
    }
    return TODA_OK;
}

static void methods_that_know_no_model_keep_their_order(void **state)
{
    (void)state;
    const toda_method methods[] = {
        {.size = sizeof(toda_method), .name = "jump", .order = 4, .advance = triple_jump},
        {.size = sizeof(toda_method),
         .name = "loops",
         .order = 3,
         .storage.scratch_arrays = 4,
         .advance = by_loops}};
    for (model_kind kind = 0; kind < MODEL_KINDS; kind++)
        for (size_t e = 0; e < COUNT_OF(finite_ends); e++) {
            toda_lattice *lattice = model_new(kind, finite_ends[e], (kind + e + 1) % 2);
            const phase_point exact = exact_point(lattice, END_TIME);
            for (size_t m = 0; m < COUNT_OF(methods); m++)
                check_order(lattice, &methods[m], methods[m].order, false, &exact);
            toda_lattice_free(lattice);
        }
}

static void adaptive_steps_meet_their_tolerance(void **state)
{
    (void)state;
    const toda_method *method;
    assert_ok(toda_method_find(&method, "dopri87", &error));
    for (model_kind kind = 0; kind < MODEL_KINDS; kind++)
        for (size_t e = 0; e < COUNT_OF(finite_ends); e++) {
            toda_lattice *lattice = model_new(kind, finite_ends[e], true);
            const phase_point exact = exact_point(lattice, END_TIME);
            assert_near(error_of(lattice, method, (toda_stepper_options){.tolerance = 1e-11}, false,
                                 0, &exact),
                        0, 1e-10);
            toda_lattice_free(lattice);
        }
}

/* The times at which the run is cut are not exact multiples of the step. */
static void cutting_a_run_changes_no_bit(void **state)
{
    (void)state;
    static const char *const names[] = {"sv2symp", "srkn6b", "rk4qp", "ab4rk", "gauss4", "baoab"};
    for (model_kind kind = 0; kind < MODEL_KINDS; kind++)
        for (size_t i = 0; i < COUNT_OF(names) * COUNT_OF(finite_ends); i++) {
            phase_point points[2];
            for (int cut = 0; cut < 2; cut++) {
                toda_lattice *lattice = model_new(kind, finite_ends[i % 4], i % 3 == 0);
                toda_stepper *stepper =
                    stepper_new(lattice, names[i / 4], (toda_stepper_options){0});
                for (int tenths = cut ? 6 : 39; tenths <= 39; tenths += 3) {
                    assert_ok(toda_stepper_advance(stepper, tenths / 10.0, 0.1, NULL, &error));
                    points[cut] = point_of(lattice);
                }
                toda_stepper_free(stepper);
                toda_lattice_free(lattice);
            }
            if (distance(&points[0], &points[1]) != 0)
                fail_msg("%s on model %d, case %zu", names[i / 4], kind, i % 4);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(built_in_methods_keep_their_order),
        cmocka_unit_test(methods_that_know_no_model_keep_their_order),
        cmocka_unit_test(adaptive_steps_meet_their_tolerance),
        cmocka_unit_test(cutting_a_run_changes_no_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
