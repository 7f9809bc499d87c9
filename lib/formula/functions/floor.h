#ifndef TODAI_FORMULA_FUNCTIONS_FLOOR_H
#define TODAI_FORMULA_FUNCTIONS_FLOOR_H

#include "formula/vector_function.h"

DEFINE_ROWS_BY_LANE(floor, floor)

static const todai_function floor_function = {
    .name = "floor", .value = floor, .on_rows = floor_rows};

#endif
