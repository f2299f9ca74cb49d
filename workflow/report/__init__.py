"""What `snakemake --report` shows of a paper: each figure, each table as a page, and captions."""

import html
import re
import shutil
from pathlib import Path

import nbformat
from markdown_it import MarkdownIt

from modo.core.files import write_text
from modo.papers.paper import Paper
from modo.papers.replication import OTHER_PARAMETERS
from workflow.site.notebook_page import description, shown_by

IMAGE = re.compile(r"!\[(.+?)\]\(\.\./figures/[\w-]+/([\w-]+)\.png\)")  # as in an abstract
PAGE = """<!doctype html>
<meta charset="utf-8">
<title>{title}</title>
<style>
body {{ font-family: sans-serif; margin: 2em; }}
table {{ width: max-content; border-collapse: collapse; font-variant-numeric: tabular-nums; }}
th, td {{ max-width: 28em; border-bottom: 1px solid #ccc; padding: 0.3em 0.8em; }}
</style>
<h1>{title}</h1>
{body}"""


def _descriptions(notebook: Path) -> dict[str, str]:
    """What the notebook says of each table and figure, in HTML."""
    found: dict[str, str] = {}
    cells = nbformat.read(notebook, as_version=4).cells
    for place, cell in enumerate(cells):
        found |= {name: f"{words}." for words, name in IMAGE.findall(cell.source)}
        found[shown_by(cell)] = description(cells, place)
    return {name: html.escape(text) for name, text in found.items()}


def write_pages(paper: Paper, notebook: Path, figures: Path, out: Path, is_own_size: bool) -> None:
    """`figures` holds the paper's files. A table's own caption comes before the notebook's."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    captions = _descriptions(notebook)
    (out / "Figures").mkdir(parents=True, exist_ok=True)
    for name in sorted(file.stem for file in figures.glob("*.png")):
        shutil.copy(figures / f"{name}.png", out / "Figures")
        remark = "" if is_own_size else html.escape(OTHER_PARAMETERS)
        write_text(out / f"{name}.caption", f"<p>{captions.get(name, name)} {remark}</p>")
    for name in sorted(file.stem for file in figures.glob("*.md")):
        body = markdown.render((figures / f"{name}.md").read_text(encoding="utf-8"))
        title = html.escape(f"{paper.title}: {name}")
        write_text(out / "Tables" / f"{name}.html", PAGE.format(title=title, body=body))
        own_caption, _, _ = body.partition("<table>")
        write_text(out / f"{name}.caption", own_caption or f"<p>{captions.get(name, name)}</p>")
