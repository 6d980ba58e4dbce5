# SPDX-License-Identifier: GPL-2.0-only
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", ROOT / "build"))
sys.path.insert(0, str(ROOT / "reports"))

from v4l2_conform_report.catalogue import Catalogue  # noqa: E402
from v4l2_conform_report.coverage import Coverage  # noqa: E402
from v4l2_conform_report.results import Result  # noqa: E402

WHOLE = Catalogue(
    contracts={"std.get": "g-std#errors", "std.set": "g-std"},
    ioctls={"G_STD": 1, "SUBDEV_G_STD": 1, "S_STD": 2, "QBUF": 3},
    pages={"g-std": {"anchors": ["errors"], "ioctls": ["G_STD", "SUBDEV_G_STD", "S_STD"]},
           "qbuf": {"anchors": [], "ioctls": ["QBUF"]}, "biblio": {"anchors": [], "ioctls": []}},
    pending={"qbuf": "streaming"}, unchecked=[["biblio", "A list", "It says nothing"]])
RUN_LINE = '{"type":"run","format":1}\n'
RESULT_LINE = json.dumps({"type": "result", "contract": "parm.zero_readbuffers_keeps_current",
                          "name": "cam.parm.zero_readbuffers_keeps_current",
                          "verdict": "pass", "ioctls": ["VIDIOC_S_PARM"]}) + "\n"


def result(contract, verdict, *ioctls):
    return Result(contract, verdict, frozenset(ioctls), frozenset())


def gaps(catalogue, *runs):
    return list(Coverage(catalogue, runs).gaps())


def report(*arguments):
    return subprocess.run([BUILD / "bin/v4l2-conform-report", "coverage", *arguments],
                          capture_output=True, text=True)


def test_runs_add_up_and_second_names_count():
    assert gaps(WHOLE) == []
    assert gaps(WHOLE, [result("std.get", "pass", "G_STD")],
                [result("std.set", "pass", "S_STD")]) == []


@pytest.mark.parametrize("change, gap", [
    ({"pending": {}}, "QBUF has no contract"),
    ({"ioctls": {"NEW": 9}}, "NEW has no contract"),
    ({"unchecked": []}, "the page biblio has no contract, and no reason is given"),
    ({"contracts": {"a.b": "g-stds"}}, "a.b links to the page g-stds, which does not exist"),
    ({"contracts": {"a.b": "g-std#gone"}}, "a.b links to #gone, which g-std does not have"),
    ({"pending": {"gone": "x"}},
     "gone is listed as pending or unchecked, but there is no such page"),
])
def test_each_kind_of_gap_is_found(change, gap):
    assert gap in gaps(replace(WHOLE, **change))


def test_a_skip_exercises_nothing():
    run = [result("std.get", "pass", "G_STD"), result("std.set", "skip", "S_STD")]
    assert gaps(WHOLE, run) == ["S_STD was made by none of its contracts",
                                "std.set passed in no run"]


def test_an_ioctl_that_only_fails_is_a_gap():
    refused = Result("std.set", "pass", frozenset(), frozenset({"S_STD"}))
    assert gaps(WHOLE, [result("std.get", "pass", "G_STD"), refused]) == [
        "S_STD succeeded in no run"]


def test_a_contract_that_only_fails_is_a_gap():
    run = [result("std.get", "pass", "G_STD"), result("std.set", "fail", "S_STD")]
    assert gaps(WHOLE, run) == ["std.set passed in no run"]
    assert list(Coverage(WHOLE, [run]).gaps(["std.set"])) == []
    assert "std.set passed in no run" in Coverage(WHOLE, [run[:1]]).gaps(["std.set"])


def test_the_command_reads_a_run_that_was_cut_short(tmp_path):
    (tmp_path / "results.jsonl").write_text(RUN_LINE + RESULT_LINE + RESULT_LINE[:30])
    done = report("--format", "json", "--check", tmp_path)
    rows = {row["name"]: row for row in json.loads(done.stdout)["ioctls"]}
    assert rows["VIDIOC_S_PARM"]["exercised"] == ["parm.zero_readbuffers_keeps_current"]
    assert rows["VIDIOC_G_PARM"]["contracts"] and not rows["VIDIOC_G_PARM"]["exercised"]
    assert "results.jsonl:3: the file was cut short" in done.stderr
    assert "gap: VIDIOC_G_PARM was made by none of its contracts" in done.stderr
    assert done.returncode == 1


def test_the_text_names_contracts_and_reasons():
    done = report("-v")
    assert done.returncode == 0
    assert "    parm.zero_readbuffers_keeps_current\n" in done.stdout
    assert "    not checked: A bibliography\n" in done.stdout


@pytest.mark.parametrize("content, cause", [
    (None, "No such file"),
    ("", "does not describe a run"),
    ("TAP version 13\n", ":1: not a JSON object"),
    ('{"type":"run","format":99}\n', "it has format 99"),
    (RUN_LINE + "{\n" + RESULT_LINE, ":2: not a JSON object"),
    (RUN_LINE + '{"type":"result"}\n', ":2: a damaged result"),
])
def test_bad_input_is_refused_with_its_cause(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "results.jsonl").write_text(content)
    done = report(tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr and "Traceback" not in done.stderr
