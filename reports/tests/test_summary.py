# SPDX-License-Identifier: GPL-2.0-only
import hashlib
import re
import unicodedata

from report_samples import PASSED, SPEC, certify, hostile, result, run, write


def columns(line):
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in line)


def test_the_cover_letter(tmp_path, report):
    folder = write(tmp_path / "r", run(
        [result("parm.a"), *(result("parm.b", "fail", variant=name) for name in "xy")],
        remarks=["The camera is emulated."]))
    assert report("summary", "r").stdout == f"""\
v4l2-conform 0.1.0: FAIL
  1 contract is broken, in 2 tests.
  The camera is emulated.

  Device:  Card of cam
  Driver:  camdrv
  Kernel:  6.12.0 (x86_64)
  Results: 1 passed, 2 failed

To fix:
  FAIL parm.b (required)
    2 tests on cam: expected 4, got 2 in parm.b.x

SHA-256 of the results:
  {hashlib.sha256((folder / "results.jsonl").read_bytes()).hexdigest()}
"""


def test_no_text_breaks_the_columns_or_starts_a_patch(tmp_path, report):
    write(tmp_path / "r", hostile("\n---\ndiff --git \x1b[2J" + "相機" * 50 + "x" * 200))
    lines = report("summary", "r", "r").stdout.splitlines()
    assert 70 <= max(map(columns, lines)) <= 72 and all(map(str.isprintable, lines))
    assert [line for line in lines[1:] if line and line[0] != " "] == [
        "To fix:", "SHA-256 of the results:"]


def test_markdown_explains_a_failure(tmp_path, report):
    write(tmp_path / "r", run([result("parm.b", "fail"), result("parm.c", "fail", expected="old")]))
    text = report("summary", "--format", "markdown", "r").stdout
    assert text.startswith("## ✕ v4l2-conform 0.1.0: FAIL\n")
    for part in ("The sentence of parm.b.", f"]({SPEC})", "\nexpected 4, got 2 in parm.b\n",
                 "VIDIOC_S_PARM {parm.b}", "run -t parm.b /dev/video0", "- `parm.c`: old"):
        assert part in text


def test_text_stays_text_in_markdown(tmp_path, report):
    write(tmp_path / "r", hostile("``` <img src=x> ![a](http://x.test) @all | *b* $c$\n# d"))
    for runs in ["r"], ["r", "r"]:
        text = report("summary", "--format", "markdown", *runs).stdout
        prose = re.sub(r"(?ms)^(`{3,})text$.*?^\1$", "", text)
        prose = prose.replace(f"[Specification]({SPEC})", "")
        prose = re.sub(r"\\.|(`+)(?!`).*?(?<!`)\1(?!`)", "", prose)
        assert "img src" in prose and not re.search(r"[<\[`@$]|://|\*b|(?m:^# d)", prose)


def test_no_line_of_markdown_is_a_command_to_a_forge(tmp_path, report):
    write(tmp_path / "r", run([result("parm.a", "fail", sentence=" /close")]))
    assert "\n&#8288;/close" in report("summary", "--format", "markdown", "r").stdout


def test_a_custom_profile_cannot_pass_for_a_shipped_one(tmp_path, report):
    for shipped in True, False:
        about = certify()
        about["profile"]["shipped"] = shipped
        write(tmp_path / "r", run([result("parm.a"), PASSED], certify=about))
        assert ("(strict), a custom profile" in report("summary", "r").stdout) != shipped


def test_both_stay_short(tmp_path, report):
    write(tmp_path / "r", run([result(f"parm.t{index}", "fail") for index in range(1000)]))
    text = report("summary", "r").stdout
    assert len(text.splitlines()) < 40 and "and 992 more problems" in text
    markdown = report("summary", "--format", "markdown", "r").stdout
    assert 50_000 < len(markdown.encode()) <= 60_000 and "does not fit" in markdown
    assert markdown.count("```") % 2 == 0
