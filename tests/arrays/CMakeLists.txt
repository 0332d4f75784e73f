# These tests write their files with the libraries themselves, so they need all three.
get_property(loaded TARGET supn_table PROPERTY LOADED_LIBRARIES)
list(LENGTH loaded count)
if(count EQUAL 3)
  supn_add_suite(arrays supn_table PkgConfig::SUPN_HDF5 PkgConfig::SUPN_NETCDF PkgConfig::SUPN_MATIO)
  add_dependencies(test_arrays supn)
else()
  message(STATUS "Without libhdf5, libnetcdf and libmatio, files of arrays are not tested")
endif()
