/* toda spectrum */
#include <math.h>
#include <stdlib.h>

#include "common/cells.h"
#include "common/data.h"
#include "common/figure.h"
#include "common/files.h"
#include "common/progress.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/subcommands.h"
#include "common/warnings.h"

#define PI 3.14159265358979323846

enum { PLOTTED_POINTS = 1000, MOST_POINTS = 10000000 };

/* R and T at a point z = exp(i theta) of the upper half circle. */
typedef struct band_point {
    double theta;
    double reflection[2];
    double transmission[2];
} band_point;

static band_point evaluate(const toda_scattering *scattering, size_t index, size_t count)
{
    band_point point = {.theta = PI * ((double)index + 0.5) / (double)count};
    double z[2] = {cos(point.theta), sin(point.theta)};
    toda_error error;
    require(
        toda_scattering_evaluate(scattering, TODA_REFLECTION_RIGHT, 1, z, point.reflection, &error),
        &error);
    require(
        toda_scattering_evaluate(scattering, TODA_TRANSMISSION, 1, z, point.transmission, &error),
        &error);
    return point;
}

static toda_bound_state bound_state(const toda_scattering *scattering, size_t index)
{
    toda_bound_state state = {.size = sizeof state};
    toda_error error;
    require(toda_scattering_bound_state(scattering, index, &state, &error), &error);
    return state;
}

static void print_row(const double *values, size_t count)
{
    fputs(plain_number(values[0]).text, stdout);
    for (size_t i = 1; i < count; i++)
        put_next_number(stdout, values[i]);
    putchar('\n');
}

static void print_eigenvalues(const toda_scattering *scattering)
{
    puts("eigenvalue,zeta,kappa,velocity,norming,log_norming");
    size_t unsure = 0;
    for (size_t i = 0; i < toda_scattering_count(scattering); i++) {
        toda_bound_state s = bound_state(scattering, i);
        double row[] = {s.eigenvalue, s.zeta, s.kappa, s.velocity, s.norming, s.log_norming};
        print_row(row, COUNT_OF(row));
        unsure += isnan(s.log_norming) != 0;
    }
    flush_output();
    if (toda_scattering_count(scattering) == 0)
        note("no eigenvalues: this data has no solitons");
    if (unsure > 0)
        note("warning: %zu of the norming constants are unsure, and are printed as nan: their "
             "eigenvalues are too close together, or the data's tails are too long",
             unsure);
}

static void print_reflection(const toda_scattering *scattering, size_t count)
{
    puts("theta,lambda,abs_R,re_R,im_R,re_T,im_T");
    for (size_t i = 0; i < count; i++) {
        band_point p = evaluate(scattering, i, count);
        const double *r = p.reflection, *t = p.transmission;
        double row[] = {p.theta, cos(p.theta), hypot(r[0], r[1]), r[0], r[1], t[0], t[1]};
        print_row(row, COUNT_OF(row));
    }
}

static void plot(const toda_scattering *scattering, const char *data, const char *path)
{
    char *title = text_of("Spectrum of %s", data);
    figure *picture = figure_new(title, 1, 1);
    free(title);
    figure_panel(picture, (panel){.x_label = "lambda", .y_label = "|R|"});
    figure_curve(picture, "|R| on the band", CURVE_LINE);
    for (size_t i = 0; i < PLOTTED_POINTS; i++) {
        band_point p = evaluate(scattering, i, PLOTTED_POINTS);
        figure_point(picture, cos(p.theta), hypot(p.reflection[0], p.reflection[1]));
    }
    figure_curve(picture, "eigenvalues", CURVE_MARKS);
    double reach = 1;
    for (size_t i = 0; i < toda_scattering_count(scattering); i++) {
        double eigenvalue = bound_state(scattering, i).eigenvalue;
        figure_point(picture, eigenvalue, 0);
        reach = fmax(reach, fabs(eigenvalue));
    }
    figure_include(picture, -1.1 * reach, 0);
    figure_include(picture, 1.1 * reach, 1);
    figure_save(picture, path);
}

static int run(void)
{
    flag_require("data", "spectrum");
    const char *data = flag_text("data", NULL), *path = figure_path_from_flags();
    size_t points = (size_t)flag_integer("reflection", 1, MOST_POINTS, 0);
    toda_lattice *lattice = lattice_with_data(data);
    flags_finish();
    if (rank_index() == 0)
        file_check_writable(path);
    toda_error error;
    toda_scattering *scattering = NULL;
    const toda_scattering_options options = {.size = sizeof options, .progress = progress_of_call};
    require(toda_scattering_new(&scattering, lattice, &options, &error), &error);
    warnings_of(lattice);
    if (rank_index() == 0) {
        if (points > 0)
            print_reflection(scattering, points);
        else
            print_eigenvalues(scattering);
        if (path)
            plot(scattering, data, path);
    }
    toda_scattering_free(scattering);
    toda_lattice_free(lattice);
    return EXIT_SUCCESS;
}

static const flag_group spectrum_flags = {
    "Flags",
    (const flag[]){{"data", "NAME|FILE", "a name from 'toda list', or a CSV file", NULL},
                   {"reflection", "N", "print R and T at N points of the band instead", NULL},
                   {"plot", "FILE", "also draw FILE.png, .svg or .pdf, with gnuplot", NULL},
                   {0}}};

const subcommand spectrum_command = {
    .name = "spectrum",
    .summary = "print the scattering data: solitons and the reflection coefficient",
    .usage = "toda spectrum --data NAME|FILE",
    .description =
        "Prints as CSV the eigenvalues of the data on the infinite Toda lattice, with each\n"
        "soliton's velocity and norming constant. A constant that is unsure is printed as nan.",
    .groups = {&spectrum_flags, &data_flags},
    .run = run};
