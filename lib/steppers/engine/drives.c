/* Gives a strip its clock, with the drives that act on it. */
#include <stdlib.h>

#include "steppers/engine/state.h"

/* Counts a strip's drives, and lists them if `drives` is not NULL. */
static ptrdiff_t survey_drives(const todai_engine *engine, const todai_strip *strip,
                               todai_drive *drives)
{
    const toda_lattice *lattice = engine->lattice;
    const int lanes = engine->kernels->lanes;
    const bool has_displacements = engine->dynamics.has_displacements;
    ptrdiff_t found = 0;
    for (size_t i = 0; i < lattice->model->driver_count; i++) {
        const todai_driver *driver = &lattice->model->drivers[i];
        const ptrdiff_t entry = (ptrdiff_t)(driver->site - lattice->first);
        const bool is_right = entry == (ptrdiff_t)lattice->count;
        const bool is_left = entry == 0 && lattice->model->chain.ends == TODA_ENDS_FIXED;
        const ptrdiff_t local = todai_strip_find(engine, strip, entry - is_right);
        if (local >= 0 && drives) {
            const ptrdiff_t at = todai_strip_place(engine, strip, local);
            drives[found] = (todai_drive){
                .driver = driver,
                .kind = is_right && has_displacements ? TODAI_DRIVE_CLOSURE
                        : is_left || is_right         ? TODAI_DRIVE_X
                                                      : TODAI_DRIVE_FORCE,
                .lanes = ((1U << todai_strip_copies(engine, strip)) - 1) << at % lanes,
                .at = at - at % lanes,
                .sign = is_left && !has_displacements ? -1 : 1};
        }
        found += local >= 0;
    }
    return found;
}

/* Drives at one site keep the model's order, so that their sum does not depend on the layout. */
static int compare_drives(const void *one, const void *other)
{
    const todai_drive *a = one, *b = other;
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    if (a->at != b->at)
        return a->at < b->at ? -1 : 1;
    return (a->driver > b->driver) - (a->driver < b->driver);
}

static size_t value_bytes(const todai_engine *engine, ptrdiff_t drives)
{
    return (size_t)(drives + (engine->programs ? engine->programs->timed_numbers : 0)) *
           TODAI_CLOCK_MOVES * sizeof(double);
}

size_t todai_strip_clock_bytes(const todai_engine *engine, const todai_strip *strip)
{
    const ptrdiff_t drives = survey_drives(engine, strip, NULL);
    const size_t values = value_bytes(engine, drives);
    return values ? values + sizeof(todai_clock) + (size_t)drives * sizeof(todai_drive) : 0;
}

void todai_strip_lay_out_clock(const todai_engine *engine, todai_strip *strip, char *memory)
{
    const ptrdiff_t count = survey_drives(engine, strip, NULL);
    if (!value_bytes(engine, count))
        return;
    todai_clock *clock = strip->block.clock = (todai_clock *)(memory + value_bytes(engine, count));
    *clock = (todai_clock){.moves = engine->moves,
                           .move_count = engine->move_count,
                           .first_tick = UINT64_MAX,
                           .drive_count = count,
                           .drives = (todai_drive *)(clock + 1),
                           .values = (void *)memory};
    survey_drives(engine, strip, clock->drives);
    qsort(clock->drives, (size_t)count, sizeof *clock->drives, compare_drives);
    while (clock->force_count < count &&
           clock->drives[clock->force_count].kind == TODAI_DRIVE_FORCE)
        clock->force_count++;
}
