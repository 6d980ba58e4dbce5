# SPDX-License-Identifier: GPL-2.0-only
"""The command line of v4l2-conform-report."""

import argparse
import re
import signal
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from . import coverage_output, diff, summary
from .catalogue import read_catalogue, read_version
from .coverage import Coverage
from .errors import InputError
from .expect import expectations
from .files import one_line, output
from .merge import merge
from .parts import open_parts
from .report import Report
from .results import Run
from .subject import read_subjects

PROGRAM = "v4l2-conform-report"
PAGE = "report.html"
RESULTS = "a results folder, or its results.jsonl"

Command = Callable[[argparse.Namespace, Path], int]


def _remark(lines: Iterable[str]) -> None:
    for line in lines:
        print(f"{PROGRAM}: {one_line(line)}", file=sys.stderr)


def _coverage(options: argparse.Namespace, prefix: Path) -> int:
    coverage = Coverage(read_catalogue(prefix), map(Run, options.results))
    print(coverage_output.as_json(coverage) if options.format == "json" else
          coverage_output.as_text(coverage, options.verbose), flush=True)
    gaps = list(coverage.gaps(options.excused)) if options.check else []
    for gap in gaps:
        print(f"gap: {gap}", file=sys.stderr)
    return 1 if gaps else 0


def _diff(options: argparse.Namespace, prefix: Path) -> int:
    changes = diff.Diff(Run(options.old), Run(options.new))
    print(diff.as_json(changes) if options.format == "json" else
          diff.as_text(changes, options.verbose))
    return changes.status(options.ignore)


def _merge(options: argparse.Namespace, prefix: Path) -> int:
    parts = open_parts(options.results)
    path = options.output
    if path and (path.is_dir() or not (path.suffix == ".jsonl" or path.exists())):
        path /= "results.jsonl"
    with output(path, [part.run.path for part in parts]) as file:
        # Nothing can be put beside a device or a pipe.
        is_file = path and (path.is_file() or not path.exists())
        lacks = merge(parts, file, path if is_file else None)
    _remark(lacks)
    return 1 if lacks and options.check else 0


def _expect(options: argparse.Namespace, prefix: Path) -> int:
    runs = [Run(path) for path in options.results]
    text, remarks = expectations(runs)
    with output(options.output, [run.path for run in runs]) as file:
        file.write(text)
    _remark(remarks)
    return 0


def _page_path(named: str | None, inputs: Sequence[Path]) -> Path | None:
    """None for standard output."""
    if named == "-":
        return None
    if named:
        return Path(named, PAGE) if named.endswith("/") or Path(named).is_dir() else Path(named)
    if len(inputs) > 1 or inputs[0].suffix != ".jsonl":
        return Path(PAGE)
    only = inputs[0]
    return only.with_name(PAGE) if only.name == "results.jsonl" else only.with_suffix(".html")


def _html(options: argparse.Namespace, prefix: Path) -> int:
    try:
        # The other commands work without these libraries.
        from .page import render

        report = Report(read_subjects(options.results))
        page = render(report)
    except ImportError as error:
        raise InputError(f"the page needs a library that is missing ({error}); install "
                         "python3-jinja2, python3-matplotlib and python3-pil") from None
    path = _page_path(options.output, list(report.files))
    with output(path, list(report.files)) as file:
        file.writelines(page)
    if path:
        print(one_line(str(path)))
    return 0


def _summary(options: argparse.Namespace, prefix: Path) -> int:
    report = Report(read_subjects(options.results))
    with output(options.output, list(report.files)) as file:
        file.write(summary.as_markdown(report) if options.format == "markdown" else
                   summary.as_text(report))
    return 0


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=PROGRAM,
                                     description="Make reports from the results of runs.")
    parser.add_argument("--version", action="store_true", help="show the version")
    parser.add_argument("--help-all", action="store_true", help="show the help of every command")
    commands = parser.add_subparsers(metavar="COMMAND")
    parser.set_defaults(commands=commands.choices)

    def command(name: str, run: Command, purpose: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose)
        added.set_defaults(run=run)
        return added

    add = command("html", _html, "make one self-contained page, and print its path").add_argument
    add("results", nargs="+", metavar="[LABEL=]RESULTS", help=f"{RESULTS}; several are compared")
    add("-o", "--output", metavar="FILE",
        help=f"write FILE, or for - standard output; the default is {PAGE} in the results folder, "
             "or with several runs in the current one")

    add = command("summary", _summary, "sum up runs for a cover letter or a CI job").add_argument
    add("results", nargs="+", metavar="[LABEL=]RESULTS", help=RESULTS)
    add("--format", choices=("text", "markdown"), default="text",
        help="text, in 72 columns, by default")
    add("-o", "--output", type=Path, metavar="FILE", help="write FILE, and not standard output")

    add = command("diff", _diff, "show what changed between two runs, and exit 1 if it got "
                                 "worse").add_argument
    add("old", type=Path, metavar="OLD", help=RESULTS)
    add("new", type=Path, metavar="NEW", help=RESULTS)
    add("--ignore", action="append", default=[], choices=diff.GATING[1:],
        help="show this kind of change, but do not exit 1 for it; can be repeated")
    add("-v", "--verbose", action="store_true", help="list every missing test and new pass")
    add("--format", choices=("text", "json"), default="text", help="text by default")

    add = command("merge", _merge, "join the results of shards and boards").add_argument
    add("results", nargs="+", metavar="[BOARD=]RESULTS", help=RESULTS)
    add("-o", "--output", type=Path, metavar="DIR",
        help="write DIR/results.jsonl, or a file named *.jsonl, and not standard output")
    add("--check", action="store_true", help="exit 1 if a shard is absent or was cut short")

    add = command("expect", _expect, "write a file for `run --expect` that lists what "
                                     "failed").add_argument
    add("results", nargs="+", type=Path, metavar="RESULTS",
        help=f"{RESULTS}; what fails in one and passes in another is flaky")
    add("-o", "--output", type=Path, metavar="FILE", help="write FILE, and not standard output")

    add = command("coverage", _coverage, "show the contracts of each ioctl and page, and which "
                                         "of them the runs exercised").add_argument
    add("results", nargs="*", type=Path, metavar="RESULTS", help=RESULTS)
    add("-v", "--verbose", action="store_true",
        help="name each contract, and each statement that is not checked")
    add("--format", choices=("text", "json"), default="text", help="text by default")
    add("--check", action="store_true", help="list the gaps, and exit 1 if there are any")
    add("--except", action="append", default=[], dest="excused", metavar="CONTRACT",
        help="for --check, this one need only have been judged; can be repeated")
    return parser


def _whole_help(parser: argparse.ArgumentParser,
                commands: dict[str, argparse.ArgumentParser]) -> str:
    """In the form that help2man makes a page of."""
    usages = [each.format_usage().removeprefix("usage: ") for each in commands.values()]
    text = f"Usage: {'  or:  '.join(usages)}\n{parser.description}\n"
    for name, each in commands.items():
        body = each.format_help().partition("\n\n")[2]
        text += f"\n*{name}*\n\n" + re.sub(r"(?m)^\w[\w ]*:\n|^ +-h, .*\n", "", body)
    return text


def main(arguments: Sequence[str], prefix: Path) -> int:
    # The report is often piped into head or grep.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    parser = build_parser()
    options = parser.parse_args(arguments)
    try:
        if options.version:
            print(PROGRAM, read_version(prefix))
            return 0
        if options.help_all:
            print(_whole_help(parser, options.commands))
            return 0
        if "run" not in options:
            parser.error("no command is given")
        return int(options.run(options, prefix))
    except InputError as error:
        _remark([str(error)])
    except OSError as error:
        _remark([f"{error}; check the name, its permissions and the free space"])
    except RecursionError:
        _remark(["a results file is nested too deeply; it is damaged"])
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return 2
