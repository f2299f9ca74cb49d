"""Measure the default optimiser: its own time, and its results in the cases that are hard for it.

It prints the figures of docs/auto.md, in about two minutes.
"""

import tempfile
import time
from timeit import timeit
from typing import Any

import numpy as np
from peers import ForPymoo
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize as pymoo_minimize
from pymoo.problems import get_problem

import modo
from modo.core.arrays import Floats
from modo.experiments.default_optimizer.problems import problem_named
from modo.experiments.default_optimizer.rivals import Archived
from modo.study.metrics import unit_hypervolume

SEEDS = range(3)


def report(name: str, problem: modo.Problem, front: Floats) -> None:
    """The share of the true hypervolume, and how far the worse end falls short."""
    volume = unit_hypervolume(lambda: front).measure
    for seed in SEEDS:
        result = modo.minimize(problem, evaluations=5000, seed=seed)
        shortfall = (result.F.min(axis=0) - front.min(axis=0)) / np.ptp(front, axis=0)
        share = result.feasible * volume(result.F) / volume(front)
        print(f"{name}: {share:.1%} of the hypervolume, ends within {shortfall.max():.2%}")


def weights() -> None:
    gains, variances = np.linspace(1, 2, 30), np.linspace(1, 3, 30) ** 2

    def portfolio(W: Floats) -> Floats:
        return np.column_stack([W**2 @ variances, -W @ gains, W.sum(axis=1) - 1])

    # By Lagrange, the best weights are in proportion to (gain - level)+ / variance.
    W = np.maximum(gains - (2 - np.geomspace(1e-2, 1e4, 3000))[:, None], 0) / variances
    front = portfolio(W / W.sum(axis=1, keepdims=True))[:, :2]
    report("30 weights", modo.Problem(portfolio, [(0, 1)] * 30, n_eq=1, vectorized=True), front)


def sphere(n_var: int, tolerance: float) -> None:
    def on_sphere(X: Floats) -> Floats:
        return np.column_stack([X[:, :2], (X**2).sum(axis=1) - 1])

    angles = np.linspace(0, np.pi / 2, 1000)
    front = -np.column_stack([np.cos(angles), np.sin(angles)])
    bounds = [(-1, 1)] * n_var
    problem = modo.Problem(on_sphere, bounds, n_eq=1, vectorized=True, tolerance=tolerance)
    report(f"sphere in {n_var} variables, to {tolerance}", problem, front)


def queued(name: str, evaluations: int, under_way: int) -> None:
    """Points are asked for one at a time, and told in a random order."""
    problem, front = problem_named(name)
    problem.evaluate(problem.lower)  # so that compiling is not timed
    volumes, start = [], time.process_time()
    for seed in SEEDS:
        optimizer = modo.Optimizer(problem, evaluations=evaluations, seed=seed)
        rng, queue = np.random.default_rng(seed), list[Floats]()
        while not optimizer.done:
            if len(queue) < under_way and len(X := optimizer.ask(1)):
                queue.append(X)
            else:
                X = queue.pop(rng.integers(len(queue)))
                optimizer.tell(np.hstack(problem.evaluate(X)), X=X)
        volumes.append(unit_hypervolume(front).measure(optimizer.result().F))
    each = 1000 * (time.process_time() - start) / evaluations / len(SEEDS)
    print(
        f"{name}, {evaluations} evaluations, {under_way} under way: "
        f"{np.median(volumes):.3f}, {each:.1f} ms an evaluation"
    )


def noisy(evaluations: int, deviation: float) -> None:
    """The result's true hypervolume, as a share of that of all the points that were evaluated."""
    problem, front = problem_named("bowls")
    volume = unit_hypervolume(front).measure
    noise = deviation * np.ptp(front(), axis=0)

    def share(seed: int) -> float:
        rng, seen = np.random.default_rng(seed), []

        def measured(X: Floats) -> Floats:
            seen.append(problem.evaluate(X)[0])
            return seen[-1] + noise * rng.standard_normal(seen[-1].shape)

        bounds = zip(problem.lower, problem.upper, strict=True)
        own = modo.Problem(measured, bounds, vectorized=True)
        result = modo.minimize(own, evaluations=evaluations, seed=seed)
        return volume(problem.evaluate(result.X)[0]) / volume(np.vstack(seen))

    median = np.median(list(map(share, range(10))))
    print(f"noise of {deviation:.0%} of the front, {evaluations} evaluations: {median:.1%}")


def stopped(name: str, budget: int, after: int) -> None:
    """A run that is stopped early, against one that had that smaller budget."""
    problem, front = problem_named(name)
    volume = unit_hypervolume(front).measure
    shares = []
    for seed in SEEDS:
        options: Any = {
            "evaluations": budget,
            "callback": lambda so_far: so_far.evaluations >= after,
        }
        cut = modo.minimize(problem, seed=seed, **options)
        planned = modo.minimize(problem, evaluations=cut.evaluations, seed=seed)
        shares.append(volume(cut.F) / volume(planned.F))
    print(f"{name}, stopped after {after} of {budget}: {np.median(shares):.1%}")


def hard_cases() -> None:
    """Medians of 7 runs, beside baselines with the same archive and a population of 24."""
    problems = {
        "zdt2, 300 variables": modo.get_problem("zdt2", n_var=300),
        "dtlz2, 300 variables": modo.get_problem("dtlz2", n_var=300),
        "DAS-CMOP4": get_problem("dascmop4", 1),
        "dtlz4, 5 objectives": modo.get_problem("dtlz4", n_obj=5),
    }
    budgets = dict(zip(problems, [2000, 2000, 2000, 200], strict=True))
    algorithms: dict[str, Any] = {"auto": "auto"}
    algorithms |= {a: Archived(name=a, population=24) for a in ("nsga2", "nsga2-de", "cgde")}
    with tempfile.TemporaryDirectory() as store:
        options: Any = {"runs": 7, "metrics": "igd_plus", "store": store}
        runs = modo.compare(algorithms, problems, evaluations=budgets, **options)
        print(runs.scores.pivot_table("igd_plus", "problem", "algorithm", "median", sort=False))


def own_time(n_var: int, n_obj: int, evaluations: int) -> None:
    """On a cheap vectorised function, beside pymoo's NSGA-II. Each time is the least of three."""
    centres = np.random.default_rng(0).random((n_obj, n_var))
    problem = modo.Problem(
        lambda X: ((X[:, None] - centres) ** 2).sum(axis=2),
        [(-1, 2)] * n_var,
        n_obj,
        vectorized=True,
    )
    calls = [
        lambda: modo.minimize(problem, evaluations=evaluations, seed=1, progress=False),
        lambda: pymoo_minimize(ForPymoo(problem), NSGA2(), ("n_eval", evaluations), seed=1),
    ]
    times = [[timeit(call, timer=time.process_time, number=1) for call in calls] for _ in range(3)]
    ours, theirs = np.min(times, axis=0)
    print(
        f"{n_var} variables, {n_obj} objectives, {evaluations} evaluations: {ours:.2f} s, "
        f"{ours / theirs:.2f} times pymoo's"
    )


if __name__ == "__main__":
    hard_cases()
    for evaluations in (5000, 50_000):
        for n_var, n_obj in [(10, 2), (12, 3)]:
            own_time(n_var, n_obj, evaluations)
    for evaluations in (100, 1000):
        for deviation in (0.05, 0.2):
            noisy(evaluations, deviation)
    for name in ("ellipsoid/ridge", "uf1"):
        for budget, after in [(5000, 1000), (20_000, 2000)]:
            stopped(name, budget, after)
    weights()
    for n_var, tolerance in [(3, 1e-4), (10, 1e-4), (10, 1e-2)]:
        sphere(n_var, tolerance)
    for evaluations in (200, 500, 2000):
        for under_way in (1, 64):
            queued("ellipsoid/ridge", evaluations, under_way)
