"""A pymoo algorithm as one of ours. pymoo makes and selects the points, and modo evaluates them."""

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from modo.algorithms.base import Algorithm, Population, Run
from modo.core.arrays import Floats
from modo.operators.points import Points


@dataclass
class State:
    search: Any  # this run's own copy of the pymoo algorithm
    asked: Any  # the individuals that it wants evaluated next, or None once it has ended


def _next_individuals(search: Any) -> Any:
    while search.has_next():
        if (asked := search.ask()) is not None:
            return asked
        search.tell()
    return None


@dataclass(frozen=True, kw_only=True)
class PymooAlgorithm(Algorithm):
    """It goes as `pymoo.optimize.minimize` does with ("n_eval", budget) and the run's seed.

    pymoo would finish the generation in which the budget ends. Here that one is cut short.
    """

    pymoo_algorithm: Any
    constraints: int  # the problem's inequalities and equalities
    population: Population = 4  # the least; the pymoo algorithm has its own

    def _new_state(self, run: Run) -> State:
        from pymoo.core.problem import Problem

        class Described(Problem):
            def _evaluate(self, X: Any, out: Any, *_: Any, told: Any = None, **__: Any) -> None:
                if told is None:
                    raise ValueError("The algorithm evaluates points itself, so they go uncounted.")
                out.update(F=told.F, G=told.G)

        problem = Described(
            n_var=len(run.lower),
            n_obj=run.n_obj,
            n_ieq_constr=self.constraints,
            xl=run.lower + run.integer / 2,
            xu=run.upper - run.integer / 2,
            requires_kwargs=True,
        )
        seed = run.rng.bit_generator.seed_seq.entropy  # type: ignore[attr-defined]
        search = copy.deepcopy(self.pymoo_algorithm)
        try:
            search.setup(problem, termination=("n_eval", run.budget), seed=seed, verbose=False)
        except Exception as error:  # pymoo raises Exception itself, and AssertionError
            name = type(search).__name__
            raise ValueError(f"pymoo's {name} refuses this problem: {error}") from error
        directions = getattr(search, "ref_dirs", None)
        if directions is not None and np.shape(directions)[1] != run.n_obj:
            raise ValueError(
                f"The reference directions of {type(search).__name__} do not suit {run.n_obj} "
                "objectives. Give a function that makes the algorithm for a problem."
            )
        return State(search, _next_individuals(search))

    def first_points(self, run: Run) -> Floats:
        return self.ask(run, self._new_state(run))

    def start(self, run: Run, points: Points) -> State:
        state = self._new_state(run)
        self.tell(run, state, points)
        return state

    def ask(self, run: Run, state: State) -> Floats:
        return np.atleast_2d(state.asked.get("X"))

    def tell(self, run: Run, state: State, children: Points) -> None:
        from pymoo.core.individual import Individual
        from pymoo.core.population import Population

        search, is_single = state.search, isinstance(state.asked, Individual)
        told = Population.create(state.asked) if is_single else state.asked[: children.size]
        # The points as they were evaluated, in the type that the algorithm's operators work on.
        told.set(X=children.X.astype(told.get("X").dtype), violation=children.violation)
        search.evaluator.eval(search.problem, told, skip_already_evaluated=False, told=children)
        try:
            search.tell(infills=told[0] if is_single else told)
        except (AssertionError, IndexError):
            if is_single or len(told) == len(state.asked):
                raise
            state.asked = None  # it takes only whole generations, so its last whole one stands
        else:
            state.asked = _next_individuals(search)

    def has_ended(self, state: State) -> bool:
        return state.asked is None

    def final(self, run: Run, state: State) -> Points:
        X, F, G, violation = state.search.opt.get("X", "F", "G", "violation")
        return Points(X.astype(float), F, G, violation)
