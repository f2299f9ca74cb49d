"""A paper's notebook as a source of code, so that its cells also run without Jupyter."""

import importlib
import inspect
import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from modo.core.sources import PACKAGE
from modo.papers.paper import Paper
from modo.papers.verdicts import Claim

IN_WHEEL = PACKAGE / "papers" / "notebook_sources"  # the build copies them here, without outputs
DECORATOR = re.compile(r"(?m)^@paper\.")
Maker = Callable[[Any], Any]  # its argument is a replication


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


@dataclass(frozen=True)
class ClaimTest:
    test: Maker
    quote: str

    def __call__(self, replication: Any) -> list[Claim]:
        found = self.test(replication)
        claims = [found] if isinstance(found, Claim) else list(found or [])
        if not all(isinstance(claim, Claim) for claim in claims):
            raise TypeError(f"{self.test.__name__} must return a Claim, or a list of them.")
        return [claim._replace(quote=claim.quote or self.quote) for claim in claims]


@dataclass
class Definitions:
    """`exhibit` and `claim_test` here only record a function, and `Replication`'s also show it."""

    exhibits: dict[str, Maker] = field(default_factory=dict)
    claims: dict[str, Maker] = field(default_factory=dict)
    names: dict[str, Any] = field(default_factory=dict)  # all that the cells define

    @classmethod
    def in_package(cls, paper: Paper) -> "Definitions":
        """Those of a paper that keeps them beside its protocol."""
        found = cls(dict(paper.tables), {"": paper.claims} if paper.claims else {})
        if (paper.folder / "figures.py").exists():
            package = getattr(inspect.getmodule(paper.study), "__package__", "")
            found.exhibits |= importlib.import_module(f"{package}.figures").FIGURES[paper.name]
        return found
