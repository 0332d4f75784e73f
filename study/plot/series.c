/* Each kind of series, as few paths in relative coordinates. */
#include "canvas.h"

#include <stdlib.h>

static unsigned color(const supn_plot_series *series) {
    static const unsigned okabe_ito[] = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7,
                                         0xe69f00, 0x56b4e9, 0x000000};
    return series->black ? 0 : okabe_ito[series->style % SUPN_LENGTH(okabe_ito)];
}

unsigned supn_level_color(const supn_canvas *canvas, int level) {
    /* In both palettes the lightness changes steadily: from one end, or outwards from the
       middle. */
    static const unsigned stops[2][5] = {{0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725},
                                         {0x08458a, 0x6aaad4, 0xeeeeee, 0xee9468, 0x9c1515}};
    const int span = (SUPN_COLOR_LEVELS - 1) / 4, at = level < 4 * span ? level / span : 3;
    const unsigned *pair = stops[canvas->plot->diverging] + at, part = level - at * span;
    unsigned mixed = 0;
    for (unsigned shift = 0; shift < 24; shift += 8)
        mixed |= ((pair[0] >> shift & 255) * (span - part) + (pair[1] >> shift & 255) * part) / span
                 << shift;
    return mixed;
}

static int level_of(const supn_canvas *canvas, double z) {
    return isfinite(z) ? (int)fmin(supn_scale_place(&canvas->z, z) * SUPN_COLOR_LEVELS,
                                   SUPN_COLOR_LEVELS - 1)
                       : -1;
}

/* An SVG path that is being written: add its points one by one, then finish it with its
   attributes. */
typedef struct pen {
    supn_text *out;
    int x, y;
    bool begun;
} pen;

static void step(pen *self, const char *command, int x, int y) {
    if (!self->begun)
        supn_text_printf(self->out, "<path d=\"m%d %d", x, y);
    else
        supn_text_printf(self->out, "%s%d%s%d", *command || x < self->x ? command : " ",
                         x - self->x, y < self->y ? "" : " ", y - self->y);
    *self = (pen){self->out, x, y, true};
}

static void SUPN_PRINTF(2, 3) finish(const pen *self, const char *format, ...) {
    if (!self->begun)
        return;
    va_list arguments;
    va_start(arguments, format);
    supn_text_puts(self->out, "\" ");
    supn_text_vprintf(self->out, format, arguments);
    supn_text_puts(self->out, "/>");
    va_end(arguments);
}

static void finish_line(const pen *self, const supn_plot_series *series) {
    const bool reference =
        series->kind == SUPN_PLOT_HORIZONTAL || series->kind == SUPN_PLOT_DIAGONAL;
    finish(self, "fill=\"none\" stroke=\"#%06x\" stroke-width=\"%d\"%s",
           reference ? 0x777777 : color(series), reference ? 2 : 3,
           series->dashed ? " stroke-dasharray=\"10 7\"" : "");
}

static void finish_area(const pen *self, const supn_plot_series *series) {
    finish(self, "fill=\"#%06x\"%s", color(series),
           series->kind == SUPN_PLOT_BAND ? " opacity=\".2\"" : "");
}

static void rectangle(pen *self, int x, int y, int width, int height) {
    step(self, "m", x, y);
    supn_text_printf(self->out, "h%dv%dh%dz", width, height, -width);
}

static void draw_markers(supn_text *out, const supn_plot_series *series, const supn_dot *dots,
                         size_t count, double size) {
    static const char *const shapes[] = {"M-1 0a1 1 0 0 0 2 0a1 1 0 0 0-2 0",
                                         "M-.9-.9H.9V.9H-.9",
                                         "M0-1.3L1.2.9H-1.2",
                                         "M0-1.3L1.2 0 0 1.3-1.2 0",
                                         "M0 1.3L1.2-.9H-1.2",
                                         "M-.4-1.2h.8v.8h.8v.8h-.8v.8h-.8v-.8h-.8v-.8h.8"};
    const size_t id = out->length; /* unique within the page */
    supn_text_printf(out,
                     "<marker id=\"m%zx\" overflow=\"visible\"><path d=\"%s\" fill=\"#%06x\"%s/>"
                     "</marker>",
                     id, shapes[series->style % SUPN_LENGTH(shapes)], color(series),
                     count > 100 ? " opacity=\".7\"" : "");
    pen path = {.out = out};
    for (size_t i = 0; i < count; i++)
        step(&path, "", dots[i].x, dots[i].y);
    if (count == 1)
        supn_text_puts(out, "h0");
    finish(&path, "fill=\"none\" stroke-width=\"%.1f\" style=\"marker:url(#m%zx)\"", size, id);
}

static void draw_colored_dots(const supn_canvas *canvas, const double *z, const supn_dot *dots,
                              size_t count) {
    const double size = fmin(24, 1.3 * sqrt(canvas->width * canvas->height / (count + 1.0)));
    const int middle = SUPN_COLOR_LEVELS / 2;
    for (int turn = 0; turn < SUPN_COLOR_LEVELS; turn++) { /* the largest go on top */
        const int outward = middle + (turn % 2 ? 1 : -1) * ((turn + 1) / 2);
        const int level = canvas->plot->diverging ? outward : turn;
        pen path = {.out = canvas->out};
        for (size_t i = 0; i < count; i++)
            if (level_of(canvas, z[dots[i].index]) == level) {
                step(&path, "m", dots[i].x, dots[i].y);
                supn_text_puts(canvas->out, "h0");
            }
        finish(&path, "stroke=\"#%06x\" stroke-width=\"%.0f\" stroke-linecap=\"round\"",
               supn_level_color(canvas, level), size);
    }
}

static void draw_scatter(const supn_canvas *canvas, const supn_plot_series *series) {
    size_t count = 0;
    int cell = 0;
    supn_dot *dots = supn_thin_scatter(canvas, series, &count, &cell);
    if (!dots)
        canvas->out->failed = true;
    else if (series->kind == SUPN_PLOT_COLOR_SCATTER)
        draw_colored_dots(canvas, series->z, dots, count);
    else
        draw_markers(canvas->out, series, dots, count,
                     count <= 60 ? 7 : fmin(7, fmax(3.5, cell / 3.0)));
    free(dots);
}

/* The first and second extreme of y in a run, or `end` for both if no point is finite. */
static void run_extremes(const double *x, const double *y, size_t first, size_t end,
                         size_t extremes[2]) {
    size_t low = end, high = end;
    for (size_t i = first; i < end; i++)
        if (isfinite(x[i]) && isfinite(y[i])) {
            low = low == end || y[i] < y[low] ? i : low;
            high = high == end || y[i] > y[high] ? i : high;
        }
    extremes[0] = low < high ? low : high;
    extremes[1] = low < high ? high : low;
}

/* A line breaks at a gap. */
static void trace(const supn_canvas *canvas, const supn_plot_series *series, pen *path) {
    bool ascending = true, gap = false;
    for (size_t i = 1; i < series->count; i++)
        ascending = ascending && series->x[i - 1] <= series->x[i];
    for (size_t first = 0, end, at[2]; first < series->count; first = end) {
        end = supn_thin_run(canvas, series, ascending, first);
        run_extremes(series->x, series->y, first, end, at);
        for (size_t k = at[0] == at[1]; k < 2 && at[k] < end; k++, gap = false)
            step(path, gap ? "m" : "", supn_canvas_x(canvas, series->x[at[k]]),
                 supn_canvas_y(canvas, series->y[at[k]]));
        gap = at[0] == end;
    }
}

static void draw_band(const supn_canvas *canvas, const supn_plot_series *series) {
    pen path = {.out = canvas->out};
    const size_t count = series->count, stride = 1 + 2 * count / canvas->budget;
    const size_t runs = (count + stride - 1) / stride;
    for (size_t turn = 0; turn < 2 * runs; turn++) { /* out along the bottom, back along the top */
        const bool back = turn >= runs;
        const size_t first = (back ? 2 * runs - 1 - turn : turn) * stride;
        double y = NAN;
        for (size_t i = first; i < first + stride && i < count; i++)
            if (isfinite(series->y[i]) && isfinite(series->y2[i]))
                y = back ? fmax(y, fmax(series->y[i], series->y2[i]))
                         : fmin(y, fmin(series->y[i], series->y2[i]));
        if (isfinite(y) && isfinite(series->x[first]))
            step(&path, "", supn_canvas_x(canvas, series->x[first]), supn_canvas_y(canvas, y));
    }
    finish_area(&path, series);
}

static void trace_steps(const supn_canvas *canvas, const supn_plot_series *series, pen *path) {
    step(path, "", supn_canvas_x(canvas, series->x[0]), supn_canvas_y(canvas, 0));
    for (size_t i = 0; i < series->count; i++)
        supn_text_printf(canvas->out, "V%dH%d",
                         supn_canvas_y(canvas, isfinite(series->y[i]) ? series->y[i] : 0),
                         supn_canvas_x(canvas, series->x[i + 1]));
    supn_text_printf(canvas->out, "V%d", supn_canvas_y(canvas, 0));
}

static void draw_bars(const supn_canvas *canvas, const supn_plot_series *series) {
    size_t before = 0;
    for (const supn_plot_series *other = canvas->plot->series; other < series; other++)
        before += other->kind == SUPN_PLOT_BARS;
    const double row = (double)canvas->height / canvas->bar_rows;
    const double thickness = 0.7 * row / canvas->bar_series;
    const int zero = supn_canvas_x(canvas, 0);
    pen path = {.out = canvas->out};
    for (size_t i = 0; i < series->count; i++)
        if (isfinite(series->x[i]))
            rectangle(&path, zero, canvas->top + (int)((i + 0.15) * row + before * thickness),
                      supn_canvas_x(canvas, series->x[i]) - zero, (int)ceil(thickness));
    finish_area(&path, series);
}

double supn_grid_edge(const double *centres, size_t count, size_t i, bool log) {
    log = log && centres[0] > 0;
    if (count == 1)
        return log ? centres[0] * (i ? 2 : 0.5) : centres[0] + (i ? 0.5 : -0.5);
    const size_t at = i == 0 ? 0 : i == count ? count - 2 : i - 1;
    const double a = centres[at], b = centres[at + 1], part = (double)i - (double)at - 0.5;
    return log ? a * pow(b / a, part) : a + (b - a) * part;
}

static void draw_grid(const supn_canvas *canvas, const supn_plot_series *series) {
    const size_t columns = series->count, rows = series->rows;
    const bool log_x = canvas->plot->x.log, log_y = canvas->plot->y.log;
    for (int level = 0; level < SUPN_COLOR_LEVELS; level++) {
        pen path = {.out = canvas->out};
        for (size_t row = 0; row < rows; row++) {
            const int y0 = supn_canvas_y(canvas, supn_grid_edge(series->y, rows, row + 1, log_y));
            const int y1 = supn_canvas_y(canvas, supn_grid_edge(series->y, rows, row, log_y));
            for (size_t first = 0, end; first < columns; first = end + 1) {
                end = first;
                while (end < columns && level_of(canvas, series->z[row * columns + end]) == level)
                    end++;
                if (end == first)
                    continue;
                const int x0 =
                    supn_canvas_x(canvas, supn_grid_edge(series->x, columns, first, log_x));
                const int x1 =
                    supn_canvas_x(canvas, supn_grid_edge(series->x, columns, end, log_x));
                rectangle(&path, x0, y0, x1 - x0, y1 - y0);
            }
        }
        finish(&path, "fill=\"#%06x\" shape-rendering=\"crispEdges\"",
               supn_level_color(canvas, level));
    }
}

static void trace_references(const supn_canvas *canvas, const supn_plot_series *series, pen *path) {
    for (size_t i = 0; i < series->count; i++)
        if (isfinite(series->y[i])) {
            step(path, "m", canvas->left, supn_canvas_y(canvas, series->y[i]));
            step(path, "", path->x + canvas->width, path->y);
        }
}

void supn_draw_series(const supn_canvas *canvas, const supn_plot_series *series) {
    pen line = {.out = canvas->out};
    if (!series->count && series->kind != SUPN_PLOT_DIAGONAL)
        return;
    switch (series->kind) {
    case SUPN_PLOT_SCATTER:
    case SUPN_PLOT_COLOR_SCATTER: draw_scatter(canvas, series); break;
    case SUPN_PLOT_MARKED_LINE:
        draw_scatter(canvas, series);
        trace(canvas, series, &line);
        break;
    case SUPN_PLOT_LINE:
        if (series->count == 1)
            draw_scatter(canvas, series);
        trace(canvas, series, &line);
        break;
    case SUPN_PLOT_STEPS: trace_steps(canvas, series, &line); break;
    case SUPN_PLOT_BAND: draw_band(canvas, series); break;
    case SUPN_PLOT_BARS: draw_bars(canvas, series); break;
    case SUPN_PLOT_HORIZONTAL: trace_references(canvas, series, &line); break;
    case SUPN_PLOT_DIAGONAL: /* the axes share their range */
        step(&line, "", canvas->left, canvas->top + canvas->height);
        step(&line, "", canvas->left + canvas->width, canvas->top);
        break;
    case SUPN_PLOT_GRID: draw_grid(canvas, series); break;
    }
    finish_line(&line, series);
}

void supn_draw_key(const supn_canvas *canvas, const supn_plot_series *series, int x, int y) {
    pen path = {.out = canvas->out};
    if (series->kind == SUPN_PLOT_BAND || series->kind == SUPN_PLOT_BARS) {
        rectangle(&path, x + 4, y - 9, 32, 18);
        finish_area(&path, series);
    } else if (series->kind != SUPN_PLOT_SCATTER) {
        step(&path, "", x, y);
        step(&path, "", x + 40, y);
        finish_line(&path, series);
    }
    if (series->kind == SUPN_PLOT_SCATTER || series->kind == SUPN_PLOT_MARKED_LINE)
        draw_markers(canvas->out, series, &(supn_dot){.x = x + 20, .y = y}, 1, 7);
}
