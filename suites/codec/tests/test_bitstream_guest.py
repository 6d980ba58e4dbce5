# SPDX-License-Identifier: GPL-2.0-only
"""Streams from --bitstream reach a decoder in the guest, beside the suite's own."""
import json
import os
import struct
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", ROOT / "build")).absolute()
YUV_KEYFRAME = 0xA0400
# One intra block of mid-grey, which is repeated as often as a plane can need.
PLANE = struct.pack(">3H", 0x1FFE, 0, 0xF)


def fwht(width, height, planes=3):
    header = struct.pack(">9I", 3, width, height, YUV_KEYFRAME, 3, 0, 0, 0, planes * len(PLANE))
    return b"OOOO\xff\xff\xff\xff" + header + planes * PLANE


def run(folder, streams, *tests):
    options = [word for test in tests for word in ("-t", test)]
    for name, data in streams.items():
        (folder / name).write_bytes(data)
        options += ["--bitstream", folder / name]
    subprocess.run([BUILD / "bin/v4l2-conform-vm", "--driver", "bench_codec", "--", *options,
                    "--results", folder], capture_output=True)
    lines = map(json.loads, (folder / "results.jsonl").read_text().splitlines())
    return {line["contract"]: line for line in lines
            if line["type"] == "result" and line["device"].endswith("decoder")}


@pytest.mark.vm
def test_sound_streams_pass(tmp_path):
    results = run(tmp_path, {"small": 5 * fwht(64, 48), "large": fwht(96, 80)},
                  "dec_stream", "dec_drain.start_resumes", "mem2mem.timestamps_are_copied")
    assert {result["verdict"] for result in results.values()} == {"pass"}


@pytest.mark.vm
def test_a_finding_names_the_file_and_the_rerun_line_has_it(tmp_path):
    results = run(tmp_path, {"no-chroma": fwht(64, 48, planes=1)}, "dec_drain.returns_every_frame")
    result = results["dec_drain.returns_every_frame"]
    assert result["verdict"] == "fail"
    assert "no-chroma: " in result["findings"][0] and "FLAG_ERROR" in result["findings"][0]
    assert f"--bitstream /host{tmp_path}/no-chroma" in result["rerun"]
