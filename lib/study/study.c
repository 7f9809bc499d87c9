/* A study's life cycle, what it is given, and what can be read of it. */
#include <ctype.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "study/data.h"
#include "study/inputs.h"
#include "study/state.h"
#include "study/stepping.h"

toda_status toda_study_new(toda_study **study, toda_error *error)
{
    TODAI_REQUIRE(study, error);
    toda_study *made = *study = todai_allocate(1, sizeof *made);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "a study");
    made->given.host = &made->host;
    made->host.overall = NAN;
    return TODA_OK;
}

void toda_study_free(toda_study *study)
{
    if (!study)
        return;
    todai_case_free(study->run);
    todai_scan_free(study->scan);
    todai_settings_free(&study->given);
    todai_host *host = &study->host;
    toda_warnings_clear(&host->warnings);
    toda_lattice_free(host->lattice);
    todai_bytes_free(&host->methods);
    todai_bytes_free(&host->quantities);
    todai_bytes_free(&host->files);
    todai_bytes_free(&host->note);
    todai_free(study);
}

static toda_status check_open(const toda_study *study, toda_error *error)
{
    if (!study)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the study is NULL");
    if (study->settings || study->is_busy)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the study is prepared, so it can no longer be changed");
    return TODA_OK;
}

static toda_status find_option(const toda_study *study, const char *name, size_t *index,
                               toda_error *error)
{
    TODAI_TRY(check_open(study, error));
    TODAI_REQUIRE(name, error);
    *index = todai_option_index(name);
    return *index == TODAI_NO_OPTION
               ? TODAI_FAIL(error, TODA_ERROR_OPTION, "a study has no option --%s", name)
               : TODA_OK;
}

toda_status toda_study_set(toda_study *study, const char *name, const char *text, toda_error *error)
{
    size_t index;
    TODAI_TRY(find_option(study, name, &index, error));
    const toda_option *option = toda_option_at(index);
    todai_settings *given = &study->given;
    if (text && (option->kind == TODA_OPTION_SWITCH) != !*text)
        return TODAI_FAIL(error, TODA_ERROR_OPTION, "--%s %s%s", option->name,
                          *text ? "takes no value" : "needs a value: ", option->value);
    if (text && option->kind == TODA_OPTION_ITEMS && given->values[index])
        text = todai_settings_print(given, "%s;%s", given->values[index], text);
    todai_settings_put(given, index, text);
    if (strcmp(option->name, "columns") == 0 || strcmp(option->name, "from-zero") == 0)
        todai_input_forget(given);
    return todai_settings_outcome(given, error);
}

toda_status toda_study_set_numbers(toda_study *study, const char *name, size_t count,
                                   const double *values, toda_error *error)
{
    size_t index;
    TODAI_TRY(find_option(study, name, &index, error));
    TODAI_REQUIRE(values, error);
    const char *separator = toda_option_at(index)->kind == TODA_OPTION_RANGE ? ":" : ",";
    todai_bytes text = {0};
    for (size_t i = 0; i < count; i++) {
        const todai_digits number = todai_spelling(values[i]);
        todai_bytes_append(&text, separator, i > 0);
        todai_bytes_append(&text, number.text, strlen(number.text));
    }
    toda_status status = todai_bytes_status(&text, error);
    if (status == TODA_OK)
        status = toda_study_set(study, name, count ? text.data : "", error);
    todai_bytes_free(&text);
    return status;
}

toda_status toda_study_set_table(toda_study *study, const char *name, const char *columns,
                                 size_t rows, const double *values, toda_error *error)
{
    TODAI_TRY(check_open(study, error));
    TODAI_REQUIRE(name, error);
    TODAI_REQUIRE(columns, error);
    TODAI_REQUIRE(values, error);
    const bool is_data = strcmp(name, "data") == 0;
    if (!is_data && strcmp(name, "coefficients") != 0)
        return TODAI_FAIL(error, TODA_ERROR_OPTION,
                          "--%s takes no table; --data and --coefficients do", name);
    const char *path = todai_setting_peek(&study->given, name);
    if (!path || (is_data && !todai_data_is_table(&study->given)) || access(path, F_OK) != 0)
        path = is_data ? "(an array of data)" : "(an array of coefficients)";
    path = todai_settings_print(&study->given, "%s", path);
    TODAI_TRY(todai_settings_outcome(&study->given, error));
    TODAI_TRY(todai_input_hold(&study->host, path, columns, rows, values, error));
    todai_input_forget(&study->given);
    return toda_study_set(study, name, path, error);
}

toda_status toda_study_set_lattice(toda_study *study, const toda_lattice *lattice,
                                   toda_error *error)
{
    TODAI_TRY(check_open(study, error));
    toda_lattice *copy;
    TODAI_TRY(toda_lattice_clone(&copy, lattice, error));
    toda_lattice_free(study->host.lattice);
    study->host.lattice = copy;
    return TODA_OK;
}

toda_status toda_study_add_method(toda_study *study, const toda_method *method, toda_error *error)
{
    TODAI_TRY(check_open(study, error));
    TODAI_REQUIRE(method, error);
    if (method->size < offsetof(toda_method, create) || !method->name)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the method lacks its size or its name");
    bool is_taken = todai_method_if_known(&study->given, method->name) != NULL;
    for (toda_solver solver = TODA_SOLVER_AUTO; solver <= TODA_SOLVER_QUICKEST; solver++)
        is_taken |= strcmp(method->name, toda_solver_name(solver)) == 0;
    if (is_taken)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the method name '%s' is taken",
                          method->name);
    todai_bytes *list = &study->host.methods;
    const size_t before = list->size;
    todai_bytes_append(list, (const void *)&method, sizeof(void *));
    return todai_bytes_settle(list, before, error);
}

toda_status toda_study_add_quantity(toda_study *study, const char *name, size_t count,
                                    toda_measure_fn measure, void *context, toda_error *error)
{
    TODAI_TRY(check_open(study, error));
    TODAI_REQUIRE(name, error);
    TODAI_REQUIRE(measure, error);
    todai_user_quantity added = {.count = count, .measure = measure, .context = context};
    size_t length = 0;
    while (isalnum((unsigned char)name[length]) || name[length] == '_')
        length++;
    if (name[length] || !isalpha((unsigned char)*name) || length >= sizeof added.name)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a quantity's name is a letter and up to 62 letters, digits and "
                          "underscores, unlike '%s'",
                          name);
    if (count < 1 || count > TODA_MAX_MEASURED)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "a quantity has from 1 to %d values, not %zu",
                          TODA_MAX_MEASURED, count);
    bool is_taken = todai_quantity_named(name) || strcmp(name, "t") == 0 ||
                    strcmp(name, "member") == 0 || strcmp(name, "none") == 0;
    for (size_t i = 0; todai_host_quantity(&study->host, i); i++)
        is_taken |= strcmp(todai_host_quantity(&study->host, i)->name, name) == 0;
    if (is_taken)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the quantity's name '%s' is taken", name);
    memcpy(added.name, name, length);
    todai_bytes *list = &study->host.quantities;
    const size_t before = list->size;
    todai_bytes_append(list, &added, sizeof added);
    return todai_bytes_settle(list, before, error);
}

toda_status toda_study_set_host(toda_study *study, const toda_study_host *host, toda_error *error)
{
    TODAI_TRY(check_open(study, error));
    toda_study_host calls;
    TODAI_TRY(todai_sized_read(&calls, sizeof calls, host, "toda_study_host", error));
    if (calls.reserved)
        return TODAI_FAIL(error, TODA_ERROR_VERSION, "toda_study_host::reserved must be 0");
    if (calls.ranks < 0 || calls.rank < 0 || calls.rank >= (calls.ranks ? calls.ranks : 1))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no rank %d among %d", calls.rank,
                          calls.ranks);
    if (calls.ranks > 1 && !(calls.merge && calls.pass))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "several ranks need both merge and pass");
    study->host.calls = calls;
    return TODA_OK;
}

const char *toda_study_get(toda_study *study, const char *name)
{
    if (!study || !name)
        return NULL;
    return todai_setting_text(study->settings ? study->settings : &study->given, name, NULL);
}

toda_status toda_study_lattice(toda_study *study, uint64_t member, toda_lattice **lattice,
                               toda_error *error)
{
    TODAI_REQUIRE(study, error);
    TODAI_REQUIRE(lattice, error);
    *lattice = NULL;
    if (study->is_busy)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the study is at work");
    todai_settings *given = &study->given;
    todai_recipe recipe = {0};
    toda_warnings warnings = {0};
    study->host.caller = pthread_self();
    todai_recipe_read(&recipe, given, &warnings);
    TODAI_IF_SOUND(given, todai_recipe_make(&recipe, member, todai_host_poll_call, &study->host,
                                            lattice, &given->failure));
    todai_recipe_free(&recipe);
    todai_warnings_copy(toda_lattice_warnings(*lattice), &warnings);
    toda_warnings_clear(&warnings);
    if (*lattice)
        toda_lattice_set_progress(*lattice, NULL, NULL, NULL);
    if (given->failure.status == TODA_STOPPED)
        study->host.wants_stop = false;
    return todai_settings_outcome(given, error);
}

toda_status toda_study_stepping(toda_study *study, const toda_method *method,
                                toda_stepper_options *stepping, toda_error *error)
{
    TODAI_REQUIRE(study, error);
    TODAI_REQUIRE(method, error);
    TODAI_REQUIRE(stepping, error);
    const toda_stepper_options options = todai_read_stepping(&study->given, method);
    TODAI_TRY(todai_settings_outcome(&study->given, error));
    return todai_sized_write(stepping, &options, sizeof options, "toda_stepper_options", error);
}

toda_status toda_study_check(const toda_study *study, toda_error *error)
{
    TODAI_REQUIRE(study, error);
    return todai_settings_check(study->settings ? study->settings : &study->given, error);
}

toda_status toda_study_set_note(toda_study *study, const void *note, size_t note_size,
                                toda_error *error)
{
    TODAI_REQUIRE(study, error);
    if (note_size && !note)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the note is NULL, but its size is not 0");
    todai_bytes copy = {0};
    todai_bytes_append(&copy, note, note_size);
    TODAI_TRY(todai_bytes_status(&copy, error));
    todai_bytes_free(&study->host.note);
    study->host.note = copy;
    return TODA_OK;
}

const void *toda_study_note(const toda_study *study, size_t *size)
{
    if (size)
        *size = study ? study->host.note.size : 0;
    return study && study->host.note.size ? study->host.note.data : "";
}

static const todai_sheet *sheet_of(const toda_study *study)
{
    return study ? study->sheet : NULL;
}

const toda_summary *toda_study_summary(const toda_study *study)
{
    return sheet_of(study) ? &study->sheet->summary : NULL;
}

const toda_column *toda_study_column(const toda_study *study, size_t index)
{
    return sheet_of(study) ? todai_sheet_entry(&study->sheet->columns, index) : NULL;
}

const toda_column *toda_study_word(const toda_study *study, size_t index)
{
    return sheet_of(study) ? todai_sheet_entry(&study->sheet->words, index) : NULL;
}

size_t toda_study_rows(const toda_study *study)
{
    const todai_sheet *sheet = sheet_of(study);
    return sheet && sheet->rows.size ? sheet->rows.size / sizeof(double) / sheet->summary.columns
                                     : 0;
}

const double *toda_study_values(const toda_study *study)
{
    return toda_study_rows(study) ? (const void *)study->sheet->rows.data : NULL;
}

toda_status toda_study_read(const toda_study *study, const char *name, double *values,
                            toda_error *error)
{
    TODAI_REQUIRE(study, error);
    TODAI_REQUIRE(name, error);
    TODAI_REQUIRE(values, error);
    const todai_sheet *sheet = study->sheet;
    const size_t column = sheet ? todai_sheet_find(sheet, name) : 0;
    if (!sheet || column == sheet->summary.columns)
        return TODAI_FAIL(error, TODA_ERROR_UNKNOWN_NAME, "the study has no column '%s'", name);
    const double *all = toda_study_values(study);
    for (size_t row = 0; all && row < toda_study_rows(study); row++)
        values[row] = all[row * sheet->summary.columns + column];
    return TODA_OK;
}

const char *toda_study_record(const toda_study *study, size_t index)
{
    return study && study->record && index < TODAI_NO_OPTION + 3 ? study->record[index] : NULL;
}

toda_warnings *toda_study_warnings(const toda_study *study)
{
    return study ? (toda_warnings *)&study->host.warnings : NULL;
}
