#include "trust/spikes.h"

#include "data/probes.h"
#include "families/predict.h"

#include <math.h>
#include <stdlib.h>

static supn_status report_output(const supn_model *model, supn_findings *findings,
                                 const supn_probes *probes, const double *residuals, size_t q,
                                 supn_error *error) {
    const size_t rows = probes->points.rows;
    const double *r = residuals + q * rows, *margin = probes->margin + q * rows;
    size_t count = 0, worst = 0;
    for (size_t k = 0; k < rows; k++) {
        count += fabs(r[k]) > margin[k];
        worst = fabs(r[k]) - margin[k] > fabs(r[worst]) - margin[worst] ? k : worst;
    }
    if (!count)
        return SUPN_OK;
    const supn_output *output = &model->outputs[q];
    const double v = probes->points.v[q * rows + worst];
    supn_text text = {0};
    supn_text_printf(&text,
                     "'%s' has a spike at %zu of %zu points between the rows. It is %.4g, where "
                     "the rows suggest %.4g, at",
                     output->name, count, rows, supn_output_from_unit(output, v - r[worst]),
                     supn_output_from_unit(output, v));
    for (size_t i = 0; i < model->input_count; i++)
        supn_text_printf(
            &text, "%s %s = %.5g", i ? "," : "", model->inputs[i].name,
            supn_input_from_unit(&model->inputs[i], probes->points.t[i * rows + worst]));
    supn_text_puts(&text, ". Add rows there, or try another size");
    return supn_findings_add(findings, "spike", &text, error);
}

supn_status supn_spikes_report(const supn_model *model, const supn_samples *rows,
                               supn_findings *findings, supn_error *error) {
    supn_probes probes;
    double *residuals = NULL;
    supn_status status = supn_probes_create(rows, &probes, error);
    if (status == SUPN_OK)
        status = supn_predict_residuals(model, &probes.points, &residuals, error);
    for (size_t q = 0; status == SUPN_OK && q < model->output_count; q++)
        status = report_output(model, findings, &probes, residuals, q, error);
    free(residuals);
    supn_probes_destroy(&probes);
    return status;
}
