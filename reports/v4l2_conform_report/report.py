# SPDX-License-Identifier: GPL-2.0-only
"""What the page and the summaries have in common, so that they cannot disagree."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .entry import some_of
from .facts import cards
from .members import lines, text
from .problems import find_problems
from .subject import Subject
from .verdict import judge, overall


class Lapse(NamedTuple):
    """What fails a run without being a result."""

    label: str
    reason: str
    stack: tuple[str, ...] = ()


class Report:
    def __init__(self, subjects: Sequence[Subject]) -> None:
        self.subjects = subjects
        self.several = len(subjects) > 1
        self.verdicts = [judge(subject) for subject in subjects]
        self.verdict = overall(subjects, self.verdicts)
        self.entries = [entry for subject in subjects for entry in subject.entries]
        self.counts = sum((subject.counts for subject in subjects), Counter[str]())
        problems = find_problems(self.entries)
        self.new = [problem for problem in problems if not problem.known]
        self.known = [problem for problem in problems if problem.known]
        self.lapses = [Lapse("Leak", self._of(subject, text(leak.get("reason"))),
                             lines(leak.get("stack")))
                       for subject in subjects for leak in subject.leaks]
        self.lapses += [Lapse("Stale", self._of(subject, reason))
                        for subject in subjects for reason in subject.stale]
        self.files = {path: digest for subject in subjects
                      for path, digest in subject.files.items()}
        self.title = some_of(card for each in subjects for card in cards(each)) or "No device"
        self.kind = ("Certification" if all(subject.is_certification for subject in subjects)
                     else "Conformance")

    def _of(self, subject: Subject, said: str) -> str:
        return f"{subject.label}: {said}" if self.several and subject.label else said

    @property
    def remarks(self) -> list[str]:
        """One that does not hold for every run names those for which it does."""
        holders: dict[str, list[str]] = {}
        for subject in self.subjects:
            for remark in subject.remarks:
                holders.setdefault(remark, []).append(subject.label)
        return [remark if len(labels) == len(self.subjects) else f"{some_of(labels, 8)}: {remark}"
                for remark, labels in holders.items()]
