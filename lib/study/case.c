#include "study/case.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"

toda_status todai_case_new(todai_case **made, const todai_settings *settings, toda_error *error)
{
    todai_case *run = *made = todai_allocate(1, sizeof *run);
    if (!run)
        return TODAI_OUT_OF_MEMORY(error, "a study");
    todai_settings_copy(&run->settings, settings);
    run->ranks = (todai_ranks){.count = 1};
    run->warnings = &settings->host->warnings;
    run->pause_at = INFINITY;
    run->answer.sheet.summary = (toda_summary){
        .size = sizeof(toda_summary), .time = NAN, .event_time = NAN, .estimate = NAN};
    return todai_settings_outcome(&run->settings, error);
}

void todai_cohort_free(todai_cohort *cohort)
{
    toda_ensemble_free(cohort->ensemble);
    for (size_t i = 0; cohort->gauges && i < cohort->count * cohort->gauges_each; i++)
        todai_gauge_release(cohort->gauges[i]);
    for (size_t i = 0; cohort->lattices && i < cohort->count; i++)
        toda_lattice_free(cohort->lattices[i]);
    todai_free(cohort->gauges);
    todai_free(cohort->lattices);
    todai_free(cohort->has_failed);
    *cohort = (todai_cohort){0};
}

void todai_case_free(todai_case *run)
{
    if (!run)
        return;
    todai_cohort_free(&run->cohort);
    toda_stepper_free(run->stepper);
    toda_lattice_free(run->lattice);
    toda_method_free(run->tangent);
    todai_recipe_free(&run->recipe);
    todai_answer_free(&run->answer);
    todai_settings_free(&run->settings);
    todai_free(run);
}

void todai_case_remark(todai_case *run, toda_status status, const char *format, ...)
{
    char text[TODA_MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments); // NOLINT(clang-analyzer-valist.Uninitialized)
    va_end(arguments);
    toda_error remark;
    todai_describe(&remark, status, "%s%s", run->label ? run->label : "", text);
    if (run->remarks)
        todai_bytes_append(run->remarks, &remark, sizeof remark);
    else
        todai_host_report(run->settings.host, &remark);
}

static const char *skip_number(const char *text)
{
    return isdigit((unsigned char)text[*text == '-']) ? text + strspn(text, "0123456789.+-e")
                                                      : text;
}

static bool differ_in_words(const char *one, const char *other)
{
    for (;; one++, other++) {
        one = skip_number(one);
        other = skip_number(other);
        if (*one != *other || !*one)
            return *one != *other;
    }
}

void todai_warn_once(toda_warnings *warnings, toda_warning kind, const char *message)
{
    const char *known;
    /* The names of two files or two quantities may differ in a number alone. */
    const bool numbers_matter = kind == TODA_WARNING_TABLE || kind == TODA_WARNING_ERROR_BAR;
    for (size_t i = 0; !numbers_matter && (known = toda_warnings_message(warnings, i)); i++)
        if (!differ_in_words(known, message))
            return;
    toda_warnings_add(warnings, kind, message);
}

void todai_put_warnings(todai_bytes *out, const toda_warnings *warnings)
{
    const char *message;
    for (size_t i = 0; (message = toda_warnings_message(warnings, i)); i++) {
        todai_bytes_put_string(out, message);
        todai_bytes_put_count(out, toda_warnings_kind(warnings, i));
    }
    todai_bytes_put_string(out, "");
}

void todai_take_warnings(todai_cursor *in, const char *label, toda_warnings *warnings)
{
    for (const char *message; *(message = todai_cursor_string(in));) {
        const toda_warning kind = (toda_warning)todai_cursor_count(in);
        if (*label)
            todai_warn(warnings, kind, "%s%s", label, message);
        else
            todai_warn_once(warnings, kind, message);
    }
}

void todai_case_heed(todai_case *run, const toda_lattice *lattice)
{
    const toda_warnings *list = toda_lattice_warnings(lattice);
    const char *message;
    for (size_t i = 0; (message = toda_warnings_message(list, i)); i++)
        todai_warn_once(run->warnings, toda_warnings_kind(list, i), message);
}

int todai_case_poll_call(double fraction, void *context)
{
    const todai_case *run = context;
    return todai_host_poll_call(fraction, run->settings.host) && run->call_may_stop;
}

bool todai_case_poll(todai_case *run, double fraction)
{
    run->fraction = fraction;
    return todai_host_poll(run->settings.host, TODA_STAGE_SOLVING, fraction) ||
           run->settings.host->wants_save ||
           (isfinite(run->pause_at) && todai_study_clock() >= run->pause_at);
}

toda_status todai_case_outcome(todai_case *run, toda_status status, toda_error *error)
{
    if (run->mishap.status > TODA_STOPPED)
        return toda_error_set(error, run->mishap.status, run->mishap.message);
    return run->is_pausing ? TODAI_FAIL(error, TODA_STOPPED, "stopped on request") : status;
}
