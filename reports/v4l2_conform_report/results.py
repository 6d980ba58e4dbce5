# SPDX-License-Identifier: GPL-2.0-only
"""Read results.jsonl, one line at a time."""

import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from .errors import InputError

FORMAT = 1
# The run's line is the longest, with some 300 bytes for each device.
MAX_LINE = 16 << 20
REMEDY = "name a folder that `v4l2-conform run --results` wrote, or its results.jsonl"


@dataclass(frozen=True)
class Result:
    contract: str
    verdict: str
    succeeded: frozenset[str]
    failed: frozenset[str]


def _records(path: Path, file: BinaryIO) -> Iterator[tuple[int, dict[str, Any]]]:
    for number, line in enumerate(iter(lambda: file.readline(MAX_LINE), b""), 1):
        if len(line) == MAX_LINE:
            raise InputError(f"{path}:{number}: the line is over {MAX_LINE >> 20} MiB; {REMEDY}")
        if not line.strip():
            continue
        try:
            record = json.loads(line.decode("utf-8-sig"))
        except (ValueError, RecursionError):
            if number > 1 and not line.endswith(b"\n"):
                print(f"{path}:{number}: the file was cut short here", file=sys.stderr)
                return
            record = None
        if not isinstance(record, dict):
            raise InputError(f"{path}:{number}: not a JSON object in UTF-8; {REMEDY}")
        yield number, record


def _result(record: dict[str, Any]) -> Result:
    succeeded, failed = record["ioctls"], record.get("ioctls_failed", [])
    if not isinstance(succeeded, list) or not isinstance(failed, list):
        raise TypeError("its ioctls are not a list")
    return Result(str(record["contract"]), str(record["verdict"]), frozenset(succeeded),
                  frozenset(failed))


def read_results(path: Path) -> Iterator[Result]:
    """`path` is the file, or the folder that holds it."""
    path = path / "results.jsonl" if path.is_dir() else path
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; {REMEDY}") from None

    with file:
        records = _records(path, file)
        _, run = next(records, (0, {"type": None}))
        if run.get("type") != "run":
            raise InputError(f"{path}: its first line does not describe a run; {REMEDY}")
        if run.get("format") != FORMAT:
            raise InputError(f"{path}: it has format {run.get('format')!r}, and this version reads "
                             f"format {FORMAT}; use the v4l2-conform-report that came with it")
        for number, record in records:
            try:
                if record.get("type") == "result":
                    yield _result(record)
            except (KeyError, TypeError) as error:
                raise InputError(f"{path}:{number}: a damaged result ({error}); {REMEDY}") from None
