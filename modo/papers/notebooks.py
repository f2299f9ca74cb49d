"""A paper's notebook as a source of code, so that its cells also run without Jupyter."""

import json
import re
from pathlib import Path
from typing import Any

from modo.core.sources import PACKAGE

IN_WHEEL = PACKAGE / "papers" / "notebook_sources"  # the build copies them here, without outputs
DECORATOR = re.compile(r"(?m)^@paper\.")


def notebook_of(paper: str) -> str:
    return paper.replace("-", "_")


def tagged_cells(paper: str, tag: str) -> dict[str, str]:
    """The source of each cell with this tag, under the words that say where it stands."""
    name = f"{notebook_of(paper)}.ipynb"
    path = Path(IN_WHEEL if IN_WHEEL.is_dir() else PACKAGE.parent / "notebooks", name)
    cells = json.loads(path.read_bytes())["cells"] if path.exists() else []
    found = {}
    for number, cell in enumerate(cells, 1):
        source, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
        if cell["cell_type"] == "code" and DECORATOR.search(source):
            tags = [*tags, "exhibit"]  # or a forgotten tag would drop a claim from the scorecard
        if tag in tags:
            found[f"notebooks/{name}, cell {number}"] = source
    return found


def run_cells(paper: str, tag: str, names: dict[str, Any]) -> None:
    """Run the cells with this tag in their order, with `names` as their variables."""
    for place, source in tagged_cells(paper, tag).items():
        exec(compile(source, place, "exec"), names)
