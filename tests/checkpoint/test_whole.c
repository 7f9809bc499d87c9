/* A checkpoint holds all of a chain, of a stepper's options and of an ensemble. */
#include <stdlib.h>

#include "ensemble/members.h"
#include "io/scratch.h"
#include "statistics/measured.h"
#include "steppers/sampling/trace.h"

#define ENDS_WITH(type, field) (offsetof(type, field) + sizeof((type){0}.field) == sizeof(type))

/* If this fails, give the new field a section of its own, and a case below. */
static void no_struct_has_outgrown_the_format(void **unused)
{
    (void)unused;
    assert_true(ENDS_WITH(toda_chain, column_count));
    assert_true(ENDS_WITH(toda_stepper_options, energy_tolerance));
    assert_true(ENDS_WITH(toda_measurement, segment));
    assert_int_equal(sizeof(todai_progress), 8 * sizeof(double));
    assert_int_equal(sizeof(todai_anchor), 6 * sizeof(double));
}

enum { N = 5 };

static int pull_to_rest(double time, size_t count, const double *q, const double *p, double *force,
                        double *energies, void *context) // NOLINT(readability-non-const-parameter)
{
    (void)p, (void)energies;
    for (size_t i = 0; i < count; i++)
        force[i] -= *(const double *)context * cos(time) * q[i];
    return 0;
}

static double pull = 0.3;
static const double by_site[N + 1] = {0.5, 0.9, 1.3, 0.7, 1.1, 0.6};
static const toda_coefficients varying[] = {{TODA_PARAMETER_ONSITE_K4, by_site},
                                            {TODA_PARAMETER_BETA, by_site}};
static const toda_drive drives[] = {{0, 0.1, 1.3, 0.2}, {3, 0.4, 0.7, -1}};
static const toda_bath baths[] = {{1, 0.8, 0.5}, {N, 0.2, 0.9}};

/* Kicks by its parameter at every step. */
static toda_status prepare_kicks(toda_setup *setup, toda_error *error)
{
    (void)error;
    setup->self = (void *)&setup->options->parameters[1];
    return TODA_OK;
}

static toda_status kick(void *self, toda_frame *frame, double dt, uint64_t steps, toda_error *error)
{
    (void)error;
    for (uint64_t i = 0; i < steps; i++) {
        toda_frame_kick(frame, dt * *(const double *)self, frame->x, frame->y);
        toda_frame_drift(frame, dt, frame->x, frame->y);
    }
    return TODA_OK;
}

static const toda_method kicks = {.size = sizeof kicks,
                                  .name = "kicks",
                                  .order = 1,
                                  .advance = kick,
                                  .create = prepare_kicks,
                                  .parameter_count = 2};

static run started(toda_chain chain, const toda_method *method, toda_stepper_options options)
{
    run made;
    chain.size = sizeof chain;
    chain.particles = N;
    options.size = sizeof options;
    assert_ok(toda_lattice_new(&made.lattice, &chain, &error));
    assert_ok(toda_lattice_set(made.lattice, TODA_VIEW_QP, 1, N, by_site, by_site + 1, &error));
    assert_ok(toda_stepper_new(&made.stepper, made.lattice, method, &options, &error));
    assert_ok(toda_stepper_run(made.stepper, 0.05, 21, NULL, &error));
    return made;
}

static void assert_goes_on_alike(run original, const toda_method *method)
{
    const toda_chain *chain = toda_lattice_chain(original.lattice);
    const toda_restore_options options = {.size = sizeof options,
                                          .method = method,
                                          .hook = chain->hook,
                                          .hook_context = chain->hook_context};
    image saved[] = {image_of(original.stepper, NULL), {NULL, 0}};
    run runs[] = {original, {NULL, NULL}};
    if (chain->hook)
        assert_refused(restore_image(&runs[1], saved[0], NULL, &error), TODA_ERROR_ARGUMENT,
                       "hook");
    assert_ok(restore_image(&runs[1], saved[0], &options, &error));
    for (int i = 0; i < 2; i++) {
        free(saved[i].bytes);
        assert_ok(toda_stepper_run(runs[i].stepper, 0.05, 40, NULL, &error));
        saved[i] = image_of(runs[i].stepper, NULL);
    }
    assert_near(lattice_distance(runs[0].lattice, runs[1].lattice), 0, 0);
    assert_int_equal(saved[0].size, saved[1].size);
    assert_memory_equal(saved[0].bytes, saved[1].bytes, saved[0].size);
    for (int i = 0; i < 2; i++) {
        free(saved[i].bytes);
        free_run(&runs[i]);
    }
}

static void every_term_of_a_chain_goes_on(void **unused)
{
    (void)unused;
    const toda_chain chains[] = {
        {.ends = TODA_ENDS_PERIODIC, .potential = TODA_POTENTIAL_ROTOR, .force = 0.2},
        {.ends = TODA_ENDS_PERIODIC, .onsite_k2 = 0.7, .onsite_k4 = 0.3},
        {.ends = TODA_ENDS_FREE, .onsite_cosine = 0.5, .onsite_period = 2, .onsite_spacing = 0.3},
        {.ends = TODA_ENDS_FREE, .tension = 0.3, .damping = 0.1, .masses = by_site},
        {.ends = TODA_ENDS_FIXED,
         .potential = TODA_POTENTIAL_BETA,
         .coefficients = varying,
         .coefficient_count = 2},
        {.ends = TODA_ENDS_FIXED, .drives = drives, .drive_count = 2},
        {.ends = TODA_ENDS_FREE,
         .hook = pull_to_rest,
         .hook_context = &pull,
         .hook_flags = TODA_HOOK_IGNORES_MOMENTA},
    };
    const char *const methods[] = {"sv2symp", "sb3a", "ab4rk", "gauss4", "dopri87", "obabo"};
    for (size_t c = 0; c < COUNT_OF(chains); c++)
        for (size_t m = 0; m < COUNT_OF(methods); m++)
            assert_goes_on_alike(
                started(chains[c], method_named(methods[m]), (toda_stepper_options){0}), NULL);
}

static void every_option_goes_on(void **unused)
{
    (void)unused;
    const toda_chain chain = {.ends = TODA_ENDS_FIXED};
    const char *const methods[] = {"baoab", "obabo", "nose-hoover", "andersen"};
    for (size_t i = 0; i < 4 * COUNT_OF(methods); i++)
        assert_goes_on_alike(started(chain, method_named(methods[i / 4]),
                                     (toda_stepper_options){.baths = baths,
                                                            .bath_count = 2,
                                                            .seed = i,
                                                            .generator = (toda_generator)(i % 2),
                                                            .exchange_rate = i & 2 ? 1.5 : 0}),
                             NULL);
    assert_goes_on_alike(
        started(chain, &kicks, (toda_stepper_options){.parameters = by_site, .parameter_count = 2}),
        &kicks);
    assert_goes_on_alike(
        started(chain, method_named("sb3a"), (toda_stepper_options){.energy_tolerance = 1e-3}),
        NULL);
    const char *const tangents[] = {"tangent-sv2symp", "spectrum3-sb3a", "matrix-sb3a"};
    for (size_t i = 0; i < COUNT_OF(tangents); i++) {
        toda_method *method;
        assert_ok(toda_method_tangent_named(&method, tangents[i], &error));
        assert_goes_on_alike(started(chain, method, (toda_stepper_options){0}), method);
        run given = started(chain, method, (toda_stepper_options){0});
        double vectors[4 * N * N];
        uint64_t seed = i;
        for (size_t k = 0; k < COUNT_OF(vectors); k++)
            vectors[k] = random_between(&seed, -1, 1);
        assert_ok(i ? toda_tangent_set_vectors(given.stepper, vectors, &error)
                    : toda_tangent_set(given.stepper, NULL, vectors, &error));
        assert_goes_on_alike(given, method);
        toda_method_free(method);
    }
}

/* Otherwise one member's blow-up would cost an ensemble its checkpoint. */
static void the_last_good_state_of_a_blow_up_can_be_loaded(void **unused)
{
    (void)unused;
    const char *const names[] = {"sv2symp",         "saba2c",        "takahashi4", "rk4qp",
                                 "ab4rk",           "baoab",         "obabo",      "andersen",
                                 "tangent-sv2symp", "matrix-sv2symp"};
    for (size_t i = 0; i < 6 * COUNT_OF(names); i++) {
        toda_method *tangent = NULL;
        toda_method_tangent_named(&tangent, names[i / 6], NULL);
        const toda_method *method = tangent ? tangent : method_named(names[i / 6]);
        const toda_chain chain = {.potential = TODA_POTENTIAL_HARMONIC,
                                  .ends = (toda_ends)(TODA_ENDS_FIXED + i % 3),
                                  .onsite_k2 = (double)(i % 2)};
        const size_t count = method->flags & TODA_METHOD_BATHS ? 2 : 0;
        run blown =
                started(chain, method, (toda_stepper_options){.baths = baths, .bath_count = count}),
            copy;
        measure(blown.stepper, (toda_measurement){.quantity = TODA_QUANTITY_TEMPERATURE});
        assert_refused(toda_stepper_run(blown.stepper, 5, 100000, NULL, &error), TODA_ERROR_BLOWUP,
                       "");
        const image saved = image_of(blown.stepper, NULL);
        const toda_restore_options options = {.size = sizeof options, .method = tangent};
        assert_ok(restore_image(&copy, saved, &options, &error));
        assert_near(lattice_distance(copy.lattice, blown.lattice), 0, 0);
        free(saved.bytes);
        free_run(&blown);
        free_run(&copy);
        toda_method_free(tangent);
    }
}

static void a_lattice_alone_can_be_shared_again(void **unused)
{
    (void)unused;
    run original = started((toda_chain){.ends = TODA_ENDS_FREE, .onsite_k2 = 1},
                           method_named("sb3a"), (toda_stepper_options){0});
    const image saved = image_of(original.stepper, NULL);
    assert_ok(toda_checkpoint_save_lattice(original.lattice, "lattice.toda", "hi", 2, &error));
    run copy;
    toda_restore_options options = {.size = sizeof options};
    assert_refused(toda_checkpoint_load(&copy.lattice, &copy.stepper, "lattice.toda", NULL, &error),
                   TODA_ERROR_ARGUMENT, "a lattice alone");
    assert_ok(toda_checkpoint_load(&options.lattice, NULL, "lattice.toda", NULL, &error));
    assert_near(lattice_distance(options.lattice, original.lattice), 0, 0);
    assert_ok(restore_image(&copy, saved, &options, &error));
    assert_ptr_equal(copy.lattice, options.lattice);
    assert_ok(toda_stepper_run(copy.stepper, 0.05, 30, NULL, &error));
    assert_ok(toda_stepper_run(original.stepper, 0.05, 30, NULL, &error));
    assert_near(lattice_distance(copy.lattice, original.lattice), 0, 0);
    run late;
    assert_refused(restore_image(&late, saved, &options, &error), TODA_ERROR_ARGUMENT, "differs");
    free(saved.bytes);
    free_run(&copy);
    free_run(&original);
}

enum { MEMBERS = 7 };

/* An ensemble in two parts, as on two ranks. Each part saves itself at some call and stops. */
typedef struct rank {
    toda_ensemble *ensemble;
    trace *seen; /* its first member's */
    int calls_left;
    image saved;
} rank;

static int save_if_due(rank *own)
{
    if (own->calls_left-- != 0)
        return 0;
    image *saved = &own->saved;
    assert_ok(toda_checkpoint_encode_ensemble(own->ensemble, NULL, &saved->size, "x", 1, &error));
    saved->bytes = malloc(saved->size);
    assert_ok(
        toda_checkpoint_encode_ensemble(own->ensemble, saved->bytes, &saved->size, "x", 1, &error));
    return 1;
}

static int on_poll(double fraction, void *context)
{
    (void)fraction;
    return save_if_due(context);
}

static int on_samples(const toda_ensemble *ensemble, void *context)
{
    rank *own = context;
    if (save_if_due(own))
        return 1;
    for (size_t i = 0; i < toda_ensemble_count(ensemble); i++)
        if (toda_ensemble_sample(ensemble, i))
            trace_sample(toda_ensemble_sample(ensemble, i), &own->seen[i]);
    return 0;
}

typedef struct study {
    const char *method;
    double dt, interval;
    toda_event_fn event;
} study;

/* Runs members from the file until the end, or for so many calls. Returns whether they ended. */
static bool run_rank(rank *own, const study *plan, size_t first, size_t count)
{
    toda_checkpoint *checkpoint;
    assert_ok(toda_checkpoint_open(&checkpoint, "members.toda", &error));
    assert_int_equal(toda_checkpoint_members(checkpoint), MEMBERS);
    assert_ok(
        toda_checkpoint_restore_ensemble(&own->ensemble, checkpoint, first, count, NULL, &error));
    toda_checkpoint_free(checkpoint);
    own->ensemble->poll_seconds = 0;
    const toda_ensemble_observer observer = {.size = sizeof observer,
                                             .observe = on_samples,
                                             .poll = on_poll,
                                             .context = own,
                                             .interval = plan->interval,
                                             .event = plan->event,
                                             .flags = TODA_OBSERVER_SKIP_START};
    const toda_status status =
        toda_ensemble_advance_observed(own->ensemble, 8, plan->dt, &observer, NULL);
    assert_in_range(status, TODA_OK, TODA_STOPPED);
    own->calls_left = 0;
    if (status == TODA_OK)
        save_if_due(own);
    return status == TODA_OK;
}

static void save_new_members(const study *plan)
{
    toda_lattice *lattices[MEMBERS];
    for (size_t i = 0; i < MEMBERS; i++)
        lattices[i] =
            sample_lattice((sample_chain){TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, 6, i == 3, i});
    toda_ensemble *ensemble;
    assert_ok(
        toda_ensemble_new(&ensemble, lattices, MEMBERS, method_named(plan->method), NULL, &error));
    const toda_measurement average = {.size = sizeof average,
                                      .quantity = TODA_QUANTITY_TEMPERATURE,
                                      .interval = plan->dt == 0 ? 0.3 : 0};
    assert_ok(toda_ensemble_measure(ensemble, &average, &error));
    assert_ok(
        toda_ensemble_set_status(ensemble, 1, &(toda_error){TODA_ERROR_BLOWUP, "benched"}, &error));
    assert_ok(toda_checkpoint_save_ensemble(ensemble, "members.toda", NULL, 0, &error));
    toda_ensemble_free(ensemble);
    for (size_t i = 0; i < MEMBERS; i++)
        toda_lattice_free(lattices[i]);
}

static reading finish(rank *own)
{
    toda_statistics *table = new_table();
    assert_refused(toda_ensemble_status(own->ensemble, 1, &error), TODA_ERROR_BLOWUP, "benched");
    assert_ok(toda_ensemble_collect(own->ensemble, 0, table, &error));
    assert_int_equal(toda_statistics_members(table, 0), MEMBERS - 1);
    const reading row = read_row(table, 0);
    toda_statistics_free(table);
    toda_ensemble_free(own->ensemble);
    free(own->saved.bytes);
    return row;
}

static bool run_two_ranks(const study *plan, trace *seen, int round)
{
    const size_t cut = 1 + (size_t)round % (MEMBERS - 1);
    rank ranks[] = {{.seen = seen, .calls_left = 3 + round % 5},
                    {.seen = seen + cut, .calls_left = 2 + round % 7}};
    const bool first_is_over = run_rank(&ranks[0], plan, 0, cut);
    const bool is_over = run_rank(&ranks[1], plan, cut, 0) && first_is_over;
    const size_t size = ranks[0].saved.size + ranks[1].saved.size;
    unsigned char *parts = malloc(size);
    for (int i = 0; i < 2; i++) {
        memcpy(parts + i * ranks[0].saved.size, ranks[i].saved.bytes, ranks[i].saved.size);
        free(ranks[i].saved.bytes);
        toda_ensemble_free(ranks[i].ensemble);
    }
    assert_refused(toda_checkpoint_save_joined(parts, size - 8, "members.toda", NULL, 0, &error),
                   TODA_ERROR_TRUNCATED, "truncated");
    assert_ok(toda_checkpoint_save_joined(parts, size, "members.toda", NULL, 0, &error));
    free(parts);
    return is_over;
}

static void ranks_may_stop_anywhere_and_share_anew(void **unused)
{
    (void)unused;
    const study plans[] = {{"sv2symp", 0.1, 0.75, NULL},
                           {"taylor", 0, 0.4, NULL},
                           {"sb3a", 0.2, 0, first_displacement},
                           {"dopri87", 0, 0, first_displacement}};
    for (size_t p = 0; p < COUNT_OF(plans); p++) {
        trace *seen = calloc(2 * MEMBERS, sizeof *seen);
        rank whole = {.seen = seen, .calls_left = -1},
             last = {.seen = seen + MEMBERS, .calls_left = -1};
        save_new_members(&plans[p]);
        assert_true(run_rank(&whole, &plans[p], 0, 0));
        int rounds = 0;
        while (!run_two_ranks(&plans[p], last.seen, rounds))
            assert_true(++rounds < 1000);
        assert_true(rounds > 3 && seen[0].count > 1 && run_rank(&last, &plans[p], 0, 0));
        for (size_t i = 0; i < MEMBERS; i++)
            assert_same_trace(&seen[i], &last.seen[i]);
        assert_same_reading(finish(&whole), finish(&last));
        free(seen);
    }
}

static void restoring_an_ensemble_survives_any_failure(void **unused)
{
    (void)unused;
    save_new_members(&(study){"sb3a", 0.1, 0, NULL});
    toda_checkpoint *checkpoint;
    toda_ensemble *ensemble = NULL;
    assert_ok(toda_checkpoint_open(&checkpoint, "members.toda", &error));
    assert_refused(toda_checkpoint_restore_ensemble(&ensemble, checkpoint, 5, 3, NULL, &error),
                   TODA_ERROR_ARGUMENT, "has 7 members");
    for (long spared = 0; !ensemble; spared++) {
        fail_allocation_after(spared);
        const toda_status status =
            toda_checkpoint_restore_ensemble(&ensemble, checkpoint, 2, 4, NULL, NULL);
        fail_allocation_after(-1);
        assert_int_equal(status, ensemble ? TODA_OK : TODA_ERROR_MEMORY);
    }
    toda_ensemble_free(ensemble);
    toda_checkpoint_free(checkpoint);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_struct_has_outgrown_the_format),
        cmocka_unit_test(every_term_of_a_chain_goes_on),
        cmocka_unit_test(every_option_goes_on),
        cmocka_unit_test(the_last_good_state_of_a_blow_up_can_be_loaded),
        scratch_test(a_lattice_alone_can_be_shared_again),
        scratch_test(ranks_may_stop_anywhere_and_share_anew),
        scratch_test(restoring_an_ensemble_survives_any_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
