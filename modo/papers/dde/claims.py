"""Three functions that a released notebook imports from here. notebooks/dde.ipynb defines them."""

from typing import Any

from modo.papers.dde import PAPER
from modo.papers.replication import Replication
from modo.study.comparison import Comparison


def __getattr__(name: str) -> Any:
    if name not in ("best_run", "exact_seconds", "shares_of"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    without_runs = Replication(PAPER, Comparison({}, {}), {})
    return without_runs.definitions.names[name]
