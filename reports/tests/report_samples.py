# SPDX-License-Identifier: GPL-2.0-only
"""Made-up results, for the tests and the benchmark."""
import json

SPEC = "https://docs.kernel.org/userspace-api/media/v4l/vidioc-g-parm.html"
PASSED = {"type": "certificate", "verdict": "pass", "reasons": []}


def result(contract, verdict="pass", device="cam", variant="", **members):
    test = ".".join(filter(None, (contract, variant)))
    broken = verdict in ("fail", "warn")
    return {"type": "result", "name": f"{device}.{test}", "device": device, "contract": contract,
            "variant": variant, "level": "recommended" if verdict == "warn" else "required",
            "verdict": verdict, "expected": None, "sentence": f"The sentence of {contract}.",
            "page": "vidioc-g-parm", "spec": SPEC,
            "reason": "" if broken or verdict == "pass" else f"the reason of a {verdict}",
            "findings": [f"expected 4, got 2 in {test}"] * broken, "notes": [],
            "trace": [f"VIDIOC_S_PARM {{{test}}} = ENOTTY"] * broken, "ioctls": ["VIDIOC_G_PARM"],
            "rerun": f"v4l2-conform run -t {test} /dev/video0", "duration_ms": 1.0, **members}


def mode(width, verdict="pass", fourcc="YUYV", **members):
    gaps = [33.3 + index % 3 / 10 for index in range(300)]
    if verdict != "pass":
        gaps[100] = 66.6
    return result("certify.mode", verdict, variant=f"{fourcc.lower()}-{width}", measurement={
        "kind": "mode", "input": 0, "fourcc": fourcc, "width": width, "height": width * 3 // 4,
        "interval": [1, 30], "declared_fps": 30, "fps": 29.94, "frames": 301, "jitter_percent": 0.2,
        "worst_gap_percent": 0.5, "dropped": int(verdict != "pass"), "errored": 0, "frozen": 0,
        "broken": 0, "lag_ms": 1.5, "first_frame_ms": 80, "reconfigure_ms": None,
        "exposure_limited": False, "gaps_ms": gaps, **members})


def certify(device="cam"):
    return {"device": device, "scope": "Every advertised mode.", "modes_advertised": 9,
            "modes_in_scope": 7, "soak_s": 60,
            "profile": {"name": "strict", "title": "A strict camera", "path": "strict.profile",
                        "rules": ["limit dropped 0", "require mode YUYV 640x480"]}}


def graph(names, links, device="cam"):
    """Each entity has sink pad 0 and source pad 1. A link is (source, sink, flags)."""
    return {"media": "/dev/media0",
            "entities": [{"id": index, "name": name, "function": 0x20001, "pads": [1, 2],
                          "device": device if index == 0 else None}
                         for index, name in enumerate(names)],
            "links": [{"source": [source, 1], "sink": [sink, 0], "flags": flags}
                      for source, sink, flags in links]}


def run(lines, **members):
    """The lines of a file: its first, then `lines`."""
    results = [line for line in lines if line["type"] == "result"]
    names = dict.fromkeys(line["device"] for line in results)
    return [{"type": "run", "format": 1, "version": "0.1.0", "kernel": "6.12.0",
             "machine": "x86_64", "started": "2026-01-02T03:04:05Z", "options": {},
             "planned": len(results),
             "devices": [{"name": name, "path": f"/dev/video{index}", "kind": "video",
                          "driver": "camdrv", "card": f"Card of {name}"}
                         for index, name in enumerate(names)], **members}, *lines]


def write(folder, lines):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "results.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    return folder


def hostile(said):
    """A certification that has `said` wherever a device or a file could put text."""
    failure = result("parm.a", "fail", name=said, variant=said, sentence=said, spec=said,
                     reason=said, findings=[said], notes=[said], trace=[said], stack=[said],
                     kernel_log=[said], unrestored=said, rerun=said)
    lines = [failure, result(said, "fail", device=said, expected=said, spec="javascript:alert(1)"),
             result("parm.b", "skip", reason=said), {**result("parm.c"), "verdict": said},
             mode(640, "fail", fourcc=said, frame=said), mode(320, kind=said),
             {"type": "stale", "reason": said}, {"type": "leak", "reason": said, "stack": [said]},
             {"type": "certificate", "verdict": "fail", "reasons": [said]}]
    return run(lines, kernel=said, version=said, machine=said, started=said, remarks=[said],
               options={"tests": [said], "expect": said, "allow": [said]},
               devices=[{key: said for key in ("name", "path", "driver", "card", "bus_info")}],
               graphs=[{**graph([said, said], [(0, 1, 1)], said), "media": said}],
               certify={**certify(said), "scope": said,
                        "profile": {"name": said, "title": said, "rules": [said]}})
