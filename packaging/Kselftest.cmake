# SPDX-License-Identifier: GPL-2.0-only
#
# cmake --install build --component kselftest --prefix DIR
# adds the collection "v4l2-conform" to the kselftest installation in DIR, or starts one there.

get_property(suites GLOBAL PROPERTY SUITES)
# It runs only through the runner.
list(REMOVE_ITEM suites v4l2_compliance certify)
install(TARGETS all-suites DESTINATION v4l2-conform COMPONENT kselftest EXCLUDE_FROM_ALL)

list(TRANSFORM suites PREPEND "v4l2-conform:" OUTPUT_VARIABLE entries)
list(JOIN entries "\n" entries)
configure_file(kselftest-install.cmake.in kselftest-install.cmake @ONLY)
install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/kselftest-install.cmake
  COMPONENT kselftest EXCLUDE_FROM_ALL)
