# SPDX-License-Identifier: GPL-2.0-only
"""Disturb each kind of setting in a guest and restore, with v4l2-ctl and media-ctl as witnesses."""
import os
import re
import shlex
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest

pytestmark = pytest.mark.vm

BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", Path(__file__).resolve().parents[3] / "build"))

# The nodes of the bench's two vivid instances.
SINGLE_PLANAR = "CAP=video0 OUT=video1 META=video2 VBI=vbi0 RX=radio0 TX=radio1 SDR=swradio0"
MULTI_PLANAR = "CAP=video4 OUT=video5"
PRELUDE = """
MUX=/dev/v4l-subdev11
on() { node=$1; shift; v4l2-ctl -d /dev/$node "$@"; }
cap() { on $CAP "$@"; }
out() { on $OUT "$@"; }
graph() { media-ctl -d /dev/media2 "$@"; }
bench() { media-ctl -d platform:bench_graph "$@"; }
"""


class Case(NamedTuple):
    """Three shell commands, the node to take the snapshot of, and what is allowed."""

    start: str
    disturb: str
    witness: str = "cap --all"
    node: str = "$CAP"
    allow: str = "all"
    witness_changes_ports: bool = False


CROPPED = ("cap -i2; cap -s pal; cap -v width=800,height=600,pixelformat=NV12;"
           "cap --set-selection target=crop,left=16,top=8,width=400,height=300;"
           "cap --set-selection target=compose,left=32,top=16,width=640,height=480")
SCALED_OUT = ("out -o1; out -x width=640,height=480,pixelformat=RGB3;"
              "out --set-selection-output target=crop,left=8,top=8,width=320,height=240")
ARRAYS = "u32_dynamic_array,u16_8x16_matrix,u8_pixel_array,string,area,integer_64_bits"
EDID = "cap --get-edid pad=3"

ALLOWED = {
    "defaults": Case("true", "cap -i3 -v pixelformat=RGB3 -c contrast=3,test_pattern=4"),
    "interval": Case("cap -i0 -v width=320,height=180 -p 30", "cap -v width=1920,height=1080"),
    "colorimetry": Case("cap -i0", "cap -v colorspace=rec709,xfer=709,quantization=full-range"),
    "rectangles": Case(CROPPED, "cap --set-selection target=crop,width=64,height=64"),
    "standard": Case(CROPPED, "cap -s ntsc"),
    "input": Case(CROPPED, "cap -i0"),
    "controls_that_reset_the_format": Case(
        CROPPED, "cap -c enable_capture_scaler=0,enable_capture_cropping=0"),
    "other_inputs": Case(
        "cap -i1 -s secam -c brightness=200; cap -i3 --set-dv-bt-timings index=10; cap -i0",
        "cap -i1 -s ntsc -c brightness=300; cap -i3 --set-dv-bt-timings index=2; cap -i0",
        "cap -i1 -S -C brightness; cap -i3 --get-dv-timings; cap -i0", witness_changes_ports=True),
    "output": Case(SCALED_OUT, "out --set-dv-bt-timings index=2; out -o0 -s ntsc", "out --all"),
    "other_output": Case("out -o0 -s pal; out -o1", "out -o0 -s ntsc; out -o1",
                         "out -o0 -S; out -o1", witness_changes_ports=True),
    "manual_gain": Case("cap -c gain_automatic=0; cap -c gain=77", "cap -c gain_automatic=1",
                        "cap -C gain_automatic,gain"),
    "payloads": Case("cap -i2 -c string=abc,u8_pixel_array=9,integer_64_bits=-5000000000",
                     "cap -i0 -c string=zz,u16_8x16_matrix=99,u32_dynamic_array=20,"
                     "integer_64_bits=1", f"cap -C {ARRAYS}"),
    "audio": Case("cap -i2; cap --set-audio-input 0; out -o0; out --set-audio-output 1",
                  "cap --set-audio-input 1; out --set-audio-output 0",
                  "cap --get-audio-input; out --get-audio-output"),
    "tv_tuner": Case("cap -i1 -f 181.25 -t mono", "cap -f 400 -t lang1"),
    "radio": Case("on $RX -f 95 -t mono", "on $RX -f 101 -t stereo", "on $RX -F -T"),
    "modulator": Case("on $TX -f 96", "on $TX -f 99 --set-modulator mono -c rds_ps_name=ABCDEFGH",
                      "on $TX -F --get-modulator -C rds_ps_name"),
    "sdr": Case("true", "on $SDR --set-fmt-sdr 1 -f 1; on $SDR --tuner-index 1 -f 200",
                "on $SDR --get-fmt-sdr -F; on $SDR --tuner-index 1 -F"),
    "sliced_vbi": Case("cap -i1 -s pal; on $VBI -b wss", "on $VBI -b teletext", "on $VBI -B"),
    "vbi_mode": Case("out -o0 -s pal", "on vbi1 --set-fmt-sliced-vbi-out wss",
                     "on vbi1 --stream-out-mmap --stream-count=1", "vbi1"),
    "input_through_another_node": Case(CROPPED, "on $META -i0", node="$META"),
    "edid": Case("cap --set-edid pad=3,type=hdmi", "cap --set-edid pad=3,type=vga", EDID),
    "no_edid": Case("cap --clear-edid 3", "cap --set-edid pad=3,type=hdmi", EDID),
    "loop": Case(f"{SCALED_OUT}; cap -i3",
                 "cap -c hdmi_000_0_is_connected_to=2 || cap -c loop_video=1;"
                 "out -x colorspace=bt2020,xfer=smpte2084; cap -v width=320",
                 "cap --all; out --all"),
    "links": Case("true",
                  """graph -l '"Debayer A":1->"Scaler":0[0],"Debayer B":1->"Scaler":0[1]'""",
                  "graph -p", "media2"),
    "pads": Case("""graph -V '"Scaler":0[fmt:RGB888_1X24/800x600 crop:(8,8)/400x300]';"""
                 """graph -V '"Scaler":1[fmt:RGB888_1X24/1000x700]'""",
                 """graph -V '"Scaler":0[fmt:BGR888_1X24/320x240]';"""
                 """graph -V '"Sensor A":0[fmt:SBGGR8_1X8/64x64]';"""
                 "on v4l-subdev0 -c hue=9; on video8 -v width=64,height=64",
                 "graph -p; on v4l-subdev0 -C hue; on video8 -V", "v4l-subdev5"),
    "pad_interval": Case("""bench -V '"Sensor":0[fmt:UYVY8_1X16/320x240@1/60]'""",
                         """bench -V '"Sensor":0[fmt:UYVY8_1X16/1280x960@1/15]'""",
                         "bench -p", "v4l-subdev8"),
    "pad_steps": Case("""bench -V '"Resizer":0[crop:(8,8)/400x304 compose:(0,0)/800x600]';"""
                      """bench -V '"Resizer":1[crop:(16,16)/320x240]'""",
                      """bench -V '"Resizer":0[fmt:YUYV8_1X16/64x64]'""",
                      "bench -p", "v4l-subdev12"),
    # A kernel without routing has only the format to put back.
    "routes": Case("""restore-routes $MUX 5; bench -V '"Mux":1[fmt:UYVY8_1X16/800x600]'""",
                   """restore-routes $MUX 7 || bench -V '"Mux":1[fmt:UYVY8_1X16/64x64]'""",
                   "restore-routes $MUX; bench -p", "v4l-subdev11"),
}
# These stay as the disturbance left them.
FORBIDDEN = {
    "edid_not_allowed": ALLOWED["edid"]._replace(allow="flash"),
    "transmit_not_allowed": Case("on $TX -f 96", "on $TX -f 99", "on $TX -F", allow="flash"),
}
CASES = {name: (case, SINGLE_PLANAR) for name, case in (ALLOWED | FORBIDDEN).items()}
CASES |= {f"{name}-mplane": (ALLOWED[name], MULTI_PLANAR)
          for name in ("defaults", "colorimetry", "input", "other_inputs", "output")}
SHUFFLED = ["video0", "video1", "video4", "video5"]

NO_SETTINGS = re.compile(
    # What vivid changes by itself, and a flag that it gets right only once the input has changed.
    r"^.*(volatile|Signal strength|Available subchannels).*$| flags=inactive$"
    # v4l2-ctl prints stale memory past the one element that this array holds.
    r"|(?<=^u32_dynamic_array:.{11}).*$", re.MULTILINE)


def commands(name, case, nodes):
    inside = shlex.quote(f"{PRELUDE}{case.disturb}; ({case.witness}) >{name}.during 2>&1; true")
    return f"""
        export {nodes}
        ({case.start}) >/dev/null
        ({case.witness}) >{name}.before 2>&1
        ({case.start if case.witness_changes_ports else "true"}) >/dev/null
        restore-around /dev/{case.node} {inside} {case.allow} >{name}.log 2>&1
        echo $? >{name}.status
        ({case.witness}) >{name}.after 2>&1
    """


@pytest.fixture(scope="module", params=["6.12", "6.1"])
def read(request, tmp_path_factory):
    """Run every case in one guest. Gives a function that reads what it recorded."""
    folder = tmp_path_factory.mktemp("restore")
    script = folder / "script"
    script.write_text(
        PRELUDE + "".join(commands(name, *case) for name, case in CASES.items())
        + "cap -c hdmi_000_0_is_connected_to=0 || cap -c loop_video=0\n"
        + "".join(f"restore-shuffle /dev/{node} 25 >{node}.log 2>&1; echo $? >{node}.status\n"
                  for node in SHUFFLED))
    tools = ["v4l2-ctl", "media-ctl", *(BUILD / "harness/state/tests").glob("restore-*")]
    subprocess.run([BUILD / "bin/v4l2-conform-vm", "--kernel", request.param, "--exec", script,
                    "--results", folder, "--time-limit", "900",
                    *(f"--tool={tool}" for tool in tools)], check=True)
    return lambda name: NO_SETTINGS.sub("", (folder / name).read_text())


@pytest.mark.parametrize("name", CASES)
def test_witnesses_see_the_state_from_before(read, name):
    assert read(f"{name}.status") == "0\n", read(f"{name}.log")
    assert read(f"{name}.during") != read(f"{name}.before"), "nothing was disturbed"
    assert read(f"{name}.after") == read(f"{name}.{'during' if name in FORBIDDEN else 'before'}")


@pytest.mark.parametrize("node", SHUFFLED)
def test_any_state_is_reached_from_any_other(read, node):
    assert read(f"{node}.status") == "0\n", read(f"{node}.log")
