"""Two settings that shorten the pipeline's many short processes. Neither changes a result."""

import gc
import sys

OBJECTS_BEFORE_COLLECTING = 100_000  # with Python's 700, Sphinx collects for a third of its time


def tune_process() -> None:
    gc.set_threshold(OBJECTS_BEFORE_COLLECTING)
    # nbformat's jsonschema would import this optional parser, which takes 1.6 s and is not used.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
