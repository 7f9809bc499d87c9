/* Where a bond counts as broken. */
#include "initial/thermal/gibbs.h"

/* There the Morse well has 1.3% of its depth left, and Lennard-Jones's 0.8%. */
#define MORSE_DECAY_LENGTHS 5
#define LENNARD_JONES_SPACINGS 1.5

bool todai_bond_is_whole(todai_family family, const todai_bond *bond, double r, bool is_held)
{
    switch (family) {
    case TODAI_FAMILY_POLYNOMIAL: /* short of the top of the barrier */
        return bond->beta > 0 || bond->stiffness + r * (bond->alpha + r * bond->beta) > 0;
    case TODAI_FAMILY_MORSE:
        return is_held || bond->decay * r < MORSE_DECAY_LENGTHS;
    case TODAI_FAMILY_LENNARD_JONES:
        return is_held || r < LENNARD_JONES_SPACINGS * bond->spacing;
    case TODAI_FAMILY_HERTZ:
        return is_held || bond->overlap > 0 || r <= 0;
    case TODAI_FAMILY_TODA:
    case TODAI_FAMILY_ROTOR:
    case TODAI_FAMILY_CALLBACK:
        break;
    }
    return true;
}
