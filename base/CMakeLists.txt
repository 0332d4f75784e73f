pkg_check_modules(SUPN_JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)

supn_add_layer(supn_base)
target_link_libraries(supn_base PUBLIC PkgConfig::SUPN_JANSSON m)
