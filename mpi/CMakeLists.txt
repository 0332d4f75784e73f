find_package(MPI COMPONENTS C)
if(MPI_C_FOUND)
  add_library(supn_mpi MODULE module.c)
  target_include_directories(supn_mpi PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(supn_mpi PRIVATE MPI::MPI_C)
  set_target_properties(supn_mpi PROPERTIES
    PREFIX "" OUTPUT_NAME supn-mpi SUFFIX .so LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(supn supn_mpi)
endif()
