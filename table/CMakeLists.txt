find_package(ZLIB REQUIRED)

supn_add_layer(supn_table)
target_link_libraries(supn_table PUBLIC supn_runtime PRIVATE ZLIB::ZLIB)
