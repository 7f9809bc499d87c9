#ifndef TODAI_IO_POWERS_H
#define TODAI_IO_POWERS_H

#include <stdint.h>

#include "core/double_double.h"

/* digits * 5^power to 30 digits, for a power from -308 to 351 and digits below 10^19. */
dd todai_times_power_of_five(uint64_t digits, int power);

/* 2^power, for a power from -1022 to 1023. */
double todai_power_of_two(int power);

#endif
