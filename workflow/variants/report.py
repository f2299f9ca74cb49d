"""The parts of a variant's report, as sentences, tables and figures."""

import math
import re
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from modo.papers.paper import covered_by, published
from modo.papers.replication import Replication, with_remarks
from modo.replicating import PAPERS
from modo.study.cells import Text, bold, formatted, number
from modo.study.comparison import SIGNS, Comparison
from modo.study.scoring import OUT_OF_DATE
from modo.study.table import Table
from workflow.variants import sentences
from workflow.variants.experiment import (
    OWN_METRICS,
    Results,
    main_experiment,
    opponents,
    parent_label,
)
from workflow.variants.scores import OWN
from workflow.variants.sentences import SHIFT_METRIC, counted, joined

# A paper's first metric gives the answer. But eps-MyDE's GD and error ratio reward a front that has
# shrunk to a patch, as its notebook shows.
ANSWER_METRIC = {"eps-myde-journal": "igd_plus", "eps-myde-conference": "igd_plus"}
PAGE_WIDTH, COLUMN_WIDTH = 6.8, 3.3  # inches, as report.tex prints its figures
MOST_PANELS = 4  # in a row of that page, for their labels to be read
NOTATION = "scientific"  # in which all numbers of a column have the same width


class Exhibit(NamedTuple):
    stem: str  # of its files
    title: str
    content: Any  # a table or a figure
    is_detail: bool = False  # it is linked, and not shown
    opening: str = ""  # of its caption in LaTeX, if that is not its title


Block = str | Exhibit  # a paragraph is plain text


def _where(name: str) -> str:
    """An experiment, as in "on the variant's own problems"."""
    if name == OWN:
        return "on the file's own problems"
    return f"under the protocol of {PAPERS[name].title.partition(' (')[0]}"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _layout(runs: Comparison) -> dict[str, Any]:
    """For a panel a problem, in rows of equal length. One panel fills only a column."""
    count = len(runs.problems)
    rows = math.ceil(count / MOST_PANELS)
    return {"width": PAGE_WIDTH if count > 1 else COLUMN_WIDTH, "columns": math.ceil(count / rows)}


class Report:
    """Each part is a list of blocks, and is empty where the file asks for no such thing."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.variant = results.variant

    @property
    def parts(self) -> dict[str, list[Block]]:
        """All but the run times, which differ from one rebuild to the next."""
        parts = {
            "The answer": self.answers,
            "Tests against the baselines": self.tests,
            "Ranks": self.ranks,
            "The file's other algorithms": self.ablation,
            "The sweep": self.sweep,
            "Beside the published values": self.published,
            "Fronts and convergence": self.plots,
            "With the optimum moved": self.shifted,
        }
        return {title: blocks for title, blocks in parts.items() if blocks}

    def _exhibit(self, stem: str, title: str, content: Any, is_detail: bool = False) -> Exhibit:
        remarks = [OUT_OF_DATE] if self.results.is_outdated else []
        return Exhibit(stem, _capital(title), with_remarks(content, remarks), is_detail)

    def _metrics(self, name: str) -> list[str]:
        """Those that get a table. The first gives the answer."""
        runs = self.results.comparisons[name]
        if name == OWN:
            return runs.metrics if self.variant.metrics else list(OWN_METRICS[:2])
        in_table = (metric for _, _, metric in published(name) if not covered_by(metric))
        return list(dict.fromkeys([ANSWER_METRIC.get(name, runs.metrics[0]), *in_table]))

    @cached_property
    def _with_baselines(self) -> dict[str, Comparison]:
        """The variant and its baselines in each experiment, with those of the answer first."""
        others = {*self.variant.algorithms, *self.variant.sweep} - {self.variant.first}
        parts = {}
        for name, runs in self.results.comparisons.items():
            first = [self.variant.first, parent_label(self.variant, name)]
            first += [] if name == OWN else [PAPERS[name].own_label]
            labels = dict.fromkeys([*filter(None, first), *runs.algorithms])
            parts[name] = runs.select([label for label in labels if label not in others])
        return parts

    def _main_baselines(self, name: str) -> dict[str, str]:
        """Those that the answer is about, with what it calls them."""
        runs, parent = self._with_baselines[name], parent_label(self.variant, name)
        found = {parent: f"its parent {runs.name(parent)}"} if parent else {}
        if name != OWN:
            label = PAPERS[name].own_label
            return found | {label: found.get(label, runs.name(label))}
        ranked = runs.algorithms
        if self._can_rank(runs):
            ranked = list(runs.mean_ranks(self._metrics(name)[0])[0])
        label = next(label for label in ranked if label != self.variant.first)
        best = ", the best-ranked baseline," if len(ranked) > 2 and self._can_rank(runs) else ""
        return found | {label: found.get(label, runs.name(label) + best)}

    @staticmethod
    def _can_rank(runs: Comparison) -> bool:
        return any(runs.present(problem) == runs.algorithms for problem in runs.problems)

    def _answer(self, name: str) -> list[str]:
        runs, metric = self._with_baselines[name], self._metrics(name)[0]
        baselines, where = self._main_baselines(name), _capital(_where(name))
        paragraphs = [
            sentences.against(runs, metric, other, called, where)
            for other, called in baselines.items()
        ]
        parent = parent_label(self.variant, name)
        paragraphs[-1] += sentences.against_the_rest(runs, metric, parent, list(baselines))
        paragraphs[-1] += runs.select([self.variant.first, *baselines]).caveats(metric)
        return [" ".join(paragraph).replace(",.", ".") for paragraph in paragraphs]

    @cached_property
    def answers(self) -> list[Block]:
        blocks: list[Block] = [f"Warning: {text}" for text in self.results.warnings]
        for name in self.results.comparisons:
            blocks += self._answer(name)
        for name, runs in self._ablations.items():
            blocks.append(sentences.ablation(runs, self._metrics(name)[0], _capital(_where(name))))
        if self.variant.sweep:
            name = main_experiment(self.variant)
            where = _capital(_where(name))
            blocks.append(sentences.sweep(self._swept, self._metrics(name)[0], where))
        if self._shift_runs:
            papers = [PAPERS[name].own_label for name in self.variant.papers]
            blocks.append(sentences.shift(self._shift_runs, self.variant.parent, papers))
        else:
            blocks.append("It refuses ZDT and DTLZ, so it was not run with their optimum moved.")
        return blocks

    def _summary(self, stem: str, about: str, runs: Comparison, metric: str) -> Exhibit:
        table = runs.summary(metric, notation=NOTATION)  # its legend begins with the metric
        exhibit = self._exhibit(stem, f"{runs.title(metric)} {about}", table)
        return exhibit._replace(opening=f"Results {about}:")

    def _setup(self, name: str) -> str:
        runs = self._with_baselines[name]
        problems: dict[int, list[str]] = {}  # by their budget
        for problem in runs.problems:
            problems.setdefault(runs.tasks[problem].evaluations, []).append(runs.title(problem))
        budgets = "; ".join(f"{n:,} evaluations on {joined(p)}" for n, p in problems.items())
        first, *others = map(runs.name, runs.algorithms)
        count = len(runs.entries[runs.problems[0], self.variant.first].rows)
        return (
            f"{_capital(_where(name))}, {first} has {counted(count, 'run')} on each problem, and "
            f"is compared with {joined(others)}. A run has {budgets}."
        )

    @cached_property
    def tests(self) -> list[Block]:
        blocks: list[Block] = []
        for name, runs in self._with_baselines.items():
            blocks.append(self._setup(name))
            stems: list[str] = []
            for metric in self._metrics(name):
                stem = "-".join([f"{name}/tests", *re.findall("[a-z0-9]+", metric.lower())])[:80]
                stems.append(stem + f"-{len(stems) + 1}" * (stem in stems))
                blocks.append(self._summary(stems[-1], _where(name), runs, metric))
        return blocks

    @cached_property
    def ranks(self) -> list[Block]:
        blocks: list[Block] = []
        for name, runs in self._with_baselines.items():
            if self._can_rank(runs):
                metric, title = self._metrics(name)[0], f"Mean ranks {_where(name)}"
                diagram = runs.plot_ranks(metric, width=COLUMN_WIDTH)
                blocks.append(self._exhibit(f"{name}/ranks", title, runs.ranks(metric)))
                title = f"The critical-difference diagram {_where(name)}"
                blocks.append(self._exhibit(f"{name}/ranks-diagram", title, diagram))
        return blocks

    @cached_property
    def _ablations(self) -> dict[str, Comparison]:
        labels = list(self.variant.algorithms)
        comparisons = self.results.comparisons if len(labels) > 1 else {}
        return {name: runs.select(labels) for name, runs in comparisons.items()}

    @cached_property
    def ablation(self) -> list[Block]:
        about = "of the file's algorithms, "
        return [
            self._summary(f"{name}/ablation", about + _where(name), runs, self._metrics(name)[0])
            for name, runs in self._ablations.items()
        ]

    @cached_property
    def _swept(self) -> Comparison:
        """The settings of the sweep, in the order of their mean ranks."""
        name = main_experiment(self.variant)
        runs = self.results.comparisons[name].select(self.variant.sweep)
        return runs.select(runs.mean_ranks(self._metrics(name)[0])[0])

    def _sweep_table(self, metric: str) -> Table:
        runs = self._swept
        ranks, best = runs.mean_ranks(metric)[0], runs.algorithms[0]
        tests = runs.tests(metric)
        outcomes = tests.set_index(["problem", "rival"])["outcome"]
        rows = []
        for label, rank in ranks.items():
            row = {name: Text(str(value)) for name, value in runs.settings[label].items()}
            row["mean rank"] = bold(formatted(rank, ".2f"), rank == ranks[best])
            for problem in runs.problems:
                cell = number(runs.mean(problem, label, metric), 3, NOTATION)
                cell.mark = "" if label == best else SIGNS[outcomes[problem, label]][1]
                row[runs.heading(problem, " " * (problem in row))] = cell
            rows.append(row)
        caption = [
            f"Mean {runs.title(metric)} ({runs.metric(metric).better} is better) of {runs.n_runs} "
            "runs. The best setting is first, by its mean rank. + better than, ≈ not shown to "
            "differ from, − worse than it, by rank-sum tests at 5% with Holm's correction.",
            sentences.CHOSEN,
            *runs.too_few_runs(tests, best),
        ]
        return Table(rows, " ".join(caption + runs.caveats(metric)))

    @cached_property
    def sweep(self) -> list[Block]:
        if not self.variant.sweep:
            return []
        name = main_experiment(self.variant)
        metric, title = (
            self._metrics(name)[0],
            f"The settings of {self.variant.first} {_where(name)}",
        )
        figure = self._swept.select(self.variant.sweep).plot_sweep(metric, **_layout(self._swept))
        return [
            self._exhibit("sweep", title, self._sweep_table(metric)),
            self._exhibit("sweep-plot", f"{title}: the median run, and the quartiles", figure),
        ]

    def _beside_published(self, name: str, metric: str) -> Table:
        """The variant and the paper's own algorithm alone, by one metric."""
        runs, own = self._with_baselines[name], PAPERS[name].own_label
        rows = []
        for cell in Replication(PAPERS[name], runs, {}).cells(algorithm=own, metric=metric):
            means = {
                runs.column(self.variant.first): runs.mean(
                    cell["problem"], self.variant.first, metric
                ),
                f"{runs.name(own)}, our runs": cell["measured"],
                f"{runs.name(own)}, published": cell["published"],
            }
            row = {heading: number(mean, 3, NOTATION) for heading, mean in means.items()}
            rows.append(
                {"problem": runs.heading(cell["problem"])} | row | {"verdict": cell["verdict"]}
            )
        caption = [
            f"Mean {runs.title(metric)} ({runs.metric(metric).better} is better). The last column "
            f"judges our runs of {runs.name(own)} against the published mean. Compare the variant "
            "with our runs, as the same code scored both."
        ]
        return Table(
            rows, " ".join(caption + runs.select([self.variant.first, own]).caveats(metric))
        )

    @cached_property
    def published(self) -> list[Block]:
        blocks: list[Block] = []
        for name in self.variant.papers:
            in_table = {metric for _, _, metric in published(name)}
            metric = next(metric for metric in self._metrics(name) if metric in in_table)
            runs, short = self._with_baselines[name], self._beside_published(name, metric)
            title = f"Published {runs.title(metric)} {_where(name)}"
            blocks.append(self._exhibit(f"{name}/published-short", title, short))
            title = "The paper's whole table, with a column for the variant"
            blocks.append(self._exhibit(f"{name}/published", title, runs.published(), True))
        return blocks

    @cached_property
    def plots(self) -> list[Block]:
        blocks: list[Block] = []
        for name, runs in self._with_baselines.items():
            labels = [self.variant.first, *self._main_baselines(name)]
            fronts = runs.select(labels[:2]).plot_fronts(**_layout(runs))
            blocks.append(
                self._exhibit(f"{name}/fronts", f"The median runs {_where(name)}", fronts)
            )
            curves = (runs if name == OWN else runs.select(labels)).plot_convergence(
                **_layout(runs)
            )
            title = f"Convergence {_where(name)}: the median run, in a band between the quartiles"
            blocks.append(self._exhibit(f"{name}/convergence", title, curves))
        return blocks

    @cached_property
    def _shift_runs(self) -> Comparison | None:
        if (runs := self.results.shift) is None:
            return None
        part = runs.select([self.variant.first, *opponents(self.variant)])
        return replace(part, title=lambda name: runs.title(name).removesuffix(", short"))

    @cached_property
    def shifted(self) -> list[Block]:
        if (runs := self._shift_runs) is None:
            return []
        text = (
            "Most ZDT problems have their optimum on a bound, where clipping lands exactly, and "
            "most DTLZ problems have it in the centre. A win there can be an accident. So each "
            "problem is also run with its optimum moved to a random place, which leaves its true "
            "front as it is."
        )
        about = "on each problem as published (plain), and with its optimum moved (shifted)"
        return [text, self._summary("shifted", about, runs, SHIFT_METRIC)]

    @cached_property
    def times(self) -> list[Exhibit]:
        """Of the algorithms that this machine has run."""
        tables = []
        for name, runs in self.results.comparisons.items():
            shown = [label for label in runs.algorithms if label not in self.variant.sweep]
            first = runs.problems[0], self.variant.first
            if runs.entries[first].seconds():
                title = f"Run times {_where(name)}"
                tables.append(self._exhibit(name, title, runs.select(shown).times()))
        return tables
