/* A chain's drives, harmonic or from their text. */
#include "core/memory.h"
#include "formula/derivative.h"
#include "model/terms/builder.h"

/* All harmonic drives share the formulas of the first. */
static toda_status add_driver(todai_term_builder *b, todai_driver driver, todai_ref value)
{
    todai_model *model = b->model;
    const size_t index = model->driver_count++;
    todai_driver *added = &model->drivers[index];
    *added = driver;
    model->terms |= todai_chain_is_wall(&model->chain, driver.site) ? TODAI_TERM_DRIVEN_WALL
                                                                    : TODAI_TERM_DRIVEN_PARTICLE;
    if (index > 0 && index < model->chain.drive_count) {
        added->value = model->drivers->value;
        added->rate = model->drivers->rate;
        return TODA_OK;
    }
    const todai_site_range site = {driver.site, 1};
    TODAI_TRY(todai_compile_term(b, &added->value, value, site, "the drive"));
    return todai_compile_term(b, &added->rate, todai_derivative(b->tape, value, TODAI_T), site,
                              "the drive");
}

toda_status todai_make_drivers(todai_term_builder *b)
{
    todai_model *model = b->model;
    const toda_chain *chain = &model->chain;
    todai_tape *tape = b->tape;
    size_t count;
    TODAI_TRY(todai_count_items(b, chain->drive_formula, "drives by formula", &count));
    count += chain->drive_count;
    if (!(model->drivers = todai_allocate_small(count, sizeof *model->drivers)))
        return TODAI_OUT_OF_MEMORY(b->error, "a chain's drives");
    for (size_t i = 0; i < chain->drive_count; i++) {
        const toda_drive *drive = &chain->drives[i];
        const todai_ref turned = todai_times(tape, todai_input(tape, TODAI_SPARE_NUMBER + 1),
                                             todai_input(tape, TODAI_T));
        const todai_ref angle = todai_sum(tape, turned, todai_input(tape, TODAI_SPARE_NUMBER + 2));
        const todai_ref value =
            i ? TODAI_ZERO
              : todai_spelled(tape, "x*sin(y)", todai_input(tape, TODAI_SPARE_NUMBER), angle);
        TODAI_TRY(
            add_driver(b,
                       (todai_driver){drive->site, .numbers = {drive->amplitude, drive->frequency,
                                                               drive->phase}},
                       value));
    }
    for (todai_text list = todai_text_of(chain->drive_formula), item, site, text;
         todai_text_next(&list, &item);) {
        todai_driver driver = {0};
        todai_ref value = TODAI_ZERO;
        if (!todai_text_split(item, ':', &site, &text) || !todai_read_integer(site, &driver.site) ||
            text.start == text.end)
            return todai_refuse_item(b, "drive", item, "SITE:FORMULA");
        TODAI_TRY(todai_check_driven_site(chain, driver.site, b->error));
        TODAI_TRY(todai_add_texts(b, "the drive", text, 0, &value));
        TODAI_TRY(add_driver(b, driver, value));
    }
    return TODA_OK;
}
