#include "trust/findings.h"

#include "fit/notes.h"
#include "json.h"
#include "message.h"

#include <stdlib.h>
#include <string.h>

static bool keep(json_t *notes, const char *kind, const char *text) {
    if (!json_object_get(notes, "findings") && !supn_json_set(notes, "findings", json_array()))
        return false;
    json_t *finding = json_pack("{ss so}", "kind", kind, "text", supn_json_string(text));
    return json_array_append_new(json_object_get(notes, "findings"), finding) == 0;
}

supn_status supn_finding_add(supn_model *model, const supn_fit_options *options, const char *kind,
                             supn_text *text, supn_error *error) {
    const bool kept = !text->failed && (!model || keep(model->metadata, kind, text->data));
    if (kept)
        supn_message(options, SUPN_FIT_WARNING, "%s", text->data);
    free(text->data);
    *text = (supn_text){0};
    return kept ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

void supn_findings_remove(supn_model *model, const char *kind) {
    json_t *findings = json_object_get(model->metadata, "findings");
    for (size_t f = json_array_size(findings); f-- > 0;)
        if (strcmp(json_string_value(json_object_get(json_array_get(findings, f), "kind")), kind) ==
            0)
            json_array_remove(findings, f);
    if (json_array_size(findings) == 0)
        json_object_del(model->metadata, "findings");
}
