# SPDX-License-Identifier: GPL-2.0-only
"""Plots of frame intervals, as SVG.

No text from a results file gets into one: the page gives each its caption. So there is nothing
that Matplotlib could take for mathtext, and no glyph that its font could lack.
"""

import io
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .modes import Mode

GOOD, BAD, GUIDE = "#1f5fa8", "#b3261e", "#5b6572"
# On top of the defaults, so that the user's matplotlibrc has no say.
STYLE = {
    "font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "v4l2-conform",
    "axes.spines.top": False, "axes.spines.right": False, "axes.edgecolor": GUIDE,
    "axes.labelcolor": GUIDE, "xtick.color": GUIDE, "ytick.color": GUIDE,
    "axes.grid": True, "axes.grid.axis": "y", "grid.color": "#e6e9ee", "axes.axisbelow": True,
    "axes.formatter.useoffset": False, "legend.frameon": False,
}


def _plot(width: float, height: float, draw: Callable[[Any], None]) -> bytes:
    with matplotlib.style.context(["default", STYLE]):
        figure = Figure(figsize=(width, height))
        # Fixed margins, in inches: finding them would double the time.
        axes = figure.add_axes((0.65 / width, 0.45 / height, 1 - 0.8 / width, 1 - 0.75 / height))
        axes.xaxis.set_major_locator(MaxNLocator(int(width * 1.5), integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(4))
        draw(axes)
        svg = io.BytesIO()
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()


def _legend(axes: Any) -> None:
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncol=4, borderaxespad=0)


def gaps_plot(mode: Mode) -> bytes:
    def draw(axes: Any) -> None:
        gaps, period = mode.gaps, mode.period_ms
        seconds = mode.value("seconds") if mode.kind == "soak" else None
        per_point = mode.value("gaps_per_point") or 1
        step = seconds / len(gaps) if seconds else per_point
        axes.plot([step * (index + 1) for index in range(len(gaps))], gaps, linewidth=1.2,
                  color=BAD if mode.troubled else GOOD, marker="." * (len(gaps) <= 40), ms=4,
                  label=f"longest of {per_point:,.0f} gaps" if per_point > 1 else "gap")
        if period:
            axes.axhline(period, color=GUIDE, linewidth=0.9, linestyle="--", label="declared")
        # A scale that fits itself would make a storm of a steady camera's microseconds.
        middle = period or sum(gaps) / len(gaps)
        low, high = min(*gaps, middle * 0.9), max(*gaps, middle * 1.1)
        margin = (high - low) * 0.08 + 1e-3
        axes.set(ylim=(low - margin, high + margin), ylabel="ms",
                 xlabel="seconds" if seconds else "frame")
        _legend(axes)

    return _plot(3.9, 1.9, draw)


def overview_plot(modes: Sequence[Mode]) -> bytes:
    """Takes modes that have gaps and a period. Any number of them costs the same few shapes."""
    def draw(axes: Any) -> None:
        for troubled, colour, marker, label in (False, GOOD, "o", "passed"), (True, BAD, "x",
                                                                              "did not pass"):
            places, spans, means = [], [], []
            for mode in (each for each in modes if each.troubled == troubled):
                shares = [100 * gap / (mode.period_ms or 1) for gap in mode.gaps]
                places.append(mode.index)
                spans += [min(shares), max(shares), float("nan")]
                # The gaps of a long stream are the longest ones, so the mean goes by its rate.
                declared, rate = mode.value("declared_fps"), mode.value("fps")
                means.append(100 * declared / rate if declared and rate and rate > 1e-6
                             else sum(shares) / len(shares))
            if places:
                axes.plot([place for place in places for _ in range(3)], spans, color=colour,
                          linewidth=1.5, alpha=0.5)
                axes.plot(places, means, marker, color=colour, label=label,
                          ms=5 if len(modes) < 100 else 2.5)
        axes.axhline(100, color=GUIDE, linewidth=0.9, linestyle="--", label="declared")
        low, high = axes.get_ylim()
        axes.set(ylim=(min(low, 90), max(high, 110)), xlabel="row of the table",
                 ylabel="% of the declared interval")
        _legend(axes)

    return _plot(10.5, 2.5, draw)
