# SPDX-License-Identifier: GPL-2.0-only
#
# With Debian's gcc-arm-linux-gnueabihf and libc6-dev-armhf-cross. The programs are static,
# so that they run on a board with any C library.

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR armhf)
set(CMAKE_C_COMPILER arm-linux-gnueabihf-gcc)
set(CMAKE_EXE_LINKER_FLAGS_INIT "-static -s")
