# SPDX-License-Identifier: GPL-2.0-only
set(package ${CMAKE_CURRENT_SOURCE_DIR}/v4l2_conform_report)
set(data ${PROJECT_BINARY_DIR}/${DATA_DIR})

configure_file(v4l2-conform-report ${PROJECT_BINARY_DIR}/bin/v4l2-conform-report COPYONLY)
file(MAKE_DIRECTORY ${data}/python)
file(CREATE_LINK ${package} ${data}/python/v4l2_conform_report SYMBOLIC)

file(GLOB lists CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/suites/unchecked.txt ${PROJECT_SOURCE_DIR}/suites/*/unchecked.txt)
set(pending ${PROJECT_SOURCE_DIR}/suites/pending.txt)
add_custom_command(OUTPUT ${data}/spec.json
  COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/index_spec.py
    ${KERNEL_TREE}/Documentation/userspace-api/media ${data}/spec.json ${pending} ${lists}
  DEPENDS index_spec.py ${pending} ${lists}
  COMMENT "Indexing the documentation")
add_custom_target(spec-index ALL DEPENDS ${data}/spec.json)

install(PROGRAMS v4l2-conform-report DESTINATION bin)
install(DIRECTORY ${package} DESTINATION ${DATA_DIR}/python PATTERN __pycache__ EXCLUDE)
install(FILES ${data}/spec.json DESTINATION ${DATA_DIR})
