/* All that the library knows of each potential, apart from the kernels' formulas on vectors. */
#include "model/potential.h"

#include <math.h>

#include "kernels/model/energy.h"

/* exp(x) - 1 - x, without cancellation. For |x| <= 1/2, 17 terms reach the last bit. */
static double exp_remainder(double x)
{
    if (fabs(x) > 0.5)
        return expm1(x) - x;
    double sum = 1;
    for (int k = 17; k > 2; k--)
        sum = 1 + sum * x * (1.0 / k);
    return 0.5 * x * x * sum;
}

static todai_derivatives polynomial(const todai_bond *bond, double r)
{
    const double k = bond->stiffness, alpha = bond->alpha, beta = bond->beta;
    return (todai_derivatives){r * r * (k / 2 + r * (alpha / 3 + r * (beta / 4))),
                               r * (k + r * (alpha + r * beta)),
                               k + r * (2 * alpha + 3 * beta * r)};
}

static void polynomial_energies(const todai_bond *bond, const todai_kernels *kernels,
                                const double *restrict r, double *restrict out, ptrdiff_t count)
{
    (void)kernels;
    const double c[] = {bond->stiffness / 2, bond->alpha / 3, bond->beta / 4};
    todai_energy_kernels_best()->polynomial(c, r, NULL, out, count);
}

static double polynomial_third(const todai_bond *bond)
{
    return 2 * bond->alpha;
}

static bool polynomial_confines(const todai_bond *bond)
{
    return bond->beta > 0 || (bond->beta == 0 && bond->alpha == 0 && bond->stiffness > 0);
}

static todai_law polynomial_law(const todai_bond *bond)
{
    return (todai_law){TODAI_LAW_POLYNOMIAL, {bond->stiffness, bond->alpha, bond->beta}};
}

static todai_derivatives toda(const todai_bond *bond, double r)
{
    const double k = bond->stiffness, decay = bond->decay;
    return (todai_derivatives){k / (decay * decay) * exp_remainder(-decay * r),
                               -k / decay * expm1(-decay * r), k * exp(-decay * r)};
}

static double toda_third(const todai_bond *bond)
{
    return -bond->stiffness * bond->decay;
}

static todai_law toda_law(const todai_bond *bond)
{
    const double k = bond->stiffness, decay = bond->decay;
    return (todai_law){k == 1 && decay == 1 ? TODAI_LAW_TODA : TODAI_LAW_SCALED_TODA,
                       {k / decay, decay}};
}

static void toda_energies(const todai_bond *bond, const todai_kernels *kernels,
                          const double *restrict r, double *restrict out, ptrdiff_t count)
{
    const todai_law law = toda_law(bond);
    kernels->energies(&law, NULL, r, out, count);
}

static todai_derivatives morse(const todai_bond *bond, double r)
{
    const double k = bond->stiffness, decay = bond->decay;
    const double excess = expm1(-decay * r), power = exp(-decay * r);
    return (todai_derivatives){0.5 * k * excess * excess / (decay * decay),
                               -k / decay * excess * power, k * power * (1 + 2 * excess)};
}

static double morse_third(const todai_bond *bond)
{
    return -3 * bond->stiffness * bond->decay;
}

static todai_law morse_law(const todai_bond *bond)
{
    return (todai_law){TODAI_LAW_MORSE, {bond->stiffness / bond->decay, bond->decay}};
}

static void morse_energies(const todai_bond *bond, const todai_kernels *kernels,
                           const double *restrict r, double *restrict out, ptrdiff_t count)
{
    const todai_law law = morse_law(bond);
    kernels->energies(&law, NULL, r, out, count);
}

static todai_derivatives lennard_jones(const todai_bond *bond, double r)
{
    const double d = bond->spacing;
    if (!(d + r > 0))
        return (todai_derivatives){INFINITY, -INFINITY, INFINITY};
    const double excess = expm1(-6 * log1p(r / d)), power = 1 + excess;
    const double scale = bond->stiffness * d * d / 6;
    return (todai_derivatives){scale / 12 * excess * excess, -scale * power * excess / (d + r),
                               scale * power * (6 + 13 * excess) / ((d + r) * (d + r))};
}

/* (1 + x)^6 - 1 is expanded so that nothing cancels near x = 0. */
static void lennard_jones_energies(const todai_bond *bond, const todai_kernels *kernels,
                                   const double *restrict r, double *restrict out, ptrdiff_t count)
{
    (void)kernels;
    const double d = bond->spacing, scale = bond->stiffness * d * d / 72;
    for (ptrdiff_t i = 0; i < count; i++) {
        const double gap = d + r[i], x = -r[i] / (gap + fabs(gap)) * 2;
        const double cube = x * (3 + x * (3 + x)), excess = cube * (cube + 2);
        out[i] = scale * excess * excess;
    }
}

static double lennard_jones_third(const todai_bond *bond)
{
    return -21 * bond->stiffness / bond->spacing;
}

static todai_law lennard_jones_law(const todai_bond *bond)
{
    const double d = bond->spacing;
    return (todai_law){TODAI_LAW_LENNARD_JONES, {bond->stiffness * d * d / 6, d}};
}

static todai_derivatives hertz(const todai_bond *bond, double r)
{
    const double k = bond->stiffness, n = bond->exponent, c = bond->overlap;
    const double load = pow(c, n - 1);
    if (!(r < c))
        return (todai_derivatives){k * load * (r - c / n), k * load, 0};
    const double curvature = k * (n - 1) * pow(c - r, n - 2);
    if (!(fabs(r) < 0.5 * c))
        return (todai_derivatives){k * ((pow(c - r, n) - c * load) / n + load * r),
                                   k * (load - pow(c - r, n - 1)), curvature};
    const double logarithm = log1p(-r / c);
    return (todai_derivatives){k * c * load *
                                   (exp_remainder(n * logarithm) / n - exp_remainder(logarithm)),
                               -k * load * expm1((n - 1) * logarithm), curvature};
}

/* Without an overlap, this is the limit from the side where the beads are apart. */
static double hertz_third(const todai_bond *bond)
{
    const double n = bond->exponent, c = bond->overlap;
    return c > 0 ? -bond->stiffness * (n - 1) * (n - 2) * pow(c, n - 3) : 0;
}

static bool hertz_confines(const todai_bond *bond)
{
    return bond->stiffness > 0 && bond->overlap > 0;
}

static todai_law hertz_law(const todai_bond *bond)
{
    return (todai_law){TODAI_LAW_HERTZ, {bond->stiffness, bond->overlap, bond->exponent - 1}};
}

/* For n = 5/2, with a^2 = c - r and b^2 = c, V is k (2 a^5 - 5 a^2 b^3 + 3 b^5) / 5, which has the
 * factor (a - b)^2. Once the beads part, only the load does work. */
static void sphere_energies(const todai_bond *bond, const double *restrict r, double *restrict out,
                            ptrdiff_t count)
{
    const double k = bond->stiffness, c = bond->overlap, b = sqrt(c);
    for (ptrdiff_t i = 0; i < count; i++) {
        const double apart = (r[i] - c + fabs(r[i] - c)) / 2, within = r[i] - apart;
        const double a = sqrt(fabs(c - within)), difference = within / (a + b);
        const double rest = a * (a * (0.4 * a + 0.8 * b) + 1.2 * c) + 0.6 * b * c;
        out[i] = k * (difference * difference * rest + b * c * apart);
    }
}

static void hertz_energies(const todai_bond *bond, const todai_kernels *kernels,
                           const double *restrict r, double *restrict out, ptrdiff_t count)
{
    if (bond->overlap == 0) {
        /* V is homogeneous of degree n, so it is r V' / n. */
        const todai_law law = hertz_law(bond);
        const double share = 1 / bond->exponent;
        kernels->slopes(&law, NULL, r, out, count);
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] *= share * r[i];
    } else if (bond->exponent == 2.5) {
        sphere_energies(bond, r, out, count);
    } else {
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = hertz(bond, r[i]).energy;
    }
}

static todai_derivatives rotor(const todai_bond *bond, double r)
{
    const todai_derivatives at = todai_one_minus_cosine(r);
    const double k = bond->stiffness;
    return (todai_derivatives){k * at.energy, k * at.slope, k * at.curvature};
}

static void rotor_energies(const todai_bond *bond, const todai_kernels *kernels,
                           const double *restrict r, double *restrict out, ptrdiff_t count)
{
    const double depth = 2 * bond->stiffness;
    for (ptrdiff_t i = 0; i < count; i++)
        out[i] = r[i] / 2;
    kernels->sines(out, out, NULL, count);
    for (ptrdiff_t i = 0; i < count; i++)
        out[i] *= depth * out[i];
}

static todai_law rotor_law(const todai_bond *bond)
{
    return (todai_law){TODAI_LAW_ROTOR, {bond->stiffness}};
}

static double rotor_third(const todai_bond *bond)
{
    (void)bond;
    return 0;
}

static bool confines_if_stiff(const todai_bond *bond)
{
    return bond->stiffness > 0;
}

static bool never_confines(const todai_bond *bond)
{
    (void)bond;
    return false;
}

/* Half angles keep the energy's digits near the minimum. */
todai_derivatives todai_one_minus_cosine(double angle)
{
    const double sine = sin(angle / 2), cosine = cos(angle / 2);
    return (todai_derivatives){2 * sine * sine, 2 * sine * cosine, 1 - 2 * sine * sine};
}

enum {
    STIFFNESS = 1 << TODA_PARAMETER_STIFFNESS,
    ALPHA = 1 << TODA_PARAMETER_ALPHA,
    BETA = 1 << TODA_PARAMETER_BETA,
    DECAY = 1 << TODA_PARAMETER_DECAY,
    SPACING = 1 << TODA_PARAMETER_SPACING,
    EXPONENT = 1 << TODA_PARAMETER_EXPONENT,
    OVERLAP = 1 << TODA_PARAMETER_OVERLAP
};

#define POLYNOMIAL(name, parameters)                                                               \
    name, TODAI_FAMILY_POLYNOMIAL, parameters, polynomial, polynomial_third, polynomial_confines,  \
        polynomial_law, polynomial_energies, 0

static const todai_potential potentials[] = {
    [TODA_POTENTIAL_TODA] = {"toda", TODAI_FAMILY_TODA, STIFFNESS | DECAY, toda, toda_third,
                             confines_if_stiff, toda_law, toda_energies, 0},
    [TODA_POTENTIAL_HARMONIC] = {POLYNOMIAL("harmonic", STIFFNESS)},
    [TODA_POTENTIAL_ALPHA] = {POLYNOMIAL("alpha", STIFFNESS | ALPHA)},
    [TODA_POTENTIAL_BETA] = {POLYNOMIAL("beta", STIFFNESS | BETA)},
    [TODA_POTENTIAL_ALPHA_BETA] = {POLYNOMIAL("alpha-beta", STIFFNESS | ALPHA | BETA)},
    [TODA_POTENTIAL_QUARTIC] = {POLYNOMIAL("quartic", BETA)},
    [TODA_POTENTIAL_MORSE] = {"morse", TODAI_FAMILY_MORSE, STIFFNESS | DECAY, morse, morse_third,
                              never_confines, morse_law, morse_energies, 0},
    [TODA_POTENTIAL_LENNARD_JONES] = {"lennard-jones", TODAI_FAMILY_LENNARD_JONES,
                                      STIFFNESS | SPACING, lennard_jones, lennard_jones_third,
                                      never_confines, lennard_jones_law, lennard_jones_energies, 0},
    [TODA_POTENTIAL_HERTZ] = {"hertz", TODAI_FAMILY_HERTZ, STIFFNESS | EXPONENT | OVERLAP, hertz,
                              hertz_third, hertz_confines, hertz_law, hertz_energies, 0},
    [TODA_POTENTIAL_CALLBACK] = {.name = "callback", .family = TODAI_FAMILY_CALLBACK},
    [TODA_POTENTIAL_ROTOR] = {"rotor", TODAI_FAMILY_ROTOR, STIFFNESS, rotor, rotor_third,
                              confines_if_stiff, rotor_law, rotor_energies, TODAI_TWO_PI},
};

const todai_potential *todai_potential_of(toda_potential potential)
{
    return (size_t)potential < sizeof potentials / sizeof *potentials ? &potentials[potential]
                                                                      : NULL;
}

const char *toda_potential_name(toda_potential potential)
{
    const todai_potential *found = todai_potential_of(potential);
    return found ? found->name : NULL;
}
