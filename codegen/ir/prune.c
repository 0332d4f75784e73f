/* Lowering tries kernels that it then discards, and names values that a special case never reads.
   This pass removes them, so that generated code has nothing unused. */
#include "ir/ir.h"

static void mark_symbol(ir_value value, void *unused) {
    (void)unused;
    for (ir_symbol *symbol = value->symbol; symbol; symbol = symbol->rows_of)
        symbol->used = true;
}

static bool drop_declarations(ir_statement **link) {
    bool dropped = false;
    while (*link) {
        ir_statement *s = *link;
        const bool unread = s->action == IR_DECLARE && !s->symbol->used;
        dropped |= unread;
        dropped |= drop_declarations(&s->body);
        if (s->action == IR_LOOP)
            s->symbol->used = true;
        if (unread)
            *link = s->next;
        else
            link = &s->next;
    }
    return dropped;
}

static void prune_locals(ir_function *function) {
    do {
        for (ir_symbol *symbol = function->symbols; symbol; symbol = symbol->next)
            symbol->used = false;
        ir_walk(function->body, mark_symbol, NULL);
    } while (drop_declarations(&function->body));
    for (ir_symbol **link = &function->symbols; *link;)
        if ((*link)->used || ir_is_parameter(*link))
            link = &(*link)->next;
        else
            *link = (*link)->next;
}

static void mark_function(ir_function *function);

static void mark_value(ir_value value, void *unused) {
    mark_symbol(value, unused);
    mark_function(value->callee);
}

static void mark_function(ir_function *function) {
    if (!function || function->used)
        return;
    function->used = true;
    ir_walk(function->body, mark_value, NULL);
    for (size_t k = 0; k < UNIT_COUNT; k++)
        mark_function(function->variants[k]);
}

void ir_prune(ir_module *module) {
    for (ir_function *function = module->functions; function; function = function->next) {
        prune_locals(function);
        function->used = false;
    }
    for (ir_symbol *table = module->tables; table; table = table->next)
        table->used = false;
    for (ir_function *function = module->functions; function; function = function->next)
        if (function->linkage == IR_EXPORTED)
            mark_function(function);
    for (ir_function **link = &module->functions; *link;)
        if ((*link)->used)
            link = &(*link)->next;
        else
            *link = (*link)->next;
    for (ir_symbol **link = &module->tables; *link;)
        if ((*link)->used)
            link = &(*link)->next;
        else
            *link = (*link)->next;
}
