# SPDX-License-Identifier: GPL-2.0-only
"""The project's own checks, in stages. ci/run-tests installs their tools and starts this."""

import argparse
import os
import re
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

TOP = Path(__file__).resolve().parent.parent
BUILD = TOP / "build"
LOGS = BUILD / "checks"
KERNELS = ("6.12", "6.1")
CORES = len(os.sched_getaffinity(0))
PYTHON = (sys.executable, "-B", "-m")

Tally = Counter[str]


def tally(*checks: bool) -> Tally:
    return Counter("passed" if passed else "failed" for passed in checks)


def run(*command: str | Path) -> bool:
    return subprocess.run(command, cwd=TOP, stdin=subprocess.DEVNULL).returncode == 0


def run_quietly(*command: str | Path) -> bool:
    """Prints the output whole, and only on failure, so that several can run side by side."""
    done = subprocess.run(command, cwd=TOP, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace")
    if done.returncode:
        print(f"{' '.join(map(str, command))[:200]}\n{done.stdout}", flush=True)
    return done.returncode == 0


def side_by_side(commands: Iterable[tuple[str | Path, ...]]) -> list[bool]:
    with ThreadPoolExecutor(CORES) as pool:
        return list(pool.map(lambda command: run_quietly(*command), commands))


def sources() -> list[Path]:
    """Found without git, so that the checks also run from a tarball."""
    folders = (".ci", "ci", "harness", "fixtures", "suites", "reports", "packaging")
    return sorted(path.relative_to(TOP) for folder in folders for path in (TOP / folder).rglob("*")
                  if path.is_file() and "__pycache__" not in path.parts)


def files(*suffixes: str, interpreter: str = "") -> list[Path]:
    def is_script(path: Path) -> bool:
        first = (TOP / path).read_bytes().partition(b"\n")[0]
        return bool(interpreter and re.match(rb"#!.*\b" + interpreter.encode() + rb"\b", first))

    return [path for path in sources() if path.suffix in suffixes or is_script(path)]


def count_junit(succeeded: bool, report: Path) -> Tally:
    counts: Tally = Counter()
    for case in ElementTree.parse(report).iter("testcase") if report.exists() else ():
        tags = {child.tag for child in case}
        counts["failed" if tags & {"failure", "error"} else
               "skipped" if "skipped" in tags else "passed"] += 1
    # A runner that died, or found no test, must not look clean.
    if not counts["failed"] and not (succeeded and counts["passed"]):
        counts["failed"] = 1
    return counts


def build() -> Tally:
    """Build everything with -Wall -Wextra -Werror."""
    generator = () if (BUILD / "CMakeCache.txt").exists() else ("-G", "Ninja")
    return tally(run_quietly("cmake", "-B", BUILD, *generator, "-DWERROR=ON", "-DUNIT_TESTS=ON")
                 and run_quietly("cmake", "--build", BUILD, "--parallel", str(CORES)))


def lint() -> Tally:
    """clang-format, flake8, mypy and shellcheck."""
    python = files(".py", interpreter="python3")
    typed = [path for path in python if path.suffix == ".py" and "tests" not in path.parts]
    return tally(*side_by_side([
        ("clang-format", "--dry-run", "--Werror", *files(".c", ".h")),
        (*PYTHON, "flake8", *python),
        (*PYTHON, "mypy", "--cache-dir", BUILD / "mypy", *typed),
        ("shellcheck", *files(".sh", ".bash", interpreter="sh")),
    ]))


def module_flags() -> list[str]:
    """What Kbuild would pass for a guest module, with the -Wextra that the kernel itself uses."""
    sys.path.insert(0, str(TOP / "fixtures/vm"))
    from v4l2_conform_vm.kernel import stock_kernel

    generated = stock_kernel(KERNELS[0]).headers
    common = generated.with_name(generated.name.removesuffix("amd64") + "common")
    folders = [top / folder / part for part in ("", "uapi", "generated", "generated/uapi")
               for folder in ("arch/x86/include", "include") for top in (common, generated)]
    return ["-nostdinc", *(f"-isystem{folder}" for folder in folders if folder.exists()),
            f"-I{TOP}", "-include", "linux/kconfig.h", "-include", "linux/compiler_types.h",
            "-std=gnu11", "-D__KERNEL__", "-DMODULE", "-DCC_USING_FENTRY",
            '-DKBUILD_MODNAME="module"', '-DKBUILD_BASENAME="module"',
            "-Wall", "-Wextra", "-Wno-unused-parameter", "-Wno-sign-compare", "-Wno-pointer-sign",
            "-Wno-missing-field-initializers"]


def tidy() -> Tally:
    """clang-tidy, on the guest's modules too."""
    for_modules, for_the_rest = ["--", *module_flags()], ["-p", str(BUILD)]
    return tally(all(side_by_side(
        ("clang-tidy", "--quiet", path,
         *(for_modules if path.is_relative_to("fixtures/modules") else for_the_rest))
        for path in files(".c"))))


def unit() -> Tally:
    """The libcheck tests, under ASan and UBSan."""
    report = LOGS / "ctest.xml"
    report.unlink(missing_ok=True)
    return count_junit(run("ctest", "--test-dir", BUILD, "--output-on-failure", "--parallel",
                           str(CORES), "--output-junit", report), report)


def pytest() -> Tally:
    """The Python tests, and the end-to-end ones in a guest."""
    report = LOGS / "pytest.xml"
    report.unlink(missing_ok=True)
    return count_junit(run(*PYTHON, "pytest", "-q", "--junitxml", report), report)


def bench() -> Tally:
    """Under both kernels only known defects fail, and the coverage has no gap."""
    runs = side_by_side(
        (BUILD / "bin/v4l2-conform-vm", "--kernel", kernel, "--results", LOGS / kernel, "--",
         "--strict", "--expect", TOP / f"ci/expectations/{kernel}.txt") for kernel in KERNELS)
    return tally(*runs, run_quietly(BUILD / "bin/v4l2-conform-report", "coverage", "--check",
                                    *(LOGS / kernel for kernel in KERNELS)))


def prove() -> Tally:
    """Every contract catches a fault, and no legal variation fails a test."""
    log = LOGS / "prove.log"
    with log.open("w") as output:
        status = subprocess.run([BUILD / "bin/v4l2-conform-prove"], stdin=subprocess.DEVNULL,
                                stdout=output, stderr=subprocess.STDOUT).returncode
    text = log.read_text(errors="replace")
    counts = re.findall(r"(?m)^(\d+) passed, (\d+) failed", text)
    passed, failed = map(int, counts[-1]) if counts else (0, 0)
    if status:
        print(text)
    return Counter(passed=passed, failed=max(failed, bool(status or not passed)))


STAGES: dict[str, Callable[[], Tally]] = {
    stage.__name__: stage for stage in (build, lint, tidy, unit, pytest, bench, prove)}


def summary(counts: Tally) -> str:
    skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
    return f"{counts['passed']} passed, {counts['failed']} failed{skipped}"


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="ci/run-tests", formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="stages:\n" + "\n".join(f"  {name:9}{stage.__doc__}"
                                       for name, stage in STAGES.items()))
    parser.add_argument("stages", nargs="*", metavar="STAGE", help="by default, all")
    chosen = parser.parse_args().stages
    for name in set(chosen) - STAGES.keys():
        parser.error(f"there is no stage '{name}'; choose from {', '.join(STAGES)}")

    LOGS.mkdir(parents=True, exist_ok=True)
    total: Tally = Counter()
    for name, stage in STAGES.items():
        if chosen and name not in chosen and stage is not build:
            continue
        print(f"== {name}", flush=True)
        started = time.monotonic()
        counts = stage()
        print(f"== {name}: {summary(counts)} in {time.monotonic() - started:.0f} s", flush=True)
        total += counts
        if stage is build and counts["failed"]:
            break
    print(summary(total))
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
