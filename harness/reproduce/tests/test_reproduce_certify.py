# SPDX-License-Identifier: GPL-2.0-only
"""Reproducers for the failures of certify, whose faults are those of the emulated camera."""
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", ROOT / "build")).absolute()
sys.path[:0] = [str(ROOT / folder) for folder in ("ci", "fixtures/faults", "fixtures/vm")]

from reproducers import COMPILE  # noqa: E402
from v4l2_conform_vm import Bench  # noqa: E402

pytestmark = pytest.mark.vm

# A parameter of the camera: its bad value, its good one, the test that fails, and what is shown.
FAULTS = {
    "speed": ("80", "100", "certify.mode.mjpeg-320x240-30fps", "expected 33333 us, got 41"),
    "stall": ("brightness", "none", "certify.controls_answer", "got Broken pipe"),
}


def firmware(name, value):
    return f"echo {value} >/sys/module/bench_uvc/parameters/{name}\n"


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("programs")
    bench = Bench(drivers=["uvcvideo"], clock="steady", tools=["v4l2-ctl"], prefix=BUILD,
                  stall_limit=600)
    written = bench.execute("set -e\n" + "".join(
        f"{firmware(name, bad)}v4l2-conform reproduce -o {name}.c {test} /dev/video0\n"
        f"{firmware(name, good)}" for name, (bad, good, test, _) in FAULTS.items()), results=folder)
    assert written.status == 0, written.stderr
    for name in FAULTS:
        subprocess.run([*COMPILE, "-o", name, f"{name}.c"], cwd=folder, check=True)
    # The recording too began with that value in uvcvideo's cache.
    bench.execute("v4l2-ctl -C brightness\n" + "".join(
        f"{firmware(name, value)}cp {name} /tmp; /tmp/{name} >/tmp/out; echo exit $? >>/tmp/out\n"
        f"cp /tmp/out {name}.{value}\n"
        for name, fault in FAULTS.items() for value in fault[:2]), results=folder)
    return folder


@pytest.mark.parametrize("name", FAULTS)
def test_a_program_fails_on_bad_firmware_and_passes_on_good(outputs, name):
    bad, good, _, shown = FAULTS[name]
    faulty, fixed = ((outputs / f"{name}.{value}").read_text() for value in (bad, good))
    assert shown in faulty and faulty.endswith("exit 1\n")
    assert fixed.endswith("The fault does not show.\nexit 0\n")
