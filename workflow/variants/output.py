"""A variant's report in a notebook, and as files."""

import io
import os
from collections import Counter
from functools import lru_cache
from pathlib import Path
from typing import Any

from modo.core.files import atomic, write_text
from modo.papers.replication import Prose
from modo.study.latex import escape
from modo.study.table import Table, escape_markdown
from workflow.variants.report import COLUMN_WIDTH, Block, Exhibit, Report

PREAMBLE = r"""\documentclass[a4paper,twocolumn]{article}
\usepackage[margin=18mm,columnsep=18pt]{geometry}
\usepackage{booktabs}
\usepackage{graphicx}
% The report is mostly tables and figures, so they may fill any part of a page.
\extrafloats{200}
\setcounter{topnumber}{9}\setcounter{dbltopnumber}{9}\setcounter{totalnumber}{9}
\renewcommand{\topfraction}{1}\renewcommand{\dbltopfraction}{0.9}
\renewcommand{\textfraction}{0}\renewcommand{\dblfloatpagefraction}{0.8}
\sloppy\raggedbottom
"""
PAGE = 495, 700  # the text of that page, in points, less the height of a heading
GRAPHIC = r"\includegraphics[width=%.2fin,height=0.85\textheight,keepaspectratio]"
NOT_TIMED = "No run was made on this machine, so there are no run times."


@lru_cache(maxsize=64)
def _png(figure: Any) -> bytes:
    """For both the notebook and the file. Drawing is a third of a short report's time."""
    figure.savefig(buffer := io.BytesIO(), format="png")
    figure.set_layout_engine("none")  # the PDF can keep this layout
    return buffer.getvalue()


def _save(exhibit: Exhibit, folder: Path) -> None:
    if isinstance(exhibit.content, Table):
        return exhibit.content.save(folder / exhibit.stem)
    with atomic(folder / f"{exhibit.stem}.png") as file:
        file.write(_png(exhibit.content))
    with atomic(folder / f"{exhibit.stem}.pdf") as file:
        exhibit.content.savefig(file, format="pdf")


def show(blocks: list[Block] | list[Exhibit]) -> None:
    from IPython.display import Image, display

    for block in blocks:
        if isinstance(block, str):
            display(Prose(escape_markdown(block)))
        elif not isinstance(block.content, Table):
            display(Image(_png(block.content)))
            display(Prose(f"*{escape_markdown(block.title)}.*"))
        elif not block.is_detail:
            display(Prose(f"### {escape_markdown(block.title)}"), block.content)


def show_parts(report: Report) -> None:
    """Each under its heading."""
    from IPython.display import display

    for title, blocks in report.parts.items():
        display(Prose(f"## {title}"))
        show(blocks)


def heading(report: Report) -> Prose:
    variant = report.variant
    return Prose(f"**{escape_markdown(variant.name)}.** {escape_markdown(variant.idea)}")


def _markdown(block: Block) -> str:
    if isinstance(block, str):
        return escape_markdown(block)
    title = escape_markdown(block.title)
    if not isinstance(block.content, Table):
        return f"![{title}]({block.stem}.png)\n\n*{title}.* [PDF]({block.stem}.pdf)"
    files = f"[CSV]({block.stem}.csv), [LaTeX]({block.stem}.tex)"
    if block.is_detail:
        return f"[{title}]({block.stem}.md) ({files})"
    return f"### {title}\n\n{block.content.to_markdown()}\n{files}"


def _float(exhibit: Exhibit, prefix: str = "") -> str:
    label = prefix + exhibit.stem.replace("/", ":")
    if isinstance(exhibit.content, Table):
        options: dict[str, Any] = {"booktabs": True, "page": PAGE, "columns": 2}
        caption = exhibit.opening or exhibit.title
        return exhibit.content.to_latex(caption=caption, label=f"tab:{label}", **options)
    width = exhibit.content.get_figwidth()
    kind = "figure" if width <= COLUMN_WIDTH else "figure*"
    lines = [
        rf"\begin{{{kind}}}[htbp]",
        r"\centering",
        f"{GRAPHIC % width}{{{exhibit.stem}.pdf}}",
        rf"\caption{{{escape(exhibit.title)}.}}\label{{fig:{label}}}",
        rf"\end{{{kind}}}",
    ]
    return "\n".join(lines)


def _section(title: str, blocks: list[Block], numbers: Counter[str]) -> list[str]:
    """Its text names each float by its number, so that one pass of LaTeX is enough."""
    paragraphs = [escape(block) for block in blocks if isinstance(block, str)]
    floats = []
    for exhibit in (block for block in blocks if isinstance(block, Exhibit)):
        if exhibit.is_detail:
            paragraphs.append(escape(f"{exhibit.title}, is in the file {exhibit.stem}.tex."))
            continue
        kind = "Table" if isinstance(exhibit.content, Table) else "Figure"
        numbers[kind] += 1
        paragraphs.append(rf"\noindent {kind}~{numbers[kind]}: {escape(exhibit.title)}.")
        floats.append(_float(exhibit))
    return [rf"\section{{{escape(title)}}}", *paragraphs, *floats]


def _document(report: Report, figures: Path, times: Path) -> str:
    """It compiles from the project's folder, and from its own."""
    variant, numbers = report.variant, Counter[str]()
    body = [rf"\section*{{Variant: {escape(variant.name)}}}", escape(variant.idea)]
    for title, blocks in report.parts.items():
        body += _section(title, blocks, numbers)
    near, far = Path(os.path.relpath(times, figures)).as_posix(), times.as_posix()
    missing = escape("Run times differ between machines, and this copy of the report has none.")
    body.append(r"\section{Run times}")
    body.append(
        rf"\InputIfFileExists{{{far}/times.tex}}{{}}{{%"
        + "\n"
        + rf"\InputIfFileExists{{{near}/times.tex}}{{}}{{{missing}}}}}"
    )
    preamble = PREAMBLE + rf"\graphicspath{{{{./}}{{{figures.as_posix()}/}}}}"
    return "\n\n".join([preamble, r"\begin{document}", *body, r"\end{document}"]) + "\n"


def _index(report: Report, times: Path) -> str:
    variant = report.variant
    paragraphs = [f"# Variant: {escape_markdown(variant.name)}", escape_markdown(variant.idea)]
    for title, blocks in report.parts.items():
        paragraphs += [f"## {title}", *map(_markdown, blocks)]
    paragraphs += [
        "## Run times",
        f"They differ between rebuilds, so they are in `{times.as_posix()}/times.md` on the "
        "machine that made the runs.",
        "[report.tex](report.tex) has all of this page and the run times, in two columns.",
    ]
    return "\n\n".join(paragraphs) + "\n"


def _save_times(tables: list[Exhibit], folder: Path) -> None:
    for table in tables:
        _save(table, folder)
    write_text(folder / "times.md", "\n\n".join(map(_markdown, tables) if tables else [NOT_TIMED]))
    text = "The last tables give the processor time of a run." if tables else NOT_TIMED
    write_text(folder / "times.tex", "\n".join([text, *(_float(t, "times:") for t in tables)]))


def save(report: Report, folder: Path, homes: tuple[str, str] | None = None) -> None:
    """Into the folders data, figures and times. `homes` are where the last two will be moved."""
    figures, times = folder / "figures", folder / "times"
    report.results.scores.write(folder / "data")
    for block in (block for blocks in report.parts.values() for block in blocks):
        if isinstance(block, Exhibit):
            _save(block, figures)
    _save_times(report.times, times)
    figures_home, times_home = map(Path, homes or ("figures", "times"))
    write_text(figures / "README.md", _index(report, times_home))
    write_text(figures / "report.tex", _document(report, figures_home, times_home))
