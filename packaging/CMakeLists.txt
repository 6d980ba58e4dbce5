# SPDX-License-Identifier: GPL-2.0-only

install(FILES completion.bash RENAME v4l2-conform DESTINATION share/bash-completion/completions)
if(NOT CMAKE_CROSSCOMPILING)
  foreach(command v4l2-conform-vm v4l2-conform-report)
    install(FILES completion.bash RENAME ${command} DESTINATION share/bash-completion/completions)
  endforeach()
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/ci/expectations DESTINATION ${DATA_DIR})
  include(Manual.cmake)
endif()
include(Kselftest.cmake)
include(Packages.cmake)
