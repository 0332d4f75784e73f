find_package(ZLIB REQUIRED)
pkg_check_modules(SUPN_MINIZIP REQUIRED IMPORTED_TARGET GLOBAL minizip)
pkg_check_modules(SUPN_EXPAT REQUIRED IMPORTED_TARGET GLOBAL expat)

supn_add_layer(supn_table)
target_link_libraries(supn_table PUBLIC supn_runtime PRIVATE ZLIB::ZLIB PkgConfig::SUPN_MINIZIP
  PkgConfig::SUPN_EXPAT)
include(arrays/formats/libraries.cmake)
