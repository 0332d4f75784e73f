/* Summing a spline's coefficients around a point, each times a product of one weight for each axis.

   With points in the lanes, every coefficient is transposed into a vector. But the coefficients
   that differ only in the last axis and in the output are adjacent, and form a row. So one point
   can instead sum whole rows over the earlier axes, with a row in the lanes. That leaves a spline
   in the last input alone, and only its coefficients need transposing. */
#ifndef SUPN_CODEGEN_LOWER_TENSOR_H
#define SUPN_CODEGEN_LOWER_TENSOR_H

#include "lower/bsplines.h"

/* A spline at the points in one register, or at one point. */
typedef struct tensor {
    const kernel *k;
    size_t outputs, axis_count;
    spline_axis axes[SUPN_SPLINE_MAX_INPUTS];
    ir_symbol *weights[SUPN_SPLINE_MAX_INPUTS]; /* from bsplines_evaluate */
    ir_symbol *coefficients;
    /* Each point's first coefficient is at start + corner * pitch. */
    ir_value start;
    table_rows corner;
    size_t pitch;
    double scale, offset; /* the results are offset + scale times the sums */
} tensor;

/* Whether some components of the kernel's jets are zero everywhere. */
bool tensor_leaves_zeros(const tensor *s);
/* Sets the other components of results[outputs][components][k->points], from `lane` on. */
void tensor_sum(const tensor *s, ir_symbol *results, ir_value lane);

/* The length of a row, and the same when it is padded to whole vectors. */
size_t tensor_row_length(const tensor *s);
size_t tensor_row_pitch(const tensor *s);
/* Sums one point's rows over all axes but the last, into `rows` from `at` on. Weight j of an axis
   is its element lane + j * k->points. */
void tensor_sum_rows(const tensor *s, ir_value lane, ir_symbol *rows, ir_value at);
/* The spline that is then left. The caller sets its corner and its start. */
tensor tensor_last_axis(const tensor *s, ir_symbol *rows);
/* As tensor_sum, for one point of such a spline with one output, whose weights fill a vector. */
void tensor_sum_lanes(const tensor *s, ir_symbol *results);

#endif
