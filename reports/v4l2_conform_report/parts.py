# SPDX-License-Identifier: GPL-2.0-only
"""The results files that a command is given, and the board that each belongs to."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from .members import mapping
from .results import Record, Run, board_of

LABELS = "give each board a label, as in `pi4=results/a pi5=results/b`"


def shard_of(header: Record) -> tuple[int, int] | None:
    found = re.fullmatch(r"(\d{1,5})/(\d{1,5})", str(mapping(header.get("options")).get("shard")))
    return (int(found[1]), int(found[2])) if found else None


@dataclass
class Part:
    run: Run
    board: str

    @property
    def shard(self) -> tuple[int, int] | None:
        return shard_of(self.run.header)

    @property
    def devices(self) -> set[tuple[str, str]]:
        return {(board_of(each), str(each.get("name")))
                for each in self.run.header.get("devices", [])}

    @property
    def place(self) -> Path:
        """What tells it from the others: its folder, or a name of the user's choice."""
        path = self.run.path.absolute()
        return path.parent if path.name == "results.jsonl" else path.with_name(path.stem)

    def labelled(self, record: Record) -> Record:
        board = board_of(record, self.board)
        return {**record, "board": board} if board else record


def open_part(argument: str) -> Part:
    """The argument is RESULTS or LABEL=RESULTS."""
    label, equals, path = argument.partition("=")
    if equals and re.fullmatch(r"[\w.+-]+", label) and not Path(argument).exists():
        return Part(Run(Path(path)), label)
    return Part(Run(Path(argument)), "")


def open_parts(arguments: Sequence[str]) -> list[Part]:
    """Whole runs that have the same devices can only be of several boards, or kernels."""
    parts = [open_part(argument) for argument in arguments]
    devices = [device for part in parts for device in part.devices]
    if len(set(devices)) < len(devices) and not any(part.board or part.shard for part in parts):
        for part in parts:
            part.board = part.place.name
    return parts


def absent_shards(runs: Iterable[tuple[str, Record]]) -> Iterator[str]:
    """Takes each run's board and first line."""
    have: dict[tuple[str, int], set[int]] = defaultdict(set)
    for board, header in runs:
        if shard := shard_of(header):
            have[board, shard[1]].add(shard[0])
    for (board, total), indices in have.items():
        if absent := sorted(set(range(1, total + 1)) - indices):
            yield (f"{board + ' lacks' if board else 'there is no'} shard "
                   + ", ".join(f"{index}/{total}" for index in absent))
