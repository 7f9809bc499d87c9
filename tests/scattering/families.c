#include "families.h"

#include "reference.h"

double random_scale(uint64_t *seed, double low, double high)
{
    return exp(random_between(seed, log(low), log(high)));
}

/* From `low` at size 0 to `high` at size 1, with a fifth of scatter. */
static double sized(double size, double low, double high, uint64_t *seed)
{
    return low * pow(high / low, size) * random_between(seed, 0.8, 1);
}

static double random_sign(uint64_t *seed)
{
    return copysign(1, random_between(seed, -1, 1));
}

void put_flaschka(toda_lattice *lattice, int64_t site, double a, double b)
{
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_AB, site, 1, &a, &b, &error));
}

double gaussian(double x)
{
    return exp(-x * x);
}

double sech_squared(double x)
{
    return pow(cosh(x), -2);
}

static int reach_of(double (*shape)(double), double width)
{
    int reach = 0;
    while (shape(reach / width) > 1e-24)
        reach++;
    return reach;
}

toda_lattice *hump_lattice(double (*shape)(double), double width, double height)
{
    toda_lattice *lattice = empty_lattice();
    for (int reach = reach_of(shape, width), n = -reach; n <= reach; n++)
        put_site(lattice, n, 0, height * shape(n / width));
    return lattice;
}

toda_lattice *box_lattice(int width, double a)
{
    toda_lattice *lattice = empty_lattice();
    for (int n = 0; n < width; n++)
        put_flaschka(lattice, n - width / 2, a, 0);
    return lattice;
}

toda_lattice *shock_lattice(int half, double height)
{
    toda_lattice *lattice = empty_lattice();
    for (int n = -half; n < half; n++)
        put_flaschka(lattice, n, 0.5, n < 0 ? height : -height);
    return lattice;
}

/* The wider, the lower: from b = 1 on 3 sites to b = 0.01 on 100. */
static toda_lattice *hump(double size, uint64_t *seed)
{
    const double width = sized(size, 3, 100, seed), height = sized(size, 1, 0.01, seed);
    return hump_lattice(random_sign(seed) > 0 ? gaussian : sech_squared, width,
                        random_sign(seed) * height);
}

static toda_lattice *well(double size, uint64_t *seed)
{
    const double width = sized(size, 2, 30, seed), depth = random_between(seed, 0.02, 0.2);
    toda_lattice *lattice = empty_lattice();
    for (int reach = reach_of(sech_squared, width), n = -reach; n <= reach; n++)
        put_flaschka(lattice, n, 0.5 - depth * sech_squared(n / width), 0);
    return lattice;
}

static toda_lattice *box(double size, uint64_t *seed)
{
    const int width = (int)sized(size, 4, 50, seed);
    return box_lattice(width, random_scale(seed, 0.25, 1));
}

/* Half of them are rarefactions. */
static toda_lattice *shock(double size, uint64_t *seed)
{
    const int half = (int)sized(size, 3, 60, seed);
    const double height = random_between(seed, 0.2, 1.2);
    return shock_lattice(half, random_sign(seed) * height);
}

/* Written as displacements. */
static toda_lattice *packet(double size, uint64_t *seed)
{
    const double width = sized(size, 3, 40, seed), height = random_scale(seed, 0.02, 0.5);
    const double wavenumber = random_between(seed, 0.3, 3), frequency = 2 * sin(wavenumber / 2);
    toda_lattice *lattice = empty_lattice();
    for (int reach = reach_of(gaussian, width), n = -reach; n <= reach; n++) {
        const double envelope = height * gaussian(n / width);
        const double q = envelope * cos(wavenumber * n);
        const double p = envelope * frequency * sin(wavenumber * n);
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, n, 1, &q, &p, &error));
    }
    return lattice;
}

/* Written as strains, with the spread of a temperature from 0.01 to 0.5. */
static toda_lattice *thermal_patch(double size, uint64_t *seed)
{
    const int width = (int)sized(size, 8, 120, seed);
    const double spread = sqrt(3 * random_scale(seed, 0.01, 0.5));
    toda_lattice *lattice = empty_lattice();
    for (int n = 0; n < width; n++) {
        const double r = random_between(seed, -spread, spread);
        const double p = random_between(seed, -spread, spread);
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, n - width / 2, 1, &r, &p, &error));
    }
    return lattice;
}

static toda_lattice *kick(double size, uint64_t *seed)
{
    toda_lattice *lattice = empty_lattice();
    const double height = sized(size, 0.3, 100, seed);
    put_site(lattice, 0, 0, random_sign(seed) * height);
    return lattice;
}

static toda_lattice *weak_bond(double size, uint64_t *seed)
{
    toda_lattice *lattice = empty_lattice();
    const double a = sized(size, 0.2, 5e-6, seed);
    put_flaschka(lattice, 0, a, random_between(seed, -2, 2));
    return lattice;
}

static toda_lattice *twins(double size, uint64_t *seed)
{
    toda_lattice *lattice = empty_lattice();
    const int64_t half = (int64_t)sized(size, 3, 150, seed);
    const double height = random_scale(seed, 0.3, 10);
    put_site(lattice, -half, 0, height);
    put_site(lattice, half, 0, height);
    return lattice;
}

const data_family data_families[FAMILY_COUNT] = {
    {"Humps", hump},   {"Wells", well},           {"Boxes", box},
    {"Shocks", shock}, {"Packets", packet},       {"Thermal patches", thermal_patch},
    {"Kicks", kick},   {"Weak bonds", weak_bond}, {"Twin kicks", twins}};
