/* Ticks, thinning, escaping, and figures of data that have no range. */
#include "plot/canvas.h"

#include <criterion/criterion.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>

static void expect_ticks(supn_scale scale, double low, double high, const char *expected) {
    supn_tick ticks[SUPN_MOST_TICKS];
    supn_text text = {0};
    supn_scale_include(&scale, low);
    supn_scale_include(&scale, high);
    supn_scale_fix(&scale, 0);
    for (size_t i = 0, count = supn_scale_ticks(&scale, ticks); i < count; i++)
        supn_text_printf(&text, "%s%s%s%s", i ? " " : "", ticks[i].text,
                         *ticks[i].exponent ? "^" : "", ticks[i].exponent);
    cr_expect_str_eq(text.data, expected, "%s", text.data);
    free(text.data);
}

Test(plot, ticks_are_round) {
    const supn_scale linear = {0}, log = {.log = true};
    expect_ticks(linear, -0.2, 0.3, "−0.2 −0.1 0 0.1 0.2 0.3");
    expect_ticks(linear, 0, 2.4e-7, "0 5×10^−8 10^−7 1.5×10^−7 2×10^−7");
    expect_ticks(linear, NAN, NAN, "−1 −0.5 0 0.5 1");
    expect_ticks((supn_scale){.integer = true}, 0.5, 2.5, "1 2");
    expect_ticks(log, 1e-3, 1, "10^−3 10^−2 10^−1 10^0");
    expect_ticks(log, 1e-16, 1, "10^−15 10^−12 10^−9 10^−6 10^−3 10^0");
    expect_ticks(log, 10, 300, "10 20 50 100 200");
    expect_ticks(log, 0, 0, "−1 −0.5 0 0.5 1");
}

Test(plot, a_knee_spaces_values_by_asinh) {
    supn_scale scale = {.knee = 0.01};
    expect_ticks(scale, -100, 100, "−10 −0.1 0 0.1 10");
    expect_ticks(scale, 1, 100, "1 2 5 10 20 50 100");
    expect_ticks(scale, -0.002, 0.003, "−0.002 −0.001 0 0.001 0.002 0.003");
    supn_scale_include(&scale, 0);
    supn_scale_include(&scale, 100);
    supn_scale_fix(&scale, 0);
    cr_expect_float_eq(supn_scale_place(&scale, 0.3), asinh(30) / asinh(1e4), 1e-15);
}

Test(plot, ticks_with_a_knee_ascend_over_any_range) {
    static const double knees[] = {1e-300, 1e-7, 3, 1e300};
    static const double ends[] = {-DBL_MAX, -1e9, -20, -1e-5, 0, 1e-290, 0.5, 1e6, DBL_MAX};
    for (size_t k = 0; k < SUPN_LENGTH(knees); k++)
        for (size_t a = 0; a < SUPN_LENGTH(ends); a++)
            for (size_t b = a + 1; b < SUPN_LENGTH(ends); b++) {
                supn_scale scale = {.knee = knees[k]};
                supn_scale_include(&scale, ends[a]);
                supn_scale_include(&scale, ends[b]);
                supn_scale_fix(&scale, 0.04);
                supn_tick ticks[SUPN_MOST_TICKS];
                const size_t count = supn_scale_ticks(&scale, ticks);
                cr_expect(count >= 2, "knee %g, from %g to %g", knees[k], ends[a], ends[b]);
                for (size_t i = 1; i < count; i++)
                    cr_expect_lt(supn_scale_place(&scale, ticks[i - 1].value),
                                 supn_scale_place(&scale, ticks[i].value));
            }
}

Test(plot, text_stays_text) {
    supn_text text = {0};
    supn_html_escape(&text, "<script>&\"'ρ³\x1b\xff\xed\xa0\x80=1+1\xc3");
    cr_expect_str_eq(text.data, "&lt;script&gt;&amp;&quot;&#39;ρ³�����=1+1�");
    free(text.data);
}

enum { MANY = 100000, OUTLIER = 54321 };

/* A cloud in the unit square's lower left quarter, and one point far from it. */
static supn_plot_series cloud(supn_plot_kind kind) {
    static double x[MANY], y[MANY];
    for (size_t i = 0; i < MANY; i++) {
        x[i] = 0.5 * i / MANY;
        y[i] = i == OUTLIER ? 1 : fmod(i * 0.6180339887, 0.5);
    }
    return (supn_plot_series){.kind = kind, .count = MANY, .x = x, .y = y, .y2 = x, .z = y};
}

Test(plot, thinning_covers_the_points_and_keeps_the_extremes) {
    const supn_plot_series series = cloud(SUPN_PLOT_SCATTER);
    const supn_canvas canvas = {
        .x.high = 1, .y.high = 1, .width = 600, .height = 400, .budget = 200};
    size_t count = 0, extremes = 0;
    int cell = 0;
    supn_dot *dots = supn_thin_scatter(&canvas, &series, &count, &cell);
    cr_assert(dots && count > 100 && count <= 204);
    for (size_t k = 0; k < count; k++)
        extremes += dots[k].index == 0 || dots[k].index == OUTLIER || dots[k].index == MANY - 1;
    cr_expect_eq(extremes, 3);
    size_t uncovered = 0;
    for (size_t i = 0; i < MANY; i += 7) {
        const int x = supn_canvas_x(&canvas, series.x[i]), y = supn_canvas_y(&canvas, series.y[i]);
        size_t k = 0;
        while (k < count && (abs(dots[k].x - x) > cell || abs(dots[k].y - y) > cell))
            k++;
        uncovered += k == count;
    }
    cr_expect_eq(uncovered, 0);
    free(dots);
}

Test(plot, large_series_make_small_figures) {
    const supn_plot_kind kinds[] = {SUPN_PLOT_SCATTER, SUPN_PLOT_LINE, SUPN_PLOT_BAND,
                                    SUPN_PLOT_COLOR_SCATTER};
    for (size_t k = 0; k < SUPN_LENGTH(kinds); k++) {
        const supn_plot_series series = cloud(kinds[k]);
        supn_text text = {0};
        supn_plot_figure(&text, &(supn_plot){.series = &series, .series_count = 1});
        cr_expect(text.length > 3000 && text.length < 20000, "kind %zu: %zu", k, text.length);
        free(text.data);
    }
}

Test(plot, degenerate_data_give_finite_figures) {
    const double data[][4] = {{0, 0, 0, 0},
                              {7, 7, 7, 7},
                              {NAN, NAN, NAN, NAN},
                              {-DBL_MAX, DBL_MAX, INFINITY, 0},
                              {0, DBL_TRUE_MIN, 0, 0},
                              {1, 1 + DBL_EPSILON, 1, 1},
                              {1e300, 1e300, 1e300, 1e300},
                              {0, 1e-9, -1, NAN}};
    const char *const labels[] = {"<b>", NULL, ""};
    for (size_t d = 0; d < SUPN_LENGTH(data); d++)
        for (int kind = 0; kind <= SUPN_PLOT_COLOR_SCATTER; kind++)
            for (size_t form = 0; form < 8; form++) {
                const double *v = data[d];
                const supn_plot_axis axis = {.label = "<b>", .log = form % 2};
                const supn_plot_series series = {.kind = kind,
                                                 .name = "<b>",
                                                 .count = form / 2,
                                                 .rows = 1,
                                                 .x = v,
                                                 .y = v,
                                                 .y2 = v,
                                                 .z = v,
                                                 .labels = labels};
                supn_text text = {0};
                supn_plot_figure(&text, &(supn_plot){.title = "<b>",
                                                     .caption = "<b>",
                                                     .x = axis,
                                                     .y = axis,
                                                     .z = axis,
                                                     .series = &series,
                                                     .series_count = 1});
                cr_assert(!text.failed && strstr(text.data, "</svg>"));
                cr_assert(!strstr(text.data, "nan") && !strstr(text.data, "inf") &&
                              !strstr(text.data, "2147483") && !strstr(text.data, "<b>"),
                          "%s", text.data);
                free(text.data);
            }
}
