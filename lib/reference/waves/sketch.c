#include "reference/waves/sketch.h"

#include <math.h>

#include "state/lattice/state.h"

/* The step of u. The last place has R = 2e-4 of the crest, where V still has most of its digits. */
static const double STEP = 0.01;

static bool are_equal(const double *values, size_t count)
{
    for (size_t i = 1; values && i < count; i++)
        if (values[i] != values[0])
            return false;
    return true;
}

double todai_carrier_at(todai_carrier *carrier, todai_order order, double strain)
{
    double value = NAN, *outputs[TODAI_ORDERS] = {NULL};
    outputs[order] = &value;
    if (!carrier->failure)
        carrier->failure =
            todai_model_bonds_at(carrier->model, 0, carrier->bond, 0, 1, &strain, outputs);
    if (order == TODAI_ENERGY)
        return value - carrier->rest.energy - carrier->rest.slope * strain;
    return order == TODAI_SLOPE ? value - carrier->rest.slope : value;
}

toda_status todai_carrier_of(todai_carrier *carrier, const toda_lattice *lattice, double speed,
                             toda_error *error)
{
    const toda_chain *chain = &lattice->model->chain;
    TODAI_TRY(todai_model_require(lattice->model, TODAI_TERMS_WEIGHTS | TODAI_TERM_CALLBACK,
                                  "a solitary wave", "it needs equal bonds and no other force",
                                  error));
    *carrier = (todai_carrier){.model = lattice->model, .speed = speed};
    size_t bonds;
    toda_lattice_bonds(lattice, &carrier->bond, &bonds);
    if (chain->ends != TODA_ENDS_INFINITE && bonds == 0)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "a solitary wave needs a chain with bonds");
    if (!are_equal(chain->masses, chain->particles) || !are_equal(chain->springs, bonds))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "a solitary wave needs equal masses and equal springs; on other chains "
                          "it radiates");
    carrier->mass = chain->masses ? chain->masses[0] : 1;
    carrier->inertia = carrier->mass * speed * speed;
    carrier->rest = (todai_derivatives){todai_carrier_at(carrier, TODAI_ENERGY, 0),
                                        todai_carrier_at(carrier, TODAI_SLOPE, 0),
                                        todai_carrier_at(carrier, TODAI_CURVATURE, 0)};
    const double stiffness = carrier->rest.curvature;
    if (!(stiffness >= 0 && isfinite(stiffness + carrier->rest.slope + carrier->rest.energy)))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "there is no solitary wave: the chain is not stable at r = 0, where "
                          "V'' = %g",
                          stiffness);
    if (!(carrier->inertia > stiffness))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "there is no solitary wave of speed %.15g: it must be faster than sound, "
                          "whose speed is %.15g",
                          speed, sqrt(stiffness / carrier->mass));
    return TODA_OK;
}

/* Positive below the crest. */
static double shortfall(todai_carrier *carrier, double strain)
{
    return 1 -
           2 * todai_carrier_at(carrier, TODAI_ENERGY, strain) / strain / strain / carrier->inertia;
}

/* Positive where V gains on I r^2 / 2. */
static double gain(todai_carrier *carrier, double strain)
{
    return todai_carrier_at(carrier, TODAI_SLOPE, strain) / strain / carrier->inertia - 1;
}

/* The last strain from `near` towards `far` at which the function is positive. */
static double bisect(todai_carrier *carrier, double (*function)(todai_carrier *, double),
                     double near, double far)
{
    for (int halving = 0; halving < 60; halving++) {
        const double middle = (near + far) / 2;
        *(function(carrier, middle) > 0 ? &near : &far) = middle;
    }
    return near;
}

/* The size of the crest of this sign; infinite if there is none. */
static double find_crest(todai_carrier *carrier, double sign)
{
    enum { PER_OCTAVE = 32, OCTAVES = 100 };
    double near = sign * exp2(-OCTAVES), before = gain(carrier, near);
    for (int i = 1 - OCTAVES * PER_OCTAVE; i <= OCTAVES * PER_OCTAVE; i++) {
        const double far = sign * exp2((double)i / PER_OCTAVE), now = gain(carrier, far);
        /* A V that cancels is all rounding at small strains, so the force must agree. Under a wave
         * with a flat top, V is ahead only near the strain where it ceases to gain. */
        if (before > 0 || !(now <= 0)) {
            const double best = now <= 0 ? bisect(carrier, gain, near, far) : far;
            if (!(shortfall(carrier, best) > 0) && shortfall(carrier, near) > 0) {
                const double crest = bisect(carrier, shortfall, near, best);
                /* Otherwise V has only ceased to be defined. */
                if (shortfall(carrier, crest) < 1e-3 && gain(carrier, crest) > 0)
                    return fabs(crest);
            }
        }
        if (isnan(now))
            break;
        near = far;
        before = now;
    }
    return INFINITY;
}

/* Tails fall as exp(-rate |x|), where sinh(rate / 2) / (rate / 2) is the Mach number. */
static double decay_rate(const todai_carrier *carrier)
{
    if (carrier->rest.curvature == 0)
        return INFINITY;
    const double mach = sqrt(carrier->inertia / carrier->rest.curvature);
    double low = 0, high = 700;
    for (int halving = 0; halving < 60; halving++) {
        const double middle = (low + high) / 2;
        *(sinh(middle) < mach * middle ? &low : &high) = middle;
    }
    return 2 * high;
}

static double height(double crest, double u)
{
    return crest / (cosh(u) * cosh(u));
}

toda_status todai_sketch_of(todai_sketch *sketch, todai_carrier *carrier, toda_polarity polarity,
                            toda_error *error)
{
    const double down = polarity == TODA_POLARITY_RAREFACTION ? INFINITY : find_crest(carrier, -1);
    const double up = polarity == TODA_POLARITY_COMPRESSION ? INFINITY : find_crest(carrier, 1);
    if (isinf(down) && isinf(up))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "there is no solitary wave of speed %.15g: the bond must stiffen until "
                          "V(r) overtakes m c^2 r^2 / 2, and it does so at no %sstrain",
                          carrier->speed,
                          polarity == TODA_POLARITY_AUTO          ? ""
                          : polarity == TODA_POLARITY_COMPRESSION ? "negative "
                                                                  : "positive ");
    sketch->crest = up < down * (1 - 1e-9) ? up : -down;
    sketch->places[0] = 0;
    for (int i = 0; i < TODAI_SKETCH_POINTS; i++) {
        const double u = (i + 0.5) * STEP;
        const double room = fmax(shortfall(carrier, height(sketch->crest, u)), 1e-18);
        sketch->places[i + 1] = sketch->places[i] + STEP * tanh(u) / sqrt(3 * room);
    }
    sketch->core = sketch->places[(int)(3 / STEP)];
    sketch->decay = decay_rate(carrier);
    return TODA_OK;
}

double todai_sketch_at(const todai_sketch *sketch, double distance)
{
    int low = 0, high = TODAI_SKETCH_POINTS;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(sketch->places[middle] <= distance ? &low : &high) = middle;
    }
    const double *ends = sketch->places + low;
    return height(sketch->crest, STEP * (low + (distance - ends[0]) / (ends[1] - ends[0])));
}
