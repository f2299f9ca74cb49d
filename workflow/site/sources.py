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
from workflow.plan import GUIDES
from workflow.site import summaries
from workflow.site.notebook_page import page_cells

ROOT = Path(__file__).resolve().parents[2]
NOTEBOOKS = ROOT / "notebooks"  # a notebook's links start here, wherever it was executed
FORMATS = {".csv": "CSV", ".tex": "LaTeX", ".png": "PNG", ".pdf": "PDF"}
CODE_OR_LINK = re.compile(r"(?s)```.*?```|(?<!\\)(!?)\[([^\[\]]*)\]\(([^():\s]+)\)")
ORPHAN = "---\norphan: true\n---\n"  # a page that is reached by a link, and not by the menu


def _menu(caption: str, entries: list[str]) -> str:
    lines = ["```{toctree}", ":hidden:", f":caption: {caption}", *entries, "```"]
    return "\n".join(lines) if entries else ""


class Sources:
    """Notebooks lie at the top of `folder`. Other files lie where they do in the checkout."""

    def __init__(self, folder: Path, notebooks: Path, data: Path, figures: Path) -> None:
        self._folder = folder
        self._notebooks = {path.stem: path for path in sorted(notebooks.glob("*.ipynb"))}
        self._data = data
        self._figures = figures.resolve()
        self._manual = sorted((ROOT / "docs").rglob("*.md"))
        self._written = {ROOT / "README.md": folder / "index.md"}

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
        place, actual = file.relative_to(ROOT), file
        if file.is_relative_to(ROOT / "figures"):
            actual = self._figures / file.relative_to(ROOT / "figures")
        if not actual.is_file():
            return None
        if file.suffix not in (".md", ".py"):
            return self._copy(actual, "downloads" / place)
        page = self._written[file] = self._folder / place.with_suffix(".md")
        text = actual.read_text(encoding="utf-8")
        if file.suffix == ".py":
            text = f"# `{place.as_posix()}`\n\n`````python\n{text}`````\n"
        else:
            text = self._relinked(text, file.parent, page.parent)
        if not text.startswith("# "):
            text = f"# {escape_markdown(place.as_posix())}\n\n{text}"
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
        heading = ["## Downloads", "", "| Table or figure | Files |", "|---|---|"]
        return "\n".join(heading + rows) if rows else ""

    def _write_notebook(self, name: str) -> None:
        notebook = nbformat.read(self._notebooks[name], as_version=4)
        variant = name.removeprefix("variant_")
        folder = name.replace("_", "-") if variant == name else f"variants/{variant}"
        cells = page_cells(notebook.cells, partial(self._links_in_small_print, folder))
        for cell in cells:
            if cell.cell_type == "markdown":
                cell.source = self._relinked(cell.source, NOTEBOOKS, self._folder)
        copy = self._copy(self._notebooks[name], Path("downloads", f"{name}.ipynb"))
        title, _, rest = cells[0].source.partition("\n")
        if not title.startswith("# "):
            title = f"# {escape_markdown(name)}"
            cells.insert(0, nbformat.v4.new_markdown_cell())
            rest = ""
        if variant != name:
            title = f"# Variant: {escape_markdown(variant)}"
        link = f"[Download this notebook](<path:downloads/{copy.name}>)"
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
        variants = [name for name in self._notebooks if name.startswith("variant")]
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
        front = self._relinked(readme, ROOT, self._folder)
        write_text(self._folder / "index.md", "\n\n".join([front, *self._menus(readme)]))
