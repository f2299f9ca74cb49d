"""A variant's mistakes get the right result, or an error or a warning that names them."""

import random
import threading
from dataclasses import dataclass, field, replace

import numpy as np
import pytest

import modo
from modo.solve import guard
from tests.helpers import assert_same

pytestmark = pytest.mark.filterwarnings("error")
RUN = {"evaluations": 600, "seed": 1}


class Plain(modo.NSGA2):
    def ask(self, run, state):
        return state.points.X + 0.05 * run.rng.standard_normal(state.points.X.shape)


class Normalises(Plain):
    def ask(self, run, state):
        state.points.F[:] /= state.points.F.max(axis=0)
        return super().ask(run, state)


class MovesParents(Plain):
    def ask(self, run, state):
        X = state.points.X
        X += 0.05 * run.rng.standard_normal(X.shape)
        return X


class ShiftsChildren(Plain):
    def tell(self, run, state, children):
        children.F[:] -= 0.1
        super().tell(run, state, children)


class NegatesBoth(Plain):
    def final(self, run, state):
        return state.points._replace(F=-state.points.F)


class SortsOnlyF(Plain):
    def final(self, run, state):
        return state.points._replace(F=state.points.F[::-1])


class HidesViolation(Plain):
    def tell(self, run, state, children):
        children.violation[:] = 0
        super().tell(run, state, children)


class ShrinksBounds(Plain):
    def ask(self, run, state):
        run.upper[1:] *= 0.5
        return super().ask(run, state)


class LosesRows(Plain):
    def tell(self, run, state, children):
        state.points = state.points._replace(X=state.points.X[:50])


class ReturnsArray(Plain):
    def final(self, run, state):
        return state.points.F


class InCompiledLoop(modo.MOEAD):
    def final(self, run, state):
        points = super().final(run, state)
        return points._replace(F=points.F / 2)


@pytest.mark.parametrize(
    ("variant", "problem", "words"),
    [
        (Normalises, "zdt1", "Normalises returns have other values .* in place"),
        (MovesParents, "zdt1", "were never evaluated|have other values"),
        (ShiftsChildren, "zdt1", "other values"),
        (NegatesBoth, "zdt1", "100 of the 100 points"),
        (SortsOnlyF, "zdt1", "other values"),
        (HidesViolation, "kita", "other values"),
        (ShrinksBounds, "zdt1", "ShrinksBounds.ask changed the bounds"),
        (LosesRows, "zdt1", "After LosesRows.tell, X, F, G and violation have the shapes"),
        (ReturnsArray, "zdt1", "final must give a modo.Points"),
        (InCompiledLoop, "zdt1", "other values"),
    ],
)
def test_a_result_that_was_not_evaluated_is_refused(variant, problem, words):
    with pytest.raises((ValueError, TypeError), match=words):
        modo.minimize(problem, variant, **RUN)


def test_the_evaluations_of_a_refused_run_are_kept():
    problem = modo.Problem(lambda x: (x[0], 1 - x[0] + x[1]), [(0, 1)] * 2)
    with pytest.raises(ValueError, match="other values") as failure:
        modo.minimize(problem, ShiftsChildren, **RUN)
    np.testing.assert_array_equal(
        failure.value.result.F, problem.evaluate(failure.value.result.X)[0]
    )
    assert failure.value.result.evaluations == 600


class InPlaceDE(modo.Algorithm):
    def ask(self, run, state):
        X = state.points.X
        return X + 0.5 * (run.rng.permutation(X) - run.rng.permutation(X))

    def tell(self, run, state, children):
        wins = np.flatnonzero((state.points.F[: children.size] >= children.F).all(axis=1))
        state.points.X[wins] = children.X[wins]
        state.points.F[wins] = children.F[wins]


def test_overwriting_a_parent_with_its_child_works_also_with_integers_and_noise():
    noise = np.random.default_rng(0)
    problem = modo.Problem(lambda x: x + noise.random(2), [(0, 9), (-3, 3)], integers=[0])
    X, F, _ = modo.minimize(problem, InPlaceDE, **RUN).population
    assert (np.floor(F - X) == 0).all() and X[:, 0].mean() < 3.5  # it starts at 4.5


@pytest.mark.parametrize("name", modo.ALGORITHMS)
def test_an_unchanged_subclass_gives_its_parents_result(name):
    same = type("Same", (modo.ALGORITHMS[name],), {})
    assert_same(modo.minimize("kita", same, **RUN), modo.minimize("kita", name, **RUN))


class Cools(Plain):
    sigma = 0.3
    weights = np.ones(1)
    lock = threading.Lock()

    def ask(self, run, state):
        self.sigma *= 0.7
        self.weights *= 0.9
        noise = run.rng.standard_normal(state.points.X.shape)
        return state.points.X + self.sigma * self.weights * noise


@dataclass(frozen=True, kw_only=True)
class Remembers(Plain):
    seen: list = field(default_factory=list)

    def ask(self, run, state):
        self.seen.append(1)
        return super().ask(run, state) / len(self.seen)


@pytest.mark.parametrize("kind", [Cools, Remembers])
def test_each_run_starts_from_the_algorithm_as_it_was_given(kind):
    algorithm = kind()
    assert_same(*(modo.minimize("zdt1", algorithm, **RUN) for _ in range(2)))


@pytest.mark.parametrize("annotations", [{}, {"population": int}])
@pytest.mark.parametrize("decorate", [lambda kind: kind, dataclass(frozen=True, kw_only=True)])
def test_a_setting_that_a_subclass_assigns_is_honoured(annotations, decorate):
    small = decorate(type("Small", (Plain,), {"population": 20, "__annotations__": annotations}))
    assert len(modo.minimize("zdt1", small, **RUN).population.X) == 20
    assert small(population=100).population == replace(small(), population=100).population == 100


def test_a_new_setting_without_the_decorator_is_named():
    with pytest.raises(ValueError, match="Cools.sigma is no setting.*@dataclass"):
        Cools(sigma=1)


class ReturnsState(Plain):
    def tell(self, run, state, children):
        return replace(state, points=children)


class RebindsState(Plain):
    def tell(self, run, state, children):
        state = replace(state, points=children)


class GlobalNumPy(Plain):
    def ask(self, run, state):
        return state.points.X + np.random.standard_normal(30)


class GlobalRandom(Plain):
    def ask(self, run, state):
        return super().ask(run, state) * random.random()


@pytest.mark.parametrize(
    ("variant", "words"),
    [
        (ReturnsState, "ReturnsState.tell returned .* in place"),
        (RebindsState, "returns its first population unchanged"),
        (GlobalNumPy, "GlobalNumPy.ask uses the global generator.*run.rng"),
        (GlobalRandom, "global generator"),
    ],
)
def test_a_mistake_that_leaves_the_values_true_gets_a_warning(variant, words):
    with pytest.raises(UserWarning, match=words):
        modo.minimize("zdt1", variant, **RUN)


def test_a_numpy_that_is_not_tested_is_asked_for_its_generators_state(monkeypatch):
    monkeypatch.setattr(guard, "IS_TESTED", False)
    monkeypatch.setattr(guard, "ctypes", None)
    assert modo.minimize("zdt1", Plain, **RUN).evaluations == 600
    with pytest.raises(UserWarning, match="global generator"):
        modo.minimize("zdt1", GlobalNumPy, **RUN)


def test_a_function_may_use_the_global_generator():
    problem = modo.Problem(lambda x: x + np.random.random(2), [(0, 1)] * 2)
    assert modo.minimize(problem, Plain, **RUN).evaluations == 600


def keeping(rows):
    return type("Keeps", (modo.CGDE,), {"survivors": lambda self, run, state, pool: rows})


def test_survivors_may_be_a_list_but_must_fill_the_population():
    last = np.arange(100, 200)
    assert_same(*(modo.minimize("zdt1", keeping(rows), **RUN) for rows in (last, list(last))))
    for rows in np.arange(150), np.arange(50), last + 0.5:
        with pytest.raises(ValueError, match="Keeps.survivors must return 100 row numbers"):
            modo.minimize("zdt1", keeping(rows), **RUN)


@pytest.mark.parametrize(
    "kind", [modo.NSGA2, modo.NSGA2DE, modo.SPEA2, modo.CGDE, modo.DDE, modo.PDE]
)
def test_a_population_that_no_longer_fits_the_inherited_step_is_refused(kind):
    def tell(self, run, state, children):
        state.points = children.take([0])

    with pytest.raises(ValueError, match="points has 1"):
        modo.minimize("zdt1", type("Shrinks", (kind,), {"tell": tell}), **RUN)


@pytest.mark.parametrize("kind", [modo.EpsMyDE, modo.DEMORS, modo.PDE, modo.MOEAD, modo.SMSEMOA])
def test_more_children_than_the_inherited_step_expects_are_refused(kind):
    def ask(self, run, state):
        return run.rng.random((150, 30))

    with pytest.raises(ValueError, match="children has 150"):
        modo.minimize("zdt1", type("Many", (kind,), {"ask": ask}), **RUN)
