#include "solve/profile.h"

#include <inttypes.h>
#include <stdlib.h>

#include "common/cells.h"
#include "common/figure.h"
#include "common/report.h"

/* In the order of toda_view. */
static const struct {
    const char *name, *x, *y;
} views[] = {{"ab", "a", "b"},
             {"deviation", "a_minus_half", "b"},
             {"qp", "q", "p"},
             {"strain", "r", "p"},
             {NULL, NULL, NULL}};

static const char *view_name(int index)
{
    return views[index].name;
}

profile profile_from_flags(void)
{
    return (profile){.view = (toda_view)flag_choice("view", view_name, TODA_VIEW_AB),
                     .sites = flag_range("sites")};
}

void profile_allocate(profile *table, const toda_lattice *lattice, site_range occupied)
{
    if (table->sites.count == 0) {
        table->sites = occupied;
        /* The bond to the left wall is part of the state. */
        if (toda_lattice_chain(lattice)->ends == TODA_ENDS_FIXED && table->view != TODA_VIEW_QP)
            toda_lattice_bonds(lattice, &table->sites.first, &table->sites.count);
    }
    if (table->sites.count == 0)
        table->sites = (site_range){0, 1};
    table->x = allocate(table->sites.count, sizeof *table->x);
    table->y = allocate(table->sites.count, sizeof *table->y);
}

profile profile_of_lattice(profile request, const toda_lattice *lattice)
{
    site_range occupied;
    toda_lattice_range(lattice, &occupied.first, &occupied.count);
    profile_allocate(&request, lattice, occupied);
    toda_error error;
    require(toda_lattice_get(lattice, request.view, request.sites.first, request.sites.count,
                             request.x, request.y, &error),
            &error);
    return request;
}

void profile_write_header(const profile *table, const char *prefix, FILE *file)
{
    fprintf(file, "%sn,%s,%s%s\n", prefix, views[table->view].x, views[table->view].y,
            table->estimate ? ",estimate" : "");
}

void profile_write_rows(const profile *table, const char *prefix, FILE *file)
{
    for (size_t i = 0; i < table->sites.count && !ferror(file); i++) {
        fprintf(file, "%s%" PRId64, prefix, table->sites.first + (int64_t)i);
        put_next_number(file, table->x[i]);
        put_next_number(file, table->y[i]);
        if (table->estimate)
            put_next_number(file, table->estimate[i]);
        fputc('\n', file);
    }
}

static void draw_variable(figure *picture, site_range sites, const char *name, const double *values)
{
    figure_panel(picture, (panel){.x_label = "n", .y_label = name});
    figure_curve(picture, NULL, sites.count <= MOST_MARKS ? CURVE_MARKED_LINE : CURVE_LINE);
    for (size_t i = 0; i < sites.count; i++)
        figure_point(picture, (double)(sites.first + (int64_t)i), values[i]);
}

void profile_publish(profile *table, const char *plot, const char *title, double time)
{
    profile_write_header(table, "", stdout);
    profile_write_rows(table, "", stdout);
    flush_output();
    if (plot) {
        char *full_title = text_of("%s, t = %s", title, plain_number(time).text);
        figure *picture = figure_new(full_title, 2, 1);
        free(full_title);
        draw_variable(picture, table->sites, views[table->view].x, table->x);
        draw_variable(picture, table->sites, views[table->view].y, table->y);
        figure_save(picture, plot);
    }
    profile_free(table);
}

void profile_free(profile *table)
{
    free(table->x);
    free(table->y);
    free(table->estimate);
}
