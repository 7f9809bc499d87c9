/* The flags that say what a chain is made of. */
#ifndef TOOLS_CHAIN_FLAGS_H
#define TOOLS_CHAIN_FLAGS_H

#include <toda/toda.h>

#include "common/flags.h"

extern const flag_group chain_flags;

toda_chain chain_from_flags(void);

/* toda_potential_name(), without the callback that a command line cannot give. */
const char *potential_name(int index);
const char *ends_name(int index);

#endif
