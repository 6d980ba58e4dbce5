# SPDX-License-Identifier: GPL-2.0-only

# Each AREA/NAME.c holds the suite NAME. They are linked into one program, which is the kselftest
# binary of a suite when it is started through the link of that name. docs/speed.md says why.
file(GLOB sources CONFIGURE_DEPENDS */*.c)
set(ONLY_SUITES "" CACHE STRING "Build only the suites in this list")
if(ONLY_SUITES)
  list(JOIN ONLY_SUITES "|" names)
  list(FILTER sources INCLUDE REGEX "/(${names})\\.c$")
endif()
get_filename_component(home ${SUITE_DIR} DIRECTORY)
add_executable(all-suites ${sources})
target_link_libraries(all-suites recorder fixtures ${STATIC_LINK})
set_target_properties(all-suites PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${home})
install(TARGETS all-suites DESTINATION ${home})

# The runner runs what it finds there, so a renamed suite must not leave its link behind.
file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/${SUITE_DIR})
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${SUITE_DIR})
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  set_property(GLOBAL APPEND PROPERTY SUITES ${name})
  file(CREATE_LINK ../all-suites ${PROJECT_BINARY_DIR}/${SUITE_DIR}/${name} SYMBOLIC)
endforeach()
install(DIRECTORY ${PROJECT_BINARY_DIR}/${SUITE_DIR} DESTINATION ${home})
