"""The tests, tables and plots of a comparison."""

from typing import TYPE_CHECKING

import numpy as np

from modo.core.checks import known
from modo.study.outcomes import Outcomes
from modo.study.score_set import Row
from modo.study.statistics import ALPHA, friedman, holm, rank_sum, too_few
from modo.study.table import Bold, Table, number

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


RIVALS_SIGN = {"loss": "+", "tie": "=", "win": "-"}  # for each outcome of the baseline


class Comparison(Outcomes):
    """What `modo.compare` returns. Where a metric is not named, the first one is used."""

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
            if problem in tested and rival != baseline:
                own = self.losses(problem, baseline, metric)
                p, effect = rank_sum(own, self.losses(problem, rival, metric))
                rows.append((problem, rival, p, effect))
        frame = pd.DataFrame(rows, columns=["problem", "rival", "p", "effect"])
        frame["p_holm"] = holm(list(frame["p"]))
        decided = np.where(frame["effect"] > 0.5, "win", "loss")
        return frame.assign(outcome=np.where(frame["p_holm"] < ALPHA, decided, "tie"))

    def summary(self, metric: str | None = None, baseline: str | None = None) -> Table:
        """Mean (deviation) for each problem, with each rival's test against the baseline."""
        metric, baseline = self._metric(metric), self._algorithm(baseline)
        tests = self.tests(metric, baseline)
        rows = [self._summary_row(problem, metric, tests) for problem in self._scored_by(metric)]
        if len(tests):
            rows.append(self._totals_row(tests))
        direction = self.metric(metric).better
        name = self.title(baseline)
        caption = (
            f"{self.title(metric)} ({direction} is better): mean (deviation). + better than, = no "
            f"different from, - worse than {name}, by rank-sum tests at 5% with Holm's correction. "
            f"A is the chance of beating a run of {name}."
        )
        runs = max(len(entry.rows) for entry in self.entries.values())
        if set(tests["outcome"]) == {"tie"} and too_few(runs, len(tests)):
            caption += " These are too few runs for so many tests to show any difference."
        return Table(rows, caption)

    def _summary_row(self, problem: str, metric: str, tests: "pd.DataFrame") -> Row:
        texts = {a: self.mean_and_deviation(problem, a, metric) for a in self.present(problem)}
        for test in tests[tests["problem"] == problem].to_dict("records"):
            texts[test["rival"]] += f" {RIVALS_SIGN[test['outcome']]} A={1 - test['effect']:.2f}"
        best = self.best(problem, metric)
        texts[best] = Bold(texts[best])
        return {"problem": self.title(problem)} | {self.name(a): text for a, text in texts.items()}

    def _totals_row(self, tests: "pd.DataFrame") -> Row:
        row = {"problem": "better / same / worse"}
        for rival, outcomes in tests.groupby("rival", sort=False)["outcome"]:
            counts = (str((outcomes == outcome).sum()) for outcome in RIVALS_SIGN)
            row[self.name(str(rival))] = " / ".join(counts)
        return row

    def ranks(self, metric: str | None = None) -> Table:
        """Friedman's mean ranks, from each algorithm's median on each problem."""
        ranks, p, critical = self.mean_ranks(metric)
        rows = [{"algorithm": self.name(a), "mean rank": f"{r:.2f}"} for a, r in ranks.items()]
        return Table(
            rows, f"Friedman's p = {p:.2g}; Nemenyi's critical difference is {critical:.2f}."
        )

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

        return plots.critical_differences(self, *self.mean_ranks(metric))

    def _metric(self, metric: str | None) -> str:
        return known("metric", metric or self.metrics[0], self.metrics)

    def _algorithm(self, algorithm: str | None) -> str:
        return known("algorithm", algorithm or self.algorithms[0], self.algorithms)

    def _scored_by(self, metric: str) -> list[str]:
        return [problem for problem in self.problems if metric in self.tasks[problem].metrics]

    def medians(self, metric: str, caption: str) -> Table:
        """Each algorithm's median on each problem, the best in bold."""
        best_of = max if self.metric(metric).better == "higher" else min
        rows = []
        for problem in self.problems:
            medians = {a: self.median(problem, a, metric) for a in self.present(problem)}
            row = {"problem": self.title(problem)}
            for algorithm, median in medians.items():
                text = number(median, 3)
                is_best = median == best_of(medians.values())
                row[self.name(algorithm)] = Bold(text) if is_best else text
            rows.append(row)
        return Table(rows, caption)

    def mean_ranks(self, metric: str | None) -> tuple[dict[str, float], float, float]:
        """The mean ranks, best first, with Friedman's p and Nemenyi's critical difference."""
        metric = self._metric(metric)
        shared = [p for p in self._scored_by(metric) if self.present(p) == self.algorithms]
        if len(self.algorithms) < 2 or not shared:
            raise ValueError("Ranks need two algorithms, and a problem that all of them ran.")
        medians = [[np.median(self.losses(p, a, metric)) for a in self.algorithms] for p in shared]
        means, p_value, critical = friedman(np.array(medians))
        order = np.argsort(means, kind="stable")
        return {self.algorithms[i]: float(means[i]) for i in order}, p_value, critical
