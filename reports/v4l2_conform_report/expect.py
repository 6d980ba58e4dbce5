# SPDX-License-Identifier: GPL-2.0-only
"""Write the file of `v4l2-conform run --expect` from what runs have shown."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from .errors import InputError
from .files import one_line
from .results import BROKEN, Run

# The runner's limits for one file.
MAX_ENTRIES = 10_000
MAX_SIZE = 1 << 20
MAX_REASON = 160

HEAD = """\
# Known defects, for `v4l2-conform run --expect FILE`. One a line: fail or flaky, pattern, reason.
"""


@dataclass
class History:
    verdicts: Counter[str] = field(default_factory=Counter)
    reason: str = ""
    # A person wrote it.
    keep_reason: bool = False

    @property
    def broke(self) -> bool:
        return any(verdict in BROKEN for verdict in self.verdicts)


def _histories(runs: Iterable[Run], remarks: list[str]) -> dict[str, History]:
    histories: dict[str, History] = {}
    for run in runs:
        for result in run:
            history = histories.setdefault(result.name, History())
            history.verdicts[result.verdict] += 1
            if result.verdict in BROKEN and not history.keep_reason:
                history.keep_reason = bool(result.expected)
                history.reason = result.expected or history.reason or result.headline[:MAX_REASON]
        remarks += filter(None, [run.shortfall()])
    return histories


def _entry(name: str, history: History) -> str:
    if not re.fullmatch(r"[a-z0-9_.-]+", name):
        raise InputError(f"'{one_line(name)}' is not the name of a result; the file is damaged")
    keyword = "flaky" if history.verdicts["pass"] else "fail "
    return f"{keyword} {name}  {one_line(history.reason).strip(' #') or 'no reason was given'}\n"


def expectations(runs: Iterable[Run]) -> tuple[str, list[str]]:
    """The file, and what its user should know about it."""
    remarks: list[str] = []
    histories = _histories(runs, remarks)
    entries = [_entry(name, history) for name, history in sorted(histories.items())
               if history.broke]
    if errors := [name for name, history in histories.items() if history.verdicts["error"]]:
        remarks.append(f"no entry covers a test that could not be judged: {errors[0]}"
                       + (f" and {len(errors) - 1} more" if errors[1:] else ""))
    text = HEAD + "".join(entries)
    if len(entries) > MAX_ENTRIES or len(text.encode()) > MAX_SIZE:
        raise InputError(f"{len(entries)} failures are more than one file may list "
                         f"({MAX_ENTRIES} entries, {MAX_SIZE >> 20} MiB); write patterns by hand")
    return text, remarks
