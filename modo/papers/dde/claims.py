"""The claims of the DDE paper, each beside its words."""

from collections.abc import Callable, Sequence
from functools import partial

from modo.indicators import hypervolume
from modo.papers.dde.protocol import (
    CROWDING,
    EVALUATIONS,
    FRONT_SIZE,
    POPULATION,
    RESOLUTION,
    RESOLUTIONS,
    TABLE,
    reference_point,
    scaled,
)
from modo.papers.dde.recorded import recorded
from modo.papers.paper import published
from modo.papers.replication import Replication
from modo.papers.verdicts import Claim, claim_of_wins, grade, listed
from modo.problems import get_problem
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
    return Claim(
        claim="DDE reaches over 95% of SMS-EMOA's best hypervolume, on average.",
        verdict=grade(len(reached), len(objectives_of(replication))),
        evidence=f"{evidence}. Above 4 objectives, a stand-in takes the place of exact runs.",
        quote='"Our proposed DDE obtained, on average, over 95% of the best hypervolume value '
        'found by SMS-EMOA." (section 6.3)',
    )


def _time_claim(counts: list[int]) -> Claim:
    """The paper gives one figure for its whole study of many objectives."""
    seconds = {m: recorded("timings")[m]["dde"] for m in counts}
    quick = [m for m in counts if seconds[m] < TIME_SHARE * exact_seconds(m)]
    return Claim(
        claim="Over the study of many objectives, it takes under 0.1% of SMS-EMOA's time.",
        verdict=grade(sum(seconds.values()) < TIME_SHARE * sum(map(exact_seconds, counts)), 1),
        evidence=f"Taken singly, it does with {listed(quick)} objectives. Above 4, exact "
        "SMS-EMOA's time is extrapolated.",
        quote='"In terms of computational time, however, there is a significant difference, since '
        "our proposed approach required less than 0.1% of the computational time consumed by "
        'SMS-EMOA" (section 6.3)',
    )


def _only_slightly_worse(replication: Replication, counts: list[int]) -> Claim:
    """The claim is of size, and the paper's next sentence gives the measure."""
    shares = [share for m, share in shares_of(replication).items() if m in counts]
    near = sum(share > NEARLY for share in shares)
    runs = replication.comparison.select(["sms-emoa", "dde"], [scaled(m) for m in counts])
    gaps = [max(runs.mean(p, a, "gd_sum") for p in runs.problems) for a in ("dde", "sms-emoa")]
    return Claim(
        claim="That difference is slight: under 5% of the hypervolume.",
        verdict=grade(near, len(counts)),
        evidence=f"With {near} of {len(counts)} numbers of objectives. GD differs more: the sum "
        f"over {POPULATION} points is up to {number(gaps[0], 2)}, against {number(gaps[1], 2)}. "
        "The paper reports no statistical test.",
        quote='"However, quantitatively, the difference is not significant, since our approach '
        'reached only slightly worse results than SMS-EMOA." (section 6.3)',
    )


def _many_objective_claims(replication: Replication, counts: list[int]) -> list[Claim]:
    runs = replication.comparison.select(None, [scaled(m) for m in counts])
    return [
        claim_of_wins(
            "NSGA-II degrades with more objectives: DDE is nearer the front above 3.",
            runs.select(["dde", "nsga2"]),
            "gd_sum",
            theirs=published("dde"),
            quote='"NSGA-II has a quick performance degradation as we increased the number of '
            'objectives. This does not occur with SMS-EMOA or with our proposed DDE." '
            "(section 6.3)",
        ),
        claim_of_wins(
            "SMS-EMOA (an estimate above 4) has the higher hypervolume above 3.",
            runs.select(["sms-emoa", "dde"]),
            "hv",
            theirs=published("dde"),
            quote='"However, it is clear that SMS-EMOA is better than our proposed approach in '
            'terms of the performance indicators adopted." (section 6.3)',
        ),
        _only_slightly_worse(replication, counts),
    ]


def _keeps_up(mean: Mean, problem: str) -> bool:
    """In each indicator, DDE is at most 5% behind the weaker of the other two."""
    volume, *volumes = (mean(problem, a, "hv") for a in TABLE)
    distance, *distances = (mean(problem, a, "delta1") for a in TABLE)
    return volume >= NEARLY * min(volumes) and NEARLY * distance <= max(distances)


def _solves(mean: Mean, name: str) -> bool:
    problem = get_problem(name)
    whole = hypervolume(problem.pareto_front(FRONT_SIZE), reference_point(problem))
    return mean(name, "dde", "hv") >= NEARLY * whole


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
    curves = (
        '"Although it is clear that our approach has difficulties for solving DTLZ5 (which has a '
        'bias towards solutions close to the Pareto front) it could easily solve DTLZ6" '
        "(section 6.2)"
    )
    return [
        *on_means(
            "DDE is competitive on continuous fronts: in neither indicator is it 5% behind both "
            "baselines.",
            CONTINUOUS,
            _keeps_up,
            '"Our preliminary results indicate that our proposed approach is competitive with '
            "respect to these two MOEAs for continuous problems having two and three objective "
            'functions." (abstract)',
        ),
        *best(
            "DDE is best on the multi-frontal DTLZ1 and DTLZ3 (Δ1).",
            TABLE,
            problems=["dtlz1", "dtlz3"],
            quote='"The results obtained by our approach in highly multi-frontal problems such as '
            "DTLZ1 and DTLZ3 (see Figure 3) are significantly better than those obtained by the "
            'two other MOEAs" (section 6.2)',
        ),
        *replication.claim(
            "Its selection does not suit the discontinuous ZDT3 and DTLZ7: crowding does better "
            "in its place (Δ1).",
            [CROWDING, "dde"],
            "delta1",
            DISCONTINUOUS,
            quote='"it is not well-suited for MOPs in which the Pareto front is discontinuous ... '
            "However, in our experiments, we found the first feature to generate difficulties to "
            'NSGA-II and SMS-EMOA as well" (section 7)',
        ),
        *on_means(
            "It is not much worse on DTLZ7: in neither indicator is it 5% behind both baselines.",
            ["dtlz7"],
            _keeps_up,
            '"the quality of the outcome sets generated by DDE in this case was not much worse '
            "than those produced by either NSGA-II or SMS-EMOA in terms of the chosen indicators"
            '." (section 6.2)',
        ),
        *best(
            "It struggles on DTLZ5, where NSGA-II beats it.",
            ["nsga2", "dde"],
            problems=["dtlz5"],
            quote=curves,
        ),
        *on_means(
            "It solves DTLZ6: it has 95% of the true front's hypervolume.",
            ["dtlz6"],
            _solves,
            curves,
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
            "A reference set smaller than the population does harm (DTLZ2, r = 3 and 5).",
            runs.select(["dde", *coarse]),
            "hv",
            quote='"If the reference set is too small (i.e., if it has less points than the '
            'population), then the quality of the outcome set drastically decreases" (section 5.1)',
        ),
        Claim(
            claim="One of over twice its size gains nothing (r = 20 and 40).",
            verdict=grade(len(fine) - int(gains.sum()), len(fine)),
            evidence=f"Hypervolume: {listed(means)}.",
            quote='"If the reference set is too large (i.e., if it has at least twice as many '
            "points as the population), then the computational cost of our approach increases "
            '..., while the quality of the outcome set does not improve." (section 5.1)',
        ),
    ]


def claims(replication: Replication) -> list[Claim]:
    found = []
    if counts := objectives_of(replication):
        found.append(_hypervolume_claim(replication))
    if many := [m for m in counts if m >= MANY]:
        found.append(_time_claim(counts))
        found += _many_objective_claims(replication, many)
    found += _table_claims(replication)
    if "dtlz2" in replication.comparison.problems:
        found += _resolution_claims(replication)
    return found
