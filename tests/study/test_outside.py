"""Other tools' runs pass the checks that our own pass."""

import subprocess
import sys
import warnings

import numpy as np
import pytest

import modo

ENDS = np.array([[0, 1.0], [1, 0]])
FRONT = modo.get_problem("zdt1").pareto_front()


def of(runs, problem="zdt1", **options):
    return modo.compare({"theirs": {problem: runs}}, problem, **options)


@pytest.mark.parametrize("again", ["the same files", "the same points in another order"])
def test_runs_that_are_listed_twice_are_named(again, tmp_path):
    files = [tmp_path / f"{run}.txt" for run in range(3)]
    for run, file in enumerate(files):
        modo.write_fronts(file, [ENDS + run / 10])
    copies = files if again == "the same files" else [ENDS[::-1] + run / 10 for run in range(3)]
    with pytest.warns(UserWarning, match="theirs has only 3 distinct scores in 6 runs"):
        comparison = of(files + copies)
    assert "theirs has only 3 distinct scores in 6 runs" in comparison.summary().caption


def test_dominated_points_are_left_out_and_counted():
    dominated = np.column_stack([np.linspace(0.01, 0.99, 39), np.linspace(1.01, 1.2, 39)])
    comparison = of([np.vstack([ENDS + [0, 0.2], dominated + [0, 0.2]])])
    nearest = np.linalg.norm(FRONT[:, None] - (ENDS + [0, 0.2]), axis=2).min(axis=1)
    assert comparison.scores.igd[0] == pytest.approx(nearest.mean())
    assert "theirs has 39 of its points left out" in comparison.summary().caption


def test_points_left_out_on_many_problems_make_one_sentence():
    runs = {f"zdt{n}": [[(2, 2)] * (n + 1)] for n in (1, 2, 3)}
    caption = modo.compare({"a": runs}, list(runs)).summary().caption
    assert "On every problem, a has 6 of its points left out" in caption


def test_what_is_dominated_follows_the_problems_signs():
    problem = modo.Problem(None, [(0, 1)], maximize=[1], name="mine")
    comparison = modo.compare({"a": {"mine": [[(0, 1), (1, 2), (1, 0)]]}}, problem)
    assert comparison.median_front("mine", "a").tolist() == [[0, 1], [1, 2]]


@pytest.mark.parametrize(
    ("problem", "shift"), [("zdt1", [0, -0.3]), ("dtlz2", -0.1), ("kita", [0, 0.3])]
)
def test_a_point_beyond_the_true_front_is_warned_of_but_rounding_is_not(problem, shift):
    front = modo.get_problem(problem).pareto_front(50)
    with pytest.warns(UserWarning, match="beyond the reference front"):
        comparison = of([front[[25]] + shift], problem)
    assert "beyond the reference front" in comparison.summary().caption
    with warnings.catch_warnings(action="error"):
        assert "beyond" not in of([front.round(2)], problem).summary().caption


@pytest.mark.parametrize(
    ("first", "stray", "labels"),
    [
        ("mine,zdt1,a", "MINE,zdt1,a", "'mine' and 'MINE'"),
        ("mine,zdt1,a", "ｍｉｎｅ,zdt1,a", "'mine' and 'ｍｉｎｅ'"),
        ("mine,zdt1,a", "mine,ZDT-1,a", "'zdt1' and 'ZDT-1'"),
        ("mine,zdt1,a", "mine,zdt1,A", "'a' and 'A'"),
    ],
)
def test_labels_that_look_alike_are_both_named(first, stray, labels, tmp_path):
    file = tmp_path / "runs.csv"
    file.write_text(
        f"algorithm,problem,run,f1,f2\n{first},0,1\n{first},1,0\n{stray},0.5,0.5\n", "utf-8"
    )
    with pytest.warns(UserWarning, match=labels):
        modo.compare({"mine": {"zdt1": file}}, "zdt1")


def test_results_score_as_the_same_runs_of_our_own_do():
    own = modo.compare("nsga2", "kita", evaluations=300, runs=2, workers=1).scores
    results = [modo.minimize("kita", "nsga2", evaluations=300, seed=seed) for seed in own.seed]
    assert of(results, "kita").scores.igd.tolist() == own.igd.tolist()
    assert of(results[0], "kita").scores.igd.tolist() == [own.igd[0]]


def test_an_infeasible_result_has_no_points_and_one_of_another_problem_is_warned_of():
    never = modo.Problem(lambda x: (x[0], -x[0], 1), [(0, 1)], n_ineq=1, name="never")
    with pytest.warns(UserWarning, match="feasible"):
        result = modo.minimize(never, "nsga2", evaluations=100)
    with pytest.warns(UserWarning, match="results of the problem never"):
        assert of([result]).scores.feasible.tolist() == [False]


def test_a_tool_or_a_problem_without_runs_is_not_passed_over():
    with pytest.raises(ValueError, match="b has no runs"):
        modo.compare({"a": {"zdt1": [ENDS]}, "b": {}}, "zdt1")
    comparison = modo.compare({"a": {"zdt1": [ENDS]}}, ["zdt1", "zdt2"])
    assert "No algorithm has runs on zdt2." in comparison.summary().caption


def test_a_comparison_without_files_loads_neither_the_reader_nor_the_papers():
    script = """
import sys, modo
algorithms = {"ours": "nsga2", "theirs": {"zdt1": [[(0, 1), (1, 0)]]}}
modo.compare(algorithms, "zdt1", evaluations=100, runs=1, workers=1)
print([name for name in sys.modules if name.startswith(("modo.exchange", "modo.papers"))])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
