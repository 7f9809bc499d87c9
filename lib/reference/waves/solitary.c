/* A solitary wave on a lattice. */
#include <math.h>
#include <toda/observables.h>

#include "reference/waves/shape.h"
#include "reference/waves/wave.h"
#include "state/initial/profile.h"
#include "state/lattice/state.h"

typedef struct solitary {
    toda_wave wave;
    todai_wave_shape shape;
    double position;
} solitary;

/* The crest's place, split so that a far one keeps the digits of its fraction. */
typedef struct placing {
    const todai_wave_shape *shape;
    double site, fraction;
    double ring; /* its number of sites; 0 for other ends */
    todai_listener listener;
} placing;

const char *toda_polarity_name(toda_polarity polarity)
{
    static const char *const names[] = {"auto", "compression", "rarefaction"};
    return (size_t)polarity < sizeof names / sizeof *names ? names[polarity] : NULL;
}

static toda_status fill(const todai_profile *profile, void *context, toda_error *error)
{
    const placing *at = context;
    const todai_wave_shape *shape = at->shape;
    for (size_t i = 0; i < profile->count; i++) {
        if (i % 4096 == 0)
            TODAI_TRY(todai_report(at->listener, (double)i / (double)profile->count, error));
        const double sites = (double)(profile->first + (int64_t)i) - at->site;
        const double x = (at->ring > 0 ? remainder(sites, at->ring) : sites) - at->fraction;
        profile->x[i] = todai_wave_shape_at(shape, shape->strain, x);
        profile->y[i] = todai_wave_shape_at(shape, shape->momentum, x - 0.5);
    }
    return TODA_OK;
}

static toda_status place(const solitary *wave, double time, toda_lattice *lattice,
                         toda_error *error)
{
    const double speed = wave->wave.summary.speed, path = speed * time;
    if (!(fabs(wave->position) + fabs(path) < (double)TODA_MAX_SITE_NUMBER))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the solitary wave starts or travels past the limit of 2^52 sites");
    const bool is_ring = lattice->model->chain.ends == TODA_ENDS_PERIODIC;
    placing at = {&wave->shape, round(wave->position) + round(path),
                  (wave->position - round(wave->position)) + fma(speed, time, -round(path)),
                  is_ring ? (double)lattice->model->chain.particles : 0, lattice->listener};
    const double reach = ceil(wave->shape.reach) + 2;
    const todai_profile profile = {.view = TODA_VIEW_STRAIN,
                                   .first = (int64_t)(at.site - reach),
                                   .count = (size_t)(2 * reach + 1)};
    return todai_initial_replace(lattice, profile, fill, &at, time, error);
}

/* How much of the wave the chain's ends have cut off by this time, as a share of its size. */
static double cut_off(const solitary *wave, double time)
{
    const toda_lattice *lattice = wave->wave.start;
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE)
        return 0;
    int64_t first;
    size_t bonds;
    toda_lattice_bonds(lattice, &first, &bonds);
    const double from = wave->position - (double)first, to = from + wave->wave.summary.speed * time;
    const double room = lattice->model->chain.ends == TODA_ENDS_PERIODIC
                            ? (double)bonds / 2 - 1
                            : fmin(fmin(from, to), (double)bonds - 1 - fmax(from, to));
    const todai_wave_shape *shape = &wave->shape;
    return 2 * fabs(todai_wave_shape_at(shape, shape->strain, fmax(room, 0)) / shape->crest);
}

static double estimate_at(const solitary *wave, double time)
{
    const todai_wave_shape *shape = &wave->shape;
    return shape->size * (shape->doubt + cut_off(wave, time)) * (1 + shape->drift * fabs(time)) *
           exp(shape->growth * fabs(time));
}

static toda_status move(const toda_wave *wave, double time, toda_lattice *lattice, double *estimate,
                        toda_error *error)
{
    *estimate = estimate_at((const solitary *)wave, time);
    return place((const solitary *)wave, time, lattice, error);
}

static void warn(const solitary *wave)
{
    toda_warnings *warnings = wave->wave.start->warnings;
    const double noticeable = 1e-12;
    if (wave->shape.doubt > noticeable)
        todai_warn(warnings, TODA_WARNING_ACCURACY,
                   "the solitary wave is good only to %.1e of its size, as its potential has a "
                   "kink or loses digits, or its speed is near a limit",
                   wave->shape.doubt);
    if (cut_off(wave, 0) > noticeable)
        todai_warn(warnings, TODA_WARNING_ACCURACY,
                   "the chain cuts the solitary wave off at %.1e of its size; it needs %.0f sites "
                   "on each side of its crest",
                   fmin(cut_off(wave, 0), 1), ceil(wave->shape.reach) + 1);
    if (wave->shape.growth > 0)
        todai_warn(
            warnings, TODA_WARNING_OTHER,
            "the solitary wave is likely to be unstable, as a faster one has no more energy");
}

static toda_status find(solitary *wave, const toda_lattice *lattice, toda_polarity polarity,
                        toda_error *error)
{
    toda_wave_summary *summary = &wave->wave.summary;
    todai_carrier carrier = {0};
    todai_sketch sketch;
    toda_status status = todai_carrier_of(&carrier, lattice, summary->speed, error);
    if (status == TODA_OK)
        status = todai_sketch_of(&sketch, &carrier, polarity, error);
    if (status == TODA_OK)
        status = todai_wave_shape_find(&wave->shape, &carrier, &sketch, lattice->listener, error);
    wave->wave.numbers = wave->shape.strain;
    if (carrier.failure)
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the potential returned %d", carrier.failure);
    TODAI_TRY(status);
    TODAI_TRY(place(wave, 0, wave->wave.start, error));
    summary->amplitude = wave->shape.crest;
    summary->estimate = estimate_at(wave, 0);
    summary->unstable = wave->shape.growth > 0;
    warn(wave);
    return toda_lattice_energy(wave->wave.start, &summary->energy, error);
}

toda_status toda_wave_new_solitary(toda_wave **wave, const toda_lattice *lattice, double speed,
                                   double position, toda_polarity polarity, toda_error *error)
{
    TODAI_REQUIRE(wave, error);
    *wave = NULL;
    TODAI_REQUIRE(lattice, error);
    if (!isfinite(speed * speed) || !isfinite(position))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a solitary wave's speed %g and position %g must be finite", speed,
                          position);
    if (!toda_polarity_name(polarity))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no polarity %d", (int)polarity);
    TODAI_TRY(todai_wave_new(wave, sizeof(solitary), lattice, error));
    (*wave)->move = move;
    (*wave)->summary.speed = speed;
    ((solitary *)*wave)->position = position;
    return todai_wave_finish(wave, find((solitary *)*wave, lattice, polarity, error));
}

toda_status toda_lattice_set_solitary(toda_lattice *lattice, double speed, double position,
                                      toda_polarity polarity, toda_error *error)
{
    toda_wave *wave;
    TODAI_TRY(toda_wave_new_solitary(&wave, lattice, speed, position, polarity, error));
    const toda_status status = place((const solitary *)wave, 0, lattice, error);
    if (status == TODA_OK)
        todai_warnings_copy(lattice->warnings, wave->start->warnings);
    toda_wave_free(wave);
    return status;
}
