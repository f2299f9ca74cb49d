"""Settings that shorten the pipeline's many short processes. None changes a result."""

import atexit
import gc
import sys
from contextlib import suppress
from importlib import metadata

OBJECTS_BEFORE_COLLECTING = 100_000  # with Python's 700, Sphinx collects for a third of its time


def _is_optional(package: str, user: str) -> bool:
    """Whether `user` declares that it needs the package only for an extra."""
    with suppress(metadata.PackageNotFoundError):
        needs = [need for need in metadata.requires(user) or [] if need.startswith(package)]
        return bool(needs) and all("extra ==" in need for need in needs)
    return False


def tune_process() -> None:
    gc.set_threshold(OBJECTS_BEFORE_COLLECTING)
    atexit.register(gc.freeze)  # or Python would search all its objects for garbage as it exits
    # JupyterLab installs this parser. nbformat's jsonschema would take 1.6 s to import it, and not
    # use it. With None in its place, Python acts as if it were not installed.
    if _is_optional("rfc3987-syntax", "jsonschema"):
        sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
