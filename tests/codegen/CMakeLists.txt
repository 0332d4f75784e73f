supn_add_suite(codegen supn_codegen supn_trainer test_ptx_device)
file(REAL_PATH ${LLVM_CONFIG} llvm_config)
cmake_path(REPLACE_FILENAME llvm_config llc OUTPUT_VARIABLE llc)
target_compile_definitions(test_codegen PRIVATE LLC="${llc}")
