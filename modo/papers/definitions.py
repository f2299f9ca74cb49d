"""The functions that make a paper's tables and figures, and those that test its claims."""

import importlib
import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from modo.papers.paper import Paper
from modo.papers.verdicts import Claim

Maker = Callable[[Any], Any]  # its argument is a replication


@dataclass(frozen=True)
class ClaimTest:
    test: Maker
    quote: str

    def __call__(self, replication: Any) -> list[Claim]:
        found = self.test(replication)
        claims = [found] if isinstance(found, Claim) else list(found or [])
        if not all(isinstance(claim, Claim) for claim in claims):
            raise TypeError(f"{self.test.__name__} must return a Claim, or a list of them.")
        return [claim._replace(quote=claim.quote or self.quote) for claim in claims]


@dataclass
class Definitions:
    """`exhibit` and `claim_test` here only record a function, and `Replication`'s also show it."""

    exhibits: dict[str, Maker] = field(default_factory=dict)
    claims: dict[str, Maker] = field(default_factory=dict)
    names: dict[str, Any] = field(default_factory=dict)  # all that the cells define

    @classmethod
    def in_package(cls, paper: Paper) -> "Definitions":
        """Those of a paper that keeps them beside its protocol."""
        found = cls(dict(paper.tables), {"": paper.claims} if paper.claims else {})
        if (paper.folder / "figures.py").exists():
            package = getattr(inspect.getmodule(paper.study), "__package__", "")
            found.exhibits |= importlib.import_module(f"{package}.figures").FIGURES[paper.name]
        return found
