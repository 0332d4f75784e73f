/* From values to places along an axis, and the ticks that mark it. */
#ifndef SUPN_STUDY_PLOT_SCALE_H
#define SUPN_STUDY_PLOT_SCALE_H

#include "plot.h"

/* A scale starts with only `log`, `integer` and `knee` set. It is given its values one by one with
   supn_scale_include, and then supn_scale_fix settles its range. */
typedef struct supn_scale {
    bool log, integer, seen;
    double knee;      /* as in supn_plot_axis */
    bool floored;     /* once fixed: a log scale that took in values <= 0 */
    double min, max;  /* of the values */
    double positive;  /* the least value above 0, or 0 */
    double low, high; /* once fixed: the ends, after any log or asinh; low < high */
} supn_scale;

enum { SUPN_MOST_TICKS = 16 };

typedef struct supn_tick {
    double value;
    char text[40], exponent[12]; /* "2×10" and "−3"; or "0.5" and "" */
} supn_tick;

void supn_scale_include(supn_scale *scale, double value);
/* `margin` is the part of the range that is added at each end. */
void supn_scale_fix(supn_scale *scale, double margin);
/* From 0 at the low end to 1 at the high end, and never beyond. */
double supn_scale_place(const supn_scale *scale, double value);
size_t supn_scale_ticks(const supn_scale *scale, supn_tick ticks[SUPN_MOST_TICKS]);

#endif
