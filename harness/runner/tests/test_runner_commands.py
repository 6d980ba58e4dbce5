# SPDX-License-Identifier: GPL-2.0-only
"""What the runner does without a device: describing contracts, and refusing bad input."""
import json
import re
import shutil

import pytest


def refusal(done):
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("v4l2-conform: ")
    return done.stderr


def test_help_and_version(conform):
    assert re.fullmatch(r"v4l2-conform \d+\.\d+\.\d+\n", conform("--version").stdout)
    done = conform("run", "--help")
    assert done.returncode == 0
    assert "--expect FILE" in done.stdout and "fire a flash" in done.stdout


def test_list_keeps_the_order_of_the_source(conform):
    names = [line.split()[0] for line in conform("list", "*.good_*").stdout.splitlines()]
    assert names == ["sample.good_passes", "sample.good_skips", "sample.good_warns"]


def test_list_as_json(conform):
    assert json.loads(conform("list", "sample.good_warns", "--format", "json").stdout) == {
        "contract": "sample.good_warns", "suite": "sample", "level": "recommended",
        "page": "vidioc-querycap", "sentence": "It breaks a recommendation.",
        "url": "https://docs.kernel.org/userspace-api/media/v4l/vidioc-querycap.html"}


def test_every_real_suite_is_read(conform, build):
    lines = conform("list", "--format=json", tree=build).stdout.splitlines()
    # These are listed only when they are asked for.
    for suite in "v4l2_compliance", "certify":
        lines += conform("list", "--format=json", suite, tree=build).stdout.splitlines()
    assert ({json.loads(line)["suite"] for line in lines}
            == {file.name for file in (build / "libexec/v4l2-conform/suites").iterdir()})


@pytest.mark.parametrize("name", ["sample.bad_fails", "sample.bad_fails.capture",
                                  "cam-0.sample.bad_fails", "cam-0.sample.bad_fails.capture"])
def test_explain(conform, name):
    out = conform("explain", name).stdout
    assert out.startswith("sample.bad_fails  (required)\n  It fails.\n")
    assert out.count("https://") == 1


@pytest.mark.parametrize("arguments, message", [
    ("", "no command is given"),
    ("walk", "no command 'walk'"),
    ("devices x", "takes no arguments"),
    ("list nothing", "'nothing' matches no test"),
    ("list a b", "takes one pattern"),
    ("list --format xml", "Use human or json"),
    ("explain", "the name of one test"),
    ("explain bad_fials", "Did you mean sample.bad_fails?"),
    ("explain cam-0.sample.good_pases.capture", "Did you mean sample.good_passes?"),
    ("run", "no device is named"),
    ("run --all /dev/null", "one or the other"),
    ("run --fast /dev/null", "no option --fast"),
    ("run -qv /dev/null", "no option -q"),
    ("run /dev/null -t", "-t needs a value"),
    ("run --format xml /dev/null", "Use human, tap or lava"),
    ("run -j 0 /dev/null", "Give 1 to 64"),
    ("run --jobs many /dev/null", "Give 1 to 64"),
    ("run --resume /dev/null", "Add --results DIR"),
    ("run --timeout 0 /dev/null", "Give seconds"),
    ("run --timeout 5m /dev/null", "Give seconds"),
    ("run --timeout nan /dev/null", "Give seconds"),
    ("run --bitstream /no/such.ivf /dev/null", "Check the path"),
    ("run --bitstream / /dev/null", "no regular file"),
    ("run --bitstream a:b /dev/null", "has a colon"),
    ("run --seed -1 /dev/null", "Give a whole number"),
    ("run --seed 12x /dev/null", "Give a whole number"),
    ("run --seed 4294967296 /dev/null", "Give a whole number"),
    ("run --seed= /dev/null", "Give a whole number"),
    ("run --allow fire /dev/null", "choose from flash"),
    ("run --expect a --expect b /dev/null", "--expect is given twice"),
    ("run --expect missing /dev/null", "cannot read missing: No such file"),
    ("run --expect . /dev/null", "Is a directory"),
    ("run --setup missing /dev/null", "--setup script missing: No such file"),
    ("run --results= /dev/null", "empty value"),
    ("run --results /dev/null/x /dev/null", "cannot write /dev/null/x/results.jsonl"),
    ("run --junit . /dev/null", "cannot write .: Is a directory"),
    ("run --results a --junit a/results.jsonl /dev/null", "its own file"),
    ("run missing", "missing"),
    ("run /dev/null", "not a V4L2"),
    ("run .", "not a "),
])
def test_bad_input(conform, tmp_path, arguments, message):
    assert message in refusal(conform(*arguments.split()))
    assert not list(tmp_path.iterdir())


def test_a_refused_run_leaves_the_outputs_alone(conform, tmp_path):
    (tmp_path / "junit.xml").write_text("earlier")
    refusal(conform("run", "--junit", "junit.xml", "--results", "new/folder", "/dev/null"))
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("junit.xml", "earlier")]


@pytest.mark.parametrize("line, message", [
    (b"fial sample why", "'fial' is not a keyword"),
    (b"fail", "the pattern is missing"),
    (b"fail sample", "the reason is missing"),
    (b"fail sample #", "the reason is missing"),
    (b"fail sample, why", "'sample,' cannot match"),
    (b"fail sample d\xe9faut", "this line is not text"),
    (b"fail sample\0 why", "this line is not text"),
    (b"include", "the file name is missing"),
    (b"include missing", "cannot read area/missing"),
    (b"include ../top", "area/../top includes itself"),
])
def test_a_mistake_is_refused_with_its_line(conform, tmp_path, line, message):
    (tmp_path / "area").mkdir()
    (tmp_path / "top").write_text("INCLUDE area/first  # comment\r\n", encoding="utf-16")
    (tmp_path / "area/first").write_text("include second\n")
    (tmp_path / "area/second").write_bytes(b"# comment\r\nflaky sample why\r\n" + line)
    assert f"area/second:3: {message}" in refusal(conform("run", "--expect", "top", "/dev/null"))


@pytest.mark.parametrize("text, message", [
    ("#" * (2**20 + 1), "limit of 1 MiB"),
    ("fail sample why\n" * 10001, "big:10001: there are more than 10000 entries"),
    ("include /dev/null\n" * 256, "big:256: there are more than 256 files"),
], ids=["bytes", "entries", "files"])
def test_limits_of_the_expectations(conform, tmp_path, text, message):
    (tmp_path / "big").write_text(text)
    assert message in refusal(conform("run", "--expect", "big", "/dev/null"))


def test_a_damaged_tree(conform, sample_tree, tmp_path):
    tree = shutil.copytree(sample_tree, tmp_path / "tree")
    suite = tree / "libexec/v4l2-conform/suites/sample"
    suite.write_bytes(suite.read_bytes()[:5000])
    assert "sample is not a suite" in refusal(conform("list", tree=tree))
    suite.unlink()
    assert "there are no suites" in refusal(conform("list", tree=tree))


@pytest.mark.parametrize("size, cause", [
    (0, "it is empty"), (100, "format is not known"), ((64 << 20) + 1, "limit of 64 MiB")])
def test_a_bitstream_is_checked_before_any_device(conform, tmp_path, size, cause):
    with open(tmp_path / "clip", "wb") as file:
        file.truncate(size)
    assert cause in refusal(conform("run", "--bitstream", str(tmp_path / "clip"), "/dev/null"))
