"""What a person sees of a rebuild: its progress, any error, and at the end what came of it.

snakemake's own log file keeps the block that it writes for each job. This is a plain logging
filter, since snakemake finds a logger plugin only where it is installed as a package of its own.
"""

import csv
import logging
import subprocess
import sys
from pathlib import Path
from textwrap import fill, indent

from tqdm import tqdm

from modo.papers.replication import NOT_BORNE_OUT
from workflow.plan import Plan
from workflow.variant_steps import answers

FORMAT = "{percentage:3.0f}%|{bar:20}| {n} of {total} jobs, {elapsed}, {desc}"
MAX_LISTED = 12
WIDTH = 96


class Progress(logging.Filter):
    """Lets warnings and errors through, and turns the rest into a bar, or a line a tenth."""

    def __init__(self) -> None:
        super().__init__()
        self.bar = tqdm(total=1, bar_format=FORMAT, disable=not sys.stderr.isatty())
        self.in_hand = "starting"
        self.tenths = 0

    def filter(self, record: logging.LogRecord) -> bool:
        fields = vars(record)
        if fields.get("event") == "job_info":
            self.in_hand = fields["rule_msg"] or fields["rule_name"]
            self.bar.set_description_str(self.in_hand)
        elif fields.get("event") == "progress":
            self._show(fields["done"], fields["total"])
        if record.levelno < logging.WARNING:
            return False
        self.bar.clear()
        return True

    def _show(self, done: int, total: int) -> None:
        self.bar.total = total
        self.bar.update(done - self.bar.n)
        if self.bar.disable and 10 * done // total > self.tenths:
            self.tenths = 10 * done // total
            print(f"{done} of {total} jobs, {self.in_hand}", file=sys.stderr)
        if done == total:
            self.bar.close()


def watch(logger: logging.Logger) -> None:
    """Quieten what snakemake writes to the terminal, unless it is debugging or quiet already."""
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler" and not logger.isEnabledFor(logging.DEBUG):
            handler.addFilter(Progress())


def _git(*arguments: str) -> list[str] | None:
    """None where git or the repository is missing."""
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, encoding="utf-8")
    except OSError:
        return None
    return None if done.returncode else done.stdout.splitlines()


def _verdicts(lines: list[str], columns: tuple[str, ...]) -> dict[str, str]:
    rows = csv.DictReader(lines)
    return {", ".join(row[column] for column in columns): row["verdict"] for row in rows}


def _changed_verdicts(file: str, *columns: str) -> list[str]:
    before = _verdicts(_git("show", f"HEAD:./{file}") or [], columns)
    now = _verdicts(Path(file).read_text(encoding="utf-8").splitlines(), columns)
    changed = (name for name in now if name in before and before[name] != now[name])
    return [f"{name}: {before[name]} -> {now[name]}" for name in changed]


def _listing(heading: str, items: list[str]) -> list[str]:
    lines = [heading, *(f"  {item}" for item in items[:MAX_LISTED])]
    if len(items) > MAX_LISTED:
        lines.append(f"  and {len(items) - MAX_LISTED} more")
    return lines


def differences(verdicts_rebuilt: bool) -> list[str]:
    """How data/ and figures/ differ from the last commit."""
    files = _git("status", "--porcelain", "--", "data", "figures")
    if files is None:
        return ["This is no git checkout, so nothing was compared with the committed results."]
    if not files:
        return ["Nothing in data/ or figures/ differs from the committed results."]
    lines = _listing("These files differ from the committed ones:", [line[3:] for line in files])
    if not verdicts_rebuilt:
        return lines
    place = "paper", "problem", "algorithm", "metric", "reading"
    changed = _changed_verdicts("data/scorecard.csv", *place)
    changed += _changed_verdicts("data/claims.csv", "paper", "claim")
    return lines + _listing(
        "These verdicts changed:" if changed else "No verdict changed.", changed
    )


def _of_variant(plan: Plan, name: str) -> str:
    folder = Path(plan.figures, "variants", name)
    if not (folder / "README.md").exists():
        return ""
    places = f"{name}: {folder.as_posix()}/README.md and report.tex; {plan.variant_notebook(name)}"
    return "\n\n".join([places, *(indent(fill(text, WIDTH), "  ") for text in answers(plan, name))])


def closing_words(
    plan: Plan, log: list[str], only_variants: bool = False, only_figures: bool = False
) -> str:
    """Where to look, and what differs from the committed results."""
    if only_variants:
        return "\n\n".join(filter(None, (_of_variant(plan, name) for name in plan.variants)))
    if only_figures:
        return "\n".join(differences(verdicts_rebuilt=False) if plan.is_own_size else ["Done."])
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
    if plan.is_own_size and not plan.added:
        lines = differences(plan.has_all_papers and plan.seeds == "first")
        for path in map(Path, map(plan.executed, plan.notebooks)):
            if path.exists() and NOT_BORNE_OUT in path.read_text(encoding="utf-8"):
                lines.append(f"The runs do not bear out some of the text of {path.as_posix()}.")
    return "\n".join([*(f"{what}: {where}" for what, where in places.items()), *lines])
