"""What does a file hold, leaving out line ends, comments and docstrings?"""

import ast
import hashlib
from functools import cache
from typing import Any


@cache
def syntax_tree(content: bytes) -> ast.Module | None:
    """None if it is not valid Python."""
    try:
        return ast.parse(content)
    except (SyntaxError, ValueError):
        return None


def _has_no_effect(node: Any) -> bool:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_docstring or isinstance(node, ast.Pass)


def _plain(node: Any) -> Any:
    """A tree as lists. Unlike `ast.dump`, it is the same in every version of Python."""
    if isinstance(node, list):
        return [_plain(part) for part in node if not _has_no_effect(part)]
    if isinstance(node, ast.JoinedStr):  # Python 3.12 adds empty texts to some
        return ["f", *(_plain(part) for part in node.values if getattr(part, "value", 0) != "")]
    if not isinstance(node, ast.AST):
        return node
    fields = ((name, _plain(value)) for name, value in ast.iter_fields(node) if name != "kind")
    return [type(node).__name__, *(field for field in fields if field[1] not in (None, []))]


@cache
def content_digest(content: bytes | None, is_python: bool) -> str:
    """None stands for a file that does not exist."""
    if content is None:
        return "missing"
    if is_python and (tree := syntax_tree(content)):
        content = ascii(_plain(tree)).encode()
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:12]
