"""The tests, tables and plots of a comparison."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np

from modo.core.checks import checked, checked_int, known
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
USUAL_DIGITS, STORED_DIGITS = 4, 7  # of a mean in a table, and of a score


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
        """One row a run: problem, algorithm, run, seed, feasible, and a column a metric.

        The settings of a sweep follow, with a column each.
        """
        import pandas as pd

        frame = pd.DataFrame([row for place in self.entries for row in self.rows(*place)])
        return frame.drop(columns="key", errors="ignore").astype({"feasible": bool})

    def tests(
        self, metric: str | None = None, baseline: str | None = None, *, correction: bool = True
    ) -> "pd.DataFrame":
        """Rank-sum tests of the baseline (by default the first algorithm) against each other one.

        `p_holm` is corrected over all rows. `effect` is the chance that a run of the baseline
        beats one of the rival. `outcome` is the baseline's: "win", "loss" or "tie" at 5%. It
        goes by `p_holm`, or with `correction=False` by `p`.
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
        p_values = frame["p_holm" if checked("correction", correction, bool) else "p"]
        return frame.assign(outcome=np.where(p_values < ALPHA, decided, "tie"))

    def summary(
        self,
        metric: str | None = None,
        baseline: str | None = None,
        *,
        digits: int | None = None,
        notation: str = "general",
        correction: bool = True,
    ) -> Table:
        """Mean (deviation) for each problem, with each other algorithm's test against the baseline.

        Args:
            metric: by default the first.
            baseline: by default the first algorithm.
            digits: the significant digits of a mean. By default 4, and more in a row where a test
                tells two means apart that would print alike. A deviation has 2.
            notation: "general" writes 0.0123, and "scientific" writes 1.23e-2.
            correction: whether Holm's correction for the number of tests applies.
        """
        metric, baseline = self._metric(metric), self._algorithm(baseline)
        known("notation", notation, ("general", "scientific"))
        digits = None if digits is None else checked_int("digits", digits, 1, STORED_DIGITS)
        better = self.metric(metric).better
        tests = self.tests(metric, baseline, correction=correction)
        rows = [
            self._summary_row(p, metric, baseline, tests[tests["problem"] == p], digits, notation)
            for p in self._scored_by(metric)
        ]
        direction = f"{better} is better" if better else "neither more nor less is better"
        sentences = [f"{self.title(metric)} ({direction}): mean (deviation) of {self.n_runs} runs."]
        if len(tests):
            shortage = self.too_few_runs(tests, baseline, correction)
            tie = "not shown to differ" if shortage else "no different"
            method = "Holm's correction" if correction else "no correction for their number"
            sentences.append(
                f"+ better than, ≈ {tie} from, − worse than {self.name(baseline)}, by rank-sum "
                f"tests at 5% with {method}. The best mean is bold, unless a test says otherwise."
            )
            sentences += shortage + self._surprises(metric, baseline, tests)
        caption = " ".join(sentences + self.caveats(metric))
        return Table(rows, caption, self._tally(tests) if len(tests) else None)

    def too_few_runs(self, tests: Any, baseline: str, correction: bool = True) -> list[str]:
        """A sentence, if any of these tests would have been a tie whatever its runs had scored."""
        ties = tests.loc[tests["outcome"] == "tie", ["problem", "rival"]].to_numpy()
        runs = {place: len(entry.rows) for place, entry in self.entries.items()}
        # Holm's next step is shared among the ties, and its first among all the tests.
        next_step, first_step = (len(ties), len(tests)) if correction else (1, 1)
        blind = [a for p, a in ties if too_few([(runs[p, baseline], runs[p, a])], next_step)]
        needed = next(n for n in count(1) if not too_few([(n, n)], first_step))
        names = ", ".join(map(self.name, dict.fromkeys(blind)))
        which = "any test" if len(blind) == len(tests) else f"{len(blind)} of the tests, of {names}"
        more = f"That needs at least {needed} runs of each algorithm."
        return [f"There are too few runs to tell a difference in {which}. {more}"] if blind else []

    def _surprises(self, metric: str, baseline: str, tests: "pd.DataFrame") -> list[str]:
        """Where a test goes against the means, or the metric tells nothing."""
        sentences = []
        for problem, other, outcome in tests[["problem", "rival", "outcome"]].to_numpy():
            pair = (baseline, other) if outcome == "win" else (other, baseline)
            first, second = (self.metric(metric).loss(self.mean(problem, a, metric)) for a in pair)
            both = [self.median(problem, algorithm, metric) for algorithm in pair]
            if outcome != "tie" and first > second:
                medians = f"their medians are {' and '.join(map(number, both))}"
                reason = medians if np.isfinite(both).all() else "a run with no value ranks last"
                sentences.append(
                    f"On {self.title(problem)}, the test prefers {self.name(pair[0])} to "
                    f"{self.name(pair[1])} despite the means: {reason}."
                )
        for problem in self._scored_by(metric):
            rows = [row for a in self.present(problem) for row in self.entries[problem, a].rows]
            scores = np.unique([row[metric] for row in rows])
            if len(scores) == 1 and len(rows) > 1:
                sentences.append(
                    f"On {self.title(problem)} every run scores {number(scores[0])}, so "
                    "this metric cannot tell the algorithms apart."
                )
        return sentences

    def _summary_row(
        self, problem: str, metric: str, baseline: str, tests: Any, digits: int | None, form: str
    ) -> Row:
        """Bold are the best means, as printed, of those that no test shows to be beaten."""
        own = tests.set_index("rival")
        outcomes: dict[str, str] = dict(own["outcome"])
        present = self.present(problem)
        for shown in [digits] if digits else range(USUAL_DIGITS, STORED_DIGITS + 1):
            means = {a: number(self.mean(problem, a, metric), shown, form) for a in present}
            if all(means[a] != means[baseline] for a in outcomes if outcomes[a] != "tie"):
                break
        beaten = {other for other, outcome in outcomes.items() if outcome == "win"}
        if "loss" in outcomes.values():
            beaten.add(baseline)
        leader = self.select([a for a in present if a not in beaten], problem).best(problem, metric)
        equals = {a for a in present if means[a] == means[leader] and a not in beaten}
        best = equals if self.metric(metric).better and len(equals) < len(present) else set()
        row: Row = {"problem": self.heading(problem)}
        row |= dict.fromkeys(map(self.column, self.algorithms), "")
        for algorithm in present:
            mean = self.mean(problem, algorithm, metric)
            deviation = self.deviation(problem, algorithm, metric)
            failed = sum(not run["feasible"] for run in self.entries[problem, algorithm].rows)
            remark = f", {failed} runs infeasible" if failed else ""
            plain = f"{means[algorithm]} ({number(deviation, 2, form)}{remark})"
            plain_sign, sign = SIGNS.get(outcomes.get(algorithm, ""), ("", ""))
            if sign:
                plain += f" {plain_sign} A={1 - own['effect'][algorithm]:.2f}"
            cell = Text(plain, with_deviation(mean, deviation, shown, form), mean)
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

    def times(self) -> Table:
        """The processor seconds of a run: the median, which leaves a first run's compiling out."""
        rows = {problem: {"problem": self.heading(problem)} for problem in self.problems}
        untimed = []
        for (problem, algorithm), entry in self.entries.items():
            seconds = entry.seconds()
            median = float(np.median(seconds)) if seconds else np.nan
            rows[problem][self.column(algorithm)] = number(median, 2)
            if not seconds:
                untimed.append(self.name(algorithm))
        caption = (
            "The median processor seconds of a run, with its evaluations. They measure a program "
            "and not a method: modo's named algorithms and problems are compiled."
        )
        if untimed:
            names = "; ".join(dict.fromkeys(untimed))
            caption += f" Not timed, as their runs were made elsewhere: {names}."
        return Table(rows.values(), caption)

    def published(self, metric: str | None = None) -> Table:
        """Under a protocol, the paper's table: your algorithms, our replication, and its values."""
        if self.beside_published is None:
            raise ValueError("There are published values only under a paper's protocol=.")
        return self.beside_published(self, metric)

    def plot_fronts(self, *, width: float | None = None, columns: int | None = None) -> "Figure":
        """The median run of each algorithm on each problem. Many algorithms get a panel each.

        Args:
            width: of the figure, in inches.
            columns: the panels in a row. By default as many as fit.
        """
        from modo.study import plots

        return plots.median_fronts(self, width, columns)

    def plot_convergence(
        self, metric: str | None = None, *, width: float | None = None, columns: int | None = None
    ) -> "Figure":
        """A metric's median and quartiles over a run. `plot_fronts` has the keywords."""
        from modo.study import plots

        return plots.convergence(self, width, columns, metric and self._metric(metric))

    def plot_sweep(
        self, metric: str | None = None, *, width: float | None = None, columns: int | None = None
    ) -> "Figure":
        """A metric's median and quartiles against a setting, with a line for each of the others.

        The sweep is the first algorithm, and those of its class that differ from it in settings.
        """
        from modo.study import plots

        swept = [algorithm for algorithm in self.algorithms if algorithm in self.settings]
        if not swept:
            raise ValueError("A sweep needs the first algorithm's class with two or more settings.")
        metric = self._metric(metric)
        return plots.sweep(self.select(swept, self._scored_by(metric)), metric, width, columns)

    def plot_attainment(
        self, problem: str, algorithm: str, rival: str | None = None, *, width: float = 6.5
    ) -> "Figure":
        """The best, median and worst attainment surfaces, or where two algorithms' differ."""
        from modo.study import plots

        algorithms = [algorithm, rival] if rival else [algorithm]
        return plots.attainment(self.select(algorithms, [problem]), width)

    def plot_ranks(self, metric: str | None = None, *, width: float = 6.5) -> "Figure":
        """A critical-difference diagram, `width` inches wide."""
        from modo.study import plots

        metric = self._metric(metric)
        return plots.mean_ranks(self, self._ranked_by(metric), *self.mean_ranks(metric), width)

    def _metric(self, metric: str | None) -> str:
        return known("metric", metric or self.metrics[0], self.metrics)

    def _algorithm(self, algorithm: str | None) -> str:
        return known("algorithm", algorithm or self.algorithms[0], self.algorithms)

    def _scored_by(self, metric: str) -> list[str]:
        return [problem for problem in self.problems if metric in self.tasks[problem].metrics]

    def _run_by_all(self, metric: str) -> list[str]:
        return [p for p in self._scored_by(metric) if self.present(p) == self.algorithms]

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
