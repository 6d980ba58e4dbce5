# SPDX-License-Identifier: GPL-2.0-only
"""Several runs side by side, with what differs first."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from .entry import QUIET, RANK, some_of, worst
from .subject import Subject

# The standing in each run, or "" where the test was not run.
Cells = tuple[str, ...]


@dataclass(frozen=True)
class Row:
    """The tests of one contract that came out alike."""

    contract: str
    sentence: str
    places: list[str]
    cells: Cells

    @property
    def where(self) -> str:
        return some_of(self.places)


def _compare(subjects: Sequence[Subject], by_device: bool) -> list[Row]:
    tests: dict[tuple[str, str], list[str]] = defaultdict(lambda: [""] * len(subjects))
    sentences = {}
    for column, subject in enumerate(subjects):
        for entry in subject.entries:
            place = f"{entry.device} {entry.variant}".strip() if by_device else entry.variant
            cells = tests[entry.contract, place]
            cells[column] = worst(filter(None, (cells[column], entry.standing)))
            sentences[entry.contract] = entry.sentence
    alike: dict[tuple[str, Cells], list[str]] = defaultdict(list)
    for (contract, place), cells in tests.items():
        alike[contract, tuple(cells)].append(place)
    return [Row(contract, sentences[contract], places, cells)
            for (contract, cells), places in alike.items()]


def _urgency(row: Row) -> tuple[bool, int, str]:
    return "pass" not in row.cells, RANK[worst(filter(None, row.cells))], row.contract


class Matrix:
    def __init__(self, subjects: Sequence[Subject]) -> None:
        # Runs of different hardware can only be compared by contract and variant.
        names = [{entry.device for entry in each.entries} for each in subjects if each.entries]
        self.by_device = bool(names and set.intersection(*names))
        # A problem in only some runs; one in all; and a test that only some of them judged.
        self.differing: list[Row] = []
        self.shared: list[Row] = []
        self.uneven: list[Row] = []
        self.agreeing = 0
        for row in sorted(_compare(subjects, self.by_device), key=_urgency):
            kinds = set(row.cells)
            if kinds - {"", *QUIET}:
                (self.differing if len(kinds) > 1 else self.shared).append(row)
            elif "pass" in kinds and len(kinds) > 1:
                self.uneven.append(row)
            else:
                self.agreeing += len(row.places)
