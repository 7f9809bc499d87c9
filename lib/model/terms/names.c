/* The names that formulas about a chain may use. */
#include <string.h>

#include "model/terms/builder.h"

todai_site_range todai_model_particle_sites(const todai_model *model)
{
    return (todai_site_range){todai_chain_first_particle(&model->chain), model->chain.particles};
}

/* A lone free particle has no bond, and gets one here so that it still counts as a finite chain. */
todai_site_range todai_model_bond_sites(const todai_model *model)
{
    const toda_chain *chain = &model->chain;
    const size_t count = todai_chain_bond_count(chain);
    return (todai_site_range){todai_chain_first_particle(chain) - (chain->ends == TODA_ENDS_FIXED),
                              count ? count : chain->particles};
}

static todai_ref column_of(todai_tape *tape, const double *values, todai_site_range sites)
{
    return todai_by_site(tape, (todai_column){values, sites.first, sites.count});
}

todai_ref todai_model_parameter(const todai_model *model, todai_tape *tape,
                                toda_parameter parameter)
{
    const todai_coefficient it = model->of[parameter];
    if (!it.values || !toda_parameter_count(parameter, model->chain.ends, model->chain.particles))
        return todai_number(tape, it.value);
    if (todai_parameter_is_of_bonds(parameter))
        return column_of(tape, it.values, todai_model_bond_sites(model));
    for (size_t i = 0; i < model->chain.particles; i++)
        if (it.values[i] != 0)
            return column_of(tape, it.values, todai_model_particle_sites(model));
    return TODAI_ZERO;
}

todai_scope todai_model_scope(const todai_model *model, todai_tape *tape, const char *what,
                              todai_name room[TODAI_MOST_CHAIN_NAMES])
{
    const toda_chain *chain = &model->chain;
    size_t count = 0;
    room[count++] = (todai_name){"n", todai_input(tape, TODAI_N), false};
    room[count++] = (todai_name){"t", todai_input(tape, TODAI_T), false};
    /* A parameter that was not given is no name, so that it cannot be taken for 0 in silence. */
    for (toda_parameter i = 0; toda_parameter_name(i); i++)
        if (model->of[i].values || model->of[i].value != 0)
            room[count++] =
                (todai_name){toda_parameter_name(i), todai_model_parameter(model, tape, i), false};
    if (chain->masses)
        room[count++] = (todai_name){
            "mass", column_of(tape, chain->masses, todai_model_particle_sites(model)), false};
    if (chain->springs && todai_chain_bond_count(chain))
        room[count++] = (todai_name){
            "spring", column_of(tape, chain->springs, todai_model_bond_sites(model)), false};
    /* N is the number of particles, unless the user has given it a meaning. */
    const char *const size = "N";
    todai_text formula;
    bool has_size = chain->ends != TODA_ENDS_INFINITE &&
                    !todai_let_find(chain->let, todai_text_of(size), &formula);
    for (size_t i = 0; i < chain->column_count; i++) {
        const toda_site_values *column = &chain->columns[i];
        has_size &= strcmp(column->name, size) != 0;
        room[count++] = (todai_name){
            column->name,
            column_of(tape, column->values, (todai_site_range){column->first, column->count}),
            false};
    }
    if (has_size && count < TODAI_MOST_CHAIN_NAMES)
        room[count++] = (todai_name){size, todai_number(tape, (double)chain->particles), false};
    return (todai_scope){
        .what = what, .names = room, .name_count = count, .let = chain->let, .seed = chain->seed};
}
