import re

import pytest

import modo
from modo.study.keys import algorithm_code
from tests.helpers import ROOT, edit, python
from tests.workflow.fork import snakemake
from workflow.plan import Plan


def test_an_operator_counts_only_for_the_algorithms_that_use_it():
    assert "modo/operators/mating.py" in algorithm_code(modo.NSGA2())
    assert "modo/operators/mating.py" not in algorithm_code(modo.DEMORS())


def test_an_edit_to_a_baseline_repeats_only_its_runs(fork):
    before = set(fork.glob("results/runs/*/*/0.npz"))
    edit(fork / "modo/algorithms/baselines/nsga2.py", "import dataclass", "import field, dataclass")
    shown = snakemake(fork, "data/toy/scores.csv")
    made = set(fork.glob("results/runs/*/*/0.npz")) - before
    assert {modo.load(run).record["algorithm"] for run in made} == {"nsga2"}
    assert "3 of 3 jobs" in shown and "Reason:" not in shown and "Log: .snakemake" in shown


def test_snakemake_refuses_a_misspelt_option(copy):
    shown = snakemake(copy, "-n", config=["scael=quick"], fails=True)
    assert "Did you mean 'scale'" in shown and "Traceback" not in shown


def test_one_table_comes_from_the_committed_scores_alone(copy):
    table = copy / "figures/demors/table-1.tex"
    before = table.read_bytes()
    table.unlink()
    target = "figures/demors/table-1.tex", "--config", "scores=committed"
    assert "1 of 1 jobs" in python(copy, "-m", "snakemake", *target)
    assert table.read_bytes() == before and not (copy / "results/runs").exists()
    edit(copy / "notebooks/demors.ipynb", "runs = 30", "runs = 31")
    assert "data/demors lacks" in python(copy, "-m", "snakemake", *target, fails=True)


def test_publishing_one_paper_from_the_committed_scores_runs_nothing_else(copy):
    config = "--config", "scores=committed", "papers=dde"
    planned = python(copy, "-m", "snakemake", "publish", "-n", "-F", "--quiet", "rules", *config)
    jobs = set(re.findall(r"(?m)^(\w+) +\d+$", planned))
    assert jobs == {"notebook_dde", "scorecard", "publish", "total"}


def test_a_rebuild_of_the_five_papers_ends_with_their_verdicts(monkeypatch):
    monkeypatch.chdir(ROOT)
    five = Plan({"papers": "eps-myde-journal,eps-myde-conference,demors,dde,cgde"})
    assert five.receipt("scorecard") in five.targets()
    assert five.receipt("scorecard") not in Plan({"papers": "dde"}).targets()


def test_other_sizes_write_only_under_results(monkeypatch):
    monkeypatch.chdir(ROOT)
    plan = Plan({"runs": 5, "evaluations": 1000})
    assert all(file.startswith("results/5-runs-1000-evaluations/") for file in plan.targets())
    task = plan.study_of("cgde").tasks["uf1"]
    assert (task.runs, task.evaluations) == (5, 1000)


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ({"runs": 0}, "runs must be"),
        ({"evaluations": "many"}, "evaluations must be"),
        ({"scores": "comitted"}, "Did you mean 'committed'"),
        ({"scores": "committed", "runs": 5}, "makes no runs"),
    ],
)
def test_a_bad_option_is_refused(config, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        Plan(config)


def test_every_rule_has_a_description_and_every_job_a_log():
    text = "".join(
        file.read_text() for file in [ROOT / "Snakefile", *ROOT.glob("workflow/rules/*")]
    )
    rules = re.split(r"(?m)^ *rule(?: \w+)?:\n", text)[1:]
    assert len(rules) > 10 and all(rule.lstrip().startswith('"""') for rule in rules)
    assert all(("log: " in rule) == ("shell:" in rule) for rule in rules)
