# SPDX-License-Identifier: GPL-2.0-only
# Programs that test_restore.py runs in the guest.
foreach(name around routes shuffle)
  add_executable(restore-${name} ${name}.c)
  target_link_libraries(restore-${name} base)
endforeach()

unit_tests(. base)
