"""What spans the papers: the scorecard, the claims, and the README's figure and table."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from matplotlib.ticker import LogLocator

from modo.core.drawing import TRUE_FRONT, NotebookFigure, new_figure, styled
from modo.core.rows import Row, read_rows, write_rows
from modo.papers.marks import beside
from modo.papers.notebooks import notebook_of, tagged_cells
from modo.papers.paper import Paper
from modo.papers.replication import Replication, save_figure, with_remarks
from modo.papers.scorecards import matches_of, orderings, real_baselines
from modo.replicating import PAPERS
from workflow.plan import README_TABLE

LOOKS = {  # each verdict's marker and colour
    "matches": ("o", "#009E73"),
    "inconclusive": ("s", "#E69F00"),
    "better": ("D", "#0072B2"),
    "worse": ("v", "#D55E00"),
}
MIN_DRAWN_MEAN = 1e-4  # a smaller mean, such as a share of 0, is drawn here


def _draw_paper(ax: Any, replication: Replication) -> None:
    cells = replication.counted(algorithm=replication.paper.own_label)
    drawn: list[float] = []
    for cell in cells:
        marker, colour = LOOKS[cell["verdict"]]
        point = max(cell["published"], MIN_DRAWN_MEAN), max(cell["measured"], MIN_DRAWN_MEAN)
        ax.plot(*point, marker, color=colour, ms=5, alpha=0.8)
        drawn += point
    ends = min(drawn) / 2, max(drawn) * 2
    ax.plot(ends, ends, color=TRUE_FRONT, lw=1, zorder=1)
    name, _, _ = replication.paper.title.partition(" (")
    ax.set(xscale="log", yscale="log", xlim=ends, ylim=ends, aspect="equal")
    ax.set(title=name, xlabel="published mean", ylabel="our mean")
    ax.minorticks_off()
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(LogLocator(numticks=5))
        axis.set_major_formatter("{x:g}")


@styled
def _published_against_measured(replications: list[Replication]) -> NotebookFigure:
    columns = 3
    rows = len(replications) // columns + 1  # with room for the legend
    figure = new_figure(3 * columns, 3.1 * rows)
    for place, replication in enumerate(replications, 1):
        _draw_paper(figure.add_subplot(rows, columns, place), replication)
    key = figure.add_subplot(rows, columns, rows * columns)
    for verdict, (marker, colour) in LOOKS.items():
        key.plot([], [], marker, color=colour, label=verdict)
    key.plot([], [], color=TRUE_FRONT, label="equal")
    key.legend(loc="center", fontsize=10)
    key.set_axis_off()
    return figure


def _tally_of_claims(replication: Replication) -> str:
    verdicts = [claim.verdict for claim in replication.claims]
    return " / ".join(str(verdicts.count(v)) for v in ("holds", "partly", "fails"))


def _as_range(counts: Iterable[tuple[int, int]]) -> str:
    """From each set of seeds' count and total.

    >>> _as_range([(9, 20), (7, 20), (10, 20)]), _as_range([(6, 9), (6, 9)])
    ('7 to 10 of 20', '6 of 9')
    """
    (low, _), *_, (high, total) = sorted(2 * list(counts))
    return f"{low} to {high} of {total}" if low < high else f"{high} of {total}"


def _claims_that_hold(replication: Replication) -> tuple[int, int]:
    verdicts = [claim.verdict for claim in replication.claims if claim.verdict != "untested"]
    return verdicts.count("holds"), len(verdicts)


def _best_baseline(replication: Replication) -> tuple[int, int]:
    counts = [matches_of(replication, label) for label in real_baselines(replication)]
    return max(counts, default=(0, 0))


def _ranges(replication: Replication) -> Row:
    """The counts of the README. Only the paper's own algorithm has more than two sets of seeds."""
    own, both = replication.paper.own_label, [replication, replication.second or replication]
    return {
        "own_range": _as_range(matches_of(seeds, own) for seeds in replication.seed_sets),
        "sets_of_seeds": len(replication.seed_sets),
        "best_baseline": _as_range(map(_best_baseline, both)),
        "orderings": _as_range((same, total) for same, _, total in map(orderings, both)),
        "claims_that_hold": _as_range(map(_claims_that_hold, both)),
        "untested": sum(claim.verdict == "untested" for claim in replication.claims),
    }


def _counts(replication: Replication) -> Row:
    claims = _tally_of_claims(replication)
    claims += beside(claims, _tally_of_claims(replication.second or replication))
    rebuilt = any(map(replication.rests_on_reconstruction, replication.cells()))
    return {
        "paper": replication.paper.name,
        "own": replication.count_with_second(algorithm=replication.paper.own_label),
        "all": replication.count_with_second(),
        "reconstructions": replication.count_with_second(reconstructions=True) if rebuilt else "",
        "claims": claims,
    }


def _without_nan(row: Row) -> Row:
    return {name: value if value == value else "" for name, value in row.items()}


def _note(replication: Replication) -> Row:
    """A further column, only if the scores are out of date."""
    return {"note": " ".join(replication.comparison.notes)} if replication.comparison.notes else {}


def write_overview(replications: list[Replication], data: Path, figures: Path) -> None:
    cells = [cell | _note(r) for r in replications for cell in r.scorecard]
    write_rows(data / "scorecard.csv", list(map(_without_nan, cells)))
    claims = [
        {"paper": r.paper.name}
        | claim._asdict()
        | {"on_second_seeds": r.second_verdict(claim)}
        | _note(r)
        for r in replications
        for claim in r.claims
    ]
    write_rows(data / "claims.csv", claims)
    replicated = [r for r in replications if r.paper.published_runs]
    write_rows(data / "counts.csv", [_counts(r) | _ranges(r) | _note(r) for r in replicated])
    notes = list(dict.fromkeys(note for r in replicated for note in r.comparison.notes))
    save_figure(with_remarks(_published_against_measured(replicated), notes), figures / "overview")


def finding_of(paper: Paper) -> str:
    """The text of the notebook's cell tagged `finding`, without the bold words that open it."""
    text = " ".join(" ".join(tagged_cells(paper.name, "finding").values()).split())
    return re.sub(r"^\*\*.*?\*\* ", "", text).replace("|", r"\|") or paper.finding


def overview(data: Path, link: str = "notebooks/{}.ipynb") -> str:
    """The table of papers, in Markdown."""
    lines = [
        "| Paper | What held, and what did not | Its published means that we match "
        "| The best baseline in its place | Tested claims that hold |",
        "|---|---|---|---|---|",
    ]
    for row in read_rows(data / "counts.csv"):
        paper = PAPERS[row["paper"]]
        name, _, _ = paper.title.partition(" (")
        title = f"[{name}]({link.format(notebook_of(paper.name))})" + f", {paper.year}" * bool(
            paper.year
        )
        finding = f"{row.get('note', '')} {finding_of(paper)}".strip()
        counts = (row[name] for name in ("own_range", "best_baseline", "claims_that_hold"))
        lines.append(f"| {' | '.join([title, finding, *counts])} |")
    return "\n".join(lines) + "\n"


def with_overview(readme: str, data: Path) -> str:
    return README_TABLE.sub(lambda _: overview(data), readme)
