/* From values to places along an axis, and the ticks that mark it. */
#ifndef SUPN_STUDY_PLOT_SCALE_H
#define SUPN_STUDY_PLOT_SCALE_H

#include "plot.h"

/* Starts as {0} but for the flags; takes in its values, and is then fixed. */
typedef struct supn_scale {
    bool log, integer, seen;
    bool floored;     /* once fixed: a log scale that took in values <= 0 */
    double min, max;  /* of the values */
    double positive;  /* the least value above 0, or 0 */
    double low, high; /* once fixed: the ends, as logarithms on a log scale; low < high */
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
