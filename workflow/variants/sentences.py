"""What a report says in words. Each sentence rests on the tests of a table that it shows."""

from collections.abc import Iterable, Sequence

import numpy as np

from modo.experiments.audit.protocol import PROBLEMS, named
from modo.study.cells import number
from modo.study.comparison import Comparison
from modo.study.statistics import too_few

SHIFT_METRIC = "igd_plus"
LEAST_FACTOR = 3  # from which "times as high" reads better than a percentage
MOST_NAMED = 3  # of the file's other algorithms, that each get a sentence

CHOSEN = "The best was chosen on the problems that judge it, so confirm it on others."
NO_GAIN = "No test shows it to be better than another setting."

Pairs = set[tuple[str, str]]  # (problem, other algorithm)


def joined(words: Iterable[str]) -> str:
    *others, last = words
    separator = "; " if any("," in word for word in [*others, last]) else ", "
    return f"{separator.join(others)} and {last}" if others else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def change(ours: float, theirs: float) -> str:
    """How one value differs from another.

    >>> change(0.72, 1), change(1.004, 1), change(57, 10), change(0.5, 0)
    ('28% lower', '0.4% higher', '5.7 times as high', '0.5 against 0')
    """
    if not (0 < theirs < np.inf and 0 < ours < np.inf):
        return f"{number(ours, 3)} against {number(theirs, 3)}"
    ratio = ours / theirs
    if ratio >= LEAST_FACTOR:
        return f"{number(ratio, 2)} times as high"
    percent = abs(ratio - 1) * 100
    shown = number(percent, 1 if percent < 10 else 2 if percent < 99.5 else 3)
    return f"{shown}% {'higher' if ratio > 1 else 'lower'}"


def _with_outcome(runs: Comparison, metric: str, label: str, outcome: str) -> Pairs:
    tests = runs.tests(metric, label)
    return set(map(tuple, tests.loc[tests["outcome"] == outcome, ["problem", "rival"]].to_numpy()))


def _problems(runs: Comparison, pairs: Pairs, other: str) -> list[str]:
    return [problem for problem in runs.problems if (problem, other) in pairs]


def _with_size(runs: Comparison, metric: str, problem: str, other: str, is_win: bool) -> str:
    """A problem, and how the means differ there; or the medians, if outliers mislead."""
    pair = runs.algorithms[0], other
    means = [runs.mean(problem, algorithm, metric) for algorithm in pair]
    ours, theirs = map(runs.metric(metric).loss, means)
    if (ours < theirs) == is_win:
        return f"{runs.title(problem)} ({change(*means)})"
    medians = (runs.median(problem, algorithm, metric) for algorithm in pair)
    return f"{runs.title(problem)} (median {change(*medians)})"


def _overall(wins: int, losses: int, total: int, other: str) -> str:
    for word, count in {"better": wins, "worse": losses}.items():
        if count > total / 2:
            share = "all" if count == total else "most"
            where = f" on {share} of the {total} problems" if total > 1 else ""
            return f"is {word} than {other}{where}"
    if wins and losses:
        return f"is better than {other} on some problems, and worse on others"
    if wins or losses:
        word, opposite = ("better", "worse") if wins else ("worse", "better")
        return f"is {word} than {other} on some problems, and {opposite} on none"
    return f"is not shown to differ from {other}"


def against(runs: Comparison, metric: str, other: str, called: str, where: str) -> list[str]:
    """The first algorithm against one other, with the problems by name."""
    label, tests = runs.algorithms[0], runs.tests(metric)
    wins, losses, ties = (
        _problems(runs, _with_outcome(runs, metric, label, outcome), other)
        for outcome in ("win", "loss", "tie")
    )
    tested = [*wins, *losses, *ties]
    overall = _overall(len(wins), len(losses), len(tested), called)
    ours, theirs = (len(runs.entries[tested[0], a].rows) for a in (label, other))
    if not (wins or losses) and too_few([(ours, theirs)], sum(tests["outcome"] == "tie")):
        overall = f"has too few runs to be told from {called}"
    sentences = [f"{where}, {runs.name(label)} {overall}."]
    for word, problems in {"better": wins, "worse": losses}.items():
        if problems:
            sizes = (_with_size(runs, metric, p, other, word == "better") for p in problems)
            subject = "It" if word == "worse" and wins else f"Its {runs.title(metric)}"
            sentences.append(f"{subject} is significantly {word} on {joined(sizes)}.")
    if ties and (wins or losses):
        sentences.append(f"The tests show no difference on {joined(map(runs.title, ties))}.")
    elif ties:
        means = [[runs.mean(p, a, metric) for a in (label, other)] for p in ties]
        means.sort(key=lambda pair: pair[0] / pair[1] if pair[1] else np.inf)
        size = change(*means[len(means) // 2])
        subject = "On the median problem, its" if len(ties) > 1 else "Its"
        sentences.append(f"{subject} mean {runs.title(metric)} is {size}.")
    if ours == theirs:  # or else a caveat gives the numbers
        sentences.append(f"Each has {counted(ours, 'run')}.")
    return sentences


def against_the_rest(runs: Comparison, metric: str, parent: str, told: Sequence[str]) -> list[str]:
    """A count for the baselines that were not `told` of, and how much of it is the parent's."""
    label = runs.algorithms[0]
    wins, losses, ties = (_with_outcome(runs, metric, label, o) for o in ("win", "loss", "tie"))
    sentences = []
    if rest := [a for a in runs.algorithms[1:] if a not in told]:
        won, lost, tied = (sum(a in rest for _, a in pairs) for pairs in (wins, losses, ties))
        whom = runs.name(rest[0]) if len(rest) == 1 else f"the {len(rest)} other baselines"
        total = counted(won + lost + tied, "test")
        sentences.append(f"Against {whom}, it wins {won} and loses {lost} of {total}.")
    over_others = {pair for pair in wins if pair[1] != parent}
    if parent and over_others:
        shared = len(over_others & _with_outcome(runs, metric, parent, "win"))
        sentences.append(
            f"Of its {counted(len(over_others), 'win')} over other algorithms than its parent, "
            f"{runs.name(parent)} has {shared} too, and those are no gain of the change."
            if shared
            else f"{runs.name(parent)} has none of its wins over the other algorithms."
        )
    return sentences + runs.too_few_runs(runs.tests(metric), label)


def _outcomes_in_words(runs: Comparison, better: list[str], worse: list[str], other: str) -> str:
    clauses = [
        f"{word}{f' than {other}' if word == 'better' or not better else ''} on "
        + joined(map(runs.title, problems))
        for word, problems in {"better": better, "worse": worse}.items()
        if problems
    ]
    return ", and ".join(clauses) or f"not shown to differ from {other}"


def best_by_rank(runs: Comparison, metric: str, kind: str) -> str:
    ranks, _, _ = runs.mean_ranks(metric)
    best = [runs.name(label) for label, rank in ranks.items() if rank == min(ranks.values())]
    has = "has" if len(best) == 1 else "share"
    return f"Of the {len(ranks)} {kind}, {joined(best)} {has} the best mean rank."


def ablation(runs: Comparison, metric: str, where: str) -> str:
    """The file's other algorithms against its first."""
    first, *others = runs.algorithms
    better, worse = (_with_outcome(runs, metric, first, outcome) for outcome in ("loss", "win"))
    sentences = [f"{where}, the file's other algorithms are tested against {runs.name(first)}."]
    if len(others) > MOST_NAMED:
        counts = [len({label for _, label in pairs}) for pairs in (better, worse)]
        are = [f"{count or 'none'} {'are' if count > 1 else 'is'}" for count in counts]
        sentences.append(
            f"Of those {len(others)}, {are[0]} significantly better on some problem, and {are[1]} "
            "worse on some."
        )
    for other in others if len(others) <= MOST_NAMED else ():
        found = _problems(runs, better, other), _problems(runs, worse, other)
        sentences.append(f"{runs.name(other)} is {_outcomes_in_words(runs, *found, 'it')}.")
    if len(others) > 1:
        sentences += [best_by_rank(runs, metric, "algorithms"), CHOSEN]
    return " ".join(sentences + runs.too_few_runs(runs.tests(metric), first))


def sweep(runs: Comparison, metric: str, where: str) -> str:
    """`runs` has the best setting first."""
    best, *others = runs.algorithms
    beaten = len({label for _, label in _with_outcome(runs, metric, best, "win")})
    whom = "every other" if beaten == len(others) else f"{beaten} of the {len(others)} others"
    sentences = [
        f"{where}, the sweep is judged by {runs.title(metric)}.",
        best_by_rank(runs, metric, "settings"),
        f"On at least one problem, it is significantly better than {whom}." if beaten else NO_GAIN,
        CHOSEN,
    ]
    return " ".join(sentences + runs.too_few_runs(runs.tests(metric), best))


def _in_form(pairs: Pairs, form: str) -> Pairs:
    """Those on one form of the problems, by the problems' own names."""
    plain_names = {named(problem, form, "short"): problem for problem in PROBLEMS}
    return {(plain_names[name], other) for name, other in pairs if name in plain_names}


def _beaten(pairs: Pairs, other: str) -> list[str]:
    return [problem for problem in PROBLEMS if (problem, other) in pairs]


def _over(runs: Comparison, pairs: Pairs) -> str:
    """As in "over NSGA-II on ZDT1 and ZDT3"."""
    beaten = {other: _beaten(pairs, other) for other in runs.algorithms}
    each = (f"over {runs.name(a)} on {joined(map(runs.title, p))}" for a, p in beaten.items() if p)
    return "; ".join(each)


def shift(runs: Comparison, parent: str, papers: Sequence[str]) -> str:
    """What the first algorithm gains and loses when the optimum moves. `papers` are algorithms."""
    label = runs.algorithms[0]
    name, budget = runs.name(label), runs.tasks[runs.problems[0]].evaluations
    wins, losses = (_with_outcome(runs, SHIFT_METRIC, label, o) for o in ("win", "loss"))
    sentences = [
        f"A check for accidental wins runs ZDT and DTLZ with {budget:,} evaluations, both as "
        "published and with the optimum moved."
    ]
    if parent:
        for form, when in {"plain": "As published", "shifted": "With the optimum moved"}.items():
            better, worse = (_beaten(_in_form(pairs, form), parent) for pairs in (wins, losses))
            outcomes = _outcomes_in_words(runs, better, worse, f"its parent {runs.name(parent)}")
            sentences.append(f"{when}, {name} is {outcomes}.")
        # A win over another algorithm is the parent's, unless the variant beats the parent there.
        wins = {(p, a) for p, a in wins if (p, parent) in wins and a in (parent, *papers)}
    before, after = _in_form(wins, "plain"), _in_form(wins, "shifted")
    if not parent and before:
        kept = len(before & after)
        sentences.append(
            f"Of its {counted(len(before), 'win')} over the baselines, {kept or 'none'} "
            f"{'remains' if kept < 2 else 'remain'} when the optimum is moved."
        )
    elif not parent:
        sentences.append(f"As published, {name} has no significant win.")
    if before - after:
        sentences.append(f"The move takes away its wins {_over(runs, before - after)}.")
    if after - before:
        sentences.append(f"The move gives it new wins {_over(runs, after - before)}.")
    return " ".join(sentences + runs.too_few_runs(runs.tests(SHIFT_METRIC), label))
