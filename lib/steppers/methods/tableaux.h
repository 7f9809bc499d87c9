/* The built-in tableaux that only the catalog uses. */
#ifndef TODAI_STEPPERS_METHODS_TABLEAUX_H
#define TODAI_STEPPERS_METHODS_TABLEAUX_H

#include <toda/method.h>

extern const toda_tableau todai_dopri87, todai_gauss2, todai_gauss4, todai_gauss6, todai_gauss8;

#endif
