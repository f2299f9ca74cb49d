"""Rebuild every score, table, figure and notebook. docs/pipeline.md has the targets and options."""

import os
import sys
from pathlib import Path

sys.path.insert(0, workflow.basedir)
from workflow.parameters import disagreements
from workflow.plan import GUIDES, Plan, notebook_of, readme_digest, source_digest
from workflow.variants.files import NAME, misnamed
from workflow.watching import closing_words, watch

try:
    plan = Plan(config)
except (TypeError, ValueError) as error:
    raise WorkflowError(str(error)) from None

for library in ("OMP", "OPENBLAS"):  # a job has one core
    os.environ[f"{library}_NUM_THREADS"] = "1"


report: "workflow/report/workflow.rst"


wildcard_constraints:
    study="[^/]+",
    paper="[^/]+",
    exhibit=r"[\w-]+",
    guide="|".join([*GUIDES, "variant"]),
    variant=NAME,


localrules: all, publish, variants, deliver_variant


include: "workflow/rules/common.smk"


for file in misnamed():
    logger.warning(f"{file} is left out. A variant's name may hold letters, digits, _ and -.")


onstart:
    watch(logger)
    if not (only_variants() or asks_only_for("figures")):
        for message in disagreements(plan.papers):
            logger.warning(message)
    # Under its default of 100 jobs a second, which we never near, snakemake keeps a timer going for
    # each finished job. By the fiftieth they take half a core.
    limiter = workflow.scheduler.job_rate_limiter
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


onsuccess:
    logs = [os.path.relpath(file) for file in log]
    print(closing_words(plan, logs, only_variants(), asks_only_for("figures")), file=sys.stderr)


onerror:
    print("The same command resumes. Log:", *map(os.path.relpath, log), file=sys.stderr)


rule all:
    """Build the scores, tables, figures and notebooks, the variants' reports, and the site."""
    input: lambda w: plan.targets()


include: "workflow/rules/papers.smk"
include: "workflow/rules/variants.smk"

if not plan.takes_committed_scores:

    include: "workflow/rules/scores.smk"


rule site:
    """Make a web site of the executed notebooks, the manual and the API reference."""
    input:
        [plan.executed(name) for name in plan.notebooks],
        [plan.variant_report(variant) for variant in plan.variants],
        [plan.variant_notebook(variant) for variant in plan.variants],
        rules.scorecard.output,
        plan.site_files(),
    output: f"{plan.results}/site/index.html"
    log: plan.log("site")
    params: step=plan.command("site"), variants=plan.variants, readme=readme_digest()
    message: "the site"
    shell: "{params.step:q} {output:q} > {log:q} 2>&1"


rule publish:
    """Put the executed notebooks, and the README's table, in place of the committed ones."""
    input:
        lambda w: plan.targets(),
        rules.scorecard.output,
        executed=published_notebooks,
    log: plan.log("publish")
    params: step=plan.command("publish")
    message: "publishing"
    shell: "{params.step:q} {input.executed:q} > {log:q} 2>&1"
