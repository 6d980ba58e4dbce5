# SPDX-License-Identifier: GPL-2.0-only
"""The clang-tidy commands that cover a set of C files."""

import re
import shutil
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from v4l2_conform_vm.kernel import Kernel

Command = tuple[str | Path, ...]

MODULES = Path("fixtures/modules")
# What a file defines for itself alone: a macro, a tag, or a static function or variable.
_PRIVATE_NAME = re.compile(r"(?m)^#define (\w+)|^(?:struct|enum|union) (\w+) \{"
                           r"|^static [^=(;\[]*?(\w+) ?[=(;\[]|^\t([A-Z][A-Z_0-9]+)(?: = .*)?,?$")


def _module_flags(top: Path, kernel: Kernel) -> list[str]:
    """What Kbuild would pass for a guest module, with the -Wextra that the kernel itself uses."""
    generated = kernel.headers
    common = generated.with_name(generated.name.removesuffix("amd64") + "common")
    folders = [tree / folder / part for part in ("", "uapi", "generated", "generated/uapi")
               for folder in ("arch/x86/include", "include") for tree in (common, generated)]
    return ["-nostdinc", *(f"-isystem{folder}" for folder in folders if folder.exists()),
            f"-I{top}", "-include", "linux/kconfig.h", "-include", "linux/compiler_types.h",
            "-std=gnu11", "-D__KERNEL__", "-DMODULE", "-DCC_USING_FENTRY",
            '-DKBUILD_MODNAME="module"', '-DKBUILD_BASENAME="module"',
            "-Wall", "-Wextra", "-Wno-unused-parameter", "-Wno-sign-compare", "-Wno-pointer-sign",
            "-Wno-missing-field-initializers"]


def compatible_groups(files: Sequence[Path]) -> list[list[Path]]:
    """As few groups as it takes for no two files of one to define the same name."""
    groups: list[tuple[list[Path], set[str]]] = []
    for file in files:
        names = {"".join(parts) for parts in _PRIVATE_NAME.findall(file.read_text())}
        if all(names & taken for _, taken in groups):
            groups.append(([], set()))
        members, taken = next(group for group in groups if not names & group[1])
        members.append(file)
        taken |= names
    return [members for members, _ in groups]


def _module_jobs(top: Path, build: Path, kernel: Kernel,
                 files: Sequence[Path]) -> list[list[Command]]:
    """The kernel's headers take 95% of the time of a module's file, so its files share them."""
    flags = ("--", *_module_flags(top, kernel))
    folder = build / "checks/tidy"
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(top / MODULES / ".clang-tidy", folder)
    jobs: list[list[Command]] = []
    for _, module in groupby(files, lambda file: file.parent):
        for group in compatible_groups([top / file for file in module]):
            # Only under this name does the analyzer follow the functions of included files.
            unit = folder / f"UnifiedSource{len(jobs)}.c"
            unit.write_text("".join(f'#include "{file}" /* NOLINT(bugprone-suspicious-include) */\n'
                                    for file in group))
            jobs.append([("clang-tidy", "--quiet", *paths, *flags) for paths in ([unit], group)])
    return jobs


def tidy_jobs(top: Path, build: Path, kernel: Kernel, files: Sequence[Path]) -> list[list[Command]]:
    """The longest first. A job passes if one of its commands does, tried in order."""
    modules = [file for file in files if file.is_relative_to(MODULES)]
    return _module_jobs(top, build, kernel, modules) + [
        [("clang-tidy", "--quiet", "-p", build, file)] for file in files if file not in modules]
