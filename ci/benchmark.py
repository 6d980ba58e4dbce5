# SPDX-License-Identifier: GPL-2.0-only
"""Time the suite against v4l2-compliance, and at ten times the load. See docs/speed.md."""

import argparse
import os
import re
import shlex
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

TOP = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(TOP / "fixtures/vm"))

from v4l2_conform_vm import Bench, BenchError  # noqa: E402
from v4l2_conform_vm.drivers import Driver  # noqa: E402
from v4l2_conform_vm.kernel import SERIES  # noqa: E402
from v4l2_conform_vm.qemu import CLOCKS  # noqa: E402

BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", TOP / "build"))
PARTS = ("webcam", "vimc", "scaling")
FACTOR = 10
# These have a result for each input.
PER_INPUT_SUITES = ("fmt_set", "fmt_list", "fmt_sizes")

# measure NAME COMMAND... leaves NAME.out and NAME.seconds. No output crosses to the host meanwhile.
PRELUDE = r"""
find_nodes() { v4l2-conform devices >/tmp/nodes; }
node() { awk -v name="$1" '$2 == name { print $1 }' /tmp/nodes; }
measure() {
    name=$1; shift
    time -f %e -o /tmp/seconds "$@" >/tmp/out 2>&1
    tail -n 1 /tmp/seconds >$name.seconds
    cp /tmp/out $name.out
}
"""
# The shares of the runner's processes. The suites, which map the frame buffers, have other names.
WATCH_MEMORY = r"""
watch_memory() {
    while usleep 300000; do
        for pid in $(pidof v4l2-conform); do echo /proc/$pid/smaps_rollup; done |
            xargs -r cat 2>/dev/null | awk '/^Pss:/ { sum += $2 } END { print sum + 0 }'
    done
}
with_memory() {
    watch_memory >/tmp/kib &
    measure "$@"
    kill $!
    cp /tmp/kib $1.kib
}
"""
# As it is loaded, vimc cannot stream, and v4l2-compliance does not configure it.
CONFIGURE_VIMC = """
for side in A:0 B:1; do
    media-ctl -d $device -V '"Sensor '${side%:*}'":0[fmt:SBGGR8_1X8/640x480]'
    media-ctl -d $device -V '"Debayer '${side%:*}'":0[fmt:SBGGR8_1X8/640x480]'
    v4l2-ctl -d $(node vimc-raw-capture-${side#*:}) -v width=640,height=480,pixelformat=BA81
done
media-ctl -d $device -V '"Scaler":0[fmt:RGB888_1X24/640x480]'
media-ctl -d $device -V '"Scaler":1[fmt:RGB888_1X24/640x480]'
v4l2-ctl -d $(node vimc-rgb-yuv-capture) -v width=640,height=480,pixelformat=RGB3
"""


def webcams(inputs: list[int]) -> Driver:
    """A vivid with one capture node for each number, which has that many webcam inputs."""
    def each(value: object) -> str:
        return ",".join([str(value)] * len(inputs))

    return Driver("vivid", f"n_devs={len(inputs)} node_types={each(1)} input_types={each(0)} "
                           f"num_inputs={','.join(map(str, inputs))}")


@dataclass(frozen=True)
class Subject:
    driver: Driver | str
    node: str
    peer_option: str
    setup: str = ""

    def fresh(self) -> str:
        """Commands that load the driver anew: v4l2-compliance leaves it changed."""
        driver = self.driver if isinstance(self.driver, Driver) else Driver(self.driver)
        return (f"rmmod {driver.name} && insmod /lib/modules/{driver.name}.ko {driver.parameters}"
                f" || exit\nfind_nodes\ndevice=$(node {self.node})\n{self.setup}")


SUBJECTS = {"webcam": Subject(webcams([1]), "vivid-000-vid-cap", "-d"),
            "vimc": Subject("vimc", "vimc-mdev-media", "-m", CONFIGURE_VIMC)}


class Measurements:
    """Runs a script in a guest, and keeps the files that it leaves."""

    def __init__(self, options: argparse.Namespace, driver: Driver | str, script: str,
                 tools: tuple[str, ...] = ()) -> None:
        # Every part resumes the same saved guest, and loads its vivid afterwards.
        load = [f"{driver.name} {driver.parameters}"] if isinstance(driver, Driver) else []
        bench = Bench(kernel=options.kernel, drivers=["vimc"], load=load, tools=tools, prefix=BUILD,
                      clock=options.clock)
        with tempfile.TemporaryDirectory(prefix="v4l2-conform-benchmark.") as folder:
            outcome = bench.execute(PRELUDE + script, results=Path(folder))
            self.files = {file.name: file.read_text(errors="replace")
                          for file in Path(folder).iterdir() if file.is_file()}
        if outcome.status:
            raise BenchError("the benchmark's script failed:", "Fix the error above.",
                             outcome.stderr.decode(errors="replace"))

    def seconds(self, name: str) -> float:
        return float(self.files[f"{name}.seconds"])

    def megabytes(self, name: str) -> float:
        return max(map(int, self.files[f"{name}.kib"].split()), default=0) * 1024 / 1e6

    def summary(self, name: str, pattern: str = r"\d+ passed, [^(\n]*\w") -> str:
        """Without one, the program did not finish, and its time means nothing."""
        output = self.files[f"{name}.out"]
        found: list[str] = re.findall(pattern, output)
        if not found:
            raise BenchError(f"the run '{name}' did not finish:", "Fix the error above.",
                             output[-2000:])
        return found[-1]

    def results(self, name: str) -> int:
        return sum(map(int, re.findall(r"\d+", self.summary(name))))


def runner(tests: list[str]) -> str:
    return shlex.join(["v4l2-conform", "run", *(f"--test={test}" for test in tests)])


def compare(options: argparse.Namespace, part: str) -> None:
    subject, rounds = SUBJECTS[part], range(options.rounds)
    peer = shlex.quote(f"/usr/bin/{Path(options.peer).name}")
    script = "".join(f"{subject.fresh()}\nmeasure peer{each} {peer} -s 10 {subject.peer_option}"
                     f" $device\n{subject.fresh()}\nmeasure ours{each} {runner(options.test)}"
                     " $device\n" for each in rounds)
    run = Measurements(options, subject.driver, script, (options.peer, "v4l2-ctl", "media-ctl"))
    ours, theirs = (statistics.median(run.seconds(f"{who}{each}") for each in rounds)
                    for who in ("ours", "peer"))
    totals = [(run.summary(f"ours{each}"), run.summary(f"peer{each}", r"\d+, Succeeded: .*"))
              for each in rounds]
    frames = run.files["peer0.out"].count("Frame #")
    print(f"{part}, Linux {options.kernel}, {options.clock} clock, median of {options.rounds}\n"
          f"  v4l2-conform     {ours:6.1f} s  {totals[0][0]}\n"
          f"  v4l2-compliance  {theirs:6.1f} s  Total: {totals[0][1]}; {frames} frames\n"
          f"  ratio            {ours / theirs:6.2f}    (the target is at most 0.50)", flush=True)


def scale(options: argparse.Namespace) -> None:
    nodes = [f"$(node vivid-{number:03}-vid-cap)" for number in range(FACTOR + 1)]
    whole, per_input = runner(options.test), runner(options.test or [*PER_INPUT_SUITES])
    runs = {"1-device": f"{whole} {nodes[0]}",
            f"{FACTOR}-devices": f"{whole} {' '.join(nodes[:FACTOR])}",
            "1-input": f"{per_input} {nodes[0]}",
            f"{FACTOR}-inputs": f"{per_input} {nodes[FACTOR]}"}
    # The first run also pays for translating the code.
    script = (f"{WATCH_MEMORY}\nfind_nodes\nmeasure warm-up {runs['1-device']}\n"
              + "".join(f"with_memory {name} {command}\n" for name, command in runs.items()))
    run = Measurements(options, webcams([1] * FACTOR + [FACTOR]), script)
    print(f"scaling, Linux {options.kernel} (the targets are at most 16 MB, and x{FACTOR})")
    names = [*runs]
    for small, large in zip(names[::2], names[1::2]):
        rows = [(run.results(name), run.seconds(name), run.megabytes(name))
                for name in (small, large)]
        for name, (results, seconds, megabytes) in zip((small, large), rows):
            print(f"  {name:12} {results:6} results {seconds:6.1f} s "
                  + (f"{megabytes:6.1f} MB" if megabytes else "too short to sample"))
        growth = [f"x{after / before:.1f}" if before else "?" for before, after in zip(*rows)]
        print(f"  {'growth':12} {growth[0]:>6} {growth[1]:>14} {growth[2]:>8}", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(prog="ci/benchmark", description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; by default, all")
    add("--peer", default="v4l2-compliance", metavar="PROGRAM",
        help="another build of v4l2-compliance than the one on PATH")
    add("--kernel", default="6.1", choices=SERIES,
        help="default: %(default)s, which suits Debian's v4l2-compliance")
    add("--clock", default="host", choices=CLOCKS,
        help="steady takes the guest's time, at one instruction a nanosecond (default: host)")
    add("--rounds", type=int, default=3, metavar="N", help="of a comparison (default: %(default)s)")
    add("-t", "--test", action="append", default=[], metavar="GLOB",
        help="run only these of our tests, to look into their cost")
    options = parser.parse_args()
    for part in set(options.parts) - set(PARTS):
        parser.error(f"there is no part '{part}'; choose from {', '.join(PARTS)}")
    if options.rounds < 1:
        parser.error("--rounds needs at least 1")
    try:
        for part in options.parts or PARTS:
            if part in SUBJECTS:
                compare(options, part)
            else:
                scale(options)
    except BenchError as error:
        print(f"ci/benchmark: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
