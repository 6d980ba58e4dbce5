# SPDX-License-Identifier: GPL-2.0-only
"""The templates' own commands, and --with-v4l2-compliance, on vivid in one guest."""
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from lava_common.schemas import validate

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", ROOT / "build")).absolute()
sys.path.insert(0, str(ROOT / "fixtures/vm"))

from v4l2_conform_vm import Bench  # noqa: E402
from v4l2_conform_vm.drivers import Driver  # noqa: E402

VIVID = Driver("vivid", "n_devs=1 node_types=0x101 num_inputs=1 num_outputs=1")
SUITES = ("querycap", "functions", "open", "parm", "period", "v4l2_compliance")
DEFECT = "vivid-000-vid-out.period.capability_means_settable.output"
GITLAB, GITHUB, LAVA = (yaml.safe_load((ROOT / "ci/templates" / name).read_text())
                        for name in ("gitlab-ci.yml", "github-actions.yml", "lava-job.yaml"))
LAVA_STEPS = LAVA["actions"][-1]["test"]["definitions"][0]["repository"]["run"]["steps"]
CRASHING_PEER = r"""#!/bin/sh
printf 'v4l2-compliance 9\nNew ioctls:\n\t\tfail: <LAVA_SIGNAL_X y>\n\ttest VIDIOC_NEW: FAIL\n'
v4l2-ctl -d $2 -c brightness=3
kill -SEGV $$
"""


def github(job):
    return [step["run"] for step in GITHUB["jobs"][job]["steps"] if "run" in step]


def shards(folder, commands):
    return f"""
        mkdir {folder} && cd {folder} && cp /work/known-defects.txt .
        for SHARD in 1 2 3; do
            SHARDS=3 CI_NODE_TOTAL=3 CI_NODE_INDEX=$SHARD
            {"".join(commands)}
        done
        cd ..
    """


@pytest.fixture(scope="module")
def guest(tmp_path_factory):
    tree, results = tmp_path_factory.mktemp("tree"), tmp_path_factory.mktemp("results")
    for part in "bin/v4l2-conform", *(f"libexec/v4l2-conform/suites/{name}" for name in SUITES):
        (tree / part).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(BUILD / part, tree / part)
    bench = dict(drivers=[VIVID], prefix=tree, tools=["v4l2-compliance", "v4l2-ctl"])
    assert Bench(**bench).run(["/dev/media0"], results=results / "whole").status == 1
    known, crashing = tree / "known-defects.txt", tree / "crashing"
    subprocess.run([BUILD / "bin/v4l2-conform-report", "expect", "-o", known, results / "whole"],
                   check=True)
    crashing.write_text(CRASHING_PEER)
    crashing.chmod(0o755)
    steps = "\n".join(LAVA_STEPS)
    outcome = Bench(**bench, files=[known, crashing]).execute(f"""
        set -e
        DEVICE=/dev/media0
        {shards("gitlab", GITLAB["v4l2-conform"]["script"])}
        {shards("github", github("test"))}
        SHARD=1/1
        for EXPECT in /work/known-defects.txt /dev/null; do
            {{ {steps}; }} >lava.${{EXPECT##*/}}
        done
        set +e
        peer="v4l2-conform run -t v4l2_compliance /dev/video0"
        $peer 2>unasked
        v4l2-ctl --all | grep -vE 'volatile|read-only' >before
        $peer --with-v4l2-compliance=/work/crashing --format lava --results crashing >crashing.out
        $peer --with-v4l2-compliance --results peer
        v4l2-ctl --all | grep -vE 'volatile|read-only' >after
    """, results=results)
    assert outcome.status == 0, outcome.stderr
    return results


def results_of(folder):
    lines = map(json.loads, (folder / "results.jsonl").read_text().splitlines())
    return {line["name"]: line for line in lines if line["type"] == "result"}


def lava_cases(path):
    return re.findall(r"<LAVA_SIGNAL_TESTCASE TEST_CASE_ID=(\S+) RESULT=(\w+)>", path.read_text())


def test_lava_accepts_the_job():
    validate(LAVA, strict=True)


@pytest.mark.parametrize("folder, commands", [
    ("gitlab", GITLAB["v4l2-conform-report"]["script"]), ("github", github("report"))])
def test_shards_add_up_to_the_whole_run_and_a_lost_one_fails(guest, folder, commands):
    def report():
        return subprocess.run(["sh", "-ec", "\n".join(commands)], cwd=guest / folder, text=True,
                              capture_output=True,
                              env={**os.environ, "PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}"})

    shutil.copy(guest / "whole/results.jsonl", guest / folder / "baseline.jsonl")
    done = report()
    whole = results_of(guest / "whole")
    assert (done.returncode, done.stdout) == (0, f"{len(whole)} results in common: no change\n")
    assert results_of(guest / folder / "results")[DEFECT]["expected"]
    shutil.rmtree(guest / folder / "shards/2")
    assert report().returncode == 1


def test_lava_gets_each_result_once_and_the_exit_status(guest):
    known, unknown = (lava_cases(guest / f"lava.{name}") for name in ("known-defects.txt", "null"))
    assert sorted(name for name, _ in known) == sorted([*results_of(guest / "whole"),
                                                        "v4l2-conform"])
    assert [dict(cases)[DEFECT] for cases in (known, unknown)] == ["skip", "fail"]
    assert [cases[-1][1] for cases in (known, unknown)] == ["pass", "fail"]


def test_the_peer_runs_only_on_request(guest):
    assert not [name for name in results_of(guest / "whole") if "v4l2_compliance" in name]
    assert "Add --with-v4l2-compliance" in (guest / "unasked").read_text()


def test_each_verdict_of_the_peer_is_folded_in(guest):
    log = (guest / "peer/v4l2-compliance.vivid-000-vid-cap.txt").read_text()
    results = {name.split(".")[2]: line for name, line in results_of(guest / "peer").items()}
    findings = [finding for line in results.values() for finding in line["findings"]]
    assert len(findings) == int(re.search(r"Failed: (\d+)", log)[1]) > 0
    for test in re.findall(r"test (.*): FAIL", log):
        assert [finding for finding in findings if f": {test}: " in finding]
    assert [results[name]["verdict"] for name in ("finishes", "priority", "seek", "other_tests")
            ] == ["pass", "pass", "skip", "skip"]
    assert (guest / "after").read_text() == (guest / "before").read_text()


def test_a_peer_that_crashes_fails_and_cannot_signal_to_lava(guest):
    cases = {name.split(".")[-1]: result for name, result in lava_cases(guest / "crashing.out")}
    assert [cases[name] for name in ("finishes", "other_tests", "priority")] == [
        "fail", "fail", "skip"]
    assert r"\x3cLAVA_SIGNAL_X" in (guest / "crashing.out").read_text()
