#include "measure/reading.h"

#include <pthread.h>

#include "core/memory.h"
#include "state/modes/modes.h"

typedef struct todai_workspace {
    struct todai_workspace *next;
    double *room;
    size_t room_count;
    toda_modes *modes;
    bool borrows_shapes; /* `modes` is a copy of the solved ones, with its own room for a state */
} workspace;

struct todai_workspaces {
    pthread_mutex_t lock; /* held while the modes are solved, so that this happens once */
    workspace *idle;
    toda_modes *solved; /* of a chain with unequal masses or springs; only ever copied */
};

todai_workspaces *todai_workspaces_new(void)
{
    todai_workspaces *made = todai_allocate(1, sizeof *made);
    if (made && pthread_mutex_init(&made->lock, NULL) == 0)
        return made;
    todai_free(made);
    return NULL;
}

void todai_workspaces_free(todai_workspaces *workspaces)
{
    if (!workspaces)
        return;
    for (workspace *each = workspaces->idle, *next; each; each = next) {
        next = each->next;
        if (each->borrows_shapes)
            todai_free(each->modes);
        else
            toda_modes_free(each->modes);
        todai_free(each->room);
        todai_free(each);
    }
    toda_modes_free(workspaces->solved);
    pthread_mutex_destroy(&workspaces->lock);
    todai_free(workspaces);
}

/* NULL if memory runs out. */
static workspace *workspace_of(const todai_reading *reading)
{
    todai_workspaces *all = reading->workspaces;
    if (*reading->workspace)
        return *reading->workspace;
    pthread_mutex_lock(&all->lock);
    workspace *taken = all->idle;
    if (taken)
        all->idle = taken->next;
    pthread_mutex_unlock(&all->lock);
    return *reading->workspace = taken ? taken : todai_allocate(1, sizeof *taken);
}

void todai_reading_end(const todai_reading *reading)
{
    todai_workspaces *all = reading->workspaces;
    workspace *taken = *reading->workspace;
    if (!taken)
        return;
    pthread_mutex_lock(&all->lock);
    taken->next = all->idle;
    all->idle = taken;
    pthread_mutex_unlock(&all->lock);
}

toda_status todai_reading_room(const todai_reading *reading, size_t count, double **room,
                               toda_error *error)
{
    workspace *own = workspace_of(reading);
    if (own && (!own->room || count > own->room_count)) {
        todai_free(own->room);
        own->room = todai_allocate(count, sizeof *own->room);
        own->room_count = count;
    }
    *room = own ? own->room : NULL;
    return *room ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "a measurement");
}

static toda_modes *borrow_shapes(const toda_modes *solved)
{
    const size_t length = solved->particles + 1;
    toda_modes *copy = todai_allocate(1, sizeof *copy + 3 * length * sizeof(double));
    if (!copy)
        return NULL;
    *copy = *solved;
    copy->r = (double *)(copy + 1);
    copy->p = copy->r + length;
    copy->q = copy->p + length;
    return copy;
}

static toda_status find_modes(todai_workspaces *all, workspace *own, const toda_lattice *lattice,
                              toda_error *error)
{
    if (!all->solved) {
        TODAI_TRY(toda_modes_new(&own->modes, lattice, error));
        if (!own->modes->shapes)
            return TODA_OK;
        all->solved = own->modes;
    }
    own->modes = borrow_shapes(all->solved);
    own->borrows_shapes = true;
    return own->modes ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "the modes");
}

toda_status todai_reading_modes(const todai_reading *reading, toda_modes **modes, toda_error *error)
{
    workspace *own = workspace_of(reading);
    if (!own)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    toda_status status = TODA_OK;
    if (!own->modes) {
        pthread_mutex_lock(&reading->workspaces->lock);
        status = find_modes(reading->workspaces, own, reading->lattice, error);
        pthread_mutex_unlock(&reading->workspaces->lock);
    }
    *modes = own->modes;
    return status;
}

toda_status todai_reading_reduce(const todai_reading *reading, const todai_quantity *parts,
                                 todai_reduce_fn *reduce, double *value, toda_error *error)
{
    todai_reading of_parts = *reading;
    of_parts.quantity = parts;
    of_parts.indices = todai_all_sites(reading->lattice, parts->indexing);
    double *values;
    TODAI_TRY(todai_reading_room(reading, of_parts.indices.count, &values, error));
    TODAI_TRY(parts->read(&of_parts, values, error));
    return reduce(of_parts.indices.count, values, value, error);
}

todai_range todai_all_sites(const toda_lattice *lattice, todai_indexing indexing)
{
    todai_range all;
    (indexing == TODAI_BY_BOND ? toda_lattice_bonds : toda_lattice_range)(lattice, &all.first,
                                                                          &all.count);
    /* The bonds at the edge of the stored sites reach one site further. */
    return toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE
               ? (todai_range){all.first - 1, all.count + 2}
               : all;
}
