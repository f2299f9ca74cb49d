"""The two steps of a variant. The first cannot fail, so the site never waits for a mistake."""

import html
import re
import shutil
import sys
from pathlib import Path
from typing import Any

from modo.core.files import write_text
from modo.study.table import escape_markdown
from workflow.plan import Plan
from workflow.variants.files import VariantError

TEMPLATE = Path("notebooks", "variant.ipynb")


def _write_error_page(notebook: Path, name: str, error: str) -> None:
    import nbformat

    text = f"# Variant: {escape_markdown(name)}\n\nIt has no report. {escape_markdown(error)}"
    page = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
    write_text(notebook, nbformat.writes(page))


def execute_report(plan: Plan, name: str, workers: int) -> None:
    """All goes under results/, with a file that holds the error, or nothing."""
    from nbclient.exceptions import DeadKernelError
    from papermill import PapermillExecutionError

    from workflow.notebooks import execute

    status, notebook = Path(plan.variant_status(name)), Path(plan.variant_notebook(name))
    shutil.rmtree(status.parent, ignore_errors=True)
    parameters: dict[str, Any] = {
        "variant": name,
        "papers": None,
        "runs": None,
        "quick": plan.scale == "quick",
        "sizes": plan.sizes,
        "takes_committed_scores": plan.takes_committed_scores,
    }
    parameters |= {"workers": workers, "save_to": f"../{status.parent.as_posix()}"}
    error = ""
    try:
        execute(TEMPLATE, notebook, parameters)
    except PapermillExecutionError as failure:
        error = failure.evalue
        if failure.ename != VariantError.__name__:
            error = f"variants/{name}.py: {failure.ename}: {error}"
    except DeadKernelError:
        error = f"variants/{name}.py: Python died, in compiled code or for lack of memory."
    if error:
        _write_error_page(notebook, name, error)
    write_text(status, error)


def deliver_report(plan: Plan, name: str) -> None:
    """Put the report in data/ and figures/, or else fail with the variant's error."""
    status = Path(plan.variant_status(name))
    homes = {"data": Path(plan.data), "figures": Path(plan.figures)}
    for home in homes.values():  # no table of an earlier version stays
        shutil.rmtree(home / "variants" / name, ignore_errors=True)
    if error := status.read_text(encoding="utf-8"):
        status.unlink()  # so that the next call tries again
        sys.exit(error)
    for part, home in homes.items():
        shutil.copytree(status.parent / part, home / "variants" / name, copy_function=shutil.copy)


def answers(plan: Plan, name: str) -> list[str]:
    """The paragraphs of a report's first part, for the terminal."""
    index = Path(plan.figures, "variants", name, "README.md")
    _, first, *_ = index.read_text(encoding="utf-8").split("\n## ")
    return [
        html.unescape(re.sub(r"\\(.)", r"\1", text)) for text in first.strip().split("\n\n")[1:]
    ]
