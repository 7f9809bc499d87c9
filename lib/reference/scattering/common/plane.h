/* Complex arithmetic without the library calls that C's operators make. */
#ifndef TODAI_SCATTERING_PLANE_H
#define TODAI_SCATTERING_PLANE_H

#include <complex.h>
#include <math.h>

#define PI 3.14159265358979323846

typedef double complex cplx;

/* CMPLX, which glibc hides from clang. */
static inline cplx cplx_of(double re, double im)
{
    const union {
        double parts[2];
        cplx whole;
    } number = {{re, im}};
    return number.whole;
}

static inline double cplx_norm(cplx z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* For |z| between 1e-150 and 1e150. */
static inline cplx cplx_invert(cplx z)
{
    return conj(z) * (1 / cplx_norm(z));
}

static inline cplx cplx_expm1(cplx z)
{
    const double grown = expm1(creal(z)), sine = sin(cimag(z) / 2), cosine = cos(cimag(z) / 2);
    return cplx_of(grown - 2 * sine * sine * (1 + grown), 2 * sine * cosine * (1 + grown));
}

#endif
