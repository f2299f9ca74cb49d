"""The tables of the study of the default optimiser."""

import numpy as np

from modo.core.rows import Row
from modo.experiments.default_optimizer.problems import HARDER
from modo.experiments.default_optimizer.protocol import (
    ABLATIONS,
    SHORT,
    Ablation,
    label_without,
    task_name,
)
from modo.experiments.default_optimizer.standings import (
    GP,
    PYMOO,
    TPE,
    budgets_of,
    matches,
    mean_ranks,
    standings,
)
from modo.papers.replication import Replication
from modo.papers.verdicts import listed
from modo.study.cells import Text, formatted, number
from modo.study.comparison import Comparison
from modo.study.statistics import ALPHA, holm, rank_sum
from modo.study.table import Table

NOTABLE = 0.01  # a smaller part of a hypervolume counts as no difference
NEAR = 0.1  # a smaller hypervolume comes from a corner of the box, and is mostly luck
WIDE_BOX = "Where the runs end far from the front, the box reaches to what random points score."


def _against_pymoo(replication: Replication) -> Table:
    rows = [
        {
            "evaluations": formatted(budget, ","),
            "problem": match.problem,
            "auto": match.ours,
            "pymoo's best": match.theirs,
            "which": match.rival.removeprefix("pymoo's ") if match.theirs else "-",
            "behind by, %": number(100 * match.behind, 2) if match.behind else "",
        }
        for budget, table in standings(replication).items()
        for match in matches(table, PYMOO)
    ]
    return Table(rows, "Median hypervolume on the set-aside problems, and pymoo's best of three.")


def _against_optuna(replication: Replication) -> Table:
    rows = [
        {"problem": problem} | {name: medians.get(name, np.nan) for name in ("auto", TPE, GP)}
        for problem, medians in standings(replication).get(SHORT, {}).items()
    ]
    return Table(rows, f"Median hypervolume after {SHORT} evaluations. Optuna's are of one run.")


def _ranks(replication: Replication) -> Table:
    ranks = {budget: mean_ranks(table)[0] for budget, table in standings(replication).items()}
    rows = [
        {"algorithm": replication.comparison.title(name)}
        | {
            f"{b:,}": formatted(each[name], ".1f") if name in each else np.nan
            for b, each in ranks.items()
        }
        for name in dict.fromkeys(name for each in ranks.values() for name in each)
    ]
    return Table(rows, "Mean ranks on the set-aside problems, for each budget by itself.")


def _losses(replication: Replication) -> Table:
    rows = [
        {
            "problem, budget": f"{match.problem}, {budget}",
            "auto": match.ours,
            "best": replication.comparison.title(match.rival),
            "its": match.theirs,
        }
        for budget, table in standings(replication).items()
        for match in matches(table)
        if match.behind > NOTABLE
    ]
    return Table(rows, f"Where any baseline has a median hypervolume over {NOTABLE:.0%} higher.")


def _metric_of(runs: Comparison, task: str, labels: list[str]) -> str:
    """The usual hypervolume, unless none of these comes near enough to the front for it."""
    is_near = max(runs.median(task, label, "hv") for label in labels) > NEAR
    return "hv" if is_near else "wide_hv"


def _harder(replication: Replication) -> Table:
    runs = replication.comparison
    rows = []
    for kind, problems in HARDER.items():
        for problem in problems:
            row: Row = {"kind": kind, "problem": problem}
            for budget in budgets_of(replication):
                task = task_name(problem, budget)
                if task in runs.problems:
                    row[f"{budget:,}"] = _over_best_baseline(runs, task)
            rows += [row] if len(row) > 2 else []
    return Table(
        rows,
        "The median hypervolume of auto, divided by that of the best baseline, for each number of "
        f"evaluations. {WIDE_BOX} A dash means that no baseline scores even there. "
        "In a problem's name, n is the number of variables, and a bare number that of objectives.",
    )


def _over_best_baseline(runs: Comparison, task: str) -> Text:
    baselines = [label for label in runs.present(task) if label != "auto"]
    metric = _metric_of(runs, task, ["auto", *baselines])
    best = max((runs.median(task, label, metric) for label in baselines), default=0)
    return formatted(runs.median(task, "auto", metric) / best, ".2f") if best else number(np.nan)


def _ablation_row(replication: Replication, ablation: Ablation, budget: int) -> list[Row]:
    runs = replication.comparison
    pair = list(map(label_without, ablation.sides))
    tasks = [p for p in runs.problems if runs.tasks[p].evaluations == budget]
    tasks = [task for task in tasks if pair[1] in runs.present(task)]
    if not tasks:
        return []
    tests = [
        rank_sum(*(runs.losses(task, label, _metric_of(runs, task, pair)) for label in pair))
        for task in tasks
    ]
    outcomes: dict[bool, list[str]] = {True: [], False: []}  # by whether the part helps
    for task, p, (_, effect) in zip(tasks, holm([p for p, _ in tests]), tests, strict=True):
        if p < ALPHA:
            outcomes[effect > 0.5].append(task.rpartition(",")[0])
    row = {"part": ablation.part, "evaluations": f"{budget:,}", "problems": len(tasks)}
    return [row | {"it helps on": listed(outcomes[True]), "it harms on": listed(outcomes[False])}]


def _ablation(replication: Replication) -> Table:
    budgets = budgets_of(replication)
    ablations = ABLATIONS
    if len(budgets) == 1:  # the reader's own
        ablations = list(dict.fromkeys(each._replace(budget=budgets[0]) for each in ABLATIONS))
    rows = [row for each in ablations for row in _ablation_row(replication, each, each.budget)]
    caption = (
        "The development problems on which taking one part out changes the hypervolume, by "
        "rank-sum tests at 5% with Holm's correction over each row. Except in the model's own row, "
        f"both sides run without the model. {WIDE_BOX}"
    )
    return Table(rows, caption)


TABLES = {
    "ablation": _ablation,
    "pymoo": _against_pymoo,
    "optuna": _against_optuna,
    "mean-ranks": _ranks,
    "losses": _losses,
    "harder": _harder,
}
