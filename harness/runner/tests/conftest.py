# SPDX-License-Identifier: GPL-2.0-only
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

HERE = Path(__file__).parent
ROOT = HERE.parents[2]
BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", ROOT / "build")).absolute()
sys.path[:0] = [str(ROOT / "fixtures/faults"), str(ROOT / "fixtures/vm")]

from v4l2_conform_faults.guest import MODULE  # noqa: E402
from v4l2_conform_faults.program import link  # noqa: E402
from v4l2_conform_faults.rules import parse_rules  # noqa: E402
from v4l2_conform_faults.uapi import Uapi  # noqa: E402
from v4l2_conform_vm import Bench  # noqa: E402
from v4l2_conform_vm.drivers import Driver  # noqa: E402

# A webcam and one output node: the least that makes a graph, and the quickest to restore.
VIVID = Driver("vivid", "n_devs=1 node_types=0x101 num_inputs=1 num_outputs=1")


@dataclass
class Case:
    """What `try NAME ...` of scenarios.sh left behind."""

    folder: Path

    def read(self, name):
        """Strictly as UTF-8, which every output has to be."""
        return (self.folder / name).read_bytes().decode()

    @property
    def status(self):
        return int(self.read("status"))

    @property
    def lines(self):
        return [json.loads(line) for line in self.read("results.jsonl").splitlines()]

    @property
    def results(self):
        return {line["contract"].removeprefix("sample."): line
                for line in self.lines if line["type"] == "result"}

    @property
    def verdicts(self):
        return {name: result["verdict"] for name, result in self.results.items()}

    def prove(self):
        return subprocess.run(["prove", "--exec", "cat", self.folder / "out"],
                              capture_output=True, text=True)

    def kunit(self):
        """The exit status of kunit.py, and its counts."""
        done = subprocess.run(
            ["timeout", "120", sys.executable, "-B", "tools/testing/kunit/kunit.py", "parse",
             self.folder / "out"], cwd=BUILD / "kernel/tree", capture_output=True, text=True)
        totals = re.search(r"Testing complete\..*", done.stdout)[0]
        return done.returncode, {word: int(count)
                                 for word, count in re.findall(r"(\w+): (\d+)", totals)}


@pytest.fixture(scope="session")
def build():
    return BUILD


@pytest.fixture(scope="session")
def sample_tree(tmp_path_factory):
    """The runner, with sample_suite.c as its only suite."""
    tree = tmp_path_factory.mktemp("sample")
    for source, place in (("bin/v4l2-conform", "bin/v4l2-conform"),
                          ("harness/runner/sample-suite", "libexec/v4l2-conform/suites/sample")):
        (tree / place).parent.mkdir(parents=True)
        shutil.copy(BUILD / source, tree / place)
    return tree


@pytest.fixture
def conform(sample_tree, tmp_path):
    def run(*arguments, tree=sample_tree):
        return subprocess.run([tree / "bin/v4l2-conform", *arguments], cwd=tmp_path,
                              capture_output=True, text=True)
    return run


def install_and_move(folder):
    subprocess.run(["cmake", "--install", BUILD, "--prefix", folder / "first"], check=True,
                   stdout=subprocess.DEVNULL)
    # The guest has no Python, and no use for the host's tools.
    shutil.rmtree(folder / "first/share")
    return (folder / "first").rename(folder / "moved tree")


def compile_rules(folder):
    uapi = Uapi(BUILD / "share/v4l2-conform/uapi.json")
    path = HERE / "driver.rules"
    for rule in parse_rules(path, path.read_text()):
        (folder / rule.short_name).write_bytes(link(uapi, [rule], ["/dev/video0"], list))
        yield folder / rule.short_name


@pytest.fixture(scope="session")
def guest(sample_tree, tmp_path_factory):
    """Runs scenarios.sh in one guest, and gives each of its cases by name."""
    work, results = tmp_path_factory.mktemp("work"), tmp_path_factory.mktemp("results")
    bench = Bench(drivers=[VIVID], load=[MODULE], prefix=sample_tree, tools=["v4l2-ctl"],
                  files=[install_and_move(work), *compile_rules(work)], time_limit=1200)
    outcome = bench.execute((HERE / "scenarios.sh").read_text(), results=results)
    assert outcome.status == 0, outcome.stderr
    return lambda name: Case(results / name)
