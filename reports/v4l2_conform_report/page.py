# SPDX-License-Identifier: GPL-2.0-only
"""The HTML page. Its templates, style and script are in web/."""

import base64
import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from . import entry, facts, layout, members
from .frames import NoFrame, find_frame
from .graph import Picture, distinct_graphs
from .listing import listing
from .matrix import Matrix
from .modes import Mode, find_modes, most_telling, sparkline
from .problems import Problem
from .report import Report

WEB = Path(__file__).with_name("web")

# How much is written out as HTML. The page says what it leaves out, and its search has it all.
LIMITS = {"problems": 1000, "cases": 1000, "rows": 500, "modes": 1000, "plots": 12, "frames": 48,
          "graphs": 32, "printed": 40, "printed_known": 3}


@dataclass(frozen=True)
class Illustration:
    mode: Mode
    # Either a data: address, or why there is none.
    address: str = ""
    lack: str = ""


def _address(kind: str, data: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"


def _plots(modes: Sequence[Mode]) -> tuple[str, list[Illustration]]:
    timed = [mode for mode in modes if mode.gaps]
    if not timed:
        return "", []
    # Loading Matplotlib takes longer than all else in a small report.
    from .plots import gaps_plot, overview_plot

    paced = [mode for mode in timed if mode.period_ms and mode.kind == "mode"]
    return (_address("svg+xml", overview_plot(paced)) if len(paced) > 1 else "",
            [Illustration(mode, _address("svg+xml", gaps_plot(mode)))
             for mode in most_telling(timed, LIMITS["plots"])])


def _frames(pictured: Sequence[Mode]) -> Iterator[Illustration]:
    for mode in most_telling(pictured, LIMITS["frames"]):
        from .thumbnails import thumbnail

        try:
            path = find_frame(mode.subject.origin[mode.entry.name], str(mode.measured["frame"]))
            yield Illustration(mode, _address("jpeg", thumbnail(path)))
        except NoFrame as why:
            yield Illustration(mode, lack=str(why))


def _cases_within(problems: Sequence[Problem], limit: int) -> int:
    """How many cases each problem may show, for all of them to stay within the limit."""
    sizes = [len(problem.cases) for problem in problems]
    return next((share for share in range(min(max(sizes, default=1), 100), 1, -1)
                 if sum(min(size, share) for size in sizes) <= limit), 1)


def _measurements(report: Report) -> dict[str, Any]:
    modes = find_modes(report.subjects)
    rows = most_telling(modes, LIMITS["modes"])
    pictured = [mode for mode in rows if mode.measured.get("frame")]
    overview, plots = _plots(rows)
    return {"modes": modes, "mode_rows": rows, "overview": overview, "plots": plots,
            "pictured": len(pictured), "frames": list(_frames(pictured))}


def _asset(name: str) -> dict[str, Markup]:
    """The policy names it by its hash, so that no other script or style can act."""
    source = (WEB / name).read_text(encoding="utf-8")
    digest = base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()
    return {"source": Markup(source), "hash": Markup(f"'sha256-{digest}'")}


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(WEB), autoescape=True,
                                     undefined=jinja2.StrictUndefined, trim_blocks=True,
                                     lstrip_blocks=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(text=members.text, counted=entry.counted, grouped="{:,}".format,
                               counts_line=entry.counts_line)
    environment.tests["spec_link"] = entry.is_spec_link
    environment.globals.update(STANDINGS=entry.STANDINGS, LIMITS=LIMITS, sparkline=sparkline,
                               BOX_HEIGHT=layout.BOX_HEIGHT, fact_tables=facts.tables,
                               cases_within=_cases_within)
    return environment


def _skips(report: Report) -> list[tuple[str, int]]:
    """The commonest reasons, after those that the user could lift."""
    reasons = Counter(each.headline for each in report.entries if each.standing == "skip")
    return sorted(reasons.most_common(), key=lambda pair: "--allow" not in pair[0])


def render(report: Report) -> Iterator[str]:
    graphs = distinct_graphs(report.subjects)
    return _environment().get_template("page.html").generate(
        report=report, style=_asset("page.css"), script=_asset("page.js"),
        matrix=Matrix(report.subjects) if report.several else None, skips=_skips(report),
        graph_count=len(graphs), pictures=[Picture(*each) for each in graphs[:LIMITS["graphs"]]],
        listing=listing(report.entries), **_measurements(report))
