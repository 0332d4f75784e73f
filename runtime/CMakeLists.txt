pkg_check_modules(SUPN_JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)

supn_add_layer(supn_runtime)
target_link_libraries(supn_runtime PUBLIC PkgConfig::SUPN_JANSSON m)
