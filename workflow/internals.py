"""All that the rules take from snakemake beyond its documented interface.

With a snakemake that lacks one of these, a build is slower, or else stops and says why.
"""

import sys
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any

DEFAULT_JOB_RATE = 100, 1  # jobs, and seconds


def config_arguments(workflow: Any) -> Iterable[str]:
    """The words after --config, as they were typed."""
    try:
        return list(workflow.config_settings.config_args)
    except AttributeError:
        return sys.argv


def targets(workflow: Any) -> Collection[str]:
    """Those that were asked for. Where they are not known, a variant waits for the papers' runs."""
    try:
        return list(workflow.dag_settings.targets)
    except AttributeError:
        return []


def force(workflow: Any, output: str) -> None:
    """Have the job that makes this file run. Without that, an old result would pass for new."""
    try:
        workflow.dag.forcefiles.add(output)
    except AttributeError:
        from snakemake.exceptions import WorkflowError

        raise WorkflowError(
            "This version of snakemake cannot be told which jobs are due. Install the tested one: "
            "pip install -c constraints.txt snakemake"
        ) from None


def lift_job_rate_limit(workflow: Any) -> None:
    """Under its default limit, which we never near, snakemake keeps a timer for each finished job.

    By the fiftieth they take half a core.
    """
    with suppress(AttributeError):
        limiter = workflow.scheduler.job_rate_limiter
        if (limiter.max_jobs, limiter.timespan) == DEFAULT_JOB_RATE:
            workflow.scheduler.job_rate_limiter = None
