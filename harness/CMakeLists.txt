# SPDX-License-Identifier: GPL-2.0-only

set(generated ${PROJECT_BINARY_DIR}/generated)
file(GLOB generator CONFIGURE_DEPENDS uapi/*.py uapi/*.txt)
file(GLOB headers ${KERNEL_INCLUDE_DIR}/linux/*.h)
add_custom_command(
  OUTPUT ${generated}/uapi_tables.c ${generated}/uapi_tables.h ${generated}/uapi_json.c
  COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/uapi/generate.py
    ${CMAKE_C_COMPILER} ${KERNEL_INCLUDE_DIR} ${generated}
  DEPENDS ${generator} ${headers}
  COMMENT "Describing the uAPI")
add_custom_target(uapi-tables DEPENDS ${generated}/uapi_tables.c)

# The same description for the host's tools: the fault compiler and the coverage report.
if(NOT CMAKE_CROSSCOMPILING)
  add_executable(uapi-json ${generated}/uapi_json.c)
  target_compile_options(uapi-json PRIVATE -O0)
  add_dependencies(uapi-json uapi-tables)
  set(json ${PROJECT_BINARY_DIR}/${DATA_DIR}/uapi.json)
  add_custom_command(OUTPUT ${json} COMMAND uapi-json > ${json} DEPENDS uapi-json)
  add_custom_target(uapi-description ALL DEPENDS ${json})
  install(FILES ${json} DESTINATION ${DATA_DIR})
endif()

file(GLOB sources CONFIGURE_DEPENDS base/*.c uapi/*.c state/*.c)
c_library(base SOURCES ${sources} ${generated}/uapi_tables.c)
unit_tests(base/tests base)
unit_tests(uapi/tests base)
add_subdirectory(state/tests)

file(GLOB sources CONFIGURE_DEPENDS contract/*.c)
c_library(contract SOURCES ${sources} USES base)
unit_tests(contract/tests contract)

add_subdirectory(runner)
add_subdirectory(reproduce)
