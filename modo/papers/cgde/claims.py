"""The claims of the CGDE paper, and their tests."""

from dataclasses import replace
from functools import partial

from modo.papers.cgde.protocol import (
    AT_THEIR_BEST,
    DEFAULTS,
    FIXED_CR,
    FIXED_F,
    MUTATIONS,
    NO_PREVIOUS,
    REAL_RIVALS,
    RIVALS,
    SAME_CR,
    TABLE,
)
from modo.papers.replication import Replication, published
from modo.papers.verdicts import Claim, claim_of_wins, published_wins, wins
from modo.study.comparison import Comparison

MAJORITY = 9 / 16  # of the problems, where the paper gives no count

BEST = '"it achieves the best results in 12 out of 16 benchmark problems" (section IV-C)'
CAUSE = (
    '"the success of CGDE-NSGA-II should benefit from the newly developed cross-generation '
    'mutation operators as well as the dynamic parameters" (section IV-C)'
)


def early(runs: Comparison) -> Comparison:
    """The same runs, scored at their first snapshot: after a tenth of the budget."""
    entries = {}
    for place, entry in runs.entries.items():
        pairs = zip(entry.rows, entry.curves, strict=True)
        entries[place] = replace(entry, rows=[row | {"igd": curve[0]} for row, curve in pairs])
    return Comparison(runs.tasks, entries, runs.title)


def _best_means(runs: Comparison, labels: list[str]) -> int:
    """On how many problems the first of these has the best mean."""
    return len(wins(runs.select(labels), "igd").on_average)


def beats_published_rivals(runs: Comparison, problem: str) -> bool:
    """Whether our CGDE's mean is below all seven rivals' in Table I."""
    best_rival = min(published("cgde")[problem, name, "igd"]["mean"] for name in RIVALS)
    return bool(runs.mean(problem, "cgde", "igd") < best_rival)


def _headline(replication: Replication) -> list[Claim]:
    runs = replication.comparison
    best = partial(replication.claim, metric="igd", share=12 / 16, by_means=True)
    (as_published,) = best(
        "CGDE is best on 12 of 16 problems, against the five real rivals as published.",
        ["cgde", *REAL_RIVALS],
        quote=BEST,
    )
    ahead = sum(beats_published_rivals(runs, problem) for problem in runs.problems)
    other_counts = (
        f"Best mean on {_best_means(runs, TABLE)} with our two reconstructions too, and on {ahead} "
        "against the seven published columns."
    )
    text = "The same, with each rival under its best reading for each problem."
    at_their_best = best(text, ["cgde", *AT_THEIR_BEST], quote="The same")
    return [as_published.adding(other_counts), *at_their_best]


def _against_control(replication: Replication) -> Claim:
    (claim,) = replication.claim(
        "It beats NSGA-II-DE on 14 of 16.",
        ["cgde", "nsga2-de"],
        "igd",
        share=14 / 16,
        by_means=True,
        quote='"outperforms original NSGA-II-DE in 14 out of 16 problems" (section IV-C)',
    )
    count = _best_means(replication.comparison, ["cgde", "nsga2-de", DEFAULTS["nsga2-de"], SAME_CR])
    return claim.adding(f"Against the best of its three readings, best mean on {count}.")


def _control_never_best(runs: Comparison) -> Claim:
    others = [name for name in REAL_RIVALS if name != "nsga2-de"]
    control_first = runs.select(["nsga2-de", "cgde", *others])
    ours = wins(control_first, "igd").on_average
    theirs = published_wins(published("cgde"), control_first, "igd")
    return Claim(
        claim="NSGA-II-DE is best on no problem.",
        verdict="fails" if ours else "holds",
        evidence=f"Best mean on {len(ours)} of {len(runs.problems)}.",
        quote='"the latter cannot give the best performance in any of the benchmarks" '
        "(section IV-C)",
        on_published="fails" if theirs else "holds",
    )


def _helps(text: str, runs: Comparison, without: list[str], quote: str) -> Claim:
    """A claim that the paper shows no table for: CGDE should win its tests on most problems."""
    return claim_of_wins(text, runs.select(["cgde", *without]), "igd", MAJORITY, quote=quote)


def _stochastic_cr(runs: Comparison) -> Claim:
    """The paper's word is "consistently", so the deviations are given too."""
    claim = _helps(
        "Stochastic Cr helps, against Cr fixed mid-interval.",
        runs,
        [FIXED_CR],
        '"a stochastic Cr could make the algorithm perform more consistently" (section III-B3)',
    )
    steadier = sum(
        runs.deviation(p, "cgde", "igd") < runs.deviation(p, FIXED_CR, "igd") for p in runs.problems
    )
    return claim.adding(f"Smaller deviation on {steadier}.")


def claims(replication: Replication) -> list[Claim]:
    runs = replication.comparison
    at_first = early(runs)
    return [
        *_headline(replication),
        _against_control(replication),
        _control_never_best(runs),
        _helps(
            "It converges faster than NSGA-II-DE: it leads after a tenth of the budget.",
            at_first,
            ["nsga2-de"],
            '"the converging speed could be increased" (section I)',
        ),
        _helps(
            "The previous generation speeds up convergence, by the same measure.",
            at_first,
            [NO_PREVIOUS],
            '"the convergence is sped up by guiding the searching direction with information '
            'across generations" (section III-A5)',
        ),
        _helps("The previous generation improves the result.", runs, [NO_PREVIOUS], CAUSE),
        _helps(
            "Both mutations together beat either alone on most problems.",
            runs,
            MUTATIONS,
            '"better than the versions with only one of them in most testing problems" '
            "(section III-A4)",
        ),
        _helps(
            "Self-tuning F helps, against F fixed mid-interval.",
            runs,
            [FIXED_F],
            '"will gradually evolve the value of F to make it more suitable for current problem" '
            "(section III-B2)",
        ),
        _stochastic_cr(runs),
    ]
