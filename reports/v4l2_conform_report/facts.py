# SPDX-License-Identifier: GPL-2.0-only
"""What was tested, and how: all that a reader needs to trust a verdict or to repeat the run."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .entry import counted, counts_line, some_of
from .members import items, lines, mapping, number, text
from .results import Record
from .subject import Subject

Fact = tuple[str, str]


@dataclass(frozen=True)
class Profile:
    title: str
    facts: list[Fact]
    rules: list[str]


def _certified(subject: Subject) -> list[Record]:
    names = [text(mapping(run.get("certify")).get("device")) for run in subject.certifications]
    return [subject.devices[name] for name in names
            if name in subject.devices and subject.is_certification]


def cards(subject: Subject) -> list[str]:
    """The names that a user knows the hardware by. A sub-device's is only that of its entity."""
    devices = list(subject.devices.values())
    graphs = [each for each in devices if each.get("kind") == "media"]
    covered = {text(each.get("path")) for each in graphs}
    chosen = _certified(subject) or graphs + [
        each for each in devices if each.get("kind") != "media"
        and text(each.get("media")) not in covered]
    return list(dict.fromkeys(text(each.get("card")) or text(each.get("name")) for each in chosen))


def _of_devices(subject: Subject, member: str) -> str:
    return some_of((text(each.get(member)) for each in subject.devices.values()), 12)


def _options(subject: Subject) -> str:
    told = []
    for run in subject.runs:
        options = mapping(run.get("options"))
        told += ["--strict"] * (options.get("strict") is True)
        told += [f"{flag} {pattern}" for flag, member in (("-t", "tests"), ("-x", "excludes"))
                 for pattern in lines(options.get(member))]
        told += [f"--{member} {value}" for member in ("expect", "setup", "shard")
                 if (value := text(options.get(member)))]
    return " ".join(dict.fromkeys(told))


def _allowed(subject: Subject) -> str:
    return some_of((action for run in subject.runs
                    for action in lines(mapping(run.get("options")).get("allow"))), 30)


def _started(subject: Subject) -> str:
    first = min(filter(None, (text(run.get("started")) for run in subject.runs)), default="")
    started = re.sub(r"^([\d-]+)T(\d\d:\d\d):\d\dZ$", r"\1 \2 UTC", first)
    if not subject.resumes:
        return started
    down = sum(resume.get("went_down") is True for resume in subject.resumes)
    return (f"{started}; resumed {counted(len(subject.resumes), 'time')}"
            + (f", {down} of them after the machine went down" if down else ""))


def facts(subject: Subject) -> list[Fact]:
    machine = subject.told("machine")
    found = [("Device", some_of(cards(subject), 12)),
             ("Driver", _of_devices(subject, "driver")),
             ("Bus", _of_devices(subject, "bus_info")),
             ("Kernel", subject.told("kernel") + (machine and f" ({machine})")),
             ("Suite", f"v4l2-conform {subject.told('version')}".strip()),
             ("Started", _started(subject)),
             ("Options", _options(subject)),
             ("Allowed", _allowed(subject))]
    return [(label, value) for label, value in found if value]


def _profile_facts(certify: Record) -> Iterator[Fact]:
    if scope := text(certify.get("scope")):
        yield "Scope", scope
    advertised, chosen = (number(certify.get(f"modes_{which}"))
                          for which in ("advertised", "in_scope"))
    if advertised is not None and chosen is not None:
        yield "Modes", f"{chosen:,.0f} in scope, of {advertised:,.0f} advertised"
    if (soak := number(certify.get("soak_s"))) is not None:
        yield "Soak", f"{soak:g} s" if soak else "none"


def profiles(subject: Subject) -> Iterator[Profile]:
    for run in subject.certifications:
        certify = mapping(run.get("certify"))
        profile = mapping(certify.get("profile"))
        name, title = text(profile.get("name")), text(profile.get("title"))
        title = f"{title} ({name})" if title and name else title or name or "not recorded"
        # Any file can take the name and the title of a shipped profile.
        if profile.get("shipped") is False:
            title += ", a custom profile"
        if len(subject.runs) > 1:
            title += f", for {text(certify.get('device'))}"
        yield Profile(title, list(_profile_facts(certify)),
                      [text(rule) for rule in items(profile.get("rules"))])


class Row(NamedTuple):
    label: str
    value: str
    # The rules of a profile, or the name of the file that has a digest.
    details: tuple[str, ...] = ()


def _rows(subject: Subject) -> Iterator[Row]:
    yield from (Row(*fact) for fact in facts(subject))
    yield Row("Results", counts_line(subject.counts))
    for path, digest in subject.files.items():
        yield Row("SHA-256", digest, (text(path.name),))
    for profile in profiles(subject):
        yield Row("Profile", profile.title)
        yield from (Row(*fact) for fact in profile.facts)
        if profile.rules:
            yield Row("Rules", f"{counted(len(profile.rules), 'rule')} in force",
                      tuple(profile.rules))


def tables(subjects: Sequence[Subject]) -> tuple[list[Row], list[list[Row]]]:
    """What holds for every subject, and the rest of each."""
    rows = [list(_rows(subject)) for subject in subjects]
    common = set(rows[0]).intersection(*rows)
    return ([row for row in rows[0] if row in common],
            [[row for row in each if row not in common] for each in rows])
