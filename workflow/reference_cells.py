"""A notebook's cells tagged `algorithm` and its file in modo/reference/ are the same code."""

import ast
import json
from pathlib import Path

from modo.core.digests import content_digest
from modo.core.files import write_text
from modo.papers.notebooks import notebook_of, tagged_cells
from modo.replicating import PAPERS
from workflow.plan import Plan


def _reference_file(paper: str) -> Path:
    return Path("modo", "reference", f"{PAPERS[paper].folder.name}.py")


def _code_in_cells(paper: str) -> str:
    cells = (source.strip("\n") for source in tagged_cells(paper, "algorithm").values())
    return "\n\n\n".join(filter(None, cells)) + "\n"


def _papers(plan: Plan) -> list[str]:
    return [p for p in plan.papers if _reference_file(p).exists() and tagged_cells(p, "algorithm")]


def differences(plan: Plan) -> list[str]:
    """A warning for each paper whose two copies differ in more than comments."""
    found = []
    for paper in _papers(plan):
        copies = _code_in_cells(paper).encode(), _reference_file(paper).read_bytes()
        if len({content_digest(code, is_python=True) for code in copies}) > 1:
            found.append(
                f"The algorithm cells of notebooks/{notebook_of(paper)}.ipynb differ from "
                f"{_reference_file(paper).as_posix()}. The paper's tables come from the compiled "
                "version, and follow neither. To copy one over the other, run snakemake "
                f"cells_to_reference --config papers={paper}, or the same with reference_to_cells."
            )
    return found


def _docstring_and_code(paper: str) -> tuple[str, str]:
    text = _reference_file(paper).read_text(encoding="utf-8")
    tree, lines = ast.parse(text), text.splitlines(keepends=True)
    end = tree.body[0].end_lineno if ast.get_docstring(tree) else 0
    return "".join(lines[:end]), "".join(lines[end:])


def cells_to_reference(plan: Plan) -> None:
    for paper in _papers(plan):
        ast.parse(code := _code_in_cells(paper), f"The algorithm cells of {paper}")
        docstring, _ = _docstring_and_code(paper)
        write_text(_reference_file(paper), f"{docstring}\n{code}")


def _name(statement: ast.stmt) -> str:
    """What a statement defines."""
    target = statement.targets[0] if isinstance(statement, ast.Assign) else statement
    return getattr(statement, "name", None) or ast.unparse(target)


def divided(code: str, cells: list[str]) -> list[str]:
    """Each definition goes to the cell that had it, and a new one follows its neighbour above."""
    home = {_name(s): place for place, cell in enumerate(cells) for s in ast.parse(cell).body}
    lines = code.splitlines(keepends=True)
    parts, place, start = [""] * len(cells), 0, 0
    for statement in ast.parse(code).body:
        place = max(place, home.get(_name(statement), place))
        parts[place] += "".join(lines[start : statement.end_lineno])
        start = statement.end_lineno or start
    parts[place] += "".join(lines[start:])
    return [part.strip("\n") for part in parts]


def reference_to_cells(plan: Plan) -> None:
    for paper in _papers(plan):
        path = Path("notebooks", f"{notebook_of(paper)}.ipynb")
        notebook = json.loads(path.read_bytes())
        cells = [c for c in notebook["cells"] if "algorithm" in c["metadata"].get("tags", [])]
        _, code = _docstring_and_code(paper)
        parts = divided(code, ["".join(cell["source"]) for cell in cells])
        for cell, part in zip(cells, parts, strict=True):
            cell["source"] = part.splitlines(keepends=True)
        write_text(path, json.dumps(notebook, indent=1, ensure_ascii=False) + "\n")
