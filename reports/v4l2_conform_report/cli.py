# SPDX-License-Identifier: GPL-2.0-only
"""The command line of v4l2-conform-report."""

import argparse
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from .catalogue import read_catalogue
from .coverage import Coverage
from .coverage_output import as_json, as_text
from .errors import InputError
from .results import read_results


def _coverage(options: argparse.Namespace, prefix: Path) -> int:
    coverage = Coverage(read_catalogue(prefix), map(read_results, options.results))
    print(as_json(coverage) if options.format == "json" else as_text(coverage, options.verbose),
          flush=True)
    gaps = list(coverage.gaps()) if options.check else []
    for gap in gaps:
        print(f"gap: {gap}", file=sys.stderr)
    return 1 if gaps else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="v4l2-conform-report",
                                     description="Make reports from the results of runs.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    summary = "show the contracts of each ioctl and page, and which of them the runs exercised"
    coverage = commands.add_parser("coverage", help=summary, description=summary)
    coverage.set_defaults(run=_coverage)
    coverage.add_argument("results", nargs="*", type=Path, metavar="RESULTS",
                          help="a results folder, or its results.jsonl")
    coverage.add_argument("-v", "--verbose", action="store_true",
                          help="name each contract, and each statement that is not checked")
    coverage.add_argument("--format", choices=("text", "json"), default="text")
    coverage.add_argument("--check", action="store_true",
                          help="list the gaps, and exit 1 if there are any")
    return parser


def main(arguments: Sequence[str], prefix: Path) -> int:
    # The report is often piped into head or grep.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    options = _parser().parse_args(arguments)
    try:
        return int(options.run(options, prefix))
    except InputError as error:
        print(f"v4l2-conform-report: {error}", file=sys.stderr)
        return 2
