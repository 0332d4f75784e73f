find_package(ZLIB REQUIRED)
pkg_check_modules(XLSXWRITER REQUIRED IMPORTED_TARGET xlsxwriter)
supn_add_suite(table supn_table ZLIB::ZLIB PkgConfig::SUPN_MINIZIP PkgConfig::XLSXWRITER)
