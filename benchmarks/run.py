"""Measure modo beside its peers, and print Markdown. docs/performance.md has its output.

Times are processor times on one core. We and a peer take turns, so that a busy machine slows both.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import math
import re
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from peers import EPSILON, NATIVE, PYMOO_EXAMPLE, Peer, platypus_eps_moea, with_pygmo, with_pymoo

import modo
from modo.algorithms import AlgorithmLike
from modo.core.arrays import Floats
from modo.operators.points import evaluate_all
from modo.solve.drivers import new_driver
from modo.study.statistics import rank_sum
from modo.study.table import Table

BUDGET = 20_000
ROUNDS = 15  # of each timed call, unless its patience ends first
README = Path(__file__).parents[1] / "README.md"

STAND_IN = {"pygmo's nsga2": with_pygmo("nsga2")}  # where no peer has the algorithm
RIVALS: dict[str, dict[str, Peer]] = {
    "nsga2": {"pygmo": with_pygmo("nsga2"), "pymoo": with_pymoo("nsga2")},
    "moead-de": {"pygmo": with_pygmo("moead-de")},
    "spea2": {"pymoo": with_pymoo("spea2")},
    "moead": {"pymoo": with_pymoo("moead")},
    "sms-emoa": {"pymoo": with_pymoo("sms-emoa")},
    "eps-moea": {"Platypus": platypus_eps_moea},
    "eps-myde": STAND_IN,
    "demors": STAND_IN,
    "cgde": STAND_IN,
    "dde": STAND_IN,
    "auto": STAND_IN,
}

# (algorithm, problem, evaluations, peer), mostly where ours is worse than published
BASELINES = [
    ("nsga2", "uf6", 50_000, "pymoo"),
    ("nsga2", "zdt4", 20_000, "pymoo"),
    ("nsga2", "dtlz6", 20_000, "pymoo"),
    ("nsga2", "tamaki", 25_000, "pymoo"),
    ("nsga2", "golinski", 25_000, "pymoo"),
    ("moead", "uf2", 10_000, "pymoo"),
    ("moead", "uf4", 10_000, "pymoo"),
    ("moead-de", "wfg8", 20_000, "pygmo"),
    ("spea2", "uf7", 10_000, "pymoo"),
    ("sms-emoa", "dtlz4", 3000, "pymoo"),
    ("eps-moea", "kursawe", 5000, "Platypus"),
]

Call = Callable[[int], Any]  # takes a seed


@dataclass
class Timing:
    times: list[float] = field(default_factory=list)
    answers: list[Any] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return float(np.median(self.times))


def processor_seconds() -> float:
    """Of this process, and of those that it has started and that have ended."""
    spent = os.times()
    return time.process_time() + spent.children_user + spent.children_system


def in_turn(*calls: Call, patience: float = 4, rounds: int = ROUNDS) -> list[Timing]:
    """Time the calls by turns. One that has used up its `patience`, in seconds, sits out."""
    timings = [Timing() for _ in calls]
    for seed in range(rounds):
        for call, timing in zip(calls, timings, strict=True):
            if sum(timing.times) < patience:
                started = processor_seconds()
                timing.answers.append(call(seed))
                timing.times.append(processor_seconds() - started)
    return timings


def ours(algorithm: AlgorithmLike, problem: Any, evaluations: int, seed: int) -> Floats:
    if algorithm == "eps-moea":
        algorithm = modo.EpsMOEA(epsilon=EPSILON[problem.name])
    return modo.minimize(problem, algorithm, evaluations=evaluations, seed=seed, progress=False).F


def in_new_process(code: str, cache: str | None = None) -> Call:
    """Runs the code with this compile cache, or each time with an empty one."""

    def call(seed: int) -> None:
        with tempfile.TemporaryDirectory() as empty:
            variables = {
                "NUMBA_CACHE_DIR": cache or empty,
                "MPLBACKEND": "agg",
                "TQDM_DISABLE": "1",
            }
            subprocess.run([sys.executable, "-c", code], env=os.environ | variables, check=True)

    return call


def without_plot(code: str) -> str:
    return re.sub(r".*(\.plot\(|Scatter).*", "", code)


def first(names: list[str]) -> Table:
    """The README's example against the same job in pymoo, each as a whole process."""
    example = README.read_text().split("```python\n")[1].split("```")[0]
    jobs = {
        "as printed": (example, PYMOO_EXAMPLE),
        "without the plot": (without_plot(example), without_plot(PYMOO_EXAMPLE)),
    }
    rows = []
    for job, (our_code, their_code) in jobs.items():
        with tempfile.TemporaryDirectory() as cache:
            later = in_new_process(our_code, cache)
            pymoo = in_new_process(their_code)
            later(0)
            pymoo(0)
            cold, warm, peer = in_turn(
                in_new_process(our_code), later, pymoo, patience=30, rounds=5
            )
        rows.append(
            {
                "example": job,
                "pymoo": f"{peer.seconds:.2f}",
                "empty cache": f"{cold.seconds:.2f}",
                "ratio": f"{cold.seconds / peer.seconds:.2f}",
                "later": f"{warm.seconds:.2f}",
                "later ratio": f"{warm.seconds / peer.seconds:.2f}",
            }
        )
    return Table(rows, "Seconds from starting Python to its end, and their ratios to pymoo's.")


def start(names: list[str]) -> Table:
    """The time to compile each algorithm, and to load it again."""
    empty, warm = {"cache": "empty"}, {"cache": "warm"}
    for name in names:
        code = f"import modo; modo.minimize('dtlz2', {name!r}, evaluations=1000)"
        with tempfile.TemporaryDirectory() as cache:
            (timing,) = in_turn(in_new_process(code, cache), patience=math.inf, rounds=2)
        empty[name], warm[name] = (f"{seconds:.1f}" for seconds in timing.times)
    caption = "Seconds from starting Python to a first result on DTLZ2. One try each."
    return Table([empty, warm], caption)


def limit(name: str, problem: Any) -> Call:
    """Only draws as many random words as a run does, and evaluates as many points."""
    driver = new_driver(problem, name, evaluations=BUDGET, seed=0)
    driver.advance(BUDGET)
    numpy_stream = driver.run.rng.bit_generator.state["state"]["state"]
    words = int(driver.run.stream[-1] + numpy_stream[-1])  # SFC64's last word is a counter
    batches = 10
    X = np.random.default_rng(0).random((BUDGET // batches, problem.n_var))
    values = np.empty((len(X), problem.n_obj))
    objective = problem.compiled_objective()

    def call(seed: int) -> None:
        np.random.SFC64(seed).random_raw(words, output=False)
        for _ in range(batches):
            evaluate_all(objective.address, objective.parameters, X, values)

    return call


def median_hypervolume(fronts: list[Floats]) -> str:
    volumes = [modo.indicators.hypervolume(F, [1.1] * F.shape[1]) for F in fronts]
    return f"{np.median(volumes):.4f}"


def race(name: str, problem: Any, peer_name: str) -> dict[str, str]:
    our_run = partial(ours, name, problem, BUDGET)
    peer = RIVALS[name][peer_name]
    our_run(0)  # to warm both up
    peer(problem, 200, 0)
    own, theirs, least = in_turn(our_run, partial(peer, problem, BUDGET), limit(name, problem))
    volumes = median_hypervolume(own.answers), median_hypervolume(theirs.answers)
    ratio = theirs.seconds / own.seconds
    return {
        "algorithm": name,
        "problem": problem.name,
        "ms": f"{1000 * own.seconds:.1f}",
        "peer": peer_name,
        "its ms (runs)": f"{1000 * theirs.seconds:,.0f} ({len(theirs.times)})",
        "times as fast": f"{ratio:.1f}" if ratio >= 1 else f"{ratio:.2f}",
        "hypervolume: ours, its": ", ".join(volumes),
        "times the limit": f"{own.seconds / least.seconds:.0f}",
    }


def speed(names: list[str]) -> Table:
    """Warm runs on built-in problems, against the peers."""
    rows = [
        race(name, modo.get_problem(problem), peer_name)
        for name in names
        for problem in NATIVE
        for peer_name in RIVALS.get(name, ())
    ]
    return Table(rows, f"Population 100, {BUDGET:,} evaluations.")


def population(names: list[str]) -> Table:
    """How the time of NSGA-II's generation grows with the population."""
    generations = 200
    rows = []
    for problem in map(modo.get_problem, NATIVE):
        calls = [
            partial(ours, modo.NSGA2(population=size), problem, generations * size)
            for size in (100, 1000)
        ]
        calls[0](0)
        small, large = in_turn(*calls)
        ratio = f"{large.seconds / small.seconds:.1f}"
        rows.append({"problem": problem.name, "population 1,000 / population 100": ratio})
    return Table(rows, "The time of a generation of NSGA-II.")


def python_zdt1(x: Floats) -> tuple[float, float]:
    g = 1 + 9 * x[1:].sum() / (len(x) - 1)
    return x[0], g - math.sqrt(x[0] * g)


def python_problem(n_var: int) -> modo.Problem:
    return modo.Problem(python_zdt1, [(0, 1)] * n_var, name="zdt1")


def overhead(names: list[str]) -> Table:
    """What a run adds to the time of a Python function."""
    problem = python_problem(30)
    X = np.random.default_rng(0).random((BUDGET, problem.n_var))

    def only_evaluate(seed: int) -> None:
        for x in X:
            python_zdt1(x)

    row = {}
    for name in names:
        ours(name, problem, 500, 0)
        run, function = in_turn(partial(ours, name, problem, BUDGET), only_evaluate, patience=1)
        row[name] = f"{1e6 * (run.seconds - function.seconds) / BUDGET:.1f}"
    caption = "Microseconds added to each evaluation of a Python function with 30 variables."
    return Table([row], caption)


def cost(name: str, size: int = 100, n_var: int = 30, budget: int = 5000) -> tuple[float, int]:
    """A run's seconds, and its peak of memory in bytes."""
    call = partial(ours, modo.ALGORITHMS[name](population=size), python_problem(n_var), budget)
    (timing,) = in_turn(call, patience=0.3)
    tracemalloc.start()
    call(0)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return timing.seconds, peak


def growth(names: list[str]) -> Table:
    """How time and memory grow with the size of a run."""
    rows = []
    for name in names:
        cost(name)  # to warm up
        usual_seconds, usual_peak = cost(name)
        larger = {
            "population (and budget)": cost(name, size=1000, budget=50_000),
            "variables": cost(name, n_var=300),
            "budget": cost(name, budget=50_000),
        }
        row = {"algorithm": name, "usual peak MB": f"{usual_peak / 1e6:.1f}"}
        for case, (seconds, peak) in larger.items():
            row[case] = f"{seconds / usual_seconds:.1f}, {peak / usual_peak:.1f}"
        rows.append(row)
    return Table(rows, "How many times the time, and the memory, grow with ten times the ...")


def baseline(name: str, problem_name: str, evaluations: int, peer_name: str) -> dict[str, Any]:
    problem = modo.get_problem(problem_name)
    peer = RIVALS[name][peer_name]
    igd = partial(modo.indicators.igd, front=problem.pareto_front() * problem.signs)
    own = [igd(ours(name, problem, evaluations, seed) * problem.signs) for seed in range(30)]
    theirs = [igd(peer(problem, evaluations, seed)) for seed in range(10)]
    p = rank_sum(np.array(own), np.array(theirs))[0]
    return {
        "algorithm": name,
        "problem": problem_name,
        "evaluations": f"{evaluations:,}",
        "ours": float(np.median(own)),
        "peer": peer_name,
        "its": float(np.median(theirs)),
        "p": f"{p:.2g}",
    }


def baselines(names: list[str]) -> Table:
    """The quality of our baselines against the peers' own."""
    rows = [baseline(*case) for case in BASELINES if case[0] in names]
    caption = "Median IGD of 30 runs of ours and 10 of the peer's, with an uncorrected rank-sum p."
    return Table(rows, caption)


SECTIONS = {
    section.__name__: section
    for section in (first, start, speed, population, overhead, growth, baselines)
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"{name:12}{section.__doc__}" for name, section in SECTIONS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="all, if none is named")
    parser.add_argument(
        "--algorithms",
        nargs="+",
        choices=list(modo.ALGORITHMS),
        default=list(modo.ALGORITHMS),
        metavar="NAME",
        help="only these; `first` and `population` have their own",
    )
    arguments = parser.parse_args()
    for name in arguments.sections:
        if name not in SECTIONS:
            parser.error(f"there is no section {name!r}; choose from {', '.join(SECTIONS)}")
    for name in arguments.sections or SECTIONS:
        table = SECTIONS[name](arguments.algorithms)
        text = table.to_markdown() if table.rows else "No peer has these algorithms.\n"
        print(f"### {name}\n\n{text}", flush=True)


if __name__ == "__main__":
    main()
