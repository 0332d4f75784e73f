list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
find_package(LLVMC 15 REQUIRED)
find_package(Threads REQUIRED)

supn_add_layer(supn_codegen)
target_link_libraries(supn_codegen PUBLIC supn_runtime PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(supn_codegen SYSTEM PRIVATE ${LLVMC_INCLUDE_DIR})
file(REAL_PATH ${LLVMC_LIBRARY} llvm_library) # the file of the run-time package, not a link to it
target_compile_definitions(supn_codegen PRIVATE SUPN_LLVM_LIBRARY="${llvm_library}")
