/* One input of a spline in generated code: the cell that holds t, and the basis there. */
#ifndef SUPN_CODEGEN_LOWER_BSPLINES_H
#define SUPN_CODEGEN_LOWER_BSPLINES_H

#include "lower/jets.h"
#include "plan/axes.h"

typedef struct spline_axis {
    const axis_plan *plan;
    const char *name; /* the stem of its tables' names */
} spline_axis;

/* A row of a table for each of `lanes` points. With one lane, `first` is the row's number; with
   more, it is the first of as many neighbouring elements in an array of such numbers. */
typedef struct table_rows {
    ir_value first;
    unsigned lanes;
} table_rows;

/* A table of values[count], packed unless `bits` is 0. It ends in `spare` more elements, or a
   slice of them, for vectors to read into. */
ir_symbol *rows_table(const lowering *l, const char *name, const char *comment,
                      const double *values, size_t count, unsigned bits, size_t spare);
/* table[offset + row * stride + column] in each lane. */
ir_value rows_read(ir_builder *b, ir_symbol *table, ir_value offset, table_rows rows, size_t stride,
                   size_t column);
/* The lanes of the vectors in which one point reads `count` adjacent reals. */
unsigned rows_vector_lanes(const kernel *k, size_t count);

/* Where t lies, in any number of lanes. Even NaN lies somewhere. */
typedef struct axis_place {
    ir_value at;     /* on an even axis u, and on any other t itself, within [-1, 1] */
    ir_value bucket; /* a real whose floor is the bucket; on an even axis, the cell */
    ir_value cell;   /* on an even axis, that floor as a real */
} axis_place;
axis_place bsplines_place(const kernel *k, const spline_axis *axis, ir_value t);
/* The bucket as an index. */
ir_value bsplines_bucket(const kernel *k, const spline_axis *axis, const axis_place *place);
/* The cell of one point, from its bucket. */
ir_value bsplines_find_cell(const kernel *k, const spline_axis *axis, ir_value at, ir_value bucket);

/* The highest order of derivative that the kernel carries and that is not zero everywhere. */
int bsplines_order(const kernel *k, const spline_axis *axis);
/* Whether one point works out the B-splines in a vector, of SUPN_SPLINE_SPAN lanes. Their array is
   then that long, and ends in zeros. */
bool bsplines_fill_a_vector(const kernel *k, const spline_axis *axis);
/* An array [bsplines_order + 1][degree + 1]: the functions of the basis that reach into each lane's
   cell, and their derivatives by x / weight. An even axis does not read the cells' numbers. */
ir_symbol *bsplines_evaluate(const kernel *k, const spline_axis *axis, table_rows cells,
                             ir_value at);

#endif
