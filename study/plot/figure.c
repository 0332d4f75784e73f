/* A figure's ranges and layout: the frame, the axes, the colour bar and the legend. */
#include "canvas.h"

enum { WIDTH = 720, FRAME_HEIGHT = 380, LINE = 32, COLOR_BAR = 22, BAR_LABELS = 240 };

static bool is_colored(const supn_plot_series *series) {
    return series->kind == SUPN_PLOT_GRID || series->kind == SUPN_PLOT_COLOR_SCATTER;
}

static void include(supn_scale *scale, const double *values, size_t count) {
    for (size_t i = 0; values && i < count; i++)
        supn_scale_include(scale, values[i]);
}

static void include_series(supn_canvas *self, const supn_plot_series *series) {
    const size_t count = series->count, rows = series->rows;
    if (series->kind == SUPN_PLOT_GRID) {
        for (size_t end = 0; rows && end < 2; end++) {
            supn_scale_include(&self->x,
                               supn_grid_edge(series->x, count, end * count, self->x.log));
            supn_scale_include(&self->y, supn_grid_edge(series->y, rows, end * rows, self->y.log));
        }
        include(&self->z, series->z, count * rows);
        return;
    }
    include(&self->x, series->x, count + (series->kind == SUPN_PLOT_STEPS));
    include(&self->y, series->y, count);
    include(&self->y, series->y2, count);
    include(&self->z, series->z, count);
    if (series->kind == SUPN_PLOT_STEPS && !self->y.log)
        supn_scale_include(&self->y, 0);
    if (series->kind == SUPN_PLOT_BARS) {
        if (!self->x.log)
            supn_scale_include(&self->x, 0);
        self->bar_series++;
        self->bar_rows = count > self->bar_rows ? count : self->bar_rows;
    }
}

static supn_scale scale_for(const supn_plot_axis *axis) {
    supn_scale scale = {.log = axis->log, .integer = axis->integer, .knee = axis->knee};
    if (axis->min < axis->max)
        include(&scale, (double[]){axis->min, axis->max}, 2);
    return scale;
}

/* Sets the scales and the budget; true if the figure needs a colour bar. */
static bool measure(supn_canvas *self) {
    const supn_plot *plot = self->plot;
    bool colored = false, diagonal = false;
    double margin = 0.04;
    size_t large = 0;
    self->x = scale_for(&plot->x);
    self->y = scale_for(&plot->y);
    self->z = scale_for(&plot->z);
    for (size_t s = 0; s < plot->series_count; s++) {
        const supn_plot_series *series = &plot->series[s];
        if (series->count)
            include_series(self, series);
        colored = colored || is_colored(series);
        diagonal = diagonal || series->kind == SUPN_PLOT_DIAGONAL;
        margin = series->kind == SUPN_PLOT_GRID ? 0 : margin;
        large += series->count > 100 && series->kind != SUPN_PLOT_GRID;
    }
    if (diagonal) {
        if (self->y.seen)
            include(&self->x, (double[]){self->y.min, self->y.max}, 2);
        if (self->y.positive > 0)
            supn_scale_include(&self->x, self->y.positive);
        self->y = self->x;
    }
    if (plot->diverging) {
        self->z.log = false;
        include(&self->z, (double[]){-self->z.min, -self->z.max}, 2);
    }
    supn_scale_fix(&self->x, margin);
    supn_scale_fix(&self->y, margin);
    supn_scale_fix(&self->z, 0);
    self->budget = (plot->budget ? plot->budget : 1200) / (large ? large : 1);
    self->budget = self->budget < 100 ? 100 : self->budget > 1000000 ? 1000000 : self->budget;
    return colored;
}

typedef struct ruler {
    supn_tick ticks[SUPN_MOST_TICKS];
    size_t count;
    int widest;
} ruler;

static int tick_width(const supn_tick *tick) {
    return supn_label_width(tick->text) + supn_label_width(tick->exponent) * 3 / 4;
}

static ruler ruler_for(const supn_scale *scale) {
    ruler self = {0};
    self.count = supn_scale_ticks(scale, self.ticks);
    for (size_t i = 0; i < self.count; i++)
        self.widest = (int)fmax(self.widest, tick_width(&self.ticks[i]));
    return self;
}

static void draw_tick(supn_text *out, int x, int y, const supn_tick *tick) {
    supn_text_printf(out, "<text x=\"%d\" y=\"%d\">%s", x, y, tick->text);
    if (*tick->exponent)
        supn_text_printf(out, "<tspan dy=\"-9\" font-size=\"18\">%s</tspan>", tick->exponent);
    supn_text_puts(out, "</text>");
}

static void draw_upright_label(const supn_canvas *self, int x, const char *label) {
    supn_draw_label(self->out, -self->top - self->height / 2, x, " transform=\"rotate(-90)\"",
                    label, self->height + 60);
}

static void draw_x_axis(const supn_canvas *self) {
    const ruler marks = ruler_for(&self->x);
    const int bottom = self->top + self->height;
    supn_text_puts(self->out, "<path stroke=\"#e4e4e4\" d=\"");
    for (size_t i = 0; i < marks.count; i++)
        supn_text_printf(self->out, "M%d %dV%d", supn_canvas_x(self, marks.ticks[i].value),
                         self->top, bottom + 8);
    supn_text_puts(self->out, "\"/>");
    int taken = -16; /* a label that would touch the last, or leave the figure, is left out */
    for (size_t i = 0; i < marks.count; i++) {
        const int x = supn_canvas_x(self, marks.ticks[i].value);
        const int half = tick_width(&marks.ticks[i]) / 2;
        if (x - half >= taken + 16 && x + half <= WIDTH) {
            draw_tick(self->out, x, bottom + 34, &marks.ticks[i]);
            taken = x + half;
        }
    }
    supn_draw_label(self->out, self->left + self->width / 2, bottom + 68, "", self->plot->x.label,
                    self->width);
}

static void draw_y_axis(const supn_canvas *self, const ruler *marks) {
    supn_text_puts(self->out, "<path stroke=\"#e4e4e4\" d=\"");
    for (size_t i = 0; i < marks->count; i++)
        supn_text_printf(self->out, "M%d %dh%d", self->left - 6,
                         supn_canvas_y(self, marks->ticks[i].value), self->width + 6);
    supn_text_puts(self->out, "\"/><g text-anchor=\"end\">");
    for (size_t i = 0; i < marks->count; i++)
        draw_tick(self->out, self->left - 10, supn_canvas_y(self, marks->ticks[i].value) + 8,
                  &marks->ticks[i]);
    supn_text_puts(self->out, "</g>");
}

static const char *bar_label(const supn_plot *plot, size_t row) {
    for (size_t s = 0; s < plot->series_count; s++)
        if (plot->series[s].kind == SUPN_PLOT_BARS && plot->series[s].labels &&
            row < plot->series[s].count)
            return plot->series[s].labels[row];
    return NULL;
}

static void draw_color_bar(const supn_canvas *self, const ruler *marks) {
    const int x = self->left + self->width + 16, bottom = self->top + self->height;
    for (int level = 0; level < SUPN_COLOR_LEVELS; level++) /* each covers the foot of the next */
        supn_text_printf(self->out, "<path d=\"M%d %dh%dV%dH%d\" fill=\"#%06x\"/>", x, self->top,
                         COLOR_BAR, bottom - self->height * level / SUPN_COLOR_LEVELS, x,
                         supn_level_color(self, level));
    supn_text_puts(self->out, "<g text-anchor=\"start\">");
    for (size_t i = 0; i < marks->count; i++) {
        const int y =
            bottom - (int)(supn_scale_place(&self->z, marks->ticks[i].value) * self->height);
        supn_text_printf(self->out, "<path d=\"M%d %dh-7\" stroke=\"#444\"/>", x + COLOR_BAR, y);
        draw_tick(self->out, x + COLOR_BAR + 8, y + 8, &marks->ticks[i]);
    }
    supn_text_puts(self->out, "</g>");
    draw_upright_label(self, WIDTH - 10, self->plot->z.label);
}

/* Flows the entries below the axis, drawing them if asked; gives the figure's height. */
static int flow_legend(const supn_canvas *self, bool draw) {
    const int indent = 30, key = 48, room = WIDTH - indent - key - 10;
    int x = WIDTH, y = self->top + self->height + 74;
    for (size_t s = 0; s < self->plot->series_count; s++) {
        const supn_plot_series *series = &self->plot->series[s];
        if (!series->name || is_colored(series))
            continue;
        const int width = key + supn_label_width(series->name);
        if (x + width > WIDTH) {
            x = indent;
            y += LINE;
        }
        if (draw) {
            supn_draw_key(self, series, x, y - 8);
            supn_draw_label(self->out, x + key, y, " text-anchor=\"start\"", series->name, room);
        }
        x += width + 20;
    }
    return y + 12;
}

static void draw_caption(const supn_canvas *self) {
    bool floored = self->x.floored || self->y.floored;
    for (size_t s = 0; s < self->plot->series_count; s++) /* an empty bin needs no remark */
        floored = floored && self->plot->series[s].kind != SUPN_PLOT_STEPS;
    if (!self->plot->caption && !floored)
        return;
    supn_text_puts(self->out, "<figcaption>");
    supn_html_escape(self->out, self->plot->caption);
    supn_text_puts(self->out, floored ? " Values of 0 or less lie on the frame." : "");
    supn_text_puts(self->out, "</figcaption>");
}

void supn_plot_figure(supn_text *out, const supn_plot *plot) {
    supn_canvas self = {.out = out, .plot = plot, .top = plot->title ? 48 : 20};
    const bool colored = measure(&self);
    const ruler y = self.bar_rows ? (ruler){0} : ruler_for(&self.y), z = ruler_for(&self.z);
    int labels = y.widest;
    for (size_t row = 0; row < self.bar_rows; row++)
        labels = (int)fmin(fmax(labels, supn_label_width(bar_label(plot, row))), BAR_LABELS);
    self.left = (int)fmax(labels + 16 + (plot->y.label ? LINE : 0), 40);
    self.width = (int)fmax(WIDTH - self.left - (colored ? z.widest + COLOR_BAR + 60 : 30), 100);
    self.height = (int)fmax(FRAME_HEIGHT, 28.0 * self.bar_rows);

    const int height = flow_legend(&self, false);
    supn_text_printf(out,
                     "\n<figure><svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" "
                     "role=\"img\" font-family=\"Helvetica,Arial,sans-serif\" font-size=\"24\" "
                     "text-anchor=\"middle\" stroke-width=\"1.5\" stroke-linejoin=\"round\">",
                     WIDTH, height);
    supn_html_element(out, "title", plot->title ? plot->title : plot->y.label);
    supn_text_printf(out, "<path d=\"M0 0H%dV%dH0\" fill=\"#fff\"/>", WIDTH, height);
    supn_draw_label(out, WIDTH / 2, 28, " font-weight=\"bold\"", plot->title, WIDTH - 40);
    draw_x_axis(&self);
    draw_y_axis(&self, &y);
    draw_upright_label(&self, 24, plot->y.label);
    for (size_t row = 0; row < self.bar_rows; row++)
        supn_draw_label(out, self.left - 10,
                        self.top + (int)((row + 0.5) * self.height / self.bar_rows) + 8,
                        " text-anchor=\"end\"", bar_label(plot, row), BAR_LABELS);
    supn_text_printf(out, "<path d=\"M%d %dh%dv%dH%dz\" fill=\"none\" stroke=\"#444\"/>", self.left,
                     self.top, self.width, self.height, self.left);
    for (size_t s = 0; s < plot->series_count; s++)
        supn_draw_series(&self, &plot->series[s]);
    if (!self.x.seen && !self.y.seen)
        supn_draw_label(out, self.left + self.width / 2, self.top + self.height / 3, "",
                        "no finite values", self.width);
    if (colored)
        draw_color_bar(&self, &z);
    flow_legend(&self, true);
    supn_text_puts(out, "</svg>");
    draw_caption(&self);
    supn_text_puts(out, "</figure>");
}
