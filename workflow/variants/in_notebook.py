"""A variant's report, from the classes in a notebook's cells."""

import re
from pathlib import Path
from typing import Any

from modo.core.checks import known
from modo.study.store import project_folder
from workflow.variants import experiment, files, output
from workflow.variants.report import Report
from workflow.variants.variant import NAMES, variant_of


def report(name: str, idea: str = "", *, workers: int = -1, **names: Any) -> Report:
    """Run a variant's experiments, and write its report to results/reports/NAME/figures/.

    Args:
        idea: a sentence that heads the report.
        workers: a number of processes, by default one for each core.
        names: what a file in variants/ would define, such as ALGORITHMS and PAPERS.
    """
    if not re.fullmatch(files.NAME, name):
        raise ValueError(f"A variant's name may hold letters, digits, _ and -, unlike {name!r}.")
    for given in names:
        known("name in a variant", given, NAMES)
    made = Report(experiment.run(variant_of(name, idea, names), workers=workers))
    output.save(made, project_folder() / Path("results", "reports", name))
    return made
