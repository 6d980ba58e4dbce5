# SPDX-License-Identifier: GPL-2.0-only
"""Which ioctls and pages have contracts, and which of those the runs exercised."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from .catalogue import Catalogue
from .results import Result

JUDGED = ("pass", "fail", "warn")


@dataclass
class Row:
    """An ioctl or a page."""

    name: str
    contracts: list[str]
    # Those of them that a run judged and that, for an ioctl, made it.
    exercised: list[str]
    pending: str | None = None
    unchecked: list[tuple[str, str]] = field(default_factory=list)
    # Of an ioctl: whether any test saw it succeed.
    succeeded: bool | None = None


class Coverage:
    def __init__(self, catalogue: Catalogue, runs: Iterable[Iterable[Result]]) -> None:
        self.catalogue = catalogue
        self.runs = 0
        self.passed: set[str] = set()
        # For each contract that was judged, the numbers of the ioctls that it made.
        self._made: dict[str, set[int]] = defaultdict(set)
        self._succeeded: set[int] = set()
        for run in runs:
            self.runs += 1
            for result in run:
                self._add(result)

        self._of_page: dict[str, list[str]] = defaultdict(list)
        for contract, link in catalogue.contracts.items():
            self._of_page[link.partition("#")[0]].append(contract)
        self.pages = [self._page(name) for name in sorted(catalogue.pages)]
        self.ioctls = [self._ioctl(name) for name in sorted(catalogue.ioctls)]

    def _numbers(self, names: Iterable[str]) -> set[int]:
        return {self.catalogue.ioctls[name] for name in names if name in self.catalogue.ioctls}

    def _add(self, result: Result) -> None:
        self._succeeded |= self._numbers(result.succeeded)
        if result.verdict in JUDGED:
            self._made[result.contract] |= self._numbers(result.succeeded | result.failed)
        if result.verdict == "pass":
            self.passed.add(result.contract)

    def _page(self, name: str) -> Row:
        contracts = self._of_page[name]
        return Row(name, contracts, [each for each in contracts if each in self._made],
                   self.catalogue.pending.get(name),
                   [(statement, reason) for page, statement, reason in self.catalogue.unchecked
                    if page == name])

    def _ioctl(self, name: str) -> Row:
        """Its contracts are those of its page. A sweep over all ioctls does not count for one."""
        number = self.catalogue.ioctls[name]
        pages = [row for row in self.pages if name in self.catalogue.pages[row.name]["ioctls"]]
        contracts = [contract for page in pages for contract in page.contracts]
        exercised = [each for each in contracts if number in self._made.get(each, ())]
        return Row(name, contracts, exercised,
                   next((page.pending for page in pages if page.pending), None),
                   succeeded=number in self._succeeded)

    def _broken_links(self) -> Iterator[str]:
        pages = self.catalogue.pages
        for contract, link in self.catalogue.contracts.items():
            page, _, anchor = link.partition("#")
            if page not in pages:
                yield f"{contract} links to the page {page}, which does not exist"
            elif anchor and anchor not in pages[page]["anchors"]:
                yield f"{contract} links to #{anchor}, which {page} does not have"
        listed = {*self.catalogue.pending, *(page for page, _, _ in self.catalogue.unchecked)}
        for page in sorted(listed - pages.keys()):
            yield f"{page} is listed as pending or unchecked, but there is no such page"

    def gaps(self, excused: Collection[str] = ()) -> Iterator[str]:
        """What --check fails on. Without runs, only what can be told without them."""
        yield from self._broken_links()
        for ioctl in (row for row in self.ioctls if not row.pending):
            if not ioctl.contracts:
                yield f"{ioctl.name} has no contract"
            elif self.runs and not ioctl.exercised:
                yield f"{ioctl.name} was made by none of its contracts"
            elif self.runs and not ioctl.succeeded:
                yield f"{ioctl.name} succeeded in no run"
        for page in self.pages:
            if not (page.contracts or page.pending or page.unchecked):
                yield f"the page {page.name} has no contract, and no reason is given"
        if self.runs:
            yield from (f"{contract} passed in no run" for contract in self.catalogue.contracts
                        if contract not in (self._made if contract in excused else self.passed))
