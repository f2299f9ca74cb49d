"""The steps of a variant. A mistake in it is written down, so the site never waits for one.

check_variant.py then fails with that mistake.
"""

import faulthandler
import html
import os
import re
import shutil
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from modo.core import sources
from modo.core.files import write_text
from modo.study.score_set import ScoreSet
from modo.study.table import escape_markdown
from workflow.needs import NEEDS
from workflow.plan import Plan
from workflow.receipts import Receipt, deliver, digests
from workflow.variants.files import VariantError, places_in

TEMPLATE = Path("notebooks", "variant.ipynb")
SECONDS_TO_ANSWER = 0.2  # for a worker to write where it is


def _log_where_it_stops(log: Path) -> None:
    """At a crash or at Ctrl-C, this process and its workers write their stacks to the log."""

    def interrupted(*_: Any) -> None:
        # Stacks that are written at once get mixed up in the log. So the workers are asked in
        # turn, and this process does not answer the second signal, which comes from the watcher.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        for child in psutil.Process().children():
            if last_place(log):
                break
            with suppress(psutil.Error):
                child.send_signal(signal.SIGUSR1)
            time.sleep(SECONDS_TO_ANSWER)
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)

    os.environ.update(PYTHONUNBUFFERED="1", PYTHONFAULTHANDLER="1")  # for the workers
    faulthandler.enable()
    if sys.platform != "win32":
        signal.signal(signal.SIGINT, interrupted)
        faulthandler.register(signal.SIGINT, chain=True)  # this works in compiled code too


def last_place(log: Path) -> str:
    """The line of a variant at which it was stopped, if the stacks in its log have one."""
    text = log.read_text(encoding="utf-8", errors="replace")
    _, _, stacks = text.partition("(most recent call first)")
    return next(iter(places_in(stacks)), "")


def _fail(plan: Plan, name: str, error: str) -> None:
    """The earlier report stays, and its page on the site gets a notice."""
    import nbformat

    report, page = Path(plan.figures, "variants", name), Path(plan.variant_notebook(name))
    if (report / "README.md").exists():
        error += f"\nThe report in {report.as_posix()}/ and its scores are of the earlier code."
    text = f"# Variant: {escape_markdown(name)}\n\n**It failed.** {escape_markdown(error)}"
    notebook = nbformat.read(page, as_version=4) if page.exists() else nbformat.v4.new_notebook()
    earlier = [cell for cell in notebook.cells if "failure" not in cell.metadata.get("tags", [])]
    notebook.cells = [nbformat.v4.new_markdown_cell(text, metadata={"tags": ["failure"]}), *earlier]
    write_text(page, nbformat.writes(notebook))
    write_text(plan.error_file(name), error)
    receipt = plan.receipt("variant", name)
    Receipt.at(receipt)._replace(key="").write(receipt)  # so the next call tries again


def variant(plan: Plan, name: str, workers: str) -> None:
    from workflow.notebooks import execute_here

    needs, made = NEEDS["variant"](plan, name), plan.job_folder("variant", name)
    read = digests(needs.reads)
    shutil.rmtree(made, ignore_errors=True)
    parameters: dict[str, Any] = {
        "variant": name,
        "papers": None,
        "runs": None,
        "quick": plan.scale == "quick",
        "sizes": plan.sizes,
        "takes_committed_scores": plan.takes_committed_scores,
        "workers": int(workers),
        "save_to": f"../{made.as_posix()}",
        "homes": (f"{plan.figures}/variants/{name}", plan.times_folder(name)),
    }
    os.environ["MODO_MISSING_RUNS"] = str(plan.missing_runs(name).resolve())
    _log_where_it_stops(Path(plan.log(f"variant/{name}")).resolve())
    page = Path(plan.variant_notebook(name))
    try:
        execute_here(TEMPLATE, page, parameters)
    except VariantError as error:
        return _fail(plan, name, str(error))
    except Exception as error:
        return _fail(plan, name, f"variants/{name}.py: {type(error).__name__}: {error}")
    read |= sources.loaded() | ScoreSet.read(made / "data").opened
    wrote = deliver(made / "data", Path(plan.data, "variants", name))
    wrote += deliver(made / "figures", Path(plan.figures, "variants", name))
    wrote += deliver(made / "times", Path(plan.times_folder(name)))
    Receipt(needs.key, read, digests([page, *wrote])).write(plan.receipt("variant", name))


def crashed(plan: Plan, name: str) -> None:
    """A job that has left its result stands. Wine 8's shell calls this after a success too."""
    is_done = Receipt.at(plan.receipt("variant", name)).is_true(NEEDS["variant"](plan, name).key)
    if is_done or plan.error_file(name).exists():
        return
    cause = "Python died, in compiled code or for lack of memory."
    place = last_place(Path(plan.log(f"variant/{name}"))) or f"variants/{name}.py"
    _fail(plan, name, f"{place}: {cause}")


def answers(plan: Plan, name: str) -> list[str]:
    """The paragraphs of a report's first part, for the terminal."""
    index = Path(plan.figures, "variants", name, "README.md")
    _, first, *_ = index.read_text(encoding="utf-8").split("\n## ")
    return [
        html.unescape(re.sub(r"\\(.)", r"\1", text)) for text in first.strip().split("\n\n")[1:]
    ]
