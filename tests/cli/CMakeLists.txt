supn_add_suite(cli test_cuda_stand_ins)
add_dependencies(test_cli supn)
