"""The tables of the journal and the conference paper on eps-MyDE."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from modo import indicators
from modo.core.rows import Row
from modo.papers.eps_myde.claims import (
    INFEASIBLE_PAIRS,
    RECIPE,
    margins,
    our_shares,
    published_shares,
)
from modo.papers.eps_myde.protocol import (
    ABLATIONS,
    AUTOMATIC,
    CONFERENCE,
    DIFFERENCES,
    FIXED_GRID,
    GRIDS,
    JOURNAL,
    NO_MUTATION,
    PRINTED_SHIFTED,
    SHIFTED,
    STANDARD_NSGA2,
    TABLE,
    recipe,
    with_more_runs,
)
from modo.papers.marks import marked, with_legend
from modo.papers.paper import Place, covered_by, place_of, published
from modo.papers.replication import NO_EVIDENCE, Replication
from modo.papers.scorecards import by_source, judged_mean, ours_and_theirs, tally
from modo.papers.verdicts import listed
from modo.study.cells import Text, formatted, number
from modo.study.table import Table

DIGITS = 3
OUTLIER = 5  # times a published mean: a worst run so far out is a quarter of the sum of 20
NOISE = 2  # standard errors
MIN_GAP_CLOSED = 3 / 4  # of the gap between our value and the published one


def _pair(ours: float, theirs: float) -> dict[str, Text]:
    return {"ours": number(ours, DIGITS), "published": number(theirs, DIGITS)}


def _parameters(replication: Replication) -> Table:
    """Table 1, as the protocol runs it by default."""
    generations = "50 or 250"
    rows = {
        "P": ["100", "100", "100", "100"],
        "NP": ["about 100", "100", "100", "about 100"],
        "Gmax": [generations] * 4,
        "Pc": ["0.95", "0.8", "nr", "1.0"],
        "Pm": ["1/N for a child", "1/N", "nr", "1/N"],
        "F": ["0.5", "nr", "N(0, 1)", "nr"],
    }
    names = [replication.comparison.name(algorithm) for algorithm in TABLE]
    caption = (
        "Table 1, with our interpretation of Pm. P is the size of the population, NP that of the "
        "result, N the number of variables, and nr means not required. Problems with constraints "
        "get 250 generations. NSGA-II has the finite boundary crowding of its first program, which "
        "is our inference."
    )
    return Table(
        ({"Parameter": name} | dict(zip(names, row, strict=True)) for name, row in rows.items()),
        caption,
    )


def _archives(replication: Replication) -> Table:
    runs = replication.comparison
    rows = []
    for problem in replication.problems:
        task = runs.tasks[problem]
        row = {
            "problem": runs.title(problem),
            "evaluations": task.evaluations,
            "runs": task.runs,
            "ε": str(GRIDS[problem].epsilon),
        }
        for label in [*TABLE, AUTOMATIC]:
            row[runs.name(label)] = formatted(runs.mean(problem, label, "points"), ".0f")
        rows.append(row)
    return Table(rows, "Our ε, and the mean number of points that a run ends with.")


def _statistics(problem: str, title: str, replication: Replication) -> Table:
    """The upper part of the paper's table for a problem."""
    runs = replication.comparison
    theirs = published(replication.paper.name)
    cells = [c for c in replication.cells(problem=problem) if not covered_by(c["metric"])]
    rows = []
    for cell in cells:
        place = place_of(cell)
        values = runs.values(*place)
        columns = {
            "average": ours_and_theirs(replication, cell, digits=DIGITS),
            "best": _pair(min(values, default=math.nan), theirs[place].get("best", math.nan)),
            "worst": _pair(max(values, default=math.nan), theirs[place].get("worst", math.nan)),
            "St. Dev.": _pair(cell["measured_sd"], theirs[place].get("sd", math.nan)),
        }
        if (printed := replication.as_printed(place)) != place:
            columns["average, as printed"] = {"ours": judged_mean(replication, place, printed)}
        labels = {"Metric": runs.title(cell["metric"]), "Algorithm": runs.name(cell["algorithm"])}
        rows += by_source(labels, columns)
    return with_legend(rows, title)


def _coverage(problem: str, title: str, replication: Replication) -> Table:
    """The lower part: a matrix, with the means of its rows and of its columns."""
    runs = replication.comparison
    cells = [c for c in replication.cells(problem=problem) if covered_by(c["metric"])]
    if not cells:
        return Table([], f"{title} It was not run.")
    dominates, dominated = margins(our_shares(replication, problem))
    their_dominates, their_dominated = margins(published_shares(replication, problem))
    rows = []
    for a in TABLE:
        columns: dict[str, dict[str, Text]] = {runs.title(b): {} for b in TABLE}
        for cell in (cell for cell in cells if cell["algorithm"] == a):
            covered = runs.title(covered_by(cell["metric"]))
            columns[covered] = ours_and_theirs(replication, cell, digits=DIGITS)
        columns["Dominates"] = _pair(dominates[a], their_dominates[a])
        rows += by_source({"SC": runs.name(a)}, columns)
    last = {runs.title(a): _pair(dominated[a], their_dominated[a]) for a in TABLE}
    meaning = "The share of the column's points that the row's dominate or equal, all runs pooled."
    return with_legend(rows + by_source({"SC": "They are dominated"}, last), f"{title} {meaning}")


def _trials(place: Place) -> dict[str, Place]:
    """Where the runs are that change one thing about a cell of eps-MyDE's."""
    problem, algorithm, metric = place
    trials = {
        "fixed grid": (problem, FIXED_GRID, metric),
        "shifted grid": (problem, SHIFTED, metric),
        "no mutation": (problem, NO_MUTATION, metric),
        "journal as printed": (problem, JOURNAL, metric),
    }
    if problem == "tamaki" and not covered_by(metric):
        trials["the recipe with a shifted grid"] = recipe(problem), PRINTED_SHIFTED, metric
    if metric == "er":
        trials["dense front"] = problem, algorithm, "dense_er"
    return trials


def _coverage_error(replication: Replication, place: Place) -> float:
    """The standard error of a difference in coverage, from its spread over the covered runs."""
    problem, algorithm, metric = place
    pooled = np.vstack(replication.fronts(problem, algorithm))
    covered = replication.fronts(problem, covered_by(metric))
    shares = [indicators.coverage(pooled, F) for F in covered]
    return float(np.std(shares)) * math.sqrt(1 / len(shares) + 1 / replication.paper.published_runs)


def _gap(cell: Row) -> float:
    return float(abs(cell["measured"] - cell["published"]))


def _cause(replication: Replication, cell: Row) -> str:
    """Noise, or the trials that remove the miss on every set of seeds at hand."""
    place = place_of(cell)
    theirs = published(replication.paper.name)[place]
    if cell["verdict"] == "inconclusive" and theirs.get("worst", 0) > OUTLIER * theirs["mean"]:
        return f"an outlier: the paper's worst run has {number(theirs['worst'], 2)}"
    if covered_by(cell["metric"]):
        error = _coverage_error(replication, place)
        if _gap(cell) < NOISE * error:
            return f"noise: the standard error is {error:.2f}"
    causes = []
    for name, ours in _trials(place).items():
        tried = replication.on_all_seeds(place, ours)
        if all(judged["verdict"] == "matches" for judged in tried):
            causes.append(name)
        elif all(_gap(judged) < (1 - MIN_GAP_CLOSED) * _gap(cell) for judged in tried):
            causes.append(f"{name} (most of it)")
    return listed(causes) if causes else "unexplained"


def _causes(replication: Replication) -> Table:
    """Each cell of eps-MyDE's that does not match, under each change that we tried."""
    title = replication.comparison.title
    rows = []
    for cell in replication.cells(algorithm="eps-myde"):
        if cell["verdict"] in ("matches", *NO_EVIDENCE):
            continue
        place = place_of(cell)
        row = {
            "problem": title(cell["problem"]),
            "metric": " of ".join(map(title, cell["metric"].split(":"))),
            "accounted for by": _cause(replication, cell),
            "published": number(cell["published"], DIGITS),
        }
        for name, ours in ({"ours": place} | _trials(place)).items():
            row[name] = judged_mean(replication, place, ours)
        rows.append(row)
    caption = (
        "ε-MyDE's misses, and its value under each change that we tried. A change accounts for a "
        "miss if the mean then matches, and for most of it if it closes three quarters of the gap; "
        "both on two sets of seeds. PDE is a reconstruction."
    )
    return with_legend(rows, caption)


def _recipe(on_tamaki: bool, replication: Replication) -> Table:
    """The published means under the protocol, and under the recipe that explains Tamaki's."""
    runs = replication.comparison
    rows = []
    for cell in replication.cells():
        problem, algorithm, metric = place = place_of(cell)
        label = RECIPE.get(algorithm, algorithm)
        is_wanted = problem == "tamaki" if on_tamaki else problem != "tamaki" and metric != "gd"
        if not is_wanted or covered_by(metric) or (recipe(problem), label) not in runs.entries:
            continue
        row: Row = {} if on_tamaki else {"problem": runs.title(problem)}
        row |= {"algorithm": runs.title(algorithm), "metric": runs.title(metric)}
        row["published"] = number(cell["published"], DIGITS)
        row["our protocol"] = judged_mean(replication, place)
        columns = {"the recipe": label}
        if on_tamaki and algorithm == "eps-myde":
            columns["with a shifted grid too"] = PRINTED_SHIFTED
        for name, tried in columns.items():
            row[name] = judged_mean(replication, place, (recipe(problem), tried, metric))
            if (algorithm, metric) == ("eps-myde", "gd"):  # the recipe's front was fitted to it
                mean = runs.mean(recipe(problem), tried, metric)
                row[name] = marked("calibrated", number(mean, DIGITS))
        rows.append(row)
    caption = (
        "The recipe is the printed ε-MyDE, and a binary-coded NSGA-II scored with its duplicates. "
    )
    caption += (
        "Its reference front for Tamaki is fitted to the printed ε-MyDE's GD."
        if on_tamaki
        else "These problems keep the protocol's reference fronts, so GD is left out."
    )
    return with_legend(rows, caption)


def _infeasible(replication: Replication) -> Table:
    runs = replication.comparison
    rows = []
    for problem in replication.problems:
        task = with_more_runs(problem)
        for form, pair in INFEASIBLE_PAIRS.items() if task in runs.tasks else ():
            row: Row = {"problem": runs.title(problem), "ε-MyDE": form}
            for metric in ("igd_plus", "igd"):
                kept, refused = (runs.mean(task, label, metric) for label in pair)
                (p,) = runs.select(pair, [task]).tests(metric)["p"]
                row[f"gain in {runs.title(metric)}"] = formatted(1 - kept / refused, ".1%")
                row[f"p for {runs.title(metric)}"] = number(p, 2)
            rows.append(row)
    return Table(
        rows,
        "What keeping infeasible points gains in the mean, with three times the paper's runs. The "
        "p-values are of rank-sum tests, and are not corrected.",
    )


def _floors(replication: Replication) -> Table:
    runs = replication.comparison
    theirs = published(replication.paper.name)
    rows = []
    for floor in replication.probes["floors"]:
        problem = floor["problem"]
        if problem in replication.problems:
            row = {
                "problem": runs.title(problem),
                "reference points": floor["points"],
                "GD of perfect points": floor["floor"],
                "published GD": theirs[problem, "eps-myde", "gd"]["mean"],
                "our GD": runs.mean(problem, "eps-myde", "gd"),
                "our GD, dense front": runs.mean(problem, "eps-myde", "dense_gd"),
                "our ER": runs.mean(problem, "eps-myde", "er"),
                "our ER, dense front": runs.mean(problem, "eps-myde", "dense_er"),
            }
            rows.append(row)
    caption = "The GD of 100 points that lie exactly on the true front, beside ε-MyDE's."
    return Table(rows, caption)


def _summary(labels: list[str], metric: str, replication: Replication) -> Table:
    runs = replication.comparison
    present = [label for label in labels if label in runs.algorithms]
    return runs.select(present, replication.problems).summary(metric)


def tables(numbers: dict[str, int], literal: str) -> dict[str, Callable[[Replication], Table]]:
    """For a paper with these table numbers for its problems, and this literal reading."""
    found: dict[str, Callable[[Replication], Table]] = {
        "verdicts": tally,
        "table-1": _parameters,
        "archives": _archives,
    }
    for problem, n in numbers.items():
        title = f"Table {n}: {problem.title()}"
        found[f"table-{n}"] = partial(_statistics, problem, f"{title}.")
        found[f"table-{n}-coverage"] = partial(_coverage, problem, f"{title}, set coverage.")
    found["causes"] = _causes
    if "tamaki" in numbers:
        found["tamaki"] = partial(_recipe, True)
        found["tamaki-elsewhere"] = partial(_recipe, False)
    found["infeasible"] = _infeasible
    found["floor"] = _floors
    rivals = ["eps-myde", STANDARD_NSGA2, "nsga2", "pde", "eps-moea", literal, AUTOMATIC]
    for metric in ("dense_gd", "dense_er", "igd_plus", "hv"):
        found[metric.replace("_", "-")] = partial(_summary, rivals, metric)
    found["ablations"] = partial(_summary, ["eps-myde", *ABLATIONS], "igd_plus")
    found["ablations-igd"] = partial(_summary, ["eps-myde", *ABLATIONS], "igd")
    changes = ["eps-myde", *DIFFERENCES, JOURNAL, CONFERENCE]
    found["differences"] = partial(_summary, changes, "igd_plus")
    return found
