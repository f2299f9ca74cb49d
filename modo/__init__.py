"""Multi-objective differential evolution. What `__all__` lists is kept working in every release."""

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
from modo.comparing import compare
from modo.evaluation import EvaluationError
from modo.exchange.fronts import read_fronts, write_fronts
from modo.optimizer import Optimizer
from modo.papers import replicate
from modo.problem import Problem
from modo.problems import get_problem
from modo.problems.transforms import transform
from modo.result import Result
from modo.solve import load, minimize, refine
from modo.version import __version__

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
    "Problem",
    "Result",
    "__version__",
    "compare",
    "get_problem",
    "indicators",
    "load",
    "minimize",
    "read_fronts",
    "refine",
    "replicate",
    "transform",
    "write_fronts",
]
