/* Methods for --plugin: Heun's, the same with a false claim and with hostile names, the family
 * that it belongs to, and one that never returns. */
#include <stdio.h>
#include <stdlib.h>
#include <toda/toda.h>
#include <unistd.h>

/* The second-order Runge-Kutta method that gives its second slope the weight at `self`. */
static toda_status two_stages(void *self, toda_frame *frame, double dt, uint64_t steps,
                              toda_error *error)
{
    (void)error;
    double *const *s = frame->scratch;
    const double weight = self ? *(const double *)self : 0.5, reach = dt / (2 * weight);
    const double shares[] = {dt * (1 - weight), dt * weight};
    const double *x_slopes[] = {s[0], s[2]}, *y_slopes[] = {s[1], s[3]};
    for (uint64_t step = 0; step < steps; step++) {
        toda_frame_rhs(frame, frame->x, frame->y, s[0], s[1]);
        toda_frame_combine(frame, s[4], frame->x, 1, &reach, x_slopes);
        toda_frame_combine(frame, s[5], frame->y, 1, &reach, y_slopes);
        toda_frame_rhs(frame, s[4], s[5], s[2], s[3]);
        toda_frame_combine(frame, frame->x, frame->x, 2, shares, x_slopes);
        toda_frame_combine(frame, frame->y, frame->y, 2, shares, y_slopes);
    }
    return TODA_OK;
}

static toda_status take_weight(toda_setup *setup, toda_error *error)
{
    (void)error;
    setup->self = setup->options->parameter_count > 0 ? (void *)setup->options->parameters : NULL;
    return TODA_OK;
}

static toda_status wait_for_ever(void *self, toda_frame *frame, double dt, uint64_t steps,
                                 toda_error *error)
{
    (void)self, (void)frame, (void)dt, (void)steps, (void)error;
    fputs("stuck\n", stderr);
    for (;;)
        pause();
    return TODA_OK;
}

#define METHOD(its_name, its_order)                                                                \
    .size = sizeof(toda_method), .name = (its_name), .order = (its_order),                         \
    .storage = {.scratch_arrays = 6}

/* `toda bench` runs all of a plugin's methods, so the odd ones appear only on request. */
const toda_method *toda_plugin_method(size_t index)
{
    enum { ORDINARY = 4 };
    static const toda_method methods[] = {
        {METHOD("heun", 2), .advance = two_stages},
        {METHOD("boastful", 3), .advance = two_stages},
        {METHOD("=\"a,b\"_`>hit`<&", 2), .advance = two_stages},
        {METHOD("weighted", 2), .advance = two_stages, .create = take_weight, .parameter_count = 1},
        {METHOD("red\033[31m\n\302\233", 2), .advance = two_stages, .summary = "\033]0;title\a"},
        {METHOD("stuck", 1), .advance = wait_for_ever}};
    size_t count = getenv("TODA_TEST_ODD_METHODS") ? sizeof methods / sizeof methods[0] : ORDINARY;
    return index < count ? &methods[index] : NULL;
}
