# SPDX-License-Identifier: GPL-2.0-only
"""Write a report's file whole or not at all."""

import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from .errors import InputError


@contextmanager
def output(path: Path | None, inputs: Sequence[Path] = ()) -> Iterator[TextIO]:
    """Standard output if `path` is None. After an error, an existing file is as it was."""
    if path is None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
        yield sys.stdout
        sys.stdout.flush()
        return
    if path.exists() and any(path.samefile(each) for each in inputs):
        raise InputError(f"{path} is also an input; write somewhere else")
    # A device or a pipe must not be replaced by a file.
    in_place = path.exists() and not path.is_file()
    target = path.resolve()
    draft = path if in_place else target.with_name(f".{target.name}.{os.getpid()}")
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("w", encoding="utf-8", errors="backslashreplace") as file:
            yield file
        if not in_place:
            draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; make room, or write somewhere "
                         "else") from None
    finally:
        if not in_place and draft.exists():
            draft.unlink()


def one_line(text: str) -> str:
    """Keeps a file's text from moving the cursor or starting a line of its own."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else char.encode("unicode_escape").decode()
                   for char in text)
