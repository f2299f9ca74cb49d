"""Gather the site's pages in one folder, with their links pointing at each other."""

import os
import re
import shutil
from functools import partial
from pathlib import Path
from urllib.parse import quote, unquote

import nbformat

from modo.core.files import write_text
from modo.papers.notebooks import notebook_of
from modo.replicating import PAPERS
from modo.study.table import escape_markdown
from workflow.overview import with_overview
from workflow.plan import GUIDES, README_TABLE
from workflow.site import downloads, summaries
from workflow.site.notebook_page import answer_first, page_cells

ROOT = Path(__file__).resolve().parents[2]
NOTEBOOKS = ROOT / "notebooks"  # a notebook's links start here, wherever it was executed
REPORTS = ROOT / "figures" / "variants"
FORMATS = {".csv": "CSV", ".tex": "LaTeX", ".png": "PNG", ".pdf": "PDF"}
CODE_OR_LINK = re.compile(r"(?s)```.*?```|(?<!\\)(!?)\[([^\[\]]*)\]\(([^():\s]+)\)")
ORPHAN = "---\norphan: true\n---\n"  # a page that is reached by a link, and not by the menu


def _menu(caption: str, entries: list[str]) -> str:
    lines = ["```{toctree}", ":hidden:", f":caption: {caption}", *entries, "```"]
    return "\n".join(lines) if entries else ""


def _variant_shown(notebook: Path) -> str:
    """The variant whose report a notebook is. The template names it in its parameters."""
    if notebook.stem != "variant":
        return notebook.stem.removeprefix("variant_") * notebook.stem.startswith("variant_")
    code = "\n".join(cell.source for cell in nbformat.read(notebook, as_version=4).cells)
    return "".join(re.findall(r"(?m)^variant = [\"']([\w-]+)", code)[-1:])


def _title_of_table(place: Path, text: str) -> str:
    """Whose it is, and the first clause of its caption."""
    folder = place.parts[1] if place.parts[0] == "figures" else ""
    owner = PAPERS[folder].title.partition(" (")[0] if folder in PAPERS else ""
    owner = f"Variant {place.parts[2]}" if folder == "variants" else owner
    clause = re.split(r"[,.;]\s|\n|\|", text)[0] or escape_markdown(place.stem)
    return f"{escape_markdown(owner)}: {clause}" if owner else clause


def findings_first(readme: str) -> str:
    """The table of the papers moves up, to follow the sentences that say what the project is."""
    table = README_TABLE.search(readme)
    opening = re.match(r"(?s)# .*?\n\n(?:(?!\n\n).)*\.(?=\s)", readme)
    if not table or not opening:
        return readme
    rest = readme[opening.end() : table.start()].strip()
    return f"{opening[0]}\n\n{table[0]}\n{rest}\n{readme[table.end() :]}"


class Sources:
    """Notebooks lie at the top of `folder`. Other files lie where they do in the checkout."""

    def __init__(self, folder: Path, notebooks: Path, data: Path, figures: Path) -> None:
        self._folder = folder
        self._notebooks = {path.stem: path for path in sorted(notebooks.glob("*.ipynb"))}
        self._data = data
        self._figures = figures.resolve()
        self._manual = sorted((ROOT / "docs").rglob("*.md"))
        self._written = {ROOT / "README.md": folder / "index.md"}
        self._times = notebooks.parent / "times"
        # A variant has one page. Its own notebook sorts after the template, and takes its place.
        pages = {_variant_shown(path): name for name, path in self._notebooks.items()}
        self._variants = {name: variant for variant, name in pages.items() if variant}
        for name, variant in self._variants.items():
            self._written[REPORTS / variant / "README.md"] = folder / f"{name}.ipynb"
        if self._variants and "variant" not in self._variants:
            shown = _variant_shown(self._notebooks.pop("variant", NOTEBOOKS / "variant.ipynb"))
            page = pages.get(shown, next(iter(self._variants)))
            self._written[NOTEBOOKS / "variant.ipynb"] = folder / f"{page}.ipynb"

    def _actual(self, file: Path) -> Path:
        """A rebuild at another size has its figures in another folder."""
        if file.is_relative_to(ROOT / "figures"):
            return self._figures / file.relative_to(ROOT / "figures")
        return file

    def _copy(self, file: Path, place: Path) -> Path:
        copy = self._folder / place
        copy.parent.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copy(file, copy))

    def _page_of(self, file: Path) -> Path | None:
        """The page or image that stands for a file of the checkout. It is written on first use."""
        if file in self._written:
            return self._written[file]
        if file.suffix == ".ipynb":
            return self._folder / file.name if file.stem in self._notebooks else None
        if not file.is_relative_to(ROOT):
            return None
        place, actual = file.relative_to(ROOT), self._actual(file)
        if not actual.is_file():
            return None
        if file == REPORTS / file.parent.name / "report.tex":
            archive = self._folder / "downloads" / place.with_name(f"{file.parent.name}-report.zip")
            downloads.write_report(actual, self._times / file.parent.name / "times.tex", archive)
            self._written[file] = archive
            return archive
        if file.suffix not in (".md", ".py"):
            return self._copy(actual, "downloads" / place)
        page = self._written[file] = self._folder / place.with_suffix(".md")
        text = actual.read_text(encoding="utf-8")
        if file.suffix == ".py":
            text = f"# `{place.as_posix()}`\n\n`````python\n{text}`````\n"
        else:
            text = self._relinked(text, file.parent, page.parent)
        if not text.startswith("# "):
            text = f"# {_title_of_table(place, text)}\n\n{text}"
        write_text(page, text if file in self._manual else ORPHAN + text)
        return page

    def _relinked(self, text: str, origin: Path, home: Path) -> str:
        """Markdown from the folder `origin`, for a page in `home`. A link to no page goes."""

        def relinked(link: re.Match[str]) -> str:
            image, words, target = link.groups()
            if target is None or target.startswith("#"):
                return link[0]
            path, mark, heading = unquote(target).partition("#")
            page = self._page_of((origin / path).resolve())
            if page is None:
                return words
            relative = quote(Path(os.path.relpath(page, home)).as_posix())
            return f"{image}[{words}]({relative}{mark}{heading.lower()})"

        return CODE_OR_LINK.sub(relinked, text)

    def _links(self, folder: str, name: str) -> str:
        """To the files of one table or figure."""
        files = {kind: ROOT / "figures" / folder / f"{name}{end}" for end, kind in FORMATS.items()}
        copies = {kind: self._page_of(file) for kind, file in files.items()}
        return ", ".join(
            f"[{kind}](<path:{copy.relative_to(self._folder).as_posix()}>)"
            for kind, copy in copies.items()
            if copy
        )

    def _links_in_small_print(self, folder: str, name: str) -> str:
        links = self._links(folder, name)
        return f"```{{container}} downloads\nDownload: {links}\n```" if links else ""

    def _downloads(self, folder: str) -> str:
        home = self._figures / folder
        files = [file for file in home.rglob("*") if file.suffix in FORMATS]
        names = sorted({file.relative_to(home).with_suffix("").as_posix() for file in files})
        rows = [f"| {escape_markdown(name)} | {self._links(folder, name)} |" for name in names]
        remark = "[The manual](docs/tables.md#csv-files) explains what a CSV file holds."
        heading = ["## Downloads", "", remark, "", "| Table or figure | Files |", "|---|---|"]
        return "\n".join(heading + rows) if rows else ""

    def _write_notebook(self, name: str) -> None:
        notebook = nbformat.read(self._notebooks[name], as_version=4)
        variant = self._variants.get(name)
        folder = f"variants/{variant}" if variant else name.replace("_", "-")
        cells = page_cells(notebook.cells, partial(self._links_in_small_print, folder))
        cells = answer_first(cells) if variant else cells
        for cell in cells:
            if cell.cell_type == "markdown":
                cell.source = self._relinked(cell.source, NOTEBOOKS, self._folder)
        copy = self._folder / "downloads" / f"{name}.ipynb"
        downloads.write_notebook(
            self._notebooks[name], copy, lambda link: self._actual((NOTEBOOKS / link).resolve())
        )
        title, _, rest = cells[0].source.partition("\n")
        if not title.startswith("# "):
            title = f"# {escape_markdown(name)}"
            cells.insert(0, nbformat.v4.new_markdown_cell())
            rest = ""
        link = f"[Download this notebook](<path:downloads/{copy.name}>)"
        if variant:
            title = f"# Variant: {escape_markdown(variant)}"
            if report := self._links(folder, "report"):
                link += f", or the report in {report} with its figures."
        cells[0].source = f"{title}\n\n{link}\n{rest}"
        notebook.cells = [*cells, nbformat.v4.new_markdown_cell(self._downloads(folder))]
        notebook.nbformat_minor = nbformat.v4.nbformat_minor
        notebook.metadata.language_info = {"name": "python"}
        for number, cell in enumerate(notebook.cells):
            cell.id = f"cell-{number}"
        write_text(self._folder / copy.name, nbformat.writes(notebook))

    def _menus(self, readme: str) -> list[str]:
        present = [paper for paper in PAPERS.values() if notebook_of(paper.name) in self._notebooks]
        papers = {
            notebook_of(p.name): p.title.partition(" (")[0] for p in present if p.published_runs
        }
        variants = list(self._variants)
        guides = [name for name in GUIDES if name in self._notebooks]
        studies = [name for name in self._notebooks if name not in {*papers, *variants, *guides}]
        pages = [page.relative_to(ROOT).as_posix() for page in self._manual]
        as_listed = re.findall(r"\((docs/[\w/-]+\.md)", readme.partition("## Manual")[2])
        return [
            _menu("The papers", [f"{title} <{name}>" for name, title in papers.items()]),
            _menu("Results", ["claims", "scorecard", *studies]),
            _menu("Tutorials", guides),
            _menu("Variants", variants),
            _menu("Manual", [*dict.fromkeys(as_listed + pages), "api"]),
        ]

    def write(self) -> None:
        for name in self._notebooks:
            self._write_notebook(name)
        for page in self._manual:
            self._page_of(page)
        write_text(self._folder / "scorecard.md", summaries.scorecard(self._data))
        write_text(self._folder / "claims.md", summaries.claims(self._data))
        readme = with_overview((ROOT / "README.md").read_text(encoding="utf-8"), self._data)
        front = self._relinked(findings_first(readme), ROOT, self._folder)
        write_text(self._folder / "index.md", "\n\n".join([front, *self._menus(readme)]))
