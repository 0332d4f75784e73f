/* The public view of a model's structure: its transforms, its parts, and all of it as JSON. */
#include "family.h"
#include "json.h"
#include "metadata.h"

#include <math.h>
#include <stdlib.h>
#include <supn/inspect.h>

static const char *name_and_scale(const supn_mapping *mapping, double *scale) {
    const supn_transform_methods *methods =
        mapping ? supn_transform_methods_of(mapping->transform) : NULL;
    if (scale)
        *scale = methods && methods->has_scale ? mapping->scale : 0;
    return methods ? methods->name : NULL;
}

const char *supn_model_input_transform(const supn_model *model, size_t input, double *scale) {
    if (input >= model->input_count)
        return name_and_scale(NULL, scale);
    const supn_mapping mapping = supn_input_mapping(&model->inputs[input]);
    return name_and_scale(&mapping, scale);
}

const char *supn_model_output_transform(const supn_model *model, size_t output, double *scale) {
    if (output >= model->output_count)
        return name_and_scale(NULL, scale);
    const supn_mapping mapping = supn_output_mapping(&model->outputs[output]);
    return name_and_scale(&mapping, scale);
}

void supn_model_output_bounds(const supn_model *model, size_t output, double *lower,
                              double *upper) {
    const supn_output *y = output < model->output_count ? &model->outputs[output] : NULL;
    if (lower)
        *lower = !y ? NAN : y->has_lower ? y->lower : -INFINITY;
    if (upper)
        *upper = !y ? NAN : y->has_upper ? y->upper : INFINITY;
}

size_t supn_model_part_count(const supn_model *model) {
    return model->part_count;
}

const char *supn_model_part_family(const supn_model *model, size_t part) {
    return part < model->part_count ? model->parts[part].family->name : NULL;
}

supn_status supn_model_part_describe(const supn_model *model, size_t part, char **text,
                                     supn_error *error) {
    *text = NULL;
    if (part >= model->part_count)
        return SUPN_FAIL(error, SUPN_ERROR_ARGUMENT, "there is no part %zu: the model has %zu",
                         part, model->part_count);
    const supn_family *family = model->parts[part].family;
    supn_text line = {0};
    supn_text_printf(&line, "%s, ", family->name);
    family->describe(&model->parts[part].shape, &line);
    if (line.failed) {
        free(line.data);
        return SUPN_FAIL_MEMORY(error);
    }
    *text = line.data;
    return SUPN_OK;
}

const size_t *supn_model_part_outputs(const supn_model *model, size_t part, size_t *count) {
    *count = part < model->part_count ? model->parts[part].shape.outputs : 0;
    return *count ? model->parts[part].outputs : NULL;
}

size_t supn_model_part_parameter_count(const supn_model *model, size_t part) {
    return part < model->part_count ? supn_part_parameter_count(&model->parts[part]) : 0;
}

size_t supn_model_part_width(const supn_model *model, size_t part) {
    return part < model->part_count ? model->parts[part].shape.width : 0;
}

size_t supn_model_part_depth(const supn_model *model, size_t part) {
    return part < model->part_count ? model->parts[part].shape.depth : 0;
}

size_t supn_model_part_term_count(const supn_model *model, size_t part) {
    return part < model->part_count ? model->parts[part].shape.indices.count : 0;
}

static bool has_knots(const supn_shape *shape, size_t input) {
    return input < SUPN_SPLINE_MAX_INPUTS && shape->knots[input].at;
}

static bool has_degree(const supn_shape *shape, size_t input) {
    return has_knots(shape, input) || input < shape->indices.dimension;
}

static unsigned degree_of(const supn_shape *shape, size_t input) {
    return has_knots(shape, input) ? shape->knots[input].degree
                                   : supn_index_set_max_degree(&shape->indices, input);
}

size_t supn_model_part_degree(const supn_model *model, size_t part, size_t input) {
    if (part >= model->part_count || !has_degree(&model->parts[part].shape, input))
        return 0;
    return degree_of(&model->parts[part].shape, input);
}

const double *supn_model_part_knots(const supn_model *model, size_t part, size_t input,
                                    size_t *count) {
    const bool found = part < model->part_count && has_knots(&model->parts[part].shape, input);
    *count = found ? model->parts[part].shape.knots[input].count : 0;
    return found ? model->parts[part].shape.knots[input].at : NULL;
}

/* The functions that make JSON give NULL when memory runs out. This one takes over `variable`. */
static json_t *add_transform(json_t *variable, supn_mapping mapping) {
    const supn_transform_methods *methods = supn_transform_methods_of(mapping.transform);
    if (variable && supn_json_set(variable, "transform", json_string(methods->name)) &&
        (!methods->has_scale ||
         supn_json_set(variable, "transform_scale", json_real(mapping.scale))))
        return variable;
    json_decref(variable);
    return NULL;
}

static json_t *describe_input(const supn_input *input) {
    return add_transform(
        json_pack("{ss sf sf}", "name", input->name, "min", input->min, "max", input->max),
        supn_input_mapping(input));
}

static json_t *describe_output(const supn_output *output) {
    json_t *variable =
        add_transform(json_pack("{ss}", "name", output->name), supn_output_mapping(output));
    if (variable &&
        (!output->has_lower || supn_json_set(variable, "lower", json_real(output->lower))) &&
        (!output->has_upper || supn_json_set(variable, "upper", json_real(output->upper))))
        return variable;
    json_decref(variable);
    return NULL;
}

static json_t *describe_part(const supn_part *part) {
    const supn_index_set *set = &part->shape.indices;
    json_t *outputs = json_array(), *degrees = json_array(), *knot_counts = json_array();
    for (size_t q = 0; q < part->shape.outputs; q++)
        outputs = supn_json_push(outputs, json_integer((json_int_t)part->outputs[q]));
    for (size_t d = 0; has_degree(&part->shape, d); d++)
        degrees = supn_json_push(degrees, json_integer(degree_of(&part->shape, d)));
    for (size_t d = 0; has_knots(&part->shape, d); d++)
        knot_counts =
            supn_json_push(knot_counts, json_integer((json_int_t)part->shape.knots[d].count));
    return json_pack("{ss so sI sI sI so so sI}", "family", part->family->name, "outputs", outputs,
                     "width", (json_int_t)part->shape.width, "depth", (json_int_t)part->shape.depth,
                     "terms", (json_int_t)set->count, "degrees", degrees, "knot_counts",
                     knot_counts, "parameters", (json_int_t)supn_part_parameter_count(part));
}

supn_status supn_model_describe(const supn_model *model, char **text, supn_error *error) {
    json_t *inputs = json_array(), *outputs = json_array(), *parts = json_array();
    for (size_t i = 0; i < model->input_count; i++)
        inputs = supn_json_push(inputs, describe_input(&model->inputs[i]));
    for (size_t q = 0; q < model->output_count; q++)
        outputs = supn_json_push(outputs, describe_output(&model->outputs[q]));
    for (size_t p = 0; p < model->part_count; p++)
        parts = supn_json_push(parts, describe_part(&model->parts[p]));
    json_t *description =
        json_pack("{so so so sI}", "inputs", inputs, "outputs", outputs, "parts", parts,
                  "parameters", (json_int_t)supn_model_parameter_count(model));
    if (description && !supn_metadata_describe(model, description)) {
        json_decref(description);
        description = NULL;
    }
    return supn_json_print(description, text, error);
}
