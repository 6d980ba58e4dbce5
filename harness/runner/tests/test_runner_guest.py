# SPDX-License-Identifier: GPL-2.0-only
"""Judges what scenarios.sh recorded on a real vivid device."""
import re
import signal

import pytest
from junitparser import JUnitXml

pytestmark = pytest.mark.vm

CAMERA = "vivid-000-vid-cap"
AS_FOUND = "brightness: 128\n"


def junit_outcomes(case):
    suite, = JUnitXml.fromfile(str(case.folder / "junit.xml"))
    return {test.name.split(".")[0]: test.result[0] for test in suite if test.result}


@pytest.mark.parametrize("name, status", [
    ("passing", 0), ("expected", 0), ("idle_holder", 0), ("setup", 0),
    ("failing", 1), ("strict", 1), ("timeout", 1), ("restored", 1), ("fixed", 1), ("stale", 1),
    ("error", 2), ("vanished", 2), ("unjudged", 4), ("excluded", 4),
    ("hostile", 1), ("one_way", 1), ("one_way_pass", 2), ("lacking", 4),
])
def test_exit_status_and_schema(guest, name, status):
    case = guest(name)
    assert case.status == status, case.read("err")
    case.validate()
    assert case.lines[0]["planned"] == len(case.results)


def test_verdicts(guest):
    assert guest("failing").verdicts == {
        "good_passes": "pass", "good_skips": "skip", "good_warns": "warn", "bad_fails": "fail",
        "bad_cannot_judge": "error", "bad_crashes": "crash"}
    assert guest("lacking").verdicts == {"lack_is_found": "skip", "lack_is_remembered": "skip"}
    assert guest("strict").verdicts == {"good_warns": "fail"}
    assert "--strict" in guest("strict").results["good_warns"]["rerun"]
    passed = guest("failing").results["good_passes"]
    assert (passed["ioctls"], passed["trace"]) == (["VIDIOC_QUERYCAP"], [])


def test_other_tools_read_a_passing_run(guest):
    case = guest("passing")
    assert case.prove().returncode == 0 and "Tests=3," in case.prove().stdout
    assert case.kunit() == (0, {"passed": 2, "skipped": 1})
    assert case.junit_counts() == (3, 0, 0, 1)


def test_other_tools_read_a_failing_run(guest):
    case = guest("failing")
    assert case.prove().returncode == 1 and "Tests: 6 Failed: 3)" in case.prove().stdout
    assert case.kunit() == (1, {"passed": 2, "skipped": 1, "failed": 3})
    assert case.junit_counts() == (6, 2, 1, 1)
    failure = junit_outcomes(case)["bad_fails"]
    assert failure.message == "the card is vivid" and failure.message in failure.text


def test_a_moved_install_works(guest):
    case = guest("moved")
    out, (_, counts) = case.read("out"), case.kunit()
    # vivid has defects, so this is about the runner: it judges everything that it planned.
    assert (case.status, case.read("err")) == (1 if "failed" in counts else 0, "")
    assert out.startswith(f"TAP version 13\n1..{sum(counts.values())}\n")
    assert "# ERROR" not in out and "Parse errors" not in case.prove().stdout
    assert re.search(rf"^ok \d+ {CAMERA}.parm.zero_readbuffers_keeps_current\S*$",
                     out, re.MULTILINE)


def test_human_output(guest):
    *_, failure, summary = guest("human").read("out").split("\n\n")
    assert re.sub(r"= 0 \{.*", "= 0", failure).splitlines() == [
        f"FAIL  {CAMERA}.sample.bad_fails.capture  (required)",
        "  It fails.",
        "  the card is vivid",
        "    VIDIOC_QUERYCAP = 0",
        "  spec   https://docs.kernel.org/userspace-api/media/v4l/vidioc-querycap.html",
        "  rerun  v4l2-conform run -t sample.bad_fails.capture /dev/video0"]
    assert re.fullmatch(r"1 passed, 1 failed, 1 warning, 1 skipped \([\d.]+ s\)\n", summary)
    assert "good_skips" not in guest("human").read("out")
    assert guest("verbose").read("out").splitlines()[:3] == [
        f"PASS  {CAMERA}.sample.good_passes.capture",
        "  note   the card is vivid",
        f"SKIP  {CAMERA}.sample.good_skips.capture  (nothing to do on vivid)"]
    assert "nothing was judged" in guest("unjudged").read("out")


def test_devices_shows_the_graph(guest):
    assert re.search(rf"^/dev/media0 .* media .*\n(  .*\n)*  /dev/video0 +{CAMERA} +video +vivid ",
                     guest("devices").read("out"), re.MULTILINE)


@pytest.mark.parametrize("name", ["all", "graph"])
def test_many_nodes_at_once(guest, name):
    run, *results = guest(name).lines
    names = [device["name"] for device in run["devices"]]
    assert names == sorted(set(names)) and len(names) == 3
    assert [result["device"] for result in results] == [CAMERA]


def test_results_alone_writes_no_junit(guest):
    assert {file.name for file in (guest("results_only").folder / "a/b").iterdir()} == {
        "results.jsonl", "journal"}


def test_a_timeout_shows_the_stuck_call(guest):
    result = guest("timeout").results["slow_hangs"]
    assert (result["verdict"], result["reason"]) == (
        "timeout", "the test did not end within 5 s, in VIDIOC_DQEVENT on /dev/video0")
    assert any(frame.startswith("v4l2_event_dequeue+") for frame in result["stack"])
    assert result["trace"][-1] == "VIDIOC_DQEVENT did not return"
    assert (guest("timeout").read("after"), guest("timeout").read("err")) == (AS_FOUND, "")


def test_a_crash_keeps_its_findings_and_the_run_goes_on(guest):
    results = guest("restored").results
    assert "SIGSEGV" in results["bad_crashes"]["reason"]
    assert results["bad_crashes"]["findings"] == ["found before the crash"]
    assert results["bad_crashes"]["trace"][-1].startswith("VIDIOC_S_CTRL")
    assert results["state_shows"]["notes"] == ["brightness 128"]


@pytest.mark.parametrize("name", ["INT", "TERM", "HUP", "PIPE"])
def test_an_interrupted_run_restores_and_finishes_its_files(guest, name):
    case = guest(name)
    assert case.read("after") == AS_FOUND
    assert (case.lines[0]["planned"], case.verdicts) == (3, {"slow_hangs": "error"})
    assert case.junit_counts() == (2, 0, 2, 0)
    if name != "PIPE":
        assert case.status == 128 + signal.Signals[f"SIG{name}"]
        assert case.read("out").endswith("Bail out! the run was interrupted\n")


def test_a_failed_restore_is_blamed_once(guest):
    crashed, *later = guest("one_way").results.values()
    assert crashed["verdict"] == "crash" and "Brightness" in crashed["unrestored"]
    assert [(result["verdict"], "unrestored" in result) for result in later] == [
        ("pass", False)] * 2
    assert guest("one_way_pass").verdicts == {"state_changes": "error", "state_shows": "pass"}
    assert "is not as it was found" in guest("one_way_pass").read("err")


def test_a_drivers_text_stays_text(guest):
    card = r'<a>&" # SKIP\x0anot ok 9 \\xff' + "A" * 8
    case = guest("hostile")
    assert case.lines[0]["devices"][0]["card"] == card
    assert case.results["bad_fails"]["findings"] == [f"the card is {card}"]
    assert "Tests: 4 Failed: 1)" in case.prove().stdout
    assert "Parse errors" not in case.prove().stdout
    assert case.kunit() == (1, {"passed": 2, "skipped": 1, "failed": 1})
    assert case.junit_counts() == (4, 1, 0, 1)
    assert junit_outcomes(case)["good_skips"].message == f"nothing to do on {card}"
    assert f"\n  the card is {card}\n" in guest("hostile_human").read("out")
    assert f"  {card}\n" in guest("hostile_devices").read("out")


def test_a_full_disk_is_an_error(guest):
    case = guest("full")
    assert (case.status, case.read("after")) == (2, AS_FOUND)
    assert "cannot write /dev/full: No space left" in case.read("err")


def test_an_expected_failure_fails_no_reader(guest):
    case = guest("expected")
    assert {name: result["expected"] for name, result in case.results.items()
            if result["expected"]} == {"bad_fails": "a # defect"}
    assert case.prove().returncode == 0
    assert case.kunit() == (0, {"passed": 2, "skipped": 2})
    assert case.junit_counts() == (4, 0, 0, 2)


def test_an_unexpected_pass_fails_every_reader(guest):
    case = guest("fixed")
    assert case.prove().returncode == 1
    assert case.kunit() == (1, {"failed": 1})
    assert "fixed since" in junit_outcomes(case)["good_passes"].message


def test_a_stale_entry_is_named(guest):
    case = guest("stale")
    assert case.lines[-1]["reason"].startswith("/tmp/stale:1: ")
    assert case.prove().returncode != 0
    assert case.junit_counts() == (4, 1, 0, 1)


def test_setup_holds_between_tests_and_is_undone(guest):
    case = guest("setup")
    assert case.results["state_shows"]["notes"] == ["brightness 50"]
    assert (case.read("after"), case.read("err")) == (AS_FOUND, "noise\n")


@pytest.mark.parametrize("name, message", [
    ("bad_setup", "ended with status 1"),
    ("no_match", r"Did you mean sample.good_passes\?"),
    ("no_exclusion", "-x 'sample.gone' matches no test"),
    ("other_device", "no test that applies to these devices"),
    ("in_use", r"/dev/video0 is in use: v4l2-ctl \(pid \d+\) has its buffers"),
])
def test_a_refused_run_changes_nothing(guest, name, message):
    case = guest(name)
    assert (case.status, case.read("out"), case.read("after")) == (2, "", AS_FOUND)
    assert re.search(message, case.read("err"))
    assert case.read("results.jsonl") == "earlier\n"
    assert not (case.folder / "junit.xml").exists()


@pytest.mark.parametrize("name, message", [("no_permission", "as root"),
                                           ("junit_is_device", "names a device")])
def test_other_refusals(guest, name, message):
    assert guest(name).status == 2
    assert message in guest(name).read("err")


def test_the_driver_is_not_blamed_for_others(guest):
    taken = guest("taken")
    assert taken.verdicts == {"bad_fails": "fail", "odd_needs_the_queue": "error"}
    assert "v4l2-ctl (pid" in taken.results["odd_needs_the_queue"]["reason"]
    assert guest("vanished").results["odd_unplugs"]["reason"] == "/dev/video0 has vanished"


def test_the_rerun_command_survives_a_shell(guest):
    assert guest("odd_path").verdicts == {"bad_fails": "fail"}
    assert guest("odd_rerun").status == 1
    assert guest("odd_rerun").read("out").startswith(f"FAIL  {CAMERA}.sample.bad_fails")
