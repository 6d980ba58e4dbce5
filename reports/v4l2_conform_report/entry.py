# SPDX-License-Identifier: GPL-2.0-only
"""One result, as the page and the summaries show it."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from .members import lines, mapping, text
from .results import BROKEN, Record, Result


class Standing(NamedTuple):
    """A verdict in the light of --expect. The sign tells it apart without colour."""

    label: str
    sign: str
    tone: str
    one: str
    many: str


# Worst first.
STANDINGS = {
    "crash": Standing("Crash", "✕", "bad", "crashed", "crashed"),
    "timeout": Standing("Timeout", "✕", "bad", "timed out", "timed out"),
    "fail": Standing("Fail", "✕", "bad", "failed", "failed"),
    "xpass": Standing("Unexpected pass", "✕", "bad", "unexpected pass", "unexpected passes"),
    "error": Standing("Error", "?", "doubt", "error", "errors"),
    "warn": Standing("Warning", "!", "warn", "warning", "warnings"),
    "known": Standing("Known", "○", "known", "known failure", "known failures"),
    "pass": Standing("Pass", "✓", "good", "passed", "passed"),
    "skip": Standing("Skip", "–", "none", "skipped", "skipped"),
}
RANK = {name: rank for rank, name in enumerate(STANDINGS)}
# Those that fail a run, and those that have nothing to explain.
FATAL = ("crash", "timeout", "fail", "xpass")
QUIET = ("pass", "skip")

# Any other address is shown as text, so a results file cannot send a reader elsewhere.
SPEC = re.compile(r"https://(docs|www)\.kernel\.org/[\w./#-]*", re.ASCII)

# A member of a result, and its heading.
EVIDENCE = {"trace": "Calls", "stack": "Kernel stack", "kernel_log": "Kernel log", "notes": "Notes",
            "unrestored": "Not restored"}


@dataclass(frozen=True, slots=True)
class Entry:
    board: str
    name: str
    device: str
    contract: str
    variant: str
    level: str
    standing: str
    expected: str
    sentence: str
    spec: str
    # The reason, then the findings.
    findings: tuple[str, ...]
    evidence: tuple[tuple[str, tuple[str, ...]], ...]
    rerun: str
    measurement: Record

    @property
    def headline(self) -> str:
        return self.findings[0] if self.findings else ""

    @property
    def where(self) -> str:
        return " ".join(filter(None, (self.board and f"{self.board}:", self.device, self.variant)))


def _standing(result: Result) -> str:
    if result.expected and result.verdict in BROKEN:
        return "known"
    if result.expected and result.verdict == "pass":
        return "xpass"
    return result.verdict if result.verdict in BROKEN or result.verdict in QUIET else "error"


def make_entry(result: Result, board: str) -> Entry:
    get, standing = result.record.get, _standing(result)
    findings = lines(get("reason")) + lines(get("findings"))
    if standing == "xpass":
        findings = ("It passed, but --expect lists it as failing: remove that entry.", *findings)
    elif standing == "error" and result.verdict != "error":
        findings = (f"Its verdict, '{text(result.verdict)}', is not one that is known.", *findings)
    return Entry(board, text(result.name), text(get("device")), text(result.contract),
                 text(get("variant")), "recommended" if get("level") == "recommended" else
                 "required", standing, text(result.expected), text(get("sentence")),
                 text(get("spec")), findings,
                 tuple((label, lines(get(key))) for key, label in EVIDENCE.items() if get(key)),
                 text(get("rerun")), mapping(get("measurement")))


def is_spec_link(address: str) -> bool:
    return bool(SPEC.fullmatch(address))


def tally(entries: Iterable[Entry]) -> Counter[str]:
    return Counter(entry.standing for entry in entries)


def worst(standings: Iterable[str]) -> str:
    return min(standings, key=RANK.__getitem__, default="")


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def counts_line(counts: Counter[str]) -> str:
    order = ("pass", "fail", *(name for name in STANDINGS if name not in ("pass", "fail")))
    return ", ".join(counted(counts[name], STANDINGS[name].one, STANDINGS[name].many)
                     for name in order if counts[name] or name in ("pass", "fail"))


def some_of(names: Iterable[str], limit: int = 3) -> str:
    distinct = [name for name in dict.fromkeys(names) if name]
    rest = len(distinct) - limit
    return ", ".join(distinct[:limit]) + (f" and {rest:,} more" if rest > 0 else "")
