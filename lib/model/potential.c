/* All that the library knows of each potential, apart from the kernels' formulas on vectors. */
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

#define POLYNOMIAL(name)                                                                           \
    name, TODAI_FAMILY_POLYNOMIAL, polynomial, polynomial_third, polynomial_confines,              \
        polynomial_law, 0

static const todai_potential potentials[] = {
    [TODA_POTENTIAL_TODA] = {"toda", TODAI_FAMILY_TODA, toda, toda_third, confines_if_stiff,
                             toda_law, .energy = "stiffness/decay^2 * exprem(-decay*r)"},
    [TODA_POTENTIAL_HARMONIC] = {POLYNOMIAL("harmonic"), .energy = "stiffness*r^2/2"},
    [TODA_POTENTIAL_ALPHA] = {POLYNOMIAL("alpha"), .energy = "stiffness*r^2/2 + alpha*r^3/3"},
    [TODA_POTENTIAL_BETA] = {POLYNOMIAL("beta"), .energy = "stiffness*r^2/2 + beta*r^4/4"},
    [TODA_POTENTIAL_ALPHA_BETA] = {POLYNOMIAL("alpha-beta"),
                                   .energy = "stiffness*r^2/2 + alpha*r^3/3 + beta*r^4/4"},
    [TODA_POTENTIAL_QUARTIC] = {POLYNOMIAL("quartic"), .energy = "beta*r^4/4"},
    [TODA_POTENTIAL_MORSE] = {"morse", TODAI_FAMILY_MORSE, morse, morse_third, never_confines,
                              morse_law, .energy = "stiffness/(2*decay^2) * excess^2",
                              .slope = "-stiffness/decay * excess*(1 + excess)",
                              .slope_is_rough = true, .let = "excess = expm1(-decay*r)"},
    [TODA_POTENTIAL_LENNARD_JONES] = {"lennard-jones", TODAI_FAMILY_LENNARD_JONES, lennard_jones,
                                      lennard_jones_third, never_confines, lennard_jones_law,
                                      .energy = "stiffness*spacing^2/72 * excess^2",
                                      .slope = "-stiffness*spacing^2/6 * u*excess*(1 + excess)",
                                      .let = "u = inverse_gap(spacing + r); x = -r*u; cube = x*(3 "
                                             "+ x*(3 + x)); excess = cube*(cube + 2)"},
    [TODA_POTENTIAL_HERTZ] =
        {"hertz", TODAI_FAMILY_HERTZ, hertz, hertz_third, hertz_confines, hertz_law,
         .energy = "stiffness * ifelse(abs(r) - overlap/2, far, overlap^exponent*near)",
         .slope = "stiffness*(load - max(overlap - r, 0)^(exponent - 1))", .slope_is_rough = true,
         .let = "load = overlap^(exponent - 1); shrink = log1p(-r/overlap);"
                "near = exprem(exponent*shrink)/exponent - exprem(shrink);"
                "far = (max(overlap - r, 0)^exponent - overlap*load)/exponent + load*r"},
    [TODA_POTENTIAL_CALLBACK] = {.name = "callback", .family = TODAI_FAMILY_CALLBACK},
    [TODA_POTENTIAL_ROTOR] = {"rotor", TODAI_FAMILY_ROTOR, rotor, rotor_third, confines_if_stiff,
                              rotor_law, TODAI_TWO_PI, .energy = "stiffness*versin(r)"},
};

const todai_potential *todai_potential_of(toda_potential potential)
{
    static const todai_potential formula = {.name = "formula", .family = TODAI_FAMILY_CALLBACK};
    if (potential == TODA_POTENTIAL_FORMULA)
        return &formula;
    return (size_t)potential < sizeof potentials / sizeof *potentials ? &potentials[potential]
                                                                      : NULL;
}

const char *toda_potential_name(toda_potential potential)
{
    const todai_potential *found = todai_potential_of(potential);
    return found ? found->name : NULL;
}
