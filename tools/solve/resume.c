/* Going on from a checkpoint: one of toda solve, of any release, or one of another program. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/methods.h"
#include "common/ranks.h"
#include "common/report.h"
#include "solve/note.h"
#include "solve/simulation.h"

#define TANGENT_PREFIX "tangent-"

struct saved_results {
    toda_checkpoint *checkpoint;
    const char *values[COUNT_OF(saved_flags)]; /* Of the flags; NULL where one was absent. */
    int64_t counts[NOTE_COUNTS];
    output_mark mark; /* Without its count and its rows. */
    reader unsent, common, tables;
    bool asks_anew; /* Whether this command asks another question than the saved one. */
};

static bool take_setting(const char *setting, const char *name, uint64_t *value)
{
    size_t length = strlen(name);
    if (strncmp(setting, name, length) != 0 || setting[length] != '=')
        return false;
    *value = strtoull(setting + length + 1, NULL, 16);
    return true;
}

static void take_flags(reader *source, saved_results *saved)
{
    for (const char *setting; *(setting = take_string(source));) {
        output_mark *mark = &saved->mark;
        uint64_t is_array = 0;
        mark->has_checksum |= take_setting(setting, NOTE_CHECKSUM, &mark->checksum);
        take_setting(setting, NOTE_REPLACES, &mark->replaces);
        mark->has_array_rows |= take_setting(setting, NOTE_ARRAY, &is_array) && is_array;
        size_t size = strlen(setting) + 1, length = strcspn(setting, "=");
        char *copy = memcpy(flags_allocate(size, 1), setting, size);
        for (size_t i = 0; i < COUNT_OF(saved_flags) && copy[length]; i++)
            if (strlen(saved_flags[i].name) == length &&
                strncmp(copy, saved_flags[i].name, length) == 0)
                saved->values[i] = copy + length + 1;
    }
}

static reader take_part(reader *source)
{
    reader part = {.name = source->name};
    part.next = take_block(source, &part.left);
    return part;
}

/* The library itself finds the members that release 1.0 kept in its note. */
static void read_note(saved_results *saved, const char *path)
{
    reader source = {.name = path};
    source.next = toda_checkpoint_note(saved->checkpoint, &source.left);
    saved->counts[OUTPUT_WRITTEN] = NOT_TO_A_FILE;
    if (strncmp(source.next, NOTE_STEM, strlen(NOTE_STEM)) != 0)
        return;
    const char *title = take_string(&source);
    if (strcmp(title, NOTE_TITLE_OF_1_0) == 0) {
        take_string(&source); /* The time reached. */
        take_flags(&source, saved);
        return;
    }
    if (strcmp(title, NOTE_TITLE) != 0)
        fail("%s comes from a newer release of toda solve", path);
    take_flags(&source, saved);
    for (int i = 0; i < NOTE_COUNTS; i++)
        saved->counts[i] =
            parse_integer("resume", take_string(&source), i == OUTPUT_WRITTEN ? NOT_TO_A_FILE : 0,
                          TODA_MAX_SITE_NUMBER);
    saved->unsent = take_part(&source);
    saved->common = take_part(&source);
    saved->tables = source;
}

/* The first flag of this role that the command line gives another value, or NULL. */
static const char *changed_flag(const saved_results *saved, flag_role role)
{
    for (size_t i = 0; i < COUNT_OF(saved_flags); i++) {
        const char *name = saved_flags[i].name;
        if (saved_flags[i].role == role && flag_given(name) &&
            (role == ORIGIN || !saved->values[i] || strcmp(saved->values[i], flag_peek(name)) != 0))
            return name;
    }
    return NULL;
}

/* Sums that have been gathered can only be continued as they were begun. */
static void refuse_changes(const saved_results *saved)
{
    const char *name = changed_flag(saved, ORIGIN);
    if (name)
        fail_usage("--%s would have no effect: --resume brings its own", name);
    bool is_batched = saved->counts[BATCH_FIRST] > 0 || saved->common.left > 0;
    if (is_batched && (name = changed_flag(saved, QUESTION)))
        fail_usage("--%s cannot change: the checkpoint holds only one batch of the members", name);
    if (saved->counts[BATCH_FIRST] > 0 && (name = changed_flag(saved, SPAN)))
        fail_usage("--%s cannot change: earlier members have finished, and only their sums remain",
                   name);
    for (flag_role role = DETAIL; role <= SHAPE && saved->tables.left > 0; role++)
        if (!saved->asks_anew && (name = changed_flag(saved, role)))
            fail_usage("--%s cannot change: the checkpoint holds sums that were begun without it",
                       name);
}

static void inherit_flags(const saved_results *saved)
{
    bool has_new_samples = changed_flag(saved, SAMPLES) ||
                           (saved->asks_anew && (saved->tables.left > 0 || !flag_given("observe")));
    for (size_t i = 0; i < COUNT_OF(saved_flags); i++) {
        flag_role role = saved_flags[i].role;
        bool is_replaced = role == SAMPLES
                               ? has_new_samples
                               : saved->asks_anew && (role == QUESTION || role == DETAIL);
        if (saved->values[i] && !is_replaced)
            flag_default(saved_flags[i].name, saved->values[i]);
    }
}

static void find_method(simulation *run, const char *name)
{
    if (!*name)
        fail("the checkpoint holds a lattice without a stepper, so there is no run to resume");
    toda_error error;
    size_t prefix = strlen(TANGENT_PREFIX);
    run->method = method_if_known(name);
    if (run->method)
        return;
    if (strncmp(name, TANGENT_PREFIX, prefix) == 0 && method_if_known(name + prefix))
        require(toda_method_tangent(&run->tangent, method_named(name + prefix), &error), &error);
    else if (toda_method_tangent_named(&run->tangent, name, NULL) != TODA_OK)
        fail("the checkpoint's method '%s' is not built in; load it with --plugin", name);
    run->method = run->tangent;
}

static void restore_common_state(simulation *run, reader bytes)
{
    toda_error error;
    toda_checkpoint *checkpoint = NULL;
    require(toda_checkpoint_parse(&checkpoint, bytes.next, bytes.left, &error), &error);
    require(toda_checkpoint_restore(&run->common, NULL, checkpoint, NULL, &error), &error);
    toda_checkpoint_free(checkpoint);
    run->draws = random_data_from_flags(flag_text("data", ""));
}

static void restore_batch(simulation *run, const saved_results *saved, toda_restore_options options)
{
    batch *members = &run->current;
    *members =
        batch_share((size_t)saved->counts[BATCH_FIRST], toda_checkpoint_members(saved->checkpoint));
    members->samples = saved->asks_anew ? 0 : (size_t)saved->counts[BATCH_SAMPLES];
    run->failures = (size_t)saved->counts[EARLIER_FAILURES];
    size_t end = members->first + members->size;
    if (end > run->members || (end < run->members) != (saved->common.left > 0))
        fail("%s: the note of toda solve does not match the members", flag_text("resume", NULL));
    if (end < run->members)
        restore_common_state(run, saved->common);
    options.threads = run->threads;
    toda_error error;
    if (members->count > 0)
        require(toda_checkpoint_restore_ensemble(&members->ensemble, saved->checkpoint,
                                                 members->own_first - members->first,
                                                 members->count, &options, &error),
                &error);
    for (size_t i = 0; i < members->count; i++)
        simulation_watch_calls(run, toda_ensemble_lattice(members->ensemble, i));
}

/* A run without tangent vectors gets them here, if its new question needs them. */
static void start_tangents(simulation *run)
{
    if (run->tangent || !(run->tangent = simulation_tangent_method(run->method)))
        return;
    run->method = run->tangent;
    toda_stepper *plain = run->stepper;
    toda_stepper_options options = *toda_stepper_get_options(plain);
    options.seed = simulation_seed(run, &options, 0);
    toda_error error;
    require(toda_stepper_new(&run->stepper, run->lattice, run->method, &options, &error), &error);
    toda_stepper_free(plain);
    batch *members = &run->current;
    if (members->count == 0)
        return;
    members->lattices = allocate(members->count, sizeof(toda_lattice *));
    for (size_t i = 0; i < members->count; i++) {
        require(toda_lattice_clone(&members->lattices[i],
                                   toda_ensemble_lattice(members->ensemble, i), &error),
                &error);
        simulation_watch_calls(run, members->lattices[i]);
    }
    toda_ensemble_free(members->ensemble);
    batch_start(run);
}

saved_results *simulation_resume(simulation *run, const char *path)
{
    saved_results *saved = flags_allocate(1, sizeof *saved);
    toda_error error;
    require(toda_checkpoint_open(&saved->checkpoint, path, &error), &error);
    read_note(saved, path);
    saved->asks_anew = changed_flag(saved, QUESTION) != NULL;
    refuse_changes(saved);
    inherit_flags(saved);
    size_t count = toda_checkpoint_members(saved->checkpoint);
    if (count > 1) {
        char *text = flags_allocate(TODA_CSV_NUMBER_SIZE, 1);
        snprintf(text, TODA_CSV_NUMBER_SIZE, "%zu", count);
        flag_default("members", text);
    }
    simulation_read_size(run);
    find_method(run, toda_checkpoint_method(saved->checkpoint));
    toda_restore_options options = {.size = sizeof options,
                                    .method = run->method,
                                    .kernel = kernel_from_flags(),
                                    .threads = run->members > 0 ? 1 : run->threads,
                                    .measure = measure_custom};
    require(
        toda_checkpoint_restore(&run->lattice, &run->stepper, saved->checkpoint, &options, &error),
        &error);
    if (run->members > 0)
        restore_batch(run, saved, options);
    if (saved->asks_anew)
        start_tangents(run);
    run->title = text_of("%s, %s", path, run->method->name);
    run->start_is_due = saved->counts[START_IS_DUE];
    run->is_resumed = true;
    return saved;
}

double simulation_measuring_start(const simulation *run, const saved_results *saved)
{
    const toda_measurement *first = toda_stepper_measurement(run->stepper, 0);
    return first && !saved->asks_anew ? first->start : run->start;
}

static void measure_anew(simulation *run, toda_stepper *stepper)
{
    toda_error error;
    require(toda_stepper_clear_measurements(stepper, &error), &error);
    for (size_t i = 0; i < run->results.measured.count; i++)
        require(toda_stepper_measure(stepper, &run->results.measured.items[i].request, &error),
                &error);
}

static void restore_tables(results *all, reader source)
{
    for (size_t i = 0; i < all->table_count && source.left > 0; i++) {
        toda_statistics *table = take_statistics(&source);
        toda_error error;
        if (rank_index() == 0)
            require(toda_statistics_merge(all->tables[i], table, &error), &error);
        toda_statistics_free(table);
    }
}

/* Later batches must measure just what this one does, whatever --time is now. */
static void adopt_measurements(simulation *run)
{
    measurement_list *list = &run->results.measured;
    for (size_t i = 0; i < list->count; i++) {
        const toda_measurement *saved = toda_stepper_measurement(run->stepper, i);
        if (!saved)
            fail("%s: the note of toda solve does not match the measurements",
                 flag_text("resume", NULL));
        list->items[i].request.start = saved->start;
        list->items[i].request.interval = saved->interval;
        list->items[i].request.lags = saved->lags;
    }
}

/* The last row of a sample of the saved state, in `row`, if this rank can measure it. */
static output_witness witness_of(simulation *run, double *row)
{
    output_witness witness = {.keys = run->members > 0 ? 2 : 1};
    probe at = {run->lattice, run->stepper};
    size_t last = run->current.count - 1;
    if (run->members > 0)
        at = (probe){toda_ensemble_lattice(run->current.ensemble, last),
                     toda_ensemble_stepper(run->current.ensemble, last)};
    if (series_measure(&run->results.observed, at, row + witness.keys - 1, NULL) != TODA_OK)
        return witness;
    if (run->members > 0) {
        row[0] = row[1];
        row[1] = (double)(run->first_member + last);
    }
    witness.row = row;
    return witness;
}

static void restore_output(simulation *run, const saved_results *saved)
{
    results *all = &run->results;
    output_mark mark = saved->mark;
    mark.written = saved->counts[OUTPUT_WRITTEN];
    struct stat file;
    if (results_are_streamed(all)) {
        buffer_append(&mark.unsent, saved->unsent.next, saved->unsent.left);
        output_witness witness = {0};
        if (!mark.has_checksum && mark.written > 0 && all->out.path)
            witness = witness_of(run, flags_allocate(all->width + 1, sizeof(double)));
        output_continue(&all->out, mark, witness);
    } else if (mark.written > 0 && all->out.path && stat(all->out.path, &file) == 0 &&
               S_ISREG(file.st_mode)) {
        fail("%s may hold this run's series, which would be lost; give --output a new name",
             all->out.path);
    }
}

void simulation_restore_results(simulation *run, saved_results *saved)
{
    results *all = &run->results;
    if (saved->asks_anew) {
        measure_anew(run, run->stepper);
        for (size_t i = 0; i < run->current.count; i++)
            measure_anew(run, toda_ensemble_stepper(run->current.ensemble, i));
        saved->unsent.left = 0;
    } else {
        adopt_measurements(run);
        restore_tables(all, saved->tables);
    }
    if (saved->tables.left == 0)
        run->current.samples = 0;
    if (rank_index() == 0)
        restore_output(run, saved);
    toda_checkpoint_free(saved->checkpoint);
}
