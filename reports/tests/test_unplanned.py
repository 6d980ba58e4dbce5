# SPDX-License-Identifier: GPL-2.0-only
"""Leaks and reports of the kernel, which are results that no plan counts."""
import json

from report_samples import result, run, write

GOOD = result("parm.a")
LEAK = result("leak.cam_open", "fail", device="kernel", unplanned=True, reason="It leaked.")
LEAK_LINE = {"type": "leak", "name": LEAK["name"], "reason": "It leaked.", "stack": []}


def test_a_leak_is_told_once_and_fills_no_gap_in_the_plan(tmp_path, report):
    write(tmp_path / "r", run([GOOD, LEAK, LEAK_LINE], planned=2))
    text = report("summary", "r").stdout
    assert "1 of its 2 results" in text and "LEAK" not in text and "FAIL leak.cam_open" in text
    assert report("merge", "--check", "r").returncode == 1


def test_each_shard_may_have_the_same_one(tmp_path, report):
    for index, test in enumerate(("parm.a", "parm.b"), 1):
        write(tmp_path / str(index), run([result(test), LEAK, LEAK_LINE], planned=1,
                                         options={"shard": f"{index}/2"}))
    assert report("merge", "--check", "-o", "both", "1", "2").returncode == 0
    for runs in ["1", "2"], ["both"]:
        text = report("summary", *runs).stdout
        assert "2 passed, 1 failed" in text and "cut short" not in text


def test_a_new_one_is_a_regression_and_one_that_is_gone_a_fix(tmp_path, report):
    write(tmp_path / "clean", run([GOOD]))
    write(tmp_path / "leaky", run([GOOD, LEAK, LEAK_LINE], planned=1))
    for runs, kind, status in ("clean leaky", "regressions", 1), ("leaky clean", "fixes", 0):
        done = report("diff", "--format", "json", *runs.split())
        assert [each["name"] for each in json.loads(done.stdout)[kind]] == [LEAK["name"]]
        assert done.returncode == status
