#include "trust/findings.h"

#include <stdlib.h>

supn_status supn_findings_add(supn_findings *findings, const char *kind, supn_text *text,
                              supn_error *error) {
    supn_finding *items =
        text->failed ? NULL : realloc(findings->items, (findings->count + 1) * sizeof *items);
    if (items) {
        findings->items = items;
        items[findings->count++] = (supn_finding){kind, text->data};
    } else {
        free(text->data);
    }
    *text = (supn_text){0};
    return items ? SUPN_OK : SUPN_FAIL_MEMORY(error);
}

void supn_findings_tell(const supn_findings *findings, const supn_reporter *reporter) {
    for (size_t f = 0; f < findings->count; f++)
        supn_message(reporter, SUPN_FIT_WARNING, "%s", findings->items[f].text);
}

void supn_findings_destroy(supn_findings *findings) {
    for (size_t f = 0; f < findings->count; f++)
        free((void *)findings->items[f].text);
    free(findings->items);
    *findings = (supn_findings){0};
}
