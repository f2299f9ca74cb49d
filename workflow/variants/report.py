"""The five parts of a variant's report, as sentences, tables and figures."""

import re
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from modo.experiments.audit.protocol import PROBLEMS, named
from modo.papers.paper import covered_by, published
from modo.papers.replication import with_remarks
from modo.replicating import PAPERS
from modo.study.cells import number
from modo.study.comparison import Comparison
from modo.study.scoring import OUT_OF_DATE
from modo.study.statistics import too_few
from workflow.variants.experiment import Experiment, opponents

# A paper's first metric gives the answer. But eps-MyDE's GD and error ratio reward a front that has
# shrunk to a patch, as its notebook shows.
ANSWER_METRIC = {"eps-myde-journal": "igd_plus", "eps-myde-conference": "igd_plus"}
SHIFT_METRIC = "igd_plus"


class Exhibit(NamedTuple):
    stem: str  # of its files
    title: str
    content: Any  # a table or a figure


Block = str | Exhibit  # a paragraph is plain text


def _short_title(paper: str) -> str:
    return PAPERS[paper].title.partition(" (")[0]


def _overall(wins: int, losses: int) -> str:
    if wins and losses:
        return "better on some problems and worse on others"
    if wins or losses:
        return "better" if wins else "worse"
    return "not shown to differ"


def _size_of_difference(runs: Comparison, label: str, other: str, metric: str) -> str:
    ours, theirs = [[runs.mean(p, a, metric) for p in runs.problems] for a in (label, other)]
    with np.errstate(all="ignore"):
        ratios = np.divide(ours, theirs)
    ratios = ratios[np.isfinite(ratios)]
    if not len(ratios):
        return ""
    low, middle, high = (number(ratio, 3) for ratio in np.quantile(ratios, [0, 0.5, 1]))
    return (
        f" On the median problem its mean is {middle} times that of {runs.name(other)}, and over "
        f"the problems from {low} to {high} times; {runs.metric(metric).better} is better."
    )


class Report:
    """Each part is a list of blocks. Its sentences rest on the very tests that its tables show."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.variant = experiment.variant
        self._labels = list(self.variant.algorithms)

    @property
    def parts(self) -> dict[str, list[Block]]:
        return {
            "The answer": self.answers,
            "Beside the published values": self.published,
            "Tests": self.tests,
            "Fronts and convergence": self.plots,
            "With the optimum shifted": self.shifted,
        }

    def _exhibit(self, stem: str, title: str, content: Any) -> Exhibit:
        remarks = [OUT_OF_DATE] if self.experiment.is_outdated else []
        return Exhibit(stem, title, with_remarks(content, remarks))

    def _stem(self, label: str) -> str:
        """A part of a file's name that tells the variant's algorithms apart."""
        if len(self._labels) == 1:
            return ""
        words = re.findall(r"[a-z0-9]+", label.lower())
        return "-" + "-".join([str(self._labels.index(label) + 1), *words])[:40]

    def _metrics(self, paper: str) -> list[str]:
        """That of the answer, and then those of the paper's table."""
        first = ANSWER_METRIC.get(paper, self.experiment.by_paper[paper].metrics[0])
        in_table = (metric for _, _, metric in published(paper) if not covered_by(metric))
        return list(dict.fromkeys([first, *in_table]))

    def _answer(self, paper: str, label: str) -> str:
        runs = self.experiment.by_paper[paper]
        own, metric = PAPERS[paper].own_label, self._metrics(paper)[0]
        tests = runs.tests(metric, label)
        outcomes = list(tests["outcome"][tests["rival"] == own])
        wins, losses, ties = map(outcomes.count, ("win", "loss", "tie"))
        counts = tuple(len(runs.entries[runs.problems[0], a].rows) for a in (label, own))
        text = (
            f"Under the protocol of {_short_title(paper)}, and against {runs.name(own)}, "
            f"{runs.name(label)} is {_overall(wins, losses)}. By {runs.title(metric)} it is "
            f"significantly better on {wins} of {len(outcomes)} problems, worse on {losses}, and "
            f"no different on {ties}, in {counts[0]} runs against {counts[1]}."
        )
        if too_few([(counts[0], counts[1])] * len(tests)):
            text += " These are too few runs to show any difference."
        text += _size_of_difference(runs, label, own, metric)
        return " ".join([text, *runs.select([label, own]).caveats(metric)])

    @cached_property
    def answers(self) -> list[Block]:
        blocks: list[Block] = [f"Warning: {text}" for text in self.experiment.warnings]
        for label in self._labels:
            blocks += [self._answer(paper, label) for paper in self.variant.papers]
            blocks.append(self._shift_answer(label))
        return blocks

    @cached_property
    def published(self) -> list[Block]:
        return [
            self._exhibit(
                f"{paper}/published",
                f"Under the protocol of {_short_title(paper)}",
                runs.published(),
            )
            for paper, runs in self.experiment.by_paper.items()
        ]

    @cached_property
    def tests(self) -> list[Block]:
        blocks: list[Block] = []
        for paper, runs in self.experiment.by_paper.items():
            for label in self._labels:
                own_first = runs.select(dict.fromkeys([label, *runs.algorithms]))
                for metric in self._metrics(paper):
                    stem = f"{paper}/tests-{metric.replace('_', '-')}{self._stem(label)}"
                    title = f"{label} under the protocol of {_short_title(paper)}"
                    blocks.append(self._exhibit(stem, title, own_first.summary(metric)))
        return blocks

    @cached_property
    def plots(self) -> list[Block]:
        blocks: list[Block] = []
        for paper, runs in self.experiment.by_paper.items():
            shown = runs.select([*self._labels, PAPERS[paper].own_label])
            where = f"under the protocol of {_short_title(paper)}"
            curves = f"Convergence {where}: the median run, in a band between the quartiles"
            blocks.append(
                self._exhibit(f"{paper}/fronts", f"The median runs {where}", shown.plot_fronts())
            )
            blocks.append(self._exhibit(f"{paper}/convergence", curves, shown.plot_convergence()))
        return blocks

    def _shift_runs(self, label: str) -> Comparison:
        """Each problem in both forms."""
        runs = self.experiment.shift
        part = runs.select([label, *opponents(self.variant)])
        return replace(part, title=lambda name: runs.title(name).removesuffix(", short"))

    def _shift_answer(self, label: str) -> str:
        runs = self._shift_runs(label)
        tests = runs.tests(SHIFT_METRIC)
        wins = set(tests[tests["outcome"] == "win"][["problem", "rival"]].itertuples(index=False))
        leads, lost = 0, []
        for other in runs.algorithms[1:]:
            plain = [p for p in PROBLEMS if (named(p, "plain", "short"), other) in wins]
            gone = [p for p in plain if (named(p, "shifted", "short"), other) not in wins]
            leads += len(plain)
            lost += [(other, gone)] if gone else []
        name = runs.name(label)
        budget = runs.tasks[runs.problems[0]].evaluations
        text = f"On ZDT and DTLZ as published, with {budget:,} evaluations, {name} has "
        if not leads:
            return text + "no significant win that a shifted optimum could take away."
        kept = leads - sum(len(gone) for _, gone in lost)
        text += f"{leads} of {len(tests) // 2} possible significant wins. With the optimum shifted "
        if not lost:
            return text + "it keeps them all."
        each = (f"over {runs.name(other)} on {', '.join(map(runs.title, p))}" for other, p in lost)
        return (
            f"{text}it keeps {kept}. The others may rest on where the benchmark puts its optimum, "
            f"which for most of ZDT is on a bound: those {'; '.join(each)}."
        )

    @cached_property
    def shifted(self) -> list[Block]:
        blocks: list[Block] = []
        for label in self._labels:
            table = self._shift_runs(label).summary(SHIFT_METRIC)
            title = f"{label} on each problem as published (plain), and with its optimum shifted"
            blocks += [
                self._shift_answer(label),
                self._exhibit(f"shifted{self._stem(label)}", title, table),
            ]
        return blocks
