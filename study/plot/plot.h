/* Self-contained HTML pages with inline SVG figures.

   Everything appends to a supn_text, whose `failed` is the only error. Strings are plain text and
   are escaped here; any may be NULL. Structs start as {0}, and their pointers are borrowed. */
#ifndef SUPN_STUDY_PLOT_H
#define SUPN_STUDY_PLOT_H

#include "text.h"

/* For element content and quoted attributes. Invalid UTF-8 and control characters become U+FFFD. */
void supn_html_escape(supn_text *out, const char *string);
/* <tag>string</tag> */
void supn_html_element(supn_text *out, const char *tag, const char *string);

/* Begin writes the title as <h1> too. Between the two goes plain HTML, with these classes:
     <div class="figures">  a grid of supn_plot_figure
     <div class="scroll">   around a <table>, whose cells align right but for the first column
     "best"                 a marked cell
     "verdict", "warning", "note"   paragraphs */
void supn_page_begin(supn_text *out, const char *title);
void supn_page_end(supn_text *out);

typedef enum supn_plot_kind {
    SUPN_PLOT_SCATTER,      /* markers at (x, y); thinned, keeping the extremes */
    SUPN_PLOT_LINE,         /* through (x, y) in order; thinned, keeping the envelope */
    SUPN_PLOT_MARKED_LINE,  /* both of those */
    SUPN_PLOT_STEPS,        /* a histogram: x has count + 1 edges, y has count heights */
    SUPN_PLOT_BAND,         /* shaded from y to y2 along x */
    SUPN_PLOT_BARS,         /* horizontal, of length x, a row each, named by `labels`; no y.
                               Several such series share the rows. */
    SUPN_PLOT_HORIZONTAL,   /* grey reference lines at each y; no x */
    SUPN_PLOT_DIAGONAL,     /* y = x, for axes of one kind; no data */
    SUPN_PLOT_GRID,         /* colours z[row * count + column] centred on x[column], y[row], for
                               `count` columns and `rows` rows; x and y ascend */
    SUPN_PLOT_COLOR_SCATTER /* colours z at (x, y); of those that overlap, the largest |z| shows */
} supn_plot_kind;

/* Points with a NaN or an infinity are left out. */
typedef struct supn_plot_series {
    supn_plot_kind kind;
    const char *name; /* in the legend, unless NULL */
    size_t count, rows;
    const double *x, *y, *y2, *z;
    const char *const *labels; /* NULL, or one for each bar */
    size_t style;              /* 0, 1, ...: an Okabe-Ito colour and its marker */
    bool dashed, black;        /* black overrides the colour, as for true values */
} supn_plot_series;

typedef struct supn_plot_axis {
    const char *label;
    bool log;        /* values <= 0 lie on the low edge; linear if none is positive */
    bool integer;    /* no ticks between whole numbers */
    double min, max; /* the range includes these if min < max, and always the data */
    /* If positive, values are spaced as asinh(value / knee): linearly between -knee and knee, and
       logarithmically beyond. It is not for use with `log`. */
    double knee;
} supn_plot_axis;

typedef struct supn_plot {
    const char *title, *caption;    /* the caption is outside the SVG */
    supn_plot_axis x, y, z;         /* z is the colour bar */
    bool diverging;                 /* z is linear and symmetric about 0, in blue and red */
    const supn_plot_series *series; /* drawn in order */
    size_t series_count;
    size_t budget; /* about the most points that thinning leaves, over all scatters and lines;
                      0 for 1200, or 8 to 15 kB */
} supn_plot;

/* A <figure> that holds a stand-alone <svg>. Time is linear in the data. */
void supn_plot_figure(supn_text *out, const supn_plot *plot);

#endif
