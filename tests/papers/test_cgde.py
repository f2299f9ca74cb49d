import numpy as np
import pytest

import modo
from modo.papers.cgde.protocol import study

pytestmark = pytest.mark.xdist_group("cgde")


@pytest.fixture(scope="module")
def paper():
    return modo.replicate("cgde")


def test_table_1_has_the_papers_rows_and_columns(paper):
    table = paper.show("table-1")
    assert (len(table.rows), len(table.columns)) == (2 * 16, 2 + 8)
    assert table.columns[2:5] == ["CGDE-NSGA-II", "NSGA-II-DE", "NSGA-II(SBX)"]


def test_the_papers_counts_hold_on_its_own_table(paper):
    assert [claim.on_published for claim in paper.claims if claim.on_published] == ["holds"] * 4


def test_an_early_score_is_that_of_the_run_stopped_at_a_tenth_of_the_budget(paper):
    early = paper.definitions.names["early"]
    row = early(paper.comparison.select(["cgde"], ["uf1"])).scores.iloc[0]
    stopped = modo.minimize("uf1", "cgde", evaluations=5000, seed=row.seed)
    expected = modo.indicators.igd(stopped.F, modo.get_problem("uf1").pareto_front(1000))
    assert row.igd == pytest.approx(expected, rel=1e-3)


def test_wfg_front_chooses_the_reference_points():
    """From the origin, IGD is the mean radius of the ellipse (2 u, 4 sqrt(1 - u^2))."""
    origin = np.zeros((1, 2))
    even, arc = (study(wfg_front=spacing).tasks["wfg4"].metrics for spacing in ("f1", "arc"))
    u = np.linspace(0, 1, 1000)
    assert even["igd"].measure(origin) == pytest.approx(np.sqrt(16 - 12 * u**2).mean())
    assert (
        arc["igd"].measure(origin) == even["igd_arc"].measure(origin) < even["igd"].measure(origin)
    )


def test_an_unknown_spacing_is_refused():
    with pytest.raises(ValueError, match="Choose from: f1, arc"):
        study(wfg_front="even")
