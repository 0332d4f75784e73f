/* Fluent's reports and XY plots, which name their columns in Lisp: ("Time Step" "cd") or
   (labels "Position" "Pressure"). */
#include "readers/dialect.h"

#include <stdlib.h>
#include <string.h>

/* A report that was restarted names its columns again. */
static supn_status take_names(supn_dialect *dialect, const char *list, size_t line) {
    if (!dialect->names_line) {
        dialect->names_line = line;
        supn_dialect_add_names(&dialect->names, list);
        return SUPN_OK;
    }
    supn_text names = {0};
    supn_dialect_add_names(&names, list);
    const bool same =
        names.data && dialect->names.data && strcmp(names.data, dialect->names.data) == 0;
    free(names.data);
    if (names.failed)
        return SUPN_FAIL_MEMORY(dialect->error);
    if (same)
        return SUPN_OK;
    return SUPN_FAIL_AT(dialect->table, line, dialect->error,
                        "these names differ from those on line %zu; choose one part with --rows",
                        dialect->names_line);
}

supn_status supn_fluent_filter(supn_dialect *dialect, supn_line *line) {
    static const char labels[] = "(labels \"", title[] = "(title \"", key[] = "((xy/key/label \"";
    char *text = line->text;
    if (*text != '(' || line->length < 3 || strcmp(text + line->length - 2, "\")") != 0)
        return SUPN_OK;
    if (strncmp(text, title, strlen(title)) == 0 || strncmp(text, key, strlen(key)) == 0) {
        *text = '#';
        return SUPN_OK;
    }
    if (text[1] != '"' && strncmp(text, labels, strlen(labels)) != 0)
        return SUPN_OK;
    text[line->length - 1] = '\0';
    line->text = NULL;
    return take_names(dialect, strchr(text, '"'), line->number);
}
