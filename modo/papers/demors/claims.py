"""What the DEMORS paper claims, tested on our runs."""

from modo.papers.demors.probes import ZDT
from modo.papers.demors.protocol import BEFORE, FIRST_PHASE, KEPT, TABLE, after_first_phase
from modo.papers.paper import published
from modo.papers.replication import Replication
from modo.papers.verdicts import MIN_RUNS, Claim, claim_of_wins, grade, listed, wins
from modo.study.cells import number
from modo.study.comparison import Comparison
from modo.study.statistics import ALPHA, holm

CONVERGED = 0.1  # our reading of that word: a raw epsilon below a tenth of ZDT1's range

SSC_QUOTE = (
    '"Regarding SSC, there was only one case in which the NSGA-II outperformed our approach." '
    "(section 8)"
)
EPSILON_QUOTE = (
    '"Regarding the unary additive epsilon indicator, our DEMORS outperformed the NSGA-II in all '
    'cases." (section 8)'
)
SDC_QUOTE = (
    '"Finally, with respect to SDC, the NSGA-II outperformed our approach only in two cases." '
    "(section 8)"
)
FIGURES_QUOTE = (
    '"in problems ZDT1, ZDT2, ZDT3, ZDT4 and ZDT6, the NSGA-II is very far from the true Pareto '
    "front, whereas our DEMORS has already converged to the true Pareto front after only 3000 "
    'fitness function evaluations." (section 8)'
)
PHASE_QUOTE = (
    '"During Phase II, a local search procedure based on rough sets theory is applied for 1000 '
    "fitness function evaluations, in order to improve the solutions produced at the previous "
    'phase." (section 6)'
)
SPREAD_QUOTE = (
    '"Rough sets theory is adopted in a second stage of the search in order to improve the spread '
    'of the nondominated solutions that have been found so far." (abstract)'
)


def _has_means(pair: Comparison, problem: str, metric: str) -> bool:
    """Whether enough runs of both have a value. SDC needs three points in a result."""
    needed = min(MIN_RUNS, pair.tasks[problem].runs)
    return all(len(pair.values(problem, label, metric)) >= needed for label in pair.algorithms)


def _beats(text: str, pair: Comparison, metric: str, share: float, quote: str) -> Claim:
    """The first algorithm has the better mean on this share of the problems."""

    def judged(problems: list[str]) -> Claim:
        return claim_of_wins(
            text,
            pair.select(None, problems),
            metric,
            share * len(pair.problems) / len(problems),  # as many wins, among fewer problems
            theirs=published("demors"),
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
    """The paper says this of figures that show one run, so the median run is judged."""
    zdts = runs.among(ZDT)
    if not zdts:
        return []

    def converged(label: str) -> int:
        return sum(runs.median(problem, label, "raw_epsilon") < CONVERGED for problem in zdts)

    def evidence(label: str) -> str:
        gaps = (f"{runs.title(p)} {number(runs.median(p, label, 'raw_epsilon'), 2)}" for p in zdts)
        return f"Median raw epsilon, where we count below {CONVERGED} as converged: {listed(gaps)}."

    return [
        Claim(
            claim="It has converged on every ZDT problem.",
            verdict=grade(converged("demors"), len(zdts)),
            evidence=evidence("demors"),
            quote=FIGURES_QUOTE,
        ),
        Claim(
            claim="NSGA-II has converged on none of them.",
            verdict=grade(len(zdts) - converged("nsga2"), len(zdts)),
            evidence=evidence("nsga2"),
            quote=FIGURES_QUOTE,
        ),
    ]


def improved(replication: Replication, label: str, metric: str) -> list[str]:
    """The problems on which Phase II improves significantly more runs than it worsens."""
    from scipy.stats import binomtest

    runs = replication.comparison
    p_values = {}
    for problem in replication.problems:
        before = runs.losses(after_first_phase(problem), BEFORE, metric)
        after = runs.losses(problem, label, metric)
        better, worse = int((after < before).sum()), int((after > before).sum())
        p_values[problem] = binomtest(better, better + worse).pvalue if better > worse else 1.0
    corrected = zip(p_values, holm(list(p_values.values())), strict=True)
    return [problem for problem, p in corrected if p < ALPHA]


def _second_phase(replication: Replication, text: str, metric: str, quote: str) -> Claim:
    """Each run is set against itself before Phase II. It should gain on most problems."""
    runs = replication.comparison.select(None, replication.problems)
    merged, kept = (improved(replication, label, metric) for label in ("demors", KEPT))
    most = len(runs.problems) // 2 + 1
    over_more_de = wins(runs.select(["demors", FIRST_PHASE]), metric).significant
    evidence = (
        f"By sign tests it does on {len(merged)} of {len(runs.problems)}: "
        f"{listed(map(runs.title, merged))}. If the atoms keep equal values, it does on "
        f"{len(kept)} (verdict: {grade(len(kept), most)}). As it stands, Phase II beats going on "
        f"with DE on {len(over_more_de)} by rank-sum tests, which the paper does not claim."
    )
    return Claim(text, grade(len(merged), most), evidence, quote)


def claims(replication: Replication) -> list[Claim]:
    runs = replication.comparison.select(None, replication.problems)
    pair = runs.select(TABLE)
    improves = "Phase II improves on Phase I's result, on most problems (epsilon)."
    spreads = "It improves the spread, on most problems (SDC)."
    return [
        _beats("DEMORS beats NSGA-II in SSC on 8 of 9 problems.", pair, "ssc", 8 / 9, SSC_QUOTE),
        _beats("It beats NSGA-II in epsilon on all 9.", pair, "epsilon", 1, EPSILON_QUOTE),
        _beats("It beats NSGA-II in SDC on 7 of 9.", pair, "sdc", 7 / 9, SDC_QUOTE),
        *_convergence(runs),
        _second_phase(replication, improves, "epsilon", PHASE_QUOTE),
        _second_phase(replication, spreads, "sdc", SPREAD_QUOTE),
    ]
