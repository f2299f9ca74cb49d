"""The steps that the Snakefile calls, as `python -m workflow STEP SCALE ...`."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from modo import compare, minimize
from modo.core.files import write_text
from modo.papers.replication import save_figure
from modo.replicating import PAPERS, replication_of
from modo.study.score_set import ScoreSet
from modo.study.scoring import fill, probe, stored
from workflow.plan import Plan, notebook_of
from workflow.variant_steps import deliver_report, execute_report


def _plan(scale: str, seeds: str = "first") -> Plan:
    plan = Plan({"scale": scale, "seeds": seeds})
    os.environ["MODO_RUNS"] = str(Path(plan.store).resolve())
    return plan


def warm(algorithm: str, out: str) -> None:
    """Compile once, before the jobs that would each do so."""
    minimize("zdt1", algorithm, evaluations=1000, seed=0)
    write_text(out, "")


def run(scale: str, seeds: str, study: str, job: str, out: str) -> None:
    plan = _plan(scale, seeds)
    part = plan.jobs(study)[job]
    cells = stored(part, Path(plan.store), variables=False)
    score_set, _ = fill(part, cells, ScoreSet())
    score_set.write(Path(out).parent)


def measure(scale: str, study: str, name: str, out: str) -> None:
    plan = _plan(scale)
    ScoreSet(probes=probe(plan.study(study), name, Path(plan.store), ScoreSet())).write(
        Path(out).parent
    )


def collect(scale: str, seeds: str, study: str) -> None:
    plan = _plan(scale, seeds)
    score_set = ScoreSet()
    for part in plan.job_outputs(study):
        score_set.update(ScoreSet.read(Path(part).parent))
    score_set.write(Path(plan.data_folder(study)))


def notebook(scale: str, name: str, out: str) -> None:
    """Execute a notebook. A paper's writes its tables and figures."""
    from workflow.notebooks import execute

    plan = _plan(scale)
    parameters = plan.parameters(name)
    paper = name.replace("_", "-")
    if paper in PAPERS:
        parameters["save_to"] = f"../{plan.figures}/{paper}"
    execute(Path("notebooks", f"{name}.ipynb"), Path(out), parameters)


def scorecard(scale: str) -> None:
    """What spans the papers: the scorecard, the claims and the overview."""
    from workflow.overview import write_overview

    plan = _plan(scale)
    replications = []
    for paper in PAPERS.values():
        scores = ScoreSet.read(Path(plan.data_folder(paper.study_name)))
        replications.append(replication_of(paper, plan.study(paper.study_name), scores))
    write_overview(replications, Path(plan.data), Path(plan.figures))


def add(scale: str, paper: str, out: str, *algorithms: str) -> None:
    """A paper's comparison with more algorithms. It writes only under results/."""
    given = _plan(scale).parameters(notebook_of(paper))
    sizes: dict[str, Any] = {name: given.get(name) for name in ("problems", "runs", "evaluations")}
    comparison = compare(algorithms, protocol=paper, **sizes)
    folder = Path(out).parent
    write_text(folder / "scores.csv", comparison.scores.to_csv(index=False))
    for metric in comparison.metrics:
        comparison.summary(metric).save(folder / metric.replace(":", "-"))
    if PAPERS[paper].published_runs:
        comparison.published().save(folder / "published")
    save_figure(comparison.plot_fronts(), folder / "fronts")
    save_figure(comparison.plot_ranks(), folder / "ranks")
    comparison.ranks().save(folder / "ranks")


def variant(scale: str, name: str, workers: str) -> None:
    execute_report(_plan(scale), name, int(workers))


def report(scale: str, name: str) -> None:
    deliver_report(_plan(scale), name)


def site(scale: str, out: str) -> None:
    from workflow.site import build

    build(_plan(scale), Path(out).parent)


def publish(scale: str, *executed: str) -> None:
    from workflow.overview import with_overview

    if scale != "full":
        raise SystemExit("Only full-scale results are published.")
    for path in map(Path, executed):
        write_text(Path("notebooks", path.name), path.read_text(encoding="utf-8"))
    readme = Path("README.md")
    write_text(readme, with_overview(readme.read_text(encoding="utf-8"), Path("data")))


STEPS: dict[str, Callable[..., None]] = {
    step.__name__: step
    for step in (
        warm,
        run,
        measure,
        collect,
        notebook,
        scorecard,
        add,
        variant,
        report,
        site,
        publish,
    )
}
