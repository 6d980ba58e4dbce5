# SPDX-License-Identifier: GPL-2.0-only
"""format-N.jsonl is a few lines of what the first release of that format wrote. Never edit one."""
import json
from pathlib import Path

import jsonschema
import pytest


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("format-*.jsonl")),
                         ids=lambda path: path.name)
def test_every_command_reads_it_whole(path, report, schema):
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    for line in lines:
        jsonschema.validate(line, schema)
    assert [json.loads(line) for line in report("merge", path).stdout.splitlines()[1:]] == lines[1:]
    assert report("diff", path, path).stdout == f"{len(lines) - 1} results in common: no change\n"
    assert "period.capability_means_settable" in report("expect", path).stdout
    assert report("coverage", path).returncode == 0
    assert "got ENOTTY" in report("html", "-o", "-", path).stdout
    assert report("summary", path).stdout.startswith("v4l2-conform 0.1.0: PASS with 1 known")
