/* V, V' and V'' of each potential in plain scalar code. The kernels have their own, on vectors. */
#include "model/potential.h"

#include <math.h>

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

static todai_derivatives rotor(const todai_bond *bond, double r)
{
    const todai_derivatives at = todai_one_minus_cosine(r);
    const double k = bond->stiffness;
    return (todai_derivatives){k * at.energy, k * at.slope, k * at.curvature};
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
        polynomial_law, 0

static const todai_potential potentials[] = {
    [TODA_POTENTIAL_TODA] = {"toda", TODAI_FAMILY_TODA, STIFFNESS | DECAY, toda, toda_third,
                             confines_if_stiff, toda_law, 0},
    [TODA_POTENTIAL_HARMONIC] = {POLYNOMIAL("harmonic", STIFFNESS)},
    [TODA_POTENTIAL_ALPHA] = {POLYNOMIAL("alpha", STIFFNESS | ALPHA)},
    [TODA_POTENTIAL_BETA] = {POLYNOMIAL("beta", STIFFNESS | BETA)},
    [TODA_POTENTIAL_ALPHA_BETA] = {POLYNOMIAL("alpha-beta", STIFFNESS | ALPHA | BETA)},
    [TODA_POTENTIAL_QUARTIC] = {POLYNOMIAL("quartic", BETA)},
    [TODA_POTENTIAL_MORSE] = {"morse", TODAI_FAMILY_MORSE, STIFFNESS | DECAY, morse, morse_third,
                              never_confines, morse_law, 0},
    [TODA_POTENTIAL_LENNARD_JONES] = {"lennard-jones", TODAI_FAMILY_LENNARD_JONES,
                                      STIFFNESS | SPACING, lennard_jones, lennard_jones_third,
                                      never_confines, lennard_jones_law, 0},
    [TODA_POTENTIAL_HERTZ] = {"hertz", TODAI_FAMILY_HERTZ, STIFFNESS | EXPONENT | OVERLAP, hertz,
                              hertz_third, hertz_confines, hertz_law, 0},
    [TODA_POTENTIAL_CALLBACK] = {.name = "callback", .family = TODAI_FAMILY_CALLBACK},
    [TODA_POTENTIAL_ROTOR] = {"rotor", TODAI_FAMILY_ROTOR, STIFFNESS, rotor, rotor_third,
                              confines_if_stiff, NULL, TODAI_TWO_PI},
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
