# SPDX-License-Identifier: GPL-2.0-only
"""The manual names things that exist, and leaves out none that it promises to list."""
import json
import os
import re
import shutil
import subprocess
from fnmatch import fnmatchcase
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
RUNNER = Path(os.environ.get("V4L2_CONFORM_BUILD", ROOT / "build")) / "bin/v4l2-conform"


def page(name):
    return (ROOT / "docs" / name).read_text()


@pytest.fixture(scope="module")
def contracts():
    listed = subprocess.check_output([RUNNER, "list", "--format", "json"])
    return [json.loads(line)["contract"] for line in listed.splitlines()]


def matching(pattern, contracts):
    return [name for name in contracts
            if fnmatchcase(name, pattern) or fnmatchcase(name.split(".")[0], pattern)]


def table_patterns():
    cells = re.findall(r"(?m)^\| `.*\| (.*) \|$", page("v4l2-compliance.md"))
    return [word for cell in cells for word in re.findall(r"`([\w.*]+)`", cell)]


def test_the_table_for_v4l2_compliance_users_has_every_suite_and_no_other(contracts):
    assert [pattern for pattern in table_patterns() if not matching(pattern, contracts)] == []
    listed = {name.split(".")[0] for each in table_patterns() for name in matching(each, contracts)}
    assert {name.split(".")[0] for name in contracts} - listed == set()


def test_that_table_has_every_test_that_v4l2_compliance_prints():
    program = Path(shutil.which("v4l2-compliance")).read_bytes().decode("latin-1")
    printed = {re.sub(r"%s | %s$|%u%", "", name)
               for name in re.findall(r"\ttest ([ -~]+?): %s\n", program)}
    text = page("v4l2-compliance.md").replace("DEVICE open", "open")
    assert len(printed) > 50
    assert sorted(name for name in printed if name not in text) == []


def test_each_expected_failure_has_its_evidence(contracts):
    evidence = "".join(path.read_text() for path in ROOT.glob("docs/*-defects.md"))
    for path in ROOT.glob("ci/expectations/**/*.txt"):
        for report in re.findall(r"(?m)^(?:fail|flaky)\s+(kernel\.\S+)", path.read_text()):
            assert f"`{report}" in evidence, f"{path.name}: {report} is not documented"
        for suite, test in re.findall(r"(?m)^(?:fail|flaky)\s+(?!kernel\.)[^.\s]+"
                                      r"\.([^.\s]+)\.([^.\s]+)", path.read_text()):
            names = [name.split(".")[1] for name in matching(f"{suite}.{test}", contracts)]
            assert names, f"{path.name}: no contract is {suite}.{test}"
            assert [name for name in names if name not in evidence] == [], path.name


def test_each_allowance_is_in_the_manual():
    refusal = subprocess.run([RUNNER, "run", "--allow", "?", "--all"], capture_output=True,
                             text=True)
    names = re.search(r"choose from (.*), or all", refusal.stderr)[1].split(", ")
    assert [name for name in names if f"| `{name}` |" not in page("running.md")] == []


def test_links_lead_somewhere_and_the_readme_has_every_page():
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", path.read_text()):
            assert (path.parent / target).exists(), f"{path.name}: {target}"
        assert path.name in (ROOT / "README.md").read_text() or path.name == "README.md"


def anchors(path):
    """As GitHub and GitLab make them from the headings."""
    prose = re.sub(r"(?ms)^ *```.*?^ *```", "", path.read_text())
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"(?m)^#+ (.*)", prose)}


def test_links_to_sections_name_a_heading():
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", path.read_text()):
            assert anchor in anchors(path.parent / (name or path.name)), f"{path.name}: {anchor}"


def test_no_released_contract_is_gone(contracts):
    released = Path(__file__).with_name("released-contracts.txt").read_text().splitlines()[1:]
    assert sorted(set(released) - set(contracts)) == []
