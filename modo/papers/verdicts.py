"""The rules that turn numbers into verdicts, on published cells and on claims.

docs/papers.md states them. They are the same for every paper.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple

from modo.core.rows import Row
from modo.study.comparison import Comparison
from modo.study.protocol import Metric

MIN_RUNS = 10  # a mean of fewer decides nothing
SMALL = 0.1  # of a published distance: a difference that always matches
STANDARD_ERRORS = 3  # a difference within so many may be noise
ROUNDING = 1e-9  # so that a difference of exactly the limit is within it

Published = Mapping[tuple[str, str, str], Row]  # by (problem, algorithm, metric)


def _size(metric: Metric, published: float, measured: float) -> Literal["small", "modest", "large"]:
    """How far the measured mean is from the published one."""
    gap = abs(measured - published) * (1 - ROUNDING)
    if metric.scale == "share":  # which may be 0
        small, modest = 0.05, 0.1
    elif metric.scale == "volume":  # of which a poor front already has most
        small, modest = 0.02 * abs(published), 0.05 * abs(published)
    else:
        small = SMALL * abs(published)
        modest = 0.5 * min(abs(published), abs(measured))  # a factor of 1.5, either way
    if gap <= small:
        return "small"
    return "modest" if gap <= modest else "large"


def verdict(
    metric: Metric,
    published: float,
    published_sd: float,
    measured: float,
    sd: float,
    runs: int,
    published_runs: int,
) -> Literal["matches", "inconclusive", "better", "worse"]:
    """The verdict on one published mean. `runs` counts those of ours that have a value.

    Our deviation stands for the paper's where that is NaN. A pooled value has neither.
    """
    if runs < MIN_RUNS:
        return "inconclusive"
    if not math.isfinite(sd):
        sd = 0.0
    if math.isnan(published_sd):
        published_sd = sd
    standard_error = math.sqrt(sd**2 / runs + published_sd**2 / published_runs)
    may_be_noise = abs(measured - published) <= STANDARD_ERRORS * standard_error
    size = _size(metric, published, measured)
    if size == "small" or (size == "modest" and may_be_noise):
        return "matches"
    if may_be_noise:
        return "inconclusive"
    return "better" if metric.loss(measured) < metric.loss(published) else "worse"


class Claim(NamedTuple):
    """What a claim's test returns. `verdict` is "holds", "partly", "fails" or "untested"."""

    claim: str  # what is tested. It names the claim, so it holds no measured number
    verdict: str
    evidence: str
    quote: str = ""  # the paper's words, and where they stand
    on_published: str = ""  # the verdict of the same rule on the paper's own table, if it has one

    def adding(self, evidence: str) -> "Claim":
        return self._replace(evidence=f"{self.evidence} {evidence}")

    def as_untested(self, fitted: str) -> "Claim":
        """The same claim, where it rests on the values that `fitted` names."""
        reason = f"We fitted {fitted}, so the outcome ({self.verdict}) is no evidence."
        return self.adding(reason)._replace(verdict="untested")


def grade(found: int, claimed: int) -> str:
    """A claim of n cases holds with n, and partly with half as many."""
    if found >= claimed:
        return "holds"
    return "partly" if 2 * found >= claimed else "fails"


def listed(names: Iterable[Any]) -> str:
    """These names for a sentence, or "none"."""
    texts = list(map(str, names))
    separator = "; " if any(", " in text for text in texts) else ", "
    return separator.join(texts) or "none"


class Wins(NamedTuple):
    """The problems on which the first algorithm of a comparison ..."""

    significant: list[str]  # beats every rival, by rank-sum tests with Holm's correction
    on_average: list[str]  # has the best mean
    beaten: list[str]  # is significantly beaten by some rival


def wins(comparison: Comparison, metric: str) -> Wins:
    """Where the first algorithm wins: a named tuple of `significant`, `on_average` and `beaten`."""
    first = comparison.algorithms[0]
    tests = comparison.tests(metric)
    outcomes = {str(p): set(rows["outcome"]) for p, rows in tests.groupby("problem", sort=False)}
    last_first = comparison.select(comparison.algorithms[::-1])  # so that an equal mean is no win
    return Wins(
        significant=[p for p, seen in outcomes.items() if seen == {"win"}],
        on_average=[p for p in outcomes if last_first.best(p, metric) == first],
        beaten=[p for p, seen in outcomes.items() if "loss" in seen],
    )


def published_wins(theirs: Published, comparison: Comparison, metric: str) -> list[str] | None:
    """Where the paper's table gives the first algorithm the best mean. None if it lacks a cell."""
    loss = comparison.metric(metric).loss
    found = []
    for problem in comparison.problems:
        places = [(problem, algorithm, metric) for algorithm in comparison.algorithms]
        if not all(place in theirs for place in places):
            return None
        own, *rivals = (loss(theirs[place]["mean"]) for place in places)
        if own < min(rivals):
            found.append(problem)
    return found


def claim_of_wins(
    text: str,
    comparison: Comparison,
    metric: str,
    share: float = 1.0,
    *,
    theirs: Published | None = None,
    quote: str = "",
) -> Claim:
    """The claim that the first algorithm is the best on this share of the problems.

    With `theirs`, it rests on a table of means. It is then judged on means, and so is that table.
    """
    found = wins(comparison, metric)
    total = len(comparison.problems)
    claimed = math.ceil(share * total - ROUNDING)
    evidence = (
        f"{comparison.title(comparison.algorithms[0])} has the best mean on "
        f"{len(found.on_average)} of {total}, significantly on "
        f"{len(found.significant)}. It is significantly beaten on: "
        f"{listed(map(comparison.title, found.beaten))}."
    )
    cases = found.significant if theirs is None else found.on_average
    outcome = grade(len(cases), claimed)
    in_table = published_wins(theirs, comparison, metric) if theirs else None
    on_published = "" if in_table is None else grade(len(in_table), claimed)
    return Claim(text, outcome, evidence, quote, on_published)
