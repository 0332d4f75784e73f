supn_add_suite(trainer supn_trainer corpus test_cuda_stand_ins)
add_test(NAME ptx_is_current COMMAND ${PROJECT_SOURCE_DIR}/scripts/ptx --check)
