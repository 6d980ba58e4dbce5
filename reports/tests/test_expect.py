# SPDX-License-Identifier: GPL-2.0-only
def entries(text):
    return [line.split(None, 2) for line in text.splitlines() if not line.startswith("#")]


def test_what_broke_is_listed_with_its_reason(write_run, report):
    write_run("run", {"a": "pass", "b": "fail", "c": "warn", "d": "skip", "e": "error",
                      "f": {"verdict": "timeout", "reason": "# stuck\nfail * all"},
                      "g": {"verdict": "fail", "expected": "bug 7"},
                      "h": {"verdict": "pass", "expected": "fixed since"}})
    done = report("expect", "run")
    assert entries(done.stdout) == [
        ["fail", "cam.parm.b", "b is wrong"], ["fail", "cam.parm.c", "c is wrong"],
        ["fail", "cam.parm.f", r"stuck\nfail * all"], ["fail", "cam.parm.g", "bug 7"]]
    assert "could not be judged: cam.parm.e" in done.stderr


def test_what_fails_in_one_run_only_is_flaky(write_run, report, tmp_path):
    write_run("one", {"a": "fail", "b": "fail"})
    write_run("two", {"a": "pass", "b": "crash"})
    assert report("expect", "-o", "known.txt", "one", "two").returncode == 0
    assert [row[:2] for row in entries((tmp_path / "known.txt").read_text())] == [
        ["flaky", "cam.parm.a"], ["fail", "cam.parm.b"]]


def test_it_writes_no_file_that_the_runner_would_refuse(write_run, report, tmp_path):
    write_run("run", {f"t{i}": "fail" for i in range(10_001)})
    done = report("expect", "-o", "known.txt", "run")
    assert done.returncode == 2 and "more than one file may list" in done.stderr
    assert not (tmp_path / "known.txt").exists()
