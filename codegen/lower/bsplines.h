/* One input of a spline in generated code: the cell that holds t, and the B-splines there. */
#ifndef SUPN_CODEGEN_LOWER_BSPLINES_H
#define SUPN_CODEGEN_LOWER_BSPLINES_H

#include "lower/jets.h"
#include "plan/cells.h"

typedef struct spline_axis {
    size_t input;
    const supn_knots *knots; /* of degree 1 or more */
    const cell_search *search;
    const char *name; /* the stem of its tables' names */
} spline_axis;

/* A row of a table for each of `lanes` points. With one lane, `first` is the row's number; with
   more, it is the first of as many neighbouring elements in an array of such numbers. */
typedef struct table_rows {
    ir_value first;
    unsigned lanes;
} table_rows;

/* table[offset + row * stride + column] in each lane. A vector reads whole slices, so the table
   must end in a slice's length of padding. */
ir_value rows_read(ir_builder *b, ir_symbol *table, ir_value offset, table_rows rows, size_t stride,
                   size_t column);

/* The cell of one t in [-1, 1]. Any other t, even NaN, gives some cell too. */
ir_value bsplines_find_cell(const kernel *k, const spline_axis *axis, ir_value t);
/* The highest order of derivative that the kernel carries and that is not zero everywhere. */
int bsplines_order(const kernel *k, const spline_axis *axis);
/* An array [bsplines_order + 1][degree + 1]: the B-splines that reach into each lane's cell, and
   their derivatives by x / weight. */
ir_symbol *bsplines_evaluate(const kernel *k, const spline_axis *axis, table_rows cells,
                             ir_value t);

#endif
