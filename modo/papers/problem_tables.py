"""For a paper that prints a table for each problem: its metrics, and its pooled set coverage."""

import math
from collections.abc import Mapping, Sequence
from itertools import permutations

import numpy as np
import pandas as pd

from modo import indicators
from modo.core.rows import rounded
from modo.papers.marks import with_legend
from modo.papers.paper import Place, coverage_of, covered_by, place_of, published
from modo.papers.replication import Replication
from modo.papers.scorecards import by_source, judged_mean, ours_and_theirs
from modo.study.cells import Text, number
from modo.study.table import Table

DIGITS = 3


def _pair(ours: float, theirs: float) -> dict[str, Text]:
    return {"ours": number(ours, DIGITS), "published": number(theirs, DIGITS)}


def metrics_table(paper: Replication, problem: str, caption: str) -> Table:
    """Each algorithm's average, best, worst and deviation in each metric, ours above the paper's.

    Our average carries its verdict. An algorithm that was also run as printed has that average in
    a last column. Lower must be better in every metric, and set coverage is left out.

    Args:
        paper: what `modo.replicate` returns.
        problem: its name. If it was not run, the table has no rows.
        caption: the legend of the verdicts' marks is added to it.
    """
    runs = paper.comparison
    rows = []
    for cell in paper.cells(problem=problem):
        _, algorithm, metric = place = place_of(cell)
        if covered_by(metric):
            continue
        values, theirs = runs.values(*place), published(paper.paper.name)[place]
        columns = {
            "average": ours_and_theirs(paper, cell, digits=DIGITS),
            "best": _pair(min(values, default=math.nan), theirs.get("best", math.nan)),
            "worst": _pair(max(values, default=math.nan), theirs.get("worst", math.nan)),
            "St. Dev.": _pair(cell["measured_sd"], theirs.get("sd", math.nan)),
        }
        if (printed := paper.as_printed(place)) != place:
            columns["average, as printed"] = {"ours": judged_mean(paper, place, printed)}
        labels = {"Metric": runs.title(metric), "Algorithm": runs.name(algorithm)}
        rows += by_source(labels, columns)
    return with_legend(rows, caption)


def our_coverage(
    paper: Replication,
    problem: str,
    algorithms: Sequence[str],
    forms: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """The share of the column's points that the row's dominate or equal, with all runs pooled.

    The diagonal is NaN. So `.mean(axis=1)` is how much each algorithm dominates the others, and
    `.mean(axis=0)` how much it is dominated.

    Args:
        paper: what `modo.replicate` returns.
        problem: the name of one that was run.
        algorithms: the labels of the rows, and of the columns.
        forms: for any of those, the label of other runs that are to stand for it.
    """
    label = {algorithm: algorithm for algorithm in algorithms} | dict(forms or {})
    shares = pd.DataFrame(math.nan, index=algorithms, columns=algorithms)
    for a, b in permutations(algorithms, 2):
        share, _, _ = paper.measured(problem, label[a], coverage_of(label[b]))
        shares.loc[a, b] = rounded(share)
    return shares


def published_coverage(paper: Replication, problem: str, algorithms: Sequence[str]) -> pd.DataFrame:
    """The published values, laid out as by `our_coverage`.

    Args:
        paper: what `modo.replicate` returns.
        problem: its name.
        algorithms: their labels. The paper must give the coverage of each by each other one.
    """
    shares = pd.DataFrame(math.nan, index=algorithms, columns=algorithms)
    for a, b in permutations(algorithms, 2):
        shares.loc[a, b] = published(paper.paper.name)[problem, a, coverage_of(b)]["mean"]
    return shares


def coverage_table(
    paper: Replication, problem: str, algorithms: Sequence[str], caption: str
) -> Table:
    """Our pooled set coverage above the published one, with the means of the rows and columns.

    Args:
        paper: what `modo.replicate` returns.
        problem: its name. If it was not run, the table has no rows and its caption says so.
        algorithms: the labels of the rows, and of the columns.
        caption: what a value means, and the legend of the verdicts' marks, are added to it.
    """
    if problem not in paper.problems:
        return Table([], f"{caption} It was not run.")
    runs = paper.comparison
    ours = our_coverage(paper, problem, algorithms)
    theirs = published_coverage(paper, problem, algorithms)
    rows = []
    for a in algorithms:
        columns: dict[str, dict[str, Text]] = {runs.title(b): {} for b in algorithms}
        for b in algorithms:
            for cell in paper.cells(problem=problem, algorithm=a, metric=coverage_of(b)):
                columns[runs.title(b)] = ours_and_theirs(paper, cell, digits=DIGITS)
        columns["Dominates"] = _pair(ours.loc[a].mean(), theirs.loc[a].mean())
        rows += by_source({"SC": runs.name(a)}, columns)
    last = {runs.title(b): _pair(ours[b].mean(), theirs[b].mean()) for b in algorithms}
    meaning = "The share of the column's points that the row's dominate or equal, all runs pooled."
    return with_legend(rows + by_source({"SC": "They are dominated"}, last), f"{caption} {meaning}")


def coverage_error(paper: Replication, place: Place) -> float:
    """The standard error of the difference between our pooled coverage and the published one.

    A pooled value has no deviation of its own, so this takes that between the covered runs.

    Args:
        paper: what `modo.replicate` returns.
        place: the problem, the covering algorithm, and a metric such as "coverage:nsga2".
    """
    problem, algorithm, metric = place
    pooled = np.vstack(paper.fronts(problem, algorithm))
    shares = [indicators.coverage(pooled, F) for F in paper.fronts(problem, covered_by(metric))]
    return float(np.std(shares)) * math.sqrt(1 / len(shares) + 1 / paper.paper.published_runs)
