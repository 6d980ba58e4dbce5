# SPDX-License-Identifier: GPL-2.0-only
"""What the page has, and what it makes of bad input. test_page_in_browser.py works it."""
import base64
import io
import itertools
import os
import random
import re

import pytest
from PIL import Image
from report_samples import PASSED, certify, graph, hostile, mode, result, run, write
from v4l2_conform_report import page, summary
from v4l2_conform_report.errors import InputError
from v4l2_conform_report.graph import Picture
from v4l2_conform_report.layout import BOX_HEIGHT
from v4l2_conform_report.report import Report
from v4l2_conform_report.subject import Subject, read_subjects


def rendered(folder):
    return "".join(page.render(Report(read_subjects([str(folder)]))))


def images(html, kind):
    return [base64.b64decode(data) for data in
            re.findall(rf'src="data:image/{re.escape(kind)};base64,([^"]*)"', html)]


def test_where_the_page_goes(tmp_path, report):
    write(tmp_path / "r", run([result("parm.a", "fail")]))
    (tmp_path / "old.jsonl").write_bytes((tmp_path / "r/results.jsonl").read_bytes())
    for arguments, path in ((["r"], "r/report.html"), (["old.jsonl"], "old.html"),
                            (["r", "old.jsonl"], "report.html"), (["r", "-o", "a/b"], "a/b"),
                            (["r", "-o", "new/"], "new/report.html")):
        done = report("html", *arguments)
        assert (done.returncode, done.stdout, done.stderr) == (0, path + "\n", "")
        assert (tmp_path / path).read_text().startswith("<!DOCTYPE html>")
    assert (tmp_path / "a/b").read_text() == (tmp_path / "r/report.html").read_text()


@pytest.mark.parametrize("arguments, cause", [
    (["gone", "-o", "kept"], "No such file"), (["kept", "-o", "kept"], "not a JSON object"),
    (["r", "-o", "r/results.jsonl"], "is also an input"), (["r", "-o", "kept/x"], "cannot write"),
    (["r", "-o", "x" * 300], "too long")])
def test_a_refusal_names_its_cause_and_loses_nothing(tmp_path, report, arguments, cause):
    write(tmp_path / "r", run([result("parm.a")]))
    (tmp_path / "kept").write_text("kept\n")
    done = report("html", *arguments)
    assert done.returncode == 2 and cause in done.stderr
    assert (tmp_path / "kept").read_text() == "kept\n"


def test_no_truncation_of_a_pass_is_a_pass(tmp_path):
    path = write(tmp_path, run([result("parm.a"), result("parm.b"), PASSED],
                               certify=certify())) / "results.jsonl"
    whole = path.read_bytes()
    for size in range(whole.index(b"\n"), len(whole) - 1, 37):
        path.write_bytes(whole[:size])
        assert Report(read_subjects([str(path)])).verdict.word == "incomplete"
    assert 'data-verdict="incomplete"' in rendered(path)


def members(value):
    for key, member in list(value.items() if isinstance(value, dict) else enumerate(value[:8])):
        yield value, key
        if isinstance(member, (dict, list)):
            yield from members(member)


def test_damage_to_any_member_gives_a_page_or_an_error(tmp_path, monkeypatch):
    # Drawing is slow, and has a test of its own.
    monkeypatch.setattr(page, "_plots", lambda modes: ("", []))
    environment = page._environment()
    monkeypatch.setattr(page, "_environment", lambda: environment)
    lines, pages = hostile("text"), 0
    wrong = itertools.cycle([None, {"a": []}, [[1], {}], "\ud800\0", -1, float("nan"), 10 ** 400])
    for holder, key in [*members(lines[:2]), *members([lines[5], *lines[-3:]])]:
        kept = holder[key]
        for holder[key] in itertools.islice(wrong, 3):
            try:
                report = Report(read_subjects([str(write(tmp_path, lines))] * 2))
            except InputError:
                continue
            for text in "".join(page.render(report)), summary.as_text(report):
                text.encode()
            summary.as_markdown(report).encode()
            pages += 1
        holder[key] = kept
    assert pages > 300


def test_odd_numbers_can_be_plotted(tmp_path):
    html = rendered(write(tmp_path, run([
        mode(1, gaps_ms=[0], declared_fps=0), mode(2, gaps_ms=[-5, "x", 9e11], declared_fps=1e-5),
        mode(3, gaps_ms=[0, 0], declared_fps=9e11), mode(4, kind="soak", seconds=1e-320),
        mode(5, gaps_ms=[float("inf")])])))
    assert len(images(html, "svg+xml")) == 5


def test_the_html_is_bounded_and_keeps_what_failed(tmp_path, monkeypatch):
    monkeypatch.setitem(page.LIMITS, "plots", 2)
    monkeypatch.setitem(page.LIMITS, "modes", 20)
    html = rendered(write(tmp_path, run(
        [mode(width, "fail" if width == 77 else "pass") for width in range(100)]
        + [result("parm.a", "fail", variant=str(index)) for index in range(3000)])))
    assert html.count("<tbody data-mode") == 20 and "20 of 100 measurements" in html
    assert len(images(html, "svg+xml")) == 3 and "<figcaption><b>78</b> YUYV 77×57" in html
    assert html.count('class="command"') == 101 and "2,900 more tests" in html


def test_a_mode_that_could_not_be_measured_has_its_row(tmp_path):
    html = rendered(write(tmp_path, run([result("certify.mode", "timeout", variant=name)
                                         for name in ("yuyv-1", "yuyv-2")])))
    assert re.findall(r'<tbody data-mode="(\S+)', html) == ["yuyv-1", "yuyv-2"]


def test_like_modes_of_two_nodes_are_told_apart(tmp_path):
    lines = [{**mode(640, gaps_ms=[]), "device": node, "name": f"{node}.certify.mode.a"}
             for node in ("colour", "infrared")]
    html = rendered(write(tmp_path, run([*lines, PASSED], certify=certify("colour"))))
    assert re.findall(r'<tbody data-mode="[^"]* (\w+)"', html) == ["colour", "infrared"]


def test_frames_come_only_from_the_results_folder(tmp_path):
    folder = tmp_path / "r"
    names = ["a.ppm", "a.jpg", "../out.jpg", str(tmp_path / "out.jpg"), "link.jpg", "half.jpg",
             "huge.ppm", "pipe.jpg", "gone.jpg", "results.jsonl"]
    write(folder, run([mode(index, frame=name, gaps_ms=[]) for index, name in enumerate(names)]))
    for path in folder / "a.ppm", folder / "a.jpg", tmp_path / "out.jpg":
        Image.new("RGB", (640, 480), "blue").save(path)
    (folder / "link.jpg").symlink_to(tmp_path / "out.jpg")
    (folder / "half.jpg").write_bytes((folder / "a.jpg").read_bytes()[:900])
    (folder / "huge.ppm").write_bytes(b"P6 60000 60000 255 ")
    os.mkfifo(folder / "pipe.jpg")
    html = rendered(folder)
    small = [Image.open(io.BytesIO(data)) for data in images(html, "jpeg")]
    assert [(each.size, each.getpixel((9, 9))[2] > 240) for each in small] == [
        ((320, 240), True)] * 2
    assert re.findall(r"The picture ([^<]*)\.", html) == [
        *["is outside the results folder"] * 3, "cannot be decoded",
        "is over the limit of 128 megapixels", "is missing", "is missing", "cannot be decoded"]


@pytest.mark.parametrize("loops", [False, True])
def test_boxes_never_overlap_and_data_flows_down(loops):
    chance = random.Random(1)
    for size in range(2, 30):
        ids = range(size)
        pairs = [chance.choices(ids, k=2) if loops else sorted(chance.sample(ids, 2))
                 for _ in range(size)]
        picture = Picture(graph(["x" * chance.randrange(30) for _ in range(size)],
                                [(*pair, 1) for pair in pairs]), [Subject("")])
        arrows = [link.arrow for link in picture.links]
        boxes = [each.box for each in picture.entities] + [
            bend for arrow in arrows for bend in arrow.bends]
        for one, other in itertools.combinations(boxes, 2):
            assert (abs(one.x - other.x) > (one.width + other.width) / 2
                    or abs(one.y - other.y) > BOX_HEIGHT)
        assert all(-0.01 < box.x - box.width / 2 and box.x + box.width / 2 < picture.width + 0.01
                   for box in boxes)
        assert loops or all(arrow.source.y < arrow.sink.y for arrow in arrows)
