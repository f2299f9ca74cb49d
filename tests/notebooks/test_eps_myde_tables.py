import numpy as np
import pytest

import modo
from modo import exhibits as ex
from modo.papers.eps_myde import JOURNAL_PAPER

journal = ex.cells_of(JOURNAL_PAPER)
ALGORITHMS = ["eps-myde", "nsga2", "pde", "eps-moea"]


@pytest.fixture(scope="module")
def paper():
    return modo.replicate("eps-myde-conference", problems=["kita"])


def test_in_our_coverage_the_row_covers_the_column(paper):
    shares = journal.our_coverage(paper, "kita", ALGORITHMS)
    covering, covered = (np.vstack(paper.fronts("kita", a)) for a in ("eps-myde", "nsga2"))
    expected = modo.indicators.coverage(covering, covered)
    assert shares.loc["eps-myde", "nsga2"] == pytest.approx(expected)
    assert np.isnan(np.diag(shares)).all()


def test_another_form_stands_for_an_algorithm_under_its_label(paper):
    swapped = journal.our_coverage(paper, "kita", ["eps-myde", "nsga2"], {"nsga2": "pde"})
    direct = journal.our_coverage(paper, "kita", ["eps-myde", "pde"])
    assert list(swapped) == ["eps-myde", "nsga2"]
    np.testing.assert_array_equal(swapped, direct)


def test_the_published_coverage_has_the_same_layout(paper):
    shares = journal.published_coverage(paper, "kita", ALGORITHMS)
    assert shares.loc["eps-myde", "nsga2"] == 0.806436
    assert shares.loc["nsga2", "eps-myde"] == 0.042775


def test_the_tables_of_a_problem_that_was_not_run_are_empty(paper):
    assert not journal.metrics_table(paper, "kursawe", "Table 2.").rows
    coverage = journal.coverage_table(paper, "kursawe", ALGORITHMS, "Table 2.")
    assert (coverage.rows, coverage.caption) == ([], "Table 2. It was not run.")
