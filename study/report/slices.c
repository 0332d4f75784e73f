/* Plots of each model along one input at a time. For a model of one input, that is its whole
   curve. */
#include "report/report.h"

#include <math.h>
#include <stdlib.h>

enum { CURVE_POINTS = 400, SLICE_POINTS = 80 };

size_t supn_report_central_row(const supn_comparison *comparison) {
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t k = 0; k < comparison->rows.count; k++) {
        double distance = 0;
        for (size_t i = 0; i < comparison->first->input_count; i++) {
            const double t = supn_input_to_unit(&comparison->first->inputs[i],
                                                supn_report_column(comparison, i)[k]);
            distance += t * t;
        }
        if (distance < least) {
            least = distance;
            nearest = k;
        }
    }
    return nearest;
}

/* Fills y[count] with the entry's output as input i takes the values along[count], while the other
   inputs keep those of the anchor row. False when memory runs out. */
static bool trace(const supn_section *section, const supn_entry *entry, size_t i, size_t count,
                  const double *along, double *y) {
    const supn_model *model = supn_entry_tested(entry);
    supn_evaluator *evaluator = NULL;
    const size_t inputs = model->input_count, outputs = model->output_count;
    double *x = calloc(count * inputs, sizeof *x), *all = calloc(count * outputs, sizeof *all);
    const bool ready =
        x && all &&
        supn_evaluator_create(model, 0, SUPN_OUTSIDE_CLAMP, &evaluator, NULL) == SUPN_OK;
    for (size_t j = 0; ready && j < inputs; j++) {
        const double *column = supn_report_column(section->comparison, entry->inputs[j]);
        for (size_t k = 0; k < count; k++)
            x[k * inputs + j] = entry->inputs[j] == i ? along[k] : column[section->anchor];
    }
    if (ready)
        supn_evaluator_run_batch(evaluator, count, x, all, NULL, NULL);
    for (size_t k = 0; ready && k < count; k++)
        y[k] = all[k * outputs + entry->outputs[section->output]];
    supn_evaluator_destroy(evaluator);
    free(x);
    free(all);
    return ready;
}

void supn_report_slices(const supn_section *section) {
    const supn_comparison *c = section->comparison;
    const supn_output *output = &c->first->outputs[section->output];
    const bool whole = c->first->input_count == 1;
    const size_t count = whole ? CURVE_POINTS : SLICE_POINTS;
    double along[CURVE_POINTS], *curves = calloc(c->count * count, sizeof *curves);
    section->page->failed |= !curves;
    char title[64];
    snprintf(title, sizeof title, "Slice through the row at line %zu",
             supn_table_row_line(c->rows.table, section->anchor));
    for (size_t i = 0; curves && i < c->first->input_count; i++) {
        const supn_input *input = &c->first->inputs[i];
        for (size_t k = 0; k < count; k++)
            along[k] = supn_input_from_unit(input, 2.0 * k / (count - 1) - 1);
        size_t used = 0;
        if (whole)
            section->series[used++] =
                (supn_plot_series){.kind = SUPN_PLOT_SCATTER,
                                   .name = "test rows",
                                   .count = c->rows.count,
                                   .x = supn_report_column(c, 0),
                                   .y = supn_report_column(c, 1 + section->output),
                                   .black = true};
        for (size_t e = 0; e < c->count; e++) {
            double *y = curves + e * count;
            section->page->failed |= !trace(section, &c->entries[e], i, count, along, y);
            section->series[used] = supn_report_series(c, e, SUPN_PLOT_LINE, count, along, y);
            section->series[used++].dashed = c->entries[e].baseline != NULL;
        }
        supn_plot_figure(
            section->page,
            &(supn_plot){.title = whole ? "Curve" : title,
                         .x = supn_report_axis(input->name, supn_input_mapping(input)),
                         .y = supn_report_axis(output->name, supn_output_mapping(output)),
                         .series = section->series,
                         .series_count = used,
                         .budget = section->budget});
    }
    free(curves);
}
