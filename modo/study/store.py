"""Raw runs on disk, one file each, under their settings and the code of a run."""

import json
import os
import time
from collections import ChainMap
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, as_completed
from dataclasses import replace
from functools import partial
from pathlib import Path

from modo.core import sources
from modo.core.files import write_text
from modo.core.waiting import progress_bar
from modo.problems.benchmark import Benchmark
from modo.solve.record import versions
from modo.solve.result import Result, read_result
from modo.solve.workers.processes import pool_of
from modo.study import keys
from modo.study.protocol import Cell, Study, one_run, short_hash

SECONDS_BEFORE_WORKERS = 3.0  # seconds of runs before workers start: about what starting them costs
MANY_RUNS, BATCH = 200, 5  # past so many runs, a worker gets several at a time, to cut the traffic


def project_folder() -> Path:
    """The checkout that the working folder is in, or else the working folder."""
    here = Path.cwd()
    checkouts = (p for p in (here, *here.parents) if (p / "modo" / "papers").is_dir())
    return next(checkouts, here)


def default_store() -> Path:
    return Path(os.environ.get("MODO_RUNS") or project_folder() / "results" / "runs")


def _without_variables(result: Result) -> Result:
    """The same result of a problem with no variables, at a fraction of the size."""
    population = result.population._replace(X=result.population.X[:, :0])
    problem = result.record["problem"] | {"bounds": [], "integers": []}
    record = result.record | {"problem": problem}
    return replace(result, X=result.X[:, :0], population=population, record=record)


def _make(
    runs: dict[Path, Callable[[], Result]],
    variables: bool,
    code: dict[str, str],
    readers: list[str],
) -> None:
    """`code` is what the key of the runs describes. A worker may have loaded a later edit."""
    for path, run in runs.items():
        began = time.process_time()
        result = run()
        result.record["processor_seconds"] = time.process_time() - began
        if edited := [file for file, own in sources.digests(code).items() if own != code[file]]:
            raise RuntimeError(f"{edited[0]} was edited while it ran. Start again for its results.")
        if read := sources.opened_by(readers):
            write_text(path.with_name(f"read-{short_hash(read)}.json"), json.dumps(read))
        (result if variables else _without_variables(result)).save(path)


class Runs:
    """The stored runs of one cell. No score needs the `variables`, so a rebuild keeps none."""

    def __init__(
        self, study: Study, cell: Cell, store: Path, variables: bool = True, errors: str = "raise"
    ) -> None:
        task = cell.task
        self.cell = cell
        self.variables = variables
        self.errors = errors
        self.seed = study.seed
        self.key = keys.settings_key(cell, study.seed)
        scoring = list(task.metrics), task.whole_population, task.scoring
        self.score_key = short_hash(self.key, task.name, cell.label, *scoring)  # in a score set
        self._run_files = keys.run_code(study, cell)
        score_code = keys.score_code(study, cell)
        self.files = self._run_files | score_code
        self.run_code = short_hash(self._run_files)
        self.code = f"{self.run_code}-{short_hash(score_code)}"
        self.has_users_function = not isinstance(task.problem, Benchmark)
        self.has_users_algorithm = keys.is_users(cell.algorithm)
        self._readers = list(self._run_files)  # the code whose reading of other files counts
        if study.variant and (self.has_users_function or self.has_users_algorithm):
            self._readers.append(study.variant)
        self.made_elsewhere: list[int] = []  # the runs that other processes have just made
        unrounded = [layer.parameters.tolist() for layer in keys.layers(task.problem)]
        name = task.name if self.has_users_function else ""  # two functions may look alike
        parts = self.key, self.run_code, versions(), unrounded, name, errors
        self._home = store / short_hash(*parts)
        self._edition = max((int(path.name) for path in self._home.glob("[0-9]*")), default=0)
        if any(map(sources.changed, self._read())):
            self._edition += 1

    @property
    def folder(self) -> Path:
        return self._home / str(self._edition)

    def _read(self) -> list[dict[str, str]]:
        return [json.loads(path.read_bytes()) for path in sorted(self.folder.glob("read-*.json"))]

    def read(self) -> dict[str, str]:
        """The digests of the files that the runs or their metrics have read, besides imports."""
        return dict(ChainMap(*self._read(), sources.opened_by(self.files)))

    def start_afresh(self) -> None:
        """Go on in a new folder. The old one stays, as an earlier comparison may still read it."""
        self._edition += 1
        self.folder.mkdir(parents=True, exist_ok=True)

    def path(self, run: int) -> Path:
        return self.folder / f"{run}.npz"

    def made(self) -> list[int]:
        return [run for run in range(self.cell.task.runs) if self.path(run).exists()]

    def _run(self, run: int) -> Callable[[], Result]:
        task, seed = self.cell.task, self.cell.seed(self.seed, run)
        options = {"evaluations": task.evaluations, "history": task.history, "errors": self.errors}
        problem = task.instances[run % len(task.instances)] if task.instances else task.problem
        return partial(one_run, problem, self.cell.algorithm, seed, **options)

    def fresh(self, run: int) -> Result:
        """The run as this process makes it now. It is not stored."""
        return self._run(run)()

    def maker(self, runs: list[int]) -> Callable[[], None]:
        """What makes and stores these runs. It can be sent to another process."""
        by_path = {self.path(run): self._run(run) for run in runs}
        return partial(_make, by_path, self.variables, self._run_files, self._readers)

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
