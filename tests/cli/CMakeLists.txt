supn_add_suite(cli test_cuda_stand_ins)
add_dependencies(test_cli supn supn_starved)
target_compile_definitions(test_cli PRIVATE STARVED_PROGRAM="$<TARGET_FILE:supn_starved>")

# The program again, over the shared library. It links only if it calls nothing but base/ and the
# exported functions.
find_package(OpenMP REQUIRED COMPONENTS C)
add_executable(supn_over_library $<TARGET_OBJECTS:supn>)
target_link_libraries(supn_over_library PRIVATE
  supn_base supn_supn_shared OpenMP::OpenMP_C ${CMAKE_DL_LIBS})
set_target_properties(supn_over_library PROPERTIES LINKER_LANGUAGE C)
add_dependencies(supn_over_library supn)
add_dependencies(test_cli supn_over_library)
