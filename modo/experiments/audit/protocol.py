"""Our own study: do the papers' wins outlast a change of the benchmarks' accidents?"""

from collections.abc import Sequence
from functools import partial
from typing import Any

from modo import indicators
from modo.algorithms import ALGORITHMS, DDE, DEMORS
from modo.algorithms.base import Algorithm
from modo.core.arrays import Floats
from modo.experiments.audit.cgde_frameworks import CGDEInMOEAD, CGDEInSMSEMOA
from modo.papers.paper import chosen
from modo.problems import get_problem
from modo.problems.transforms import transform
from modo.study.metrics import Front, normalised, true_front
from modo.study.protocol import Metric, Study, Task, cross

PROBLEMS = ["zdt1", "zdt3", "zdt4", "zdt6", "dtlz1", "dtlz2", "dtlz3", "dtlz7"]
RIPPLED = ["zdt4", "dtlz1", "dtlz3"]
FORMS = ["plain", "shifted", "rotated", "aperiodic", "rescaled"]
FACTORS = [1e-2, 1e2, 1.0]  # of the objectives of a rescaled problem
BUDGETS = ["short", "long"]
SHORT_PERCENT = 15  # of the long budget: DEMORS's 3,000 evaluations against DDE's 20,000
MIN_EVALUATIONS = 100  # one population
FRONT_SIZE = 500
OPTIMA = 5  # of a shifted problem, so that no result rests on one draw

PAPERS = ["eps-myde", "demors", "dde", "cgde"]
BASELINES = ["nsga2", "moead-de", "sms-emoa"]
CHANGES: dict[str, Algorithm] = {
    "dde, F = 0.9": DDE(scale=0.9),
    "dde, reflect": DDE(repair="reflect"),
    "demors, reflect": DEMORS(repair="reflect"),
}

# The frameworks that CGDE's operator is tried in; then their problems, by number of objectives.
HOSTS = ["nsga2", "moead-de", "sms-emoa"]
PORTABILITY = {
    2: ["uf1", "uf2", "uf4", "wfg1", "wfg4", "wfg8"],
    3: ["wfg1", "wfg4", "wfg8", "dtlz2", "dtlz4", "dtlz7"],
}


def named(problem: str, form: str, budget: str) -> str:
    return f"{problem}, {form}, {budget}"


def with_objectives(problem: str, n_obj: int) -> str:
    return f"{problem} with {n_obj} objectives"


def applies(form: str, problem: str) -> bool:
    """Only ripples can be made aperiodic, and rotating DTLZ2's round bowl changes nothing."""
    if form == "aperiodic":
        return problem in RIPPLED
    return (form, problem) != ("rotated", "dtlz2")


def _metrics(front: Front) -> dict[str, Metric]:
    return {"igd_plus": Metric(normalised(indicators.igd_plus, front))}


def _rescaled(front: Front, factors: list[float]) -> Floats:
    return front() * factors


def _tasks(name: str, runs: int, evaluations: int) -> list[Task]:
    """One problem in each of its forms, with each budget."""
    plain = get_problem(name)
    plain_front = true_front(plain, FRONT_SIZE)
    factors = FACTORS[: plain.n_obj]
    changes: dict[str, dict[str, Any]] = {
        "shifted": {"shift": True},
        "rotated": {"rotate": True},
        "aperiodic": {"aperiodic": True},
        "rescaled": {"scale": factors},
    }
    short = max(evaluations * SHORT_PERCENT // 100, MIN_EVALUATIONS)
    moved = [transform(plain, shift=True, seed=seed) for seed in range(OPTIMA)]
    tasks = []
    for form in FORMS:
        if not applies(form, name):
            continue
        problem = plain if form == "plain" else transform(plain, **changes[form])
        front = partial(_rescaled, plain_front, factors) if form == "rescaled" else plain_front
        for budget, count in {"short": short, "long": evaluations}.items():
            task = Task(
                name=named(name, form, budget),
                problem=problem,
                evaluations=count,
                runs=runs,
                metrics=_metrics(front),
                instances=moved if form == "shifted" else (),
                batch=name[:3],  # the family, ZDT or DTLZ
            )
            tasks.append(task)
    return tasks


def _portability_task(name: str, n_obj: int, runs: int, evaluations: int) -> Task:
    problem = get_problem(name, n_obj=n_obj)
    return Task(
        name=with_objectives(name, n_obj),
        problem=problem,
        evaluations=evaluations,
        runs=runs,
        metrics=_metrics(true_front(problem, FRONT_SIZE)),
        side=True,
        batch="hosts",
    )


def study(
    runs: int = 20,
    evaluations: int = 20_000,  # the long budget
    problems: Sequence[str] | None = None,
    seed: int = 1,
    portability: int = 6,  # how many problems, for each number of objectives
) -> Study:
    names = chosen(problems, PROBLEMS)
    tasks = [task for name in names for task in _tasks(name, runs, evaluations)]
    cells = cross(tasks, {name: ALGORITHMS[name]() for name in PAPERS + BASELINES})
    plain = [named(name, "plain", budget) for name in names for budget in BUDGETS]
    cells += cross([task for task in tasks if task.name in plain], CHANGES)

    frameworks = {name: ALGORITHMS[name]() for name in ["cgde", *HOSTS]}
    frameworks |= {"cgde in moead": CGDEInMOEAD(), "cgde in sms-emoa": CGDEInSMSEMOA()}
    for n_obj, offered in PORTABILITY.items():
        for name in offered[:portability]:
            cells += cross([_portability_task(name, n_obj, runs, evaluations)], frameworks)
    return Study("audit", cells, seed, main=PAPERS + BASELINES)


def in_form(form: str, budget: str, problems: Sequence[str] = PROBLEMS) -> list[str]:
    return [named(problem, form, budget) for problem in problems]
