"""A script for the small fork. It asks for two numbers in each way that Python offers."""

import json
import os
import warnings
from contextlib import contextmanager
from pathlib import Path

from modo.papers.toy.protocol import study

import modo
from workflow.notebooks import execute_here
from workflow.tuning import tune_process
from workflow.variants import experiment, files

tune_process()
answers = {}
variant = files.load("mine")


def first_score(comparison, label):
    return comparison.entries["zdt1", label].rows[0]["igd"]


@contextmanager
def asking(way, store):
    os.environ["MODO_RUNS"] = os.path.abspath(store)
    answer = answers[way] = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield answer
    answer["warns"] = any("out of date" in str(warning.message) for warning in caught)


with asking("replicate", "no runs") as answer:
    paper = modo.replicate("toy")
    answer["paper"] = first_score(paper.comparison, "cgde")
    answer["says"] = "out of date" in paper.show("table-1").to_csv()

with asking("Run All", "no runs") as answer:
    execute_here(Path("notebooks/toy.ipynb"), Path("toy.ipynb").resolve(), {})
    answer["says"] = "out of date" in Path("toy.ipynb").read_text()

with asking("scores=committed", "other runs") as answer:
    made = experiment.run(variant, workers=1, takes_committed_scores=True)
    for text in made.warnings:  # a report prints these
        warnings.warn(text, stacklevel=1)
    runs = made.comparisons["toy"]
    answer |= {"paper": first_score(runs, "cgde"), "variant": first_score(runs, "Mine")}
    answer["says"] = "out of date" in runs.summary().caption

with asking("snakemake variants", "results/runs") as answer:
    runs = experiment.run(variant, workers=1).comparisons["toy"]
    answer |= {"paper": first_score(runs, "cgde"), "variant": first_score(runs, "Mine")}

with asking("compare", "compared runs") as answer:
    runs = modo.compare(variant.algorithms, protocol="toy", workers=1)
    answer |= {"paper": first_score(runs, "cgde"), "variant": first_score(runs, "Mine")}

task = study().tasks["zdt1"]
answers["truth"] = {}
for name, label, algorithm in [
    ("paper", "cgde", "cgde"),
    ("variant", "Mine", variant.algorithms["Mine"]),
]:
    seed = runs.entries["zdt1", label].rows[0]["seed"]
    F = modo.minimize(task.problem, algorithm, evaluations=task.evaluations, seed=seed).F
    answers["truth"][name] = task.metrics["igd"].measure(F)
Path("answers.json").write_text(json.dumps(answers))
