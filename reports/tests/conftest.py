# SPDX-License-Identifier: GPL-2.0-only
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", Path(__file__).parents[2] / "build")).absolute()
# For the tests that have too many cases to start a process for each.
sys.path.insert(0, str(Path(__file__).parents[1]))


def result_line(test, verdict, **members):
    return {"type": "result", "name": f"cam.parm.{test}", "device": "cam",
            "contract": f"parm.{test}", "variant": "", "level": "required", "verdict": verdict,
            "expected": None, "sentence": "It holds.", "page": "vidioc-g-parm",
            "spec": "https://docs.kernel.org/", "reason": "",
            "findings": [f"{test} is wrong"] if verdict in ("fail", "warn") else [], "notes": [],
            "trace": [], "ioctls": [], "rerun": f"v4l2-conform run -t parm.{test} /dev/video0",
            "duration_ms": 1.0, **members}


@pytest.fixture
def write_run(tmp_path):
    """Each test maps to its verdict, or to the members of its result."""
    def write(folder, tests, kernel="6.12.0", **options):
        lines = [{"type": "run", "format": 1, "version": "0.1.0", "kernel": kernel,
                  "options": options, "planned": len(tests),
                  "devices": [{"name": "cam", "path": "/dev/video0", "kind": "video",
                               "driver": "cam", "card": "Cam"}]}]
        lines += [result_line(test, **(how if isinstance(how, dict) else {"verdict": how}))
                  for test, how in tests.items()]
        path = tmp_path / folder / "results.jsonl"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(json.dumps(line) + "\n" for line in lines))
        return path
    return write


@pytest.fixture
def report(tmp_path):
    def run(*arguments):
        done = subprocess.run([BUILD / "bin/v4l2-conform-report", *arguments], cwd=tmp_path,
                              capture_output=True, text=True)
        assert "Traceback" not in done.stderr
        return done
    return run


@pytest.fixture(scope="session")
def schema():
    return json.loads((BUILD / "share/v4l2-conform/results.schema.json").read_text())
