#include "steppers/baths/thermostats.h"

#include <math.h>
#include <string.h>

#include "core/random.h"
#include "steppers/baths/streams.h"

/* Baths whose noise is drawn in one call of the kernel. */
enum { BATCH = 64 };

static ptrdiff_t entry_of(const todai_thermostats *baths, const toda_bath *bath)
{
    return bath->site - baths->segment->first;
}

static double inverse_mass(const todai_thermostats *baths, const toda_bath *bath)
{
    const double *inverse_masses = baths->segment->medium.inverse_masses;
    return inverse_masses ? inverse_masses[entry_of(baths, bath)] : 1;
}

static double give(const todai_thermostats *baths, const toda_bath *bath, double change)
{
    double *p = baths->y + entry_of(baths, bath);
    baths->heat[entry_of(baths, bath)] += inverse_mass(baths, bath) * change * (*p + change / 2);
    *p += change;
    return change;
}

/* rows[k][i] = draw 4 block + k of bath i, for at most BATCH baths. */
static void draw_philox(const todai_thermostats *baths, const toda_bath *first, size_t count,
                        uint64_t block, double rows[TODAI_NOISE_ROWS * BATCH])
{
    uint64_t streams[BATCH], blocks[BATCH];
    for (size_t i = 0; i < count; i++) {
        streams[i] = TODAI_BATH_STREAMS + (uint64_t)first[i].site;
        blocks[i] = block;
    }
    baths->segment->kernels->normals(TODAI_NOISE_PHILOX, baths->options->seed, streams, blocks,
                                     rows, BATCH, (ptrdiff_t)count);
}

static double normal_for(const todai_thermostats *baths, const toda_bath *bath, uint64_t draw)
{
    if (baths->options->generator == TODA_GENERATOR_SPLITMIX)
        return todai_random_normal(baths->options->seed, TODAI_BATH_STREAMS + (uint64_t)bath->site,
                                   draw);
    double rows[TODAI_NOISE_ROWS * BATCH];
    draw_philox(baths, bath, 1, draw / TODAI_NOISE_ROWS, rows);
    return rows[draw % TODAI_NOISE_ROWS * BATCH];
}

/* normal_for() of every bath. */
static const double *normals(todai_thermostats *baths, uint64_t draw)
{
    const toda_stepper_options *options = baths->options;
    double *wanted = baths->noise[draw % TODAI_NOISE_ROWS];
    if (options->generator == TODA_GENERATOR_SPLITMIX) {
        for (size_t i = 0; i < options->bath_count; i++)
            wanted[i] = normal_for(baths, &options->baths[i], draw);
    } else if (baths->noise_block != draw / TODAI_NOISE_ROWS) {
        baths->noise_block = draw / TODAI_NOISE_ROWS;
        for (size_t done = 0; done < options->bath_count; done += BATCH) {
            const size_t left = options->bath_count - done, count = left < BATCH ? left : BATCH;
            double rows[TODAI_NOISE_ROWS * BATCH];
            draw_philox(baths, options->baths + done, count, baths->noise_block, rows);
            for (int k = 0; k < TODAI_NOISE_ROWS; k++)
                memcpy(baths->noise[k] + done, rows + k * BATCH, count * sizeof *rows);
        }
    }
    return wanted;
}

/* 1 - exp(-friction |h|). Most baths share their friction, so the last one is kept. */
typedef struct decay {
    double friction, loss;
} decay;

static double loss_of(decay *last, const toda_bath *bath, double h)
{
    if (bath->friction != last->friction)
        *last = (decay){bath->friction, -expm1(-bath->friction * fabs(h))};
    return last->loss;
}

/* The exact flow of the Ornstein-Uhlenbeck process. */
double todai_langevin_act(todai_thermostats *baths, double h, uint64_t draw)
{
    const double *noise = normals(baths, draw);
    double impulse = 0;
    decay last = {0, 0};
    for (size_t i = 0; i < baths->options->bath_count; i++) {
        const toda_bath *bath = &baths->options->baths[i];
        const double loss = loss_of(&last, bath, h);
        const double variance = loss * (2 - loss) * bath->temperature / inverse_mass(baths, bath);
        impulse +=
            give(baths, bath, sqrt(variance) * noise[i] - loss * baths->y[entry_of(baths, bath)]);
    }
    return impulse;
}

/* Only the last collision within h matters, so the chance of at least one makes this exact. */
double todai_andersen_act(todai_thermostats *baths, double h, uint64_t draw)
{
    double impulse = 0;
    decay last = {0, 0};
    for (size_t i = 0; i < baths->options->bath_count; i++) {
        const toda_bath *bath = &baths->options->baths[i];
        const uint64_t stream = TODAI_COLLISION_STREAMS + (uint64_t)bath->site;
        if (todai_random_uniform(baths->options->seed, stream, draw) >= loss_of(&last, bath, h))
            continue;
        const double fresh =
            sqrt(bath->temperature / inverse_mass(baths, bath)) * normal_for(baths, bath, draw);
        impulse += give(baths, bath, fresh - baths->y[entry_of(baths, bath)]);
    }
    return impulse;
}

static void steer(const todai_thermostats *baths, const toda_bath *bath, double h)
{
    const double p = baths->y[entry_of(baths, bath)];
    baths->z[entry_of(baths, bath)] += h * bath->friction * bath->friction *
                                       (p * p * inverse_mass(baths, bath) / bath->temperature - 1);
}

/* A symmetric splitting of the flows of z and p, each of which is exact. */
double todai_nose_hoover_act(todai_thermostats *baths, double h)
{
    double impulse = 0;
    for (size_t i = 0; i < baths->options->bath_count; i++) {
        const toda_bath *bath = &baths->options->baths[i];
        const ptrdiff_t entry = entry_of(baths, bath);
        steer(baths, bath, h / 2);
        if (baths->y[entry] != 0)
            impulse += give(baths, bath, baths->y[entry] * expm1(-h * baths->z[entry]));
        steer(baths, bath, h / 2);
    }
    return impulse;
}
