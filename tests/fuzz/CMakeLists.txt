add_library(fuzz_targets STATIC targets/layout.c targets/model.c targets/promise.c targets/table.c
  targets/workbook.c)
target_link_libraries(fuzz_targets PUBLIC supn_trainer supn_codegen PRIVATE PkgConfig::SUPN_MINIZIP)

add_executable(test_fuzz replay.c)
target_link_libraries(test_fuzz PRIVATE test_support fuzz_targets)
add_test(NAME fuzz COMMAND test_fuzz)

# These need Clang's libFuzzer; scripts/fuzz builds them.
foreach(target table layout workbook model)
  add_executable(${target}_fuzzer EXCLUDE_FROM_ALL ${target}_fuzzer.c)
  target_link_libraries(${target}_fuzzer PRIVATE fuzz_targets)
  target_link_options(${target}_fuzzer PRIVATE -fsanitize=fuzzer)
endforeach()
