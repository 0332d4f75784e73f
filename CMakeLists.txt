cmake_minimum_required(VERSION 3.21)

# The version is stated once, in the public header.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/supn/version.h)
file(STRINGS include/supn/version.h version REGEX "^#define SUPN_VERSION_(MAJOR|MINOR|PATCH) ")
list(TRANSFORM version REPLACE "^.* " "")
list(JOIN version . version)

project(supn VERSION ${version} LANGUAGES C
        DESCRIPTION "Fit, compile and compare shallow universal polynomial networks")

option(SUPN_TESTS "Build the test suite" OFF)
option(SUPN_BENCH "Build the benchmarks" OFF)
option(SUPN_WERROR "Treat warnings as errors" OFF)
option(SUPN_INSTALL "Add the rules to install and package supn" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes $<$<BOOL:${SUPN_WERROR}>:-Werror>)
add_compile_definitions(_GNU_SOURCE)

find_package(PkgConfig REQUIRED)

# A layer sees its own headers and those of the layers it links, so a wrong include does not build.
function(supn_add_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
endfunction()

add_subdirectory(base)
add_subdirectory(runtime)
add_subdirectory(table)
add_subdirectory(trainer)
add_subdirectory(codegen)
add_subdirectory(study)
add_subdirectory(cli)
add_subdirectory(mpi)

add_subdirectory(packaging)

if(SUPN_TESTS OR SUPN_BENCH)
  add_subdirectory(corpus)
endif()
if(SUPN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(SUPN_BENCH)
  add_subdirectory(bench)
endif()
