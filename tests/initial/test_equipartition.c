/* Thermal states of seeded random chains: cold, stiff, loaded and with wells.
 *
 * For any direction v, integrating by parts gives <v . grad H> = 0 and
 * <(v . (q - c)) (v . grad H)> = T v . v, where c is anything that does not depend on q. Here it is
 * the draw before. A sampler that leaves a long wave unmoved fails for a smooth v. */
#include <stdlib.h>

#include "initial/draws.h"

enum { MOST = 24 };

typedef struct model {
    toda_chain chain;
    double springs[MOST + 1];
    toda_thermal thermal;
} model;

static bool happens(uint64_t *seed, double chance)
{
    return random_between(seed, 0, 1) < chance;
}

static double decades(uint64_t *seed, double low, double high)
{
    return pow(10, random_between(seed, low, high));
}

static void make_model(model *it, uint64_t seed)
{
    static const toda_chain bonds[] = {
        {.potential = TODA_POTENTIAL_TODA},
        {.potential = TODA_POTENTIAL_HARMONIC},
        {.potential = TODA_POTENTIAL_BETA, .beta = 1},
        {.potential = TODA_POTENTIAL_QUARTIC, .beta = 1},
        {.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = 2.2, .beta = 1},
        {.potential = TODA_POTENTIAL_HERTZ, .overlap = 0.5}};
    toda_chain *chain = &it->chain;
    *chain = bonds[(int)random_between(&seed, 0, 6)];
    chain->ends = (toda_ends)random_between(&seed, TODA_ENDS_WINDOW, TODA_ENDS_FREE + 1);
    chain->particles = (size_t)random_between(&seed, 2, MOST);
    const double contrast = happens(&seed, 0.5) ? random_between(&seed, 0, 4) : 0;
    for (size_t i = 0; i <= MOST; i++)
        it->springs[i] = decades(&seed, 0, contrast);
    chain->springs = it->springs;
    if (happens(&seed, 0.6)) {
        chain->onsite_k4 = decades(&seed, -6, 0);
        chain->onsite_k2 =
            chain->onsite_k4 > 0.1 ? random_between(&seed, -1, 1) : decades(&seed, -4, 0);
        chain->onsite_cosine = happens(&seed, 0.3) ? decades(&seed, -2, 0) : 0;
    }
    if ((chain->onsite_k4 > 0 || chain->ends == TODA_ENDS_FIXED) && happens(&seed, 0.6))
        chain->force = decades(&seed, -2, 0);
    it->thermal = (toda_thermal){.temperature = decades(&seed, -3, 1),
                                 .sampler = happens(&seed, 0.5) ? TODA_SAMPLER_METROPOLIS : 0};
}

static void find_gradient(const toda_lattice *lattice, const double *q, double *gradient)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    double r[MOST + 2], tensions[MOST + 3] = {0};
    const size_t bonds = read_bonds(lattice, r, tensions + (chain->ends != TODA_ENDS_FIXED));
    if (chain->ends == TODA_ENDS_PERIODIC)
        tensions[0] = tensions[bonds];
    for (size_t i = 0; i < chain->particles; i++)
        gradient[i] = tensions[i] - tensions[i + 1] - chain->force +
                      chain->onsite_cosine * sin(q[i]) +
                      q[i] * (chain->onsite_k2 + chain->onsite_k4 * q[i] * q[i]);
}

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Each is a mean over one model's draws, less its expected value, in standard errors. */
typedef struct scores {
    double virial, force, long_wave;
} scores;

static double score(tally of, double expected)
{
    return (of.sum / of.count - expected) / error_of(of);
}

/* False if a draw came with a warning. */
static bool measure(model *it, int draws, scores *found)
{
    toda_lattice *lattice = chain_new(it->chain);
    const size_t count = it->chain.particles;
    const bool slides = it->chain.onsite_k4 == 0 && it->chain.ends >= TODA_ENDS_PERIODIC;
    double wave[MOST], q[MOST], change[MOST], before[MOST] = {0}, gradient[MOST];
    for (size_t i = 0; i < count; i++)
        wave[i] = sin(PI * ((double)i + 0.5) / (double)count + (slides ? PI / 2 : 0));
    tally virial = {0}, force = {0}, long_wave = {0};
    for (int draw = 0; draw <= draws && !is_doubted(lattice); draw++) {
        it->thermal.seed++;
        assert_ok(try_draw(lattice, it->thermal, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, q, NULL, &error));
        find_gradient(lattice, q, gradient);
        for (size_t i = 0; i < count; i++) {
            change[i] = (q[i] - before[i]) / it->thermal.temperature;
            before[i] = q[i];
        }
        if (draw == 0)
            continue;
        add(&virial, dot(change, gradient, count));
        add(&force, dot(wave, gradient, count));
        add(&long_wave, dot(wave, change, count) * dot(wave, gradient, count));
    }
    *found = (scores){score(virial, (double)(count - slides)), score(force, 0),
                      score(long_wave, dot(wave, wave, count))};
    const bool is_sound = !is_doubted(lattice);
    toda_lattice_free(lattice);
    return is_sound;
}

static int model_count = 40, draw_count = 60;

static void random_chains_obey_equipartition(void **state)
{
    (void)state;
    int doubted = 0;
    tally virials = {0}, waves = {0};
    for (int i = 0; i < model_count; i++) {
        model it;
        scores found;
        make_model(&it, 1000 + (uint64_t)i);
        it.thermal.seed = (uint64_t)i << 32;
        const bool is_sound = measure(&it, draw_count, &found);
        doubted += !is_sound;
        if (!is_sound)
            continue;
        assert_near(found.virial, 0, 5);
        assert_near(found.force, 0, 5);
        assert_near(found.long_wave, 0, 5);
        add(&virials, found.virial);
        add(&waves, found.long_wave);
    }
    assert_in_range(doubted, 0, model_count / 10);
    /* The means of skewed numbers score a little low, by less than this. */
    assert_near(virials.sum / virials.count, 0, 0.6);
    assert_near(waves.sum / waves.count, 0, 0.6);
}

/* Two arguments ask for more models and draws. */
int main(int count, char **arguments)
{
    if (count == 3) {
        model_count = (int)strtol(arguments[1], NULL, 10);
        draw_count = (int)strtol(arguments[2], NULL, 10);
    }
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_chains_obey_equipartition)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
