# SPDX-License-Identifier: GPL-2.0-only
#
# cpack --config build/CPackConfig.cmake: a tarball and, unless cross-compiling, a .deb.

set(CPACK_GENERATOR TGZ)
set(CPACK_PACKAGE_FILE_NAME ${PROJECT_NAME}-${PROJECT_VERSION}-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_PACKAGE_CONTACT "The v4l2-conform developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "conformance suite for V4L2 drivers")
set(CPACK_PACKAGE_DESCRIPTION "Checks a driver against the kernel's documentation of the API, on \
real\nhardware or on the kernel's virtual drivers in a VM, and writes TAP and JUnit.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)

if(NOT CMAKE_CROSSCOMPILING)
  list(APPEND CPACK_GENERATOR DEB)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION devel)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, v4l-utils")

  # The runner needs only libc. The other commands need a paragraph each of this list.
  file(READ ${PROJECT_SOURCE_DIR}/ci/packages/run.txt list)
  foreach(part reports bench)
    string(REGEX MATCH "# The ${part}[^\n]*\n(([^\n]+\n)+)" paragraph "${list}")
    string(STRIP "${CMAKE_MATCH_1}" packages)
    string(REPLACE "\n" ", " ${part} "${packages}")
  endforeach()
  set(CPACK_DEBIAN_PACKAGE_DEPENDS ${reports})
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ${bench})

  configure_file(prerm prerm COPYONLY)
  set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_BINARY_DIR}/prerm)
endif()
include(CPack)
