/** @file
 * Everything in libtoda. No initialisation is needed. */
#ifndef TODA_TODA_H
#define TODA_TODA_H

#include <toda/status.h>
#include <toda/version.h>

#endif
