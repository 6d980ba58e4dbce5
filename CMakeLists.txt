# SPDX-License-Identifier: GPL-2.0-only
cmake_minimum_required(VERSION 3.18)
project(v4l2-conform VERSION 0.1.0 LANGUAGES C)

option(WERROR "Treat compiler warnings as errors" OFF)
option(STATIC "Link the runner and the suites statically, which makes each test cheaper" ON)
option(UNIT_TESTS "Build the libcheck unit tests, under ASan and UBSan" OFF)
option(FUZZ "With UNIT_TESTS and clang, link the fuzz targets to libFuzzer" OFF)
option(TIME64 "On a 32-bit target, use a 64-bit time_t and the ioctls that go with it" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE MinSizeRel CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Debian's Python packages belong to Debian's interpreter, which need not be first on PATH.
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)

# The build tree has the layout of an installed one. The commands find the rest relative to
# themselves, so either tree works wherever it is moved.
set(SUITE_DIR libexec/v4l2-conform/suites)
set(DATA_DIR share/v4l2-conform)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/bin ${PROJECT_BINARY_DIR}/${DATA_DIR})

include(cmake/KernelSource.cmake)
include(cmake/UnitTests.cmake)

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64)
if(TIME64)
  add_compile_definitions(_TIME_BITS=64)
endif()
add_compile_options(-Wall -Wextra -ffunction-sections -fdata-sections $<$<BOOL:${WERROR}>:-Werror>)
add_link_options(-Wl,--gc-sections -Wl,-z,now)
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)
include_directories(SYSTEM ${KERNEL_INCLUDE_DIR})
set(STATIC_LINK $<$<BOOL:${STATIC}>:-static>)

add_subdirectory(harness)
add_subdirectory(fixtures)
add_subdirectory(suites)
# A board gets the runner and the suites. The other commands are for the host.
if(NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(fixtures/vm)
  add_subdirectory(fixtures/faults)
  add_subdirectory(reports)
endif()

# For the commands that are not compiled.
file(WRITE ${PROJECT_BINARY_DIR}/${DATA_DIR}/version "${PROJECT_VERSION}\n")
install(FILES ${PROJECT_BINARY_DIR}/${DATA_DIR}/version DESTINATION ${DATA_DIR})

install(DIRECTORY ci/templates DESTINATION ${DATA_DIR})
install(FILES README.md LICENSE DESTINATION share/doc/v4l2-conform)
install(DIRECTORY docs/ DESTINATION share/doc/v4l2-conform/docs)

add_subdirectory(packaging)
