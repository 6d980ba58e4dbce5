# SPDX-License-Identifier: GPL-2.0-only
import json

import jsonschema
import pytest
from report_samples import PASSED, certify, graph, mode, result, run, write


def lines(done):
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def names(merged):
    return [(line.get("board"), line["name"]) for line in merged[1:]]


def test_shards_make_the_whole_run(write_run, report, schema):
    write_run("whole", {"a": "pass", "b": "fail"})
    write_run("one", {"a": "pass"}, shard="1/2", strict=True)
    write_run("two", {"b": "fail"}, shard="2/2", strict=True)
    merged = lines(report("merge", "one", "two"))
    for line in merged:
        jsonschema.validate(line, schema)
    assert names(merged) == [(None, "cam.parm.a"), (None, "cam.parm.b")]
    assert (merged[0]["planned"], merged[0]["options"]) == (2, {"strict": True})
    assert len(merged[0]["devices"]) == 1
    assert report("merge", "--check", "-o", "joined", "one", "two").returncode == 0
    assert report("diff", "whole", "joined").stdout == "2 results in common: no change\n"


def test_boards_are_named_by_their_folder_or_a_label(write_run, report, schema):
    write_run("pi4", {"a": "pass"})
    write_run("pi5", {"a": "fail"}, kernel="6.1.0")
    merged = lines(report("merge", "pi4", "pi5/results.jsonl"))
    for line in merged:
        jsonschema.validate(line, schema)
    assert names(merged) == [("pi4", "cam.parm.a"), ("pi5", "cam.parm.a")]
    assert [(run["board"], run["kernel"]) for run in merged[0]["runs"]] == [
        ("pi4", "6.12.0"), ("pi5", "6.1.0")]
    report("merge", "-o", "old", "x=pi4", "y=pi4")
    report("merge", "-o", "new.jsonl", "x=pi4", "y=pi5")
    assert "  y: cam.parm.a: pass -> fail\n" in report("diff", "old", "new.jsonl").stdout


def test_what_is_lacking_is_said_and_outlives_the_merge(write_run, report):
    path = write_run("one", {"a": "pass", "b": "pass"}, shard="1/3")
    write_run("two", {"c": "pass"}, shard="2/3")
    path.write_bytes(path.read_bytes()[:-9])
    done = report("merge", "one", "two")
    assert names(lines(done)) == [(None, "cam.parm.a"), (None, "cam.parm.c")]
    assert "has only 1 of its 2 results" in done.stderr and "no shard 3/3" in done.stderr
    assert report("merge", "--check", "-o", "part", "two").returncode == 1
    assert report("diff", "two", "part").returncode == 1


@pytest.mark.parametrize("arguments, cause", [
    (("one", "one"), "name each shard once"),
    (("one", "gone"), "No such file"),
    (("one", "kept"), "is also an input"),
])
def test_a_refused_merge_leaves_the_output_alone(write_run, report, arguments, cause):
    write_run("one", {"a": "pass"}, shard="1/2")
    kept = write_run("kept", {"z": "pass"})
    before = kept.read_text()
    done = report("merge", "-o", "kept", *arguments)
    assert done.returncode == 2 and cause in done.stderr
    assert kept.read_text() == before and list(kept.parent.iterdir()) == [kept]


def test_graphs_and_remarks_are_carried(tmp_path, report, schema):
    for name in "ab":
        write(tmp_path / name, run([result("parm.a")], remarks=["Emulated.", name],
                                   graphs=[graph([name], [])]))
    header = lines(report("merge", "a", "b"))[0]
    jsonschema.validate(header, schema)
    assert header["remarks"] == ["Emulated.", "a", "b"]
    assert [(each["board"], each["entities"][0]["name"]) for each in header["graphs"]] == [
        ("a", "a"), ("b", "b")]


def test_a_certificate_speaks_only_for_its_own_run(tmp_path, report):
    write(tmp_path / "unfinished", run([result("parm.a", device="x")], certify=certify("x")))
    write(tmp_path / "good", run([result("parm.a"), PASSED], certify=certify()))
    done = report("merge", "unfinished", "good")
    header, *rest = lines(done)
    assert "certify" not in header and {line["type"] for line in rest} == {"result"}
    assert [each.get("certificate") for each in header["runs"]] == [
        None, {"verdict": "pass", "reasons": []}]
    assert report("merge", "--check", "-o", "both", "unfinished", "good").returncode == 1
    assert report("merge", "--check", "-o", "again", "lab=both").returncode == 1
    assert ": INCOMPLETE\n" in report("summary", "again").stdout
    assert report("merge", "--check", "-o", "alone", "good").returncode == 0
    assert ": PASS\n" in report("summary", "alone").stdout


def test_each_board_keeps_its_own_frames(tmp_path, report):
    (tmp_path / "secret").write_text("secret")
    for name in "ab":
        write(tmp_path / name, run([mode(640, frame="f.jpg"), mode(320, frame="../secret")]))
        (tmp_path / name / "f.jpg").write_text(name)
    report("merge", "-o", "out", "a", "b")
    merged = map(json.loads, (tmp_path / "out/results.jsonl").read_text().splitlines()[1:])
    frames = [line["measurement"].get("frame") for line in merged]
    assert [name and (tmp_path / "out" / name).read_text() for name in frames] == [
        "a", None, "b", None]
    assert '"frame"' not in report("merge", "a", "b").stdout


def test_a_leak_fails_every_report(tmp_path, report):
    leak = {"type": "leak", "reason": "64 bytes are lost", "stack": ["cam_probe+0x10"]}
    write(tmp_path / "tight", run([result("parm.a")]))
    write(tmp_path / "leaky", run([result("parm.a"), leak]))
    report("merge", "-o", "merged", "leaky")
    assert "FAIL\n  The kernel leaked memory." in report("summary", "merged").stdout
    for command in ("html", "-o", "-"), ("summary", "--format", "markdown"):
        text = report(*command, "merged").stdout
        assert "64 bytes are lost" in text and "cam_probe+0x10" in text
    assert [report("diff", old, "merged").returncode for old in ("tight", "leaky")] == [1, 0]
