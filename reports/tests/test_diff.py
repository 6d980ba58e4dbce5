# SPDX-License-Identifier: GPL-2.0-only
import json

import pytest

STRICT = {"verdict": "fail", "level": "recommended"}
KNOWN = {"verdict": "fail", "expected": "at times"}
# Old verdict, new verdict, kind of change.
CHANGES = [
    ("pass", "fail", "regressions"), ("pass", "timeout", "regressions"),
    ("skip", "crash", "regressions"), (None, "fail", "regressions"),
    ("fail", "crash", "regressions"), ("error", "fail", "regressions"),
    ("pass", STRICT, "regressions"), ("pass", "warn", "warnings"), ("pass", "error", "errors"),
    ("pass", "skip", "skipped"), ("fail", "skip", "skipped"), ("pass", None, "missing"),
    ("pass", KNOWN, "expected"), ("fail", "pass", "fixes"), ("warn", "pass", "fixes"),
    ("skip", "pass", "added"), (None, "pass", "added"),
    ("pass", "pass", None), ("fail", "fail", None), ("skip", None, None), (None, "skip", None),
    ("warn", STRICT, None), ("crash", "fail", None), ("error", "error", None),
]


def test_each_change_is_of_its_kind(write_run, report):
    for side, folder in enumerate(("old", "new")):
        write_run(folder, {f"t{i}": row[side] for i, row in enumerate(CHANGES) if row[side]})
    found = json.loads(report("diff", "--format", "json", "old", "new").stdout)
    kinds = {change["name"]: kind for kind, changes in found.items() if isinstance(changes, list)
             for change in changes}
    assert kinds == {f"cam.parm.t{i}": row[2] for i, row in enumerate(CHANGES) if row[2]}


@pytest.mark.parametrize("new, kind", [("warn", "warnings"), ("error", "errors"),
                                       ("skip", "skipped"), (None, "missing")])
def test_a_lost_pass_gates_unless_it_is_ignored(write_run, report, new, kind):
    write_run("old", {"a": "pass", "b": "pass"})
    write_run("new", {"a": "pass", **({"b": new} if new else {})})
    assert report("diff", "old", "new").returncode == 1
    assert report("diff", "--ignore", kind, "old", "new").returncode == 0


def test_a_regression_is_explained_and_a_fix_does_not_gate(write_run, report):
    write_run("old", {"a": "pass"})
    write_run("new", {"a": {"verdict": "fail", "findings": ["got \x1b[2J\n2"]}})
    done = report("diff", "old", "new")
    assert done.returncode == 1
    assert done.stdout.splitlines() == [
        "Regressions (1):", "  cam.parm.a: pass -> fail", r"      got \x1b[2J\n2",
        "      rerun  v4l2-conform run -t parm.a /dev/video0", "",
        "1 results in common: regressions 1"]
    assert report("diff", "new", "old").returncode == 0


@pytest.mark.parametrize("tail", [b"", b"\0" * 100, b"\0" * 100 + b"\n"])
def test_a_run_that_was_cut_short_is_read_and_gates(write_run, report, tail):
    write_run("old", {"a": "pass", "b": "skip"})
    path = write_run("new", {"a": "pass", "b": "skip"})
    path.write_bytes(path.read_bytes()[:-40] + tail)
    done = report("diff", "old", "new")
    assert done.returncode == 1 and "has only 1 of its 2 results" in done.stdout
    assert report("diff", "new", "old").returncode == 0


def test_comparing_nothing_is_no_pass(write_run, report):
    write_run("skips", {"a": "skip"})
    write_run("other", {"b": "pass"})
    assert report("diff", "skips", "skips").returncode == 4
    done = report("diff", "skips", "other")
    assert done.returncode == 2 and "no result in common" in done.stderr


def test_a_huge_file_is_refused_unread(write_run, report):
    with write_run("huge", {}).open("ab") as file:
        file.truncate(3 << 30)
    done = report("diff", "huge", "huge")
    assert done.returncode == 2 and "over the limit of 2 GiB" in done.stderr
