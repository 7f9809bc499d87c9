#include "study/save.h"

#include "core/status.h"
#include "study/note.h"

/* It is needed only if there are cohorts to come. */
static toda_status put_common_state(todai_bytes *note, const todai_case *run, toda_error *error)
{
    const toda_lattice *common = run->recipe.common;
    const bool is_needed = common && run->cohort.first + run->cohort.size < run->members;
    size_t size = 0;
    if (is_needed)
        TODAI_TRY(toda_checkpoint_encode_lattice(common, NULL, &size, NULL, 0, error));
    void *place = todai_bytes_open_block(note, size);
    return is_needed && place ? toda_checkpoint_encode_lattice(common, place, &size, NULL, 0, error)
                              : TODA_OK;
}

static toda_status make_note(todai_bytes *note, const todai_case *run, toda_error *error)
{
    const todai_answer *answer = &run->answer;
    todai_note_begin(note, &run->settings, run->kernel, run->history,
                     run->label ? NULL : run->settings.host);
    todai_bytes_put_count(note, run->cohort.first);
    todai_bytes_put_count(note, run->cohort.samples);
    todai_bytes_put_count(note, run->failures);
    todai_bytes_put_count(note, run->start_is_due && answer->observed.count > 0);
    todai_bytes rows = answer->sheet.rows;
    rows.size -= run->final_rows;
    todai_bytes_put_numbers(note, &rows);
    TODAI_TRY(put_common_state(note, run, error));
    for (size_t i = 0; i < answer->table_count; i++)
        todai_bytes_put_statistics(note, answer->tables[i]);
    return todai_bytes_status(note, error);
}

static toda_status encode(const todai_case *run, void *bytes, size_t *size, const todai_bytes *note,
                          toda_error *error)
{
    return run->members
               ? toda_checkpoint_encode_ensemble(run->cohort.ensemble, bytes, size, note->data,
                                                 note->size, error)
               : toda_checkpoint_encode(run->stepper, bytes, size, note->data, note->size, error);
}

static toda_status append(const todai_case *run, const todai_bytes *note, todai_bytes *out,
                          void *(*extend)(todai_bytes *, size_t), toda_error *error)
{
    size_t size = 0;
    TODAI_TRY(encode(run, NULL, &size, note, error));
    void *place = extend(out, size);
    return place ? encode(run, place, &size, note, error) : todai_bytes_status(out, error);
}

toda_status todai_case_gather(const todai_case *run, todai_bytes *parts, toda_error *error)
{
    if (run->ranks.count > 1 && run->cohort.ensemble)
        TODAI_TRY(append(run, &(todai_bytes){0}, parts, todai_bytes_extend, error));
    return todai_ranks_gather(run->ranks, parts, error);
}

toda_status todai_case_save(const todai_case *run, const todai_bytes *parts, const char *path,
                            toda_error *error)
{
    todai_bytes note = {0};
    toda_status status = make_note(&note, run, error);
    if (status == TODA_OK && run->members == 0)
        status = toda_checkpoint_save(run->stepper, path, note.data, note.size, error);
    else if (status == TODA_OK && run->ranks.count == 1)
        status =
            toda_checkpoint_save_ensemble(run->cohort.ensemble, path, note.data, note.size, error);
    else if (status == TODA_OK)
        status = toda_checkpoint_save_joined(parts->data, parts->size, path, note.data, note.size,
                                             error);
    todai_bytes_free(&note);
    return status;
}

toda_status todai_case_encode(const todai_case *run, todai_bytes *out, toda_error *error)
{
    todai_bytes note = {0};
    toda_status status = make_note(&note, run, error);
    if (status == TODA_OK)
        status = append(run, &note, out, todai_bytes_open_block, error);
    todai_bytes_free(&note);
    return status;
}
