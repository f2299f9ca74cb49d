"""Three functions that a released notebook imports from here. notebooks/dde.ipynb defines them."""

from typing import Any

from modo.papers.dde import PAPER
from modo.papers.replication import cells_of


def __getattr__(name: str) -> Any:
    if name not in ("best_run", "exact_seconds", "shares_of"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(cells_of(PAPER), name)
