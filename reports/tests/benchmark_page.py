# SPDX-License-Identifier: GPL-2.0-only
"""Time the making and the use of a page of 50,000 results. It is no test: run it by hand."""
import os
import subprocess
import tempfile
import time
from pathlib import Path

from report_browser import start_browser
from report_samples import PASSED, certify, mode, result, run, write

BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", Path(__file__).parents[2] / "build")).absolute()
RESULTS = 50_000
# The slowest of the keystrokes that type a search, with the layout that each causes.
TYPE = """
    const input = document.querySelector("[name=words]");
    return Math.max(...[..."enotty test4"].map((letter) => {
        const start = performance.now();
        input.value += letter;
        input.dispatchEvent(new Event("input", {bubbles: true}));
        document.body.offsetHeight;
        return performance.now() - start;
    }));
"""


def results(count, failing_one_in):
    return [result(f"suite{index % 100}.test{index % 500}",
                   "pass" if index // 7 % failing_one_in else "fail",
                   f"device{index // 500 % 20}", f"input{index // 10_000}")
            for index in range(count)]


CASES = {
    "2% fail": lambda: run(results(RESULTS, 50)),
    "all fail": lambda: run(results(RESULTS, 1)),
    "2% fail, 500 modes": lambda: run([*results(RESULTS - 500, 50), *map(mode, range(500)), PASSED],
                                      certify=certify()),
}


def make(folder):
    """Returns the seconds of CPU."""
    before = os.times()
    subprocess.run([BUILD / "bin/v4l2-conform-report", "html", folder], check=True,
                   stdout=subprocess.DEVNULL)
    after = os.times()
    return (after.children_user + after.children_system
            - before.children_user - before.children_system)


def main():
    print(f"{'':20}{'make, CPU':>10}{'size':>10}{'open':>10}{'keystroke':>11}")
    with tempfile.TemporaryDirectory() as scratch, start_browser() as browser:
        for name, lines in CASES.items():
            folder = write(Path(scratch) / name, lines())
            seconds, page = make(folder), folder / "report.html"
            browser.get("about:blank")
            start = time.monotonic()
            browser.get(page.as_uri())
            browser.execute_script("return document.body.offsetHeight")
            opened = time.monotonic() - start
            print(f"{name:20}{seconds:8.1f} s{page.stat().st_size / 1e6:7.1f} MB{opened:8.1f} s"
                  f"{browser.execute_script(TYPE):8.0f} ms", flush=True)


if __name__ == "__main__":
    main()
