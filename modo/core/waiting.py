"""Tell a person who is watching how far the work is, or why nothing seems to happen."""

import math
import multiprocessing
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

QUIET_SECONDS = 1.0  # seconds of waiting that need no word
PAUSE = 10.0  # seconds without work after which a new wait begins
Show = Callable[[int], object]


def is_watched() -> bool:
    """Whether stderr goes to a terminal or a notebook, and TQDM_DISABLE does not ask for quiet."""
    if os.environ.get("TQDM_DISABLE") or sys.stderr is None:
        return False
    return "ipykernel" in sys.modules or sys.stderr.isatty()


def _is_first_process() -> bool:
    """Of a pool of workers, only the first does."""
    name = multiprocessing.current_process().name
    return name == "MainProcess" or name.endswith("-1")


class Notice:
    """One line for each long wait, where the work comes in many short pieces."""

    def __init__(self, line: str) -> None:
        self._line = line
        self._due = math.inf
        self._last_work = -math.inf

    def work_begins(self) -> None:
        now = monotonic()
        if now - self._last_work > PAUSE:
            self._due = now + QUIET_SECONDS
        self._last_work = now
        if now >= self._due and is_watched() and _is_first_process():
            from tqdm import tqdm

            tqdm.write(self._line, file=sys.stderr)  # above a progress bar, if there is one
            self._due = math.inf

    def work_ends(self) -> None:
        self._last_work = monotonic()


@contextmanager
def progress_bar(total: int | None, unit: str, show: bool | None) -> Iterator[Show]:
    """Yields a function that takes the count so far. `show` True or False overrides the rule."""
    if show is False or (show is None and not is_watched()):
        yield lambda count: None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=f" {unit}", delay=0 if show else 2, miniters=1) as bar:
        yield lambda count: bar.update(count - bar.n)
