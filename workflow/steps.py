"""The steps that the Snakefile calls, as `python -m workflow STEP CONFIG ...`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from modo import compare, minimize
from modo.core.files import write_text
from modo.papers.paper import Paper
from modo.papers.replication import Replication, save_exhibit, save_figure
from modo.replicating import PAPERS, replication_of
from modo.study.score_set import ScoreSet
from modo.study.scoring import fill, probe, stored, unscored
from workflow.parameters import corrections
from workflow.plan import Plan, notebook_of
from workflow.variant_steps import deliver_report, execute_report


def _scores(plan: Plan, paper: Paper) -> ScoreSet:
    """They must cover the protocol, or a figure would rest on runs that no file of scores has."""
    folder = plan.data_folder(paper.study_name)
    scores = ScoreSet.read(Path(folder))
    if missing := unscored(stored(plan.study(paper.study_name), Path(plan.store)), scores):
        cell = missing[0][0].cell
        raise SystemExit(
            f"{folder} lacks {len(missing):,} runs of the protocol, such as those of {cell.label} "
            f"on {cell.task.name}. Make them with: snakemake --config papers={paper.name}"
        )
    return scores


def _replication(plan: Plan, paper: Paper) -> Replication:
    return replication_of(paper, plan.study(paper.study_name), _scores(plan, paper))


def warm(plan: Plan, algorithm: str, out: str) -> None:
    minimize("zdt1", algorithm, evaluations=1000, seed=0)
    write_text(out, "")


def run(plan: Plan, study: str, job: str, out: str) -> None:
    part = plan.jobs(study)[job]
    cells = stored(part, Path(plan.store), variables=False)
    score_set, _ = fill(part, cells, ScoreSet())
    score_set.write(Path(out).parent)


def measure(plan: Plan, study: str, name: str, out: str) -> None:
    ScoreSet(probes=probe(plan.study(study), name, Path(plan.store), ScoreSet())).write(
        Path(out).parent
    )


def collect(plan: Plan, study: str) -> None:
    score_set = ScoreSet()
    for part in plan.job_outputs(study):
        score_set.update(ScoreSet.read(Path(part).parent))
    score_set.write(Path(plan.data_folder(study)))


def notebook(plan: Plan, name: str, out: str) -> None:
    """Execute a notebook. A paper's writes its tables and figures."""
    from workflow.notebooks import execute
    from workflow.report import write_pages

    source = Path("notebooks", f"{name}.ipynb")
    paper = PAPERS.get(name.replace("_", "-"))
    if paper is None:
        execute(source, Path(out), plan.parameters(name))
        return
    _scores(plan, paper)
    figures = Path(plan.figures, paper.name)
    place = {"save_to": f"../{figures.as_posix()}"}
    execute(source, Path(out), corrections(paper) | plan.parameters(name) | place)
    write_pages(paper, Path(out), figures, Path(plan.report_folder(paper.name)), plan.is_own_size)


def exhibit(plan: Plan, paper: str, name: str) -> None:
    """One table or figure."""
    save_exhibit(_replication(plan, PAPERS[paper]).show(name), Path(plan.figures, paper, name))


def scorecard(plan: Plan) -> None:
    """What spans the papers: the scorecard, the claims and the overview."""
    from workflow.overview import write_overview

    replications = [_replication(plan, paper) for paper in PAPERS.values()]
    write_overview(replications, Path(plan.data), Path(plan.figures))


def add(plan: Plan, paper: str, out: str, *algorithms: str) -> None:
    """A paper's comparison with more algorithms. It writes only under results/."""
    given = plan.parameters(notebook_of(paper))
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


def variant(plan: Plan, name: str, workers: str) -> None:
    execute_report(plan, name, int(workers))


def deliver(plan: Plan, name: str) -> None:
    deliver_report(plan, name)


def site(plan: Plan, out: str) -> None:
    from workflow.site import build

    build(plan, Path(out).parent)


def publish(plan: Plan, *executed: str) -> None:
    from workflow.overview import with_overview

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
        exhibit,
        scorecard,
        add,
        variant,
        deliver,
        site,
        publish,
    )
}
