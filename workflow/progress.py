"""How far a build has come, and how long it may still take.

snakemake's own log file keeps the block that it writes for each job. This is a plain logging
filter, since snakemake finds a logger plugin only where it is installed as a package of its own.
"""

import json
import logging
import sys
import threading
import time
from pathlib import Path

from tqdm import tqdm

SECONDS_BETWEEN_LOOKS = 0.5
SECONDS_BETWEEN_LINES = 15  # where there is no terminal to show a bar
SECONDS_BEFORE_ESTIMATE = 3  # until which a pace is mostly that of starting up
UNWANTED = "Restored previous version", "Cannot restore"  # of outputs that snakemake keeps


def time_left(share: float, seconds: float) -> str:
    """At the pace so far. Runs and jobs differ in length, so it is rough.

    >>> time_left(0.25, 10), time_left(0.1, 60), time_left(0, 60)
    (', about 30 s left', ', about 9 min left', '')
    """
    if not 0 < share < 1 or seconds < SECONDS_BEFORE_ESTIMATE:
        return ""
    left = seconds * (1 - share) / share
    return f", about {left:.0f} s left" if left < 100 else f", about {left / 60:.0f} min left"


class VariantsRuns:
    """The runs that a variant's job has listed as missing. Each counts by its evaluations."""

    def __init__(self, listing: Path) -> None:
        self._waiting: dict[str, int] = json.loads(listing.read_bytes())
        self._runs, self._evaluations = len(self._waiting), sum(self._waiting.values())
        self._began = time.monotonic()

    def state(self) -> str:
        """Empty once all are made."""
        self._waiting = {file: n for file, n in self._waiting.items() if not Path(file).exists()}
        if not self._waiting:
            return ""
        share = 1 - sum(self._waiting.values()) / self._evaluations
        made = f"{self._runs - len(self._waiting):,} of {self._runs:,} runs"
        return made + time_left(share, time.monotonic() - self._began)


class Progress(logging.Filter):
    """Lets warnings and errors through, and turns the rest into a bar, or a line now and then.

    `listings` are the files of missing runs, by variant. Without any, the jobs give the time left.
    """

    def __init__(self, listings: dict[str, Path]) -> None:
        super().__init__()
        bar_format = "{percentage:3.0f}%|{bar:20}| {elapsed}, {desc}"
        self._bar = tqdm(total=1, bar_format=bar_format, disable=not sys.stderr.isatty())
        self._listings = listings
        self._variants: dict[str, VariantsRuns] = {}
        self._began = self._last_line = time.time()
        self._compiling_jobs = 0  # they come first and are short, so the pace leaves them out
        self._in_hand = "starting"
        self._done, self._total, self._tenths = 0, 0, 0
        self._has_ended = threading.Event()
        self._is_silent = False
        threading.Thread(target=self._watch, daemon=True).start()

    def filter(self, record: logging.LogRecord) -> bool:
        fields = vars(record)
        if self._is_silent or record.getMessage().startswith(UNWANTED):
            return False
        if fields.get("event") == "job_info":
            self._in_hand = fields["rule_msg"] or fields["rule_name"]
            if fields["rule_name"] == "warm":
                self._compiling_jobs, self._began = self._compiling_jobs + 1, time.time()
        elif fields.get("event") == "progress":
            self._count(fields["done"], fields["total"])
        if record.levelno < logging.WARNING:
            return False
        self._bar.clear()
        return True

    def silence(self) -> None:
        self._is_silent = True
        self._end()

    def _end(self) -> None:
        self._has_ended.set()
        self._bar.close()

    def _count(self, done: int, total: int) -> None:
        self._done, self._total, tenths = done, total, 10 * done // total
        self._bar.total = total
        self._bar.update(done - self._bar.n)
        self._show(self._of_jobs(), is_due=tenths > self._tenths)
        self._tenths = tenths
        if done == total:
            self._end()

    def _of_jobs(self) -> str:
        if not self._total:
            return self._in_hand
        done, total = self._done - self._compiling_jobs, self._total - self._compiling_jobs
        has_pace = done > 0 and not self._listings
        left = time_left(done / total, time.time() - self._began) if has_pace else ""
        return f"{self._done} of {self._total} jobs{left}, {self._in_hand}"

    def _of_runs(self) -> str:
        for name, listing in self._listings.items():
            if name not in self._variants and listing.exists():
                self._variants[name] = VariantsRuns(listing)
        states = {name: runs.state() for name, runs in self._variants.items()}
        return "; ".join(f"variants/{name}.py: {state}" for name, state in states.items() if state)

    def _watch(self) -> None:
        while not self._has_ended.wait(SECONDS_BETWEEN_LOOKS):
            is_due = time.time() - self._last_line > SECONDS_BETWEEN_LINES
            self._show(self._of_runs() or self._of_jobs(), is_due and bool(self._listings))

    def _show(self, state: str, is_due: bool) -> None:
        self._bar.set_description_str(state)
        if self._bar.disable and is_due:
            self._last_line = time.time()
            print(state, file=sys.stderr)
