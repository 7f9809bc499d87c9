#include "study/plan.h"

#include <math.h>
#include <string.h>

#include "core/status.h"
#include "steppers/driver/health.h"
#include "study/automatic.h"
#include "study/cohorts.h"
#include "study/reference.h"
#include "study/stepping.h"
#include "study/words.h"

void todai_plan_size(todai_case *run)
{
    todai_settings *settings = &run->settings;
    run->members = (size_t)todai_setting_integer(settings, "members", 1, TODA_MAX_MEMBERS, 0);
    run->first_member =
        (uint64_t)todai_setting_integer(settings, "first-member", 0, TODA_MAX_SITE_NUMBER, 0);
    run->threads = todai_read_threads(settings, run->members > 0 ? TODA_ALL_THREADS : 1);
    if (run->members > 0 && !run->label)
        run->ranks = todai_host_ranks(settings->host);
    if (run->members > 0 && run->members < (size_t)run->ranks.count)
        todai_refuse(settings, "%d ranks cannot share %zu members", run->ranks.count, run->members);
}

/* A tangent vector starts in a random direction, but those of a matrix do not. */
void todai_plan_seed(todai_case *run, toda_stepper_options *options)
{
    run->needs_seed = todai_has_noise(options) ||
                      (run->tangent && !todai_setting_peek(&run->settings, "tangent-matrix"));
    if (run->needs_seed)
        run->recipe.seed = todai_read_seed(&run->settings);
    options->seed = run->needs_seed ? run->recipe.seed + run->first_member : 0;
}

static void read_span(todai_case *run)
{
    todai_settings *settings = &run->settings;
    todai_setting_require(settings, "time", "solve");
    run->start = toda_lattice_time(run->lattice);
    run->time = todai_setting_number(settings, "time", TODAI_ANY_NUMBER, 0);
    if (!run->is_automatic &&
        !todai_chooses_its_steps(run->method, toda_stepper_get_options(run->stepper)))
        todai_setting_require(settings, "dt", run->method->name);
    const double dt = todai_setting_number(settings, "dt", TODAI_NOT_ZERO, 0);
    if (dt < 0 && run->time > run->start && !todai_setting_peek(settings, "resume"))
        todai_refuse(settings, "--dt is negative, but --time lies ahead");
    run->dt = fabs(dt);
    if (run->dt > 0 && !(fabs(run->time - run->start) / run->dt <= (double)TODA_MAX_STEPS))
        todai_refuse(settings, "--time and --dt ask for more than the limit of 2^53 steps");
}

void todai_plan_work(todai_case *run, const char *origin, double from)
{
    todai_settings *settings = &run->settings;
    toda_summary *summary = &run->answer.sheet.summary;
    run->kernel = toda_stepper_get_options(run->stepper)->kernel;
    read_span(run);
    run->energy_tolerance = todai_setting_number(settings, "energy-tol", TODAI_POSITIVE, 0);
    if (run->energy_tolerance > 0)
        TODAI_IF_SOUND(
            settings, todai_health_expect(run->stepper, run->energy_tolerance, &settings->failure));
    summary->title = todai_settings_print(settings, "%s, %s", origin,
                                          run->is_automatic ? "auto" : run->method->name);
    summary->members = run->members;
    summary->start = run->start;
    run->answer.ranks = run->ranks;
    todai_answer_plan(&run->answer, settings, run->lattice, run->stepper, from, run->time,
                      run->label);
    run->samples = todai_read_sampling(settings, summary->table == TODA_TABLE_SERIES, run->lattice);
    todai_observables_check(settings, &run->samples.watched, run->lattice, run->stepper);
    toda_lattice_set_progress(run->lattice, todai_case_poll_call, run, NULL);
    todai_case_heed(run, run->lattice);
}

static void check_randomness(todai_case *run)
{
    todai_settings *settings = &run->settings;
    const bool is_random = run->recipe.is_random || run->needs_seed;
    if (!is_random && todai_setting_peek(settings, "first-member") && run->members == 0)
        todai_refuse(settings,
                     "--first-member would have no effect: nothing in this run is random");
    /* A record spells out the default seed, and must not bring a warning that its run lacked. */
    const char *seed = todai_setting_peek(settings, "seed");
    if (is_random && run->members > 1 && seed && strcmp(seed, "0") != 0 &&
        !todai_setting_peek(settings, "streams") && todai_is_sound(settings))
        todai_warn(&settings->host->warnings, TODA_WARNING_OTHER,
                   "member i has the seed --seed + i, so ensembles with nearby seeds share "
                   "members; --streams independent avoids that");
}

static void make_stepper(todai_case *run)
{
    todai_settings *settings = &run->settings;
    toda_stepper_options options = todai_read_stepping(settings, run->method);
    options.threads = run->members > 0 ? 1 : run->threads;
    if (run->method->flags & TODA_METHOD_BATHS)
        todai_read_baths(settings, run->lattice, &options);
    if (todai_has_noise(&options))
        options.generator = todai_read_generator(settings);
    todai_plan_seed(run, &options);
    TODAI_IF_SOUND(settings, toda_stepper_new(&run->stepper, run->lattice, run->method, &options,
                                              &settings->failure));
}

static void plan_stepping(todai_case *run, const char *name, const char *data)
{
    todai_settings *settings = &run->settings;
    const toda_method *method = todai_method_if_known(settings, name);
    if (!method && strcmp(name, "auto") == 0)
        method = todai_method_if_known(settings, todai_automatic_stand_in(run));
    if (!method) {
        todai_refuse(settings, "unknown method '%s'; 'toda list' names them all", name);
        return;
    }
    run->tangent = todai_read_tangent_method(settings, method);
    run->method = run->tangent ? run->tangent : method;
    todai_plan_size(run);
    todai_recipe_read(&run->recipe, settings, run->warnings);
    TODAI_IF_SOUND(settings,
                   todai_recipe_make(&run->recipe, run->first_member, todai_host_poll_call,
                                     settings->host, &run->lattice, &settings->failure));
    if (run->members == 0)
        todai_recipe_free(&run->recipe);
    if (todai_is_sound(settings))
        make_stepper(run);
    check_randomness(run);
    run->start_is_due = true;
    if (todai_is_sound(settings))
        todai_plan_work(run, data, toda_lattice_time(run->lattice));
}

void todai_case_plan(todai_case *run)
{
    todai_settings *settings = &run->settings;
    if (!settings->host->lattice)
        todai_setting_require(settings, "data", "solve");
    todai_setting_require(settings, "time", "solve");
    todai_check_definitions(settings);
    const char *name = todai_setting_text(settings, "method", "auto");
    const char *data = todai_setting_text(settings, "data", "a lattice");
    for (toda_solver solver = TODA_SOLVER_IST; solver <= TODA_SOLVER_EXTENDED; solver++)
        if (strcmp(name, toda_solver_name(solver)) == 0)
            run->solver = solver;
    if (!run->solver) {
        plan_stepping(run, name, data);
        return;
    }
    run->answer.ranks = run->ranks;
    run->answer.sheet.summary.title = todai_settings_print(settings, "%s, %s", data, name);
    todai_reference_plan(run);
}

toda_status todai_case_start(todai_case *run, toda_error *error)
{
    if (run->solver)
        return TODA_OK;
    if (run->is_automatic)
        TODAI_TRY(todai_automatic_choose(run, error));
    if (run->members == 0)
        return todai_asked_begin(&run->answer.measured, run->settings.host, run->stepper, error);
    TODAI_TRY(todai_cohort_draw(run, 0, &run->cohort, error));
    return todai_cohort_start(run, error);
}
