/** @file
 * True solutions of chains that are not integrable: solitary waves and periodic orbits.
 *
 * Both are known at any time, so they serve as initial data and, through
 * toda_reference_options::wave, as references. docs/waves.md gives the methods and their limits.
 */
#ifndef TODA_WAVES_H
#define TODA_WAVES_H

#include <toda/lattice.h>

TODA_BEGIN_DECLS

/** A solitary wave or a periodic orbit, with its chain. It never changes once made. @since 1.2 */
typedef struct toda_wave toda_wave;

/** The sign of a solitary wave's strain. @since 1.2 */
typedef enum toda_polarity {
    TODA_POLARITY_AUTO = 0,        /**< The lower wave if there are two; at a tie, compression. */
    TODA_POLARITY_COMPRESSION = 1, /**< r < 0. */
    TODA_POLARITY_RAREFACTION = 2  /**< r > 0. */
} toda_polarity;

/** "auto", "compression" or "rarefaction"; NULL past the last. @since 1.2 */
TODA_API const char *toda_polarity_name(toda_polarity polarity);

/** Finds the solitary wave r[n] = R(n - @p position - @p speed t) of @p lattice's chain, whose
 * crest is R(0). A negative speed moves left. The chain must have equal masses, equal bonds and no
 * other force. A finite chain takes the part that lies on its own bonds and particles.
 * @retval TODA_ERROR_UNSUPPORTED There is no such wave, and the message says why. @since 1.2 */
TODA_API toda_status toda_wave_new_solitary(toda_wave **wave, const toda_lattice *lattice,
                                            double speed, double position, toda_polarity polarity,
                                            toda_error *error);

/** Sets the state to that wave at time 0. The lattice gets the wave's warnings. @since 1.2 */
TODA_API toda_status toda_lattice_set_solitary(toda_lattice *lattice, double speed, double position,
                                               toda_polarity polarity, toda_error *error);

/** Frees a wave; NULL is fine. @since 1.2 */
TODA_API void toda_wave_free(toda_wave *wave);

/** The wave at its start, with the warnings about it. It lives as long as the wave. NULL for NULL.
 * @since 1.2 */
TODA_API const toda_lattice *toda_wave_lattice(const toda_wave *wave);

/** Makes a new lattice that holds the wave when its clock reads @p time. @p estimate, which may be
 * NULL, gets how far any strain or momentum may be from what toda_wave_lattice() truly becomes by
 * then. It grows with time, and exponentially if the wave is unstable. @since 1.2 */
TODA_API toda_status toda_wave_at(const toda_wave *wave, double time, toda_lattice **lattice,
                                  double *estimate, toda_error *error);

/** What is known of a wave. Fields of the other kind of wave are 0. @since 1.2 */
typedef struct toda_wave_summary {
    size_t size;      /**< How much of this struct the running library has. */
    double amplitude; /**< R(0), or an orbit's largest |q| at its start. */
    double energy;    /**< At the start. */
    double estimate;  /**< The error of any strain or momentum at the start. */
    double speed;     /**< Of a solitary wave. */
    double frequency; /**< An orbit's angular frequency. */
    double residual;  /**< The largest change of any q or p over one period. */
    double radius;    /**< The largest size of a Floquet multiplier. */
    double parameter; /**< The value of the parameter, on a branch. */
    /** How many multipliers lie outside the unit circle; 1 for a solitary wave that may be
     * unstable. */
    size_t unstable;
    uint64_t marks; /**< On a branch, a sum of `toda_mark`. */
} toda_wave_summary;

/** The summary, which lives as long as the wave; NULL for NULL. @since 1.2 */
TODA_API const toda_wave_summary *toda_wave_describe(const toda_wave *wave);

TODA_END_DECLS

#endif
