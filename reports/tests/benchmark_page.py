# SPDX-License-Identifier: GPL-2.0-only
"""Time the making and the use of a page of 50,000 results. It is no test: run it by hand."""
import os
import subprocess
import tempfile
from pathlib import Path

from report_browser import start_browser
from report_samples import PASSED, certify, mode, result, run, write

BUILD = Path(os.environ.get("V4L2_CONFORM_BUILD", Path(__file__).parents[2] / "build")).absolute()
RESULTS = 50_000
SEARCH = "enotty test4"
KEYSTROKE = """
    const input = document.querySelector("[name=words]");
    input.value += arguments[0];
    input.dispatchEvent(new Event("input", {bubbles: true}));
    return document.body.offsetHeight;
"""


def results(count, failing_one_in):
    """No two findings or traces are the same, so the page can share none."""
    return [result(f"suite{index % 100}.test{index % 500}",
                   "pass" if index // 7 % failing_one_in else "fail",
                   f"device{index // 500 % 20}", f"input{index // 500}")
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


def use(browser, page):
    """Returns the seconds of CPU of the page's thread: to open it, and for the slowest key."""
    def spent():
        metrics = browser.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
        return next(each["value"] for each in metrics if each["name"] == "ThreadTime")

    # A new tab has a new process, whose time starts at zero.
    browser.switch_to.new_window("tab")
    browser.execute_cdp_cmd("Performance.enable", {})
    browser.get(page.as_uri())
    browser.execute_script("return document.body.offsetHeight")
    times = [spent()]
    for letter in SEARCH:
        browser.execute_script(KEYSTROKE, letter)
        times.append(spent())
    return times[0], max(after - before for before, after in zip(times, times[1:]))


def main():
    print(f"{'CPU time':20}{'make':>10}{'open':>10}{'keystroke':>11}{'size':>10}")
    with tempfile.TemporaryDirectory() as scratch, start_browser() as browser:
        for name, lines in CASES.items():
            folder = write(Path(scratch) / name, lines())
            made, page = make(folder), folder / "report.html"
            opened, typed = use(browser, page)
            print(f"{name:20}{made:8.1f} s{opened:8.1f} s{typed * 1000:8.0f} ms"
                  f"{page.stat().st_size / 1e6:7.1f} MB", flush=True)


if __name__ == "__main__":
    main()
