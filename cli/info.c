/* supn info: what a model is, and how it was made. */
#include "info.h"

#include "command.h"
#include "family.h"
#include "output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <supn/compare.h>

enum { OPTION_JSON };

static const cli_option options[] = {
    [OPTION_JSON] = {.flag = "--json", .help = "print the same as JSON, with the fit's history"},
};

static json_t *describe_part(const supn_part *part) {
    const supn_index_set *set = &part->shape.indices;
    json_t *outputs = json_array(), *degrees = json_array();
    for (size_t q = 0; q < part->shape.outputs; q++)
        outputs = supn_json_push(outputs, json_integer((json_int_t)part->outputs[q]));
    for (size_t d = 0; d < set->dimension; d++)
        degrees = supn_json_push(degrees, json_integer(supn_index_set_max_degree(set, d)));
    return json_pack("{ss so sI sI sI so sI}", "family", part->family->name, "outputs", outputs,
                     "width", (json_int_t)part->shape.width, "depth", (json_int_t)part->shape.depth,
                     "terms", (json_int_t)set->count, "degrees", degrees, "parameters",
                     (json_int_t)supn_part_parameter_count(part));
}

json_t *cli_describe_model(const supn_model *model) {
    json_t *inputs = json_array(), *outputs = json_array(), *parts = json_array();
    for (const supn_input *x = model->inputs; x < model->inputs + model->input_count; x++)
        inputs = supn_json_push(inputs,
                                json_pack("{ss sf sf ss}", "name", x->name, "min", x->min, "max",
                                          x->max, "transform", supn_transform_name(x->transform)));
    for (const supn_output *y = model->outputs; y < model->outputs + model->output_count; y++)
        outputs = supn_json_push(outputs, json_pack("{ss ss}", "name", y->name, "transform",
                                                    supn_transform_name(y->transform)));
    for (size_t p = 0; p < model->part_count; p++)
        parts = supn_json_push(parts, describe_part(&model->parts[p]));
    json_t *description =
        json_pack("{so so so sI}", "inputs", inputs, "outputs", outputs, "parts", parts,
                  "parameters", (json_int_t)supn_model_parameter_count(model));
    static const char *const keys[] = {"errors",   "tolerance_met", "noise",
                                       "findings", "provenance",    "history"};
    for (size_t k = 0; description && k < SUPN_LENGTH(keys); k++) {
        json_t *note = json_object_get(model->metadata, keys[k]);
        if (note && json_object_set(description, keys[k], note) != 0) {
            json_decref(description);
            return NULL;
        }
    }
    return description;
}

static int name_width(const supn_model *model) {
    int width = (int)strlen("output");
    for (size_t i = 0; i < model->input_count + model->output_count; i++) {
        const int own =
            cli_text_width(i < model->input_count ? model->inputs[i].name
                                                  : model->outputs[i - model->input_count].name);
        width = own > width ? own : width;
    }
    return width;
}

static void print_inputs(const supn_model *model, int width) {
    cli_print("%-*s  %-9s  %12s  %12s", width, "input", "transform", "min", "max");
    for (const supn_input *x = model->inputs; x < model->inputs + model->input_count; x++)
        cli_print("%s%*s  %-9s  %12.6g  %12.6g", x->name, width - cli_text_width(x->name), "",
                  supn_transform_name(x->transform), x->min, x->max);
}

static void print_outputs(const supn_model *model, int width) {
    const json_t *errors = json_object_get(model->metadata, "errors");
    printf("%-*s  transform", width, "output");
    for (size_t m = 0; errors && supn_compare_metric(m); m++)
        printf("  %8s", supn_compare_metric(m));
    putchar('\n');
    for (size_t q = 0; q < model->output_count; q++) {
        const supn_output *y = &model->outputs[q];
        char figures[128] = "";
        for (size_t m = 0, at = 0; errors && supn_compare_metric(m); m++) {
            const double value = supn_model_recorded_error(model, q, supn_compare_metric(m));
            at += (size_t)(isnan(value) ? sprintf(figures + at, "  %8s", "-")
                                        : sprintf(figures + at, "  %8.2e", value));
        }
        cli_print("%s%*s  %-*s%s", y->name, width - cli_text_width(y->name), "", errors ? 9 : 0,
                  supn_transform_name(y->transform), figures);
    }
    const char *source = json_string_value(json_object_get(errors, "source"));
    const json_t *rows = json_object_get(errors, "rows");
    const bool refitted =
        json_is_true(json_object_get(json_object_get(model->metadata, "provenance"), "refitted"));
    if (source && json_is_number(rows))
        cli_print("Errors are measured on %.0f rows (%s)%s.", json_number_value(rows), source,
                  refitted ? ", before the model was refitted on all rows" : "");
    else if (!errors)
        cli_print("The file records no errors.");
}

void cli_print_errors(const supn_model *model) {
    print_outputs(model, name_width(model));
}

static void print_parts(const supn_model *model) {
    for (size_t p = 0; p < model->part_count; p++) {
        const supn_part *part = &model->parts[p];
        const supn_index_set *set = &part->shape.indices;
        printf("part %zu: %s", p + 1, part->family->name);
        if (part->shape.width)
            printf(", width %zu", part->shape.width);
        if (part->shape.depth)
            printf(", depth %zu", part->shape.depth);
        if (set->count)
            printf(", terms %zu, degree", set->count);
        for (size_t d = 0; d < set->dimension; d++)
            printf("%s%u", d ? " x " : " ", supn_index_set_max_degree(set, d));
        for (size_t q = 0; model->part_count > 1 && q < part->shape.outputs; q++)
            printf("%s%zu", q ? "," : ", for output ", part->outputs[q] + 1);
        putchar('\n');
    }
    cli_print("parameters: %zu", supn_model_parameter_count(model));
}

static supn_status print_provenance(json_t *provenance, supn_error *error) {
    const char *key;
    json_t *value;
    if (json_object_size(provenance))
        putchar('\n');
    json_object_foreach(provenance, key, value) {
        supn_text text = {0};
        if (json_is_string(value))
            supn_text_puts(&text, json_string_value(value));
        else
            supn_json_append(value, JSON_REAL_PRECISION(4), &text);
        if (!text.failed)
            cli_print("%-12s %s", key, text.data);
        free(text.data);
        if (text.failed)
            return SUPN_FAIL_MEMORY(error);
    }
    return SUPN_OK;
}

/* NULL for a finding that has none. */
static const char *finding_text(const json_t *findings, size_t i) {
    return json_string_value(json_object_get(json_array_get(findings, i), "text"));
}

void cli_warn_of_findings(const supn_model *model) {
    const json_t *findings = json_object_get(model->metadata, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++)
        if (finding_text(findings, i))
            cli_warning("from the fit: %s", finding_text(findings, i));
}

static void print_findings(const supn_model *model) {
    const json_t *noise = json_object_get(model->metadata, "noise");
    for (size_t q = 0; q < model->output_count; q++) {
        const json_t *own = json_array_get(noise, q);
        const char *source = json_string_value(json_object_get(own, "source"));
        if (source)
            cli_print("The noise floor of '%s' is an rms of about %.1e (from %s).",
                      model->outputs[q].name, json_number_value(json_object_get(own, "rms")),
                      source);
    }
    const json_t *findings = json_object_get(model->metadata, "findings");
    for (size_t i = 0; i < json_array_size(findings); i++)
        if (finding_text(findings, i))
            cli_print("warning: %s", finding_text(findings, i));
}

static int run(const cli_arguments *arguments) {
    supn_error error;
    supn_model *model;
    int status = cli_report(supn_model_load(arguments->operands[0], &model, &error), &error);
    if (status != CLI_DONE)
        return status;
    if (arguments->values[OPTION_JSON].given) {
        status = cli_print_json(cli_describe_model(model));
    } else {
        const int width = name_width(model);
        print_inputs(model, width);
        putchar('\n');
        print_outputs(model, width);
        print_findings(model);
        putchar('\n');
        print_parts(model);
        status = cli_report(
            print_provenance(json_object_get(model->metadata, "provenance"), &error), &error);
    }
    supn_model_destroy(model);
    return status;
}

const cli_command cli_info = {
    .name = "info",
    .operands = "MODEL",
    .summary = "show what a model is, and how it was made",
    .description = "Show a model's inputs with their ranges, its outputs with their errors, its "
                   "size, and the command that made it.",
    .example = "supn info cooling.json",
    .options = options,
    .option_count = SUPN_LENGTH(options),
    .run = run,
};
