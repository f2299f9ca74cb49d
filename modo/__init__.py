"""Multi-objective differential evolution. What `__all__` lists is kept working in every release."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from modo import indicators
from modo.algorithms import (
    ALGORITHMS,
    CCPSO,
    CGDE,
    DDE,
    DEMORS,
    MOEAD,
    MOEADDE,
    MOEGS,
    NSGA2,
    NSGA2DE,
    PDE,
    SMSEMOA,
    SPEA2,
    Algorithm,
    Auto,
    EpsMOEA,
    EpsMyDE,
)
from modo.algorithms.base import Run
from modo.core.version import __version__
from modo.operators.points import Points
from modo.problems import get_problem
from modo.problems.problem import Problem
from modo.problems.transforms import transform
from modo.solve.evaluation import EvaluationError
from modo.solve.minimize import load, minimize, refine
from modo.solve.optimizer import Optimizer, optuna_sampler
from modo.solve.result import Result

if TYPE_CHECKING:
    from modo import reference
    from modo.comparing import compare
    from modo.exchange.fronts import read_fronts, write_fronts
    from modo.replicating import replicate

# A single run needs none of these, so each is imported on its first use.
_MODULE_OF = {
    "compare": "modo.comparing",
    "read_fronts": "modo.exchange.fronts",
    "replicate": "modo.replicating",
    "write_fronts": "modo.exchange.fronts",
}

__all__ = [
    "ALGORITHMS",
    "CCPSO",
    "CGDE",
    "DDE",
    "DEMORS",
    "MOEAD",
    "MOEADDE",
    "MOEGS",
    "NSGA2",
    "NSGA2DE",
    "PDE",
    "SMSEMOA",
    "SPEA2",
    "Algorithm",
    "Auto",
    "EpsMOEA",
    "EpsMyDE",
    "EvaluationError",
    "Optimizer",
    "Points",
    "Problem",
    "Result",
    "Run",
    "__version__",
    "compare",
    "get_problem",
    "indicators",
    "load",
    "minimize",
    "optuna_sampler",
    "read_fronts",
    "reference",
    "refine",
    "replicate",
    "transform",
    "write_fronts",
]


def __getattr__(name: str) -> Any:
    if name == "reference":
        return import_module("modo.reference")
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'modo' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
