# SPDX-License-Identifier: GPL-2.0-only
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", ROOT / "build")).absolute()
COMMANDS = ("v4l2-conform", "v4l2-conform-vm", "v4l2-conform-report")
sys.path.insert(0, str(ROOT / "fixtures/vm"))

from v4l2_conform_vm import Bench  # noqa: E402


def output(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    output("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    output("dpkg-deb", "-x", *folder.glob("*.deb"), folder / "root")
    return folder


def test_the_deb_names_what_its_commands_need(packages):
    deb, = packages.glob("*.deb")
    assert re.search(r"\bpython3\b", output("dpkg-deb", "-f", deb, "Depends"))
    assert "qemu-system-x86, busybox-static | busybox" in output("dpkg-deb", "-f", deb,
                                                                 "Recommends")
    version = output("dpkg-deb", "-f", deb, "Version")
    for command in COMMANDS:
        assert output(packages / "root/usr/bin" / command, "--version") == f"{command} {version}"


def test_the_tarball_has_the_same_files_and_neither_points_outside(packages):
    usr = packages / "root/usr"
    files = {str(path.relative_to(usr)) for path in usr.rglob("*")
             if not path.is_dir() and path.suffix != ".pyc"}
    listed = output("tar", "-tzf", *packages.glob("*.tar.gz")).splitlines()
    assert {name.partition("/")[2] for name in listed if not name.endswith("/")} == files
    assert [name for name in files if not (usr / name).resolve().is_relative_to(usr)
            or os.fsencode(f"{ROOT}/") in (usr / name).read_bytes()] == []


def test_all_three_commands_work_from_the_deb(packages, tmp_path):
    bin = packages / "root/usr/bin"
    assert output(bin / "v4l2-conform", "list") == output(BUILD / "bin/v4l2-conform", "list")
    output(bin / "v4l2-conform-vm", "--results", "run", "--", "-t", "querycap", "/dev/video0",
           cwd=tmp_path)
    assert "no change" in output(bin / "v4l2-conform-report", "diff", "run", "run", cwd=tmp_path)
    assert "VIDIOC_QUERYCAP" in output(bin / "v4l2-conform-report", "coverage", tmp_path / "run")
    assert "<!DOCTYPE html>" in output(bin / "v4l2-conform-report", "html", "-o", "-",
                                       tmp_path / "run")


@pytest.mark.parametrize("command", COMMANDS)
def test_the_man_page_has_every_option(packages, command):
    page = packages / f"root/usr/share/man/man1/{command}.1"
    done = subprocess.run(["groff", "-man", "-Tascii", "-P-cbou", "-rLL=999n", "-ww", page],
                          capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    told = output(BUILD / "bin" / command, "--help-all" if "report" in command else "--help")
    options = set(re.findall(r"(?m)^ +(?:-\w[^,\n]*, )?(--[a-z0-9-]+)", told))
    assert len(options) > 4 and [option for option in options if option not in done.stdout] == []


@pytest.mark.parametrize("line, offers", [
    ("v4l2-conform e", "explain"),
    ("v4l2-conform run --str", "--strict"),
    ("v4l2-conform run --exc", "--exclude"),
    ("v4l2-conform run --allow mo", "motors"),
    ("v4l2-conform run --format l", "lava"),
    ("v4l2-conform run -t queryc", "querycap"),
    ("v4l2-conform explain parm.zero_r", "parm.zero_readbuffers_keeps_current"),
    ("v4l2-conform run --junit ", ""),
    ("v4l2-conform certify --profile g", "general"),
    ("v4l2-conform-vm --driver vim", "vimc vim2m"),
    ("v4l2-conform-vm --too", "--tool"),
    ("v4l2-conform-vm -- --str", "--strict"),
    ("v4l2-conform-report me", "merge"),
    ("v4l2-conform-report diff --ig", "--ignore"),
])
def test_completion(line, offers):
    script = """
        . "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        $(complete -p "$1" | cut -d' ' -f5) "$1" "${@: -1}" "${@: -2:1}"
        echo "${COMPREPLY[*]}"
    """
    assert output("bash", "-c", script, ROOT / "packaging/completion.bash", *line.split(" "),
                  env={"PATH": f"{BUILD / 'bin'}:/usr/bin:/bin"}) == offers + "\n"


def test_kselftests_own_runner_accepts_the_layout(tmp_path):
    top = tmp_path / "kselftest_install"
    top.mkdir()
    (top / "kselftest-list.txt").write_text("timers:nanosleep\nv4l2-conform:gone\n")
    output("cmake", "--install", BUILD, "--component", "kselftest", "--prefix", top)
    listed = output(top / "run_kselftest.sh", "--list").split()
    assert listed[0] == "timers:nanosleep"
    assert {name.partition(":")[2] for name in listed[1:]} | {"settings", "all-suites"} == set(
        os.listdir(top / "v4l2-conform"))

    for suite in (top / "v4l2-conform").iterdir():
        if suite.name not in ("settings", "all-suites", "querycap", "period", "pad_crop"):
            suite.unlink()
    outcome = Bench(files=[top]).execute(
        "V4L2_CONFORM_DEVICES=/dev/video1 sh /work/kselftest_install/run_kselftest.sh "
        "-t v4l2-conform:querycap -t v4l2-conform:period -t v4l2-conform:pad_crop")
    assert re.findall(r"(?m)^(?:not )?ok .*", outcome.stdout.decode()) == [
        "ok 1 selftests: v4l2-conform: querycap",
        "not ok 2 selftests: v4l2-conform: period # exit=1",
        "ok 3 selftests: v4l2-conform: pad_crop # SKIP"]
