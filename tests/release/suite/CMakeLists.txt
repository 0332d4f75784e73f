set(fixtures ${PROJECT_SOURCE_DIR}/tests/release/0.1.0)

# One program, built against today's headers and against the release's. Both load today's shared
# library, so the second stands for a binary that a user built with the release.
add_executable(release_rebuilt ${fixtures}/programs/library.c)
target_link_libraries(release_rebuilt PRIVATE supn::supn m)
add_executable(release_binary ${fixtures}/programs/library.c)
target_include_directories(release_binary PRIVATE ${fixtures}/include)
target_link_libraries(release_binary PRIVATE $<TARGET_LINKER_FILE:supn_supn_shared> m)
add_dependencies(release_binary supn_supn_shared)
set_target_properties(release_binary PROPERTIES BUILD_RPATH $<TARGET_FILE_DIR:supn_supn_shared>)

supn_add_suite(release)
add_dependencies(test_release supn supn_runtime_shared release_rebuilt release_binary)
target_compile_definitions(test_release PRIVATE
  FIXTURES="${fixtures}" LIBRARIES="$<TARGET_FILE_DIR:supn_supn_shared>"
  BUILD_VERSION="${PROJECT_VERSION}"
  REBUILT_PROGRAM="$<TARGET_FILE:release_rebuilt>" BINARY_PROGRAM="$<TARGET_FILE:release_binary>")
