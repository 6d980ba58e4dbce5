# SPDX-License-Identifier: GPL-2.0-only
#
# The man pages are made from each command's --help, so that the two cannot drift apart.

find_program(HELP2MAN help2man)
if(NOT HELP2MAN)
  message(STATUS "There is no help2man, so there will be no man pages")
  return()
endif()

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/man/man1)
file(GLOB python_help CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/reports/*/cli.py
  ${PROJECT_SOURCE_DIR}/fixtures/vm/*/cli.py ${PROJECT_SOURCE_DIR}/fixtures/vm/*/drivers.py)

# The sections around the help are in COMMAND.h2m.
function(man_page command help_option)
  set(page ${PROJECT_BINARY_DIR}/share/man/man1/${command}.1)
  add_custom_command(OUTPUT ${page}
    COMMAND ${CMAKE_COMMAND} -E env COLUMNS=300 PYTHONDONTWRITEBYTECODE=1
      PATH=${PROJECT_BINARY_DIR}/bin:/usr/bin:/bin ${HELP2MAN} --no-info --output ${page}
      --help-option=${help_option} --include ${CMAKE_CURRENT_SOURCE_DIR}/${command}.h2m ${command}
    DEPENDS ${command}.h2m ${ARGN} VERBATIM)
  add_custom_target(man-${command} ALL DEPENDS ${page})
  install(FILES ${page} DESTINATION share/man/man1)
endfunction()

man_page(v4l2-conform --help v4l2-conform)
man_page(v4l2-conform-vm --help ${python_help})
man_page(v4l2-conform-report --help-all ${python_help})
