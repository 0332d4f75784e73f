/* NAME.o and NAME.ll. */
#include "emit/emit.h"
#include "llvm/session.h"

static llvm_session *build(const emission *e) {
    llvm_session *s = llvm_open(e->arena, e->plan->options->target, e->plan->options->cpu);
    const vector_unit *unit = e->plan->options->simd == SUPN_SIMD_NONE ? NULL : llvm_vector_unit(s);
    llvm_translate(s, emit_module(e, &(lower_target){.units = {unit}, .known_unit = true}),
                   e->name);
    llvm_optimise(s);
    plan_note(e->plan, "Compiled for %s%s%s, with %s vectors.", s->triple, *s->cpu ? " on " : "",
              s->cpu, unit ? unit->name : "no");
    return s;
}

void emit_object(const emission *e) {
    const supn_text *object = llvm_generate(build(e), LLVMObjectFile);
    emit_file(e, ".o", object->data, object->length);
    emit_c_header(e);
}

void emit_llvm(const emission *e) {
    writer out = writer_create(e->arena, "");
    writer_prose(&out, ";", emit_banner(e));
    supn_text_puts(out.text, llvm_print(build(e)));
    emit_text(e, ".ll", &out);
}
