/* All that the library knows of each built-in potential. Each is written so that nothing cancels
 * near r = 0. */
#include "model/potential.h"

static const todai_potential potentials[] = {
    [TODA_POTENTIAL_TODA] = {"toda", .energy = "stiffness/decay^2 * exprem(-decay*r)"},
    [TODA_POTENTIAL_HARMONIC] = {"harmonic", .energy = "stiffness*r^2/2"},
    [TODA_POTENTIAL_ALPHA] = {"alpha", .energy = "stiffness*r^2/2 + alpha*r^3/3"},
    [TODA_POTENTIAL_BETA] = {"beta", .energy = "stiffness*r^2/2 + beta*r^4/4"},
    [TODA_POTENTIAL_ALPHA_BETA] = {"alpha-beta",
                                   .energy = "stiffness*r^2/2 + alpha*r^3/3 + beta*r^4/4"},
    [TODA_POTENTIAL_QUARTIC] = {"quartic", .energy = "beta*r^4/4"},
    [TODA_POTENTIAL_MORSE] = {"morse", .energy = "stiffness/(2*decay^2) * excess^2",
                              .slope = "-stiffness/decay * excess*(1 + excess)",
                              .slope_is_rough = true, .let = "excess = expm1(-decay*r)"},
    [TODA_POTENTIAL_LENNARD_JONES] =
        {"lennard-jones", .energy = "stiffness*spacing^2/72 * (cube*(cube + 2))^2",
         .slope = "stiffness*r*lj_secant(y)",
         .let = "y = r/spacing; x = -y*inverse_gap(1 + y); cube = x*(3 + x*(3 + x))"},
    [TODA_POTENTIAL_HERTZ] =
        {"hertz", .energy = "stiffness * ifelse(abs(r) - overlap/2, far, overlap^exponent*near)",
         .slope = "stiffness*(load - max(overlap - r, 0)^(exponent - 1))", .slope_is_rough = true,
         .let = "load = overlap^(exponent - 1); shrink = log1p(-r/overlap);"
                "near = exprem(exponent*shrink)/exponent - exprem(shrink);"
                "far = (max(overlap - r, 0)^exponent - overlap*load)/exponent + load*r"},
    [TODA_POTENTIAL_CALLBACK] = {.name = "callback"},
    [TODA_POTENTIAL_ROTOR] = {"rotor", .energy = "stiffness*versin(r)"},
};

const todai_potential *todai_potential_of(toda_potential potential)
{
    static const todai_potential formula = {.name = "formula"};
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
