# SPDX-License-Identifier: GPL-2.0-only
"""Every result, as data for the page's script. Results repeat much, so each value stands once."""

from collections.abc import Hashable, Iterable
from typing import Any

from .entry import RANK, STANDINGS, Entry, is_spec_link
from .members import text

FIELDS = ("standing", "board", "device", "contract", "level", "name", "sentence", "spec",
          "expected", "findings", "evidence", "rerun")
# No text from a results file has this in it.
HOLE = "\n"


def _measured(entry: Entry) -> tuple[tuple[str, tuple[str, ...]], ...]:
    told = " ".join(f"{text(key)}={text(value)}" for key, value in entry.measurement.items()
                    if text(value))
    return (("Measured", (text(told),)),) if told else ()


def _row(entry: Entry) -> tuple[Hashable, ...]:
    """In the order of FIELDS. The name and the command have a hole for the contract."""
    def holed(said: str) -> str:
        return said.replace(entry.contract, HOLE, 1) if entry.contract else said

    return (entry.standing, entry.board, entry.device, entry.contract, entry.level,
            holed(entry.name), entry.sentence, entry.spec, entry.expected, entry.findings,
            entry.evidence + _measured(entry), holed(entry.rerun))


def listing(entries: Iterable[Entry]) -> dict[str, Any]:
    """`cells` has, for each result and each field, an index into `values`. Worst first."""
    ordered = sorted(entries, key=lambda entry: RANK[entry.standing])
    values: dict[Hashable, int] = {}
    cells = [values.setdefault(value, len(values)) for entry in ordered for value in _row(entry)]
    return {"fields": FIELDS, "hole": HOLE, "values": list(values), "cells": cells,
            "links": sorted(filter(is_spec_link, {entry.spec for entry in ordered})),
            "standings": {name: standing._asdict() for name, standing in STANDINGS.items()}}
