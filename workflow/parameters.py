"""A paper's parameters have one source, its protocol. Its notebook's first cell only shows them."""

import inspect
import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from modo.core.sources import PACKAGE
from modo.papers.paper import Paper
from modo.replicating import PAPERS, has_other_parameters, study_of
from workflow.plan import notebook_of


def _shown(paper: Paper) -> dict[str, Any]:
    """The values that the notebook's cell of parameters sets."""
    notebook = json.loads(Path("notebooks", f"{notebook_of(paper.name)}.ipynb").read_bytes())
    values: dict[str, Any] = {}
    for cell in notebook["cells"]:
        if "parameters" in cell["metadata"].get("tags", []):
            with suppress(Exception):  # the notebook's own job will report the mistake
                exec("".join(cell["source"]), {}, values)
    values.pop("save_to", None)
    return values


def _is_other(paper: Paper, values: dict[str, Any]) -> bool:
    try:
        return has_other_parameters(paper, study_of(paper, values))
    except (TypeError, ValueError):
        return True


def corrections(paper: Paper) -> dict[str, Any]:
    """The protocol's value of each parameter to which the notebook gives another."""
    shown = _shown(paper)
    if not _is_other(paper, shown):
        return {}
    study = paper.study()
    own = next(cell.algorithm for cell in study.cells if cell.label in study.main)
    keywords = inspect.signature(paper.study).parameters
    values = vars(own) | {name: keyword.default for name, keyword in keywords.items()}
    wrong = [name for name in shown if name in values and _is_other(paper, {name: shown[name]})]
    return {name: values[name] for name in wrong}


def disagreements(papers: Iterable[str]) -> list[str]:
    """A warning for each such parameter."""
    found = []
    for paper in (PAPERS[name] for name in papers):
        protocol = Path(inspect.getfile(paper.study)).relative_to(PACKAGE.parent).as_posix()
        for name, value in corrections(paper).items():
            found.append(
                f"notebooks/{notebook_of(paper.name)}.ipynb sets {name} = {_shown(paper)[name]!r}, "
                f"but a rebuild takes {name} = {value!r} from {protocol}, for the scores and the "
                "figures alike. To rebuild with another value, change it there."
            )
    return found
