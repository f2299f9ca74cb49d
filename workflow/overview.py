"""What spans the papers: the scorecard, the claims, and the README's figure and table."""

import re
from pathlib import Path
from typing import Any

from matplotlib.ticker import LogLocator

from modo.core.drawing import TRUE_FRONT, NotebookFigure, new_figure, styled
from modo.core.rows import Row, read_rows, write_rows
from modo.papers.marks import beside
from modo.papers.notebooks import notebook_of, tagged_cells
from modo.papers.paper import Paper
from modo.papers.replication import NO_EVIDENCE, Replication, save_figure, with_remarks
from modo.replicating import PAPERS
from workflow.plan import README_TABLE

LOOKS = {  # each verdict's marker and colour
    "matches": ("o", "#009E73"),
    "inconclusive": ("s", "#E69F00"),
    "better": ("D", "#0072B2"),
    "worse": ("v", "#D55E00"),
}
MIN_DRAWN_MEAN = 1e-4  # a smaller mean, such as a share of 0, is drawn here


def _counted(replication: Replication) -> list[Row]:
    """The published means of the paper's own algorithm that the README's table counts."""
    own = replication.cells(algorithm=replication.paper.own_label)
    cells = [cell for cell in own if cell["verdict"] not in NO_EVIDENCE]
    return [cell for cell in cells if not replication.rests_on_reconstruction(cell)]


def _draw_paper(ax: Any, replication: Replication) -> None:
    cells = _counted(replication)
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
    count = replication.count(algorithm=replication.paper.own_label)
    ax.set(title=f"{name}: {count} match", xlabel="published mean", ylabel="our mean")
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
    write_rows(data / "counts.csv", [_counts(r) | _note(r) for r in replicated])
    notes = list(dict.fromkeys(note for r in replicated for note in r.comparison.notes))
    save_figure(with_remarks(_published_against_measured(replicated), notes), figures / "overview")


def finding_of(paper: Paper) -> str:
    """The text of the notebook's cell tagged `finding`, without the bold words that open it."""
    text = " ".join(" ".join(tagged_cells(paper.name, "finding").values()).split())
    return re.sub(r"^\*\*.*?\*\* ", "", text).replace("|", r"\|") or paper.finding


def overview(data: Path, link: str = "notebooks/{}.ipynb") -> str:
    """The table of papers, in Markdown."""
    lines = [
        "| Paper | What held, and what did not | Published means of its algorithm that we match "
        "| Claims that hold / partly hold / fail |",
        "|---|---|---|---|",
    ]
    for row in read_rows(data / "counts.csv"):
        paper = PAPERS[row["paper"]]
        title = f"[{paper.title}]({link.format(notebook_of(paper.name))})"
        finding = f"{row.get('note', '')} {finding_of(paper)}".strip()
        lines.append(f"| {title} | {finding} | {row['own']} | {row['claims']} |")
    return "\n".join(lines) + "\n"


def with_overview(readme: str, data: Path) -> str:
    return README_TABLE.sub(lambda _: overview(data), readme)
