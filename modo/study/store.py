"""Raw runs on disk, one file each, under a key of all that can change them."""

import inspect
import os
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, as_completed
from dataclasses import fields, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from modo.algorithms import name_of
from modo.algorithms.base import Algorithm
from modo.core import sources
from modo.problems.benchmark import Benchmark
from modo.problems.problem import Problem
from modo.solve.minimize import minimize
from modo.solve.progress import progress_bar
from modo.solve.record import settings_of, versions
from modo.solve.result import Result, read_result
from modo.solve.workers.processes import pool_of
from modo.study.fingerprint import fingerprint
from modo.study.protocol import Cell, short_hash

DRIVER = sorted(  # the files that any run depends on
    file
    for pattern in ("solve/**/*.py", "problems/problem.py", "problems/inputs.py")
    for file in sources.PACKAGE.glob(pattern)
)
SECONDS_BEFORE_WORKERS = 3.0  # seconds of runs before workers start: about what starting them costs
MANY_RUNS, BATCH = 200, 5  # past so many runs, a worker gets several at a time, to cut the traffic


def project_folder() -> Path:
    """The checkout that the working folder is in, or else the working folder."""
    here = Path.cwd()
    checkouts = (p for p in (here, *here.parents) if (p / "modo" / "papers").is_dir())
    return next(checkouts, here)


def default_store() -> Path:
    return Path(os.environ.get("MODO_RUNS") or project_folder() / "results" / "runs")


def _is_ours(kind: Any) -> bool:
    return str(kind.__module__).startswith("modo.")


@cache
def _with_imports(*files: str) -> list[Path]:
    return sources.with_imports(*map(Path, files))


@cache
def _with_driver(*files: str) -> list[Path]:
    return sorted({*DRIVER, *_with_imports(*files)})


def _own_files(*things: Any) -> list[str]:
    parts = (part for thing in things for part in getattr(thing, "__mro__", [thing]))
    return [inspect.getfile(part) for part in parts if _is_ours(part)]


def files_of(thing: Any) -> list[Path]:
    """The package's files behind a class, with its parents, or a function."""
    return _with_imports(*_own_files(thing))


def _layers(problem: Problem) -> list[Benchmark]:
    """A built-in problem, and those that it was transformed from."""
    if not isinstance(problem, Benchmark):
        return []
    if hasattr(problem, "original"):
        return [problem, *_layers(problem.original)]
    return [problem]


def source_files(cell: Cell) -> list[Path]:
    """The files whose editing can change this cell's runs."""
    formulas = (layer.formula for layer in _layers(cell.task.problem))
    return _with_driver(*_own_files(type(cell.algorithm), *formulas))


def _problem_key(problem: Problem) -> Any:
    # Rounded, as a rotation's last digits depend on the processor, and committed scores have keys.
    layers = [(p.name, p.parameters.round(6).tolist()) for p in _layers(problem)]
    return problem.as_arguments(), layers or fingerprint(problem.function)


def _algorithm_key(algorithm: Algorithm) -> Any:
    """Of ours, only the settings that are not the defaults: a new one then leaves keys valid."""
    settings = settings_of(algorithm)
    if not _is_ours(type(algorithm)):
        return name_of(algorithm), settings, fingerprint(algorithm)
    changed = [f.name for f in fields(algorithm) if getattr(algorithm, f.name) != f.default]
    return name_of(algorithm), {name: settings[name] for name in changed}


def settings_key(cell: Cell, seed: int) -> str:
    """All that defines a cell's runs, but for the package's own code."""
    task = cell.task
    parts = _problem_key(task.problem), _algorithm_key(cell.algorithm)
    return short_hash(*parts, task.evaluations, task.history, seed)


def _without_variables(result: Result) -> Result:
    """The same result of a problem with no variables, at a fraction of the size."""
    population = result.population._replace(X=result.population.X[:, :0])
    problem = result.record["problem"] | {"bounds": [], "integers": []}
    record = result.record | {"problem": problem}
    return replace(result, X=result.X[:, :0], population=population, record=record)


def _run(problem: Problem, algorithm: Algorithm, seed: int, **options: Any) -> Result:
    with warnings.catch_warnings():  # a table says these things of all the runs together
        warnings.filterwarnings("ignore", "No feasible point|.* evaluations (gave NaN|failed)")
        return minimize(problem, algorithm, seed=seed, progress=False, **options)


def _make(run: Callable[..., Result], seeds: dict[Path, int], variables: bool) -> None:
    for path, seed in seeds.items():
        result = run(seed=seed)
        (result if variables else _without_variables(result)).save(path)


class Runs:
    """The stored runs of one cell. No score needs the `variables`, so a rebuild keeps none."""

    def __init__(
        self, cell: Cell, seed: int, store: Path, variables: bool = True, errors: str = "raise"
    ) -> None:
        task = cell.task
        self.cell = cell
        self.variables = variables
        self.errors = errors
        self.seed = seed
        self.key = settings_key(cell, seed)
        scoring = list(task.metrics), task.whole_population, task.scoring
        self.score_key = short_hash(self.key, task.name, cell.label, *scoring)  # in a score set
        self.code = sources.digest(source_files(cell))
        self.has_users_function = not isinstance(task.problem, Benchmark)
        self.has_users_algorithm = not _is_ours(type(cell.algorithm))
        self.made_elsewhere: list[int] = []  # the runs that other processes have just made
        sizes: Any = {"evaluations": task.evaluations, "history": task.history}
        self._run = partial(_run, task.problem, cell.algorithm, errors=errors, **sizes)
        unrounded = [layer.parameters.tolist() for layer in _layers(task.problem)]
        name = task.name if self.has_users_function else ""  # two functions may look alike
        self._home = store / short_hash(self.key, self.code, versions(), unrounded, name, errors)
        self._edition = max((int(path.name) for path in self._home.glob("[0-9]*")), default=0)

    @property
    def folder(self) -> Path:
        return self._home / str(self._edition)

    def start_afresh(self) -> None:
        """Go on in a new folder. The old one stays, as an earlier comparison may still read it."""
        self._edition += 1
        self.folder.mkdir(parents=True, exist_ok=True)

    def path(self, run: int) -> Path:
        return self.folder / f"{run}.npz"

    def made(self) -> list[int]:
        return [run for run in range(self.cell.task.runs) if self.path(run).exists()]

    def fresh(self, run: int) -> Result:
        """The run as this process makes it now. It is not stored."""
        return self._run(seed=self.cell.seed(self.seed, run))

    def maker(self, runs: list[int]) -> Callable[[], None]:
        """What makes and stores these runs. It can be sent to another process."""
        seeds = {self.path(run): self.cell.seed(self.seed, run) for run in runs}
        return partial(_make, self._run, seeds, self.variables)

    def make(self, run: int) -> None:
        self.maker([run])()

    def get(self, run: int) -> Result:
        try:
            return read_result(self.path(run))
        except (FileNotFoundError, ValueError):  # a damaged run is simply made again
            self.make(run)
            return read_result(self.path(run))


def _batches(wanted: list[tuple[Runs, int]]) -> list[tuple[Runs, list[int]]]:
    """What is sent to a worker at a time."""
    size = BATCH if len(wanted) > MANY_RUNS else 1
    batches: dict[tuple[Runs, int], list[int]] = {}
    for runs, run in wanted:
        batches.setdefault((runs, run // size), []).append(run)
    return [(runs, batch) for (runs, _), batch in batches.items()]


def _made_in_batches(
    wanted: list[tuple[Runs, int]], workers: int | Executor | None
) -> Iterator[int]:
    """Make the runs, and yield the size of each batch as it ends."""
    if not wanted:
        return
    with pool_of(-1 if workers is None else workers) as pool:
        if pool is None:
            for runs, run in wanted:
                runs.make(run)
                yield 1
            return
        sizes = {pool.submit(runs.maker(batch)): len(batch) for runs, batch in _batches(wanted)}
        for runs, run in wanted:
            runs.made_elsewhere.append(run)
        for future in as_completed(sizes):
            future.result()
            yield sizes[future]


def make_missing(
    wanted: list[tuple[Runs, int]], workers: int | Executor | None, progress: bool | None
) -> None:
    """Make the runs that are not stored. Unless asked for, workers start only after a while."""
    missing = [(runs, run) for runs, run in wanted if not runs.path(run).exists()]
    alone_until = time.monotonic() + (SECONDS_BEFORE_WORKERS if workers is None else 0)
    done = 0
    with progress_bar(len(missing), "runs", progress) as show:
        while done < len(missing) and time.monotonic() < alone_until:
            runs, run = missing[done]
            runs.make(run)
            done += 1
            show(done)
        for count in _made_in_batches(missing[done:], workers):
            done += count
            show(done)
