"""Another version of a library makes the pipeline slower, or stops it with a clear message."""

import sys

import pytest
from snakemake.exceptions import WorkflowError

from workflow import internals, tuning
from workflow.plan import as_typed

OTHER_SNAKEMAKE = object()


def test_a_snakemake_without_the_conveniences_still_builds(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["snakemake", "--config", "variants=2026_03"])
    config = as_typed({"variants": 202603}, internals.config_arguments(OTHER_SNAKEMAKE))
    assert config == {"variants": "2026_03"}
    assert not internals.targets(OTHER_SNAKEMAKE)
    internals.lift_job_rate_limit(OTHER_SNAKEMAKE)


def test_a_snakemake_that_would_skip_a_due_job_is_refused():
    with pytest.raises(WorkflowError, match=r"constraints\.txt"):
        internals.force(OTHER_SNAKEMAKE, "receipt.json")


@pytest.mark.parametrize(("marker", "is_hidden"), [("; extra == 'format'", True), ("", False)])
def test_the_slow_parser_is_hidden_only_while_it_is_optional(monkeypatch, marker, is_hidden):
    monkeypatch.setattr(tuning.metadata, "requires", lambda _: [f"rfc3987-syntax>=1{marker}"])
    monkeypatch.delitem(sys.modules, "rfc3987_syntax", raising=False)
    tuning.tune_process()
    assert ("rfc3987_syntax" in sys.modules) == is_hidden
