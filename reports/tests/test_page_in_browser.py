# SPDX-License-Identifier: GPL-2.0-only
"""The page in headless Chromium, opened from a file."""
import base64
import hashlib
import subprocess

import pytest
from PIL import Image
from report_browser import start_browser
from report_samples import PASSED, SPEC, certify, graph, hostile, mode, result, run, write
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait
from v4l2_conform_report.page import render
from v4l2_conform_report.report import Report
from v4l2_conform_report.subject import read_subjects

ATTACK = ("\"'></script></title></svg><!--<script>window.hit=1</script>"
          "<img src=x onerror=window.hit=1><u>$\\frac{$ $& {{7*7}}")
FAILING = run([
    *(result(f"io.fine{index}") for index in range(120)), result("io.absent", "skip"),
    *(result("parm.count", "fail", device) for device in ("cam", "meta")),
    result("parm.hangs", "timeout", stack=["vb2_wait+0x10"], kernel_log=["task blocked"]),
    result("crop.soft", "warn", "meta"), result("crop.old", "fail", expected="an old defect"),
    mode(640, frame="f.jpg"), mode(1280, "fail", "MJPG"),
    {"type": "certificate", "verdict": "fail", "reasons": ["It drops frames."]},
], certify=certify(), remarks=["The camera is emulated."],
    graphs=[graph(["Sensor", "Scaler", "Capture"], [(0, 1, 3), (1, 2, 1), (0, 2, 0)])])


def publish(*folders):
    path = folders[0] / "report.html"
    path.write_text("".join(render(Report(read_subjects(list(map(str, folders)))))))
    return path


class Page:
    def __init__(self, browser):
        self.browser = browser

    def open(self, path):
        self.browser.get("about:blank")
        self.browser.get(path.as_uri())

    def one(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        """Of the elements that can be seen."""
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].filter((each) => "
            "each.checkVisibility()).map((each) => each.textContent)", selector)

    def names(self):
        return self.texts("#rows .name")

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def wait_for(self, selector):
        WebDriverWait(self.browser, 60, 0.05).until(lambda _: self.texts(selector))

    def emulate(self, what, **parameters):
        self.browser.execute_cdp_cmd(f"Emulation.{what}", parameters)

    def printed(self):
        pdf = base64.b64decode(self.browser.execute_cdp_cmd("Page.printToPDF", {})["data"])
        text = subprocess.check_output(["pdftotext", "-layout", "-", "-"], input=pdf).decode()
        return " ".join(text.split())


@pytest.fixture(scope="module")
def browser():
    with start_browser() as started:
        yield started


@pytest.fixture(scope="module")
def failing(tmp_path_factory):
    folder = write(tmp_path_factory.mktemp("failing"), FAILING)
    Image.new("RGB", (64, 48)).save(folder / "f.jpg")
    return publish(folder)


@pytest.fixture
def page(browser):
    """An error in a script, and anything that the policy refuses, is logged."""
    opened = Page(browser)
    yield opened
    opened.emulate("setScriptExecutionDisabled", value=False)
    opened.emulate("clearDeviceMetricsOverride")
    assert [line for line in browser.get_log("browser") if line["level"] == "SEVERE"] == []


def test_the_verdict_comes_first_and_nothing_is_fetched(page, failing):
    page.open(failing)
    assert page.texts("h2")[:4] == ["Fail", "What to fix first", "What was tested", "Findings"]
    assert page.texts("#first a")[0] == "the reason of a timeout"
    assert page.texts(".remark") == ["Remark The camera is emulated."]
    assert page.texts(".digest") == [
        hashlib.sha256(failing.with_name("results.jsonl").read_bytes()).hexdigest()]
    assert page.texts(".graph .label") == ["Sensor", "Scaler", "Capture"]
    assert page.browser.execute_script("""return [performance.getEntriesByType("resource"),
        [...document.images].map((image) => image.naturalWidth > 0)]""") == [[], [True] * 4]


def test_search_and_filters(page, failing):
    page.open(failing)
    assert page.one("#found").text.startswith("128 of 128") and len(page.names()) == 50
    page.one("#more").click()
    assert len(page.names()) == 100
    page.one("[name=words]").send_keys("enotty PARM.count")
    assert page.names() == ["cam.parm.count", "meta.parm.count"]
    Select(page.one("[name=device]")).select_by_value("meta")
    assert page.names() == ["meta.parm.count"]
    page.one("#clear").click()
    for standing in "skip", "warn":
        page.one(f"[name=standing][value={standing}]").click()
    assert page.names() == ["meta.crop.soft", "cam.io.absent"]
    Select(page.one("[name=level]")).select_by_value("required")
    assert page.names() == ["cam.io.absent"]
    Select(page.one("[name=suite]")).select_by_value("parm")
    assert page.one("#found").text == "0 of 128 results"
    page.one(".counts [data-standing=known]").click()
    assert page.names() == ["cam.crop.old"]

    page.one("#mode-troubles").click()
    assert page.texts(".modes tbody th") == ["MJPG 1280×960"]
    page.one("#mode-troubles").click()
    page.one("#mode-search").send_keys("640x480")
    assert page.texts(".modes tbody th") == ["YUYV 640×480"]


def test_the_keyboard_reaches_a_result(page, failing):
    page.open(failing)
    page.press("/", "vb2_wait", Keys.ENTER)
    assert page.names() == ["cam.parm.hangs"]
    # Past three lists, six verdicts and a button.
    page.press(Keys.TAB * 11, Keys.ENTER)
    page.wait_for("#rows samp")
    assert page.texts("#rows samp") == ["vb2_wait+0x10", "task blocked"]
    assert page.texts("#rows .command") == ["v4l2-conform run -t parm.hangs /dev/video0"]
    assert page.one("#rows a").get_attribute("href") == SPEC


def test_failures_can_be_read_without_script_on_a_phone(page, failing):
    page.emulate("setScriptExecutionDisabled", value=True)
    page.emulate("setDeviceMetricsOverride", width=360, height=700, deviceScaleFactor=1,
                 mobile=False)
    page.open(failing)
    assert page.texts(".controls") == [] and page.texts("#verdict h2") == ["Fail"]
    assert "VIDIOC_S_PARM {parm.count} = ENOTTY" in page.texts("#failures samp")
    assert page.browser.execute_script("return document.documentElement.scrollWidth") <= 360


def test_the_pdf_has_every_failure_open_and_no_control(page, failing):
    page.open(failing)
    page.one("#new-1 > summary").click()
    page.one("#mode-troubles").click()
    text = page.printed()
    for part in ("It drops frames.", "The camera is emulated.", "vb2_wait+0x10", "limit dropped 0",
                 "an old defect", "YUYV 640×480 ✓ Pass", SPEC, "Page 1 of"):
        assert part in text
    assert text.count("run -t parm.count /dev/video0") == 2
    assert [part for part in ("io.fine", "Copy", "Search", "Find a mode") if part in text] == []


def test_runs_are_compared(page, tmp_path):
    page.open(publish(*(write(tmp_path / name, run(
        [result("parm.a"), result("parm.b", verdict), PASSED], certify=certify()))
        for name, verdict in (("old", "pass"), ("new", "fail")))))
    assert page.texts("#runs .badge") == page.texts(".matrix .badge") == ["✓ Pass", "✕ Fail"]
    page.one(".matrix a").click()
    assert page.names() == ["new: cam.parm.b", "old: cam.parm.b"]
    Select(page.one("[name=board]")).select_by_value("old")
    assert page.names() == ["old: cam.parm.b"]


def test_text_from_a_device_stays_text(page, tmp_path):
    page.open(publish(*(write(tmp_path / name, hostile(ATTACK + "\u202e")) for name in (
        "<u>a", "b"))))
    page.browser.execute_script(
        "for (const each of document.querySelectorAll('details')) each.open = true")
    page.wait_for("#rows .result:last-child .command")
    shown = ATTACK + r"\u202e"
    for selector in "h1", "#failures .finding", "#failures samp", "#rows samp", "#rows .command":
        assert shown in page.texts(selector), selector
    assert page.browser.execute_script("""return [window.hit, document.scripts.length,
        document.querySelectorAll("u, [onerror], img:not([src^='data:'])").length,
        [...new Set([...document.links].map((link) => link.getAttribute("href")))]
            .filter((address) => address[0] !== "#")]""") == [None, 2, 0, [SPEC]]


def test_the_policy_stops_what_escaping_might_miss(page, failing, tmp_path):
    path = tmp_path / "spoilt.html"
    picture = failing.with_name("f.jpg").as_uri()
    path.write_text(failing.read_text().replace(
        "<main>", f"<script>window.hit=1</script><img src='{picture}'>"))
    page.open(path)
    assert page.browser.execute_script("return [window.hit, document.images[0].naturalWidth]") == [
        None, 0]
    assert "Content Security Policy" in str(page.browser.get_log("browser"))
