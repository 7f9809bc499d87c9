/** @file
 * Integration methods: the table that defines one, the built-in ones, and methods made from
 * coefficients.
 */
#ifndef TODA_METHOD_H
#define TODA_METHOD_H

#include <toda/frame.h>
#include <toda/kernel.h>

TODA_BEGIN_DECLS

/** The variables that a method integrates. @since 1.0 */
typedef enum toda_variables {
    /** (q, p), held as strains and momenta: the same method with less round-off. Any chain. */
    TODA_VARIABLES_QP = 0,
    /** (a, b), held as a - 1/2 and b. The standard Toda potential with unit masses and springs. */
    TODA_VARIABLES_AB = 1
} toda_variables;

/** What a method claims and how it is to be called. @since 1.0 */
typedef enum toda_method_flag {
    TODA_METHOD_SYMPLECTIC = 1, /**< Each step is a symplectic map. */
    TODA_METHOD_REVERSIBLE = 2, /**< A step of -dt undoes a step of dt. */
    /** It sets toda_frame::error, and the driver chooses each step, one step per call. */
    TODA_METHOD_ADAPTIVE = 4,
    TODA_METHOD_BATHS = 8,        /**< It honours toda_stepper_options::baths. */
    TODA_METHOD_COMPENSATES = 16, /**< It honours toda_stepper_options::compensated. */
    /** It reads the frame's `start_` arrays, fills x, y and the history arrays, and itself returns
     * ::TODA_ERROR_BLOWUP for a result that is not finite. That saves a copy and a check. */
    TODA_METHOD_OUT_OF_PLACE = 32
} toda_method_flag;

/** A Langevin bath: dp = -friction p dt + sqrt(2 friction m temperature) dW. Its layout never
 * changes. @since 1.0 */
typedef struct toda_bath {
    int64_t site;       /**< The particle in the bath. */
    double temperature; /**< At least 0, with Boltzmann's constant 1. */
    double friction;    /**< A rate of at least 0. */
} toda_bath;

/** How a stepper runs its method. @since 1.0 */
typedef struct toda_stepper_options {
    size_t size;        /**< `sizeof(toda_stepper_options)`. */
    toda_kernel kernel; /**< The instruction set. */
    int threads;        /**< 0 means 1; or ::TODA_ALL_THREADS. It never changes a bit. */
    int compensated;    /**< Nonzero to add up the steps with compensated summation. */
    int fixed_step;     /**< Nonzero to run an adaptive method at dt, without error control. */
    /** An adaptive method's local error per step, relative to the largest entry of the state:
     * from 1e-18 to 0.1. 0 means the method's own default. */
    double tolerance;
    const toda_bath *baths; /**< At most one for each particle of a finite chain; copied. */
    size_t bath_count;      /**< How many baths. */
    uint64_t seed;          /**< The noise is a function of this, the site and the step count. */
} toda_stepper_options;

/** The storage that the library keeps for a method; see ::toda_frame. Its layout never changes.
 * @since 1.0 */
typedef struct toda_storage {
    size_t history_arrays; /**< Arrays kept between steps; at most 64. */
    size_t history_values; /**< Numbers kept between steps; at most 65,536. */
    size_t scratch_arrays; /**< Arrays for use within a call; at most 256. */
} toda_storage;

struct toda_method;

/** What toda_method::create is told, and what it may change. @since 1.0 */
typedef struct toda_setup {
    size_t size;                         /**< How much of this struct the running library has. */
    const struct toda_method *method;    /**< The stepper's copy of the method. */
    const toda_lattice *lattice;         /**< The lattice to be stepped. */
    const toda_stepper_options *options; /**< The options, with defaults filled in. */
    toda_storage storage;                /**< Starts as the method's; may be changed. */
    void *self;                          /**< Starts as the method's context; may be changed. */
} toda_setup;

/** A method. The built-in ones are tables like any user's. Only `size`, `name`, `order` and
 * `advance` are needed. A stepper copies the table; what it points to must outlive the stepper.
 * @since 1.0 */
typedef struct toda_method {
    size_t size;              /**< `sizeof(toda_method)`. */
    const char *name;         /**< 1 to 63 bytes. */
    const char *summary;      /**< One line for listings, or NULL. */
    int order;                /**< The claimed order of the global error. */
    toda_variables variables; /**< What x and y hold. */
    uint64_t flags;           /**< A sum of ::toda_method_flag. */
    double tolerance;         /**< An adaptive method's default tolerance; 0 means 1e-12. */
    toda_storage storage;     /**< What the library is to keep for it. */
    void *context;            /**< `self`, unless `create` says otherwise. */
    /** Takes @p steps steps of @p dt, which may be negative, by updating the frame's x and y. The
     * result should not depend on how steps are split among calls. After a failure the library
     * rolls the frame back; after a blow-up it repeats the steps singly, to find the last good one.
     */
    toda_status (*advance)(void *self, toda_frame *frame, double dt, uint64_t steps,
                           toda_error *error);
    /** Optional: prepares one stepper, or refuses its chain with ::TODA_ERROR_UNSUPPORTED. */
    toda_status (*create)(toda_setup *setup, toda_error *error);
    /** Optional: undoes a successful `create`. */
    void (*destroy)(void *self);
} toda_method;

/** How many methods are built in. @since 1.0 */
TODA_API size_t toda_method_count(void);

/** How many of them, from index 0, are the paper's. @since 1.0 */
#define TODA_PAPER_METHODS 7

/** A built-in method; NULL past the last. @since 1.0 */
TODA_API const toda_method *toda_method_at(size_t index);

/** Finds a built-in method by its name. @since 1.0 */
TODA_API toda_status toda_method_find(const toda_method **method, const char *name,
                                      toda_error *error);

/** The most stages of a tableau or a splitting. @since 1.0 */
#define TODA_MAX_STAGES 48

/** An explicit Runge-Kutta method. @since 1.0 */
typedef struct toda_tableau {
    size_t size;              /**< `sizeof(toda_tableau)`. */
    const char *name;         /**< The method's name. */
    int order;                /**< Its claimed order. */
    toda_variables variables; /**< What it integrates. */
    int embedded_order;       /**< The order of `embedded`; 0 means `order` - 1. */
    int stages;               /**< s. */
    const double *a;          /**< s rows of s, zero on and above the diagonal. */
    const double *b;          /**< s weights that add up to 1. */
    const double *embedded;   /**< s weights of a second formula, to be adaptive; or NULL. */

} toda_tableau;

/** A symplectic splitting. For each i in turn, q += drift[i] dt p / m and then
 * p += kick[i] dt F(q). A force is never evaluated twice at one q. @since 1.0 */
typedef struct toda_splitting {
    size_t size;         /**< `sizeof(toda_splitting)`. */
    const char *name;    /**< The method's name. */
    int order;           /**< Its claimed order. */
    int stages;          /**< Entries in each array. */
    const double *drift; /**< They add up to 1. */
    const double *kick;  /**< They add up to 1. */
    double corrector;    /**< c: p += c dt^3 F'(q) F(q) / m before and after each step. */
} toda_splitting;

/** Makes a method that runs a copy of @p tableau on the built-in kernels. @since 1.0 */
TODA_API toda_status toda_method_from_tableau(toda_method **method, const toda_tableau *tableau,
                                              toda_error *error);

/** Makes a method that runs a copy of @p splitting on the built-in kernels. @since 1.0 */
TODA_API toda_status toda_method_from_splitting(toda_method **method,
                                                const toda_splitting *splitting, toda_error *error);

/** Frees a method made by one of the two calls above; NULL is fine. @since 1.0 */
TODA_API void toda_method_free(toda_method *method);

/** What a plugin for the `toda` command defines, and the library does not: its methods from index
 * 0 on, then NULL. @since 1.0 */
TODA_API const toda_method *toda_plugin_method(size_t index);

TODA_END_DECLS

#endif
