/* Butcher tableaux. The Fehlberg pairs are from NASA reports TR R-315 (1969) and TR R-287 (1968).
 */
#include "steppers/engine/families.h"

// clang-format off
const toda_tableau todai_midpoint = {
    .stages = 2,
    .a = (const double[]){0,       0,
                          1.0 / 2, 0},
    .b = (const double[]){0, 1}};

const toda_tableau todai_rk4 = {
    .stages = 4,
    .a = (const double[]){0,       0,       0, 0,
                          1.0 / 2, 0,       0, 0,
                          0,       1.0 / 2, 0, 0,
                          0,       0,       1, 0},
    .b = (const double[]){1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}};

/* The first five rows of Fehlberg's 4(5) pair, laid out for `s` stages. */
#define FEHLBERG_ROWS(s) \
    [1 * (s)] = 1.0 / 4, \
    [2 * (s)] = 3.0 / 32, 9.0 / 32, \
    [3 * (s)] = 1932.0 / 2197, -7200.0 / 2197, 7296.0 / 2197, \
    [4 * (s)] = 439.0 / 216, -8, 3680.0 / 513, -845.0 / 4104

static const double fehlberg_fourth_order[] = {
    25.0 / 216, 0, 1408.0 / 2565, 2197.0 / 4104, -1.0 / 5, 0};

/* The fourth-order weights do not use the sixth stage. */
const toda_tableau todai_rkf45 = {
    .stages = 5, .a = (const double[5 * 5]){FEHLBERG_ROWS(5)}, .b = fehlberg_fourth_order};

const toda_tableau todai_fehlberg45 = {
    .order = 5, .embedded_order = 4, .stages = 6,
    .a = (const double[6 * 6]){
        FEHLBERG_ROWS(6),
        [5 * 6] = -8.0 / 27, 2, -3544.0 / 2565, 1859.0 / 4104, -11.0 / 40},
    .b = (const double[]){16.0 / 135, 0, 6656.0 / 12825, 28561.0 / 56430, -9.0 / 50, 2.0 / 55},
    .embedded = fehlberg_fourth_order};

const toda_tableau todai_fehlberg78 = {
    .order = 8, .embedded_order = 7, .stages = 13,
    .a = (const double[13 * 13]){
        [1 * 13] = 2.0 / 27,
        [2 * 13] = 1.0 / 36, 1.0 / 12,
        [3 * 13] = 1.0 / 24, 0, 1.0 / 8,
        [4 * 13] = 5.0 / 12, 0, -25.0 / 16, 25.0 / 16,
        [5 * 13] = 1.0 / 20, 0, 0, 1.0 / 4, 1.0 / 5,
        [6 * 13] = -25.0 / 108, 0, 0, 125.0 / 108, -65.0 / 27, 125.0 / 54,
        [7 * 13] = 31.0 / 300, 0, 0, 0, 61.0 / 225, -2.0 / 9, 13.0 / 900,
        [8 * 13] = 2, 0, 0, -53.0 / 6, 704.0 / 45, -107.0 / 9, 67.0 / 90, 3,
        [9 * 13] = -91.0 / 108, 0, 0, 23.0 / 108, -976.0 / 135, 311.0 / 54, -19.0 / 60, 17.0 / 6,
                   -1.0 / 12,
        [10 * 13] = 2383.0 / 4100, 0, 0, -341.0 / 164, 4496.0 / 1025, -301.0 / 82, 2133.0 / 4100,
                    45.0 / 82, 45.0 / 164, 18.0 / 41,
        [11 * 13] = 3.0 / 205, 0, 0, 0, 0, -6.0 / 41, -3.0 / 205, -3.0 / 41, 3.0 / 41, 6.0 / 41,
        [12 * 13] = -1777.0 / 4100, 0, 0, -341.0 / 164, 4496.0 / 1025, -289.0 / 82, 2193.0 / 4100,
                    51.0 / 82, 33.0 / 164, 12.0 / 41, 0, 1},
    .b = (const double[]){0, 0, 0, 0, 0, 34.0 / 105, 9.0 / 35, 9.0 / 35, 9.0 / 280, 9.0 / 280, 0,
                          41.0 / 840, 41.0 / 840},
    .embedded = (const double[]){41.0 / 840, 0, 0, 0, 0, 34.0 / 105, 9.0 / 35, 9.0 / 35, 9.0 / 280,
                                 9.0 / 280, 41.0 / 840, 0, 0}};
// clang-format on
