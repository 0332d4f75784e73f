/* Modelica's table files declare each table as "double eta(4,5)". That leaves its name as a title.
 */
#include "readers/dialect.h"

#include <string.h>

supn_status supn_modelica_filter(supn_dialect *dialect, supn_line *line) {
    (void)dialect;
    if (*line->text != 'd' && *line->text != 'f')
        return SUPN_OK;
    const supn_cell type = supn_first_word(line->text);
    char *name = line->text + type.length + strspn(line->text + type.length, " \t");
    char *sizes = name + strcspn(name, " \t(");
    if (supn_cell_is_one_of(type, "double|float") && sizes > name && *sizes == '(' &&
        supn_is_digit(sizes[1]) && sizes[1 + strspn(sizes + 1, "0123456789, ")] == ')') {
        *sizes = '\0';
        line->text = name;
        line->length = (size_t)(sizes - name);
    }
    return SUPN_OK;
}
