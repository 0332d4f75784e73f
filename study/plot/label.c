/* Text within a figure. */
#include "canvas.h"

#include <stdlib.h>

int supn_label_width(const char *string) {
    int width = 0;
    for (; string && *string && width < 100000; string++)
        if ((*string & 0xc0) != 0x80)
            width += (*string >= 'A' && *string <= 'Z') || *string & 0x80 ? 17 : 13;
    return width;
}

void supn_draw_label(supn_text *out, int x, int y, const char *attributes, const char *string,
                     int room) {
    const int width = supn_label_width(string);
    if (!width)
        return;
    supn_text_printf(out, "<text x=\"%d\" y=\"%d\"%s", x, y, attributes);
    if (width > room)
        supn_text_printf(out, " font-size=\"%.0f\"", fmax(16, 24.0 * room / width));
    if (2 * width > 3 * room)
        supn_text_printf(out, " textLength=\"%d\" lengthAdjust=\"spacingAndGlyphs\"", room);
    supn_text_puts(out, ">");
    supn_html_escape(out, string);
    supn_text_puts(out, "</text>");
}

enum { LINE = 26, REMEMBERED = 64, TRIES = 12 };

typedef struct box {
    int left, right, baseline;
} box;

/* The nearest line to the wanted one that is free and within the frame. */
static int free_baseline(const supn_canvas *canvas, box wanted, const box *taken, size_t count) {
    for (int try = 0; try < TRIES; try++) {
        const int y = wanted.baseline + (try % 2 ? 1 : -1) * ((try + 1) / 2) * LINE;
        bool clear = y >= canvas->top + 20 && y <= canvas->top + canvas->height - 4;
        for (size_t i = 0; clear && i < count; i++)
            clear = taken[i].right < wanted.left || taken[i].left > wanted.right ||
                    abs(taken[i].baseline - y) >= LINE;
        if (clear)
            return y;
    }
    return wanted.baseline;
}

void supn_draw_point_labels(const supn_canvas *canvas) {
    box taken[REMEMBERED];
    size_t count = 0;
    for (size_t s = 0; s < canvas->plot->series_count; s++) {
        const supn_plot_series *series = &canvas->plot->series[s];
        if (!series->labels || series->kind == SUPN_PLOT_BARS || !series->x || !series->y)
            continue;
        for (size_t i = 0; i < series->count; i++) {
            if (!series->labels[i] || !isfinite(series->x[i]) || !isfinite(series->y[i]))
                continue;
            const int x = supn_canvas_x(canvas, series->x[i]), room = canvas->width / 2 - 14;
            const int width = (int)fmin(supn_label_width(series->labels[i]), room);
            const bool before = x + 14 + width > canvas->left + canvas->width;
            box place = {.left = before ? x - 14 - width : x + 14,
                         .baseline = supn_canvas_y(canvas, series->y[i]) + 8};
            place.right = place.left + width;
            place.baseline = free_baseline(canvas, place, taken, count);
            supn_draw_label(canvas->out, before ? place.right : place.left, place.baseline,
                            before ? " text-anchor=\"end\"" : " text-anchor=\"start\"",
                            series->labels[i], room);
            if (count < REMEMBERED)
                taken[count++] = place;
        }
    }
}
