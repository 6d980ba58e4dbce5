# SPDX-License-Identifier: GPL-2.0-only

# Each AREA/NAME.c is one kselftest binary, and holds the suite NAME.
file(GLOB sources CONFIGURE_DEPENDS */*.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(suite-${name} ${source})
  target_link_libraries(suite-${name} fixtures)
  set_target_properties(suite-${name} PROPERTIES
    OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${SUITE_DIR})
  install(TARGETS suite-${name} DESTINATION ${SUITE_DIR})
  set_property(GLOBAL APPEND PROPERTY SUITE_TARGETS suite-${name})
  list(APPEND current ${PROJECT_BINARY_DIR}/${SUITE_DIR}/${name})
endforeach()

# The runner runs what it finds there, so a renamed suite must not leave its binary behind.
file(GLOB stale ${PROJECT_BINARY_DIR}/${SUITE_DIR}/*)
if(current)
  list(REMOVE_ITEM stale ${current})
endif()
if(stale)
  file(REMOVE ${stale})
endif()
