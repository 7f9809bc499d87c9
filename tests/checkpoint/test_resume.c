/* A restored run has the bits of an unbroken one. */
#include <stdlib.h>

#include "checkpoint/runs.h"
#include "support/testing.h"

enum { PARTICLES = 11, BREAKS = 6, STEPS = 48, MARGIN = 150, SEEN = 2 * MARGIN };
static const double dt = 0.05;

typedef struct scenario {
    toda_chain chain;
    const toda_method *method;
    toda_stepper_options options;
} scenario;

static scenario plain_scenario(const toda_method *method, toda_ends ends)
{
    return (scenario){
        .chain = {.size = sizeof(toda_chain),
                  .ends = ends,
                  .particles = ends == TODA_ENDS_INFINITE ? 0 : PARTICLES,
                  .first = ends == TODA_ENDS_WINDOW ? -1 : 0},
        .method = method,
        .options = {.size = sizeof(toda_stepper_options)},
    };
}

/* False if the method cannot serve the chain. */
static bool start(run *fresh, const scenario *plan)
{
    double q[8], p[8];
    uint64_t seed = 5;
    for (size_t i = 0; i < COUNT_OF(q); i++) {
        q[i] = random_between(&seed, -0.3, 0.3);
        p[i] = random_between(&seed, -0.3, 0.5);
    }
    assert_ok(toda_lattice_new(&fresh->lattice, &plan->chain, &error));
    assert_ok(toda_lattice_set(fresh->lattice, TODA_VIEW_QP, 1, COUNT_OF(q), q, p, &error));
    assert_ok(toda_lattice_set_clock(fresh->lattice, 0.1, INT32_MAX - 2, &error));
    const toda_status status =
        toda_stepper_new(&fresh->stepper, fresh->lattice, plan->method, &plan->options, NULL);
    if (status == TODA_ERROR_UNSUPPORTED)
        free_run(fresh);
    else
        assert_int_equal(status, TODA_OK);
    return status == TODA_OK;
}

static void assert_same_bits(const run *one, const run *other)
{
    const char *name = toda_stepper_method(one->stepper)->name;
    for (toda_view view = 0; view <= TODA_VIEW_STRAIN; view++) {
        unsigned char bits[2][sizeof(double[2][SEEN])];
        for (int k = 0; k < 2; k++) {
            double seen[2][SEEN];
            assert_ok(toda_lattice_get((k ? one : other)->lattice, view, -MARGIN, SEEN, seen[0],
                                       seen[1], &error));
            memcpy(bits[k], seen, sizeof seen);
        }
        if (memcmp(bits[0], bits[1], sizeof bits[0]) != 0)
            fail_msg("%s on %s ends differs in view %d", name,
                     toda_ends_name(toda_lattice_chain(one->lattice)->ends), (int)view);
    }
    assert_true(toda_lattice_time(one->lattice) == toda_lattice_time(other->lattice));
    assert_int_equal(toda_lattice_steps(one->lattice), toda_lattice_steps(other->lattice));
}

static run restored(image saved, const scenario *plan)
{
    const toda_restore_options options = {
        .size = sizeof options,
        .method = plan->method == &adams2 ? &adams2 : NULL,
        .callback = plan->chain.callback,
    };
    run copy;
    assert_ok(restore_image(&copy, saved, &options, &error));
    free(saved.bytes);
    return copy;
}

static bool check_resumes(const scenario *plan)
{
    run unbroken, saved;
    if (!start(&unbroken, plan) || !start(&saved, plan))
        return false;
    assert_ok(toda_stepper_run(unbroken.stepper, dt, STEPS, NULL, &error));
    for (uint64_t taken = 0; taken <= BREAKS; taken++) {
        run copy = restored(image_of(saved.stepper, NULL), plan);
        assert_same_bits(&copy, &saved);
        assert_ok(toda_stepper_run(copy.stepper, dt, STEPS - taken, NULL, &error));
        assert_same_bits(&copy, &unbroken);
        free_run(&copy);
        assert_ok(toda_stepper_step(saved.stepper, dt, &error));
    }
    free_run(&saved);
    free_run(&unbroken);
    return true;
}

/* The built-in methods, then a user's, then NULL. */
static const toda_method *method_at(size_t index)
{
    return index == toda_method_count() ? &adams2 : toda_method_at(index);
}

static void every_method_on_every_kind_of_end(void **state)
{
    (void)state;
    for (size_t i = 0; method_at(i); i++) {
        int served = 0;
        for (toda_ends ends = 0; toda_ends_name(ends); ends++) {
            scenario plan = plain_scenario(method_at(i), ends);
            const bool is_served = check_resumes(&plan);
            served += is_served;
            plan.options.compensated = (plan.method->flags & TODA_METHOD_COMPENSATES) != 0;
            plan.options.fixed_step = (plan.method->flags & TODA_METHOD_ADAPTIVE) != 0;
            if (plan.options.compensated || plan.options.fixed_step)
                assert_int_equal(check_resumes(&plan), is_served);
        }
        assert_true(served >= 4);
    }
}

static void baths_keep_their_random_stream(void **state)
{
    (void)state;
    const toda_bath baths[] = {{PARTICLES, 0.25, 2}, {1, 1.5, 0.5}};
    int served = 0;
    for (size_t i = 0; method_at(i); i++)
        for (toda_ends ends = TODA_ENDS_FIXED; toda_ends_name(ends); ends++) {
            scenario plan = plain_scenario(method_at(i), ends);
            plan.options.baths = baths;
            plan.options.bath_count = COUNT_OF(baths);
            plan.options.seed = UINT64_MAX - 7;
            served += plan.method->flags & TODA_METHOD_BATHS && check_resumes(&plan);
        }
    assert_true(served >= 3);
}

static void every_potential_with_masses_and_springs(void **state)
{
    (void)state;
    const double weights[PARTICLES + 2] = {1, 2, 0.5, 1.5, 3, 1, 0.75, 2, 1, 1.25, 2, 0.5, 4};
    const toda_chain chains[] = {
        {.potential = TODA_POTENTIAL_TODA, .stiffness = 2, .decay = -0.5},
        {.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = 0.25, .beta = 2},
        {.potential = TODA_POTENTIAL_LENNARD_JONES, .spacing = 4},
        {.potential = TODA_POTENTIAL_HERTZ, .exponent = 2.25, .overlap = 0.5},
        {.potential = TODA_POTENTIAL_CALLBACK, .callback = quartic_spring},
    };
    for (size_t i = 0; i < COUNT_OF(chains); i++)
        for (toda_ends ends = TODA_ENDS_WINDOW; toda_ends_name(ends); ends++) {
            scenario plan = plain_scenario(&adams2, ends);
            assert_ok(toda_method_find(&plan.method, "sv2symp", &error));
            plan.chain = chains[i];
            plan.chain.size = sizeof plan.chain;
            plan.chain.ends = ends;
            plan.chain.particles = PARTICLES;
            plan.chain.masses = i == 1 ? NULL : weights;
            plan.chain.springs = i == 2 ? NULL : weights + 1;
            assert_true(check_resumes(&plan));
        }
}

static void the_saved_kernel_is_kept(void **state)
{
    (void)state;
    scenario plan = plain_scenario(toda_method_at(0), TODA_ENDS_INFINITE);
    for (plan.options.kernel = 1; toda_kernel_name(plan.options.kernel); plan.options.kernel++) {
        run original;
        if (!toda_kernel_available(plan.options.kernel))
            continue;
        assert_true(start(&original, &plan));
        run copy = restored(image_of(original.stepper, NULL), &plan);
        assert_int_equal(toda_stepper_get_options(copy.stepper)->kernel, plan.options.kernel);
        assert_true(check_resumes(&plan));
        free_run(&copy);
        free_run(&original);
    }
}

static void an_edit_before_saving_still_starts_afresh(void **state)
{
    (void)state;
    const double kick = 0.5;
    for (toda_ends ends = 0; toda_ends_name(ends); ends++) {
        const scenario plan = plain_scenario(&adams2, ends);
        run original;
        assert_true(start(&original, &plan));
        assert_ok(toda_stepper_run(original.stepper, dt, 5, NULL, &error));
        assert_ok(toda_lattice_set(original.lattice, TODA_VIEW_AB, 2, 1, &kick, &kick, &error));
        run copy = restored(image_of(original.stepper, NULL), &plan);
        assert_ok(toda_stepper_run(original.stepper, dt, 5, NULL, &error));
        assert_ok(toda_stepper_run(copy.stepper, dt, 5, NULL, &error));
        assert_same_bits(&copy, &original);
        free_run(&copy);
        free_run(&original);
    }
}

/* A long chain, so that the resumed run's threads have work. */
static void a_callers_arrays_go_on_with_other_threads(void **state)
{
    (void)state;
    enum { LONG = 70001 };
    static double arrays[2][2][LONG];
    uint64_t seed = 6;
    for (size_t i = 0; i < LONG; i++)
        arrays[0][0][i] = random_between(&seed, -0.3, 0.3);
    scenario plan = plain_scenario(NULL, TODA_ENDS_PERIODIC);
    plan.chain.particles = LONG;
    assert_ok(toda_method_find(&plan.method, "ab4", &error));
    run runs[2];
    assert_true(start(&runs[0], &plan));
    assert_ok(toda_stepper_run_arrays(runs[0].stepper, arrays[0][0], arrays[0][1], dt, 5, &error));

    const image saved = image_of(runs[0].stepper, NULL);
    const toda_restore_options options = {.size = sizeof options, .threads = 2};
    assert_ok(restore_image(&runs[1], saved, &options, &error));
    free(saved.bytes);
    assert_ok(toda_lattice_get(runs[1].lattice, TODA_VIEW_QP, 1, LONG, arrays[1][0], arrays[1][1],
                               &error));
    for (int k = 0; k < 2; k++) {
        assert_ok(
            toda_stepper_run_arrays(runs[k].stepper, arrays[k][0], arrays[k][1], dt, 5, &error));
        free_run(&runs[k]);
    }
    assert_memory_equal(arrays[0], arrays[1], sizeof arrays[0]);
}

typedef struct saver {
    const toda_stepper *stepper;
    image first;
} saver;

static int save_once(const toda_lattice *lattice, void *context)
{
    saver *self = context;
    if (!self->first.bytes && toda_lattice_time(lattice) > 10)
        self->first = image_of(self->stepper, NULL);
    return 0;
}

static int look(const toda_lattice *lattice, void *context)
{
    (void)lattice, (void)context;
    return 0;
}

/* Long enough for the infinite lattice's window to move, before the save and after. */
static void saving_from_a_poll(void **state)
{
    (void)state;
    const double end = 90.01;
    int refused = 0;
    for (size_t i = 0; method_at(i); i++) {
        const scenario plan = plain_scenario(method_at(i), TODA_ENDS_INFINITE);
        run original;
        if (!start(&original, &plan)) {
            refused++;
            continue;
        }
        saver self = {original.stepper, {NULL, 0}};
        const toda_observer observer = {.size = sizeof observer,
                                        .observe = look,
                                        .poll = save_once,
                                        .context = &self,
                                        .interval = 7};
        const double step = plan.method->flags & TODA_METHOD_ADAPTIVE ? 0 : dt;
        assert_ok(toda_stepper_advance(original.stepper, end, step, &observer, &error));
        run copy = restored(self.first, &plan);
        assert_true(toda_lattice_time(copy.lattice) < end - 10);
        assert_ok(toda_stepper_advance(copy.stepper, end, step, NULL, &error));
        assert_same_bits(&copy, &original);
        free_run(&copy);
        free_run(&original);
    }
    assert_int_equal(refused, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_on_every_kind_of_end),
        cmocka_unit_test(baths_keep_their_random_stream),
        cmocka_unit_test(every_potential_with_masses_and_springs),
        cmocka_unit_test(the_saved_kernel_is_kept),
        cmocka_unit_test(an_edit_before_saving_still_starts_afresh),
        cmocka_unit_test(a_callers_arrays_go_on_with_other_threads),
        cmocka_unit_test(saving_from_a_poll),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
