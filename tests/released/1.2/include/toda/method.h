/** @file
 * Integration methods: the table that defines one, the built-in ones, and methods made from
 * coefficients.
 */
#ifndef TODA_METHOD_H
#define TODA_METHOD_H

#include <toda/frame.h>
#include <toda/options.h>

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
    TODA_METHOD_OUT_OF_PLACE = 32,
    /** It asks the frame for q or the time, so its frame carries them on every finite chain; see
     * ::toda_frame. @since 1.1 */
    TODA_METHOD_NEEDS_Q = 64,
    /** It solves equations by iteration, and so may evaluate a force twice at one q. @since 1.1 */
    TODA_METHOD_IMPLICIT = 128,
    /** Each step keeps the energy of a conservative chain, but for rounding. @since 1.2 */
    TODA_METHOD_CONSERVES_ENERGY = 256,
    /** It calls toda_frame_split_force() or toda_frame_linear_flow(), which the stepper then
     * prepares. That needs ::TODA_VARIABLES_QP and finite V''(0) and U''(0), and uses up 4 of the
     * most scratch arrays. @since 1.2 */
    TODA_METHOD_NEEDS_LINEAR = 512
} toda_method_flag;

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

/** Maps the frame's x and y in place, for steps of @p dt; see toda_method::preprocess. It may use
 * the scratch arrays, and must leave the history and the values alone. @since 1.1 */
typedef toda_status (*toda_process_fn)(void *self, toda_frame *frame, double dt, toda_error *error);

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
    /** A processed method has both this and `postprocess`; any other has NULL. This maps the
     * lattice's state to the one that `advance` steps, at a fresh start and whenever dt changes.
     * The library keeps that state apart. `order` is then the order of what is read, and the flags
     * describe `advance`. Such a method is neither adaptive nor out of place. @since 1.1 */
    toda_process_fn preprocess;
    /** The inverse of `preprocess`, at least to the method's order. The lattice holds its result,
     * which never feeds back into the steps. @since 1.1 */
    toda_process_fn postprocess;
    /** The most parameters that it takes. `create` finds them in the options. @since 1.1 */
    size_t parameter_count;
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

/** A Runge-Kutta method. It is implicit if `a` is not zero on and above the diagonal, and its
 * stages are then found by fixed-point iteration. @since 1.0 */
typedef struct toda_tableau {
    size_t size;              /**< `sizeof(toda_tableau)`. */
    const char *name;         /**< The method's name. */
    int order;                /**< Its claimed order. */
    toda_variables variables; /**< What it integrates. */
    int embedded_order;       /**< The order of `embedded`; 0 means `order` - 1. */
    int stages;               /**< s. */
    const double *a;          /**< s rows of s. */
    const double *b;          /**< s weights that add up to 1. */
    const double *embedded;   /**< s weights of a second formula, to be adaptive; or NULL. */
    size_t null_rule_count;   /**< Rows in `null_rules`: at most 4. @since 1.1 */
    /** Rows of s weights that add up to 0, or NULL. Each gives a further estimate of the error, as
     * `b` minus `embedded` does, and the largest counts. @since 1.1 */
    const double *null_rules;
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

/** Frees a method made by one of the two calls above, or a tangent method; NULL is fine. @since 1.0
 */
TODA_API void toda_method_free(toda_method *method);

/** What a plugin for the `toda` command defines, and the library does not: its methods from index
 * 0 on, then NULL. @since 1.0 */
TODA_API const toda_method *toda_plugin_method(size_t index);

TODA_END_DECLS

#endif
