import numpy as np
import pandas as pd
import pytest

import modo
from modo.papers.paper import published
from modo.papers.scorecards import matches_of, orderings
from modo.replicating import PAPERS, committed, study_of
from modo.study.scoring import score, scored_set, stored
from tests.helpers import ROOT, python


@pytest.mark.parametrize("name", [name for name, paper in PAPERS.items() if paper.published_runs])
def test_the_scorecard_has_every_published_mean_beside_the_mean_of_the_committed_runs(name):
    card = pd.read_csv(ROOT / "data" / "scorecard.csv").query(
        "paper == @name and reading == 'default'"
    )
    assert {(r.problem, r.algorithm, r.metric): r.published for r in card.itertuples()} == {
        place: pytest.approx(row["mean"]) for place, row in published(name).items()
    }
    runs = pd.read_csv(ROOT / "data" / study_of(PAPERS[name], {}).name / "scores.csv").groupby(
        ["problem", "algorithm"]
    )
    for row in card[~card.metric.str.startswith("coverage")].itertuples():
        own = runs.get_group((row.problem, row.algorithm))[row.metric]
        assert len(own) == PAPERS[name].published_runs and row.measured == pytest.approx(
            own.mean(), 1e-6
        )


@pytest.mark.parametrize("name", [name for name, paper in PAPERS.items() if paper.published_runs])
def test_the_second_seeds_cover_every_published_mean_with_other_runs(name):
    first = modo.replicate(name)
    for cell in first.cells():
        place = cell["problem"], cell["algorithm"]
        seeds = [
            {row["seed"] for row in r.comparison.entries[place].rows} for r in (first, first.second)
        ]
        assert seeds[0].isdisjoint(seeds[1]), place
    own = first.problems[0], first.paper.own_label
    rows = [row for seeds in first.seed_sets for row in seeds.comparison.entries[own].rows]
    assert len({row["seed"] for row in rows}) == 5 * first.paper.published_runs


@pytest.mark.parametrize("name", [name for name in PAPERS if "conference" not in name])
def test_fresh_runs_score_within_the_range_of_the_committed_ones(name, tmp_path):
    """A range, as over a long run another processor's rounding leads to another sample.

    algorithms/test_seeded_results.py holds short runs exactly.
    """
    study = study_of(PAPERS[name], {})
    score_set, cells = committed(study), stored(study, tmp_path)
    assert set(score_set.scores) == {
        (runs.score_key, run) for runs in cells for run in range(runs.cell.task.runs)
    }
    for runs in {type(runs.cell.algorithm): runs for runs in cells[::-1]}.values():
        task, metric = runs.cell.task, next(iter(runs.cell.task.metrics))
        old = np.array([score_set.scores[runs.score_key, run][metric] for run in range(task.runs)])
        new = np.median([score(task, scored_set(task, runs.get(run)))[metric] for run in range(3)])
        assert old.min() - np.ptp(old) / 4 <= new <= old.max() + np.ptp(old) / 4, runs.cell.label


def test_a_protocol_that_is_cut_short_says_so_first_and_in_every_table(tmp_path):
    sizes = "--evaluations", "300", "--runs", "2", "--problems", "zdt1", "--workers", "1"
    shown = python(tmp_path, "-m", "modo", "replicate", "demors", *sizes, "--out", "out")
    assert shown.startswith("This is not the paper's protocol") and "300 evaluations" in shown
    tables = list((tmp_path / "out").glob("*.md"))
    assert tables and all("not the paper's protocol" in table.read_text() for table in tables)
    assert not modo.replicate("demors", evaluations=3000.0, scale=1.0).departures


def test_with_other_parameters_the_notice_and_each_table_and_figure_say_so():
    assert modo.replicate("demors", runs=30, scale=1.0).notice() == ""
    assert modo.replicate("eps-myde-conference", problems=["kursawe", "kita"]).notice() == ""
    paper = modo.replicate("demors", runs=5, problems=["zdt1", "zdt2"], workers=1)
    assert "does not describe your runs" in paper.notice() and "5 runs" in paper.notice()
    assert "describe other runs" in paper.show("table-1").caption
    assert "describe other runs" in paper.show("published").get_suptitle()
    assert "holds, on these 2 problems alone" in paper.show("claims").to_csv()


@pytest.mark.parametrize("name", ["cgde", "dde"])
def test_the_negative_control_and_the_orderings_follow_from_the_scorecard(name):
    card = pd.read_csv(ROOT / "data" / "scorecard.csv").query(
        "paper == @name & reading == 'default'"
    )
    card = card[~card.algorithm.isin(["ccpso", "moegs"])]
    pairs = card[card.algorithm == name].merge(
        card[card.algorithm != name], on=["problem", "metric"]
    )
    agree = (pairs.published_x < pairs.published_y) == (pairs.measured_x < pairs.measured_y)
    paper = modo.replicate(name)
    assert orderings(paper)[::2] == (agree.sum(), len(pairs))
    # A baseline's mean matches if it is within 2%, and cannot if it is off by more than a half.
    ratios = pairs.query("algorithm_y == 'nsga2'").eval("measured_y / published_x")
    assert ratios.between(0.98, 1.02).sum() <= matches_of(paper, "nsga2")[0]
    assert matches_of(paper, "nsga2")[0] <= ratios.between(1 / 1.5, 1.5).sum() < len(ratios)
