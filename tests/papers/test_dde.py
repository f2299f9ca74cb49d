import numpy as np
import pytest

import modo
from modo import indicators
from modo.papers.dde.protocol import scaled, sized, study
from modo.papers.dde.recorded import recorded
from modo.study.scoring import score


@pytest.mark.parametrize(("size", "others"), [(12, [11, 13]), (13, [11, 12])])
def test_dtlz1s_size_is_a_reading_of_the_protocol_and_not_of_the_problem(size, others):
    tasks = study(problems=["dtlz1"], objectives=[], dtlz1_variables=size).tasks
    sizes = {name: task.problem.n_var for name, task in tasks.items()}
    assert sizes == {"dtlz1": size} | {sized(n): n for n in others}
    assert modo.get_problem("dtlz1").n_var == 13


def test_a_run_has_its_hypervolume_computed_once(monkeypatch):
    calls = []
    measure = indicators.hypervolume_with_error
    monkeypatch.setattr(
        indicators, "hypervolume_with_error", lambda *given: calls.append(1) or measure(*given)
    )
    task = study(objectives=[3]).tasks[scaled(3)]
    volumes = [score(task, np.full((1, 3), value))["hv"] for value in (0.1, 0.6)]
    assert volumes == pytest.approx([1, 0.125])
    assert len(calls) == 2


def test_the_stand_in_is_within_a_thousandth_of_exact_runs_and_replaces_only_estimates():
    paper = modo.replicate("dde")
    best_run = paper.definitions.names["best_run"]
    reference_hypervolume = paper.definitions.names["reference_hypervolume"]
    stand_ins = {m: row["hv"] for m, row in recorded("stand-ins").items()}
    exact = {m: best_run(paper, m) for m in (3, 4)} | {5: recorded("exact-run")[5]["hv"]}
    for n_obj, volume in exact.items():
        assert stand_ins[n_obj] == pytest.approx(volume, rel=1e-3)
        assert reference_hypervolume(paper, n_obj) == volume
    for n_obj in range(6, 11):
        assert reference_hypervolume(paper, n_obj) == stand_ins[n_obj] > best_run(paper, n_obj)


def test_the_imports_of_a_released_notebook_get_the_present_notebooks_functions():
    from modo.papers.dde.claims import best_run, exact_seconds, shares_of

    paper = modo.replicate("dde")
    assert exact_seconds(5) == recorded("timings")[5]["incremental"]
    assert shares_of(paper, of=best_run)[6] == paper.mean(scaled(6), "dde", "hv") / best_run(
        paper, 6
    )
    assert shares_of(paper, "dde, r by equation 21").keys() == {6, 7, 8}
    with pytest.raises(ImportError, match="figure_1"):
        from modo.papers.dde.claims import figure_1  # noqa: F401
