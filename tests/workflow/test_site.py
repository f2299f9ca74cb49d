import json
import re
import shutil
import subprocess
import zipfile
from base64 import b64decode

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import modo
from tests.helpers import ROOT
from workflow.site import build_from
from workflow.site.sources import Sources, findings_first

pytestmark = pytest.mark.xdist_group("site")  # so that the site is built once
NOTEBOOK = json.loads((ROOT / "notebooks" / "cgde.ipynb").read_bytes())
PNG = next(
    output["data"]["image/png"]
    for cell in NOTEBOOK["cells"]
    for output in cell.get("outputs", [])
    if "image/png" in output.get("data", {})
)


def showing(source, data, *tags):
    outputs = [new_output("display_data", data)]
    return new_code_cell(source, outputs=outputs, metadata={"tags": list(tags)})


CELLS = [
    new_markdown_cell("# A paper\n\n## The Method\n\nLet $I_{GD}$ shrink."),
    showing("draw()", {"image/png": PNG}, "hide-input"),
    showing("draw()", {"image/png": PNG}),
    new_markdown_cell('*Figure 2. A "front" forms.*'),
    showing('paper.show("table-1")', {"text/markdown": "| a |\n|---|\n| &lt;script&gt; \\$1\\$ |"}),
    new_markdown_cell(
        "[a](cgde.ipynb#The-Method) [b](../docs/formats.md) [c](../data) [d](no.ipynb) "
        "[e](../variants/gde3.py)"
    ),
    new_markdown_cell("![Our means against theirs](../figures/overview.png)"),
    new_markdown_cell("| claim | words | verdict |\n|-|-|-|\n| Low I\\_Δ1 | quoted | holds |"),
    new_markdown_cell(
        "[f](../figures/cgde/table-1.md) [g](../figures/variants/gde3/README.md) [h](variant.ipynb)"
    ),
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    nbformat.write(new_notebook(cells=CELLS), folder / "cgde.ipynb")
    for name in ("variant", "variant_gde3"):
        shutil.copy(ROOT / "notebooks" / "variant.ipynb", folder / f"{name}.ipynb")
    build_from(folder, folder / "out", notice="Only a test.")
    return folder / "out"


def test_a_figure_is_described_by_its_caption_or_else_by_what_leads_to_it(site):
    page = (site / "cgde.html").read_text()
    assert 'alt="A figure. Let I_{GD} shrink."' in page
    assert 'alt="Figure 2. A &quot;front&quot; forms."' in page


def test_plumbing_is_folded_and_a_tables_text_stays_text(site):
    page = (site / "cgde.html").read_text()
    assert page.count("<details") == 1 and "Only a test." in page
    assert "<p>&lt;script&gt; $1$</p>" in page


def test_links_lead_to_pages_or_become_words(site):
    page = (site / "cgde.html").read_text()
    for target in "#the-method", "docs/formats.html", "variants/gde3.html":
        assert f'href="{target}"' in page
    assert "</a> c d <a" in page


def downloaded(site, page, ending, folder):
    """The file that a page links to, alone in a folder."""
    (link,) = set(re.findall(rf'href="(_downloads/[^"]*{ending})"', (site / page).read_text()))
    return shutil.copy(site / link, folder)


def test_a_downloaded_notebook_opens_with_its_figures_in_an_empty_folder(site, tmp_path):
    notebook = nbformat.read(downloaded(site, "cgde.html", "ipynb", tmp_path), as_version=4)
    nbformat.validate(notebook)
    (cell,) = (cell for cell in notebook.cells if "![" in cell.source)
    (name,) = re.findall(r"\(attachment:(.*)\)", cell.source)
    image = b64decode(cell.attachments[name]["image/png"])
    assert image == (ROOT / "figures" / "overview.png").read_bytes()
    assert [c for c in notebook.cells if c != cell] == [c for c in CELLS if "![" not in c.source]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_a_downloaded_report_typesets_in_an_empty_folder(site, tmp_path):
    with zipfile.ZipFile(downloaded(site, "variant_gde3.html", "zip", tmp_path)) as archive:
        archive.extractall(tmp_path)
    command = "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report.tex"
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert b"/Subtype /Form" in (tmp_path / "report.pdf").read_bytes()  # a figure


def test_a_variant_has_one_page_and_it_opens_with_the_answer(site):
    pages = {f.relative_to(site).as_posix(): f.read_text() for f in site.rglob("*.html")}
    titled = [name for name, page in pages.items() if "<h1>Variant: gde3" in page]
    assert titled == ["variant_gde3.html"] and "variant.html" not in pages
    assert re.findall("<h2>(.*?)<", pages["variant_gde3.html"])[0] == "The answer"
    assert "cell_input" not in pages["variant_gde3.html"]
    assert len(re.findall(r'href="variant_gde3.html"><span[^>]*>[gh]<', pages["cgde.html"])) == 2


def test_a_verdict_follows_its_claim_and_a_symbol_is_typeset(site):
    cells = re.findall("<td.*?<p>(.*?)</p>", (site / "cgde.html").read_text())
    assert cells[1:4] == ["Low I<sub>Δ1</sub>", "holds", "quoted"]


def test_a_table_on_a_page_of_its_own_has_a_title(site):
    assert "<h1>CGDE: Table I" in (site / "figures/cgde/table-1.html").read_text()


def test_the_front_page_has_the_findings_before_the_commands():
    readme = (ROOT / "README.md").read_text()
    page = findings_first(readme)
    assert page.index("notebooks/cgde.ipynb") < page.index("```") and page.startswith("# modo\n")
    assert sorted(page.split()) == sorted(readme.split())


def test_a_table_is_downloaded_as_it_is(site):
    (table,) = site.glob("_downloads/*/table-1.csv")
    assert table.read_bytes() == (ROOT / "figures" / "cgde" / "table-1.csv").read_bytes()


def test_it_has_its_own_mathematics_fonts_a_search_and_the_api(site):
    assert 'src="_static/mathjax/' in (site / "cgde.html").read_text()
    assert list(site.glob("_static/mathjax/**/*.woff"))
    assert "igd_plus" in (site / "searchindex.js").read_text()
    api = (site / "api.html").read_text()
    assert "Ishibuchi" in api and "the chance of equation 7" in api


def test_the_api_page_names_all_that_is_public():
    page = (ROOT / "workflow" / "site" / "api.rst").read_text()
    names = set(modo.__all__) - {"ALGORITHMS", "__version__"}
    assert [name for name in names if f"modo.{name}" not in page] == []


def test_a_notebook_with_no_title_gets_one(tmp_path):
    nbformat.write(new_notebook(cells=[new_code_cell("1 + 1")]), tmp_path / "mine.ipynb")
    Sources(tmp_path / "out", tmp_path, ROOT / "data", ROOT / "figures").write()
    title, code, *_ = nbformat.read(tmp_path / "out" / "mine.ipynb", 4).cells
    assert title.source.startswith("# mine\n") and code.source == "1 + 1"
