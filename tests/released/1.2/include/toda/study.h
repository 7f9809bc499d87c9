/** @file
 * A whole study as one object: what `toda solve` does, for any program.
 *
 * Set a study's options by the names and values of the command's flags, run it, and read its table:
 *
 *     toda_study_new(&study, &error);
 *     toda_study_set(study, "data", "double", &error);
 *     toda_study_set(study, "method", "taylor", &error);
 *     toda_study_set(study, "time", "100", &error);
 *     toda_study_run(study, &error);
 *     toda_study_read(study, "b", b, &error);
 *
 * An option that is wrong, missing or without effect is ::TODA_ERROR_OPTION, and the message
 * spells it as a flag. One thread at a time may use a study. Text and arrays are copied.
 */
#ifndef TODA_STUDY_H
#define TODA_STUDY_H

#include <toda/statistics.h>

TODA_BEGIN_DECLS

/** What an option's value is. @since 1.2 */
typedef enum toda_option_kind {
    TODA_OPTION_TEXT = 0,    /**< A name, a path or a formula, or a list of them with commas. */
    TODA_OPTION_SWITCH = 1,  /**< None: it is set to "", or not set. */
    TODA_OPTION_NUMBERS = 2, /**< A number, or for some a list or a formula. It can be scanned. */
    TODA_OPTION_RANGE = 3,   /**< Two whole numbers, as LO:HI. */
    TODA_OPTION_ITEMS = 4    /**< Text that may be set again and again. The items add up. */
} toda_option_kind;

/** What a resumed study makes of an option. @since 1.2 */
typedef enum toda_option_role {
    TODA_ROLE_ORIGIN = 0,   /**< It made the members, and cannot be given again. */
    TODA_ROLE_SPAN = 1,     /**< It says how far and in what steps, and may be given anew. */
    TODA_ROLE_QUESTION = 2, /**< It chooses the table. A new one replaces it and its details. */
    TODA_ROLE_DETAIL = 3,   /**< It belongs to the question. */
    TODA_ROLE_SAMPLES = 4,  /**< It says when rows are taken. A new rule replaces the old. */
    TODA_ROLE_SHAPE = 5,    /**< It shapes the answer to whichever question has a use for it. */
    TODA_ROLE_NAMES = 6,    /**< It defines names, to which more may be added. */
    TODA_ROLE_SITTING = 7,  /**< It holds for one sitting, and is not carried over. */
    /** The same, and the study only checks and records it: the program must act on it. See
     * toda_study_host::handles_files. */
    TODA_ROLE_PROGRAM = 8
} toda_option_role;

/** An option of a study, which is also a flag of `toda solve`. @since 1.2 */
typedef struct toda_option {
    size_t size;           /**< How much of this struct the running library has. */
    const char *name;      /**< Without the dashes in front, such as "first-member". */
    const char *value;     /**< What help calls its value, such as "LO:HI"; "" for a switch. */
    const char *help;      /**< One line. */
    const char *needs;     /**< What it has no effect without, or "". */
    const char *group;     /**< The heading under which help lists it. */
    toda_option_kind kind; /**< What its value is. */
    toda_option_role role; /**< What a resumed study makes of it. */
} toda_option;

/** The options from 0 on, group by group; NULL past the last. @since 1.2 */
TODA_API const toda_option *toda_option_at(size_t index);

/** The names from 0 on that the option "data", "potential", "ends", "observe" or "average" knows.
 * NULL past the last, and for any other @p name. @since 1.2 */
TODA_API const char *toda_option_choice(const char *name, size_t index);

/** One line about that choice, which may be empty; NULL past the last. @since 1.2 */
TODA_API const char *toda_option_choice_summary(const char *name, size_t index);

/** Options, the chains that they describe, and the table that comes of them. @since 1.2 */
typedef struct toda_study toda_study;

/** The most cases of a scan. @since 1.2 */
#define TODA_MAX_CASES 65536

/** Makes a study with no option set. @since 1.2 */
TODA_API toda_status toda_study_new(toda_study **study, toda_error *error);

/** Frees a study with its table; NULL is fine. @since 1.2 */
TODA_API void toda_study_free(toda_study *study);

/** Sets an option, in whose @p name an underscore may stand for a hyphen. The value is checked when
 * the study is prepared, and nothing can be set after that. A NULL @p text unsets it.
 * @since 1.2 */
TODA_API toda_status toda_study_set(toda_study *study, const char *name, const char *text,
                                    toda_error *error);

/** Sets an option to exactly these numbers: one, a list, or the two ends of a range. @since 1.2 */
TODA_API toda_status toda_study_set_numbers(toda_study *study, const char *name, size_t count,
                                            const double *values, toda_error *error);

/** Gives the option "data" or "coefficients" a table in place of a file. @p columns names its
 * columns as a file's header would, such as "q,p". @p values holds the @p rows numbers of the first
 * column, then those of the second, and so on. If the option already names a file, the table
 * stands for that file's content, and messages and the record keep the name. @since 1.2 */
TODA_API toda_status toda_study_set_table(toda_study *study, const char *name, const char *columns,
                                          size_t rows, const double *values, toda_error *error);

/** Gives the study a copy of @p lattice in place of the chain's options. Its state is the data,
 * unless "data" is set. This is how a chain's callbacks come in, for "resume" too. @since 1.2 */
TODA_API toda_status toda_study_set_lattice(toda_study *study, const toda_lattice *lattice,
                                            toda_error *error);

/** Lets "method" name a user's @p method, which must outlive the study. "resume" needs it again.
 * @since 1.2 */
TODA_API toda_status toda_study_add_method(toda_study *study, const toda_method *method,
                                           toda_error *error);

/** Lets "observe", "average" and events name a user's quantity of @p count values. Its column is
 * @p name, or with several values `name_1` and so on. "resume" needs the same quantities again, in
 * the same order. @since 1.2 */
TODA_API toda_status toda_study_add_quantity(toda_study *study, const char *name, size_t count,
                                             toda_measure_fn measure, void *context,
                                             toda_error *error);

/** An option's value, or NULL if it is not set. That of a prepared study may come from its
 * checkpoint. Reading an option counts as a use of it. @since 1.2 */
TODA_API const char *toda_study_get(toda_study *study, const char *name);

/** Makes a new lattice as the options of the chain and the data describe it, with the draws of
 * @p member. Without data it is at rest. The caller frees it. @since 1.2 */
TODA_API toda_status toda_study_lattice(toda_study *study, uint64_t member, toda_lattice **lattice,
                                        toda_error *error);

/** Fills @p stepping, whose `size` must be set, from those of "kernel", "tol", "fixed-step",
 * "compensated" and "parameters" that @p method honours. Its parameters live as long as the study.
 * @since 1.2 */
TODA_API toda_status toda_study_stepping(toda_study *study, const toda_method *method,
                                         toda_stepper_options *stepping, toda_error *error);

/** Refuses an option that the three calls above have had no use for. It serves a program that takes
 * its chains from a study, and does not run it. @since 1.2 */
TODA_API toda_status toda_study_check(const toda_study *study, toda_error *error);

/** What a study is busy with. @since 1.2 */
typedef enum toda_stage {
    TODA_STAGE_SOLVING = 0, /**< The fraction is that of all the work since it was prepared. */
    TODA_STAGE_DRAWING = 1, /**< The fraction is that of the members that are being drawn. */
    TODA_STAGE_WORKING = 2, /**< The fraction is that of one long call, such as reading a file. */
    TODA_STAGE_SAVING = 3,  /**< A checkpoint comes next, which is the time to set its note. */
    /** The last checkpoint is saved, and only the last rows are to come. */
    TODA_STAGE_FINISHING = 4
} toda_stage;

/** Hears of progress some tens of times a second, and returns nonzero to stop. @since 1.2 */
typedef int (*toda_stage_fn)(toda_stage stage, double fraction, void *context);

/** Takes a row of @p count numbers. Nonzero stops the study after this sample. @since 1.2 */
typedef int (*toda_row_fn)(size_t count, const double *values, void *context);

/** Hears of a failure that the study survives, such as that of one member or of a save; or, with
 * the status ::TODA_OK, of news such as the time of an event. It returns 0. @since 1.2 */
typedef int (*toda_report_fn)(const toda_error *remark, void *context);

/** Leaves every process with the bitwise or of all processes' @p bytes.
 * @return 0, or nonzero to fail the study. @since 1.2 */
typedef int (*toda_merge_fn)(void *bytes, size_t size, void *context);

/** On process @p rank, sends @p bytes to process 0. On process 0, receives them from @p rank.
 * @return 0, or nonzero to fail the study. @since 1.2 */
typedef int (*toda_pass_fn)(int rank, void *bytes, size_t size, void *context);

/** The program that a study runs in. Each function may be NULL, and is called only on the thread
 * that called the study. @since 1.2 */
typedef struct toda_study_host {
    size_t size;            /**< `sizeof(toda_study_host)`. */
    toda_stage_fn progress; /**< Hears of progress. */
    toda_row_fn row;        /**< Takes the rows, which the study then does not keep. */
    toda_report_fn report;  /**< Without it, the failures become warnings. */
    toda_merge_fn merge;    /**< Needed if there are several processes. */
    toda_pass_fn pass;      /**< Needed if there are several processes. */
    void *context;          /**< Passed to each of the functions. */
    int rank;               /**< This process's number. Process 0 gets the rows, and saves. */
    /** How many processes, such as MPI's ranks, share the members or the cases; 0 means 1. All must
     * make the same calls with the same options. If one fails, the program must end the others. */
    int ranks;
    /** Nonzero if the program acts on the options of ::TODA_ROLE_PROGRAM, such as "output" and
     * "plot". Otherwise they are refused. */
    int handles_files;
    int reserved; /**< Must be 0. */
} toda_study_host;

/** Names the program's functions. Call it before the study is prepared. @since 1.2 */
TODA_API toda_status toda_study_set_host(toda_study *study, const toda_study_host *host,
                                         toda_error *error);

/** Checks the options, reads the files, and makes or restores the first members. The columns, the
 * summary and the record can then be read. After a failure the options can be mended.
 * @since 1.2 */
TODA_API toda_status toda_study_prepare(toda_study *study, toda_error *error);

/** Prepares the study if need be, and runs it to its end. With the option "checkpoint" it saves at
 * the start, now and then, at a stop and at the end.
 *
 * Members or cases that fail are left out and counted in the summary, and the call still succeeds.
 * But a failure of one of the program's own functions fails the call, with no further save.
 * @retval TODA_STOPPED It was asked to stop. Another call goes on, with the same bits.
 * @since 1.2 */
TODA_API toda_status toda_study_run(toda_study *study, toda_error *error);

/** Asks a running study to stop soon. Any thread, and a signal handler, may call this.
 * @since 1.2 */
TODA_API void toda_study_stop(toda_study *study);

/** Like toda_study_stop(), but the study only writes its "checkpoint", and goes on. @since 1.2 */
TODA_API void toda_study_save_soon(toda_study *study);

/** Saves a prepared study that is not running, for the option "resume". The rows that it has kept
 * go with it. @since 1.2 */
TODA_API toda_status toda_study_save(toda_study *study, const char *path, toda_error *error);

/** Sets the program's own bytes that go into later checkpoints, such as how far its output has
 * come. @since 1.2 */
TODA_API toda_status toda_study_set_note(toda_study *study, const void *note, size_t note_size,
                                         toda_error *error);

/** Those bytes, or in a study that has just resumed, its checkpoint's. A zero byte follows them.
 * @p size may be NULL. @since 1.2 */
TODA_API const void *toda_study_note(const toda_study *study, size_t *size);

/** The kinds of table. Scanned values come before the columns that are listed here, and an ensemble
 * adds `member` or, for a mean, the errors. @since 1.2 */
typedef enum toda_table {
    TODA_TABLE_STATE = 0,          /**< `n` and a view's two variables. */
    TODA_TABLE_TANGENT_MATRIX = 1, /**< `row`, and a column for each q and p. */
    TODA_TABLE_SERIES = 2,         /**< `t` and the observables. */
    TODA_TABLE_AVERAGES = 3,       /**< `quantity`, `index`, `mean` and `error`. */
    TODA_TABLE_CORRELATIONS = 4,   /**< `t`, `n`, `pair`, `mean` and `error`. */
    TODA_TABLE_POWER_SPECTRUM = 5, /**< `k`, `omega`, `quantity`, `mean` and `error`. */
    TODA_TABLE_EVENT_TIMES = 6     /**< `t`, at which the event of "until" came, or NaN. */
} toda_table;

/** What a study's table is, and how its run went. @since 1.2 */
typedef struct toda_summary {
    size_t size;       /**< How much of this struct the running library has. */
    const char *title; /**< The data and the method, for a picture. */
    toda_table table;  /**< The kind of table. */
    int is_streamed;   /**< Whether it is a series whose rows come as the run goes. */
    int asks_anew;     /**< Whether it was resumed with another question than the saved one. */
    int is_unsaved;    /**< Whether the last try to save a checkpoint failed. */
    size_t columns;    /**< The numbers in a row. */
    size_t members;    /**< Of each case; 0 for one chain. */
    size_t failures;   /**< The members or cases that have failed. */
    double start;      /**< The time of the state that it was prepared with. */
    double time;       /**< The time of the final state; NaN until then, or if there are several. */
    double event_time; /**< When the event of "until" stopped the one chain; otherwise NaN. */
    double estimate;   /**< A reference's largest estimate of its error; otherwise NaN. */
} toda_summary;

/** The summary, which lives as long as the study; NULL until it is prepared. @since 1.2 */
TODA_API const toda_summary *toda_study_summary(const toda_study *study);

/** What the numbers of a column are. @since 1.2 */
typedef enum toda_column_kind {
    TODA_COLUMN_VALUE = 0,   /**< Results. */
    TODA_COLUMN_ERROR = 1,   /**< The standard errors of the column before. */
    TODA_COLUMN_TIME = 2,    /**< Times or lags. */
    TODA_COLUMN_INTEGER = 3, /**< Sites, members or indices. */
    TODA_COLUMN_WORD = 4,    /**< Numbers for toda_study_word(). */
    TODA_COLUMN_SCANNED = 5  /**< The values of a scan. */
} toda_column_kind;

/** A column of a study's table. @since 1.2 */
typedef struct toda_column {
    size_t size;      /**< How much of this struct the running library has. */
    const char *name; /**< As in the command's CSV, such as "mode_3". */
    /** The quantity that it is a part of, such as "modes", or else its name. The columns of one
     * quantity follow each other, each with its error if it has one. */
    const char *quantity;
    /** What the quantity's index counts: "n" for sites and bonds, "bath" for the sites of baths,
     * "k" for modes and the like, or "" if it has one value. */
    const char *axis;
    int64_t index;         /**< This column's place on that axis. */
    toda_column_kind kind; /**< What its numbers are. */
    int reserved;          /**< 0. */
} toda_column;

/** A column of a prepared study, which lives as long as that; NULL past the last. @since 1.2 */
TODA_API const toda_column *toda_study_column(const toda_study *study, size_t index);

/** The quantity or the pair that a number in a ::TODA_COLUMN_WORD stands for, with its name and the
 * axis of its indices; NULL past the last. @since 1.2 */
TODA_API const toda_column *toda_study_word(const toda_study *study, size_t index);

/** How many rows the study has kept so far. @since 1.2 */
TODA_API size_t toda_study_rows(const toda_study *study);

/** Those rows, one after the other, until the study runs again or is freed; NULL if there are none.
 * @since 1.2 */
TODA_API const double *toda_study_values(const toda_study *study);

/** Copies the toda_study_rows() numbers of the column @p name. @since 1.2 */
TODA_API toda_status toda_study_read(const toda_study *study, const char *name, double *values,
                                     toda_error *error);

/** How a prepared study's result is made, as lines `name=value` from 0 on; NULL past the last.
 *
 * The first is the library's `version`. Then come the options, apart from those for checkpoints,
 * with `seed` and `kernel` as they are used even if they were not set. They make the same result
 * again, unless a last line `history` says what else went into it. Checkpoints hold the same lines.
 * @since 1.2 */
TODA_API const char *toda_study_record(const toda_study *study, size_t index);

/** The warnings about the study, its files and its members. The list lives as long as the study.
 * NULL for NULL. @since 1.2 */
TODA_API toda_warnings *toda_study_warnings(const toda_study *study);

TODA_END_DECLS

#endif
