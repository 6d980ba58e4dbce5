# SPDX-License-Identifier: GPL-2.0-only
"""A few lines for a patch's cover letter, and Markdown for a CI job. Both are of bounded size."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator

from .entry import STANDINGS, Entry, counted, counts_line, is_spec_link, some_of
from .facts import facts, profiles
from .members import text
from .problems import Problem
from .report import Report
from .subject import Subject

COLUMNS = 72
# Of runs, reasons, remarks and problems.
MAX_ITEMS = 8
# A comment on GitHub may have 65,536 characters.
MAX_MARKDOWN = 60_000
MAX_SHOWN = 400
LETTER_FACTS = ("Device", "Driver", "Kernel")


def _cut(said: str) -> str:
    return said if len(said) <= MAX_SHOWN else said[:MAX_SHOWN] + "..."


def _first(said: Iterable[str]) -> list[str]:
    kept = list(said)
    rest = len(kept) - MAX_ITEMS
    return kept[:MAX_ITEMS] + [f"... and {rest:,} more"] * (rest > 0)


def _facts(subject: Subject) -> Iterator[tuple[str, str]]:
    yield from (fact for fact in facts(subject) if fact[0] in LETTER_FACTS)
    for profile in list(profiles(subject))[:MAX_ITEMS]:
        yield "Profile", profile.title
        yield from (fact for fact in profile.facts if fact[0] == "Modes")
    yield "Results", counts_line(subject.counts)


def _version(report: Report) -> str:
    return f"v4l2-conform {some_of(each.told('version') for each in report.subjects)}".strip()


def _wrap(said: str, first: str = "  ", rest: str = "") -> list[str]:
    """Always indented, so that `git am` takes no line of a device's for the start of a patch."""
    # A NUL holds the second column of a wide character. A break may part the two.
    padded = "".join(char + "\0" * (unicodedata.east_asian_width(char) in "WF")
                     for char in _cut(said))
    wrapped = textwrap.wrap(padded, COLUMNS - ("\0" in padded), initial_indent=first,
                            subsequent_indent=rest or " " * len(first), break_on_hyphens=False)
    return [line.replace("\0", "") for line in wrapped]


def _text_problem(problem: Problem) -> Iterator[str]:
    first = problem.first
    yield from _wrap(f"{STANDINGS[first.standing].label.upper()} {first.contract} ({first.level})",
                     rest="    ")
    yield from _wrap(f"{problem.extent}: {first.headline}", "    ")


def _text(report: Report) -> Iterator[str]:
    yield from _wrap(f"{_version(report)}: {report.verdict}", "", "  ")
    for said in *_first(report.verdict.reasons), *_first(report.remarks):
        yield from _wrap(said)
    for subject, verdict in list(zip(report.subjects, report.verdicts))[:MAX_ITEMS]:
        yield ""
        if report.several:
            yield from _wrap(f"{subject.label}: {verdict}. {verdict.reasons[0]}", rest="    ")
        for label, value in _facts(subject):
            yield from _wrap(value, f"  {label + ':':9}")
    if report.subjects[MAX_ITEMS:]:
        yield f"\n  ... and {counted(len(report.subjects) - MAX_ITEMS, 'more run')}"
    if report.new or report.lapses:
        yield "\nTo fix:"
    for problem in report.new[:MAX_ITEMS]:
        yield from _text_problem(problem)
    if report.new[MAX_ITEMS:]:
        yield f"  ... and {counted(len(report.new) - MAX_ITEMS, 'more problem')}"
    for said in _first(f"{lapse.label.upper()} {lapse.reason}" for lapse in report.lapses):
        yield from _wrap(said, rest="    ")
    yield "\nSHA-256 of the results:"
    yield from (f"  {digest}" for digest in _first(report.files.values()))


def as_text(report: Report) -> str:
    return "\n".join(_text(report)) + "\n"


def _prose(said: str) -> str:
    """A word joiner keeps a forge from making a mention, link, emoji or command of the rest."""
    escaped = re.sub(r"[\\`*_\[\]<>&|~$#!@]|^[-+=]|(?<=\d)[.)](?= )|:(?=\S)|(?<=www)\.",
                     r"\\\g<0>", _cut(said).strip(), flags=re.IGNORECASE)
    return re.sub(r"\\[@#:]|^(?=/)", r"\g<0>&#8288;", escaped)


def _fence(said: str, least: int) -> str:
    return "`" * max(least, *(len(run) + 1 for run in re.findall("`*", said)))


def _code(said: str) -> str:
    said = _cut(said)
    return f"{_fence(said, 1)} {said} {_fence(said, 1)}" if "`" in said else said and f"`{said}`"


def _block(said: Iterable[str]) -> str:
    body = "\n".join(map(_cut, said))
    return f"{_fence(body, 3)}text\n{body}\n{_fence(body, 3)}"


def _evidence(entry: Entry) -> str:
    return _block([entry.name, *entry.findings[:MAX_ITEMS],
                   *(f"  {line}" for _, lines in entry.evidence for line in _first(lines)),
                   *[f"rerun  {entry.rerun}"] * bool(entry.rerun)])


def _markdown_problem(problem: Problem) -> str:
    first, standing = problem.first, STANDINGS[problem.first.standing]
    link = f" [Specification]({first.spec})" if is_spec_link(first.spec) else ""
    return (f"#### {standing.sign} {standing.label}: {_code(first.contract)} ({first.level})\n\n"
            f"{_prose(first.sentence)}{link}\n\n{_prose(problem.extent)}\n\n{_evidence(first)}")


def _markdown(report: Report) -> Iterator[str]:
    sign = STANDINGS[report.verdict.standing].sign
    yield f"## {sign} {_prose(_version(report))}: {report.verdict}"
    yield "\n".join(f"- {_prose(reason)}" for reason in _first(report.verdict.reasons))
    yield from (f"> **Remark:** {_prose(remark)}" for remark in _first(report.remarks))
    if report.several:
        yield "| Run | Verdict | Kernel | Results |\n|---|---|---|---|\n" + "\n".join(
            f"| {_prose(subject.label)} | {verdict} | {_prose(subject.told('kernel'))} "
            f"| {counts_line(subject.counts)} |"
            for subject, verdict in zip(report.subjects, report.verdicts))
    else:
        yield "\n".join(f"- **{label}:** {_prose(value)}"
                        for label, value in _facts(report.subjects[0]))
    yield "SHA-256: " + ", ".join(f"{_code(text(path.name))} `{digest}`"
                                  for path, digest in list(report.files.items())[:MAX_ITEMS])
    if report.new or report.lapses:
        yield "### To fix"
    for lapse in report.lapses[:MAX_ITEMS]:
        yield f"#### ✕ {lapse.label}\n\n{_block([lapse.reason, *_first(lapse.stack)])}"
    if report.lapses[MAX_ITEMS:]:
        yield f"... and {len(report.lapses) - MAX_ITEMS:,} more"
    yield from map(_markdown_problem, report.new)
    if report.known:
        yield "### Known failures"
        yield "\n".join(f"- {_code(problem.first.contract)}: {_prose(problem.first.expected)}"
                        for problem in report.known)


def as_markdown(report: Report) -> str:
    """Whole blocks, the most important first, for as long as they fit."""
    blocks, size = [], 0
    for block in _markdown(report):
        size += len(block.encode()) + 2
        if size > MAX_MARKDOWN - 100:
            blocks.append("*The rest does not fit here. `v4l2-conform-report html` shows it.*")
            break
        blocks.append(block)
    return "\n\n".join(blocks) + "\n"
