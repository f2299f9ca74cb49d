"""The two pages that span the papers: every published mean, and every claim."""

from collections.abc import Callable
from pathlib import Path

from modo.algorithms import ALGORITHMS
from modo.core.rows import Row, read_rows
from modo.papers.marks import MARKS, legend, marked
from modo.papers.paper import Paper
from modo.replicating import PAPERS
from modo.study.names import title
from modo.study.table import Table


def _mean_row(paper: Paper, cell: Row) -> Row:
    def named(label: str) -> str:
        is_rebuilt = label in ALGORITHMS and ALGORITHMS[label].reconstruction
        return title(paper.names, label) + (" (reconstruction)" if is_rebuilt else "")

    metric, _, other = cell["metric"].partition(":")
    return {
        "problem": named(cell["problem"]),
        "algorithm": named(cell["algorithm"]),
        "metric": named(metric) + (f" of {named(other)}" if other else ""),
        "interpretation": cell["reading"].replace("-", " "),
        "published": cell["published"],
        "ours": cell.get("measured", ""),
        "deviation": cell.get("measured_sd", ""),
        "verdict": marked(cell["verdict"]),
    }


def _claim_row(paper: Paper, claim: Row) -> Row:
    second = claim.get("on_second_seeds")
    unsteady = second in MARKS and second != claim["verdict"]
    return {
        "claim": claim["claim"],
        "verdict": marked(claim["verdict"], unsteady=unsteady),
        "evidence": claim.get("evidence", ""),
    }


def _by_paper(opening: str, rows: list[Row], shown: Callable[[Paper, Row], Row]) -> str:
    sections = [opening]
    for name, paper in PAPERS.items():
        if own := [shown(paper, row) for row in rows if row["paper"] == name]:
            sections += [f"## {paper.title}", Table(own).to_markdown()]
    return "\n\n".join(sections)


def scorecard(data: Path) -> str:
    opening = (
        "# All published means\n\nThis page sets every published mean beside ours. "
        "[One rule](docs/papers.md#verdicts) gives the verdicts."
    )
    return _by_paper(opening, read_rows(data / "scorecard.csv"), _mean_row)


def claims(data: Path) -> str:
    rows = read_rows(data / "claims.csv")
    marks = legend((claim["verdict"] for claim in rows), unsteady=True)
    opening = f"# All claims\n\nEach paper's notebook has its own words for these. {marks}"
    return _by_paper(opening, rows, _claim_row)
