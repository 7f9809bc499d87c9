/* Seeded members of the kinds of data that researchers use. */
#ifndef TESTS_SCATTERING_FAMILIES_H
#define TESTS_SCATTERING_FAMILIES_H

#include <toda/toda.h>

typedef struct data_family {
    const char *name;
    /* `size` is from 0 to 1, and makes the data wider or stronger. */
    toda_lattice *(*make)(double size, uint64_t *seed);
} data_family;

enum { FAMILY_COUNT = 9 };
extern const data_family data_families[FAMILY_COUNT];

/* Uniform in the logarithm. */
double random_scale(uint64_t *seed, double low, double high);

/* Writes a and b of one site in that view, so that a weak bond keeps its digits. */
void put_flaschka(toda_lattice *lattice, int64_t site, double a, double b);

/* b is `height` on the `half` sites left of 0, and minus that on as many from 0 on. */
toda_lattice *shock_lattice(int half, double height);

/* `width` bonds about 0 have this a. */
toda_lattice *box_lattice(int width, double a);

/* b = height shape(n / width), as far out as a double can tell. */
toda_lattice *hump_lattice(double (*shape)(double), double width, double height);
double gaussian(double x);
double sech_squared(double x);

#endif
