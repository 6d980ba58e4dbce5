# SPDX-License-Identifier: GPL-2.0-only
#
# Takes the kselftest harness and the uAPI headers from a Linux tree or tarball. Sets
#   KERNEL_TREE         the tree, or the parts of the tarball that the project uses
#   KERNEL_INCLUDE_DIR  the headers, ready for user space

set(KERNEL_SOURCE /usr/src/linux-source-6.12.tar.xz CACHE PATH
  "Source of Linux 6.12 or newer: a tree or a tarball")
get_filename_component(source "${KERNEL_SOURCE}" ABSOLUTE)

if(NOT EXISTS "${source}")
  message(FATAL_ERROR "There is no kernel source at ${source}. Install Debian's "
    "linux-source-6.12, or name a tree or tarball of Linux 6.12 or newer with -DKERNEL_SOURCE=.")
endif()

if(IS_DIRECTORY "${source}")
  set(KERNEL_TREE "${source}")
else()
  set(KERNEL_TREE ${PROJECT_BINARY_DIR}/kernel/source)
  file(TIMESTAMP "${source}" modified)
  if(NOT "${source} ${modified}" STREQUAL "${KERNEL_UNPACKED}" OR
     NOT EXISTS ${KERNEL_TREE}/tools/testing/selftests/run_kselftest.sh)
    message(STATUS "Unpacking headers and documentation from ${source}")
    file(REMOVE_RECURSE ${KERNEL_TREE})
    file(MAKE_DIRECTORY ${KERNEL_TREE})
    execute_process(
      COMMAND tar -xf "${source}" --strip-components=1 --wildcards --no-wildcards-match-slash
        */Makefile */include/uapi/linux */Documentation/userspace-api/media
        */tools/testing/selftests/kselftest* */tools/testing/selftests/run_kselftest.sh
        */tools/testing/kunit
      WORKING_DIRECTORY ${KERNEL_TREE} RESULT_VARIABLE failed ERROR_VARIABLE why)
    if(failed)
      message(FATAL_ERROR "${source} is not a tarball of the Linux source:\n${why}")
    endif()
    set(KERNEL_UNPACKED "${source} ${modified}" CACHE INTERNAL "")
  endif()
endif()

if(NOT EXISTS ${KERNEL_TREE}/include/uapi/linux/videodev2.h)
  message(FATAL_ERROR "${source} is not a Linux source tree: it has no videodev2.h.")
endif()
file(STRINGS ${KERNEL_TREE}/Makefile version REGEX "^(VERSION|PATCHLEVEL) = ")
string(REGEX REPLACE "VERSION = ([0-9]+);PATCHLEVEL = " "\\1." version "${version}")
if(version VERSION_LESS 6.12)
  message(FATAL_ERROR "${source} is Linux ${version}. The build needs the source of 6.12 or "
    "newer; what it builds also runs on older kernels.")
endif()

set(KERNEL_INCLUDE_DIR ${PROJECT_BINARY_DIR}/kernel/include)
set(uapi ${KERNEL_TREE}/include/uapi/linux)
file(GLOB headers ${uapi}/videodev2.h ${uapi}/v4l2-*.h ${uapi}/media*.h ${uapi}/const.h)
foreach(header ${headers})
  # The part of "make headers_install" that these few headers need.
  file(READ ${header} text)
  string(REPLACE "#include <linux/compiler.h>" "" text "${text}")
  string(REGEX REPLACE "([ \t])__user([ \t*])" "\\1\\2" text "${text}")
  get_filename_component(name ${header} NAME)
  file(WRITE ${PROJECT_BINARY_DIR}/kernel/header.tmp "${text}")
  execute_process(COMMAND ${CMAKE_COMMAND} -E copy_if_different
    ${PROJECT_BINARY_DIR}/kernel/header.tmp ${KERNEL_INCLUDE_DIR}/linux/${name})
endforeach()
file(GLOB headers ${KERNEL_TREE}/tools/testing/selftests/kselftest*.h)
file(COPY ${headers} DESTINATION ${KERNEL_INCLUDE_DIR})

# For the project's own checks, which read the documentation and run kunit.py.
file(CREATE_LINK ${KERNEL_TREE} ${PROJECT_BINARY_DIR}/kernel/tree SYMBOLIC)
