"""The tables of the DEMORS replication."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from statistics import mean
from typing import Any

from modo.core.rows import Row
from modo.papers.demors.protocol import (
    FIRST_PHASE,
    FROZEN,
    HALF_BOX,
    HALF_F,
    KEPT,
    METRICS,
    OTHER_SCALE,
    RESIZED,
    TABLE,
)
from modo.papers.demors.scale import FITTED_TO_SSC, REFERENCE, UPPER
from modo.papers.marks import marked, with_legend
from modo.papers.paper import PRINTED, Place, place_of, published
from modo.papers.replication import Replication
from modo.papers.scorecards import grid, ours_and_theirs, tally
from modo.papers.verdicts import MIN_RUNS, Claim, grade, listed
from modo.study.cells import bold, formatted, number
from modo.study.table import Table

MANY_TIED = 5  # variables; so many on a bound leave a uniform point next to no chance


def _table_1(caption: str, replication: Replication, reading: str = "default") -> Table:
    algorithms = TABLE if reading == "default" else ["demors"]
    layout: Any = {"deviations": True, "digits": 4, "reading": reading}
    table = grid(replication, caption, metrics=METRICS, algorithms=algorithms, **layout)
    title = replication.comparison.title
    for cell in replication.cells(reading=reading):
        made = replication.comparison.tasks[cell["problem"]].runs
        if cell["runs"] < min(MIN_RUNS, made):
            problem, label, metric = map(title, place_of(cell))
            table.caption += (
                f" {label} has an {metric} on {problem} in {cell['runs']} of {made} runs."
            )
    return table


def _raw(metric: str, replication: Replication) -> Table:
    return replication.comparison.select([*TABLE, "demors" + PRINTED]).summary(metric)


def _scale(replication: Replication) -> Table:
    fits = {
        (fit["problem"], fit["fitted_to"], fit["reference"]): fit
        for fit in replication.probes["calibration"]
    }
    theirs = published("demors")

    def highest(fit: Row, needed: float) -> str:
        return bold(formatted(fit["highest_ssc"], ".4f"), fit["highest_ssc"] < needed)

    title = replication.comparison.title
    rows = []
    for problem in replication.problems:
        metric = "ssc" if problem in FITTED_TO_SSC else "epsilon"
        needed = max(theirs[problem, label, "ssc"]["mean"] for label in TABLE)
        row = {
            "problem": title(problem),
            "upper bound": number(float(UPPER[problem])),
            "fitted to NSGA-II's": title(metric),
            "best published SSC": formatted(needed, ".4f"),
            "true front's SSC": highest(fits[problem, metric, REFERENCE], needed),
            "on the other scale": highest(fits[problem, "ssc", 1.0], needed),
        }
        rows.append(row)
    return Table(
        rows,
        "Our scale. The last column has the true front's SSC on another scale, whose bounds are "
        "all fitted to NSGA-II's SSC, with a box that reaches to 1. A bold value is below the "
        "published SSC, which would then be impossible.",
    )


def _matches_on(replication: Replication, label: str, ending: str) -> str:
    """How many of an algorithm's cells match on a scale, of those that are evidence there."""
    if not ending:
        return replication.count(algorithm=label)
    highest = {
        fit["problem"]: fit["highest_ssc"]
        for fit in replication.probes["calibration"]
        if (fit["fitted_to"], fit["reference"]) == ("ssc", 1.0)
    }
    verdicts = []
    for cell in replication.cells(algorithm=label):
        problem, _, metric = place = place_of(cell)
        is_fitted = (label, metric) == ("nsga2", "ssc")
        is_impossible = metric == "ssc" and cell["published"] > highest[problem]
        if not is_fitted and not is_impossible:
            verdicts.append(replication.judge(place, (problem, label, metric + ending))["verdict"])
    return f"{verdicts.count('matches')} of {len(verdicts)}"


def _two_scales(replication: Replication) -> Table:
    seeds = {"reported": replication, "second": replication.second}
    rows = [
        {"scale": scale, "seeds": name}
        | {runs.comparison.title(label): _matches_on(runs, label, ending) for label in TABLE}
        for scale, ending in {"ours": "", "the other": OTHER_SCALE}.items()
        for name, runs in seeds.items()
        if runs is not None
    ]
    return Table(
        rows, "Published means that match, without those that were fitted or are impossible."
    )


def _changes(place: Place) -> dict[str, Place]:
    """Where our runs of one of DEMORS's cells are, after each single change that we tried."""
    problem, label, metric = place
    changes = {
        "the other scale": (problem, label, metric + OTHER_SCALE),
        "F = 0.5": (problem, HALF_F, metric),
        "ties kept": (problem, KEPT, metric),
        "the resized grid": (problem, RESIZED, metric),
        "the text as printed": (problem, label + PRINTED, metric),
    }
    if problem == "zdt4":
        changes["variables in [0, 5]"] = (HALF_BOX, label, metric)
    return changes


def _remedies(replication: Replication, place: Place) -> list[str]:
    """The changes with which a cell matches, on both sets of seeds if there are two."""
    return [
        change
        for change, ours in _changes(place).items()
        if ours[:2] in replication.comparison.entries
        and all(cell["verdict"] == "matches" for cell in replication.on_all_seeds(place, ours))
    ]


def _misses(replication: Replication) -> Table:
    title = replication.comparison.title
    missed = [c for c in replication.cells(algorithm="demors") if c["verdict"] != "matches"]
    rows = []
    for cell in missed:
        found = "; ".join(_remedies(replication, place_of(cell)))
        otherwise = "too few runs have a value" if cell["runs"] < MIN_RUNS else "unexplained"
        row = {
            "problem": title(cell["problem"]),
            "metric": title(cell["metric"]),
            **ours_and_theirs(replication, cell),
            "runs with a value": cell["runs"],
            "matches with": found or f"none: {otherwise}",
        }
        rows.append(row)
    return with_legend(
        rows,
        "DEMORS's means that do not match, and each single change that makes one match on every "
        f"set of seeds. Tried: {listed(_changes(('zdt1', 'demors', 'ssc')))}; and on ZDT4, "
        "variables in [0, 5].",
    )


def _phases(replication: Replication) -> Table:
    runs = replication.comparison
    return runs.select([FIRST_PHASE, "demors", KEPT, FROZEN], replication.problems).summary()


def _acceptance(replication: Replication) -> Table:
    groups = defaultdict(list)
    for run in replication.probes["acceptance"]:
        groups[run["problem"], run["ties"]].append(run)
    rows = [
        {
            "problem": replication.comparison.title(problem),
            "ties": ties,
            "variables tied at a bound": formatted(mean(run["tied"] for run in runs), ".1f"),
            "Phase II points in the result": formatted(mean(run["new"] for run in runs), ".1f"),
            "runs with none": f"{sum(run['new'] == 0 for run in runs)} of {len(runs)}",
        }
        for (problem, ties), runs in groups.items()
    ]
    return Table(rows, "What Phase II adds. The paper merges tied values. Means over runs.")


def _grid_sizes(replication: Replication) -> Table:
    caption = "Points kept of the curve x^p + y^p = 1, with 100 boxes an axis."
    return Table(replication.probes["grid"], caption)


def _three_objectives(replication: Replication) -> Table:
    runs = replication.comparison
    rows = []
    for problem in runs.problems:
        if (problem, RESIZED) not in runs.entries:
            continue
        for label in ("demors", RESIZED, "nsga2"):
            row = {"problem": runs.title(problem), "algorithm": runs.title(label)}
            row["points"] = formatted(runs.mean(problem, label, "points"), ".0f")
            row |= {runs.title(m): number(runs.mean(problem, label, m), 3) for m in METRICS}
            rows.append(row)
    return Table(rows, "Three objectives, with 14 boxes an axis and with a resized grid. Means.")


def _stalls(replication: Replication) -> list[Claim]:
    merged = [run for run in replication.probes["acceptance"] if run["ties"] == "merged"]
    tied = [run for run in merged if run["tied"] >= MANY_TIED]
    if not tied:
        return []
    stalled = sum(run["new"] == 0 for run in tied)
    finding = Claim(
        claim="Phase II as printed accepts nothing once variables are tied at a bound.",
        verdict=grade(stalled, len(tied)),
        evidence=f"It added no point in {stalled} of the {len(tied)} ZDT runs with {MANY_TIED} "
        "or more such variables.",
    )
    return [finding]


def _half_box(replication: Replication) -> list[Claim]:
    if HALF_BOX not in replication.comparison.problems:
        return []

    def matches(problem: str) -> int:
        places = [(("zdt4", "demors", m), (problem, "demors", m)) for m in ("ssc", "epsilon")]
        return sum(replication.judge(place, ours)["verdict"] == "matches" for place, ours in places)

    in_full_box, half = matches("zdt4"), matches(HALF_BOX)
    finding = Claim(
        claim="Hypothesis: the ZDT4 result appears only with a lower bound of 0.",
        verdict="fails" if in_full_box else grade(half, 2),
        evidence=f"Of its SSC and epsilon, {in_full_box} match on [-5, 5] and {half} on [0, 5]. No "
        "match could prove the hypothesis.",
    )
    return [finding]


def _findings(replication: Replication) -> Table:
    """Three suspicions that are ours, and not claims of the paper."""
    text = "Phase I alone beats the hybrid on 8 of 9 problems (epsilon)."
    found = [
        *replication.claim(text, [FIRST_PHASE, "demors"], "epsilon", share=8 / 9),
        *_stalls(replication),
        *_half_box(replication),
    ]
    return Table(
        {"suspicion": c.claim, "verdict": marked(c.verdict), "evidence": c.evidence} for c in found
    )


TABLES: dict[str, Callable[[Replication], Table]] = {
    "verdicts": tally,
    "scale": _scale,
    "two-scales": _two_scales,
    "table-1": partial(_table_1, "Table 1, on our scale: mean (σ)."),
    "table-1-as-printed": partial(
        _table_1, "Table 1's DEMORS, as printed: mean (σ).", reading="as-printed"
    ),
    "raw-epsilon": partial(_raw, "raw_epsilon"),
    "raw-hypervolume": partial(_raw, "raw_hv"),
    "misses": _misses,
    "phases": _phases,
    "acceptance": _acceptance,
    "grid-sizes": _grid_sizes,
    "three-objectives": _three_objectives,
    "findings": _findings,
}
