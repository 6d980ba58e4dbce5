# SPDX-License-Identifier: GPL-2.0-only
"""Pass, fail or incomplete. What was cut short, filtered or never judged is no pass."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .entry import FATAL, counted, some_of
from .members import lines, mapping, records, text, whole
from .parts import absent_shards
from .results import Record
from .subject import Subject

# Worst first, each with the standing whose sign and colour it takes.
WORDS = {"fail": "fail", "incomplete": "error", "pass": "pass"}
UNEXPLAINED = {"fail": "The certification failed.",
               "incomplete": "The certification is incomplete.",
               "pass": "The device meets its profile."}


@dataclass(frozen=True)
class Verdict:
    word: str
    # Keeps a pass from looking cleaner than it is: "with 2 warnings".
    reserve: str
    reasons: list[str]

    @property
    def standing(self) -> str:
        return WORDS[self.word]

    def __str__(self) -> str:
        return f"{self.word.upper()} {self.reserve}".strip()


Reason = tuple[str, str]


def _stated(certificate: Record) -> list[str]:
    """A reason for each waived defect would bury the others. The known failures list them."""
    waived = {text(each.get("name")) for each in records(certificate.get("waived"))}
    return [reason for reason in lines(certificate.get("reasons"))
            if reason.partition(" ")[0] not in waived]


def _certificates(subject: Subject) -> Iterator[Reason]:
    for run in subject.certifications:
        certificate = mapping(run.get("certificate"))
        word = str(certificate.get("verdict"))
        device = text(mapping(run.get("certify")).get("device"))
        whose = f"{device}: " if device and len(subject.runs) > 1 else ""
        if word not in WORDS:
            yield "incomplete", f"{whose}The certification did not reach its verdict."
            continue
        for reason in _stated(certificate) or [UNEXPLAINED[word]]:
            yield word, whose + reason


def _failures(subject: Subject) -> Iterator[Reason]:
    broken = [entry for entry in subject.entries if entry.standing in FATAL
              and entry.standing != "xpass"]
    if broken:
        contracts = len({entry.contract for entry in broken})
        yield "fail", (f"{counted(contracts, 'contract is', 'contracts are')} broken, in "
                       f"{counted(len(broken), 'test')}.")
    if subject.counts["xpass"]:
        yield "fail", (f"{counted(subject.counts['xpass'], 'test')} passed that --expect lists as "
                       "failing.")
    if subject.leaks:
        yield "fail", "The kernel leaked memory."
    if subject.stale:
        yield "fail", f"--expect has {counted(len(subject.stale), 'stale entry', 'stale entries')}."


def _gaps(subject: Subject) -> Iterator[str]:
    counts, done = subject.counts, len(subject.origin) - len(subject.unplanned)
    planned = sum(whole(run.get("planned")) for run in subject.runs)
    if done < planned:
        yield f"The run was cut short: it has {done:,} of its {planned:,} results."
    elif done and not planned:
        yield "The file does not say how many results were planned."
    for absent in absent_shards(("", run) for run in subject.runs):
        yield f"Only a part of the run is here: {absent[:200]}."
    for member, how in ("tests", "Only the tests that match {} were run."), (
            "excludes", "The tests that match {} were left out."):
        if patterns := [f"'{pattern}'" for run in subject.runs
                        for pattern in lines(mapping(run.get("options")).get(member))]:
            yield how.format(some_of(patterns, 6))
    if counts["error"]:
        yield f"{counted(counts['error'], 'test')} could not be judged."
    if counts["skip"] + counts["error"] == len(subject.entries):
        yield "Nothing was judged."


def _reserve(counts: Counter[str]) -> str:
    held = [counted(counts[name], noun) for name, noun in
            (("known", "known failure"), ("warn", "warning")) if counts[name]]
    return f"with {' and '.join(held)}" if held else ""


def _worst(reasons: Sequence[Reason]) -> str:
    return next((word for word in WORDS if any(word == each for each, _ in reasons)), "pass")


def judge(subject: Subject) -> Verdict:
    certified = list(_certificates(subject))
    reasons = [*certified, *_failures(subject), *(("incomplete", gap) for gap in _gaps(subject))]
    word = _worst(reasons)
    # A certificate that came to the same has said it all, and in more detail.
    if len(subject.runs) == 1 and subject.runs[0].get("certificate") and _worst(certified) == word:
        reasons = certified
    if word == "pass":
        said = list(dict.fromkeys(reason for _, reason in reasons))
        if known := subject.counts["known"]:
            said = [*(said or ["Every planned test was run, and nothing new failed."]),
                    f"Known defects were set aside in {counted(known, 'test')}."]
        return Verdict(word, _reserve(subject.counts),
                       said or ["Every planned test was run, and none failed."])
    ordered = (reason for kind in ("fail", "incomplete") for each, reason in reasons
               if each == kind)
    return Verdict(word, "", list(dict.fromkeys(ordered)))


def overall(subjects: Sequence[Subject], verdicts: Sequence[Verdict]) -> Verdict:
    if len(verdicts) == 1:
        return verdicts[0]
    words = Counter(verdict.word for verdict in verdicts)
    word = next(word for word in WORDS if words[word])
    counts = sum((subject.counts for subject in subjects), Counter[str]())
    told = ", ".join(f"{words[each]} {each}" for each in WORDS if words[each])
    return Verdict(word, _reserve(counts) if word == "pass" else "",
                   [f"Of {len(verdicts)} runs: {told}."])
