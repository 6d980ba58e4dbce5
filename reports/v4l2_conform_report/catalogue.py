# SPDX-License-Identifier: GPL-2.0-only
"""What an installed tree knows without any run: its contracts, the ioctls and the documentation."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import InputError


@dataclass(frozen=True)
class Catalogue:
    # Each contract's page, perhaps with an #anchor.
    contracts: dict[str, str]
    # Each ioctl's number. Some have two names.
    ioctls: dict[str, int]
    # Each page's "anchors", and the "ioctls" that it documents.
    pages: dict[str, dict[str, list[str]]]
    # Pages whose contracts are still to be written, with what they wait for.
    pending: dict[str, str]
    # Page, statement and reason.
    unchecked: list[list[str]]


def _load(path: Path) -> Any:
    return json.loads(path.read_text())


def read_version(prefix: Path) -> str:
    try:
        return (prefix / "share/v4l2-conform/version").read_text().strip()
    except OSError as error:
        raise InputError(f"the tree at {prefix} is not a whole one ({error}); build or install "
                         "it again") from None


def read_catalogue(prefix: Path) -> Catalogue:
    try:
        listed = subprocess.run([prefix / "bin/v4l2-conform", "list", "--format", "json"],
                                stdout=subprocess.PIPE, check=True).stdout
        uapi = _load(prefix / "share/v4l2-conform/uapi.json")
        spec = _load(prefix / "share/v4l2-conform/spec.json")
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        raise InputError(f"the tree at {prefix} is not a whole one for this machine ({error}); "
                         "build or install it again") from None
    return Catalogue({row["contract"]: row["page"] for row in map(json.loads, listed.splitlines())},
                     {name: ioctl["number"] for name, ioctl in uapi["ioctls"].items()}, **spec)
