"""The tables of the DDE replication."""

from itertools import product
from typing import Any

from modo.core.rows import Row
from modo.papers.dde.claims import best_run, is_estimate, objectives_of, shares_of
from modo.papers.dde.protocol import (
    CROWDING,
    DTLZ1_SIZES,
    EQUATION_21,
    ESTIMATED,
    GUESSED,
    LONGER,
    REFERENCE,
    RESOLUTION,
    RESOLUTIONS,
    SUSPECTS,
    TABLE,
    UNFORCED,
    USUAL_REFERENCE,
    scaled,
    sized,
)
from modo.papers.dde.recorded import recorded
from modo.papers.marks import UNSTEADY, marked, with_legend
from modo.papers.paper import PRINTED, published
from modo.papers.replication import Replication
from modo.papers.scorecards import grid, judged_mean
from modo.study.cells import Text, formatted, number
from modo.study.table import Table

METRICS = "delta1", "hv"
MERGED = *GUESSED, 10  # the numbers of objectives whose cells are empty in our copy of Table 4
WINNERS = {"win": "Δp", "tie": "neither", "loss": "crowding"}
RECORDED = "This is a recorded measurement with the paper's settings."


def table_1(replication: Replication) -> Table:
    runs = replication.comparison
    problems = {runs.title(name): runs.tasks[name].problem for name in replication.problems}
    rows = (
        {"problem": t, "variables": p.n_var, "objectives": p.n_obj} for t, p in problems.items()
    )
    return Table(rows, "Table 1: the sizes of the problems, as we ran them.")


def table_2(replication: Replication) -> Table:
    dde, nsga2, sms_emoa = map(replication.algorithm, TABLE)
    resolution = dde.resolution or "by equation 21"
    columns = {
        "DDE": {"F": dde.scale, "Cr": dde.crossover, "p": dde.p, "resolution r": resolution},
        "NSGA-II": {"crossover rate": nsga2.crossover, **_sbx_and_mutation(nsga2)},
        "SMS-EMOA": _sbx_and_mutation(sms_emoa),
    }
    settings = dict.fromkeys(name for column in columns.values() for name in column)
    rows = (
        {"setting": name} | {title: str(column.get(name, "")) for title, column in columns.items()}
        for name in settings
    )
    return Table(rows, "Table 2: the algorithms' settings, as we ran them. n counts the variables.")


def _sbx_and_mutation(algorithm: Any) -> Row:
    return {
        "mutation rate": algorithm.mutation or "1/n",
        "crossover index": f"{algorithm.crossover_index:g}",
        "mutation index": f"{algorithm.mutation_index:g}",
    }


def table_4(replication: Replication) -> Table:
    rows = (
        {
            "objectives": n_obj,
            "resolution r": RESOLUTION[n_obj],
            "source": "inferred" if n_obj in MERGED else "printed",
        }
        for n_obj in objectives_of(replication)
    )
    caption = (
        "Table 4: DDE's resolutions. Our copy of the paper has lost this table's merged cells."
    )
    return Table(rows, caption)


def table_3(replication: Replication) -> Table:
    runs = replication.comparison
    others = [f"{runs.title(p)} {REFERENCE[p]}" for p in runs.among(REFERENCE)]
    caption = f"Table 3. The hypervolume's reference point is {USUAL_REFERENCE} in every objective"
    caption += f", but on {' and '.join(others)}." if others else "."
    return grid(replication, caption, metrics=METRICS, algorithms=TABLE, digits=4)


def as_printed(replication: Replication) -> Table:
    caption = "DDE's columns of Table 3, with Algorithm 2 as printed."
    return grid(
        replication, caption, metrics=METRICS, algorithms=["dde"], digits=4, reading="as-printed"
    )


def _winners(replication: Replication, metric: str) -> dict[str, str]:
    runs = replication.comparison.select(["dde", CROWDING])
    if metric not in runs.metrics:
        return {}
    tests = runs.tests(metric)
    return dict(zip(tests["problem"], tests["outcome"].map(WINNERS), strict=True))


def ablation(replication: Replication) -> Table:
    runs = replication.comparison
    rows: dict[str, Row] = {}
    for metric in METRICS:
        name = runs.title(metric)
        again = _winners(replication.second or replication, metric)
        for problem, winner in _winners(replication, metric).items():
            row = rows.setdefault(problem, {"problem": runs.title(problem)})
            row[f"{name} by Δp"] = number(runs.mean(problem, "dde", metric))
            row[f"{name} by crowding"] = number(runs.mean(problem, CROWDING, metric))
            row[f"better {name}"] = winner if again[problem] == winner else winner + UNSTEADY
    return Table(
        rows.values(),
        "DDE with its own selection, and with NSGA-II's rank and crowding in its place: means, and "
        "the better one by rank-sum tests at 5% with Holm's correction over each column. "
        f"{UNSTEADY} another outcome on a second set of seeds.",
    )


def misses(replication: Replication) -> Table:
    runs = replication.comparison
    looked_at = [
        *(("zdt4", label) for label in ["dde", UNFORCED, *SUSPECTS["zdt4"], CROWDING]),
        (LONGER, "dde"),
        ("dtlz1", "dde"),
        ("dtlz3", "dde"),
        *(("dtlz5", label) for label in ["dde", *SUSPECTS["dtlz5"], "dde" + PRINTED]),
    ]
    rows = []
    for task, label in looked_at:
        if (task, label) not in runs.entries:
            continue
        problem = runs.tasks[task].problem.name
        row: Row = {"problem": runs.title(task), "algorithm": runs.title(label)}
        for metric in METRICS:
            place = problem, "dde", metric
            row[runs.title(metric)] = judged_mean(replication, place, (task, label, metric))
            row[f"published {runs.title(metric)}"] = number(published("dde")[place]["mean"], 3)
        row["median run"] = number(runs.median(task, label, "delta1"), 3)
        row["worst run"] = number(runs.values(task, label, "delta1").max(), 3)
        for metric in ("gd", "igd", "front_delta1"):
            row[runs.title(metric)] = number(runs.mean(task, label, metric), 3)
        rows.append(row)
    return with_legend(
        rows,
        "DDE's misses, with one thing changed at a time. The median and the worst run are by "
        f"{runs.title('delta1')}.",
    )


def forced_variable(replication: Replication) -> Table:
    runs = replication.comparison
    rows = []
    for metric, problem in product(METRICS, replication.problems):
        place = problem, "dde", metric
        row: Row = {"metric": runs.title(metric), "problem": runs.title(problem)}
        row["published"] = number(published("dde")[place]["mean"], 3)
        row["with it"] = judged_mean(replication, place)
        row["without it"] = judged_mean(replication, place, (problem, UNFORCED, metric))
        rows.append(row)
    caption = "DDE with and without the variable that line 12 always takes from the mutant."
    return with_legend(rows, caption)


def dtlz1_size(replication: Replication) -> Table:
    runs = replication.comparison
    if "dtlz1" not in runs.problems:
        return Table([])
    own_size = runs.tasks["dtlz1"].problem.n_var
    places = {
        f"{runs.title(metric)} {runs.title(algorithm)}": ("dtlz1", algorithm, metric)
        for metric in METRICS
        for algorithm in TABLE
    }
    theirs = {name: number(published("dde")[place]["mean"], 3) for name, place in places.items()}
    rows: list[Row] = [{"variables": "published", "seeds": ""} | theirs]
    for seeds, source in {"second": replication.second, "reported": replication}.items():
        if source is None:
            continue
        for size in sorted({own_size, *DTLZ1_SIZES}):
            task = "dtlz1" if size == own_size else sized(size)
            row: Row = {"variables": str(size), "seeds": seeds}
            for name, place in places.items():
                cell = source.judge(place, (task, *place[1:]))
                row[name] = marked(cell["verdict"], number(cell["measured"], 3))
            rows.append(row)
    return with_legend(rows, "DTLZ1's row of Table 3, by number of variables.")


def resolution(replication: Replication) -> Table:
    runs = replication.comparison
    if "dtlz2" not in runs.problems:
        return Table([])
    return runs.select(["dde", *RESOLUTIONS], ["dtlz2"]).summary("hv")


def scaling(replication: Replication) -> Table:
    runs = replication.comparison
    rows = []
    for n_obj in objectives_of(replication):
        task = scaled(n_obj)
        row: Row = {"objectives": n_obj, "r": RESOLUTION[n_obj]}
        for label in [*TABLE, "dde" + PRINTED]:
            column = f"{runs.title('hv')} {runs.title(label)}"
            row[column] = number(replication.mean(task, label, "hv"))
        error = max(runs.mean(task, label, "hv_error") for label in TABLE)
        row["sampling error"] = number(error, 1) if error else "exact"
        for label in TABLE:
            row[f"GD {runs.title(label)}"] = number(runs.mean(task, label, "gd_sum"), 3)
        rows.append(row)
    return Table(
        rows,
        "The means behind Figure 4, with Table 4's resolutions r. SMS-EMOA is an estimate above 4 "
        "objectives. As in the paper, GD is here the sum of the distances of all 200 points. The "
        "sampling error is that of one run's hypervolume.",
    )


def share(replication: Replication) -> Table:
    stand_ins = recorded("stand-ins")
    exact_runs = recorded("exact-run")
    shares = {
        "DDE's share of the estimate": shares_of(replication, of=best_run),
        Text("DDE's share", "DDE's share of the exact run or stand-in"): shares_of(replication),
        "at equation 21's lower bound": shares_of(replication, EQUATION_21),
    }
    rows = []
    for n_obj in objectives_of(replication):
        best = best_run(replication, n_obj)
        if is_estimate(replication, n_obj):
            volumes = {"exact": exact_runs.get(n_obj, {}).get("hv"), "estimate": best}
        else:
            volumes = {"exact": best, "estimate": None}
            shares["DDE's share of the estimate"].pop(n_obj, None)
        volumes["stand-in"] = stand_ins.get(n_obj, {}).get("hv")
        row: Row = {"objectives": n_obj}
        row |= {name: number(value, 5) if value else "" for name, value in volumes.items()}
        row |= {
            name: formatted(of[n_obj], ".1%") if n_obj in of else "" for name, of in shares.items()
        }
        rows.append(row)
    return Table(
        rows,
        "The hypervolume of SMS-EMOA's best run, exact and by the estimate, and of the stand-in. "
        "The stand-ins and the one exact run with 5 objectives are recorded measurements. The last "
        "column has r = 3, which section 5.1 advises exceeding with many objectives.",
    )


def timings(_: Replication) -> Table:
    columns = {
        "dde": "DDE",
        "nsga2": "NSGA-II",
        "sms-emoa": "our SMS-EMOA (an estimate above 4)",
        "incremental": "exact, incremental (extrapolated)",
        "afresh": "exact, afresh (extrapolated)",
    }
    rows = []
    for n_obj, seconds in recorded("timings").items():
        row: Row = {"objectives": n_obj}
        for label, name in columns.items():
            row[name] = number(float(f"{seconds[label]:.2g}"), 2) if label in seconds else ""
        rows.append(row)
    whole_run = recorded("exact-run")[5]["seconds"]
    return Table(
        rows,
        f"The numbers of Figure 5: processor seconds a run. {RECORDED} A whole run of the "
        f"incremental form with 5 objectives took {whole_run:.0f}.",
    )


def fidelity(replication: Replication) -> Table:
    caption = (
        "The estimate's choice among the exact contributions; place 1 is the exact choice. The "
        f"excess loss is the extra hypervolume lost, divided by the mean contribution. {RECORDED}"
    )
    if 4 in objectives_of(replication):
        exact = number(replication.mean(scaled(4), "sms-emoa", "hv"))
        estimated = number(replication.mean(scaled(4), ESTIMATED, "hv"))
        caption += (
            f" With 4 objectives, whole runs reach a hypervolume of {exact} exactly and "
            f"{estimated} by the estimate."
        )
    rows = recorded("fidelity").values()
    return Table(({name: number(value, 3) for name, value in row.items()} for row in rows), caption)
