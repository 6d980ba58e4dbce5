# SPDX-License-Identifier: GPL-2.0-only
"""Drivers that hang, warn, crash and vanish. Judges what survival.sh recorded, and a panic."""
import re
import signal
from dataclasses import replace

import pytest

from v4l2_conform_vm import GuestError

pytestmark = pytest.mark.vm

TESTS = ("before", "provokes", "after")
PASSED = ("pass",) * 3
DEVICES = {"vimc": "vimc-raw-capture-0", "vivid": "vivid-000-vid-cap"}
PLAN = [f"{device}.trial.{test}" for device in DEVICES.values() for test in TESTS]


def results(case):
    found = [line for line in case.lines if line["type"] == "result"]
    assert len({result["name"] for result in found}) == len(found)
    return {result["name"]: result for result in found}


def result(case, test="provokes", card="vivid"):
    return results(case)[f"{DEVICES[card]}.trial.{test}"]


def tap_names(case):
    return re.findall(r"(?m)^(?:not )?ok \d+ (\S+)", case.read("out"))


def assert_whole(case, status, vivid, vimc=PASSED):
    """Every output has every result, and TAP has them in the order of the plan."""
    assert case.status == status, case.read("out")
    case.validate()
    assert {name: each["verdict"] for name, each in results(case).items()} == dict(
        zip(PLAN, vimc + vivid))
    assert tap_names(case) == PLAN
    bad = [verdict for verdict in vimc + vivid if verdict != "pass"]
    assert case.junit_counts() == (6, len(bad) - bad.count("error"), bad.count("error"), 0)


def assert_as_it_was(case):
    assert "contrast: 77" in case.read("before") and "[ENABLED]" in case.read("before")
    assert case.read("after") == case.read("before")


@pytest.mark.parametrize("name, status, vivid", [
    ("hang", 1, ("pass", "timeout", "pass")),
    ("unkillable", 1, ("pass", "timeout", "error")),
    ("restore_hangs", 1, ("pass", "timeout", "pass")),
    ("save_hangs", 1, ("timeout", "error", "error")),
    ("warn", 1, ("pass", "fail", "pass")),
    ("warn_in_worker", 1, ("pass", "fail", "pass")),
    ("warn_in_interrupt", 1, ("pass", "fail", "pass")),
    ("taint", 1, ("pass", "fail", "pass")),
    ("oops", 1, ("pass", "crash", "pass")),
    ("crowded", 0, PASSED),
    ("after_TERM", 0, PASSED),
    ("after_KILL", 0, PASSED),
    ("after_torn", 0, PASSED),
    ("after_given_up", 1, ("timeout", "pass", "pass")),
    ("complete", 1, ("pass", "timeout", "pass")),
])
def test_only_the_guilty_test_fails_and_the_cards_are_put_back(survivor, name, status, vivid):
    case = survivor(name)
    assert_whole(case, status, vivid)
    assert_as_it_was(case)
    assert "v4l2-conform:" not in case.read("err")


@pytest.mark.parametrize("name, test, reason", [
    ("hang", "provokes", "the test did not end within 3 s, in VIDIOC_LOG_STATUS on /dev/video0"),
    ("unkillable", "provokes", "in VIDIOC_LOG_STATUS on /dev/video0, and could not be killed"),
    ("restore_hangs", "provokes", "restoring the device's state blocked, in VIDIOC_S_FMT on /dev"),
    ("restore_unkillable", "provokes", "restoring the device's state blocked, in VIDIOC_S_FMT"),
    ("save_hangs", "before", "saving the device's state blocked, in VIDIOC_G_FMT on /dev/video0"),
])
def test_a_timeout_shows_the_call_and_the_kernel_stack(survivor, name, test, reason):
    stuck = result(survivor(name), test)
    assert reason in stuck["reason"]
    assert any(frame.startswith("fault_ioctl+") for frame in stuck["stack"])
    assert f"#   stack  {stuck['stack'][0]}\n" in survivor(name).read("out")


@pytest.mark.parametrize("name, status, verdict, why", [
    ("unkillable", 1, "timeout", "vivid-000-vid-cap.trial.provokes is stuck in the kernel"),
    ("restore_unkillable", 1, "timeout", "restoring the device's state blocked"),
    ("unplug", 2, "error", "/dev/video0 has vanished"),
])
def test_a_lost_card_does_not_stop_the_other(survivor, name, status, verdict, why):
    case = survivor(name)
    assert_whole(case, status, ("pass", verdict, "error"))
    assert result(case, "after")["reason"].startswith(f"the device was lost: {why}")
    assert case.read("after").endswith(case.read("before").split("Media controller API")[1])


def test_a_lost_card_keeps_its_tests_for_the_next_boot_if_one_can_be_had(survivor):
    case = survivor("given_up")
    assert case.status == 1 and case.read("err").count("rebooting") == 1
    assert [name for name in results(case) if "vivid" in name] == [PLAN[3]]
    assert "--when-lost failed" in survivor("restore_unkillable").read("err")


def test_a_probe_that_blocks_refuses_the_run(survivor):
    case = survivor("probe_hangs")
    assert (case.status, case.read("out")) == (2, "")
    assert re.search(r"(?s)in VIDIOC_ENUMINPUT on /dev/video0.*stack  fault_ioctl",
                     case.read("err"))


@pytest.mark.parametrize("name, headline, line", [
    ("warn", "WARNING: CPU", "v4l2_fault: warning from line"),
    ("warn_in_worker", "WARNING: CPU", "Comm: kworker"),
    ("warn_in_interrupt", "WARNING: CPU", "<IRQ>"),
    ("oops", "BUG: kernel NULL pointer dereference", "RIP: 0010:mishap_cause"),
    ("taint", "new taint I", ""),
])
def test_the_kernel_is_quoted(survivor, name, headline, line):
    guilty = result(survivor(name))
    assert f"the kernel logged: {headline}" in guilty["reason"]
    assert line in "\n".join(guilty.get("kernel_log", []))


def test_a_user_without_the_log_is_told_once(survivor):
    case = survivor("no_log")
    assert case.status == 0 and case.read("out").startswith("3 passed")
    assert re.fullmatch(r"v4l2-conform: /dev/kmsg: .*run as root.*\n", case.read("err"))


def runs_of(case, card):
    return case.read("journal").count(f"\t{DEVICES[card]}.trial.provokes\n")


def test_suspects_run_again_only_if_the_log_names_nobody(survivor):
    assert runs_of(survivor("warn"), "vivid") == 1
    assert [runs_of(survivor("warn_in_worker"), card) for card in DEVICES] == [2, 2]
    assert runs_of(survivor("oops"), "vivid") == 1


def test_a_warning_that_nobody_repeats_blames_nobody_and_passes_nobody(survivor):
    case = survivor("warn_once")
    doubtful = ("pass", "error", "pass")
    assert_whole(case, 2, doubtful, doubtful)
    assert "none of them did that again alone" in result(case, card="vimc")["reason"]


def test_a_failure_for_want_of_room_is_tried_alone(survivor):
    assert result(survivor("crowded"))["notes"] == [
        "it ran again alone; beside other cards' tests: no memory"]


@pytest.mark.parametrize("name", ["INT", "TERM", "HUP", "PIPE", "KILL"])
def test_a_signal_loses_no_result(survivor, name):
    case = survivor(name)
    assert_as_it_was(case)
    verdicts = {name: each["verdict"] for name, each in results(case).items()}
    assert verdicts == dict(zip(PLAN, ["pass"] * 4 + ["error"] * (name != "KILL")))
    if name != "PIPE":
        assert case.status == 128 + signal.Signals[f"SIG{name}"]
    if name != "KILL":
        assert case.junit_counts() == (6, 0, 2, 0)


def test_resuming_keeps_what_was_finished(survivor):
    earlier = survivor("KILL").read("results.jsonl")
    assert survivor("after_KILL").read("results.jsonl").startswith(earlier)
    resumed, = (line for line in survivor("after_KILL").lines if line["type"] == "resume")
    assert (resumed["in_flight"], resumed["went_down"]) == ([PLAN[4]], False)


def test_resuming_a_complete_run_repeats_its_output(survivor):
    assert survivor("complete").read("results.jsonl") == survivor("hang").read("results.jsonl")
    assert survivor("complete").read("out") == survivor("hang").read("out").replace(
        " --timeout 3", "")


def test_another_plan_is_refused(survivor):
    case = survivor("other_plan")
    assert (case.status, case.read("out")) == (2, "")
    assert "it is of another run" in case.read("err")
    for name in "results.jsonl", "journal":
        assert case.read(name) == survivor("after_TERM").read(name)


def test_a_full_disk_stops_the_run_and_it_can_be_resumed(survivor):
    full, resumed = survivor("full"), survivor("after_full")
    assert full.status == 2 and "No space left on device. Make room and add" in full.read("err")
    assert full.read("out").endswith("Bail out! the results could not be written\n")
    assert 0 < len(results(full)) < 8
    assert_as_it_was(full)
    assert resumed.status == 0 and resumed.junit_counts() == (8, 0, 0, 0)
    assert resumed.read("results.jsonl").startswith(full.read("results.jsonl"))
    assert sorted(results(resumed)) == sorted(tap_names(resumed))


def test_two_runs_cannot_share_a_card(survivor):
    case = survivor("first")
    assert re.fullmatch(rf"v4l2-conform: /dev/video1 is in use by another run \(pid "
                        rf"{case.read('pid').strip()}: v4l2-conform run --results first .*\n2\n",
                        case.read("second"))
    assert len(results(case)) == 5
    assert_as_it_was(case)


def test_a_disruptive_suite_runs_last_and_the_card_comes_back(survivor):
    case = survivor("unbind")
    path = case.read("path").strip()
    assert case.status == 0 and path != "/dev/video0"
    assert [".unbinder." in name for name in results(case)] == [False] * 6 + [True] * 3
    assert results(case)[f"{DEVICES['vivid']}.unbinder.finds_it_again"]["notes"] == [f"at {path}"]
    assert_as_it_was(case)


@pytest.fixture
def panicking(tmp_path):
    """The options of a run in whose guests, each in turn, vivid's call panics."""
    (tmp_path / "setup").write_text("cat /work/panic >/sys/kernel/debug/v4l2_fault/program\n")
    return ["--setup", str(tmp_path / "setup"), "--junit", str(tmp_path / "junit.xml"),
            "--format", "tap", "-t", "trial", "/dev/video0", "/dev/video2"]


def test_the_launcher_resumes_after_a_panic(trial_bench, panicking, case_at, tmp_path):
    with pytest.raises(GuestError, match="limit of 0 reboots"):
        replace(trial_bench, reboots=0).run(panicking, results=tmp_path)
    case = case_at(tmp_path)
    earlier = case.read("results.jsonl")
    assert PLAN[3] in results(case) and f"\t{PLAN[4]}\n" in case.read("journal")

    # It takes a second panic to tell which of two tests in flight caused the first.
    outcome = trial_bench.run([*panicking, "--resume"], results=tmp_path)
    (tmp_path / "out").write_bytes(outcome.stdout)
    (tmp_path / "status").write_text(str(outcome.status))
    assert_whole(case, 1, ("pass", "crash", "pass"))
    assert case.read("results.jsonl").startswith(earlier)
    assert case.read("out").count("TAP version") == 1
    assert "Parse errors" not in case.prove().stdout
    assert result(case)["reason"].startswith(
        "the machine went down: Kernel panic - not syncing: v4l2_fault: panic from line")
    assert any("mishap_cause" in line for line in result(case)["kernel_log"])
    assert "Kernel panic" in case.read("panic-1.log")


def test_the_launcher_gives_a_lost_card_a_new_guest(trial_bench, panicking, case_at, tmp_path):
    (tmp_path / "setup").write_text(
        "! mkdir /results/once || cat /work/save_hangs >/sys/kernel/debug/v4l2_fault/program\n")
    outcome = trial_bench.run([*panicking, "--timeout", "3"], results=tmp_path)
    (tmp_path / "out").write_bytes(outcome.stdout)
    (tmp_path / "status").write_text(str(outcome.status))
    assert_whole(case_at(tmp_path), 1, ("timeout", "pass", "pass"))
