/* Lattices, solutions and comparisons for the tests of inverse scattering. */
#ifndef TESTS_SCATTERING_REFERENCE_H
#define TESTS_SCATTERING_REFERENCE_H

#include "reference/scattering/contour/block.h"
#include "support/testing.h"

toda_lattice *empty_lattice(void);
toda_lattice *named_lattice(const char *name);
void put_site(toda_lattice *lattice, int64_t site, double a_minus_half, double b);

/* |a - 1/2| up to size / 2 and |b| up to size. */
toda_lattice *random_lattice(int64_t first, int width, double size, uint64_t *seed);

/* On one thread, at the default tolerance. */
toda_scattering *scattering_of(const toda_lattice *lattice);

/* The same, and frees the lattice. */
toda_scattering *scattering_from(toda_lattice *lattice);

typedef struct solution {
    double time;
    int64_t first;
    size_t count;
    double *x, *y, *estimate;
    toda_view view;
} solution;

/* In the deviation view, like the solves below that name none. */
solution solution_new(double time, int64_t first, size_t count);
solution solution_of(double time, int64_t first, size_t count, const site_value *values);
void solution_free(solution *s);

solution solve_in_view(const toda_scattering *data, toda_view view, double time, int64_t first,
                       size_t count);
solution solve_sites(const toda_scattering *data, double time, int64_t first, size_t count);

/* Every site that is not background, and a few more. */
solution solve_all(const toda_scattering *data, double time);

/* For blocks right of the centre, with no limit on their work. */
workspace *workspace_for(const toda_scattering *data, double time);

/* By one route alone, whatever it reaches. The precise one takes a block right of the centre. */
solution solve_by_contours(const toda_scattering *data, double time, int64_t first, size_t count);
solution solve_precisely(const toda_scattering *data, double time, int64_t first, size_t count);
solution solve_by_section(const toda_scattering *data, double time, int64_t first, size_t count);

/* The sites of `like`, by contours in double; also precise ones where they miss, if asked. */
solution solve_like(const toda_scattering *data, const solution *like, bool precise);

/* The sites of `like`, by the double-double Taylor method. */
solution integrate(const toda_lattice *lattice, const solution *like);

/* The largest difference. Fails where one is more than the two estimates allow. */
double covered_error(const solution *one, const solution *other);

double largest_estimate(const solution *s);

#endif
