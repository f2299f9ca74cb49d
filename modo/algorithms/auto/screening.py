"""Breed many children, predict their values, and choose the few that are worth evaluating."""

import moocore
import numpy as np
from numpy.random import Generator

from modo.algorithms.auto.breeding import Parents, any_rows, breed, inside
from modo.algorithms.auto.model import Model, typical_sizes
from modo.algorithms.auto.population import MIN_PARENTS, Subpopulation
from modo.algorithms.auto.scaling import FAR, is_penalty, leads, scaled, squared_distances
from modo.core.arrays import Floats, Ints
from modo.operators.points import FAILED

# Set by trial on the development problems, and not finely tuned.
WINDOW = 150  # the most points that the model is fitted to
WINDOW_PER_VARIABLE = 20
ROUNDS = 3  # generations that are bred on the model
BROOD = 40  # children of each operator in a round
WANDERERS = 50  # further children in a round, by a normal step in all variables
LONGEST_WANDER = 0.2  # the deviation of that step is log-uniform
SHORTEST_WANDER = 0.007
TOO_NEAR = 0.01  # a child so near a known point is taken last
TRUSTED_ERROR, USELESS_ERROR = 0.5, 0.9  # between them, the model chooses ever fewer children
OUTER_LIMIT = 2  # of the scaled objectives: a point beyond it has no merit, however good the rest


class Forecast:
    """Predicted objectives, scaled to the front, and predicted violations."""

    def __init__(self, population: Subpopulation) -> None:
        """The models learn from the known points that are nearest to the parents."""
        known, parents = population.known, population.parents
        # Failures and penalties would bend the model everywhere. They get one of their own.
        faults = (np.abs(known.F) >= FAILED) | is_penalty(known.F)
        sound = faults.sum(axis=1) == 0
        size = min(WINDOW, WINDOW_PER_VARIABLE * known.X.shape[1])
        window = squared_distances(known.X, parents.X).min(axis=1).argsort(kind="stable")[:size]
        rows = window[sound[window]]
        self.error = USELESS_ERROR
        if len(rows) < MIN_PARENTS:
            return
        F, G = known.F[rows], known.G[rows].clip(-FAILED, FAILED)
        self._best = F.min(axis=0)
        # An objective that has never been negative, such as a mass, is not predicted to be.
        self._floor = np.where(self._best >= 0, 0, -np.inf)
        Y = np.hstack([F - self._best, G / typical_sizes(G)])
        self._values = Model(known.X[rows], Y)
        self.error = self._values.errors[: F.shape[1]].max()  # of the worst objective
        self._failure = None
        if len(rows) < len(window):
            self._failure = Model(known.X[window], np.where(sound[window, None], -1.0, 1.0))
        feasible = known.F[sound & (known.violation <= 0)]
        front = feasible[moocore.is_nondominated(feasible)] if len(feasible) else feasible
        self._extent = front if len(front) > F.shape[1] else F[: len(parents.X)]
        self.front = scaled(front, self._extent)

    def __call__(self, X: Floats) -> tuple[Floats, Floats]:
        values = self._values(X)
        n_obj = len(self._best)
        F = np.maximum(self._best + values[:, :n_obj], self._floor)
        violation = np.maximum(values[:, n_obj:], 0).sum(axis=1)
        if self._failure:
            violation += np.maximum(self._failure(X)[:, 0], 0)
        return scaled(F, self._extent), violation


def _merits(F: Floats, violation: Floats, front: Floats) -> Floats:
    """The lead over the front, or less than any lead if the point is infeasible."""
    merits = np.minimum(leads(F, front), OUTER_LIMIT - F.max(axis=1))
    return np.where(violation > 0, -2 * FAR * (1 + violation), merits)


def _best_in_turn(F: Floats, merits: Floats, count: int) -> Ints:
    """The row with the most merit, then the best once that has joined the front, and so on."""
    merits, columns, rows = merits.copy(), F.T.copy(), []
    for _ in range(count):
        row = merits.argmax()
        rows.append(row)
        np.minimum(merits, (F[row, :, None] - columns).max(axis=0), out=merits)
        merits[row] = -np.inf
    return np.array(rows)


def _candidates(
    population: Subpopulation, forecast: Forecast, rng: Generator
) -> tuple[Floats, Floats, Floats]:
    """The children of a few generations on the model, with their predicted F and violation."""
    space, operators, parents = population.space, population.rules.operators, population.parents
    X = parents.X
    F, violation = forecast(X)
    for round_ in range(ROUNDS):
        if round_:
            rows = _best_in_turn(F, _merits(F, violation, forecast.front), len(parents.X))
            parents = Parents(X=X[rows], F=F[rows])
        children = breed(parents, operators, np.full(len(operators), BROOD), rng)
        children = np.vstack([children, _random_steps(parents, rng)])
        children = space.to_unit(space.from_unit(children))
        children_F, children_violation = forecast(children)
        X = np.vstack([X, children])
        F = np.vstack([F, children_F])
        violation = np.concatenate([violation, children_violation])
    return X, F, violation


def _random_steps(parents: Parents, rng: Generator) -> Floats:
    """They leave the few directions that a small population's differences span."""
    X = parents.X[any_rows(parents.X, WANDERERS, rng)]
    deviations = LONGEST_WANDER * (SHORTEST_WANDER / LONGEST_WANDER) ** rng.random((WANDERERS, 1))
    return inside(X + deviations * rng.standard_normal(X.shape), X, rng)


def screened(population: Subpopulation, under_way: Floats, count: int, rng: Generator) -> Floats:
    """The most promising children, in the unit box. A poor model chooses fewer than `count`."""
    forecast = Forecast(population)
    trust = np.interp(forecast.error, [TRUSTED_ERROR, USELESS_ERROR], [1, 0])
    count = rng.binomial(count, trust)
    if not count:
        return under_way[:0]
    if len(under_way):  # they are expected to be as predicted, so that others are sought
        F, violation = forecast(under_way)
        forecast.front = np.vstack([forecast.front, F[violation <= 0]])
    X, F, violation = _candidates(population, forecast, rng)
    merits = _merits(F, violation, forecast.front)
    squares = squared_distances(X, np.vstack([population.known.X, under_way])).min(axis=1)
    rows = []
    for _ in range(count):
        distances = np.sqrt(squares)
        allowed = distances > min(TOO_NEAR, distances.max() / 2)
        row = np.where(allowed, merits, -np.inf).argmax()
        rows.append(row)
        merits = np.minimum(merits, leads(F, F[row, None]))
        squares = np.minimum(squares, squared_distances(X, X[row, None])[:, 0])
    return X[rows]
