"""The part of a study that is committed: per-run scores and curves, plotted fronts, probes."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from modo.core.arrays import Floats
from modo.core.files import atomic, write_text
from modo.core.rows import Row as Row
from modo.core.rows import read_rows, write_rows
from modo.solve.result import check_format

FORMAT = 1


def _probe_file(folder: Path, probe: str) -> Path:
    name, _, _ = probe.rpartition("-")
    return folder / f"{name}.csv"


def _read_curves(path: Path) -> dict[tuple[str, int], list[float]]:
    curves = {}
    for row in read_rows(path):
        place = row.pop("key"), row.pop("run")
        curves[place] = list(row.values())
    return curves


def _read_fronts(path: Path) -> dict[tuple[str, int], Floats]:
    fronts = {}
    with np.load(path) as archive:
        for name, F in archive.items():
            key, _, run = name.partition("-")
            fronts[key, int(run)] = F
    return fronts


@dataclass
class ScoreSet:
    """Scores, curves and fronts are found by (the cell's key, the run's number)."""

    scores: dict[tuple[str, int], Row] = field(default_factory=dict)
    curves: dict[tuple[str, int], list[float]] = field(default_factory=dict)
    fronts: dict[tuple[str, int], Floats] = field(default_factory=dict)
    probes: dict[str, list[Row]] = field(default_factory=dict)  # by "name-key"
    code: dict[str, str] = field(default_factory=dict)  # the digest of the code behind each key
    opened: dict[str, str] = field(default_factory=dict)  # that of each other file that it read
    versions: dict[str, str] = field(default_factory=dict)

    def update(self, other: "ScoreSet") -> None:
        for name, part in vars(self).items():
            part.update(getattr(other, name))

    def without(self, keys: set[str]) -> "ScoreSet":
        def rest(part: dict[tuple[str, int], Any]) -> dict[tuple[str, int], Any]:
            return {place: value for place, value in part.items() if place[0] not in keys}

        code = {key: digest for key, digest in self.code.items() if key not in keys}
        parts = rest(self.scores), rest(self.curves), rest(self.fronts)
        return ScoreSet(*parts, self.probes, code, self.opened if code else {}, self.versions)

    def write(self, folder: Path) -> None:
        write_rows(folder / "scores.csv", list(self.scores.values()))
        curves = [
            {"key": key, "run": run} | {str(step): value for step, value in enumerate(curve, 1)}
            for (key, run), curve in self.curves.items()
        ]
        write_rows(folder / "curves.csv", curves)
        with atomic(folder / "fronts.npz") as file:
            arrays: Any = {f"{key}-{run}": F for (key, run), F in self.fronts.items()}
            np.savez_compressed(file, **arrays)
        for probe, rows in self.probes.items():
            write_rows(_probe_file(folder, probe), rows)
        about = {
            "format": FORMAT,
            "versions": self.versions,
            "probes": list(self.probes),
            "code": self.code,
        }
        if self.opened:
            about["opened"] = dict(sorted(self.opened.items()))
        write_text(folder / "about.json", json.dumps(about, indent=0) + "\n")

    @classmethod
    def read(cls, folder: Path) -> "ScoreSet":
        """An empty score set, if the folder holds none."""
        if not (folder / "about.json").exists():
            return cls()
        about = json.loads((folder / "about.json").read_bytes())
        check_format(folder, about["format"], FORMAT)
        return cls(
            scores={(row["key"], row["run"]): row for row in read_rows(folder / "scores.csv")},
            curves=_read_curves(folder / "curves.csv"),
            fronts=_read_fronts(folder / "fronts.npz"),
            probes={probe: read_rows(_probe_file(folder, probe)) for probe in about["probes"]},
            code=about["code"],
            opened=about.get("opened", {}),
            versions=about["versions"],
        )
