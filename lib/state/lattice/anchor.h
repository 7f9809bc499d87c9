/* Displacements, from the strains and the lattice's anchor. */
#ifndef TODAI_LATTICE_ANCHOR_H
#define TODAI_LATTICE_ANCHOR_H

#include "state/lattice/state.h"

/* Whether no wall holds the chain: a ring, or free ends. */
bool todai_anchor_floats(const toda_lattice *lattice);

/* q of entry 0. */
double todai_anchor_origin(const toda_lattice *lattice);

/* Before an edit: holds entry 0 where it is now. */
void todai_anchor_pin(toda_lattice *lattice);

/* Before a step: works out what stepping leaves constant. */
void todai_anchor_settle(toda_lattice *lattice);

/* Changes the velocity of the centre of mass at a time. */
void todai_anchor_push(todai_anchor *anchor, double time, double velocity_change);

/* q of the entries in `span`, which lies within those in use. */
void todai_anchor_displacements(const toda_lattice *lattice, todai_span span, double *q);

/* q just past the last entry; on a ring, how much q gains in one turn. */
double todai_anchor_beyond(const toda_lattice *lattice);

/* Makes next_x hold q. */
void todai_anchor_cache(toda_lattice *lattice);

double todai_lattice_total_mass(const toda_lattice *lattice);

#endif
