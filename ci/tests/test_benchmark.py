# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark runs both programs and reports on them. No time is judged here."""
import re
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[1] / "benchmark.py"


def benchmark(*arguments):
    return subprocess.run([sys.executable, "-B", SCRIPT, *arguments], capture_output=True,
                          text=True)


@pytest.mark.vm
def test_both_programs_run_and_the_peer_streams():
    done = benchmark("webcam", "--rounds=1", "--test=querycap")
    assert done.returncode == 0, done.stderr
    assert re.search(r"v4l2-conform +[\d.]+ s  [1-9]\d* passed", done.stdout)
    assert re.search(r"v4l2-compliance +[\d.]+ s  Total: .*; [1-9]\d* frames", done.stdout)
    assert re.search(r"ratio +\d+\.\d\d", done.stdout)


@pytest.mark.vm
def test_the_larger_runs_have_ten_times_the_results():
    done = benchmark("scaling", "--test=fmt_set.there_is_a_listed_default")
    assert done.returncode == 0, done.stderr
    assert re.findall(r"(\d+) results", done.stdout) == ["1", "10", "1", "10"]


@pytest.mark.parametrize("arguments, message", [
    (["camera"], "there is no part 'camera'"), (["--rounds=0"], "at least 1"),
    (["webcam", "--peer=/no/such/peer"], "/no/such/peer")])
def test_bad_input_is_refused(arguments, message):
    done = benchmark(*arguments)
    assert done.returncode == 2 and message in done.stderr
