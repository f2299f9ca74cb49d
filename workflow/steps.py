"""The steps that the Snakefile calls, as `python -m workflow STEP CONFIG ...`.

A step returns the files that it has written. Those of data/ and figures/ are first made under
results/, so that a failure leaves the earlier ones as they were.
"""

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from modo import minimize
from modo.core import sources
from modo.core.files import write_text
from modo.papers.notebooks import notebook_of
from modo.papers.paper import Paper
from modo.papers.replication import Replication, save_exhibit, save_figure
from modo.replicating import PAPERS, replication_of
from modo.study.score_set import ScoreSet
from modo.study.scoring import fill, outdated, probe, stored, unscored
from workflow import reference_cells, variant_steps
from workflow.needs import NEEDS
from workflow.plan import Plan
from workflow.receipts import Receipt, deliver, digests, files_in

Files = list[Path]


def _scores(plan: Plan, paper: Paper) -> ScoreSet:
    """They must cover the study, or a figure would rest on runs that no file of scores has."""
    folder = plan.data_folder(paper.study_name)
    scores = ScoreSet.read(Path(folder))
    if missing := unscored(stored(plan.study_of(paper.name), Path(plan.store)), scores):
        cell = missing[0][0].cell
        raise SystemExit(
            f"{folder} lacks {len(missing):,} runs that the parameters of notebooks/"
            f"{notebook_of(paper.name)}.ipynb ask for, such as those of {cell.label} on "
            f"{cell.task.name}. Make them with: snakemake --config papers={paper.name}"
        )
    return scores


def _replication(plan: Plan, paper: Paper) -> Replication:
    return replication_of(paper, plan.study_of(paper.name), _scores(plan, paper))


def warm(plan: Plan, algorithm: str) -> Files:
    minimize("zdt1", algorithm, evaluations=1000, seed=0)
    return []


def run(plan: Plan, study: str, job: str) -> Files:
    score_set = ScoreSet()
    for part in plan.jobs(study)[job]:
        cells = stored(part, Path(plan.store), variables=False)
        score_set.update(fill(part, cells, score_set)[0])
    score_set.write(plan.job_folder("run", study, job))
    sources.digests(score_set.opened)  # what the stored runs once read counts as read
    return files_in(plan.job_folder("run", study, job))


def measure(plan: Plan, study: str, name: str) -> Files:
    score_set = probe(plan.probes(study)[name], name, Path(plan.store))
    score_set.write(plan.job_folder("measure", study, name))
    sources.digests(score_set.opened)
    return files_in(plan.job_folder("measure", study, name))


def collect(plan: Plan, study: str) -> Files:
    score_set = ScoreSet()
    for part in plan.parts(study):
        score_set.update(ScoreSet.read(plan.job_folder(*part)))
    score_set.write(plan.job_folder("collect", study))
    return deliver(plan.job_folder("collect", study), Path(plan.data_folder(study)))


def notebook(plan: Plan, name: str) -> Files:
    """Execute a notebook. A paper's writes its tables and figures."""
    from workflow.notebooks import execute
    from workflow.report import write_pages

    source, out = Path("notebooks", f"{name}.ipynb"), Path(plan.executed(name))
    paper = PAPERS.get(name.replace("_", "-"))
    if paper is None:
        execute(source, out, plan.parameters(name))
        return [out]
    _scores(plan, paper)
    made, pages = plan.job_folder("notebook", name), Path(plan.report_folder(paper.name))
    execute(source, out, plan.parameters(name) | {"save_to": f"../{made.as_posix()}"})
    write_pages(paper, out, made, pages, plan.is_own_size)
    return [out, *files_in(pages), *deliver(made, Path(plan.figures, paper.name))]


def exhibit(plan: Plan, paper: str, name: str) -> Files:
    """One table or figure."""
    made = plan.job_folder("exhibit", paper, name)
    try:
        shown = _replication(plan, PAPERS[paper]).show(name)
    except NameError as error:
        error.add_note("Without Jupyter, only the cells tagged `exhibit` are run.")
        raise
    save_exhibit(shown, made / name)
    return deliver(made, Path(plan.figures, paper))


def scorecard(plan: Plan) -> Files:
    """What spans the papers: the scorecard, the claims and the overview."""
    from workflow.overview import write_overview

    made = plan.job_folder("scorecard")
    replications = [_replication(plan, paper) for paper in PAPERS.values()]
    write_overview(replications, made / "data", made / "figures")
    return deliver(made / "data", Path(plan.data)) + deliver(made / "figures", Path(plan.figures))


def add(plan: Plan, paper: str) -> Files:
    """A paper's comparison with more algorithms. It writes only under results/."""
    from modo import compare

    given = plan.parameters(notebook_of(paper))
    sizes: dict[str, Any] = {name: given.get(name) for name in ("problems", "runs", "evaluations")}
    comparison = compare(plan.added, protocol=paper, **sizes)
    made = plan.job_folder("add", paper)
    write_text(made / "scores.csv", comparison.scores.to_csv(index=False))
    for metric in comparison.metrics:
        comparison.summary(metric).save(made / metric.replace(":", "-"))
    if PAPERS[paper].published_runs:
        comparison.published().save(made / "published")
    save_figure(comparison.plot_fronts(), made / "fronts")
    save_figure(comparison.plot_ranks(), made / "ranks")
    comparison.ranks().save(made / "ranks")
    return deliver(made, Path(plan.results, "added", paper))


def site(plan: Plan) -> Files:
    from workflow.site import build

    build(plan, Path(plan.results, "site"))
    return [Path(plan.results, "site", "index.html")]


def publish(plan: Plan) -> None:
    from workflow.notebooks import copy_to_publish
    from workflow.overview import with_overview

    for paper in PAPERS.values():
        if outdated(stored(plan.study_of(paper.name), Path(plan.store)), _scores(plan, paper)):
            raise SystemExit(f"Nothing is published, as data/{paper.study_name} is out of date.")
    for name in plan.published_notebooks():
        copy_to_publish(Path(plan.executed(name)), Path("notebooks", f"{name}.ipynb"))
    readme = Path("README.md")
    write_text(readme, with_overview(readme.read_text(encoding="utf-8"), Path("data")))


def recheck(plan: Plan) -> None:
    from workflow.sample import recheck_by_sample

    recheck_by_sample(plan)


JOBS: dict[str, Callable[..., Files]] = {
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
        site,
    )
}
# These leave no receipt, or write their own.
COMMANDS: dict[str, Callable[..., None]] = {
    step.__name__: step
    for step in (
        publish,
        recheck,
        variant_steps.variant,
        variant_steps.crashed,
        reference_cells.cells_to_reference,
        reference_cells.reference_to_cells,
    )
}


def do(plan: Plan, step: str, *names: str) -> None:
    """The key is taken first, so a job during which something is edited is due again."""
    if step in COMMANDS:
        COMMANDS[step](plan, *names)
        return
    needs = NEEDS[step](plan, *names)
    read = digests(needs.reads)
    shutil.rmtree(plan.job_folder(step, *names), ignore_errors=True)
    wrote = digests(JOBS[step](plan, *names))
    read |= {file: digest for file, digest in sources.loaded().items() if not file.endswith(".py")}
    Receipt(needs.key, read, wrote).write(plan.receipt(step, *names))
