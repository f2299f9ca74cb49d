"""Rebuild every score, table, figure and notebook. docs/pipeline.md has the targets and options."""

import os
import sys
from pathlib import Path

sys.path.insert(0, workflow.basedir)
from workflow.tuning import tune_process

tune_process()

from modo.papers.notebooks import notebook_of
from modo.replicating import PAPERS
from workflow import internals, reference_cells
from workflow.plan import GUIDES, Plan, as_typed
from workflow.variants.files import NAME, misnamed
from workflow.watching import Watcher, closing_words

try:
    plan = Plan(as_typed(config, internals.config_arguments(workflow)))
    for paper in plan.papers:
        plan.study_of(paper)  # a parameter that cannot be used is refused now
except (TypeError, ValueError) as error:
    raise WorkflowError(str(error)) from None

for library in ("OMP", "OPENBLAS"):  # a job has one core
    os.environ[f"{library}_NUM_THREADS"] = "1"


report: "workflow/report/workflow.rst"


wildcard_constraints:
    study="|".join({paper.study_name: 0 for paper in PAPERS.values()}),
    paper="|".join(PAPERS),
    exhibit=r"[\w-]+",
    guide="|".join([*GUIDES, "variant"]),
    variant=NAME,


localrules: all, publish, variants, deliver_variant, recheck


include: "workflow/rules/common.smk"


for file in misnamed():
    logger.warning(f"{file} is left out. A variant's name may hold letters, digits, _ and -.")
for message in reference_cells.differences(plan):
    logger.warning(message)

watcher = Watcher(plan)


onstart:
    watcher.start(logger)
    internals.lift_job_rate_limit(workflow)


onsuccess:
    logs = [os.path.relpath(file) for file in log]
    print(closing_words(plan, logs, internals.targets(workflow)), file=sys.stderr)


onerror:
    print(watcher.after_error(map(os.path.relpath, log)), file=sys.stderr)


rule all:
    """Build the scores, tables, figures and notebooks, the variants' reports, and the site."""
    input: lambda w: plan.targets()


include: "workflow/rules/papers.smk"
include: "workflow/rules/variants.smk"

if not plan.takes_committed_scores:

    include: "workflow/rules/scores.smk"


rule site:
    """Make a web site of the executed notebooks, the manual and the API reference."""
    input: earlier_jobs("site")
    output: kept(plan.receipt("site"), f"{plan.results}/site/index.html")
    log: plan.log("site")
    params: step=plan.command("site", "papers", "variants"), key=key("site")
    message: "the site"
    shell: "{params.step:q} > {log:q} 2>&1"


def to_publish(_):
    if plan.results != "results/full":
        raise WorkflowError("Only results with the notebooks' own runs and evaluations are published.")
    notebooks = [plan.receipt("notebook", name) for name in plan.published_notebooks()]
    return [*plan.targets(), plan.receipt("scorecard"), *notebooks]


rule publish:
    """Put the executed notebooks, and the README's table, in place of the committed ones."""
    input: to_publish
    log: plan.log("publish")
    params: step=plan.command("publish", "papers")
    message: "publishing"
    shell: "{params.step:q} > {log:q} 2>&1"


rule recheck:
    """After a refactoring, repeat a sample of the outdated runs. If all agree, keep the scores."""
    log: plan.log("recheck")
    params: step=plan.command("recheck", "papers", "variants")
    message: "repeating a sample of the runs"
    shell: "{params.step:q} > {log:q} 2>&1"
