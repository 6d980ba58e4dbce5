# SPDX-License-Identifier: GPL-2.0-only
"""The verdict, the order of the problems, and the comparison of runs."""
import pytest
from report_samples import PASSED, certify, mode, result, run, write
from v4l2_conform_report import subject
from v4l2_conform_report.errors import InputError
from v4l2_conform_report.matrix import Matrix
from v4l2_conform_report.report import Report

GOOD, BAD = result("parm.a"), result("parm.b", "fail")
CERTIFY = {"certify": certify()}


def ruled(verdict):
    return {"type": "certificate", "verdict": verdict, "reasons": [f"Ruled {verdict}."]}


def read(folder, *runs):
    return Report(subject.read_subjects([str(write(folder / f"run{index}", lines))
                                         for index, lines in enumerate(runs)]))


@pytest.mark.parametrize("lines, header, verdict, reason", [
    ([GOOD], {}, "PASS", "none failed"),
    ([GOOD, result("parm.b", "warn")], {}, "PASS with 1 warning", ""),
    ([{**BAD, "expected": "known"}], {}, "PASS with 1 known failure", "set aside in 1 test"),
    ([GOOD, BAD], {}, "FAIL", "1 contract is broken"),
    ([result("parm.b", "timeout")], {}, "FAIL", ""),
    ([BAD], {"planned": 2}, "FAIL", "cut short"),
    ([{**GOOD, "expected": "known"}], {}, "FAIL", "--expect lists"),
    ([GOOD, {"type": "stale", "reason": "gone"}], {}, "FAIL", "stale"),
    ([GOOD], {"planned": 2}, "INCOMPLETE", "1 of its 2"),
    ([GOOD, GOOD], {}, "INCOMPLETE", "1 of its 2"),
    ([GOOD], {"planned": 0}, "INCOMPLETE", "planned"),
    ([GOOD], {"options": {"tests": ["parm"]}}, "INCOMPLETE", "'parm' were run"),
    ([GOOD], {"options": {"excludes": ["io"]}}, "INCOMPLETE", "'io' were left out"),
    ([GOOD], {"options": {"shard": "1/2"}}, "INCOMPLETE", "no shard 2/2"),
    ([GOOD, result("parm.b", "error")], {}, "INCOMPLETE", "could not be judged"),
    ([GOOD, result("parm.b", "splendid")], {}, "INCOMPLETE", "could not be judged"),
    ([result("parm.a", "skip")], {}, "INCOMPLETE", "Nothing was judged"),
    ([], {}, "INCOMPLETE", "Nothing was judged"),
    ([GOOD, PASSED], CERTIFY, "PASS", "meets its profile"),
    ([GOOD, ruled("incomplete"), PASSED], CERTIFY, "PASS", ""),
    ([GOOD, ruled("fail")], CERTIFY, "FAIL", "Ruled fail."),
    ([GOOD, ruled("incomplete")], CERTIFY, "INCOMPLETE", "Ruled incomplete."),
    ([GOOD, ruled("splendid")], CERTIFY, "INCOMPLETE", "did not reach"),
    ([GOOD], CERTIFY, "INCOMPLETE", "did not reach"),
    ([GOOD], {**CERTIFY, "certificate": PASSED}, "INCOMPLETE", "did not reach"),
    ([PASSED, GOOD], CERTIFY, "INCOMPLETE", "did not reach"),
    ([BAD, PASSED], CERTIFY, "FAIL", "broken"),
])
def test_the_verdict(tmp_path, lines, header, verdict, reason):
    found = read(tmp_path, run(lines, **header)).verdict
    assert str(found) == verdict and reason in " ".join(found.reasons)


def test_waived_defects_are_one_reason(tmp_path):
    certificate = {**PASSED, "waived": [{"name": "cam.parm.b", "reason": "old"}],
                   "reasons": ["It holds.", "cam.parm.b set aside as a known defect: old."]}
    report = read(tmp_path, run([GOOD, {**BAD, "expected": "old"}, certificate], **CERTIFY))
    assert report.verdict.reasons == ["It holds.", "Known defects were set aside in 1 test."]


def test_shards_are_one_run(tmp_path):
    one, two = (run([result(f"parm.t{index}")], options={"shard": f"{index}/2"})
                for index in (1, 2))
    report = read(tmp_path, one, two)
    assert (report.several, report.verdict.word, len(report.files)) == (False, "pass", 2)
    with pytest.raises(InputError, match="name each shard once"):
        read(tmp_path, one, one)


def test_each_board_of_a_merged_file_has_its_own_verdict(tmp_path, report):
    write(tmp_path / "good", run([GOOD], remarks=["Emulated."]))
    write(tmp_path / "short", run([GOOD], planned=2))
    report("merge", "-o", "both", "good", "short")
    report("merge", "-o", "again", "lab=both")
    merged = Report(subject.read_subjects([str(tmp_path / "again")]))
    assert [(each.label, verdict.word) for each, verdict in zip(merged.subjects, merged.verdicts)
            ] == [("lab/good", "pass"), ("lab/short", "incomplete")]
    assert (merged.verdict.word, merged.remarks) == ("incomplete", ["lab/good: Emulated."])


def test_a_certificate_does_not_cover_a_device_that_was_merged_in(tmp_path, report):
    write(tmp_path / "certified", run([GOOD, PASSED], **CERTIFY))
    write(tmp_path / "plain", run([result("parm.a", device="other")]))
    report("merge", "-o", "both", "certified", "plain")
    merged = Report(subject.read_subjects([str(tmp_path / "both")]))
    assert (merged.kind, merged.verdict.reasons) == (
        "Conformance", ["cam: The device meets its profile."])


def test_runs_in_folders_of_one_name_are_told_apart(tmp_path):
    paths = [str(write(tmp_path / name / "results", run([GOOD]))) for name in "aba"]
    assert [each.label for each in subject.read_subjects(paths)] == [
        "a/results", "b/results", "a/results (2)"]


def test_too_many_results_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(subject, "MAX_RESULTS", 1)
    with pytest.raises(InputError, match="at most 1 results"):
        read(tmp_path, run([GOOD, BAD]))


def test_a_contract_is_one_problem_and_the_worst_comes_first(tmp_path):
    report = read(tmp_path, run([
        result("a.warns", "warn"), result("a.errs", "error"), result("a.once", "fail"),
        result("a.strict", "fail", level="recommended"), result("a.oops", "fail", kernel_log=["x"]),
        result("a.twice", "fail"), result("a.twice", "fail", device="other"),
        result("a.twice", "fail", variant="v", expected="known"),
        result("a.hangs", "fail"), result("a.hangs", "timeout", variant="v")]))
    assert [(each.first.contract, each.first.standing, len(each.cases)) for each in report.new] == [
        ("a.hangs", "timeout", 2), ("a.oops", "fail", 1), ("a.twice", "fail", 2),
        ("a.once", "fail", 1), ("a.strict", "fail", 1), ("a.errs", "error", 1),
        ("a.warns", "warn", 1)]
    assert [each.first.name for each in report.known] == ["cam.a.twice.v"]


def test_modes_are_grouped_by_their_cause(tmp_path):
    findings = "1 of 9 torn: x", "too slow; 5%", "2 of 10 torn: y"
    report = read(tmp_path, run([{**mode(width, "fail"), "findings": [finding]}
                                 for width, finding in enumerate(findings)]))
    assert [len(problem.cases) for problem in report.new] == [2, 1]


@pytest.mark.parametrize("other", ["cam", "other"])
def test_the_matrix_sets_differences_apart(tmp_path, other):
    tests = {"same": ("pass", "pass"), "shared": ("fail", "fail"), "lost": ("pass", "skip"),
             "lone": ("crash", None), "broke": ("pass", "fail")}
    matrix = Matrix(read(tmp_path, *(
        run([result(f"a.{name}", pair[side], device) for name, pair in tests.items() if pair[side]])
        for side, device in enumerate(("cam", other)))).subjects)
    assert [[(row.contract, row.cells) for row in rows]
            for rows in (matrix.differing, matrix.shared, matrix.uneven)] == [
        [("a.broke", ("pass", "fail")), ("a.lone", ("crash", ""))],
        [("a.shared", ("fail", "fail"))], [("a.lost", ("pass", "skip"))]]
    assert (matrix.by_device, matrix.agreeing) == (other == "cam", 1)
