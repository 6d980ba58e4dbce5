# SPDX-License-Identifier: GPL-2.0-only
"""A suite's binary as a plain kselftest, with no runner."""
import os
import re
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.vm

BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", Path(__file__).resolve().parents[3] / "build"))
SCRIPT = """
alone() { name=$1; shift; "$@" >$name 2>&1; echo $? >$name.status; }
PATH=$PATH:/usr/libexec/v4l2-conform/suites
v4l2-ctl -v width=1280,height=720 -p 15 >/dev/null
v4l2-ctl -I -V -P >before
alone passing env V4L2_CONFORM_DEVICES=/dev/video0 period -T listed_after_change_of_size
v4l2-ctl -I -V -P >after
alone failing period -t capability_means_settable
alone other_kind env V4L2_CONFORM_DEVICES=/dev/video0 pad_crop
alone missing env V4L2_CONFORM_DEVICES=/dev/video99 period
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    subprocess.run([BUILD / "bin/v4l2-conform-vm", "--driver", "vivid", "--tool", "v4l2-ctl",
                    "--results", folder, "--exec", SCRIPT], check=True)
    return lambda name: (folder / name).read_text()


def test_it_prints_the_harness_tap_and_puts_the_device_back(read):
    planned = int(re.search(r"(?m)^1\.\.(\d+)$", read("passing"))[1])
    results = re.findall(r"(?m)^(?:not )?ok \d+ period\.vivid-000-vid-cap\.", read("passing"))
    assert len(results) == planned > 10
    assert read("passing.status") == "0\n"
    assert "1280/720" in read("before") and read("after") == read("before")


def test_without_devices_it_takes_all_and_explains_a_failure(read):
    assert re.search(r"(?m)^ok \d+ period\.vivid-001-vid-cap\.", read("failing"))
    assert re.search(r"(?m)^not ok \d+ period\.vivid-000-vid-out\.", read("failing"))
    assert "expected success, got ENOTTY" in read("failing")
    assert "vidioc-g-parm.html" in read("failing")
    assert read("failing.status") == "1\n"


def test_no_device_of_its_kind_is_a_skip_and_a_bad_path_is_not(read):
    assert read("other_kind.status") == "4\n"
    assert read("missing.status") == "1\n" and "/dev/video99: No such file" in read("missing")
