add_test(NAME ptx_is_current COMMAND ${PROJECT_SOURCE_DIR}/scripts/ptx --check)
