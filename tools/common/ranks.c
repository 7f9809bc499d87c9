#include "common/ranks.h"

#include <stdlib.h>
#include <string.h>

#include "common/report.h"

static int this_rank;
static int all_ranks = 1;

/* The variables in which launchers tell each copy how many there are, and which it is. MPI's own
 * come first, since mpirun may itself run under a batch system. Slurm's SLURM_NTASKS is of no use:
 * a batch script has it too. */
static const struct {
    const char *size, *rank;
} launchers[] = {{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
                 {"MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"},
                 {"PMI_SIZE", "PMI_RANK"},
                 {"JSM_NAMESPACE_SIZE", "JSM_NAMESPACE_RANK"},
                 {NULL, "PMIX_RANK"},
                 {NULL, "PMI_ID"},
                 {NULL, "PALS_RANKID"},
                 {NULL, "ALPS_APP_PE"},
                 {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"},
                 {"FLUX_JOB_SIZE", "FLUX_TASK_RANK"}};

/* -1 if it is not set. */
static long variable_value(const char *name)
{
    const char *text = name ? getenv(name) : NULL;
    return text ? strtol(text, NULL, 10) : -1;
}

/* The variable that shows this process to be one of several copies, or NULL. */
static const char *sign_of_copies(void)
{
    for (size_t i = 0; i < COUNT_OF(launchers); i++) {
        long size = variable_value(launchers[i].size);
        if (size > 0)
            return size > 1 ? launchers[i].size : NULL;
        if (variable_value(launchers[i].rank) > 0)
            return launchers[i].rank;
    }
    return NULL;
}

#ifdef TODA_WITH_MPI
#include <mpi.h>

#define CANNOT_SHARE "MPI does not connect them; use the launcher of the MPI that built toda"

static bool started;

bool ranks_supported(void)
{
    return true;
}

/* Whether a launcher offers MPI a way to other copies. Starting MPI without one takes longer than
 * many a whole run, and Open MPI aborts: under srun --mpi=none, or the second time in one task. */
static bool has_peers(void)
{
    const char *job = getenv("PMIX_NAMESPACE");
    if (job && strstr(job, "slurm.") == job && variable_value("SLURM_STEP_NUM_TASKS") == 1)
        return false;
    for (size_t i = 0; i < COUNT_OF(launchers); i++) {
        long size = variable_value(launchers[i].size);
        /* Slurm's own variables connect nothing, unless Intel's MPI is given Slurm's library. */
        if (size > 0)
            return size > 1 && (strstr(launchers[i].size, "SLURM_") == NULL ||
                                getenv("I_MPI_PMI_LIBRARY") != NULL);
        if (!launchers[i].size && variable_value(launchers[i].rank) >= 0)
            return true;
    }
    return false;
}

static void connect_ranks(void)
{
    if (!has_peers())
        return;
    int provided = 0;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
        fail("cannot start MPI");
    started = true;
    MPI_Comm_rank(MPI_COMM_WORLD, &this_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &all_ranks);
    report_as_rank(this_rank);
}

void ranks_stop(void)
{
    if (started)
        MPI_Finalize();
}

/* MPI counts in an int, so long messages go in parts. */
static int next_part(size_t left)
{
    const size_t largest = (size_t)1 << 26;
    return (int)(left < largest ? left : largest);
}

void ranks_merge(void *bytes, size_t size)
{
    for (size_t done = 0; started && done < size; done += (size_t)next_part(size - done))
        MPI_Allreduce(MPI_IN_PLACE, (char *)bytes + done, next_part(size - done), MPI_BYTE, MPI_BOR,
                      MPI_COMM_WORLD);
}

void ranks_send(const void *bytes, size_t size)
{
    for (size_t done = 0; done < size; done += (size_t)next_part(size - done))
        MPI_Send((const char *)bytes + done, next_part(size - done), MPI_BYTE, 0, 0,
                 MPI_COMM_WORLD);
}

void ranks_receive(int rank, void *bytes, size_t size)
{
    for (size_t done = 0; done < size; done += (size_t)next_part(size - done))
        MPI_Recv((char *)bytes + done, next_part(size - done), MPI_BYTE, rank, 0, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
}

#else

#define CANNOT_SHARE "this build cannot share work; configure it with -Dmpi=enabled"

bool ranks_supported(void)
{
    return false;
}

static void connect_ranks(void)
{
}

void ranks_stop(void)
{
}

void ranks_merge(void *bytes, size_t size)
{
    (void)bytes;
    (void)size;
}

void ranks_send(const void *bytes, size_t size)
{
    (void)bytes, (void)size;
}

void ranks_receive(int rank, void *bytes, size_t size)
{
    (void)rank, (void)bytes, (void)size;
}

#endif

/* Unconnected copies would each do all the work, and write over the others' files. */
void ranks_start(void)
{
    if (variable_value("TODA_ALONE") > 0)
        return;
    connect_ranks();
    const char *sign = sign_of_copies();
    if (all_ranks > 1 || !sign)
        return;
    /* A batch system's own launcher also starts task farms, whose copies have different flags. */
    if (strncmp(sign, "SLURM_", 6) == 0 || strncmp(sign, "FLUX_", 5) == 0)
        note("this copy runs its whole job alone, though it is one of several "
             "(%s=%ld): " CANNOT_SHARE ", or set TODA_ALONE=1 if that is meant",
             sign, variable_value(sign));
    else
        fail("mpirun or another launcher started several copies (%s=%ld), but " CANNOT_SHARE
             ", or set TODA_ALONE=1 if each copy has a job of its own",
             sign, variable_value(sign));
}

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
