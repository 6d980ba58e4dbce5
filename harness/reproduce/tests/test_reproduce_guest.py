# SPDX-License-Identifier: GPL-2.0-only
"""Reproducers against real drivers: a fault of each area. ci/reproducers takes every suite."""
import os
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
ROOT = HERE.parents[2]
BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", ROOT / "build")).absolute()
sys.path[:0] = [str(ROOT / folder) for folder in ("ci", "fixtures/faults", "fixtures/vm")]

from reproducers import VERSION, Case, Workshop, cases_by_suite, load_catalogue  # noqa: E402
from v4l2_conform_faults.lineup import Lineup  # noqa: E402
from v4l2_conform_faults.rules import parse_rules  # noqa: E402
from v4l2_conform_vm.drivers import select_drivers  # noqa: E402

pytestmark = pytest.mark.vm

SAMPLE = [
    "reqbufs/count_echoed", "enc_setup/coded_size_echoed", "ioctls/default_gives_einval",
    "ctrl_payload/terminator_not_copied", "meta/size_unset_by_try",
    "event_sub/has_events_forgotten", "fmt_bus/code_ignored", "frame/clock_named_late",
    "blocking/never_waits", "media_enum/next_flag_kept", "edid/count_needs_an_edid",
    "request_which/which_ignored", "sel_targets/origin_left_unset", "pad_crop/too_large_refused",
    "seek/no_mode", "parm/zero_means_minimum",
    # These rest on what the contract cites or sets aside, on a series, and on a new binding.
    "frame_data/rate_of_complex_pairs", "picture/padding_not_programmed",
    "buf_walk/prepared_outlives_buffer", "frame_event/regions_from_one",
    "unbind/stale_handle_answers",
]
DRIVERS = [driver.name for driver in select_drivers(None, VERSION)]
TEST = "parm.unused_fields_are_zero"


@pytest.fixture(scope="module")
def catalogue():
    return load_catalogue(BUILD)


@pytest.fixture(scope="module")
def workshop(catalogue):
    workshop = Workshop(BUILD, catalogue, Lineup([], drivers=DRIVERS))
    yield workshop
    workshop.guest.reset()


@pytest.mark.parametrize("fault", SAMPLE)
def test_a_program_fails_under_the_fault_and_passes_without_it(workshop, catalogue, fault):
    cases = cases_by_suite(catalogue)[fault.partition("/")[0]]
    trial = workshop.try_case(next(case for case in cases if case.rule.name == fault))
    assert trial.miss == "", trial.details + trial.source
    assert "The fault shows" in trial.details
    assert " * Spec      https://docs.kernel.org/" in trial.source


@pytest.mark.parametrize("fault, shown", [("warns", "It logged: WARNING"), ("hangs", "It did not")])
def test_so_does_one_for_a_failure_that_is_no_finding(workshop, fault, shown):
    path = HERE / "mishaps.rules"
    rule = next(rule for rule in parse_rules(path, path.read_text()) if rule.short_name == fault)
    trial = workshop.try_case(Case(rule, f"{TEST}.capture-input0"))
    assert trial.miss == "", trial.details + trial.source
    assert shown in trial.details


def test_a_whole_name_needs_no_device_and_a_pass_gets_no_program(workshop):
    name = f"vivid-000-vid-cap.{TEST}.capture-input0"
    status, output = workshop.execute([], [], f"v4l2-conform reproduce -o none.c {name}")
    assert status == 4
    assert f"{name} passes, so there is nothing to reproduce" in output
    assert not (workshop.folder() / "none.c").exists()
