"""A paper's protocol treats a variant as it treats the variant's parent."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom

import modo
from modo.papers.paper import published
from modo.protocols import Joined
from modo.replicating import PAPERS
from modo.study.statistics import ALPHA, rank_sum

PROTOCOLS = [name for name, paper in PAPERS.items() if paper.published_runs]


def under(protocol, algorithm):
    """The algorithm as it runs on each problem."""
    study = PAPERS[protocol].study()
    tasks = [task for task in study.tasks.values() if not task.side]
    cells = Joined(PAPERS[protocol], study, tasks, {"it": algorithm}).study.cells
    return {cell.task.name: cell.algorithm for cell in cells if cell.label == "it"}


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_copy_of_any_of_a_papers_algorithms_has_its_settings(protocol):
    study = PAPERS[protocol].study()
    for cell in study.cells:
        if cell.label in study.main and cell.task.name == study.cells[-1].task.problem.name:
            same = type("Same", (type(cell.algorithm),), {})()
            assert vars(under(protocol, same)[cell.task.name]) == vars(cell.algorithm) | {
                "_passed": ()
            }
    first = study.cells[0]
    copy = under(protocol, type(first.algorithm)())[first.task.name]
    assert copy == first.algorithm


def test_what_a_variant_sets_stays_even_if_it_is_the_default():
    class Own(modo.EpsMyDE):
        epsilon = None

    plain = modo.reference.EpsMyDE
    epsilon_on_kita = [
        (Own(), None),
        (modo.EpsMyDE(epsilon=None), None),
        (modo.EpsMyDE(epsilon=0.5), 0.5),
        (replace(modo.EpsMyDE(), scale=0.7), 0.0096),
        (plain(), 0.0096),
        (type("Plain", (plain,), {})(scale=0.7), 0.0096),
        (type("Plain", (plain,), {"epsilon": 0.5})(), 0.5),
    ]
    for algorithm, epsilon in epsilon_on_kita:
        assert under("eps-myde-journal", algorithm)["kita"].epsilon == epsilon


def test_a_fitted_baseline_is_named_and_its_standard_form_stands_beside_it():
    same = type("Same", (modo.EpsMyDE,), {})
    heir = type("Heir", (modo.NSGA2,), {})
    comparison = modo.compare([same, heir], "kita", protocol="eps-myde-journal", workers=1)
    table = comparison.summary("igd")
    assert table.columns[1:6] == [
        "Same",
        "Heir (fitted)",
        "eps-myde",
        "nsga2 (fitted)",
        "nsga2, standard",
    ]
    assert "Same has the protocol's epsilon, origin" in table.caption
    assert "only 1 of its 5 problems" in table.caption
    means = table.to_frame().loc["kita"]
    assert means["nsga2, standard"] < means["nsga2 (fitted)"] / 10
    assert comparison.tests("igd").set_index("rival").outcome["eps-myde"] == "tie"


def test_the_published_table_has_the_variant_our_replication_and_the_papers_values():
    comparison = modo.compare({"mine": "cgde"}, "zdt1", protocol="demors", workers=1)
    frame = comparison.published("ssc").to_frame()
    assert list(frame.columns) == ["mine", "demors", "nsga2"]
    assert frame.loc["zdt1", "published"].tolist()[1:] == [0.8544, 0.6524]
    means = comparison.scores.groupby("algorithm", sort=False).ssc.mean()
    np.testing.assert_allclose(frame.loc["zdt1", "ours"], means, rtol=1e-6)
    assert len(comparison.published().rows) == 6
    with pytest.raises(ValueError, match="only under a paper's protocol"):
        modo.compare("cgde", "zdt1", evaluations=100, runs=1).published()


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_every_protocol_has_convergence_curves_from_its_committed_scores(protocol, tmp_path):
    comparison = modo.compare(PAPERS[protocol].study_name, protocol=protocol, store=tmp_path)
    assert all(len(entry.curves) == len(entry.rows) for entry in comparison.entries.values())
    assert not list(tmp_path.rglob("*.npz"))
    assert "not the paper's protocol" not in comparison.summary().caption


def test_a_larger_result_than_the_papers_is_said():
    options = {"protocol": "dde", "runs": 2, "evaluations": 400, "workers": 1}
    caption = modo.compare(modo.DDE(population=200), "zdt1", **options).summary().caption
    assert "returns more than 150 points" in caption
    assert "2 runs in place of 30, and 400 evaluations in place of 20,100" in caption


@pytest.mark.parametrize(
    ("protocol", "problem"),
    [("eps-myde-journal", "kursawe"), ("demors", "zdt1"), ("dde", "zdt6"), ("cgde", "uf7")],
)
def test_an_identical_copy_differs_no_more_often_than_the_tests_level(protocol, problem):
    """benchmarks/false_wins.py does this with the papers' budgets and every problem."""
    paper, seeds = PAPERS[protocol], range(20)
    same = type("Same", (paper.algorithm,), {})
    differences = 0
    for seed in seeds:
        study = paper.study(runs=6, evaluations=600, problems=[problem], seed=seed)
        task = study.tasks[problem]
        cells = Joined(paper, study, [task], {"Same": same()}).study.cells[:2]
        losses = [[score(task, cell, cell.seed(seed, run)) for run in range(6)] for cell in cells]
        differences += rank_sum(*map(np.array, losses))[0] < ALPHA
    assert differences <= binom.ppf(0.99, len(seeds), ALPHA)


def score(task, cell, seed):
    result = modo.minimize(task.problem, cell.algorithm, evaluations=task.evaluations, seed=seed)
    return task.metrics[task.main_metric].measure(result.F * task.problem.signs)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_every_protocol_has_its_published_table_whichever_algorithms_are_selected(protocol):
    (problem, _, _), *_ = published(protocol)
    comparison = modo.compare(PAPERS[protocol].study_name, problem, protocol=protocol)
    for labels in [comparison.algorithms, *comparison.algorithms[:2]]:
        frame = comparison.select(labels).published().to_frame()
        assert frame.xs("published", level="source").iloc[:, 0].notna().any()


def test_runs_that_ignore_the_seed_are_not_passed_off_as_a_sample():
    class Seeded(modo.NSGA2):
        def first_points(self, run):
            return np.random.default_rng(42).random((100, len(run.lower)))

    comparison = modo.compare([Seeded, "nsga2"], "dtlz2", evaluations=100, runs=4, workers=1)
    assert comparison.caveats() == [
        "On DTLZ2, Seeded has the same scores in all 4 runs. If it ignores the seed, they are one "
        "run, and no test of them is valid."
    ]


def test_cgdes_protocol_keeps_its_eight_algorithms_unless_the_standard_forms_are_asked_for():
    """A released notebook counts the rows of these scores."""
    comparison = modo.compare("cgde", "uf1", protocol="cgde", runs=3)
    assert len(comparison.scores) == 8 * 3
    assert "spea2 (fitted)" in comparison.summary().columns
    assert "pass standard=True" in comparison.summary().caption
    both = modo.compare("cgde", "uf1", protocol="cgde", runs=3, standard=True)
    assert {"spea2", "spea2, standard"} <= set(both.algorithms)
