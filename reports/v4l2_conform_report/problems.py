# SPDX-License-Identifier: GPL-2.0-only
"""What to fix: the results that break one contract are one problem, wherever they are."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from .entry import QUIET, RANK, Entry, counted, some_of


@dataclass(frozen=True)
class Problem:
    # Worst first. Each finding comes once before any comes again.
    cases: list[Entry]

    @property
    def first(self) -> Entry:
        return self.cases[0]

    @property
    def known(self) -> bool:
        return self.first.standing == "known"

    @property
    def extent(self) -> str:
        if len(self.cases) == 1:
            return self.first.where
        boards = some_of(case.board for case in self.cases)
        return (f"{counted(len(self.cases), 'test')} on "
                f"{some_of(case.device for case in self.cases)}{boards and f', in {boards}'}")


def _kind(entry: Entry) -> str:
    return "fail" if entry.standing in ("crash", "timeout") else entry.standing


def _cause(entry: Entry) -> str:
    """One contract judges all that is measured of a mode. A slow mode and a torn one differ."""
    return re.sub(r"[\d.]+", "", re.split("[;:]", entry.headline)[0]) if entry.measurement else ""


def _varied(cases: list[Entry]) -> list[Entry]:
    seen: dict[str, int] = defaultdict(int)

    def turn(case: Entry) -> tuple[int, int]:
        seen[case.headline] += 1
        return RANK[case.standing], seen[case.headline]

    return sorted(cases, key=turn)


def _urgency(problem: Problem) -> tuple[int, bool, bool, int, str]:
    first = problem.first
    upsets_kernel = any(label == "Kernel log" for case in problem.cases
                        for label, _ in case.evidence)
    return (RANK[first.standing], not upsets_kernel, first.level != "required",
            -len(problem.cases), first.contract)


def find_problems(entries: Iterable[Entry]) -> list[Problem]:
    """Worst first, and so the known ones last."""
    groups: dict[tuple[str, str, str], list[Entry]] = defaultdict(list)
    for entry in entries:
        if entry.standing not in QUIET:
            groups[entry.contract, _kind(entry), _cause(entry)].append(entry)
    return sorted((Problem(_varied(cases)) for cases in groups.values()), key=_urgency)
