# SPDX-License-Identifier: GPL-2.0-only
"""Join the results of shards and of boards into one file of the same format."""

import json
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, Any

from .errors import InputError
from .frames import NoFrame, find_frame
from .members import items, mapping, records
from .parts import LABELS, Part, absent_shards
from .results import FORMAT, Record

# Saved pictures: where each goes, relative to the merged file, and where it is.
Frames = dict[str, Path]


def _absent_shards(parts: Sequence[Part]) -> Iterator[str]:
    return absent_shards((part.board, part.run.header) for part in parts)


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
    merged["remarks"] = _distinct(remark for each in headers
                                  for remark in items(each.get("remarks")))
    for key in ("devices", "graphs"):
        merged[key] = _distinct(part.labelled(each) for part in parts
                                for each in records(part.run.header.get(key)))
    # A certificate stays with its own run. As a line of the file it would speak for all of them.
    merged["runs"] = [part.labelled({key: value for key, value in part.run.description().items()
                                     if key not in ("type", "format", "devices", "graphs")})
                      for part in parts]
    if absent := [*_absent_shards(parts), *(str(each["absent"]) for each in headers
                                            if each.get("absent"))]:
        merged["absent"] = "; ".join(absent)
    return merged


def _with_frame_moved(record: Record, part: Part, target: Path | None, frames: Frames) -> Record:
    """Left as it is, the picture's path could come to name that of another board."""
    measurement = dict(mapping(record.get("measurement")))
    name = measurement.pop("frame", None)
    if not name:
        return record
    if target:
        moved = f"{target.stem}.frames/{len(frames) + 1}"
        try:
            source = find_frame(part.run.path, str(name))
        except NoFrame:
            pass
        else:
            measurement["frame"] = moved + source.suffix
            frames[measurement["frame"]] = source
    return {**record, "measurement": measurement}


def _copy_frames(frames: Frames, folder: Path) -> None:
    sources = set(frames.values())
    if any((folder / name).resolve() in sources for name in frames):
        raise InputError(f"{folder} holds pictures of an input; write somewhere else")
    for name, source in frames.items():
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copyfile(source, folder / name)


def _put(file: IO[str], record: Record) -> None:
    file.write(json.dumps(record, separators=(",", ":")) + "\n")


def merge(parts: Sequence[Part], file: IO[str], target: Path | None = None) -> list[str]:
    """Returns what the merged run lacks. Nothing is written unless every part can be read.

    Saved pictures are copied to beside `target`, the path that `file` will have.
    """
    origin: dict[tuple[str, str], Path] = {}
    frames: Frames = {}
    with tempfile.TemporaryFile("w+") as body:
        for part in parts:
            for result in part.run:
                record = part.labelled(result.record)
                key = (str(record.get("board", "")), result.name)
                if key in origin and result.unplanned:
                    continue
                if key in origin:
                    raise InputError(f"both {origin[key]} and {part.run.path} have {result.name}; "
                                     f"name each shard once, and {LABELS}")
                origin[key] = part.run.path
                _put(body, _with_frame_moved(record, part, target, frames))
        for record in _distinct(part.labelled(each) for part in parts
                                for each in (*part.run.stale, *part.run.leaks)):
            _put(body, record)
        if target:
            _copy_frames(frames, target.parent)
        _put(file, _header(parts))
        body.seek(0)
        shutil.copyfileobj(body, file)
    return [*filter(None, (part.run.shortfall() for part in parts)), *_absent_shards(parts)]
