/* The processes that mpirun started. Without MPI, or without mpirun, there is one. */
#ifndef TOOLS_RANKS_H
#define TOOLS_RANKS_H

#include <stdbool.h>
#include <stddef.h>

void ranks_start(void);
void ranks_stop(void);
int rank_index(void);
int rank_count(void);

/* Whether this build can share work at all. */
bool ranks_supported(void);

/* Whether job number `job` is this rank's, when jobs are dealt out in turn. */
bool rank_owns(size_t job);

/* Gives every rank the bytes that one rank wrote and the others left zero. No arithmetic is done,
 * so the result is the one that a single process would have. All ranks must call it. */
void ranks_merge(void *bytes, size_t size);

/* Replaces each rank's allocated bytes by those of all ranks, in order. All ranks must call it. */
void ranks_join(char **bytes, size_t *size);

/* Bytes from another rank to rank 0, which must ask for the same size. */
void ranks_send(const void *bytes, size_t size);
void ranks_receive(int rank, void *bytes, size_t size);

/* Whether `condition` holds on any rank. All ranks must call it. */
bool ranks_any(bool condition);

#endif
