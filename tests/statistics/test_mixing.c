/* On chains that mix slowly, a wrong value must be flagged, and on those that mix well, few runs.
 *
 * Every member starts in equilibrium at T = 1 between fixed ends, so each p^2 / m has the mean 1.
 * With an argument, the program prints the table of docs/appendix/error-bars.md from that many
 * seeds. */
#include <stdio.h>
#include <stdlib.h>

#include "statistics/measured.h"

enum { MOST_SITES = 64, PROFILE = 0, ONE_SITE, CORRELATION, MEASURES };
typedef enum contact { ALONE, AT_ENDS, EVERYWHERE } contact;

typedef struct setting {
    const char *name;
    double beta; /* negative for Toda's potential */
    size_t sites;
    double time;
    contact baths;
    bool is_disordered, is_sound;
} setting;

static const setting settings[] = {{"Harmonic", 0, 64, 1e4, AT_ENDS, false, false},
                                   {"Harmonic, disordered", 0, 32, 1e4, AT_ENDS, true, false},
                                   {"beta = 0.003", 0.003, 64, 3e3, AT_ENDS, false, false},
                                   {"beta = 0.01, disordered", 0.01, 32, 3e3, AT_ENDS, true, false},
                                   {"beta = 0.01", 0.01, 32, 3e3, ALONE, false, false},
                                   {"Toda", -1, 32, 3e3, ALONE, false, false},
                                   {"beta = 1", 1, 64, 1e4, AT_ENDS, false, true},
                                   {"Harmonic", 0, 8, 1e4, AT_ENDS, false, true},
                                   {"Harmonic, disordered", 0, 16, 2e3, EVERYWHERE, true, true}};

typedef struct score {
    double runs, flagged_runs;
    double values, misses, unflagged_misses; /* by more than two errors */
} score;

static run member_of(const setting *how, uint64_t disorder, uint64_t seed, bool is_one_of_many)
{
    double masses[MOST_SITES];
    toda_bath baths[MOST_SITES];
    size_t count = 0;
    for (size_t i = 0; i < how->sites; i++) {
        masses[i] = random_between(&disorder, 0.5, 1.5);
        if (how->baths == EVERYWHERE || (how->baths == AT_ENDS && i % (how->sites - 1) == 0))
            baths[count++] = (toda_bath){(int64_t)i + 1, 1, 1};
    }
    const size_t middle = how->sites / 2;
    masses[middle - 1] = 1;
    const toda_chain chain = {.potential = how->beta < 0    ? TODA_POTENTIAL_TODA
                                           : how->beta == 0 ? TODA_POTENTIAL_HARMONIC
                                                            : TODA_POTENTIAL_BETA,
                              .beta = fmax(how->beta, 0),
                              .ends = TODA_ENDS_FIXED,
                              .particles = how->sites,
                              .masses = how->is_disordered ? masses : NULL};
    const run made =
        new_run(chain, count ? "obabo" : "sv2symp",
                (toda_stepper_options){.baths = baths, .bath_count = count, .seed = seed});
    const toda_thermal thermal = {.size = sizeof thermal, .temperature = 1, .seed = seed};
    assert_ok(toda_lattice_draw_thermal(made.lattice, &thermal, &error));
    toda_measurement plan = {.quantity = TODA_QUANTITY_TEMPERATURE, .spread_only = is_one_of_many};
    measure(made.stepper, plan);
    plan.first = (int64_t)middle;
    plan.count = 1;
    measure(made.stepper, plan);
    plan.quantity = TODA_QUANTITY_P;
    plan.interval = 4;
    plan.lags = 4;
    measure(made.stepper, plan);
    return made;
}

static void judge(score *total, const toda_statistics *table)
{
    const reading row = read_row(table, 0);
    for (size_t i = 0; i < row.columns; i++) {
        const bool misses = !(fabs(row.mean[i] - 1) <= 2 * row.error[i]);
        total->values++;
        total->misses += misses;
        total->unflagged_misses += misses && !row.too_short[i];
    }
    total->runs++;
    total->flagged_runs +=
        toda_warnings_has(toda_statistics_warnings(table), TODA_WARNING_ERROR_BAR);
}

static void survey(const setting *how, size_t members, uint64_t seeds, score scores[MEASURES])
{
    memset(scores, 0, MEASURES * sizeof *scores);
    for (uint64_t seed = 0; seed < seeds; seed++) {
        toda_statistics *tables[MEASURES] = {new_table(), new_table(), new_table()};
        for (size_t i = 0; i < members; i++) {
            run own = member_of(how, seed, toda_member_seed(seed, i), members >= 16);
            /* Many members share the work of two runs. */
            const double time = members < 16 ? how->time : round(2 * how->time / (double)members);
            assert_ok(toda_stepper_advance(own.stepper, time, 0.1, NULL, &error));
            for (size_t j = 0; j < MEASURES; j++)
                assert_ok(toda_stepper_collect(own.stepper, j, tables[j], &error));
            free_run(&own);
        }
        for (size_t j = 0; j < MEASURES; j++) {
            judge(&scores[j], tables[j]);
            toda_statistics_free(tables[j]);
        }
    }
}

/* Of the three measurements together, each with the same weight. */
typedef struct shares {
    double flagged_runs, misses, unflagged_misses;
} shares;

static shares shares_of(const setting *how, size_t members, uint64_t seeds)
{
    score scores[MEASURES];
    survey(how, members, seeds, scores);
    shares mean = {0};
    for (const score *each = scores; each < scores + MEASURES; each++) {
        mean.flagged_runs += each->flagged_runs / each->runs / MEASURES;
        mean.misses += each->misses / each->values / MEASURES;
        mean.unflagged_misses += each->unflagged_misses / each->values / MEASURES;
    }
    return mean;
}

static void slow_chains_are_flagged(void **unused)
{
    (void)unused;
    for (const setting *how = settings; !how->is_sound; how++)
        for (size_t members = 1; members <= 2; members++) {
            const shares found = shares_of(how, members, 4);
            assert_true(found.flagged_runs >= 0.75 && found.unflagged_misses <= 0.1);
        }
}

static void sound_runs_are_seldom_flagged(void **unused)
{
    (void)unused;
    for (const setting *how = settings; how < settings + COUNT_OF(settings); how++)
        for (size_t members = 1; how->is_sound && members <= 2; members++)
            assert_true(shares_of(how, members, 8).flagged_runs <= 0.1);
}

static void many_members_need_no_mixing(void **unused)
{
    (void)unused;
    const shares found = shares_of(&settings[4], 32, 30);
    assert_true(found.flagged_runs == 0 && found.misses <= 0.1);
}

static void print_table(uint64_t seeds)
{
    static const char *const contacts[] = {"None", "Ends", "All"};
    static const size_t members[] = {1, 2, 32};
    for (const setting *how = settings; how < settings + COUNT_OF(settings); how++) {
        printf("| %s | %zu | %s | %.0f |", how->name, how->sites, contacts[how->baths], how->time);
        for (size_t i = 0; i < COUNT_OF(members); i++) {
            const shares found = shares_of(how, members[i], seeds);
            printf(" %.0f, %.0f, %.0f |", 100 * found.flagged_runs, 100 * found.misses,
                   100 * found.unflagged_misses);
        }
        printf("\n");
    }
}

int main(int count, char **arguments)
{
    if (count > 1) {
        print_table(strtoull(arguments[1], NULL, 10));
        return 0;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slow_chains_are_flagged),
        cmocka_unit_test(sound_runs_are_seldom_flagged),
        cmocka_unit_test(many_members_need_no_mixing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
