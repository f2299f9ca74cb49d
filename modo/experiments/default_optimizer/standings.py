"""The set-aside problems' median hypervolumes, of our runs and of the recorded peers'."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from modo.core.rows import read_rows
from modo.experiments.default_optimizer.problems import SET_ASIDE
from modo.experiments.default_optimizer.protocol import task_name
from modo.papers.replication import Replication
from modo.study.statistics import friedman

RECORDED = Path(__file__).with_name("peer_hypervolumes.csv")
PYMOO = "pymoo's NSGA-II", "pymoo's GDE3", "pymoo's SMS-EMOA"
TPE, GP = "Optuna's TPE", "Optuna's GP"
PEERS = *PYMOO, TPE, GP

Standings = dict[str, dict[str, float]]  # by problem and algorithm


@cache
def _recorded() -> dict[tuple[str, int], dict[str, list[float]]]:
    found: dict[tuple[str, int], dict[str, list[float]]] = {}
    for row in read_rows(RECORDED):
        peers = found.setdefault((row["problem"], row["evaluations"]), {})
        peers.setdefault(row["algorithm"], []).append(row["hv"])
    return found


def budgets_of(replication: Replication) -> list[int]:
    return sorted({task.evaluations for task in replication.comparison.tasks.values()})


def standings(replication: Replication) -> dict[int, Standings]:
    """For each budget with which a set-aside problem was run."""
    runs = replication.comparison
    found: dict[int, Standings] = {}
    for budget in budgets_of(replication):
        for problem in SET_ASIDE:
            task = task_name(problem, budget)
            if task not in runs.problems:
                continue
            medians = {label: runs.median(task, label, "hv") for label in runs.present(task)}
            for peer, volumes in _recorded().get((problem, budget), {}).items():
                medians[peer] = float(np.median(volumes))
            found.setdefault(budget, {})[problem] = medians
    return found


class Match(NamedTuple):
    """`auto` and the best of some rivals, on one problem."""

    problem: str
    ours: float
    rival: str
    theirs: float

    @property
    def behind(self) -> float:
        return 1 - self.ours / self.theirs if self.theirs > self.ours else 0.0

    @property
    def void(self) -> bool:
        """Nobody came near enough to the front to score."""
        return max(self.ours, self.theirs) == 0


def matches(table: Standings, rivals: tuple[str, ...] | None = None) -> list[Match]:
    """On each problem where any of these rivals has a score. None stands for all of them."""
    found = []
    for problem, medians in table.items():
        present = [name for name in medians if name != "auto" and name in (rivals or medians)]
        if present:
            best = max(present, key=medians.__getitem__)
            found.append(Match(problem, ours=medians["auto"], rival=best, theirs=medians[best]))
    return found


def mean_ranks(table: Standings, peers: bool = True) -> tuple[dict[str, float], float]:
    """Of those who ran every problem, best first, and Nemenyi's critical difference."""
    rows = list(table.values())
    names = [name for name in rows[0] if all(name in row for row in rows)]
    names = [name for name in names if peers or name not in PEERS]
    if len(names) < 2:
        return {"auto": 1.0}, np.nan
    means, _, critical = friedman(-np.array([[row[name] for name in names] for row in rows]))
    return {names[i]: float(means[i]) for i in np.argsort(means, kind="stable")}, critical
