"""Measurements that are too slow, or too unsteady, to make in every rebuild.

benchmarks/dde_timings.py and benchmarks/sms_emoa_estimate.py write them, and state their methods.
"""

from pathlib import Path
from typing import Literal

from modo.core.rows import Row, read_rows

Measurement = Literal["timings", "stand-ins", "exact-run", "fidelity"]


def path_of(name: Measurement) -> Path:
    return Path(__file__).with_name(f"{name}.csv")


def recorded(name: Measurement) -> dict[int, Row]:
    """By number of objectives. All are of DTLZ2, with the settings of the paper's section 6.3."""
    return {row["objectives"]: row for row in read_rows(path_of(name))}
