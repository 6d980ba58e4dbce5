# SPDX-License-Identifier: GPL-2.0-only
"""Show that a reproducer compiles, fails under its fault and passes without it, for each suite."""
import argparse
import re
import shlex
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from v4l2_conform_faults.catalogue import Catalogue, list_contracts, suite_of
from v4l2_conform_faults.errors import Mistake, RuleError, UsageError
from v4l2_conform_faults.guest import GUARD, MODULE, Guest
from v4l2_conform_faults.lineup import Lineup, lineups
from v4l2_conform_faults.program import RUNNER
from v4l2_conform_faults.rules import Rule
from v4l2_conform_faults.uapi import Uapi
from v4l2_conform_vm import Bench, BenchError, GuestError

ROOT = Path(__file__).resolve().parent.parent
KERNEL = "6.12"
VERSION = (6, 12)
# Against the host's own headers, and static only because the guest has no libc.
COMPILE = ["cc", "-Wall", "-Wextra", "-Werror", "-static", "-s", "-Wl,--gc-sections"]
HANG_SECONDS = 4
_STATUS = re.compile(r"(?s)(.*)-- status (\d+) --\n(.*)")


@dataclass(frozen=True)
class Case:
    """A fault, and one of the contracts that catch it."""

    rule: Rule
    contract: str

    @property
    def suite(self) -> str:
        return suite_of(self.contract)

    @property
    def name(self) -> str:
        return f"{self.contract} under {self.rule.name}"


@dataclass(frozen=True)
class Trial:
    """`miss` is empty if it worked. docs/reproducers.md explains the others."""

    miss: str
    details: str = ""
    source: str = ""


class Workshop:
    """One guest, which is booted again only if a program has left it in a mess."""

    def __init__(self, build: Path, catalogue: Catalogue, lineup: Lineup) -> None:
        self._catalogue = catalogue
        bench = Bench(kernel=KERNEL, drivers=lineup.drivers, sensors=lineup.sensors,
                      load=[MODULE], tools=[build / GUARD], prefix=build)
        self.guest = Guest(bench, Uapi(build / "share/v4l2-conform/uapi.json"))

    def execute(self, layers: Sequence[Rule], devices: Sequence[str],
                command: str) -> tuple[int, str]:
        """The status and output of a command, with the rules in force only while it runs."""
        output = self.guest.execute(
            f"{self.guest.load(layers, devices)} && {command}\necho \"-- status $? --\"\n"
            f"{self.guest.load([], devices)}")
        match = _STATUS.match(output)
        assert match, output
        return int(match[2]), match[1]

    def folder(self) -> Path:
        return self.guest._shell().folder

    def _reproduce(self, case: Case, devices: Sequence[str]) -> tuple[int, str]:
        """Tries the fault's nodes until the contract fails on one."""
        command = [RUNNER, "reproduce", "--allow", "all", "--output", "bug.c", case.contract]
        if case.rule.expects_timeout:
            command.append(f"--timeout={HANG_SECONDS}")
        status, output = 2, ""
        for device in devices:
            status, output = self.execute(self._catalogue.layers(case.rule), devices,
                                          shlex.join([*command, device]))
            if status in (0, 1):
                break
        return status, output

    def _run(self, layers: Sequence[Rule], devices: Sequence[str], source: str,
             binary: bytes) -> tuple[int, str]:
        """A program restores nothing, so the device is put back around it, without the rules."""
        (self.folder() / "bug").write_bytes(binary)
        (self.folder() / "bug").chmod(0o755)
        node = re.findall(r'\*path\[\] = { "(.*?)"', source)[0]
        command = (f"{self.guest.load(layers, devices)} && ./bug;"
                   f" echo \"-- status $? --\"; {self.guest.load([], devices)}")
        if " * Beware " in source:
            command = f"{shlex.join([GUARD.name, node, command, 'all'])} || echo mess"
        output = self.guest.execute(command)
        match = _STATUS.match(output)
        assert match, output
        if match[3]:
            self.guest.reset()
        return int(match[2]), match[1]

    def attempt(self, case: Case) -> Trial:
        layers = self._catalogue.layers(case.rule)
        devices = sorted({path for glob in case.rule.devices for path in self.guest.resolve(glob)})
        written = self.folder() / "bug.c"
        written.unlink(missing_ok=True)
        status, output = self._reproduce(case, devices)
        if status:
            return Trial("refused", output)
        source = written.read_text()
        compiled = self.folder() / "bug"
        compiler = subprocess.run([*COMPILE, "-o", compiled, written], text=True, check=False,
                                  stderr=subprocess.PIPE)
        if compiler.returncode:
            return Trial("uncompiled", compiler.stderr, source)
        binary = compiled.read_bytes()
        status, faulty = self._run(layers, devices, source, binary)
        if status != 1:
            return Trial("blind", f"exit {status} under the fault:\n{faulty}", source)
        status, fixed = self._run(layers[1:], devices, source, binary)
        if status:
            return Trial("accuses" if status == 1 else "unsure",
                         f"exit {status} without the fault:\n{fixed}", source)
        return Trial("", f"{faulty}-- without the fault:\n{fixed}", source)

    def try_case(self, case: Case) -> Trial:
        try:
            return self.attempt(case)
        except (GuestError, Mistake, RuleError) as error:
            self.guest.reset()
            return Trial("broken", str(error))


def load_catalogue(build: Path) -> Catalogue:
    return Catalogue(ROOT / "suites", list_contracts(build), [])


def cases_by_suite(catalogue: Catalogue) -> dict[str, list[Case]]:
    """A suite's own faults come first, in the order of their file: none is picked for its ease."""
    cases: dict[str, list[Case]] = {suite_of(contract): [] for contract in catalogue.contracts}
    for rule in catalogue.rules:
        if rule.is_fault and all(layer.fits_kernel(VERSION) for layer in catalogue.layers(rule)):
            for contract in {suite_of(each): each for each in reversed(rule.contracts)}.values():
                cases.setdefault(suite_of(contract), []).append(Case(rule, contract))
    return {suite: sorted(found, key=lambda case: case.rule.path.stem != suite)
            for suite, found in sorted(cases.items()) if found}


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="ci/reproducers", description=__doc__)
    add = parser.add_argument
    add("globs", nargs="*", metavar="GLOB", help="suites (parm), or faults (parm/zero_*)")
    add("--tries", type=int, default=3, metavar="N",
        help="faults to try for a suite until one works (default %(default)s)")
    add("--skip", type=int, default=0, metavar="N", help="leave out each suite's first N faults")
    add("--build", type=Path, default=ROOT / "build", metavar="DIR")
    add("--keep", type=Path, default=ROOT / "build/reproducers", metavar="DIR",
        help="where the programs and their output go (default build/reproducers)")
    options = parser.parse_args(arguments)
    if options.tries < 1:
        parser.error("--tries needs at least 1")
    if options.skip < 0:
        parser.error("--skip needs at least 0")
    return options


def _choose(cases: dict[str, list[Case]], globs: Sequence[str]) -> Iterator[list[Case]]:
    """For each suite, the cases to try in turn. A fault that is named stands alone."""
    for glob in globs or ["*"]:
        chosen = ([[case] for found in cases.values() for case in found
                   if fnmatchcase(case.rule.name, glob) and case.suite == case.rule.path.stem]
                  if "/" in glob else
                  [found for suite, found in cases.items() if fnmatchcase(suite, glob)])
        if not chosen:
            raise UsageError(f"'{glob}' matches no suite or fault; see 'v4l2-conform list'")
        yield from chosen


def _first_that_works(workshop: Workshop, cases: Sequence[Case], keep: Path) -> int | None:
    for place, case in enumerate(cases):
        start = time.monotonic()
        trial = workshop.try_case(case)
        stem = keep / f"{case.suite}-{case.rule.short_name}"
        stem.with_suffix(".c").write_text(trial.source)
        stem.with_suffix(".txt").write_text(trial.details)
        print(f"{trial.miss or 'ok':10} {case.name}: {len(trial.source.splitlines())} lines"
              f"  ({time.monotonic() - start:.1f} s)")
        for line in trial.details.splitlines()[-6:] if trial.miss else ():
            print(f"           {line}")
        sys.stdout.flush()
        if not trial.miss:
            return place
    return None


def main(arguments: Sequence[str]) -> int:
    options = _parse(arguments)
    catalogue = load_catalogue(options.build)
    chosen = [cases[options.skip:][:options.tries]
              for cases in _choose(cases_by_suite(catalogue), options.globs)
              if len(cases) > options.skip]
    options.keep.mkdir(parents=True, exist_ok=True)
    places: list[int | None] = []
    missed = []
    for lineup in lineups([case.rule for cases in chosen for case in cases], VERSION):
        workshop = Workshop(options.build, catalogue, lineup)
        try:
            for cases in (cases for cases in chosen if cases[0].rule in lineup.rules):
                here = [case for case in cases if case.rule in lineup.rules]
                places.append(_first_that_works(workshop, here, options.keep))
                if places[-1] is None:
                    missed.append(cases[0].suite)
        finally:
            workshop.guest.reset()
    print(f"{places.count(0)} of {len(chosen)} worked with the first fault"
          + (f"; none worked for {', '.join(missed)}" if missed else ""))
    print(f"{len(chosen) - len(missed)} passed, {len(missed)} failed")
    return 1 if missed else 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except (UsageError, BenchError) as refusal:
        print(f"ci/reproducers: {refusal}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
