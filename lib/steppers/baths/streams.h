/* The random streams of baths and collisions. Sites are at most 2^52 in size, so the three families
 * never meet. */
#ifndef TODAI_STEPPERS_STREAMS_H
#define TODAI_STEPPERS_STREAMS_H

#include <stdint.h>

#define TODAI_BATH_STREAMS (UINT64_C(4) << 60)      /* plus the site: a bath's normal numbers */
#define TODAI_COLLISION_STREAMS (UINT64_C(5) << 60) /* plus the site: when Andersen's bath acts */
#define TODAI_EXCHANGE_STREAMS (UINT64_C(6) << 60)  /* plus the collision's number in its step */

#endif
