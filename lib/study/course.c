#include "study/course.h"

#include "core/status.h"
#include "study/members.h"
#include "study/reference.h"
#include "study/rows.h"
#include "study/single.h"

toda_status todai_case_advance(todai_case *run, double pause_at, toda_error *error)
{
    run->pause_at = pause_at;
    todai_sheet_hand_over(&run->answer.sheet);
    return run->solver    ? todai_reference_solve(run, error)
           : run->members ? todai_members_advance(run, error)
                          : todai_single_advance(run, error);
}

static toda_status publish(todai_case *run, toda_error *error)
{
    toda_summary *summary = &run->answer.sheet.summary;
    if (run->members == 0) {
        TODAI_TRY(todai_single_collect(run, error));
        return todai_rows_publish(&run->answer, run->warnings, error);
    }
    summary->failures = run->failures;
    TODAI_TRY(todai_members_collect(run, &summary->failures, error));
    if (!(run->samples.rule.flags & TODA_OBSERVER_STOP_AT_EVENT))
        summary->time = run->time;
    if (run->ranks.own > 0)
        return TODA_OK;
    if (summary->failures > 0 && run->answer.table_count > 0)
        todai_warn(run->warnings, TODA_WARNING_OTHER,
                   "%zu of the %zu members failed, and the means leave them out from then on",
                   summary->failures, run->members);
    return todai_rows_publish(&run->answer, run->warnings, error);
}

/* The last members are added to copies of the tables. A series has added them already. */
toda_status todai_case_publish(todai_case *run, toda_error *error)
{
    if (run->solver)
        return TODA_OK;
    todai_answer *answer = &run->answer;
    if (answer->observed.count > 0 && !answer->is_mean)
        return publish(run, error);
    toda_statistics **earlier = answer->tables;
    const size_t count = answer->observed.count > 0 ? 0 : answer->table_count;
    toda_statistics **copies = todai_settings_allocate(&run->settings, count, sizeof(void *));
    toda_status status = todai_settings_outcome(&run->settings, error);
    for (size_t i = 0; copies && status == TODA_OK && i < count; i++) {
        status = toda_statistics_new(&copies[i], error);
        if (status == TODA_OK)
            status = toda_statistics_merge(copies[i], earlier[i], error);
    }
    answer->tables = count ? copies : earlier;
    if (status == TODA_OK)
        status = publish(run, error);
    answer->tables = earlier;
    for (size_t i = 0; copies && i < count; i++)
        toda_statistics_free(copies[i]);
    run->final_rows = answer->sheet.rows.size;
    return status;
}

const char *todai_case_place(todai_case *run)
{
    const todai_cohort *cohort = &run->cohort;
    const todai_digits time =
        todai_spelling(run->members ? todai_members_time(run) : toda_lattice_time(run->lattice));
    if (cohort->size == run->members)
        return todai_settings_print(&run->settings, "at t = %s", time.text);
    return todai_settings_print(&run->settings, "at t = %s in the members %zu to %zu of %zu,",
                                time.text, cohort->first, cohort->first + cohort->size - 1,
                                run->members);
}
