"""Record pymoo's and Optuna's hypervolumes on the default optimiser's set-aside problems.

Each peer's score is that of `auto`'s archive, offered every point that the peer evaluated.

- pymoo's NSGA-II, GDE3 and SMS-EMOA have their defaults, but a population suited to the budget.
  SMS-EMOA is too slow above three objectives.
- Optuna's TPE and GP samplers have their defaults. They are told the constraints, the integers,
  and for GP that there is no noise. They are slow, so TPE has one run on each problem, and GP,
  which needs torch, one on a few.

It takes about 9 minutes of processor time.
"""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import optuna
from peers import ForPymoo
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA

from modo.algorithms.auto.hypervolume_truncation import HypervolumeArchive
from modo.core.arrays import Floats
from modo.core.rows import Row, rounded, write_rows
from modo.experiments import default_optimizer
from modo.experiments.default_optimizer.problems import SET_ASIDE, problem_named
from modo.experiments.default_optimizer.protocol import MIDDLE, SHORT
from modo.experiments.default_optimizer.rivals import ARCHIVE_SIZE, suited_population
from modo.operators.points import Points
from modo.problems.problem import Problem
from modo.study.metrics import unit_hypervolume

RUNS = 3  # of pymoo's

# The default optimiser's notebook reads this file, and finds the peers in it by these names.
RECORDED = Path(default_optimizer.__file__).with_name("peer_hypervolumes.csv")
PYMOO = {"pymoo's NSGA-II": NSGA2, "pymoo's GDE3": GDE3, "pymoo's SMS-EMOA": SMSEMOA}
TPE, GP = "Optuna's TPE", "Optuna's GP"

FOR_GP = "ellipsoid/rosenbrock", "ridge/rastrigin", "small summed design"


class Job(NamedTuple):
    problem: str
    algorithm: str
    evaluations: int
    run: int  # and its seed


def with_pymoo(problem: Problem, job: Job) -> Floats:
    """The points that it evaluates."""
    population = suited_population(job.evaluations, problem.n_obj)
    algorithm = PYMOO[job.algorithm](pop_size=population)
    algorithm.setup(ForPymoo(problem), termination=("n_eval", job.evaluations), seed=job.run)
    batches = []
    while algorithm.has_next():
        algorithm.next()
        batches.append(algorithm.off.get("X"))
    return np.vstack(batches)[: job.evaluations]


def with_optuna(problem: Problem, job: Job) -> Floats:
    """The points that it evaluates."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler: Any = optuna.samplers.TPESampler(seed=job.run)
    if job.algorithm == GP:
        sampler = optuna.samplers.GPSampler(seed=job.run, deterministic_objective=True)
    X = []

    def objective(trial: optuna.Trial) -> list[float]:
        x: list[float] = []
        for j, (low, high) in enumerate(zip(problem.lower, problem.upper, strict=True)):
            if j in problem.integers:
                x.append(trial.suggest_int(f"x{j}", int(low), int(high)))
            else:
                x.append(trial.suggest_float(f"x{j}", low, high))
        X.append(x)
        F, G = problem.evaluate([x])
        for j, value in enumerate(G[0]):
            trial.set_constraint(f"g{j}", float(value))
        return list((F[0] * problem.signs).tolist())

    study = optuna.create_study(directions=["minimize"] * problem.n_obj, sampler=sampler)
    study.optimize(objective, n_trials=job.evaluations)
    return np.array(X, dtype=float)


def scored(job: Job, X: Floats) -> Row:
    problem, front = problem_named(job.problem)
    F, G = problem.evaluate(X)
    points = Points(X, F * problem.signs, G, violation=np.maximum(G, 0).sum(axis=1))
    population = suited_population(job.evaluations, problem.n_obj)
    archive = HypervolumeArchive(ARCHIVE_SIZE)
    for start in range(0, len(X), population):
        archive.offer(points.take(np.arange(len(X))[start : start + population]))
    best = archive.best()
    volume = unit_hypervolume(front).measure(best.F[best.violation <= 0])
    return job._asdict() | {"hv": rounded(volume)}


def one_run(job: Job) -> Row:
    search = with_pymoo if job.algorithm in PYMOO else with_optuna
    return scored(job, search(problem_named(job.problem)[0], job))


def jobs() -> list[Job]:
    found = [Job(name, GP, SHORT, run=0) for name in FOR_GP]
    for name in SET_ASIDE:
        n_obj = problem_named(name)[0].n_obj
        found.append(Job(name, TPE, SHORT, run=0))
        for peer, kind in PYMOO.items():
            if kind is not SMSEMOA or n_obj <= 3:
                found += [Job(name, peer, n, run) for n in (SHORT, MIDDLE) for run in range(RUNS)]
    return found


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        write_rows(RECORDED, list(pool.map(one_run, jobs())))
