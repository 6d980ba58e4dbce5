# SPDX-License-Identifier: GPL-2.0-only
"""Members of a results file that may be absent, damaged or hostile, as values safe to show."""

from typing import Any

from .files import one_line

# Far above what the runner writes. What is longer is cut, visibly.
MAX_TEXT = 4000
MAX_LINES = 200
MAX_NUMBER = 1e12


def text(value: object) -> str:
    """One printable line. Control characters, and those that reorder text, appear as escapes."""
    if not isinstance(value, str):
        return str(value) if number(value) is not None else ""
    return one_line(value if len(value) <= MAX_TEXT else value[:MAX_TEXT] + "...")


def items(value: object) -> list[Any]:
    return value if isinstance(value, list) else []


def lines(value: object) -> tuple[str, ...]:
    if not value:
        return ()
    found = value if isinstance(value, list) else [value]
    kept = tuple(filter(None, map(text, found[:MAX_LINES])))
    return (*kept, f"... and {len(found) - MAX_LINES} more") if len(found) > MAX_LINES else kept


def number(value: object) -> float | None:
    """None for NaN and the infinities too."""
    if isinstance(value, (int, float)) and not isinstance(value, bool) and abs(value) < MAX_NUMBER:
        return value
    return None


def whole(value: object) -> int:
    return int(number(value) or 0)


def mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def records(value: object) -> list[dict[str, Any]]:
    return [each for each in items(value) if isinstance(each, dict)]
