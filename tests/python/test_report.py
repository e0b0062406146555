"""The inspection report, in headless Chromium."""

import base64
import json
import os
import re
import shlex
import shutil
from collections import Counter
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.common.by import By
from support import run, sheet_points, torus_mesh

import nurbify

BROWSER_FLAGS = """--headless --window-size=1100,800 --use-angle=swiftshader --enable-unsafe-swiftshader --disable-quic
    --no-first-run --disable-background-networking --disable-component-update --disable-sync""".split()
STRAY = [50, 30, 9]


class Page:
    def __init__(self, browser):
        self.browser = browser

    def open(self, path):
        self.browser.get(Path(path).resolve().as_uri())

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return self.find(selector).get_attribute("textContent")

    def picture(self, canvas="view"):
        script = "requestAnimationFrame(() => arguments[1](arguments[0].toDataURL()))"
        return self.browser.execute_async_script(script, self.find(f"#{canvas}"))

    def press(self, name):
        self.find(f"label:has([name={name}], [value={name}])").click()

    def mouse(self, x=0, y=0, canvas="view"):
        return webdriver.ActionChains(self.browser, duration=0).move_to_element_with_offset(
            self.find(f"#{canvas}"), x, y
        )

    def picked(self):
        return [float(number) for number in self.text("#picked-point").split(",")]


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in BROWSER_FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


@pytest.fixture
def page(browser):
    """Any error in the console fails the test, as does any request, which the page's own policy makes an error."""
    yield Page(browser)
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


@pytest.fixture(scope="module")
def patch(tmp_path_factory):
    """A fit of a sheet that is far from the origin and has one stray point, and its report."""
    result = nurbify.fit(np.vstack([sheet_points(), STRAY]) + 5e6, tolerance=0.02)
    path = tmp_path_factory.mktemp("reports") / "patch.html"
    result.save_report(path)
    return result, path


def array_in(path, name, dtype):
    return np.frombuffer(base64.b64decode(re.findall(f'id="data-{name}">([^<]*)<', Path(path).read_text())[0]), dtype)


def test_each_control_changes_the_picture(page, patch):
    page.open(patch[1])
    first = page.picture()
    pictures = [first]
    for name in ["types", "plain", "zebra", "mean", "gaussian", "edges", "nets", "points", "misses", "surface"]:
        page.press(name)
        pictures.append(page.picture())
        assert pictures[-1] not in pictures[:-1], name
    page.open(patch[1])
    for gesture in [
        lambda: page.mouse().click_and_hold().move_by_offset(60, 20).release(),
        lambda: page.mouse().key_down("\ue008").click_and_hold().move_by_offset(60, 20).release().key_up("\ue008"),
        lambda: page.mouse().scroll_from_origin(ScrollOrigin.from_element(page.find("#view")), 0, -300),
    ]:
        gesture().perform()
        assert page.picture() != first
        page.find("#reset").click()
        assert page.picture() == first


def test_clicks_give_points_of_the_scan_that_serve_as_corners(page, patch):
    result, path = patch
    page.open(path)
    chart = page.picture("chart")
    page.press("mean")
    assert page.picture("chart") != chart
    clicked = []
    for x, y, canvas in [(-70, -40, "view"), (70, -40, "view"), (0, 0, "view"), (40, 20, "chart")]:
        page.mouse(x, y, canvas).click().perform()
        clicked.append(page.picked())
        gaps = np.linalg.norm(result.scan.points - clicked[-1], axis=1)
        assert gaps.min() < 1e-3
        shown = float(page.text("#picked-deviation").split()[0].replace("−", "-"))
        assert abs(shown) == pytest.approx(result.distances[gaps.argmin()], rel=0.05)
    (flag,) = shlex.split(page.text("#corners"))
    assert [json.loads(f"[{point}]") for point in flag.removeprefix("--corners=").split(";")] == clicked


def test_the_table_leads_to_the_farthest_point(page, patch):
    page.open(patch[1])
    assert page.text("#badge") == "PASS" and "4,001 points" in page.text("#verdict")
    before = page.picture()
    page.find("#faces tbody tr").click()
    assert page.picked() == pytest.approx(np.add(STRAY, 5e6), abs=1e-3) and page.picture() != before


def test_names_stay_text_and_the_command_repeats_the_run(page, sheet):
    name = "<img src=x onerror=alert(1)> it's $HOME <!--<script> é.ply"
    shutil.copy(sheet, name)
    run("nurbify", "fit", name, "-o", "a.stl", "--report", "a.html", "-t", "1e-3", "--control-points", "5", status=3)
    page.open("a.html")
    assert page.text("#title").startswith(name) and page.browser.find_elements(By.TAG_NAME, "img") == []
    assert page.text("#badge") == "FAIL" and "--control-points" in page.text("#title")
    model = Path("a.stl").read_bytes()
    os.remove("a.stl")
    run("sh", "-c", page.text("#command"), status=3)
    assert Path("a.stl").read_bytes() == model


def test_a_network_shows_the_curvatures_of_a_torus(page):
    nurbify.Scan(*torus_mesh()).save("torus.ply")
    run("nurbify", "fit", "torus.ply", "-o", "torus.step", "--shape", "network", "-t", "0.1", "--report", "fit.html")
    run("nurbify", "compare", "torus.ply", "torus.step", "--report", "compare.html")
    for path in ["fit.html", "compare.html"]:
        x, y, _ = (array_in(path, "vertices", "3f4") + array_in(path, "centre", "f8")).T
        across, around = 1 / 20, (np.hypot(x, y) - 60) / 20 / np.hypot(x, y)
        assert np.median(np.abs(array_in(path, "mean", "f4") - (across + around) / 2)) < 0.1 * across
        assert np.median(np.abs(array_in(path, "gaussian", "f4") - across * around)) < 0.1 * across / 80
    page.open("compare.html")
    assert not page.find("#chart").is_displayed() and page.text("#title") == "torus.ply against torus.step"
    before = page.picture()
    page.find("#faces tbody tr:nth-child(2)").click()
    assert page.picture() != before
    assert page.text("#picked-deviation").split()[-1] == page.text("#faces tbody tr:nth-child(2) td")


def test_creases_are_drawn_on_the_sharp_edges(page):
    points, triangles = torus_mesh(72, 32)
    outward = np.column_stack([points[:, :2] / np.hypot(*points[:, :2].T)[:, None], np.zeros(len(points))])
    across = points - 60 * outward
    square = 60 * outward + across * (20 / (np.hypot(*across[:, :2].T) + np.abs(across[:, 2])))[:, None]
    nurbify.fit((square, triangles), shape="network", creases=40).save_report("sharp.html")
    z = array_in("sharp.html", "creases", "3f4")[:, 2] + array_in("sharp.html", "centre", "f8")[2]
    assert set(np.round(z)) == {-20, 0, 20}
    page.open("sharp.html")
    before = page.picture()
    page.press("creases")
    assert page.picture() != before


def test_a_part_opens_in_the_colours_of_its_legend(page, bracket):
    result = nurbify.fit(bracket)
    result.save_report("part.html")
    page.open("part.html")
    keys = page.browser.find_elements(By.CSS_SELECTOR, "#legend li")
    counts = Counter(feature["type"] for feature in result.features)
    assert dict(key.text.lower().split() for key in keys) == {name: str(count) for name, count in counts.items()}
    by_type = page.picture()
    page.press("deviation")
    assert page.picture() != by_type and page.find("#legend .bar").is_displayed()
    assert page.browser.find_elements(By.CSS_SELECTOR, "#legend li") == []


def test_the_table_of_features_and_the_view_lead_to_each_other(page):
    run("make_example", "plate", "plate.stl", 4)
    run("nurbify", "fit", "plate.stl", "-o", "a.step", "--align", "--report", "a.html", "--features", "a.csv")
    page.open("a.html")
    assert unquote(page.find("#save-features").get_attribute("href").partition(",")[2]) == Path("a.csv").read_text()
    assert "4 × Ø6.000" in page.text("#features .group")
    pictures = [page.picture()]
    for row in page.browser.find_elements(By.CSS_SELECTOR, "#features tbody tr")[:6]:
        row.click()
        assert page.find("#features .chosen") == row and page.picture() not in pictures
        pictures.append(page.picture())
    page.find("#reset").click()
    assert page.picture() == pictures[0] and page.browser.find_elements(By.CSS_SELECTOR, ".chosen") == []
    row.click()  # one of the two large planes, which then fills the middle of the view
    page.mouse(-320, 0).click().perform()
    assert page.browser.find_elements(By.CSS_SELECTOR, ".chosen") == []
    page.mouse().click().perform()
    assert page.find("#features .chosen") == row


def test_an_aligned_report_gives_corners_in_the_scans_frame(page):
    result = nurbify.fit(sheet_points() + 500, align=True)
    result.save_report("a.html")
    assert np.abs(array_in("a.html", "points", "3f4") + array_in("a.html", "centre", "f8")).max() < 60
    page.open("a.html")
    assert not page.find("#features").is_displayed()
    for x, y in [(-70, -40), (70, -40), (70, 40), (-70, 40)]:
        page.mouse(x, y).click().perform()
    (flag,) = shlex.split(page.text("#corners"))
    for corner in flag.removeprefix("--corners=").split(";"):
        assert np.linalg.norm(result.scan.points - json.loads(f"[{corner}]"), axis=1).min() < 1e-3


def test_the_section_shows_both_profiles_wherever_it_is_moved(page):
    scan = torus_mesh(180, 72)
    nurbify.compare(scan, nurbify.fit(scan).model).save_report("ring.html")
    page.open("ring.html")
    script = """
        for (const [id, value] of Object.entries(arguments[0])) {
          document.getElementById(id).value = value;
          document.getElementById(id).dispatchEvent(new Event("input"));
        }
        const dots = document.querySelectorAll("#section circle");
        return [...dots].map((dot) => [dot.cx.baseVal.value, dot.cy.baseVal.value])"""
    for level, radii in [(0.5, [40, 80]), (0.9, [48, 72])]:
        dots = page.browser.execute_script(script, {"section-axis": 2, "section-level": level, "section-gain": 1})
        line = np.array(re.findall(r"([\d.]+),([\d.]+)", page.find("#section path").get_attribute("d")), float)
        for drawn, accuracy in [(line, 0.5), (np.array(dots), 4)]:
            distances = np.hypot(*(drawn - [180, 115]).T) * 160 / (0.86 * 230)
            assert [distances.min(), distances.max()] == pytest.approx(radii, abs=accuracy)


def test_it_prints_as_a_few_pages_with_views_and_figures(page, bracket):
    nurbify.fit(bracket).save_report("part.html")
    page.open("part.html")
    Path("part.pdf").write_bytes(base64.b64decode(page.browser.execute_cdp_cmd("Page.printToPDF", {})["data"]))
    text = run("pdftotext", "-layout", "part.pdf", "-").stdout
    assert 1 <= text.count("\f") <= 4
    assert all(words in text for words in ["PASS", "From +z", "20.00"]) and "Zebra" not in text
    views = {page.picture(f"views figure:nth-child({k + 1}) canvas") for k in range(6)}
    assert len(views) == 6


def test_a_large_scan_is_sampled_but_keeps_its_farthest_point(patch):
    points = sheet_points(600_000)
    points = points[points[:, 0] < 70]
    points[12345] = STRAY
    result = nurbify.compare(points + 5e6, patch[0].model, tolerance=0.02)
    result.save_report("large.html")
    distances = array_in("large.html", "distances", "f4")
    assert len(distances) < len(points) and np.abs(distances).max() == pytest.approx(result.max)
    assert Path("large.html").stat().st_size < 20e6
    x = array_in("large.html", "vertices", "3f4")[:, 0] + array_in("large.html", "centre", "f8")[0] - 5e6
    unscanned = np.isnan(array_in("large.html", "deviation", "f4"))
    assert unscanned[x > 72].all() and unscanned[x < 70].mean() < 0.01
