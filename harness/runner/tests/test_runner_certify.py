# SPDX-License-Identifier: GPL-2.0-only
"""certify, against a camera that is told what to do. certify.sh has the cases."""
import re
import subprocess
import tarfile
from pathlib import Path

import pytest
from PIL import Image
from v4l2_conform_vm import Bench
from v4l2_conform_vm.drivers import Driver

HERE = Path(__file__).parent
ROOT = HERE.parents[2]
# A webcam, and a multi-planar instance with a webcam and an S-Video input.
VIVID = Driver("vivid", "n_devs=2 node_types=1,1 num_inputs=1,2 input_types=0,8 multiplanar=1,2")
YUYV, MJPEG = "mode.yuyv-320x240-30fps", "mode.mjpeg-320x240-30fps"


@pytest.fixture(scope="module")
def cases(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("certify")
    (folder / "everything").write_text("fail * hide it\n")
    bench = Bench(drivers=["uvcvideo", "vimc", "bench_video", VIVID], clock="steady", prefix=build,
                  tools=["v4l2-ctl"], files=[folder / "everything"], time_limit=1800,
                  stall_limit=600)
    outcome = bench.execute((HERE / "certify.sh").read_text(), results=folder)
    assert outcome.status == 0, outcome.stderr
    with tarfile.open(folder / "cases.tar") as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture
def case(cases, case_at):
    return lambda name: case_at(cases / name)


def own_results(case):
    """Those of the suite certify, by test and variant."""
    return {line["name"].split(".certify.")[1]: line
            for line in case.lines if ".certify." in line.get("name", "")}


def certificate(case):
    case.validate()
    last = case.lines[-1]
    assert last["type"] == "certificate"
    assert f"Verdict: {last['verdict'].upper()}" in case.read("out")
    return last


def waived_contracts(path):
    return set(re.findall(r"(?m)^(?:fail|flaky|waive)\s+[^.\s]+\.([^.\s]+\.[^.\s]+)",
                          path.read_text()))


@pytest.mark.vm
def test_the_healthy_camera_certifies_in_every_mode_at_its_rate(case):
    general = case("general")
    assert (certificate(general)["verdict"], general.status) == ("pass", 0), general.read("out")
    run = general.lines[0]
    assert run["certify"]["modes_advertised"] == run["certify"]["modes_in_scope"] == 12
    assert [device["kind"] for device in run["devices"]] == ["video", "video", "media"]
    assert run["planned"] == len(general.lines) - 2
    measured = [result["measurement"] for result in own_results(general).values()
                if "measurement" in result]
    assert [each["kind"] for each in measured] == ["mode"] * 12 + ["restart"] * 2 + ["soak"]
    for mode in measured[:12]:
        period = 1000 * mode["interval"][0] / mode["interval"][1]
        assert mode["fps"] == pytest.approx(1000 / period, rel=0.002)
        assert [mode[key] for key in ("dropped", "errored", "broken", "frozen")] == [0] * 4
        assert period <= mode["first_frame_ms"] < mode["reconfigure_ms"] < period + 100
        assert 0 < mode["lag_ms"] < 50
    assert not (general.folder / "frames").exists()


@pytest.mark.vm
@pytest.mark.parametrize("name", ["general", "vivid"])
def test_a_certificate_states_each_defect_that_it_waived(case, name):
    verdict = certificate(case(name))
    assert (verdict["verdict"], case(name).status) == ("pass", 0), case(name).read("out")
    waived = [{"name": line["name"], "reason": line["expected"]}
              for line in case(name).lines if line.get("expected")]
    assert waived and verdict["waived"] == waived
    assert all(each["reason"] in "\n".join(verdict["reasons"]) for each in waived)


@pytest.mark.vm
def test_a_narrow_profile_states_its_scope(case):
    about = case("vivid").lines[0]["certify"]
    assert about["modes_in_scope"] == 8 and about["modes_advertised"] > 1000
    assert about["scope"].startswith(f"8 of the {about['modes_advertised']} advertised modes")
    assert "limit rate 5%" in about["profile"]["rules"] and about["profile"]["shipped"]


@pytest.mark.vm
@pytest.mark.parametrize("name, test, cause, figures", [
    ("slow", MJPEG, "too slow: 24.00 fps", {"fps": 24, "dropped": 0, "exposure_limited": False}),
    ("fast", MJPEG, "too fast: 33.00 fps", {"fps": 33, "dropped": 0}),
    ("jitter", MJPEG, "jitter", {"jitter_percent": 40, "worst_gap_percent": 40, "dropped": 0}),
    ("drop", MJPEG, "the camera did not send them", {"dropped": 6, "dropped_unseen": 6, "fps": 27}),
    ("waived", MJPEG, "the camera did not send them", {"dropped": 6}),
    ("error", MJPEG, "the driver discarded them", {"dropped": 6, "dropped_unseen": 0}),
    ("flagged", MJPEG, "V4L2_BUF_FLAG_ERROR", {"errored": 6, "dropped": 0}),
    ("truncate", YUYV, "truncated or damaged", {"dropped": 6, "dropped_unseen": 0}),
    ("truncate", MJPEG, "without an EOI marker", {"broken": 6, "dropped": 0, "fps": 30}),
    ("freeze", MJPEG, "were frozen", {"frozen": 6, "fps": 30}),
    ("padded", MJPEG, "were frozen", {"repeated": 30, "fps": 30}),
    ("pause", MJPEG, "the stream paused", {"dropped": 0, "fps": 30}),
    ("comes_to_freeze", MJPEG, "the brightness control does not move it", {}),
    ("live", MJPEG, "'scene live'", {"frozen": 60, "fps": 30}),
    ("slow_start", MJPEG, "the start is slow", {"first_frame_ms": 5033}),
    ("bad_start", "restart.mjpeg-320x240-30fps", "SOI", {"starts": 10, "broken": 2}),
    ("stop", MJPEG, "the stream stopped", {}),
    ("dark", MJPEG, "auto-exposure lowers it", {"fps": 10, "exposure_limited": True}),
    ("stall", "controls_answer", '"Contrast" (CONTRAST) gave EPIPE', {}),
    ("unplug", YUYV, "the camera disconnected", {"errored": 0}),
    ("demanding", "required_mode.mjpeg-1920x1080-30fps", "the nearest is MJPEG 1280x720 30", {}),
    ("demanding", "required_control.hue", "no control HUE", {}),
])
def test_each_defect_fails_with_its_cause_and_its_figures(case, name, test, cause, figures):
    verdict, result = certificate(case(name)), own_results(case(name))[test]
    assert (verdict["verdict"], case(name).status) == ("fail", 1)
    assert (result["verdict"], result["expected"]) == ("fail", None)
    assert cause in result["findings"][0]
    assert any(reason.startswith(result["name"]) and cause in reason
               for reason in verdict["reasons"])
    assert {key: result["measurement"][key] for key in figures} == pytest.approx(figures, rel=0.02)


@pytest.mark.vm
@pytest.mark.parametrize("name", ["still", "comes_to_still", "isochronous", "graph"])
def test_a_legal_camera_passes_its_mode_but_part_of_a_run_is_incomplete(case, name):
    result = own_results(case(name))[MJPEG]
    assert (result["verdict"], result["measurement"]["frozen"]) == ("pass", 0)
    assert bool(result["measurement"]["repeated"]) == ("still" in name)
    assert (certificate(case(name))["verdict"], case(name).status) == ("incomplete", 2)
    assert "narrowed to 1 of" in certificate(case(name))["reasons"][0]
    assert case(name).junit_counts() == (2, 0, 1, 0)


@pytest.mark.vm
def test_what_the_camera_has_meets_the_requirement(case):
    results = own_results(case("demanding"))
    assert results["required_mode.mjpeg-320x240-60fps"]["verdict"] == "pass"
    assert results["required_control.zoom-absolute"]["verdict"] == "pass"


@pytest.mark.vm
def test_the_rerun_command_measures_the_same_mode(case):
    again = case("rerun").read("out")
    assert "0 passed, 1 failed" in again
    assert own_results(case("slow"))[MJPEG]["findings"][0] in again


@pytest.mark.vm
def test_an_interrupted_run_is_incomplete_and_resumes(case):
    cut, resumed = case("interrupted"), case("resumed")
    assert certificate(cut)["verdict"] == "incomplete" and cut.status == 143
    assert any("interrupted" in reason for reason in certificate(cut)["reasons"])
    assert [result["verdict"] for result in own_results(resumed).values()] == ["pass"] * 5
    assert own_results(resumed)[YUYV] == own_results(cut)[YUYV]
    assert [line["type"] for line in resumed.lines if line["type"] != "result"] == [
        "run", "resume", "certificate"]
    assert not any("interrupted" in reason for reason in certificate(resumed)["reasons"])
    assert case("other_profile").status == 2 and "the profile" in case("other_profile").read("err")


@pytest.mark.vm
def test_a_soak_takes_constant_memory_and_must_not_be_cut_short(case):
    soak = case("soak")
    result, = own_results(soak).values()
    assert result["verdict"] == "pass" and result["measurement"]["frames"] in (750, 751)
    assert result["measurement"]["gaps_per_point"] == 4
    assert "VmData" in soak.read("memory3") and soak.read("memory3") == soak.read("memory20")
    assert "asks for a soak of 1 min, and --soak cut that to 25 s" in soak.read("out")


@pytest.mark.vm
def test_a_busy_machine_is_not_the_cameras_fault(case):
    result, = own_results(case("starved")).values()
    assert result["verdict"] == "error" and "this machine" in result["reason"]
    assert certificate(case("starved"))["verdict"] == "incomplete"


@pytest.mark.vm
def test_saved_frames_show_one_scene_in_both_formats(case):
    pictures = case("pictures")
    raw, coded = (Image.open(pictures.folder / result["measurement"]["frame"]).convert("RGB")
                  for result in own_results(pictures).values())
    assert raw.size == coded.size == (320, 240)
    pairs = zip(raw.resize((4, 3)).tobytes(), coded.resize((4, 3)).tobytes())
    assert max(abs(a - b) for a, b in pairs) < 25
    assert pictures.prove().returncode and "# certificate: incomplete" in pictures.read("out")


@pytest.mark.vm
def test_inputs_ranges_and_pipelines_are_measured(case):
    def verdicts(name):
        case(name).validate()
        return {test: result["verdict"] for test, result in own_results(case(name)).items()}

    assert verdicts("inputs") == {"mode.input0-nv12m-320x180-30fps": "pass",
                                  "mode.input1-yuyv-320x240-25fps": "pass"}
    assert "A range of sizes stands for" in case("inputs").lines[0]["certify"]["scope"]
    assert list(verdicts("range").values()) == ["pass"]
    assert own_results(case("range")).popitem()[1]["measurement"]["interval"] == [1, 24]
    assert verdicts("pipeline") == {"mode.as-configured": "pass"}
    assert "The rate of 1 stream was not judged" in certificate(case("pipeline"))["reasons"][-1]


@pytest.mark.vm
def test_the_camera_is_left_as_it_was_found(case):
    assert case("inputs").read("before") == case("inputs").read("after") != ""
    assert case("dark").read("after").split() == ["exposure_dynamic_framerate:", "1"]


@pytest.mark.vm
def test_a_metadata_node_leads_to_its_camera(case):
    assert case("metadata").status == 2
    assert re.search(r"captures no video\. Name /dev/video\d", case("metadata").read("err"))


@pytest.fixture
def runner(build, tmp_path):
    return lambda *arguments: subprocess.run([build / "bin/v4l2-conform", *arguments],
                                             cwd=tmp_path, capture_output=True, text=True)


@pytest.mark.parametrize("arguments, message", [
    ("certify", "takes one camera"),
    ("certify --all", "takes one camera"),
    ("certify --profile webcan /dev/null", "one of: general, mainline-defects, vivid-webcam"),
    ("certify --profile loop.txt /dev/null", "loop.txt:2: loop.txt includes itself"),
    ("certify --soak 10 /dev/null", "--soak: '10' is not a time"),
    ("certify --save-frames /dev/null", "Add --results"),
    ("certify --expect hide.txt /dev/null", "hide.txt:1: 'certify.mode' names a measurement"),
    ("certify --profile WebCam /nonexistent", "/nonexistent"),
    ("run --soak 10s /dev/null", "'run' has no option --soak"),
])
def test_bad_input_is_refused(runner, tmp_path, arguments, message):
    (tmp_path / "loop.txt").write_text("include general\ninclude loop.txt\n")
    (tmp_path / "hide.txt").write_text("fail certify.mode it is slow\n")
    done = runner(*arguments.split())
    assert done.returncode == 2 and message in done.stderr


def test_its_tests_are_explained_but_are_no_contracts(runner):
    assert "certify." not in runner("list").stdout
    explained = runner("explain", "cam-0.certify.mode.yuyv-640x480-30fps").stdout
    assert "v4l2-conform certify -t certify.mode DEVICE" in explained


def test_the_shipped_profiles_waive_only_what_the_bench_shows():
    shown = set().union(*map(waived_contracts, (ROOT / "ci/expectations").glob("*.txt")))
    for profile in (ROOT / "profiles").glob("*.txt"):
        assert waived_contracts(profile) - shown == set()
