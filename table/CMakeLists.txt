find_package(ZLIB REQUIRED)
pkg_check_modules(SUPN_MINIZIP REQUIRED IMPORTED_TARGET GLOBAL minizip)

supn_add_layer(supn_table)
target_link_libraries(supn_table PUBLIC supn_runtime PRIVATE ZLIB::ZLIB PkgConfig::SUPN_MINIZIP)
include(arrays/formats/libraries.cmake)
