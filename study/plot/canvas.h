/* What the parts of a figure share. Places are whole units, of about half a pixel on a screen. */
#ifndef SUPN_STUDY_PLOT_CANVAS_H
#define SUPN_STUDY_PLOT_CANVAS_H

#include "scale.h"

#include <math.h>

enum { SUPN_COLOR_LEVELS = 33 };

typedef struct supn_canvas {
    supn_text *out;
    const supn_plot *plot;
    supn_scale x, y, z;
    int left, top, width, height; /* of the frame around the data */
    size_t budget;                /* of points, for each series */
    size_t bar_rows, bar_series;
} supn_canvas;

static inline int supn_canvas_x(const supn_canvas *canvas, double x) {
    return canvas->left + (int)(supn_scale_place(&canvas->x, x) * canvas->width + 0.5);
}

static inline int supn_canvas_y(const supn_canvas *canvas, double y) {
    return canvas->top + (int)((1 - supn_scale_place(&canvas->y, y)) * canvas->height + 0.5);
}

typedef struct supn_dot {
    int x, y;
    size_t index; /* in the series */
} supn_dot;

/* Keeps one point in each square cell, of the least size that meets the budget, and the points of
   least and greatest x and y. So every point lies within a cell of one that is kept. The caller
   frees the result, which is NULL without memory. */
supn_dot *supn_thin_scatter(const supn_canvas *canvas, const supn_plot_series *series,
                            size_t *count, int *cell);
/* The end of the run of points from `first` that a line may reduce to its least and greatest. */
size_t supn_thin_run(const supn_canvas *canvas, const supn_plot_series *series, bool ascending,
                     size_t first);

/* The edge before cell i of `count` that are centred on `centres`; i may be `count`. */
double supn_grid_edge(const double *centres, size_t count, size_t i, bool log);
unsigned supn_level_color(const supn_canvas *canvas, int level);
void supn_draw_series(const supn_canvas *canvas, const supn_plot_series *series);
/* A sample of the series for the legend, 40 wide from x. */
void supn_draw_key(const supn_canvas *canvas, const supn_plot_series *series, int x, int y);

/* An estimate of the string's width in the figures' font. */
int supn_label_width(const char *string);
/* `attributes` is markup. A string wider than `room` is set smaller. */
void supn_draw_label(supn_text *out, int x, int y, const char *attributes, const char *string,
                     int room);

#endif
