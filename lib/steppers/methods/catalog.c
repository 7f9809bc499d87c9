/* The built-in methods, the paper's first. */
#include <stdio.h>
#include <string.h>

#include "core/status.h"
#include "steppers/baths/baths.h"
#include "steppers/methods/conserving.h"
#include "steppers/methods/families.h"
#include "steppers/methods/gradient.h"
#include "steppers/methods/implicit.h"
#include "steppers/methods/tableaux.h"
#include "steppers/methods/taylor/taylor.h"
#include "steppers/methods/trigonometric.h"

#define METHOD(method_name, claimed_order, in, text)                                               \
    .size = sizeof(toda_method), .name = (method_name), .summary = (text),                         \
    .order = (claimed_order), .variables = TODA_VARIABLES_##in

#define RUNGE_KUTTA(tableau, more_flags)                                                           \
    .flags = TODAI_TILED_FLAGS | (more_flags), .context = (void *)&(tableau),                      \
    TODAI_RUNGE_KUTTA_FUNCTIONS

#define ADAMS(euler_start)                                                                         \
    .flags = TODAI_TILED_FLAGS, .context = (void *)&(const bool){euler_start},                     \
    .advance = todai_adams_advance, .create = todai_adams_create, .destroy = todai_tiler_destroy

#define GAUSS(tableau)                                                                             \
    .flags = TODAI_IMPLICIT_FLAGS | TODA_METHOD_SYMPLECTIC | TODA_METHOD_REVERSIBLE,               \
    .context = (void *)&(tableau), TODAI_IMPLICIT_FUNCTIONS

/* These come before the splittings. */
static const toda_method *const methods[] = {
    &(const toda_method){METHOD("midpoint", 2, AB, "explicit midpoint rule"),
                         RUNGE_KUTTA(todai_midpoint, 0)},
    &(const toda_method){METHOD("midpointqp", 2, QP, "explicit midpoint rule"),
                         RUNGE_KUTTA(todai_midpoint, 0)},
    &todai_verlet,
    &(const toda_method){
        METHOD("ab4", 2, AB,
               "four-step Adams-Bashforth; the paper's Euler start makes it second order"),
        ADAMS(true)},
    &(const toda_method){METHOD("rk4", 4, AB, "classical Runge-Kutta"), RUNGE_KUTTA(todai_rk4, 0)},
    &(const toda_method){METHOD("rk4qp", 4, QP, "classical Runge-Kutta"),
                         RUNGE_KUTTA(todai_rk4, 0)},
    &(const toda_method){METHOD("rkf45", 4, AB, "Fehlberg's fourth-order weights at a fixed step"),
                         RUNGE_KUTTA(todai_rkf45, 0)},
    &(const toda_method){METHOD("ab4rk", 4, QP, "four-step Adams-Bashforth, started by rk4"),
                         ADAMS(false)},
    &(const toda_method){
        METHOD("fehlberg45", 5, QP, "Fehlberg's 4(5) pair, keeping the fifth order"),
        RUNGE_KUTTA(todai_fehlberg45, TODA_METHOD_ADAPTIVE), .tolerance = 1e-10},
    &(const toda_method){
        METHOD("fehlberg78", 8, QP, "Fehlberg's 7(8) pair, keeping the eighth order"),
        RUNGE_KUTTA(todai_fehlberg78, TODA_METHOD_ADAPTIVE)},
    &todai_taylor_method,
    &todai_baoab,
};

/* These come after the splittings. Add new methods at the end, so that none changes its index. */
static const toda_method *const later_methods[] = {
    &(const toda_method){
        METHOD("dopri87", 8, QP, "Prince and Dormand's 8(7) pair, keeping the eighth order"),
        RUNGE_KUTTA(todai_dopri87, TODA_METHOD_ADAPTIVE)},
    &(const toda_method){METHOD("gauss2", 2, QP, "implicit midpoint rule"), GAUSS(todai_gauss2)},
    &(const toda_method){METHOD("gauss4", 4, QP, "Gauss-Legendre, 2 stages"), GAUSS(todai_gauss4)},
    &(const toda_method){METHOD("gauss6", 6, QP, "Gauss-Legendre, 3 stages"), GAUSS(todai_gauss6)},
    &(const toda_method){METHOD("gauss8", 8, QP, "Gauss-Legendre, 4 stages"), GAUSS(todai_gauss8)},
    &todai_chin4,
    &todai_takahashi4,
    &todai_obabo,
    &todai_nose_hoover,
    &todai_andersen,
    &todai_trig2,
    &todai_avf2,
};

enum {
    FIRST = sizeof methods / sizeof(const toda_method *),
    LATER = sizeof later_methods / sizeof(const toda_method *)
};

size_t toda_method_count(void)
{
    return FIRST + todai_splitting_method_count + LATER;
}

const toda_method *toda_method_at(size_t index)
{
    if (index < FIRST)
        return methods[index];
    index -= FIRST;
    if (index < todai_splitting_method_count)
        return &todai_splitting_methods[index];
    index -= todai_splitting_method_count;
    return index < LATER ? later_methods[index] : NULL;
}

toda_status toda_method_find(const toda_method **method, const char *name, toda_error *error)
{
    TODAI_REQUIRE(method, error);
    *method = NULL;
    TODAI_REQUIRE(name, error);
    for (size_t i = 0; (*method = toda_method_at(i)); i++)
        if (strcmp((*method)->name, name) == 0)
            return TODA_OK;
    char known[TODA_MESSAGE_SIZE] = "";
    for (size_t i = 0, used = 0; i < toda_method_count() && used < sizeof known; i++)
        used += (size_t)snprintf(known + used, sizeof known - used, "%s%s", i ? ", " : "",
                                 toda_method_at(i)->name);
    return TODAI_FAIL(error, TODA_ERROR_UNKNOWN_NAME, "unknown method '%.64s'; the methods are %s",
                      name, known);
}
