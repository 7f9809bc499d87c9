/* Runs for the checkpoint tests and the fuzzer to save and restore. */
#ifndef TESTS_CHECKPOINT_RUNS_H
#define TESTS_CHECKPOINT_RUNS_H

#include <toda/toda.h>

typedef struct run {
    toda_lattice *lattice;
    toda_stepper *stepper;
} run;

typedef struct image {
    unsigned char *bytes;
    size_t size;
} image;

/* A user's method: two-step Adams-Bashforth for any step sizes, with arrays and a value. */
extern const toda_method adams2;

/* A user's potential: V = r^2 / 2 + r^4 / 4. */
int quartic_spring(int64_t first, size_t count, const double *strain, double *energy, double *slope,
                   double *curvature, void *context);

/* The checkpoint of a stepper; the caller frees its bytes. */
image image_of(const toda_stepper *stepper, const char *note);

toda_status restore_image(run *result, image saved, const toda_restore_options *options,
                          toda_error *error);

/* Makes the stated size and both checksums right, after an edit. */
void reseal(image saved);

void free_run(run *finished);

#endif
