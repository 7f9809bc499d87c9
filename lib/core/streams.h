/* Random streams for initial data. They lie far from any site number, so that a seed shared with
 * the baths gives independent numbers. */
#ifndef TODAI_CORE_STREAMS_H
#define TODAI_CORE_STREAMS_H

#include "core/random.h"

#define TODAI_STREAM_PHASES UINT64_C(0x4000000000000001)
#define TODAI_STREAM_MOMENTA UINT64_C(0x4000000000000002)
#define TODAI_STREAM_MOVES UINT64_C(0x4000000000000003)
#define TODAI_STREAM_VERDICTS UINT64_C(0x4000000000000004)
#define TODAI_STREAM_PAIRS UINT64_C(0x4000000000000005)
#define TODAI_STREAM_TANGENT UINT64_C(0x4000000000000006)

#endif
