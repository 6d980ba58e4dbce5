# SPDX-License-Identifier: GPL-2.0-only
"""Read results.jsonl, one line at a time."""

import hashlib
import json
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from .errors import InputError
from .members import records

FORMAT = 1
# The run's line is the longest, with some 300 bytes for each device.
MAX_LINE = 16 << 20
# Some two million results.
MAX_FILE = 2 << 30
REMEDY = "name a folder that `v4l2-conform run --results` wrote, or its results.jsonl"

# The verdicts that blame the driver.
BROKEN = frozenset({"warn", "fail", "timeout", "crash"})

Record = dict[str, Any]


@dataclass(frozen=True)
class Result:
    contract: str
    verdict: str
    succeeded: frozenset[str]
    failed: frozenset[str]
    name: str = ""
    # Tells apart the results of several boards in a merged file.
    board: str = ""
    # The reason that --expect gave.
    expected: str = ""
    # The one line that says most.
    headline: str = ""
    record: Record = field(default_factory=dict, compare=False)

    @property
    def unplanned(self) -> bool:
        """A leak or a report of the kernel. It is absent once mended, and any shard may have it."""
        return self.record.get("unplanned") is True


def _records(path: Path, file: BinaryIO,
             see: Callable[[bytes], None]) -> Iterator[tuple[int, Record]]:
    for number, line in enumerate(iter(lambda: file.readline(MAX_LINE), b""), 1):
        see(line)
        if len(line) == MAX_LINE:
            raise InputError(f"{path}:{number}: the line is over {MAX_LINE >> 20} MiB; {REMEDY}")
        if not line.strip():
            continue
        try:
            record = json.loads(line.decode("utf-8-sig"))
        except (ValueError, RecursionError):
            # A power cut leaves half a line, or zeros where the data had not reached the disk.
            if number > 1 and (not line.endswith(b"\n") or b"\0" in line):
                print(f"{path}:{number}: the file was cut short here", file=sys.stderr)
                continue
            record = None
        if not isinstance(record, dict):
            raise InputError(f"{path}:{number}: not a JSON object in UTF-8; {REMEDY}")
        yield number, record


def _result(record: Record) -> Result:
    succeeded, failed = record["ioctls"], record.get("ioctls_failed", [])
    findings = record.get("findings", [])
    if not all(isinstance(member, list) for member in (succeeded, failed, findings)):
        raise TypeError("its ioctls or findings are not a list")
    return Result(str(record["contract"]), str(record["verdict"]), frozenset(succeeded),
                  frozenset(failed), str(record["name"]), str(record.get("board", "")),
                  str(record.get("expected") or ""),
                  str(record.get("reason") or next(iter(findings), "")), record)


def board_of(record: Record, label: str = "") -> str:
    """The board of a line or of a part of one, in a file that was given `label`."""
    return "/".join(filter(None, (label, str(record.get("board", "")))))


def single_runs(description: Record, board: str = "") -> Iterator[tuple[str, Record]]:
    """The runs that a file joins, however often it was merged, each with its board."""
    joined = records(description.get("runs"))
    if not joined:
        yield board, description
    for each in joined:
        yield from single_runs(each, board_of(each, board))


class Run:
    """A results file. Iterating gives its results, once, and so it may be a pipe."""

    def __init__(self, path: Path) -> None:
        """`path` is the file, or the folder that holds it."""
        self.path = path / "results.jsonl" if path.is_dir() else path
        try:
            self._file = self.path.open("rb")
        except OSError as error:
            raise InputError(f"{self.path}: {error.strerror}; {REMEDY}") from None
        if os.fstat(self._file.fileno()).st_size > MAX_FILE:
            raise InputError(f"{self.path}: it is over the limit of {MAX_FILE >> 30} GiB; {REMEDY}")
        self._hash = hashlib.sha256()
        self._records = _records(self.path, self._file, self._hash.update)
        self.header = self._read_header()
        self.planned: int = self.header.get("planned", 0)
        # These change as the results are read.
        self.count = 0
        self.stale: list[Record] = []
        self.leaks: list[Record] = []
        self.resumes: list[Record] = []
        self._certificate: Record | None = None

    def _read_header(self) -> Record:
        _, run = next(self._records, (0, {"type": None}))
        if run.get("type") != "run":
            raise InputError(f"{self.path}: its first line does not describe a run; {REMEDY}")
        if run.get("format") != FORMAT:
            raise InputError(f"{self.path}: it has format {run.get('format')!r}, and this version "
                             f"reads format {FORMAT}; use the v4l2-conform-report that came "
                             "with it")
        devices: object = run.get("devices", [])
        if not (isinstance(run.get("planned", 0), int) and isinstance(run.get("options", {}), dict)
                and isinstance(devices, list) and all(isinstance(each, dict) for each in devices)):
            raise InputError(f"{self.path}:1: a damaged description of the run; {REMEDY}")
        return run

    def _note(self, record: Record) -> None:
        if record.get("type") == "stale":
            self.stale.append(record)
        # One with a name has a result too.
        elif record.get("type") == "leak" and "name" not in record:
            self.leaks.append(record)
        elif record.get("type") == "resume":
            self.resumes.append(record)
        elif record.get("type") == "certificate":
            self._certificate = {key: value for key, value in record.items() if key != "type"}

    def __iter__(self) -> Iterator[Result]:
        with self._file:
            for number, record in self._records:
                if record.get("type") != "result":
                    self._note(record)
                    continue
                # A certificate speaks only for the results before it.
                self._certificate = None
                try:
                    result = _result(record)
                except (KeyError, TypeError, RecursionError) as error:
                    raise InputError(f"{self.path}:{number}: a damaged result ({error}); "
                                     f"{REMEDY}") from None
                self.count += not result.unplanned
                yield result

    def sha256(self) -> str:
        """After the last result: that of the very bytes that were read."""
        return self._hash.hexdigest()

    def description(self) -> Record:
        """After the last result: the first line, with the certificate if one stands."""
        header = {key: value for key, value in self.header.items() if key != "certificate"}
        return {**header, "certificate": self._certificate} if self._certificate else header

    def shortfall(self) -> str:
        """After the last result: how the run falls short of its plan, or nothing."""
        if self.count < self.planned:
            return f"{self.path} has only {self.count} of its {self.planned} results"
        if any("certify" in each and "certificate" not in each
               for _, each in single_runs(self.description())):
            return f"{self.path} has a certification that did not reach its verdict"
        return f"{self.path} was merged without some shards" if self.header.get("absent") else ""
