# SPDX-License-Identifier: GPL-2.0-only
"""ci/run-virtual, in a tree whose launcher only prints its arguments and copies results."""
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from report_samples import result, run, write

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", ROOT / "build")).absolute()
LAUNCHER = '#!/bin/sh\necho "$@"\n[ -z "$INTO" ] || cp -r sample/. "$INTO"\nexit "$STATUS"\n'


@pytest.fixture
def launch(tmp_path):
    for name, text in {"build/bin/v4l2-conform-vm": LAUNCHER, "build/build.ninja": "",
                       "cmake": "#!/bin/sh\n", "ci/install-packages": "#!/bin/sh\n", "bzImage": "",
                       "linux/Makefile": "VERSION = 6\nPATCHLEVEL = 12\nSUBLEVEL = 3\n",
                       "next/Makefile": "VERSION = 7\nPATCHLEVEL = 0\n",
                       **{f"ci/expectations/{name}.txt": "" for name in ("6.1", "6.12", "sensors")}
                       }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o755)
    shutil.copy(ROOT / "ci/run-virtual", tmp_path / "ci")
    (tmp_path / "build/bin/v4l2-conform-report").symlink_to(BUILD / "bin/v4l2-conform-report")
    write(tmp_path / "sample", run([result("parm.a", "fail")]))

    def start(arguments, into="", status=0):
        done = subprocess.run([tmp_path / "ci/run-virtual", *arguments.split()], cwd=tmp_path,
                              capture_output=True, text=True, env={
                                  "PATH": f"{tmp_path}:{os.environ['PATH']}", "INTO": into,
                                  "STATUS": str(status)})
        assert done.returncode == status
        return [each.replace(f"{tmp_path}/", "") for each in (done.stdout, done.stderr)]
    return start


@pytest.mark.parametrize("arguments, known", [
    ("", "6.12"), ("--kernel=6.1", "6.1"), ("--kernel linux", "6.12"), ("--kernel next", None),
    ("--kernel bzImage", None), ("--module linux", "6.12"), ("--sensor imx219", "sensors"),
    ("-- certify /dev/video0", "6.12"), ("-- --expect mine", None)])
def test_the_known_defects_are_those_of_the_kernel(launch, arguments, known):
    words = launch(arguments)[0].split()
    assert words.count("--") == 1 and "results/junit.xml" in words
    assert [word for word in words if "expectations" in word] == (
        [f"ci/expectations/{known}.txt"] if known else [])


@pytest.mark.parametrize("arguments", ["--shell", "--exec true", "-- reproduce parm.a"])
def test_what_is_no_run_gets_no_options_of_one(launch, arguments):
    assert launch(arguments) == [f"--results results {arguments}\n", ""]


@pytest.mark.parametrize("arguments, folder", [("", "results"), ("-- --results out", "out")])
def test_it_ends_with_the_page_of_this_run_only(launch, tmp_path, arguments, folder):
    out, err = launch(arguments, into=folder, status=1)
    assert out.count("\n") == out.count("--results") == 1
    assert err == f"Report: {folder}/report.html\n"
    assert 'data-verdict="fail"' in (tmp_path / folder / "report.html").read_text()
    assert launch(arguments, status=2)[1] == ""
