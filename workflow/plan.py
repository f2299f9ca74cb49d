"""The jobs of a rebuild, where their outputs go, and which sources each depends on."""

import json
import re
import sys
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from modo.algorithms import ALGORITHMS, name_of
from modo.core import sources
from modo.core.checks import checked_int, known
from modo.papers.notebooks import notebook_of
from modo.papers.paper import Paper
from modo.replicating import PAPERS, SECOND_SEEDS, study_of
from modo.solve.driver import MAX_EVALUATIONS
from modo.study.protocol import MAX_RUNS, Cell, Study, short_hash
from modo.study.scoring import stored
from modo.study.store import DRIVER, files_of, source_files
from workflow.variants import files as variant_files

# The notebooks that are no paper, with their quick parameters.
GUIDES: dict[str, dict[str, Any]] = {
    "your_problem": {"evaluations": 1000},
    "your_variant": {"runs": 3, "evaluations": 600},
}
GUIDE_SCORES = {"your_variant": ["demors"], "variant": ["demors", "audit"]}  # that each reads
VARIANTS_SCORES = sorted({*(PAPERS[name].study_name for name in variant_files.PROTOCOLS), "audit"})

CONFIG_KEYS = "scale", "seeds", "scores", "runs", "evaluations", "papers", "variants", "add"
SCORE_FILES = "about.json", "scores.csv", "curves.csv", "fronts.npz"

README_TABLE = re.compile(r"(?s)(?<=<!-- papers -->\n).*?(?=<!-- /papers -->)")
_MAKES_RUNS = re.compile(r"modo/(algorithms|operators)/")
_ONLY_REPORTS = re.compile(
    r"modo/papers/\w+\.py|probes\.py|study/(cells|comparison|latex|outcomes|statistics|table)\.py"
)


def source_digest(notebook: str) -> str:
    """Of a notebook's cells without their outputs, so that publishing it reruns nothing."""
    cells = json.loads(Path("notebooks", f"{notebook}.ipynb").read_bytes())["cells"]
    return short_hash([("".join(c["source"]), c["metadata"].get("tags", [])) for c in cells])


def readme_digest() -> str:
    """Of the README without its table of papers, so that publishing that reruns nothing."""
    text = Path("README.md").read_text(encoding="utf-8")
    return short_hash(README_TABLE.sub("", text))


def _relative(files: Iterable[Path]) -> list[str]:
    return sorted({file.relative_to(sources.PACKAGE.parent).as_posix() for file in files})


def _names(given: Any, kind: str, offered: Collection[str]) -> list[str]:
    names = given if isinstance(given, list) else str(given).replace(",", " ").split()
    return [known(kind, name, offered) for name in names]


def paper_of(study: str) -> Paper:
    return next(paper for paper in PAPERS.values() if paper.study_name == study)


class Plan:
    """`config` is snakemake's. docs/pipeline.md has its keys."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        for key in config:
            known("config key", key, CONFIG_KEYS)
        self.scale = known("scale", config.get("scale", "full"), ("full", "quick"))
        self.seeds = known("set of seeds", config.get("seeds", "first"), ("first", "second"))
        scores = known("value of scores", config.get("scores", "rebuilt"), ("rebuilt", "committed"))
        self.takes_committed_scores = scores == "committed"
        self.sizes = {
            key: checked_int(key, config[key], 1, most)
            for key, most in {"runs": MAX_RUNS, "evaluations": MAX_EVALUATIONS}.items()
            if key in config
        }
        self.is_own_size = self.scale == "full" and not self.sizes
        if self.takes_committed_scores and not (self.is_own_size and self.seeds == "first"):
            raise ValueError(
                "scores=committed makes no runs, so it cannot go with scale=quick, seeds=second, "
                "runs= or evaluations=."
            )
        self._step_config = {"scale": self.scale, "seeds": self.seeds, "scores": scores}
        self.added = _names(config.get("add", []), "algorithm", ALGORITHMS)
        self.papers = _names(config.get("papers", []), "paper", PAPERS) or list(PAPERS)
        self.has_all_papers = set(self.papers) == set(PAPERS)
        self.notebooks = [notebook_of(paper) for paper in self.papers]
        if self.has_all_papers:
            self.notebooks += GUIDES
        offered = variant_files.names()
        self.variants = _names(config.get("variants", []), "variant", offered) or offered
        self._builds_variants = self.has_all_papers or "variants" in config

        sizes = [f"{count}-{key}" for key, count in self.sizes.items()]
        name = sizes if sizes and self.scale == "full" else [self.scale, *sizes]
        self.results = f"results/{'-'.join(name)}"
        home = "" if self.is_own_size else f"{self.results}/"
        self.data = f"{home}data"
        self.figures = f"{home}figures"
        self.store = "results/runs" if self.scale == "full" else "results/quick/runs"
        self._part = f"/{SECOND_SEEDS}" if self.seeds == "second" else ""

        self.study = cache(self._study)
        self.jobs = cache(self._jobs)

    def command(self, step: str) -> list[str]:
        """The start of a job's command, from which the step makes this plan again."""
        return [sys.executable, "-m", "workflow", step, urlencode(self._step_config | self.sizes)]

    def parameters(self, notebook: str) -> dict[str, Any]:
        """Those that stand in for a notebook's own."""
        paper = PAPERS.get(notebook.replace("_", "-"))
        quick = paper.quick if paper else GUIDES.get(notebook, {})
        return {**(quick if self.scale == "quick" else {}), **(self.sizes if paper else {})}

    def _study(self, name: str) -> Study:
        paper = paper_of(name)
        study = study_of(paper, self.parameters(notebook_of(paper.name)))
        return study.on_second_seeds() if self.seeds == "second" else study

    def _jobs(self, name: str) -> dict[str, Study]:
        """A job is one algorithm's runs on one batch of tasks; at quick scale, on all of them."""
        study = self.study(name)
        groups: dict[str, list[Cell]] = {}
        for cell in study.cells:
            batch = cell.task.batch if self.scale == "full" else "all"
            groups.setdefault(f"{name_of(cell.algorithm)}.{batch}", []).append(cell)
        return {job: replace(study, cells=cells, probes={}) for job, cells in groups.items()}

    # Outputs

    def jobs_folder(self, study: str) -> str:
        return f"{self.results}/jobs/{study}{self._part}"

    def data_folder(self, study: str) -> str:
        return f"{self.data}/{study}{self._part}"

    def score_files(self, study: str) -> list[str]:
        return [f"{self.data_folder(study)}/{name}" for name in SCORE_FILES]

    def log(self, name: str) -> str:
        return f"{self.results}/logs{self._part}/{name}.log"

    def report_folder(self, paper: str) -> str:
        """Of what `snakemake --report` shows."""
        return f"{self.results}/report/{paper}"

    def job_outputs(self, study: str) -> list[str]:
        """What each job of a study writes."""
        parts = [f"runs/{job}" for job in self.jobs(study)]
        parts += [f"probes/{probe}" for probe in self.study(study).probes]
        return [f"{self.jobs_folder(study)}/{part}/about.json" for part in parts]

    def executed(self, notebook: str) -> str:
        return f"{self.results}/notebooks/{notebook}.ipynb"

    def variant_notebook(self, variant: str) -> str:
        return self.executed(f"variant_{variant}")

    def variant_status(self, variant: str) -> str:
        return f"{self.results}/variants/{variant}/error.txt"

    def variant_report(self, variant: str) -> list[str]:
        return [
            f"{self.figures}/variants/{variant}/report.tex",
            f"{self.data}/variants/{variant}/scores.csv",
        ]

    def variant_targets(self) -> list[str]:
        """With the notebooks, as on a fresh clone the committed files would look up to date."""
        reports = [file for variant in self.variants for file in self.variant_report(variant)]
        return [*map(self.variant_notebook, self.variants), *reports]

    def exhibits(self, paper: str) -> list[str]:
        tables = ["claims", *PAPERS[paper].tables]
        names = [f"{table}.{kind}" for table in tables for kind in ("csv", "md", "tex")]
        names += [f"{figure}.{kind}" for figure in PAPERS[paper].figures for kind in ("png", "pdf")]
        return [f"{self.figures}/{paper}/{name}" for name in names]

    def targets(self) -> list[str]:
        replicated = [p for p in self.papers if PAPERS[p].published_runs or not self.has_all_papers]
        if self.added:
            return [f"{self.results}/added/{paper}/ranks.md" for paper in replicated]
        papers = replicated if self.seeds == "second" else self.papers
        studies = dict.fromkeys(PAPERS[paper].study_name for paper in papers)
        files = [f"{self.data_folder(study)}/about.json" for study in studies]
        if not self.takes_committed_scores:
            # The jobs are named too: on a fresh clone the committed files would look up to date.
            files += [score_set for study in studies for score_set in self.job_outputs(study)]
        if self.seeds == "second":
            return files
        files += [file for paper in papers for file in self.exhibits(paper)]
        files += map(self.executed, self.notebooks)
        if self._builds_variants:
            files += self.variant_targets()
        if self.has_all_papers:
            files.append(f"{self.results}/site/index.html")
        return files

    # Inputs

    def warm(self, job: str) -> list[str]:
        algorithm, _, _ = job.partition(".")
        return [f"results/warm/{algorithm}"] if algorithm in ALGORITHMS else []

    def algorithm_files(self, algorithm: str) -> list[str]:
        return _relative([*files_of(ALGORITHMS[algorithm]), *DRIVER])

    def job_files(self, study: str, job: str) -> list[str]:
        """The job's algorithm and problems, and what scores them."""
        protocol = _relative(files_of(paper_of(study).study))
        scoring = [f for f in protocol if not _MAKES_RUNS.search(f) and not _ONLY_REPORTS.search(f)]
        own = [file for cell in self.jobs(study)[job].cells for file in source_files(cell)]
        return sorted({*scoring, *_relative(own)})

    def job_key(self, study: str, job: str) -> str:
        cells = stored(self.jobs(study)[job], Path(self.store))
        return short_hash(
            [(runs.score_key, runs.folder.parent.name, runs.cell.task.runs) for runs in cells]
        )

    def probe_files(self, study: str, probe: str) -> list[str]:
        return _relative(files_of(self.study(study).probes[probe].func))

    def probe_key(self, study: str, probe: str) -> str:
        measure = self.study(study).probes[probe]
        return repr(measure.args) + repr(measure.keywords)

    def report_files(self, paper: str) -> list[str]:
        """A paper's scores, and all that can change how they are shown."""
        folder, study = PAPERS[paper].folder, PAPERS[paper].study_name
        code = sources.with_imports(*folder.glob("*.py"), sources.PACKAGE / "study" / "plots.py")
        files = [f for f in _relative([*code, *folder.glob("*.csv")]) if not _MAKES_RUNS.search(f)]
        second = Path(self.data, study, SECOND_SEEDS, "about.json")
        if self.seeds == "first" and second.exists():
            files.append(second.as_posix())
        return [f"{self.data}/{study}/about.json", *files]

    def exhibit_inputs(self, paper: str, exhibit: str) -> list[str]:
        found = PAPERS[known("paper", paper, PAPERS)]
        known(f"table or figure of {paper}", exhibit, ["claims", *found.tables, *found.figures])
        return self.report_files(paper)

    def variant_inputs(self, variant: str, after_papers: bool) -> list[str]:
        """Alone, a variant takes the committed scores. In a rebuild it waits for the new ones."""
        code = [*sources.PACKAGE.rglob("*.py"), *sources.PACKAGE.rglob("published*.csv")]
        code += Path(variant_files.__file__).resolve().parent.glob("*.py")
        files = _relative([*code, *variant_files.files_of(variant)])
        if after_papers:
            studies = {PAPERS[paper].study_name for paper in self.papers} & set(VARIANTS_SCORES)
            files += [f"{self.data}/{study}/about.json" for study in sorted(studies)]
        return files

    def variant_key(self) -> str:
        scores = [Path("data", study, "scores.csv").resolve() for study in VARIANTS_SCORES]
        return short_hash(source_digest("variant"), sources.digest(filter(Path.exists, scores)))

    def site_files(self) -> list[str]:
        """The site's own code and the manual. The notebooks' inputs cover the docstrings."""
        root = sources.PACKAGE.parent
        files = [*(root / "workflow" / "site").rglob("*.*"), *(root / "docs").rglob("*.md")]
        return _relative(file for file in files if file.suffix != ".pyc")

    def guide_files(self, guide: str) -> list[str]:
        scores = [f"{self.data}/{study}/about.json" for study in GUIDE_SCORES.get(guide, [])]
        return [*_relative(sources.PACKAGE.rglob("*.py")), *scores]
