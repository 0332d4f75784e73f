find_package(OpenMP REQUIRED COMPONENTS C)
find_package(ZLIB REQUIRED)
pkg_check_modules(BLAS REQUIRED IMPORTED_TARGET GLOBAL openblas lapacke)

supn_add_layer(supn_trainer)
target_link_libraries(supn_trainer PUBLIC supn_runtime OpenMP::OpenMP_C PkgConfig::BLAS ZLIB::ZLIB)
# Nothing reads errno or the exception flags after arithmetic; saying so lets the kernels vectorise.
target_compile_options(supn_trainer PRIVATE -fno-math-errno -fno-trapping-math)
