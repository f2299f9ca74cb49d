"""What the journal and the conference paper on eps-MyDE claim, and whether our runs agree."""

from collections.abc import Mapping
from itertools import permutations
from typing import NamedTuple

from modo.papers.eps_myde.protocol import NO_ARCHIVE, NO_INFEASIBLE, STANDARD_NSGA2, TABLE
from modo.papers.replication import Replication, coverage_of, published
from modo.papers.verdicts import Claim, claim_of_wins, grade, listed, published_wins, wins
from modo.study.cells import number
from modo.study.comparison import Comparison
from modo.study.score_set import rounded

Shares = Mapping[tuple[str, str], float]  # of the second algorithm's points that the first covers

SEVERAL = 3  # runs
WORDS = {
    "er": "error ratio",
    "gd": "GD",
    "spacing": "spacing",
    "coverage": "set coverage",
    "igd": "cover of the whole front (IGD)",
    "ends": "reach to the ends of the front",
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
              "ε-MyDE ... obtained the best results regarding Error Ratio and Generational "
              "Distance"),
    Statement("kursawe", "nsga2", ("spacing",),
              "Regarding Spacing, the NSGA-II slightly outperformed the other approaches"),
    Statement("kursawe", "eps-myde", ("coverage",),
              "dominated more solutions of the other algorithms while being less dominated"),
    Statement("kursawe", "eps-myde", ("ends",),
              "The NSGA-II does not reach the edges of the front", only_against_nsga2=True),
    Statement("deb", "eps-myde", ("er", "gd", "spacing"),
              "the best results with respect to Error Ratio, Generational Distance and Spacing"),
    Statement("deb", "eps-myde", ("coverage",),
              "With respect to Set Coverage (SC), ε-MyDE has the best results"),
    Statement("kita", "eps-myde", ("er", "gd"),
              "ε-MyDE obtained the best results with respect to Error Ratio and Generational "
              "Distance"),
    Statement("kita", "eps-moea", ("spacing",),
              "ε-MOEA was the best with respect to Spacing"),
    Statement("kita", "eps-myde", ("coverage",),
              "With respect to Set Coverage (SC), ε-MyDE had the best results"),
    Statement("kita", "eps-myde", ("igd",),
              "only ε-MyDE covers all the Pareto front"),
    Statement("tamaki", "nsga2", ("er", "gd", "spacing"),
              "the NSGA-II obtained the best results with respect to Error Ratio, Generational "
              "Distance and Spacing"),
    Statement("tamaki", "eps-moea", ("coverage",),
              "With respect to set coverage (SC), ε-MOEA is the winner"),
    Statement("tamaki", "eps-myde", ("igd",),
              "the NSGA-II only covers a portion of the Pareto surface", only_against_nsga2=True),
    Statement("golinski", "nsga2", ("er", "spacing"),
              "the NSGA-II obtained the best results with respect to Error Ratio and Spacing"),
    Statement("golinski", "eps-myde", ("gd",),
              "ε-MyDE was the best with respect to generational distance"),
    Statement("golinski", "eps-moea", ("coverage",),
              "Regarding Set Coverage (SC), ε-MOEA had the best results"),
    Statement("golinski", "eps-myde", ("flat",),
              "the only approach able to cover this nearly horizontal portion of the front"),
]
CONFERENCE_SAYS = [
    Statement("kursawe", "eps-myde", ("er", "gd"),
              "ε-MyDE obtained the best results with respect to both Error Ratio and Generational "
              "Distance"),
    Statement("kursawe", "nsga2", ("spacing",),
              "Regarding Spacing, the NSGA-II was slightly better than the other approaches"),
    Statement("kursawe", "eps-myde", ("coverage",),
              "With respect to Set Coverage, our ε-MyDE had the best results"),
    Statement("kursawe", "eps-myde", ("ends",),
              "the NSGA-II cannot generate the extremes of the front", only_against_nsga2=True),
    Statement("kita", "eps-myde", ("er", "gd"),
              "ε-MyDE obtained the best results with respect to Error Ratio and Generational "
              "Distance"),
    Statement("kita", "eps-moea", ("spacing",),
              "Regarding Spacing, ε-MOEA obtained the best results"),
    Statement("kita", "eps-myde", ("coverage",),
              "regarding Set Coverage, our ε-MyDE obtained again the best results"),
    Statement("kita", "eps-myde", ("igd",),
              "ε-MyDE was the only approach able to cover the entire Pareto front"),
]
# fmt: on


def _runs_of(algorithm: str, nsga2: str) -> str:
    """The label of an algorithm's runs, where `nsga2` is that of NSGA-II's."""
    return nsga2 if algorithm == "nsga2" else algorithm


def our_shares(replication: Replication, problem: str, nsga2: str = "nsga2") -> Shares:
    shares = {}
    for a, b in permutations(TABLE, 2):
        metric = coverage_of(_runs_of(b, nsga2))
        shares[a, b] = rounded(replication.measured(problem, _runs_of(a, nsga2), metric)[0])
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


def _rivals(replication: Replication, said: Statement, nsga2: str = "nsga2") -> Comparison:
    """The runs that a statement is about, with the algorithm that it calls best first."""
    rivals = ["nsga2"] if said.only_against_nsga2 else [a for a in TABLE if a != said.best]
    labels = [_runs_of(algorithm, nsga2) for algorithm in (said.best, *rivals)]
    return replication.comparison.select(labels, [said.problem])


def _verdict(replication: Replication, said: Statement, metric: str, nsga2: str) -> str:
    if metric == "coverage":  # it should lead both margins
        return grade(_leaders(our_shares(replication, said.problem, nsga2)).count(said.best), 2)
    runs = _rivals(replication, said, nsga2)
    if metric not in IN_TABLES:
        return claim_of_wins("", runs, metric).verdict
    own, *rivals = (runs.mean(said.problem, label, metric) for label in runs.algorithms)
    return "holds" if own < min(rivals) else "fails"


def _on_published(replication: Replication, said: Statement, metric: str) -> str:
    if metric == "coverage":
        return grade(_leaders(published_shares(replication, said.problem)).count(said.best), 2)
    found = published_wins(published(replication.paper.name), _rivals(replication, said), metric)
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
    if runs.best(said.problem, metric) != said.best:
        return evidence
    return f"{evidence} The lead is {'' if wins(runs, metric).significant else 'not '}significant."


def _is_best(replication: Replication, said: Statement, metric: str, section: int) -> Claim:
    """Against the protocol's NSGA-II, with the verdict against the standard one if that differs."""
    standing = "beats nsga2 at" if said.only_against_nsga2 else "has the best"
    verdict = _verdict(replication, said, metric, "nsga2")
    standard = _verdict(replication, said, metric, STANDARD_NSGA2)
    evidence = _evidence(replication, said, metric)
    if standard != verdict:
        evidence += f" With the standard NSGA-II: {standard}."
    return Claim(
        claim=f"On {said.problem}, {said.best} {standing} {WORDS[metric]}.",
        verdict=verdict,
        evidence=evidence,
        quote=f'"{said.quote}" (section {section})',
        on_published=_on_published(replication, said, metric),
    )


def _pde_is_trapped(replication: Replication) -> Claim:
    runs = replication.comparison
    trapped = {a: int(runs.values("deb", a, "trapped").sum()) for a in TABLE}
    counts = listed(f"{runs.name(a)} {count}" for a, count in trapped.items())
    return Claim(
        claim="On deb, pde misses the true front in several runs.",
        verdict=grade(trapped["pde"], SEVERAL),
        evidence=f"Runs on the local front, of {runs.tasks['deb'].runs}: {counts}.",
        quote='"PDE was unable to reach PF_true in several of its runs" (section 6)',
    )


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
    found += replication.claim(
        "The epsilon archive improves the distribution (IGD).",
        ["eps-myde", NO_ARCHIVE],
        "igd",
        quote='"ε-dominance to get a good distribution of the solutions retained" (abstract)',
    )
    return found + replication.claim(
        "Keeping infeasible points helps (IGD+).",
        ["eps-myde", NO_INFEASIBLE],
        "igd_plus",
        quote='"this sort of scheme is particularly useful when dealing with highly constrained '
        f'problems" (section {method})',
    )
