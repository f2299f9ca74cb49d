"""What the journal and the conference paper on eps-MyDE claim, and whether our runs agree."""

from collections.abc import Mapping
from functools import partial
from itertools import permutations, product
from typing import NamedTuple

from modo.core.rows import rounded
from modo.papers.eps_myde.protocol import (
    BINARY_NSGA2,
    CROWDING,
    JOURNAL,
    NO_ARCHIVE,
    NO_INFEASIBLE,
    PRINTED_NO_INFEASIBLE,
    SHIFTED_EPS_MOEA,
    STANDARD_NSGA2,
    TABLE,
    recipe,
    with_more_runs,
)
from modo.papers.paper import coverage_of, published
from modo.papers.replication import Replication
from modo.papers.verdicts import Claim, claim_of_wins, grade, listed, published_wins, wins
from modo.problems import get_problem
from modo.study.cells import number
from modo.study.comparison import Comparison

Shares = Mapping[tuple[str, str], float]  # of the second algorithm's points that the first covers
Forms = Mapping[str, str]  # for an algorithm of the table, the label of the runs that stand for it

PROTOCOL: Forms = {}
OTHER_FORMS: dict[str, Forms] = {
    "the standard NSGA-II": {"nsga2": STANDARD_NSGA2},
    "ε-MOEA's boxes shifted at random in each run": {"eps-moea": SHIFTED_EPS_MOEA},
}
RECIPE: Forms = {"eps-myde": JOURNAL, "nsga2": BINARY_NSGA2}
INFEASIBLE_PAIRS = {  # with infeasible survivors, and without
    "in our form": ["eps-myde", NO_INFEASIBLE],
    "as printed": [JOURNAL, PRINTED_NO_INFEASIBLE],
}
SEVERAL = 3  # runs
WORDS = {
    "er": "error ratio",
    "gd": "GD",
    "spacing": "spacing",
    "coverage": "set coverage",
    "igd": "cover of the whole front (IGD)",
    "ends": "its distance to the ends of the front",
    "flat": "cover of the flat part",
}
IN_TABLES = "er", "gd", "spacing"  # the other claims rest on figures, and are judged on tests


class Statement(NamedTuple):
    """A sentence that calls one algorithm the best on one problem."""

    problem: str
    best: str
    metrics: tuple[str, ...]
    quote: str
    only_against_nsga2: bool = False


# fmt: off
JOURNAL_SAYS = [
    Statement("kursawe", "eps-myde", ("er", "gd"),
              "ε-MyDE is the algorithm that obtained the best results regarding Error Ratio and "
              "Generational Distance."),
    Statement("kursawe", "nsga2", ("spacing",),
              "Regarding Spacing, the NSGA-II slightly outperformed the other approaches."),
    Statement("kursawe", "eps-myde", ("coverage",),
              "ε-MyDE had the best results, because is the one that dominated more solutions of "
              "the other algorithms while being less dominated by the others."),
    Statement("kursawe", "eps-myde", ("ends",),
              "The NSGA-II does not reach the edges of the front.", only_against_nsga2=True),
    Statement("deb", "eps-myde", ("er", "gd", "spacing"),
              "ε-MyDE was the approach the produced the best results with respect to Error Ratio, "
              "Generational Distance and Spacing."),
    Statement("deb", "eps-myde", ("coverage",),
              "With respect to Set Coverage (SC), ε-MyDE has the best results"),
    Statement("kita", "eps-myde", ("er", "gd"),
              "our ε-MyDE obtained the best results with respect to Error Ratio and Generational "
              "Distance"),
    Statement("kita", "eps-moea", ("spacing",),
              "ε-MOEA was the best with respect to Spacing."),
    Statement("kita", "eps-myde", ("coverage",),
              "With respect to Set Coverage (SC), ε-MyDE had the best results."),
    Statement("kita", "eps-myde", ("igd",),
              "However, only ε-MyDE covers all the Pareto front while obtaining a well-distributed "
              "set of solutions."),
    Statement("tamaki", "nsga2", ("er", "gd", "spacing"),
              "the NSGA-II obtained the best results with respect to Error Ratio, Generational "
              "Distance and Spacing."),
    Statement("tamaki", "eps-moea", ("coverage",),
              "With respect to set coverage (SC), ε-MOEA is the winner, closely followed by our "
              "ε-MyDE. Although based on the performance metrics is difficult to assess who is the "
              "winner in this case ..."),
    Statement("tamaki", "eps-myde", ("igd",),
              "However, the NSGA-II only covers a portion of the Pareto surface, whereas the "
              "others cover most of it.", only_against_nsga2=True),
    Statement("golinski", "nsga2", ("er", "spacing"),
              "the NSGA-II obtained the best results with respect to Error Ratio and Spacing"),
    Statement("golinski", "eps-myde", ("gd",),
              "ε-MyDE was the best with respect to generational distance."),
    Statement("golinski", "eps-moea", ("coverage",),
              "Regarding Set Coverage (SC), ε-MOEA had the best results, followed by our ε-MyDE. "
              "Again, in this case is difficult to determine who was the best overall performer"),
    Statement("golinski", "eps-myde", ("flat",),
              "Our ε-MyDE was the only approach able to cover this nearly horizontal portion of "
              "the front."),
]
CONFERENCE_SAYS = [
    Statement("kursawe", "eps-myde", ("er", "gd"),
              "our ε-MyDE obtained the best results with respect to both Error Ratio and "
              "Generational Distance."),
    Statement("kursawe", "nsga2", ("spacing",),
              "Regarding Spacing, the NSGA-II was slightly better than the other approaches."),
    Statement("kursawe", "eps-myde", ("coverage",),
              "With respect to Set Coverage, our ε-MyDE had the best results"),
    Statement("kursawe", "eps-myde", ("ends",),
              "ε-MyDE and ε-MOEA are the only approaches able to reach the true Pareto front of "
              "the problem (the NSGA-II cannot generate the extremes of the front).",
              only_against_nsga2=True),
    Statement("kita", "eps-myde", ("er", "gd"),
              "our ε-MyDE obtained the best results with respect to Error Ratio and Generational "
              "Distance."),
    Statement("kita", "eps-moea", ("spacing",),
              "Regarding Spacing, ε-MOEA obtained the best results."),
    Statement("kita", "eps-myde", ("coverage",),
              "However, regarding Set Coverage, our ε-MyDE obtained again the best results."),
    Statement("kita", "eps-myde", ("igd",),
              "However, our ε-MyDE was the only approach able to cover the entire Pareto front and "
              "of obtaining a good distribution of solutions."),
]
# fmt: on


def our_shares(replication: Replication, problem: str, forms: Forms = PROTOCOL) -> Shares:
    shares = {}
    for a, b in permutations(TABLE, 2):
        metric = coverage_of(forms.get(b, b))
        shares[a, b] = rounded(replication.measured(problem, forms.get(a, a), metric)[0])
    return shares


def published_shares(replication: Replication, problem: str) -> Shares:
    theirs = published(replication.paper.name)
    return {(a, b): theirs[problem, a, coverage_of(b)]["mean"] for a, b in permutations(TABLE, 2)}


def margins(shares: Shares) -> tuple[dict[str, float], dict[str, float]]:
    """The papers' "Dominates" and "They are dominated": the means of the rows and the columns."""
    others = len(TABLE) - 1
    dominates = {a: sum(shares[a, b] for b in TABLE if b != a) / others for a in TABLE}
    dominated = {b: sum(shares[a, b] for a in TABLE if a != b) / others for b in TABLE}
    return dominates, dominated


def _leaders(shares: Shares) -> list[str]:
    """The algorithm that dominates the most, and the one that is dominated the least."""
    dominates, dominated = margins(shares)
    return [max(TABLE, key=dominates.__getitem__), min(TABLE, key=dominated.__getitem__)]


def _rivals(
    replication: Replication, said: Statement, forms: Forms = PROTOCOL, with_pde: bool = False
) -> Comparison:
    """The runs that a statement is about, with the algorithm that it calls best first."""
    rivals = [a for a in TABLE if a != said.best and (with_pde or a != "pde")]
    algorithms = said.best, *(["nsga2"] if said.only_against_nsga2 else rivals)
    task = recipe(said.problem) if forms is RECIPE else said.problem
    return replication.comparison.select([forms.get(a, a) for a in algorithms], [task])


def _verdict(
    replication: Replication, said: Statement, metric: str, forms: Forms, with_pde: bool = False
) -> str:
    if metric == "coverage":  # it should lead both margins
        return grade(_leaders(our_shares(replication, said.problem, forms)).count(said.best), 2)
    runs = _rivals(replication, said, forms, with_pde)
    if metric not in IN_TABLES:
        return claim_of_wins("", runs, metric).verdict
    own, *rivals = (runs.mean(runs.problems[0], label, metric) for label in runs.algorithms)
    return "holds" if own < min(rivals) else "fails"


def _on_published(replication: Replication, said: Statement, metric: str) -> str:
    if metric == "coverage":
        return grade(_leaders(published_shares(replication, said.problem)).count(said.best), 2)
    runs = _rivals(replication, said, with_pde=True)
    found = published_wins(published(replication.paper.name), runs, metric)
    return "" if found is None else grade(len(found), 1)


def _evidence(replication: Replication, said: Statement, metric: str) -> str:
    runs = _rivals(replication, said)
    if metric == "coverage":  # the runs are pooled, so there is no test
        shares = our_shares(replication, said.problem)
        dominates, dominated = margins(shares)
        most, least = _leaders(shares)
        return (
            f"Dominates most: {runs.title(most)} ({dominates[most]:.2f}). "
            f"Least dominated: {runs.title(least)} ({dominated[least]:.2f})."
        )
    means = {runs.title(a): runs.mean(said.problem, a, metric) for a in runs.algorithms}
    evidence = f"Means: {listed(f'{name} {number(mean, 3)}' for name, mean in means.items())}."
    if metric in ("er", "gd"):
        evidence += " They rest on our reference front."
    if runs.best(said.problem, metric) != said.best:
        return evidence
    return f"{evidence} The win is {'' if wins(runs, metric).significant else 'not '}significant."


def _by_recipe(replication: Replication, said: Statement, metric: str) -> str:
    runs = _rivals(replication, said, RECIPE)
    own, *rivals = (runs.median(recipe(said.problem), a, metric) for a in runs.algorithms)
    return (
        "With the printed ε-MyDE, a front fitted to it, and a binary-coded NSGA-II, it "
        f"{_verdict(replication, said, metric, RECIPE)} by the means, and "
        f"{'holds' if own < min(rivals) else 'fails'} by the median runs."
    )


def _is_best(replication: Replication, said: Statement, metric: str, section: int) -> Claim:
    """Under the protocol. The evidence has each other verdict that another form of a run gives."""
    verdict_with = partial(_verdict, replication, said, metric)
    verdict = verdict_with(PROTOCOL)
    others = {name: verdict_with(forms) for name, forms in OTHER_FORMS.items()}
    others["our reconstruction of PDE"] = verdict_with(PROTOCOL, with_pde=True)
    remarks = [f"With {name}: {other}." for name, other in others.items() if other != verdict]
    if said.problem == "tamaki" and metric in ("er", "gd"):
        remarks.append(_by_recipe(replication, said, metric))
    title = replication.comparison.title
    standing = "beats NSGA-II in" if said.only_against_nsga2 else "has the best"
    return Claim(
        claim=f"On {title(said.problem)}, {title(said.best)} {standing} {WORDS[metric]}.",
        verdict=verdict,
        evidence=" ".join([_evidence(replication, said, metric), *remarks]),
        quote=f'"{said.quote}" (section {section})',
        on_published=_on_published(replication, said, metric),
    )


def _pde_is_trapped(replication: Replication) -> Claim:
    runs = replication.comparison
    trapped = {a: int(runs.values("deb", a, "trapped").sum()) for a in TABLE}
    counts = listed(f"{runs.name(a)} {count}" for a, count in trapped.items())
    return Claim(
        claim="On Deb, PDE misses the true front in several runs.",
        verdict=grade(trapped["pde"], SEVERAL),
        evidence=f"Runs on the local front, of {runs.tasks['deb'].runs}: {counts}.",
        quote='"Note however, that PDE was unable to reach PF_true in several of its runs." '
        "(section 6)",
    )


def _distribution(replication: Replication) -> list[Claim]:
    found = replication.claim(
        "Its archive of boxes gives a better distribution than no archive (IGD).",
        ["eps-myde", NO_ARCHIVE],
        "igd",
        quote='"Additionally, the approach also incorporates the concept of ε-dominance to get a '
        'good distribution of the solutions retained." (abstract)',
    )
    if not found:
        return []
    pair = replication.comparison.select([CROWDING, "eps-myde"], replication.problems)
    better = len(wins(pair, "igd").significant)
    return [found[0].adding(f"An archive thinned by crowding is significantly better on {better}.")]


def _infeasible_points(replication: Replication, section: int) -> list[Claim]:
    """On the paper's problem with the most constraints, in two forms and by two metrics."""
    runs = replication.comparison
    in_paper = {problem for problem, _, _ in published(replication.paper.name)}
    problem = max(in_paper, key=lambda name: get_problem(name).n_ineq)
    if problem not in replication.problems:
        return []
    task = with_more_runs(problem)
    gains, significant = [], 0
    for (form, pair), metric in product(INFEASIBLE_PAIRS.items(), ("igd_plus", "igd")):
        kept, refused = (runs.mean(task, label, metric) for label in pair)
        won = bool(wins(runs.select(pair, [task]), metric).significant)
        significant += won
        remark = " (significant)" if won else ""
        gains.append(f"{form}, {1 - kept / refused:.1%} of {runs.title(metric)}{remark}")
    elsewhere = [
        f"{runs.title(other)} {form}"
        for other, (form, pair) in product(replication.problems, INFEASIBLE_PAIRS.items())
        if other != problem
        and with_more_runs(other) in runs.tasks
        and wins(runs.select(pair, [with_more_runs(other)]), "igd_plus").significant
    ]
    claim = Claim(
        claim=f"Keeping infeasible points helps on {runs.title(problem)}, which has the most "
        "constraints of the paper's problems.",
        verdict=grade(significant, len(gains)),
        evidence=f"It has {runs.tasks[task].problem.n_ineq} constraints. The mean gain over "
        f"{runs.tasks[task].runs} runs is: {listed(gains)}.",
        quote='"We found that this sort of scheme is particularly useful when dealing with highly '
        f'constrained problems." (section {section})',
    )
    if elsewhere:
        claim = claim.adding(f"It does help significantly on {listed(elsewhere)}.")
    return [claim]


def claims(
    statements: list[Statement], method: int, results: int, replication: Replication
) -> list[Claim]:
    """`method` and `results` are the numbers of the paper's sections on those."""
    problems = replication.problems
    found = [
        _is_best(replication, said, metric, results)
        for said in statements
        if said.problem in problems
        for metric in said.metrics
    ]
    if "deb" in problems:
        found.append(_pde_is_trapped(replication))
    return found + _distribution(replication) + _infeasible_points(replication, method)
