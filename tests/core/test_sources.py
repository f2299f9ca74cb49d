import pytest

from modo.core import sources
from modo.core.digests import content_digest

SAMPLE = b'''
"""A docstring."""
import numpy as np  # a comment

class A(B, metaclass=C):
    def f(self, x: int = 0, /, *rest, flag=False, **more) -> None:
        """Another."""
        match x:
            case [1, *_] | {"a": None}:
                return f"{x!r:>{rest[0]}.2f} \\N{GRINNING FACE} {'a' if flag else ''}" u"b"
        return lambda: [y async for y in x[1:, ..., -0.0] if (z := y) is not None]
'''


def test_a_digest_is_the_same_in_every_version_of_python():
    """The value was obtained with 3.11, 3.12, 3.13 and 3.14."""
    assert content_digest(SAMPLE, is_python=True) == "ef6cc4586bdf"


@pytest.mark.parametrize(
    ("old", "new", "is_same"),
    [
        (b"a comment", b"another", True),
        (b'"""Another."""', b"", True),
        (b"\n", b"\r\n", True),
        (b"= 0,", b"= 0.0,", False),
        (b"= 0,", b"= False,", False),
        (b"= 0,", b"= None,", False),
        (b".2f", b".3f", False),
        (b"class A(", b"class A((", False),
    ],
)
def test_only_what_can_change_a_result_changes_a_digest(old, new, is_same):
    edited = content_digest(SAMPLE.replace(old, new), is_python=True)
    assert (edited == content_digest(SAMPLE, is_python=True)) == is_same


@pytest.mark.parametrize(
    ("source", "imported"),
    [
        ("import modo\nmodo.indicators.igd", "modo/indicators.py"),
        ("import modo as m\nclass A(m.reference.CGDE): ...", "modo/reference/cgde.py"),
        ("from modo import algorithms\nalgorithms.SPEA2", "modo/algorithms/baselines/spea2.py"),
        (
            "def f():\n    from modo import (\n        SPEA2 as S)",
            "modo/algorithms/baselines/spea2.py",
        ),
        ("import modo.core.simplex", "modo/core/simplex.py"),
        ("from . import gde3", "variants/gde3.py"),
        ("import gde3", "variants/gde3.py"),
    ],
)
def test_a_file_depends_on_what_it_takes_from_the_package(source, imported, monkeypatch, request):
    name = f"variants/case{request.node.callspec.indices['source']}.py"
    monkeypatch.setitem(vars(sources)["_loaded"], name, source.encode())
    files = sources.with_imports([name])
    assert imported in files and "modo/algorithms/dde/method.py" not in files
