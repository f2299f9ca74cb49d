"""The claims of the DDE paper, each beside its words."""

from collections.abc import Callable, Sequence
from functools import partial

from modo.papers.dde.protocol import (
    EQUATION_21,
    EVALUATIONS,
    RESOLUTION,
    RESOLUTIONS,
    TABLE,
    scaled,
)
from modo.papers.dde.recorded import recorded
from modo.papers.replication import Replication, published
from modo.papers.verdicts import Claim, claim_of_wins, grade, listed
from modo.study.cells import number

NEARLY = 0.95  # the share of a rival's hypervolume that section 6.3 calls competitive
TIME_SHARE = 0.001  # section 6.3
MANY = 4  # objectives, by section 1
CONTINUOUS = "zdt1", "zdt2", "zdt4", "zdt6", "dtlz1", "dtlz2", "dtlz3", "dtlz4"  # and no curves
DISCONTINUOUS = "zdt3", "dtlz7"

Mean = Callable[[str, str, str], float]  # of a problem, an algorithm and a metric


def objectives_of(replication: Replication) -> list[int]:
    return [m for m in RESOLUTION if scaled(m) in replication.comparison.problems]


def is_estimate(replication: Replication, n_obj: int) -> bool:
    return replication.comparison.entries[scaled(n_obj), "sms-emoa"].estimate


def best_run(replication: Replication, n_obj: int) -> float:
    """The highest hypervolume of our SMS-EMOA's runs."""
    return float(replication.comparison.values(scaled(n_obj), "sms-emoa", "hv").max())


def reference_hypervolume(replication: Replication, n_obj: int) -> float:
    """The best hypervolume that exact SMS-EMOA has, or is taken to have where ours estimates."""
    volumes = [best_run(replication, n_obj)]
    papers_budget = replication.comparison.tasks[scaled(n_obj)].evaluations == 2 * EVALUATIONS
    if papers_budget and is_estimate(replication, n_obj):
        measurements = recorded("stand-ins"), recorded("exact-run")
        volumes += [rows[n_obj]["hv"] for rows in measurements if n_obj in rows]
    return max(volumes)


def shares_of(
    replication: Replication,
    label: str = "dde",
    of: Callable[[Replication, int], float] = reference_hypervolume,
) -> dict[int, float]:
    """An algorithm's mean hypervolume as a share of SMS-EMOA's best, by number of objectives."""
    return {
        m: replication.mean(scaled(m), label, "hv") / of(replication, m)
        for m in objectives_of(replication)
        if (scaled(m), label) in replication.comparison.entries and of(replication, m) > 0
    }


def exact_seconds(n_obj: int) -> float:
    """The least time that any exact SMS-EMOA of ours was measured or extrapolated to take."""
    row = recorded("timings")[n_obj]
    if n_obj <= MANY:
        return float(row["sms-emoa"])
    return float(min(row[form] for form in ("incremental", "afresh") if form in row))


def _hypervolume_claim(replication: Replication) -> Claim:
    shares = shares_of(replication)
    reached = [m for m, share in shares.items() if share > NEARLY]
    evidence = f"With {len(reached)} of {len(shares)} numbers of objectives"
    if shares:
        evidence += f": from {min(shares.values()):.1%} to {max(shares.values()):.1%}"
    evidence += ". Above 4 objectives, a stand-in takes the place of exact runs."
    if coarser := shares_of(replication, EQUATION_21):
        each = listed(f"{share:.1%} with {m}" for m, share in coarser.items())
        evidence += f" At equation 21's resolution: {each}."
    return Claim(
        claim="DDE reaches over 95% of SMS-EMOA's hypervolume.",
        verdict=grade(len(reached), len(objectives_of(replication))),
        evidence=evidence,
        quote='"on average, over 95% of the best hypervolume value found by SMS-EMOA" (6.3)',
    )


def _time_claim(counts: list[int]) -> Claim:
    times = recorded("timings")
    quick = [m for m in counts if times[m]["dde"] < TIME_SHARE * exact_seconds(m)]
    against_afresh = [m for m in counts if times[m]["dde"] < TIME_SHARE * times[m]["afresh"]]
    return Claim(
        claim="It takes under 0.1% of SMS-EMOA's time.",
        verdict=grade(len(quick), len(counts)),
        evidence=f"It does with {listed(quick)} objectives. Exact SMS-EMOA's time is extrapolated "
        "above 4, and above 6 it is that of a form that computes every contribution afresh. "
        f"Against that form throughout, it does with {listed(against_afresh)}.",
        quote='"less than 0.1% of the computational time consumed by SMS-EMOA" (6.3)',
    )


def _many_objective_claims(replication: Replication, counts: list[int]) -> list[Claim]:
    runs = replication.comparison.select(None, [scaled(m) for m in counts])
    against_sms = runs.select(["sms-emoa", "dde"])
    ties = int(against_sms.tests("hv")["outcome"].eq("tie").sum())
    return [
        claim_of_wins(
            "NSGA-II degrades with more objectives: DDE is nearer the front above 3.",
            runs.select(["dde", "nsga2"]),
            "gd_sum",
            theirs=published("dde"),
            quote='"NSGA-II has a quick performance degradation" (6.3)',
        ),
        claim_of_wins(
            "SMS-EMOA (an estimate above 4) has the higher hypervolume above 3.",
            against_sms,
            "hv",
            theirs=published("dde"),
            quote='"SMS-EMOA is better than our proposed approach" (6.3)',
        ),
        Claim(
            claim="That difference is not significant.",
            verdict=grade(ties, len(counts)),
            evidence=f"Rank-sum tests find no difference with {ties} of {len(counts)} numbers of "
            "objectives. The paper reports no test, and may mean only that it is small.",
            quote='"the difference is not significant" (6.3)',
        ),
    ]


def _keeps_up(mean: Mean, problem: str) -> bool:
    return mean(problem, "dde", "hv") >= NEARLY * max(mean(problem, a, "hv") for a in TABLE)


def _is_beaten(mean: Mean, problem: str) -> bool:
    return mean(problem, "dde", "delta1") > min(mean(problem, a, "delta1") for a in TABLE)


def _published_mean(problem: str, algorithm: str, metric: str) -> float:
    return float(published("dde")[problem, algorithm, metric]["mean"])


def _claim_on_means(
    replication: Replication,
    text: str,
    problems: Sequence[str],
    test: Callable[[Mean, str], bool],
    quote: str,
) -> list[Claim]:
    """The claim that each of these problems passes a test of Table 3's means."""
    runs = replication.comparison
    present = runs.among(problems)
    if not present:
        return []
    ours = [runs.title(p) for p in present if not test(replication.mean, p)]
    theirs = [runs.title(p) for p in present if not test(_published_mean, p)]
    claim = Claim(
        claim=text,
        verdict=grade(len(present) - len(ours), len(present)),
        evidence=f"On {len(present) - len(ours)} of {len(present)}. Exceptions: "
        f"{listed(ours)}; in the paper's table, {listed(theirs)}.",
        quote=quote,
        on_published=grade(len(present) - len(theirs), len(present)),
    )
    return [claim]


def _table_claims(replication: Replication) -> list[Claim]:
    on_means = partial(_claim_on_means, replication)
    best = partial(replication.claim, metric="delta1", by_means=True)
    return [
        *on_means(
            "DDE is competitive on continuous fronts: it has 95% of the best hypervolume.",
            CONTINUOUS,
            _keeps_up,
            '"competitive ... for continuous problems having two and three objective functions" '
            "(abstract)",
        ),
        *best(
            "DDE is best on the multi-frontal DTLZ1 and DTLZ3 (Delta_1).",
            TABLE,
            problems=["dtlz1", "dtlz3"],
            quote='"significantly better than those obtained by the two other MOEAs" (6.2)',
        ),
        *on_means(
            "It is weak on the discontinuous ZDT3 and DTLZ7: a rival has the lower Delta_1.",
            DISCONTINUOUS,
            _is_beaten,
            '"not well-suited for MOPs in which the Pareto front is discontinuous" (7)',
        ),
        *on_means(
            "It is not much worse on DTLZ7: it has 95% of the best hypervolume.",
            ["dtlz7"],
            _keeps_up,
            '"not much worse than those produced by either NSGA-II or SMS-EMOA" (6.2)',
        ),
        *best(
            "It struggles on DTLZ5, where NSGA-II beats it.",
            ["nsga2", "dde"],
            problems=["dtlz5"],
            quote='"has difficulties for solving DTLZ5" (6.2)',
        ),
        *best(
            "It is best on DTLZ6.",
            TABLE,
            problems=["dtlz6"],
            quote='"it could easily solve DTLZ6" (6.2)',
        ),
    ]


def _resolution_claims(replication: Replication) -> list[Claim]:
    runs = replication.comparison.select(None, ["dtlz2"])
    labels = list(RESOLUTIONS)
    coarse, fine = labels[:2], labels[2:]
    gains = runs.select(["dde", *fine]).tests("hv")["outcome"].eq("loss")
    means = (f"{runs.title(a)} {number(runs.mean('dtlz2', a, 'hv'))}" for a in ["dde", *fine])
    return [
        claim_of_wins(
            "A resolution below equation 21's does harm (DTLZ2).",
            runs.select(["dde", *coarse]),
            "hv",
            quote='"the quality of the outcome set drastically decreases" (5.1)',
        ),
        Claim(
            claim="A much higher one gains nothing.",
            verdict=grade(len(fine) - int(gains.sum()), len(fine)),
            evidence=f"Hypervolume: {listed(means)}.",
            quote='"the quality of the outcome set does not improve" (5.1)',
        ),
    ]


def claims(replication: Replication) -> list[Claim]:
    found = []
    if counts := objectives_of(replication):
        found += [_hypervolume_claim(replication), _time_claim(counts)]
    if many := [m for m in counts if m >= MANY]:
        found += _many_objective_claims(replication, many)
    found += _table_claims(replication)
    if "dtlz2" in replication.comparison.problems:
        found += _resolution_claims(replication)
    return found
