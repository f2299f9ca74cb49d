"""The site of the committed notebooks in headless Chromium. It is no part of the main tests.

    pip install -c constraints.txt -e ".[headless,test,browser]"
    pytest tests/workflow/browse_site.py

It takes the system's chromium, or else that of `playwright install chromium`.
"""

import json
import re
import shutil
from urllib.parse import unquote

import pytest

from tests.helpers import ROOT
from workflow.site import build_from

playwright = pytest.importorskip("playwright.sync_api")

NOTEBOOKS = sorted(path.stem for path in (ROOT / "notebooks").glob("*.ipynb"))
WIDTHS = {"laptop": 1280, "phone": 375}
SURVEY = """async () => {
  await window.MathJax?.startup.promise;
  await document.fonts.ready;
  const all = selector => [...document.querySelectorAll("article " + selector)];
  const isDrawn = element => element.getBoundingClientRect().height > 0;
  const prose = document.querySelector("article").cloneNode(true);
  prose.querySelectorAll("pre, code, .sig, mjx-container").forEach(element => element.remove());
  return {
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    scrolling: all(".table-wrapper:has(table)")
      .filter(box => box.scrollWidth > box.clientWidth + 1).length,
    prose: prose.textContent,
    formulas: all("mjx-container").length,
    faulty: all("mjx-merror").length,
    fonts: [...document.fonts].filter(font => font.status == "loaded").length,
    code: all(".cell_input").length,
    folded: all("details:not([open])").length,
    tables: all("table").filter(isDrawn).length,
    figures: all("img").map(image => [image.naturalWidth, image.alt]),
    links: [...document.links].map(link => link.href),
    anchors: [...document.querySelectorAll("[id]")].map(element => element.id),
  };
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    build_from(ROOT / "notebooks", folder)
    return folder


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture(scope="module")
def surveys(site, browser):
    """What the browser finds on each page, by width and by file name."""
    found = {}
    for device, width in WIDTHS.items():
        page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
        found[device] = {}
        for path in site.rglob("*.html"):
            if "_static" not in path.parts:
                page.goto(path.as_uri())
                found[device][path.relative_to(site).as_posix()] = page.evaluate(SURVEY)
    return found


@pytest.mark.parametrize("device", WIDTHS)
def test_no_page_is_wider_than_the_screen(surveys, device):
    assert [name for name, page in surveys[device].items() if page["overflow"] > 0] == []


def test_a_wide_table_scrolls_by_itself_on_a_phone(surveys):
    assert surveys["phone"]["cgde.html"]["scrolling"] > surveys["laptop"]["cgde.html"]["scrolling"]


def test_the_search_works_offline(site, browser):
    page = browser.new_page(offline=True)
    page.goto((site / "search.html").as_uri() + "?q=rough+sets")
    page.wait_for_selector("ul.search a[href^='demors.html']")


@pytest.mark.parametrize("device", WIDTHS)
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebooks_code_figures_and_tables_are_in_view(surveys, device, name):
    page = surveys[device][f"{name}.html"]
    cells = json.loads((ROOT / "notebooks" / f"{name}.ipynb").read_bytes())["cells"]
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    texts = ["".join(data.get("text/markdown", data.get("text/html", ""))) for data in outputs]
    code = [c for c in cells if "outputs" in c and "display_id" not in "".join(c["source"])]
    code = [] if name == "variant" else code  # a report's page shows none
    assert page["code"] == len(code)
    assert page["folded"] == sum("hide-input" in c["metadata"].get("tags", []) for c in code)
    assert len(page["figures"]) >= sum("image/png" in data for data in outputs)
    assert page["tables"] >= sum("| :-- |" in text or "<table" in text for text in texts)


def test_a_notebook_is_saved_from_a_site_that_is_opened_as_files(site, browser):
    page = browser.new_page(offline=True)
    page.goto((site / "dde.html").as_uri())
    with page.expect_download() as saving:
        page.get_by_text("Download this notebook").click()
    (notebook,) = site.glob("_downloads/*/dde.ipynb")
    assert saving.value.suggested_filename == "dde.ipynb"
    assert saving.value.path().read_bytes() == notebook.read_bytes()


def test_on_a_phone_ddes_equations_and_verdicts_are_in_view_and_a_figure_opens(site, browser):
    page = browser.new_page(viewport={"width": WIDTHS["phone"], "height": 800}, offline=True)
    page.goto((site / "dde.html").as_uri())
    page.evaluate(SURVEY)
    formulas = page.locator("div.math mjx-math").all()
    verdict = page.locator("table:has(th:first-child :text-is('claim')) th:has-text('verdict')")
    boxes = [part.bounding_box() for part in [*formulas, verdict.first]]
    assert formulas and all(box["x"] + box["width"] <= WIDTHS["phone"] for box in boxes)
    page.locator("article img").last.click()
    page.wait_for_url("**/*.png")


@pytest.mark.parametrize("device", WIDTHS)
def test_the_findings_begin_on_the_first_screen(site, browser, device):
    page = browser.new_page(viewport={"width": WIDTHS[device], "height": 667}, offline=True)
    page.goto((site / "index.html").as_uri())
    assert (
        page.locator("article td a[href='eps_myde_journal.html']").first.bounding_box()["y"] < 600
    )


def test_no_markup_is_left_as_text(surveys):
    for name, page in surveys["laptop"].items():
        assert re.findall(r".{0,30}(?:\$|\\[a-z]+|<br>|\*\*|\| ?---|]\()", page["prose"]) == [], (
            name
        )
        assert not page["faulty"], name
    assert surveys["laptop"]["dde.html"]["formulas"] and surveys["laptop"]["dde.html"]["fonts"]


def test_every_figure_loads_and_has_a_description_of_its_own(surveys):
    assert surveys["laptop"]["index.html"]["figures"]
    for name, page in surveys["laptop"].items():
        assert all(width > 0 and len(words) > 20 for width, words in page["figures"]), name
        assert len({words for _, words in page["figures"]}) == len(page["figures"]), name


def test_every_link_within_the_site_leads_somewhere(site, surveys):
    pages = surveys["laptop"]
    for name, page in pages.items():
        for link in page["links"]:
            if not link.startswith("http"):
                file, _, anchor = unquote(link.removeprefix(site.as_uri() + "/")).partition("#")
                assert (site / file).is_file(), (name, link)
                assert not anchor or anchor in pages[file]["anchors"], (name, link)
