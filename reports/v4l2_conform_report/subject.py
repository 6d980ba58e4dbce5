# SPDX-License-Identifier: GPL-2.0-only
"""What a report gives a verdict on: one run, the shards of one, or a board of a merged file."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from .entry import Entry, make_entry, tally
from .errors import InputError
from .members import lines, records, text
from .parts import LABELS, Part, open_part
from .results import Record, board_of, single_runs

# A report holds its results in memory, and so does the browser.
MAX_RESULTS = 500_000
MAX_SUBJECTS = 200


@dataclass
class Subject:
    label: str
    # The first line of each run, with its `certificate` if one stands.
    runs: list[Record] = field(default_factory=list)
    devices: dict[str, Record] = field(default_factory=dict)
    graphs: list[Record] = field(default_factory=list)
    stale: list[str] = field(default_factory=list)
    leaks: list[Record] = field(default_factory=list)
    resumes: list[Record] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    # The file of each result, by the result's name.
    origin: dict[str, Path] = field(default_factory=dict)
    # The names of those that no plan counts.
    unplanned: set[str] = field(default_factory=set)
    # The SHA-256 of each file.
    files: dict[Path, str] = field(default_factory=dict)

    @cached_property
    def counts(self) -> Counter[str]:
        return tally(self.entries)

    @cached_property
    def counts_by_device(self) -> dict[str, Counter[str]]:
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for entry in self.entries:
            counts[entry.device][entry.standing] += 1
        return dict(counts)

    @property
    def certifications(self) -> list[Record]:
        return [run for run in self.runs if "certify" in run or "certificate" in run]

    @cached_property
    def measures_several_nodes(self) -> bool:
        """As with a colour and an infrared node, whose modes may be alike."""
        return len({entry.device for entry in self.entries
                    if entry.contract.startswith("certify.")}) > 1

    @property
    def is_certification(self) -> bool:
        """Not if it is merged with a plain run, for which no certificate speaks."""
        return 0 < len(self.certifications) == len(self.runs)

    @property
    def remarks(self) -> list[str]:
        return list(dict.fromkeys(each for run in self.runs for each in lines(run.get("remarks"))))

    def told(self, member: str) -> str:
        """What its runs give for a member of the first line."""
        return ", ".join(dict.fromkeys(filter(None, (text(run.get(member)) for run in self.runs))))


def _label(parts: Sequence[Part]) -> None:
    """Shards belong together. Any other file is a subject of its own, named by its place."""
    whole = [part for part in parts if not part.board and not part.shard]
    if len(parts) == 1:
        return
    taken = {part.board for part in parts}
    for part in whole:
        steps = part.place.parts
        others = [each.place.parts for each in whole if each.place != part.place]
        depth = next((depth for depth in range(1, len(steps))
                      if all(each[-depth:] != steps[-depth:] for each in others)), 1)
        part.board = name = "/".join(steps[-depth:])
        for copy in range(2, len(parts) + 2):
            if part.board in taken:
                part.board = f"{name} ({copy})"
        taken.add(part.board)


class _Reader:
    def __init__(self) -> None:
        self.subjects: dict[str, Subject] = {}
        self._count = 0

    def _subject(self, board: str, part: Part) -> Subject:
        if board not in self.subjects:
            if len(self.subjects) == MAX_SUBJECTS:
                raise InputError(f"{part.run.path}: a report takes at most {MAX_SUBJECTS} runs or "
                                 "boards; make several")
            self.subjects[board] = Subject(text(board))
        return self.subjects[board]

    def _read_results(self, part: Part) -> set[str]:
        boards = set()
        for result in part.run:
            self._count += 1
            if self._count > MAX_RESULTS:
                raise InputError(f"{part.run.path}: a report takes at most {MAX_RESULTS:,} "
                                 "results; make one for each board")
            board = board_of(result.record, part.board)
            boards.add(board)
            subject = self._subject(board, part)
            entry = make_entry(result, subject.label)
            if result.unplanned:
                if entry.name in subject.unplanned:
                    continue
                subject.unplanned.add(entry.name)
            if (first := subject.origin.setdefault(entry.name, part.run.path)) is not part.run.path:
                raise InputError(f"both {first} and {part.run.path} have {entry.name}; name each "
                                 f"shard once, and {LABELS}")
            subject.entries.append(entry)
        return boards

    def read(self, part: Part) -> None:
        def owner(record: Record) -> Subject:
            return self._subject(board_of(record, part.board), part)

        boards = self._read_results(part)
        run = part.run
        for board, description in single_runs(run.description(), part.board):
            boards.add(board)
            self._subject(board, part).runs.append(description)
        for device in records(run.header.get("devices")):
            owner(device).devices[text(device.get("name"))] = device
        for graph in records(run.header.get("graphs")):
            owner(graph).graphs.append(graph)
        for stale in run.stale:
            owner(stale).stale.append(text(stale.get("reason")))
        for leak in run.leaks:
            owner(leak).leaks.append(leak)
        for resume in run.resumes:
            owner(resume).resumes.append(resume)
        for board in boards:
            self.subjects[board].files[run.path] = run.sha256()


def read_subjects(arguments: Sequence[str]) -> list[Subject]:
    """Each argument is RESULTS or LABEL=RESULTS."""
    parts = [open_part(argument) for argument in arguments]
    _label(parts)
    reader = _Reader()
    for part in parts:
        reader.read(part)
    return list(reader.subjects.values())
