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
sys.path.insert(0, str(TOP / "fixtures/vm"))

from tidy import Command, tidy_jobs  # noqa: E402
from v4l2_conform_vm.kernel import stock_kernel  # noqa: E402

BUILD = TOP / "build"
LOGS = BUILD / "checks"
KERNELS = ("6.12", "6.1")
# Each contract for sensors passes on one of these.
SENSORS = ("imx214", "imx219", "ov5693")
CORES = len(os.sched_getaffinity(0))
MAX_GUESTS = 8
# docs/coverage.md says why.
PASSES_ON_NO_DRIVER = "stateless_decode.error_spreads_from_a_reference"
PYTHON = (sys.executable, "-B", "-m")

Tally = Counter[str]

# What the bench stage has left in this run, if it passed. It saves the prover its own plain runs.
bench_results: list[Path] = []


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


def side_by_side(commands: Iterable[Command]) -> list[bool]:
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


def tidy() -> Tally:
    """clang-tidy, on the guest's modules too."""
    def passes(job: list[Command]) -> bool:
        return (any(subprocess.run(command, cwd=TOP, capture_output=True).returncode == 0
                    for command in job[:-1]) or run_quietly(*job[-1]))

    with ThreadPoolExecutor(CORES) as pool:
        return tally(all([*pool.map(
            passes, tidy_jobs(TOP, BUILD, stock_kernel(KERNELS[0]), files(".c")))]))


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
    # The tests of a file share their guests.
    return count_junit(run(*PYTHON, "pytest", "-q", "-n", str(CORES), "--dist", "loadfile",
                           "--junitxml", report), report)


def bench() -> Tally:
    """Only known defects fail, on both kernels and a few sensors, and coverage has no gap."""
    guests: dict[str, Command] = {kernel: ("--kernel", kernel, "--") for kernel in KERNELS}
    guests["sensor-contracts"] = (*(f"--sensor={name}" for name in SENSORS), "--", "-t", "sensor_*")
    runs = side_by_side(
        (BUILD / "bin/v4l2-conform-vm", "--results", LOGS / name, *options,
         "--strict", "--expect", TOP / f"ci/expectations/{name}.txt")
        for name, options in guests.items())
    if runs[0]:
        bench_results.append(LOGS / KERNELS[0])
    return tally(*runs, run_quietly(BUILD / "bin/v4l2-conform-report", "coverage", "--check",
                                    "--except", PASSES_ON_NO_DRIVER,
                                    *(LOGS / name for name in guests)))


def compat() -> Tally:
    """A 32-bit build with a 64-bit time_t passes a few suites whose structs differ."""
    tree = BUILD / "i686"
    suites = ("ctrl_payload", "edid", "event_queue", "frame_event", "media_enum", "querybuf")
    # Unoptimized, as compiling the libraries again is most of the cost.
    return tally(
        run_quietly("cmake", "-B", tree, "-G", "Ninja", "-DCMAKE_BUILD_TYPE=None", "-DWERROR=ON",
                    f"-DCMAKE_TOOLCHAIN_FILE={TOP}/cmake/toolchains/i686.cmake", "-DTIME64=ON",
                    f"-DKERNEL_SOURCE={(BUILD / 'kernel/tree').resolve()}",
                    f"-DONLY_SUITES={';'.join(suites)}")
        and run_quietly("cmake", "--build", tree, "--parallel", str(CORES), "--target",
                        "v4l2-conform", "all-suites")
        and run_quietly(BUILD / "bin/v4l2-conform-vm", "--prefix", tree, "--", "--strict",
                        "-t", "bench-*", "-t", "vivid-001-vid-cap.*"))


def run_prover(log: Path, *options: str) -> Tally:
    # A guest spends part of its time waiting for frames, so there are more guests than cores.
    command = [str(BUILD / "bin/v4l2-conform-prove"), f"--jobs={min(CORES + 1, MAX_GUESTS)}",
               *(f"--baseline={folder}" for folder in bench_results), *options]
    with log.open("w") as output:
        status = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=output,
                                stderr=subprocess.STDOUT).returncode
    text = log.read_text(errors="replace")
    counts = re.findall(r"(?m)^(\d+) passed, (\d+) failed", text)
    passed, failed = map(int, counts[-1]) if counts else (0, 0)
    if status:
        print(text)
    return Counter(passed=passed, failed=max(failed, bool(status or not passed)))


def prove() -> Tally:
    """Every contract catches a fault, and no legal variation fails a test of its area."""
    return run_prover(LOGS / "prove.log", "--quick")


def variations() -> Tally:
    """No legal variation fails a test of any area. It is slow, and runs only if named."""
    return run_prover(LOGS / "variations.log", "--kind=variation")


STAGES: dict[str, Callable[[], Tally]] = {
    stage.__name__: stage
    for stage in (build, lint, tidy, unit, pytest, bench, compat, prove, variations)}
# These only compute, so they take the time that the others leave while they wait.
IN_BACKGROUND = (lint, tidy)
WITHOUT_KERNELS = (build, lint, unit)


def summary(counts: Tally) -> str:
    skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
    return f"{counts['passed']} passed, {counts['failed']} failed{skipped}"


def run_in_turn(stages: Iterable[Callable[[], Tally]]) -> Tally:
    total: Tally = Counter()
    for stage in stages:
        print(f"== {stage.__name__}", flush=True)
        started = time.monotonic()
        counts = stage()
        print(f"== {stage.__name__}: {summary(counts)} in {time.monotonic() - started:.0f} s",
              flush=True)
        total += counts
    return total


def run_stages(stages: list[Callable[[], Tally]]) -> Tally:
    # On Linux, the priority belongs to the thread and to what it starts.
    with ThreadPoolExecutor(len(KERNELS), initializer=os.nice, initargs=(19,)) as background:
        if set(stages) - set(WITHOUT_KERNELS):
            # A fetch that fails here is tried again, and reported, by the stage that needs it.
            for kernel in KERNELS:
                background.submit(stock_kernel, kernel)
        total = run_in_turn([build])
        if total["failed"]:
            return total
        rest = background.submit(run_in_turn, [each for each in stages if each in IN_BACKGROUND])
        total += run_in_turn(each for each in stages if each not in (build, *IN_BACKGROUND))
        return total + rest.result()


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="ci/run-tests", formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="stages:\n" + "\n".join(f"  {name:12}{stage.__doc__}"
                                       for name, stage in STAGES.items()))
    parser.add_argument("stages", nargs="*", metavar="STAGE", help="by default, all but variations")
    chosen = parser.parse_args().stages
    for name in set(chosen) - STAGES.keys():
        parser.error(f"there is no stage '{name}'; choose from {', '.join(STAGES)}")

    LOGS.mkdir(parents=True, exist_ok=True)
    total = run_stages([stage for name, stage in STAGES.items()
                        if name in chosen or not (chosen or stage is variations)])
    print(summary(total))
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
