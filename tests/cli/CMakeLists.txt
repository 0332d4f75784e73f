supn_add_suite(cli test_cuda_stand_ins)
add_dependencies(test_cli supn supn_starved)
target_compile_definitions(test_cli PRIVATE STARVED_PROGRAM="$<TARGET_FILE:supn_starved>")
