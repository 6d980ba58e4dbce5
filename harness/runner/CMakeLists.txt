# SPDX-License-Identifier: GPL-2.0-only

file(GLOB sources CONFIGURE_DEPENDS *.c certify/*.c)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.c)
add_compile_definitions(CONFORM_VERSION="${PROJECT_VERSION}" SUITE_DIR="${SUITE_DIR}"
  PROFILE_DIR="${DATA_DIR}/profiles")
c_library(runner SOURCES ${sources} USES base)
unit_tests(tests runner)
unit_tests(certify/tests runner)

add_executable(v4l2-conform main.c)
target_link_libraries(v4l2-conform runner ${STATIC_LINK})
set_target_properties(v4l2-conform PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
install(TARGETS v4l2-conform DESTINATION bin)

configure_file(results.schema.json ${PROJECT_BINARY_DIR}/${DATA_DIR} COPYONLY)
install(FILES results.schema.json DESTINATION ${DATA_DIR})

file(GLOB profiles CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/profiles/*.txt)
file(REMOVE_RECURSE ${PROJECT_BINARY_DIR}/${DATA_DIR}/profiles)
foreach(profile ${profiles})
  get_filename_component(name ${profile} NAME)
  configure_file(${profile} ${PROJECT_BINARY_DIR}/${DATA_DIR}/profiles/${name} COPYONLY)
endforeach()
install(FILES ${profiles} DESTINATION ${DATA_DIR}/profiles)

# The end-to-end tests put these suites in trees of their own. They are never installed.
foreach(suite sample trial unbinder)
  add_executable(${suite}-suite tests/${suite}_suite.c)
  target_link_libraries(${suite}-suite contract)
endforeach()
