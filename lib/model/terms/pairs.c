/* A chain's couplings, from their text. */
#include "core/memory.h"
#include "model/terms/builder.h"

static toda_status read_distances(todai_term_builder *b, todai_text item, todai_coupling *coupling,
                                  todai_text *formula)
{
    const toda_chain *chain = &b->model->chain;
    const bool is_ring = chain->ends == TODA_ENDS_PERIODIC;
    const int64_t most = (int64_t)todai_chain_bond_count(chain) - is_ring;
    todai_text range, from, to;
    int64_t nearest = 1, farthest = is_ring ? (int64_t)chain->particles / 2 : most;
    bool is_sound = todai_text_split(item, ':', &range, formula) && formula->start < formula->end;
    if (todai_text_is(range, "all")) {
        coupling->halves_farthest = is_ring && chain->particles % 2 == 0;
    } else {
        const bool has_end = todai_text_split(range, '-', &from, &to);
        is_sound &= todai_read_integer(from, &nearest) &&
                    todai_read_integer(has_end ? to : from, &farthest) && nearest >= 1 &&
                    nearest <= farthest;
    }
    if (!is_sound)
        return todai_refuse_item(b, "coupling", item,
                                 "DISTANCE:FORMULA, with a distance such as 2, 2-5 or all");
    if (is_ring && farthest > most)
        return TODAI_FAIL(b->error, TODA_ERROR_ARGUMENT,
                          "a coupling's distance must be less than the ring's %zu particles",
                          chain->particles);
    coupling->nearest = (size_t)nearest;
    coupling->farthest = (size_t)(farthest < most ? farthest : most);
    return TODA_OK;
}

static toda_status make_coupling(todai_term_builder *b, todai_text item)
{
    static const char what[] = "the coupling";
    todai_model *model = b->model;
    todai_coupling found = {0};
    todai_text text;
    todai_ref energy = TODAI_ZERO;
    TODAI_TRY(read_distances(b, item, &found, &text));
    TODAI_TRY(todai_add_texts(b, what, text, TODAI_ON(TODAI_R) | TODAI_ON(TODAI_D), &energy));
    if (found.nearest == found.farthest)
        energy = todai_at(b->tape, energy, TODAI_D, (double)found.nearest);
    if (energy == TODAI_ZERO || found.nearest > found.farthest)
        return TODA_OK;
    /* Springs do not multiply a coupling, so only without them can it join the bonds. */
    if (found.farthest == 1 && !found.halves_farthest && model->chain.potential_formula &&
        !model->chain.springs) {
        b->bond = todai_sum(b->tape, b->bond, energy);
        return TODA_OK;
    }
    todai_coupling *coupling = &model->couplings[model->coupling_count++];
    *coupling = found;
    model->terms |= TODAI_TERM_COUPLING;
    todai_site_range sites = todai_model_bond_sites(model);
    sites.count -= model->chain.ends == TODA_ENDS_PERIODIC ? 0 : found.nearest - 1;
    TODAI_TRY(todai_make_energy(b, &coupling->energy, energy, -1, TODAI_R, sites, what));
    return todai_refuse_jumps(coupling->energy.of[TODAI_ENERGY], TODAI_R, (double)found.nearest,
                              what, b->error);
}

toda_status todai_make_couplings(todai_term_builder *b)
{
    todai_model *model = b->model;
    size_t count;
    TODAI_TRY(todai_count_items(b, model->chain.coupling_formula, "couplings", &count));
    if (!(model->couplings = todai_allocate_small(count, sizeof *model->couplings)))
        return TODAI_OUT_OF_MEMORY(b->error, "a chain's couplings");
    for (todai_text list = todai_text_of(model->chain.coupling_formula), item;
         todai_text_next(&list, &item);)
        TODAI_TRY(make_coupling(b, item));
    return TODA_OK;
}
