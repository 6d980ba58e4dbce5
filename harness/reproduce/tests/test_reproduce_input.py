# SPDX-License-Identifier: GPL-2.0-only
"""Bad command lines of "reproduce". None of them gets as far as a device."""
import os
import subprocess
from pathlib import Path

import pytest

BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", Path(__file__).parents[3] / "build")).absolute()
TEST = "parm.zero_readbuffers_keeps_current"


@pytest.mark.parametrize("arguments, complaint", [
    ([], "no test is named"),
    (["/dev/null"], "no test is named"),
    (["parm", "node"], "is not the name of a test"),
    ([TEST + "s", "node"], f"Did you mean {TEST}"),
    ([TEST], "does not say which device"),
    ([TEST, "node", "other"], "the device is given twice"),
    ([TEST, "node"], "node"),
    ([TEST, "bug.c"], "bug.c"),
    ([TEST, "node", "--output", "again.c"], "--output is given twice"),
    ([TEST, "node", "--shard", "1/2"], "'reproduce' has no option --shard"),
    ([TEST, "node", "--timeout", "soon"], "--timeout 'soon' is not a time"),
    ([TEST, "node", "--seed"], "--seed needs a value"),
    (["kernel.leak.cam_open.cam"], "Name the test that it came in"),
    (["cam.certify.mode.yuyv-640x480-30fps"], "needs the camera's node"),
    ([TEST, "node", "--profile", "webcam"], "only for a test of certify"),
    (["v4l2_compliance.*", "node"], "calls cannot be recorded"),
])
def test_is_refused_and_an_earlier_program_is_kept(tmp_path, arguments, complaint):
    (tmp_path / "bug.c").write_text("earlier")
    run = reproduce(tmp_path, "--output", "bug.c", *arguments)
    assert (run.returncode, run.stdout) == (2, "")
    assert complaint in run.stderr.replace("mean '", "mean ")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("bug.c", "earlier")]


@pytest.mark.parametrize("output", ["missing/bug.c", "."])
def test_an_output_that_cannot_be_written_is_refused_first(tmp_path, output):
    run = reproduce(tmp_path, "-o", output, TEST, "node")
    assert run.returncode == 2
    assert f"cannot write {output}" in run.stderr


def reproduce(folder, *arguments):
    return subprocess.run([BUILD / "bin/v4l2-conform", "reproduce", *arguments], cwd=folder,
                          capture_output=True, text=True)
