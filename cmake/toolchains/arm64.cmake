# SPDX-License-Identifier: GPL-2.0-only
#
# With Debian's gcc-aarch64-linux-gnu and libc6-dev-arm64-cross. The programs are static,
# so that they run on a board with any C library.

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR arm64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_EXE_LINKER_FLAGS_INIT "-static -s")
