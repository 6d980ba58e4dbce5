# SPDX-License-Identifier: GPL-2.0-only
"""The coverage report as text and as JSON."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from .coverage import Coverage, Row


def _remark(row: Row, has_runs: bool) -> str:
    remarks = [f"pending: {row.pending}" if row.pending else "",
               "never succeeded" if has_runs and row.succeeded is False else "",
               f"{len(row.unchecked)} not checked" if row.unchecked else ""]
    return "; ".join(filter(None, remarks))


def _details(row: Row, has_runs: bool) -> Iterator[str]:
    for contract in row.contracts:
        yield f"    {contract}{'  (not exercised)' * (has_runs and contract not in row.exercised)}"
    for statement, reason in row.unchecked:
        yield f"    not checked: {statement}"
        yield f"      {reason}"


def _table(title: str, rows: Sequence[Row], has_runs: bool, verbose: bool) -> Iterator[str]:
    width = max(len(name) for name in [title, *(row.name for row in rows)])
    yield f"{title:{width}}  CONTRACTS  EXERCISED"
    for row in rows:
        exercised = len(row.exercised) if has_runs else "-"
        yield (f"{row.name:{width}}  {len(row.contracts):9}  {exercised:>9}  "
               f"{_remark(row, has_runs)}").rstrip()
        if verbose:
            yield from _details(row, has_runs)
    yield ""


def _total(noun: str, rows: Sequence[Row]) -> str:
    done = [row for row in rows if not row.pending]
    covered = sum(bool(row.contracts) for row in done)
    return (f"{len(rows)} {noun}: {covered} with contracts, {len(done) - covered} without, "
            f"{len(rows) - len(done)} pending")


def as_text(coverage: Coverage, verbose: bool) -> str:
    has_runs = coverage.runs > 0
    contracts = coverage.catalogue.contracts
    passed = f", of which {len(coverage.passed & contracts.keys())} passed in a run" * has_runs
    return "\n".join([*_table("IOCTL", coverage.ioctls, has_runs, verbose),
                      *_table("PAGE", coverage.pages, has_runs, verbose),
                      _total("ioctls", coverage.ioctls), _total("pages", coverage.pages),
                      f"{len(contracts)} contracts{passed}"])


def as_json(coverage: Coverage) -> str:
    return json.dumps({"runs": coverage.runs,
                       "ioctls": [asdict(row) for row in coverage.ioctls],
                       "pages": [asdict(row) for row in coverage.pages],
                       "gaps": list(coverage.gaps())}, indent=1)
