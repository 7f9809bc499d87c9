/* The one table of options. Help, the man page, the manual's list, the bindings' keywords and what
 * a checkpoint remembers all come from it. */
#include "study/options.h"

#include <string.h>

#define OPTION(name, value, kind, role, help, needs)                                               \
    {                                                                                              \
        sizeof(toda_option), name, value, help, needs, GROUP, TODA_OPTION_##kind, TODA_ROLE_##role \
    }

#define STEPPER "a stepping method, not a reference"
#define BATH_METHOD "a method that 'toda list' marks with b, such as obabo"
#define MEASUREMENT "--average, --correlate or --power-spectrum"
#define RANDOM "random data, a draw, --baths, --exchange, or Lyapunov exponents"
#define FINITE TODAI_FINITE_ENDS

/* clang-format off */
static const toda_option options[] = {
#define GROUP "Problem"
    OPTION("data", "NAME|FILE", TEXT, ORIGIN,
           "a name from 'toda list', a file, - for stdin, or 'q = F; p = F'", ""),
    OPTION("time", "T", NUMBERS, SPAN, "the final time, which may be negative", ""),
    OPTION("until", "COLUMN=X", TEXT, SHAPE,
           "end earlier, where a column such as q_5 first crosses X", STEPPER),
    OPTION("method", "M", TEXT, ORIGIN,
           "auto (default), or a name from 'toda list'", ""),
    OPTION("dt", "H", NUMBERS, SPAN, "the step; an optional bound for an adaptive method", STEPPER),
    OPTION("baths", "LIST", TEXT, ORIGIN,
           "baths SITE:TEMPERATURE:FRICTION; SITE may be N or all", BATH_METHOD),
    OPTION("exchange", "RATE", NUMBERS, ORIGIN,
           "neighbours swap their momenta at this rate", BATH_METHOD),
    OPTION("members", "M", NUMBERS, ORIGIN, "run an ensemble of M chains", STEPPER),
    OPTION("first-member", "I", NUMBERS, ORIGIN,
           "number the members from I; one chain is member I", STEPPER),
    OPTION("scan", "NAME=LIST", ITEMS, ORIGIN,
           "run for each value of a flag or a name; repeat it for a grid", ""),
    OPTION("threads", "N|all", NUMBERS, SITTING,
           "default: 1 for one chain, and otherwise all", ""),
#undef GROUP
#define GROUP "What to print (by default, the state at the end)"
    OPTION("observe", "LIST", TEXT, QUESTION,
           "observables from 'toda list', against time", STEPPER),
    OPTION("average", "LIST", TEXT, QUESTION,
           "their means over time and members, with errors", STEPPER),
    OPTION("correlate", "LIST", TEXT, QUESTION,
           "their correlations in time, and along a ring", STEPPER),
    OPTION("power-spectrum", "LIST", TEXT, QUESTION,
           "their power by wavenumber and frequency", STEPPER),
    OPTION("tangent-matrix", "", SWITCH, QUESTION,
           "the derivative of the final q and p by the first", STEPPER),
    OPTION("mean", "", SWITCH, DETAIL,
           "the members' mean and its error, in place of their rows", "--members"),
    OPTION("sites", "LO:HI", RANGE, SHAPE, "the sites to print (default: all but the background)",
           "a state to print, or an observable that has a value for each site"),
    OPTION("view", "NAME", TEXT, SHAPE, "ab (default), deviation, qp or strain",
           "a state to print, or --observe state"),
    OPTION("estimate", "", SWITCH, SHAPE,
           "add a column with each site's error", "--method ist or extended"),
#undef GROUP
#define GROUP "When to sample"
    OPTION("every", "INTERVAL", NUMBERS, SAMPLES,
           "the time between two samples", "--observe, " MEASUREMENT),
    OPTION("per-decade", "K", NUMBERS, SHAPE,
           "log-spaced samples: K in each decade, from t = INTERVAL on", "--observe and --every"),
    OPTION("times", "LIST", NUMBERS, SAMPLES, "sample at these times", "--observe"),
    OPTION("event", "COLUMN=X", TEXT, SAMPLES,
           "sample wherever a column such as q_5 crosses X", "--observe"),
    OPTION("crossing", "NAME", TEXT, SHAPE,
           "any (default), rising or falling", "--event or --until"),
    OPTION("from", "T0", NUMBERS, DETAIL, "leave out the time before T0", MEASUREMENT),
    OPTION("max-lag", "T", NUMBERS, DETAIL,
           "the longest lag of a correlation (default: the whole run)", "--correlate"),
    OPTION("segment", "T", NUMBERS, DETAIL,
           "the time that one transform spans (default: 16 to 512 samples)", "--power-spectrum"),
#undef GROUP
#define GROUP "Files"
    OPTION("output", "FILE", TEXT, PROGRAM, "write the table here: CSV, or FILE.npy or FILE.h5", ""),
    OPTION("plot", "FILE", TEXT, PROGRAM, "also draw FILE.png, .svg or .pdf, with gnuplot",
           "one state, a mean, a series, averages or correlations"),
    OPTION("figure", "NAME", TEXT, PROGRAM,
           "curves, or a map of sites and time", "--plot, and --observe or --correlate"),
    OPTION("log", "AXES", TEXT, PROGRAM, "logarithmic axes: x, y, xy or none", "--plot"),
    OPTION("checkpoint", "FILE", TEXT, SITTING,
           "save now and then, at the end, and on a signal", STEPPER),
    OPTION("save-every", "SECONDS", NUMBERS, SITTING,
           "between two checkpoints (default 60)", "--checkpoint"),
    OPTION("resume", "FILE", TEXT, SITTING,
           "go on from a checkpoint, by default to the same --time", ""),
#undef GROUP
#define GROUP "Stepping"
    OPTION("tol", "X", NUMBERS, ORIGIN, "the tolerance of auto, an adaptive method or a reference",
           "--method auto, or an adaptive method without --fixed-step"),
    OPTION("energy-tol", "X", NUMBERS, ORIGIN,
           "warn if the relative error of the energy passes X", STEPPER),
    OPTION("fixed-step", "", SWITCH, ORIGIN,
           "run an adaptive method at --dt", "an adaptive method"),
    OPTION("compensated", "", SWITCH, ORIGIN, "add up the steps with compensated summation",
           "a method that 'toda list' marks with c"),
    OPTION("kernel", "NAME", TEXT, SITTING,
           "auto (default), portable, avx2, avx512 or neon", "a stepping method"),
    OPTION("plugin", "FILE.so", TEXT, PROGRAM, "load a user's methods", "a method of the plugin"),
    OPTION("parameters", "LIST", NUMBERS, ORIGIN,
           "numbers for a method of the plugin", "a method that takes parameters"),
#undef GROUP
#define GROUP "Chain (by default the infinite Toda lattice; a LIST repeats along it; F is a formula)"
    OPTION("potential", "NAME|F", TEXT, ORIGIN,
           "toda (default), another from 'toda list', or a formula of r", ""),
    OPTION("ends", "NAME", TEXT, ORIGIN, "infinite (default), fixed, periodic, free or window", ""),
    OPTION("particles", "N", NUMBERS, ORIGIN, "the moving particles of a finite chain", FINITE),
    OPTION("first", "SITE", NUMBERS, ORIGIN,
           "the first site of a window (default: centred on 0)", "--ends window"),
    OPTION("stiffness", "LIST", NUMBERS, ORIGIN,
           "k of the potential (default 1)", "a potential other than quartic"),
    OPTION("alpha", "LIST", NUMBERS, ORIGIN,
           "the coefficient of r^3/3", "--potential alpha or alpha-beta"),
    OPTION("beta", "LIST", NUMBERS, ORIGIN,
           "the coefficient of r^4/4", "--potential beta, alpha-beta or quartic"),
    OPTION("decay", "LIST", NUMBERS, ORIGIN,
           "B in exp(-B r) (default 1)", "--potential toda or morse"),
    OPTION("spacing", "LIST", NUMBERS, ORIGIN,
           "the Lennard-Jones spacing (default 1)", "--potential lennard-jones"),
    OPTION("exponent", "LIST", NUMBERS, ORIGIN,
           "the Hertz exponent (default 2.5)", "--potential hertz"),
    OPTION("overlap", "LIST", NUMBERS, ORIGIN,
           "the Hertz compression at rest (default 0)", "--potential hertz"),
    OPTION("masses", "LIST", NUMBERS, ORIGIN, "the particles' masses", FINITE),
    OPTION("springs", "LIST", NUMBERS, ORIGIN, "factors on the bonds' whole potential", FINITE),
    OPTION("coupling", "D:F", ITEMS, ORIGIN,
           "add a potential of r and d for pairs at distance 2, 2-5 or all", FINITE),
    OPTION("onsite", "K2,K4|F", NUMBERS, ORIGIN,
           "add K2 q^2/2 + K4 q^4/4 at each particle, or a formula of q", FINITE),
    OPTION("cosine", "A[,L[,D]]", NUMBERS, ORIGIN,
           "add A (1 - cos(2 pi x / L)), where x = q + (n - 1) D", FINITE),
    OPTION("force", "LIST|F", NUMBERS, ORIGIN,
           "a force on each particle: constant, or a formula of q and p", FINITE),
    OPTION("friction", "F", TEXT, ORIGIN,
           "add a formula of r and its rate v to each bond's V'(r)", FINITE),
    OPTION("tension", "X", NUMBERS, ORIGIN, "pull the two ends apart", "--ends free"),
    OPTION("damping", "LIST", NUMBERS, ORIGIN, "add the force -G p", FINITE),
    OPTION("drive", "LIST", ITEMS, ORIGIN,
           "a force or a wall's q: SITE:A:OMEGA[:PHASE] for a sine, or SITE:F", FINITE),
    OPTION("coefficients", "FILE", TEXT, ORIGIN,
           "take masses, springs and other coefficients from its columns", FINITE),
    OPTION("let", "NAME=F", ITEMS, NAMES,
           "a name for a number, a formula, a draw or a quantity", "a formula that uses it"),
#undef GROUP
#define GROUP "Parameters of the data"
    OPTION("kappa", "K", NUMBERS, ORIGIN,
           "of PureS (default 0.4); a negative one moves right", "--data PureS"),
    OPTION("solitons", "LIST", TEXT, ORIGIN, "items KAPPA:POSITION", "--data solitons"),
    OPTION("mode", "K", NUMBERS, ORIGIN,
           "the normal mode, or the crests of a wave (default 1)", "--data mode or cnoidal"),
    OPTION("modulus", "M", NUMBERS, ORIGIN,
           "of a cnoidal wave, from 0 to 1 (default 0.9)", "--data cnoidal"),
    OPTION("amplitude", "X", NUMBERS, ORIGIN,
           "of a mode or a packet (default 1)", "--data mode or packet"),
    OPTION("phase", "X", NUMBERS, ORIGIN, "of a mode (default 0, which is at rest)", "--data mode"),
    OPTION("modes", "LO:HI", RANGE, ORIGIN, "the modes that share --energy", "--data modes"),
    OPTION("energy", "E", NUMBERS, ORIGIN,
           "the harmonic energy of the mode or the modes", "--data mode or modes"),
    OPTION("at", "SITE", NUMBERS, ORIGIN,
           "where a packet, a kick or a crest is (default: the middle)",
           "--data packet, kick or solitary"),
    OPTION("speed", "C", NUMBERS, ORIGIN,
           "of a solitary wave; a negative one moves left", "--data solitary"),
    OPTION("polarity", "NAME", TEXT, ORIGIN,
           "compression or rarefaction (default: the lower wave)", "--data solitary"),
    OPTION("width", "W", NUMBERS, ORIGIN, "of a packet, in sites", "--data packet"),
    OPTION("wavenumber", "K", NUMBERS, ORIGIN, "of a packet, from -pi to pi", "--data packet"),
    OPTION("momentum", "P", NUMBERS, ORIGIN, "of a kick (default 1)", "--data kick"),
    OPTION("temperature", "T|F", NUMBERS, ORIGIN,
           "of a thermal state; it may be a formula of n", "--data thermal"),
    OPTION("pressure", "P", NUMBERS, ORIGIN,
           "draw the bonds independently, under this added pressure", "--data thermal"),
    OPTION("spread", "DQ,DP", NUMBERS, ORIGIN,
           "add Gaussian noise of these deviations to each q and p", ""),
    OPTION("total-energy", "E", NUMBERS, ORIGIN, "scale any data to this exact energy", ""),
    OPTION("seed", "S", NUMBERS, ORIGIN, "of everything random (default 0)", RANDOM),
    OPTION("streams", "NAME", TEXT, ORIGIN,
           "members' seeds: consecutive (default) or independent", RANDOM),
    OPTION("generator", "NAME", TEXT, ORIGIN,
           "splitmix (default), or the faster philox", "--data thermal, --baths or --exchange"),
    OPTION("columns", "LIST", TEXT, ORIGIN,
           "name a file's columns, such as n,q,p; _ skips one", "a file to read"),
    OPTION("from-zero", "", SWITCH, ORIGIN,
           "a file numbers its particles from 0", "a file to read"),
};
/* clang-format on */

enum { OPTION_COUNT = sizeof options / sizeof *options };
_Static_assert((int)OPTION_COUNT <= (int)TODAI_NO_OPTION, "the options need more room");

const toda_option *toda_option_at(size_t index)
{
    return index < OPTION_COUNT ? &options[index] : NULL;
}

size_t todai_option_find(const char *name, size_t length)
{
    for (size_t index = 0; index < OPTION_COUNT; index++) {
        const char *known = options[index].name;
        size_t i = 0;
        while (i < length && known[i] && known[i] == (name[i] == '_' ? '-' : name[i]))
            i++;
        if (i == length && !known[i])
            return index;
    }
    return TODAI_NO_OPTION;
}

size_t todai_option_index(const char *name)
{
    return todai_option_find(name, strlen(name));
}
