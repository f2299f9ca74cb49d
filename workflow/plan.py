"""The jobs of a rebuild, and where their outputs go."""

import re
import sys
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from modo.algorithms import ALGORITHMS, name_of
from modo.core.checks import checked_int, known
from modo.papers.notebooks import notebook_of
from modo.replicating import PAPERS, SEED_FOLDERS
from modo.solve.driver import MAX_EVALUATIONS
from modo.study.protocol import MAX_RUNS, Cell, Study
from workflow.parameters import study_in_notebook
from workflow.variants import files as variant_files
from workflow.variants.variant import PROTOCOLS

# The notebooks that are no paper, with their quick parameters.
GUIDES: dict[str, dict[str, Any]] = {
    "your_problem": {"evaluations": 1000},
    "your_variant": {"runs": 3, "evaluations": 600},
}
GUIDE_SCORES = dict.fromkeys(["your_variant", "variant"], ("demors", "audit"))  # that each reads
VARIANTS_SCORES = sorted({*(PAPERS[name].study_name for name in PROTOCOLS), "audit"})

LIST_KEYS = "papers", "variants", "add"
CONFIG_KEYS = "scale", "seeds", "scores", "runs", "evaluations", *LIST_KEYS
SCORE_FILES = "about.json", "scores.csv", "curves.csv", "fronts.npz"

README_TABLE = re.compile(r"(?s)(?<=<!-- papers -->\n).*?(?=<!-- /papers -->)")


def _words(given: Any) -> list[str]:
    return (
        list(map(str, given)) if isinstance(given, list) else str(given).replace(",", " ").split()
    )


def _names(given: Any, kind: str, offered: Collection[str]) -> list[str]:
    return [known(kind, name, offered) for name in _words(given)]


def as_typed(config: Mapping[str, Any], arguments: Iterable[str]) -> dict[str, Any]:
    """The config with names as they were typed. snakemake reads the name 2026_03 as a number."""
    typed = dict(argument.partition("=")[::2] for argument in arguments)
    numbers = (key for key in LIST_KEYS if isinstance(config.get(key), int | float))
    return dict(config) | {key: typed[key] for key in numbers if key in typed}


class Plan:
    """`config` is snakemake's. docs/pipeline.md has its keys."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        for key in config:
            known("config key", key, CONFIG_KEYS)
        self.scale = known("scale", config.get("scale", "full"), ("full", "quick"))
        self.seeds = known("set of seeds", config.get("seeds", "first"), ("first", *SEED_FOLDERS))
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
                "scores=committed makes no runs, so it cannot go with scale=quick, seeds=, "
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
        self.builds_variants = self.has_all_papers or "variants" in config
        self.builds_only_variants = False  # the Snakefile sets it, once it knows the targets
        self._lists = {key: ",".join(_words(config[key])) for key in LIST_KEYS if key in config}

        sizes = [f"{count}-{key}" for key, count in self.sizes.items()]
        name = sizes if sizes and self.scale == "full" else [self.scale, *sizes]
        self.results = f"results/{'-'.join(name)}"
        home = "" if self.is_own_size else f"{self.results}/"
        self.data = f"{home}data"
        self.figures = f"{home}figures"
        self.store = "results/runs" if self.scale == "full" else "results/quick/runs"
        self._part = "" if self.seeds == "first" else f"/{SEED_FOLDERS[self.seeds]}"

        self.study_of = cache(self._study_of)
        self.jobs = cache(self._jobs)

    def command(self, step: str, *lists: str) -> list[str]:
        """The start of a job's command, from which the step makes this plan again.

        It has only those lists of the config that the step needs, as a new command repeats a job.
        """
        config = (
            self._step_config | self.sizes | {k: v for k, v in self._lists.items() if k in lists}
        )
        return [sys.executable, "-u", "-m", "workflow", step, urlencode(config)]

    def parameters(self, notebook: str) -> dict[str, Any]:
        """Those that stand in for a notebook's own."""
        paper = PAPERS.get(notebook.replace("_", "-"))
        quick = paper.quick if paper else GUIDES.get(notebook, {})
        return {**(quick if self.scale == "quick" else {}), **(self.sizes if paper else {})}

    def _study_of(self, paper: str) -> Study:
        return study_in_notebook(PAPERS[paper], self.parameters(notebook_of(paper)))

    def studies(self, name: str) -> list[Study]:
        """One for each set of seeds, and each paper that keeps its scores under this name."""
        first = [self.study_of(paper.name) for paper in PAPERS.values() if paper.study_name == name]
        if self.seeds == "first":
            return first
        return [part for study in first for part in study.on_seeds(self.seeds)]

    def _jobs(self, name: str) -> dict[str, list[Study]]:
        """A job is one algorithm's runs on one batch of tasks. At quick scale it is all runs."""
        jobs: dict[str, list[Study]] = {}
        for study in self.studies(name):
            groups: dict[str, list[Cell]] = {}
            for cell in study.cells:
                job = f"{name_of(cell.algorithm)}.{cell.task.batch}"
                groups.setdefault(job if self.scale == "full" else "all", []).append(cell)
            for job, cells in groups.items():
                jobs.setdefault(job, []).append(replace(study, cells=cells, probes={}))
        return jobs

    def probes(self, name: str) -> dict[str, Study]:
        return {probe: study for study in self.studies(name) for probe in study.probes}

    # Outputs

    def receipt(self, step: str, *names: str) -> str:
        return f"{self.results}/receipts{self._part}/{'/'.join([step, *names])}.json"

    def job_folder(self, step: str, *names: str) -> Path:
        """For what a job makes, before it goes to data/ or figures/."""
        return Path(f"{self.results}/jobs{self._part}", step, *names)

    def data_folder(self, study: str) -> str:
        return f"{self.data}/{study}{self._part}"

    def score_files(self, study: str) -> list[str]:
        return [f"{self.data_folder(study)}/{name}" for name in SCORE_FILES]

    def log(self, name: str) -> str:
        return f"{self.results}/logs{self._part}/{name}.log"

    def report_folder(self, paper: str) -> str:
        """Of what `snakemake --report` shows."""
        return f"{self.results}/report/{paper}"

    def parts(self, study: str) -> list[tuple[str, str, str]]:
        """The jobs that make a study's scores."""
        parts = [("run", study, job) for job in self.jobs(study)]
        return parts + [("measure", study, probe) for probe in self.probes(study)]

    def executed(self, notebook: str) -> str:
        return f"{self.results}/notebooks/{notebook}.ipynb"

    def published_notebooks(self) -> list[str]:
        return self.notebooks + ["variant"] * self.has_all_papers

    def variant_notebook(self, variant: str) -> str:
        return self.executed(f"variant_{variant}")

    def variant_report(self, variant: str) -> list[str]:
        return [
            f"{self.figures}/variants/{variant}/report.tex",
            f"{self.data}/variants/{variant}/scores.csv",
        ]

    def times_folder(self, variant: str) -> str:
        return f"{self.results}/times/{variant}"

    def error_file(self, variant: str) -> Path:
        return self.job_folder("variant", variant) / "error.txt"

    def missing_runs(self, variant: str) -> Path:
        """Where a variant's job lists the runs that it will make."""
        return self.job_folder("variant", variant) / "missing-runs.json"

    def variant_targets(self) -> list[str]:
        return [self.receipt("check_variant", variant) for variant in self.variants]

    def targets(self) -> list[str]:
        replicated = [p for p in self.papers if PAPERS[p].published_runs or not self.has_all_papers]
        if self.added:
            return [self.receipt("add", paper) for paper in replicated]
        if self.seeds != "first":
            return [self.receipt("collect", PAPERS[paper].study_name) for paper in replicated]
        files = [self.receipt("notebook", name) for name in self.notebooks]
        if self.builds_variants:
            files += self.variant_targets()
        if self.has_all_papers:
            files.append(self.receipt("site"))
        elif self.is_own_size and all(p in self.papers for p in PAPERS if PAPERS[p].published_runs):
            files.append(self.receipt("scorecard"))  # so that a changed verdict is told
        return files
