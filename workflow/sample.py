"""After a refactoring: repeat a sample of the outdated runs, and if all are the same, keep them."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from modo.core import sources
from modo.core.files import write_text
from modo.replicating import PAPERS, SEED_FOLDERS
from modo.study.metrics import curve_of, score, scored_set
from modo.study.protocol import Study
from modo.study.score_set import ScoreSet
from modo.study.scoring import measured, probe_key, stored
from modo.study.store import Runs
from workflow.plan import Plan
from workflow.variants import experiment, files, scores


class Folder(NamedTuple):
    path: Path
    cells: dict[str, Runs]  # by their keys in that folder
    probes: dict[str, Study]


def _folders(plan: Plan) -> Iterator[Folder]:
    store = Path(plan.store)
    for name in dict.fromkeys(PAPERS[paper].study_name for paper in plan.papers):
        studies = plan.studies(name)
        cells = {runs.score_key: runs for study in studies for runs in stored(study, store)}
        yield Folder(Path("data", name), cells, plan.probes(name))
        for seeds, folder in SEED_FOLDERS.items():
            parts = (part for study in studies for part in study.on_seeds(seeds))
            cells = {runs.score_key: runs for part in parts for runs in stored(part, store)}
            yield Folder(Path("data", name, folder), cells, {})
    for name in plan.variants if plan.builds_variants else ():
        if Path("data", "variants", name).exists():
            variant, cells = files.load(name), {}
            for protocol, found in experiment.experiments_of(variant).items():
                cells |= scores.own_cells(protocol, found)
            yield Folder(Path("data", "variants", name), cells, {})


def _are_same(old: Any, new: Any) -> bool:
    return json.dumps(old) == json.dumps(new)  # NaN equals NaN here


def _repeats(runs: Runs, key: str, known: ScoreSet) -> bool:
    """The run is chosen by the new key, so each refactoring tries another."""
    numbers = [run for run in range(runs.cell.task.runs) if (key, run) in known.scores]
    run = numbers[int(runs.run_code, 16) % len(numbers)]
    task, place, result = runs.cell.task, (key, run), runs.fresh(run)
    F = scored_set(task, result)
    row = {"seed": result.seed} | score(task, F)
    return (
        _are_same({name: known.scores[place].get(name) for name in row}, row)
        and (not task.snapshots or _are_same(known.curves.get(place), curve_of(task, result)))
        and np.array_equal(known.fronts.get(place, F), F)
    )


def recheck_by_sample(plan: Plan) -> None:
    """One run of each outdated algorithm on each problem is repeated, and each probe whole."""
    new_code: dict[Path, dict[str, str]] = {}
    repeated = total = 0
    for folder in _folders(plan):
        known, code = ScoreSet.read(folder.path), {}
        if edited := sources.changed(known.opened):
            sys.exit(f"{edited[0]} has changed, which is no refactoring. Run snakemake.")
        for key, runs in folder.cells.items():
            if (key, 0) in known.scores and known.code.get(key) != runs.code:
                if not _repeats(runs, key, known):
                    where = f"{runs.cell.label} on {runs.cell.task.name}"
                    sys.exit(
                        f"{where} gives other results now. No key was recorded. Run snakemake."
                    )
                code[key] = runs.code
                repeated += 1
                total += runs.cell.task.runs
        for name, study in folder.probes.items():
            key, digest = probe_key(study, name)
            if key in known.probes and known.code.get(key) != digest:
                if not _are_same(known.probes[key], measured(study, name)):
                    sys.exit(f"{name} gives other results now. No key was recorded. Run snakemake.")
                code[key] = digest
        if code:
            new_code[folder.path] = code
    for path, code in new_code.items():
        about = json.loads((path / "about.json").read_bytes())
        about |= {"code": about["code"] | code, "checked": "by a sample"}
        write_text(path / "about.json", json.dumps(about, indent=0) + "\n")
    if not new_code:
        print("No committed score is out of date.")
        return
    print(
        f"A sample of {repeated:,} of the {total:,} affected runs was repeated, and all were "
        "identical, so the new keys are recorded. It was only a sample, and snakemake "
        "repeats every run."
    )
