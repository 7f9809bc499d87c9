/* How a wave is stored. */
#ifndef TODAI_WAVES_WAVE_H
#define TODAI_WAVES_WAVE_H

#include <toda/waves.h>

struct toda_wave {
    toda_wave_summary summary;
    toda_lattice *start;
    /* Takes a copy of the start to a time. */
    toda_status (*move)(const toda_wave *wave, double time, toda_lattice *lattice, double *estimate,
                        toda_error *error);
    double *numbers; /* the one allocation that the kind of wave owns */
};

/* A wave with a copy of `lattice`, at the head of a zeroed struct of `size` bytes. */
toda_status todai_wave_new(toda_wave **wave, size_t size, const toda_lattice *lattice,
                           toda_error *error);

/* Passes the status on, and frees the wave unless that is TODA_OK. */
toda_status todai_wave_finish(toda_wave **wave, toda_status status);

#endif
