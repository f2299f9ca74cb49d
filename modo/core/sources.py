"""Which files of modo/ and variants/ does a piece of code import or read?

A file is named by its path from the project's folder. Its imports come from its syntax tree.
Python's audit events tell what else it opens, and when it is loaded. A digest therefore describes
the code that this process runs, even if the file has been edited since.
"""

import ast
import os
import sys
import traceback
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from modo.core.digests import content_digest, syntax_tree

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE.parent
FOLDERS = "modo/", "variants/"

_loaded: dict[str, bytes | None] = {}  # each file as this process last loaded or read it
_opened_by: dict[str, set[str]] = {}


@cache
def _folder_name(folder: str) -> str:
    real = Path(os.path.realpath(folder))
    return f"{real.relative_to(ROOT).as_posix()}/" if real.is_relative_to(ROOT) else ""


def file_name(path: Any) -> str:
    """The name of a file of modo/ or variants/. It is empty for anything else."""
    if not isinstance(path, str | os.PathLike) or str(path).startswith("<"):
        return ""
    folder, name = os.path.split(os.path.abspath(os.fsdecode(path)))
    folder = _folder_name(folder)
    return folder + name if folder.startswith(FOLDERS) and "__pycache__" not in folder else ""


def _on_disk(file: str) -> bytes | None:
    return (ROOT / file).read_bytes() if (ROOT / file).is_file() else None


def _as_loaded(file: str) -> bytes | None:
    if file not in _loaded:
        _loaded[file] = _on_disk(file)
    return _loaded[file]


def digests(files: Iterable[str], on_disk: bool = False) -> dict[str, str]:
    read = _on_disk if on_disk else _as_loaded
    return {file: content_digest(read(file), file.endswith(".py")) for file in sorted(files)}


def changed(recorded: Mapping[str, str]) -> list[str]:
    """The files that no longer have these digests."""
    return [file for file, now in digests(recorded, on_disk=True).items() if now != recorded[file]]


def loaded() -> dict[str, str]:
    """The digests of all that this process has loaded or read."""
    return digests(list(_loaded))


def _module_file(path: str) -> str:
    files = f"{path}/__init__.py", f"{path}.py"
    return next((file for file in files if (ROOT / file).is_file()), "")


def _nodes(file: str) -> list[ast.AST]:
    tree = syntax_tree(_as_loaded(file) or b"") if file.endswith(".py") else None
    return list(ast.walk(tree)) if tree else []


@cache
def _imported(file: str) -> list[tuple[str, str]]:
    """Each name that an import anywhere in the file binds, with its path, parted by slashes."""
    found = []
    for node in _nodes(file):
        for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
            path = alias.name.split(".")
            if isinstance(node, ast.ImportFrom):
                parents = file.split("/")[: -node.level] if node.level else []
                path = [*parents, *filter(None, (node.module or "").split(".")), *path]
            elif not alias.asname:
                found.append((path[0], path[0]))
            found.append((alias.asname or alias.name, "/".join(path)))
    return found


def _file_in_modo(path: str) -> str:
    """The file that defines a name. A package that only passes the name on is looked through."""
    package, *names = path.split("/")
    for place, name in enumerate(names, 1):
        inner = f"{package}/{name}"
        origin = dict(_imported(f"{package}/__init__.py")).get(name, inner)
        if origin.startswith("modo/") and not f"{origin}/".startswith(f"{inner}/"):
            return _file_in_modo("/".join([origin, *names[place:]]))
        if not _module_file(inner):
            break
        package = inner
    return _module_file(package)


def _files_in_variants(path: str) -> set[str]:
    """A helper and its packages. It can be imported with or without `variants.` before it."""
    names = path.removeprefix("variants/").split("/")
    paths = ("/".join(["variants", *names[:length]]) for length in range(len(names) + 1))
    return set(filter(None, map(_module_file, paths)))


@cache
def _imports(file: str) -> set[str]:
    """`import modo` loads the whole package, so it counts only for what the file takes from it."""
    nodes, imported = _nodes(file), _imported(file)
    own = [(name, path) for name, path in imported if path.partition("/")[0] == "modo"]
    packages = {name: path for name, path in own if _file_in_modo(path) == f"{path}/__init__.py"}
    paths = {path for _, path in own if path not in packages.values()}
    attribute_of: dict[Any, ast.Attribute] = {
        node.value: node for node in nodes if isinstance(node, ast.Attribute)
    }
    for node in nodes:
        if isinstance(node, ast.Name) and (path := packages.get(node.id, "")):
            while node in attribute_of:
                node = attribute_of[node]
                path += f"/{node.attr}"
            paths.add(path)
    files = set(map(_file_in_modo, paths))
    for _, path in imported if file.startswith("variants/") else ():
        files |= _files_in_variants(path)
    return files


def with_imports(files: Iterable[str], skip: tuple[str, ...] = ()) -> set[str]:
    """These files and all that they import, directly or not, but for names that start as `skip`."""
    found: set[str] = set()
    waiting = set(filter(None, files))
    while waiting:
        found |= waiting
        imported = set().union(*map(_imports, waiting))
        waiting = {file for file in imported - found if not file.startswith(skip)}
    return found


def opened_by(files: Iterable[str]) -> dict[str, str]:
    """The digests of what else these files have read so far, or imported by a computed name."""
    given = set(files)
    found = set(given)
    while opened := set().union(*(_opened_by.get(file, ()) for file in found)) - found:
        found |= with_imports(opened)
    return digests(found - given)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "exec":
        file = file_name(getattr(arguments[0], "co_filename", None))
    elif event == "open" and not (arguments[2] or 0) & (os.O_WRONLY | os.O_RDWR):
        file = file_name(arguments[0])
    else:
        return
    if not file:
        return
    stack = (frame.f_code for frame, _ in traceback.walk_stack(sys._getframe(1)))  # noqa: SLF001
    code = next((code for code in stack if file_name(code.co_filename)), None)
    if code is _on_disk.__code__:
        return
    reader = file_name(code and code.co_filename)
    is_code = file.endswith(".py")  # it is also opened to show a line of it, as in a warning
    if (event == "exec" or not is_code) and _loaded.get(file) != (content := _on_disk(file)):
        _loaded[file] = content
        _imported.cache_clear()
        _imports.cache_clear()
    if not is_code or (file.startswith("variants/") and reader.startswith("variants/")):
        _opened_by.setdefault(reader, set()).add(file)


def _start_watching() -> None:
    for name, module in list(sys.modules.items()):
        if f"{name}.".replace(".", "/").startswith(FOLDERS) and getattr(module, "__file__", None):
            _as_loaded(file_name(module.__file__))
    sys.addaudithook(_audit)


if (ROOT / "pyproject.toml").exists():  # in a checkout, as an installed package is not edited
    _start_watching()
