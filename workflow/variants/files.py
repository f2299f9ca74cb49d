"""The files in variants/: which there are, how one is loaded, and where a mistake in one lies."""

import ast
import inspect
import re
import shutil
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module, invalidate_caches
from pathlib import Path

from modo.core.checks import known
from workflow.variants.variant import Variant, variant_of

FOLDER = Path(__file__).resolve().parents[2] / "variants"
NAME = r"[A-Za-z0-9][A-Za-z0-9_-]*"  # it is also a module, a folder, and a path in LaTeX


class VariantError(Exception):
    """Its message begins with the file and the line."""


def _stems() -> list[str]:
    """A file whose name begins with an underscore is a helper."""
    return sorted(file.stem for file in FOLDER.glob("*.py") if file.stem[0] not in "_.")


def names() -> list[str]:
    """No file is imported here, so a mistake in one cannot stop the workflow."""
    return [stem for stem in _stems() if re.fullmatch(NAME, stem)]


def misnamed() -> list[str]:
    return [f"variants/{stem}.py" for stem in _stems() if stem not in names()]


def _text(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace")


def _line_matching(file: Path, *patterns: str) -> int:
    """The first line that begins with the first pattern that any line begins with."""
    lines = _text(file).splitlines()
    numbers = (n for p in patterns for n, line in enumerate(lines, 1) if re.match(p, line))
    return next(numbers, 1)


def places_in(trace: str) -> list[str]:
    """The lines of variants that a traceback names, in its order."""
    places = re.findall(rf'File "{re.escape(str(FOLDER))}.(.+?)", line (\d+)', trace)
    return [f"variants/{file}, line {line}" for file, line in places]


@contextmanager
def locating_errors(name: str, setting: str | None = None) -> Iterator[None]:
    """An error is placed at the last line of a variant's code that ran, here or on a worker.

    If none did, it is placed at the setting, or else at the class that it names.
    """
    try:
        yield
    except VariantError:
        raise
    except (Exception, SystemExit) as error:
        trace = "".join(traceback.format_exception(error.__cause__ or error))
        classes = [rf"class {word}\b" for word in re.findall(r"\w+", str(error))]
        patterns = [rf"{setting}\b"] if setting else [*classes, "class "]
        own = f"variants/{name}.py, line {_line_matching(FOLDER / f'{name}.py', *patterns)}"
        message = f"{[own, *places_in(trace)][-1]}: {type(error).__name__}: {error}"
        raise VariantError(message) from error


def _forget_imports() -> None:
    """So that each file is read afresh. Python takes a file's date and size for its contents."""
    for name, module in list(sys.modules.items()):
        file = str(vars(module).get("__file__") if module else "")
        if file.startswith(str(FOLDER)) or name.partition(".")[0] == "variants":
            del sys.modules[name]
    for folder in list(FOLDER.rglob("__pycache__")):
        shutil.rmtree(folder, ignore_errors=True)
    invalidate_caches()


def load(name: str) -> Variant:
    known("variant", name, names())
    sys.path += [str(folder) for folder in (FOLDER.parent, FOLDER) if str(folder) not in sys.path]
    _forget_imports()
    with locating_errors(name):
        module = import_module(f"variants.{name}")
    idea = " ".join(inspect.cleandoc(module.__doc__ or "").split("\n\n")[0].split())
    nodes = ast.walk(ast.parse((FOLDER / f"{name}.py").read_bytes()))
    used = {node.id for node in nodes if isinstance(node, ast.Name) and type(node.ctx) is ast.Load}
    locate = partial(locating_errors, name)
    return variant_of(name, idea, vars(module), f"variants/{name}.py", locate, used)
