#include <stdlib.h>

#include "statistics/measured.h"

static image table_image(const toda_statistics *table)
{
    image saved = {NULL, 0};
    assert_ok(toda_statistics_encode(table, NULL, &saved.size, &error));
    saved.bytes = malloc(saved.size);
    assert_ok(toda_statistics_encode(table, saved.bytes, &saved.size, &error));
    return saved;
}

static void means_and_errors_do_not_cancel(void **unused)
{
    (void)unused;
    enum { MEMBERS = 1001 };
    toda_statistics *table = new_table();
    for (int i = 0; i < MEMBERS; i++) {
        const double values[] = {i, 0.1, 1.5 + i * 0x1p-52, i == 7 ? NAN : 1};
        assert_ok(toda_statistics_add(table, 0, 4, values, &error));
        if (i < 2)
            assert_ok(toda_statistics_add(table, 1 + (size_t)i, 4, values, &error));
    }
    /* The integers below M have the variance M (M + 1) / 12. */
    const double spread = sqrt((MEMBERS + 1) / 12.0);
    const reading all = read_row(table, 0), lone = read_row(table, 2);
    assert_near(all.mean[0], 500, 0);
    assert_near(all.error[0], spread, 1e-14);
    assert_near(all.mean[1], 0.1, 0);
    assert_near(all.error[1], 0, 0);
    assert_near(all.mean[2], 1.5 + 500 * 0x1p-52, 0);
    assert_near(all.error[2] * 0x1p52, spread, 1e-14);
    assert_true(isnan(all.mean[3]) && isnan(all.error[3]) && !all.too_short[0]);
    assert_true(lone.mean[0] == 1 && isnan(lone.error[0]) && lone.too_short[0]);
    assert_int_equal(toda_statistics_members(table, 0), MEMBERS);
    assert_int_equal(toda_statistics_members(table, 3), 0);
    toda_statistics_free(table);
}

static toda_statistics *shared_out(size_t ranks)
{
    enum { MEMBERS = 300 };
    toda_statistics *whole = new_table();
    for (size_t rank = 0; rank < ranks; rank++) {
        toda_statistics *own = new_table(), *received;
        for (uint64_t member = rank; member < MEMBERS; member += ranks) {
            double values[MOST_COLUMNS];
            uint64_t seed = toda_member_seed(member, 0);
            for (int i = 0; i < MOST_COLUMNS; i++)
                values[i] = i % 2 * 0.7 + pow(10, -i / 5.0) * random_normal(&seed);
            assert_ok(toda_statistics_add(own, 0, MOST_COLUMNS, values, &error));
        }
        const image sent = table_image(own);
        assert_ok(toda_statistics_parse(&received, sent.bytes, sent.size, &error));
        assert_ok(toda_statistics_merge(whole, received, &error));
        free(sent.bytes);
        toda_statistics_free(own);
        toda_statistics_free(received);
    }
    return whole;
}

static void any_sharing_gives_the_same_bits(void **unused)
{
    (void)unused;
    toda_statistics *alone = shared_out(1);
    const size_t ranks[] = {2, 7, 64, 303};
    for (size_t i = 0; i < COUNT_OF(ranks); i++) {
        toda_statistics *merged = shared_out(ranks[i]);
        assert_same_reading(read_row(merged, 0), read_row(alone, 0));
        toda_statistics_free(merged);
    }
    toda_statistics_free(alone);
}

static void what_does_not_fit_is_refused(void **unused)
{
    (void)unused;
    const double values[] = {1, 2, 3};
    toda_statistics *table = new_table(), *parsed;
    assert_refused(toda_statistics_get(table, 0, NULL, NULL, NULL, &error), TODA_ERROR_ARGUMENT,
                   "no row 0");
    assert_refused(toda_statistics_add(table, 1, 3, values, &error), TODA_ERROR_ARGUMENT, "row 1");
    assert_ok(toda_statistics_add(table, 0, 3, values, &error));
    assert_refused(toda_statistics_add(table, 0, 2, values, &error), TODA_ERROR_ARGUMENT,
                   "3 columns, not 2");
    assert_refused(toda_statistics_merge(table, table, &error), TODA_ERROR_ARGUMENT, "itself");
    const image saved = table_image(table);
    for (size_t at = 0; at < saved.size; at++)
        assert_refused(toda_statistics_parse(&parsed, saved.bytes, at, &error),
                       TODA_ERROR_TRUNCATED, "truncated");
    /* The kind, the rows and the columns follow the 64 bytes of the prelude and the release. */
    for (size_t at = 64; at < 88; at++) {
        saved.bytes[at] ^= 2;
        assert_refused(toda_statistics_parse(&parsed, saved.bytes, saved.size, &error),
                       TODA_ERROR_CORRUPT, "checksum");
        reseal(saved);
        assert_refused(toda_statistics_parse(&parsed, saved.bytes, saved.size, &error),
                       TODA_ERROR_FORMAT, "do not add up");
        saved.bytes[at] ^= 2;
        reseal(saved);
    }
    assert_null(parsed);
    free(saved.bytes);
    toda_statistics_free(table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(means_and_errors_do_not_cancel),
        cmocka_unit_test(any_sharing_gives_the_same_bits),
        cmocka_unit_test(what_does_not_fit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
