"""Measure the default optimiser under equalities, with points under way, and a point at a time.

It prints the figures of docs/auto.md, in about half a minute.
"""

import time

import numpy as np

import modo
from modo.core.arrays import Floats
from modo.experiments.default_optimizer.problems import problem_named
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


if __name__ == "__main__":
    weights()
    for n_var, tolerance in [(3, 1e-4), (10, 1e-4), (10, 1e-2)]:
        sphere(n_var, tolerance)
    for evaluations in (200, 500, 2000):
        for under_way in (1, 64):
            queued("ellipsoid/ridge", evaluations, under_way)
