"""Resume from a checkpoint: which of its evaluations are replayed, and which are inherited.

A replayed point is one that the algorithm asks for again. An inherited one comes from a call that
this one does not repeat. docs/storage.md has the cases.
"""

import warnings

import numpy as np

from modo.core.arrays import Floats, Ints
from modo.solve.checkpoints.journal import Journal
from modo.solve.driver import Driver
from modo.solve.drivers import AnyOrderDriver


class Replay:
    """An algorithm that takes only its own batches gets the logged points in place of them.

    One that takes any points begins anew from those that it inherits.
    """

    def __init__(self, driver: Driver, journal: Journal) -> None:
        self._driver = driver
        self._journal = journal
        self._any_order = driver.algorithm.any_order
        calls = journal.stored, journal.record
        is_timed = any("seconds" in call or "asynchronous" in call for call in calls)
        self._cannot_repeat = is_timed and (journal.count > 0 or journal.stored != journal.record)
        self._same_budget = journal.stored["budget"] == journal.record["budget"]

    def begin(self) -> None:
        if self._cannot_repeat or not (self._same_budget or self._any_order):
            self._journal.inherit(renumber=self._any_order)
        elif not self._same_budget:
            self._journal.update_record()  # it may well ask for the same points; `fill` will see
        if self._any_order and self._journal.inherited:
            self._restart()

    def fill(self, X: Floats, values: Floats) -> Ints | None:
        """Fill in the rows of a batch that the checkpoint has. None if the run begins anew."""
        driver = self._driver
        earlier = self._journal.earlier
        first = driver.evaluations
        if not len(earlier.numbers) or first > earlier.numbers[-1]:
            return earlier.numbers[:0]
        logged = slice(*np.searchsorted(earlier.numbers, [first, first + len(X)]))
        rows: Ints = earlier.numbers[logged] - first
        differs = (earlier.X[logged] != X[rows]).any(axis=1)
        if not len(X) or (earlier.numbers[logged][differs] >= self._journal.inherited).any():
            if self._same_budget:
                warnings.warn(
                    "The checkpoint was made by other code or on another processor. All its "
                    "evaluations are used, but the run will differ from an unbroken one.",
                    stacklevel=1,
                )
            self._journal.inherit(renumber=self._any_order)
            if self._any_order:
                self._restart()
                return None
        driver.under_way[rows[differs]] = earlier.X[logged][differs]
        values[rows] = earlier.values[logged]
        return rows

    def _restart(self) -> None:
        assert isinstance(self._driver, AnyOrderDriver)
        _, X, values = self._journal.earlier
        count = self._journal.inherited
        self._driver.restart(X[:count], values[:count])
