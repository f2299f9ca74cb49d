"""`auto` as an Optuna sampler. The study is the only memory that counts.

A driver is built from the study's finished trials, whoever made them, and is then kept up to date.
It is built again whenever the trials show a new parameter, range or constraint.
"""

import math
import threading
import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)
from optuna.samplers import BaseSampler, RandomSampler
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from modo.algorithms import Auto
from modo.core.arrays import Floats
from modo.problems.problem import Problem
from modo.solve.driver import MAX_EVALUATIONS
from modo.solve.drivers import AnyOrderDriver

FINISHED = (TrialState.COMPLETE, TrialState.PRUNED, TrialState.FAIL)
MAX_RANGES = 3  # a parameter with more has a range that depends on others, and is drawn at random
USUAL_TRIALS = 100  # expected, if the user has not said

_LOCK = threading.RLock()  # for `n_jobs`. It is not the sampler's, so that a sampler can be pickled


def _at_least_two(objectives: list[Any]) -> list[Any]:
    """A single objective is given twice, which leaves the order of any two trials as it was."""
    return objectives * 2 if len(objectives) == 1 else objectives


@dataclass(frozen=True)
class _Axis:
    """A parameter as a variable: its value, its logarithm, or its place among steps or choices."""

    distribution: Any

    @property
    def is_integer(self) -> bool:
        if isinstance(self.distribution, CategoricalDistribution):
            return True
        return self.distribution.step is not None and not self.distribution.log

    @property
    def bounds(self) -> tuple[float, float]:
        of = self.distribution
        if isinstance(of, CategoricalDistribution):
            return 0, len(of.choices) - 1
        if isinstance(of, IntDistribution) and of.log:  # the ends get their whole share
            return math.log(of.low - 0.5), math.log(of.high + 0.5)
        return self.variable(of.low), self.variable(of.high)

    def variable(self, value: Any) -> float:
        """NaN for a value that this distribution does not have."""
        of = self.distribution
        try:
            number = float(of.to_internal_repr(value))
        except ValueError:
            return math.nan
        if isinstance(of, CategoricalDistribution):
            return number
        if not of.low <= number <= of.high:
            return math.nan
        if of.log:
            return math.log(number)
        return round((number - of.low) / of.step) if self.is_integer else number

    def value(self, variable: float) -> Any:
        of = self.distribution
        if isinstance(of, CategoricalDistribution):
            return of.choices[int(variable)]
        number = variable
        if of.log:
            number = math.exp(variable)
        elif self.is_integer:
            number = of.low + int(variable) * of.step
        number = min(max(number, of.low), of.high)
        return float(number) if isinstance(of, FloatDistribution) else round(number)


@dataclass
class _Search:
    """A driver, and the terms in which it sees trials."""

    axes: dict[str, _Axis]
    constraints: list[str]
    driver: AnyOrderDriver
    told: set[int] = field(default_factory=set)  # trials, by number
    asked: dict[int, Floats] = field(default_factory=dict)  # the point given to each trial

    def values_of(self, trial: FrozenTrial) -> list[float]:
        """A trial that failed or was pruned has no objectives, but may have constraints."""
        # To a driver any infinity is a failure, but to Optuna a constraint of -inf is met.
        given = {name: -1.0 if g == -math.inf else g for name, g in trial.constraints.items()}
        if trial.state == TrialState.COMPLETE:  # Optuna takes a constraint that is not set as met
            constraints = [given.get(name, 0.0) for name in self.constraints]
            return _at_least_two(trial.values) + constraints
        absent = 0.0 if given else math.nan
        constraints = [given.get(name, absent) for name in self.constraints]
        return [math.nan] * self.driver.problem.n_obj + constraints

    def point_of(self, trial: FrozenTrial) -> Floats:
        """Where a trial was. A parameter that it did not use keeps the value asked for, or any."""
        driver = self.driver
        x = self.asked.pop(trial.number, None)
        asked = x is not None
        if x is None:
            drawn = np.random.default_rng(trial.number).uniform(driver.run.lower, driver.run.upper)
            x = driver.problem.rounded(drawn[None])[0]
        else:
            driver.withdraw(driver.rows_of(x[None]))
        for j, (name, axis) in enumerate(self.axes.items()):
            if name in trial.params and not (asked and trial.params[name] == axis.value(x[j])):
                x[j] = axis.variable(trial.params[name])
        return x

    def evaluations_of(self, trials: list[FrozenTrial]) -> tuple[Floats, Floats]:
        """X and values of the trials not yet told, but for those outside today's ranges."""
        problem = self.driver.problem
        new = [trial for trial in trials if trial.number not in self.told]
        self.told.update(trial.number for trial in new)
        X = np.reshape([self.point_of(trial) for trial in new], (-1, problem.n_var))
        values = np.reshape([self.values_of(trial) for trial in new], (-1, problem.n_values))
        inside = np.isfinite(X).all(axis=1)
        return X[inside], values[inside]


class AutoSampler(BaseSampler):
    """See `modo.optuna_sampler`."""

    def __init__(self, evaluations: int | None, seed: int) -> None:
        self._evaluations = evaluations
        self._seed = seed
        self._turn_to(None)

    def _turn_to(self, study_name: str | None) -> None:
        self._study_name = study_name
        self._read: set[int] = set()  # trials, by number
        self._ranges: dict[str, list[BaseDistribution]] = {}  # of each parameter, the latest last
        self._constraints: set[str] = set()
        self._search: _Search | None = None

    def _seed_for(self, trial: FrozenTrial, name: str = "") -> int:
        """Each trial has its own, so a reopened study or another process repeats no draw."""
        entropy = [self._seed, trial.number, zlib.crc32(name.encode(errors="replace"))]
        return int(np.random.SeedSequence(entropy).generate_state(1)[0])

    def _finished_trials(self, study: Study) -> list[FrozenTrial]:
        """They also show the parameters and the constraints, of which this takes note."""
        trials = study.get_trials(deepcopy=False, states=FINISHED)
        if study.study_name != self._study_name or len(trials) < len(self._read):
            self._turn_to(study.study_name)
        for trial in trials:
            if trial.number in self._read:
                continue
            self._read.add(trial.number)
            self._constraints.update(trial.constraints)
            for name, distribution in trial.distributions.items():
                others = [d for d in self._ranges.get(name, []) if d != distribution]
                self._ranges[name] = [*others[-MAX_RANGES:], distribution]
        return trials

    def infer_relative_search_space(
        self, study: Study, trial: FrozenTrial
    ) -> dict[str, BaseDistribution]:
        """Every parameter seen so far, also those that only some trials use."""
        with _LOCK:
            self._finished_trials(study)
            return {
                name: ranges[-1]
                for name, ranges in sorted(self._ranges.items())
                if len(ranges) <= MAX_RANGES and not ranges[-1].single()
            }

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        if not search_space:
            return {}
        with _LOCK:
            search = self._up_to_date(study, trial, search_space)
            driver = search.driver
            X = driver.problem.rounded(driver.more(1))
            if not len(X):  # every point has been tried, so any will do
                return {
                    name: self.sample_independent(study, trial, name, distribution)
                    for name, distribution in search_space.items()
                }
            search.asked[trial.number] = X[0]
        return {name: axis.value(X[0, j]) for j, (name, axis) in enumerate(search.axes.items())}

    def _up_to_date(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> _Search:
        trials = self._finished_trials(study)
        axes = {name: _Axis(distribution) for name, distribution in search_space.items()}
        constraints = sorted(self._constraints)
        expected = self._evaluations or USUAL_TRIALS
        if trial.number >= expected:
            expected = 2 * trial.number  # it has gone on before, and may do so as long again
        search = self._search
        if search is None or (search.axes, search.constraints) != (axes, constraints):
            directions = _at_least_two(study.directions)
            lower, upper = np.transpose([axis.bounds for axis in axes.values()])
            problem = Problem(
                None,
                zip(lower, upper, strict=True),
                n_obj=len(directions),
                n_ineq=len(constraints),
                maximize=[direction == StudyDirection.MAXIMIZE for direction in directions],
                integers=[axis.is_integer for axis in axes.values()],
            )
            driver = AnyOrderDriver(problem, Auto(), expected, self._seed_for(trial), initial=None)
            search = self._search = _Search(axes, constraints, driver)
            driver.restart(*search.evaluations_of(trials))
            driver.limit = MAX_EVALUATIONS  # it is for the study to stop
        X, values = search.evaluations_of(trials)
        if len(X):
            search.driver.take(X, values)
        search.driver.expect(expected)
        return search

    def sample_independent(
        self,
        study: Study,
        trial: FrozenTrial,
        param_name: str,
        param_distribution: BaseDistribution,
    ) -> Any:
        """For a parameter that no finished trial has shown yet, or whose range keeps changing."""
        at_random = RandomSampler(self._seed_for(trial, param_name))
        return at_random.sample_independent(study, trial, param_name, param_distribution)
