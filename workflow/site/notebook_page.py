"""An executed notebook, made ready to be a page."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

MAX_DESCRIPTION = 400  # characters of a figure's alternative text
DISPLAY = re.compile(r"(?s)```.*?```|\$\$(.+?)\$\$")
BETWEEN_EQUATIONS = re.compile(r"\\qquad(?!\s*\(\d)")  # but not before an equation's number


def _one_cell_an_output(cell: NotebookNode) -> Iterator[NotebookNode]:
    """Markdown that a cell puts out becomes the page's own, with its links and headings."""
    outputs, cell.outputs = cell.outputs, []
    yield cell
    for output in outputs:
        if "text/markdown" in output.get("data", {}):
            yield new_markdown_cell(output.data["text/markdown"])
        else:
            source = "# an output"  # myst-nb would skip a cell with none
            yield new_code_cell(source, outputs=[output], metadata={"tags": ["remove-input"]})


def one_equation_a_line(text: str) -> str:
    r"""Equations side by side do not fit a phone.

    >>> print(one_equation_a_line(r"$$a = 1, \qquad b = 2 \qquad (5)$$"))
    $$\begin{gathered}a = 1, \\[1ex] b = 2 \qquad (5)\end{gathered}$$
    """

    def stacked(display: re.Match[str]) -> str:
        lines = [line.strip() for line in BETWEEN_EQUATIONS.split(display[1] or "")]
        is_nested = any(line.count("{") != line.count("}") or "\\begin" in line for line in lines)
        if len(lines) == 1 or is_nested:
            return display[0]
        return r"$$\begin{gathered}" + r" \\[1ex] ".join(lines) + r"\end{gathered}$$"

    return DISPLAY.sub(stacked, text)


def answer_first(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Of the page of a variant's report: without its code, and with its opening text at the end."""
    shown = [c for c in cells if c.cell_type != "code" or c.outputs]
    failures = [cell for cell in shown if "failure" in cell.metadata.get("tags", [])]
    rest = [cell for cell in shown if cell not in failures]
    if rest and rest[0].source.startswith("# "):
        _, _, opening = rest.pop(0).source.partition("\n")
        rest.append(new_markdown_cell(f"## About this report\n{opening}"))
    return failures + rest


def description(cells: list[Any], place: int, prefix: str = "") -> str:
    """Of the figure at `place`: the caption under it, or else the paragraph that leads to it."""
    following = "".join(cell.source for cell in cells[place + 1 : place + 2])
    if caption := re.match(r"\*(?!\*)(.+?)\*(\s|$)", following):
        words = caption[1]
    else:
        before = [cell.source for cell in cells[:place] if cell.cell_type == "markdown"]
        words = prefix + "".join(before[-1:]).strip().rpartition("\n")[2]
    return re.sub(r"[$*`\\#]|\]\(.*?\)|\[", "", words)


def shown_by(cell: NotebookNode) -> str:
    """The name of the paper's table or figure that a cell shows, if any."""
    shown = re.search(r'paper\.(?:show|exhibit)\("([\w-]+)"\)', cell.source)
    return shown[1] if shown and cell.cell_type == "code" else ""


def page_cells(cells: list[Any], downloads_of: Callable[[str], str]) -> list[NotebookNode]:
    """`downloads_of` gives the links to the files of a table or figure, from its name."""
    page: list[NotebookNode] = []
    names = {}  # by the place in the page after which the links stand
    for cell in cells:
        if cell.cell_type != "code":
            cell.source = one_equation_a_line(cell.source)
            page.append(cell)
        elif "display_id=True" in cell.source:  # only the notice matters, if there is one
            page += list(_one_cell_an_output(cell))[1:]
        else:
            if "injected-parameters" in cell.metadata.get("tags", []):
                cell.metadata.tags.append("hide-input")
            page += _one_cell_an_output(cell)
            if name := shown_by(cell):
                names[len(page)] = name
    for place, cell in enumerate(page):
        if any("image/png" in output.get("data", {}) for output in cell.get("outputs", [])):
            alternative = description(page, place, prefix="A figure. ")[:MAX_DESCRIPTION]
            cell.metadata["mystnb"] = {"image": {"alt": alternative}}
    for place in reversed(names):
        page.insert(place, new_markdown_cell(downloads_of(names[place])))
    return [cell for cell in page if cell.source]
