# SPDX-License-Identifier: GPL-2.0-only
#
# 32-bit x86, with Debian's gcc-i686-linux-gnu and libc6-dev-i386-cross. The programs are static,
# so that they run on a 64-bit system that has no 32-bit libraries.

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR i686)
set(CMAKE_C_COMPILER i686-linux-gnu-gcc)
set(CMAKE_EXE_LINKER_FLAGS_INIT "-static -s")
