supn_add_suite(blas supn_trainer)
target_compile_definitions(test_blas PRIVATE TRAINER_LIBRARY="$<TARGET_FILE:supn_trainer>")

# Debian keeps each build of OpenBLAS in a folder of its own. The run path must choose the one that
# was linked, whatever else is installed, and LD_LIBRARY_PATH chooses the others.
set(debian /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas)
if(SUPN_BLAS_LIBRARY_DIRS MATCHES "${debian}-openmp")
  set_tests_properties(blas PROPERTIES ENVIRONMENT "LD_LIBRARY_PATH=;EXPECTED_OPENBLAS=openmp")
  foreach(build pthread serial)
    add_test(NAME blas_${build} COMMAND test_blas)
    set_tests_properties(blas_${build} PROPERTIES
      ENVIRONMENT "LD_LIBRARY_PATH=${debian}-${build};EXPECTED_OPENBLAS=${build}")
  endforeach()
endif()
