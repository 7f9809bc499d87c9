/* A progress line on stderr, if that is a terminal. */
#ifndef TOOLS_PROGRESS_H
#define TOOLS_PROGRESS_H

typedef struct progress {
    const char *label;
    double start;
    double last_shown;
    double total; /* The work in all, in any unit, for progress_add(). */
    double done;
} progress;

typedef struct duration_text {
    char text[32];
} duration_text;

double wall_seconds(void);

/* The processor time of the calling thread. */
double thread_seconds(void);

progress progress_begin(const char *label);
void progress_show(progress *meter, double fraction);
void progress_erase(void);

/* Counts more work as done, from any thread. */
void progress_add(progress *meter, double work);

/* The share of the work that progress_add() has counted, from any thread. */
double progress_fraction(const progress *meter);

/* progress_show() as a toda_progress_fn. */
int progress_callback(double fraction, void *meter);

/* A toda_progress_fn, for any thread, that needs no meter. It shows only calls that take long. */
int progress_of_call(double fraction, void *unused);

/* Such as "1 h 05 min", if the rest goes at the pace so far. */
duration_text progress_time_left(const progress *meter, double fraction);

#endif
