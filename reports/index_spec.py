# SPDX-License-Identifier: GPL-2.0-only
"""Write spec.json: the documentation's pages, and what the suites say that they leave out.

usage: index_spec.py DOCUMENTATION OUTPUT PENDING [UNCHECKED]...

Only names go in: pages, anchors and ioctls. The text stays in the kernel's tree.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path


def anchors(text: str) -> list[str]:
    """The ids that Sphinx gives to a page's labels and section titles."""
    labels = re.findall(r"(?m)^\.\. _([^:]+):$", text)
    titles = re.findall(r"(?m)^(\S.*)\n[=*~^-]{3,}$", text)
    return sorted({re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-") for name in labels + titles})


def describe(page: Path) -> dict[str, list[str]]:
    text = page.read_text(errors="replace")
    synopsis = r"(?m)(?:^\.\. c:macro:: |int ioctl\(int \w+, (?:int )?)((?:VIDIOC|MEDIA)_\w+)"
    return {"anchors": anchors(text), "ioctls": sorted(set(re.findall(synopsis, text)))}


def rows(path: Path, form: str) -> Iterator[list[str]]:
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if line.strip() and not line.startswith("#"):
            fields = [field.strip() for field in line.split(" | ")]
            if len(fields) != form.count("|") + 1 or not all(fields):
                sys.exit(f"{path}:{number}: expected '{form}'")
            yield fields


def main(documentation: str, output: str, pending: str, *unchecked: str) -> None:
    top = Path(documentation)
    pages = [page for pattern in ("v4l/*", "mediactl/*", "gen-errors", "drivers/camera-sensor")
             for page in top.glob(f"{pattern}.rst")]
    Path(output).write_text(json.dumps({
        "pages": {page.stem: describe(page) for page in sorted(pages)},
        "pending": {page: reason for names, reason in rows(Path(pending), "pages | reason")
                    for page in names.split()},
        "unchecked": [[page, statement, reason] for path in unchecked
                      for names, statement, reason in rows(Path(path), "pages | statement | reason")
                      for page in names.split()],
    }))


if __name__ == "__main__":
    main(*sys.argv[1:])
