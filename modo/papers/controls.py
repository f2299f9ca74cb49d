"""What is a match worth? Other algorithms' runs are judged in the place of the paper's own."""

from collections.abc import Sequence

from modo.papers.paper import covered_by, place_of
from modo.papers.replication import NO_EVIDENCE, Replication
from modo.papers.verdicts import listed
from modo.study.table import Table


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
