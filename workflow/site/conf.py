"""Sphinx's configuration."""

import ast
import inspect
import re
import textwrap
from dataclasses import is_dataclass
from itertools import chain
from typing import Any

from docutils import nodes

import modo
from workflow.tuning import tune_process

MAX_NUMBER_LENGTH = 32  # characters of a mean, its deviation and its marks
SYMBOL = re.compile(r"(?<=\bI)_(\w+)")  # an indicator with its subscript, as in I_H

tune_process()

project = html_title = "modo"
release = modo.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
exclude_patterns = ["downloads"]

nb_execution_mode = "off"
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
suppress_warnings = ["misc.highlighting_failure"]  # GitHub knows more languages, such as csv

default_role = "code"
rst_prolog = r".. |h| replace:: \|h\|"  # in a docstring that is an absolute value
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_inherit_docstrings = False
maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["style.css"]
html_js_files = ["site.js"]
html_copy_source = html_show_copyright = html_domain_indices = False


def _own_fields(kind: type) -> dict[str, list[str]]:
    """The lines of source that define each of a dataclass's own fields, with its comments."""
    lines = textwrap.dedent(inspect.getsource(kind)).splitlines()
    (definition,) = ast.parse("\n".join(lines)).body
    found = {}
    for node in getattr(definition, "body", []):
        if isinstance(node, ast.AnnAssign) and "ClassVar" not in ast.unparse(node.annotation):
            first = node.lineno - 1
            while lines[first - 1].strip().startswith("#"):
                first -= 1
            found[ast.unparse(node.target)] = lines[first : node.end_lineno]
    return found


def _add_fields(
    _app: Any, what: str, _name: str, kind: Any, _options: Any, text: list[str]
) -> None:
    """A dataclass's fields are explained by their comments, which autodoc does not read."""
    if what == "class" and is_dataclass(kind) and isinstance(kind, type):
        heading = "Its settings" if issubclass(kind, modo.Algorithm) else "Its attributes"
        fields: dict[str, list[str]] = {}
        for parent in filter(is_dataclass, reversed(kind.__mro__)):
            fields |= _own_fields(parent)
        text += ["", f"{heading}::", "", *chain(*fields.values()), ""]


def _short_signature(_app: Any, what: str, _name: str, kind: Any, *_: Any) -> Any:
    if what == "class" and is_dataclass(kind) and isinstance(kind, type):
        return "(**settings)" if issubclass(kind, modo.Algorithm) else "", None
    return None


def _classify_cells(_app: Any, document: Any) -> None:
    """So that the style can keep a number on one line, and give a sentence room."""
    for cell in document.findall(nodes.entry):
        text = cell.astext().strip()
        if len(text) > MAX_NUMBER_LENGTH:
            cell["classes"].append("words")
        elif text[:1].isdigit():
            cell["classes"].append("number")


def _verdicts_first(_app: Any, document: Any) -> None:
    """Next to its claim, a verdict is in view on a phone. The paper's words then follow it."""
    for table in document.findall(nodes.table):
        rows = list(table.findall(nodes.row))
        headings = [cell.astext() for cell in rows[0]]
        if headings[0] == "claim" and "verdict" in headings:
            for row in rows:
                row.insert(1, row.pop(headings.index("verdict")))


def _set_subscripts(_app: Any, document: Any) -> None:
    """A table's text is plain, as it also goes to a terminal and to a CSV file."""
    for paragraph in list(document.findall(nodes.paragraph)):
        for text in [child for child in paragraph if isinstance(child, nodes.Text)]:
            parts = enumerate(SYMBOL.split(text))
            pieces = [
                nodes.subscript(text=part) if n % 2 else nodes.Text(part) for n, part in parts
            ]
            if len(pieces) > 1:
                paragraph.replace(text, pieces)


def setup(app: Any) -> None:
    app.connect("doctree-read", _verdicts_first)
    app.connect("doctree-read", _set_subscripts)
    app.connect("doctree-read", _classify_cells)
    app.connect("autodoc-process-docstring", _add_fields)
    app.connect("autodoc-process-signature", _short_signature)
