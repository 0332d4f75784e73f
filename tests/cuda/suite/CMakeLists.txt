supn_add_suite(cuda test_cuda_stand_ins stand_in_cuda stand_in_cublas stand_in_cusolver)
target_include_directories(test_cuda SYSTEM PRIVATE ${CUDA_HEADERS})
target_include_directories(test_cuda PRIVATE ${PROJECT_SOURCE_DIR}/trainer)
target_compile_definitions(test_cuda PRIVATE CUDA_HEADERS="${CUDA_HEADERS}")
