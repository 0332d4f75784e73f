find_package(ZLIB REQUIRED)
supn_add_suite(table supn_table ZLIB::ZLIB)
