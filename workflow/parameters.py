"""A rebuild takes a paper's parameters from one place: its notebook's cell tagged `parameters`."""

import ast
import json
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

from modo.core.digests import syntax_tree
from modo.papers.notebooks import notebook_of, run_cells
from modo.papers.paper import Paper
from modo.replicating import study_of
from modo.solve.drivers import new_driver
from modo.study.protocol import Study


def _path(paper: Paper) -> str:
    return f"notebooks/{notebook_of(paper.name)}.ipynb"


def _values(paper: Paper) -> dict[str, Any]:
    names: dict[str, Any] = {}
    try:
        run_cells(paper.name, "parameters", names)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise ValueError(f"The cell of parameters in {_path(paper)} fails. {cause}") from None
    return {
        name: value
        for name, value in names.items()
        if name != "save_to" and not name.startswith("_") and not isinstance(value, ModuleType)
    }


def _passed(paper: Paper) -> set[str] | None:
    """The names that the notebook passes on to `replicate`. None if that cannot be told."""
    for cell in json.loads(Path(_path(paper)).read_bytes())["cells"]:
        tree = cell["cell_type"] == "code" and syntax_tree("".join(cell["source"]).encode())
        for node in ast.walk(tree) if tree else ():
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("replicate"):
                same = {k.arg for k in node.keywords if k.arg == ast.unparse(k.value)}
                return set(filter(None, same)) if all(k.arg for k in node.keywords) else None
    return None


def _checked_study(paper: Paper, values: dict[str, Any]) -> Study:
    study = study_of(paper, values)
    cell = min(study.cells, key=lambda cell: cell.task.evaluations / cell.algorithm.population)
    if cell.task.evaluations < cell.algorithm.population:  # the driver says if that is too few
        new_driver(cell.task.problem, cell.algorithm, evaluations=cell.task.evaluations, seed=0)
    return study


def _fails_alone(paper: Paper, name: str, value: Any) -> bool:
    try:
        _checked_study(paper, {name: value})
    except Exception:
        return True
    return False


def study_in_notebook(paper: Paper, overrides: Mapping[str, Any]) -> Study:
    """The study that the notebook's parameters give. An error names the parameter at fault."""
    own = _values(paper)
    values = own | dict(overrides)
    try:
        study = _checked_study(paper, values)
    except Exception as error:
        wrong = [name for name in values if _fails_alone(paper, name, values[name])] or values
        listed = ", ".join(f"{name} = {values[name]!r:.60}" for name in wrong)
        raise ValueError(f"{_path(paper)} cannot use {listed}. {error}") from None
    if own and (passed := _passed(paper)) is not None:
        for name in own.keys() - passed:
            raise ValueError(
                f"{_path(paper)} sets the parameter {name}, but does not use it. Add {name}={name} "
                "to its call of modo.replicate."
            )
    return study
