# Finds the headers of LLVM's C API, version 15 or later, and the shared library that goes with
# them. Nothing links it: supn loads it when it is first needed.
#   LLVMC_INCLUDE_DIR, LLVMC_LIBRARY, LLVMC_VERSION.  Set LLVM_CONFIG to choose a version.
find_program(LLVM_CONFIG NAMES llvm-config-21 llvm-config-20 llvm-config-19 llvm-config-18
             llvm-config-17 llvm-config-16 llvm-config-15 llvm-config)
if(LLVM_CONFIG)
  foreach(query version includedir libdir)
    execute_process(COMMAND ${LLVM_CONFIG} --${query} OUTPUT_VARIABLE llvm_${query}
                    OUTPUT_STRIP_TRAILING_WHITESPACE)
  endforeach()
  string(REGEX MATCH "^[0-9]+" LLVMC_VERSION "${llvm_version}")
  find_path(LLVMC_INCLUDE_DIR llvm-c/Core.h HINTS ${llvm_includedir} NO_DEFAULT_PATH)
  find_library(LLVMC_LIBRARY NAMES LLVM-${LLVMC_VERSION} LLVM HINTS ${llvm_libdir} NO_DEFAULT_PATH)
endif()
include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(LLVMC REQUIRED_VARS LLVMC_LIBRARY LLVMC_INCLUDE_DIR
                                  VERSION_VAR LLVMC_VERSION)
