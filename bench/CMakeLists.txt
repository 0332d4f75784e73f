file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(bench_support STATIC ${support})
target_include_directories(bench_support PUBLIC support)
target_link_libraries(bench_support PUBLIC supn_trainer supn_codegen)
target_compile_definitions(bench_support PUBLIC
  SOURCE_DIR="${PROJECT_SOURCE_DIR}" SUPN_PROGRAM="${PROJECT_BINARY_DIR}/supn")

# NAME.c, with the sources in NAME/ if there are any, becomes the program bench_NAME.
file(GLOB programs CONFIGURE_DEPENDS *.c)
foreach(program ${programs})
  cmake_path(GET program STEM name)
  file(GLOB parts CONFIGURE_DEPENDS ${name}/*.c)
  add_executable(bench_${name} ${program} ${parts})
  target_link_libraries(bench_${name} PRIVATE bench_support)
  add_dependencies(bench_${name} supn)
endforeach()
target_link_libraries(bench_corpus PRIVATE corpus)
target_link_libraries(bench_evaluation PRIVATE corpus)
target_link_libraries(bench_lookup PRIVATE corpus)

# bench_evaluation builds these for each shape as it runs. One small shape here gets them the
# project's warnings and linters.
pkg_check_modules(BENCH_SLEEF REQUIRED IMPORTED_TARGET sleef)
file(GLOB baselines CONFIGURE_DEPENDS evaluation/baselines/*.c)
add_library(bench_baselines OBJECT ${baselines})
target_link_libraries(bench_baselines PRIVATE PkgConfig::SUPN_BLAS PkgConfig::BENCH_SLEEF)
target_compile_definitions(bench_baselines PRIVATE INPUTS=1 WIDTH=3 TERMS=2 SLOPE=1 SHIFT=0
  "STEPS={0,0,0},{0,0,-1}" INNER=1 OUTER=1 TILED)
target_compile_options(bench_baselines PRIVATE -fopenmp-simd)

# The same for bench_lookup.
add_library(bench_lookup_baselines OBJECT lookup/baselines/interpolate.c)
target_compile_definitions(bench_lookup_baselines PRIVATE INPUTS=2 SPAN=4 "LEVELS=5,5"
  "LOGARITHMIC=0,1" "START=0,0" "RATE=1,1")
target_compile_options(bench_lookup_baselines PRIVATE -Wno-psabi)
