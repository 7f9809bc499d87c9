/* Making and freeing the double-double reference. */
#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "core/threads.h"
#include "reference/extended/state.h"
#include "state/lattice/state.h"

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

static toda_status make_workplaces(toda_extended *extended, toda_error *error)
{
    const size_t bytes =
        extended->materials ? sizeof(todai_toda_tile) : extended->system.size * sizeof(double);
    todai_workplace *places = extended->workplaces =
        todai_allocate((size_t)extended->options.threads, sizeof *places);
    for (int i = 0; i < extended->options.threads; i++)
        if (!places || !(places[i].room = todai_allocate(1, bytes)))
            return TODAI_OUT_OF_MEMORY(error, "the Taylor series");
    return TODA_OK;
}

static toda_status build(toda_extended *extended, const toda_lattice *lattice,
                         const toda_extended_options *options, toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    TODAI_TRY(read_options(&extended->options, options, error));
    extended->ends = chain->ends;
    extended->time = dd_of(toda_lattice_time(lattice));
    extended->proposal = 0.125;
    extended->step_tile = tile_step_for(extended->options.kernel);
    TODAI_TRY(todai_extended_load(extended, lattice, error));
    TODAI_TRY(todai_extended_read_model(extended, lattice->model, error));
    return make_workplaces(extended, error);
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
    todai_system_free(&extended->system);
    for (int i = 0; extended->workplaces && i < extended->options.threads; i++)
        todai_free(extended->workplaces[i].room);
    todai_free(extended->workplaces);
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
