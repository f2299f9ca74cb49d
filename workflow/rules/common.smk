"""What the rules ask about their jobs. workflow/needs.py and workflow/receipts.py answer."""

from functools import cache

from workflow import internals
from workflow.needs import NEEDS
from workflow.receipts import Receipt


def only_variants():
    """Whether every target is a variant's. snakemake knows them once it has read this file."""
    targets = internals.targets(workflow)
    return bool(targets) and all("variants" in Path(target).parts for target in targets)


@cache
def needs(step, *names):
    plan.builds_only_variants = only_variants()
    return NEEDS[step](plan, *names)


def earlier_jobs(step, *names):
    """A rule's input. It also tells snakemake of a due job, as that has no record in a new clone."""

    def receipts(wildcards):
        job, receipt = needs(step, *names, *wildcards), plan.receipt(step, *names, *wildcards)
        if not Receipt.at(receipt).is_true(job.key):
            internals.force(workflow, receipt)
        return list(job.after)

    return receipts


def key(step, *names):
    return lambda wildcards: needs(step, *names, *wildcards).key


def kept(*files):
    """Outputs that snakemake does not delete, either before a job or after its failure."""
    return [update(file) for file in files]
