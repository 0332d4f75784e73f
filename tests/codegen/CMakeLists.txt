supn_add_suite(codegen supn_codegen)
