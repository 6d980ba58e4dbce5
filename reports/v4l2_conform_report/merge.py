# SPDX-License-Identifier: GPL-2.0-only
"""Join the results of shards and of boards into one file of the same format."""

import json
import re
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from .errors import InputError
from .results import FORMAT, Record, Run

LABELS = "give each board a label, as in `pi4=results/a pi5=results/b`"


@dataclass
class Part:
    run: Run
    board: str

    @property
    def shard(self) -> tuple[int, int] | None:
        found = re.fullmatch(r"(\d{1,5})/(\d{1,5})",
                             str(self.run.header.get("options", {}).get("shard")))
        return (int(found[1]), int(found[2])) if found else None

    @property
    def devices(self) -> set[tuple[str, str]]:
        return {(str(each.get("board", "")), str(each.get("name")))
                for each in self.run.header.get("devices", [])}

    def labelled(self, record: Record) -> Record:
        board = "/".join(filter(None, (self.board, str(record.get("board", "")))))
        return {**record, "board": board} if board else record


def _open(argument: str) -> Part:
    label, equals, path = argument.partition("=")
    if equals and re.fullmatch(r"[\w.+-]+", label) and not Path(argument).exists():
        return Part(Run(Path(path)), label)
    return Part(Run(Path(argument)), "")


def _label_by_place(parts: Sequence[Part]) -> None:
    """Whole runs that have the same devices can only be of several boards, or kernels."""
    devices = [device for part in parts for device in part.devices]
    if len(set(devices)) == len(devices) or any(part.board or part.shard for part in parts):
        return
    for part in parts:
        path = part.run.path.absolute()
        part.board = path.parent.name if path.name == "results.jsonl" else path.stem


def open_parts(arguments: Sequence[str]) -> list[Part]:
    """Each argument is RESULTS or LABEL=RESULTS."""
    parts = [_open(argument) for argument in arguments]
    _label_by_place(parts)
    return parts


def _absent_shards(parts: Sequence[Part]) -> Iterator[str]:
    have: dict[tuple[str, int], set[int]] = defaultdict(set)
    for part in parts:
        if part.shard:
            have[part.board, part.shard[1]].add(part.shard[0])
    for (board, total), indices in have.items():
        if absent := sorted(set(range(1, total + 1)) - indices):
            yield (f"{board + ' lacks' if board else 'there is no'} shard "
                   + ", ".join(f"{index}/{total}" for index in absent))


def _distinct(values: Iterator[Any]) -> list[Any]:
    return list({json.dumps(value, sort_keys=True): value for value in values}.values())


def _header(parts: Sequence[Part]) -> Record:
    headers = [part.run.header for part in parts]
    merged: Record = {"type": "run", "format": FORMAT}
    for key in ("version", "kernel", "machine"):
        merged[key] = ", ".join(_distinct(str(each[key]) for each in headers if key in each))
    if starts := [str(each["started"]) for each in headers if "started" in each]:
        merged["started"] = min(starts)
    merged["options"] = {key: value for key, value in headers[0].get("options", {}).items()
                         if all(each.get("options", {}).get(key) == value for each in headers)}
    merged["planned"] = sum(part.run.planned for part in parts)
    merged["devices"] = _distinct(part.labelled(device) for part in parts
                                  for device in part.run.header.get("devices", []))
    merged["runs"] = [part.labelled({key: value for key, value in part.run.header.items()
                                     if key not in ("type", "format", "devices")})
                      for part in parts]
    if absent := [*_absent_shards(parts), *(str(each["absent"]) for each in headers
                                            if each.get("absent"))]:
        merged["absent"] = "; ".join(absent)
    return merged


def _put(file: IO[str], record: Record) -> None:
    file.write(json.dumps(record, separators=(",", ":")) + "\n")


def merge(parts: Sequence[Part], file: IO[str]) -> list[str]:
    """Returns what the merged run lacks. Nothing is written unless every part can be read."""
    origin: dict[tuple[str, str], Path] = {}
    with tempfile.TemporaryFile("w+") as body:
        for part in parts:
            for result in part.run:
                record = part.labelled(result.record)
                key = (str(record.get("board", "")), result.name)
                if key in origin:
                    raise InputError(f"both {origin[key]} and {part.run.path} have {result.name}; "
                                     f"name each shard once, and {LABELS}")
                origin[key] = part.run.path
                _put(body, record)
        for record in _distinct(part.labelled(each) for part in parts for each in part.run.stale):
            _put(body, record)
        _put(file, _header(parts))
        body.seek(0)
        shutil.copyfileobj(body, file)
    return [*filter(None, (part.run.shortfall() for part in parts)), *_absent_shards(parts)]
