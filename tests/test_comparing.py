import time

import numpy as np
import pandas as pd
import pytest

import modo
from modo.exchange.options import Options
from modo.exchange.scoring import score_files

SMALL = {"evaluations": 400, "runs": 3, "workers": 1}


NAMES = ["my_de & 50%", r"a\b{c}~^#$x$", "<b>|[1]*", "=1+1", "_ε-DE"]


VARIANT = """
import modo
STEP = {step}
def nudge(X):
    return X * {factor} + STEP
class Variant(modo.NSGA2):
    def ask(self, run, state):
        return nudge(state.points.X)
"""


def variant(step=0.0, factor=0.5):
    exec(VARIANT.format(step=step, factor=factor), scope := {"__name__": "__main__"})
    return scope["Variant"]


def test_scores_are_those_of_single_runs_whatever_the_company_and_the_workers(tmp_path):
    alone = modo.compare(["cgde"], ["zdt1"], **SMALL).scores
    together = modo.compare(
        ["nsga2", "cgde"], ["zdt2", "zdt1"], **SMALL | {"workers": 2}, store=tmp_path
    ).scores
    assert together.tail(3).values.tolist() == alone.values.tolist()
    again = modo.minimize("zdt1", "cgde", evaluations=400, seed=alone.seed[2])
    assert alone.igd[2] == pytest.approx(
        modo.indicators.igd(again.F, modo.get_problem("zdt1").pareto_front()), 1e-6
    )


def test_only_missing_runs_and_edited_variants_are_run(tmp_path):
    def stored_after(algorithm, runs=3):
        modo.compare([algorithm, "nsga2"], ["zdt1"], **SMALL | {"runs": runs}, store=tmp_path)
        return {(path, path.stat().st_mtime_ns) for path in tmp_path.rglob("*.npz")}

    first = stored_after(variant())
    assert len(first) == 6 and stored_after(variant()) == first
    assert (
        len(stored_after(variant(step=0.1))) == 9 and len(stored_after(variant(factor=0.6))) == 12
    )
    assert first < (more := stored_after(variant(), runs=4)) and len(more) == 14


def test_outside_results_join_in_and_infeasible_runs_rank_last(tmp_path):
    problem = modo.Problem(lambda x: (x[0], x[0] - x[1]), [(0, 1)] * 2, maximize=[1], name="mine")
    modo.write_fronts(tmp_path / "far", [[(5 + i, -5), (6 + i, -4)] for i in range(8)])
    algorithms = {
        "nsga2": "nsga2",
        NAMES[0]: {"mine": tmp_path / "far"},
        NAMES[1]: {"mine": [[]] * 8},
    }
    comparison = modo.compare(algorithms, [problem], **SMALL | {"runs": 8})
    assert list(comparison.tests().outcome) == ["win", "win"]
    assert comparison.scores.groupby("algorithm", sort=False).hv.max().tolist()[1:] == [0, 0]
    assert comparison.ranks().rows == [["nsga2", "1.00"], [NAMES[0], "2.00"], [NAMES[1], "3.00"]]
    assert "8 runs infeasible" in comparison.summary().to_csv()
    figures = [comparison.plot_fronts(), comparison.plot_convergence(), comparison.plot_ranks()]
    figures += [comparison.plot_attainment("mine", "nsga2", rival) for rival in (None, NAMES[1])]
    for figure in figures:
        assert figure._repr_png_().startswith(b"\x89PNG") and figure.axes[0].lines


@pytest.mark.parametrize(("runs", "warned"), [(4, True), (5, False)])
def test_a_summary_says_when_no_difference_could_show(runs, warned, tmp_path):
    """Two tests: the least p is 2 x 2 / C(2n, n), which is 0.057 for 4 runs and 0.016 for 5."""
    fronts = {"zdt1": [np.array([[0.5, 1 + run]]) for run in range(runs)]}
    tools = dict.fromkeys("abc", fronts)
    table = modo.compare(tools, ["zdt1"], evaluations=400, runs=runs, store=tmp_path).summary("igd")
    assert ("too few runs" in table.caption) == warned


def test_a_variant_joins_a_papers_protocol_and_reuses_its_committed_scores(tmp_path):
    comparison = modo.compare([variant()], ["zdt1"], protocol="demors", runs=4, store=tmp_path)
    assert (
        comparison.algorithms == ["Variant", "demors", "nsga2"]
        and comparison.metrics[0] == "epsilon"
    )
    assert len(list(tmp_path.rglob("*.npz"))) == 4


def test_a_function_may_use_a_data_frame_and_is_run_again_when_that_changes(tmp_path):
    prices = pd.DataFrame({"cost": [1.0, 2.0], "kind": ["a", "b"]})
    problem = modo.Problem(lambda x: (prices.cost @ x, (1 - x).sum()), [(0, 1)] * 2)

    def stored():
        modo.compare("nsga2", problem, evaluations=100, runs=1, workers=1, store=tmp_path)
        return len(list(tmp_path.rglob("*.npz")))

    assert stored() == stored() == 1
    prices.loc[0, "cost"] = 3
    assert stored() == 2


def test_a_pymoo_problem_is_scored_against_its_own_front(tmp_path):
    problem = pytest.importorskip("pymoo.problems").get_problem("zdt1")
    F = np.array([[0.5, 4.0]])
    scores = modo.compare({"mine": {"theirs": [F]}}, {"theirs": problem}, store=tmp_path).scores
    expected = np.linalg.norm(problem.pareto_front() - F, axis=1).mean()
    assert scores.igd[0] == pytest.approx(expected, rel=0.01)


def lines(*heights):
    """Runs whose fronts lie so far above ZDT1's ends."""
    return [[[0, 1 + height], [1, height]] for height in heights]


def unknown_front(**runs):
    problem = modo.Problem(None, [(0, 1)], name="mine")
    return modo.compare({name: {"mine": fronts} for name, fronts in runs.items()}, problem)


def test_an_outlier_does_not_move_the_scale_of_a_pooled_front():
    line = np.column_stack([np.linspace(0, 1, 9), np.linspace(1, 0, 9)])
    plain = unknown_front(good=[line], poor=[line + 0.5])
    penalised = unknown_front(good=[line], poor=[np.vstack([line + 0.5, [-0.01, 1e12]])])
    assert penalised.scores.equals(plain.scores)
    assert "true front is not known" in plain.summary().caption


@pytest.mark.parametrize("unit", [1e-6, 1, 1000])
def test_units_change_nothing_when_the_pooled_front_is_one_point(unit):
    runs = {
        "a": [[[i * unit] * 2] for i in range(5)],
        "b": [[[i * unit] * 2] for i in range(5, 11)],
    }
    volumes = unknown_front(**runs).scores.hv
    np.testing.assert_allclose(volumes, (1.1 - np.arange(11) / 10) ** 2, rtol=1e-6)


def test_a_given_front_is_used_in_the_problems_own_signs(tmp_path):
    problem = modo.Problem(None, [(0, 1)], maximize=[1], name="mine")
    modo.write_fronts(tmp_path / "front", [[(0, 0), (4, 8)]])
    for front in [(0, 0), (4, 8)], tmp_path / "front":
        comparison = modo.compare(
            {"a": {"mine": [[(0, 0), (4, 5)]]}}, problem, fronts={"mine": front}
        )
        assert comparison.scores.igd_plus[0] == 1.5 and "was given" in comparison.summary().caption
    with pytest.raises(ValueError, match="Did you mean 'mine'"):
        modo.compare({"a": {"mine": [[(0, 0)]]}}, problem, fronts={"min": [(0, 0)]})


def test_a_front_that_pymoo_draws_at_random_is_the_same_each_time():
    get_problem = pytest.importorskip("pymoo.problems").get_problem
    runs = {"a": {"theirs": [[(1, 3), (1.5, 2.8)]]}}
    first, second = (
        modo.compare(runs, {"theirs": get_problem("wfg4", n_var=6, n_obj=2)}) for _ in range(2)
    )
    assert first.scores.equals(second.scores) and "pooled" not in first.summary().caption


def test_equal_scores_are_set_alike_and_the_caption_says_so():
    table = modo.compare({"a": {"zdt1": lines(5, 6)}, "b": {"zdt1": lines(8, 9)}}, "zdt1").summary()
    assert "every run scores 0" in table.caption and "**" not in table.to_markdown()


def test_a_run_with_no_value_is_left_out_of_the_mean_and_counted():
    runs = {"a": {"zdt1": [*lines(*[0.1] * 5), []]}, "b": {"zdt1": lines(*[0.5] * 6)}}
    comparison = modo.compare(runs, "zdt1")
    table = comparison.summary("igd")
    assert table.to_frame().loc["zdt1", "a"] == pytest.approx(comparison.scores.igd[0])
    assert "a has a value in only 5 of 6 runs" in table.caption
    assert [cell.is_bold for cell in table.rows[0]] == [False, True, False]


@pytest.mark.parametrize("first", ["rare", "steady"])
def test_a_mean_that_is_significantly_worse_is_never_bold(first):
    runs = {"rare": {"zdt1": lines(0) + [[]] * 29}, "steady": {"zdt1": lines(*[0.5] * 30)}}
    table = modo.compare(runs, "zdt1").summary("igd", baseline=first)
    assert [cell.is_bold for cell in table.rows[0]] == [False, False, True]
    assert "steady to rare despite the means: a run with no value ranks last." in table.caption


def test_ranks_name_their_metric_and_the_problems_that_they_leave_out():
    runs = {"a": {"zdt2": lines(0)}, "b": {"zdt1": lines(1), "zdt2": lines(1)}}
    comparison = modo.compare(runs, ["zdt1", "zdt2"])
    assert comparison.algorithms == ["a", "b"] and comparison.select("b").algorithms == ["b"]
    caption = comparison.ranks("igd").caption
    assert "median IGD on 1 of" in caption and "that score: ZDT1." in caption


@pytest.mark.parametrize("count", [1e2, np.int64(100)])
def test_counts_may_be_floats_or_numpys(count):
    options = {"evaluations": count, "runs": count / 50, "seed": np.int64(1), "workers": 1}
    assert len(modo.compare("nsga2", "zdt1", **options).scores) == 2
    assert len(modo.compare("nsga2", "zdt1", protocol="demors", **options).scores) == 4


def test_errors_can_be_skipped_and_the_table_counts_them():
    problem = modo.Problem(lambda x: (x[0], 1 / int(x[1] < 0.9)), [(0, 1)] * 2, name="mine")
    caption = modo.compare("nsga2", problem, errors="skip", **SMALL).summary().caption
    assert "of 1,200 evaluations of nsga2 failed" in caption
    with pytest.raises(modo.EvaluationError, match='errors="skip"'):
        modo.compare("nsga2", problem, **SMALL)


def test_of_a_file_with_several_algorithms_and_problems_each_gets_its_own_runs(tmp_path):
    rows = [
        (algorithm, problem, run, run / 10, height + offset)
        for algorithm, height in (("A", 1), ("NSGA-II", 2))
        for problem, offset in (("ZDT1", 0), ("ZDT2", 10))
        for run in [0, 0, 1, 1, 2, 2]
    ]
    file = tmp_path / "all.csv"
    pd.DataFrame(rows, columns=["algorithm", "problem", "run", "f1", "f2"]).to_csv(
        file, index=False
    )
    comparison = modo.compare({"A": {"zdt1": file}, "nsga2": {"zdt2": file}}, ["zdt1", "zdt2"])
    heights = {place: [F[0, 1] for F in e.fronts()] for place, e in comparison.entries.items()}
    assert heights == {("zdt1", "A"): [1] * 3, ("zdt2", "nsga2"): [12] * 3}
    with pytest.raises(ValueError, match="algorithm column has 'A', 'NSGA-II'"):
        modo.compare({"B": {"zdt1": file}}, "zdt1")
    with pytest.raises(ValueError, match="problem column has 'ZDT1', 'ZDT2'"):
        modo.compare({"A": {"zdt3": file}}, "zdt3")
    assert len(score_files([str(file)], Options(), problem=modo.get_problem("zdt2")).rows) == 6
    pooled = score_files([str(file)], Options())
    assert [row[-2] for row in pooled.rows[:6]] == ["0", "0.1", "0.2"] * 2


def test_points_with_turned_signs_are_refused():
    front = modo.get_problem("kita").pareto_front(20)
    assert modo.compare({"a": {"kita": [front]}}, "kita").scores.hv[0] > 0.5
    with pytest.raises(ValueError, match="signs of its maximised objectives turned"):
        modo.compare({"a": {"kita": [-front]}}, "kita")


def test_metrics_are_names_or_functions_and_a_normalised_one_ignores_units():
    def widest(F):
        return np.ptp(F[:, 0])

    def scores(unit):
        problem = modo.Problem(None, [(0, 1)], name="mine")
        runs, front = {"a": {"mine": [[(0, 4 * unit), (1, 0)]]}}, [(0, 4 * unit), (2, -4 * unit)]
        metrics = ["igd_normalised", "igd", (widest, "higher"), modo.indicators.epsilon_additive]
        comparison = modo.compare(runs, problem, fronts={"mine": front}, metrics=metrics)
        assert "higher is better" in comparison.summary("widest").caption
        return comparison.scores.loc[0, comparison.metrics].tolist()

    # Only the front's second point is missed: by (1, 4) in the raw units, and (0.5, 0.5) if scaled.
    assert scores(1) == pytest.approx([0.5**0.5 / 2, 17**0.5 / 2, 1, 4], 1e-6)
    assert scores(1000)[0] == scores(1)[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"metrics": ["idg"]}, "Did you mean 'igd'"),
        ({"metrics": {"seed": "igd"}}, "needs another name"),
        ({"metrics": {"mine": (len, "up")}}, "lower, higher"),
        ({"metrics": {"mine": lambda F: F[0]}}, "mine must return one number"),
        ({"evaluations": {"zdt1": 100}}, "no budget for zdt2"),
        ({"evaluations": {"zdt1": 100, "zdt2": 100, "zdt3": 100}}, "Unknown problem with a budget"),
    ],
)
def test_a_metric_or_a_budget_that_cannot_be_used_is_refused(options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        modo.compare("nsga2", ["zdt1", "zdt2"], **SMALL | options)


def test_each_problem_has_its_budget_and_any_metric_its_curve():
    options = SMALL | {"evaluations": {"zdt1": 200, "zdt2": 600}}
    comparison = modo.compare("nsga2", ["zdt1", "zdt2"], **options)
    medians = comparison.scores.groupby("problem").igd.median()
    ends = [ax.lines[0].get_xydata()[-1] for ax in comparison.plot_convergence("igd").axes]
    np.testing.assert_allclose(ends, [(0.2, medians["zdt1"]), (0.6, medians["zdt2"])], rtol=1e-3)


def test_under_a_protocol_a_users_metric_scores_the_papers_algorithms_too():
    options = {"protocol": "demors", "runs": 2, "workers": 1}
    scores = modo.compare("spea2", "zdt1", metrics={"epsilon": len}, **options).scores
    assert len(scores) == 6 and (scores.epsilon == scores.points).all()


def test_times_are_those_of_the_stored_runs():
    def slow(x):
        until = time.process_time() + 2e-4
        while time.process_time() < until:
            pass
        return x[0], 1 - x[0]

    algorithms = {"ours": "nsga2", "theirs": {"slow": [[(0, 1)]]}}
    problem = modo.Problem(slow, [(0, 1)])
    table = modo.compare(algorithms, problem, evaluations=100, runs=1, workers=1).times()
    ours, theirs = table.to_frame().loc["slow"]
    assert ours >= 100 * 2e-4 and np.isnan(theirs) and "elsewhere: theirs" in table.caption


def test_settings_that_differ_are_columns_of_the_scores_and_make_a_sweep():
    settings = [(size, scale) for size in (20, 10) for scale in (0.3, 0.6)]
    algorithms = [modo.NSGA2DE(population=size, scale=scale) for size, scale in settings]
    comparison = modo.compare([*algorithms, "spea2"], "zdt1", **SMALL)
    medians = comparison.scores.groupby(["scale", "population"]).igd.median()
    (ax,) = comparison.plot_sweep("igd").axes
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["10", "20"]
    assert [line.get_label() for line in ax.lines] == ["scale = 0.3", "scale = 0.6"]
    np.testing.assert_allclose(np.ravel([line.get_ydata() for line in ax.lines]), medians)
    with pytest.raises(ValueError, match="A sweep needs"):
        comparison.select("spea2").plot_sweep()
