/* A sweep's results as the SUPN paper's figures. */
#include "file.h"
#include "plot/plot.h"
#include "sweep/plan.h"
#include "sweep/sweep.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <supn/choices.h>

/* The ways in which two fits may differ. */
enum {
    SECTION = 1,
    FAMILY = 2,
    INDEX_SET = 4,
    OPTIMIZER = 8,
    DESIGN = 16,
    COUNT = 32,
    WIDTH = 64,
    DEGREE = 128,
    DEPTH = 256,
    METHOD = FAMILY | INDEX_SET | OPTIMIZER,
    SIZE = WIDTH | DEGREE | DEPTH,
};

typedef supn_sweep_summary row;

typedef struct rows {
    row *at;
    size_t count;
} rows;

typedef struct name {
    char text[256];
} name;

static bool differ(const char *a, const char *b) {
    return strcmp(a, b) != 0;
}

/* The two degrees of a spline have one size. So they are drawn as two methods, and stand where
   another family has its index set. */
static const char *basis_of(const supn_sweep_fit *fit) {
    if (!supn_sweep_is_spline(fit))
        return fit->index_set;
    return fit->degree == 1 ? "multilinear" : "cubic";
}

static unsigned differences(const supn_sweep_fit *a, const supn_sweep_fit *b) {
    return SECTION * (differ(a->experiment, b->experiment) || differ(a->target, b->target)) |
           FAMILY * differ(a->family, b->family) | INDEX_SET * differ(basis_of(a), basis_of(b)) |
           OPTIMIZER * differ(a->optimizer, b->optimizer) | DESIGN * differ(a->design, b->design) |
           COUNT * (a->count != b->count) | WIDTH * (a->width != b->width) |
           DEGREE * (a->degree != b->degree) | DEPTH * (a->depth != b->depth);
}

/* The ways in which the rows differ from each other. A difference in the index set or the optimizer
   counts only between rows of one family. */
static unsigned variety(rows all) {
    unsigned found = 0;
    for (size_t i = 1; i < all.count; i++)
        for (size_t j = 0; j < i; j++) {
            const unsigned ways = differences(all.at[i].fit, all.at[j].fit);
            found |= ways & FAMILY ? ways & ~(unsigned)(INDEX_SET | OPTIMIZER) : ways;
        }
    return found;
}

/* Takes off the front of `rest` all the rows that are like its first in the given ways. */
static rows take_group(rows *rest, unsigned ways) {
    rows group = {rest->at, 1};
    for (size_t i = 1; i < rest->count; i++)
        if (!(differences(group.at->fit, rest->at[i].fit) & ways)) {
            const row found = rest->at[i];
            memmove(group.at + group.count + 1, group.at + group.count,
                    (i - group.count) * sizeof found);
            group.at[group.count++] = found;
        }
    *rest = (rows){rest->at + group.count, rest->count - group.count};
    return group;
}

static name describe(const supn_sweep_fit *fit, unsigned ways) {
    const struct {
        unsigned way;
        const char *word;
        size_t number;
    } parts[] = {{FAMILY, fit->family, 0},     {INDEX_SET, basis_of(fit), 0},
                 {WIDTH, "width", fit->width}, {DEGREE, "degree", fit->degree},
                 {DEPTH, "depth", fit->depth}, {OPTIMIZER, fit->optimizer, 0},
                 {DESIGN, fit->design, 0},     {COUNT, "points", fit->count}};
    name result = {""};
    for (size_t i = 0; i < SUPN_LENGTH(parts); i++) {
        const bool numbered = parts[i].way & (SIZE | COUNT);
        const size_t used = strlen(result.text);
        if (ways & parts[i].way && (numbered ? parts[i].number != 0 : *parts[i].word != 0))
            snprintf(result.text + used, sizeof result.text - used, "%s%s%s%.0zu", used ? ", " : "",
                     parts[i].word, numbered ? " " : "", parts[i].number);
    }
    return result;
}

static int order(double a, double b) {
    return (a > b) - (a < b);
}

static int by_parameters(const void *left, const void *right) {
    const row *a = left, *b = right;
    return a->parameters != b->parameters
               ? order(a->parameters, b->parameters)
               : order(fmin(a->rel_l2.median, INFINITY), fmin(b->rel_l2.median, INFINITY));
}

static int by_count(const void *left, const void *right) {
    return order(((const row *)left)->fit->count, ((const row *)right)->fit->count);
}

enum { SERIES_PER_CURVE = 3, COLUMNS = 6, WHISKER = 2 };

/* Fills three series: the spread, the curve, and every median. `space` holds COLUMNS numbers a row,
   and WHISKER more. Against parameters the curve joins the sizes that beat every smaller one. */
static void make_curve(rows group, bool sampling, double *space, supn_plot_series *series) {
    const size_t n = group.count;
    double *all_x = space, *all_y = all_x + n, *x = all_y + n, *y = x + n + 1, *low = y + n,
           *high = low + n;
    size_t count = 0;
    qsort(group.at, n, sizeof *group.at, sampling ? by_count : by_parameters);
    for (size_t i = 0; i < n; i++) {
        const supn_sweep_spread error = group.at[i].rel_l2;
        all_x[i] = sampling ? group.at[i].fit->count : group.at[i].parameters;
        all_y[i] = error.median;
        if (!isfinite(error.median) || (!sampling && count && error.median >= y[count - 1]))
            continue;
        x[count] = all_x[i];
        y[count] = error.median;
        low[count] = error.min;
        high[count++] = error.max;
    }
    series[0] =
        (supn_plot_series){.kind = SUPN_PLOT_BAND, .count = count, .x = x, .y = low, .y2 = high};
    if (count == 1) { /* a band of no width would not show */
        x[1] = x[0];
        low[1] = high[0];
        series[0] = (supn_plot_series){.kind = SUPN_PLOT_LINE, .count = 2, .x = x, .y = low};
    }
    series[1] = (supn_plot_series){.kind = SUPN_PLOT_MARKED_LINE, .count = count, .x = x, .y = y};
    series[2] = (supn_plot_series){.kind = SUPN_PLOT_SCATTER, .count = n, .x = all_x, .y = all_y};
}

/* Where curves differ in family alone, a family has the same colour in every figure. */
static size_t family_style(const char *family) {
    size_t style = 0;
    while (supn_sweep_family_name(style) && differ(family, supn_sweep_family_name(style)))
        style++;
    return style;
}

/* One figure, with a curve for each group of rows that are alike in the given ways. */
static void draw_curves(supn_text *out, rows all, unsigned ways, bool sampling, const char *title) {
    const unsigned varied = variety(all) & ways, named = varied ? varied : ways & (DESIGN | FAMILY);
    supn_plot_series *series = calloc(SERIES_PER_CURVE * all.count, sizeof *series);
    double *numbers = calloc((COLUMNS + WHISKER) * all.count, sizeof *numbers), *space = numbers;
    name *names = calloc(all.count, sizeof *names);
    if (series && numbers && names) {
        size_t curves = 0;
        for (; all.count; curves++) {
            const rows group = take_group(&all, ways);
            supn_plot_series *curve = series + SERIES_PER_CURVE * curves;
            make_curve(group, sampling, space, curve);
            space += COLUMNS * group.count + WHISKER;
            names[curves] = describe(group.at->fit, named);
            curve[1].name = *names[curves].text ? names[curves].text : NULL;
            for (size_t s = 0; s < SERIES_PER_CURVE; s++)
                curve[s].style = named == FAMILY ? family_style(group.at->fit->family) : curves;
        }
        const supn_plot plot = {.title = title,
                                .x = {.label = sampling ? "training points" : "parameters",
                                      .log = true,
                                      .integer = true},
                                .y = {.label = "relative L² error", .log = true},
                                .series = series,
                                .series_count = SERIES_PER_CURVE * curves};
        supn_plot_figure(out, &plot);
    } else {
        out->failed = true;
    }
    free(series);
    free(numbers);
    free(names);
}

/* The place of `value` in an ascending set, to which it is added if need be. */
static size_t place_in(double *set, size_t *count, double value) {
    size_t at = 0;
    while (at < *count && set[at] < value)
        at++;
    if (at == *count || set[at] > value) {
        memmove(set + at + 1, set + at, ((*count)++ - at) * sizeof *set);
        set[at] = value;
    }
    return at;
}

/* Draws nothing unless the rows fill over half of a grid of widths and degrees. */
static void draw_map(supn_text *out, rows group, const char *title) {
    double *degrees = calloc(4 * group.count, sizeof *degrees);
    if (!degrees) {
        out->failed = true;
        return;
    }
    double *widths = degrees + group.count, *errors = widths + group.count;
    supn_plot_series map = {.kind = SUPN_PLOT_GRID, .x = degrees, .y = widths, .z = errors};
    for (size_t i = 0; i < group.count; i++) {
        place_in(degrees, &map.count, group.at[i].fit->degree);
        place_in(widths, &map.rows, group.at[i].fit->width);
    }
    if (map.count > 1 && map.rows > 1 && map.count * map.rows < 2 * group.count) {
        for (size_t i = 0; i < map.count * map.rows; i++)
            errors[i] = NAN;
        for (size_t i = 0; i < group.count; i++) {
            const size_t line = place_in(widths, &map.rows, group.at[i].fit->width);
            const size_t column = place_in(degrees, &map.count, group.at[i].fit->degree);
            errors[line * map.count + column] = group.at[i].rel_l2.median;
        }
        const supn_plot plot = {.title = title,
                                .x = {.label = "degree", .integer = true},
                                .y = {.label = "width", .integer = true},
                                .z = {.label = "median relative L² error", .log = true},
                                .series = &map,
                                .series_count = 1};
        supn_plot_figure(out, &plot);
    }
    free(degrees);
}

/* A table, which has no design, is named once at the top of the page. */
static name title_of(const supn_sweep_fit *fit, unsigned ways) {
    const name rest = describe(fit, ways);
    if (!*fit->design)
        return *rest.text ? rest : (name){"Error against size"};
    name title;
    snprintf(title.text, sizeof title.text, "%s%s%.200s", fit->target, *rest.text ? ": " : "",
             rest.text);
    return title;
}

static void draw_section(supn_text *out, rows section) {
    const unsigned varied = variety(section);
    bool sampled = false;
    for (rows rest = section; rest.count;) {
        const rows model = take_group(&rest, METHOD | SIZE);
        if (variety(model) & COUNT) {
            draw_curves(out, model, DESIGN, true,
                        title_of(model.at->fit, FAMILY | SIZE | (varied & METHOD)).text);
            sampled = true;
        }
    }
    /* Sizes are compared only among fits that had the same training points. Where the number of
       points varies too, the largest number is used. */
    size_t most = 0;
    for (size_t i = 0; sampled && i < section.count; i++)
        most = section.at[i].fit->count > most ? section.at[i].fit->count : most;
    const unsigned data = DESIGN | COUNT,
                   apart = varied & OPTIMIZER && varied & FAMILY ? FAMILY : 0;
    for (rows rest = section; rest.count;) {
        rows alike = take_group(&rest, data | apart);
        if (sampled && (alike.at->fit->count < most || alike.count == 1))
            continue;
        draw_curves(out, alike, METHOD, false,
                    title_of(alike.at->fit, (varied & data) | apart).text);
        while (alike.count) {
            const rows method = take_group(&alike, METHOD);
            draw_map(out, method,
                     title_of(method.at->fit, FAMILY | (varied & (METHOD | data))).text);
        }
    }
}

static void write_page(supn_text *out, const char *origin, rows all, size_t done, size_t total) {
    supn_page_begin(out, "supn sweep");
    if (origin)
        supn_html_element(out, "h2", origin);
    supn_text_printf(out,
                     "<p%s>%zu of %zu fits are done.</p><p>Errors are on the test points. A marker "
                     "is the median over the seeds; a band or a vertical stroke runs from the best "
                     "seed to the worst. Against parameters, a line joins the sizes that beat "
                     "every smaller one.</p>",
                     done < total ? " class=\"warning\"" : "", done, total);
    for (const char *experiment = NULL; all.count;) {
        const rows section = take_group(&all, SECTION);
        if (!experiment || differ(experiment, section.at->fit->experiment)) {
            supn_text_puts(out, experiment ? "</div>" : "");
            experiment = section.at->fit->experiment;
            if (*experiment)
                supn_html_element(out, "h2", experiment);
            supn_text_puts(out, "<div class=\"figures\">");
        }
        draw_section(out, section);
        supn_text_puts(out, all.count ? "" : "</div>");
    }
    supn_page_end(out);
}

supn_status supn_sweep_report(const supn_sweep *sweep, const char *path, supn_error *error) {
    const size_t total = supn_sweep_fit_count(sweep);
    rows all = {.at = calloc(total + 1, sizeof *all.at)};
    if (!all.at)
        return SUPN_FAIL_MEMORY(error);
    size_t done = 0;
    for (size_t fit = 0; fit < total;) {
        fit = supn_sweep_summarize(sweep, fit, &all.at[all.count]);
        done += all.at[all.count].seeds;
        all.count += all.at[all.count].seeds != 0;
    }
    supn_text page = {0};
    write_page(&page, supn_sweep_origin(sweep), all, done, total);
    const supn_status status = supn_file_write(path, &page, error);
    free(page.data);
    free(all.at);
    return status;
}
