/* Making and freeing the double-double reference. */
#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/threads.h"
#include "extended/state.h"

static toda_status read_options(toda_extended_options *ours, const toda_extended_options *theirs,
                                toda_error *error)
{
    TODAI_TRY(todai_sized_read(ours, sizeof *ours, theirs, "toda_extended_options", error));
    if (ours->tolerance == 0)
        ours->tolerance = 1e-14;
    if (!(ours->tolerance >= 1e-20 && ours->tolerance <= 1e-3))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the tolerance %g is not from 1e-20 to 1e-3",
                          ours->tolerance);
    if (ours->kernel == TODA_KERNEL_AUTO)
        ours->kernel = toda_kernel_best();
    if (!toda_kernel_name(ours->kernel))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no kernel %d", (int)ours->kernel);
    if (!toda_kernel_available(ours->kernel))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "the %s kernel cannot run here",
                          toda_kernel_name(ours->kernel));
    return todai_thread_count(ours->threads, 1, &ours->threads, error);
}

static todai_tile_step_fn *tile_step_for(toda_kernel kernel)
{
#ifdef __x86_64__
    if (kernel == TODA_KERNEL_AVX512)
        return todai_tile_step_avx512;
    if (kernel == TODA_KERNEL_AVX2)
        return todai_tile_step_avx2;
#endif
    (void)kernel;
    return todai_tile_step_portable;
}

static toda_status read_law(todai_force_law *law, const toda_chain *chain, toda_error *error)
{
    switch (chain->potential) {
    case TODA_POTENTIAL_TODA:
    case TODA_POTENTIAL_MORSE:
        law->decay = chain->decay;
        law->linear = dd_divide_double(dd_of(-chain->stiffness), chain->decay);
        if (chain->potential == TODA_POTENTIAL_MORSE)
            law->square = law->linear;
        return TODA_OK;
    case TODA_POTENTIAL_HARMONIC:
    case TODA_POTENTIAL_ALPHA:
    case TODA_POTENTIAL_BETA:
    case TODA_POTENTIAL_ALPHA_BETA:
    case TODA_POTENTIAL_QUARTIC:
        law->linear = dd_of(chain->potential == TODA_POTENTIAL_QUARTIC ? 0 : chain->stiffness);
        law->square = dd_of(chain->alpha);
        law->cube = dd_of(chain->beta);
        return TODA_OK;
    default:
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "the double-double reference serves Toda, Morse and polynomial "
                          "potentials, and not the %s one",
                          toda_potential_name(chain->potential));
    }
}

toda_status todai_extended_reserve(todai_extended_state *state, todai_sites sites,
                                   toda_error *error)
{
    const size_t count = (size_t)(sites.end - sites.first);
    if (count > (size_t)TODA_MAX_SITES + 1)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu sites is past the limit of %d", count,
                          TODA_MAX_SITES);
    if (count > state->capacity) {
        const size_t capacity = state->capacity ? count + count / 2 : count;
        todai_extended_site *larger = todai_allocate(capacity, sizeof *larger);
        if (!larger)
            return TODAI_OUT_OF_MEMORY(error, "the double-double state");
        todai_free(state->sites);
        state->sites = larger;
        state->capacity = capacity;
    }
    state->origin = sites.first;
    state->used = sites;
    return TODA_OK;
}

static toda_status read_materials(toda_extended *extended, const toda_chain *chain,
                                  toda_error *error)
{
    if (chain->ends == TODA_ENDS_INFINITE)
        return TODA_OK;
    const todai_sites used = extended->now.used, particles = extended->particles,
                      bonds = extended->bonds;
    extended->law.has_materials = true;
    extended->materials = todai_allocate((size_t)(used.end - used.first), sizeof(todai_material));
    if (!extended->materials)
        return TODAI_OUT_OF_MEMORY(error, "the masses and springs");
    for (int64_t n = particles.first; n < particles.end; n++)
        extended->materials[n - used.first].inverse_mass =
            dd_divide_double(dd_of(1), chain->masses ? chain->masses[n - particles.first] : 1);
    for (int64_t n = bonds.first; n < bonds.end; n++)
        extended->materials[n - used.first].spring =
            chain->springs ? chain->springs[n - bonds.first] : 1;
    return TODA_OK;
}

static toda_status build(toda_extended *extended, const toda_lattice *lattice,
                         const toda_extended_options *options, toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    TODAI_TRY(read_options(&extended->options, options, error));
    TODAI_TRY(read_law(&extended->law, chain, error));
    extended->ends = chain->ends;
    extended->time = dd_of(toda_lattice_time(lattice));
    extended->proposal = 0.125;
    extended->step_tile = tile_step_for(extended->options.kernel);
    TODAI_TRY(todai_extended_load(extended, lattice, error));
    TODAI_TRY(read_materials(extended, chain, error));
    extended->tiles = todai_allocate((size_t)extended->options.threads, sizeof *extended->tiles);
    return extended->tiles ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "the Taylor series");
}

toda_status toda_extended_new(toda_extended **extended, const toda_lattice *lattice,
                              const toda_extended_options *options, toda_error *error)
{
    TODAI_REQUIRE(extended, error);
    *extended = NULL;
    TODAI_REQUIRE(lattice, error);
    toda_extended *made = todai_allocate(1, sizeof *made);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "the double-double reference");
    const toda_status status = build(made, lattice, options, error);
    if (status == TODA_OK)
        *extended = made;
    else
        toda_extended_free(made);
    return status;
}

void toda_extended_free(toda_extended *extended)
{
    if (!extended)
        return;
    todai_free(extended->now.sites);
    todai_free(extended->next.sites);
    todai_free(extended->materials);
    todai_free(extended->tiles);
    todai_free(extended);
}

double toda_extended_time(const toda_extended *extended)
{
    return extended ? extended->time.hi : NAN;
}

void toda_extended_range(const toda_extended *extended, int64_t *first, size_t *count)
{
    todai_sites sites = {0, 0};
    if (extended)
        sites = extended->ends == TODA_ENDS_INFINITE ? extended->now.used : extended->particles;
    if (first)
        *first = sites.first;
    if (count)
        *count = (size_t)(sites.end - sites.first);
}
