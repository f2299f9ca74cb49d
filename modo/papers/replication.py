"""What comes of running a paper's protocol: its tables and figures, and its verdicts."""

import math
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from modo import indicators
from modo.core.arrays import Floats
from modo.core.checks import known
from modo.core.files import PathLike, atomic
from modo.core.rows import Row, rounded
from modo.papers.marks import MARKS, beside, marked, with_legend
from modo.papers.notebooks import ClaimTest, Definitions, Maker, run_cells
from modo.papers.paper import Paper as Paper
from modo.papers.paper import Place, coverage_of, covered_by, published
from modo.papers.paper import chosen as chosen
from modo.papers.verdicts import Claim, claim_of_wins, listed, verdict
from modo.problems.fronts import non_dominated
from modo.study.cells import Text
from modo.study.comparison import Comparison
from modo.study.protocol import Cell, Metric
from modo.study.scoring import OUT_OF_DATE
from modo.study.table import Table, escape_markdown

NO_EVIDENCE = "calibrated", "not comparable"
OTHER_PARAMETERS = "The notebook's text and captions describe other runs than these."
NOT_BORNE_OUT = "With these parameters the runs do not bear out"
COVERAGE = Metric(lambda F: math.nan, better="higher", scale="share")  # no single run has one

EXHIBIT_NAME = r"[\w-]+"  # it is also the name of a file


def save_figure(figure: Any, stem: Path) -> None:
    from modo.core.drawing import NotebookFigure

    for kind in ("pdf", "png"):  # a second drawing refines the layout, so the PDF comes first
        with atomic(f"{stem}.{kind}") as file:
            NotebookFigure.savefig(figure, file, format=kind)  # pyplot's figures too


def save_exhibit(exhibit: Any, stem: Path) -> None:
    """A table or a figure, in each of its formats."""
    if isinstance(exhibit, Table):
        exhibit.save(stem)
    else:
        save_figure(exhibit, stem)


def _as_exhibit(name: str, made: Any) -> Any:
    """A table or a figure, from what a cell's function has returned."""
    if isinstance(made, Table):
        return made
    if hasattr(made, "reset_index"):  # a data frame
        return Table(made.reset_index(drop=not any(made.index.names)).to_dict("records"))
    if not hasattr(getattr(made, "figure", None), "savefig"):
        raise TypeError(f"{name} must return a table, a data frame or a figure, not {made!r:.80}.")
    if made.figure.canvas.manager:  # pyplot would keep it, and show it a second time
        sys.modules["matplotlib.pyplot"].close(made.figure)
    return made.figure


def with_remarks(exhibit: Any, remarks: Sequence[str]) -> Any:
    """The table with these sentences before its caption, or the figure with them above it."""
    if isinstance(exhibit, Table):
        unsaid = [remark for remark in remarks if remark not in exhibit.caption]
        exhibit.caption = " ".join([*unsaid, exhibit.caption]).strip()
        if OUT_OF_DATE in remarks and exhibit.columns:  # a CSV file has no caption
            exhibit.rows.insert(0, [Text("out of date"), *(Text("") for _ in exhibit.columns[1:])])
    elif remarks:
        exhibit.suptitle("\n".join([*remarks, exhibit.get_suptitle()]).strip(), wrap=True)
    return exhibit


def _display(shown: Any) -> None:
    if "IPython" in sys.modules:
        from IPython.display import display

        display(shown)


class Prose(str):
    """A paragraph that a notebook shows as Markdown."""

    def _repr_markdown_(self) -> str:
        return str(self)


class Replication:
    """What `modo.replicate` returns: our runs of a paper's protocol, and the published values."""

    def __init__(
        self,
        paper: Paper,
        comparison: Comparison,
        probes: dict[str, list[Row]],
        further_runs: Callable[[str], list[Comparison]] = lambda seeds: [],
        departures: Sequence[str] = (),
        cells: Sequence[Cell] = (),
        has_other_parameters: bool = False,
    ) -> None:
        self._has_other_parameters = has_other_parameters  # than its notebook's text describes
        self._cells = cells
        self.departures = departures  # from the paper's protocol, which every table then says
        self.paper = paper
        self.comparison = comparison
        self.probes = probes
        self._further_runs = further_runs  # on the "second" set of seeds, or on "more" sets
        self.measured = cache(self._measured)
        self._own = Definitions()  # those of the notebook that is running, if one is
        self._recording: Definitions | None = None

    def __repr__(self) -> str:
        return f"<Replication of {self.paper.name}: {', '.join(self.exhibits)}>"

    @cached_property
    def second(self) -> "Replication | None":
        """The same protocol on a second set of seeds, if those scores are at hand."""
        if not (found := self._further_runs("second")):
            return None
        second = Replication(self.paper, found[0], self.probes, cells=self._cells)
        second._own = self._own
        return second

    @cached_property
    def seed_sets(self) -> list["Replication"]:
        """These runs, the second seeds', and further sets' of the paper's own algorithm."""
        more = [Replication(self.paper, runs, self.probes) for runs in self._further_runs("more")]
        return [self, *filter(None, [self.second]), *more]

    def algorithm(self, label: str) -> Any:
        """The algorithm with this label, with the settings that it has on the first problem."""
        return next(cell.algorithm for cell in self._cells if cell.label == label)

    # Tables and figures

    @cached_property
    def definitions(self) -> Definitions:
        """What the cells tagged `exhibit` define, in the paper's notebook as it is saved."""
        found = self._recording = Definitions.in_package(self.paper)
        found.names = {"__name__": "__main__", "paper": self}
        try:
            run_cells(self.paper.name, "exhibit", found.names)
        finally:
            self._recording = None
        return found

    def _define(self, kind: str, name: str, maker: Maker) -> bool:
        """Record a function. True if its result is to be shown: that is, in a running notebook."""
        makers = getattr(self._recording or self._own, kind)
        if self._recording and name in makers:
            raise ValueError(f"The notebook of {self.paper.name} defines {name!r} twice.")
        makers[name] = maker
        return not self._recording

    def exhibit(self, name: str) -> Callable[[Maker], Maker]:
        """Decorate the function that makes a table or a figure. In a notebook, this also shows it.

        The function gets a replication, and returns a `Table`, a data frame or a matplotlib
        figure. `show` calls it, and `save` writes its result. If its cell is tagged `exhibit`
        and uses only cells with that tag, both also work without Jupyter.

        Args:
            name: that of its files. It may hold letters, digits, _ and -.
        """
        if not (isinstance(name, str) and re.fullmatch(EXHIBIT_NAME, name)):
            raise ValueError(f"Name a table or figure with letters, digits, _ and -, not {name!r}.")

        def define(maker: Maker) -> Maker:
            if self._define("exhibits", name, maker):
                _display(self.show(name))
            return maker

        return define

    def _makers(self) -> dict[str, Maker]:
        claims = {"claims": Replication._claims_table}
        return claims | self.definitions.exhibits | self._own.exhibits

    @property
    def exhibits(self) -> list[str]:
        """The names of its tables and figures."""
        return list(self._makers())

    def show(self, name: str) -> Any:
        """A table or a matplotlib figure. Both display themselves in a notebook."""
        from modo.core.drawing import styled

        makers = self._own.exhibits if name in self._own.exhibits else self._makers()
        exhibit = _as_exhibit(name, styled(makers[known("table or figure", name, makers)])(self))
        remarks = [*self.departures] if isinstance(exhibit, Table) else []
        remarks += [OTHER_PARAMETERS] if self._has_other_parameters else []
        return with_remarks(exhibit, [*self.comparison.notes, *remarks])

    def save(self, folder: PathLike) -> None:
        """Write each table as CSV, Markdown and LaTeX, and each figure as PNG and PDF."""
        for name in self.exhibits:
            save_exhibit(self.show(name), Path(folder, name))

    # Claims

    def claim_test(self, quote: str = "") -> Callable[[Maker], Maker]:
        """Decorate the function that tests a claim. In a notebook, this also shows its verdict.

        The function gets a replication, and returns a `Claim`, or a list of them that is empty if
        the claim's problems were not run. It is called for each set of seeds, so it must take all
        its numbers from its argument. The claims of a running notebook replace the saved ones.

        Args:
            quote: the paper's own words, and where they stand.
        """

        def define(test: Maker) -> Maker:
            claim_test = ClaimTest(test, quote)
            if self._define("claims", test.__name__, claim_test):
                for replication in filter(None, [self, self.second]):
                    vars(replication).pop("claims", None)
                _display(self._in_words(claim_test))
            return test

        return define

    def _in_words(self, test: ClaimTest) -> Prose:
        second = {c.claim: c.verdict for c in (test(self.second) if self.second else [])}
        paragraphs = []
        for claim in test(self):
            text = f"{MARKS[claim.verdict]} **{claim.verdict.title()}:** "
            text += escape_markdown(f"{claim.claim} {claim.evidence}")
            if claim.on_published:
                text += f" On the paper's own table: {claim.on_published}."
            if second.get(claim.claim, claim.verdict) != claim.verdict:
                text += f" On the second seeds: {second[claim.claim]}."
            paragraphs.append(text)
        return Prose("\n\n".join(paragraphs) or "These runs do not test this claim.")

    @cached_property
    def claims(self) -> list[Claim]:
        """Every claim that these runs test, with its verdict."""
        tests = self._own.claims or self.definitions.claims
        return [claim for test in tests.values() for claim in test(self)]

    def claim(
        self,
        text: str,
        algorithms: Sequence[str],
        metric: str,
        problems: Iterable[str] | None = None,
        share: float = 1.0,
        *,
        by_means: bool = False,
        quote: str = "",
    ) -> list[Claim]:
        """Test the claim that one algorithm is the best. The list is empty if nothing was run.

        Args:
            text: what is tested, in a sentence.
            algorithms: their labels. The claim is about the first.
            problems: by default, those of the published table.
            share: of the problems, on which it is said to be the best.
            by_means: whether the best mean is enough, as where the paper only compares means.
                Otherwise it must win rank-sum tests against all the others.
        """
        runs = self.comparison
        offered = self.problems if problems is None else runs.among(problems)
        present = [p for p in offered if set(algorithms) <= set(runs.present(p))]
        if not present:
            return []
        theirs = published(self.paper.name) if by_means else None
        runs = runs.select(algorithms, present)
        return [claim_of_wins(text, runs, metric, share, theirs=theirs, quote=quote)]

    def verdict(self, start: str) -> str:
        """The verdict on the claim that starts with these words, if these runs test it."""
        return next((c.verdict for c in self.claims if c.claim.startswith(start)), "not tested")

    def second_verdict(self, claim: Claim) -> str:
        """The claim's verdict on the second set of seeds; empty if there is none."""
        others = self.second.claims if self.second else []
        return next((other.verdict for other in others if other.claim == claim.claim), "")

    def _claims_table(self) -> Table:
        rows = []
        in_paper = {problem for problem, _, _ in published(self.paper.name)}
        unsteady = [c for c in self.claims if self.second_verdict(c) not in ("", c.verdict)]
        for claim in self.claims:
            row = {"claim": claim.claim}
            if any(c.quote for c in self.claims):
                row["the paper's words"] = claim.quote
            row["verdict"] = marked(claim.verdict, unsteady=claim in unsteady)
            if self._has_other_parameters and len(self.problems) < len(in_paper):
                row["verdict"] = f"{claim.verdict}, on these {len(self.problems)} problems alone"
            if any(c.on_published for c in self.claims):
                row["on the paper's table"] = claim.on_published and marked(claim.on_published)
            row["evidence"] = claim.evidence
            if claim in unsteady:
                row["evidence"] += f" On the second seeds: {self.second_verdict(claim)}."
            rows.append(row)
        return with_legend(rows, "") if unsteady else Table(rows)

    # Published cells

    def mean(self, problem: str, algorithm: str, metric: str) -> float:
        """The mean of our runs; NaN if they were not made."""
        if (problem, algorithm) not in self.comparison.entries:
            return math.nan
        return self.comparison.mean(problem, algorithm, metric)

    @property
    def problems(self) -> list[str]:
        """Those of the published table that were run."""
        return self.comparison.among(problem for problem, _, _ in published(self.paper.name))

    def fronts(self, problem: str, label: str) -> list[Floats]:
        """Of every run, with every objective minimised."""
        signs = self.comparison.tasks[problem].problem.signs
        return [F * signs for F in self.comparison.entries[problem, label].fronts()]

    def _measured(self, problem: str, label: str, metric: str) -> tuple[float, float, int]:
        """Mean, deviation and runs. Coverage is of all runs pooled, and so has no deviation."""
        runs = self.comparison
        if covered := covered_by(metric):
            covering = np.vstack(self.fronts(problem, label))
            if len(covering):  # the same share, in less time
                covering = non_dominated(covering)
            share = indicators.coverage(covering, np.vstack(self.fronts(problem, covered)))
            return share, math.nan, runs.tasks[problem].runs
        place = problem, label, metric
        return runs.mean(*place), runs.deviation(*place), len(runs.values(*place))

    def judge(self, place: Place, ours: Place | None = None) -> Row:
        """A published cell beside our runs of it, or beside those at another place, `ours`."""
        theirs = published(self.paper.name)[place]
        mean, sd, runs = self.measured(*(ours or place))
        mean, sd = rounded(mean), rounded(sd)
        outcome: str
        if place in self.paper.calibrated and ours in (None, place):  # other runs fitted nothing
            outcome = "calibrated"
        elif place in self.paper.not_comparable:
            outcome = "not comparable"
        else:
            outcome = verdict(
                metric=COVERAGE if covered_by(place[2]) else self.comparison.metric(place[2]),
                published=theirs["mean"],
                published_sd=theirs.get("sd", math.nan),
                measured=mean,
                sd=sd,
                runs=runs,
                published_runs=self.paper.published_runs,
            )
        return {
            "published": theirs["mean"],
            "measured": mean,
            "measured_sd": sd,
            "runs": runs,
            "verdict": outcome,
        }

    def as_printed(self, place: Place) -> Place:
        """Where our runs of a cell are, under the paper's literal reading."""
        problem, algorithm, metric = place
        printed = self.paper.printed
        if covered := covered_by(metric):
            metric = coverage_of(printed.get(covered, covered))
        return problem, printed.get(algorithm, algorithm), metric

    @cached_property
    def scorecard(self) -> list[Row]:
        """A row for each published mean and reading."""
        rows = []
        for place in published(self.paper.name):
            readings = {"default": place}
            if self.as_printed(place) != place:
                readings["as-printed"] = self.as_printed(place)
            for reading, ours in readings.items():
                problem, label, metric = ours
                needed = {(problem, label), (problem, covered_by(metric) or label)}
                if needed <= self.comparison.entries.keys():
                    labels = dict(zip(("problem", "algorithm", "metric"), place, strict=True))
                    row = {"paper": self.paper.name} | labels | {"reading": reading}
                    rows.append(row | self.judge(place, ours))
        return rows

    def cells(self, **wanted: str) -> list[Row]:
        """The scorecard's rows with these entries; of the default reading unless one is named."""
        wanted = {"reading": "default"} | wanted
        return [row for row in self.scorecard if all(row[k] == v for k, v in wanted.items())]

    def rests_on_reconstruction(self, cell: Row) -> bool:
        """Whether the cell measures a reconstructed rival, or the coverage of one."""
        labels = cell["algorithm"], covered_by(cell["metric"])
        entries = (self.comparison.entries.get((cell["problem"], label)) for label in labels)
        return any(entry and entry.reconstruction for entry in entries)

    def on_all_seeds(self, place: Place, ours: Place | None = None) -> list[Row]:
        """As `judge`, for these runs and then for any on the second set of seeds."""
        return [seeds.judge(place, ours) for seeds in (self, self.second) if seeds]

    def counted(self, *, reconstructions: bool = False, **wanted: str) -> list[Row]:
        """The scorecard's rows behind `count`."""
        cells = [cell for cell in self.cells(**wanted) if cell["verdict"] not in NO_EVIDENCE]
        rebuilt = [cell for cell in cells if self.rests_on_reconstruction(cell)]
        real = [cell for cell in cells if cell not in rebuilt]
        return rebuilt if reconstructions or not real else real

    def count(self, *, reconstructions: bool = False, **wanted: str) -> str:
        """How many published means match, as "12 of 16". Keywords are columns of the scorecard.

        Those that rest on a reconstruction are counted apart: with `reconstructions`, or when
        they are all that is asked for.
        """
        verdicts = [
            row["verdict"] for row in self.counted(reconstructions=reconstructions, **wanted)
        ]
        return f"{verdicts.count('matches')} of {len(verdicts)}"

    def count_with_second(self, **wanted: Any) -> str:
        """As `count`, with the second seeds' count where it differs: "12 of 16 (11†)"."""
        first, second = self.count(**wanted), (self.second or self).count(**wanted)
        return first + beside(first.split()[0], second.split()[0])

    def missed(self, verdict: str = "worse", **wanted: str) -> str:
        """The problems that have a published mean with this verdict."""
        return listed(dict.fromkeys(r["problem"] for r in self.cells(verdict=verdict, **wanted)))

    # Prose

    def notice(self) -> Prose:
        """For the top of a notebook. It is empty unless a parameter or the code has changed."""
        sentences = [f"**{note}**" for note in self.comparison.notes]
        if self._has_other_parameters:
            sentences += [
                "**You have changed the parameters, so the text of this notebook does not describe "
                "your runs.**",
                *self.departures,
                "The abstract, the captions, and every number in a sentence are about the "
                "committed runs. The tables and figures that the cells put out are yours.",
            ]
        return Prose(" ".join(["> ⚠️", *sentences]) if sentences else "")

    @staticmethod
    def say(text: str, given: bool = True) -> Prose:
        """Prose for a notebook. It is shown only as long as the numbers bear it out."""
        if given:
            return Prose(" ".join(text.split()))
        return Prose(f"*{NOT_BORNE_OUT} the remark that stands here.*")

    @staticmethod
    @contextmanager
    def checking_the_text() -> Iterator[None]:
        """For assertions in a notebook of your own. One that fails is printed, not raised."""
        try:
            yield
        except (AssertionError, LookupError, ValueError) as error:  # or a problem is left out
            _, in_notebook, *_ = traceback.extract_tb(error.__traceback__)
            print(f"{NOT_BORNE_OUT} the text here: {in_notebook.line}")


def cells_of(paper: Paper) -> SimpleNamespace:
    """All that the cells tagged `exhibit` define in a paper's notebook, for another one to use."""
    return SimpleNamespace(**Replication(paper, Comparison({}, {}), {}).definitions.names)
