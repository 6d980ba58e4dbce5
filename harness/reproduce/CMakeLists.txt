# SPDX-License-Identifier: GPL-2.0-only

# The tape and the writer of programs, for the runner.
file(GLOB sources CONFIGURE_DEPENDS *.c program/*.c)
set(helpers ${PROJECT_BINARY_DIR}/generated/program_helpers.h)
add_custom_command(OUTPUT ${helpers}
  COMMAND ${PYTHON} -B program/helpers.py program/helpers.txt ${helpers}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS program/helpers.py program/helpers.txt)
add_custom_target(program-helpers DEPENDS ${helpers})
c_library(tape SOURCES ${sources} USES base)
add_dependencies(tape program-helpers)
target_link_libraries(runner PUBLIC tape)
if(UNIT_TESTS)
  add_dependencies(tape-san program-helpers)
  target_link_libraries(runner-san PUBLIC tape-san)
endif()
unit_tests(tests tape)

# The recorder, for the suites. The linker sends their calls to it, so no test has to know of it.
file(GLOB sources CONFIGURE_DEPENDS recorder/*.c)
add_library(recorder STATIC ${sources})
target_link_libraries(recorder PUBLIC tape contract)

# The headers of glibc rename some functions for a 64-bit off_t, and some for a 64-bit time_t.
include(CheckSymbolExists)
check_symbol_exists(__GLIBC__ features.h HAVE_GLIBC)
if(HAVE_GLIBC)
  foreach(name open fcntl mmap lseek fstatfs)
    set(symbol_${name} ${name}64)
  endforeach()
  set(CMAKE_REQUIRED_DEFINITIONS -D_FILE_OFFSET_BITS=64)
  if(TIME64)
    list(APPEND CMAKE_REQUIRED_DEFINITIONS -D_TIME_BITS=64)
  endif()
  check_symbol_exists(__USE_TIME_BITS64 features.h HAVE_TIME64_${TIME64})
  if(HAVE_TIME64_${TIME64} AND CMAKE_SIZEOF_VOID_P EQUAL 4)
    set(symbol_ioctl __ioctl_time64)
    set(symbol_fcntl __fcntl_time64)
    set(symbol_select __select64)
    set(symbol_nanosleep __nanosleep64)
  endif()
endif()
foreach(name main test_run now_ns open close dup fcntl ioctl read write poll select epoll_create1
    epoll_ctl epoll_wait mmap munmap mprotect lseek fstatfs nanosleep syscall pthread_create
    pthread_join pthread_kill)
  if(NOT DEFINED symbol_${name})
    set(symbol_${name} ${name})
  endif()
  target_compile_definitions(recorder PRIVATE SYMBOL_${name}="${symbol_${name}}")
  target_link_options(recorder INTERFACE -Wl,--wrap=${symbol_${name}})
endforeach()
