/* Damaged checkpoints, failed saves and wrong requests. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/wait.h>
#include <unistd.h>

#include "checkpoint/runs.h"
#include "io/scratch.h"
#include "storage/checkpoint/format.h"
#include "storage/record/crc.h"
#include "support/testing.h"

static const toda_restore_options with_adams2 = {.size = sizeof with_adams2, .method = &adams2};

static run started(const toda_chain *chain, const toda_method *method)
{
    run fresh;
    const double kick = 0.5;
    assert_ok(toda_lattice_new(&fresh.lattice, chain, &error));
    assert_ok(toda_lattice_set(fresh.lattice, TODA_VIEW_QP, 1, 1, NULL, &kick, &error));
    assert_ok(toda_stepper_new(&fresh.stepper, fresh.lattice, method, NULL, &error));
    assert_ok(toda_stepper_run(fresh.stepper, 0.1, 3, NULL, &error));
    return fresh;
}

static run on_fixed_ends(size_t particles)
{
    const toda_chain chain = {
        .size = sizeof chain, .ends = TODA_ENDS_FIXED, .particles = particles};
    return started(&chain, &adams2);
}

static image image_and_free(run finished, const char *note)
{
    const image saved = image_of(finished.stepper, note);
    free_run(&finished);
    return saved;
}

static void assert_image_refused(image saved, toda_status status, const char *words)
{
    run copy;
    assert_refused(restore_image(&copy, saved, &with_adams2, &error), status, words);
    assert_true(!copy.lattice && !copy.stepper);
}

static void assert_file_holds(const char *path, image expected)
{
    size_t size;
    char *bytes = read_whole_file(path, &size);
    assert_int_equal(size, expected.size);
    assert_memory_equal(bytes, expected.bytes, size);
    free(bytes);
}

static void the_checksum_is_zlibs(void **state)
{
    (void)state;
    todai_crc_tables tables;
    todai_crc_prepare(&tables);
    const unsigned char text[] = "0123456789abcdef";
    assert_int_equal(todai_crc_extend(&tables, 0, text, 16), 0x68c4f033); /* from zlib.crc32 */
}

static void the_note_and_the_name_need_no_method(void **state)
{
    (void)state;
    run original = on_fixed_ends(3);
    const char note[] = "solve\0--time\0"
                        "1000";
    for (size_t length = 0; length < sizeof note; length++) {
        assert_ok(toda_checkpoint_save(original.stepper, "run.toda", note, length, &error));
        toda_checkpoint *checkpoint;
        assert_ok(toda_checkpoint_open(&checkpoint, "run.toda", &error));
        size_t size;
        const char *read = toda_checkpoint_note(checkpoint, &size);
        assert_true(size == length && memcmp(read, note, length) == 0 && read[length] == '\0');
        assert_string_equal(toda_checkpoint_method(checkpoint), "adams2");
        toda_checkpoint_free(checkpoint);
    }
    toda_lattice *alone;
    assert_ok(toda_checkpoint_load(&alone, NULL, "run.toda", NULL, &error));
    assert_int_equal(toda_lattice_steps(alone), 3);
    toda_lattice_free(alone);
    free_run(&original);
}

static void every_cut_and_every_flipped_byte_is_named(void **state)
{
    (void)state;
    image saved = image_and_free(on_fixed_ends(3), "note");
    for (size_t at = 0; at < saved.size; at++) {
        assert_image_refused((image){saved.bytes, at}, TODA_ERROR_TRUNCATED, "truncated");
        saved.bytes[at] ^= 1U << at % 8;
        assert_image_refused(saved, at < 8 ? TODA_ERROR_FORMAT : TODA_ERROR_CORRUPT,
                             at < 8 ? "not a libtoda checkpoint" : "checksum");
        saved.bytes[at] ^= 1U << at % 8;
    }
    toda_checkpoint *checkpoint;
    write_whole_file("cut.toda", saved.bytes, 100);
    assert_refused(toda_checkpoint_open(&checkpoint, "cut.toda", &error), TODA_ERROR_TRUNCATED,
                   "cut.toda: the checkpoint is truncated: it has 100 of");
    write_whole_file("long.toda", saved.bytes, saved.size);
    assert_int_equal(truncate("long.toda", (off_t)1 << 34), 0);
    assert_refused(toda_checkpoint_open(&checkpoint, "long.toda", &error), TODA_ERROR_CORRUPT,
                   "follow its end");
    assert_refused(toda_checkpoint_open(&checkpoint, "absent", &error), TODA_ERROR_IO, "No such");
    assert_refused(toda_checkpoint_open(&checkpoint, ".", &error), TODA_ERROR_IO, "regular file");
    free(saved.bytes);
}

#define AT(section, field) #section, offsetof(todai_saved_##section, field)

/* `offset` counts from the start of a section's words, or of the file. */
static void overwrite(image saved, const char *tag, ptrdiff_t offset, uint64_t word)
{
    size_t at = 0;
    while (tag && todai_word_load(saved.bytes + at) != todai_tag(tag)) {
        at += TODAI_WORD;
        assert_true(at < saved.size);
    }
    todai_word_store(saved.bytes + (tag ? at + 2 * TODAI_WORD : 0) + offset, word);
    reseal(saved);
}

static void sealed_nonsense_and_newer_files_are_named(void **state)
{
    (void)state;
    const uint64_t not_a_number = UINT64_MAX;
    const struct {
        const char *tag;
        ptrdiff_t offset;
        uint64_t word;
        toda_status status;
        const char *words;
    } edits[] = {
        {NULL, TODAI_AT_FORMAT, 3, TODA_ERROR_VERSION, "format 3, newer"},
        {"history", -16, todai_tag("future"), TODA_ERROR_VERSION, "a section that"},
        {"member", -16, todai_tag("future"), TODA_ERROR_VERSION, "a section that"},
        {"history", -16, todai_tag("x"), TODA_ERROR_FORMAT, "do not add up"},
        {"history", -8, UINT64_MAX, TODA_ERROR_FORMAT, "do not add up"},
        {AT(chain, potential), 99, TODA_ERROR_VERSION, "lacks"},
        {AT(state, entries), (UINT64_C(1) << 61) + 4, TODA_ERROR_FORMAT, "do not add up"},
        {"note", 0, 8, TODA_ERROR_FORMAT, "do not add up"},
        {AT(chain, particles), 2, TODA_ERROR_FORMAT, "range of sites"},
        {AT(state, view), TODA_VIEW_QP, TODA_ERROR_FORMAT, "view"},
        {AT(state, left), not_a_number, TODA_ERROR_FORMAT, "state"},
        {AT(progress, run_dt), not_a_number, TODA_ERROR_FORMAT, "cannot have left"},
        {"x", 0, not_a_number, TODA_ERROR_FORMAT, "state"},
    };
    for (size_t i = 0; i < COUNT_OF(edits); i++) {
        const image saved = image_and_free(on_fixed_ends(3), NULL);
        overwrite(saved, edits[i].tag, edits[i].offset, edits[i].word);
        assert_image_refused(saved, edits[i].status, edits[i].words);
        free(saved.bytes);
    }
}

static void a_kernel_from_elsewhere_gives_way(void **state)
{
    (void)state;
    const image saved = image_and_free(on_fixed_ends(3), NULL);
    const bool on_arm = toda_kernel_available(TODA_KERNEL_NEON);
    overwrite(saved, AT(options, kernel), on_arm ? TODA_KERNEL_AVX2 : TODA_KERNEL_NEON);
    run copy;
    assert_ok(restore_image(&copy, saved, &with_adams2, &error));
    assert_int_equal(toda_stepper_get_options(copy.stepper)->kernel, toda_kernel_best());
    free_run(&copy);
    free(saved.bytes);
}

static void what_the_caller_supplies_must_match(void **state)
{
    (void)state;
    toda_method namesake = adams2;
    namesake.name = "rk4";
    const toda_chain chain = {
        .size = sizeof chain, .potential = TODA_POTENTIAL_CALLBACK, .callback = quartic_spring};
    const image saved = image_and_free(started(&chain, &namesake), NULL);
    run copy;
    toda_restore_options options = {.size = sizeof options};
    assert_refused(restore_image(&copy, saved, &options, &error), TODA_ERROR_ARGUMENT, "callback");
    options.callback = quartic_spring;
    assert_refused(restore_image(&copy, saved, &options, &error), TODA_ERROR_UNKNOWN_NAME,
                   "'rk4' is a user's own");
    options.method = &adams2;
    assert_refused(restore_image(&copy, saved, &options, &error), TODA_ERROR_ARGUMENT,
                   "'rk4', not 'adams2'");
    options.method = &namesake;
    namesake.storage.history_values++;
    assert_refused(restore_image(&copy, saved, &options, &error), TODA_ERROR_ARGUMENT, "history");
    free(saved.bytes);
}

static void bad_requests_to_save(void **state)
{
    (void)state;
    run original = on_fixed_ends(3);
    char small[64];
    size_t size = sizeof small;
    assert_refused(toda_checkpoint_encode(original.stepper, small, &size, NULL, 0, &error),
                   TODA_ERROR_ARGUMENT, "the buffer has 64");
    assert_refused(toda_checkpoint_save(original.stepper, "a", NULL, 1, &error),
                   TODA_ERROR_ARGUMENT, "NULL");
    assert_refused(toda_checkpoint_save(original.stepper, "a", small, TODA_MAX_NOTE + 1, &error),
                   TODA_ERROR_LIMIT, "note");
    assert_refused(toda_checkpoint_save(original.stepper, ".", NULL, 0, &error), TODA_ERROR_IO,
                   "directory");
    assert_int_equal(count_scratch_files(), 0);
    free_run(&original);
}

static void kill_self(int number)
{
    (void)number;
    raise(SIGKILL);
}

/* The limit on file size delivers the kill after exactly `written` bytes. */
static void die_while_saving(const toda_stepper *stepper, size_t written)
{
    const pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        limit_file_size(written);
        signal(SIGXFSZ, kill_self);
        _exit(toda_checkpoint_save(stepper, "run.toda", NULL, 0, NULL));
    }
    int outcome;
    assert_int_equal(waitpid(child, &outcome, 0), child);
    assert_true(WIFSIGNALED(outcome) && WTERMSIG(outcome) == SIGKILL);
}

static void a_full_disk_or_a_kill_leaves_the_last_checkpoint(void **state)
{
    (void)state;
    run original = on_fixed_ends(1000);
    const image last = image_of(original.stepper, NULL);
    assert_ok(toda_checkpoint_save(original.stepper, "run.toda", NULL, 0, &error));
    assert_ok(toda_stepper_step(original.stepper, 0.1, &error));
    const size_t room[] = {1, 5000, last.size - 1};
    for (size_t i = 0; i < COUNT_OF(room); i++) {
        limit_file_size(room[i]);
        toda_error full;
        const toda_status status =
            toda_checkpoint_save(original.stepper, "run.toda", NULL, 0, &full);
        limit_file_size(0);
        check_status(status, TODA_ERROR_IO, &full, "run.toda: cannot write", __FILE__, __LINE__);
        assert_int_equal(count_scratch_files(), 1);
        die_while_saving(original.stepper, room[i]);
        assert_int_equal(count_scratch_files(), 2); /* the next save removes this partial file */
        assert_file_holds("run.toda", last);
    }
    assert_ok(toda_checkpoint_save(original.stepper, "run.toda", NULL, 0, &error));
    assert_int_equal(count_scratch_files(), 1);
    const image next = image_and_free(original, NULL);
    assert_file_holds("run.toda", next);
    free(last.bytes);
    free(next.bytes);
}

static void a_save_leaves_alone_the_partial_file_of_a_living_one(void **state)
{
    (void)state;
    run original = on_fixed_ends(3);
    write_whole_file("run.toda.toda-3.partial", "dead", 4);
    const int living = open("run.toda.toda-0.partial", O_WRONLY | O_CREAT, 0600);
    assert_int_equal(flock(living, LOCK_EX), 0);
    assert_ok(toda_checkpoint_save(original.stepper, "run.toda", NULL, 0, &error));
    assert_int_equal(count_scratch_files(), 2);
    assert_int_equal(access("run.toda.toda-0.partial", F_OK), 0);
    close(living);
    free_run(&original);
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    run runs[] = {on_fixed_ends(3), started(NULL, &adams2)};
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        assert_ok(toda_checkpoint_save(runs[i].stepper, "run.toda", NULL, 0, &error));
        run copy = {NULL, NULL};
        toda_status status = TODA_ERROR_MEMORY;
        for (long spared = 0; status == TODA_ERROR_MEMORY; spared++) {
            assert_true(!copy.lattice && !copy.stepper);
            fail_allocation_after(spared);
            status =
                toda_checkpoint_load(&copy.lattice, &copy.stepper, "run.toda", &with_adams2, NULL);
            fail_allocation_after(-1);
        }
        assert_int_equal(status, TODA_OK);
        const image again = image_and_free(copy, NULL);
        assert_file_holds("run.toda", again);
        free(again.bytes);
        free_run(&runs[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_checksum_is_zlibs),
        scratch_test(the_note_and_the_name_need_no_method),
        scratch_test(every_cut_and_every_flipped_byte_is_named),
        cmocka_unit_test(sealed_nonsense_and_newer_files_are_named),
        cmocka_unit_test(a_kernel_from_elsewhere_gives_way),
        cmocka_unit_test(what_the_caller_supplies_must_match),
        scratch_test(bad_requests_to_save),
        scratch_test(a_full_disk_or_a_kill_leaves_the_last_checkpoint),
        scratch_test(a_save_leaves_alone_the_partial_file_of_a_living_one),
        scratch_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
