/* Families of hard data, at every site, against the double-double Taylor method.
 *
 * That method is slow, so by default each family has one member, which goes to t = 300 in one
 * direction and 20 in the other. Given a number, as in `test-scattering-hard 6`, that many members
 * go to 300 both ways, and their largest errors and estimates are printed. */
#include <stdio.h>
#include <stdlib.h>

#include "reference.h"

static int members; /* 0 for the quick run. */

static toda_lattice *rough(int member, uint64_t *seed)
{
    return random_lattice(-20, 50 - member * 8 % 48, member % 2 ? 0.9 : 0.5, seed);
}

static toda_lattice *hump(int member, uint64_t *seed)
{
    toda_lattice *lattice = empty_lattice();
    const double width = random_between(seed, 8, 12), height = random_between(seed, 0.4, 0.6);
    for (int n = -100; n <= 100; n++) {
        const double shape = height * exp(-n * n / (width * width));
        put_site(lattice, n, member % 3 == 2 ? shape / 4 : 0, member % 2 ? -shape : shape);
    }
    toda_scattering *data = scattering_of(lattice);
    assert_true(toda_scattering_count(data) >= 6);
    toda_scattering_free(data);
    return lattice;
}

static toda_lattice *distant(int member, uint64_t *seed)
{
    toda_lattice *lattice = random_lattice(member % 2 ? -900 : 700, 5, 0.5, seed);
    if (member % 3 == 2)
        put_site(lattice, member % 2 ? -600 : 400, 0.1, -0.4);
    return lattice;
}

/* A constant solves L f = f, so the data is exactly on the threshold, but for `excess`. */
static toda_lattice *near_threshold(double excess, double sign, uint64_t *seed)
{
    toda_lattice *lattice = empty_lattice();
    double before = 0;
    for (int n = 0; n < 5; n++) {
        const double bond = n < 4 ? round(random_between(seed, -12, 12)) / 64 : 0;
        put_site(lattice, n, bond, sign * (-before - bond + (n == 2 ? excess : 0)));
        before = bond;
    }
    return lattice;
}

static toda_lattice *band_edge(int member, uint64_t *seed)
{
    /* The eigenvalue is about excess^2 / 2 from the edge. */
    return near_threshold(3e-3 * pow(0.1, member), member % 2 ? 1 : -1, seed);
}

static toda_lattice *threshold(int member, uint64_t *seed)
{
    return near_threshold(0, member % 2 ? -1 : 1, seed);
}

static toda_lattice *broken_bond(int member, uint64_t *seed)
{
    toda_lattice *lattice = random_lattice(-2, 5, 0.1, seed);
    put_site(lattice, 0, 0.02 - 0.5, 0);
    if (member % 2)
        put_site(lattice, 3, 0.02 - 0.5, 0.1);
    return lattice;
}

static toda_lattice *collision(int member, uint64_t *seed)
{
    toda_lattice *lattice = empty_lattice();
    const double size = 1.2 + member * 0.3;
    const toda_soliton pair[] = {{-size, -30}, {size * random_between(seed, 0.8, 1), 30}};
    if (member % 2) {
        assert_ok(toda_lattice_set_solitons(lattice, pair, 2, 0, &error));
        return lattice;
    }
    for (int j = 0; j < 2; j++)
        put_site(lattice, (int64_t)pair[j].position, 0, sinh(pair[j].kappa));
    return lattice;
}

/* The eigenvalues differ by 1e-21, 1e-4, 1e-11, 1e-43, ... */
static toda_lattice *twins(int member, uint64_t *seed)
{
    static const int distances[] = {55, 10, 28, 110, 40, 20};
    toda_lattice *lattice = empty_lattice();
    const double height = random_between(seed, 0.95, 1.05);
    put_site(lattice, 0, 0, height);
    put_site(lattice, distances[member % 6], 0, height);
    return lattice;
}

static toda_soliton train[24];
static size_t train_size;

static toda_lattice *solitons(int member, uint64_t *seed)
{
    train_size = 24 - 3 * (size_t)(member % 6);
    for (size_t j = 0; j < train_size; j++) {
        train[j].kappa = (j % 3 ? 1 : -1) * random_between(seed, 0.3, 1.6);
        train[j].position = random_between(seed, -10, 10);
    }
    toda_lattice *lattice = empty_lattice();
    assert_ok(toda_lattice_set_solitons(lattice, train, train_size, 0, &error));
    return lattice;
}

/* The closed form is for the solitons before they were rounded, so no estimate covers it. */
static solution closed_form(const solution *like)
{
    solution s = solution_new(like->time, like->first, like->count);
    assert_ok(
        toda_solitons_evaluate(train, train_size, s.time, s.first, s.count, s.x, s.y, &error));
    for (size_t i = 0; i < s.count; i++)
        s.estimate[i] = 1e-11;
    return s;
}

typedef struct family {
    const char *name;
    toda_lattice *(*make)(int member, uint64_t *seed);
    double quick_time;
} family;

static void reaches_1e_11(void **state)
{
    const family *f = *state;
    const double times[] = {0, 1, f->quick_time, -f->quick_time / (members ? 1 : 15)};
    double worst = 0, estimate = 0;
    uint64_t seed = 7;
    for (int member = 0; member < (members ? members : 1); member++) {
        toda_lattice *lattice = f->make(member, &seed);
        toda_scattering *data = scattering_of(lattice);
        for (size_t k = 0; k < COUNT_OF(times); k++) {
            solution solved = solve_all(data, times[k]);
            solution truth =
                f->make == solitons ? closed_form(&solved) : integrate(lattice, &solved);
            worst = fmax(worst, covered_error(&solved, &truth));
            estimate = fmax(estimate, largest_estimate(&solved));
            solution_free(&solved);
            solution_free(&truth);
        }
        toda_scattering_free(data);
        toda_lattice_free(lattice);
    }
    assert_near(worst, 0, 1e-11);
    if (members)
        printf("| %s | %.0e | %.0e |\n", f->name, worst, estimate);
}

int main(int argc, char **argv)
{
    static family families[] = {{"Rough values on 10 to 50 sites", rough, 300},
                                {"A wide hump with six or more solitons", hump, -300},
                                {"Data 400 to 900 sites from the origin", distant, 300},
                                {"An eigenvalue within 1e-5 of the band", band_edge, -300},
                                {"Exactly on the threshold", threshold, 300},
                                {"One or two bonds with a = 0.02", broken_bond, -300},
                                {"Large solitons that collide from 60 sites apart", collision, 300},
                                {"Two nearly equal eigenvalues", twins, -300},
                                {"9 to 24 solitons, against the closed form", solitons, 300}};
    members = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 0;
    struct CMUnitTest tests[COUNT_OF(families)];
    for (size_t k = 0; k < COUNT_OF(families); k++)
        tests[k] = (struct CMUnitTest){families[k].name, reaches_1e_11, NULL, NULL, &families[k]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
