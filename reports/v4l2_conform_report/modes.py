# SPDX-License-Identifier: GPL-2.0-only
"""What `certify` measured, with a row for each mode, restart series and soak."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from .entry import QUIET, RANK, Entry
from .members import items, number, text, whole
from .results import Record
from .subject import Subject

MAX_GAPS = 1000
# These have a row even if they ended before they had measured anything.
MEASURING = {"certify.mode": "mode", "certify.restart": "restart", "certify.soak": "soak"}

T = TypeVar("T")


@dataclass
class Mode:
    subject: Subject
    # Counted from 1. The plots and the pictures go by it.
    index: int
    entry: Entry

    @property
    def measured(self) -> Record:
        return self.entry.measurement

    @property
    def standing(self) -> str:
        return self.entry.standing

    @property
    def troubled(self) -> bool:
        return self.standing not in QUIET

    @property
    def notes(self) -> list[str]:
        said = list(self.entry.findings)
        if self.measured.get("exposure_limited") is True and "exposure" not in " ".join(said):
            said.append("Auto-exposure lowered the rate.")
        return said

    @property
    def kind(self) -> str:
        return text(self.measured.get("kind")) or MEASURING.get(self.entry.contract, "mode")

    def value(self, member: str) -> float | None:
        return number(self.measured.get(member))

    def shown(self, member: str, digits: int = 0) -> str:
        value = self.value(member)
        return "–" if value is None else f"{value:,.{digits}f}"

    @property
    def format(self) -> str:
        if not self.measured.get("fourcc"):
            return self.entry.variant
        return (f"{text(self.measured.get('fourcc'))} {whole(self.measured.get('width'))}×"
                f"{whole(self.measured.get('height'))}")

    @property
    def title(self) -> str:
        rate = self.value("declared_fps")
        return self.format + (f", {round(rate, 2):g}\N{NO-BREAK SPACE}fps" if rate else "")

    @property
    def context(self) -> str:
        """What tells it from another row of the same format, size and rate."""
        port = whole(self.measured.get("input"))
        told = {"restart": f"{self.shown('starts')} starts",
                "soak": f"soak of {self.shown('seconds')} s", "mode": ""}.get(self.kind, self.kind)
        device = self.entry.device if self.subject.measures_several_nodes else ""
        return ", ".join(filter(None, (self.subject.label, device, f"input {port}" * bool(port),
                                       told)))

    @property
    def period_ms(self) -> float | None:
        rate = self.value("declared_fps")
        return 1000 / rate if rate and rate > 1e-6 else None

    @property
    def gaps(self) -> list[float]:
        found = map(number, items(self.measured.get("gaps_ms"))[:MAX_GAPS])
        return [gap for gap in found if gap is not None]


def find_modes(subjects: Iterable[Subject]) -> list[Mode]:
    found = ((subject, entry) for subject in subjects for entry in subject.entries
             if entry.measurement or (entry.contract in MEASURING and entry.standing != "skip"))
    return [Mode(subject, index, entry) for index, (subject, entry) in enumerate(found, 1)]


def spread(things: Sequence[T], limit: int) -> list[T]:
    """Up to `limit` of them, evenly spaced."""
    count = min(len(things), max(limit, 0))
    return [things[step * len(things) // count] for step in range(count)]


def most_telling(modes: Sequence[Mode], limit: int) -> list[Mode]:
    """Those in trouble, then soaks and restarts, then a sample of the rest; in their own order."""
    urgent = sorted((mode for mode in modes if mode.troubled or mode.kind != "mode"),
                    key=lambda mode: RANK[mode.standing])[:limit]
    plain = [mode for mode in modes if not mode.troubled and mode.kind == "mode"]
    return sorted(urgent + spread(plain, limit - len(urgent)), key=lambda mode: mode.index)


def sparkline(mode: Mode, width: int = 60, height: int = 18) -> str:
    """The points of a line through the gaps, from none to two periods. No peak is lost."""
    gaps = mode.gaps
    if len(gaps) < 2:
        return ""
    period = mode.period_ms or max(sorted(gaps)[len(gaps) // 2], 1e-6)
    count = min(len(gaps), width // 2)
    peaks = (max(gaps[step * len(gaps) // count:(step + 1) * len(gaps) // count],
                 key=lambda gap: abs(gap - period)) for step in range(count))
    return " ".join(f"{step * width / (count - 1):.0f},"
                    f"{height - 1 - min(max(gap / period, 0), 2) * (height - 2) / 2:.1f}"
                    for step, gap in enumerate(peaks))
