/* How each model was made, from the notes in its file. Any of them may be absent or malformed. */
#include "report/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void plot_history(supn_text *page, const supn_entry *entry) {
    static const char *const keys[] = {"iteration", "training", "validation"};
    const json_t *history = json_object_get(entry->model->metadata, "history");
    const size_t count = json_array_size(json_object_get(history, keys[0]));
    if (count < 2)
        return;
    double *values = calloc(SUPN_LENGTH(keys) * count, sizeof *values);
    if (!values) {
        page->failed = true;
        return;
    }
    for (size_t j = 0; j < SUPN_LENGTH(keys) * count; j++) {
        const json_t *value = json_array_get(json_object_get(history, keys[j / count]), j % count);
        values[j] = json_is_number(value) ? json_number_value(value) : NAN;
    }
    supn_plot_series series[2];
    for (size_t j = 0; j < 2; j++)
        series[j] = (supn_plot_series){.kind = SUPN_PLOT_LINE,
                                       .name = keys[j + 1],
                                       .count = count,
                                       .x = values,
                                       .y = values + (j + 1) * count,
                                       .style = j,
                                       .dashed = j == 1};
    supn_plot_figure(page, &(supn_plot){.title = entry->name,
                                        .x = {.label = "iteration", .integer = true},
                                        .y = {.label = "rms error", .log = true},
                                        .series = series,
                                        .series_count = isnan(values[3 * count - 1]) ? 1 : 2});
    free(values);
}

static void put_command(supn_text *page, const json_t *command) {
    if (!json_is_string(command))
        return;
    supn_text_puts(page, "<pre style=\"white-space:pre-wrap;overflow-wrap:anywhere\">");
    supn_html_escape(page, json_string_value(command));
    supn_text_puts(page, "</pre>\n");
}

static void describe(supn_text *page, const supn_entry *entry) {
    json_t *provenance = json_object_get(entry->model->metadata, "provenance"), *value;
    supn_html_element(page, "h3", entry->name);
    if (!entry->baseline) /* the report's own command makes those */
        put_command(page, json_object_get(provenance, "command"));
    supn_text_printf(page, "<p class=\"note\">%s in %zu part%s", supn_compare_family(entry->model),
                     entry->model->part_count, entry->model->part_count == 1 ? "" : "s");
    const char *key;
    json_object_foreach(provenance, key, value) {
        if (strcmp(key, "command") == 0 || json_is_object(value) || json_is_array(value))
            continue;
        supn_text_puts(page, " · ");
        supn_html_escape(page, key);
        supn_text_puts(page, ":&nbsp;");
        if (json_is_string(value))
            supn_html_escape(page, json_string_value(value));
        else if (json_is_integer(value))
            supn_text_printf(page, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        else if (json_is_real(value))
            supn_text_printf(page, "%.3g", json_real_value(value));
        else
            supn_text_puts(page, json_is_true(value) ? "yes" : "no");
    }
    supn_text_puts(page, provenance ? "</p>\n" : ", with no record of how it was made.</p>\n");
    const json_t *findings = json_object_get(entry->model->metadata, "findings");
    for (size_t f = 0; f < json_array_size(findings); f++)
        supn_report_paragraph(
            page, "warning",
            json_string_value(json_object_get(json_array_get(findings, f), "text")));
}

void supn_report_records(supn_text *page, const supn_comparison *comparison) {
    const size_t start = page->length;
    supn_text_puts(page, "<h2>Training</h2><div class=\"figures\">\n");
    const size_t empty = page->length;
    for (size_t e = 0; e < comparison->count; e++)
        plot_history(page, &comparison->entries[e]);
    if (page->length == empty)
        page->length = start; /* no model has a history */
    else
        supn_text_puts(page, "</div>\n");
    supn_text_puts(page, "<h2 id=\"provenance\">Provenance</h2>\n");
    for (size_t e = 0; e < comparison->count; e++)
        describe(page, &comparison->entries[e]);
    supn_text_printf(page, "<h3>This report, by supn %s</h3>", supn_version());
    put_command(page, comparison->command);
}
