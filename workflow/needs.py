"""What does each job depend on? There is a function here for each step of steps.py."""

import ast
import json
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from modo.algorithms import ALGORITHMS
from modo.core import sources
from modo.core.digests import content_digest, syntax_tree
from modo.papers.notebooks import notebook_of
from modo.replicating import PAPERS, SEED_FOLDERS
from modo.study import keys
from modo.study.protocol import short_hash
from modo.study.scoring import probe_key, stored
from workflow.plan import GUIDE_SCORES, README_TABLE, SCORE_FILES, VARIANTS_SCORES, Plan


class Needs(NamedTuple):
    settings_and_code: Any
    after: Iterable[str] = ()  # the receipts of the jobs that must be done first
    reads: Iterable[str | Path] = ()  # files that those jobs may still change

    @property
    def key(self) -> str:
        return short_hash(self.settings_and_code)


@cache
def _code_in(*folders: str) -> dict[str, str]:
    files = (file for folder in folders for file in Path(folder).rglob("*.py"))
    return sources.digests(file.as_posix() for file in files)


def _texts(files: Iterable[Path]) -> list[str]:
    """With their comments and docstrings."""
    return [content_digest(file.read_bytes(), is_python=False) for file in sorted(files)]


def _cells(notebook: str) -> list[Any]:
    """Without their outputs, so that publishing a notebook repeats nothing."""
    cells = json.loads(Path("notebooks", f"{notebook}.ipynb").read_bytes())["cells"]
    return [("".join(c["source"]).splitlines(), c["metadata"].get("tags", [])) for c in cells]


def _showing(plan: Plan, key: Any, studies: Iterable[str], waits: bool = True) -> Needs:
    """Of a job that reads these studies' scores. It waits for those that this rebuild makes."""
    made = {PAPERS[paper].study_name for paper in plan.papers}
    after, reads = [], []
    for study in sorted(set(studies)):
        if waits and study in made and not plan.takes_committed_scores:
            after.append(plan.receipt("collect", study))
        for home in dict.fromkeys([plan.data, "data"]):
            reads += sorted(Path(home, study).glob("*.csv"))
            parts = [Path(home, study, folder) for folder in ("", *SEED_FOLDERS.values())]
            reads += [part / name for part in parts for name in SCORE_FILES]
    published = _texts(Path("modo").rglob("*.csv"))
    return Needs([key, published, _code_in("workflow")], after, reads)


def warm(plan: Plan, algorithm: str) -> Needs:
    return Needs(keys.algorithm_code(ALGORITHMS[algorithm]()))


def run(plan: Plan, study: str, job: str) -> Needs:
    cells = [runs for part in plan.jobs(study)[job] for runs in stored(part, Path(plan.store))]
    key = [(r.score_key, r.code, r.folder.parent.name, r.cell.task.runs) for r in cells]
    writing = sources.digests(["modo/study/scoring.py", "modo/study/score_set.py"])
    algorithm, _, _ = job.partition(".")
    return Needs([key, writing], [plan.receipt("warm", algorithm)] * (algorithm in ALGORITHMS))


def measure(plan: Plan, study: str, probe: str) -> Needs:
    return Needs(probe_key(plan.probes(study)[probe], probe))


def collect(plan: Plan, study: str) -> Needs:
    parts = plan.parts(study)
    receipts = [plan.receipt(*part) for part in parts]
    return Needs(parts, receipts, receipts)


def notebook(plan: Plan, name: str) -> Needs:
    paper = PAPERS.get(name.replace("_", "-"))
    code = _code_in("modo") if paper else _code_in("modo", "variants")
    # The versions of one paper may use each other's cells.
    versions = [p.name for p in PAPERS.values() if paper and p.study_name == paper.study_name]
    key = list(map(_cells, [name, *map(notebook_of, versions)])), plan.parameters(name), code
    needs = _showing(plan, key, [paper.study_name] if paper else GUIDE_SCORES.get(name, []))
    if name != "variant":
        return needs
    reports = [plan.receipt("variant", variant) for variant in plan.variants]  # it shows one
    return needs._replace(after=[*needs.after, *reports], reads=[*needs.reads, *reports])


def exhibit(plan: Plan, paper: str, name: str) -> Needs:
    return notebook(plan, paper.replace("-", "_"))


def scorecard(plan: Plan) -> Needs:
    key = [notebook(plan, paper.replace("-", "_")).key for paper in PAPERS]
    return _showing(plan, key, (paper.study_name for paper in PAPERS.values()))


def add(plan: Plan, paper: str) -> Needs:
    key = plan.added, _code_in("modo")
    return _showing(plan, key, [PAPERS[paper].study_name], waits=False)


def variant(plan: Plan, name: str) -> Needs:
    """Its code is not known until it has run, so that stands in its receipt as what it read."""
    tree = syntax_tree(Path("variants", f"{name}.py").read_bytes())
    key = tree and ast.get_docstring(tree), _cells("variant"), plan.takes_committed_scores
    own_file = sources.digests([f"variants/{name}.py"])
    return _showing(plan, [key, own_file], VARIANTS_SCORES, waits=not plan.builds_only_variants)


def site(plan: Plan) -> Needs:
    """The site shows docstrings and whole files, so every character of the code counts."""
    patterns = ["docs/**/*.md", "modo/**/*.py", "variants/*.py", "workflow/**/*.py"]
    patterns += ["workflow/site/*.rst", "workflow/site/static/*"]
    texts = _texts(file for pattern in patterns for file in Path().glob(pattern))
    readme = README_TABLE.sub("", Path("README.md").read_text(encoding="utf-8"))
    after = [plan.receipt("notebook", name) for name in plan.notebooks]
    after += [plan.receipt("variant", name) for name in plan.variants]
    after.append(plan.receipt("scorecard"))
    return Needs([texts, readme, plan.variants], after, after)


NEEDS: dict[str, Callable[..., Needs]] = {
    step.__name__: step
    for step in (
        warm,
        run,
        measure,
        collect,
        notebook,
        exhibit,
        scorecard,
        add,
        variant,
        site,
    )
}
