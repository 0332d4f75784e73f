find_package(OpenMP REQUIRED COMPONENTS C)
# OpenBLAS's OpenMP build suits a fit best, since it shares the fit's threads. Debian has several
# builds, and by default prefers another.
set(callers_path "$ENV{PKG_CONFIG_PATH}")
set(ENV{PKG_CONFIG_PATH}
    "${callers_path}:/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp/pkgconfig")
pkg_check_modules(SUPN_BLAS REQUIRED IMPORTED_TARGET GLOBAL openblas lapacke)
set(ENV{PKG_CONFIG_PATH} "${callers_path}")

supn_add_layer(supn_trainer)
target_link_libraries(supn_trainer PUBLIC supn_table OpenMP::OpenMP_C PkgConfig::SUPN_BLAS)
# Nothing reads errno or the exception flags after arithmetic; saying so lets the kernels vectorise.
target_compile_options(supn_trainer PRIVATE -fno-math-errno -fno-trapping-math)

# The GPU's kernels go into the library as the bytes of an array.
set(ptx ${CMAKE_CURRENT_SOURCE_DIR}/backends/cuda/kernels.ptx)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ptx})
file(READ ${ptx} bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
file(CONFIGURE OUTPUT cuda_ptx.c CONTENT "const char supn_cuda_ptx[] = {${bytes}0};\n")
target_sources(supn_trainer PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/cuda_ptx.c)
target_link_libraries(supn_trainer PUBLIC ${CMAKE_DL_LIBS})
