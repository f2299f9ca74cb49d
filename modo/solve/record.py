"""What a result or a checkpoint records of how it was made."""

import dataclasses
import hashlib
import json
import platform
from functools import cache
from importlib import metadata
from typing import Any

import numpy as np

from modo.algorithms.base import Algorithm
from modo.core.arrays import Floats
from modo.core.version import __version__


def _plain(value: Any) -> Any:
    """A variant's setting of any type, as JSON can hold it."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return getattr(value, "__qualname__", type(value).__qualname__)


def settings_of(algorithm: Algorithm) -> dict[str, Any]:
    settings = {f.name: getattr(algorithm, f.name) for f in dataclasses.fields(algorithm)}
    return dict(json.loads(json.dumps(settings, default=_plain)))


@cache
def versions() -> dict[str, str]:
    libraries = {"numpy": np.__version__, "numba": metadata.version("numba")}
    return {"modo": __version__, "python": platform.python_version(), **libraries}


def digest_of(X: Floats) -> str:
    return hashlib.sha256(X.tobytes()).hexdigest()[:16]
