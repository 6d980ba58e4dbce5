# SPDX-License-Identifier: GPL-2.0-only
"""Find the pictures that `certify --save-frames` left beside a results file."""

from pathlib import Path

# An uncompressed 8K picture is 100 MB.
MAX_FRAME = 256 << 20


class NoFrame(Exception):
    """Its text says why, in words that follow "The picture"."""


def find_frame(results: Path, name: str) -> Path:
    """The file may come from a stranger, and must not get other files of ours into a report."""
    try:
        folder = results.absolute().parent.resolve()
        path = (folder / name).resolve()
        if not path.is_relative_to(folder):
            raise NoFrame("is outside the results folder")
        if not path.is_file():
            raise NoFrame("is missing")
        if path.stat().st_size > MAX_FRAME:
            raise NoFrame(f"is over the limit of {MAX_FRAME >> 20} MiB")
    except (OSError, RuntimeError, ValueError):
        raise NoFrame("cannot be read") from None
    return path
