"""What a person sees of a rebuild: its progress, any error, and at the end what came of it."""

import logging
import signal
import sys
import threading
import time
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path
from textwrap import fill, indent
from typing import Any

import psutil

from modo.papers.notebooks import notebook_of
from modo.papers.replication import NOT_BORNE_OUT
from modo.replicating import PAPERS, SEEDS_OUT_OF_DATE
from modo.study.scoring import OUT_OF_DATE
from workflow.committed import differences, listing
from workflow.needs import NEEDS
from workflow.plan import Plan
from workflow.progress import Progress
from workflow.receipts import Receipt, files_in
from workflow.variant_steps import answers, last_place

WIDTH = 96
SECONDS_TO_END = 1.0  # for a job after Ctrl-C


class Watcher:
    """Shows the progress, and says what was stopped after Ctrl-C."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._progress: Progress | None = None
        self._began = time.time()
        self._is_interrupted = False

    def start(self, logger: logging.Logger) -> None:
        """Quieten what snakemake writes to the terminal, unless it is debugging."""
        plan = self._plan
        names = plan.variants if plan.builds_only_variants else []
        listings = {name: plan.missing_runs(name) for name in names}
        for file in listings.values():
            file.unlink(missing_ok=True)  # that of an earlier build
        for handler in logger.handlers:
            is_terminal = getattr(handler, "stream", None) in (sys.stdout, sys.stderr)
            if is_terminal and not logger.isEnabledFor(logging.DEBUG):
                self._progress = Progress(listings)
                handler.addFilter(self._progress)
        if threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self._interrupt)

    def _interrupt(self, *_: Any) -> None:
        """End the jobs, also one in compiled code, and let snakemake cancel any on a cluster."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        self._is_interrupted = True
        logging.getLogger("asyncio").disabled = True
        if self._progress:
            self._progress.silence()
        jobs = psutil.Process().children(recursive=True)
        for job in jobs:
            with suppress(psutil.Error, ValueError):  # Windows has sent it to all already
                job.send_signal(signal.SIGINT)
        time.sleep(SECONDS_TO_END)
        for job in jobs:
            with suppress(psutil.Error):
                job.kill()
        raise KeyboardInterrupt

    def after_error(self, log: Iterable[str]) -> str:
        if not self._is_interrupted:
            return f"The same command resumes. Log: {', '.join(log)}"
        plan, places = self._plan, ""
        for name in plan.variants:
            own_log = Path(plan.log(f"variant/{name}"))
            if own_log.exists() and own_log.stat().st_mtime > self._began:
                places += f" at {place}" if (place := last_place(own_log)) else ""
        return f"Interrupted{places}. Finished runs are kept, and the same command resumes."


def _of_variant(plan: Plan, name: str) -> str:
    folder = Path(plan.figures, "variants", name)
    if not (folder / "README.md").exists():
        return ""
    places = f"{name}: {folder.as_posix()}/README.md and report.tex; {plan.variant_notebook(name)}"
    paragraphs = [indent(fill(text, WIDTH), "  ") for text in answers(plan, name)]
    left_over = "\n".join(_left_over(plan.receipt("variant", name), folder))
    return "\n\n".join(filter(None, [places, *paragraphs, left_over]))


def _left_over(receipt: str, folder: Path) -> list[str]:
    """Files that a job did not write in its folder. They may be the user's, so they are kept."""
    wrote = Receipt.at(receipt).wrote
    others = [file.as_posix() for file in files_in(folder) if file.as_posix() not in wrote]
    heading = "These files were kept, but the build does not make them:"
    return listing(heading, others) if others else []


def _warnings(files: Iterable[str]) -> list[str]:
    """What these notebooks or logs say that must not be missed."""
    lines = []
    for path in filter(Path.exists, map(Path, files)):
        text = path.read_text(encoding="utf-8", errors="replace")
        if NOT_BORNE_OUT in text:
            lines.append(f"The runs do not bear out some of the text of {path.as_posix()}.")
        lines += [
            f"{path.stem}: {note}" for note in (OUT_OF_DATE, SEEDS_OUT_OF_DATE) if note in text
        ]
    return lines


def _is_done(plan: Plan, step: str, *names: str) -> bool:
    return Receipt.at(plan.receipt(step, *names)).is_true(NEEDS[step](plan, *names).key)


def _rebuilt_scores(plan: Plan) -> list[str]:
    """The folders of data/ whose runs were made here, and did not just come with the clone."""
    if plan.takes_committed_scores:
        return []
    studies = dict.fromkeys(PAPERS[paper].study_name for paper in plan.papers)
    folders = [plan.data_folder(study) for study in studies if _is_done(plan, "collect", study)]
    variants = plan.variants if plan.builds_variants and plan.seeds == "first" else []
    return folders + [f"{plan.data}/variants/{v}" for v in variants if _is_done(plan, "variant", v)]


def closing_words(plan: Plan, log: list[str], targets: Collection[str]) -> str:
    """Where to look, and what differs from the committed results."""
    if plan.builds_only_variants:
        return "\n\n".join(filter(None, (_of_variant(plan, name) for name in plan.variants)))
    if "recheck" in targets:
        return Path(plan.log("recheck")).read_text(encoding="utf-8").splitlines()[-2]
    if any("reference" in target for target in targets):
        return "The algorithm cells and modo/reference/ are the same again."
    if targets and all("figures" in Path(target).parts for target in targets):
        logs = [plan.log(f"exhibit/{Path(t).parent.name}/{Path(t).stem}") for t in targets]
        lines = differences(verdicts_rebuilt=False) if plan.is_own_size else ["Done."]
        return "\n".join([*lines, *_warnings(logs)])
    places = {"Log": ", ".join(log), "The log of each job": f"{plan.results}/logs/"}
    site = Path(plan.results, "site", "index.html")
    if plan.added:
        places["Comparisons"] = f"{plan.results}/added/"
    else:
        places["Scores"] = f"{plan.data}/"
    lines = []
    if not plan.added and plan.seeds == "first":
        places["Tables and figures"] = f"{plan.figures}/"
        places["Notebooks"] = f"{plan.results}/notebooks/"
        if plan.has_all_papers and site.exists():
            places["All of it as a site"] = site.as_posix()
    if not plan.added and plan.seeds == "first":
        lines += _warnings(map(plan.executed, plan.notebooks))
        for paper in plan.papers:
            if Path(receipt := plan.receipt("notebook", notebook_of(paper))).exists():
                lines += _left_over(receipt, Path(plan.figures, paper))
    if plan.is_own_size and not plan.added:
        has_verdicts = plan.seeds == "first" and _is_done(plan, "scorecard")
        lines += differences(has_verdicts, _rebuilt_scores(plan))
    return "\n".join([*(f"{what}: {where}" for what, where in places.items()), *lines])
