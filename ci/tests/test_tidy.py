# SPDX-License-Identifier: GPL-2.0-only
"""clang-tidy still finds a defect within its budget, and in files that share a unit."""
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

TOP = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(TOP / "ci"), str(TOP / "fixtures/vm")]

from tidy import MODULES, compatible_groups, tidy_jobs  # noqa: E402
from v4l2_conform_vm.kernel import DEFAULT_SERIES, stock_kernel  # noqa: E402


@pytest.mark.parametrize("definition", [
    "static int shared(void)\n{\n}\n", "static const struct ops shared = {\n};\n",
    "static char shared[4];\n", "#define shared 1\n", "struct shared {\n};\n",
    "enum {\n\tSHARED,\n};\n"])
def test_files_that_define_the_same_name_are_kept_apart(tmp_path, definition):
    files = [tmp_path / name for name in "abc"]
    for file, text in zip(files, [definition, definition, "static int other;\n"]):
        file.write_text(text)
    assert compatible_groups(files) == [[files[0], files[2]], [files[1]]]


def test_the_analyzer_follows_each_file_of_a_module(tmp_path):
    files = [MODULES / "sample" / name for name in ("a.c", "b.c")]
    (tmp_path / files[0]).parent.mkdir(parents=True)
    for settings in ".clang-tidy", MODULES / ".clang-tidy":
        shutil.copy(TOP / settings, tmp_path / settings)
    (tmp_path / files[0]).write_text("int sound(void) { return 0; }\n")
    (tmp_path / files[1]).write_text("int broken(int *p) { return p ? 0 : *p; }\n")
    job, = tidy_jobs(tmp_path, tmp_path / "build", stock_kernel(DEFAULT_SERIES), files)
    for command in job:
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode and "b.c:1:37: error: Dereference of null pointer" in done.stdout
