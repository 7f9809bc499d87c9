/** @file
 * Everything in libtoda. No initialisation is needed. */
#ifndef TODA_TODA_H
#define TODA_TODA_H

#include <toda/benchmark.h>
#include <toda/chain.h>
#include <toda/check.h>
#include <toda/checkpoint.h>
#include <toda/choice.h>
#include <toda/csv.h>
#include <toda/ensemble.h>
#include <toda/extended.h>
#include <toda/frame.h>
#include <toda/initial.h>
#include <toda/kernel.h>
#include <toda/lattice.h>
#include <toda/method.h>
#include <toda/npy.h>
#include <toda/observables.h>
#include <toda/options.h>
#include <toda/orbits.h>
#include <toda/ring.h>
#include <toda/scattering.h>
#include <toda/statistics.h>
#include <toda/status.h>
#include <toda/stepper.h>
#include <toda/study.h>
#include <toda/tangent.h>
#include <toda/threads.h>
#include <toda/version.h>
#include <toda/warning.h>
#include <toda/waves.h>

#endif
