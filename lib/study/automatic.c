#include "study/automatic.h"

#include <math.h>
#include <toda/choice.h>

#include "core/status.h"
#include "steppers/driver/health.h"
#include "study/stepping.h"

/* So many members stand for an ensemble, or fewer if they would hold more than so many sites. */
enum { MOST_SHOWN = 16, MOST_SHOWN_SITES = 1 << 20 };

const char *todai_automatic_stand_in(todai_case *run)
{
    todai_settings *settings = &run->settings;
    run->is_automatic = true;
    run->tolerance = todai_setting_number(settings, "tol", TODAI_POSITIVE, 0);
    if (run->tolerance != 0 && !(run->tolerance >= 1e-15 && run->tolerance <= 0.1))
        todai_refuse(settings, "--tol must be from 1e-15 to 0.1 for --method auto");
    return todai_setting_peek(settings, "baths") || todai_setting_peek(settings, "exchange")
               ? "obabo"
               : "srkn6b";
}

static toda_goal goal_of(todai_case *run)
{
    const toda_observer *rule = &run->samples.rule;
    const toda_measurement *plan = &run->answer.measured.plan;
    toda_goal goal = {.size = sizeof goal,
                      .time = run->time,
                      .tolerance = run->tolerance,
                      .dt = run->dt,
                      .interval = rule->interval,
                      .times = rule->times,
                      .time_count = rule->time_count,
                      .members = run->members,
                      .flags = run->tangent ? TODA_GOAL_TANGENTS : 0,
                      .progress = todai_host_poll_call,
                      .context = run->settings.host};
    if (rule->per_decade > 0) {
        /* No step divides log-spaced times, and the first may be tiny. */
        goal.interval = 0;
        goal.times = &rule->interval;
        goal.time_count = 1;
    } else if (run->answer.measured.count > 0) {
        goal.interval = plan->interval;
        goal.times = &plan->start;
        goal.time_count = 1;
        goal.flags |= plan->interval > 0 ? 0 : TODA_GOAL_FIXED_STEP;
    }
    return goal;
}

static toda_status try_members(todai_case *run, toda_choice *choice, toda_error *error)
{
    const toda_goal goal = goal_of(run);
    const size_t room = 1 + MOST_SHOWN_SITES / (todai_particles_of(run->lattice).count + 1);
    const bool differ = run->members > 1 && (run->recipe.is_random || run->recipe.chains_differ);
    size_t count = !differ ? 1 : run->members < MOST_SHOWN ? run->members : MOST_SHOWN;
    count = count < room ? count : room;
    toda_lattice *shown[MOST_SHOWN] = {run->lattice};
    toda_status status = TODA_OK;
    for (size_t i = 1; status == TODA_OK && i < count; i++)
        status = todai_recipe_make(&run->recipe, run->first_member + i, goal.progress, goal.context,
                                   &shown[i], error);
    if (status == TODA_OK)
        status =
            toda_choose(choice, shown, count, &goal, toda_stepper_get_options(run->stepper), error);
    for (size_t i = 1; i < count; i++)
        toda_lattice_free(shown[i]);
    todai_case_heed(run, run->lattice);
    if (status != TODA_OK && status != TODA_STOPPED)
        return status;
    bool stops = status == TODA_STOPPED;
    TODAI_TRY(todai_ranks_any(run->ranks, &stops, error));
    return stops ? TODAI_FAIL(error, TODA_STOPPED, "stopped on request") : status;
}

/* Sets an option, or unsets it for NULL, and adds it to the flags that are reported. */
static void put(todai_settings *settings, const char **flags, const char *name, const char *value)
{
    todai_settings_put(settings, todai_option_index(name), value);
    if (todai_setting_switch(settings, name) && value)
        *flags =
            todai_settings_print(settings, "%s --%s%s%s", *flags, name, *value ? " " : "", value);
}

static void put_number(todai_settings *settings, const char **flags, const char *name, double value)
{
    const todai_digits digits = todai_spelling(value);
    put(settings, flags, name, value > 0 ? digits.text : NULL);
}

static void replace_stepper(todai_case *run, const toda_choice *choice)
{
    todai_settings *settings = &run->settings;
    toda_stepper *stand_in = run->stepper;
    toda_method *its_tangent = run->tangent;
    toda_stepper_options options = *toda_stepper_get_options(stand_in);
    options.tolerance = choice->tolerance;
    options.compensated = choice->compensated;
    run->tangent = todai_read_tangent_method(settings, choice->method);
    run->method = run->tangent ? run->tangent : choice->method;
    run->stepper = NULL;
    TODAI_IF_SOUND(settings, toda_stepper_new(&run->stepper, run->lattice, run->method, &options,
                                              &settings->failure));
    toda_stepper_free(stand_in);
    toda_method_free(its_tangent);
}

toda_status todai_automatic_choose(todai_case *run, toda_error *error)
{
    todai_settings *settings = &run->settings;
    toda_choice choice = {.size = sizeof choice, .method = run->method};
    TODAI_TRY(try_members(run, &choice, error));
    replace_stepper(run, &choice);
    run->is_automatic = false;
    run->tolerance = 0;
    run->dt = choice.dt;
    if (run->energy_tolerance == 0)
        run->energy_tolerance = choice.energy_tolerance;
    const char *flags = "";
    put(settings, &flags, "method", choice.method->name);
    put_number(settings, &flags, "dt", choice.dt);
    put_number(settings, &flags, "tol", choice.tolerance);
    put(settings, &flags, "compensated", choice.compensated ? "" : NULL);
    put_number(settings, &flags, "energy-tol", run->energy_tolerance);
    run->answer.sheet.summary.title = todai_settings_print(
        settings, "%s, %s", todai_setting_text(settings, "data", "a lattice"), run->method->name);
    TODAI_IF_SOUND(settings,
                   todai_health_expect(run->stepper, run->energy_tolerance, &settings->failure));
    if (todai_is_sound(settings) && run->ranks.own == 0)
        todai_case_remark(run, TODA_OK, "chose%s", flags);
    return todai_settings_outcome(settings, error);
}
