# SPDX-License-Identifier: GPL-2.0-only
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import jsonschema
import pytest
from junitparser import JUnitXml

HERE = Path(__file__).parent
ROOT = HERE.parents[2]
BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", ROOT / "build")).absolute()
sys.path[:0] = [str(ROOT / "fixtures/faults"), str(ROOT / "fixtures/vm")]

from v4l2_conform_faults.guest import MODULE  # noqa: E402
from v4l2_conform_faults.program import link  # noqa: E402
from v4l2_conform_faults.rules import parse_rules  # noqa: E402
from v4l2_conform_faults.uapi import Uapi  # noqa: E402
from v4l2_conform_vm import Bench  # noqa: E402
from v4l2_conform_vm.drivers import DRIVERS, Driver  # noqa: E402

# A webcam and one output node: the least that makes a graph, and the quickest to restore.
VIVID = Driver("vivid", "n_devs=1 node_types=0x101 num_inputs=1 num_outputs=1")
# After it, for a second card.
VIMC = next(driver for driver in DRIVERS if driver.name == "vimc")
NODES = {"vimc-raw-capture-0": "/dev/video2"}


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

    def junit_counts(self):
        """Tests, failures, errors and skips as the file states them, which a recount confirms."""
        def counts():
            return suite.tests, suite.failures, suite.errors, suite.skipped

        suite, = JUnitXml.fromfile(str(self.folder / "junit.xml"))
        stated = counts()
        suite.update_statistics()
        assert counts() == stated
        assert len({(test.classname, test.name) for test in suite}) == suite.tests
        return stated

    def validate(self):
        schema = json.loads((BUILD / "share/v4l2-conform/results.schema.json").read_text())
        validator = jsonschema.Draft202012Validator(schema)
        for line in self.lines:
            validator.validate(line)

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


def make_tree(tree, *suites):
    places = {f"harness/runner/{name}-suite": f"libexec/v4l2-conform/suites/{name}"
              for name in suites}
    for source, place in {"bin/v4l2-conform": "bin/v4l2-conform", **places}.items():
        (tree / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(BUILD / source, tree / place)
    return tree


@pytest.fixture(scope="session")
def sample_tree(tmp_path_factory):
    """The runner, with sample_suite.c as its only suite."""
    return make_tree(tmp_path_factory.mktemp("sample"), "sample")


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


def compile_rules(folder, name="driver.rules"):
    uapi = Uapi(BUILD / "share/v4l2-conform/uapi.json")
    path = HERE / name
    rules = {rule.short_name: rule for rule in parse_rules(path, path.read_text())}
    for rule in rules.values():
        layers = [rule, *(rules[base.split("/")[-1]] for base in rule.bases)]
        (folder / rule.short_name).write_bytes(
            link(uapi, layers, ["/dev/video0"], lambda glob: [NODES[glob]]))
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


@pytest.fixture(scope="session")
def trial_bench(tmp_path_factory):
    """Two independent cards, with the suites and the rules that put the runner on trial."""
    tree = make_tree(tmp_path_factory.mktemp("trial"), "trial", "unbinder")
    rules = list(compile_rules(tmp_path_factory.mktemp("rules"), "survival.rules"))
    return Bench(drivers=[VIVID, VIMC], load=[MODULE], prefix=tree, files=rules, time_limit=1200)


@pytest.fixture(scope="session")
def survivor(trial_bench, tmp_path_factory):
    """Runs survival.sh in one guest, and gives each of its cases by name."""
    results = tmp_path_factory.mktemp("survival")
    bench = replace(trial_bench, tools=["v4l2-ctl", "media-ctl"])
    outcome = bench.execute((HERE / "survival.sh").read_text(), results=results)
    assert outcome.status == 0, outcome.stderr
    return lambda name: Case(results / name)


@pytest.fixture
def case_at():
    return Case
