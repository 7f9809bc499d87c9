/* The sites of a lattice, as ranges. */
#ifndef TOOLS_SITES_H
#define TOOLS_SITES_H

#include <toda/toda.h>

#include "common/flags.h"

static inline bool is_infinite(const toda_lattice *lattice)
{
    return toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE;
}

static inline site_range particles_of(const toda_lattice *lattice)
{
    site_range sites;
    toda_lattice_range(lattice, &sites.first, &sites.count);
    return sites;
}

static inline site_range bonds_of(const toda_lattice *lattice)
{
    site_range bonds;
    toda_lattice_bonds(lattice, &bonds.first, &bonds.count);
    return bonds;
}

static inline bool range_holds(site_range whole, site_range part)
{
    return part.first >= whole.first &&
           part.first + (int64_t)part.count <= whole.first + (int64_t)whole.count;
}

#endif
