# SPDX-License-Identifier: GPL-2.0-only
"""Run a cross-built tarball as a user would: unpacked on a board that has only BusyBox."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

TOP = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(TOP / "fixtures/vm"))

from v4l2_conform_vm import BenchError, cache  # noqa: E402
from v4l2_conform_vm.cpio import Archive  # noqa: E402
from v4l2_conform_vm.host import call  # noqa: E402
from v4l2_conform_vm.kernel import module_name  # noqa: E402
from v4l2_conform_vm.modules import dependencies, load_order  # noqa: E402

# The meta-package of Debian's kernel, the emulator and its CPU.
BOARDS = {"arm64": ("linux-image-arm64", "qemu-system-aarch64", "cortex-a53"),
          "armhf": ("linux-image-armmp", "qemu-system-arm", "cortex-a15")}
INIT = """#!/bin/busybox sh
/bin/busybox --install -s /bin
mkdir -p /proc /sys /dev /opt
mount -t proc proc /proc; mount -t sysfs sys /sys; mount -t devtmpfs dev /dev
{load} n_devs=1 node_types=0x10101
tar -xzf /suite.tar.gz -C /opt
uname -rm
{{ /opt/*/bin/v4l2-conform run {options} --all; echo "exit status $?"; }} | cat
poweroff -f
"""


def build_tarball(architecture: str) -> Path:
    build = TOP / f"build-{architecture}"
    toolchain = TOP / f"cmake/toolchains/{architecture}.cmake"
    subprocess.run(["cmake", "-S", TOP, "-B", build, "-G", "Ninja", "-DWERROR=ON",
                    f"-DCMAKE_TOOLCHAIN_FILE={toolchain}"], check=True)
    subprocess.run(["cmake", "--build", build, "--target", "package"], check=True)
    return max((build / "packages").glob("*.tar.gz"), key=lambda path: path.stat().st_mtime)


def fetch(architecture: str, home: Path) -> None:
    """With package lists of its own, so that the host needs no foreign architecture."""
    (home / "lists/partial").mkdir(parents=True)
    apt = [f"-oAPT::Architecture={architecture}", f"-oAPT::Architectures={architecture}",
           f"-oDir::State::Lists={home}/lists", f"-oDir::Cache={home}",
           "-oDir::State::status=/dev/null", "-oAPT::Sandbox::User=root"]

    def run(*command: str | Path) -> str:
        return call(*command, cwd=home, doing=f"fetch Debian's kernel for {architecture}",
                    remedy="Check the network and apt's sources.")

    run("apt-get", *apt, "update")
    image = re.findall(r"Depends: (linux-image-\S+)",
                       run("apt-cache", *apt, "depends", BOARDS[architecture][0]))[0]
    run("apt-get", *apt, "download", image, "busybox-static")
    for package in home.glob("*.deb"):
        run("dpkg-deb", "-x", package, home)
        package.unlink()


def write_root(path: Path, home: Path, tarball: Path, options: list[str]) -> None:
    files = {module_name(file.name): file for file in home.glob("lib/modules/**/*.ko")}
    modules = load_order(["vivid"], lambda name: dependencies(files[name]))
    with path.open("wb") as out:
        archive = Archive(out)
        archive.copy("/bin/busybox", home / "bin/busybox")
        archive.copy("/suite.tar.gz", tarball)
        for name in modules:
            archive.copy(f"/{name}.ko", files[name])
        archive.file("/init", INIT.format(load="\n".join(f"insmod /{name}.ko" for name in modules),
                                          options=shlex.join(options)).encode(), 0o755)
        archive.finish()


def boot(architecture: str, home: Path, root: Path) -> int:
    _, emulator, cpu = BOARDS[architecture]
    status = 2
    with subprocess.Popen(
            [emulator, "-nodefaults", "-nic", "none", "-display", "none", "-no-reboot", "-machine",
             "virt", "-cpu", cpu, "-m", "1024", "-serial", "stdio", "-initrd", root, "-kernel",
             next(home.glob("boot/vmlinuz-*")), "-append", "loglevel=3 panic=-1"],
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, errors="replace") as qemu:
        for line in qemu.stdout or ():
            print(line, end="", flush=True)
            if found := re.match(r"exit status (\d+)", line):
                status = int(found[1])
    return status


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] not in BOARDS:
        print(f"usage: ci/run-cross {'|'.join(BOARDS)} [RUN OPTIONS]", file=sys.stderr)
        return 2
    architecture = arguments[0]
    try:
        tarball = build_tarball(architecture)
        home = cache.entry(cache.root() / f"board-{architecture}",
                           lambda draft: fetch(architecture, draft))
        root = tarball.with_name("root.cpio")
        write_root(root, home, tarball, arguments[1:])
    except (BenchError, subprocess.CalledProcessError) as error:
        print(f"run-cross: {error}", file=sys.stderr)
        return 2
    return boot(architecture, home, root)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
