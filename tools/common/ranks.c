#include "common/ranks.h"

#include <stdlib.h>
#include <string.h>

#include "common/report.h"

static int this_rank;
static int all_ranks = 1;

#ifdef TODA_WITH_MPI
#include <mpi.h>

static bool started;

bool ranks_supported(void)
{
    return true;
}

/* Starting MPI takes longer than many a whole run, so it waits for a launcher's mark. */
void ranks_start(void)
{
    if (!getenv("OMPI_COMM_WORLD_SIZE") && !getenv("PMIX_RANK") && !getenv("PMI_RANK"))
        return;
    int provided = 0;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
        fail("cannot start MPI");
    started = true;
    MPI_Comm_rank(MPI_COMM_WORLD, &this_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &all_ranks);
}

void ranks_stop(void)
{
    if (started)
        MPI_Finalize();
}

void ranks_merge(void *bytes, size_t size)
{
    const size_t largest_message = (size_t)1 << 26;
    for (size_t done = 0; started && done < size; done += largest_message) {
        size_t part = size - done < largest_message ? size - done : largest_message;
        MPI_Allreduce(MPI_IN_PLACE, (char *)bytes + done, (int)part, MPI_BYTE, MPI_BOR,
                      MPI_COMM_WORLD);
    }
}

#else

bool ranks_supported(void)
{
    return false;
}

/* Each copy would do all the work, and write over the others' files. */
void ranks_start(void)
{
    const char *launched = getenv("OMPI_COMM_WORLD_SIZE");
    if (launched && strtol(launched, NULL, 10) > 1)
        fail("this build cannot share work under mpirun; configure it with -Dmpi=enabled");
}

void ranks_stop(void)
{
}

void ranks_merge(void *bytes, size_t size)
{
    (void)bytes;
    (void)size;
}

#endif

int rank_index(void)
{
    return this_rank;
}

int rank_count(void)
{
    return all_ranks;
}

bool rank_owns(size_t job)
{
    return job % (size_t)all_ranks == (size_t)this_rank;
}

void ranks_join(char **bytes, size_t *size)
{
    if (all_ranks == 1)
        return;
    size_t *sizes = allocate((size_t)all_ranks, sizeof *sizes), before = 0, total = 0;
    sizes[this_rank] = *size;
    ranks_merge(sizes, (size_t)all_ranks * sizeof *sizes);
    for (int rank = 0; rank < all_ranks; rank++) {
        before += rank < this_rank ? sizes[rank] : 0;
        total += sizes[rank];
    }
    char *joined = allocate(total, 1);
    if (*size > 0)
        memcpy(joined + before, *bytes, *size);
    ranks_merge(joined, total);
    free(sizes);
    free(*bytes);
    *bytes = joined;
    *size = total;
}

bool ranks_any(bool condition)
{
    unsigned char byte = condition;
    ranks_merge(&byte, 1);
    return byte != 0;
}
