# SPDX-License-Identifier: GPL-2.0-only
"""What changed between two runs, and whether that should stop a merge."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .errors import InputError
from .files import one_line
from .results import BROKEN, Run, board_of

# Each kind of change with its heading, in the order of the report.
KINDS = {
    "regressions": "Regressions",
    "warnings": "New warnings",
    "errors": "Could no longer be judged",
    "skipped": "Judged before, skipped now",
    "missing": "Judged before, not run now",
    "expected": "New failures that --expect lists",
    "fixes": "Fixes",
    "added": "New passes",
}
GATING = ("regressions", "warnings", "errors", "skipped", "missing")
ABSENT = "absent"


class Outcome(NamedTuple):
    verdict: str = ABSENT
    recommended: bool = False
    expected: str = ""
    headline: str = ""
    rerun: str = ""
    unplanned: bool = False


@dataclass(frozen=True)
class Change:
    kind: str
    board: str
    name: str
    old: Outcome
    new: Outcome


def _severity(outcome: Outcome) -> int:
    # --strict alone turns a warning into a failure, which is no change in the driver.
    if outcome.verdict == "fail":
        return 1 if outcome.recommended else 2
    return {"warn": 1, "timeout": 3, "crash": 3}.get(outcome.verdict, 0)


def _classify(old: Outcome, new: Outcome) -> str | None:
    was_judged = old.verdict == "pass" or old.verdict in BROKEN
    if _severity(new) > _severity(old):
        return ("expected" if new.expected else
                "warnings" if new.verdict == "warn" else "regressions")
    if new.verdict in BROKEN or new.verdict == old.verdict:
        return None
    if new.verdict == "pass":
        return "fixes" if was_judged else "added"
    if new.verdict == "skip":
        return "skipped" if was_judged else None
    if new.verdict == ABSENT:
        return "fixes" if old.unplanned else "missing" if was_judged else None
    return "errors"


def _outcomes(run: Run) -> dict[tuple[str, str], Outcome]:
    return {(result.board, result.name):
            Outcome(result.verdict, result.record.get("level") == "recommended", result.expected,
                    result.headline,
                    str(result.record.get("rerun", "")) if result.verdict in BROKEN else "",
                    result.unplanned)
            for result in run}


class Diff:
    def __init__(self, old_run: Run, new_run: Run) -> None:
        old, new = _outcomes(old_run), _outcomes(new_run)
        self.common = len(old.keys() & new.keys())
        if old and new and not self.common:
            raise InputError(f"{old_run.path} and {new_run.path} have no result in common; "
                             "compare runs of the same devices, merged under the same labels")
        self.judged = any(each.verdict == "pass" or each.verdict in BROKEN for each in new.values())
        self.old_shortfall, self.new_shortfall = old_run.shortfall(), new_run.shortfall()
        self.changes: dict[str, list[Change]] = {kind: [] for kind in KINDS}
        for key in sorted(old.keys() | new.keys()):
            before, after = old.get(key, Outcome()), new.get(key, Outcome())
            if kind := _classify(before, after):
                self.changes[kind].append(Change(kind, *key, before, after))
        # Older files give a leak no name or result, so only a board's first leaks are news.
        leaked = {board_of(leak) for leak in old_run.leaks}
        self.changes["regressions"] += [
            Change("regressions", board_of(leak), "leak", Outcome(),
                   Outcome("fail", headline=str(leak.get("reason", ""))))
            for leak in new_run.leaks if board_of(leak) not in leaked]

    def status(self, ignored: Collection[str]) -> int:
        if any(self.changes[kind] for kind in GATING if kind not in ignored):
            return 1
        if self.new_shortfall and "missing" not in ignored:
            return 1
        return 0 if self.judged else 4


def _describe(change: Change) -> Iterator[str]:
    board = f"{change.board}: " if change.board else ""
    yield f"  {board}{change.name}: {change.old.verdict} -> {change.new.verdict}"
    if change.new.headline:
        yield f"      {change.new.headline}"
    if change.new.rerun and change.kind in GATING:
        yield f"      rerun  {change.new.rerun}"


def as_text(diff: Diff, verbose: bool) -> str:
    """Without `verbose`, the kinds that come by the hundred are cut to their first few."""
    lines = []
    for kind, changes in diff.changes.items():
        shown = changes if verbose or kind not in ("missing", "added") else changes[:10]
        if changes:
            lines.append(f"{KINDS[kind]} ({len(changes)}):")
            lines += [line for change in shown for line in _describe(change)]
            if len(shown) < len(changes):
                lines.append(f"  and {len(changes) - len(shown)} more, which -v lists")
            lines.append("")
    lines += filter(None, (diff.old_shortfall, diff.new_shortfall))
    counts = ", ".join(f"{kind} {len(changes)}" for kind, changes in diff.changes.items()
                       if changes)
    lines.append(f"{diff.common} results in common: {counts or 'no change'}")
    return "\n".join(map(one_line, lines))


def as_json(diff: Diff) -> str:
    return json.dumps({
        "common": diff.common,
        "cut_short": {"old": bool(diff.old_shortfall), "new": bool(diff.new_shortfall)},
        **{kind: [{"name": change.name, "board": change.board, "old": change.old.verdict,
                   "new": change.new.verdict, "reason": change.new.headline} for change in changes]
           for kind, changes in diff.changes.items()}}, indent=1)
