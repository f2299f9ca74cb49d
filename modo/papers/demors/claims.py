"""What the DEMORS paper claims, tested on our runs."""

from modo.papers.demors.probes import ZDT
from modo.papers.demors.protocol import FIRST_PHASE, KEPT, TABLE
from modo.papers.replication import Replication, published
from modo.papers.verdicts import MIN_RUNS, Claim, claim_of_wins, grade, listed
from modo.study.cells import number
from modo.study.comparison import Comparison

CONVERGED = 0.1  # our reading of that word: a mean raw epsilon below a tenth of ZDT1's range
MAJORITY = 5 / 9  # the share of the problems on which a part must help

SSC_QUOTE = (
    '"Regarding SSC, there was only one case in which the NSGA-II outperformed our approach" '
    "(section 8)"
)
EPSILON_QUOTE = '"our DEMORS outperformed the NSGA-II in all cases" (section 8)'
SDC_QUOTE = '"the NSGA-II outperformed our approach only in two cases" (section 8)'
CONVERGED_QUOTE = '"our DEMORS has already converged to the true Pareto front" (section 8)'
FAR_QUOTE = '"the NSGA-II is very far from the true Pareto front" (section 8)'
PHASE_QUOTE = '"in order to improve the solutions produced at the previous phase" (section 6)'
SPREAD_QUOTE = '"in order to improve the spread of the nondominated solutions" (abstract)'


def _has_means(pair: Comparison, problem: str, metric: str) -> bool:
    """Whether enough runs of both have a value. SDC needs three points in a result."""
    needed = min(MIN_RUNS, pair.tasks[problem].runs)
    return all(len(pair.values(problem, label, metric)) >= needed for label in pair.algorithms)


def _beats(text: str, pair: Comparison, metric: str, share: float, quote: str) -> Claim:
    """The first algorithm is the better on this share of the problems.

    Against NSGA-II the paper compares means, and so do we. A part of DEMORS must help by tests.
    """

    def judged(problems: list[str]) -> Claim:
        return claim_of_wins(
            text,
            pair.select(None, problems),
            metric,
            share * len(pair.problems) / len(problems),  # as many wins, among fewer problems
            theirs=published("demors") if pair.algorithms == TABLE else None,
            quote=quote,
        )

    overall = judged(pair.problems)
    undecided = [p for p in pair.problems if not _has_means(pair, p, metric)]
    if not undecided:
        return overall
    remark = f"Too few runs have a value on {listed(map(pair.title, undecided))}: no win."
    if undecided == pair.problems:
        return overall._replace(verdict="fails", evidence=remark)
    rest = judged([p for p in pair.problems if p not in undecided])
    return overall._replace(verdict=rest.verdict, evidence=f"{rest.evidence} {remark}")


def _convergence(runs: Comparison) -> list[Claim]:
    zdts = runs.among(ZDT)
    if not zdts:
        return []

    def converged(label: str) -> int:
        return sum(runs.mean(problem, label, "raw_epsilon") < CONVERGED for problem in zdts)

    def evidence(label: str) -> str:
        gaps = (f"{runs.title(p)} {number(runs.mean(p, label, 'raw_epsilon'), 2)}" for p in zdts)
        return f"Mean raw epsilon, where we count below {CONVERGED} as converged: {listed(gaps)}."

    return [
        Claim(
            claim="It has converged on every ZDT problem.",
            verdict=grade(converged("demors"), len(zdts)),
            evidence=evidence("demors"),
            quote=CONVERGED_QUOTE,
        ),
        Claim(
            claim="NSGA-II has converged on none of them.",
            verdict=grade(len(zdts) - converged("nsga2"), len(zdts)),
            evidence=evidence("nsga2"),
            quote=FAR_QUOTE,
        ),
    ]


def claims(replication: Replication) -> list[Claim]:
    runs = replication.comparison.select(None, replication.problems)
    pair = runs.select(TABLE)
    merged = runs.select(["demors", FIRST_PHASE])
    kept = runs.select([KEPT, FIRST_PHASE])
    worth = "Phase II is worth its third of the budget"
    spreads = "The rough sets improve the spread"
    return [
        _beats("DEMORS beats NSGA-II in SSC on 8 of 9 problems.", pair, "ssc", 8 / 9, SSC_QUOTE),
        _beats("It beats NSGA-II in epsilon on all 9.", pair, "epsilon", 1, EPSILON_QUOTE),
        _beats("It beats NSGA-II in SDC on 7 of 9.", pair, "sdc", 7 / 9, SDC_QUOTE),
        *_convergence(runs),
        _beats(f"{worth} (epsilon).", merged, "epsilon", MAJORITY, PHASE_QUOTE),
        _beats(f"{worth}, if ties are kept.", kept, "epsilon", MAJORITY, PHASE_QUOTE),
        _beats(f"{spreads} (SDC).", merged, "sdc", MAJORITY, SPREAD_QUOTE),
        _beats(f"{spreads}, if ties are kept.", kept, "sdc", MAJORITY, SPREAD_QUOTE),
    ]
