"""A static HTML edition. It needs no network and no script: equations become MathML.

`python -m workflow.site NOTEBOOKS OUT` builds it from any folder of executed notebooks.
"""

import base64
import html
import json
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import mistune
from latex2mathml.converter import convert
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from modo.algorithms import ALGORITHMS
from modo.core.files import write_text
from modo.papers.marks import MARKS, legend, marked
from modo.papers.names import title
from modo.papers.replication import Paper
from modo.replicating import PAPERS
from modo.study.score_set import Row, read_rows
from modo.study.table import Table
from workflow.overview import overview
from workflow.plan import Plan, notebook_of
from workflow.variants import files as variant_files

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = ROOT / "notebooks"  # a notebook's links start here, wherever it was executed
IMAGES = {"image/png": ".png", "image/gif": ".gif", "image/jpeg": ".jpg"}
HARMLESS_TAG = re.compile(r"</?(br|sub|sup) ?/?>")
LONGEST_DESCRIPTION = 400  # characters of a figure's alternative text

STYLE = """
body { font: 17px/1.55 system-ui, sans-serif; max-width: 58rem; margin: auto; padding: 1rem;
       color: #1b1b1b; background: white; overflow-wrap: break-word }
h1, h2, h3 { line-height: 1.25 }
h2 { margin-top: 2.2rem }
nav { font-size: 14px; border-bottom: 1px solid #ccc; padding-bottom: .5rem }
nav a { margin-right: .9rem; display: inline-block }
nav a[aria-current] { color: inherit; font-weight: bold; text-decoration: none }
a { color: #0065a0 }
figure { margin: 1rem 0 }
img { max-width: 100%; height: auto }
blockquote { margin: 1rem 0; padding-left: 1rem; border-left: 3px solid #ccc }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; font-size: 1.1em }
math[display=block] { padding: .6rem 0; min-width: max-content }
mtd[columnalign=left] { text-align: left; text-align: -webkit-left }
mtd[columnalign=right] { text-align: right; text-align: -webkit-right }
/* A shadow at the edge shows that there is more to scroll to. */
.wide { overflow-x: auto; margin: 1rem 0;
        background: linear-gradient(to left, white 50%, transparent) right / 2rem 100% local,
                    linear-gradient(to left, #0004, transparent) right / .7rem 100% scroll;
        background-repeat: no-repeat }
/* A table of numbers may use the right margin. */
.wide:has(td):not(:has(.words)) { margin-right: min(0px, 50% - 50vw + 2rem) }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .5rem; text-align: left; vertical-align: top; border: 0;
         border-bottom: 1px solid #ddd }
td { white-space: nowrap }
td:has(br):not(.words) { text-align: right }
td.words { white-space: normal; min-width: 14rem }
code { font-size: .88em }
pre { padding: .6rem; overflow-x: auto; font-size: 13px; line-height: 1.4 }
pre code { font-size: inherit }
.highlight pre { background: #f6f6f6; border-left: 3px solid #0072B2; line-height: 1.4 }
@media (max-width: 40rem) {
  body { font-size: 16px; padding: .7rem }
  h1 { font-size: 1.6rem }
  h2 { font-size: 1.3rem }
  pre { font-size: 12px }
  p { overflow-x: auto; overflow-y: hidden }
}
"""
CODE_STYLE = HtmlFormatter().get_style_defs(".highlight")


def _plain(markup: str) -> str:
    """The words of some HTML."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


def _anchor(heading: str) -> str:
    """As GitHub names a heading."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _python(source: str) -> str:
    return str(highlight(source, PythonLexer(), HtmlFormatter()))


def _image(kind: str, encoded: str, description: str) -> str:
    return f'<img alt="{html.escape(description)}" src="data:{kind};base64,{encoded.strip()}">'


def _wide(markup: str) -> str:
    """What is wider than a phone scrolls by itself, and the page does not."""
    return f'<div class="wide" tabindex="0">{markup}</div>\n'


def _mathml(latex: str, display: str = "inline") -> str:
    """With the spacing that TeX has around sin, a bar, a slash and a sign."""
    markup = str(convert(latex, display=display))
    thin = 'lspace="0.17em" rspace="0.17em"'
    markup = re.sub(r"<mi>(sin|cos|tan|exp|log|ln)</mi>", rf"<mo {thin}>\1</mo>", markup)
    markup = re.sub(r"<mo([^>]*>&#x000(?:7C|2F);)", r'<mo lspace="0" rspace="0"\1', markup)
    opening = "&#x000(?:28|2C|3D|5B);</mo>"  # ( , = [
    return re.sub(rf"({opening})<mo>&#x02212;", r'\1<mo form="prefix">&#x02212;', markup)


def _equation(latex: str) -> str:
    # The converter knows neither an equation's tag nor `aligned`.
    latex = re.sub(r"\\tag\{([^}]*)\}", r"\\qquad\\text{(\1)}", latex)
    latex = latex.replace("{aligned}", "{align*}")
    return _wide(_mathml(latex, "block"))


class _Renderer(mistune.HTMLRenderer):
    """Markdown that stands in `folder`. The files that it links to are added to `linked`."""

    def __init__(self, folder: Path, notebooks: list[str], linked: dict[str, Path]) -> None:
        super().__init__(escape=True)
        self.folder = folder
        self.notebooks = notebooks
        self.linked = linked

    def _page_of(self, file: Path) -> str | None:
        if file.suffix == ".ipynb":
            return file.stem if file.stem in self.notebooks else None
        if file.suffix in (".md", ".py") and file.is_relative_to(ROOT) and file.is_file():
            name = "-".join(file.relative_to(ROOT).parts)
            self.linked[name] = file
            return name
        return None

    def link(self, text: str, url: str, title: str | None = None) -> str:
        if ":" in url:
            return super().link(text, url, title)
        path, mark, heading = unquote(url).partition("#")
        target = mark + _anchor(heading)
        if path:
            page = self._page_of((self.folder / path).resolve())
            if page is None:  # the site has no checkout
                return text
            target = f"{page}.html{target}"
        return f'<a href="{html.escape(target)}">{text}</a>'

    def image(self, text: str, url: str, title: str | None = None) -> str:
        file = self.folder / unquote(url)
        for kind, suffix in IMAGES.items():
            if file.suffix == suffix and file.is_file():
                return _image(kind, base64.b64encode(file.read_bytes()).decode(), _plain(text))
        return text

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        return f'<h{level} id="{_anchor(_plain(text))}">{text}</h{level}>\n'

    def inline_html(self, html: str) -> str:
        return html if HARMLESS_TAG.fullmatch(html) else super().inline_html(html)

    def block_html(self, html: str) -> str:
        return "" if re.fullmatch(r"<!--[^>]*-->\s*", html) else super().block_html(html)

    def block_code(self, code: str, info: str | None = None) -> str:
        return _python(code) if info == "python" else super().block_code(code, info)

    def table(self, text: str) -> str:
        return _wide(f"<table>{text}</table>")

    def table_cell(self, text: str, align: str | None = None, head: bool = False) -> str:
        if head:
            return f"<th>{text}</th>"
        is_sentence = max(len(_plain(line)) for line in text.split("<br>")) > 32
        return f'<td class="words">{text}</td>' if is_sentence else f"<td>{text}</td>"

    def inline_math(self, text: str) -> str:
        return _mathml(text)

    def block_math(self, text: str) -> str:
        return _equation(text)


class Site:
    def __init__(self, notebooks: list[str]) -> None:
        self.notebooks = notebooks
        self.linked: dict[str, Path] = {}  # the manual's pages and the sources, by page name

    def prose(self, text: str, folder: Path = NOTEBOOKS) -> str:
        # An equation must be a paragraph of its own here, where Jupyter takes it anywhere.
        text = re.sub(r"(?ms)^[ \t]*\$\$(.+?)\$\$[ \t]*$", _set_apart, text)
        renderer = _Renderer(folder, self.notebooks, self.linked)
        return str(mistune.create_markdown(renderer=renderer, plugins=["table", "math"])(text))

    def _output(self, output: dict[str, Any]) -> str:
        """A figure's description is left empty until its surroundings are known."""
        bundle = output.get("data", {})
        data = {kind: "".join(value) for kind, value in bundle.items() if "json" not in kind}
        for kind in IMAGES:
            if kind in data:
                own = output.get("metadata", {}).get(kind, {}).get("alt", "")
                return f"<figure>{_image(kind, data[kind], own)}</figure>\n"
        if "text/markdown" in data:
            return self.prose(data["text/markdown"])
        if "text/latex" in data:
            return _equation(data["text/latex"].strip().strip("$"))
        if table := re.search(r"(?s)<table.*</table>", data.get("text/html", "")):  # a data frame
            return _wide(table[0])
        text = data.get("text/plain") or "".join(output.get("text", ""))
        return f"<pre>{html.escape(text)}</pre>\n" if text.strip() else ""

    def notebook(self, path: Path) -> str:
        parts = []
        for cell in json.loads(path.read_bytes())["cells"]:
            source = "".join(cell["source"])
            if cell["cell_type"] == "code":
                parts.append(_python(source))
                parts += map(self._output, cell["outputs"])
            else:
                parts.append(self.prose(source))
        for place, part in enumerate(parts):
            if part.startswith('<figure><img alt=""'):
                description = html.escape(_description(parts, place))
                parts[place] = part.replace('alt=""', f'alt="{description}"', 1)
        return "".join(parts)

    def file(self, path: Path) -> str:
        text = path.read_text(encoding="utf-8")
        if path.suffix == ".md":
            return self.prose(text, path.parent)
        return f"<h1>{html.escape(path.relative_to(ROOT).as_posix())}</h1>{_python(text)}"

    def by_paper(
        self, heading: str, lead: str, rows: list[Row], shown: Callable[[Paper, Row], Row]
    ) -> str:
        """A section a paper, with a table of `shown(paper, row)`."""
        sections = [f"# {heading}", lead]
        for name, paper in PAPERS.items():
            if own := [shown(paper, row) for row in rows if row["paper"] == name]:
                sections.append(f"## [{paper.title}]({notebook_of(name)}.ipynb)")
                sections.append(Table(own).to_markdown())
        return self.prose("\n\n".join(sections))


def _set_apart(equation: re.Match[str]) -> str:
    return f"\n$$\n{equation[1].strip()}\n$$\n"


def _description(parts: list[str], place: int) -> str:
    """Of the figure at `place`: the caption under it, or else the paragraph that leads to it."""
    following = next((part for part in parts[place + 1 :] if part), "")
    if caption := re.match(r"(?s)<p>(<em>|<strong>|Fig).*?</p>", following):
        words = _plain(caption[0])
    else:
        before = re.findall(r"(?s)<p>.*?</p>|<h\d.*?</h\d>", "".join(parts[:place]))
        words = f"A figure. {_plain(before[-1]) if before else ''}"
    if len(words) > LONGEST_DESCRIPTION:
        words = words[:LONGEST_DESCRIPTION].rpartition(" ")[0] + " …"
    return words


def _cell_row(paper: Paper, cell: Row) -> Row:
    def named(label: str) -> str:
        is_rebuilt = label in ALGORITHMS and ALGORITHMS[label].reconstruction
        return title(paper.names, label) + (" (reconstruction)" if is_rebuilt else "")

    metric, _, rival = cell["metric"].partition(":")
    return {
        "problem": named(cell["problem"]),
        "algorithm": named(cell["algorithm"]),
        "metric": named(metric) + (f" of {named(rival)}" if rival else ""),
        "reading": cell["reading"].replace("-", " "),
        "published": cell["published"],
        "ours": cell.get("measured", ""),
        "deviation": cell.get("measured_sd", ""),
        "verdict": marked(cell["verdict"]),
    }


def _claim_row(paper: Paper, claim: Row) -> Row:
    second = claim.get("on_second_seeds")
    unsteady = second in MARKS and second != claim["verdict"]
    return {
        "claim": claim["claim"],
        "verdict": marked(claim["verdict"], unsteady=unsteady),
        "evidence": claim.get("evidence", ""),
    }


def _index(site: Site, data: Path, figures: Path, notice: str) -> str:
    paragraphs = [
        "# modo",
        notice,
        "Five papers on multi-objective differential evolution, replicated in notebooks.",
        "![For each paper, our means against the published ones, marked by verdict](overview.png)",
        "*Each point is a published mean against ours. On the line they are equal. Cells that were "
        "calibrated, are not comparable or rest on a reconstruction are left out. A mean below "
        "0.0001 is drawn at that value.*",
        overview(data, "{}.ipynb"),
        "† The count on a second set of seeds, where it differs.",
    ]
    return site.prose("\n\n".join(paragraphs), figures)


def _label(name: str) -> str:
    """A page's name in the menu."""
    for paper in PAPERS.values():
        if notebook_of(paper.name) == name and paper.published_runs:
            return paper.title.partition(" (")[0]
    return "modo" if name == "index" else name.replace("_", " ").capitalize()


def _page(name: str, body: str, menu: list[str]) -> str:
    links = []
    for other in menu:
        current = ' aria-current="page"' if other == name else ""
        links.append(f'<a href="{quote(other)}.html"{current}>{html.escape(_label(other))}</a>')
    heading = re.search(r"(?s)<h1.*?</h1>", body)
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{html.escape(_plain(heading[0]) if heading else name)}</title>"
        f"<style>{CODE_STYLE}{STYLE}</style>"
        f"<nav>{''.join(links)}</nav><main>{body}</main></html>\n"
    )


def build_from(
    notebooks: Path,
    out: Path,
    data: Path = ROOT / "data",
    figures: Path = ROOT / "figures",
    notice: str = "",
) -> None:
    """A page for each executed notebook in a folder, and for each file that one links to."""
    found = sorted(path.stem for path in notebooks.glob("*.ipynb"))
    papers = [notebook_of(name) for name in PAPERS if notebook_of(name) in found]
    site = Site(list(dict.fromkeys(papers + found)))

    bodies = {"index": _index(site, data, figures, notice)}
    for name in site.notebooks:
        bodies[name] = site.notebook(notebooks / f"{name}.ipynb")
    cells = read_rows(data / "scorecard.csv")
    lead = "Every published mean beside ours. [How the verdicts are given](../docs/papers.md)."
    bodies["scorecard"] = site.by_paper("Scorecard", lead, cells, _cell_row)
    claims = read_rows(data / "claims.csv")
    lead = legend((claim["verdict"] for claim in claims), unsteady=True)
    bodies["claims"] = site.by_paper("Claims", lead, claims, _claim_row)
    menu = list(bodies)
    while waiting := sorted(site.linked.keys() - bodies.keys()):
        bodies |= {name: site.file(site.linked[name]) for name in waiting}

    for name, body in bodies.items():
        write_text(out / f"{name}.html", _page(name, body, menu))


def build(plan: Plan, out: Path) -> None:
    current = {Path(plan.variant_notebook(name)) for name in variant_files.names()}
    for page in out.glob("variant_*.html"):
        page.unlink()
    for notebook in set(Path(plan.results, "notebooks").glob("variant_*.ipynb")) - current:
        notebook.unlink()  # its variant has been removed
    notice = (
        "**This is the quick scale: its numbers mean nothing.**" if plan.scale == "quick" else ""
    )
    build_from(Path(plan.results, "notebooks"), out, Path(plan.data), Path(plan.figures), notice)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("Usage: python -m workflow.site NOTEBOOKS OUT")
    build_from(Path(sys.argv[1]), Path(sys.argv[2]))
