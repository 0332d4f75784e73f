# Shared by the tests and the benchmarks, and not installed.
add_library(corpus STATIC cases.c score.c trial.c)
target_include_directories(corpus PUBLIC .)
target_link_libraries(corpus PUBLIC supn_trainer)
