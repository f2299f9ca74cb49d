"""A variant's report in a notebook, and as files."""

import unicodedata
from pathlib import Path

from modo.core.files import write_text
from modo.papers.replication import Prose, save_exhibit
from modo.study.latex import escape
from modo.study.table import Table, escape_markdown
from workflow.variants.report import Block, Report

PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=18mm]{geometry}
\usepackage{booktabs}
\usepackage{graphicx}
\renewcommand{\textfraction}{0} % a long table may stand under its heading
"""
PAGE = 495, 700  # the text of that page, in points, less the height of a heading
GRAPHIC = r"\includegraphics[width=\linewidth,height=0.85\textheight,keepaspectratio]"
ACCENTS = (
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"  # LaTeX has these
)
OTHER_LETTERS = "ßøØłŁæÆœŒ–—‘’“”…°"


def show(blocks: list[Block]) -> None:
    from IPython.display import display

    for block in blocks:
        if isinstance(block, str):
            display(Prose(escape_markdown(block)))
        elif isinstance(block.content, Table):
            display(Prose(f"### {escape_markdown(block.title)}"), block.content)
        else:
            display(block.content, Prose(f"*{escape_markdown(block.title)}.*"))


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
    return f"### {title}\n\n{block.content.to_markdown()}\n{files}"


def _latex(block: Block) -> str:
    if isinstance(block, str):
        return escape(block)
    label = block.stem.replace("/", ":")
    if isinstance(block.content, Table):
        table = block.content
        return table.to_latex(caption=block.title, label=f"tab:{label}", booktabs=True, page=PAGE)
    lines = [
        r"\begin{figure}[htbp]",
        r"\centering",
        f"{GRAPHIC}{{{block.stem}.pdf}}",
        rf"\caption{{{escape(block.title)}.}}\label{{fig:{label}}}",
        r"\end{figure}",
    ]
    return "\n".join(lines)


def _can_be_set(character: str) -> bool:
    letter, *accents = list(unicodedata.normalize("NFD", character))
    is_latin = letter.isascii() and ord(character) < 0x180 and set(accents) <= set(ACCENTS)
    return is_latin or character in OTHER_LETTERS


def _document(report: Report) -> str:
    """A character that pdflatex lacks is shown by its code, so that the file always compiles."""
    name = report.variant.name
    body = [rf"\section*{{Variant: {escape(name)}}}", escape(report.variant.idea)]
    for number, (title, blocks) in enumerate(report.parts.items()):
        body += [r"\clearpage"] * (number > 1) + [rf"\section{{{title}}}", *map(_latex, blocks)]
    text = "\n\n".join(body)
    codes = (f"{ord(c):04X}" for c in sorted(set(text)) if not _can_be_set(c))
    preamble = PREAMBLE + rf"\graphicspath{{{{./}}{{figures/variants/{name}/}}}}" + "\n"
    preamble += "".join(f"\\DeclareUnicodeCharacter{{{code}}}{{[U+{code}]}}\n" for code in codes)
    return f"{preamble}\\begin{{document}}\n\n{text}\n\n\\end{{document}}\n"


def _index(report: Report) -> str:
    variant = report.variant
    paragraphs = [f"# Variant: {escape_markdown(variant.name)}", escape_markdown(variant.idea)]
    paragraphs.append("[report.tex](report.tex) has all of this page, for LaTeX.")
    for title, blocks in report.parts.items():
        paragraphs += [f"## {title}", *map(_markdown, blocks)]
    return "\n\n".join(paragraphs) + "\n"


def save(report: Report, folder: Path) -> None:
    """The variant's own scores go to folder/data, and all else to folder/figures."""
    figures = folder / "figures"
    report.experiment.scores.write(folder / "data")
    for block in (block for blocks in report.parts.values() for block in blocks):
        if not isinstance(block, str):
            save_exhibit(block.content, figures / block.stem)
    write_text(figures / "README.md", _index(report))
    write_text(figures / "report.tex", _document(report))
