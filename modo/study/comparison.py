"""The tests, tables and plots of a comparison."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from modo.core.checks import known
from modo.study.cells import Text, bold, formatted, number, with_deviation
from modo.study.outcomes import Outcomes
from modo.study.score_set import Row
from modo.study.statistics import ALPHA, friedman, holm, rank_sum, too_few
from modo.study.table import Table

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


# The other algorithm's sign for each outcome of the baseline: in a CSV file, and elsewhere.
SIGNS = {"loss": ("+", "+"), "tie": ("=", "≈"), "win": ("-", "−")}


@dataclass(repr=False, eq=False)
class Comparison(Outcomes):
    """What `modo.compare` returns. Where a metric is not named, the first one is used."""

    beside_published: Callable[["Comparison", str | None], Table] | None = None

    def __repr__(self) -> str:
        return repr(self.summary())

    def _repr_markdown_(self) -> str:
        return self.summary().to_markdown()

    @property
    def scores(self) -> "pd.DataFrame":
        """One row a run: problem, algorithm, run, seed, feasible, and a column a metric."""
        import pandas as pd

        frame = pd.DataFrame([row for entry in self.entries.values() for row in entry.rows])
        return frame.drop(columns="key", errors="ignore").astype({"feasible": bool})

    def tests(self, metric: str | None = None, baseline: str | None = None) -> "pd.DataFrame":
        """Rank-sum tests of the baseline (by default the first algorithm) against each other one.

        `p_holm` is corrected over all rows. `effect` is the chance that a run of the baseline
        beats one of the rival. `outcome` is the baseline's: "win", "loss" or "tie" at 5%.
        """
        import pandas as pd

        metric, baseline = self._metric(metric), self._algorithm(baseline)
        tested = [p for p in self._scored_by(metric) if (p, baseline) in self.entries]
        rows = []
        for problem, rival in self.entries:
            if problem in tested and rival != baseline and self.metric(metric).better:
                own = self.losses(problem, baseline, metric)
                p, effect = rank_sum(own, self.losses(problem, rival, metric))
                rows.append((problem, rival, p, effect))
        frame = pd.DataFrame(rows, columns=["problem", "rival", "p", "effect"])
        frame["p_holm"] = holm(list(frame["p"]))
        decided = np.where(frame["effect"] > 0.5, "win", "loss")
        return frame.assign(outcome=np.where(frame["p_holm"] < ALPHA, decided, "tie"))

    def summary(self, metric: str | None = None, baseline: str | None = None) -> Table:
        """Mean (deviation) for each problem, with each other algorithm's test against the first."""
        metric, baseline = self._metric(metric), self._algorithm(baseline)
        better = self.metric(metric).better
        tests = self.tests(metric, baseline)
        rows = [self._summary_row(p, metric, baseline, tests) for p in self._scored_by(metric)]
        counts = [len(entry.rows) for entry in self.entries.values()]
        runs = " to ".join(map(str, sorted({min(counts), max(counts)})))
        direction = f"{better} is better" if better else "neither more nor less is better"
        sentences = [f"{self.title(metric)} ({direction}): mean (deviation) of {runs} runs."]
        if len(tests):
            sentences.append(
                f"+ better than, ≈ no different from, − worse than {self.name(baseline)}, by "
                "rank-sum tests at 5% with Holm's correction. The best mean is bold, unless a test "
                "says otherwise."
            )
            sentences += self._weaknesses(metric, baseline, tests)
        caption = " ".join(sentences + self.caveats(metric))
        return Table(rows, caption, self._tally(tests) if len(tests) else None)

    def _weaknesses(self, metric: str, baseline: str, tests: "pd.DataFrame") -> list[str]:
        """Why these tests could not have shown a difference."""
        sentences = []
        sizes = [
            (len(self.entries[problem, baseline].rows), len(self.entries[problem, other].rows))
            for problem, other in zip(tests["problem"], tests["rival"], strict=True)
        ]
        if too_few(sizes):
            sentences.append("These are too few runs for so many tests to show any difference.")
        for problem in self._scored_by(metric):
            rows = [row for a in self.present(problem) for row in self.entries[problem, a].rows]
            scores = np.unique([row[metric] for row in rows])
            if len(scores) == 1 and len(rows) > 1:
                sentences.append(
                    f"On {self.title(problem)} every run scores {number(scores[0])}, so "
                    "this metric cannot tell the algorithms apart."
                )
        return sentences

    def _bold(self, problem: str, metric: str, baseline: str, outcomes: dict[str, str]) -> set[str]:
        """The best means, as printed, of the algorithms that no test shows to be beaten."""
        beaten = {other for other, outcome in outcomes.items() if outcome == "win"}
        if "loss" in outcomes.values():
            beaten.add(baseline)
        means = {a: number(self.mean(problem, a, metric)) for a in self.present(problem)}
        best = self.select([a for a in means if a not in beaten], problem).best(problem, metric)
        equals = {a for a in means if means[a] == means[best] and a not in beaten}
        return equals if self.metric(metric).better and len(equals) < len(means) else set()

    def _summary_row(self, problem: str, metric: str, baseline: str, tests: "pd.DataFrame") -> Row:
        own = tests[tests["problem"] == problem].set_index("rival")
        outcomes: dict[str, str] = dict(own["outcome"])
        best = self._bold(problem, metric, baseline, outcomes)
        row: Row = {"problem": self.heading(problem)}
        for algorithm in self.algorithms:
            if (problem, algorithm) not in self.entries:
                row[self.column(algorithm)] = ""
                continue
            mean = self.mean(problem, algorithm, metric)
            deviation = self.deviation(problem, algorithm, metric)
            failed = sum(not run["feasible"] for run in self.entries[problem, algorithm].rows)
            remark = f", {failed} runs infeasible" if failed else ""
            plain = f"{number(mean)} ({number(deviation, 2)}{remark})"
            plain_sign, sign = SIGNS.get(outcomes.get(algorithm, ""), ("", ""))
            if sign:
                plain += f" {plain_sign} A={1 - own['effect'][algorithm]:.2f}"
            cell = Text(plain, with_deviation(mean, deviation), mean)
            cell.mark = sign
            row[self.column(algorithm)] = bold(cell, algorithm in best)
        return row

    def _tally(self, tests: "pd.DataFrame") -> Row:
        row: Row = {"problem": Text("better / same / worse", "+ / ≈ / −")}
        for other, outcomes in tests.groupby("rival", sort=False)["outcome"]:
            counts = (str((outcomes == outcome).sum()) for outcome in SIGNS)
            row[self.column(str(other))] = " / ".join(counts)
        return row

    def ranks(self, metric: str | None = None) -> Table:
        """Friedman's mean ranks, from each algorithm's median on each problem."""
        metric = self._metric(metric)
        ranks, p, critical = self.mean_ranks(metric)
        rows = [
            {"algorithm": self.column(algorithm), "mean rank": formatted(rank, ".2f")}
            for algorithm, rank in ranks.items()
        ]
        test = f"Friedman's p = {p:.2g}; Nemenyi's critical difference is {critical:.2f}."
        return Table(rows, " ".join([self._ranked_by(metric), test, *self.caveats(metric)]))

    def _ranked_by(self, metric: str) -> str:
        shared = self._run_by_all(metric)
        text = f"Mean ranks by the median {self.title(metric)} on {len(shared)} of the problems."
        if left_out := [self.title(p) for p in self.problems if p not in shared]:
            text += f" Left out, as not every algorithm has that score: {', '.join(left_out)}."
        return text

    def published(self, metric: str | None = None) -> Table:
        """Under a protocol, the paper's table: your algorithms, our replication, and its values."""
        if self.beside_published is None:
            raise ValueError("There are published values only under a paper's protocol=.")
        return self.beside_published(self, metric)

    def plot_fronts(self) -> "Figure":
        """The median run of each algorithm on each problem."""
        from modo.study import plots

        return plots.median_fronts(self)

    def plot_convergence(self) -> "Figure":
        """The first metric by evaluations: the median, in a band between the quartiles."""
        from modo.study import plots

        return plots.convergence(self)

    def plot_attainment(self, problem: str, algorithm: str, rival: str | None = None) -> "Figure":
        """The best, median and worst attainment surfaces, or where two algorithms' differ."""
        from modo.study import plots

        algorithms = [algorithm, rival] if rival else [algorithm]
        return plots.attainment(self.select(algorithms, [problem]))

    def plot_ranks(self, metric: str | None = None) -> "Figure":
        """A critical-difference diagram."""
        from modo.study import plots

        metric = self._metric(metric)
        return plots.critical_differences(self, self._ranked_by(metric), *self.mean_ranks(metric))

    def _metric(self, metric: str | None) -> str:
        return known("metric", metric or self.metrics[0], self.metrics)

    def _algorithm(self, algorithm: str | None) -> str:
        return known("algorithm", algorithm or self.algorithms[0], self.algorithms)

    def _scored_by(self, metric: str) -> list[str]:
        return [problem for problem in self.problems if metric in self.tasks[problem].metrics]

    def _run_by_all(self, metric: str) -> list[str]:
        return [p for p in self._scored_by(metric) if self.present(p) == self.algorithms]

    def medians(self, metric: str, caption: str) -> Table:
        """Each algorithm's median on each problem, the best in bold."""
        best_of = max if self.metric(metric).better == "higher" else min
        rows = []
        for problem in self.problems:
            medians = {a: self.median(problem, a, metric) for a in self.present(problem)}
            row: Row = {"problem": self.title(problem)}
            for algorithm, median in medians.items():
                is_best = median == best_of(medians.values())
                row[self.name(algorithm)] = bold(number(median, 3), is_best)
            rows.append(row)
        return Table(rows, caption)

    def mean_ranks(self, metric: str | None) -> tuple[dict[str, float], float, float]:
        """The mean ranks, best first, with Friedman's p and Nemenyi's critical difference."""
        metric = self._metric(metric)
        shared = self._run_by_all(metric)
        if len(self.algorithms) < 2 or not shared:
            raise ValueError("Ranks need two algorithms, and a problem that all of them ran.")
        if self.metric(metric).better is None:
            raise ValueError(f"Neither more nor less is better in {metric}, so it has no ranks.")
        medians = [[np.median(self.losses(p, a, metric)) for a in self.algorithms] for p in shared]
        means, p_value, critical = friedman(np.array(medians))
        order = np.argsort(means, kind="stable")
        return {self.algorithms[i]: float(means[i]) for i in order}, p_value, critical
