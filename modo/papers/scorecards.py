"""The tables that set our means beside the published ones, and say what a match is worth."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from modo.core.rows import Row
from modo.papers.marks import Judged, beside, marked, with_legend
from modo.papers.paper import Place, covered_by, place_of, published
from modo.papers.replication import NO_EVIDENCE, Replication
from modo.papers.verdicts import listed
from modo.study.cells import Text, number, with_deviation
from modo.study.table import Table

VERDICTS = "matches", "inconclusive", "better", "worse", "calibrated", "not comparable"
INTERPRETATION = Text("reading", "interpretation")  # a heading, and its name in a CSV file


def _published_sd(replication: Replication, cell: Row) -> float:
    return float(published(replication.paper.name)[place_of(cell)].get("sd", math.nan))


def judged(
    replication: Replication, place: Place, ours: Place | None = None, mean: Text | None = None
) -> Judged:
    """The verdict on a published mean, by our runs of it or by those at another place."""
    first, *others = (cell["verdict"] for cell in replication.on_all_seeds(place, ours))
    cell = marked(first, mean, unsteady=any(other != first for other in others))
    cell.reason = replication.paper.not_comparable.get(place, "")
    return cell


def judged_mean(
    replication: Replication, place: Place, ours: Place | None = None, digits: int = 3
) -> Judged:
    """Our mean, marked with its verdict against the published value at `place`.

    Args:
        place: (problem, algorithm, metric).
        ours: the place of other runs, such as an ablation's, that are to stand for ours.
    """
    mean = replication.judge(place, ours)["measured"]
    return judged(replication, place, ours, number(mean, digits))


def _runs_of(replication: Replication, cell: Row) -> Place:
    place = place_of(cell)
    return place if cell["reading"] == "default" else replication.as_printed(place)


def ours_and_theirs(
    replication: Replication, cell: Row, deviations: bool = False, digits: int = 3
) -> dict[str, Text]:
    """Our mean with its verdict, and the published one, each under its source."""
    our_sd = cell["measured_sd"] if deviations else math.nan
    their_sd = _published_sd(replication, cell) if deviations else math.nan
    ours = with_deviation(cell["measured"], our_sd, digits)
    return {
        "ours": judged(replication, place_of(cell), _runs_of(replication, cell), ours),
        "published": with_deviation(cell["published"], their_sd, digits),
    }


def by_source(labels: Row, columns: Mapping[str, Mapping[str, Any]]) -> list[Row]:
    """A row of our values and one of the published ones, from each column's values by source."""
    return [
        labels | {"source": source} | {name: pair.get(source, "") for name, pair in columns.items()}
        for source in ("ours", "published")
    ]


def grid(
    replication: Replication,
    caption: str,
    *,
    metrics: Sequence[str],
    algorithms: Sequence[str],
    others: Sequence[str] = (),
    deviations: bool = False,
    digits: int = 3,
    reading: str = "default",
) -> Table:
    """A published table: for each problem, a row of our means with verdicts above the paper's.

    Args:
        caption: the legend of the verdicts' marks is added to it.
        metrics: their names. Each has a block of rows.
        algorithms: the labels of the columns.
        others: the labels of further columns, which the paper does not have.
        deviations: whether a standard deviation follows each mean.
        digits: the significant digits of a mean.
        reading: "default", or "as-printed" for our runs of the paper's literal text.
    """
    runs = replication.comparison.select(None, replication.problems)
    rows = []
    for metric, problem in product(metrics, replication.problems):
        columns: dict[str, Mapping[str, Text]] = {}
        for algorithm in (a for a in others if (problem, a) in runs.entries):
            mean = runs.mean(problem, algorithm, metric)
            columns[runs.column(algorithm)] = {"ours": number(mean, digits)}
        for algorithm in algorithms:
            place = {"problem": problem, "algorithm": algorithm, "metric": metric}
            for cell in replication.cells(**place, reading=reading):
                pair = ours_and_theirs(replication, cell, deviations, digits)
                columns[runs.column(algorithm)] = pair
        labels = {"metric": runs.heading(metric)} if len(metrics) > 1 else {}
        rows += by_source(labels | {"problem": runs.heading(problem)}, columns)
    return with_legend(rows, caption)


def _verdicts_by_group(replication: Replication) -> dict[tuple[str, str], list[str]]:
    """Under (algorithm, reading). What rests on a reconstruction is a group of its own."""
    runs = replication.comparison
    groups: dict[tuple[str, str], list[str]] = {}
    for cell in replication.scorecard:
        name = runs.title(cell["algorithm"])
        if runs.entries[cell["problem"], cell["algorithm"]].reconstruction:
            name += " (reconstruction)"
        elif replication.rests_on_reconstruction(cell):
            name += ", coverage of a reconstruction"
        groups.setdefault((name, cell["reading"]), []).append(cell["verdict"])
    return groups


def tally(replication: Replication) -> Table:
    """How many published values got each verdict, by algorithm and interpretation."""
    groups = _verdicts_by_group(replication)
    second = _verdicts_by_group(replication.second) if replication.second else groups
    given = [
        v for v in VERDICTS if any(v in found for found in [*groups.values(), *second.values()])
    ]
    rows = []
    for (algorithm, reading), found in groups.items():
        row = {"algorithm": algorithm, INTERPRETATION: Text(reading, reading.replace("-", " "))}
        for verdict in given:
            count, other = found.count(verdict), second[algorithm, reading].count(verdict)
            row[verdict] = str(count) + beside(count, other)
        rows.append(row)
    caption = (
        "Our means against the published ones. A match is a fit, not proof of what the authors did."
    )
    if any("†" in text for row in rows for text in row.values()):
        caption += " † The count on a second set of seeds, where it differs."
    return Table(rows, caption)


def matches_of(paper: Replication, label: str) -> tuple[int, int]:
    """How many published means of the paper's own algorithm these runs match, and out of how many.

    An algorithm's coverage of itself is left out.
    """
    places = map(place_of, paper.counted(algorithm=paper.paper.own_label))
    others = [place for place in places if covered_by(place[2]) != label]
    verdicts = [paper.judge(place, (place[0], label, place[2]))["verdict"] for place in others]
    return verdicts.count("matches"), len(verdicts)


def real_baselines(paper: Replication) -> list[str]:
    """The labels of those in the published table that are no reconstructions."""
    labels = dict.fromkeys(cell["algorithm"] for cell in paper.counted())
    return [label for label in labels if label != paper.paper.own_label]


def orderings(paper: Replication) -> tuple[int, int, int]:
    """Of the published comparisons with a baseline: how many we repeat, it wins, and there are.

    One is the order of the two means on a problem in a metric. Neither may have been fitted.
    """
    cells = {place_of(c): c for c in paper.cells() if c["verdict"] not in NO_EVIDENCE}
    own, baselines, pairs = paper.paper.own_label, real_baselines(paper), []
    for (problem, label, metric), other in cells.items():
        if label in baselines and not covered_by(metric) and (problem, own, metric) in cells:
            loss, cell = paper.comparison.metric(metric).loss, cells[problem, own, metric]
            pairs.append([loss(cell[k]) < loss(other[k]) for k in ("measured", "published")])
    return sum(a == b for a, b in pairs), sum(b for _, b in pairs), len(pairs)


def negative_control(paper: Replication, ablations: Sequence[str] = ()) -> Table:
    """How many of the algorithm's published means its baselines match too, by the same rule.

    Args:
        ablations: the labels of further runs, such as the algorithm without its main idea.
    """
    runs, own = paper.comparison.select(None, paper.problems), paper.paper.own_label
    rows = [
        {"our runs of": runs.name(label), "match": "{} of {}".format(*matches_of(paper, label))}
        for label in [own, *real_baselines(paper), *ablations]
    ]
    same, won, total = orderings(paper)
    caption = (
        f"Other runs in the place of {runs.title(own)}, judged against its published means. Our "
        f"runs also repeat {same} of the {total} published orderings of it and a baseline. To "
        f"guess that it always wins would get {won}."
    )
    if len(paper.seed_sets) > 1:
        counts = listed(matches_of(seeds, own)[0] for seeds in paper.seed_sets)
        caption += f" On each of our sets of seeds, its own runs match: {counts}."
    return Table(rows, caption)
